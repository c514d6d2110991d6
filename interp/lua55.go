package interp

import "github.com/luajitgo/luajitgo/gcrt"

// checkUndefined is OpCheckUndefined.
func (m *Machine) checkUndefined(in *Inst) {
	if m.register(in.A).IsNil() {
		return
	}
	name := "?"
	if in.K != 0 {
		name = in.Key().View()
	}
	m.RuntimeError("global '%s' already defined", name)
}

// In Lua 5.5 a frame's link counts the __call metamethods that led to it, in
// the bits where 5.1 counts tail calls.
const (
	// LinkOneExtra is the unit of that count.
	LinkOneExtra = LinkOneTail
	maxCallChain = 15
)

// ExtraArguments returns how many arguments __call metamethods have added to the
// call. Only Lua 5.5 counts them.
func (f Frame) ExtraArguments() int {
	switch StubAt(f.at.pc) {
	case stubForward, stubPCallUnwind, stubXPCallUnwind: // the link has a status instead
		return 0
	}
	if !f.m.Rules.CountsCallChains {
		return 0
	}
	return int(*LinkOf(f.at.home()) / LinkOneExtra & maxCallChain)
}

// closeArguments returns what the __close of v gets. Lua 5.5 passes the cause
// only if there is one.
func (m *Machine) closeArguments(buf *[2]gcrt.Value, v, cause gcrt.Value) []gcrt.Value {
	if *buf = [2]gcrt.Value{v, cause}; m.Rules.CloseOmitsNil && cause.IsNil() {
		return buf[:1]
	}
	return buf[:]
}

// CloseRunning ends the running coroutine, whatever calls are in progress in it,
// and closes its variables. A Go function returns its result.
func (m *Machine) CloseRunning() int {
	t := m.Thread()
	for p, ok := (position{m.Base, m.PC}), true; ok; p, ok = p.caller() {
		// A Go caller that protects itself counts on getting control back. One
		// that has no function below it is closeAll.
		if stub := StubAt(p.pc); stub == stubHostProtected || stub == stubHostUnwind || stub == stubFinalizer {
			if below, _ := p.caller(); below.base != t.Stack+slotSize {
				m.Errorf("cannot close a coroutine across a protected call from Go")
			}
		}
	}
	m.inNative = false
	m.failure = failure{status: selfClosed, pending: true, caught: true, stub: -1, depth: m.Depth - int(t.Pinned)}
	if !m.unwind() {
		panic(unwinding{m})
	}
	return Switched
}

// finishClosing is the rest of CloseRunning, once no Go call is in the way.
func (m *Machine) finishClosing() {
	t := m.Thread()
	m.setInHook(t, false)
	status := m.closeAll()
	cause := t.Error
	if t.Error = gcrt.Nil; status == OK && cause.IsNil() {
		m.handBack(gcrt.ThreadDead, 0)
		return
	}
	if m.switchTo(m.detach(gcrt.ThreadDead)); status == Aborted {
		m.fail(status, cause)
	} else {
		m.refuse(cause)
	}
}
