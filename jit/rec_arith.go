package jit

import (
	"math"
	"math/bits"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/number"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
)

func (r *recorder) operands() (x, y value) {
	in := r.in
	k := func() value { return r.constant(in.Constant(gcrt.Tag(in.Y))) }
	reg := func(operand uint16) value { return r.getTyped(r.register(operand)) }
	switch {
	case in.Base == interp.OpArith:
		return reg(in.B), reg(in.C)
	case in.Base == interp.OpArithK:
		return reg(in.B), k()
	case in.Base == interp.OpKArith:
		return k(), reg(in.B)
	case in.Base == interp.OpMeta:
		return reg(in.A), reg(in.B)
	case in.C != 0:
		return k(), reg(in.A)
	default:
		return reg(in.A), k()
	}
}

func (r *recorder) binary() bool {
	if r.mixedArith() {
		return true
	}
	x, y := r.operands()
	e := r.in.Event()
	if r.in.Base == interp.OpMeta || r.in.Base == interp.OpMetaK {
		return r.arithOnNumeral(e, x, y) || r.callBinaryMeta(e, interp.ContArith, x, y)
	}
	if !x.now.IsNumber() || !y.now.IsNumber() {
		return true // the next instruction calls the metamethod
	}
	v, ok := r.arith(e, x, y)
	if ok {
		r.set(r.register(r.in.A), v)
	}
	return ok
}

// float returns a number as a float.
func (r *recorder) float(v value) ir.Ref {
	if v.now.Tag == gcrt.TagInt {
		return r.b.Op(ir.OpToFloat, v.bits, ir.None)
	}
	return v.bits
}

// integer returns a typed value as an integer, if it is a number that has one.
func (r *recorder) integer(v value) (value, bool) {
	if v.now.Tag != gcrt.TagFloat {
		return v, v.now.Tag == gcrt.TagInt
	}
	now, ok := number.FloatToInt(v.now.Float())
	if !ok {
		return v, false
	}
	i := r.b.Op(ir.OpToInt, v.bits, ir.None)
	r.guard(ir.FEq, r.b.Op(ir.OpToFloat, i, ir.None), v.bits, ir.ReasonPath)
	return value{r.tag(gcrt.TagInt), i, gcrt.Int(now)}, true
}

var (
	intOps = [gcrt.NumEvents]ir.Op{gcrt.EventAdd: ir.OpAdd, gcrt.EventSub: ir.OpSub, gcrt.EventMul: ir.OpMul,
		gcrt.EventBAnd: ir.OpAnd, gcrt.EventBOr: ir.OpOr, gcrt.EventBXor: ir.OpXor}
	floatOps = [gcrt.NumEvents]ir.Op{gcrt.EventAdd: ir.OpFAdd, gcrt.EventSub: ir.OpFSub, gcrt.EventMul: ir.OpFMul,
		gcrt.EventDiv: ir.OpFDiv}
)

func (r *recorder) arith(e gcrt.Event, x, y value) (value, bool) {
	for _, v := range [...]value{x, y} {
		if r.m.DualNumbers && v.now.Tag == gcrt.TagInt {
			r.b.Assume(v.bits, -number.MaxDual, number.MaxDual)
		}
	}
	if e == gcrt.EventPow {
		return r.result(gcrt.TagFloat, r.power(x, y)), true
	}
	if r.m.DualNumbers {
		return r.arithDual(e, x, y)
	}
	if !interp.IsBitwise(e) && (x.now.Tag == gcrt.TagFloat || y.now.Tag == gcrt.TagFloat || e == gcrt.EventDiv) {
		if e == gcrt.EventMod {
			return r.result(gcrt.TagFloat, r.remainder(x, y, helpArithFloat)), true
		}
		return r.result(gcrt.TagFloat, r.arithFloat(e, r.float(x), r.float(y))), true
	}
	return r.arithInteger(e, x, y)
}

func (r *recorder) arithInteger(e gcrt.Event, x, y value) (value, bool) {
	x, okX := r.integer(x)
	y, okY := r.integer(y)
	divides := e == gcrt.EventMod || e == gcrt.EventIDiv
	var v ir.Ref
	switch {
	case !okX || !okY || divides && y.now.Int() == 0:
		return value{}, false
	case intOps[e] != ir.OpNop:
		v = r.b.Op(intOps[e], x.bits, y.bits)
	case !divides:
		v = r.shift(e, x.bits, y)
	case r.observe(ir.Gt, y.bits, r.b.Int(0), y.now.Int() > 0):
		v = r.divide(e, x.bits, y.bits)
	default:
		r.guardInt(ir.Ne, y.bits, 0, ir.ReasonResume)
		v = r.help(helpArithInt, x.bits, y.bits, r.b.Int(int64(e)))
	}
	return r.result(gcrt.TagInt, v), true
}

