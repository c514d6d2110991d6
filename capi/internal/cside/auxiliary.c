/* The auxiliary library, apart from its buffers, loaders and states. */
#include <errno.h>
#include <sys/wait.h>

#include "core.h"

/* Errors. */

void luaL_where(lua_State *L, int level) { ask(L, OpWhere, .Args = {level}); }

int luaL_error(lua_State *L, const char *format, ...) {
	va_list arguments;
	luaL_where(L, 1);
	va_start(arguments, format);
	lua_pushvfstring(L, format, arguments);
	va_end(arguments);
	lua_concat(L, 2);
	return lua_error(L);
}

int luaL_argerror(lua_State *L, int argument, const char *message) {
	return (int)ask(L, OpArgError, .Args = {argument, (intptr_t)(message != NULL ? message : "(null)")});
}

int luaL_typeerror(lua_State *L, int argument, const char *expected) {
	const char *got = luaL_typename(L, argument);
	if (!is_51(L) && lua_islightuserdata(L, argument))
		got = "light userdata";
	if (!is_51(L) && luaL_getmetafield(L, argument, "__name") == LUA_TSTRING)
		got = lua_tostring(L, -1);
	return luaL_argerror(L, argument, lua_pushfstring(L, "%s expected, got %s", expected, got));
}

void luaL_traceback(lua_State *L, lua_State *of, const char *message, int level) {
	ask(L, OpTraceback, .Values = {object_value(TagThread, thread_of(of))}, .Args = {(intptr_t)message, level});
}

int luaL_fileresult(lua_State *L, int succeeded, const char *path) {
	int number = errno;
	if (succeeded) {
		lua_pushboolean(L, true);
		return 1;
	}
	lua_pushnil(L);
	lua_pushfstring(L, "%s%s%s", path != NULL ? path : "", path != NULL ? ": " : "", number != 0 ? strerror(number) : "(no extra info)");
	lua_pushinteger(L, number);
	return 3;
}

int luaL_execresult(lua_State *L, int status) {
	if (status != 0 && errno != 0)
		return luaL_fileresult(L, false, NULL);
	bool signalled = WIFSIGNALED(status);
	int code = WIFEXITED(status) ? WEXITSTATUS(status) : signalled ? WTERMSIG(status) : status;
	push(L, value_of(!signalled && code == 0 ? TagTrue : TagNil, 0));
	lua_pushstring(L, signalled ? "signal" : "exit");
	lua_pushinteger(L, code);
	return 3;
}

/* Arguments. */

void luaL_checkany(lua_State *L, int argument) {
	if (get(L, argument).Tag == NumTags)
		luaL_argerror(L, argument, "value expected");
}

void luaL_checktype(lua_State *L, int argument, int type) {
	if (type_of(get(L, argument)) != type)
		luaL_typeerror(L, argument, lua_typename(L, type));
}

void luaL_checkstack(lua_State *L, int extra, const char *message) {
	if (!lua_checkstack(L, extra))
		luaL_error(L, message != NULL ? "stack overflow (%s)" : "stack overflow", message);
}

lua_Number luaL_checknumber(lua_State *L, int argument) {
	struct value v = get(L, argument);
	if (likely(is_number(v)))
		return float_of(v);
	int converted;
	lua_Number n = lua_tonumberx(L, argument, &converted);
	luaL_argexpected(L, converted, argument, "number");
	return n;
}

lua_Integer luaL_checkinteger(lua_State *L, int argument) {
	struct value v = get(L, argument);
	if (likely(v.Tag == TagInt))
		return (lua_Integer)v.Bits;
	int converted;
	lua_Integer n = lua_tointegerx(L, argument, &converted);
	if (!converted) {
		luaL_argexpected(L, lua_isnumber(L, argument), argument, "number");
		luaL_argerror(L, argument, "number has no integer representation");
	}
	return n;
}

const char *luaL_checklstring(lua_State *L, int argument, size_t *length) {
	const char *bytes = lua_tolstring(L, argument, length);
	luaL_argexpected(L, bytes != NULL, argument, "string");
	return bytes;
}

static bool is_absent(lua_State *L, int argument) { return get_value(L, argument).Tag == TagNil; }

lua_Number luaL_optnumber(lua_State *L, int argument, lua_Number fallback) {
	return is_absent(L, argument) ? fallback : luaL_checknumber(L, argument);
}

lua_Integer luaL_optinteger(lua_State *L, int argument, lua_Integer fallback) {
	return is_absent(L, argument) ? fallback : luaL_checkinteger(L, argument);
}

const char *luaL_optlstring(lua_State *L, int argument, const char *fallback, size_t *length) {
	if (!is_absent(L, argument))
		return luaL_checklstring(L, argument, length);
	if (length != NULL)
		*length = fallback != NULL ? strlen(fallback) : 0;
	return fallback;
}

int luaL_checkoption(lua_State *L, int argument, const char *fallback, const char *const options[]) {
	const char *chosen = fallback != NULL && is_absent(L, argument) ? fallback : luaL_checkstring(L, argument);
	int i = 0;
	while (options[i] != NULL && strcmp(options[i], chosen) != 0)
		i++;
	return options[i] != NULL ? i : luaL_argerror(L, argument, lua_pushfstring(L, "invalid option '%s'", chosen));
}

/* Metatables. */

