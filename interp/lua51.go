package interp

import "github.com/luajitgo/luajitgo/gcrt"

// This file holds Lua 5.1's rules for metamethods, and its messages.

// sharedMeta returns the metamethod for a comparison in Lua 5.1: the operands
// must have one type, and the same handler.
func (m *Machine) sharedMeta(a, b gcrt.Value, e gcrt.Event) gcrt.Value {
	if handler := m.Meta(a, e); a.Tag.TypeName() == b.Tag.TypeName() && gcrt.RawEqual(handler, m.Meta(b, e)) {
		return handler
	}
	return gcrt.Nil
}

// comparisonMeta returns the metamethod for ==, < or <=.
func (m *Machine) comparisonMeta(a, b gcrt.Value, e gcrt.Event) gcrt.Value {
	if m.Rules.SharedComparisons {
		return m.sharedMeta(a, b, e)
	}
	return m.binaryMeta(a, b, e)
}

// lengthOperand returns the second argument of v's __len.
func (m *Machine) lengthOperand(v gcrt.Value) gcrt.Value {
	if m.Rules.UnaryLength {
		return gcrt.Nil
	}
	return v
}

// Wording returns the message of Lua 5.1 or that of the later dialects.
func (m *Machine) Wording(lua51, later string) string {
	if m.Rules.Messages.Old() {
		return lua51
	}
	return later
}

// resumeRefusal51 says why t cannot be resumed while it is active.
func resumeRefusal51(t *gcrt.Thread) string {
	if t.Status == gcrt.ThreadRunning {
		return "cannot resume running coroutine"
	}
	return "cannot resume normal coroutine"
}
