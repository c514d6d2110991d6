/* Prints what a binary has compiled in from the headers, to compare ours with the reference's. */
#include <stddef.h>

#include "lua.h"
#include "lauxlib.h"
#include "lualib.h"

#define SHOW(x) printf("%s %lld\n", #x, (long long)(x))
#define FIELD(type, name) printf(#type "." #name " %zu %zu\n", offsetof(type, name), sizeof(((type *)0)->name))

int main(void) {
	SHOW(LUA_VERSION_NUM), SHOW(LUA_REGISTRYINDEX), SHOW(lua_upvalueindex(1)), SHOW(LUA_MINSTACK), SHOW(LUA_ERRFILE), SHOW(LUA_ERRERR);
	SHOW(LUA_TTHREAD), SHOW(LUA_NOREF), SHOW(LUA_GCSTEP), SHOW(LUA_MASKCOUNT), SHOW(LUAL_BUFFERSIZE), SHOW(LUA_IDSIZE);
	SHOW(sizeof(lua_Integer)), SHOW(sizeof(lua_Debug)), SHOW(sizeof(luaL_Buffer)), SHOW(sizeof(luaL_Reg));
	FIELD(lua_Debug, source), FIELD(lua_Debug, currentline), FIELD(lua_Debug, nups), FIELD(lua_Debug, linedefined);
	FIELD(lua_Debug, lastlinedefined), FIELD(lua_Debug, short_src), FIELD(lua_Debug, i_ci), FIELD(luaL_Buffer, L);
#if LUA_VERSION_NUM == 501
	SHOW(LUA_GLOBALSINDEX), SHOW(LUA_ENVIRONINDEX), SHOW(LUA_GCSETSTEPMUL), SHOW(LUA_HOOKTAILRET), FIELD(luaL_Buffer, buffer);
#else
	SHOW(LUA_RIDX_MAINTHREAD), SHOW(LUA_RIDX_GLOBALS), SHOW(LUA_EXTRASPACE), SHOW(LUAL_NUMSIZES), SHOW(LUA_OPBNOT), SHOW(LUA_OPLE);
	SHOW(LUA_GCISRUNNING), SHOW(LUA_GCGEN), SHOW(LUA_GCINC), SHOW(sizeof(luaL_Stream)), SHOW(sizeof(lua_KContext));
	FIELD(lua_Debug, srclen), FIELD(lua_Debug, nparams), FIELD(lua_Debug, isvararg), FIELD(lua_Debug, istailcall);
	FIELD(lua_Debug, ftransfer), FIELD(lua_Debug, ntransfer), FIELD(luaL_Buffer, size), FIELD(luaL_Buffer, n), FIELD(luaL_Buffer, init.b);
#endif
#if LUA_VERSION_NUM >= 505
	SHOW(LUA_GCPARAM), SHOW(LUA_GCPSTEPSIZE), SHOW(LUA_N2SBUFFSZ), SHOW(LUA_DBLIBK), SHOW(LUA_UTF8LIBK), FIELD(lua_Debug, extraargs);
#endif
	return 0;
}
