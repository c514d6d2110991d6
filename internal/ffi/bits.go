package ffi

import (
	"math/bits"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/ctype"
	"github.com/luajitgo/luajitgo/internal/number"
	"github.com/luajitgo/luajitgo/interp"
)

// Folds reports whether a function of the library bit takes any number of operands.
func Folds(op gcrt.Builtin) bool {
	return op == interp.BuiltinBAnd || op == interp.BuiltinBOr || op == interp.BuiltinBXor
}

// BitwiseType returns the type of the result of such a function, or nil for a Lua number.
func (s *State) BitwiseType(op gcrt.Builtin, operands []gcrt.Value) (t *ctype.Type) {
	for i := range operands {
		if v := operands[i].Get(); v.IsCData() && (Folds(op) || i == 0 && op != interp.BuiltinToBit) && t != s.Uint64 {
			t = s.IntegerType(s.OperandOf(v).Type, s.Int64)
		}
	}
	return t
}

// Bitwise is part of [interp.CRules].
func (s *State) Bitwise(op gcrt.Builtin, operands []gcrt.Value) gcrt.Value {
	t, width := s.BitwiseType(op, operands), 64
	if t == nil {
		width = 32
	}
	word := func(v gcrt.Value) uint64 {
		if n, ok := s.m.ToNumber(v); ok && (t == nil || !Folds(op)) {
			return uint64(number.ToBit(n.Number()))
		} else if !v.IsCData() && !v.IsNumber() {
			conversion{State: s}.refuse(s.Int64, v)
		}
		if t == nil {
			return conversion{State: s}.scalar(s.Int64, v)
		}
		return conversion{State: s}.scalar(t, v)
	}
	x := word(operands[0].Get())
	if len(operands) == 1 && !Folds(op) {
		x = applyBits(op, x, 0, width)
	}
	for i := range operands[1:] {
		x = applyBits(op, x, word(operands[i+1].Get()), width)
	}
	if t == nil {
		return gcrt.Int(int64(int32(x)))
	}
	return s.Box(t, x)
}

// applyBits works on the low width bits. Only a shift, whose count is C data, has 32.
func applyBits(op gcrt.Builtin, x, y uint64, width int) uint64 {
	count, spare := int(y)&(width-1), 64-width
	switch op {
	case interp.BuiltinBNot:
		return ^x
	case interp.BuiltinBSwap:
		return bits.ReverseBytes64(x)
	case interp.BuiltinBAnd:
		return x & y
	case interp.BuiltinBOr:
		return x | y
	case interp.BuiltinBXor:
		return x ^ y
	case interp.BuiltinLShift:
		return x << count
	case interp.BuiltinRShift:
		return x << spare >> spare >> count
	case interp.BuiltinARShift:
		return uint64(int64(x) << spare >> spare >> count)
	case interp.BuiltinRor:
		count = (width - count) % width
		fallthrough
	case interp.BuiltinRol:
		return x<<count | x<<spare>>spare>>(width-count)
	}
	return x
}