int luaL_newmetatable(lua_State *L, const char *name) {
	if (lua_getfield(L, registry_index(L), name) != LUA_TNIL)
		return 0;
	drop(L, 1);
	lua_createtable(L, 0, 4);
	if (!is_51(L)) {
		lua_pushstring(L, name);
		lua_setfield(L, -2, "__name");
	}
	push(L, peek(L, 1));
	lua_setfield(L, registry_index(L), name);
	return 1;
}

void luaL_setmetatable(lua_State *L, const char *name) {
	lua_getfield(L, registry_index(L), name);
	lua_setmetatable(L, -2);
}

void *luaL_testudata(lua_State *L, int index, const char *name) {
	if (!lua_isuserdata(L, index) || !lua_getmetatable(L, index))
		return NULL;
	bool matches = lua_getfield(L, registry_index(L), name) == LUA_TTABLE && peek(L, 1).Bits == peek(L, 2).Bits;
	drop(L, 2);
	return matches ? lua_touserdata(L, index) : NULL;
}

void *luaL_checkudata(lua_State *L, int argument, const char *name) {
	void *bytes = luaL_testudata(L, argument, name);
	luaL_argexpected(L, bytes != NULL, argument, name);
	return bytes;
}

int luaL_getmetafield(lua_State *L, int index, const char *key) {
	if (!lua_getmetatable(L, index))
		return LUA_TNIL;
	lua_pushstring(L, key);
	int type = lua_rawget(L, -2);
	replace_top(L, pop(L));
	drop(L, type == LUA_TNIL);
	return is_51(L) ? type != LUA_TNIL : type;
}

int luaL_callmeta(lua_State *L, int index, const char *key) {
	index = lua_absindex(L, index);
	if (!luaL_getmetafield(L, index, key))
		return 0;
	lua_pushvalue(L, index);
	lua_call(L, 1, 1);
	return 1;
}

const char *luaL_tolstring(lua_State *L, int index, size_t *length) {
	ask(L, OpToString, .Values = {get_value(L, index)});
	return lua_tolstring(L, -1, length);
}

lua_Integer luaL_len(lua_State *L, int index) {
	int converted;
	lua_len(L, index);
	lua_Integer length = lua_tointegerx(L, -1, &converted);
	if (!converted)
		luaL_error(L, "object length is not an integer");
	drop(L, 1);
	return length;
}

/* References. The free ones form a list inside the table, whose head is under a key that each version fixes. */

static int free_list(lua_State *L) { return is_51(L) ? 0 : version_of(L) == Lua54 ? 3 : 1; }

int luaL_ref(lua_State *L, int index) {
	if (peek(L, 1).Tag == TagNil) {
		drop(L, 1);
		return LUA_REFNIL;
	}
	index = lua_absindex(L, index);
	bool has_list = lua_rawgeti(L, index, free_list(L)) == LUA_TNUMBER;
	int reference = (int)lua_tointeger(L, -1);
	drop(L, 1);
	if (reference != 0) {
		lua_rawgeti(L, index, reference);
		lua_rawseti(L, index, free_list(L));
	} else {
		if (!has_list && !is_51(L)) {
			lua_pushinteger(L, 0);
			lua_rawseti(L, index, free_list(L));
		}
		reference = (int)lua_rawlen(L, index) + 1;
	}
	lua_rawseti(L, index, reference);
	return reference;
}

void luaL_unref(lua_State *L, int index, int reference) {
	if (reference < 0)
		return;
	index = lua_absindex(L, index);
	lua_rawgeti(L, index, free_list(L));
	lua_rawseti(L, index, reference);
	lua_pushinteger(L, reference);
	lua_rawseti(L, index, free_list(L));
}

/* Modules. */

void luaL_checkversion_(lua_State *L, lua_Number version, size_t sizes) {
	if (version != version_of(L))
		luaL_error(L, "version mismatch: the module is for Lua %d.%d, and this is Lua %d.%d",
		           (int)version / 100, (int)version % 100, version_of(L) / 100, version_of(L) % 100);
	if (sizes != LUAL_NUMSIZES)
		luaL_error(L, "core and library have incompatible numeric types");
}

void luaL_setfuncs(lua_State *L, const luaL_Reg *functions, int upvalues) {
	for (; functions->name != NULL; functions++) {
		if (functions->func == NULL) {
			lua_pushboolean(L, false);
		} else {
			for (int i = 0; i < upvalues; i++)
				push(L, peek(L, upvalues));
			lua_pushcclosure(L, functions->func, upvalues);
		}
		lua_setfield(L, -2 - upvalues, functions->name);
	}
	lua_pop(L, upvalues);
}

int luaL_getsubtable(lua_State *L, int index, const char *key) {
	index = lua_absindex(L, index);
	if (lua_getfield(L, index, key) == LUA_TTABLE)
		return 1;
	drop(L, 1);
	lua_newtable(L);
	push(L, peek(L, 1));
	lua_setfield(L, index, key);
	return 0;
}

void luaL_requiref(lua_State *L, const char *name, lua_CFunction open, int global) {
	luaL_getsubtable(L, registry_index(L), LUA_LOADED_TABLE);
	lua_getfield(L, -1, name);
	if (peek(L, 1).Tag <= TagFalse) {
		drop(L, 1);
		lua_pushcfunction(L, open);
		lua_pushstring(L, name);
		lua_call(L, 1, 1);
		push(L, peek(L, 1));
		lua_setfield(L, -3, name);
	}
	replace_top(L, pop(L));
	if (global) {
		push(L, peek(L, 1));
		lua_setglobal(L, name);
	}
}
