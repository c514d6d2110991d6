package interp

import (
	"strconv"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
)

// This file words the errors that instructions raise. A fault is such a message,
// or nil for none. It is returned, not thrown, so that Step can raise it with
// Fail: a Go panic costs several times what the rest of an error does.

// fault joins its parts, after the position of the running function.
func (m *Machine) fault(parts ...string) gcrt.Value {
	var room [160]byte
	text := room[:0]
	if f, ok := m.Frame(m.Thread(), 0); ok && f.Function != nil {
		switch {
		case f.Line() >= 0:
			text = f.appendWhere(text)
		case m.Rules.Messages == frontend.Messages55:
			text = append(text, "?:?: "...)
		default:
			text = append(text, "?:-1: "...)
		}
	}
	return m.message(text, parts)
}

// blame is fault for a Go function: it gives the position of its caller.
func (m *Machine) blame(parts ...string) gcrt.Value {
	var room [160]byte
	return m.message(m.appendLevel(room[:0], 1), parts)
}

func (m *Machine) message(text []byte, parts []string) gcrt.Value {
	for _, part := range parts {
		text = append(text, part...)
	}
	return m.NewStringBytes(text).Value()
}

// appendLevel appends the position of a level of the stack, if it has one.
func (m *Machine) appendLevel(text []byte, level int) []byte {
	if f, lost, ok := m.Level(m.Thread(), level); ok && !lost && f.Line() > 0 {
		return f.appendWhere(text)
	}
	return text
}

// appendWhere appends "file:line: " for a Lua function.
func (f Frame) appendWhere(text []byte) []byte {
	text = append(append(text, f.Function.ShortSource()...), ':')
	return append(strconv.AppendInt(text, int64(f.Line()), 10), ": "...)
}

// throwFault raises a fault, if there is one, on behalf of a Go function.
func (m *Machine) throwFault(fault gcrt.Value) {
	if !fault.IsNil() {
		m.Throw(fault)
	}
}

// TypeName returns the name of v's type in messages, which __name can give.
func (m *Machine) TypeName(v gcrt.Value) string {
	if v.IsCData() {
		return "cdata"
	}
	if (v.Tag == gcrt.TagTable || v.Tag == gcrt.TagUserdata) && !m.Rules.NoTypeNames {
		if name := m.Meta(v, gcrt.EventName); name.Tag == gcrt.TagString {
			return name.Str().View()
		}
	}
	return v.Tag.TypeName()
}

// origin is where an instruction found an operand: the offset of a register,
// the complement of an upvalue's number, or nowhere.
type origin int

const nowhere origin = 1 << 20

func upvalueOrigin(operand uint16) origin { return ^origin(CellIndex(operand)) }

// describe names an operand, as in "local 'x'". The kind is empty if nothing is known.
func (m *Machine) describe(from origin) (kind, name string) {
	if from == nowhere {
		return "", ""
	}
	f := m.FunctionOf(protoAt(m.Base))
	switch {
	case from >= 0:
		return f.Source.DescribeRegister(f.Index(m.PC), int(from/slotSize))
	case f.IsEnvironment(int(^from)):
		return "", ""
	}
	return "upvalue", f.Source.UpvalueName(int(^from))
}

// typeFault says that v, which has the given name, is no object for an action.
func (m *Machine) typeFault(action string, v gcrt.Value, kind, name string) gcrt.Value {
	switch {
	case kind == "":
		return m.fault("attempt to ", action, " a ", m.TypeName(v), " value")
	case m.Rules.Messages.Old():
		return m.fault("attempt to ", action, " ", kind, " '", name, "' (a ", m.TypeName(v), " value)")
	}
	return m.fault("attempt to ", action, " a ", m.TypeName(v), " value (", kind, " '", name, "')")
}

func (m *Machine) operandFault(v gcrt.Value, from origin, action string) gcrt.Value {
	kind, name := m.describe(from)
	return m.typeFault(action, v, kind, name)
}

func (m *Machine) callFault(v gcrt.Value) gcrt.Value {
	if m.Rules.Messages.Old() && InstAt(m.PC).Base == OpTForCall {
		return m.typeFault("call", v, "", "")
	}
	kind, name := m.calleeName(position{m.Base, m.PC})
	if kind == "metamethod" && m.Rules.Messages.Old() {
		kind = ""
	}
	return m.typeFault("call", v, kind, name)
}

func (m *Machine) orderFault(a, b gcrt.Value) gcrt.Value {
	left, right := m.TypeName(a), m.TypeName(b)
	if left == right {
		return m.fault("attempt to compare two ", left, " values")
	}
	return m.fault("attempt to compare ", left, " with ", right)
}

// arithFault blames the operand of a binary operator that has no metamethod.
func (m *Machine) arithFault(e gcrt.Event, a, b gcrt.Value, fromA, fromB origin) gcrt.Value {
	if IsBitwise(e) && a.IsNumber() && b.IsNumber() {
		if _, ok := exactInteger(a); ok {
			fromA = fromB
		}
		if kind, name := m.describe(fromA); kind != "" {
			return m.fault("number (", kind, " '", name, "') has no integer representation")
		}
		return m.fault("number has no integer representation")
	}
	if _, numeric := m.ToNumber(a); a.IsNumber() || numeric && m.Rules.FloatsOnly {
		a, fromA = b, fromB
	}
	if IsBitwise(e) {
		return m.operandFault(a, fromA, "perform bitwise operation on")
	}
	return m.operandFault(a, fromA, "perform arithmetic on")
}

// keyFault returns the fault of a store under key, if it has one.
func (m *Machine) keyFault(key gcrt.Value) gcrt.Value {
	switch {
	case gcrt.ValidKey(key):
		return gcrt.Nil
	case key.IsNil():
		return m.fault("table index is nil")
	}
	return m.fault("table index is NaN")
}
