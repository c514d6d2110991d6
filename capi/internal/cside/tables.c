/* Indexing, metatables, user values and the operators. */
#include "core.h"

/* Each of these tries in C first. Its operands stay on the stack until Go is done with them. */

/* inherit follows __index through tables, from a table that lacks the key or from a userdata. */
static bool inherit(lua_State *L, struct table *meta, struct value key, struct value *v) {
	enum { MaxChain = 8 };
	struct value event = object_value(TagString, L->Shared->Heap.Events[EventIndex]), next;
	for (int i = 0; i < MaxChain && luajitgo_try_get(L, meta, event, &next); i++) {
		if (next.Tag == TagNil)
			return true;
		if (next.Tag != TagTable || !luajitgo_try_get(L, object_of(next), key, v))
			return false;
		meta = ((struct table *)object_of(next))->Meta;
		if (v->Tag != TagNil || meta == NULL)
			return true;
	}
	return false;
}

static inline bool is_plain(struct value v) { return v.Tag == TagTable && ((struct table *)object_of(v))->Meta == NULL; }

static __attribute__((noinline)) struct value search(lua_State *L, struct value object, struct value key, bool raw) {
	struct value v;
	struct table *t = object_of(object);
	if (likely(object.Tag == TagTable) && luajitgo_try_get(L, t, key, &v) &&
	    (raw || v.Tag != TagNil || t->Meta == NULL || inherit(L, t->Meta, key, &v)))
		return v;
	ask(L, raw || is_plain(object) ? OpRawGet : OpGet, .Values = {object, key});
	return pop(L);
}

/* index_value returns object[key], which the caller must put on the stack at once. */
static inline struct value index_value(lua_State *L, struct value object, struct value key, bool raw) {
	struct table *t = object_of(object);
	if (key.Tag == TagInt && likely(object.Tag == TagTable) && key.Bits - 1 < t->Len && likely(t->Kind <= Mixed)) {
		struct value v = element(t, key.Bits - 1);
		if (raw || v.Tag != TagNil)
			return v;
	}
	return search(L, object, key, raw);
}

/* How a key is assigned. A field's name is written in the C program, so it may give the table a new shape. */
enum access { Plain, Raw, Field };

/* assign does object[key] = the value on top. */
static inline void assign(lua_State *L, struct value object, struct value key, enum access access) {
	bool raw = access == Raw;
	struct value v = peek(L, 1), old;
	struct table *t = object_of(object);
	if (likely(object.Tag == TagTable) &&
	    (raw || t->Meta == NULL || (luajitgo_try_get(L, t, key, &old) && old.Tag != TagNil)) &&
	    luajitgo_try_set(L, t, key, v))
		return;
	ask(L, raw || is_plain(object) ? OpRawSet : OpSet, .Takes = 1, .Values = {object, key}, .Args = {access == Field});
}

static inline int push_index(lua_State *L, int index, struct value key, bool raw) {
	struct value v = index_value(L, get_value(L, index), key, raw);
	push(L, v);
	return type_of(v);
}

static inline int index_by_top(lua_State *L, struct value object, bool raw) {
	struct value v = index_value(L, object, peek(L, 1), raw);
	replace_top(L, v);
	return type_of(v);
}

static inline void assign_top(lua_State *L, int index, struct value key, enum access access) {
	assign(L, get_value(L, index), key, access);
	drop(L, 1);
}

static inline void assign_pair(lua_State *L, struct value object, enum access access) {
	assign(L, object, peek(L, 2), access);
	drop(L, 2);
}

/* key_then_object pushes a key, and returns the value that was at an index before. Making the key may collect. */
static inline struct value key_then_object(lua_State *L, int index, const char *key) {
	lua_pushlstring(L, key, strlen(key));
	return get_value(L, index < 0 && index > registry_index(L) ? index - 1 : index);
}

static inline void assign_field(lua_State *L, struct value object) {
	struct value *top = thread_of(L)->Top, key = load(top - 1);
	store(top - 1, load(top - 2));
	store(top - 2, key);
	assign_pair(L, object, Field);
}

/* In Lua 5.1 the key is an int, so the upper half of its register means nothing. */
static inline struct value integer_key(lua_State *L, lua_Integer key) {
	return value_of(TagInt, (uint64_t)(is_51(L) ? (int)key : key));
}

int lua_gettable(lua_State *L, int index) { return index_by_top(L, get_value(L, index), false); }
int lua_rawget(lua_State *L, int index) { return index_by_top(L, get_value(L, index), true); }
int lua_getfield(lua_State *L, int index, const char *key) { return index_by_top(L, key_then_object(L, index, key), false); }
int lua_geti(lua_State *L, int index, lua_Integer key) { return push_index(L, index, integer_value(L, key), false); }
int lua_rawgeti(lua_State *L, int index, lua_Integer key) { return push_index(L, index, integer_key(L, key), true); }
int lua_rawgetp(lua_State *L, int index, const void *key) { return push_index(L, index, object_value(TagLight, key), true); }

void lua_settable(lua_State *L, int index) { assign_pair(L, get_value(L, index), Plain); }
void lua_rawset(lua_State *L, int index) { assign_pair(L, get_value(L, index), Raw); }
void lua_setfield(lua_State *L, int index, const char *key) { assign_field(L, key_then_object(L, index, key)); }
void lua_seti(lua_State *L, int index, lua_Integer key) { assign_top(L, index, integer_value(L, key), Plain); }
void lua_rawseti(lua_State *L, int index, lua_Integer key) { assign_top(L, index, integer_key(L, key), Raw); }
void lua_rawsetp(lua_State *L, int index, const void *key) { assign_top(L, index, object_value(TagLight, key), Raw); }

