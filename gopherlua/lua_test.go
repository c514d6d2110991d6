package lua

import (
	"context"
	"runtime"
	"strings"
	"testing"
	"time"
)

// What this package shares with gopher-lua is tested in hosts/. These are the
// tests of the engine beneath it, and of the differences.

func mustDo(t *testing.T, L *LState, source string) {
	t.Helper()
	if err := L.DoString(source); err != nil {
		t.Fatal(err)
	}
}

func mustFail(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want an error with %q", err, want)
	}
}

func TestCompiledCodeCallsTheHost(t *testing.T) {
	L := NewState()
	defer L.Close()
	L.Register("pair", func(L *LState) int {
		if L.CheckInt(1)%1000 == 0 {
			L.RaiseError("round")
		}
		tb := L.NewTable()
		tb.Append(L.Get(1))
		L.Push(tb)
		return 1
	})
	mustDo(t, L, `
		local sized, sum, failures = setmetatable({}, {__len = function() return 2 end}), 0, 0
		for i = 1, 20000 do
			local ok, t = pcall(pair, i)
			if ok then sum = sum + t[1] + #t + #sized else failures = failures + 1 end
			assert(i + 2^50 .. "" == ("%d"):format(i + 2^50))
		end
		assert(failures == 20 and sum == 200010000 - 210000 + 3 * 19980, sum)`)
	if w := L.w; w.JIT.Unavailable() == nil && w.JIT.Stats().Entries == 0 {
		t.Error("no compiled code ran")
	}
}

func TestDroppedValuesAreFreed(t *testing.T) {
	L := NewState()
	defer L.Close()
	kept, filler := L.NewTable(), LString(strings.Repeat("x", 1<<20))
	kept.Append(LString("kept"))
	var peak int64
	for range 1000 {
		L.NewTable().Append(filler)
		peak = max(peak, L.w.m.Bytes())
	}
	if peak > 192<<20 {
		t.Errorf("the heap reached %d MiB", peak>>20)
	}
	L.w.flush()
	L.w.Reclaim()
	if n := L.w.Refs.Len(); n > 10 || kept.RawGetInt(1) != LString("kept") {
		t.Errorf("%d wrappers remain, and the kept table has %v", n, kept.RawGetInt(1))
	}
}

func TestDeadUserDataFreesItsValue(t *testing.T) {
	L := NewState()
	defer L.Close()
	var peak uint64
	L.Register("buffer", func(L *LState) int {
		var stats runtime.MemStats
		runtime.ReadMemStats(&stats)
		peak = max(peak, stats.HeapAlloc)
		L.Push(&LUserData{Value: make([]byte, 1<<20)})
		runtime.Gosched()
		return 1
	})
	mustDo(t, L, `for i = 1, 1500 do buffer() end`)
	if peak > 750<<20 {
		t.Errorf("Go's heap reached %d MiB", peak>>20)
	}
}

func TestWrappersSurviveCollections(t *testing.T) {
	L := NewState()
	defer L.Close()
	mustDo(t, L, `all = {} for i = 1, 5000 do all[i] = {i} end`)
	all, held := L.GetGlobal("all").(*LTable), map[int]*LTable{}
	for round := range 6 {
		for i := 1; i <= 5000; i++ {
			tb := all.RawGetInt(i).(*LTable)
			if known, ok := held[i]; ok && known != tb || tb.RawGetInt(1) != LNumber(i) {
				t.Fatalf("round %d: table %d changed", round, i)
			}
			if i%7 == round {
				held[i] = tb
			}
		}
		mustDo(t, L, `collectgarbage() for i = 1, 5000 do all[-i] = {} end`)
		runtime.GC()
	}
}

