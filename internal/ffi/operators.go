package ffi

import (
	"math"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/ctype"
)

// Operation is what an operator does with its operands.
type Operation uint8

// The operations.
const (
	// Undefined is left to a metamethod.
	Undefined Operation = iota
	// OnIntegers converts both operands to the type that [State.IntegerType] gives.
	OnIntegers
	// Advance adds the second operand to the first, which has an address, or subtracts it.
	Advance
	// AdvanceSecond adds the first to the second.
	AdvanceSecond
	// Distance counts the elements between two addresses.
	Distance
	// OnAddresses compares them.
	OnAddresses
)

// IsComparison reports whether e gives a boolean.
func IsComparison(e gcrt.Event) bool {
	return e == gcrt.EventEq || e == gcrt.EventLt || e == gcrt.EventLe
}

func isWordNumber(t *ctype.Type) bool { return t.IsNumber() && IsScalar(t) }

func hasElements(t *ctype.Type) bool { return HasAddress(t) && target(t).Size() != ctype.Unknown }

// OperationOf returns what an operator does with operands of two types, which may be nil.
func OperationOf(e gcrt.Event, x, y *ctype.Type) Operation {
	switch {
	case x == nil || y == nil:
	case isWordNumber(x) && isWordNumber(y):
		return OnIntegers
	case hasElements(x) && isWordNumber(y) && (e == gcrt.EventAdd || e == gcrt.EventSub):
		return Advance
	case isWordNumber(x) && hasElements(y) && e == gcrt.EventAdd:
		return AdvanceSecond
	case !HasAddress(x) || !HasAddress(y):
	case e == gcrt.EventEq:
		return OnAddresses
	case !ctype.Compatible(target(x), target(y), ctype.ToCompare):
	case IsComparison(e):
		return OnAddresses
	case e == gcrt.EventSub && target(x).Size() > 0:
		return Distance
	}
	return Undefined
}

// IntegerType returns the type of arithmetic on two numbers.
func (s *State) IntegerType(x, y *ctype.Type) *ctype.Type {
	if IsUint64(x) || IsUint64(y) {
		return s.Uint64
	}
	return s.Int64
}

// IsOperand reports whether an operator takes v for what [State.OperandOf] makes of it.
func IsOperand(e gcrt.Event, v gcrt.Value) bool {
	return v.Tag == gcrt.TagString && e == gcrt.EventEq ||
		v.IsNumber() || v.IsNil() || v.Tag == gcrt.TagLight || v.IsCData() || v.Tag == gcrt.TagUserdata && v.Userdata().HasBlock()
}

// Operands returns those of an operator. A string beside an enum names a constant.
func (s *State) Operands(e gcrt.Event, a, b gcrt.Value) (x, y Operand) {
	if IsOperand(e, a) {
		x = s.OperandOf(a)
	}
	if IsOperand(e, b) {
		y = s.OperandOf(b)
	}
	if f := EnumConstant(y.Type, a); f != nil {
		x = Operand{s.Int64, uint64(f.Value)}
	} else if f := EnumConstant(x.Type, b); f != nil {
		y = Operand{s.Int64, uint64(f.Value)}
	}
	return x, y
}

// Operate is part of [interp.CRules].
func (s *State) Operate(e gcrt.Event, a, b gcrt.Value) (v, handler gcrt.Value) {
	x, y := s.Operands(e, a, b)
	switch OperationOf(e, x.Type, y.Type) {
	case OnIntegers:
		t := s.IntegerType(x.Type, y.Type)
		if IsComparison(e) {
			return gcrt.Bool(Compare(e, x.To(t), y.To(t), t.Unsigned())), gcrt.Nil
		}
		return s.Box(t, Arith(e, x.To(t), y.To(t), t.Unsigned())), gcrt.Nil
	case AdvanceSecond:
		x, y = y, x
		fallthrough
	case Advance:
		bytes := y.To(s.Int64) * uint64(x.Type.Elem.Size())
		return s.Box(s.PointerTo(x.Type.Elem), Arith(e, x.Bits, bytes, true)), gcrt.Nil
	case Distance:
		return s.m.Integer(int64(x.Bits-y.Bits) / x.Type.Elem.Size()), gcrt.Nil
	case OnAddresses:
		return gcrt.Bool(Compare(e, x.Bits, y.Bits, true)), gcrt.Nil
	}
	for _, operand := range [...]gcrt.Value{a, b} {
		if handler.IsNil() && (operand.IsCData() || !IsComparison(e)) {
			handler = s.m.Meta(operand, e)
		}
	}
	if handler.IsNil() && e != gcrt.EventEq {
		s.refuseOperands(e, a, b)
	}
	return gcrt.Bool(HaveIdentity(x.Type, y.Type) && x.Bits == y.Bits), handler
}

// HaveIdentity reports whether two operands that == does not define, and that have
// no metamethod for it, are equal if their addresses are.
func HaveIdentity(x, y *ctype.Type) bool {
	return x != nil && y != nil && !isWordNumber(x) && !isWordNumber(y)
}

func (s *State) refuseOperands(e gcrt.Event, a, b gcrt.Value) {
	for _, pair := range [...][2]gcrt.Value{{a, b}, {b, a}} {
		if pair[0].Tag == gcrt.TagString && s.TypeOf(pair[1]).Referent().Kind == ctype.Enum {
			conversion{State: s}.refuse(s.TypeOf(pair[1]).Referent(), pair[0])
		}
	}
	if IsComparison(e) {
		s.fail("attempt to compare '%s' with '%s'", s.describe(a), s.describe(b))
	}
	s.fail("attempt to perform arithmetic on '%s' and '%s'", s.describe(a), s.describe(b))
}

// Compare applies ==, < or <= to 64-bit integers.
func Compare(e gcrt.Event, x, y uint64, unsigned bool) bool {
	switch {
	case x == y || e == gcrt.EventEq:
		return x == y && e != gcrt.EventLt
	case unsigned:
		return x < y
	}
	return int64(x) < int64(y)
}

// Arith applies an operator to 64-bit integers. Division by zero gives 2^63.
func Arith(e gcrt.Event, x, y uint64, unsigned bool) uint64 {
	switch e {
	case gcrt.EventAdd:
		return x + y
	case gcrt.EventSub:
		return x - y
	case gcrt.EventMul:
		return x * y
	case gcrt.EventUnm:
		return -x
	case gcrt.EventPow:
		return power(x, y, unsigned)
	}
	if y == 0 {
		return 1 << 63
	}
	quotient := x / y
	if !unsigned {
		quotient = uint64(int64(x) / int64(y))
	}
	if e == gcrt.EventMod {
		return x - quotient*y
	}
	return quotient
}

func power(x, n uint64, unsigned bool) uint64 {
	if !unsigned && int64(n) < 0 && x != 1 && int64(x) != -1 {
		if x == 0 {
			return math.MaxInt64
		}
		return 0
	}
	result := uint64(1)
	for ; n != 0; x, n = x*x, n>>1 {
		if n&1 != 0 {
			result *= x
		}
	}
	return result
}
