package luajitgo_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
	"testing/fstest"
	"time"
	"weak"

	"github.com/luajitgo/luajitgo"
	"github.com/luajitgo/luajitgo/host"
)

// A state is a State that fails its test on any error it does not expect.
type state struct {
	*luajitgo.State
	t testing.TB
}

func open(t testing.TB, opts luajitgo.Options) state {
	t.Helper()
	s, err := luajitgo.New(opts)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { s.Close(t.Context()) })
	return state{s, t}
}

// easeStress is for a large heap, which a step at every allocation would take minutes over.
func (s state) easeStress() { host.Of(s.State).M.SetStress(997, 0) }

func (s state) run(source string) luajitgo.Value {
	s.t.Helper()
	v, err := s.Run(context.Background(), "test", source)
	if err != nil {
		s.t.Fatalf("%s\nfailed: %v", source, err)
	}
	return v
}

func (s state) set(name string, value any) {
	s.t.Helper()
	if err := s.Globals().Set(name, value); err != nil {
		s.t.Fatal(err)
	}
}

func (s state) expect(source, want string) {
	s.t.Helper()
	if got := s.run(source).String(); got != want {
		s.t.Errorf("%s\n got %s\nwant %s", source, got, want)
	}
}

func (s state) fails(source, message string) *luajitgo.Error {
	s.t.Helper()
	_, err := s.Run(context.Background(), "test", source)
	e, ok := errors.AsType[*luajitgo.Error](err)
	if !ok || !strings.Contains(e.Message, message) {
		s.t.Fatalf("%s\n got %v\nwant an error with %q", source, err, message)
	}
	return e
}

// inEachMode gives test the options for each setting of the JIT.
func inEachMode(t *testing.T, test func(*testing.T, luajitgo.Options)) {
	for name, jit := range map[string]luajitgo.JITOptions{"default": {}, "off": {Off: true}, "eager": {HotLoop: 1, HotExit: 1}} {
		t.Run(name, func(t *testing.T) { test(t, luajitgo.Options{JIT: jit}) })
	}
}

func (s state) expectCompiled(opts luajitgo.Options) {
	s.t.Helper()
	jit := s.Stats().JIT
	if jit.InternalErrors != 0 || (jit.Entries > 0) != (!opts.JIT.Off && jit.Unavailable == nil) {
		s.t.Errorf("with %+v: %+v", opts.JIT, jit)
	}
}

func panicOf(f func()) (cause any) {
	defer func() { cause = recover() }()
	f()
	return nil
}

func TestStreams(t *testing.T) {
	var stdout, stderr strings.Builder
	s := open(t, luajitgo.Options{Stdin: strings.NewReader("12 rest\n"), Stdout: &stdout, Stderr: &stderr})
	s.run(`print(io.read("n", "l")) io.write("no newline") io.stderr:write("e") warn("@on") warn("w")`)
	if stdout.String() != "12\t rest\nno newline" || stderr.String() != "eLua warning: w\n" {
		t.Errorf("got %q and %q", &stdout, &stderr)
	}
}

func TestFilesAreFlushedWhenACallReturns(t *testing.T) {
	s, name := open(t, luajitgo.Options{}), filepath.Join(t.TempDir(), "log")
	s.set("name", name)
	s.run(`f = io.open(name, "w") f:write("a")`)
	s.fails(`f:write("b") error("c")`, "c")
	if got, _ := os.ReadFile(name); string(got) != "ab" {
		t.Errorf("the file has %q", got)
	}
	s.run(`f:close()`)
}

func TestLibraries(t *testing.T) {
	for name := range open(t, luajitgo.Options{Libraries: luajitgo.NoLibraries}).Globals().All() {
		t.Errorf("NoLibraries has %v", name)
	}
	open(t, luajitgo.Options{Libraries: luajitgo.LibMath}).expect(`return math.floor(2.5) + (print or io or string or 1)`, "3")
	open(t, luajitgo.Options{Libraries: luajitgo.AllLibraries &^ luajitgo.LibLFS}).fails(`require "jit" package.path, package.cpath = "", "" require "lfs"`, "'lfs' not found")
	if _, err := open(t, luajitgo.Options{Libraries: luajitgo.LibBase}).Require(t.Context(), "m"); err == nil {
		t.Error("require worked without its library")
	}
}

