package opt

import (
	"math"
	"math/bits"

	"github.com/luajitgo/luajitgo/ir"
)

// Guard adds a guard unless its outcome is known, and reports whether it did.
// Only then does it ask for a snapshot, before it takes the condition for a fact.
func (b *Builder) Guard(in ir.Inst, snapshot func() ir.SnapID) bool {
	if in.A, in.B = b.Known(in.A), b.Known(in.B); !in.Cond.IsFloat() && b.IsConst(in.A) {
		in.A, in.B, in.Cond = in.B, in.A, in.Cond.Swapped()
	}
	if holds, known := b.Decide(in.Cond, in.A, in.B); known {
		b.Contradicted = b.Contradicted || !holds
		return false
	}
	in.Snap = snapshot()
	b.add(in, &b.byOp[ir.OpGuard])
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

// interval is the values that an integer can have, both ends included.
type interval struct{ low, high int64 }

var anyInt = interval{math.MinInt64, math.MaxInt64}

// Within reports whether the integer r surely lies from low to high.
func (b *Builder) Within(r ir.Ref, low, high int64) bool {
	i := b.rangeOf(b.Known(r))
	return low <= i.low && i.high <= high
}

func (b *Builder) rangeOf(r ir.Ref) interval { return b.rangeWithin(r, 4) }

// rangeWithin looks at most depth instructions deep.
func (b *Builder) rangeWithin(r ir.Ref, depth int) interval {
	in := b.At(r)
	switch {
	case in.Op == ir.OpConst:
		return interval{int64(in.Imm), int64(in.Imm)}
	case in.Op == ir.OpLoad && in.Width < 8 && in.Signed:
		return interval{-1 << (8*in.Width - 1), 1<<(8*in.Width-1) - 1}
	case in.Op == ir.OpSext32:
		return interval{math.MinInt32, math.MaxInt32}
	case in.Op == ir.OpRol32:
		return interval{0, math.MaxUint32}
	case in.Op == ir.OpLoad && in.Width < 8:
		return interval{0, 1<<(8*in.Width) - 1}
	case depth == 0 || in.Op < ir.OpAdd || in.Op > ir.OpMax:
		return anyInt
	}
	x, y := b.rangeWithin(in.A, depth-1), b.rangeWithin(in.B, depth-1)
	fit := func(i interval, limit int64) bool { return -limit < i.low && i.high < limit }
	switch {
	case in.Op == ir.OpAdd && fit(x, 1<<62) && fit(y, 1<<62):
		return interval{x.low + y.low, x.high + y.high}
	case in.Op == ir.OpMul && x.low >= 0 && y.low >= 0 && fit(x, 1<<31) && fit(y, 1<<31):
		return interval{x.low * y.low, x.high * y.high}
	case in.Op == ir.OpAnd && y.low >= 0:
		return interval{0, y.high}
	case in.Op == ir.OpAnd && x.low >= 0:
		return interval{0, x.high}
	case (in.Op == ir.OpOr || in.Op == ir.OpXor) && x.low >= 0 && y.low >= 0:
		return interval{0, int64(1<<bits.Len64(uint64(x.high|y.high)) - 1)}
	case in.Op == ir.OpShr && y.low > 0 && y.low < 64:
		return interval{0, int64(^uint64(0) >> y.low)}
	case in.Op == ir.OpMin:
		return interval{min(x.low, y.low), min(x.high, y.high)}
	case in.Op == ir.OpMax:
		return interval{max(x.low, y.low), max(x.high, y.high)}
	}
	return anyInt
}

func (x interval) compare(cond ir.Cond, y interval) (holds, known bool) {
	if cond >= ir.Below && (x.low < 0 || y.low < 0) {
		return false, false
	}
	switch cond &^ 1 {
	case ir.Eq:
		known = x.high < y.low || y.high < x.low
	case ir.Lt, ir.Below:
		holds = x.high < y.low
		known = holds || x.low >= y.high
	case ir.Le:
		holds = x.high <= y.low
		known = holds || x.low > y.high
	case ir.Above:
		holds = x.low > y.high
		known = holds || x.high <= y.low
	}
	return holds == (cond&1 == 0), known
}
