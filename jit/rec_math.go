package jit

import (
	"math"
	"math/bits"
	"slices"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/number"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
)

// This file records the functions of math.

func (r *recorder) isNumber(v *value) bool { return r.is(v, gcrt.TagInt) || v.now.Tag == gcrt.TagFloat }

func (r *recorder) floatResult(f ir.Ref) []value { return []value{r.result(gcrt.TagFloat, f)} }

func (r *recorder) intResult(i ir.Ref) []value { return []value{r.result(gcrt.TagInt, i)} }

func (r *recorder) abs(arguments []value) []value {
	x := &arguments[0]
	if r.is(x, gcrt.TagInt) {
		return r.intResult(r.b.Op(ir.OpMax, x.bits, r.b.Op(ir.OpNeg, x.bits, ir.None)))
	}
	if x.now.Tag != gcrt.TagFloat {
		return nil
	}
	return r.floatResult(r.b.Op(ir.OpFAbs, x.bits, ir.None))
}

func rounding(op ir.Op) builtinRecorder {
	return func(r *recorder, arguments []value) []value {
		if r.m.DualNumbers && r.is(&arguments[0], gcrt.TagFloat) {
			return []value{r.roundedDual(op, arguments[0])}
		}
		if v, ok := r.rounded(op, r.typed(arguments[0])); ok {
			return []value{v}
		}
		return nil
	}
}

func (r *recorder) sqrt(arguments []value) []value {
	if !r.isNumber(&arguments[0]) {
		return nil
	}
	return r.floatResult(r.b.Op(ir.OpSqrt, r.float(arguments[0]), ir.None))
}

func mathFunction(which int64) builtinRecorder {
	return func(r *recorder, arguments []value) []value {
		if len(arguments) > 1 || !r.isNumber(&arguments[0]) {
			return nil
		}
		return r.floatResult(r.elementary(which, arguments[0]))
	}
}

func (r *recorder) atan(arguments []value) []value {
	switch {
	case len(arguments) == 1:
		return r.atan2([]value{arguments[0], r.constant(gcrt.Float(1))})
	case r.m.Rules.Version == frontend.Lua51: // it ignores the second
		return nil
	}
	return r.atan2(arguments)
}

func (r *recorder) atan2(arguments []value) []value {
	y, x := &arguments[0], &arguments[1]
	if !r.isNumber(y) || !r.isNumber(x) {
		return nil
	}
	return r.floatResult(r.help(helpAtan2, r.float(*y), r.float(*x)))
}

func (r *recorder) scale(x *value, op ir.Op, factor float64) []value {
	if !r.isNumber(x) {
		return nil
	}
	return r.floatResult(r.b.Op(op, r.float(*x), r.b.Float(factor)))
}

func (r *recorder) deg(arguments []value) []value {
	if r.m.Rules.DegDivides { // it divides, which rounds differently
		return r.scale(&arguments[0], ir.OpFDiv, number.RadiansPerDegree)
	}
	return r.scale(&arguments[0], ir.OpFMul, number.DegreesPerRadian)
}

func (r *recorder) rad(arguments []value) []value {
	return r.scale(&arguments[0], ir.OpFMul, number.RadiansPerDegree)
}

func (r *recorder) pow(arguments []value) []value {
	if !r.isNumber(&arguments[0]) || !r.isNumber(&arguments[1]) {
		return nil
	}
	return r.floatResult(r.power(arguments[0], arguments[1]))
}

// modf takes the floats from 0 to 2⁵², where the dialects agree and no zero has a sign.
func (r *recorder) modf(arguments []value) []value {
	x, limit := &arguments[0], math.Float64bits(1<<52)
	if !r.is(x, gcrt.TagFloat) || !r.observe(ir.Below, r.b.As(ir.Int, x.bits), r.b.Int(int64(limit)), x.now.Bits < limit) {
		return nil
	}
	whole := rounding(ir.OpFloor)(r, arguments[:1])
	if whole == nil {
		return nil
	}
	return append(whole, r.result(gcrt.TagFloat, r.b.Op(ir.OpFSub, x.bits, r.round(ir.OpFloor, x.bits))))
}

func (r *recorder) fmod(arguments []value) []value {
	x, y := &arguments[0], &arguments[1]
	switch zero := r.b.Int(0); {
	case !r.isNumber(x) || !r.isNumber(y):
		return nil
	case x.now.Tag == gcrt.TagFloat || y.now.Tag == gcrt.TagFloat:
		return r.floatResult(r.remainder(*x, *y, helpFmod))
	case r.observe(ir.Ge, x.bits, zero, x.now.Int() >= 0) && r.observe(ir.Gt, y.bits, zero, y.now.Int() > 0):
		return r.intResult(r.divide(gcrt.EventMod, x.bits, y.bits))
	}
	return nil
}

