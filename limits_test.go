package luajitgo_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/luajitgo/luajitgo"
)

// endless lists scripts that try to outlast a limit.
var endless = []string{
	`while true do end`,
	`::again:: goto again`,
	`local function f() return f() end f()`,
	`while true do pcall(spin) end`,
	`while true do xpcall(spin, spin) end`,
	`xpcall(error, spin)`,
	`while true do coroutine.resume(coroutine.create(spin)) end`,
	`pcall(coroutine.wrap(spin))`,
	`local _ <close> = setmetatable({}, {__close = spin}) spin()`,
	`pcall(function() local _ <close> = setmetatable({}, {__close = error}) spin() end)`,
	`local co = coroutine.create(function() local _ <close> = setmetatable({}, {__close = spin}) coroutine.yield() end)
	 coroutine.resume(co) coroutine.close(co)`,
	`setmetatable({}, {__gc = spin}) collectgarbage()`,
	`error(setmetatable({}, {__tostring = spin}))`,
	`load(spin)`,
	`pcall(swallow, spin)`,
	`pcall(table.sort, {1, 2, 3}, spin)`,
	`pcall(string.gsub, "a", ".", spin)`,
	`pcall(string.find, ("a"):rep(200), ("a*"):rep(30) .. "b")`,
	`pcall(string.gsub, ("a"):rep(200), ("a-"):rep(30) .. "b", "")`,
	`pcall(table.move, {}, 1, 1 << 60, 1, {})`,
	`pcall(table.insert, setmetatable({}, {__len = function() return 1 << 60 end}), 1, nil)`,
}

func TestNothingOutlastsALimit(t *testing.T) {
	inEachMode(t, func(t *testing.T, opts luajitgo.Options) {
		for _, want := range []error{context.DeadlineExceeded, luajitgo.ErrStepLimit} {
			timeout := 20 * time.Millisecond
			if opts.MaxSteps = 0; want == luajitgo.ErrStepLimit {
				opts.MaxSteps, timeout = 5000, time.Minute
			}
			s := open(t, opts)
			s.run(`function spin() while true do end end`)
			s.set("swallow", func(f *luajitgo.Function) { f.Call(context.Background()) })
			for _, source := range endless {
				ctx, cancel := context.WithTimeout(t.Context(), timeout)
				if _, err := s.Run(ctx, "test", source); !errors.Is(err, want) {
					t.Errorf("%s\n got %v\nwant %v", source, err, want)
				}
				cancel()
				s.expect(`local n = 0 for i = 1, 100 do n = n + select(2, pcall(math.abs, i)) end return n`, "5050")
			}
			s.expectCompiled(opts)
		}
	})
}

// None of these has a loop, so each would end without an error after minutes.
func TestDeadlineReachesStraightLineWork(t *testing.T) {
	s := open(t, luajitgo.Options{})
	s.run(`a, b = (" "):rep(8e6) .. 1, (" "):rep(8e6) .. 1
		byKey, many, text = {[a] = 1}, {}, ("f()"):rep(2e7)
		for i = 1, 1e5 do many[i] = a end`)
	for _, source := range []string{
		strings.Repeat("x = a < b ", 1e5),
		strings.Repeat("x = a == b ", 1e5),
		strings.Repeat("x = byKey[b] ", 1e5),
		`string.char(table.unpack(many))`,
		`load(text)`,
	} {
		f := s.run("return function() " + source + " end").Function()
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
		if _, err := f.Call(ctx); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%.20s: got %v", source, err)
		}
		cancel()
	}
}

func TestCloseIsLimited(t *testing.T) {
	s := open(t, luajitgo.Options{})
	s.run(`t = {} for i = 1, 10 do t[i] = setmetatable({}, {__gc = function() while true do end end}) end`)
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if err := s.Close(ctx); !errors.Is(err, context.DeadlineExceeded) || s.Stats().HeapBytes != 0 {
		t.Errorf("got %v", err)
	}
}