func TestBadOptions(t *testing.T) {
	for _, opts := range []luajitgo.Options{{Dialect: 9}, {MaxSteps: -1}, {MaxMemory: -1}, {MaxMemory: 100}} {
		if _, err := luajitgo.New(opts); err == nil {
			t.Errorf("%+v was accepted", opts)
		}
	}
}

func TestExitEndsOnlyTheCall(t *testing.T) {
	s := open(t, luajitgo.Options{})
	err := s.fails(`pcall(coroutine.wrap(function() os.exit(3, true) end)) reached = true`, "exited")
	if exit, ok := errors.AsType[*luajitgo.ExitError](err); !ok || exit.Code != 3 {
		t.Errorf("got %#v", err)
	}
	s.expect(`return reached`, "nil")
}

func TestClose(t *testing.T) {
	var out strings.Builder
	s := open(t, luajitgo.Options{Stdout: &out})
	s.set("close", func(c luajitgo.Call) error { return c.State().Close(c.Context()) })
	s.fails(`close()`, "Close during a call")
	table := s.run(`return setmetatable({f = print, s = ("s"):rep(50), co = coroutine.create(print)}, {__gc = function() io.write"bye" end})`).Table()
	f, text, co := table.Get("f").Function(), table.Get("s"), table.Get("co").Coroutine()
	ctx := t.Context()
	if err := errors.Join(s.Close(ctx), s.Close(ctx)); err != nil || out.String() != "bye" {
		t.Fatalf("%v, with output %q", err, &out)
	}
	second := func(_ any, err error) error { return err }
	for i, err := range []error{
		second(f.Call(ctx)), second(f.CallAll(ctx, nil)), second(f.NewCoroutine()), second(co.Resume(ctx)), co.Close(ctx),
		table.Set(1, 2), table.SetMetatable(nil), table.Value().Decode(new(any)),
		second(s.Run(ctx, "", "")), second(s.NewTable()), second(s.NewEnv()), second(s.ValueOf(1)), second(s.LoadFile(ctx, "x")),
		second(s.Require(ctx, "m")), second(s.Reload(ctx, "m")), s.Unload("m"), s.Preload("m", 1), s.Collect(ctx), s.CollectFor(ctx, 1),
	} {
		if !errors.Is(err, luajitgo.ErrClosed) {
			t.Errorf("use %d: got %v", i, err)
		}
	}
	for i, use := range []func(){func() { table.Get(1) }, func() { table.Len() }, func() { table.Metatable() }, func() {
		for range table.All() {
		}
	}} {
		if cause := panicOf(use); cause != luajitgo.ErrClosed {
			t.Errorf("read %d: got %v", i, cause)
		}
	}
	s.Interrupt()
	if s.Stats().HeapBytes != 0 || !co.Done() || text.String() != strings.Repeat("s", 50) {
		t.Error("what should outlive the state does not")
	}
}

func TestValuesOfAnotherState(t *testing.T) {
	a, b := open(t, luajitgo.Options{}), open(t, luajitgo.Options{})
	foreign := b.run(`return {}`)
	a.set("leak", func(c luajitgo.Call) error { return c.Return(foreign) })
	a.fails(`leak()`, "another State")
	_, callErr := a.run(`return print`).Function().Call(t.Context(), foreign)
	_, loadErr := a.Load(must(luajitgo.Compile("", "", luajitgo.Lua54)), foreign.Table())
	for i, err := range []error{callErr, loadErr, a.Globals().Set("x", foreign), a.Globals().Set("x", []any{foreign.Table()}), a.Globals().SetMetatable(foreign.Table())} {
		if err == nil || !strings.Contains(err.Error(), "another State") {
			t.Errorf("use %d: got %v", i, err)
		}
	}
	a.set("text", b.run(`return "plain data"`))
	a.expect(`return text`, "plain data")
}

func TestKeptValuesSurviveCollections(t *testing.T) {
	s := open(t, luajitgo.Options{})
	create := s.run(`return function(i) for j = 1, 50 do local _ = {j} end return {tostring(i)} end`).Function()
	var kept []*luajitgo.Table
	for i := range 5000 {
		if table := must(create.Call(t.Context(), luajitgo.Int(int64(i)))).Table(); i%10 == 0 {
			kept = append(kept, table)
		}
		if i%1000 == 0 {
			runtime.GC()
			check(s.Collect(t.Context()))
		}
	}
	for i, table := range kept {
		if got := table.Get(1).String(); got != fmt.Sprint(10*i) {
			t.Fatalf("table %d holds %s", i, got)
		}
	}
	if s.set("t", kept[0]); s.run(`return t`).Table() != kept[0] {
		t.Error("one table has two pointers")
	}
}

