//go:build linux && cgo

package main

import (
	"context"
	"debug/elf"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
)

// dir is where the libraries are built, once.
var (
	dir       string
	buildOnce = sync.OnceValue(func() error { return build(dir) })
)

func TestMain(m *testing.M) {
	var err error
	if dir, err = os.MkdirTemp("", "liblua"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	m.Run()
}

func needLibraries(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("it builds the engine as a shared library")
	}
	if err := buildOnce(); err != nil {
		t.Fatal(err)
	}
}

func need(t *testing.T, programs ...string) {
	t.Helper()
	for _, program := range programs {
		if _, err := exec.LookPath(program); err != nil {
			t.Skip(err)
		}
	}
}

// shell runs a script in a folder, and returns its output. There, $OURS before a
// command switches that to our libraries, and $SOURCE is this package's folder.
func shell(t *testing.T, folder, script string) string {
	t.Helper()
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Minute)
	defer cancel()
	source, _ := os.Getwd()
	cmd := exec.CommandContext(ctx, "sh", "-ec", script)
	var stderr strings.Builder
	cmd.Dir, cmd.Stderr, cmd.WaitDelay = folder, &stderr, time.Second
	cmd.Env = append(os.Environ(), "OURS=env LD_LIBRARY_PATH="+dir, "DIR="+dir, "SOURCE="+source, "STRICT=-Wall -Wextra -Werror")
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", script, err, out, stderr.String())
	}
	return string(out)
}

func (v version) flags() string { return " -I$DIR/include/" + v.name() + " -L$DIR -l" + v.name() }

