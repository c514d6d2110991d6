package jit

import (
	"math"
	"math/bits"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/ctype"
	"github.com/luajitgo/luajitgo/internal/ffi"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
)

// operandsC is [ffi.State.Operands], for typed values.
func (r *recorder) operandsC(e gcrt.Event, a, b value) (x, y operandC, ok bool) {
	values, operands := [...]value{a, b}, [2]operandC{}
	for i, v := range values {
		if ffi.IsOperand(e, v.now) || v.now.Tag == gcrt.TagUserdata {
			if operands[i], ok = r.operandOf(v); !ok {
				return x, y, false
			}
		}
	}
	for i, v := range values {
		if t := operands[1-i].Type; v.now.Tag == gcrt.TagString && t.Kind == ctype.Enum {
			operands[i], ok = r.enumConstant(t, v)
		}
	}
	return operands[0], operands[1], ok
}

// operateC records the current instruction, an operator of which an operand is C data.
func (r *recorder) operateC(e gcrt.Event, cont interp.Continuation, a, b value) bool {
	a, b = r.typed(a), r.typed(b)
	x, y, ok := r.operandsC(e, a, b)
	if !ok {
		return false
	}
	s, op := r.ffi(), ffi.OperationOf(e, x.Type, y.Type)
	var v value
	switch op {
	case ffi.Undefined:
		return r.callMetatype(e, cont, a, b, x, y)
	case ffi.OnAddresses:
		r.compareC(e, s.Uint64, x.bits, y.bits, ffi.Compare(e, x.Bits, y.Bits, true))
		return true
	case ffi.OnIntegers:
		t := s.IntegerType(x.Type, y.Type)
		p, q := r.convert(x, t), r.convert(y, t)
		if ffi.IsComparison(e) {
			r.compareC(e, t, p, q, ffi.Compare(e, x.To(t), y.To(t), t.Unsigned()))
			return true
		}
		v = r.box(t, r.arith64(e, p, q, y.To(t), t.Unsigned()))
	case ffi.Distance:
		size := x.Type.Elem.Size()
		n := r.arith64(gcrt.EventDiv, r.b.Op(ir.OpSub, x.bits, y.bits), r.b.Int(size), uint64(size), false)
		if v = r.result(gcrt.TagInt, n); !r.staysDual(n, int64(x.Bits-y.Bits)/size) {
			return false
		}
	default:
		if op == ffi.AdvanceSecond {
			x, y = y, x
		}
		count := r.convert(y, s.Int64)
		if e == gcrt.EventSub {
			count = r.b.Op(ir.OpNeg, count, ir.None)
		}
		v = r.box(s.PointerTo(x.Type.Elem), r.pointerTo(r.advanced(r.placeAt(x.bits), count, x.Type.Elem.Size())))
	}
	target := r.in
	if cont == interp.ContArith {
		target = interp.InstAt(r.pc - interp.InstSize)
	}
	r.set(r.register(target.A), v)
	return true
}

func (r *recorder) callMetatype(e gcrt.Event, cont interp.Continuation, a, b value, x, y operandC) bool {
	for _, v := range [...]value{a, b} {
		if !v.now.IsCData() && ffi.IsComparison(e) {
			continue
		}
		if handler := r.metamethod(v, e); !handler.now.IsNil() {
			return r.callMeta(r.frameEnd(), cont, handler, a, b)
		}
	}
	if e == gcrt.EventEq && ffi.HaveIdentity(x.Type, y.Type) {
		r.branch(comparison{ir.Eq, x.bits, y.bits, x.Bits == y.Bits})
	}
	return e == gcrt.EventEq
}

func (r *recorder) compareC(e gcrt.Event, t *ctype.Type, x, y ir.Ref, holds bool) {
	cond := ir.Eq
	switch {
	case e == gcrt.EventLt && t.Unsigned():
		cond = ir.Below
	case e == gcrt.EventLe && t.Unsigned():
		cond = ir.NotAbove
	case e == gcrt.EventLt:
		cond = ir.Lt
	case e == gcrt.EventLe:
		cond = ir.Le
	}
	r.branch(comparison{cond, x, y, holds})
}

