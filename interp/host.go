package interp

import "github.com/luajitgo/luajitgo/gcrt"

// A host's commonest call, in two steps that neither move values nor panic.

// CallSlots returns the slots that OpenCall would, for a host that fills them
// first. The stack must have room, and nothing may collect until the call is open.
func (m *Machine) CallSlots(args int) []gcrt.Value {
	first := m.Top + 3*slotSize
	return slots(first, first+gcrt.Addr(args)*slotSize)
}

// OpenCall starts a protected call of fn, and returns the slots for its
// arguments. It fails if the stack would have to grow, and leaves MaxDepth to
// the caller, which fills every slot and calls RunCall, or else calls DropCall.
func (m *Machine) OpenCall(fn, handler gcrt.Value, args int) ([]gcrt.Value, bool) {
	first := m.Top + 3*slotSize
	top := first + gcrt.Addr(args)*slotSize
	if top > m.Limit {
		return nil, false
	}
	m.pushFrame(m.Top, stubHostProtected)
	slot(first - 2*slotSize).Set(handler)
	slot(first - slotSize).Set(fn)
	m.Top = top
	return slots(first, top), true
}

// DropCall undoes OpenCall.
func (m *Machine) DropCall() { m.Top = m.popFrame() }

// RunCall makes the call that OpenCall started. It returns the first result or
// the error value, which is not rooted.
func (m *Machine) RunCall() (gcrt.Value, Status) {
	m.execute()
	result, status := m.Arg(2), Status(*LinkOf(m.Base)&linkStatus>>linkStatusShift)
	m.DropCall()
	if status == ErrorInHandler {
		status = Failed
	}
	return result, status
}
