/* A module that lets the scripts beside it reach what random.c does not. */
#include <errno.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "lauxlib.h"
#include "lualib.h"

#define LATER (LUA_VERSION_NUM > 501)

static int add(lua_State *L) {
	lua_pushnumber(L, luaL_checknumber(L, 1) + luaL_checknumber(L, 2));
	return 1;
}

/* The module is not linked with libm, as those of Debian's that use it are not. */
static int tgamma_of(lua_State *L) {
	lua_pushnumber(L, tgamma(luaL_checknumber(L, 1)));
	return 1;
}

static int call(lua_State *L) {
	lua_call(L, lua_gettop(L) - 1, LUA_MULTRET);
	return lua_gettop(L);
}

static int pcall(lua_State *L) {
	lua_pushinteger(L, lua_pcall(L, lua_gettop(L) - 1, LUA_MULTRET, 0));
	lua_insert(L, 1);
	return lua_gettop(L);
}

static int xpcall(lua_State *L) {
	lua_pushinteger(L, lua_pcall(L, 0, 1, 1));
	return 2;
}

/* callon(thread, f, ...) calls f on top of another thread, as an event loop does. */
static int callon(lua_State *L) {
	lua_State *other = lua_tothread(L, 1);
	int count = lua_gettop(L) - 1, top = lua_gettop(other);
	luaL_checkstack(other, count, NULL);
	lua_xmove(L, other, count);
	lua_pushinteger(L, lua_pcall(other, count - 1, LUA_MULTRET, 0));
	count = lua_gettop(other) - top;
	lua_xmove(other, L, count);
	return count + 1;
}

static int self(lua_State *L) {
	lua_pushboolean(L, lua_pushthread(L));
	return 2;
}

static int yield(lua_State *L) { return lua_yield(L, lua_gettop(L) - 1); }
static int raise_value(lua_State *L) { return lua_error(L); }

/* newthread(...) returns a thread with those values on its stack. */
static int newthread(lua_State *L) {
	int count = lua_gettop(L);
	lua_State *thread = lua_newthread(L);
	lua_insert(L, 1);
	lua_xmove(L, thread, count);
	return 1;
}

/* resume(thread, ...) returns the status, and what was yielded, returned or raised. */
static int resume(lua_State *L) {
	lua_State *thread = lua_tothread(L, 1);
	int count = lua_gettop(L) - 1;
	luaL_checkstack(thread, count, NULL);
	lua_xmove(L, thread, count);
#if LATER
	int status = lua_resume(thread, L, count, &count);
#else
	int status = lua_resume(thread, count);
	count = lua_gettop(thread);
#endif
	count = status > LUA_YIELD ? 1 : count;
	lua_pushinteger(L, status);
	lua_xmove(thread, L, count);
	return count + 1;
}

static int counter_step(lua_State *L) {
	lua_pushinteger(L, lua_tointeger(L, lua_upvalueindex(1)) + 1);
	lua_pushvalue(L, -1);
	lua_replace(L, lua_upvalueindex(1));
	return 1;
}

static int counter(lua_State *L) {
	lua_pushcclosure(L, counter_step, 1);
	return 1;
}

/* repush(f) passes a function through its address, and calldirectly(f, ...) calls that. */
static int repush(lua_State *L) {
	lua_pushcfunction(L, lua_tocfunction(L, 1));
	return 1;
}

static int calldirectly(lua_State *L) {
	lua_CFunction function = lua_tocfunction(L, 1);
	lua_remove(L, 1);
	return function(L);
}

/* object(size, metatable) returns a userdata, whether that is aligned, and its address. */
static int object(lua_State *L) {
	size_t size = (size_t)luaL_checknumber(L, 1);
	void *bytes = memset(lua_newuserdata(L, size), 1, size);
	lua_pushvalue(L, 2);
	lua_setmetatable(L, -2);
	lua_pushboolean(L, (uintptr_t)bytes % sizeof(double) == 0);
	lua_pushfstring(L, "%p", bytes);
	return 3;
}

