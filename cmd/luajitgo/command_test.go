package main

import (
	"bufio"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"
)

func TestErrors(t *testing.T) {
	lua(t, "-e", "x = = 1").expect(t, 1, "", "lua: (command line):1: unexpected symbol near '='\n")
	lua(t, "-e", "io.write'kept' error'no'").expect(t, 1, "kept",
		"lua: (command line):1: no\nstack traceback:\n\t[C]: in function 'error'\n\t(command line):1: in main chunk\n\t[C]: in ?\n")
	lua(t, "-e", "error{}").expect(t, 1, "", "lua: (error object is a table value)\nstack traceback:")
	lua(t, "missing.lua").expect(t, 1, "", "lua: cannot open missing.lua: No such file or directory\n")
	lua(t, "").expect(t, 1, "", "empty name")
	lua(t, "-x").expect(t, 1, "", "lua: unrecognized option '-x'\nusage: lua")
	lua(t, "-W", "-e", "warn('a', 'b')").expect(t, 0, "", "Lua warning: ab\n")
}

func TestArguments(t *testing.T) {
	invocation{args: []string{"-lm=math", "-", "a", "-b"}, stdin: "print(m.pi // 1, x, arg[-1], arg[0], ...)", env: []string{"LUA_INIT=x=1"}}.
		run(t).expect(t, 0, "3.0\t1\t-lm=math\t-\ta\t-b\n", "")
	invocation{stdin: "print(pcall(debug.getlocal, 4, 1) or 'main')"}.run(t).expect(t, 0, "main\n", "")
	invocation{args: []string{"-e", "print(package.path:match'^a;.*lua;b$' ~= nil)"}, env: []string{"LUA_PATH=x", "LUA_PATH_5_4=a;;b"}}.
		run(t).expect(t, 0, "true\n", "")
	if o := lua(t, "--help"); o.status != 0 || !strings.Contains(o.stdout, "--max-memory") {
		t.Errorf("--help: %+v", o)
	}
}

func TestNameChoosesTheDialect(t *testing.T) {
	if command == "" {
		t.Skip("the command cannot be run here")
	}
	const probe = "print(_VERSION, package.path:match'5%.%d')"
	dir := filepath.Dir(command) // on Windows, a running binary's links cannot be removed with a test's folder
	for name, version := range commandNames {
		link := command
		if name != "luajitgo" {
			var err error
			if link, err = install(filepath.Join(dir, name)); err != nil {
				t.Fatal(err)
			}
			defer os.Remove(link)
		}
		env := []string{"LUA_PATH_" + strings.ReplaceAll(version, ".", "_") + "=" + version}
		invocation{program: link, env: env, args: []string{"-e", probe}}.run(t).expect(t, 0, "Lua "+version+"\t"+version+"\n", "")
		invocation{program: link, args: []string{"--lua=5.4", "-e", "print(_VERSION)"}}.run(t).expect(t, 0, "Lua 5.4\n", "")
	}
}

func TestNothingWrittenIsLost(t *testing.T) {
	for ending, status := range map[string]int{"": 0, "error()": 1, "os.exit(3)": 3, "os.exit(false, true)": 1, "while true do end": 1} {
		dir := t.TempDir()
		invocation{dir: dir, args: []string{"--max-steps=1000", "-e", "f = io.open('f', 'w') f:write'file' io.write'out' " + ending}}.
			run(t).expect(t, status, "out", "")
		if got := readFile(t, filepath.Join(dir, "f")); got != "file" {
			t.Errorf("after %q the file has %q", ending, got)
		}
	}
}

func TestRefusedOutput(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("needs /dev/full")
	}
	lua(t, "-e", "f = io.open('/dev/full', 'w') print(f:write(('x'):rep(5000))) print(f:write'x' == f, f:close())").
		expect(t, 0, "nil\tNo space left on device\t28\ntrue\tnil\tNo space left on device\t28\n", "")
	invocation{program: "/bin/sh", args: []string{"-c", `("$0" -e 'while true do print"y" end'; echo $? >&2) | head -n 1`, command}}.
		run(t).expect(t, 0, "y\n", "141\n")
}

func TestDescriptorsAreCollected(t *testing.T) {
	needUnix(t)
	invocation{program: "/bin/sh", args: []string{"-c", `ulimit -n 40; "$0" -e 'for i = 1, 2000 do assert(io.open"/dev/null") end'`, command}}.
		run(t).expect(t, 0, "", "")
}

func TestSystemOutOfMemory(t *testing.T) {
	if runtime.GOOS != "linux" || testing.Short() {
		t.Skip("fills an address space that Linux limits")
	}
	const limited = `ulimit -v 2000000; exec "$0" "$@"`
	if (invocation{program: "/bin/sh", args: []string{"-c", limited, command, "-v"}}).run(t).status != 0 {
		t.Skip("this build cannot start in a small address space")
	}
	invocation{program: "/bin/sh", args: []string{"-c", limited, command,
		"-e", "print(pcall(function() local t = {} for i = 1, 1e10 do t[i] = {} end end))",
		"-e", "print(pcall(io.open'/dev/zero':lines'a'))",
	}}.run(t).expect(t, 0, strings.Repeat("false\tnot enough memory\n", 2), "")
}

