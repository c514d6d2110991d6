/* The debug interface. */

/* The headers' lua_sethook returns nothing, and the one below must serve Lua 5.1 too. */
#define lua_sethook lua_sethook_without_result
#include "core.h"
#undef lua_sethook

/* lua_Debug, as the versions other than that of the headers lay it out. */

struct debug51 {
	int event;
	const char *name, *namewhat, *what, *source;
	int currentline, nups, linedefined, lastlinedefined;
	char short_src[LUA_IDSIZE];
	int i_ci;
};

struct debug55 {
	int event;
	const char *name, *namewhat, *what, *source;
	size_t srclen;
	int currentline, linedefined, lastlinedefined;
	unsigned char nups, nparams;
	char isvararg;
	unsigned char extraargs;
	char istailcall;
	int ftransfer, ntransfer;
	char short_src[LUA_IDSIZE];
	struct CallInfo *i_ci;
};

#define AS_51(record) ((struct debug51 *)(record))
#define AS_55(record) ((struct debug55 *)(record))

/* These assign to a field that every version has, or every one after 5.1. */
#define SET_LATER(field, v) (version_of(L) == Lua54 ? (void)(record->field = (v)) : (void)(AS_55(record)->field = (v)))
#define SET(field, v) (is_51(L) ? (void)(AS_51(record)->field = (v)) : SET_LATER(field, v))

/* A record names its frame by the slot of its base. Zero is a level that a tail call of Lua 5.1 left. */
static void set_frame(lua_State *L, lua_Debug *record, intptr_t frame) {
	if (is_51(L))
		AS_51(record)->i_ci = (int)frame;
	else
		SET_LATER(i_ci, (struct CallInfo *)frame);
}

static intptr_t frame_of(lua_State *L, const lua_Debug *record) {
	if (is_51(L))
		return AS_51(record)->i_ci;
	return (intptr_t)(version_of(L) == Lua54 ? record->i_ci : AS_55(record)->i_ci);
}

int lua_getstack(lua_State *L, int level, lua_Debug *record) {
	intptr_t frame = ask(L, OpGetStack, .Args = {level});
	if (frame >= 0)
		set_frame(L, record, frame);
	return frame >= 0;
}

static void copy_info(lua_State *L, char option, const struct info *info, lua_Debug *record) {
	switch (option) {
	case 'S':
		SET(what, info->What);
		SET(source, info->Source);
		SET(linedefined, info->LineDefined);
		SET(lastlinedefined, info->LastLineDefined);
		strcpy(is_51(L) ? AS_51(record)->short_src : version_of(L) == Lua54 ? record->short_src : AS_55(record)->short_src, info->ShortSource);
		break;
	case 'l':
		SET(currentline, info->CurrentLine);
		break;
	case 'n':
		SET(name, info->Name);
		SET(namewhat, info->NameWhat);
		break;
	case 'u':
		SET(nups, info->Upvalues);
	}
	switch (is_51(L) ? '\0' : option) {
	case 'S':
		SET_LATER(srclen, (size_t)info->SourceLength);
		break;
	case 'u':
		SET_LATER(nparams, info->Parameters);
		SET_LATER(isvararg, info->IsVararg);
		break;
	case 'r':
		SET_LATER(ftransfer, info->FirstTransfer);
		SET_LATER(ntransfer, info->Transfers);
		break;
	case 't':
		SET_LATER(istailcall, info->IsTailCall);
		if (version_of(L) >= Lua55)
			AS_55(record)->extraargs = (unsigned char)info->ExtraArguments;
	}
}

int lua_getinfo(lua_State *L, const char *what, lua_Debug *record) {
	struct info info = {0};
	bool of_function = *what == '>';
	what += of_function;
	int valid = (int)ask(L, OpGetInfo, .Takes = of_function, .Args = {of_function ? 0 : frame_of(L, record), (intptr_t)what, (intptr_t)&info});
	for (; *what != '\0'; what++)
		copy_info(L, *what, &info, record);
	return valid;
}

const char *lua_getlocal(lua_State *L, const lua_Debug *record, int n) {
	if (record == NULL)
		return (const char *)(intptr_t)ask(L, OpGetLocal, .Values = {peek(L, 1)}, .Args = {-1, n});
	return (const char *)(intptr_t)ask(L, OpGetLocal, .Args = {frame_of(L, record), n});
}

