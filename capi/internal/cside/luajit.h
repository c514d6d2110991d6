/* luajitgo: what LuaJIT 2.1 adds to the C API of Lua 5.1. Its library's lua.h includes this. */
#ifndef luajit_h
#define luajit_h

#include "lua.h"

#define LUAJIT_VERSION "LuaJIT 2.1.1787165859"
#define LUAJIT_VERSION_NUM 20199
#define LUAJIT_VERSION_SYM luaJIT_version_2_1_ROLLING

#define LUA_OK 0
#define LUA_GCISRUNNING 9
#define LUA_BITLIBNAME "bit"
#define LUA_JITLIBNAME "jit"
#define LUA_FFILIBNAME "ffi"

/* A mode of luaJIT_setmode is what it applies to, plus an action. */
enum {
	LUAJIT_MODE_ENGINE,
	LUAJIT_MODE_DEBUG,
	LUAJIT_MODE_FUNC,
	LUAJIT_MODE_ALLFUNC,
	LUAJIT_MODE_ALLSUBFUNC,
	LUAJIT_MODE_TRACE,
	LUAJIT_MODE_WRAPCFUNC = 0x10
};
#define LUAJIT_MODE_MASK 0x00ff
#define LUAJIT_MODE_OFF 0x0000
#define LUAJIT_MODE_ON 0x0100
#define LUAJIT_MODE_FLUSH 0x0200

LUA_API int (luaJIT_setmode)(lua_State *L, int index, int mode);
LUA_API void (luaJIT_version_2_1_ROLLING)(void);

LUA_API const lua_Number *(lua_version)(lua_State *L);
LUA_API void (lua_copy)(lua_State *L, int from, int to);
LUA_API lua_Number (lua_tonumberx)(lua_State *L, int index, int *converted);
LUA_API lua_Integer (lua_tointegerx)(lua_State *L, int index, int *converted);
LUA_API int (lua_loadx)(lua_State *L, lua_Reader reader, void *data, const char *name, const char *mode);
LUA_API int (lua_isyieldable)(lua_State *L);
LUA_API void *(lua_upvalueid)(lua_State *L, int index, int n);
LUA_API void (lua_upvaluejoin)(lua_State *L, int to, int to_n, int from, int from_n);

struct luaL_Reg;
LUALIB_API int (luaL_loadbufferx)(lua_State *L, const char *bytes, size_t size, const char *name, const char *mode);
LUALIB_API int (luaL_loadfilex)(lua_State *L, const char *path, const char *mode);
LUALIB_API int (luaL_fileresult)(lua_State *L, int succeeded, const char *path);
LUALIB_API int (luaL_execresult)(lua_State *L, int status);
LUALIB_API void (luaL_traceback)(lua_State *L, lua_State *of, const char *message, int level);
LUALIB_API void (luaL_setfuncs)(lua_State *L, const struct luaL_Reg *functions, int upvalues);
LUALIB_API void (luaL_pushmodule)(lua_State *L, const char *name, int size);
LUALIB_API void (luaL_setmetatable)(lua_State *L, const char *name);
LUALIB_API void *(luaL_testudata)(lua_State *L, int index, const char *name);
#define luaL_newlibtable(L, functions) lua_createtable(L, 0, sizeof(functions) / sizeof((functions)[0]) - 1)
#define luaL_newlib(L, functions) (luaL_newlibtable(L, functions), luaL_setfuncs(L, functions, 0))

LUALIB_API int (luaopen_bit)(lua_State *L);
LUALIB_API int (luaopen_jit)(lua_State *L);
LUALIB_API int (luaopen_ffi)(lua_State *L);
LUALIB_API int (luaopen_string_buffer)(lua_State *L);

#endif
