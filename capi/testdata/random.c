/*
 * A module that makes a random valid sequence of API calls, and returns a log of all
 * that it saw. The same binary runs on the reference and on luajitgo, so the log
 * holds nothing that the manual leaves open: no addresses, orders or borders.
 */
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "lauxlib.h"
#include "lualib.h"

#define LATER (LUA_VERSION_NUM > 501)
#if !LATER
#define lua_rawlen lua_objlen
static int lua_absindex(lua_State *L, int index) { return index < 0 && index > LUA_REGISTRYINDEX ? lua_gettop(L) + 1 + index : index; }
#endif
#define COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))

static uint64_t seed;
static int budget, depth, names;
static char *text;
static size_t length, room;

static int below(int n) {
	seed = seed * 6364136223846793005u + 1442695040888963407u;
	return (int)((seed >> 33) % (unsigned)n);
}

static void say(const char *format, ...) {
	va_list arguments;
	if (length + 1024 > room)
		text = realloc(text, room = 2 * room + 4096);
	va_start(arguments, format);
	length += (size_t)vsnprintf(text + length, 1024, format, arguments);
	va_end(arguments);
}

static unsigned checksum(const char *bytes, size_t size) {
	unsigned sum = 0;
	for (size_t i = 0; i <= size; i++)
		sum = sum * 31 + (unsigned char)bytes[i];
	return sum;
}

/* name_of numbers objects in the order in which they are first shown. */
static int name_of(lua_State *L, int index) {
	index = lua_absindex(L, index);
	lua_getfield(L, LUA_REGISTRYINDEX, "names");
	lua_pushvalue(L, index);
	lua_rawget(L, -2);
	int name = (int)lua_tointeger(L, -1);
	if (name == 0) {
		lua_pushvalue(L, index);
		lua_pushinteger(L, name = ++names);
		lua_rawset(L, -4);
	}
	lua_pop(L, 2);
	return name;
}

static void show(lua_State *L, int index) {
	size_t size;
	const char *bytes;
	switch (lua_type(L, index)) {
	case LUA_TNONE:
	case LUA_TNIL:
		say(" %s", luaL_typename(L, index));
		break;
	case LUA_TBOOLEAN:
		say(" %s", lua_toboolean(L, index) ? "true" : "false");
		break;
	case LUA_TNUMBER:
#if LATER
		if (lua_isinteger(L, index)) {
			say(" %lldi", lua_tointeger(L, index));
			break;
		}
#endif
		say(isnan(lua_tonumber(L, index)) ? " nan" : " %.17g", lua_tonumber(L, index));
		break;
	case LUA_TSTRING:
		bytes = lua_tolstring(L, index, &size);
		if (strstr(bytes, "nan") != NULL) /* its sign depends on the machine */
			say(" 'nan'");
		else if (strncmp(bytes, "bad argument", 12) == 0) /* which global names the function depends on their order */
			say(" '%.16s%.90s'", bytes, strchr(bytes, '(') != NULL ? strchr(bytes, '(') : "");
		else
			say(" '%.90s'%zu/%x", bytes, size, checksum(bytes, size));
		break;
	case LUA_TLIGHTUSERDATA:
		say(" light%d", (int)(intptr_t)lua_touserdata(L, index));
		break;
	default:
		say(" %s%d", luaL_typename(L, index), name_of(L, index));
	}
}

static void show_stack(lua_State *L) {
	for (int i = 1; i <= lua_gettop(L); i++)
		show(L, i);
}

static int note(lua_State *L) {
	say(" [");
	show_stack(L);
	say("]");
	return 0;
}

static const char prelude[] =
	"local note = ...\n"
	"local meta = {}\n"
	"for _, event in ipairs{'add', 'sub', 'mul', 'mod', 'pow', 'div', 'idiv', 'band', 'bor', 'bxor', 'shl', 'shr',\n"
	"    'unm', 'bnot', 'concat', 'eq', 'lt', 'le', 'call', 'index'} do\n"
	"  meta['__' .. event] = function(a, b) note(event, a, b) return b end\n"
	"end\n"
	"function meta.__newindex(t, k, v) note('newindex', t, k, v) end\n"
	"function meta.__len() return 7 end\n"
	"function meta.__close(v, cause) note('close', v, cause) end\n"
	"local function grown() local s = ('x'):rep(300) for i = 1, 9 do s = s .. i end local t = s .. '!' return s, t end\n"
	"return {meta, {__index = {1, 2, a = 3, key = 4}}, {},\n"
	"  function(...) return ... end,\n"
	"  function(...) return select('#', ...), 'tail' end,\n"
	"  function(v) error(v == nil and 'failed' or v, 0) end,\n"
	"  function(f, ...) return pcall(f, ...) end,\n"
	"  function(...) local s = 0 for i = 1, 200 do s = s + i end return s, ... end,\n"
	"  function(...) return 1, coroutine.yield(...) end,\n"
	"  grown}\n";

