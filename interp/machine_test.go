package interp_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// These tests use a bare machine, with no libraries.

func newMachine(t *testing.T, d frontend.Dialect) *interp.Machine {
	m := interp.New(d)
	t.Cleanup(m.Close)
	return m
}

// push compiles a chunk and pushes its function.
func push(t *testing.T, m *interp.Machine, source string) {
	t.Helper()
	p, err := frontend.Compile(source, "=test", frontend.Options{Dialect: m.Dialect})
	if err != nil {
		t.Fatal(err)
	}
	m.Push(m.Load(p, m.Globals.Value()).Value())
}

func define(m *interp.Machine, name string, fn interp.Native) {
	m.SetField(m.Globals, name, m.NewFunction(fn, interp.BuiltinNone))
}

func definePCall(m *interp.Machine) {
	define(m, "pcall", func(m *interp.Machine) int { return m.ProtectedCall(false) })
}

// frame returns the values of the running frame as text, and drops them.
func frame(m *interp.Machine) string {
	var words []string
	for i := range m.Size() {
		words = append(words, m.ToString(m.Arg(i+1)).View())
	}
	text := strings.Clone(strings.Join(words, " "))
	m.SetSize(0)
	return text
}

func expectRun(t *testing.T, m *interp.Machine, source string, want interp.Status, values string) {
	t.Helper()
	push(t, m, source)
	status := m.PCall(0, interp.AllResults, gcrt.Nil)
	if got := frame(m); status != want || got != values || m.Depth != 0 {
		t.Errorf("%s: status %d with %q at depth %d, want %d with %q", source, status, got, m.Depth, want, values)
	}
}

func TestCallsAdjustResults(t *testing.T) {
	m := newMachine(t, frontend.Lua54)
	for results, want := range map[int]string{0: "0", 1: "0 2", 3: "0 2 1 nil", interp.AllResults: "0 2 1"} {
		m.Push(gcrt.Int(0))
		push(t, m, "local a, b = ... return b, a")
		m.Push(gcrt.Int(1))
		m.Push(gcrt.Int(2))
		m.PCall(2, results, gcrt.Nil)
		if got := frame(m); got != want {
			t.Errorf("%d results: %q, want %q", results, got, want)
		}
	}
	define(m, "count", func(m *interp.Machine) int {
		n := m.CheckInt(1)
		for i := range n {
			m.Push(gcrt.Int(i + 1))
		}
		return int(n)
	})
	expectRun(t, m, "count(2) local a, b, c, d = count(0), count(2), count(1) return a, b, c, d, #{count(5000)}, count(2)",
		interp.OK, "nil 1 1 nil 5000 1 2")
}

func TestWaysToRaise(t *testing.T) {
	m := newMachine(t, frontend.Lua54)
	definePCall(m)
	define(m, "throw", func(m *interp.Machine) int { m.Throw(m.Arg(1)); return 0 })
	define(m, "fail", func(m *interp.Machine) int { return m.Fail(m.Arg(1)) })
	define(m, "abort", func(m *interp.Machine) int { m.Abort(m.Arg(1)); return 0 })
	define(m, "check", func(m *interp.Machine) int { m.CheckTable(1); return 0 })
	define(m, "through", func(m *interp.Machine) int { m.Call(m.Size()-1, 0); return 0 })
	define(m, "refused", func(*interp.Machine) int { panic(gcrt.ErrMemory) })
	expectRun(t, m, "return pcall(throw, 1)", interp.OK, "false 1")
	expectRun(t, m, "return pcall(through, through, fail, 2)", interp.OK, "false 2")
	expectRun(t, m, "through(function() return #nil end)", interp.Failed, "test:1: attempt to get length of a nil value")
	expectRun(t, m, "\ncheck(1)", interp.Failed, "test:2: bad argument #1 to 'check' (table expected, got number)")
	expectRun(t, m, "pcall(through, pcall, abort, 3)", interp.Aborted, "3")
	expectRun(t, m, "refused()", interp.OutOfMemory, "not enough memory")
	expectRun(t, m, "local function f() through(f) end f()", interp.Failed, "C stack overflow")
	expectRun(t, m, "local function f() return 1 + f() end f()", interp.Failed, "test:1: stack overflow")
	expectRun(t, m, "return 'still works'", interp.OK, "still works")
}

func TestYieldsCrossStubsButNotGo(t *testing.T) {
	m := newMachine(t, frontend.Lua54)
	definePCall(m)
	define(m, "create", func(m *interp.Machine) int { return m.Return(m.NewCoroutine(m.Arg(1)).Value()) })
	define(m, "resume", func(m *interp.Machine) int { return m.Resume(m.Arg(1).Thread(), m.Size()-1) })
	define(m, "yield", func(m *interp.Machine) int { return m.Yield(m.Size()) })
	define(m, "forward", func(m *interp.Machine) int { return m.Forward(1) })
	define(m, "through", func(m *interp.Machine) int { m.Call(m.Size()-1, 0); return 0 })
	expectRun(t, m, "local co = create(pcall) local _, v = resume(co, forward, yield, 1) return v, resume(co, 2, 3)",
		interp.OK, "1 true true 2")
	expectRun(t, m, "return resume(create(through), yield)", interp.OK, "false attempt to yield across a C-call boundary")
}

func TestStepsAreCallsAndJumpsBack(t *testing.T) {
	for source, want := range map[string]int64{
		"local a = 1 a = a + 1":                                  1,
		"for i = 1, 10 do end":                                   10,
		"local i = 0 while i < 10 do i = i + 1 end":              11,
		"local function f() end f() f() return f()":              4,
		"for i in function(_, i) return not i or nil end do end": 4,
	} {
		m := newMachine(t, frontend.Lua54)
		m.SetStepBudget(100)
		expectRun(t, m, source, interp.OK, "")
		if got := 100 - m.Fuel; got != want {
			t.Errorf("%s: %d steps, want %d", source, got, want)
		}
	}
}

func TestLiveRegisters(t *testing.T) {
	m := newMachine(t, frontend.Lua54)
	push(t, m, `local a = 1
		do local b, c = 2, 3 end
		return f(a + 1,
			g())`)
	f := m.FunctionOf(m.Pop().Closure().Prototype())
	var got [][]int
	for i := range f.Source.Code {
		if op := interp.InstAt(f.PC(i)).Base; op != interp.OpGetTabUp && op != interp.OpCall {
			continue
		}
		var live []int
		for r := range f.Live(i).End() {
			if f.Live(i).Has(r) {
				live = append(live, r)
			}
		}
		got = append(got, live)
	}
	// A local is live throughout its scope, and a temporary until its use.
	if want := [][]int{{0}, {0, 1, 2}, {0, 1, 2, 3}}; !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("live registers %v, want %v", got, want)
	}
}
