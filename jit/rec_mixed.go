package jit

import (
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
)

// Numbers that are integers one time and floats the next would double the
// traces with each operand. Where that keeps happening, an instruction takes
// either, and chooses without a branch.

// isMixed reports whether the current instruction should do so for x and y.
//
// Floats among integers tend to go away, as when distances start at math.huge. So a
// loop that is recorded again counts on two integers, while a review can undo that.
func (r *recorder) isMixed(x, y value) bool {
	switch root := r.trace.anchor; {
	case !x.now.IsNumber() || !y.now.IsNumber() || r.isTyped(x) && r.isTyped(y):
		return false
	case r.isChosen(x) || r.isChosen(y):
		return true
	case r.site == nil || r.site.misses[ir.ReasonType] == 0:
		return false
	case root != nil && root.replaced > 0 && root.underReview() && !r.site.swings && x.now.Tag == gcrt.TagInt && y.now.Tag == gcrt.TagInt:
		r.noteFork(r.pc)
		return false
	}
	return true
}

// extremeIsMixed is isMixed for math.min and math.max, whose result can have either
// type even if its operands never change theirs.
func (r *recorder) extremeIsMixed(x, y value) bool {
	return x.now.IsNumber() && y.now.IsNumber() && (!r.isTyped(x) || !r.isTyped(y) || x.now.Tag != y.now.Tag) &&
		(r.polymorphic(ir.ReasonType) || r.site != nil && r.site.swings || r.isChosen(x) || r.isChosen(y))
}

// isChosen reports whether v is the result of such a minimum or maximum.
func (r *recorder) isChosen(v value) bool { return r.b.At(r.b.Known(v.tag)).Op == ir.OpSelect }

// integerMask guards that v is a number, and returns all ones for an integer
// and zero for a float.
func (r *recorder) integerMask(v value) ir.Ref {
	const _ = uint(gcrt.TagFloat-gcrt.TagInt-1) + uint(gcrt.TagInt+1-gcrt.TagFloat) // they are neighbours
	r.guardInt(ir.Below, r.b.OpInt(ir.OpSub, v.tag, int64(gcrt.TagInt)), 2, ir.ReasonType)
	return r.b.OpInt(ir.OpSub, v.tag, int64(gcrt.TagFloat))
}

// choose returns the bits of x if mask is not zero, and otherwise those of y.
func (r *recorder) choose(mask, x, y ir.Ref) ir.Ref {
	b := &r.b
	return b.Select(ir.Ne, mask, b.Int(0), b.As(ir.Int, x), b.As(ir.Int, y))
}

// eitherAsFloat returns a number of either type as a float.
func (r *recorder) eitherAsFloat(v value) ir.Ref {
	if r.isTyped(v) {
		return r.float(r.typed(v))
	}
	b := &r.b
	if v.tag == r.chosen.tag && v.bits == r.chosen.bits && !r.hasExec {
		return r.chosen.float
	}
	return b.Select(ir.Ne, r.integerMask(v), b.Int(0), b.Op(ir.OpToFloat, v.bits, ir.None), b.As(ir.Float, v.bits))
}

// mixedArith records +, -, * or /, if its operands are mixed.
func (r *recorder) mixedArith() bool {
	in, b := r.in, &r.b
	e := in.Event()
	if in.Base != interp.OpArith && in.Base != interp.OpArithK || floatOps[e] == ir.OpNop {
		return false
	}
	var y value
	x := r.get(r.register(in.B))
	if in.Base == interp.OpArith {
		y = r.get(r.register(in.C))
	} else {
		y = r.constant(in.Constant(gcrt.Tag(in.Y)))
	}
	if !r.isMixed(x, y) {
		return false
	}
	v := r.result(gcrt.TagFloat, b.Op(floatOps[e], r.eitherAsFloat(x), r.eitherAsFloat(y)))
	if both := b.Op(ir.OpAnd, r.integerMask(x), r.integerMask(y)); e != gcrt.EventDiv && !b.IsConst(both) {
		if r.m.DualNumbers {
			both = b.Op(ir.OpAnd, both, r.dualMask(e, v.bits))
		}
		v.tag = b.OpInt(ir.OpAdd, both, int64(gcrt.TagFloat))
		v.bits = r.choose(both, b.Op(intOps[e], x.bits, y.bits), v.bits)
	}
	r.set(r.register(in.A), v)
	return true
}

// exactly returns a number of either type as a float, unless it is an integer
// too large for that to be exact.
func (r *recorder) exactly(v value) (ir.Ref, bool) {
	b, f := &r.b, r.eitherAsFloat(v)
	if r.m.DualNumbers || r.isTyped(v) && v.now.Tag == gcrt.TagFloat {
		return f, true
	}
	// The integer's top bits must all be its sign.
	top := b.OpInt(ir.OpAdd, b.OpInt(ir.OpSar, r.choose(r.integerMask(v), v.bits, b.Int(0)), 53), 1)
	return f, r.observe(ir.Below, top, b.Int(2), v.now.Tag == gcrt.TagFloat || uint64(v.now.Int()>>53+1) < 2)
}

// mixedOrder records < or <=, if its operands are mixed.
func (r *recorder) mixedOrder(x, y value, cond ir.Cond) bool {
	if !r.isMixed(x, y) {
		return false
	}
	a, okX := r.exactly(x)
	b, okY := r.exactly(y)
	if okX && okY {
		holds, _ := interp.RawLess(x.now, y.now, cond == ir.FLe)
		r.branch(comparison{cond, a, b, holds})
	}
	return okX && okY
}

// mixedExtreme is math.min or math.max of two numbers, with OpFMin or OpFMax.
func (r *recorder) mixedExtreme(op ir.Op, x, y value) (value, bool) {
	b := &r.b
	first, okX := r.exactly(x)
	second, okY := r.exactly(y)
	low, high := second, first
	if op == ir.OpFMax {
		low, high = first, second
	}
	v := value{b.Select(ir.FLt, low, high, y.tag, x.tag), b.Select(ir.FLt, low, high, b.As(ir.Int, y.bits), b.As(ir.Int, x.bits)), x.now}
	if !r.isTyped(v) {
		r.chosen = chosen{v.tag, v.bits, b.Op(op, second, first)}
	}
	if op == ir.OpFMin && y.now.Number() < x.now.Number() || op == ir.OpFMax && y.now.Number() > x.now.Number() {
		v.now = y.now
	}
	if r.isTyped(v) {
		v = r.typed(v)
	}
	return v, okX && okY
}

// chosen is the last result of mixedExtreme, and the same as a float.
type chosen struct{ tag, bits, float ir.Ref }