enum { EventfulMeta = 1, InheritingMeta, EmptyMeta, Echo, Fail = Echo + 2, Yield = Echo + 5, Grown };

static void push_prepared(lua_State *L, int which) {
	lua_getfield(L, LUA_REGISTRYINDEX, "prepared");
	lua_rawgeti(L, -1, which);
	lua_remove(L, -2);
}

static const char *const words[] = {
	"", "a", "b", "key", "other", "x1", "x2", "x3", "10", "0x10", " 2.5 ", "1e2", "12a", "-7", "twelve bytes",
	"sixteen bytes ..", "a string of exactly forty bytes, no more", "a string of just over forty bytes in length",
};

static const char *any_word(void) { return words[below(COUNT(words))]; }
static int any_index(lua_State *L) { return below(2) ? 1 + below(lua_gettop(L)) : -1 - below(lua_gettop(L)); }
static int any_key(void) { return below(8) > 0 ? below(12) : below(3) > 0 ? below(90) : -below(3); }

static int nested(lua_State *L);

static void push_any(lua_State *L) {
	static const double floats[] = {0.0, -0.0, 1.0, 2.5, -3.0, 1e15, 1e100, 9007199254740992.0, 0.1, INFINITY};
	static const long long integers[] = {0, 1, 2, 3, -1, 64, 100000000000000, 1LL << 53, LLONG_MAX, LLONG_MIN};
	switch (below(16)) {
	case 0:
		lua_pushnil(L);
		break;
	case 1:
		lua_pushboolean(L, below(3));
		break;
	case 2:
		lua_pushnumber(L, floats[below(COUNT(floats))]);
		break;
	case 3:
		lua_pushinteger(L, integers[below(COUNT(integers))]);
		break;
	case 4:
	case 5:
		lua_pushinteger(L, any_key());
		break;
	case 6:
	case 7:
		lua_pushstring(L, any_word());
		break;
	case 8:
		lua_pushlstring(L, "with\0zero", (size_t)below(10));
		break;
	case 9:
		lua_pushlightuserdata(L, (void *)(intptr_t)below(3));
		break;
	case 10:
	case 11:
		lua_newtable(L);
		break;
	case 12: {
		int elements = below(20);
		lua_createtable(L, elements, below(40));
		break;
	}
	case 13: {
		size_t size = (size_t)(below(4) > 0 ? below(40) : below(20000));
		memset(lua_newuserdata(L, size), 7, size);
		break;
	}
	case 14:
		push_prepared(L, Echo + below(Yield - Echo));
		break;
	default:
		push_prepared(L, Grown);
		lua_call(L, 0, 1 + below(2));
	}
}

/* find returns the index of a value of some type, which it may have pushed. */
static int find(lua_State *L, int type) {
	for (int tries = 0; tries < 8; tries++) {
		int index = any_index(L);
		if (lua_type(L, index) == type)
			return lua_absindex(L, index);
	}
	if (type == LUA_TTABLE)
		lua_newtable(L);
	else
		memset(lua_newuserdata(L, 8), 7, 8);
	return lua_gettop(L);
}

static void push_operand(lua_State *L) {
	if (below(2) && lua_gettop(L) > 0)
		lua_pushvalue(L, any_index(L));
	else
		push_any(L);
}

static void push_key(lua_State *L) {
	push_operand(L);
	if (lua_isnil(L, -1) || (lua_type(L, -1) == LUA_TNUMBER && isnan(lua_tonumber(L, -1))))
		lua_pushinteger(L, any_key());
}

static void push_one(lua_State *L) {
	int top = lua_gettop(L);
	push_operand(L);
	lua_settop(L, top + 1);
}

/* Each of these is a step that cannot fail. */

