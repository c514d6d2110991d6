package interp

import (
	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/number"
)

// Each operator has a resolve function, which returns either the result or the
// metamethod to call. An instruction calls that from a stub; the methods for Go
// functions, at the end of this file, call it with Call.

// IsBitwise reports whether e is the event of a bitwise operator.
func IsBitwise(e gcrt.Event) bool {
	return e >= gcrt.EventBAnd && e <= gcrt.EventShr || e == gcrt.EventBNot
}

// Arith applies a binary arithmetic or bitwise operator to two numbers. It
// fails for other values, and for floats that a bitwise operator cannot take.
func (m *Machine) Arith(e gcrt.Event, a, b gcrt.Value) (gcrt.Value, bool) {
	switch {
	case !a.IsNumber() || !b.IsNumber():
		return gcrt.Nil, false
	case m.DualNumbers:
		return ArithDual(e, a, b), true
	case IsBitwise(e):
		x, okA := exactInteger(a)
		y, okB := exactInteger(b)
		return gcrt.Int(ArithInt(e, x, y)), okA && okB
	case a.Tag == gcrt.TagFloat || b.Tag == gcrt.TagFloat || e == gcrt.EventDiv || e == gcrt.EventPow:
		return gcrt.Float(ArithFloat(e, a.Number(), b.Number())), true
	case b.Int() == 0 && e == gcrt.EventMod:
		m.RuntimeError("attempt to perform 'n%%0'")
	case b.Int() == 0 && e == gcrt.EventIDiv:
		m.RuntimeError("attempt to divide by zero")
	}
	return gcrt.Int(ArithInt(e, a.Int(), b.Int())), true
}

// ArithInt applies an operator to integers. A divisor is not zero.
func ArithInt(e gcrt.Event, x, y int64) int64 {
	return frontend.IntegerOperation(frontend.Event(e), x, y)
}

// ArithFloat applies an arithmetic operator to floats.
func ArithFloat(e gcrt.Event, x, y float64) float64 {
	return frontend.FloatOperation(frontend.Event(e), x, y)
}

// binaryMeta returns the metamethod of either operand.
func (m *Machine) binaryMeta(a, b gcrt.Value, e gcrt.Event) gcrt.Value {
	if handler := m.Meta(a, e); !handler.IsNil() {
		return handler
	}
	return m.Meta(b, e)
}

// resolveIndex returns object[key], or a handler and the object to call it with.
func (m *Machine) resolveIndex(object, key gcrt.Value, from origin) (v, handler gcrt.Value) {
	for range maxMetaChain {
		if object.Tag == gcrt.TagTable {
			m.Spend(KeyWork(key))
			if v = m.Get(object.Table(), key); !v.IsNil() {
				return v, gcrt.Nil
			}
		}
		switch handler = m.Meta(object, gcrt.EventIndex); {
		case handler.IsFunction():
			return object, handler
		case !handler.IsNil():
			object, from = handler, nowhere
		case object.Tag == gcrt.TagTable:
			return gcrt.Nil, gcrt.Nil
		default:
			m.operandError(object, from, "index")
		}
	}
	m.RuntimeError("%s", m.Wording("loop in gettable", "'__index' chain too long; possible loop"))
	return v, handler
}

// resolveStore returns the table that a store to object[key] goes to, or a
// handler and the object to call it with.
func (m *Machine) resolveStore(object, key gcrt.Value, from origin) (target, handler gcrt.Value) {
	for range maxMetaChain {
		handler = m.Meta(object, gcrt.EventNewIndex)
		if object.Tag == gcrt.TagTable && !handler.IsNil() {
			m.Spend(KeyWork(key))
		}
		switch {
		case object.Tag == gcrt.TagTable && (handler.IsNil() || !m.Get(object.Table(), key).IsNil()):
			return object, gcrt.Nil
		case handler.IsNil():
			m.operandError(object, from, "index")
		case handler.IsFunction():
			return object, handler
		}
		object, from = handler, nowhere
	}
	m.RuntimeError("%s", m.Wording("loop in settable", "'__newindex' chain too long; possible loop"))
	return target, handler
}

