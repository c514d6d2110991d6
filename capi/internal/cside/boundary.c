/*
 * Crossing between C and Go. No longjmp passes a Go frame: Go answers a request
 * with an outcome, and the jump goes only as far as the innermost call from Go.
 */
#include <stdlib.h>

#include "core.h"

/* What a catcher's jump carries besides an outcome. */
enum { Continuing = 1 };

int64_t luajitgo_ask(lua_State *L, struct request *request) {
	struct catcher *catcher = L->Shared->Catcher;
	if (unlikely(luajitgo_forked))
		luajitgo_refuse_fork();
	request->Guarded = catcher == NULL || catcher->guarded;
	luajitgo_serve((uintptr_t)thread_of(L), (uintptr_t)request);
	if (unlikely(request->Outcome == Raised))
		luajitgo_raise(L, request->Values[0]);
	if (unlikely(request->Outcome == Unwinding))
		luajitgo_leave(L, Unwinding);
	return request->Result;
}

void luajitgo_leave(lua_State *L, enum outcome outcome) { _longjmp(L->Shared->Catcher->jump, outcome); }

/* An error goes to the innermost C function, whichever thread it was raised on. */
void luajitgo_raise(lua_State *L, struct value error) {
	struct shared *shared = L->Shared;
	if (shared->Catcher != NULL) {
		shared->Error = error;
		luajitgo_leave(L, Raised);
	}
	struct thread *t = thread_of(L);
	if (t->Top > t->Limit) /* the handler of an earlier error jumped away, and left the stack full */
		t->Top--;
	store(t->Top++, error);
	barrier(L, &t->Header, error);
	if (shared->Panic != 0)
		((lua_CFunction)shared->Panic)(L);
	if (is_51(L))
		exit(EXIT_FAILURE);
	abort();
}

/* luajitgo_continue abandons the running C function for its continuation, as an error under lua_pcallk does. */
void luajitgo_continue(lua_State *L, int status, struct sequel sequel) {
	L->Shared->Count = status;
	L->Shared->Sequel = sequel;
	_longjmp(L->Shared->Catcher->jump, Continuing);
}

static int run(lua_State *L, enum callee callee, uintptr_t function, intptr_t a, intptr_t b, intptr_t c) {
	switch (callee) {
	case CallFunction:
		return ((lua_CFunction)function)(L);
	case CallSequel:
		return ((lua_KFunction)function)(L, (int)a, b);
	case CallHook:
		luajitgo_run_hook(L, (lua_Hook)function, (int)a, (int)b, c);
		break;
	case CallForeign:
		luajitgo_call_foreign(function, (struct frame *)a);
		break;
	case CallWarn:
		((lua_WarnFunction)function)((void *)L->Shared->WarnData, (const char *)a, (int)b);
		break;
	}
	return 0;
}

/* finish returns the outcome of a function that returned. A negative count becomes one that Go refuses. */
static int finish(struct catcher *catcher, int results) {
	if (catcher->yielded)
		return Yielded;
	return results >= 0 ? results : INT_MAX;
}

int luajitgo_call(uintptr_t thread, int callee, uintptr_t function, intptr_t a, intptr_t b, intptr_t c) {
	lua_State *const L = &((struct thread *)thread)->State;
	struct shared *const shared = L->Shared;
	struct catcher catcher;
	catcher.outer = shared->Catcher;
	catcher.callee = callee;
	catcher.guarded = callee == CallWarn;
	catcher.yielded = false;
	shared->Catcher = &catcher;

	int outcome;
	switch (_setjmp(catcher.jump)) {
	case 0:
		outcome = finish(&catcher, run(L, callee, function, a, b, c));
		break;
	case Continuing:
		outcome = finish(&catcher, run(L, CallSequel, shared->Sequel.Function, shared->Count, shared->Sequel.Context, 0));
		break;
	case Raised:
		outcome = Raised;
		break;
	case Yielded:
		outcome = Yielded;
		break;
	default:
		outcome = Unwinding;
	}
	shared->Catcher = catcher.outer;
	if (unlikely(luajitgo_forked))
		luajitgo_refuse_fork();
	return outcome;
}

bool luajitgo_try(lua_State *L, void (*body)(lua_State *L, void *data), void *data) {
	struct catcher catcher = {.outer = L->Shared->Catcher, .guarded = true};
	L->Shared->Catcher = &catcher;
	if (_setjmp(catcher.jump) != 0) {
		L->Shared->Catcher = catcher.outer;
		return false;
	}
	body(L, data);
	L->Shared->Catcher = catcher.outer;
	return true;
}
