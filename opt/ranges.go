package opt

import (
	"math"
	"math/bits"

	"github.com/luajitgo/luajitgo/ir"
)

// Each integer has a range: at first what its operands allow, and then what the
// guards on it have left. A trace is a straight line, so whatever asks comes
// after those guards. In a loop's body the range also holds of the previous
// iteration's value, since the body repeats each guard or proves it.

// interval is the values that an integer can have, both ends included.
type interval struct{ low, high int64 }

var anyInt = interval{math.MinInt64, math.MaxInt64}

// Range returns the least and the greatest value that the integer r can have.
func (b *Builder) Range(r ir.Ref) (low, high int64) {
	i := b.rangeOf(b.Known(r))
	return i.low, i.high
}

// Within reports whether the integer r surely lies from low to high.
func (b *Builder) Within(r ir.Ref, low, high int64) bool {
	i := b.rangeOf(b.Known(r))
	return low <= i.low && i.high <= high
}

// Assume tells the builder that r lies from low to high, in every iteration.
func (b *Builder) Assume(r ir.Ref, low, high int64) { b.restrict(b.Known(r), interval{low, high}) }

func (b *Builder) rangeOf(r ir.Ref) interval { return b.facts[r].interval }

func (x interval) meet(y interval) interval { return interval{max(x.low, y.low), min(x.high, y.high)} }

// width returns the least n for which x lies from -2ⁿ to below 2ⁿ.
func (x interval) width() int { return bits.Len64(uint64(x.low ^ x.low>>63 | (x.high ^ x.high>>63))) }

// derive returns the range that in has by its op and its operands.
func (b *Builder) derive(in *ir.Inst) interval {
	if in.Type != ir.Int {
		return anyInt
	}
	switch x, y := b.rangeOf(in.A), b.rangeOf(in.B); in.Op {
	case ir.OpConst:
		return interval{int64(in.Imm), int64(in.Imm)}
	case ir.OpLoad:
		if in.Signed || in.Width == 8 {
			return interval{-1 << (8*in.Width - 1), 1<<(8*in.Width-1) - 1}
		}
		return interval{0, 1<<(8*in.Width) - 1}
	case ir.OpSext32:
		return interval{math.MinInt32, math.MaxInt32}
	case ir.OpRol32:
		return interval{0, math.MaxUint32}
	case ir.OpAdd, ir.OpSub, ir.OpNeg, ir.OpMul, ir.OpDiv, ir.OpMulHigh:
		return arithmeticRange(in.Op, x, y)
	case ir.OpAnd, ir.OpOr, ir.OpXor:
		return logicalRange(in.Op, x, y)
	case ir.OpShl, ir.OpShr, ir.OpSar:
		return shiftedRange(in.Op, x, y.meet(interval{0, 63}))
	case ir.OpMin:
		return interval{min(x.low, y.low), min(x.high, y.high)}
	case ir.OpMax:
		return interval{max(x.low, y.low), max(x.high, y.high)}
	case ir.OpSelect:
		x, y = b.rangeOf(in.C), b.rangeOf(in.D)
		return interval{min(x.low, y.low), max(x.high, y.high)}
	}
	return anyInt
}

func arithmeticRange(op ir.Op, x, y interval) interval {
	fits := max(x.width(), y.width()) <= 61
	switch {
	case op == ir.OpAdd && fits:
		return interval{x.low + y.low, x.high + y.high}
	case op == ir.OpSub && fits:
		return interval{x.low - y.high, x.high - y.low}
	case op == ir.OpNeg && x.low != math.MinInt64:
		return interval{-x.high, -x.low}
	case op == ir.OpMul && x.width()+y.width() <= 62:
		p, q, r, s := x.low*y.low, x.low*y.high, x.high*y.low, x.high*y.high
		return interval{min(p, q, r, s), max(p, q, r, s)}
	case (op == ir.OpDiv || op == ir.OpMulHigh) && x.low >= 0:
		return interval{0, x.high}
	}
	return anyInt
}

func logicalRange(op ir.Op, x, y interval) interval {
	ones := int64(1)<<max(x.width(), y.width()) - 1
	switch {
	case op == ir.OpAnd && x.low >= 0 && y.low >= 0:
		return interval{0, min(x.high, y.high)}
	case op == ir.OpAnd && y.low >= 0:
		return interval{0, y.high}
	case op == ir.OpAnd && x.low >= 0:
		return interval{0, x.high}
	case x.low >= 0 && y.low >= 0:
		return interval{0, ones}
	}
	return interval{^ones, ones}
}

func shiftedRange(op ir.Op, x, count interval) interval {
	least, most := uint(count.low), uint(count.high)
	switch {
	case least > most:
	case op == ir.OpShl:
		if uint(x.width())+most <= 63 {
			return interval{min(x.low<<least, x.low<<most), max(x.high<<least, x.high<<most)}
		}
	case op == ir.OpSar || x.low >= 0:
		return interval{min(x.low>>least, x.low>>most), max(x.high>>least, x.high>>most)}
	case least > 0:
		return interval{0, int64(^uint64(0) >> least)}
	}
	return anyInt
}

// learn narrows the ranges of x and y to where cond holds of them.
func (b *Builder) learn(cond ir.Cond, x, y ir.Ref) {
	if cond == ir.Gt || cond == ir.Ge || cond == ir.Above || cond == ir.NotBelow {
		cond, x, y = cond.Swapped(), y, x
	}
	gap := int64(0)
	if cond == ir.Lt || cond == ir.Below {
		gap = 1
	}
	switch p, q := b.rangeOf(x), b.rangeOf(y); {
	case cond == ir.Eq:
		b.restrict(x, q)
	case cond == ir.Ne && q.low == q.high && p.low == q.low && p.low < p.high:
		b.restrict(x, interval{p.low + 1, p.high})
	case (cond == ir.Lt || cond == ir.Le) && q.high != math.MinInt64 && p.low != math.MaxInt64:
		b.restrict(x, interval{math.MinInt64, q.high - gap})
		b.restrict(y, interval{p.low + gap, math.MaxInt64})
	case (cond == ir.Below || cond == ir.NotAbove) && q.low >= 0:
		b.restrict(x, interval{0, q.high - gap})
	}
}

// restrict narrows r's range, and that of an operand which r gives away.
func (b *Builder) restrict(r ir.Ref, i interval) {
	old := b.rangeOf(r)
	if i = i.meet(old); i == old || i.low > i.high || !b.Varies(r) {
		return
	}
	b.facts[r].interval = i
	in := b.At(r)
	k, constant := b.IntOf(in.B)
	switch {
	case in.Op == ir.OpAdd && constant && max(i.width(), b.rangeOf(in.B).width()) <= 61:
		b.restrict(in.A, interval{i.low - k, i.high - k})
	case in.Op == ir.OpSar && constant && int64(i.width())+k < 63:
		b.restrict(in.A, interval{i.low << k, (i.high+1)<<k - 1})
	case in.Op == ir.OpOr && i.low >= 0:
		b.restrict(in.A, interval{0, i.high})
		b.restrict(in.B, interval{0, i.high})
	}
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