func expect(t *testing.T, got, want string) {
	t.Helper()
	if got != want || want == "" {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
}

func eachVersion(t *testing.T, test func(t *testing.T, v version, folder string)) {
	needLibraries(t)
	for _, v := range versions {
		t.Run(v.String(), func(t *testing.T) { test(t, v, t.TempDir()) })
	}
}

func TestHost(t *testing.T) {
	eachVersion(t, func(t *testing.T, v version, folder string) {
		shell(t, folder, "cc $STRICT -pthread -o host $SOURCE/testdata/host.c"+v.flags())
		hasCoroutines := map[bool]string{true: "true", false: "false"}[v.number() == 501]
		for _, c := range [][2]string{
			{"./host threads", strings.Repeat("9003000 ", 8) + "72024000\n"},
			{"./host streams <<END && cat unclosed\nfirst\nsecond\nthird\nEND", "one two three set late\tfirst\nsecond\nthird\n\nflushed at exit"},
			{"./host exits", "buffered atexit\n"},
			{"./host forks | cut -c1-42", "forked first\nchild 0\nexecuted\nchild 0\nluajitgo: Lua cannot run in a forked child\nchild 1\nparent\n"},
			{"./host signals", strings.Repeat("2 stopped\n", 3)},
			{"./host exits_in_handler", "flushed\n"},
			{"./host panics", "panic: attempt to index a nil value\npanic: unprotected\nrecovered\n"},
			{"./host resumes_main", "1 1 1 1\nresumed\n1 1 1 2\nresumed\n0 0 1 end\nfalse\n"},
			{"./host allocators", "1\n4 not enough memory\n4 not enough memory\n10000\n1\n0\n"},
			{"./host one_library", "xx\tnil\tnil\tnil\ttrue\t" + hasCoroutines + "\n"},
		} {
			t.Run(strings.Fields(c[0])[1], func(t *testing.T) { expect(t, shell(t, folder, "$OURS "+c[0]), c[1]) })
		}
	})
}

func TestCPlusPlusHost(t *testing.T) {
	need(t, "c++", "pkg-config")
	eachVersion(t, func(t *testing.T, v version, folder string) {
		expect(t, shell(t, folder, "c++ $STRICT $SOURCE/testdata/host.cpp $(PKG_CONFIG_PATH=$DIR/pkgconfig pkg-config --cflags --libs "+v.name()+"); $OURS ./a.out"),
			"one\ncaught out of range\ndestroyed\n")
	})
}

// referenceHeaders returns the folder of the system's headers for v, or of its suite's.
func referenceHeaders(t *testing.T, v version) string {
	for _, folder := range []string{"/usr/include/" + v.name(), filepath.Join(os.Getenv("LUA_SUITES"), "lua-"+v.String())} {
		if _, err := os.Stat(filepath.Join(folder, "lua.h")); err == nil {
			return folder
		}
	}
	t.Skip("the reference's headers are neither installed nor under LUA_SUITES")
	return ""
}

func TestHeadersAgreeWithTheReference(t *testing.T) {
	eachVersion(t, func(t *testing.T, v version, folder string) {
		const compile = "cc -std=c99 -pedantic $STRICT $SOURCE/testdata/layout.c -I"
		expect(t, shell(t, folder, compile+headerDir(v, dir)+"; ./a.out"), shell(t, folder, compile+referenceHeaders(t, v)+"; ./a.out"))
	})
}

func exports(t *testing.T, library string) (names []string) {
	file, err := elf.Open(library)
	if err != nil {
		t.Skip(err)
	}
	defer file.Close()
	symbols, _ := file.DynamicSymbols()
	for _, s := range symbols {
		// Debian 12's Lua 5.4.4 lacks lua_closethread.
		if s.Section != elf.SHN_UNDEF && strings.HasPrefix(s.Name, "lua") && s.Name != "lua_closethread" {
			names = append(names, s.Name+"@"+s.Version)
		}
	}
	slices.Sort(names)
	return names
}

func TestSymbolsAgreeWithDebian(t *testing.T) {
	eachVersion(t, func(t *testing.T, v version, folder string) {
		name := "lib" + v.name() + ".so.0"
		theirs := strings.TrimSpace(shell(t, folder, "cc -print-file-name="+name))
		expect(t, strings.Join(exports(t, filepath.Join(dir, name)), " "), strings.Join(exports(t, theirs), " "))
	})
}

// switched runs a script on the system's library and on ours, with $LIB before the host.
func switched(t *testing.T, script string) {
	t.Helper()
	needLibraries(t)
	ours := t.TempDir()
	expect(t, shell(t, ours, `LIB="$OURS LD_DEBUG=files LD_DEBUG_OUTPUT=.loaded"; `+script), shell(t, t.TempDir(), script))
	shell(t, ours, "grep -q "+coreFile+" .loaded.*")
}

func TestGnuplot(t *testing.T) {
	need(t, "gnuplot")
	switched(t, `$LIB gnuplot -e 'set terminal lua tikz notimestamp; set title "t"; plot sin(x), cos(x) with points; splot x*y'`)
}

func TestPremake(t *testing.T) {
	need(t, "premake4")
	switched(t, `echo 'solution "S" configurations {"Debug"} project "P" kind "ConsoleApp" language "C" files {"*.c"}' >premake4.lua
		touch a.c; $LIB premake4 gmake; cat Makefile P.make`)
}

func TestExample(t *testing.T) {
	if _, err := os.Stat("/usr/include/lua5.4"); err != nil {
		t.Skip(err)
	}
	switched(t, "cc $STRICT -I/usr/include/lua5.4 $SOURCE/../../examples/c/game.c -llua5.4; $LIB ./a.out $SOURCE/../../examples/c/flock.lua 20")
}

// TestOfficialSuite builds Lua's own interpreter and C libraries against ours.
func TestOfficialSuite(t *testing.T) {
	eachVersion(t, func(t *testing.T, v version, folder string) {
		suite := filepath.Join(os.Getenv("LUA_SUITES"), "lua-"+v.String())
		if _, err := os.Stat(suite); err != nil {
			t.Skip("LUA_SUITES has no suite for this version")
		}
		console := ""
		if v.number() == 504 { // its main.lua expects readline's echo
			if _, err := os.Stat("/usr/include/readline"); err != nil {
				t.Skip(err)
			}
			console = " -DLUA_USE_READLINE -lreadline"
		}
		out := shell(t, folder, "S="+suite+`; cp -r $S/testes $S/lua.c $S/lprefix.h $S/llimits.h .
			cc -DLUA_USE_POSIX -o lua lua.c -Wl,-rpath,$DIR`+console+v.flags()+`
			cd testes/libs; mkdir -p P1
			for name in lib1 lib11 lib2 lib21 lib22; do cc -shared -fPIC -I`+headerDir(v, dir)+` -o $name.so $name.c; done
			mv lib22.so lib2-v2.so; cd ..
			../lua attrib.lua; ../lua main.lua`)
		if strings.Count(out, "\nOK\n") != 2 || strings.Contains(out, "cannot load dynamic library") {
			t.Error(out)
		}
	})
}

// TestRock has the command run LuaRocks, which builds a rock against our headers.
func TestRock(t *testing.T) {
	need(t, "luarocks")
	needLibraries(t)
	expect(t, shell(t, t.TempDir(), `mkdir bin; here=$PWD; (cd $SOURCE; go build -o $here/bin/lua5.4 ../luajitgo)
		cp $SOURCE/../../capi/testdata/probe.c .
		echo 'package = "probe" version = "1-1" source = {url = "."} build = {type = "builtin", modules = {probe = "probe.c"}}' >probe-1-1.rockspec
		HOME=$here bin/lua5.4 $(command -v luarocks) --lua-version=5.4 --lua-dir=$here --tree=tree make LUA_INCDIR=$DIR/include/lua5.4 LUA_LIBDIR=$DIR >&2
		LUA_CPATH='tree/lib/lua/5.4/?.so' bin/lua5.4 -e 'print(require("probe").add(1, 2))'`), "3.0\n")
}

func TestBusted(t *testing.T) {
	need(t, "busted")
	needLibraries(t)
	expect(t, shell(t, t.TempDir(), `here=$PWD; (cd $SOURCE; go build -o $here/luajitgo ../luajitgo); mkdir spec
		echo 'it("passes", function() assert.same({1}, {1}) end) it("fails", function() assert.equal(1, 2) end)' >spec/a_spec.lua
		for version in 5.4 5.1; do ./luajitgo --lua=$version $(command -v busted) 2>&1 | grep 'ok\|success\|luajitgo' | cut -c1-21; done`),
		strings.Repeat("1 success / 1 failure\n", 2))
}
