/* Reading values from the stack, and making new ones. */
#include <math.h>

#include "core.h"

int lua_type(lua_State *L, int index) { return type_of(get(L, index)); }

const char *lua_typename(lua_State *L, int type) {
	static const char *const names[] = {
		"no value", "nil", "boolean", "userdata", "number", "string", "table", "function", "userdata", "thread", "proto", "cdata",
	};
	(void)L;
	return type >= LUA_TNONE && type <= TypeCData ? names[type - LUA_TNONE] : "?";
}

int lua_iscfunction(lua_State *L, int index) { return get(L, index).Tag == TagNative; }
int lua_isinteger(lua_State *L, int index) { return get(L, index).Tag == TagInt; }
int lua_toboolean(lua_State *L, int index) { return get_value(L, index).Tag > TagFalse; }

int lua_isstring(lua_State *L, int index) {
	struct value v = get(L, index);
	return v.Tag == TagString || is_number(v);
}

int lua_isuserdata(lua_State *L, int index) {
	struct value v = get(L, index);
	return (v.Tag == TagUserdata && !is_cdata(v)) || v.Tag == TagLight;
}

const char *luajitgo_bytes(lua_State *L, struct string *s) {
	if (likely(!s->IsPrefix))
		return s->Bytes;
	return (const char *)(intptr_t)ask(L, OpTerminate, .Values = {object_value(TagString, s)});
}

/* Numbers. */

/* parse returns the number that some text spells, or nil. */
static struct value parse(lua_State *L, const char *text, size_t length) {
	struct request request = {.Op = OpParseNumber, .Args = {(intptr_t)text, (int64_t)length}};
	luajitgo_ask(L, &request);
	return request.Values[0];
}

/* to_number returns the number at an index, converting a string, or else a value that is no number. */
static inline struct value to_number(lua_State *L, int index) {
	struct value v = get(L, index);
	if (likely(v.Tag != TagString))
		return v;
	struct string *s = object_of(v);
	return parse(L, luajitgo_bytes(L, s), (size_t)s->Len);
}

int lua_isnumber(lua_State *L, int index) { return is_number(to_number(L, index)); }

lua_Number lua_tonumberx(lua_State *L, int index, int *converted) {
	struct value v = to_number(L, index);
	if (converted != NULL)
		*converted = is_number(v);
	return is_number(v) ? float_of(v) : 0;
}

/* Lua 5.1 truncates any number; what does not fit gives the least integer, as it does in Lua code. */
lua_Integer lua_tointegerx(lua_State *L, int index, int *converted) {
	struct value v = to_number(L, index);
	lua_Integer n = (lua_Integer)v.Bits;
	bool fits = v.Tag == TagInt;
	if (unlikely(v.Tag == TagFloat)) {
		n = LUA_MININTEGER;
		fits = (lua_numbertointeger(float_of(v), &n) && (double)n == float_of(v)) || is_51(L);
	}
	if (converted != NULL)
		*converted = fits;
	return fits ? n : 0;
}

size_t lua_stringtonumber(lua_State *L, const char *text) {
	size_t length = strlen(text);
	struct value v = parse(L, text, length);
	if (!is_number(v))
		return 0;
	push(L, v);
	return length + 1;
}

enum { NumeralSize = 64 };

/* format_number writes a number as tostring does, with no NUL, and returns its length. */
static size_t format_number(lua_State *L, struct value v, char numeral[NumeralSize]) {
	if (v.Tag == TagFloat || v.Bits >= UINT64_C(100000000000000))
		return (size_t)ask(L, OpFormatNumber, .Values = {v}, .Args = {(intptr_t)numeral, NumeralSize - 1});
	size_t length = 1;
	for (uint64_t rest = v.Bits; rest >= 10; rest /= 10)
		length++;
	for (size_t i = length; i-- > 0; v.Bits /= 10)
		numeral[i] = (char)('0' + v.Bits % 10);
	return length;
}

LUA_API unsigned lua_numbertocstring(lua_State *L, int index, char *buffer) {
	struct value v = get(L, index);
	if (!is_number(v))
		return 0;
	size_t length = format_number(L, v, buffer);
	buffer[length] = '\0';
	return (unsigned)length + 1;
}

/* Strings. */

static COLD struct value convert_to_string(lua_State *L, int index, struct value number) {
	char numeral[NumeralSize];
	index = lua_absindex(L, index);
	lua_pushlstring(L, numeral, format_number(L, number, numeral));
	luajitgo_put(L, index, peek(L, 1));
	return pop(L);
}

const char *lua_tolstring(lua_State *L, int index, size_t *length) {
	struct value v = get(L, index);
	if (unlikely(v.Tag != TagString)) {
		if (!is_number(v)) {
			if (length != NULL)
				*length = 0;
			return NULL;
		}
		v = convert_to_string(L, index, v);
	}
	struct string *s = object_of(v);
	if (length != NULL)
		*length = (size_t)s->Len;
	return luajitgo_bytes(L, s);
}

