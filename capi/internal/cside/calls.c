/* Calls, errors and coroutines. */
#include "core.h"

int lua_error(lua_State *L) { luajitgo_raise(L, lua_gettop(L) > 0 ? peek(L, 1) : nil_value()); }

void luajitgo_raise_memory(lua_State *L) {
	lua_pushliteral(L, "not enough memory");
	luajitgo_raise(L, pop(L));
}

/* is_innermost reports whether L is the thread of the C function that is running. */
static bool is_innermost(lua_State *L) {
	return L->Shared->Catcher != NULL && thread_of(L) == L->Shared->Context->Running;
}

/* A hook runs in a call of its own, which its yield waits for. */
int lua_isyieldable(lua_State *L) {
	struct thread *t = thread_of(L);
	if (!is_innermost(L))
		return t->Pinned == t->Detachable;
	struct catcher *catcher = L->Shared->Catcher;
	return !catcher->guarded && t->Pinned - (catcher->callee == CallHook) == t->Detachable;
}

/* usable returns a continuation if a yield could reach it, and otherwise NULL. */
static lua_KFunction usable(lua_State *L, lua_KFunction continuation) {
	return continuation != NULL && is_innermost(L) && L->Shared->Catcher->callee != CallHook && lua_isyieldable(L) ? continuation : NULL;
}

void lua_callk(lua_State *L, int arguments, int results, lua_KContext context, lua_KFunction continuation) {
	ask(L, OpCall, .Takes = arguments + 1, .Args = {results, false, (intptr_t)usable(L, continuation), context});
}

int lua_pcallk(lua_State *L, int arguments, int results, int handler, lua_KContext context, lua_KFunction continuation) {
	continuation = usable(L, continuation);
	int status = (int)ask(L, OpCall, .Takes = arguments + 1, .Values = {handler != 0 ? get_value(L, handler) : nil_value()},
	                      .Args = {results, true, (intptr_t)continuation, context});
	if (status != LUA_OK && continuation != NULL)
		luajitgo_continue(L, status, (struct sequel){(uintptr_t)continuation, context});
	return status;
}

int lua_yieldk(lua_State *L, int results, lua_KContext context, lua_KFunction continuation) {
	struct shared *shared = L->Shared;
	if (!is_innermost(L) || shared->Catcher->guarded) {
		lua_pushstring(L, is_innermost(L) ? "attempt to yield across a C-call boundary" : "attempt to yield from outside a coroutine");
		lua_error(L);
	}
	shared->Count = results;
	shared->Sequel = (struct sequel){(uintptr_t)continuation, context};
	if (!is_51(L) && shared->Catcher->callee != CallHook)
		luajitgo_leave(L, Yielded);
	shared->Catcher->yielded = true;
	return is_51(L) ? -1 : 0;
}

lua_State *lua_newthread(lua_State *L) {
	ask(L, OpNewThread, .Takes = 0);
	return lua_tothread(L, -1);
}

/* running returns the thread that the machine is on, where requests about another thread are served. */
static lua_State *running(lua_State *L) { return luajitgo_state_of(L, L->Shared->Context->Running); }

/* Lua 5.1's takes the count of arguments in place of from, and nothing after it. */
int lua_resume(lua_State *L, lua_State *from, int arguments, int *results) {
	struct request request = {
		.Op = OpResume,
		.Values = {object_value(TagThread, thread_of(L))},
		.Args = {is_51(L) ? (int)(intptr_t)from : arguments},
	};
	int status = (int)luajitgo_ask(running(L), &request);
	if (!is_51(L))
		*results = status == LUA_YIELD ? (int)request.Args[0] : lua_gettop(L);
	return status;
}

int lua_status(lua_State *L) {
	if (thread_of(L)->Status == ThreadFailed)
		return (int)ask(running(L), OpStatus, .Values = {thread_of(L)->Error});
	return thread_of(L)->Status == ThreadSuspended ? LUA_YIELD : LUA_OK;
}

int lua_closethread(lua_State *L, lua_State *from) {
	(void)from;
	return (int)ask(running(L), OpCloseThread, .Values = {object_value(TagThread, thread_of(L))});
}

int lua_resetthread(lua_State *L) { return lua_closethread(L, NULL); }
