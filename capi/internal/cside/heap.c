/*
 * The commonest work on tables and strings, done without the cost of entering Go.
 * Each function follows the one of gcrt that it names, and declines whatever that
 * does rarely or needs Go's memory for.
 */
#include "core.h"

static inline size_t round_up(size_t size) { return (size + Granule - 1) & ~(size_t)(Granule - 1); }

/* allocate is Heap.alloc. It declines once a collection is due, so that Go gets to make that. */
static inline void *allocate(lua_State *L, size_t size) {
	struct context *context = L->Shared->Context;
	char *cell = context->Cursor;
	if (unlikely(size > (size_t)(context->End - cell) || __atomic_load_n(&context->Interrupt, __ATOMIC_RELAXED) & InterruptCollect))
		return NULL;
	context->Cursor = cell + size;
	return cell;
}

/* is_marked is markedSmall. */
static inline bool is_marked(const void *object) {
	uintptr_t offset = (uintptr_t)object % BlockSize, granule = offset / Granule;
	return ((const uint64_t *)((uintptr_t)object - offset))[granule / 64] >> granule % 64 & 1;
}

/* Strings. */

static inline uint64_t mix(uint64_t a, uint64_t b) {
	unsigned __int128 product = (unsigned __int128)a * b;
	return (uint64_t)(product >> 64) ^ (uint64_t)product;
}

static inline uint64_t read64(const char *p) {
	uint64_t word;
	memcpy(&word, p, sizeof word);
	return word;
}

static inline uint64_t read32(const char *p) {
	uint32_t word;
	memcpy(&word, p, sizeof word);
	return word;
}

/* last_word returns the last 8 bytes of some text. For a shorter one it returns a word that depends on all. */
static inline uint64_t last_word(const char *p, size_t n) {
	if (n >= 8)
		return read64(p + n - 8);
	if (n >= 4)
		return read32(p) << 32 | read32(p + n - 4);
	return n == 0 ? 0 : (uint64_t)(uint8_t)p[0] << 16 | (uint64_t)(uint8_t)p[n / 2] << 8 | (uint8_t)p[n - 1];
}

static inline bool has_bytes(const struct string *s, const char *bytes, size_t length, uint64_t last) {
	if ((size_t)s->Len != length || last_word(s->Bytes, length) != last)
		return false;
	for (size_t i = 0; i + 8 < length; i += 8)
		if (read64(s->Bytes + i) != read64(bytes + i))
			return false;
	return true;
}

/* find_string is stringTable.hashShort and stringTable.find. */
static inline struct string *find_string(const struct internals *heap, const char *bytes, size_t length) {
	const uint64_t k1 = 0x9E3779B97F4A7C15, k2 = 0xD6E8FEB86659FD93, lows = 0x0001010101010101;
	uint64_t x = *heap->Seed + length * k2, last = last_word(bytes, length);
	for (size_t i = 0; i + 8 < length; i += 8)
		x = mix(x ^ read64(bytes + i), k1);
	uint32_t hash = (uint32_t)(mix(x ^ last, k1) * k2 >> 32);

	const struct strings *table = heap->Strings;
	uint32_t group = (hash & table->Mask) < table->Groups ? hash & table->Mask : hash & table->Mask >> 1;
	for (int left = SegmentGroups; left > 0; left--) {
		uint64_t control = *(table->Pivot - 1 - group), differences = control ^ (hash >> 25 | 0x80) * lows;
		for (uint64_t found = (differences - lows) & ~differences & lows << 7; found != 0; found &= found - 1) {
			uint64_t entry = table->Pivot[(size_t)group * GroupSlots + (size_t)__builtin_ctzll(found) / 8];
			struct string *s = (struct string *)(uintptr_t)(entry & ((UINT64_C(1) << 48) - Granule));
			if (has_bytes(s, bytes, length, last))
				return s;
		}
		if (control >> 8 * GroupSlots == 0)
			break;
		group = (group & ~(uint32_t)(SegmentGroups - 1)) | (group + 1) % SegmentGroups;
	}
	return NULL;
}

