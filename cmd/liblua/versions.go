package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// A version is the release of the reference whose interface a library has.
type version struct {
	major, minor, release int
	// isLuaJIT adds LuaJIT's dialect and entry points.
	isLuaJIT bool
}

var (
	versions = []version{{5, 1, 5, false}, {5, 4, 8, false}, {5, 5, 0, false}}
	luaJIT   = version{5, 1, 4, true}
)

func (v version) String() string { return fmt.Sprintf("%d.%d", v.major, v.minor) }
func (v version) number() int    { return 100*v.major + v.minor }

// name is that of the library and its folder of headers.
func (v version) name() string {
	if v.isLuaJIT {
		return "luajit-5.1"
	}
	return "lua" + v.String()
}

func (v version) soname() string {
	if v.isLuaJIT {
		return "lib" + v.name() + ".so.2"
	}
	return "lib" + v.name() + ".so.0"
}

// flag tells the C side which library it is in.
func (v version) flag() string {
	if v.isLuaJIT {
		return "-DLUAJITGO_LUAJIT=1"
	}
	return "-DLUAJITGO_LUAJIT=0"
}

// defines returns the text that takes the place of luaversion.h. Build systems
// search lua.h itself for these lines.
func (v version) defines() string {
	text := fmt.Sprintf("#define LUA_VERSION_NUM %d\n#define LUA_VERSION \"Lua %v\"\n#define LUA_RELEASE \"Lua %v.%d\"", v.number(), v, v, v.release)
	if v.number() == 501 {
		return text
	}
	text += fmt.Sprintf("\n#define LUA_VERSION_RELEASE_NUM %d", 100*v.number()+v.release)
	for i, part := range [...]string{"MAJOR", "MINOR", "RELEASE"} {
		n := [...]int{v.major, v.minor, v.release}[i]
		text += fmt.Sprintf("\n#define LUA_VERSION_%s \"%d\"", part, n)
		if v.number() >= 505 {
			text += fmt.Sprintf("\n#define LUA_VERSION_%s_N %d", part, n)
		}
	}
	return text
}

func headerDir(v version, dir string) string { return filepath.Join(dir, "include", v.name()) }

const pkgConfig = `libdir=${pcfiledir}/..
includedir=${libdir}/include
prefix=/usr/local
major_version=%[1]v
INSTALL_LMOD=${prefix}/share/lua/%[1]v
INSTALL_CMOD=${prefix}/lib/lua/%[1]v

Name: Lua
Description: luajitgo, standing in for Lua %[1]v
Version: %[2]s
Libs: -L${libdir} -l%[3]s
Cflags: -I${includedir}/%[3]s
`

// describe writes a version's headers, and its pkg-config file under each name that Debian gives that.
func (b *builder) describe(v version, dir string) error {
	files := map[string]string{}
	headers := []string{"lua.h", "luaconf.h", "lauxlib.h", "lualib.h", "lua.hpp"}
	packages, release := []string{v.name(), "lua-" + v.String(), fmt.Sprintf("lua%d%d", v.major, v.minor)}, fmt.Sprintf("%v.%d", v, v.release)
	if v.isLuaJIT {
		headers, packages, release = append(headers, "luajit.h"), []string{"luajit"}, "2.1.0"
	}
	for _, name := range headers {
		text, err := os.ReadFile(b.cSide(name))
		if err != nil {
			return err
		}
		if name == "lua.h" && v.isLuaJIT {
			text = append(text, "\n#include \"luajit.h\"\n"...)
		}
		files[filepath.Join(headerDir(v, dir), name)] = strings.Replace(string(text), `#include "luaversion.h"`, v.defines(), 1)
	}
	for _, name := range packages {
		files[filepath.Join(dir, "pkgconfig", name+".pc")] = fmt.Sprintf(pkgConfig, v, release, v.name())
	}
	for path, text := range files {
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return err
		}
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			return err
		}
	}
	return nil
}

// declared matches the name in a header's declaration of a function.
var declared = regexp.MustCompile(`\((lua(?:L|JIT|open)?_\w+)\)\(`)

// versionScript writes the linker's script that exports what v's headers declare,
// under Debian's symbol version, and hides the other versions' entry points.
func (b *builder) versionScript(v version, dir string) (path string, err error) {
	text, err := b.compile("-E", "-P", filepath.Join(headerDir(v, dir), "lauxlib.h"), filepath.Join(headerDir(v, dir), "lualib.h"))
	if err != nil {
		return "", err
	}
	names := []string{"lua_ident"}
	for _, match := range declared.FindAllStringSubmatch(text, -1) {
		names = append(names, match[1])
	}
	slices.Sort(names)
	path = v.name() + ".map"
	node := "LUA_" + v.String()
	if v.isLuaJIT { // its symbols have no version
		node = ""
	}
	script := fmt.Sprintf("%s { global: %s; local: lua*; };\n", node, strings.Join(slices.Compact(names), "; "))
	return path, os.WriteFile(filepath.Join(b.scratch, path), []byte(script), 0o666)
}
