/*
 * What the files of the C side share.
 *
 * A lua_State is a place inside its thread. While C runs, every thread's Base and
 * Top are in the thread itself, the running one's too. Any request may move a
 * stack, so no pointer to a slot outlives one.
 */
#ifndef luajitgo_core_h
#define luajitgo_core_h

#include <setjmp.h>
#include <string.h>

#include "lauxlib.h"
#include "lualib.h"
#include "protocol.h"

#define likely luai_likely
#define unlikely luai_unlikely
#define NORETURN __attribute__((noreturn))
#define COLD __attribute__((cold, noinline))

/* The entry points of other versions than the headers', as far as this side calls them. */
LUA_API void *luaL_alloc(void *data, void *block, size_t old_size, size_t new_size);

enum { Lua51 = 501, Lua54 = 504, Lua55 = 505 };
enum { RegistryIndex51 = -10000, EnvironmentIndex51 = -10001, GlobalsIndex51 = -10002 };

/* A catcher is a C function in progress, which errors and yields leave by its jump. */
struct catcher {
	jmp_buf jump;
	struct catcher *outer;
	enum callee callee;
	/* guarded is set if C made the call, and will deal with an error itself. */
	bool guarded;
	/* yielded is set by a lua_yield that returns: in Lua 5.1, or in a hook. */
	bool yielded;
};

static inline struct thread *thread_of(lua_State *L) { return (struct thread *)((char *)L - offsetof(struct thread, State)); }
static inline int version_of(lua_State *L) { return L->Shared->Version; }
static inline bool is_51(lua_State *L) { return version_of(L) == Lua51; }
static inline int registry_index(lua_State *L) { return L->Shared->RegistryIndex; }

/* boundary.c */

/* ask has Go serve a request on L, and returns its Result. It does not return from an error. */
int64_t luajitgo_ask(lua_State *L, struct request *request);
#define ask(L, op, ...) luajitgo_ask(L, &(struct request){.Op = op, __VA_ARGS__})
void luajitgo_call_foreign(uintptr_t function, struct frame *frame);
NORETURN void luajitgo_raise(lua_State *L, struct value error);
NORETURN void luajitgo_leave(lua_State *L, enum outcome outcome);
NORETURN void luajitgo_continue(lua_State *L, int status, struct sequel sequel);
/* luajitgo_try runs body in L's frame. If that raises an error, it returns false with the error in Error. */
bool luajitgo_try(lua_State *L, void (*body)(lua_State *L, void *data), void *data);

/* process.c */

extern bool luajitgo_forked;
extern void (*luajitgo_serve)(uintptr_t thread, uintptr_t request);
NORETURN void luajitgo_refuse_fork(void);

/* stack.c */

void luajitgo_grow(lua_State *L, int slots);
void luajitgo_log(lua_State *L, struct header *object, struct value stored);
struct value luajitgo_get_far(lua_State *L, int index);
void luajitgo_put(lua_State *L, int index, struct value v);
struct value luajitgo_globals(lua_State *L);

/* barrier follows a store of v into an object. It does not move the stack. */
static inline void barrier(lua_State *L, struct header *object, struct value v) {
	if (is_object(v) && unlikely(object->GC & Armed))
		luajitgo_log(L, object, v);
}

/* get returns the value at an index, or one with the tag NumTags if there is none. */
static inline struct value get(lua_State *L, int index) {
	struct thread *t = thread_of(L);
	if (index > 0)
		return likely(t->Base + index <= t->Top) ? load(t->Base + index - 1) : value_of(NumTags, 0);
	if (likely(index > RegistryIndex51))
		return load(t->Top + index);
	return luajitgo_get_far(L, index);
}

/* get_value is get, with nil for none. */
static inline struct value get_value(lua_State *L, int index) {
	struct value v = get(L, index);
	return likely(v.Tag != NumTags) ? v : nil_value();
}

/* peek returns the nth value from the top, counting from 1. */
static inline struct value peek(lua_State *L, int n) { return load(thread_of(L)->Top - n); }

/* push grows a full stack, so a module that miscounts its room does no harm. */
static inline void push(lua_State *L, struct value v) {
	struct thread *t = thread_of(L);
	if (unlikely(t->Top >= t->Limit))
		luajitgo_grow(L, 1);
	store(t->Top++, v);
	barrier(L, &t->Header, v);
}

/* drop and pop do not close what they remove. */
static inline void drop(lua_State *L, int count) { thread_of(L)->Top -= count; }
static inline struct value pop(lua_State *L) { return load(--thread_of(L)->Top); }

static inline void replace_top(lua_State *L, struct value v) {
	store(thread_of(L)->Top - 1, v);
	barrier(L, &thread_of(L)->Header, v);
}

/* This is LUA_TCDATA, which LuaJIT's headers keep to themselves. */
enum { TypeCData = 10 };

static inline bool is_cdata(struct value v) { return v.Tag == TagUserdata && ((struct userdata *)object_of(v))->Form == CDataForm; }

static inline int type_of(struct value v) {
	static const int8_t types[NumTags + 1] = {
		[TagFalse] = LUA_TBOOLEAN, [TagTrue] = LUA_TBOOLEAN, [TagInt] = LUA_TNUMBER, [TagFloat] = LUA_TNUMBER,
		[TagLight] = LUA_TLIGHTUSERDATA, [TagString] = LUA_TSTRING, [TagTable] = LUA_TTABLE,
		[TagClosure] = LUA_TFUNCTION, [TagNative] = LUA_TFUNCTION, [TagUserdata] = LUA_TUSERDATA,
		[TagThread] = LUA_TTHREAD, [NumTags] = LUA_TNONE,
	};
	return unlikely(is_cdata(v)) ? TypeCData : types[v.Tag];
}

/* integer_value returns n as the state's version holds it. */
static inline struct value integer_value(lua_State *L, int64_t n) {
	if (unlikely((uint64_t)n + MaxDual > 2 * MaxDual) && is_51(L))
		return float_value((double)n);
	return value_of(TagInt, (uint64_t)n);
}

/* heap.c does in C what it can of gcrt's work. Each function may decline, without any effect. */

bool luajitgo_try_get(lua_State *L, struct table *t, struct value key, struct value *v);
bool luajitgo_try_set(lua_State *L, struct table *t, struct value key, struct value v);
bool luajitgo_try_next(lua_State *L, struct table *t, struct value *key, struct value *v);
bool luajitgo_try_set_metatable(lua_State *L, struct value object, struct table *meta);
struct string *luajitgo_try_string(lua_State *L, const char *bytes, size_t length);
struct table *luajitgo_try_table(lua_State *L, int elements, int fields);
struct native *luajitgo_try_closure(lua_State *L, uintptr_t code, int upvalues);
struct userdata *luajitgo_try_block(lua_State *L, size_t size, int values);

/* values.c, load.c and debug.c */

const char *luajitgo_bytes(lua_State *L, struct string *s);
lua_State *luajitgo_state_of(lua_State *L, struct thread *t);
NORETURN void luajitgo_raise_memory(lua_State *L);
void luajitgo_run_hook(lua_State *L, lua_Hook hook, int event, int line, intptr_t frame);

#endif
