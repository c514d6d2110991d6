/* States, their collector and their libraries. */
#include <stdlib.h>
#include <time.h>

#include "core.h"

const char lua_ident[] = "$LuaVersion: luajitgo $";

/*
 * The version of a state that C makes. A library that stands in for liblua has
 * one. In a Go program nothing tells which the caller was compiled for, so it is
 * that of the state that last loaded a module.
 */
#ifndef LUAJITGO_VERSION
#define LUAJITGO_VERSION Lua54
#endif
static int new_version = LUAJITGO_VERSION;

/* The library that stands in for LuaJIT has the version of Lua 5.1, and this set. */
#ifndef LUAJITGO_LUAJIT
#define LUAJITGO_LUAJIT 0
#endif

void *luaL_alloc(void *data, void *block, size_t old_size, size_t new_size) {
	(void)data;
	(void)old_size;
	if (new_size > 0)
		return realloc(block, new_size);
	free(block);
	return NULL;
}

uintptr_t luajitgo_reallocate(uintptr_t allocator, uintptr_t data, uintptr_t block, size_t old_size, size_t new_size) {
	return (uintptr_t)((lua_Alloc)allocator)((void *)data, (void *)block, old_size, new_size);
}

static int report_panic(lua_State *L) {
	const char *message = lua_type(L, -1) == LUA_TSTRING ? lua_tostring(L, -1) : "error object is not a string";
	fprintf(stderr, "PANIC: unprotected error in call to Lua API (%s)\n", message);
	fflush(stderr);
	return 0;
}

/* luajitgo_attach readies this side for a state that Go has made, and that is about to run C code. */
void luajitgo_attach(uintptr_t address) {
	struct shared *shared = (struct shared *)address;
	luajitgo_start();
	__atomic_store_n(&new_version, shared->Version, __ATOMIC_RELAXED);
	if (shared->Allocator == 0)
		shared->Allocator = (uintptr_t)luaL_alloc;
}

/* Lua 5.5's has a seed as well, which is not needed: every state hashes with a random one. */
lua_State *lua_newstate(lua_Alloc allocator, void *data) {
	if (luajitgo_forked)
		luajitgo_refuse_fork();
	if (!luajitgo_start())
		return NULL;
	struct request request = {
		.Op = OpNewState,
		.Args = {__atomic_load_n(&new_version, __ATOMIC_RELAXED), (intptr_t)allocator, (intptr_t)data, allocator != luaL_alloc},
		.Values = {value_of(LUAJITGO_LUAJIT ? TagTrue : TagFalse, 0)},
	};
	luajitgo_serve(0, (uintptr_t)&request);
	return request.Result != 0 ? &((struct thread *)(intptr_t)request.Result)->State : NULL;
}

lua_State *luaL_newstate(void) {
	lua_State *L = lua_newstate(luaL_alloc, NULL);
	if (L != NULL) {
		L->Shared->Panic = (uintptr_t)report_panic;
		L->Shared->HasWarn = false;
	}
	return L;
}

/* A forked child that only tidies up before it exits has no need of an error. */
void lua_close(lua_State *L) {
	if (!luajitgo_forked)
		ask(L, OpCloseState, .Takes = 0);
}

lua_CFunction lua_atpanic(lua_State *L, lua_CFunction handler) {
	lua_CFunction previous = (lua_CFunction)L->Shared->Panic;
	L->Shared->Panic = (uintptr_t)handler;
	return previous;
}

lua_Alloc lua_getallocf(lua_State *L, void **data) {
	if (data != NULL)
		*data = (void *)L->Shared->AllocatorData;
	return (lua_Alloc)L->Shared->Allocator;
}

void lua_setallocf(lua_State *L, lua_Alloc allocator, void *data) {
	L->Shared->Allocator = (uintptr_t)allocator;
	L->Shared->AllocatorData = (uintptr_t)data;
	ask(L, OpUseAllocator, .Takes = 0);
}

#if LUAJITGO_LUAJIT
/* LuaJIT's returns an address, so it needs another name in C. */
LUA_API const lua_Number *version_address(lua_State *L) __asm__("lua_version");
const lua_Number *version_address(lua_State *L) {
	static const lua_Number version = Lua51;
	(void)L;
	return &version;
}
#else
lua_Number lua_version(lua_State *L) { return L != NULL ? version_of(L) : __atomic_load_n(&new_version, __ATOMIC_RELAXED); }
#endif

int lua_setcstacklimit(lua_State *L, unsigned int limit) {
	enum { MaxDepth = 200 };
	(void)L;
	(void)limit;
	return MaxDepth;
}

void lua_setwarnf(lua_State *L, lua_WarnFunction handler, void *data) {
	L->Shared->HasWarn = true;
	L->Shared->Warn = (uintptr_t)handler;
	L->Shared->WarnData = (uintptr_t)data;
}

void lua_warning(lua_State *L, const char *message, int continues) {
	if (!L->Shared->HasWarn)
		ask(L, OpWarn, .Args = {(intptr_t)message, continues});
	else if (L->Shared->Warn != 0)
		((lua_WarnFunction)L->Shared->Warn)((void *)L->Shared->WarnData, message, continues);
}