const char *lua_pushlstring(lua_State *L, const char *bytes, size_t length) {
	struct string *s = luajitgo_try_string(L, bytes, length);
	if (likely(s != NULL)) {
		push(L, object_value(TagString, s));
		return s->Bytes;
	}
	ask(L, OpNewString, .Args = {(intptr_t)bytes, (int64_t)length});
	return ((struct string *)object_of(peek(L, 1)))->Bytes;
}

const char *lua_pushstring(lua_State *L, const char *text) {
	if (text != NULL)
		return lua_pushlstring(L, text, strlen(text));
	push(L, nil_value());
	return NULL;
}

LUA_API const char *lua_pushexternalstring(lua_State *L, const char *bytes, size_t length, lua_Alloc release, void *data) {
	ask(L, OpNewExternalString, .Args = {(intptr_t)bytes, (int64_t)length, (intptr_t)release, (intptr_t)data});
	return lua_tostring(L, -1);
}

/* encode_utf8 writes up to six bytes, as Lua's escapes do, and returns how many. */
static size_t encode_utf8(uint32_t code, char *out) {
	if (code < 0x80) {
		out[0] = (char)code;
		return 1;
	}
	size_t length = 2;
	while (length < 6 && code >> (5 * length + 1) != 0)
		length++;
	for (size_t i = length - 1; i > 0; i--, code >>= 6)
		out[i] = (char)(0x80 | (code & 0x3F));
	out[0] = (char)(0xFF00 >> length | code);
	return length;
}

/* A text gathers short pieces, and keeps what it has no room for as one string on the stack. */
struct text {
	lua_State *L;
	bool spilled;
	size_t length;
	char bytes[256];
};

static void spill(struct text *text, const char *bytes, size_t length) {
	lua_pushlstring(text->L, bytes, length);
	if (text->spilled)
		lua_concat(text->L, 2);
	text->spilled = true;
}

static void append(struct text *text, const char *bytes, size_t length) {
	if (length > sizeof text->bytes - text->length) {
		spill(text, text->bytes, text->length);
		text->length = 0;
	}
	if (length > sizeof text->bytes) {
		spill(text, bytes, length);
	} else {
		memcpy(text->bytes + text->length, bytes, length);
		text->length += length;
	}
}

const char *lua_pushvfstring(lua_State *L, const char *format, va_list arguments) {
	struct text text;
	text.L = L;
	text.spilled = false;
	text.length = 0;
	for (const char *mark; (mark = strchr(format, '%')) != NULL; format = mark + 1 + (mark[1] != '\0')) {
		char small[NumeralSize] = {'%', mark[1]};
		const char *piece = small;
		size_t length = 1;
		append(&text, format, (size_t)(mark - format));
		switch (is_51(L) && (mark[1] == 'I' || mark[1] == 'U') ? '?' : mark[1]) {
		case '%':
			break;
		case 'c':
			small[0] = (char)va_arg(arguments, int);
			length = !is_51(L) || small[0] != '\0';
			break;
		case 'd':
			length = (size_t)snprintf(small, sizeof small, "%d", va_arg(arguments, int));
			break;
		case 'I':
			length = (size_t)snprintf(small, sizeof small, "%lld", va_arg(arguments, long long));
			break;
		case 'f':
			length = format_number(L, float_value(va_arg(arguments, double)), small);
			break;
		case 'p':
			length = (size_t)snprintf(small, sizeof small, "%p", va_arg(arguments, void *));
			break;
		case 'U':
			length = encode_utf8((uint32_t)va_arg(arguments, long), small);
			break;
		case 's':
			piece = va_arg(arguments, const char *);
			piece = piece != NULL ? piece : "(null)";
			length = strlen(piece);
			break;
		default:
			if (version_of(L) == Lua54) {
				lua_pushfstring(L, "invalid conversion '%%%c' to 'lua_pushfstring'", mark[1]);
				lua_error(L);
			}
			length = strlen(small);
		}
		append(&text, piece, length);
	}
	append(&text, format, strlen(format));
	spill(&text, text.bytes, text.length);
	return lua_tostring(L, -1);
}

const char *lua_pushfstring(lua_State *L, const char *format, ...) {
	va_list arguments;
	va_start(arguments, format);
	const char *text = lua_pushvfstring(L, format, arguments);
	va_end(arguments);
	return text;
}

/* Plain values. */

void lua_pushnil(lua_State *L) { push(L, nil_value()); }
void lua_pushboolean(lua_State *L, int truth) { push(L, value_of(truth ? TagTrue : TagFalse, 0)); }
void lua_pushinteger(lua_State *L, lua_Integer n) { push(L, integer_value(L, n)); }
void lua_pushlightuserdata(lua_State *L, void *pointer) { push(L, object_value(TagLight, pointer)); }

/* In Lua 5.1 a whole number goes in as an integer, on which arrays and loops are fastest. */
void lua_pushnumber(lua_State *L, lua_Number n) {
	if (is_51(L) && fabs(n) <= (double)MaxDual && (double)(int64_t)n == n && (n != 0 || !signbit(n)))
		push(L, value_of(TagInt, (uint64_t)(int64_t)n));
	else
		push(L, float_value(n));
}

/* Userdata and threads. */

