package frontend

import "github.com/luajitgo/luajitgo/internal/number"

// Folding declines whatever could raise an error, and any float result that is
// NaN or zero. Constants can then be compared with ==, and -0.0 is never one.

func (r *rules) foldUnary(op Opcode, v literal) (literal, bool) {
	switch {
	case op == OpBNot:
		n, ok := v.wholeValue()
		return intLiteral(^n), ok
	case op != OpUnm:
		return literal{}, false
	case v.kind == ConstImaginary:
		return literal{kind: v.kind, bits: v.bits ^ 1<<63}, true
	case v.kind.IsCData():
		return literal{kind: v.kind, bits: -v.bits}, true
	case v.kind == ConstInt:
		return intLiteral(-int64(v.bits)), r.integers || v.bits != 0
	}
	return foldedFloat(-v.float())
}

func foldedFloat(x float64) (literal, bool) { return floatLiteral(x), x == x && x != 0 }

func (r *rules) foldBinary(event Event, a, b literal) (literal, bool) {
	switch event {
	case EventBAnd, EventBOr, EventBXor, EventShl, EventShr:
		x, xIsWhole := a.wholeValue()
		y, yIsWhole := b.wholeValue()
		return intLiteral(IntegerOperation(event, x, y)), xIsWhole && yIsWhole
	case EventDiv, EventIDiv, EventMod:
		if b.float() == 0 {
			return literal{}, false
		}
	}
	if a.kind == ConstInt && b.kind == ConstInt && !r.integers {
		x := r.floatOperation(event, a.float(), b.float())
		if n, ok := number.Narrow(x); ok && event != EventDiv {
			return intLiteral(n), true
		}
		return foldedFloat(x)
	}
	if a.kind == ConstInt && b.kind == ConstInt && event != EventDiv && event != EventPow {
		return intLiteral(IntegerOperation(event, int64(a.bits), int64(b.bits))), true
	}
	return foldedFloat(r.floatOperation(event, a.float(), b.float()))
}

// IntegerOperation applies a binary operator to integers, for constant folding
// and the VM alike. A divisor is not zero.
func IntegerOperation(event Event, x, y int64) int64 {
	switch event {
	case EventAdd:
		return x + y
	case EventSub:
		return x - y
	case EventMul:
		return x * y
	case EventMod:
		return number.ModInt(x, y)
	case EventIDiv:
		return number.FloorDivInt(x, y)
	case EventBAnd:
		return x & y
	case EventBOr:
		return x | y
	case EventBXor:
		return x ^ y
	case EventShl:
		return number.ShiftLeft(x, y)
	}
	return number.ShiftLeft(x, -y)
}

func (r *rules) floatOperation(event Event, x, y float64) float64 {
	if event == EventMod && !r.integers {
		return number.Mod51(x, y)
	}
	return FloatOperation(event, x, y)
}

// FloatOperation applies an arithmetic operator to floats, for constant folding
// and the VM alike. Its modulo is not Lua 5.1's.
func FloatOperation(event Event, x, y float64) float64 {
	switch event {
	case EventAdd:
		return x + y
	case EventSub:
		return x - y
	case EventMul:
		return x * y
	case EventDiv:
		return x / y
	case EventMod:
		return number.Mod(x, y)
	case EventIDiv:
		return number.FloorDiv(x, y)
	}
	return number.Pow(x, y)
}
