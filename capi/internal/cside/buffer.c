/*
 * luaL_Buffer. What outgrows the struct goes into a userdata, so an error leaves
 * nothing to free.
 *
 * From Lua 5.4 on a buffer has one slot on the stack throughout, and its bytes
 * move to the userdata. The macros of Lua 5.1 always write into the struct, so
 * there it is emptied into the userdata, which is pushed when first needed.
 */
#include "core.h"

enum { Inline = -1, Boxed = -2 };

struct buffer51 {
	char *next;
	/* The functions get no state, and tell the layouts apart by this word, where the later one has its size. */
	intptr_t mark;
	lua_State *L;
	char bytes[BUFSIZ];
};

/* A box is the userdata of a buffer of Lua 5.1. */
struct box {
	size_t length, size;
	char bytes[];
};

static struct buffer51 *as_51(luaL_Buffer *B) { return (intptr_t)B->size < 0 ? (struct buffer51 *)B : NULL; }

/* enlarged returns the size that a buffer grows to. */
static size_t enlarged(lua_State *L, size_t size, size_t length, size_t more) {
	if (more > INTPTR_MAX / 2 - length)
		luaL_error(L, "buffer too large");
	return length + more > 2 * size ? length + more : 2 * size;
}

/* make_room returns where more bytes can go. The buffer's slot is under the top above values. */
static char *make_room(luaL_Buffer *B, size_t more, int above) {
	if (unlikely(more > B->size - B->n)) {
		size_t size = enlarged(B->L, B->size, B->n, more);
		B->b = memcpy(lua_newuserdatauv(B->L, size, 0), B->b, B->n);
		B->size = size;
		lua_replace(B->L, -2 - above);
	}
	return B->b + B->n;
}

/* add_to_box appends to the box, which is under the top above values, or is put there. */
static void add_to_box(struct buffer51 *B, const char *bytes, size_t length, int above) {
	struct box none = {0, 0}, *box = B->mark == Boxed ? lua_touserdata(B->L, -1 - above) : &none;
	if (length > box->size - box->length || box == &none) {
		size_t size = enlarged(B->L, box->size, box->length, length);
		box = memcpy(lua_newuserdatauv(B->L, sizeof *box + size, 0), box, sizeof *box + box->length);
		box->size = size;
		if (B->mark == Boxed)
			lua_replace(B->L, -2 - above);
		else
			lua_insert(B->L, -1 - above);
		B->mark = Boxed;
	}
	memcpy(box->bytes + box->length, bytes, length);
	box->length += length;
}

static void empty_into_box(struct buffer51 *B, int above) {
	if (B->next > B->bytes)
		add_to_box(B, B->bytes, (size_t)(B->next - B->bytes), above);
	B->next = B->bytes;
}

static void add(luaL_Buffer *B, const char *bytes, size_t length, int above) {
	struct buffer51 *old = as_51(B);
	if (length == 0)
		return;
	if (old == NULL) {
		memcpy(make_room(B, length, above), bytes, length);
		B->n += length;
	} else if (length <= (size_t)(old->bytes + sizeof old->bytes - old->next)) {
		old->next = (char *)memcpy(old->next, bytes, length) + length;
	} else {
		empty_into_box(old, above);
		add_to_box(old, bytes, length, above);
	}
}

static void start(lua_State *L, luaL_Buffer *B) {
	B->b = B->init.b;
	B->size = sizeof B->init.b;
	B->n = 0;
	B->L = L;
	lua_pushlightuserdata(L, B);
}

void luaL_buffinit(lua_State *L, luaL_Buffer *B) {
	if (!is_51(L)) {
		start(L, B);
		return;
	}
	struct buffer51 *old = (struct buffer51 *)B;
	old->next = old->bytes;
	old->mark = Inline;
	old->L = L;
}

char *luaL_prepbuffsize(luaL_Buffer *B, size_t size) { return make_room(B, size, 0); }

char *luaL_buffinitsize(lua_State *L, luaL_Buffer *B, size_t size) {
	start(L, B);
	return make_room(B, size, 0);
}

LUA_API char *(luaL_prepbuffer)(struct buffer51 *B) {
	empty_into_box(B, 0);
	return B->bytes;
}

void luaL_addlstring(luaL_Buffer *B, const char *bytes, size_t length) { add(B, bytes, length, 0); }
void luaL_addstring(luaL_Buffer *B, const char *text) { add(B, text, strlen(text), 0); }

void luaL_addvalue(luaL_Buffer *B) {
	lua_State *L = as_51(B) != NULL ? as_51(B)->L : B->L;
	size_t length;
	const char *bytes = lua_tolstring(L, -1, &length);
	add(B, bytes, length, 1);
	drop(L, 1);
}

void luaL_pushresult(luaL_Buffer *B) {
	struct buffer51 *old = as_51(B);
	if (old == NULL) {
		lua_pushlstring(B->L, B->b, B->n);
		replace_top(B->L, pop(B->L));
	} else if (old->mark == Inline) {
		lua_pushlstring(old->L, old->bytes, (size_t)(old->next - old->bytes));
	} else {
		empty_into_box(old, 0);
		struct box *box = lua_touserdata(old->L, -1);
		lua_pushlstring(old->L, box->bytes, box->length);
		replace_top(old->L, pop(old->L));
		old->mark = Inline;
	}
}

void luaL_pushresultsize(luaL_Buffer *B, size_t size) {
	B->n += size;
	luaL_pushresult(B);
}

void luaL_addgsub(luaL_Buffer *B, const char *text, const char *from, const char *to) {
	for (const char *found; *from != '\0' && (found = strstr(text, from)) != NULL; text = found + strlen(from)) {
		luaL_addlstring(B, text, (size_t)(found - text));
		luaL_addstring(B, to);
	}
	luaL_addstring(B, text);
}

const char *luaL_gsub(lua_State *L, const char *text, const char *from, const char *to) {
	luaL_Buffer B;
	start(L, &B);
	luaL_addgsub(&B, text, from, to);
	luaL_pushresult(&B);
	return lua_tostring(L, -1);
}