/* repeated(text, n) builds a string in a buffer, and a table of its pieces. */
static int repeated(lua_State *L) {
	const char *piece = luaL_checkstring(L, 1);
	int count = (int)luaL_checkinteger(L, 2);
	luaL_Buffer buffer;
	lua_newtable(L);
	luaL_buffinit(L, &buffer);
	for (int i = 1; i <= count; i++) {
		lua_pushfstring(L, "%s%d", piece, i);
		lua_pushvalue(L, -1);
		lua_rawseti(L, 3, i);
		luaL_addvalue(&buffer);
	}
	luaL_pushresult(&buffer);
	return 2;
}

static int format(lua_State *L) {
#if LATER
	lua_pushfstring(L, "%U%U%U%U %I %f %s", 0x41L, 0x7FFL, 0x20ACL, 0x7FFFFFFFL, LUA_MININTEGER, 3.0, (char *)NULL);
#else
	lua_pushfstring(L, "%q %f %s", 3.0, (char *)NULL);
#endif
	lua_pushfstring(L, "<%s|%s>", luaL_checkstring(L, 1), luaL_checkstring(L, 1));
	return 2;
}

/* Chunks. */

static const char *read_piece(lua_State *L, void *data, size_t *size) {
	(void)data;
	lua_pushvalue(L, 1);
	lua_call(L, 0, 1);
	lua_replace(L, 2);
	return lua_tolstring(L, 2, size);
}

static int load(lua_State *L) {
	lua_settop(L, 2);
#if LATER
	lua_pushinteger(L, lua_load(L, read_piece, NULL, "=pieces", "t"));
#else
	lua_pushinteger(L, lua_load(L, read_piece, NULL, "=pieces"));
#endif
	return 2;
}

static int loadfile(lua_State *L) {
	lua_pushinteger(L, luaL_loadfile(L, luaL_checkstring(L, 1)));
	return 2;
}

/* The writer appends to the string at index 1. */
static int write_piece(lua_State *L, const void *bytes, size_t size, void *data) {
	(void)data;
	lua_pushvalue(L, 1);
	lua_pushlstring(L, bytes, size);
	lua_concat(L, 2);
	lua_replace(L, 1);
	return 0;
}

static int reload(lua_State *L) {
	size_t size;
	lua_pushliteral(L, "");
	lua_insert(L, 1);
#if LATER
	lua_dump(L, write_piece, NULL, 0);
#else
	lua_dump(L, write_piece, NULL);
#endif
	const char *chunk = lua_tolstring(L, 1, &size);
	return luaL_loadbuffer(L, chunk, size, "=dumped") == 0 ? 1 : lua_error(L);
}

/* The debug interface. */

static void push_description(lua_State *L, lua_Debug *record) {
	lua_pushfstring(L, "%s %s %s:%d %d-%d %s %s %d", record->what, record->source[0] == '@' ? "file" : record->source,
	                record->source[0] == '@' ? "file" : record->short_src, record->currentline, record->linedefined,
	                record->lastlinedefined, record->namewhat, record->name, (int)record->nups);
#if LATER
	lua_pushfstring(L, " %d %d %d", record->nparams, record->isvararg, !!record->istailcall);
	lua_concat(L, 2);
#endif
}

static int describe(lua_State *L) {
	lua_Debug record;
	const char *options = LATER ? ">Slnutf" : ">Slnuf";
	if (!lua_isfunction(L, 1) && (options++, !lua_getstack(L, (int)luaL_checkinteger(L, 1), &record)))
		return 0;
	lua_getinfo(L, options, &record);
	push_description(L, &record);
	lua_insert(L, -2);
	return 2;
}

/* swaplocal(level, n, v) and swapupvalue(f, n, v) return the name and the old value. */
static int swaplocal(lua_State *L) {
	lua_Debug record;
	lua_getstack(L, (int)luaL_checkinteger(L, 1), &record);
	const char *name = lua_getlocal(L, &record, (int)lua_tointeger(L, 2));
	if (name == NULL)
		return 0;
	lua_pushvalue(L, 3);
	lua_pushstring(L, lua_setlocal(L, &record, (int)lua_tointeger(L, 2)));
	return 2;
}

