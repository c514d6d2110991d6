//go:build cgo && unix

package capi_test

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/luajitgo/luajitgo"
	"github.com/luajitgo/luajitgo/capi"
)

var dialects = []luajitgo.Dialect{luajitgo.Lua51, luajitgo.Lua54, luajitgo.Lua55}

// eager compiles all that it can.
var eager = luajitgo.JITOptions{HotLoop: 1, HotExit: 1}

var built = flag.String("modules", "", "a `folder` that has the test modules built already, as 5.4/probe.so and so on")

func TestMain(m *testing.M) {
	flag.Parse()
	if *built == "" {
		var err error
		if *built, err = os.MkdirTemp("", "capi"); err != nil {
			panic(err)
		}
		defer os.RemoveAll(*built)
	}
	m.Run()
}

// module builds testdata/NAME.c against our headers with cgo's own flags, which may
// ask for a sanitiser. It returns the package.cpath that finds it.
func module(t testing.TB, d luajitgo.Dialect, name string) string {
	t.Helper()
	cpath := filepath.Join(*built, d.String(), "?.so")
	file := strings.Replace(cpath, "?", name, 1)
	if _, err := os.Stat(file); err == nil {
		return cpath
	}
	cc, err := exec.Command("go", "env", "CC", "CGO_CFLAGS").Output()
	if err != nil {
		t.Fatal(err)
	}
	command := append(strings.Fields(string(cc)), "-O1", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC", "-Iinternal/cside",
		"-DLUA_VERSION_NUM="+strings.Replace(d.String(), ".", "0", 1), "-o", file, "testdata/"+name+".c")
	if runtime.GOOS == "darwin" {
		command = append(command, "-undefined", "dynamic_lookup")
	}
	if err := os.MkdirAll(filepath.Dir(file), 0o777); err != nil {
		t.Fatal(err)
	}
	if out, err := exec.Command(command[0], command[1:]...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %v\n%s", command, err, out)
	}
	return cpath
}

// open returns a state that loads modules along cpath, or the default path if that is empty.
func open(t testing.TB, options luajitgo.Options, cpath string) *luajitgo.State {
	t.Helper()
	s, err := luajitgo.New(options)
	if err == nil {
		err = capi.Enable(s)
	}
	if err == nil && cpath != "" {
		err = s.Globals().Get("package").Table().Set("cpath", cpath)
	}
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// run returns what a script prints, and the state's statistics.
func run(t testing.TB, options luajitgo.Options, cpath, name, script string) (string, luajitgo.Stats) {
	t.Helper()
	var out bytes.Buffer
	options.Stdout = &out
	s := open(t, options, cpath)
	if _, err := s.Run(context.Background(), name, script); err != nil {
		t.Errorf("%v, after:\n%s", err, out.Bytes()[max(out.Len()-2000, 0):])
	}
	stats := s.Stats()
	if err := s.Close(context.Background()); err != nil || stats.JIT.InternalErrors > 0 {
		t.Errorf("closing: %v; the compiler failed %d times", err, stats.JIT.InternalErrors)
	}
	return out.String(), stats
}

// reference returns what the reference interpreter prints for a script. It skips the test if there is none.
func reference(t testing.TB, d luajitgo.Dialect, cpath, name, script string) string {
	t.Helper()
	lua, err := exec.LookPath("lua" + d.String())
	if err != nil {
		t.Skip(err)
	}
	if strings.Contains(os.Getenv("CGO_CFLAGS"), "-fsanitize") {
		t.Skip("the reference cannot load a module that has a sanitiser")
	}
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, lua, "-e", fmt.Sprintf("assert((loadstring or load)(io.read'*a', %q))()", "@"+name))
	cmd.Stdin, cmd.Stderr = strings.NewReader(script), os.Stderr
	if cpath != "" {
		cmd.Env = append(os.Environ(), "LUA_CPATH="+cpath)
	}
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v", lua, err)
	}
	return string(out)
}

// compare reports the first line that differs, with the few before it.
func compare(t testing.TB, got, want string) {
	t.Helper()
	gotLines, wantLines := strings.Split(got+"\n(end)", "\n"), strings.Split(want+"\n(end)", "\n")
	for i := range min(len(gotLines), len(wantLines)) {
		if gotLines[i] != wantLines[i] {
			t.Errorf("line %d, after:\n%s\n got: %s\nwant: %s", i+1, strings.Join(wantLines[max(i-3, 0):i], "\n"), gotLines[i], wantLines[i])
			return
		}
	}
}