/* It finds a short string that exists, or makes a long one. */
struct string *luajitgo_try_string(lua_State *L, const char *bytes, size_t length) {
	enum { MaxLong = 2048 };
	if (likely(length <= MaxShort)) {
		const struct internals *heap = &L->Shared->Heap;
		struct string *s = find_string(heap, bytes, length);
		return s == NULL || (unlikely(*heap->Phase >= SparingStrings) && !is_marked(s)) ? NULL : s;
	}
	struct string *s = length <= MaxLong ? allocate(L, round_up(sizeof *s + length + 1)) : NULL;
	if (s != NULL) {
		memset(s, 0, sizeof *s);
		s->Header.Tag = TagString;
		s->Len = (int64_t)length;
		memcpy(s->Bytes, bytes, length);
		s->Bytes[length] = '\0';
	}
	return s;
}

/* Reading tables. */

static inline bool is_short(struct value v) { return v.Tag == TagString && ((struct string *)object_of(v))->Len <= MaxShort; }
static inline uint32_t shape_of(const struct table *t) { return t->Shape & ~(uint32_t)Watched; }
static inline bool has_slots(const struct table *t) { return (shape_of(t) | 1) != VeiledShape; }
static inline struct value slot(const struct table *t, uint64_t i) { return value_of(*tag_at(t->Slots, i), t->Slots[i]); }
static inline const struct shape *keys_of(lua_State *L, const struct table *t) { return *L->Shared->Heap.Shapes + shape_of(t); }

static __attribute__((noinline)) int32_t search_keys(lua_State *L, struct lookup *cached, const struct table *t, struct string *key) {
	const struct shape *shape = keys_of(L, t);
	for (int32_t i = 0; i < shape->Len; i++) {
		if (shape->Keys[i] == key) {
			*cached = (struct lookup){key, t->Shape, i};
			return i;
		}
	}
	return ~NoShape; /* only Go may cache an absent key, which it must forget when that dies */
}

/* find_slot is Heap.lookup. For an absent key it returns the complement of the shape that adds it, or of NoShape. */
static inline int32_t find_slot(lua_State *L, const struct table *t, struct string *key) {
	const struct lookups *lookups = L->Shared->Heap.Lookups;
	struct lookup *cached = &lookups->Entries[(t->Shape ^ key->Hash) & (uint32_t)(lookups->Len - 1)];
	return likely(cached->Key == key && cached->Shape == t->Shape) ? cached->Slot : search_keys(L, cached, t, key);
}

/* is_simple reports whether a key equals only what has its tag and bits. */
static inline bool is_simple(struct value key) { return key.Tag == TagInt || key.Tag == TagLight || key.Tag > TagString || is_short(key); }

/* find_entry is dict.findBits, for a simple key. */
static inline struct entry *find_entry(const struct table *t, struct value key) {
	struct dict *d = (struct dict *)t->Slots;
	uint32_t hash = key.Tag == TagString ? ((struct string *)object_of(key))->Hash
	                                     : (uint32_t)((key.Bits ^ key.Bits >> 32) * HashMultiplier >> HashShift);
	for (uint32_t at = *((uint32_t *)d - 1 - (hash & (d->Cap - 1))); at != 0;) {
		struct entry *e = (struct entry *)((char *)d + at);
		if (e->Key == key.Bits && e->KeyTag == key.Tag)
			return e;
		at = e->Next;
	}
	return NULL;
}

/* This is Heap.Get. */
bool luajitgo_try_get(lua_State *L, struct table *t, struct value key, struct value *v) {
	if (key.Tag == TagInt && key.Bits - 1 < t->Len) {
		*v = element(t, key.Bits - 1);
		return t->Kind <= Mixed;
	}
	if (unlikely(!is_simple(key) || shape_of(t) == VeiledShape))
		return false;
	if (shape_of(t) == DictShape) {
		struct entry *e = find_entry(t, key);
		*v = e != NULL ? value_of(e->Tag, e->Bits) : nil_value();
	} else {
		int32_t i = key.Tag == TagString ? find_slot(L, t, object_of(key)) : -1;
		*v = i >= 0 ? slot(t, (uint64_t)i) : nil_value();
	}
	return true;
}

/* advance_past_array is Heap.Advance, from slot or entry i. */
static bool advance_past_array(lua_State *L, const struct table *t, int64_t i, struct value *key, struct value *v) {
	if (has_slots(t)) {
		for (const struct shape *shape = keys_of(L, t); i < shape->Len; i++) {
			*v = slot(t, (uint64_t)i);
			*key = object_value(TagString, shape->Keys[i]);
			if (v->Tag != TagNil)
				return true;
		}
	} else {
		for (const struct dict *d = (struct dict *)t->Slots; i < d->Used; i++) {
			*v = value_of(d->Entries[i].Tag, d->Entries[i].Bits);
			*key = value_of(d->Entries[i].KeyTag, d->Entries[i].Key);
			if (v->Tag != TagNil)
				return true;
		}
	}
	*key = nil_value();
	return true;
}