void *lua_newuserdatauv(lua_State *L, size_t size, int user_values) {
	struct userdata *u = luajitgo_try_block(L, size, user_values);
	if (u != NULL)
		push(L, object_value(TagUserdata, u));
	else
		ask(L, OpNewBlock, .Args = {(int64_t)size, user_values});
	return block_of(object_of(peek(L, 1)))->Bytes;
}

/* A file of the io library gets a luaL_Stream. Any other Go value gets an address that is good only for comparing. */
void *lua_touserdata(lua_State *L, int index) {
	struct value v = get(L, index);
	if (v.Tag != TagUserdata || is_cdata(v))
		return v.Tag == TagLight ? object_of(v) : NULL;
	struct block *block = block_of(object_of(v));
	return likely(block != NULL) ? block->Bytes : (void *)(intptr_t)ask(L, OpToStream, .Values = {v});
}

/* A thread that is older than the state's C API learns of it when C first sees the thread. */
lua_State *luajitgo_state_of(lua_State *L, struct thread *t) {
	t->State.Shared = L->Shared;
	return &t->State;
}

lua_State *lua_tothread(lua_State *L, int index) {
	struct value v = get(L, index);
	return v.Tag == TagThread ? luajitgo_state_of(L, object_of(v)) : NULL;
}

int lua_pushthread(lua_State *L) {
	push(L, object_value(TagThread, thread_of(L)));
	return thread_of(L) == L->Shared->Main;
}

const void *lua_topointer(lua_State *L, int index) {
	struct value v = get_value(L, index);
	if (v.Tag == TagThread)
		return lua_tothread(L, index);
	if (is_cdata(v)) {
		struct cdata *data = object_of(v);
		return data->Size != 0 ? (void *)(uintptr_t)data->Word : &data->Word;
	}
	if (v.Tag == TagUserdata && block_of(object_of(v)) != NULL)
		return block_of(object_of(v))->Bytes;
	if (v.Tag == TagString && is_51(L))
		return NULL;
	return is_object(v) || v.Tag == TagLight ? object_of(v) : NULL;
}

/* Functions. */

void lua_pushcclosure(lua_State *L, lua_CFunction function, int upvalues) {
	uintptr_t code = (uintptr_t)function;
	if (is_51(L)) {
		push(L, get(L, EnvironmentIndex51));
		upvalues++;
	}
	if (upvalues > 0) {
		struct native *closure = luajitgo_try_closure(L, code, upvalues);
		if (closure != NULL) {
			drop(L, upvalues - 1);
			replace_top(L, object_value(TagNative, closure));
		} else {
			ask(L, OpNewClosure, .Takes = upvalues, .Args = {(intptr_t)code});
		}
		return;
	}
	struct native **cached = &L->Shared->Functions[(code >> 4 ^ code >> 10) % CachedFunctions];
	if (*cached != NULL && (*cached)->Code == code) {
		push(L, object_value(TagNative, *cached));
		return;
	}
	ask(L, OpNewClosure, .Args = {(intptr_t)code});
	*cached = object_of(peek(L, 1));
}

/*
 * A Go function has no address that C could call, so lua_tocfunction gives it one
 * of these. Pushing that gives the Go function back, and so it calls itself.
 */
static int call_go_function(lua_State *L, lua_CFunction stand_in) {
	ask(L, OpNewClosure, .Args = {(intptr_t)stand_in});
	if (((struct native *)object_of(peek(L, 1)))->Code != 0)
		luaL_error(L, "a function of the standard library cannot be moved to another state");
	lua_insert(L, 1);
	lua_call(L, lua_gettop(L) - 1, LUA_MULTRET);
	return lua_gettop(L);
}

#define FOUR(each, n) each(n##0) each(n##1) each(n##2) each(n##3)
#define SIXTEEN(each, n) FOUR(each, n##0) FOUR(each, n##1) FOUR(each, n##2) FOUR(each, n##3)
#define SIXTY_FOUR(each, n) SIXTEEN(each, n##0) SIXTEEN(each, n##1) SIXTEEN(each, n##2) SIXTEEN(each, n##3)
#define EVERY_GO_FUNCTION(each) SIXTY_FOUR(each, 0) SIXTY_FOUR(each, 1) SIXTY_FOUR(each, 2) SIXTY_FOUR(each, 3)
#define DEFINE(n) static int go_function_##n(lua_State *L) { return call_go_function(L, go_function_##n); }
#define LIST(n) go_function_##n,

EVERY_GO_FUNCTION(DEFINE)

uintptr_t luajitgo_go_function(int index) {
	static const lua_CFunction stand_ins[GoFunctions] = {EVERY_GO_FUNCTION(LIST)};
	return (uintptr_t)stand_ins[index];
}

lua_CFunction lua_tocfunction(lua_State *L, int index) {
	struct value v = get(L, index);
	if (v.Tag != TagNative)
		return NULL;
	uintptr_t code = ((struct native *)object_of(v))->Code;
	return (lua_CFunction)(code != 0 ? code : (uintptr_t)ask(L, OpToCFunction, .Values = {v}));
}