int lua_getglobal(lua_State *L, const char *name) {
	lua_pushstring(L, name);
	return index_by_top(L, luajitgo_globals(L), false);
}

void lua_setglobal(lua_State *L, const char *name) {
	lua_pushstring(L, name);
	assign_field(L, luajitgo_globals(L));
}

void lua_createtable(lua_State *L, int elements, int fields) {
	struct table *t = luajitgo_try_table(L, elements, fields);
	if (likely(t != NULL))
		push(L, object_value(TagTable, t));
	else
		ask(L, OpNewTable, .Args = {elements, fields});
}

int lua_next(lua_State *L, int index) {
	struct value table = get_value(L, index), key = peek(L, 1), v;
	if (unlikely(table.Tag != TagTable) || !luajitgo_try_next(L, object_of(table), &key, &v))
		return (int)ask(L, OpNext, .Takes = 1, .Values = {table});
	if (key.Tag == TagNil) {
		drop(L, 1);
		return 0;
	}
	replace_top(L, key);
	push(L, v);
	return 1;
}

lua_Unsigned lua_rawlen(lua_State *L, int index) {
	struct value v = get(L, index);
	if (v.Tag == TagTable) {
		struct table *t = object_of(v);
		if (t->Kind <= Mixed && (t->Len == 0 || element(t, t->Len - 1).Tag != TagNil))
			return t->Len;
	} else if (v.Tag == TagString) {
		return (lua_Unsigned)((struct string *)object_of(v))->Len;
	} else if (v.Tag != TagUserdata) {
		return 0;
	} else if (block_of(object_of(v)) != NULL) {
		return (lua_Unsigned)block_of(object_of(v))->Size;
	}
	return (lua_Unsigned)ask(L, OpRawLength, .Values = {v});
}

/* Metatables and user values. */

int lua_getmetatable(lua_State *L, int index) {
	struct value v = get_value(L, index);
	struct table *meta;
	if (v.Tag == TagTable)
		meta = ((struct table *)object_of(v))->Meta;
	else if (v.Tag == TagUserdata)
		meta = ((struct userdata *)object_of(v))->Meta;
	else
		meta = L->Shared->Metatables[v.Tag];
	if (meta != NULL)
		push(L, object_value(TagTable, meta));
	return meta != NULL;
}

int lua_setmetatable(lua_State *L, int index) {
	struct value object = get_value(L, index), meta = peek(L, 1);
	if (meta.Tag != TagTable || !luajitgo_try_set_metatable(L, object, object_of(meta)))
		ask(L, OpSetMetatable, .Values = {object, meta});
	drop(L, 1);
	return 1;
}

static struct value *user_value(struct value v, int n) {
	struct userdata *u = object_of(v);
	return v.Tag == TagUserdata && n >= 1 && n <= u->NumValues ? &u->Values[n - 1] : NULL;
}

int lua_getiuservalue(lua_State *L, int index, int n) {
	struct value *place = user_value(get(L, index), n);
	push(L, place != NULL ? load(place) : nil_value());
	return place != NULL ? type_of(*place) : LUA_TNONE;
}

int lua_setiuservalue(lua_State *L, int index, int n) {
	struct value object = get(L, index), v = pop(L), *place = user_value(object, n);
	if (place == NULL)
		return 0;
	store(place, v);
	barrier(L, object_of(object), v);
	return 1;
}

/* Operators. */

enum { RawEqual = -1 };

static int compare(lua_State *L, int first, int second, int comparison) {
	struct value a = get(L, first), b = get(L, second);
	if (a.Tag == NumTags || b.Tag == NumTags)
		return 0;
	if (comparison <= LUA_OPEQ) {
		if (a.Tag != b.Tag && !(is_number(a) && is_number(b)))
			return 0;
		if (a.Tag == b.Tag && a.Tag != TagFloat && (a.Bits == b.Bits || a.Tag <= TagTrue))
			return 1;
		bool may_have_event = comparison == LUA_OPEQ && (a.Tag == TagTable || a.Tag == TagUserdata);
		bool is_long = a.Tag == TagString && ((struct string *)object_of(a))->Len > MaxShort;
		if (!may_have_event && !is_long && !is_number(a))
			return 0;
	}
	if (a.Tag == TagInt && b.Tag == TagInt) {
		int64_t x = (int64_t)a.Bits, y = (int64_t)b.Bits;
		return comparison == LUA_OPLT ? x < y : comparison == LUA_OPLE && x <= y;
	}
	return (int)ask(L, OpCompare, .Values = {a, b}, .Args = {comparison});
}

int lua_rawequal(lua_State *L, int a, int b) { return compare(L, a, b, RawEqual); }
int lua_compare(lua_State *L, int a, int b, int comparison) { return compare(L, a, b, comparison); }

void lua_arith(lua_State *L, int operation) {
	int operands = operation == LUA_OPUNM || operation == LUA_OPBNOT ? 1 : 2;
	ask(L, OpArith, .Takes = operands, .Args = {operation});
}

void lua_concat(lua_State *L, int count) {
	if (count == 0)
		lua_pushliteral(L, "");
	else if (count > 1)
		ask(L, OpConcat, .Takes = count);
}

void lua_len(lua_State *L, int index) {
	struct value v = get_value(L, index);
	if (v.Tag == TagString || is_plain(v))
		push(L, value_of(TagInt, lua_rawlen(L, index)));
	else
		ask(L, OpLength, .Values = {v});
}