static int swapupvalue(lua_State *L) {
	if (lua_getupvalue(L, 1, (int)lua_tointeger(L, 2)) == NULL)
		return 0;
	lua_pushvalue(L, 3);
	lua_pushstring(L, lua_setupvalue(L, 1, (int)lua_tointeger(L, 2)));
	return 2;
}

static void logging_hook(lua_State *L, lua_Debug *record) {
	lua_getinfo(L, "nS", record);
	lua_getglobal(L, "onhook");
	lua_pushinteger(L, record->event);
	lua_pushinteger(L, record->currentline);
	lua_pushstring(L, record->name);
	lua_call(L, 3, 0);
}

static void yielding_hook(lua_State *L, lua_Debug *record) {
	(void)record;
	lua_yield(L, 0);
}

static void failing_hook(lua_State *L, lua_Debug *record) {
	(void)record;
	luaL_error(L, "out of time");
}

/* sethook(thread, kind, mask, count) returns the previous mask and count. */
static int sethook(lua_State *L) {
	static const lua_Hook hooks[] = {NULL, logging_hook, yielding_hook, failing_hook};
	lua_State *thread = lua_isnil(L, 1) ? L : lua_tothread(L, 1);
	lua_Hook hook = hooks[luaL_checkoption(L, 2, NULL, (const char *const[]){"none", "log", "yield", "fail", NULL})];
	int mask = (int)lua_tointeger(L, 3), count = (int)lua_tointeger(L, 4);
	lua_pushinteger(L, lua_gethookmask(thread));
	lua_pushinteger(L, lua_gethookcount(thread));
	lua_sethook(thread, hook, mask, count);
	return 2;
}

/* unhooked(f) calls f without the hook, and puts that back. */
static int unhooked(lua_State *L) {
	lua_Hook hook = lua_gethook(L);
	int mask = lua_gethookmask(L), count = lua_gethookcount(L);
	lua_sethook(L, NULL, 0, 0);
	lua_call(L, 0, 0);
	lua_sethook(L, hook, mask, count);
	return 0;
}

/* Files and the environment. */

static FILE **check_file(lua_State *L) { return luaL_checkudata(L, 1, LUA_FILEHANDLE); }

static int put(lua_State *L) {
	lua_pushboolean(L, fputs(luaL_checkstring(L, 2), *check_file(L)) >= 0);
	return 1;
}

static int get(lua_State *L) {
	char bytes[64];
	lua_pushlstring(L, bytes, fread(bytes, 1, (size_t)luaL_checkinteger(L, 2), *check_file(L)));
	return 1;
}

static int close_own_file(lua_State *L) {
	FILE **file = check_file(L);
	fclose(*file);
	*file = NULL;
	lua_pushliteral(L, "closed by C");
	lua_pushvalue(L, -1);
	lua_setglobal(L, "closed");
	return 1;
}

static int tmpfile_of_c(lua_State *L) {
#if LATER
	*(luaL_Stream *)lua_newuserdata(L, sizeof(luaL_Stream)) = (luaL_Stream){tmpfile(), close_own_file};
#else
	*(FILE **)lua_newuserdata(L, sizeof(FILE *)) = tmpfile();
	lua_newtable(L);
	lua_pushcfunction(L, close_own_file);
	lua_setfield(L, -2, "__close");
	lua_setfenv(L, -2);
#endif
	luaL_getmetatable(L, LUA_FILEHANDLE);
	lua_setmetatable(L, -2);
	return 1;
}

static int set_environment(lua_State *L) { return setenv(luaL_checkstring(L, 1), luaL_checkstring(L, 2), 1); }