LUA_API unsigned luaL_makeseed(lua_State *L) {
	struct timespec now;
	clock_gettime(CLOCK_REALTIME, &now);
	return (unsigned)((uintptr_t)L ^ (uintptr_t)&now >> 4 ^ (uintptr_t)now.tv_sec * 1000000007 ^ (uintptr_t)now.tv_nsec);
}

/* gc_option translates a version's number for an option. It returns -1 if there is no such option. */
static int gc_option(lua_State *L, int option) {
	static const int8_t after_step[][6] = {
		{GCSetPause, GCSetStepMul, -1, LUAJITGO_LUAJIT ? GCIsRunning : -1, -1, -1},
		{GCSetPause, GCSetStepMul, -1, GCIsRunning, GCGenerational, GCIncremental},
		{GCIsRunning, GCGenerational, GCIncremental, GCParam, -1, -1},
	};
	if (option < 0 || option > GCStep + 6)
		return -1;
	return option <= GCStep ? option : after_step[is_51(L) ? 0 : version_of(L) == Lua54 ? 1 : 2][option - GCStep - 1];
}

/* Lua 5.1's is not variadic, which makes no difference to the calling conventions of Linux. */
int lua_gc(lua_State *L, int number, ...) {
	static const uint8_t counts[GCParam + 1] = {
		[GCStep] = 1, [GCSetPause] = 1, [GCSetStepMul] = 1, [GCGenerational] = 2, [GCIncremental] = 3, [GCParam] = 2,
	};
	int option = gc_option(L, number);
	if (option < 0)
		return -1;
	struct request request = {.Op = OpCollect, .Args = {option}};
	bool is_55 = version_of(L) >= Lua55, sets_mode = option == GCGenerational || option == GCIncremental;
	va_list arguments;
	va_start(arguments, number);
	for (int i = 1; i <= counts[option] && !(is_55 && sets_mode); i++)
		request.Args[i] = is_55 && option == GCStep ? (int64_t)va_arg(arguments, size_t) : va_arg(arguments, int);
	va_end(arguments);
	int result = (int)luajitgo_ask(L, &request);
	return sets_mode && result >= 0 ? number + result - option : result;
}

/* The standard libraries. */

static int open_library(lua_State *L, const char *name) {
	ask(L, OpOpenLibrary, .Args = {(intptr_t)name});
	return 1;
}

int luaopen_package(lua_State *L) { return open_library(L, LUA_LOADLIBNAME); }
int luaopen_coroutine(lua_State *L) { return open_library(L, LUA_COLIBNAME); }
int luaopen_debug(lua_State *L) { return open_library(L, LUA_DBLIBNAME); }
int luaopen_io(lua_State *L) { return open_library(L, LUA_IOLIBNAME); }
int luaopen_math(lua_State *L) { return open_library(L, LUA_MATHLIBNAME); }
int luaopen_os(lua_State *L) { return open_library(L, LUA_OSLIBNAME); }
int luaopen_string(lua_State *L) { return open_library(L, LUA_STRLIBNAME); }
int luaopen_table(lua_State *L) { return open_library(L, LUA_TABLIBNAME); }
int luaopen_utf8(lua_State *L) { return open_library(L, LUA_UTF8LIBNAME); }

int luaopen_base(lua_State *L) { return open_library(L, LUA_GNAME) + (is_51(L) ? luaopen_coroutine(L) : 0); }

LUA_API void luaL_openselectedlibs(lua_State *L, int load, int preload) {
	/* In the order of their bits. */
	static const luaL_Reg libraries[] = {
		{LUA_GNAME, luaopen_base}, {LUA_LOADLIBNAME, luaopen_package}, {LUA_COLIBNAME, luaopen_coroutine},
		{LUA_DBLIBNAME, luaopen_debug}, {LUA_IOLIBNAME, luaopen_io}, {LUA_MATHLIBNAME, luaopen_math},
		{LUA_OSLIBNAME, luaopen_os}, {LUA_STRLIBNAME, luaopen_string}, {LUA_TABLIBNAME, luaopen_table},
		{LUA_UTF8LIBNAME, luaopen_utf8},
	};
	for (size_t i = 0; i < sizeof libraries / sizeof libraries[0]; i++) {
		if (load >> i & 1) {
			luaL_requiref(L, libraries[i].name, libraries[i].func, true);
			lua_pop(L, 1);
		} else if (preload >> i & 1) {
			luaL_getsubtable(L, registry_index(L), LUA_PRELOAD_TABLE);
			lua_pushcfunction(L, libraries[i].func);
			lua_setfield(L, -2, libraries[i].name);
			lua_pop(L, 1);
		}
	}
}

void luaL_openlibs(lua_State *L) {
	if (is_51(L))
		ask(L, OpOpenLibrary, .Args = {(intptr_t)""});
	else
		luaL_openselectedlibs(L, ~0, 0);
}