// Each result costs Go a few bytes, so its collector would not run in time.
func TestDroppedValuesDoNotFillTheCap(t *testing.T) {
	s := open(t, luajitgo.Options{MaxMemory: 8 << 20})
	create := s.run(`return function() return {("x"):rep(200000)} end`).Function()
	s.set("take", func(*luajitgo.Table) {})
	s.set("create", create)
	for range 300 {
		if _, err := create.Call(t.Context()); err != nil {
			t.Fatal(err)
		}
	}
	s.run(`for i = 1, 300 do take(create()) end`)
}

func TestDroppedStateIsFreed(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	abandon := func() weak.Pointer[luajitgo.State] {
		s := must(luajitgo.New(luajitgo.Options{}))
		globals := s.Globals()
		check(globals.Set("cycle", func() int { return globals.Len() }))
		must(s.Run(ctx, "", `big = ("x"):rep(32 << 20) for i = 1, 1000 do cycle() end`))
		return weak.Make(s)
	}
	resident := func() (pages int) {
		data, _ := os.ReadFile("/proc/self/statm") // elsewhere, only the weak pointer tells
		fmt.Sscanf(string(data), "%d %d", new(int), &pages)
		return pages * os.Getpagesize()
	}
	before := resident()
	var last weak.Pointer[luajitgo.State]
	for range 12 {
		last = abandon()
		runtime.GC()
	}
	for range 100 {
		if runtime.GC(); last.Value() == nil && resident()-before < 200<<20 {
			return
		}
		time.Sleep(10 * time.Millisecond)
	}
	t.Errorf("state kept: %v; %d MiB more are resident", last.Value() != nil, (resident()-before)>>20)
}

func TestOneChunkOnManyGoroutines(t *testing.T) {
	chunk := must(luajitgo.Compile("sum", `local t, n = {}, 0
		for i = 1, 20000 do t[i % 100] = {v = i * ...}; n = n + t[i % 100].v end
		return n`, luajitgo.Lua54))
	var group sync.WaitGroup
	for k := range int64(8) {
		s := open(t, luajitgo.Options{})
		group.Go(func() {
			if n, _ := must(must(s.Load(chunk, nil)).Call(t.Context(), luajitgo.Int(k))).Int(); n != k*200010000 {
				t.Errorf("state %d got %d", k, n)
			}
			s.expectCompiled(luajitgo.Options{})
		})
	}
	group.Wait()
}

func TestEnvironmentsShareTraces(t *testing.T) {
	inEachMode(t, func(t *testing.T, opts luajitgo.Options) {
		s := open(t, opts)
		chunk := must(luajitgo.Compile("entity", `local step = ... n = 0 function tick() n = n + math.abs(step) end`, luajitgo.Lua54))
		envs := make([]*luajitgo.Table, 1000)
		for i := range envs {
			envs[i] = must(s.NewEnv())
			must(must(s.Load(chunk, envs[i])).Call(t.Context(), luajitgo.Int(int64(i))))
			for range 100 {
				must(envs[i].Get("tick").Function().Call(t.Context()))
			}
			if i%300 == 0 {
				check(s.Collect(t.Context()))
			}
		}
		for i, env := range envs {
			if n, _ := env.Get("n").Int(); n != int64(100*i) {
				t.Fatalf("entity %d counted %d", i, n)
			}
		}
		if s.expectCompiled(opts); s.Stats().JIT.Traces > 50 {
			t.Errorf("%d traces", s.Stats().JIT.Traces)
		}
	})
}

func TestLoadAfterItsCodeWasCollected(t *testing.T) {
	s := open(t, luajitgo.Options{})
	chunk := must(luajitgo.Compile("", `return (function() return "a constant" end)()`, luajitgo.Lua54))
	for range 5 {
		if got := must(must(s.Load(chunk, nil)).Call(t.Context())).String(); got != "a constant" {
			t.Fatal(got)
		}
		runtime.GC()
		check(s.Collect(t.Context()))
		s.run(`for i = 1, 100 do load("return " .. i)() end`)
	}
}