func (m *Machine) resolveLength(v gcrt.Value, from origin) (length, handler gcrt.Value) {
	if v.Tag == gcrt.TagString {
		return gcrt.Int(int64(v.Str().Len())), gcrt.Nil
	}
	if handler = m.Meta(v, gcrt.EventLen); !handler.IsNil() && (v.Tag != gcrt.TagTable || !m.Is51() || m.Extended51) {
		return gcrt.Nil, handler
	}
	if v.Tag != gcrt.TagTable {
		m.operandError(v, from, "get length of")
	}
	return gcrt.Int(v.Table().Length()), gcrt.Nil
}

func (m *Machine) resolveEqual(a, b gcrt.Value) (equal bool, handler gcrt.Value) {
	m.Spend(EqualWork(a, b))
	if equal = gcrt.RawEqual(a, b); equal || a.Tag != b.Tag || a.Tag != gcrt.TagTable && a.Tag != gcrt.TagUserdata {
		return equal, gcrt.Nil
	}
	return false, m.comparisonMeta(a, b, gcrt.EventEq)
}

// RawLess compares two numbers or two strings: a < b, or a <= b if orEqual.
func RawLess(a, b gcrt.Value, orEqual bool) (less, ok bool) {
	switch {
	case a.Tag == gcrt.TagInt && b.Tag == gcrt.TagInt:
		return a.Int() < b.Int() || orEqual && a.Int() == b.Int(), true
	case a.Tag == gcrt.TagFloat && b.Tag == gcrt.TagFloat:
		return a.Float() < b.Float() || orEqual && a.Float() == b.Float(), true
	case a.Tag == gcrt.TagString && b.Tag == gcrt.TagString:
		if orEqual {
			return a.Str().View() <= b.Str().View(), true
		}
		return a.Str().View() < b.Str().View(), true
	case !a.IsNumber() || !b.IsNumber():
		return false, false
	case a.Tag == gcrt.TagInt && orEqual:
		return number.LessEqIntFloat(a.Int(), b.Float()), true
	case a.Tag == gcrt.TagInt:
		return number.LessIntFloat(a.Int(), b.Float()), true
	case orEqual:
		return number.LessEqFloatInt(a.Float(), b.Int()), true
	}
	return number.LessFloatInt(a.Float(), b.Int()), true
}

// Index returns object[key].
func (m *Machine) Index(object, key gcrt.Value) gcrt.Value {
	v, handler := m.resolveIndex(object, key, nowhere)
	if handler.IsNil() {
		return v
	}
	return m.Apply(handler, v, key)
}

// SetIndex does object[key] = v.
func (m *Machine) SetIndex(object, key, v gcrt.Value) {
	if target, handler := m.resolveStore(object, key, nowhere); handler.IsNil() {
		m.RawSet(target.Table(), key, v)
		m.Spend(KeyWork(key))
	} else {
		m.Apply(handler, target, key, v)
	}
}

// Length returns #v.
func (m *Machine) Length(v gcrt.Value) gcrt.Value {
	length, handler := m.resolveLength(v, nowhere)
	if handler.IsNil() {
		return length
	}
	return m.Apply(handler, v, m.lengthOperand(v))
}

// Equal returns a == b.
func (m *Machine) Equal(a, b gcrt.Value) bool {
	equal, handler := m.resolveEqual(a, b)
	if handler.IsNil() {
		return equal
	}
	return m.Apply(handler, a, b).Truthy()
}

// Less returns a < b.
func (m *Machine) Less(a, b gcrt.Value) bool {
	if less, ok := RawLess(a, b, false); ok {
		m.Spend(OrderWork(a, b))
		return less
	}
	handler := m.comparisonMeta(a, b, gcrt.EventLt)
	if handler.IsNil() {
		m.orderError(a, b)
	}
	return m.Apply(handler, a, b).Truthy()
}