func TestForeignValuesAreRefused(t *testing.T) {
	L, other := NewState(), NewState()
	defer L.Close()
	defer other.Close()
	loose := &LTable{}
	loose.Append(loose)
	loose.Append(other.NewTable())
	type custom struct{ LValue }
	for value, want := range map[LValue]string{
		other.NewTable():         "table belongs to another LState",
		loose:                    "table belongs to another LState",
		other:                    "thread belongs to another LState",
		other.GetGlobal("print"): "function belongs to another LState",
		custom{LNil}:             "wrap it in an LUserData",
	} {
		mustFail(t, L.CallByParam(P{Fn: L.GetGlobal("type"), Protect: true}, value), want)
		L.Register("give", func(L *LState) int { L.Push(value); return 1 })
		mustFail(t, L.DoString("give()"), want)
	}
	if loose.Len() != 2 || L.GetTop() != 0 {
		t.Errorf("the refused table has %d elements, and the stack %d values", loose.Len(), L.GetTop())
	}
}

func TestDocumentedDifferences(t *testing.T) {
	L := NewState()
	defer L.Close()
	L.Register("host", func(*LState) int { return 0 })
	L.Register("object", func(L *LState) int {
		ud := L.NewUserData()
		ud.Metatable = L.Get(1)
		L.Push(ud)
		return 1
	})
	mustDo(t, L, `
		assert(type(channel.make()) == "userdata")
		assert(debug.getupvalue(host, 1) == nil)
		assert(coroutine.wrap(math.abs)(-2) == 2)
		assert(coroutine.wrap(function() pcall(coroutine.yield, 3) end)() == 3)
		local weak = setmetatable({object({__gc = function() finalized = true end})}, {__mode = "v"})
		collectgarbage()
		collectgarbage()
		assert(weak[1] == nil and not finalized)
		local ch, sent = channel.make(1), {}
		ch:send(sent)
		assert(select(2, ch:receive()) ~= sent)`)
}

func TestRunawayScriptsFail(t *testing.T) {
	L := NewState()
	L.w.m.SetStress(997, 0) // A step at every allocation would take minutes over these heaps.
	L.Register("again", func(L *LState) int { L.Call(L.GetTop()-1, 0); return 0 })
	for source, want := range map[string]string{
		`local function f() return 1 + f() end f()`:                          "stack overflow",
		`local function f() again(f) end f()`:                                "stack overflow",
		`assert(loadstring(string.dump(function() end)))`:                    "binary chunk",
		`local t = {} for i = 1, 2e4 do t = {t} end channel.make(1):send(t)`: "nest too deeply",
		`local ch = channel.make() ch:close() ch:send(1)`:                    "closed channel",
		`channel.make(2^40)`:                                                 "out of range",
		`channel.make(1):send({print})`:                                      "function cannot be copied",
	} {
		mustFail(t, L.DoString(source), want)
	}
	L.SetMx(8)
	mustFail(t, L.DoString(`local t = {} for i = 1, 1e9 do t[i] = {} end`), "not enough memory")
	mustDo(t, L, `assert(#("x"):rep(1e6) == 1e6)`)
	L.Close()
	mustFail(t, L.DoString(`return 1`), "closed")
}

func TestContextOfAThreadThatAScriptResumes(t *testing.T) {
	for _, body := range []string{
		`coroutine.wrap(function() cancel() while true do end end)()`,
		`swallow(function() cancel() while true do end end) while true do end`,
		`cancel() channel.make():receive() while true do end`,
		`later() channel.make():receive() while true do end`,
	} {
		L := NewState()
		co, _ := L.NewThread()
		ctx, cancel := context.WithCancel(t.Context())
		co.SetContext(ctx)
		L.SetGlobal("co", co)
		L.Register("cancel", func(*LState) int { cancel(); return 0 })
		L.Register("later", func(*LState) int { time.AfterFunc(10*time.Millisecond, cancel); return 0 })
		L.Register("swallow", func(L *LState) int { _ = L.PCall(0, 0, nil); return 0 })
		mustDo(t, L, "function body() coroutine.yield() "+body+" end")
		if state, err, _ := L.Resume(co, L.GetGlobal("body").(*LFunction)); state != ResumeYield {
			t.Fatal(err)
		}
		// The main thread's deadline only keeps a failure from hanging the test.
		backstop, stop := context.WithTimeout(t.Context(), 5*time.Second)
		L.SetContext(backstop)
		mustFail(t, L.DoString(`assert(coroutine.resume(co))`), "context canceled")
		stop()
		L.Close()
	}
}