func TestFilesAsSaved(t *testing.T) {
	const body = "local s = 'caf\xe9'\n\nio.write(#s)\nerror('here')\n"
	for name, c := range map[string]struct{ text, line string }{
		"plain":       {body, "4"},
		"bom":         {"\xef\xbb\xbf" + body, "4"},
		"crlf":        {strings.ReplaceAll(body, "\n", "\r\n"), "4"},
		"bom-hash-cr": {strings.ReplaceAll("\xef\xbb\xbf#!/bin/lua\n"+body, "\n", "\r"), "5"},
	} {
		lua(t, writeFile(t, t.TempDir(), name, c.text)).expect(t, 1, "4", name+":"+c.line+": here")
	}
	lua(t, writeFile(t, t.TempDir(), "wide", "\xff\xfex\x00=\x001\x00")).expect(t, 1, "", "UTF-16")
}

func TestCLibraryIsNamed(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, dir, "native.so", "")
	// With cgo it is no library, and without it none can be loaded.
	invocation{dir: dir, args: []string{"-e", "package.cpath = './?.so' require 'native.core'"}}.run(t).
		expect(t, 1, "", "file './native.so'")
}

func TestJITModule(t *testing.T) {
	want := "nil\tfalse\tfalse\n"
	if hasJIT(t) {
		want = "nil\tfalse\ttrue\n"
	}
	lua(t, "-joff", "-e", "local j = require'jit' local was = j.status() j.on() j.flush() print(jit, was, j.status())").expect(t, 0, want, "")
}

func TestLimits(t *testing.T) {
	inEachMode(t, func(t *testing.T, m mode) {
		for _, c := range []struct{ flag, code, message string }{
			{"--timeout=200ms", "while true do pcall(function() while true do end end) end", "time limit exceeded"},
			{"--timeout=200ms", "for i = 1, 500 do ('a'):rep(i // 500 * 60):find(('a*'):rep(30) .. 'b') end", "time limit exceeded"},
			{"--max-steps=1000000", "('a'):rep(60):find(('a*'):rep(30) .. 'b')", "step limit exceeded"},
			{"--max-steps=100000", "while true do pcall(function() while true do end end) end", "step limit exceeded"},
			{"--max-steps=100000", "x = setmetatable({}, {__gc = function() while true do end end})", "step limit exceeded"},
			{"--max-memory=8M", "local t = {} for i = 1, 1e9 do t[i] = {} end", "not enough memory"},
			{"--sandbox", "for i = 1, 1000 do end io.open'x'", "global 'io'"},
		} {
			invocation{args: append(append([]string{c.flag}, m.flags...), "-e", c.code)}.run(t).expect(t, 1, "", c.message)
		}
	})
}

func TestLimitsReachInput(t *testing.T) {
	needUnix(t)
	lua(t, "--max-memory=8M", "-e", "io.open'/dev/zero':read'a'").expect(t, 1, "", "not enough memory")
	lua(t, "--max-memory=8M", "/dev/zero").expect(t, 1, "", "not enough memory")
	lua(t, "--timeout=100ms", "-e", "os.execute'exec sleep 60'").expect(t, 1, "", "time limit exceeded")
}

func TestREPL(t *testing.T) {
	o := invocation{args: []string{"-i"}, stdin: "1 + 1, nil\nfor i = 1, 2 do\nprint(i) end\nerror'x'\n=io.read()\ntyped\n"}.run(t)
	_, o.stdout, _ = strings.Cut(o.stdout, "\n")
	o.expect(t, 0, "> 1 + 1, nil\n2\tnil\n> for i = 1, 2 do\n>> print(i) end\n1\n2\n> error'x'\n> =io.read()\ntyped\n> \n", "stdin:1: x\nstack traceback:")
}

func TestCtrlCReturnsToPrompt(t *testing.T) {
	needUnix(t)
	inEachMode(t, func(t *testing.T, m mode) {
		var stderr strings.Builder
		cmd := invocation{args: append([]string{"-i"}, m.flags...)}.prepare(t)
		cmd.Stdin = strings.NewReader(strings.Repeat("print'looping' while true do end\n", 2) + "6 * 7\n")
		cmd.Stderr = &stderr
		stdout, _ := cmd.StdoutPipe()
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		answered := false
		for lines := bufio.NewScanner(stdout); lines.Scan(); {
			if answered = answered || lines.Text() == "42"; lines.Text() == "looping" {
				time.Sleep(50 * time.Millisecond) // for the loop to be compiled
				cmd.Process.Signal(os.Interrupt)
			}
		}
		if err := cmd.Wait(); err != nil || !answered || strings.Count(stderr.String(), "interrupted!") != 2 {
			t.Errorf("%v, answered: %v, errors: %s", err, answered, &stderr)
		}
	})
}

func TestDisassemble(t *testing.T) {
	code, ok := map[string][]byte{"amd64": {0xc3, 0x0f}, "arm64": {0xc0, 0x03, 0x5f, 0xd6, 0x0f}}[runtime.GOARCH]
	if !ok {
		t.Skip("no disassembler for this architecture")
	}
	if got := disassemble(code, 0x1000); !strings.HasPrefix(got, "1000  ret") || !strings.HasSuffix(got, ".byte 0x0f\n") {
		t.Errorf("got %q", got)
	}
}