func (r *recorder) arithFloat(e gcrt.Event, x, y ir.Ref) ir.Ref {
	k, constant := r.b.FloatOf(y)
	switch {
	case floatOps[e] != ir.OpNop:
		return r.b.Op(floatOps[e], x, y)
	case e == gcrt.EventIDiv:
		return r.round(ir.OpFloor, r.b.Op(ir.OpFDiv, x, y))
	case e == gcrt.EventPow && constant && k == 2:
		return r.b.Op(ir.OpFMul, x, x)
	}
	if j, ok := r.b.FloatOf(x); ok && constant {
		return r.b.Float(interp.ArithFloat(e, j, k))
	}
	return r.help(helpArithFloat, x, y, r.b.Int(int64(e)))
}

// power returns x ^ y. Whole powers of two and square roots, which are exact or
// rounded once, need no helper.
func (r *recorder) power(x, y value) ir.Ref {
	const bias = exponentBias
	b, base, exponent := &r.b, r.float(x), r.float(y)
	if k, ok := b.FloatOf(base); ok && k == 2 && y.now.Tag == gcrt.TagInt {
		biased := b.OpInt(ir.OpAdd, y.bits, bias-1)
		if r.observe(ir.Below, biased, b.Int(2*bias), y.now.Bits+bias-1 < 2*bias) {
			return b.As(ir.Float, b.OpInt(ir.OpShl, b.OpInt(ir.OpAdd, biased, 1), fractionBits))
		}
	}
	infinity := math.Float64bits(math.Inf(1))
	if k, ok := b.FloatOf(exponent); ok && k == 0.5 &&
		r.observe(ir.Below, b.As(ir.Int, base), b.Int(int64(infinity)), math.Float64bits(x.now.Number()) < infinity) {
		return b.Op(ir.OpSqrt, base, ir.None)
	}
	if r.inlinesElementary() && !(b.IsConst(exponent) && (b.IsConst(base) || y.now.Number() == 2)) {
		if result, ok := r.term(x).pow(r.term(y)); ok {
			return result.ref
		}
	}
	return r.arithFloat(gcrt.EventPow, base, exponent)
}

// remainder returns x % y or fmod(x, y), which h computes in general.
//
// For 0 <= x < 2⁵² and a whole 1 <= y < 2⁵², the product in x - ⌊x/y⌋·y is a
// whole number below 2⁵³ and the difference is exact. The quotient can only
// have been rounded up, and then the difference is negative. For a y that is a
// power of two nothing is rounded, so x need only be finite.
func (r *recorder) remainder(x, y value, h helper) ir.Ref {
	b, a, d := &r.b, r.float(x), r.float(y)
	aNow, dNow := x.now.Number(), y.now.Number()
	limit, one := math.Float64bits(1<<52), math.Float64bits(1)
	most := limit
	if k, ok := b.FloatOf(d); ok && math.Float64bits(k)<<12 == 0 {
		most = math.Float64bits(math.Inf(1))
	}
	// The bits of a float that is not negative are ordered as it is.
	if r.j.target.Supports(ir.OpFloor) &&
		r.observe(ir.Below, b.OpInt(ir.OpSub, b.As(ir.Int, d), int64(one)), b.Int(int64(limit-one)), math.Float64bits(dNow)-one < limit-one) &&
		r.observe(ir.FEq, r.round(ir.OpFloor, d), d, math.Floor(dNow) == dNow) &&
		r.observe(ir.Below, b.As(ir.Int, a), b.Int(int64(most)), math.Float64bits(aNow) < most) {
		rest := b.Op(ir.OpFSub, a, b.Op(ir.OpFMul, r.round(ir.OpFloor, b.Op(ir.OpFDiv, a, d)), d))
		if r.observe(ir.FLe, b.Float(0), rest, float64(math.Floor(aNow/dNow)*dNow) <= aNow) {
			return rest
		}
	}
	return r.help(h, a, d, b.Int(int64(gcrt.EventMod)))
}

func (r *recorder) round(op ir.Op, x ir.Ref) ir.Ref {
	if r.j.target.Supports(op) {
		return r.b.Op(op, x, ir.None)
	}
	return r.help(helpMath, x, r.b.Int(mathFloor+int64(op-ir.OpFloor)))
}

func (r *recorder) shift(e gcrt.Event, x ir.Ref, count value) ir.Ref {
	op, opposite := ir.OpShl, ir.OpShr
	if e == gcrt.EventShr {
		op, opposite = opposite, op
	}
	if r.observe(ir.Below, count.bits, r.b.Int(64), count.now.Bits < 64) {
		return r.b.Op(op, x, count.bits)
	}
	if negated := r.b.Op(ir.OpNeg, count.bits, ir.None); r.observe(ir.Below, negated, r.b.Int(64), -count.now.Bits < 64) {
		return r.b.Op(opposite, x, negated)
	}
	return r.b.Int(0)
}