/* This is Heap.CursorAfter and Heap.Advance. The key becomes nil at the end. */
bool luajitgo_try_next(lua_State *L, struct table *t, struct value *key, struct value *v) {
	if (unlikely(t->Kind > Mixed || shape_of(t) == VeiledShape))
		return false;
	if (key->Tag == TagNil || (key->Tag == TagInt && key->Bits - 1 < t->Len)) {
		for (uint64_t i = key->Tag == TagNil ? 0 : key->Bits; i < t->Len; i++) {
			*v = element(t, i);
			*key = value_of(TagInt, i + 1);
			if (v->Tag != TagNil)
				return true;
		}
		return advance_past_array(L, t, 0, key, v);
	}
	if (has_slots(t)) {
		int32_t i = is_short(*key) ? find_slot(L, t, object_of(*key)) : -1;
		return i >= 0 && advance_past_array(L, t, i + 1, key, v);
	}
	struct entry *e = is_simple(*key) ? find_entry(t, *key) : NULL;
	return e != NULL && advance_past_array(L, t, e - ((struct dict *)t->Slots)->Entries + 1, key, v);
}

/* Changing tables. */

static inline size_t tag_bytes(size_t count) { return (count + 7) & ~(size_t)7; }

/*
 * grow_run returns a copy of the used part of t's slots or elements, with room for
 * count. The collector would not see a new run of a table that it has marked.
 */
static uint64_t *grow_run(lua_State *L, struct table *t, uint64_t *run, size_t used, size_t count) {
	char *cell = is_marked(t) ? NULL : allocate(L, round_up(tag_bytes(count) + 8 * count));
	if (cell == NULL)
		return NULL;
	uint64_t *grown = (uint64_t *)(cell + tag_bytes(count));
	if (used > 0)
		memcpy((char *)grown - used, (char *)run - used, 9 * used);
	return grown;
}

/* This is Heap.SetInt, for a value other than nil, up to the end of the array. */
static inline bool set_element(lua_State *L, struct table *t, uint64_t i, struct value v) {
	enum { MaxGrown = 64 };
	bool fits = t->Kind == v.Tag || t->Kind == Mixed || t->Len == 0;
	if (unlikely(v.Tag == TagNil || t->Kind > Mixed || (!fits && t->Cap > MaxTagged) || (i == t->Len && t->Flags & Sparse)))
		return false;
	if (i == t->Cap) {
		uint32_t capacity = t->Cap < 2 ? 4 : 2 * t->Cap;
		uint64_t *grown = t->Cap < MaxGrown ? grow_run(L, t, t->Array, t->Len, capacity) : NULL;
		if (grown == NULL)
			return false;
		t->Array = grown;
		t->Cap = capacity;
	}
	if (unlikely(!fits)) {
		memset(tag_at(t->Array, t->Len - 1), t->Kind, t->Len);
		t->Kind = Mixed;
	}
	if (t->Kind == Mixed)
		*tag_at(t->Array, i) = v.Tag;
	else
		t->Kind = v.Tag;
	t->Array[i] = v.Bits;
	t->Len += i == t->Len;
	return true;
}

/* This is Heap.SetShort, for a table with slots that no compiled code watches. */
static inline bool set_slot(lua_State *L, struct table *t, struct string *key, struct value v) {
	int32_t i = find_slot(L, t, key);
	if (i < 0) {
		uint32_t next = (uint32_t)~i;
		if (next == NoShape || v.Tag == TagNil)
			return v.Tag == TagNil;
		i = (int32_t)keys_of(L, t)->Len;
		if (i == t->SlotCap) {
			int32_t capacity = i < 2 ? 4 : 2 * i < MaxSlots ? 2 * i : MaxSlots;
			uint64_t *grown = grow_run(L, t, t->Slots, (size_t)i, (size_t)capacity);
			if (grown == NULL)
				return false;
			t->Slots = grown;
			t->SlotCap = (uint8_t)capacity;
		}
		t->Shape = next;
	}
	t->Slots[i] = v.Bits;
	*tag_at(t->Slots, (uint64_t)i) = v.Tag;
	return true;
}

