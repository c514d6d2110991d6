package jit

import (
	"math"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/number"
	"github.com/luajitgo/luajitgo/ir"
	"github.com/luajitgo/luajitgo/opt"
)

// This file computes powers, logarithms and sines inline, for ordinary arguments.
// It repeats package number's pow.go and trig.go operation for operation, so the
// results have the same bits; the reasons for each step are there.

const (
	fractionBits = 52
	exponentBias = 1023
)

// term is a value of the trace, and its bits in this run.
type term struct {
	r    *recorder
	ref  ir.Ref
	bits uint64
}

// wide is the number hi + lo.
type wide struct{ hi, lo term }

func (r *recorder) term(v value) term { return term{r, r.float(v), math.Float64bits(v.now.Number())} }

func (x term) now() float64 { return math.Float64frombits(x.bits) }

// k returns a float constant.
func (x term) k(f float64) term { return term{x.r, x.r.b.Float(f), math.Float64bits(f)} }

func (x term) op(op ir.Op, y term) term {
	bits, _ := opt.Evaluate(op, x.bits, y.bits)
	return term{x.r, x.r.b.Op(op, x.ref, y.ref), bits}
}

func (x term) opInt(op ir.Op, k int64) term { return x.op(op, term{x.r, x.r.b.Int(k), uint64(k)}) }
func (x term) unary(op ir.Op) term          { return x.op(op, term{}) }
func (x term) plus(y term) term             { return x.op(ir.OpFAdd, y) }
func (x term) minus(y term) term            { return x.op(ir.OpFSub, y) }
func (x term) times(y term) term            { return x.op(ir.OpFMul, y) }

// fma returns x*y + z.
func (x term) fma(y, z term) term {
	ref := x.r.b.Emit(ir.Inst{Op: ir.OpFMA, Type: ir.Float, A: x.ref, B: y.ref, C: z.ref})
	return term{x.r, ref, math.Float64bits(math.FMA(x.now(), y.now(), z.now()))}
}

// series returns the polynomial of x with the given coefficients, highest first.
func (x term) series(coefficients ...float64) term {
	total := x.k(coefficients[0])
	for _, c := range coefficients[1:] {
		total = x.fma(total, x.k(c))
	}
	return total
}

// is guards that cond goes on holding of x and k, or not, and returns which.
func (x term) is(cond ir.Cond, k float64) bool {
	return x.r.observe(cond, x.ref, x.k(k).ref, opt.Holds(cond, x.bits, math.Float64bits(k)))
}

// between is like is, for low <= x < high, which are not negative.
func (x term) between(low, high float64) bool {
	from, span := math.Float64bits(low), math.Float64bits(high)-math.Float64bits(low)
	i := x.unary(ir.OpFloatBits).opInt(ir.OpSub, int64(from))
	return x.r.observe(ir.Below, i.ref, x.r.b.Int(int64(span)), i.bits < span)
}

// entry returns table[i+k].
func (i term) entry(table []float64, k int32) term {
	r, now := i.r, table[i.bits+uint64(k)]
	if r.b.IsConst(i.ref) {
		return i.k(now)
	}
	start := gcrt.AddrOf(&table[0])
	r.name(start, func() string { return "table" })
	place := ir.Place{Class: ir.Fixed, Width: 8, Scale: 8, Offset: 8 * k}
	return term{r, r.b.Emit(ir.Inst{Op: ir.OpLoad, Type: ir.Float, A: r.address64(start), B: i.ref, Place: place}), math.Float64bits(now)}
}

func exactSum(a, b term) wide {
	s := a.plus(b)
	fromB := s.minus(a)
	return wide{s, a.minus(s.minus(fromB)).plus(b.minus(fromB))}
}

func orderedSum(a, b term) wide {
	s := a.plus(b)
	return wide{s, b.minus(s.minus(a))}
}

func (w wide) times(k term) wide {
	p := w.hi.times(k)
	return wide{p, w.lo.fma(k, w.hi.fma(k, p.unary(ir.OpFNeg)))}
}

func (x term) isNormal() bool { return x.between(0x1p-1022, math.Inf(1)) }

// logWide takes a normal x above zero.
func (x term) logWide() wide {
	bits := x.unary(ir.OpFloatBits)
	offset := bits.opInt(ir.OpSub, number.LogTableStart)
	exponent := offset.opInt(ir.OpSar, fractionBits)
	z, k := bits.op(ir.OpSub, exponent.opInt(ir.OpShl, fractionBits)).unary(ir.OpBitsFloat), exponent.unary(ir.OpToFloat)
	row := offset.opInt(ir.OpShr, fractionBits-number.LogTableBits).opInt(ir.OpAnd, 1<<number.LogTableBits-1).opInt(ir.OpMul, 3)
	table := number.LogTable()

	r := z.fma(row.entry(table, 0), x.k(-1))
	square := r.times(r)
	series := square.fma(square.fma(square.fma(x.k(1.0/9), r.series(-1.0/8, 1.0/7)), r.series(-1.0/6, 1.0/5)), r.series(-1.0/4, 1.0/3))
	head := orderedSum(r, square.times(x.k(-0.5)))
	total := exactSum(k.fma(x.k(number.Ln2Hi), row.entry(table, 1)), head.hi)
	small := k.fma(x.k(number.Ln2Lo), row.entry(table, 2)).plus(r.fma(r, square.unary(ir.OpFNeg)).fma(x.k(-0.5), head.lo))
	return orderedSum(total.hi, square.times(r).fma(series, small.plus(total.lo)))
}

