/* Prints the nanoseconds that a host takes for common uses of the API. With an argument, it only opens and closes a state. */
#include <stdio.h>
#include <time.h>

#include <lauxlib.h>
#include <lua.h>
#include <lualib.h>

static int add(lua_State *L) {
	lua_pushnumber(L, luaL_checknumber(L, 1) + luaL_checknumber(L, 2));
	return 1;
}

static int get(lua_State *L) {
	lua_pushnumber(L, *(double *)luaL_checkudata(L, 1, "Box"));
	return 1;
}

static int box(lua_State *L) {
	*(double *)lua_newuserdata(L, sizeof(double)) = 1;
	luaL_setmetatable(L, "Box");
	return 1;
}

static int fail(lua_State *L) { return luaL_error(L, "failed %d", 1); }

static void run(lua_State *L, const char *script, int n) {
	luaL_loadstring(L, script);
	lua_pushinteger(L, n);
	lua_call(L, 1, 0);
}

static double nanoseconds(void) {
	struct timespec now;
	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

enum { N = 500000 };

#define TIME(name, ...) \
	do { \
		double start = nanoseconds(); \
		__VA_ARGS__; \
		printf("%-28s\t%.0f\n", name, (nanoseconds() - start) / N); \
	} while (0)
#define EACH(name, ...) TIME(name, for (int i = 0; i < N; i++) { __VA_ARGS__; lua_settop(L, 1); })

int main(int argc, char **argv) {
	(void)argv;
	lua_State *L = luaL_newstate();
	luaL_openlibs(L);
	if (argc > 1) {
		lua_close(L);
		return 0;
	}
	lua_register(L, "add", add);
	lua_register(L, "box", box);
	lua_register(L, "fail", fail);
	luaL_newmetatable(L, "Box");
	lua_newtable(L);
	lua_pushcfunction(L, get);
	lua_setfield(L, -2, "get");
	lua_setfield(L, -2, "__index");
	lua_settop(L, 0);
	run(L, "function f(x) return x + 1 end function g() while true do coroutine.yield(1) end end", 0);
	lua_State *co = lua_newthread(L);
	lua_getglobal(co, "g");
	int results;

	TIME("Lua calls C", run(L, "local s = 0 for i = 1, ... do s = add(s, i) end", N));
	TIME("Lua calls a method in C", run(L, "local b = box() for i = 1, ... do b:get() end", N));
	TIME("Lua has C make a userdata", run(L, "for i = 1, ... do box() end", N));
	TIME("Lua catches an error of C", run(L, "for i = 1, ... do pcall(fail) end", N));
	EACH("C calls Lua", lua_getglobal(L, "f"); lua_pushinteger(L, i); lua_pcall(L, 1, 1, 0));
	EACH("C resumes a coroutine", lua_resume(co, L, 0, &results); lua_pop(co, results));
	EACH("C fills a record", lua_newtable(L); lua_pushinteger(L, i); lua_setfield(L, -2, "x"); lua_pushliteral(L, "a"); lua_setfield(L, -2, "y"));
	EACH("C sets a global", lua_pushinteger(L, i); lua_setglobal(L, "counter"));
	EACH("C makes a new string", lua_pushfstring(L, "name %d", i));
	EACH("C makes a closure", lua_pushinteger(L, i); lua_pushcclosure(L, add, 1));
	EACH("C takes a reference", lua_pushvalue(L, 1); luaL_unref(L, LUA_REGISTRYINDEX, luaL_ref(L, LUA_REGISTRYINDEX)));
	lua_close(L);
	return 0;
}
