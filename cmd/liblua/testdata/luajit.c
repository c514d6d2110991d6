/* A host that uses what LuaJIT adds to the C API. */
#include <stdio.h>

#include <lauxlib.h>
#include <luajit.h>
#include <lualib.h>

static int twice(lua_State *L) {
	int converted;
	lua_Number n = lua_tonumberx(L, 1, &converted);
	lua_pushnumber(L, converted ? 2 * n : -1);
	return 1;
}

int main(void) {
	static const luaL_Reg functions[] = {{"twice", twice}, {NULL, NULL}};
	for (int i = 0; i < 2; i++) {
		lua_State *L = luaL_newstate();
		luaL_openlibs(L);
		luaL_pushmodule(L, "host", 1);
		luaL_setfuncs(L, functions, 0);
		printf("%g %d ", *lua_version(L), lua_gc(L, LUA_GCISRUNNING, 0));
		printf("%d ", luaL_loadbufferx(L, "return", 6, "=text", "b"));
		printf("%d ", luaJIT_setmode(L, 0, LUAJIT_MODE_ENGINE | LUAJIT_MODE_OFF));
		printf("%d ", luaJIT_setmode(L, -1, LUAJIT_MODE_FUNC | LUAJIT_MODE_OFF));
		if (luaL_loadstring(L, "io.write(host.twice(6 & 3), ' ', tostring(1LL << 40), ' ', tostring(jit.status()), '\\n')") != LUA_OK)
			return 1;
		printf("%d ", luaJIT_setmode(L, -1, LUAJIT_MODE_ALLFUNC | LUAJIT_MODE_OFF));
		lua_call(L, 0, 0);
		lua_close(L);
	}
	return 0;
}
