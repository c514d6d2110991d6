//go:build stress

package interp_test

import (
	"strings"
	"testing"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// Every instruction that allocates, other than a call, runs again after a collection.
func TestInstructionsRetry(t *testing.T) {
	long := strings.Repeat("long", 12)
	for _, c := range []struct {
		dialect      frontend.Dialect
		source, want string
	}{
		{frontend.Lua54, "local t = {1, 2, ...} t.a, t[9], t[0.5], g = 1, 2, 3, 4 return t.a + t[9] + t[0.5] + g + #t", "13"},
		{frontend.Lua54, "local n = ... local function f() return n .. 'a' .. n end return f() .. f()", "7a77a7"},
		{frontend.Lua54, "local a <close> = closable for _ in function() end, nil, nil, a do end return 1", "1"},
		{frontend.Lua51, "for i = 1, 9 do " + long + " = i end return " + long, "9"},
		{frontend.Lua51, "local function f(...) return arg.n end return (f(1, 2))", "2"},
		{frontend.Lua55, "local function f(... t) t[1] = 5 return ... end return f(1, 2)", "5 2"},
	} {
		for n, refused := int64(1), true; refused; n++ {
			m := interp.New(c.dialect)
			closable, meta := m.NewTable(0, 0), m.NewTable(0, 1)
			m.SetField(meta, "__close", m.NewFunction(func(*interp.Machine) int { return 0 }, interp.BuiltinNone))
			m.SetMetatable(closable, meta)
			m.SetField(m.Globals, "closable", closable.Value())
			push(t, m, c.source)
			m.Push(gcrt.Int(7))
			m.SetStress(1<<30, 1)
			m.FailAllocation(n)
			status := m.PCall(1, interp.AllResults, gcrt.Nil)
			refused = m.FailAllocation(0)
			if got := frame(m); status != interp.OK || got != c.want || n == 1 && !refused {
				t.Errorf("%s: with allocation %d refused (%v): status %d and %q, want %q", c.source, n, refused, status, got, c.want)
			}
			m.Close()
		}
	}
}
