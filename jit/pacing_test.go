package jit_test

import (
	"testing"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/ir"
	"github.com/luajitgo/luajitgo/test/difftest"
)

// Each of many functions runs once in a frame, so all reach every threshold together.
func TestNoFrameCompilesMuch(t *testing.T) {
	needJIT(t)
	if gcrt.Stress {
		t.Skip("runs too long")
	}
	const functions, frames, most = 600, 700, 50
	mode, traces := difftest.Compiled[0], 0
	mode.Test.OnTrace = func(*ir.Trace, string, int, func() string) { traces++ }
	s := difftest.NewState(frontend.Lua54, mode)
	defer s.Close()
	run := func(source string) {
		if result := s.Run("frames", source, difftest.RunLimit); result.Failed {
			t.Fatal(result.Output)
		}
	}
	run(`systems, world = {}, {x = 0, y = 1}
		for i = 1, 600 do systems[i] = load("local w = ... w.x = (w.x + w.y * " .. i .. ") % 1000") end
		function frame() for i = 1, #systems do systems[i](world) end end`)
	for frame := range frames {
		before := traces
		run("frame()")
		if traces-before > most {
			t.Fatalf("frame %d compiled %d traces", frame, traces-before)
		}
	}
	if traces < functions/2 {
		t.Errorf("only %d traces were compiled in the end", traces)
	}
}
