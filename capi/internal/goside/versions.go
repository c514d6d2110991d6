//go:build cgo && unix

package goside

import (
	"debug/elf"
	"fmt"
	"strings"
)

// A span is the versions from first to last, by LUA_VERSION_NUM.
type span struct{ first, last int32 }

// telling has the entry points that only some versions have. It leaves out those
// that LuaJIT adds to Lua 5.1, so a module for that loads if it needs no more.
var telling = map[span][]string{
	{501, 501}: {"lua_call", "lua_pcall", "lua_cpcall", "lua_yield", "lua_tonumber", "lua_tointeger", "lua_objlen", "lua_equal",
		"lua_lessthan", "lua_getfenv", "lua_setfenv", "luaL_register", "luaL_typerror", "luaL_prepbuffer", "luaL_loadbuffer", "luaL_loadfile"},
	{501, 502}: {"lua_insert", "lua_remove", "lua_replace"},
	{501, 503}: {"lua_newuserdata", "luaL_openlib"},
	{502, 502}: {"lua_getctx", "lua_pushunsigned", "lua_tounsignedx", "luaL_checkunsigned", "luaL_optunsigned"},
	{502, 503}: {"lua_getuservalue", "lua_setuservalue"},
	{502, 505}: {"lua_callk", "lua_pcallk", "lua_yieldk", "lua_rawlen", "lua_absindex", "lua_getglobal", "lua_setglobal",
		"lua_compare", "lua_len", "lua_rawgetp", "lua_rawsetp", "luaL_checkversion_", "luaL_prepbuffsize", "luaL_len", "luaL_tolstring"},
	{503, 505}: {"lua_rotate", "lua_geti", "lua_seti", "lua_isinteger", "lua_stringtonumber"},
	{504, 504}: {"lua_resetthread", "lua_setcstacklimit"},
	{504, 505}: {"lua_newuserdatauv", "lua_getiuservalue", "lua_setiuservalue", "lua_toclose", "lua_closeslot", "lua_closethread",
		"lua_setwarnf", "lua_warning", "luaL_typeerror", "luaL_addgsub"},
	{505, 505}: {"lua_pushexternalstring", "lua_numbertocstring", "luaL_openselectedlibs", "luaL_makeseed", "luaL_alloc"},
}

// checkVersion refuses a module whose imports show it to be for another version. The
// process has the entry points of all, so it would load, and then misread its state.
func checkVersion(file string, number int32) error {
	module, err := elf.Open(file)
	if err != nil {
		return nil // dlopen will say what is wrong with it
	}
	defer module.Close()
	symbols, _ := module.DynamicSymbols()
	imports := map[string]bool{}
	for _, symbol := range symbols {
		if symbol.Section == elf.SHN_UNDEF && elf.ST_BIND(symbol.Info) == elf.STB_GLOBAL && strings.HasPrefix(symbol.Name, "lua") {
			imports[symbol.Name] = true
		}
	}
	possible := span{501, 505}
	for versions, names := range telling {
		for _, name := range names {
			if imports[name] {
				possible = span{max(possible.first, versions.first), min(possible.last, versions.last)}
			}
		}
	}
	if possible.first > possible.last || possible.first <= number && number <= possible.last {
		return nil
	}
	return fmt.Errorf("%s is a module for Lua %v, and this is Lua %v", file, possible, span{number, number})
}

func (s span) String() string {
	text := fmt.Sprintf("%d.%d", s.first/100, s.first%100)
	if s.last != s.first {
		text += fmt.Sprintf(" to %d.%d", s.last/100, s.last%100)
	}
	return text
}
