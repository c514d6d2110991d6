package amd64

import (
	"github.com/twitchyliquid64/golang-asm/obj"
	"github.com/twitchyliquid64/golang-asm/obj/x86"

	"github.com/luajitgo/luajitgo/backend"
	"github.com/luajitgo/luajitgo/ir"
)

// This file lowers the ops that test a condition.

// flags gives those that say that a condition holds. Floats are compared B with
// A, so that an unordered result reads as "not above"; it also reads as equal.
var flags = [ir.NumConds]condition{ir.Eq: equal, ir.Ne: notEqual, ir.Lt: less, ir.Ge: notLess, ir.Le: notMore, ir.Gt: more,
	ir.Below: below, ir.NotBelow: notBelow, ir.Above: above, ir.NotAbove: notAbove, ir.Clear: equal, ir.NotClear: notEqual,
	ir.FEq: equal, ir.NotFEq: notEqual, ir.FLt: above, ir.NotFLt: notAbove, ir.FLe: notBelow, ir.NotFLe: below}

var (
	compares = [9]obj.As{1: x86.ACMPB, 4: x86.ACMPL, 8: x86.ACMPQ}
	tests    = [9]obj.As{1: x86.ATESTB, 4: x86.ATESTL, 8: x86.ATESTQ}
	// moves is indexed by a condition.
	moves = [...]obj.As{below: x86.ACMOVQCS, notBelow: x86.ACMOVQCC, equal: x86.ACMOVQEQ, notEqual: x86.ACMOVQNE,
		notAbove: x86.ACMOVQLS, above: x86.ACMOVQHI, less: x86.ACMOVQLT, notLess: x86.ACMOVQGE, notMore: x86.ACMOVQLE, more: x86.ACMOVQGT}
)

// compareFor sets the flags for a step's condition, and returns those that say it holds.
func (e *emitter) compareFor(s *backend.Step) condition {
	cond := s.Inst.Cond
	left, right, width := place(s.A), s.B, uint8(8)
	if s.Fused != nil {
		left, right, width = address(s.Fused, s), s.C, s.Fused.Width
	}
	if right.Kind == backend.Constant && !fits32(right.Bits) {
		e.move(backend.Register(ax), right)
		right = backend.Register(ax)
	}
	switch {
	case cond.IsFloat():
		e.floatOp(x86.AUCOMISD, s.A, none, place(right))
	case cond == ir.Clear || cond == ir.NotClear:
		e.op(tests[width], place(right), left)
	default:
		e.op(compares[width], left, place(right))
	}
	return flags[cond]
}

func (e *emitter) guard(s *backend.Step) {
	holds := e.compareFor(s)
	switch s.Inst.Cond {
	case ir.FEq:
		e.exitIf(notEqual, s.Exit)
		e.exitIf(parity, s.Exit)
	case ir.NotFEq:
		unordered := e.skipIf(parity)
		e.exitIf(equal, s.Exit)
		e.land(unordered)
	default:
		e.exitIf(holds^1, s.Exit)
	}
}

func (e *emitter) pick(s *backend.Step) {
	if isFloat(s.Dst) && e.features.AVX2 {
		e.blend(s)
		return
	}
	holds, taken, other := e.compareFor(s), s.C, s.D
	if taken == s.Dst {
		holds, taken, other = holds^1, other, taken
	}
	e.move(s.Dst, other)
	if !isFloat(s.Dst) {
		e.op(moves[holds], place(taken), place(s.Dst))
		return
	}
	kept := e.skipIf(holds ^ 1)
	e.move(s.Dst, taken)
	e.land(kept)
}

// blend picks a float by the sign of X15, so that only the condition takes the
// slow way between the two kinds of register.
func (e *emitter) blend(s *backend.Step) {
	e.op(x86.AXORL, reg(ax), reg(ax))
	e.setAL(e.compareFor(s))
	e.op(x86.ANEGQ, none, reg(ax))
	e.op(x86.AMOVQ, reg(ax), reg(x15))
	e.op3(x86.AVBLENDVPD, place(s.C), place(s.D), place(s.Dst))
}
