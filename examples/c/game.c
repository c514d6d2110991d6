/*
 * A game loop in C whose rules are in Lua. It knows nothing of luajitgo, and runs on
 * any Lua 5.4 library: see "Switching a C program" in docs/c.md.
 *
 *     game SCRIPT [FRAMES]
 *
 * It prints a checksum of the frames, and their mean and longest times on standard error.
 */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include <lauxlib.h>
#include <lua.h>
#include <lualib.h>

enum { Width = 320, Height = 200 };

static uint8_t screen[Height][Width];

/* plot(x, y, shade) */
static int plot(lua_State *L) {
	int x = (int)luaL_checknumber(L, 1), y = (int)luaL_checknumber(L, 2);
	if (x >= 0 && x < Width && y >= 0 && y < Height)
		screen[y][x] = (uint8_t)luaL_checkinteger(L, 3);
	return 0;
}

static void check(lua_State *L, int status) {
	if (status != LUA_OK) {
		fprintf(stderr, "%s\n", lua_tostring(L, -1));
		exit(EXIT_FAILURE);
	}
}

static double milliseconds(void) {
	struct timespec now;
	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

int main(int argc, char **argv) {
	if (argc < 2) {
		fprintf(stderr, "usage: %s SCRIPT [FRAMES]\n", argv[0]);
		return EXIT_FAILURE;
	}
	int frames = argc > 2 ? atoi(argv[2]) : 600;
	lua_State *L = luaL_newstate();
	if (L == NULL)
		return EXIT_FAILURE;
	luaL_openlibs(L);
	lua_register(L, "plot", plot);
	check(L, luaL_loadfile(L, argv[1]));
	lua_pushinteger(L, Width);
	lua_pushinteger(L, Height);
	check(L, lua_pcall(L, 2, 1, 0));

	double total = 0, longest = 0;
	for (int frame = 0; frame < frames; frame++) {
		double start = milliseconds();
		lua_getfield(L, 1, "update");
		lua_pushnumber(L, 1.0 / 60);
		check(L, lua_pcall(L, 1, 0, 0));
		lua_getfield(L, 1, "draw");
		check(L, lua_pcall(L, 0, 0, 0));
		double took = milliseconds() - start;
		total += took;
		longest = took > longest ? took : longest;
	}
	lua_close(L);

	uint32_t checksum = 0;
	for (int y = 0; y < Height; y++)
		for (int x = 0; x < Width; x++)
			checksum = checksum * 31 + screen[y][x];
	printf("%d frames, checksum %08x\n", frames, checksum);
	fprintf(stderr, "%.3f ms a frame, %.3f ms at most\n", total / frames, longest);
	return EXIT_SUCCESS;
}