func TestLoadErrors(t *testing.T) {
	_, err := luajitgo.Compile("a.lua", "\xef\xbb\xbf#!lua\nx = = 1", luajitgo.Lua54)
	if e, _ := errors.AsType[*luajitgo.Error](err); !errors.Is(err, luajitgo.ErrSyntax) || errors.Is(err, luajitgo.ErrIncomplete) || e.Source != "a.lua" || e.Line != 2 {
		t.Errorf("got %#v", err)
	}
	if _, err := luajitgo.Compile("=x", "if x then", luajitgo.Lua54); !errors.Is(err, luajitgo.ErrIncomplete) || !errors.Is(err, luajitgo.ErrSyntax) {
		t.Errorf("got %v", err)
	}
	s := open(t, luajitgo.Options{})
	if _, err := s.LoadFile(t.Context(), "testdata/none.lua"); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("got %v", err)
	}
	if _, err := s.Load(must(luajitgo.Compile("", "", luajitgo.Lua51)), nil); err == nil {
		t.Error("a chunk of another dialect was loaded")
	}
}

func TestModules(t *testing.T) {
	files := fstest.MapFS{"a/init.lua": {Data: []byte(`return require "a.b" + 1`)}, "a/b.lua": {Data: []byte("\xef\xbb\xbfreturn 1")}}
	s := open(t, luajitgo.Options{Modules: files})
	s.expect(`return require "a"`, "2")
	s.fails(`require "/etc/passwd"`, "not found")

	loads := 0
	check(s.Preload("loader", func() int { loads++; return loads }))
	check(s.Preload("values", map[string]any{"twice": func(n int) int { return 2 * n }}))
	check(s.Preload("chunk", must(luajitgo.Compile("", "return ...", luajitgo.Lua54))))
	s.expect(`return require "loader" .. require "loader" .. require "values".twice(4) .. require "chunk"`, "118chunk")
	check(s.Unload("loader"))
	if got := must(s.Require(t.Context(), "loader")); got.String() != "2" {
		t.Errorf("after Unload: %v", got)
	}
}

func TestReload(t *testing.T) {
	inEachMode(t, func(t *testing.T, opts luajitgo.Options) {
		file := &fstest.MapFile{Data: []byte(`return {gone = 1, step = function() return 1 end}`)}
		opts.Modules = fstest.MapFS{"m.lua": file}
		s := open(t, opts)
		s.set("reload", func(ctx context.Context, source []byte) error {
			file.Data = source
			_, err := s.Reload(ctx, "m")
			return err
		})
		s.expect(`local m, sum = require "m", 0
			for i = 1, 2000 do
				sum = sum + m.step()
				if i == 500 then assert(not pcall(reload, "error()") and not pcall(reload, "syntax error")) end
				if i == 1000 then
					reload "local M = {calls = 0}; M.__index = M; function M.step() M.calls = M.calls + 1; return 10 end; return M"
				end
			end
			return ("%d %d %s %s"):format(sum, m.calls, m.gone, m.__index == m and require "m" == m)`, "11000 1000 nil true")
		s.expectCompiled(opts)
	})
}

func TestReloadedModuleKnowsItself(t *testing.T) {
	s := open(t, luajitgo.Options{Modules: fstest.MapFS{"m.lua": {Data: []byte(`
		local M, private = {}, {}
		private[M] = "kept"
		M.zero = setmetatable({}, M)
		M.listeners = {[function() return M end] = true}
		function M.is(v) return getmetatable(v) == M end
		function M.secret() return private[M] end
		return setmetatable(M, M)`)}}})
	s.run(`m = require "m"`)
	must(s.Reload(t.Context(), "m"))
	s.expect(`return ("%s %s %s %s"):format(m.is(m.zero), m.is(m), m.secret(), next(m.listeners)() == m)`, "true true kept true")
}

func TestCollectFor(t *testing.T) {
	s := open(t, luajitgo.Options{})
	s.run(`collectgarbage() collectgarbage("stop") for i = 1, 20000 do last = {i, i, i, i} end
		last = setmetatable({}, {__gc = function() finalized = true end}) last = nil`)
	for i := 0; s.Globals().Get("finalized").IsNil(); i++ {
		if check(s.CollectFor(t.Context(), time.Millisecond)); i > 100 {
			t.Fatalf("nothing was collected: %+v", s.Stats())
		}
	}
}