static void move_values(lua_State *L) {
	int index = any_index(L);
	switch (below(LATER ? 7 : 5)) {
	case 0:
		lua_settop(L, below(lua_gettop(L) + 3));
		break;
	case 1:
		lua_insert(L, index);
		break;
	case 2:
		lua_remove(L, index);
		break;
	case 3:
		lua_replace(L, index);
		break;
	case 4:
		say(" %d", lua_checkstack(L, below(3000)));
		break;
#if LATER
	case 5:
		lua_copy(L, index, any_index(L));
		break;
	default: {
		int count = lua_gettop(L) - lua_absindex(L, index) + 1;
		lua_rotate(L, index, below(2 * count + 1) - count);
	}
#endif
	}
}

static void inspect(lua_State *L) {
	int index = below(8) > 0 ? any_index(L) : lua_gettop(L) + 1 + below(3), other = any_index(L);
	say(" %d%d%d%d%d%d", lua_isnumber(L, index), lua_isstring(L, index), lua_iscfunction(L, index), lua_isuserdata(L, index),
	    lua_toboolean(L, index), lua_rawequal(L, index, other));
	lua_Number n = lua_tonumber(L, index);
	if (LATER || fabs(n) < 1e18)
		say(" %lld", (long long)lua_tointeger(L, index));
	say(" %.17g %d", isnan(n) ? 0 : n, lua_topointer(L, index) == NULL);
	if (lua_type(L, index) == LUA_TUSERDATA) {
		size_t size = lua_rawlen(L, index);
		say(" %zu %d", size, size > 0 ? ((char *)lua_touserdata(L, index))[size - 1] : 0);
	}
	if (below(3) == 0 && !isnan(n))
		say(" %d", lua_tostring(L, index) != NULL);
}

static void raw_access(lua_State *L) {
	int table = find(L, LUA_TTABLE), first = any_key();
	switch (below(LATER ? 7 : 5)) {
	case 0:
		push_key(L);
		push_one(L);
		lua_rawset(L, table);
		break;
	case 1:
		push_operand(L);
		lua_rawget(L, table);
		break;
	case 2:
		lua_rawgeti(L, table, first);
		break;
	case 3:
		push_one(L);
		lua_rawseti(L, table, first);
		break;
	case 4:
		for (int i = below(2) ? 1 : first, left = below(4) > 0 ? below(10) : below(700); left > 0; i++, left--) {
			if (below(30) > 0)
				lua_pushinteger(L, i);
			else
				push_one(L);
			lua_rawseti(L, table, i);
		}
		break;
#if LATER
	case 5:
		say(" %d", lua_rawgetp(L, table, (void *)(intptr_t)below(3)));
		break;
	default:
		push_one(L);
		lua_rawsetp(L, table, (void *)(intptr_t)below(3));
#endif
	}
}

static void traverse(lua_State *L) {
	int table = find(L, LUA_TTABLE), clears = below(6) == 0;
	unsigned pairs = 0, sum = 0;
	for (lua_pushnil(L); lua_next(L, table); lua_pop(L, 1), pairs++) {
		for (int i = 1; i <= 2; i++) {
			double n = lua_type(L, -i) == LUA_TNUMBER ? lua_tonumber(L, -i) : 0;
			sum += (unsigned)(i * (lua_type(L, -i) + (fabs(n) < 1e6 ? (int)n : 0) + (lua_type(L, -i) == LUA_TSTRING ? (int)lua_rawlen(L, -i) : 0)));
		}
		if (clears) {
			lua_pushvalue(L, -2);
			lua_pushnil(L);
			lua_rawset(L, table);
		}
	}
	int border = (int)lua_rawlen(L, table);
	lua_rawgeti(L, table, border);
	lua_rawgeti(L, table, border + 1);
	say(" %u %u %d", pairs, sum, (border == 0 || !lua_isnil(L, -2)) && lua_isnil(L, -1));
	lua_pop(L, 2);
}

static void access_through(lua_State *L, int object) {
	switch (below(LATER ? 8 : 6)) {
	case 0:
		lua_getfield(L, object, any_word());
		break;
	case 1:
		push_one(L);
		lua_setfield(L, object, any_word());
		break;
	case 2:
		push_operand(L);
		lua_gettable(L, object);
		break;
	case 3:
		push_key(L);
		push_one(L);
		lua_settable(L, object);
		break;
	case 4:
		lua_getglobal(L, any_word());
		break;
	case 5:
		push_one(L);
		lua_setglobal(L, any_word());
		break;
#if LATER
	case 6:
		say(" %d", lua_geti(L, object, any_key()));
		break;
	default:
		push_one(L);
		lua_seti(L, object, any_key());
#endif
	}
}

