package interp

import (
	"errors"
	"fmt"

	"github.com/luajitgo/luajitgo/gcrt"
)

// Status is the outcome of a protected call.
type Status uint8

// The outcomes. Only a Failed error goes through a message handler, and an
// Aborted one passes every pcall and coroutine on its way to the host.
const (
	OK Status = iota
	Failed
	OutOfMemory
	ErrorInHandler // only C tells it from Failed
	Aborted
	selfClosed // not an error: see CloseRunning
	yielding   // not an error: see sequel.go
)

// unwinding is what a Lua error panics with, to leave Go frames.
type unwinding struct{ m *Machine }

var (
	errForeignFailure = errors.New("a Go function raised an error in another state than its own")
	errStaleFailure   = errors.New("a Go function raised again an error that an earlier call had recovered from")
)

// failure is the error in flight.
type failure struct {
	value   gcrt.Value
	status  Status
	pending bool
	// Once caught is set, the handler has run and the rest says where the
	// error goes: to a stub in the frame at this offset in the stack, in the
	// run of this depth. A negative stub is the end of the coroutine.
	caught bool
	frame  gcrt.Addr
	stub   Stub
	depth  int
}

func (m *Machine) fail(status Status, v gcrt.Value) {
	m.failure = failure{value: v, status: status, pending: true}
}

func (m *Machine) raise(status Status, v gcrt.Value) {
	m.fail(status, v)
	panic(unwinding{m})
}

// Throw raises v as an error.
func (m *Machine) Throw(v gcrt.Value) { panic(m.thrown(v)) }

// thrown makes v the error in flight, and returns what to panic with. Callers
// panic themselves, since Go takes long over each frame that a panic passes.
func (m *Machine) thrown(v gcrt.Value) unwinding {
	m.fail(m.statusOf(v), v)
	return unwinding{m}
}

func (m *Machine) statusOf(v gcrt.Value) Status {
	if v.Tag == gcrt.TagString && v.Bits == m.memoryError.Bits {
		return OutOfMemory
	}
	return Failed
}

// Abort raises v as an error that only [Machine.PCall] catches.
func (m *Machine) Abort(v gcrt.Value) { m.raise(Aborted, v) }

// Fail is Throw without a Go panic. A Go function returns its result.
func (m *Machine) Fail(v gcrt.Value) int {
	m.inNative = false
	if m.fail(m.statusOf(v), v); !m.unwind() {
		panic(unwinding{m})
	}
	return Switched
}

// Errorf raises an error on behalf of a Go function, at its caller's position.
func (m *Machine) Errorf(format string, args ...any) {
	panic(m.thrown(m.blame(fmt.Sprintf(format, args...))))
}

// RuntimeError raises an error at the position of the running function.
func (m *Machine) RuntimeError(format string, args ...any) {
	m.Throw(m.fault(fmt.Sprintf(format, args...)))
}

// Where returns "file:line: " for a level of the stack, or nothing.
func (m *Machine) Where(level int) string {
	var room [80]byte
	return string(m.appendLevel(room[:0], level))
}

// unwind takes the pending failure to the frame that catches it. It reports
// false if that belongs to an outer run.
func (m *Machine) unwind() bool {
	for m.failure.pending {
		if !m.failure.caught {
			m.catch()
		}
		f := m.failure
		if f.depth < m.Depth {
			return false
		}
		m.failure = failure{}
		if f.status == selfClosed {
			m.finishClosing()
			continue
		}
		if f.status == yielding {
			m.handBack(gcrt.ThreadSuspended, int(f.value.Int()))
			continue
		}
		if f.stub < 0 {
			m.failCoroutine(f.status, f.value)
			continue
		}
		m.Base, m.PC = m.Thread().Stack+f.frame, f.stub.PC()
		// The callee's slot takes the error, and the frame's link its status.
		at := m.Base + gcrt.Addr(InstAt(m.PC).A)
		slot(at).Set(f.value)
		*LinkOf(m.Base) = *LinkOf(m.Base)&^linkStatus | Link(f.status)<<linkStatusShift
		m.Top = at + slotSize
	}
	return true
}

const (
	linkStatusShift      = 12
	linkStatus      Link = 7 << linkStatusShift
)

