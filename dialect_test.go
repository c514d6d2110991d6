package luajitgo_test

import (
	"math"
	"slices"
	"testing"

	"github.com/luajitgo/luajitgo"
)

func TestHostIntegersAreFloatsInLua51(t *testing.T) {
	s := open(t, luajitgo.Options{Dialect: luajitgo.Lua51})
	s.set("big", int64(math.MaxInt64))
	s.set("unsigned", uint64(math.MaxUint64))
	s.set("odd", func() int64 { return 1<<53 + 1 })
	s.expect("return big + big == 2 ^ 64 and unsigned == 2 ^ 64 and odd() == 2 ^ 53", "true")
	double := s.run("return function(n) return tostring(n + n) end").Function()
	if v, err := double.Call(t.Context(), luajitgo.Int(math.MinInt64)); err != nil || v.String() != "-1.844674407371e+19" {
		t.Errorf("twice the least integer is %v (%v)", v, err)
	}
}

func TestLua51Sandbox(t *testing.T) {
	s := open(t, luajitgo.Options{Dialect: luajitgo.Lua51, Sandbox: true})
	env, err := s.NewEnv()
	if err != nil {
		t.Fatal(err)
	}
	chunk, err := luajitgo.Compile("test", `
		assert(not (getfenv or setfenv or module or debug))
		loadstring("first = 1")()
		load("second = 2", "", "t", false)()
		assert(not pcall(function() bit.band = nil end))
		local functions = 0
		for _ in pairs(bit) do functions = functions + 1 end
		return first + second + functions`, luajitgo.Lua51)
	if err != nil {
		t.Fatal(err)
	}
	f, err := s.Load(chunk, env)
	if err != nil {
		t.Fatal(err)
	}
	if v, err := f.Call(t.Context()); err != nil || v.String() != "15" {
		t.Errorf("got %v (%v), want 15", v, err)
	}
	s.expect("return first or second", "nil")
}

func TestLua51HasNoFFI(t *testing.T) {
	open(t, luajitgo.Options{Dialect: luajitgo.Lua51}).fails(`require "ffi"`, "only the LuaJIT dialect has the FFI")
}

func TestLua51FinalizerErrorReachesTheHost(t *testing.T) {
	s := open(t, luajitgo.Options{Dialect: luajitgo.Lua51})
	s.fails(`getmetatable(newproxy(true)).__gc = function() error("late") end
		for i = 1, 1e7 do garbage = { i } end`, "late")
	s.expect("return 1 + 1", "2")
}

func TestLua55CoroutineCannotCloseItselfAcrossGo(t *testing.T) {
	s := open(t, luajitgo.Options{Dialect: luajitgo.Lua55})
	s.set("via", func(f *luajitgo.Function) error {
		_, err := f.Call(t.Context())
		return err
	})
	s.fails("coroutine.wrap(via)(coroutine.close)", "cannot close a coroutine across a protected call from Go")
	s.expect("return select('#', coroutine.wrap(pcall)(coroutine.close))", "0")
}

func TestLua51NumbersReachTheHostInOneForm(t *testing.T) {
	s := open(t, luajitgo.Options{Dialect: luajitgo.Lua51})
	list := s.run(`local half = 0.5 return {2, half * 4, half, 1000000000000000, 1e15 + half - half}`)
	var got []any
	check(list.Decode(&got))
	if want := []any{int64(2), int64(2), 0.5, 1e15, 1e15}; !slices.Equal(got, want) {
		t.Errorf("got %#v, want %#v", got, want)
	}
	if a, b := list.Table().Get(2).String(), list.Table().Get(4).String(); a != "2" || b != "1e+15" {
		t.Errorf("got %s and %s", a, b)
	}
}

func TestErrorsAreWordedByTheDialect(t *testing.T) {
	for _, c := range []struct {
		dialect      luajitgo.Dialect
		source, want string
	}{
		{luajitgo.Lua51, `error(4 / 2, 0)`, "2"},
		{luajitgo.Lua54, `error(4 / 2)`, "2.0"},
		{luajitgo.Lua55, `error(0.1 + 0.2)`, "0.30000000000000004"},
		{luajitgo.Lua55, `error()`, "(error object is a nil value)"},
	} {
		err := open(t, luajitgo.Options{Dialect: c.dialect}).fails(c.source, "")
		if err.Message != c.want || err.Line != 1 || err.Traceback == "" {
			t.Errorf("Lua %v: %s gave %#v", c.dialect, c.source, err)
		}
	}
}

func TestCallSettlesNumbersInLua51(t *testing.T) {
	s := open(t, luajitgo.Options{Dialect: luajitgo.Lua51})
	half := s.run("return function(n) return n / 2 end").Function()
	if v, err := half.Call(t.Context(), luajitgo.Int(4)); err != nil || v.String() != "2" {
		t.Errorf("half of 4 is %v (%v)", v, err)
	}
}

func TestLua51GivesNilForATimeOutOfRange(t *testing.T) {
	s := open(t, luajitgo.Options{Dialect: luajitgo.Lua51})
	s.expect(`return tostring(os.date("!%Y", 2^60)) .. tostring(os.time{year = 2^31, month = 2^31, day = 2^31 - 1})`, "nilnil")
}