// arith64 is [ffi.Arith]. divisor is what y is now.
func (r *recorder) arith64(e gcrt.Event, x, y ir.Ref, divisor uint64, unsigned bool) ir.Ref {
	b := &r.b
	switch {
	case e == gcrt.EventUnm:
		return b.Op(ir.OpNeg, x, ir.None)
	case intOps[e] != ir.OpNop:
		return b.Op(intOps[e], x, y)
	case e == gcrt.EventPow && unsigned:
		return r.help(helpPower64, x, y, b.Int(1))
	case e == gcrt.EventPow:
		return r.help(helpPower64, x, y, b.Int(0))
	case r.observe(ir.Eq, y, b.Int(0), divisor == 0):
		return b.Int(math.MinInt64)
	}
	// A sign is all ones or zero. The magnitudes are divided.
	sign := func(i ir.Ref) ir.Ref {
		if unsigned || b.Within(i, 0, math.MaxInt64) {
			return b.Int(0)
		}
		return b.OpInt(ir.OpSar, i, 63)
	}
	signed := func(i, sign ir.Ref) ir.Ref { return b.Op(ir.OpSub, b.Op(ir.OpXor, i, sign), sign) }
	p, q := signed(x, sign(x)), signed(y, sign(y))
	var magnitude ir.Ref
	if k, ok := b.IntOf(q); ok && k&(k-1) == 0 {
		magnitude = b.OpInt(ir.OpShr, p, int64(bits.TrailingZeros64(uint64(k))))
	} else {
		magnitude = b.Op(ir.OpDiv, p, q)
	}
	quotient := signed(magnitude, b.Op(ir.OpXor, sign(x), sign(y)))
	if e == gcrt.EventMod {
		return b.Op(ir.OpSub, x, b.Op(ir.OpMul, quotient, y))
	}
	return quotient
}

func helpPower(_ *JIT, a *args) bool {
	a[0] = ffi.Arith(gcrt.EventPow, a[0], a[1], a[2] != 0)
	return true
}

// bitsC is [ffi.State.Bitwise]. narrow is the operation on 32 bits.
func (r *recorder) bitsC(op gcrt.Builtin, arguments []value, narrow func(*recorder, []ir.Ref) ir.Ref) []value {
	s, now := r.ffi(), make([]gcrt.Value, len(arguments))
	for i := range arguments {
		now[i] = arguments[i].now
	}
	t, words := s.BitwiseType(op, now), make([]ir.Ref, len(arguments))
	for i, v := range arguments {
		x, ok := r.operandOf(v)
		switch {
		case !ok || !v.now.IsNumber() && !v.now.IsCData() || !ffi.Converts(s.Int64, x.Type, false):
			return nil
		case v.now.IsNumber() && (t == nil || !ffi.Folds(op)):
			words[i] = r.lowBits(r.typed(v))
		case t == nil:
			words[i] = r.convert(x, s.Int64)
		default:
			words[i] = r.convert(x, t)
		}
	}
	if t == nil {
		return r.intResult(r.signExtend(narrow(r, words)))
	}
	b, x := &r.b, words[0]
	switch op {
	case interp.BuiltinBSwap:
		high := b.OpInt(ir.OpShl, r.swapBytes(x), 32)
		x = b.Op(ir.OpOr, high, r.swapBytes(b.OpInt(ir.OpShr, x, 32)))
	case interp.BuiltinLShift, interp.BuiltinRShift, interp.BuiltinARShift, interp.BuiltinRol:
		x = b.Op(shifts64[op], x, b.OpInt(ir.OpAnd, words[1], 63))
	case interp.BuiltinRor:
		x = b.Op(ir.OpRol, x, b.OpInt(ir.OpAnd, b.Op(ir.OpNeg, words[1], ir.None), 63))
	default: // these treat every bit alike
		x = narrow(r, words)
	}
	return []value{r.box(t, x)}
}

var shifts64 = map[gcrt.Builtin]ir.Op{interp.BuiltinLShift: ir.OpShl, interp.BuiltinRShift: ir.OpShr,
	interp.BuiltinARShift: ir.OpSar, interp.BuiltinRol: ir.OpRol}
