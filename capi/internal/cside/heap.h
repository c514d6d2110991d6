/*
 * The Lua heap, as C sees it. Each struct repeats one of package gcrt, with the
 * same names for its fields, and ../goside/layout.go fails to compile if they differ.
 */
#ifndef luajitgo_heap_h
#define luajitgo_heap_h

#include <stdbool.h>
#include <stdint.h>

enum tag {
	TagNil, TagFalse, TagTrue, TagInt, TagFloat, TagLight, TagCursor, TagFrame,
	TagString, TagTable, TagClosure, TagNative, TagUserdata, TagThread, TagUpvalue, TagProto,
	/* No value has this tag, so it stands for what an index beyond the stack holds. */
	NumTags,
};

enum { Armed = 1, LogValues = 2, LogObject = 1, InterruptCollect = 1, SparingStrings = 6 };
enum { Granule = 16, BlockSize = 32 << 10, MaxInlineBlock = 2 << 10 };
enum { MaxShort = 40, GroupSlots = 7, SegmentGroups = 128 };
enum { Mixed = NumTags, MaxTagged = 512, MaxSlots = 120, MaxInlineSlots = 32, MaxInlineElements = 16, HashShift = 36 };
enum { Sparse = 1, UsedAsMeta = 2, SharedMeta = 4 };
enum { NoShape, EmptyShape, DictShape, VeiledShape, Watched = 1 << 30 };
enum { EventIndex = 0, EventGC = 2 };
enum { ThreadFresh, ThreadSuspended, ThreadRunning, ThreadNormal, ThreadDead, ThreadFailed };

#define HashMultiplier UINT64_C(0x9E3779B97F4A7C15)
#define MaxDual (INT64_C(1) << 52)

/* The padding of a stack's slot may hold a frame's link, so slots are copied with store. */
struct value {
	uint64_t Bits;
	uint8_t Tag;
};

struct header {
	uint8_t Tag, GC;
};

struct string {
	struct header Header;
	bool IsPrefix;
	uint32_t Hash;
	int64_t Len;
	char Bytes[];
};

struct table {
	struct header Header;
	uint8_t Kind, Flags;
	uint32_t Shape;
	struct table *Meta;
	uint64_t *Slots, *Array;
	uint32_t Len, Cap;
	uint8_t SlotCap, Cells;
};

struct entry {
	uint64_t Key, Bits;
	uint8_t KeyTag, Tag;
	uint32_t Next;
};

/* A dictionary's buckets precede it, in reverse. They and the links hold an entry's offset. */
struct dict {
	uint32_t Used, Cap;
	uint64_t Progress;
	struct entry Entries[];
};

struct native {
	struct header Header;
	uint8_t Builtin, NumUpvalues;
	uint32_t Handle;
	uintptr_t Code;
	struct value Upvalues[];
};

/* Without a handle, a block follows the values. */
enum { PlainForm, ViewForm, CDataForm };

/* C data of the FFI, which starts as a userdata does. */
struct cdata {
	uint64_t Userdata[2], Word;
	uint32_t Type, Size;
};

struct userdata {
	struct header Header;
	uint8_t NumValues;
	uint8_t Form;
	uint32_t Handle;
	struct table *Meta;
	struct value Values[];
};

struct block {
	void *Bytes;
	int64_t Size;
};

struct lua_State {
	struct shared *Shared;
};

struct thread {
	struct header Header;
	uint8_t Status, HookMask;
	uint32_t Pinned;
	struct value *Stack, *Limit, *Base, *Top;
	uintptr_t PC, Open, Parent;
	uint32_t *Pending;
	uint32_t NumPending, PendingCap;
	struct value Hook, Error;
	int32_t HookCount, HookPeriod;
	uint32_t Depth;
	bool InHook;
	uint8_t Detachable;
	uint64_t Extra;
	struct lua_State State;
};

struct context {
	uintptr_t Continue, Request;
	char *Cursor, *End;
	uintptr_t *Log, *LogEnd;
	uintptr_t Base, Top, PC, Limit;
	struct thread *Running;
	int64_t Fuel, Sunk;
	uint32_t Interrupt;
};

/* These lie in Go's heap, and begin as a slice does. */

struct shape {
	struct string *const *Keys;
	int64_t Len;
	char Rest[32];
};

struct lookups {
	struct lookup {
		struct string *Key;
		uint32_t Shape;
		int32_t Slot;
	} *Entries;
	int64_t Len;
};

struct strings {
	const uint64_t *Pivot;
	uint32_t Groups, Mask;
};

struct internals {
	const struct shape *const *Shapes;
	const struct lookups *Lookups;
	const struct strings *Strings;
	const uint64_t *Seed;
	const uint8_t *Phase;
	struct string *const *Events;
};

static inline struct value value_of(enum tag tag, uint64_t bits) { return (struct value){bits, tag}; }
static inline struct value object_value(enum tag tag, const void *object) { return value_of(tag, (uintptr_t)object); }
static inline struct value nil_value(void) { return value_of(TagNil, 0); }
static inline struct value load(const struct value *slot) { return value_of(slot->Tag, slot->Bits); }
static inline void *object_of(struct value v) { return (void *)(uintptr_t)v.Bits; }
static inline bool is_object(struct value v) { return v.Tag >= TagString; }
static inline bool is_number(struct value v) { return v.Tag == TagInt || v.Tag == TagFloat; }

static inline void store(struct value *slot, struct value v) {
	slot->Bits = v.Bits;
	slot->Tag = v.Tag;
}

static inline struct value float_value(double f) {
	union { double f; uint64_t bits; } u = {f};
	return value_of(TagFloat, u.bits);
}

static inline double float_of(struct value v) {
	union { uint64_t bits; double f; } u = {v.Bits};
	return v.Tag == TagInt ? (double)(int64_t)v.Bits : u.f;
}

/* block_of returns the raw memory of a userdata, or NULL if it holds a Go value. */
static inline struct block *block_of(struct userdata *u) {
	return u->Handle == 0 && u->Form == PlainForm ? (struct block *)(u->Values + u->NumValues) : 0;
}

/* The tags of a table's slots or elements precede their payloads, in reverse. */
static inline uint8_t *tag_at(uint64_t *run, uint64_t i) { return (uint8_t *)run - 1 - i; }

/* element ignores a veil, so it is right only if the kind is at most Mixed. */
static inline struct value element(const struct table *t, uint64_t i) {
	return value_of(t->Kind >= Mixed ? *tag_at(t->Array, i) : t->Kind, t->Array[i]);
}

#endif