func TestStepsAreTheSameInEveryMode(t *testing.T) {
	const work = `local function fib(n) return n < 2 and n or fib(n - 1) + fib(n - 2) end
		local next = coroutine.wrap(function() for i = 1, math.huge do coroutine.yield(i) end end)
		for i = 1, 2000 do
			progress = i
			local t = {fib(i % 8), next(), #("ab"):rep(i):gsub("a", "")}
			table.sort(t, function(a, b) return a > b end)
			for _ in pairs(t) do pcall(error) end
		end`
	type count struct{ steps, progress int64 }
	seen := map[count]bool{}
	inEachMode(t, func(t *testing.T, opts luajitgo.Options) {
		opts.MaxSteps = 1 << 40
		s := open(t, opts)
		s.run(work)
		steps := s.Stats().Steps
		s.SetMaxSteps(steps)
		s.run(work)
		s.SetMaxSteps(steps - 1)
		s.fails(work, "step limit exceeded")
		s.SetMaxSteps(steps / 2)
		s.fails(work, "step limit exceeded")
		progress, _ := s.Globals().Get("progress").Int()
		seen[count{steps, progress}] = true
		s.SetMaxSteps(0)
		s.run(work)
		s.expectCompiled(opts)
	})
	if len(seen) != 1 {
		t.Errorf("the modes disagree: %v", seen)
	}
}

func TestInnerDeadlineEndsOnlyTheInnerCall(t *testing.T) {
	s := open(t, luajitgo.Options{})
	s.set("briefly", func(ctx context.Context, f *luajitgo.Function) error {
		ctx, cancel := context.WithTimeout(ctx, 5*time.Millisecond)
		defer cancel()
		_, err := f.Call(ctx)
		return err
	})
	v, err := s.Run(t.Context(), "test", `local _, e = pcall(briefly, function() while true do end end) for i = 1, 1000 do end return e`)
	if err != nil || v.String() != "time limit exceeded" {
		t.Errorf("got %v, %v", v, err)
	}
}

func TestCancellation(t *testing.T) {
	s, reason := open(t, luajitgo.Options{}), errors.New("client left")
	ctx, cancel := context.WithCancelCause(t.Context())
	s.set("cancel", func() { cancel(reason) })
	must(s.Run(ctx, "test", ``))
	_, err := s.Run(ctx, "test", "cancel()\nwhile true do end")
	if e, _ := errors.AsType[*luajitgo.Error](err); !errors.Is(err, context.Canceled) || !errors.Is(err, reason) || e.Line == 0 {
		t.Errorf("got %#v", err)
	}
	if _, err := s.Run(ctx, "test", `started = true`); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	s.expect(`return started`, "nil")
}

func TestInterrupt(t *testing.T) {
	s := open(t, luajitgo.Options{})
	s.Interrupt()
	s.run(`for i = 1, 1000 do end`)
	s.set("soon", func() { time.AfterFunc(5*time.Millisecond, s.Interrupt) })
	s.expect(`return select(2, pcall(function() soon() while true do end end))`, "interrupted!")
	if err := s.fails(`soon() while true do end`, "interrupted!"); !errors.Is(err, luajitgo.ErrInterrupted) {
		t.Errorf("got %#v", err)
	}
}