/* collector() returns what lua_gc says as it is stopped, restarted and run. */
static int collector(lua_State *L) {
	lua_gc(L, LUA_GCSTOP, 0);
#if LATER
	lua_pushinteger(L, lua_gc(L, LUA_GCISRUNNING));
	lua_gc(L, LUA_GCGEN, 0, 0);
	lua_pushboolean(L, lua_gc(L, LUA_GCINC, 0, 0, 0) == LUA_GCGEN && lua_gc(L, LUA_GCGEN, 0, 0) == LUA_GCINC);
#endif
	lua_gc(L, LUA_GCRESTART, 0);
#if LUA_VERSION_NUM >= 505
	lua_gc(L, LUA_GCPARAM, LUA_GCPPAUSE, 300);
	lua_pushinteger(L, lua_gc(L, LUA_GCPARAM, LUA_GCPPAUSE, -1));
#else
	lua_gc(L, LUA_GCSETPAUSE, 300);
	lua_pushinteger(L, lua_gc(L, LUA_GCSETPAUSE, 200));
#endif
	lua_gc(L, LUA_GCCOLLECT, 0);
	int before = lua_gc(L, LUA_GCCOUNT, 0);
	lua_newuserdata(L, 100 << 10);
	lua_pushboolean(L, lua_gc(L, LUA_GCCOUNT, 0) - before >= 99 && lua_gc(L, LUA_GCCOUNTB, 0) < 1024);
	lua_remove(L, -2);
	lua_pushinteger(L, lua_gc(L, 99, 0));
	return lua_gettop(L);
}

static int allocate(lua_State *L) {
	void *data;
	lua_Alloc allocator = lua_getallocf(L, &data);
	char *bytes = strcpy(allocator(data, NULL, 0, 10), "allocated");
	lua_pushstring(L, bytes);
	allocator(data, bytes, 10, 0);
	return 1;
}

#if LATER

static int finish(lua_State *L, int status, lua_KContext context) {
	lua_pushfstring(L, "status %d, context %d", status, (int)context);
	return lua_gettop(L);
}

static int callk(lua_State *L) {
	lua_callk(L, lua_gettop(L) - 1, LUA_MULTRET, 1, finish);
	return finish(L, LUA_OK, 0);
}

/* pcallk(handler, f, ...) */
static int pcallk(lua_State *L) {
	int status = lua_pcallk(L, lua_gettop(L) - 2, LUA_MULTRET, lua_isnil(L, 1) ? 0 : 1, 2, finish);
	return finish(L, status, 0);
}

static int yieldk(lua_State *L) { return lua_yieldk(L, lua_gettop(L) - 1, 3, finish); }

/* closing(how, a, b, f) marks a and b, calls f, and then closes them in some way. */
static int closing(lua_State *L) {
	int how = luaL_checkoption(L, 1, NULL, (const char *const[]){"return", "settop", "closeslot", "error", NULL});
	lua_toclose(L, 2);
	lua_toclose(L, 3);
	lua_call(L, 0, 0);
	if (how == 1)
		lua_settop(L, 1);
	if (how == 2)
		lua_closeslot(L, 3);
	if (how == 3)
		luaL_error(L, "failed");
	lua_pushinteger(L, lua_gettop(L));
	lua_pushvalue(L, 1);
	return 2;
}

static int closethread(lua_State *L) {
	lua_State *thread = lua_tothread(L, 1);
	int status = lua_resetthread(thread);
	lua_pushinteger(L, status);
	lua_xmove(thread, L, status != LUA_OK);
	return 1 + (status != LUA_OK);
}

static int traceback(lua_State *L) {
	luaL_traceback(L, lua_tothread(L, 1), "message", 0);
	return 1;
}

static int tolstring(lua_State *L) {
	luaL_tolstring(L, 1, NULL);
	lua_pushinteger(L, (lua_Integer)lua_stringtonumber(L, lua_tostring(L, -1)));
	return lua_gettop(L) - 1;
}

static int join(lua_State *L) {
	lua_upvaluejoin(L, 1, 1, 2, 1);
	lua_pushboolean(L, lua_upvalueid(L, 1, 1) == lua_upvalueid(L, 2, 1));
	return 1;
}

static int extraspace(lua_State *L) {
	intptr_t *space = lua_getextraspace(lua_tothread(L, 1));
	if (lua_isinteger(L, 2))
		*space = (intptr_t)lua_tointeger(L, 2);
	lua_pushinteger(L, *space);
	return 1;
}

static char warnings[256];

