package jit

import (
	"slices"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/number"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
)

// This file records the bit library. Its operands count only by their low 32
// bits, so the rest may be anything until the result's sign is extended.

func init() {
	define := func(b gcrt.Builtin, least, most int, op func(r *recorder, operands []ir.Ref) ir.Ref) {
		builtins[b].arguments = least
		builtins[b].record = func(r *recorder, arguments []value) []value {
			operands := make([]ir.Ref, min(len(arguments), most))
			if slices.ContainsFunc(arguments[:len(operands)], func(v value) bool { return v.now.IsCData() }) {
				return r.bitsC(b, arguments[:len(operands)], op)
			}
			for i := range operands {
				if !r.isNumber(&arguments[i]) {
					return nil
				}
				operands[i] = r.lowBits(arguments[i])
			}
			return r.intResult(r.signExtend(op(r, operands)))
		}
	}
	for b, op := range map[gcrt.Builtin]ir.Op{interp.BuiltinBAnd: ir.OpAnd, interp.BuiltinBOr: ir.OpOr, interp.BuiltinBXor: ir.OpXor} {
		define(b, 1, interp.MaxStack, func(r *recorder, x []ir.Ref) ir.Ref {
			for _, operand := range x[1:] {
				x[0] = r.b.Op(op, x[0], operand)
			}
			return x[0]
		})
	}
	define(interp.BuiltinToBit, 1, 1, func(_ *recorder, x []ir.Ref) ir.Ref { return x[0] })
	define(interp.BuiltinBNot, 1, 1, func(r *recorder, x []ir.Ref) ir.Ref { return r.b.OpInt(ir.OpXor, x[0], -1) })
	define(interp.BuiltinBSwap, 1, 1, func(r *recorder, x []ir.Ref) ir.Ref { return r.swapBytes(x[0]) })
	define(interp.BuiltinLShift, 2, 2, func(r *recorder, x []ir.Ref) ir.Ref { return r.shift32(ir.OpShl, x[0], x[1]) })
	define(interp.BuiltinRShift, 2, 2, func(r *recorder, x []ir.Ref) ir.Ref { return r.shift32(ir.OpShr, r.zeroExtend(x[0]), x[1]) })
	define(interp.BuiltinARShift, 2, 2, func(r *recorder, x []ir.Ref) ir.Ref { return r.shift32(ir.OpSar, r.signExtend(x[0]), x[1]) })
	define(interp.BuiltinRol, 2, 2, func(r *recorder, x []ir.Ref) ir.Ref { return r.rotate32(x[0], x[1]) })
	define(interp.BuiltinRor, 2, 2, func(r *recorder, x []ir.Ref) ir.Ref { return r.rotate32(x[0], r.b.Op(ir.OpNeg, x[1], ir.None)) })
}

// lowBits is number.ToBit, without the extension of the sign.
func (r *recorder) lowBits(v value) ir.Ref {
	if v.now.Tag != gcrt.TagInt {
		return r.b.As(ir.Int, r.b.Op(ir.OpFAdd, v.bits, r.b.Float(number.BitBias)))
	}
	if def := r.b.At(v.bits); def.Op == ir.OpSext32 {
		return def.A
	}
	return v.bits
}

func (r *recorder) signExtend(i ir.Ref) ir.Ref { return r.b.Op(ir.OpSext32, i, ir.None) }

func (r *recorder) zeroExtend(i ir.Ref) ir.Ref { return r.b.OpInt(ir.OpAnd, i, 1<<32-1) }

func (r *recorder) shift32(op ir.Op, i, count ir.Ref) ir.Ref {
	return r.b.Op(op, i, r.b.OpInt(ir.OpAnd, count, 31))
}

func (r *recorder) rotate32(i, count ir.Ref) ir.Ref { return r.b.Op(ir.OpRol32, i, count) }

// swapBytes moves the even bytes down by one place and the odd ones up, around the word.
func (r *recorder) swapBytes(i ir.Ref) ir.Ref {
	b := &r.b
	return b.Op(ir.OpOr, r.rotate32(b.OpInt(ir.OpAnd, i, 0x00ff00ff), b.Int(24)), r.rotate32(b.OpInt(ir.OpAnd, i, 0xff00ff00), b.Int(8)))
}
