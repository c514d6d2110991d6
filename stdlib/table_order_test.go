package stdlib

import (
	"testing"

	"github.com/luajitgo/luajitgo/interp"
)

func TestKeyOrdersAreRecognised(t *testing.T) {
	s := newTestState(t)
	for comparison, want := range map[string]bool{
		"a < b": true, "a > b": true, "a.x < b.x": true, "b[2] > a[2]": true, "rank[a] < rank[b]": true,
		"a <= b": false, "a.x < b.y": false, "a.x < b": false, "a < a": false, "rank[a] < other[b]": false, "#a < #b": false,
	} {
		s.mustRun(t, "=test", "local rank, other function order(a, b) return "+comparison+" end")
		if got := new(keyOrder).recognise(s.Machine, s.Field(s.Globals, "order")); got != want {
			t.Errorf("%s: got %v", comparison, got)
		}
	}
}

func TestKeyOrderCostsTheStepsOfItsCalls(t *testing.T) {
	steps := func(body string) int64 {
		const budget = 1 << 30
		s := newTestState(t)
		s.OnExhausted = func(*interp.Machine) { t.Fatal("no steps left") }
		s.SetStepBudget(budget)
		s.mustRun(t, "=test", "local t = {} for i = 1, 500 do t[i] = i * 7919 % 503 end table.sort(t, function(a, b) "+body+" end)")
		return budget - s.Fuel
	}
	if direct, called := steps("return a > b"), steps("local c = a return c > b"); direct < called-1 || direct > called {
		t.Errorf("%d steps, but %d with calls", direct, called)
	}
}