// catch finds the frame for the pending failure, and runs its message handler.
func (m *Machine) catch() {
	f := m.failure
	f.caught, f.depth, f.stub = true, m.Depth, -1
	handler, passed := gcrt.Nil, m.excessProtection()
	for p, ok := (position{m.Base, m.PC}), true; ok && f.stub < 0; p, ok = p.caller() {
		switch StubAt(p.pc) {
		case StubPCall, stubPCallUnwind:
			if passed--; passed < 0 && f.status != Aborted {
				f.stub = stubPCallUnwind
			}
		case StubXPCall, stubXPCallUnwind:
			if passed--; passed < 0 && f.status != Aborted {
				f.stub, handler = stubXPCallUnwind, slot(p.base).Get()
			}
		case stubHostProtected, stubHostUnwind, stubFinalizer:
			f.stub, handler = stubHostUnwind, slot(p.base).Get()
		case stubHost, stubHook:
			f.depth--
		case stubSequel, stubSequelUnwind:
			if call := gcrt.At[sequelFrame](p.base); call.protected && (call.attached || f.status != Aborted) {
				f.stub, handler = stubSequelUnwind, call.handler
			} else if call.attached {
				f.depth--
			}
		}
		f.frame = p.base - m.Thread().Stack
	}
	if !handler.IsNil() && f.status == Failed {
		f.value = m.handle(handler, f.value)
	}
	if f.value.IsNil() && m.Rules.NilErrorIsText {
		f.value = m.NewString("<no error object>").Value()
	}
	m.failure = f
}

// maxHandlerOverflows is how often nested message handlers may fill the stack.
// An error in a handler calls it again, MaxDepth times if it is cheap.
const maxHandlerOverflows = 3

// handle calls a message handler.
func (m *Machine) handle(handler, cause gcrt.Value) gcrt.Value {
	if m.handlers == 0 {
		m.overflows = 0
	} else if m.overflows > maxHandlerOverflows {
		m.failInHandler()
	}
	m.handlers++
	defer func() { m.handlers-- }()
	m.Top = m.safeTop()
	// While the failure is pending, a refusal cannot make its instruction run again.
	m.ensure(m.Top + 3*slotSize)
	m.failure = failure{}
	return m.Apply(handler, cause)
}

func (m *Machine) failInHandler() {
	m.raise(ErrorInHandler, m.NewString("error in error handling").Value())
}

// excessProtection returns how many calls of pcall and xpcall an error passes.
//
// The reference refuses to nest more than MaxDepth of them. Here they nest
// until the stack is full, and then those beyond that depth do not catch: were
// each to rethrow a longer message, the unwinding would be quadratic.
func (m *Machine) excessProtection() int {
	if m.Thread().Slots() <= MaxStack {
		return 0
	}
	n := -MaxDepth
	for p, ok := (position{m.Base, m.PC}), true; ok; p, ok = p.caller() {
		if stub := StubAt(p.pc); stub >= StubPCall && stub <= stubXPCallUnwind {
			n++
		}
	}
	return n
}

// safeTop returns a slot above all that the running frame uses.
func (m *Machine) safeTop() gcrt.Addr {
	if slot(m.Base-slotSize).Tag != gcrt.TagClosure {
		return max(m.Top, m.Base+2*slotSize*gcrt.Addr(flag(StubAt(m.PC) >= 0)))
	}
	if InstAt(m.PC).ReadsTop() {
		return max(m.Top, m.frameEnd())
	}
	return m.frameEnd()
}

// finishUnwinding is OpUnwind.
func (m *Machine) finishUnwinding(in *Inst) {
	at := m.Base + gcrt.Addr(in.A)
	if m.closeNext(at, 0, slot(at).Get()) {
		return
	}
	m.Top = at + slotSize
	m.engine().Recuperate()
	if m.Thread().Slots() > MaxStack {
		m.shrink()
		at = m.Top - slotSize
	}
	if stub := StubAt(m.PC); stub == stubHostUnwind || stub == stubSequelUnwind {
		m.PC += InstSize
		return
	}
	slot(m.Top).Set(slot(at).Get())
	slot(at).Set(gcrt.Bool(false))
	m.Top += slotSize
	m.leave(at, m.Top)
}
