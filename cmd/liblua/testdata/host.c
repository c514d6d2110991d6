/* A host with a scenario for each thing that only a C program can do. Its argument names one. */
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lauxlib.h"
#include "lualib.h"

#if LUA_VERSION_NUM >= 505
#define lua_newstate(allocator, data) lua_newstate(allocator, data, 0)
#endif

static lua_State *open_state(void) {
	lua_State *L = luaL_newstate();
	luaL_openlibs(L);
	return L;
}

static void run(lua_State *L, const char *script) {
	int status = luaL_loadbuffer(L, script, strlen(script), "=script");
	status = status != 0 ? status : lua_pcall(L, 0, 0, 0);
	if (status != 0)
		printf("%d %s\n", status, lua_tostring(L, -1));
	lua_settop(L, 0);
}

static int twice(lua_State *L) {
	lua_pushinteger(L, 2 * luaL_checkinteger(L, 1));
	return 1;
}

static void *work(void *state) {
	lua_State *L = state != NULL ? state : open_state();
	lua_register(L, "twice", twice);
	run(L, "local t = {} for i = 1, 3000 do t[i] = {tostring(twice(i)), pcall(twice)} sum = (sum or 0) + t[i][1] end");
	lua_getglobal(L, "sum");
	intptr_t sum = lua_tointeger(L, -1);
	if (state == NULL)
		lua_close(L);
	return (void *)sum;
}

static void threads(void) {
	enum { Count = 8 };
	pthread_t workers[Count];
	void *sum;
	for (int i = 0; i < Count; i++)
		pthread_create(&workers[i], NULL, work, NULL);
	for (int i = 0; i < Count; i++) {
		pthread_join(workers[i], &sum);
		printf("%ld ", (long)sum);
	}
	lua_State *moving = open_state();
	for (int i = 0; i < Count; i++) {
		pthread_create(&workers[i], NULL, work, moving);
		pthread_join(workers[i], &sum);
	}
	printf("%ld\n", (long)sum);
	lua_close(moving);
}

static int c_print(lua_State *L) {
	printf("%s", lua_tostring(L, 1));
	return 0;
}

/* The state is never closed, and yet its file must be written. */
static void streams(void) {
	lua_State *L = open_state();
	char line[16];
	lua_register(L, "cprint", c_print);
	setenv("LATE", "set late", 1);
	printf("one ");
	run(L, "io.write('two ') cprint('three ') print(os.getenv('LATE'), io.read())");
	printf("%s", fgets(line, sizeof line, stdin));
	run(L, "print(io.read('*a')) kept = assert(io.open('unclosed', 'w')) kept:write('flushed at exit')");
}

static void say_goodbye(void) { printf("atexit\n"); }

static void exits(void) {
	atexit(say_goodbye);
	run(open_state(), "io.write('buffered ') os.exit(0)");
}

static void report_child(void) {
	int status;
	wait(&status);
	printf("child %d\n", WEXITSTATUS(status));
	fflush(stdout);
}

static void forks(void) {
	if (fork() == 0) {
		run(open_state(), "print('forked first')");
		exit(0);
	}
	report_child();
	lua_State *L = open_state();
	if (fork() == 0) {
		lua_close(L);
		execlp("echo", "echo", "executed", (char *)NULL);
	}
	report_child();
	if (fork() == 0) {
		dup2(STDOUT_FILENO, STDERR_FILENO);
		run(L, "print('forked late')");
		exit(0);
	}
	report_child();
	run(L, "print('parent')");
}

static lua_State *interrupted;

static void stop(lua_State *L, lua_Debug *record) {
	(void)record;
	lua_sethook(L, NULL, 0, 0);
	luaL_error(L, "stopped");
}

/* Its frame would not fit on a goroutine's stack. */
static void on_alarm(int number) {
	volatile char large[12000];
	memset((char *)large, number, sizeof large);
	lua_sethook(interrupted, stop, LUA_MASKCOUNT, 1);
}

static void signals(void) {
	interrupted = open_state();
	signal(SIGALRM, on_alarm);
	for (int i = 0; i < 3; i++) {
		setitimer(ITIMER_REAL, &(struct itimerval){.it_value = {0, 50000}}, NULL);
		run(interrupted, "local n = 0 while true do n = n + 1 end");
	}
}

