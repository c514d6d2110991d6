package luajitgo_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/luajitgo/luajitgo"
)

func add(c luajitgo.Call) error { return c.Return(luajitgo.Float(c.Float(1) + c.Float(2))) }

func TestCallsDoNotAllocate(t *testing.T) {
	inEachMode(t, func(t *testing.T, opts luajitgo.Options) {
		s := open(t, opts)
		s.set("add", add)
		s.set("mul", func(a, b float64) float64 { return a * b })
		f := s.run(`return function(a, b, name, t) return mul(add(a, b), #name), t end`).Function()
		co := s.run(`return coroutine.create(function(n) while true do n = coroutine.yield(n + 1) end end)`).Coroutine()
		ctx, table, results := t.Context(), must(s.NewTable()), make([]luajitgo.Value, 0, 2)
		round := func() {
			sum := must(f.Call(ctx, luajitgo.Float(1.5), luajitgo.Int(2), luajitgo.String("ab")))
			all := must(f.CallAll(ctx, results, sum, sum, luajitgo.String("a"), table.Value()))
			if next := must(co.Resume(ctx, all[0])); !next.Equal(luajitgo.Int(15)) || all[1].Table() != table {
				t.Fatal(next, all[1])
			}
		}
		for range 1000 {
			round()
		}
		if n := testing.AllocsPerRun(1000, round); n != 0 {
			t.Errorf("%v allocations", n)
		}
		s.expectCompiled(opts)
	})
}

// A named type makes the same function go through reflection.
type reflected[T any] func(T, T) T

