package jit_test

import (
	"context"
	"fmt"
	"io"
	"runtime"
	"runtime/pprof"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
	"github.com/luajitgo/luajitgo/test/difftest"
)

// This file tests that compiled code is a good guest of Go's runtime.

func define(s *difftest.State, name string, fn interp.Native) {
	s.SetField(s.Globals, name, s.NewFunction(fn, interp.BuiltinNone))
}

// descend calls f on a deep stack, which Go has to grow and later shrinks.
func descend(depth int, f func()) byte {
	var frame [256]byte
	if frame[depth%len(frame)] = 1; depth == 0 {
		f()
		return frame[0]
	}
	return descend(depth-1, f) + frame[depth%7]
}

func TestManyStatesBesideGo(t *testing.T) {
	const script = `
		local function fib(n) if n < 2 then return n end return fib(n - 1) + fib(n - 2) end
		local function inner() local t = {} for i = 1, 100 do t[i] = {i .. ""} end return #t end
		local sum, tick = 0, coroutine.wrap(function() for i = 1, 1e9 do coroutine.yield(i) end end)
		for i = 1, 300 do sum = sum + fib(12) + tick() + deep(i, inner) end
		print(sum)`
	if pprof.StartCPUProfile(io.Discard) == nil {
		defer pprof.StopCPUProfile()
	}
	ctx, stop := context.WithCancel(t.Context())
	var collector, states sync.WaitGroup
	collector.Go(func() {
		for ; ctx.Err() == nil; time.Sleep(time.Millisecond) {
			runtime.GC()
			runtime.Stack(make([]byte, 1<<14), true)
		}
	})
	for i := range 12 {
		states.Go(func() {
			s := difftest.NewState(frontend.Lua54, difftest.Compiled[i%len(difftest.Compiled)])
			defer s.Close()
			s.SetStress(997, 0)
			define(s, "deep", func(m *interp.Machine) int {
				descend(int(m.Arg(1).Int()), func() { m.Call(0, 1) })
				return 1
			})
			expectCompiled(t, fmt.Sprint("state ", i), "118350\n", s.Run("script", script, 5*difftest.RunLimit))
		})
	}
	states.Wait()
	stop()
	collector.Wait()
}

// Each script runs until it is interrupted, which happens only once Go has
// collected. A cycle that did not poll would hang the test binary.
func TestEveryCycleLetsGoStopTheWorld(t *testing.T) {
	needJIT(t)
	for name, script := range map[string]string{
		"while":        `while true do end`,
		"for":          `local x = 0 for i = 1, math.maxinteger do x = x ~ i end`,
		"float for":    `for _ = 1.0, math.huge do end`,
		"iterator":     `for _ in function() return 1 end do end`,
		"goto":         `local x = 0 ::a:: x = x + 1 if x % 3 == 0 then goto a end x = x + 1 goto a`,
		"side traces":  `local x = 1 while true do if x & 1 == 0 then x = x // 2 else x = 3 * x + 1 end end`,
		"nested loops": `local n = 5 while true do for _ = 1, n do n = n % 9 + 1 end end`,
		"tail call":    `local function f(n) return f(n + 1) end f(0)`,
		"mutual calls": `local g local function f(...) return g(...) end function g(n) return f(n + 1) end f(0)`,
		"any callee":   `local t = {} for i = 1, 9 do t[i] = load("local t, n = ... return t[n % 9 + 1](t, n + 1)") end t[1](t, 1)`,
		"recursion":    `local function f(n) if n < 2 then return n end return f(n - 1) + f(n - 2) end f(200)`,
		"pcall":        `local function f(n) if n > 0 then pcall(f, n - 1) pcall(f, n - 1) end end f(100)`,
		"metamethods":  `local t = setmetatable({}, {__index = function(t, n) return n < 2 and n or t[n - 1] + t[n - 2] end}) return t[150]`,
		"coroutines":   `local f = coroutine.wrap(function() while true do coroutine.yield() end end) while true do f() end`,
		"helpers":      `local x = 0 while true do x = math.sin(x + 1) end`,
		"sunk objects": `local p = {0} while true do p = {p[1] + 1} end`,
	} {
		t.Run(name, func(t *testing.T) {
			compiled := make(chan struct{})
			mode, notify := difftest.Compiled[0], sync.OnceFunc(func() { close(compiled) })
			mode.Test.OnTrace = func(*ir.Trace, string, int, func() string) { notify() }
			s := difftest.NewState(frontend.Lua54, mode)
			defer s.Close()
			var stopper sync.WaitGroup
			stopper.Go(func() {
				<-compiled
				for range 2 {
					time.Sleep(2 * time.Millisecond)
					runtime.GC()
				}
				s.Raise(interp.InterruptHost)
			})
			got := s.Run("script", script, 20*time.Second)
			notify()
			stopper.Wait()
			expectCompiled(t, name, "error: timed out\n", got)
		})
	}
}