// extreme records math.min or math.max, which keep the first of equals.
func extreme(intOp, floatOp ir.Op) builtinRecorder {
	return func(r *recorder, arguments []value) []value {
		if r.m.Rules.LuaJITLibraries { // its min and max prefer the last
			arguments = slices.Clone(arguments)
			slices.Reverse(arguments)
		}
		if x, y := arguments[0], arguments[len(arguments)-1]; len(arguments) == 2 && r.extremeIsMixed(x, y) {
			if v, ok := r.mixedExtreme(floatOp, x, y); ok {
				return []value{v}
			}
		}
		uniform := true
		for i := range arguments {
			if !r.isNumber(&arguments[i]) {
				return nil
			}
			uniform = uniform && arguments[i].now.Tag == arguments[0].now.Tag
		}
		best := arguments[0]
		for _, v := range arguments[1:] {
			switch {
			case uniform && v.now.Tag == gcrt.TagInt:
				best.bits = r.b.Op(intOp, v.bits, best.bits)
			case uniform:
				best.bits = r.b.Op(floatOp, v.bits, best.bits)
			default:
				x, y := v, best
				if intOp == ir.OpMax {
					x, y = y, x
				}
				a, b, exact := r.exactFloats(x, y)
				if !exact {
					return nil
				}
				// The outcome decides the result's type.
				wins := x.now.Number() < y.now.Number()
				r.guard(ir.FLt.If(wins), a, b, ir.ReasonType)
				if len(arguments) == 2 {
					r.noteFork(r.pc)
				}
				if wins {
					best = v
				}
			}
		}
		return []value{best}
	}
}

func (r *recorder) random(arguments []value) []value {
	if len(arguments) == 0 {
		return r.floatResult(r.randomFloat())
	}
	if len(arguments) == 1 {
		arguments = []value{r.integerConstant(1), arguments[0]}
	}
	low, okLow := r.intArgument(arguments, 0, value{})
	high, okHigh := r.intArgument(arguments, 1, value{})
	if len(arguments) > 2 || !okLow || !okHigh || !r.observe(ir.Le, low.bits, high.bits, low.now.Int() <= high.now.Int()) {
		return nil
	}
	if r.m.DualNumbers && !(r.staysDual(low.bits, low.now.Int()) && r.staysDual(high.bits, high.now.Int())) {
		return nil
	}
	return r.intResult(r.b.Op(ir.OpAdd, low.bits, r.randomUpTo(r.b.Op(ir.OpSub, high.bits, low.bits), high.now.Bits-low.now.Bits)))
}

// randomUpTo is xoshiro's UpTo. It draws inline until a number is refused.
func (r *recorder) randomUpTo(limit ir.Ref, limitNow uint64) ir.Ref {
	b, mask := &r.b, limit
	for shift := int64(1); shift < 64; shift *= 2 {
		mask = b.Op(ir.OpOr, mask, b.OpInt(ir.OpShr, mask, shift))
	}
	generator := r.m.Random
	accepted := generator.Uint64()&(^uint64(0)>>bits.LeadingZeros64(limitNow)) <= limitNow
	if n := b.Op(ir.OpAnd, r.randomBits(), mask); r.observe(ir.NotAbove, n, limit, accepted) {
		r.advanceRandom()
		return n
	}
	return r.help(helpRandomUpTo, limit)
}

// randomFloat is xoshiro's Float, on the machine's generator.
func (r *recorder) randomFloat() ir.Ref {
	b, drawn := &r.b, r.randomBits()
	r.advanceRandom()
	return b.Op(ir.OpFMul, b.Op(ir.OpToFloat, b.OpInt(ir.OpShr, drawn, 11), ir.None), b.Float(0x1p-53))
}

func (r *recorder) randomWord(i int32) ir.Ref { return r.state(interp.ContextRandom + 8*i) }

// randomBits returns the generator's next number, without moving it on.
func (r *recorder) randomBits() ir.Ref {
	b := &r.b
	return b.OpInt(ir.OpMul, b.OpInt(ir.OpRol, b.OpInt(ir.OpMul, r.randomWord(1), 5), 7), 9)
}

func (r *recorder) advanceRandom() {
	b := &r.b
	xor := func(x, y ir.Ref) ir.Ref { return b.Op(ir.OpXor, x, y) }
	s0, s1 := r.randomWord(0), r.randomWord(1)
	s2, s3 := xor(r.randomWord(2), s0), xor(r.randomWord(3), s1)
	for i, next := range [...]ir.Ref{xor(s0, s3), xor(s1, s2), xor(s2, b.OpInt(ir.OpShl, s1, 17)), b.OpInt(ir.OpRol, s3, 45)} {
		r.setState(interp.ContextRandom+8*int32(i), next)
	}
}

func (r *recorder) mathType(arguments []value) []value {
	name := "float"
	if r.is(&arguments[0], gcrt.TagInt) {
		name = "integer"
	} else if arguments[0].now.Tag != gcrt.TagFloat {
		return []value{r.constant(gcrt.Nil)}
	}
	return []value{r.constant(r.m.NewString(name).Value())}
}

func (r *recorder) toInteger(arguments []value) []value {
	if i, ok := r.integer(r.typed(arguments[0])); ok {
		return []value{i}
	}
	return nil
}

func (r *recorder) unsignedLess(arguments []value) []value {
	x, y := &arguments[0], &arguments[1]
	if !r.is(x, gcrt.TagInt) || !r.is(y, gcrt.TagInt) {
		return nil
	}
	return []value{r.boolean(r.observe(ir.Below, x.bits, y.bits, x.now.Bits < y.now.Bits))}
}