func TestMemoryCap(t *testing.T) {
	const limit = 2 << 20
	inEachMode(t, func(t *testing.T, opts luajitgo.Options) {
		opts.MaxMemory = limit
		s := open(t, opts)
		s.easeStress()
		for _, source := range []string{
			`local t = {} for i = 1, 1e9 do t[i] = {} end`,
			`local l for i = 1, 1e9 do l = {next = l} end`,
			`local s = "x" while true do s = s .. s end`,
			`return ("x"):rep(1 << 30)`,
			`return ("x"):rep(10000):gsub(".", ("y"):rep(10000))`,
			`return os.date(("%c"):rep(200000))`,
			`local function f() return 1 + f() end f()`,
			`local t = {} for i = 1, 1e9 do t[i] = coroutine.create(print) end`,
			// load may be the one to run out, and returns that error, which assert would reword.
			`local t = {} for i = 1, 1e9 do local f, e = load("return " .. i) t[i] = f or error(e, 0) end`,
		} {
			if err := s.fails(source, "not enough memory"); !errors.Is(err, luajitgo.ErrMemory) || s.Stats().HeapBytes > limit+limit/8 {
				t.Errorf("%s: %#v, with %d bytes", source, err, s.Stats().HeapBytes)
			}
			s.expect(`local t = {} for i = 1, 10000 do t[i] = {i} end return #t`, "10000")
		}
		huge := strings.Repeat("x", limit)
		_, err := s.run(`return print`).Function().Call(t.Context(), luajitgo.String(huge))
		if !errors.Is(err, luajitgo.ErrMemory) || !errors.Is(s.Globals().Set("x", huge), luajitgo.ErrMemory) || !s.Globals().Get(huge).IsNil() {
			t.Errorf("got %v", err)
		}
		for range 100 { // garbage made by the host alone is collected too
			s.set("x", huge[:limit/8])
		}
		s.expectCompiled(opts)
	})
}

func TestGarbageDoesNotFailAConversion(t *testing.T) {
	text := strings.Repeat("x", 1800<<10)
	s := open(t, luajitgo.Options{MaxMemory: 4 << 20})
	s.set("text", func() string { return text })
	s.set("list", func() []int { return make([]int, 150000) })
	s.set("object", &struct {
		Text  string
		Table *luajitgo.Table
		Index map[*luajitgo.Table]int
	}{Text: text})
	s.run(`ballast = ("x"):rep(1 << 20)`)
	for expression, want := range map[string]string{`#text()`: "1843200", `#list()`: "150000", `#object.Text`: "1843200"} {
		s.expect(`local n for i = 1, 10 do n = `+expression+` end return n`, want)
	}
	s.expect(`for i = 1, 50 do object.Table = {("x"):rep(1 << 17), i} end return object.Table[2]`, "50")
	s.expect(`local v for i = 1, 50 do v = object.Index[{("x"):rep(1 << 17)}] end return v`, "nil")

	var length func(string) (int, error)
	check(s.run(`return function(s) collectgarbage() return #s end`).Decode(&length))
	for range 5 {
		if n, err := length(text); n != len(text) || err != nil {
			t.Fatal(n, err)
		}
	}
	s.fails(`local a, b = text(), text()`, "not enough memory")
}

// Bytecode and names are in Go's heap, and little of them in Lua's.
func TestLoadedChunksCountTowardTheCap(t *testing.T) {
	const limit, size = 2 << 20, 100_000
	module := fstest.MapFile{Data: []byte("local " + strings.Repeat("x", 2*limit))}
	s := open(t, luajitgo.Options{MaxMemory: limit, Modules: fstest.MapFS{"m.lua": &module}})
	s.set("long", strings.Repeat("x", size))
	for _, arguments := range []string{
		`"return function() end", long`,
		`"local " .. long .. " return function() end", ""`,
		`"local function unused() return '" .. long .. "' end return function() end", ""`,
	} {
		s.expect(`for i = 1, 50 do assert(load(`+arguments+`)) end return "garbage is free"`, "garbage is free")
		kept, _ := s.run(`local t = {}
			for i = 1, 100 do
				local f, message = load(` + arguments + `)
				if not f then assert(message == "not enough memory") break end
				t[i] = f()
			end
			return #t`).Int()
		if kept < limit/size/2 || kept > limit/size {
			t.Errorf("load(%s): %d chunks were kept", arguments, kept)
		}
	}
	if _, err := s.Require(t.Context(), "m"); !errors.Is(err, luajitgo.ErrMemory) {
		t.Errorf("got %v", err)
	}
}
