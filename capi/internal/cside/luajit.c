/* The entry points that only LuaJIT has. luajit.h cannot be included beside the later versions' lua.h. */
#include "core.h"

LUA_API void luaJIT_version_2_1_ROLLING(void) {}

static int open_library(lua_State *L, const char *name) {
	ask(L, OpOpenLibrary, .Args = {(intptr_t)name});
	return 1;
}

/* load_preloaded pushes a module that a library has left for require. */
static int load_preloaded(lua_State *L, const char *name) {
	lua_getfield(L, RegistryIndex51, LUA_PRELOAD_TABLE);
	lua_getfield(L, -1, name);
	lua_call(L, 0, 1);
	return 1;
}

LUA_API int luaopen_bit(lua_State *L) { return open_library(L, "bit"); }
LUA_API int luaopen_jit(lua_State *L) { return open_library(L, "jit"); }

LUA_API int luaopen_ffi(lua_State *L) {
	open_library(L, "ffi");
	return load_preloaded(L, "ffi");
}

LUA_API int luaopen_string_buffer(lua_State *L) { return load_preloaded(L, "string.buffer"); }

/* It goes through the jit library, and so fails unless that is open. */
LUA_API int luaJIT_setmode(lua_State *L, int index, int mode) {
	enum { Engine, Function = 2, WithInner, OnlyInner, Trace, Subject = 0xff, On = 0x100, Flush = 0x200 };
	int subject = mode & Subject, top = lua_gettop(L), done = 0;
	if (subject != Engine && (subject < Function || subject > Trace))
		return 0;
	lua_Debug caller;
	if (subject == Engine || subject == Trace)
		lua_pushnil(L);
	else if (index != 0)
		lua_pushvalue(L, index);
	else if (!lua_getstack(L, 1, &caller) || !lua_getinfo(L, "f", &caller))
		return 0;
	lua_getfield(L, RegistryIndex51, LUA_LOADED_TABLE);
	if (lua_getfield(L, -1, "jit") == LUA_TTABLE) {
		lua_getfield(L, -1, mode & Flush || subject == Trace ? "flush" : mode & On ? "on" : "off");
		lua_pushvalue(L, top + 1);
		lua_pushboolean(L, subject == WithInner);
		if (subject == Function)
			lua_pop(L, 1);
		done = lua_pcall(L, subject == Function ? 1 : 2, 0, 0) == LUA_OK;
	}
	lua_settop(L, top);
	return done;
}