static void exit_at_once(int number) { exit(number != SIGALRM); }

static void exits_in_handler(void) {
	lua_State *L = open_state();
	signal(SIGALRM, exit_at_once);
	setitimer(ITIMER_REAL, &(struct itimerval){.it_value = {0, 50000}}, NULL);
	printf("flushed\n");
	run(L, "while true do end");
}

static jmp_buf recovery;

static int on_panic(lua_State *L) {
	printf("panic: %s\n", lua_tostring(L, -1));
	longjmp(recovery, 1);
}

static void panics(void) {
	lua_State *L = open_state();
	lua_atpanic(L, on_panic);
	if (setjmp(recovery) == 0) {
		lua_pushnil(L);
		lua_getfield(L, -1, "key");
	}
	if (setjmp(recovery) == 0) {
		luaL_loadstring(L, "error('unprotected', 0)");
		lua_call(L, 0, 0);
	}
	run(L, "print('recovered')");
}

static void resumes_main(void) {
	lua_State *L = open_state();
	int results, status = luaL_loadstring(L, "for i = 1, 2 do print(coroutine.yield(i)) end return 'end'");
	for (int arguments = 0; arguments == 0 || status == LUA_YIELD; arguments = 1) {
#if LUA_VERSION_NUM == 501
		status = lua_resume(L, arguments);
		results = lua_gettop(L);
#else
		status = lua_resume(L, NULL, arguments, &results);
#endif
		printf("%d %d %d %s\n", status, lua_status(L), results, lua_tostring(L, -1));
		lua_pop(L, results);
		lua_pushstring(L, "resumed");
	}
	run(L, "print((pcall(coroutine.yield)))");
	lua_close(L);
}

struct account {
	size_t used, limit;
};

static void *allocate(void *data, void *block, size_t old_size, size_t new_size) {
	struct account *account = data;
	size_t used = account->used - (block != NULL ? old_size : 0) + new_size;
	if (used > account->limit && used > account->used)
		return NULL;
	account->used = used;
	if (new_size > 0)
		return realloc(block, new_size);
	free(block);
	return NULL;
}

static void allocators(void) {
	struct account account = {0, 0};
	printf("%d\n", lua_newstate(allocate, &account) == NULL);
	account.limit = 4 << 20;
	lua_State *L = lua_newstate(allocate, &account);
	luaL_openlibs(L);
	run(L, "for i = 1, 1e6 do garbage = {i} end");
	run(L, "print(#('x'):rep(1e7))");
	run(L, "local list for i = 1, 1e6 do list = {list} end");
	lua_gc(L, LUA_GCCOLLECT, 0);
	run(L, "kept = {} for i = 1, 1e4 do kept[i] = {i} end print(#kept)");
	printf("%d\n", account.used > 400000);
	lua_close(L);
	printf("%zu\n", account.used);
}

static void one_library(void) {
	lua_State *L = luaL_newstate();
#if LUA_VERSION_NUM == 501
	lua_cpcall(L, luaopen_base, NULL);
	lua_cpcall(L, luaopen_string, NULL);
#else
	luaL_requiref(L, "_G", luaopen_base, 1);
	luaL_requiref(L, "string", luaopen_string, 1);
#endif
	run(L, "print(('x'):rep(2), io, package, table, _G == _G._G, coroutine ~= nil)");
	lua_close(L);
}

int main(int argc, char **argv) {
	static const struct {
		const char *name;
		void (*run)(void);
	} scenarios[] = {
		{"threads", threads}, {"streams", streams}, {"exits", exits}, {"forks", forks}, {"signals", signals},
		{"exits_in_handler", exits_in_handler}, {"panics", panics},
		{"resumes_main", resumes_main}, {"allocators", allocators}, {"one_library", one_library},
	};
	for (size_t i = 0; argc > 1 && i < sizeof scenarios / sizeof scenarios[0]; i++)
		if (strcmp(argv[1], scenarios[i].name) == 0)
			scenarios[i].run();
	return 0;
}
