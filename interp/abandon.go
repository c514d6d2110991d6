package interp

import "github.com/luajitgo/luajitgo/gcrt"

// abandonRun ends the innermost run when Go is leaving it for good, by
// runtime.Goexit or by a panic that is not the machine's to stop. Neither execute
// nor its caller will go on, so this does what they would after an Aborted error:
// variables are closed, coroutines fail, and the machine stays usable.
func (m *Machine) abandonRun() {
	if !m.failure.caught { // Otherwise an inner run has passed its own on.
		m.fail(Aborted, gcrt.Bool(false))
	}
	left := m.attempt(true)
	for !left && (!m.failure.caught || m.failure.depth >= m.Depth) {
		left = m.attempt(true)
	}
	if left {
		m.DropCall()
	}
	m.Depth--
	m.Thread().Pinned--
	if m.Depth == 0 && m.OnAbandon != nil {
		m.OnAbandon()
	}
}