static void access_table(lua_State *L) { access_through(L, find(L, LUA_TTABLE)); }

static void attach_values(lua_State *L) {
	int object = find(L, below(2) ? LUA_TTABLE : LUA_TUSERDATA);
	switch (below(6)) {
	case 0:
	case 1:
		push_prepared(L, below(4));
		lua_setmetatable(L, object);
		break;
	case 2:
		say(" %d", lua_getmetatable(L, object));
		break;
	case 3:
		say(" %d", luaL_getmetafield(L, object, "__index"));
		break;
#if LATER
	case 4:
		say(" %d", lua_getiuservalue(L, find(L, LUA_TUSERDATA), below(3)));
		break;
	default:
		object = find(L, LUA_TUSERDATA);
		push_one(L);
		say(" %d", lua_setiuservalue(L, object, below(3)));
#else
	case 4:
		lua_getfenv(L, object);
		if (lua_rawequal(L, -1, LUA_GLOBALSINDEX))
			lua_pop(L, 1);
		break;
	default:
		lua_pushvalue(L, find(L, LUA_TTABLE));
		say(" %d", lua_setfenv(L, object));
#endif
	}
}

static void build_text(lua_State *L) {
	luaL_Buffer buffer;
	const char *word = any_word();
	switch (below(3)) {
	case 0:
		lua_pushfstring(L, "%s|%d|%f|%c|%%", word, any_key(), (lua_Number)2.5, 'c');
		return;
	case 1:
		luaL_gsub(L, word, "e", any_word());
		return;
	}
	luaL_buffinit(L, &buffer);
	for (int left = below(4) > 0 ? below(10) : below(3000); left > 0; left--) {
		switch (below(4)) {
		case 0:
			luaL_addchar(&buffer, 'c');
			break;
		case 1:
			luaL_addstring(&buffer, any_word());
			break;
		case 2:
			lua_pushinteger(L, left);
			luaL_addvalue(&buffer);
			break;
		default:
			if (below(40) == 0) {
				memset(luaL_prepbuffer(&buffer), 'p', 900);
				luaL_addsize(&buffer, 900);
			}
		}
	}
	luaL_pushresult(&buffer);
}

static void use_references(lua_State *L) {
	static int references[8];
	int *reference = &references[below(COUNT(references))], made;
	lua_getfield(L, LUA_REGISTRYINDEX, "references");
	if (lua_isnil(L, -1)) {
		memset(references, 0, sizeof references);
		lua_newtable(L);
		lua_setfield(L, LUA_REGISTRYINDEX, "references");
		return;
	}
	int table = lua_gettop(L);
	if (*reference > 0) {
		lua_rawgeti(L, table, *reference);
		luaL_unref(L, table, *reference);
		*reference = 0;
	} else {
		push_any(L);
		*reference = made = luaL_ref(L, table);
		say(" %d", made == LUA_REFNIL);
	}
	lua_remove(L, table);
}

static void use_upvalues(lua_State *L) {
	int index = lua_upvalueindex(1 + below(4));
	if (depth == 0)
		return;
	show(L, index);
	if (!lua_isnone(L, index) && below(2)) {
		push_one(L);
		lua_replace(L, index);
	}
}

static void collect(lua_State *L) {
	if (below(8) == 0)
		lua_gc(L, below(2) ? LUA_GCCOLLECT : LUA_GCSTEP, (size_t)0);
}

/* push_call pushes a function and arguments, and returns their count. */
static int push_call(lua_State *L, int function) {
	if (function == 0) {
		int upvalues = below(4);
		for (int i = 0; i < upvalues; i++)
			push_one(L);
		lua_pushcclosure(L, nested, upvalues);
	} else {
		push_prepared(L, function);
	}
	int arguments = below(4);
	for (int i = 0; i < arguments; i++)
		push_one(L);
	return arguments;
}

static int any_function(void) { return depth < 4 && below(3) > 0 ? 0 : Echo + below(Yield - Echo); }

