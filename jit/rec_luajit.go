package jit

import (
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/tausworthe"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
)

// This file records what only the LuaJIT dialect has.

func init() { builtins[interp.BuiltinRandomLuaJIT].record = (*recorder).randomLuaJIT }

// bits32 records a bit operator as the function of the bit library that it is like.
func (r *recorder) bits32() bool {
	results := builtins[r.in.Y].record(r, []value{r.get(r.register(r.in.B)), r.operand(r.in.C)})
	if results != nil {
		r.set(r.register(r.in.A), results[0])
	}
	return results != nil
}

func (r *recorder) randomLuaJIT(arguments []value) []value {
	if len(arguments) == 0 {
		return r.floatResult(r.drawTausworthe())
	}
	b, one := &r.b, r.integerConstant(1)
	low, high := &one, &arguments[0]
	if len(arguments) > 1 {
		low, high = high, &arguments[1]
	}
	if !r.isNumber(low) || !r.isNumber(high) {
		return nil
	}
	whole := low.now.Tag == gcrt.TagInt && high.now.Tag == gcrt.TagInt && r.observe(ir.Le, low.bits, high.bits, low.now.Int() <= high.now.Int())
	span := r.float(*high)
	if len(arguments) > 1 {
		span = b.Op(ir.OpFAdd, b.Op(ir.OpFSub, span, r.float(*low)), b.Float(1))
	}
	scaled := b.Op(ir.OpFMul, r.drawTausworthe(), span)
	if whole { // scaled is not negative, so truncating rounds it down
		return r.intResult(b.Op(ir.OpAdd, b.Op(ir.OpToInt, scaled, ir.None), low.bits))
	}
	return r.floatResult(b.Op(ir.OpFAdd, r.round(ir.OpFloor, scaled), r.float(*low)))
}

// drawTausworthe is tausworthe's Float, on the machine's generator.
func (r *recorder) drawTausworthe() ir.Ref {
	b, sum := &r.b, r.b.Int(0)
	for i, reg := range tausworthe.Registers {
		z := r.randomWord(int32(i))
		feedback := b.OpInt(ir.OpShr, b.Op(ir.OpXor, b.OpInt(ir.OpShl, z, int64(reg.Q)), z), int64(reg.K-reg.S))
		z = b.Op(ir.OpXor, b.OpInt(ir.OpShl, b.OpInt(ir.OpAnd, z, int64(reg.Mask())), int64(reg.S)), feedback)
		r.setState(interp.ContextRandom+8*int32(i), z)
		sum = b.Op(ir.OpXor, sum, z)
	}
	return b.Op(ir.OpFMul, b.Op(ir.OpToFloat, b.OpInt(ir.OpAnd, sum, 1<<52-1), ir.None), b.Float(0x1p-52))
}
