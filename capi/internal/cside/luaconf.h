/*
 * luajitgo: the types and sizes of the C API.
 *
 * They are those of the reference's standard build, and the library is compiled
 * for them, so editing this file changes nothing but your program's idea of it.
 */
#ifndef luaconf_h
#define luaconf_h

#include <limits.h>
#include <stddef.h>

#ifndef LUA_VERSION_NUM
#include "luaversion.h"
#endif

#define LUA_API extern __attribute__((visibility("default")))
#define LUALIB_API LUA_API
#define LUAMOD_API LUA_API

#define LUA_DIRSEP "/"
#define LUA_PATH_MARK "?"
#define LUA_IDSIZE 60

#define LUA_NUMBER double
#define LUAI_UACNUMBER double

#if LUA_VERSION_NUM == 501

#define lconfig_h
#define LUA_NUMBER_DOUBLE
#define LUA_NUMBER_FMT "%.14g"
#define LUA_NUMBER_SCAN "%lf"
#define LUA_INTEGER ptrdiff_t
#define LUA_INTFRMLEN "l"
#define LUA_INTFRM_T long
#define LUAI_INT32 int
#define LUAI_UINT32 unsigned int
#define LUAI_MAXCSTACK 8000
#define LUAI_MAXNUMBER2STR 32
#define LUAL_BUFFERSIZE BUFSIZ
#define LUA_MAXCAPTURES 32

#define LUA_PATH "LUA_PATH"
#define LUA_CPATH "LUA_CPATH"
#define LUA_INIT "LUA_INIT"
#define LUA_PATHSEP ";"
#define LUA_EXECDIR "!"
#define LUA_IGMARK "-"
#define LUA_QL(text) "'" text "'"
#define LUA_QS LUA_QL("%s")

#define lua_number2str(buffer, n) sprintf((buffer), LUA_NUMBER_FMT, (n))
#define lua_str2number(text, end) strtod((text), (end))
#define lua_number2int(out, n) ((out) = (int)(n))
#define lua_number2integer(out, n) ((out) = (lua_Integer)(n))

/* Lua 5.1's stand-alone interpreter takes its console from this file. */
#ifdef lua_c
#include <unistd.h>
#define LUA_PROGNAME "lua"
#define LUA_PROMPT "> "
#define LUA_PROMPT2 ">> "
#define LUA_MAXINPUT 512
#define lua_stdin_is_tty() isatty(STDIN_FILENO)
#define lua_readline(L, line, prompt) \
	((void)(L), fputs((prompt), stdout), fflush(stdout), fgets((line), LUA_MAXINPUT, stdin) != NULL)
#define lua_saveline(L, index) ((void)(L), (void)(index))
#define lua_freeline(L, line) ((void)(L), (void)(line))
#endif

#else

#include <stdint.h>

#define LUA_INT_INT 1
#define LUA_INT_LONG 2
#define LUA_INT_LONGLONG 3
#define LUA_INT_TYPE LUA_INT_LONGLONG
#define LUA_FLOAT_FLOAT 1
#define LUA_FLOAT_DOUBLE 2
#define LUA_FLOAT_LONGDOUBLE 3
#define LUA_FLOAT_TYPE LUA_FLOAT_DOUBLE

#define LUA_INTEGER long long
#define LUA_UNSIGNED unsigned long long
#define LUAI_UACINT LUA_INTEGER
#define LUA_KCONTEXT intptr_t
#define LUA_MAXINTEGER LLONG_MAX
#define LUA_MININTEGER LLONG_MIN
#define LUA_MAXUNSIGNED ULLONG_MAX
#define LUA_INTEGER_FRMLEN "ll"
#define LUA_INTEGER_FMT "%lld"
#define LUA_NUMBER_FRMLEN ""
#if LUA_VERSION_NUM == 504
#define LUA_NUMBER_FMT "%.14g"
#define LUAI_MAXSTACK 1000000
#else
#define LUA_NUMBER_FMT "%.15g"
#define LUA_NUMBER_FMT_N "%.17g"
#endif

#define LUA_EXTRASPACE (sizeof(void *))
#define LUAL_BUFFERSIZE ((int)(128 * sizeof(void *)))
#define LUAI_MAXALIGN double n; void *s; long long i
#define LUA_PATH_SEP ";"
#define LUA_EXEC_DIR "!"
#define LUA_IGMARK "-"

#define l_mathop(name) name
#define l_floor(n) floor(n)
#define l_floatatt(name) (DBL_##name)
#define lua_number2str(buffer, size, n) snprintf((buffer), (size), LUA_NUMBER_FMT, (double)(n))
#define lua_integer2str(buffer, size, n) snprintf((buffer), (size), LUA_INTEGER_FMT, (long long)(n))
#define lua_str2number(text, end) strtod((text), (end))
#define lua_getlocaledecpoint() (localeconv()->decimal_point[0])
#define luai_likely(condition) __builtin_expect(!!(condition), 1)
#define luai_unlikely(condition) __builtin_expect(!!(condition), 0)

#if LUA_VERSION_NUM == 504
/* Stores a whole float in *out, and yields whether an integer can hold it. */
#define lua_numbertointeger(n, out) \
	((n) >= -9223372036854775808.0 && (n) < 9223372036854775808.0 ? (*(out) = (LUA_INTEGER)(n), 1) : 0)
#endif

#ifdef LUA_COMPAT_5_3
#define LUA_COMPAT_APIINTCASTS
#define lua_strlen(L, index) lua_rawlen(L, (index))
#define lua_objlen(L, index) lua_rawlen(L, (index))
#define lua_equal(L, a, b) lua_compare(L, (a), (b), LUA_OPEQ)
#define lua_lessthan(L, a, b) lua_compare(L, (a), (b), LUA_OPLT)
#endif

#endif
#endif
