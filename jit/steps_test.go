package jit_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/test/difftest"
)

// Each operation runs in a loop that gets hot on short operands, and then meets
// long ones. Those must cost steps, and as many in every mode.
func TestLongOperandsCostTheSameStepsInEveryMode(t *testing.T) {
	needJIT(t)
	if gcrt.Stress {
		t.Skip("too slow with a collection for each allocation")
	}
	const program = `
		local unpack = table.unpack or unpack
		local function run(size, rounds)
			local a, b, numeral, list = ("a"):rep(size), ("a"):rep(size), ("0"):rep(size), {}
			local keyed, shaped = {[b] = 1}, {x = 1}
			for i = 1, size / 8 do list[i] = i %% 251 end
			for _ = 1, rounds do local _ = %s end
		end
		run(8, 200)
		run(65536, %d)`
	const rounds, leastEach = 20, 8
	for _, operation := range []string{
		`a .. b`, `a == b`, `a < b`, `a >= b`, `keyed[a]`, `shaped[a]`, `(function() keyed[a] = 2 end)()`, `numeral + 1`,
		`a:sub(2)`, `tonumber(numeral)`, `rawequal(a, b)`, `rawget(keyed, a)`, `rawset(keyed, a, 1)`, `next(keyed, a)`,
		`math.floor(numeral)`, `a:upper()`, `a:reverse()`, `a:rep(2)`, `a:byte(1, #list)`, `a:find("b")`, `a:find("%d")`,
		`a:match("a*")`, `a:gsub("a", "")`, `a:gmatch("b+")()`, `("%s"):format(a)`, `("%q"):format(a)`, `tonumber(a, 16)`,
		`unpack(list, 1, #list)`, `table.concat(list)`, `table.concat{a, b}`, `table.sort(list)`, `pcall(error, a, 2)`,
		`table.insert(list, 1, table.remove(list, 1))`, `(loadstring or load)("return " .. numeral)`, `os.date(a)`,
	} {
		for _, dialect := range []frontend.Dialect{frontend.Lua54, frontend.Lua51} {
			t.Run(operation+"/"+dialect.String(), func(t *testing.T) {
				t.Parallel()
				run := func(mode difftest.Mode, rounds int) difftest.Result {
					mode.CountSteps = true
					source := fmt.Sprintf(program, operation, rounds)
					got := difftest.Run(difftest.Script{Name: "steps", Source: source, Dialect: dialect}, mode, time.Minute)
					if got.Output != "" {
						t.Fatal(got.Output)
					}
					return got
				}
				want := run(difftest.Interpreter, rounds).Steps
				if each := (want - run(difftest.Interpreter, 0).Steps) / rounds; each < leastEach {
					t.Errorf("it costs %d steps", each)
				}
				for _, mode := range difftest.Compiled {
					if got := run(mode, rounds); got.Steps != want || got.Stats.Entries == 0 {
						t.Errorf("%s: %d steps in %d entries of compiled code, want %d", mode.Name, got.Steps, got.Stats.Entries, want)
					}
				}
			})
		}
	}
}
