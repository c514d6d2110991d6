package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func luajit(t *testing.T, dir string, args ...string) outcome {
	t.Helper()
	return invocation{dir: dir, args: append([]string{"--lua=luajit"}, args...)}.run(t)
}

// TestLuaJITSuite runs the groups of LuaJIT's tests that need no FFI. Each ends
// by counting what passed, and names a failure before that. The tags select the
// tests of optimisations, which check only results.
func TestLuaJITSuite(t *testing.T) {
	dir := filepath.Join(os.Getenv("LUA_SUITES"), "LuaJIT-test-cleanup", "test")
	if _, err := os.Stat(dir); err != nil || os.Getenv("LUA_SUITES") == "" {
		t.Skip("set LUA_SUITES to a folder that has LuaJIT-test-cleanup, from LuaJIT/LuaJIT-test-cleanup 014708bc")
	}
	passed := regexp.MustCompile(`\n[1-9]\d* passed\n$`)
	inEachMode(t, func(t *testing.T, m mode) {
		for _, group := range strings.Fields("lang lib/bit.lua lib/base lib/string lib/table lib/math lib/coroutine opt trace computations.lua") {
			o := m.run(t, invocation{dir: dir, args: []string{"--lua=luajit", "test.lua", group, "+dse", "+fold", "+fwd", "+fuse", "+loop", "+sink"}})
			if o.status != 0 || !passed.MatchString(o.stdout) {
				t.Errorf("%s: status %d after:\n%s\n%s", group, o.status, tail(o.stdout), tail(o.stderr))
			}
		}
	})
}

func TestSaveBytecode(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, dir, "my-mod.lua", "#!/bin/luajit\nprint(6 & 3)\nerror'here'")
	luajit(t, dir, "-bg", "-F", "other.lua", "my-mod.lua", "kept").expect(t, 0, "", "")
	luajit(t, dir, "kept").expect(t, 1, "2\n", "other.lua:3: here")
	luajit(t, dir, "-b", "my-mod.lua", "stripped").expect(t, 0, "", "")
	luajit(t, dir, "stripped").expect(t, 1, "2\n", ": here")
	if strings.Contains(readFile(t, filepath.Join(dir, "stripped")), "my-mod") {
		t.Error("-b kept the name of the source")
	}
	for want, args := range map[string][]string{
		"#define luaJIT_BC_my_mod_SIZE ":     {"-bt", "h", "my-mod.lua", "-"},
		"const unsigned char luaJIT_BC_a_b[": {"-b", "-n", "a.b", "-t", "c", "-e", "", "-"},
		"SAR32":                              {"-ble", "return ... ~>> 1"},
	} {
		if o := luajit(t, dir, args...); !strings.Contains(o.stdout, want) {
			t.Errorf("%q: no %q in %+v", args, want, o)
		}
	}
	for want, args := range map[string][]string{
		"usage: -b":             {"-b", "my-mod.lua"},
		"no object files":       {"-b", "my-mod.lua", "x.o"},
		"give one with -n":      {"-be", "", "x.h"},
		"unexpected symbol":     {"-be", "?", "x"},
		"unknown file type 'z'": {"-bt", "z", "my-mod.lua", "x"},
	} {
		luajit(t, dir, args...).expect(t, 1, "", want)
	}
	lua(t, "--lua=5.1", "-b").expect(t, 1, "", "unrecognized option '-b'")
}

func TestWhoseChunksLoad(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, dir, "foreign", "\x1bLJ\x02\x0a")
	luajit(t, dir, "foreign").expect(t, 1, "", "cannot load incompatible bytecode (chunk from LuaJIT)")
	luajit(t, "", "testdata/chunks/v1.5.1.chunk").expect(t, 0, readFile(t, "testdata/chunks/v1.5.1.out"), "")
	lua(t, "--lua=5.1", "testdata/chunks/v2.luajit.chunk").expect(t, 1, "", "chunk from the LuaJIT dialect")
	luajit(t, dir, "-be", "print((function(a, b, ...) return ... end)(1, 2, nil ?? 3))", "plain").expect(t, 0, "", "")
	lua(t, "--lua=5.1", filepath.Join(dir, "plain")).expect(t, 0, "3\n", "")
}

func TestJITCommands(t *testing.T) {
	dir := t.TempDir()
	luajit(t, dir, "-j", "off", "-O3", "-O", "-O+fold,-dce,maxtrace=9", "-jflush", "-e", "print(jit.status())").expect(t, 0, "false\n", "")
	luajit(t, dir, "-e", "package.preload['jit.x'] = || -> {start = print}", "-jx=a,,b").expect(t, 0, "a\tnil\tb\n", "")
	luajit(t, dir, "-Ofast").expect(t, 1, "", "unknown or malformed optimization flag 'fast'")
	luajit(t, dir, "-jbc").expect(t, 1, "", "jit.bc is absent")
	luajit(t, dir, "-e", "require 'jit.util'").expect(t, 1, "", "jit.util is absent")
	luajit(t, dir, "-e", "jit.attach(print)").expect(t, 1, "", "jit.attach is absent")
	luajit(t, dir, "-e", "getmetatable(newproxy(true)).__gc = || -> do error('x', 0) end collectgarbage() print(1)").
		expect(t, 0, "1\n", "ERROR in finalizer: x")
}

// TestCompilingOneFunction reads from -jv which lines became traces.
func TestCompilingOneFunction(t *testing.T) {
	if !hasJIT(t) {
		t.Skip("no JIT on this machine")
	}
	const script = `local function outer(n)
		for _ = 1, n do end
		return function() for _ = 1, n do end end
	end
	SETTING
	outer(N)()`
	for _, c := range []struct {
		setting, n   string
		outer, inner bool
	}{
		{"", "1000", true, true},
		{"jit.off(outer)", "1000", false, true},
		{"jit.off(outer, true)", "1000", false, false},
		{"jit.off(true, false)", "1000", false, false},
		{"jit.off(outer, false)", "1000", true, false},
		{"jit.off(outer, true) outer(1000)() jit.on(outer)", "1000", true, false},
		{"", "20", false, false},
		{"jit.opt.start('hotloop=2')", "20", true, true},
	} {
		dir := t.TempDir()
		writeFile(t, dir, "s.lua", strings.NewReplacer("SETTING", c.setting, "N)", c.n+")").Replace(script))
		luajit(t, dir, "-jv=log", "s.lua").expect(t, 0, "", "")
		log := readFile(t, filepath.Join(dir, "log"))
		if strings.Contains(log, "s.lua:2") != c.outer || strings.Contains(log, "s.lua:3") != c.inner {
			t.Errorf("after %q with %s turns:\n%s", c.setting, c.n, log)
		}
	}
}
