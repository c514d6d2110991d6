package opt

import (
	"math"

	"github.com/luajitgo/luajitgo/ir"
)

// Guard adds a guard unless its outcome is known, and reports whether it did.
// Only then does it ask for a snapshot, before it takes the condition for a fact.
func (b *Builder) Guard(in ir.Inst, snapshot func() ir.SnapID) bool {
	in.A, in.B = b.Known(in.A), b.Known(in.B)
	if !in.Cond.IsFloat() && b.IsConst(in.A) {
		in.A, in.B, in.Cond = in.B, in.A, in.Cond.Swapped()
	}
	if holds, known := b.Decide(in.Cond, in.A, in.B); known {
		b.Contradicted = b.Contradicted || !holds
		return false
	}
	in.Snap = snapshot()
	b.add(in, &b.byOp[ir.OpGuard])
	b.learn(in.Cond, in.A, in.B)
	if op := b.At(in.B).Op; in.Cond == ir.Eq && b.Varies(in.A) && b.At(in.A).Op != ir.OpAlloc &&
		(op == ir.OpConst || op == ir.OpPinned || op == ir.OpInner && b.At(in.B).A == ir.Base && b.At(in.A).Op != ir.OpInner) {
		b.facts[in.A].equal = in.B
	}
	return true
}

// Decide returns whether cond holds of x and y, if that is known.
func (b *Builder) Decide(cond ir.Cond, x, y ir.Ref) (holds, known bool) {
	x, y = b.Known(x), b.Known(y)
	if b.IsConst(x) && b.IsConst(y) {
		b.fired("constant guard")
		return Holds(cond, b.At(x).Imm, b.At(y).Imm), true
	}
	if !cond.IsFloat() && cond != ir.Clear && cond != ir.NotClear {
		if holds, known = b.decideInt(cond, x, y); known {
			return holds, true
		}
	}
	since := max(b.exec, x, y)
	for r := b.byOp[ir.OpGuard]; r > since; r = b.facts[r].previous {
		if old := b.At(r); old.A == x && old.B == y && old.Cond|1 == cond|1 {
			return old.Cond == cond, true
		}
	}
	return false, false
}

func (b *Builder) decideInt(cond ir.Cond, x, y ir.Ref) (holds, known bool) {
	objectX, offsetX := b.split(x)
	objectY, offsetY := b.split(y)
	if objectX == objectY {
		// Addresses in one object are ordered as their offsets are.
		b.fired("reflexive guard")
		return Holds(cond, uint64(1<<32+int64(offsetX)), uint64(1<<32+int64(offsetY))), true
	}
	if cond|1 == ir.Ne && b.distinct(objectX, objectY) && !b.At(objectX).IsView() && !b.At(objectY).IsView() {
		b.fired("fresh guard")
		return cond == ir.Ne, true
	}
	if holds, known = b.rangeOf(x).compare(cond, b.rangeOf(y)); known {
		b.fired("range guard")
	}
	return holds, known
}

// Holds reports whether cond holds of the values with the given bits.
func Holds(cond ir.Cond, a, b uint64) bool {
	x, y := math.Float64frombits(a), math.Float64frombits(b)
	var holds bool
	switch cond &^ 1 {
	case ir.Eq:
		holds = a == b
	case ir.Lt:
		holds = int64(a) < int64(b)
	case ir.Le:
		holds = int64(a) <= int64(b)
	case ir.Below:
		holds = a < b
	case ir.Above:
		holds = a > b
	case ir.Clear:
		holds = a&b == 0
	case ir.FEq:
		holds = x == y
	case ir.FLt:
		holds = x < y
	case ir.FLe:
		holds = x <= y
	}
	return holds == (cond&1 == 0)
}
