/* Indices, and moving values about the stack. */
#include "core.h"

COLD void luajitgo_grow(lua_State *L, int slots) { ask(L, OpGrowStack, .Args = {slots}); }

/* luajitgo_log is gcrt's logStore. */
void luajitgo_log(lua_State *L, struct header *object, struct value stored) {
	struct context *context = L->Shared->Context;
	if (object->GC & LogValues) {
		*context->Log++ = stored.Bits;
	} else {
		object->GC &= ~Armed;
		*context->Log++ = (uintptr_t)object | LogObject;
	}
	if (context->Log == context->LogEnd)
		ask(&context->Running->State, OpDrainLog, .Takes = 0);
}

/* running_function returns the C function that owns L's frame, or NULL. */
static struct native *running_function(lua_State *L) {
	struct value f = load(thread_of(L)->Base - 1);
	struct native *n = object_of(f);
	return f.Tag == TagNative && n->Code != 0 ? n : NULL;
}

/* upvalue_at returns the upvalue that a pseudo-index names, or NULL. In Lua 5.1 the last is the environment. */
static struct value *upvalue_at(lua_State *L, struct native *f, int index) {
	if (f == NULL)
		return NULL;
	if (!is_51(L))
		return registry_index(L) - index <= f->NumUpvalues ? &f->Upvalues[registry_index(L) - index - 1] : NULL;
	if (index == EnvironmentIndex51)
		return &f->Upvalues[f->NumUpvalues - 1];
	return GlobalsIndex51 - index < f->NumUpvalues ? &f->Upvalues[GlobalsIndex51 - index - 1] : NULL;
}

/* luajitgo_globals returns the table of globals, or whatever the registry has in its place. */
struct value luajitgo_globals(lua_State *L) {
	struct shared *shared = L->Shared;
	struct value registry = shared->Registry, key = value_of(TagInt, LUA_RIDX_GLOBALS), globals;
	if (!is_51(L)) {
		if (luajitgo_try_get(L, object_of(registry), key, &globals))
			return globals;
		ask(L, OpRawGet, .Values = {registry, key});
	} else if (shared->Environments->Tag == TagNil) {
		return shared->Globals;
	} else {
		ask(L, OpGetEnvironment, .Values = {object_value(TagThread, thread_of(L))});
	}
	return pop(L);
}

struct value luajitgo_get_far(lua_State *L, int index) {
	if (index == registry_index(L))
		return L->Shared->Registry;
	if (index > registry_index(L))
		return load(thread_of(L)->Top + index);
	struct native *f = running_function(L);
	if (is_51(L) && (index == GlobalsIndex51 || (index == EnvironmentIndex51 && f == NULL)))
		return luajitgo_globals(L);
	struct value *upvalue = upvalue_at(L, f, index);
	return upvalue != NULL ? load(upvalue) : value_of(NumTags, 0);
}

static struct value *slot_at(lua_State *L, int index) {
	return index > 0 ? thread_of(L)->Base + index - 1 : thread_of(L)->Top + index;
}

/* luajitgo_put stores v at a valid index. v must be reachable from elsewhere. */
void luajitgo_put(lua_State *L, int index, struct value v) {
	if (likely(index > registry_index(L))) {
		store(slot_at(L, index), v);
		barrier(L, &thread_of(L)->Header, v);
	} else if (index == registry_index(L)) {
		luaL_error(L, "the registry cannot be replaced");
	} else if (is_51(L) && index == GlobalsIndex51) {
		ask(L, OpSetEnvironment, .Values = {object_value(TagThread, thread_of(L)), v});
	} else {
		struct native *f = running_function(L);
		struct value *upvalue = upvalue_at(L, f, index);
		if (upvalue == NULL)
			luaL_error(L, index == EnvironmentIndex51 ? "no calling environment" : "invalid upvalue index");
		store(upvalue, v);
		barrier(L, &f->Header, v);
	}
}

int lua_gettop(lua_State *L) { return (int)(thread_of(L)->Top - thread_of(L)->Base); }

int lua_absindex(lua_State *L, int index) {
	return index > 0 || index <= registry_index(L) ? index : lua_gettop(L) + 1 + index;
}

/* close_from closes the to-be-closed slots from first up, and returns where first is afterwards. */
static COLD struct value *close_from(lua_State *L, struct value *first) {
	struct thread *t = thread_of(L);
	ptrdiff_t level = first - t->Stack;
	if (t->NumPending > 0 && t->Pending[t->NumPending - 1] >= level)
		ask(L, OpCloseSlots, .Args = {level});
	return t->Stack + level;
}

static COLD void pad(lua_State *L, int count) {
	while (count-- > 0)
		push(L, nil_value());
}

void lua_settop(lua_State *L, int index) {
	struct thread *t = thread_of(L);
	struct value *top = index >= 0 ? t->Base + index : t->Top + index + 1;
	if (unlikely(top > t->Top)) {
		pad(L, (int)(top - t->Top));
		return;
	}
	if (unlikely(top < t->Base)) /* it is the caller's fault, but the frame's link lies there */
		top = t->Base;
	t->Top = likely(t->NumPending == 0) ? top : close_from(L, top);
}

int lua_checkstack(lua_State *L, int extra) {
	enum { MaxFrame51 = 8000 };
	struct thread *t = thread_of(L);
	if (is_51(L) && extra > MaxFrame51 - lua_gettop(L))
		return 0;
	return extra <= t->Limit - t->Top || ask(L, OpCheckStack, .Args = {extra});
}

void lua_pushvalue(lua_State *L, int index) { push(L, get_value(L, index)); }

void lua_copy(lua_State *L, int from, int to) { luajitgo_put(L, to, get_value(L, from)); }

static void reverse(struct value *low, struct value *high) {
	for (high--; low < high; low++, high--) {
		struct value v = load(low);
		store(low, load(high));
		store(high, v);
	}
}

void lua_rotate(lua_State *L, int index, int distance) {
	struct value *first = slot_at(L, index), *top = thread_of(L)->Top;
	if (first >= top)
		return;
	if (distance == 1) {
		struct value last = load(--top);
		for (; top > first; top--)
			store(top, load(top - 1));
		store(first, last);
	} else if (distance == -1) {
		struct value moved = load(first);
		for (; first + 1 < top; first++)
			store(first, load(first + 1));
		store(first, moved);
	} else {
		struct value *split = distance >= 0 ? top - distance : first - distance;
		reverse(first, split);
		reverse(split, top);
		reverse(first, top);
	}
}

void lua_xmove(lua_State *from, lua_State *to, int count) {
	if (from == to)
		return;
	if (count > thread_of(to)->Limit - thread_of(to)->Top)
		luajitgo_grow(to, count);
	for (int n = count; n > 0; n--)
		push(to, peek(from, n));
	drop(from, count);
}

void lua_toclose(lua_State *L, int index) { ask(L, OpMarkToClose, .Args = {slot_at(L, index) - thread_of(L)->Stack}); }

void lua_closeslot(lua_State *L, int index) { store(close_from(L, slot_at(L, index)), nil_value()); }