static void protected_call(lua_State *L) {
	int handler = 0, outer = depth;
	if (below(3) == 0) {
		push_prepared(L, Echo + 1);
		handler = lua_gettop(L);
	}
	int arguments = push_call(L, any_function());
	say(" status %d", lua_pcall(L, arguments, below(4) - 1, handler));
	depth = outer;
}

static void run_coroutine(lua_State *L) {
	lua_State *co = lua_newthread(L);
	int status = LUA_YIELD, arguments = push_call(L, below(4) > 0 ? any_function() : Yield), outer = depth, results;
	lua_xmove(L, co, arguments + 1);
	for (int left = 6; status == LUA_YIELD && left > 0; left--) {
		depth = outer;
#if LATER
		status = lua_resume(co, L, arguments, &results);
#else
		status = lua_resume(co, arguments);
		results = lua_gettop(co);
#endif
		say(" resumed %d %d", status, lua_status(co));
		if (!lua_checkstack(co, 10))
			abort();
		for (int i = status > LUA_YIELD ? 1 : results; i > 0; i--)
			show(co, -i);
		if (status == LUA_YIELD) {
			lua_pop(co, results);
			for (int i = arguments = below(3); i > 0; i--)
				lua_pushinteger(co, i);
		}
	}
	depth = outer;
}

static void step(lua_State *L, int may_fail);

/* visit_thread works on a thread that is not running. */
static void visit_thread(lua_State *L) {
	if (depth > 0)
		return;
	lua_State *other = lua_newthread(L);
	for (int left = below(12); left > 0; left--)
		step(other, 0);
	int count = below(lua_gettop(other) + 1);
	luaL_checkstack(L, count + 10, NULL);
	lua_xmove(other, L, count);
}

/* Each of these may raise an error. */

static void access_anything(lua_State *L) { access_through(L, lua_absindex(L, any_index(L))); }

static void plain_call(lua_State *L) {
	int arguments = push_call(L, any_function());
	lua_call(L, arguments, below(4) - 1);
}

static int is_plain_table(lua_State *L, int index) {
	return lua_istable(L, index) && !(luaL_getmetafield(L, index, "__len") && (lua_pop(L, 1), 1));
}

static void operate(lua_State *L) {
	push_one(L);
	push_one(L);
	switch (below(LATER ? 6 : 3)) {
	case 0:
		for (int i = 1; i <= 2; i++)
			if (lua_type(L, -i) == LUA_TNUMBER && isnan(lua_tonumber(L, -i)))
				return;
		lua_concat(L, below(3));
		break;
#if LATER
	case 1:
	case 2:
		say(" %d", lua_compare(L, -1, -2, below(3)));
		break;
	case 3:
		if (!is_plain_table(L, -1))
			lua_len(L, -1);
		break;
	default:
		lua_arith(L, below(LUA_OPBNOT + 1));
#else
	case 1:
		say(" %d %d", lua_equal(L, -1, -2), is_plain_table(L, -1));
		break;
	default:
		if (!lua_isthread(L, -1) && !lua_isthread(L, -2)) /* the reference takes "thread" for "string" */
			say(" %d", lua_lessthan(L, -1, -2));
#endif
	}
}

static void check_argument(lua_State *L) {
	int argument = 1 + below(lua_gettop(L) + 1);
	lua_Number n = lua_tonumber(L, argument);
	if (isnan(n) || (!LATER && fabs(n) > 1e18))
		return;
	switch (below(7)) {
	case 0:
		say(" %lld", (long long)luaL_optinteger(L, argument, 5));
		break;
	case 1:
		say(" %.17g", luaL_checknumber(L, argument));
		break;
	case 2:
		say(" %.40s", luaL_optstring(L, argument, "absent"));
		break;
	case 3:
		luaL_checktype(L, argument, below(9));
		break;
	case 4:
		luaL_checkany(L, argument);
		break;
	case 5:
		say(" %d", luaL_checkoption(L, argument, "b", (const char *const[]){"a", "b", "key", NULL}));
		break;
	default:
		luaL_checkudata(L, argument, "some type");
	}
}

