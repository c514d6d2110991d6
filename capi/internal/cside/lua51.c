/* The entry points that only Lua 5.1 has. Parentheses keep the later versions' macros off their names. */
#include "core.h"

LUA_API void (lua_insert)(lua_State *L, int index) { lua_insert(L, index); }
LUA_API void (lua_remove)(lua_State *L, int index) { lua_remove(L, index); }
LUA_API void (lua_replace)(lua_State *L, int index) { lua_replace(L, index); }
LUA_API lua_Number (lua_tonumber)(lua_State *L, int index) { return lua_tonumber(L, index); }
LUA_API lua_Integer (lua_tointeger)(lua_State *L, int index) { return lua_tointeger(L, index); }
LUA_API int lua_equal(lua_State *L, int a, int b) { return lua_compare(L, a, b, LUA_OPEQ); }
LUA_API int lua_lessthan(lua_State *L, int a, int b) { return lua_compare(L, a, b, LUA_OPLT); }
LUA_API void (lua_call)(lua_State *L, int arguments, int results) { lua_call(L, arguments, results); }
LUA_API int (lua_pcall)(lua_State *L, int arguments, int results, int handler) { return lua_pcall(L, arguments, results, handler); }
LUA_API int (lua_yield)(lua_State *L, int results) { return lua_yield(L, results); }
LUA_API int luaL_typerror(lua_State *L, int argument, const char *expected) { return luaL_typeerror(L, argument, expected); }
LUA_API int (luaL_loadfile)(lua_State *L, const char *path) { return luaL_loadfile(L, path); }

LUA_API int (luaL_loadbuffer)(lua_State *L, const char *bytes, size_t size, const char *name) {
	return luaL_loadbuffer(L, bytes, size, name);
}

/* The machine counts nested calls for the whole state. */
LUA_API void lua_setlevel(lua_State *from, lua_State *to) {
	(void)from;
	(void)to;
}

LUA_API size_t lua_objlen(lua_State *L, int index) {
	if (is_number(get(L, index)))
		lua_tostring(L, index);
	return lua_rawlen(L, index);
}

/* A userdata keeps its environment as its one user value. */
LUA_API void *(lua_newuserdata)(lua_State *L, size_t size) {
	void *bytes = lua_newuserdatauv(L, size, 1);
	push(L, get(L, EnvironmentIndex51));
	lua_setiuservalue(L, -2, 1);
	return bytes;
}

static bool has_block(struct value v) { return v.Tag == TagUserdata && block_of(object_of(v)) != NULL; }

LUA_API void lua_getfenv(lua_State *L, int index) {
	struct value v = get_value(L, index);
	if (has_block(v))
		lua_getiuservalue(L, index, 1);
	else
		ask(L, OpGetEnvironment, .Values = {v});
}

LUA_API int lua_setfenv(lua_State *L, int index) {
	struct value v = get_value(L, index);
	if (has_block(v))
		return lua_setiuservalue(L, index, 1);
	int has_environment = (int)ask(L, OpSetEnvironment, .Values = {v, peek(L, 1)});
	drop(L, 1);
	return has_environment;
}

struct cpcall {
	lua_CFunction function;
	void *data;
};

static void push_call(lua_State *L, void *data) {
	struct cpcall *call = data;
	lua_pushcfunction(L, call->function);
	lua_pushlightuserdata(L, call->data);
}

LUA_API int lua_cpcall(lua_State *L, lua_CFunction function, void *data) {
	int top = lua_gettop(L);
	if (luajitgo_try(L, push_call, &(struct cpcall){function, data}))
		return lua_pcall(L, 1, 0, 0);
	lua_settop(L, top);
	push(L, L->Shared->Error);
	return LUA_ERRMEM;
}

/* It pushes the table that a dotted path leads to, or else returns the part of the path that names something else. */
LUA_API const char *luaL_findtable(lua_State *L, int index, const char *path, int size) {
	lua_pushvalue(L, index);
	for (bool last = false; !last;) {
		size_t length = strcspn(path, ".");
		last = path[length] == '\0';
		lua_pushlstring(L, path, length);
		push(L, peek(L, 1));
		int type = lua_rawget(L, -3);
		if (type == LUA_TNIL) {
			drop(L, 1);
			lua_createtable(L, 0, last ? size : 1);
			push(L, peek(L, 2));
			push(L, peek(L, 2));
			lua_settable(L, -5);
		} else if (type != LUA_TTABLE) {
			drop(L, 3);
			return path;
		}
		lua_replace(L, -3);
		drop(L, 1);
		path += length + 1;
	}
	return NULL;
}

/* push_module pushes the loaded module of a name, which it makes if need be, as a global too. */
static void push_module(lua_State *L, const char *name) {
	luaL_findtable(L, RegistryIndex51, LUA_LOADED_TABLE, 1);
	if (lua_getfield(L, -1, name) != LUA_TTABLE) {
		drop(L, 1);
		if (luaL_findtable(L, GlobalsIndex51, name, 0) != NULL)
			luaL_error(L, "name conflict for module '%s'", name);
		push(L, peek(L, 1));
		lua_setfield(L, -3, name);
	}
	replace_top(L, pop(L));
}

LUA_API void luaL_pushmodule(lua_State *L, const char *name, int size) {
	(void)size;
	push_module(L, name);
}

LUA_API void luaL_openlib(lua_State *L, const char *name, const luaL_Reg *functions, int upvalues) {
	if (name != NULL) {
		push_module(L, name);
		lua_insert(L, -1 - upvalues);
	}
	luaL_setfuncs(L, functions, upvalues);
}

LUA_API void luaL_register(lua_State *L, const char *name, const luaL_Reg *functions) { luaL_openlib(L, name, functions, 0); }