static inline bool set_entry(struct table *t, struct value key, struct value v) {
	struct entry *e = find_entry(t, key);
	if (e == NULL || e->Tag == TagNil)
		return false;
	e->Bits = v.Bits;
	e->Tag = v.Tag;
	return true;
}

/* This is Heap.Set. */
bool luajitgo_try_set(lua_State *L, struct table *t, struct value key, struct value v) {
	bool done;
	if (key.Tag == TagInt && key.Bits - 1 <= t->Len)
		done = set_element(L, t, key.Bits - 1, v);
	else if (t->Shape == DictShape)
		done = is_simple(key) && set_entry(t, key, v);
	else
		done = is_short(key) && !(t->Shape & Watched) && has_slots(t) && set_slot(L, t, object_of(key), v);
	if (done)
		barrier(L, &t->Header, v);
	return done;
}

/* This is Heap.SetMetatable and Heap.SetUserdataMetatable, for an object that needs no finalizer. */
bool luajitgo_try_set_metatable(lua_State *L, struct value object, struct table *meta) {
	struct table *t = object_of(object);
	struct userdata *u = object_of(object);
	struct value finalizer;
	if (!luajitgo_try_get(L, meta, object_value(TagString, L->Shared->Heap.Events[EventGC]), &finalizer) || finalizer.Tag != TagNil)
		return false;
	if (object.Tag == TagTable && !(t->Shape & Watched) && t->Kind <= Mixed && shape_of(t) != VeiledShape) {
		t->Meta = meta;
		meta->Flags |= meta->Flags & UsedAsMeta ? SharedMeta : UsedAsMeta;
	} else if (object.Tag == TagUserdata && block_of(u) != NULL && !is_51(L)) {
		u->Meta = meta;
		meta->Flags |= SharedMeta;
	} else {
		return false;
	}
	barrier(L, object_of(object), object_value(TagTable, meta));
	return true;
}

/* Making objects. */

/* This is LayoutFor and Heap.NewTable. */
struct table *luajitgo_try_table(lua_State *L, int elements, int fields) {
	if (unlikely((unsigned)elements > MaxInlineElements || (unsigned)fields > MaxInlineSlots))
		return NULL;
	size_t end = offsetof(struct table, Cells) + 1, slots = 0, array = 0;
	if (fields > 0) {
		slots = tag_bytes(end + (size_t)fields);
		end = slots + 8 * (size_t)fields;
	}
	if (elements > 0) {
		array = tag_bytes(end + (size_t)elements);
		end = array + 8 * (size_t)elements;
	}
	char *cell = allocate(L, round_up(end));
	if (cell != NULL) {
		*(struct table *)cell = (struct table){
			.Header = {.Tag = TagTable}, .Shape = EmptyShape, .Slots = (uint64_t *)(cell + slots), .Array = (uint64_t *)(cell + array),
			.Cap = (uint32_t)elements, .SlotCap = (uint8_t)fields, .Cells = (uint8_t)(round_up(end) / Granule),
		};
	}
	return (struct table *)cell;
}

/* This is Heap.NewNativeLike, with the upvalues that are on top of the stack. */
struct native *luajitgo_try_closure(lua_State *L, uintptr_t code, int upvalues) {
	struct native *n = upvalues <= UINT8_MAX ? allocate(L, sizeof *n + (size_t)upvalues * sizeof(struct value)) : NULL;
	if (n != NULL) {
		*n = (struct native){.Header = {.Tag = TagNative}, .NumUpvalues = (uint8_t)upvalues, .Handle = L->Shared->Caller->Handle, .Code = code};
		for (int i = 0; i < upvalues; i++)
			store(&n->Upvalues[i], peek(L, upvalues - i));
	}
	return n;
}

/* This is Heap.NewBlock. */
struct userdata *luajitgo_try_block(lua_State *L, size_t size, int values) {
	if (size > MaxInlineBlock || (unsigned)values > UINT8_MAX)
		return NULL;
	size_t head = sizeof(struct userdata) + (size_t)values * sizeof(struct value);
	struct userdata *u = allocate(L, head + sizeof(struct block) + round_up(size));
	if (u != NULL) {
		*u = (struct userdata){.Header = {.Tag = TagUserdata}, .NumValues = (uint8_t)values};
		for (int i = 0; i < values; i++)
			store(&u->Values[i], nil_value());
		*block_of(u) = (struct block){block_of(u) + 1, (int64_t)size};
	}
	return u;
}