type footprint struct{ luaHeap, goHeap, handles, code int }

func footprintOf(s *difftest.State) footprint {
	s.Protect(s.Collect)
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	f := footprint{luaHeap: int(s.Bytes()), goHeap: int(stats.HeapAlloc), code: s.JIT.CodeSize()}
	s.EachHandle(func(gcrt.Value, any) { f.handles++ })
	return f
}

// Dead code and dead shapes go in batches, so the footprint is a saw-tooth. Its
// later peaks must be no higher than the early ones.
func TestLoadingCodeForEverStaysFlat(t *testing.T) {
	if needJIT(t); testing.Short() || gcrt.Stress {
		t.Skip("takes some seconds")
	}
	const round = `
		for _ = 1, 20 do
			serial = (serial or 0) + 1
			local f = load(([[
				local t = {k%d = 0}
				local function add(i) t.k%d = t.k%d + #(i .. "s%d") end
				for i = 1, 400 do if i & 1 == 0 then add(i) else t[i] = {i} end end
				return t.k%d]]):gsub("%%d", serial), nil)
			assert(f() == 547 + 200 * #("s" .. serial))
		end`
	// At the default thresholds, the JIT soon stops compiling code this short-lived.
	s := difftest.NewState(frontend.Lua54, difftest.Compiled[1])
	defer s.Close()
	const roundsEach = 75
	var peaks [2]footprint
	for rounds := range 2 * roundsEach {
		peak := &peaks[rounds/roundsEach]
		if expectCompiled(t, "round", "", s.Run("round", round, difftest.RunLimit)); t.Failed() {
			t.Fatalf("round %d: %+v, %+v", rounds, footprintOf(s), s.JIT.Stats())
		}
		now := footprintOf(s)
		*peak = footprint{max(peak.luaHeap, now.luaHeap), max(peak.goHeap, now.goHeap), max(peak.handles, now.handles), max(peak.code, now.code)}
	}
	if stats := s.JIT.Stats(); stats.Flushes < 4 {
		t.Errorf("too little was compiled to tell: %+v", stats)
	}
	early, late := peaks[0], peaks[1]
	if t.Logf("%+v, then %+v", early, late); late.handles > early.handles ||
		late.luaHeap > early.luaHeap*11/10 || late.goHeap > early.goHeap*5/4 || late.code > early.code*5/4 {
		t.Errorf("the peaks grew from %+v to %+v", early, late)
	}
}

func TestInternalErrorIsCountedAndSurvived(t *testing.T) {
	needJIT(t)
	mode, traces := difftest.Compiled[0], 0
	mode.Test.BeforeOptimising = func(trace *ir.Trace) {
		switch traces++; traces {
		case 1:
			panic("planted")
		case 2:
			trace.At(trace.End() - 1).Op = ir.OpNop // for the verifier to find
		}
	}
	got := run(difftest.Script{Name: "script", Source: `local sum = 0 for i = 1, 1e4 do sum = sum + i end print(sum)`}, mode)
	if !strings.HasPrefix(got.Output, "50005000\n") || !strings.Contains(got.Output, "planted") || !got.Failed {
		t.Errorf("printed %s", got.Output)
	}
	if got.Stats.InternalErrors != 2 || got.Stats.Entries == 0 {
		t.Errorf("want 2 internal errors, then compiled code: %+v", got.Stats)
	}
}
