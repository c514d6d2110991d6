// A C++ host that turns errors into exceptions and back, in the ways that are safe with a C build of Lua.
#include <iostream>
#include <stdexcept>
#include <string>
#include <vector>

#include "lua.hpp"

namespace {

using List = std::vector<std::string>;

List &list(lua_State *L) { return *static_cast<List *>(luaL_checkudata(L, 1, "List")); }

int at(lua_State *L) {
	try {
		lua_pushstring(L, list(L).at(static_cast<size_t>(lua_tointeger(L, 2))).c_str());
		return 1;
	} catch (const std::out_of_range &) {
		lua_pushliteral(L, "out of range");
	}
	return lua_error(L);
}

} // namespace

int main() {
	lua_State *L = luaL_newstate();
	luaL_openlibs(L);
	lua_atpanic(L, [](lua_State *L) -> int { throw std::runtime_error(lua_tostring(L, -1)); });
	new (lua_newuserdata(L, sizeof(List))) List{"zero", "one"};
	luaL_newmetatable(L, "List");
	lua_pushcfunction(L, at);
	lua_setfield(L, -2, "__index");
	lua_pushcfunction(L, [](lua_State *L) -> int {
		list(L).~List();
		std::cout << "destroyed\n";
		return 0;
	});
	lua_setfield(L, -2, "__gc");
	lua_setmetatable(L, -2);
	lua_setglobal(L, "list");
	try {
		luaL_loadstring(L, "print(list[1]) print(list[2])");
		lua_call(L, 0, 0);
	} catch (const std::runtime_error &e) {
		std::cout << "caught " << e.what() << "\n";
	}
	lua_close(L);
}