// divide returns x // d or x % d for a positive d.
//
// Flipping the bits of a negative x before and after an unsigned division
// rounds it down. The flipped x is below 2⁶³, so for a constant d with
// 2ˡ⁻¹ < d < 2ˡ, the multiplier ⌊2⁶³⁺ˡ/d⌋+1 fits a word and is exact.
func (r *recorder) divide(e gcrt.Event, x, d ir.Ref) ir.Ref {
	b := &r.b
	k, constant := b.IntOf(b.Known(d))
	if constant && k&(k-1) == 0 {
		if e == gcrt.EventMod {
			return b.OpInt(ir.OpAnd, x, k-1)
		}
		return b.OpInt(ir.OpSar, x, int64(bits.TrailingZeros64(uint64(k))))
	}
	sign := b.OpInt(ir.OpSar, x, 63)
	q := b.Op(ir.OpXor, x, sign)
	if constant {
		l := bits.Len64(uint64(k))
		multiplier, _ := bits.Div64(1<<(l-1), 0, uint64(k))
		q = b.OpInt(ir.OpShr, b.OpInt(ir.OpMulHigh, q, int64(multiplier+1)), int64(l-1))
	} else {
		q = b.Op(ir.OpDiv, q, d)
	}
	q = b.Op(ir.OpXor, q, sign)
	if e == gcrt.EventIDiv {
		return q
	}
	rest := b.Op(ir.OpSub, x, b.Op(ir.OpMul, q, d))
	_, most := b.Range(d)
	b.Assume(rest, 0, most-1)
	return rest
}

// flooredQuotient turns math.floor(n / k), for an integer n and a whole constant k,
// into a division of integers. For an n that a float holds exactly, the rounded
// quotient never reaches the next whole number, so the two agree.
func (r *recorder) flooredQuotient(op ir.Op, v value) (value, bool) {
	b := &r.b
	quotient := *b.At(v.bits)
	k, constant := b.FloatOf(quotient.B)
	if fraction, _ := math.Frexp(k); quotient.Op == ir.OpFMul && fraction == 0.5 {
		k = 1 / k
	} else if quotient.Op != ir.OpFDiv {
		return v, false
	}
	const most = number.MaxDual
	if op != ir.OpFloor || !constant || b.At(quotient.A).Op != ir.OpToFloat || !(k >= 1 && k == math.Floor(k) && math.Abs(v.now.Float())*k < most/2 && k < most) {
		return v, false
	}
	n := b.At(quotient.A).A
	if !b.Within(n, -most, most) {
		if r.polymorphic(ir.ReasonValue) {
			return v, false
		}
		r.guardInt(ir.Below, b.OpInt(ir.OpAdd, b.OpInt(ir.OpSar, n, 52), 1), 2, ir.ReasonValue)
	}
	return value{r.tag(gcrt.TagInt), r.divide(gcrt.EventIDiv, n, b.Int(int64(k))), gcrt.Int(int64(math.Floor(v.now.Float())))}, true
}

func (r *recorder) unary() bool {
	a, v := r.register(r.in.A), r.getTyped(r.register(r.in.B))
	switch {
	case !v.now.IsNumber():
		return r.callBinaryMeta(gcrt.EventUnm+gcrt.Event(r.in.Base-interp.OpUnm), interp.ContStore, v, v)
	case r.in.Base == interp.OpBNot:
		i, ok := r.integer(v)
		if ok {
			r.set(a, r.result(gcrt.TagInt, r.b.OpInt(ir.OpXor, i.bits, -1)))
		}
		return ok
	case v.now.Tag == gcrt.TagInt && r.m.DualNumbers && r.observe(ir.Eq, v.bits, r.b.Int(0), v.now.Int() == 0):
		r.set(a, r.constant(interp.Narrowed(-v.now.Number())))
	case v.now.Tag == gcrt.TagInt:
		r.set(a, r.result(gcrt.TagInt, r.b.Op(ir.OpNeg, v.bits, ir.None)))
	default:
		r.set(a, r.result(gcrt.TagFloat, r.b.Op(ir.OpFNeg, v.bits, ir.None)))
	}
	return true
}

func (r *recorder) concat() bool {
	first, end := r.register(r.in.A), r.register(r.in.B)
	if end-first > gcrt.NumScratch || end-first < 2 {
		return false
	}
	values := r.getRange(first, end)
	for i, v := range values {
		if values[i] = r.typed(v); interp.Joinable(v.now.Tag) {
			continue
		}
		if len(values) > 2 {
			return false
		}
		x, y := r.typed(values[0]), r.typed(values[1])
		handler := r.binaryMeta(gcrt.EventConcat, x, y)
		return r.callMeta(end, interp.ContConcat, handler, x, y)
	}
	r.set(first, r.join(values...))
	return true
}

func (r *recorder) join(values ...value) value {
	r.pass(values...)
	return r.result(gcrt.TagString, r.help(helpJoin, r.b.Int(int64(len(values)))))
}