static void gather_warning(void *data, const char *message, int continues) {
	strcat(strcat(data, message), continues ? "" : ";");
}

/* warned(f) returns the warnings that f and lua_warning give. */
static int warned(lua_State *L) {
	warnings[0] = '\0';
	lua_setwarnf(L, gather_warning, warnings);
	lua_call(L, 0, 0);
	lua_warning(L, "from C", 0);
	lua_setwarnf(L, NULL, NULL);
	lua_pushstring(L, warnings);
	return 1;
}

static int closefile(lua_State *L) {
	luaL_Stream *stream = luaL_checkudata(L, 1, LUA_FILEHANDLE);
	lua_CFunction closer = stream->closef;
	stream->closef = NULL;
	return closer != NULL ? closer(L) : 0;
}

static int results(lua_State *L) {
	errno = ENOENT;
	int count = luaL_fileresult(L, 0, "name");
	errno = 0;
	return count + luaL_execresult(L, 3 << 8) + luaL_execresult(L, 9) + luaL_execresult(L, 0);
}

#else

static int environment(lua_State *L) {
	if (lua_istable(L, 1))
		lua_replace(L, LUA_ENVIRONINDEX);
	lua_pushvalue(L, LUA_ENVIRONINDEX);
	lua_newuserdata(L, 1);
	lua_pushcfunction(L, add);
	lua_pushvalue(L, LUA_GLOBALSINDEX);
	return 4;
}

static int fail_with_pointer(lua_State *L) { return luaL_error(L, "%s", (char *)lua_touserdata(L, 1)); }

static int cpcall(lua_State *L) {
	lua_pushinteger(L, lua_cpcall(L, fail_with_pointer, "pointed at"));
	return 2;
}

static int register_module(lua_State *L) {
	luaL_register(L, luaL_checkstring(L, 1), (const luaL_Reg[]){{"add", add}, {NULL, NULL}});
	return 1;
}

#endif

#if LUA_VERSION_NUM >= 505

static int externals;

static void *free_external(void *data, void *block, size_t old_size, size_t new_size) {
	externals -= data == &externals && old_size == strlen(block) + 1 && new_size == 0;
	free(block);
	return NULL;
}

/* external(text) returns an external copy, and external() how many are left. */
static int external(lua_State *L) {
	if (lua_isnone(L, 1)) {
		lua_pushinteger(L, externals);
		return 1;
	}
	externals++;
	lua_pushexternalstring(L, strdup(lua_tostring(L, 1)), lua_rawlen(L, 1), free_external, &externals);
	return 1;
}

static int numeral(lua_State *L) {
	char bytes[LUA_N2SBUFFSZ] = "";
	lua_pushinteger(L, lua_numbertocstring(L, 1, bytes));
	lua_pushstring(L, bytes);
	return 2;
}

#endif

int luaopen_probe(lua_State *L) {
#define F(name) {#name, name}
	static const luaL_Reg functions[] = {
		F(add), {"tgamma", tgamma_of}, F(call), F(pcall), F(xpcall), F(callon), F(self), F(yield), {"raise", raise_value}, F(newthread), F(resume),
		F(counter), F(repush), F(calldirectly), F(object), F(repeated), F(format), F(load), F(loadfile), F(reload),
		F(describe), F(swaplocal), F(swapupvalue), F(sethook), F(unhooked), F(put), F(get), {"tmpfile", tmpfile_of_c},
		{"setenv", set_environment}, F(collector), F(allocate),
#if LATER
		F(callk), F(pcallk), F(yieldk), F(closing), F(closethread), F(traceback), F(tolstring), F(join), F(extraspace),
		F(warned), F(closefile), F(results),
#else
		F(environment), F(cpcall), {"register", register_module},
#endif
#if LUA_VERSION_NUM >= 505
		F(external), F(numeral),
#endif
		{NULL, NULL},
	};
#if LATER
	luaL_newlib(L, functions);
#else
	lua_newtable(L);
	luaL_register(L, NULL, functions);
#endif
	return 1;
}

int luaopen_probe_inner(lua_State *L) {
	lua_pushvalue(L, 1);
	return 1;
}