// exp returns e to the power of t, unless that is near the ends of the floats.
func (t wide) exp() (term, bool) {
	const steps = 1 << number.ExpTableBits
	x := t.hi
	if !x.unary(ir.OpFAbs).is(ir.FLt, 700) {
		return x.k(0), x.is(ir.FLt, -746)
	}
	shifted := x.fma(x.k(steps/math.Ln2), x.k(number.Rounder))
	n, whole := shifted.unary(ir.OpFloatBits), shifted.minus(x.k(number.Rounder))
	r := whole.fma(x.k(-number.Ln2Hi/steps), x).plus(whole.fma(x.k(-number.Ln2Lo/steps), t.lo))

	square := r.times(r)
	series := square.fma(square.fma(x.k(1.0/720), r.series(1.0/120, 1.0/24)), r.series(1.0/6, 0.5))
	row := n.opInt(ir.OpAnd, steps-1).opInt(ir.OpShl, 1)
	base := row.entry(number.ExpTable(), 0)
	rest := base.fma(square.fma(series, r), row.entry(number.ExpTable(), 1))
	scale := n.opInt(ir.OpShr, number.ExpTableBits).opInt(ir.OpAdd, exponentBias).opInt(ir.OpShl, fractionBits)
	return base.plus(rest).times(scale.unary(ir.OpBitsFloat)), true
}

func (x term) pow(y term) (term, bool) {
	whole := math.Floor(y.now()) == y.now()
	if x.r.b.IsConst(y.ref) && whole && y.now() >= 3 && y.now() <= number.MaxByProducts {
		// 2 has a path of its own, but the products are exact for it too.
		if !x.unary(ir.OpFAbs).between(math.Nextafter(0x1p-100, 1), 0x1p100) {
			return x, false
		}
		product := wide{x, x.k(0)}
		for range int(y.now()) - 1 {
			product = product.times(x)
		}
		return product.hi.plus(product.lo), true
	}
	if !x.isNormal() || !y.unary(ir.OpFAbs).is(ir.FLt, 0x1p100) || y.is(ir.FEq, 0.5) {
		return x, false
	}
	// Some whole exponents have paths of their own.
	if x.r.observe(ir.FEq, y.unary(ir.OpFloor).ref, y.ref, whole) && (x.is(ir.FEq, 2) || y.between(2, number.MaxByProducts+1)) {
		return x, false
	}
	return x.logWide().times(y).exp()
}

// sin returns the sine of x plus some steps.
func (x term) sin(ahead int32) (term, bool) {
	if !x.unary(ir.OpFAbs).between(math.SmallestNonzeroFloat64, number.MaxTabledAngle) {
		return x, false
	}
	shifted := x.fma(x.k(number.SinSteps/(2*math.Pi)), x.k(number.Rounder))
	whole := shifted.minus(x.k(number.Rounder))
	first, second := whole.fma(x.k(-number.SinStep), x), whole.times(x.k(number.SinStepRestHi))
	r := first.minus(second)
	lost := whole.fma(x.k(number.SinStepRestHi), whole.times(x.k(-number.SinStepRestHi)))
	rest := whole.fma(x.k(-number.SinStepRestLo), first.minus(r).minus(second).minus(lost))

	square := r.times(r)
	odd := r.times(square).fma(square.series(-1.0/5040, 1.0/120, -1.0/6), rest)
	even := square.times(square.series(1.0/40320, -1.0/720, 1.0/24, -0.5))
	row := shifted.unary(ir.OpFloatBits).opInt(ir.OpAnd, number.SinSteps-1).opInt(ir.OpShl, 1)
	at := func(steps int32) wide {
		return wide{row.entry(number.SinTable(), 2*steps), row.entry(number.SinTable(), 2*steps+1)}
	}
	sin, cos := at(ahead), at(ahead+number.SinSteps/4)
	head := cos.hi.fma(r, sin.hi)
	small := cos.hi.fma(r, sin.hi.minus(head)).plus(cos.lo.fma(r, sin.lo))
	return head.plus(sin.hi.fma(even, cos.hi.fma(odd, small))), true
}

// inlinesElementary reports whether the CPU and the trace's tree can afford this file's code.
func (r *recorder) inlinesElementary() bool { return r.j.target.Supports(ir.OpFMA) && !r.crowded() }

// elementary returns one of helpMath's functions of a number.
func (r *recorder) elementary(which int64, v value) ir.Ref {
	x := r.term(v)
	result, ok := x, false
	switch {
	case r.b.IsConst(x.ref):
		return r.b.Float(mathFunctions[which](x.now()))
	case !r.inlinesElementary():
	case which == mathSin:
		result, ok = x.sin(0)
	case which == mathCos:
		result, ok = x.sin(number.SinSteps / 4)
	case which == mathExp:
		result, ok = wide{x, x.k(0)}.exp()
	case which == mathLog && x.isNormal():
		result, ok = x.logWide().hi, true
	}
	if ok {
		return result.ref
	}
	return r.help(helpMath, x.ref, r.b.Int(which))
}