/* Lua 5.1 pops the value even if there is no such variable. */
const char *lua_setlocal(lua_State *L, const lua_Debug *record, int n) {
	const char *name = (const char *)(intptr_t)ask(L, OpSetLocal, .Values = {peek(L, 1)}, .Args = {frame_of(L, record), n});
	drop(L, name != NULL || is_51(L));
	return name;
}

const char *lua_getupvalue(lua_State *L, int index, int n) {
	return (const char *)(intptr_t)ask(L, OpGetUpvalue, .Values = {get_value(L, index)}, .Args = {n});
}

const char *lua_setupvalue(lua_State *L, int index, int n) {
	const char *name = (const char *)(intptr_t)ask(L, OpSetUpvalue, .Values = {get_value(L, index), peek(L, 1)}, .Args = {n});
	drop(L, name != NULL);
	return name;
}

void *lua_upvalueid(lua_State *L, int index, int n) {
	return (void *)(intptr_t)ask(L, OpUpvalueID, .Values = {get_value(L, index)}, .Args = {n});
}

void lua_upvaluejoin(lua_State *L, int index, int n, int source_index, int source_n) {
	ask(L, OpJoinUpvalue, .Values = {get_value(L, index), get_value(L, source_index)}, .Args = {n, source_n});
}

/* Hooks. A thread holds a C hook as a light userdata, and one from the debug library as a function. */

void luajitgo_run_hook(lua_State *L, lua_Hook hook, int event, int line, intptr_t frame) {
	union { lua_Debug lua54; struct debug51 lua51; struct debug55 lua55; } any;
	lua_Debug *record = &any.lua54;
	SET(event, event);
	SET(currentline, line);
	set_frame(L, record, frame);
	hook(L, record);
}

/* lua_hook stands for the debug library's hook, so that C can take that off and put it back. */
static void lua_hook(lua_State *L, lua_Debug *record) {
	static const char *const events[] = {"call", "return", "line", "count", "tail call", "tail return"};
	int line = is_51(L) ? AS_51(record)->currentline : record->currentline;
	if (lua_getfield(L, registry_index(L), "_HOOKKEY") != LUA_TTABLE)
		return;
	lua_pushthread(L);
	if (lua_rawget(L, -2) != LUA_TFUNCTION)
		return;
	lua_pushstring(L, events[record->event + (record->event == LUA_HOOKTAILCALL && is_51(L))]);
	push(L, line >= 0 ? value_of(TagInt, (uint64_t)line) : nil_value());
	lua_call(L, 2, 0);
}

/*
 * Signal handlers and other threads call this while Lua runs, so it asks Go for
 * nothing. The tag is written first: the collector must never take the address of
 * a C function for an object's. Lua 5.1's returns 1.
 */
LUA_API int lua_sethook(lua_State *L, lua_Hook hook, int mask, int count) {
	struct thread *t = thread_of(L);
	struct shared *shared = L->Shared;
	mask = hook != NULL ? mask & (LUA_MASKCALL | LUA_MASKRET | LUA_MASKLINE | (count > 0 ? LUA_MASKCOUNT : 0)) : 0;
	if (mask != 0) {
		__atomic_store_n(&t->Hook.Tag, TagLight, __ATOMIC_SEQ_CST);
		__atomic_store_n(&t->Hook.Bits, (uintptr_t)hook, __ATOMIC_SEQ_CST);
	}
	t->HookPeriod = t->HookCount = count;
	__atomic_store_n(&t->HookMask, (uint8_t)mask, __ATOMIC_SEQ_CST);
	if (__atomic_load_n(&shared->Context->Running, __ATOMIC_SEQ_CST) == t)
		__atomic_store_n(&shared->HookChanged, 1, __ATOMIC_SEQ_CST);
	__atomic_fetch_or(&shared->Context->Interrupt, shared->InterruptHost, __ATOMIC_SEQ_CST);
	return 1;
}

lua_Hook lua_gethook(lua_State *L) {
	struct thread *t = thread_of(L);
	if (t->HookMask == 0)
		return NULL;
	return t->Hook.Tag == TagLight ? (lua_Hook)(uintptr_t)t->Hook.Bits : lua_hook;
}

int lua_gethookmask(lua_State *L) { return thread_of(L)->HookMask; }
int lua_gethookcount(lua_State *L) { return thread_of(L)->HookPeriod; }
