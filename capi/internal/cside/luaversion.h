/*
 * The version that the implementation is compiled as; it serves the others by
 * asking each state. In the headers that cmd/liblua writes, that version's own
 * numbers take the place of this file.
 */
#ifndef LUA_VERSION_NUM
#define LUA_VERSION_NUM 504
#endif