func TestNumericFunctionsNeedNoReflection(t *testing.T) {
	s := open(t, luajitgo.Options{})
	subInt, subFloat := func(a, b int) int { return a - b }, func(a, b float64) float64 { return a - b }
	s.set("pairsOfTwins", [][]any{{subInt, reflected[int](subInt)}, {subFloat, reflected[float64](subFloat)}})
	s.expect(`for _, twins in ipairs(pairsOfTwins) do
			for _, v in ipairs{1, -2.0, 0.5, 2^53, 2^63, math.mininteger, 0/0, "7", true, {}} do
				local direct, reflected = {pcall(twins[1], v, 1)}, {pcall(twins[2], v, 1)}
				assert(direct[1] == reflected[1] and tostring(direct[2]) == tostring(reflected[2]), tostring(v))
			end
			assert(select(2, pcall(twins[1], 1)) == select(2, pcall(twins[2], 1)))
		end
		return pairsOfTwins[1][1](5, 2.0)`, "3")
	s.set("sub", subInt)
	f := s.run(`return function() return sub(1000, 1) end`).Function()
	if n := testing.AllocsPerRun(1000, func() { must(f.Call(t.Context())) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestGoCallStaysInTheTrace(t *testing.T) {
	s := open(t, luajitgo.Options{})
	s.set("add", add)
	s.expect(`local n = 0 for i = 1, 100000 do n = add(n, i) end return n`, "5000050000.0")
	if s.expectCompiled(luajitgo.Options{}); s.Stats().JIT.Entries > 100 {
		t.Errorf("%+v", s.Stats().JIT)
	}
}

func TestArguments(t *testing.T) {
	s := open(t, luajitgo.Options{})
	s.set("f", func(c luajitgo.Call) error {
		check(c.Return(luajitgo.String("early")))
		return c.Return(luajitgo.String(fmt.Sprint(c.NumArgs(), c.Int(1), c.String(2), c.Table(3).Len(), c.Function(4) != nil, c.Arg(5), c.Arg(0))))
	})
	s.expect(`return table.concat({f("7", 8, {1}, print)}, " ")`, "early 4 781 true nil nil")
	s.fails(`f()`, "test:1: bad argument #1 to 'f' (number expected, got no value)")
	s.fails(`f(1.5)`, "no integer representation")
	s.fails(`f(1)`, "#2 to 'f' (string expected, got no value)")
	s.fails(`f(1, "", 2)`, "#3 to 'f' (table expected, got number)")

	count := s.run(`return function(...) return select("#", ...) end`).Function()
	if n := must(count.Call(t.Context(), make([]luajitgo.Value, 5000)...)); n.String() != "5000" {
		t.Errorf("counted %v", n)
	}
	if _, err := count.Call(t.Context(), make([]luajitgo.Value, 2000000)...); err == nil {
		t.Error("two million arguments fitted")
	}
	if _, err := s.Globals().Get("missing").Function().Call(t.Context()); err == nil {
		t.Error("nil was called")
	}
}

func TestRetainedCall(t *testing.T) {
	s := open(t, luajitgo.Options{})
	var kept luajitgo.Call
	s.set("keep", func(c luajitgo.Call) error { kept = c; return nil })
	s.set("use", func() { kept.Float(1) })
	s.fails(`keep(1) use(2)`, "Call used outside its Func")
	if panicOf(func() { kept.Return(luajitgo.Int(1)) }) == nil {
		t.Error("a stale Call pushed a value")
	}
}

type codeError struct{ code int }

func (e *codeError) Error() string { return fmt.Sprint("code ", e.code) }

func TestGoErrors(t *testing.T) {
	s := open(t, luajitgo.Options{})
	s.set("fail", func() error { return fmt.Errorf("wrapped: %w", &codeError{7}) })
	s.set("via", func(c luajitgo.Call) error {
		_, err := c.Function(1).Call(c.Context())
		return err
	})
	s.expect(`return select(2, pcall(function() fail() end))`, "test:1: wrapped: code 7")
	for _, source := range []string{`fail()`, `error(select(2, pcall(fail)))`, `via(fail)`, `coroutine.wrap(fail)()`, `table.sort({1, 2}, fail)`} {
		if e, ok := errors.AsType[*codeError](s.fails(source, "code 7")); !ok || e.code != 7 {
			t.Errorf("%s lost the cause", source)
		}
	}
	if err := s.fails(`pcall(fail) error("another")`, "another"); err.Unwrap() != nil {
		t.Errorf("an unrelated error has the cause %v", err.Unwrap())
	}
	s.expect(`local e = {} return select(2, pcall(via, function() error(e) end)) == e`, "true")
	s.fails(`local function again() via(again) end again()`, "stack overflow")
	s.fails(`local function again() return 1 + again() end again()`, "stack overflow")
	s.fails(`error(setmetatable({}, {__tostring = function() return "described" end}))`, "described")
	s.fails(`error(setmetatable({}, {__tostring = error}))`, "error object is a table value")
	s.fails(`error()`, "error object is a nil value")
}

func TestPanics(t *testing.T) {
	inEachMode(t, func(t *testing.T, opts luajitgo.Options) {
		s := open(t, opts)
		s.set("pick", func(i int) int { return []int{1, 2}[i/1000] })
		s.set("throw", func() { panic(io.EOF) })
		s.expect(`local n = 0 for i = 1, 2010 do if not pcall(pick, i) then n = n + 1 end end return n`, "11")
		err := s.fails(`for i = 1, 3000 do pick(i) end`, "test:1: panic in Go function: runtime error: index out of range")
		_, isRuntime := errors.AsType[runtime.Error](err)
		if p, ok := errors.AsType[*luajitgo.PanicError](err); !ok || !isRuntime || !strings.Contains(p.Stack, "call_test.go") {
			t.Errorf("got %#v", err)
		}
		if !errors.Is(s.fails(`throw()`, "EOF"), io.EOF) {
			t.Error("the panic's error was lost")
		}
		s.expectCompiled(opts)
	})
}

func TestCoroutines(t *testing.T) {
	s, ctx := open(t, luajitgo.Options{}), t.Context()
	s.set("pause", func(c luajitgo.Call) error { return c.Yield(c.Arg(1), luajitgo.Int(2)) })
	s.fails(`pause()`, "outside a coroutine")
	body := s.run(`return function(a)
		local _ <close> = setmetatable({}, {__close = function() closed = true end})
		local _, b = pcall(pause, a)
		error(b)
	end`).Function()

	co := must(body.NewCoroutine())
	if got := fmt.Sprint(must(co.ResumeAll(ctx, nil, luajitgo.Int(1)))); got != "[1 2]" || co.Done() {
		t.Errorf("yielded %s", got)
	}
	_, err := co.Resume(ctx, luajitgo.String("late"))
	if e, _ := errors.AsType[*luajitgo.Error](err); e == nil || e.Message != "test:4: late" || e.Line != 4 || !co.Done() {
		t.Errorf("got %#v", err)
	}
	if _, err := co.Resume(ctx); err == nil || err.Error() != "cannot resume dead coroutine" {
		t.Errorf("got %v", err)
	}

	co = must(body.NewCoroutine())
	must(co.Resume(ctx))
	if err := co.Close(ctx); err != nil || !co.Done() || !s.Globals().Get("closed").Bool() {
		t.Errorf("Close: %v", err)
	}
	s.set("stop", func(ctx context.Context, co *luajitgo.Coroutine) error { return co.Close(ctx) })
	s.fails(`stop(coroutine.running())`, "cannot close a running coroutine")
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func TestStreamMustNotUseTheState(t *testing.T) {
	var s state
	s = open(t, luajitgo.Options{Stdout: writerFunc(func(p []byte) (int, error) { return len(p), s.Globals().Set("x", 1) })})
	s.fails(`print()`, "one of its own streams")
	s.expect(`return x`, "nil")
}

func TestFailedCoroutineOutlivesItsErrorMessage(t *testing.T) {
	s := open(t, luajitgo.Options{})
	s.set("collectGo", func() { runtime.GC(); time.Sleep(time.Millisecond) })
	co := must(s.run(`local text = {__tostring = function()
			for i = 1, 5 do collectGo() collectgarbage() end
			local filler = {}
			for i = 1, 10000 do filler[i] = ("x"):rep(i % 300) end
			return "failed"
		end}
		return function() error(setmetatable({}, text)) end`).Function().NewCoroutine())
	_, err := co.Resume(t.Context()) // the last use of co
	if e, ok := errors.AsType[*luajitgo.Error](err); !ok || e.Message != "failed" || e.Line != 7 {
		t.Errorf("got %#v", err)
	}
}

func TestDeferredCallLeavesAnErrorInFlight(t *testing.T) {
	inEachMode(t, func(t *testing.T, opts luajitgo.Options) {
		s := open(t, opts)
		s.set("guarded", func(c luajitgo.Call) error {
			defer c.Function(2).Call(c.Context())
			return c.Return(luajitgo.Int(c.Int(1)))
		})
		s.expect(`local cleanups, ran, message = {
				function() error("other") end,
				function() pcall(string.rep) collectgarbage() local _ = ("x"):rep(60) end,
				function() pcall(guarded, {}, error) end,
			}, 0
			local function try(i, cleanup) return (guarded(i % 7 == 0 and "x" or i, cleanup)) end
			for i = 1, 420 do
				local ok, v = pcall(try, i, function() ran = ran + 1 cleanups[i % 3 + 1]() end)
				if not ok then message = message or v end
				assert(ok == (i % 7 ~= 0) and v == (ok and i or message), v)
			end
			return ran .. " " .. message`, "420 test:6: bad argument #1 to 'guarded' (number expected, got string)")
		s.expectCompiled(opts)
	})
}

func TestRecoveredErrorIsGone(t *testing.T) {
	s := open(t, luajitgo.Options{})
	var recovered any
	s.set("swallow", func(c luajitgo.Call) error {
		recovered = panicOf(func() { c.Int(1) })
		return nil
	})
	s.set("again", func() { panic(recovered) })
	s.expect(`swallow() return "went on"`, "went on")
	s.fails(`again()`, "an earlier call had recovered from")
	s.fails(`swallow() again()`, "an earlier call had recovered from")
}
