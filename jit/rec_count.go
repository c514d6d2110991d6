package jit

import (
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
)

// Once a state has had a count hook, its traces count their instructions.
//
// A trace is cut into stretches at each OpExec. A stretch starts with a guard that
// the hook is not due within it, and subtracts its length from the machine's
// countdown at its end. An exit subtracts what its snapshot says has run so far.
// This relies on a trace standing for exactly one path through the bytecode.

// stretch is the part of a trace since the countdown was last stored.
type stretch struct {
	// done counts its instructions before the current one, and current is one if
	// that is counted too.
	done, current int32
	// left is the countdown less the stretch's length, which is filled in at the end.
	left ir.Ref
}

// countInstruction adds the current instruction to the stretch.
func (r *recorder) countInstruction() {
	if !r.m.Counting() || !interp.Counted(r.pc) {
		return
	}
	if r.stretch.left == ir.None {
		r.stretch.left = r.b.Inner(r.state(interp.ContextCountdown), -1<<30)
		r.guardInt(ir.Gt, r.stretch.left, 0, ir.ReasonResume)
	}
	r.stretch.current = 1
}

// advance moves on from the current instruction.
func (s *stretch) advance() { s.done, s.current = s.done+s.current, 0 }

// endStretch stores the countdown. An instruction that is left to the interpreter
// is counted there, so it is only made room for.
func (r *recorder) endStretch(leftToInterpreter bool) {
	s := r.stretch
	r.stretch = stretch{}
	if s.left != ir.None {
		r.b.At(s.left).Offset = -(s.done + s.current)
	}
	if !leftToInterpreter {
		s.advance()
	}
	if s.done > 0 {
		r.setState(interp.ContextCountdown, r.b.OpInt(ir.OpAdd, r.state(interp.ContextCountdown), -int64(s.done)))
	}
}

// hookIsNear reports whether the count hook would cut a recording short, where
// one that starts a little later would get further.
func (j *JIT) hookIsNear() bool {
	left, period := j.m.Countdown()
	return left < min(period/2, maxTraceInsts)
}

// hookIsDue reports whether the count hook comes before the next instruction.
func (r *recorder) hookIsDue() bool {
	left, _ := r.m.Countdown()
	return left <= 1
}
