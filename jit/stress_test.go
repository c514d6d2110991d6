//go:build stress

package jit_test

import (
	"strings"
	"testing"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/test/difftest"
)

// allocating makes objects inline, in helpers, at exits and in the interpreter
// on a trace's behalf.
const allocating = `
	local list, names, sum = {}, {}, 0
	local point = {x = 0}
	local next_word = coroutine.wrap(function() for i = 1, 99 do coroutine.yield("w" .. i) end end)
	local function depth(n, ...) if n == 0 then return select("#", ...) end return 1 + depth(n - 1, n, ...) end
	for i = 1, 24 do
		point = {x = point.x + i}
		local pair = {i, i + 0.5}
		if i % 7 == 0 then list[#list + 1] = pair end
		names[next_word():sub(2) .. "!"] = function() return i + pair[2] end
		local grown = {}
		grown.a, grown.b, grown[i] = i, {}, ("x"):rep(i)
		sum = sum + #grown[i] + depth(i)
	end
	print(point.x, #list, names["9!"](), sum)`

// A refusal that machine code meets is absorbed by the reserve, so the script
// may also succeed.
func TestEveryAllocationMayFail(t *testing.T) {
	needJIT(t)
	const want = "300\t3\t18.5\t900\n"
	for _, mode := range difftest.Compiled[1:] {
		t.Run(mode.Name, func(t *testing.T) {
			t.Parallel()
			errors := 0
			for n, refused := int64(1), true; refused; n++ {
				s := difftest.NewState(frontend.Lua54, mode)
				s.SetStress(mode.StressPeriod, 0)
				s.FailAllocation(n)
				got := s.Run("script", allocating, difftest.RunLimit)
				if refused = s.FailAllocation(0); got.Output != want {
					errors++
					if !refused || !strings.HasSuffix(got.Output, "not enough memory\n") || strings.Count(got.Output, "\n") > 1 {
						t.Fatalf("allocation %d: %s", n, got.Output)
					}
				}
				expectCompiled(t, "afterwards", want, s.Run("again", allocating, difftest.RunLimit))
				if s.Close(); t.Failed() {
					t.Fatalf("after allocation %d failed", n)
				}
			}
			if errors == 0 {
				t.Error("no refusal reached the script")
			}
		})
	}
}
