/* Living in a process beside Go's runtime: starting it, forks, signals and shared libraries. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <gnu/lib-names.h>
#endif

#include "core.h"

bool luajitgo_forked;

static void note_fork(void) { luajitgo_forked = true; }

/* C's exit flushes C's files. A state that is still open may have files of Go's, but a signal handler cannot enter Go. */
static void flush_files(void) {
	stack_t stack;
	if (!luajitgo_forked && sigaltstack(NULL, &stack) == 0 && !(stack.ss_flags & SS_ONSTACK))
		luajitgo_serve(0, (uintptr_t)&(struct request){.Op = OpFlushFiles});
}

static void watch_process(void) {
	pthread_atfork(NULL, NULL, note_fork);
	atexit(flush_files);
}

void luajitgo_refuse_fork(void) {
	static const char message[] =
		"luajitgo: Lua cannot run in a forked child, which lacks the threads of Go's runtime; "
		"fork before making the first state, or exec after forking\n";
	ssize_t ignored = write(STDERR_FILENO, message, sizeof message - 1);
	(void)ignored;
	_exit(EXIT_FAILURE);
}

#ifdef LUAJITGO_CORE

/*
 * This is a library that stands in for liblua. The Go side is in the library
 * that LUAJITGO_CORE names, which is loaded for the first state, so that a host
 * can fork and set up its signals undisturbed until then.
 */
void (*luajitgo_serve)(uintptr_t thread, uintptr_t request);

static void start(void) {
	/* Go's threads inherit this mask, so the host's signals keep going to its own. */
	static const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGABRT, SIGSYS};
	sigset_t blocked, previous;
	sigfillset(&blocked);
	for (size_t i = 0; i < sizeof faults / sizeof faults[0]; i++)
		sigdelset(&blocked, faults[i]);
	pthread_sigmask(SIG_BLOCK, &blocked, &previous);
	void *core = dlopen(LUAJITGO_CORE, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
	pthread_sigmask(SIG_SETMASK, &previous, NULL);
	if (core != NULL)
		*(void **)&luajitgo_serve = dlsym(core, "luajitgo_serve_request");
	if (luajitgo_serve == NULL)
		fprintf(stderr, "luajitgo: %s\n", dlerror());
	else
		watch_process();
}

#else

void (*luajitgo_serve)(uintptr_t thread, uintptr_t request) = luajitgo_serve_request;

static void start(void) { watch_process(); }

#endif

/* luajitgo_start reports whether the Go side can be reached. */
bool luajitgo_start(void) {
	static pthread_once_t once = PTHREAD_ONCE_INIT;
	pthread_once(&once, start);
	return luajitgo_serve != NULL;
}

#ifdef __GLIBC__

/*
 * A signal can arrive while its thread is on a goroutine's stack, which has no
 * room for a handler. Go therefore needs SA_ONSTACK on every handler, and
 * programs and modules that know nothing of Go do not ask for it. These stand in
 * front of the C library's functions and add it.
 */
typedef int sigaction_function(int number, const struct sigaction *action, struct sigaction *previous);
extern sigaction_function __sigaction;
static sigaction_function *next_sigaction = __sigaction;

__attribute__((constructor)) static void find_next_sigaction(void) {
	void *next = dlsym(RTLD_NEXT, "sigaction");
	if (next != NULL)
		*(void **)&next_sigaction = next;
}

LUA_API __attribute__((weak)) int sigaction(int number, const struct sigaction *action, struct sigaction *previous) {
	if (action == NULL || action->sa_handler == SIG_DFL || action->sa_handler == SIG_IGN)
		return next_sigaction(number, action, previous);
	struct sigaction adapted = *action;
	adapted.sa_flags |= SA_ONSTACK;
	return next_sigaction(number, &adapted, previous);
}

static sighandler_t install(int number, sighandler_t handler, int flags) {
	struct sigaction action = {.sa_handler = handler, .sa_flags = flags}, previous;
	sigemptyset(&action.sa_mask);
	return sigaction(number, &action, &previous) == 0 ? previous.sa_handler : SIG_ERR;
}

LUA_API __attribute__((weak)) sighandler_t signal(int number, sighandler_t handler) { return install(number, handler, SA_RESTART); }

/* This is signal in a program that is compiled as strict ISO C. */
LUA_API __attribute__((weak)) sighandler_t __sysv_signal(int number, sighandler_t handler) {
	return install(number, handler, SA_RESETHAND | SA_NODEFER);
}

#endif

/* A library is never unloaded: its threads and handlers may outlive the state that loaded it. */
uintptr_t luajitgo_open_library(const char *path, bool global, char **failure) {
#ifdef __GLIBC__
	/* Modules count on the interpreter for libm. Linking it would slow every start. */
	dlopen(LIBM_SO, RTLD_LAZY | RTLD_GLOBAL);
#endif
	void *library = dlopen(path, RTLD_NOW | (global ? RTLD_GLOBAL : RTLD_LOCAL));
	if (library == NULL)
		*failure = strdup(dlerror());
	return (uintptr_t)library;
}

uintptr_t luajitgo_find_function(uintptr_t library, const char *name, char **failure) {
	void *function = dlsym(library != 0 ? (void *)library : RTLD_DEFAULT, name);
	if (function == NULL) {
		const char *reason = dlerror();
		*failure = strdup(reason != NULL ? reason : "the symbol is NULL");
	}
	return (uintptr_t)function;
}

char **luajitgo_environment(void) {
	extern char **environ;
	return environ;
}
