package interp

import (
	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/number"
)

// Each operator has a resolve function, which returns the result, the metamethod
// to call or a fault. An instruction calls the metamethod from a stub; the methods
// for Go functions, at the end of this file, call it with Apply.

// IsBitwise reports whether e is the event of a bitwise operator.
func IsBitwise(e gcrt.Event) bool {
	return e >= gcrt.EventBAnd && e <= gcrt.EventShr || e == gcrt.EventBNot
}

// Arith applies a binary arithmetic or bitwise operator to two numbers. It
// fails for other values, and for floats that a bitwise operator cannot take.
func (m *Machine) Arith(e gcrt.Event, a, b gcrt.Value) (gcrt.Value, bool) {
	v, fault := m.arith(e, a, b)
	m.throwFault(fault)
	return v, !v.IsNil()
}

// arith is Arith, but returns nil where that fails.
func (m *Machine) arith(e gcrt.Event, a, b gcrt.Value) (v, fault gcrt.Value) {
	switch {
	case !a.IsNumber() || !b.IsNumber():
	case m.DualNumbers:
		v = ArithDual(e, a, b)
	case IsBitwise(e):
		x, okA := exactInteger(a)
		if y, okB := exactInteger(b); okA && okB {
			v = gcrt.Int(ArithInt(e, x, y))
		}
	case a.Tag == gcrt.TagFloat || b.Tag == gcrt.TagFloat || e == gcrt.EventDiv || e == gcrt.EventPow:
		v = gcrt.Float(ArithFloat(e, a.Number(), b.Number()))
	case b.Int() == 0 && e == gcrt.EventMod:
		fault = m.fault("attempt to perform 'n%0'")
	case b.Int() == 0 && e == gcrt.EventIDiv:
		fault = m.fault("attempt to divide by zero")
	default:
		v = gcrt.Int(ArithInt(e, a.Int(), b.Int()))
	}
	return v, fault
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
func (m *Machine) resolveIndex(object, key gcrt.Value, from origin) (v, handler, fault gcrt.Value) {
	var cdata gcrt.Value // the last in the chain
	for range maxMetaChain {
		if object.Tag == gcrt.TagTable {
			m.Spend(KeyWork(key))
			if v = m.Get(object.Table(), key); !v.IsNil() {
				return v, gcrt.Nil, gcrt.Nil
			}
		} else if object.IsCData() {
			if part, ok := m.CRules.Index(object, key); ok {
				return part, gcrt.Nil, gcrt.Nil
			}
			cdata = object
		}
		switch handler = m.Meta(object, gcrt.EventIndex); {
		case handler.IsFunction():
			if part, ok := m.viewIndex(handler, object, key); ok {
				return part, gcrt.Nil, gcrt.Nil
			}
			return object, m.viewGetter(handler, object, key), gcrt.Nil
		case !handler.IsNil():
			object, from = handler, nowhere
		case !cdata.IsNil():
			m.CRules.RefuseKey(cdata, key)
		case object.Tag == gcrt.TagTable:
			return gcrt.Nil, gcrt.Nil, gcrt.Nil
		default:
			return gcrt.Nil, gcrt.Nil, m.operandFault(object, from, "index")
		}
	}
	return gcrt.Nil, gcrt.Nil, m.fault(m.Wording("loop in gettable", "'__index' chain too long; possible loop"))
}

// resolveStore returns the table that a store to object[key] goes to, or a
// handler and the object to call it with. It puts v in foreign memory itself, and
// then returns neither.
func (m *Machine) resolveStore(object, key, v gcrt.Value, from origin) (target, handler, fault gcrt.Value) {
	for range maxMetaChain {
		if object.IsCData() && m.CRules.Store(object, key, v) {
			return gcrt.Nil, gcrt.Nil, gcrt.Nil
		}
		handler = m.Meta(object, gcrt.EventNewIndex)
		if object.Tag == gcrt.TagTable && !handler.IsNil() {
			m.Spend(KeyWork(key))
		}
		switch {
		case object.Tag == gcrt.TagTable && (handler.IsNil() || !m.Get(object.Table(), key).IsNil()):
			return object, gcrt.Nil, m.keyFault(key)
		case handler.IsNil() && object.IsCData():
			m.CRules.RefuseKey(object, key)
		case handler.IsNil():
			return gcrt.Nil, gcrt.Nil, m.operandFault(object, from, "index")
		case m.viewStore(handler, object, key, v):
			return gcrt.Nil, gcrt.Nil, gcrt.Nil
		case handler.IsFunction():
			return object, handler, gcrt.Nil
		}
		object, from = handler, nowhere
	}
	return gcrt.Nil, gcrt.Nil, m.fault(m.Wording("loop in settable", "'__newindex' chain too long; possible loop"))
}

func (m *Machine) resolveLength(v gcrt.Value, from origin) (length, handler, fault gcrt.Value) {
	if v.Tag == gcrt.TagString {
		return gcrt.Int(int64(v.Str().Len())), gcrt.Nil, gcrt.Nil
	}
	if handler = m.Meta(v, gcrt.EventLen); !handler.IsNil() && (v.Tag != gcrt.TagTable || !m.Rules.RawTableLength) {
		if length, ok := m.viewLength(handler, v); ok {
			return length, gcrt.Nil, gcrt.Nil
		}
		return gcrt.Nil, handler, gcrt.Nil
	}
	if v.Tag != gcrt.TagTable {
		return gcrt.Nil, gcrt.Nil, m.operandFault(v, from, "get length of")
	}
	return gcrt.Int(v.Table().Length()), gcrt.Nil, gcrt.Nil
}

func (m *Machine) resolveEqual(a, b gcrt.Value) (equal bool, handler gcrt.Value) {
	if eitherIsCData(a, b) {
		v, handler := m.CRules.Operate(gcrt.EventEq, a, b)
		return v.Truthy(), handler
	}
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
	v, handler, fault := m.resolveIndex(object, key, nowhere)
	m.throwFault(fault)
	if handler.IsNil() {
		return v
	}
	return m.Apply(handler, v, key)
}

// SetIndex does object[key] = v.
func (m *Machine) SetIndex(object, key, v gcrt.Value) {
	target, handler, fault := m.resolveStore(object, key, v, nowhere)
	m.throwFault(fault)
	if !handler.IsNil() {
		m.Apply(handler, target, key, v)
	} else if !target.IsNil() {
		m.Set(target.Table(), key, v)
		m.Spend(KeyWork(key))
	}
}

// Length returns #v.
func (m *Machine) Length(v gcrt.Value) gcrt.Value {
	length, handler, fault := m.resolveLength(v, nowhere)
	m.throwFault(fault)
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
	if eitherIsCData(a, b) {
		return m.applyToCData(gcrt.EventLt, a, b).Truthy()
	}
	handler := m.comparisonMeta(a, b, gcrt.EventLt)
	if handler.IsNil() {
		m.Throw(m.orderFault(a, b))
	}
	return m.Apply(handler, a, b).Truthy()
}