static void step(lua_State *L, int may_fail) {
#define STEP(name) {#name, name}
	static const struct {
		const char *name;
		void (*run)(lua_State *L);
	} steps[] = {
		STEP(push_any), STEP(push_any), STEP(move_values), STEP(move_values), STEP(inspect), STEP(raw_access), STEP(raw_access),
		STEP(traverse), STEP(access_table), STEP(access_table), STEP(access_table), STEP(attach_values), STEP(build_text),
		STEP(use_references), STEP(use_upvalues), STEP(collect), STEP(protected_call), STEP(protected_call), STEP(run_coroutine),
		STEP(visit_thread),
		STEP(access_anything), STEP(plain_call), STEP(operate), STEP(operate), STEP(check_argument),
	};
	enum { Failing = 5 };
	if (budget-- <= 0)
		return;
	if (lua_gettop(L) > 12)
		lua_settop(L, 8);
	luaL_checkstack(L, 40, NULL);
	if (lua_gettop(L) == 0)
		push_any(L);
	int i = below(COUNT(steps) - (may_fail ? 0 : Failing));
	say("\n%d %s:", depth, steps[i].name);
	steps[i].run(L);
	say(" ->");
	show_stack(L);
}

#if LATER
static int go_on(lua_State *L, int status, lua_KContext context) {
	depth = (int)context;
	say(" continued %d", status > LUA_YIELD ? status : 0); /* the reference also continues after an error that a pcall within caught */
	show_stack(L);
	depth--;
	return nested(L);
}
#endif

/* nested takes some steps, and then ends in one of the ways that a C function can. */
static int nested(lua_State *L) {
	int own = ++depth;
	for (int left = below(8); left > 0; left--)
		step(L, 1);
	luaL_checkstack(L, 40, NULL);
	int results = below(lua_gettop(L) + 1), ending = budget > 0 ? below(10) : 9;
	if (ending == 0)
		return luaL_error(L, "error %d", results);
#if LATER
	if (ending == 1 && lua_isyieldable(L))
		return below(2) ? lua_yieldk(L, results, own, go_on) : lua_yield(L, results);
	if (ending <= 4) {
		int arguments = push_call(L, lua_isyieldable(L) && below(2) ? Yield : any_function());
		results = below(4) - 1;
		if (ending == 4) {
			lua_callk(L, arguments, results, own, go_on);
			return go_on(L, LUA_OK, own);
		}
		return go_on(L, lua_pcallk(L, arguments, results, 0, own, go_on), own);
	}
	if (ending == 5) {
		lua_newtable(L);
		push_prepared(L, EventfulMeta);
		lua_setmetatable(L, -2);
		lua_toclose(L, -1);
		if (below(3) == 0)
			lua_pop(L, 1);
		else if (below(3) == 0)
			return luaL_error(L, "while closable");
	}
#endif
	depth = own - 1;
	return results;
}

static void take_steps(lua_State *L) {
	lua_newtable(L);
	lua_newtable(L);
	lua_pushliteral(L, "k");
	lua_setfield(L, -2, "__mode");
	lua_setmetatable(L, -2);
	lua_setfield(L, LUA_REGISTRYINDEX, "names");
	lua_pushnil(L);
	lua_setfield(L, LUA_REGISTRYINDEX, "references");
	for (int i = 0; i < COUNT(words); i++) {
		lua_pushnil(L);
		lua_setglobal(L, words[i]);
	}
	if (luaL_loadbuffer(L, prelude, sizeof prelude - 1, "=prelude") != 0)
		abort();
	lua_pushcfunction(L, note);
	lua_call(L, 1, 1);
	lua_setfield(L, LUA_REGISTRYINDEX, "prepared");
	while (budget > 0)
		step(L, 0);
}

/* run(seed, steps) works in the caller's state for an even seed, and otherwise as the host of a new one. */
static int run(lua_State *L) {
	seed = (uint64_t)luaL_checkinteger(L, 1);
	budget = (int)luaL_checkinteger(L, 2);
	depth = names = 0;
	length = 0;
	lua_settop(L, 0);
	if (seed % 2 == 0) {
		take_steps(L);
	} else {
		lua_State *own = luaL_newstate();
		luaL_openlibs(own);
		take_steps(own);
		lua_close(own);
	}
	lua_pushlstring(L, text, length);
	return 1;
}

int luaopen_random(lua_State *L) {
#if !LATER /* a module's opener has no particular environment */
	lua_pushvalue(L, LUA_GLOBALSINDEX);
	lua_replace(L, LUA_ENVIRONINDEX);
#endif
	lua_pushcfunction(L, run);
	return 1;
}
