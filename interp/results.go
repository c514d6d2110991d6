package interp

import "github.com/luajitgo/luajitgo/gcrt"

// PushSlots adds n values to the frame, which the caller must set before
// anything can collect.
func (m *Machine) PushSlots(n int) []gcrt.Value {
	m.ensure(m.Top + gcrt.Addr(n)*slotSize)
	first := m.Top
	m.Top += gcrt.Addr(n) * slotSize
	return slots(first, m.Top)
}

// ReturnPair pushes a and b, and returns 2.
func (m *Machine) ReturnPair(a, b gcrt.Value) int {
	m.ensure(m.Top + 2*slotSize)
	slot(m.Top).Set(a)
	slot(m.Top + slotSize).Set(b)
	m.Top += 2 * slotSize
	return 2
}
