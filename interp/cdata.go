package interp

import "github.com/luajitgo/luajitgo/gcrt"

// CRules gives C data its meaning. Its metatable has no say in that: what the C
// type defines comes first, and then the metamethods of the type's own.
//
// None of these methods runs Lua code or collects. They may raise errors.
type CRules interface {
	// Index and Store report false if key names no part of the object.
	Index(object, key gcrt.Value) (gcrt.Value, bool)
	Store(object, key, v gcrt.Value) bool
	// RefuseKey raises the error for a key that the metamethods do not know either.
	RefuseKey(object, key gcrt.Value)
	// Operate is arithmetic or a comparison, of which at least one operand is C data.
	// It returns the result, or the metamethod to call.
	Operate(e gcrt.Event, a, b gcrt.Value) (v, handler gcrt.Value)
	// Bitwise is a function of the library bit, of which at least one operand is C data.
	Bitwise(op gcrt.Builtin, operands []gcrt.Value) gcrt.Value
	// Meta returns a metamethod.
	Meta(object gcrt.Value, e gcrt.Event) gcrt.Value
	// Root returns an object that keeps alive all that the rules need.
	Root() gcrt.Value
}

// SetCRules must come before the first C data. Code that was compiled until then
// takes any userdata to differ from nil.
func (m *Machine) SetCRules(rules CRules) {
	m.cdataName = m.NewString("cdata").Value()
	m.CRules = rules
	m.FlushJIT()
}

// TypeOf returns the result of Lua's type function. The string lives as long as the machine.
func (m *Machine) TypeOf(v gcrt.Value) gcrt.Value {
	if v.IsCData() {
		return m.cdataName
	}
	return m.TypeString(v.Tag)
}

// floatOrUserdata has a bit for each tag whose values may equal those of another, or differ from themselves.
const floatOrUserdata uint16 = 1<<gcrt.TagFloat | 1<<gcrt.TagUserdata

func eitherIsCData(a, b gcrt.Value) bool { return a.IsCData() || b.IsCData() }

// operateOnCData finishes the current arithmetic instruction, or starts its metamethod.
func (m *Machine) operateOnCData(e gcrt.Event, cont Continuation, a, b gcrt.Value) {
	v, handler := m.CRules.Operate(e, a, b)
	switch {
	case !handler.IsNil():
		m.callMeta(m.frameEnd(), cont, handler, a, b)
		return
	case cont == ContArith:
		m.register(InstAt(m.PC - InstSize).A).Set(v)
	default:
		m.register(InstAt(m.PC).A).Set(v)
	}
	m.PC += InstSize
}

// orderCData is the same for < and <=.
func (m *Machine) orderCData(in *Inst, a, b gcrt.Value, orEqual bool) {
	e := gcrt.EventLt
	if orEqual {
		e = gcrt.EventLe
	}
	if v, handler := m.CRules.Operate(e, a, b); handler.IsNil() {
		m.branch(in, v.Truthy())
	} else {
		m.callMeta(m.frameEnd(), ContTest, handler, a, b)
	}
}

// applyToCData is the same for a Go function.
func (m *Machine) applyToCData(e gcrt.Event, a, b gcrt.Value) gcrt.Value {
	v, handler := m.CRules.Operate(e, a, b)
	if handler.IsNil() {
		return v
	}
	return m.Apply(handler, a, b)
}
