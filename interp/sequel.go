package interp

import (
	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
)

// A yield can cross a call from C, if that says how to go on. The call runs as any
// from Go does, in a nested run, and returns if nothing yields. A yield leaves the
// nested runs as an error would, which unwinds C's frames, but keeps the Lua stack.
// The call's frame is then detached: when the call ends, the rest of the C function
// runs in place of a return to it.

// A Sequel is how a C function goes on, as data. Only [Foreign.Continue] reads it.
type Sequel struct{ Function, Context uint64 }

// sequelFrame is the registers of stubSequel below the callee.
type sequelFrame struct {
	handler, function, context gcrt.Value
	// These are the payload of a slot that is tagged as nil.
	results             int32
	protected, attached bool
	_                   [2]byte
	tag                 gcrt.Tag
}

const (
	sequelSlots  = 4
	sequelCallee = sequelSlots * slotSize
)

// A ForeignCall describes a call from C.
type ForeignCall struct {
	Arguments, Results int
	Protected          bool
	Handler            gcrt.Value
}

// CallFromC is [Machine.Call] or [Machine.PCall], with the status as C needs it.
func (m ForC) CallFromC(c ForeignCall) Status {
	if c.Protected {
		return m.protectedCall(c.Arguments, c.Results, c.Handler, stubHostProtected)
	}
	m.Call(c.Arguments, c.Results)
	return OK
}

// CallWithSequel is CallFromC for a call that may yield. It then panics, as if for
// an error, and the sequel takes over.
func (m ForC) CallWithSequel(c ForeignCall, sequel Sequel) Status {
	m.checkDepth()
	m.openSequel(c, sequel).attached = true
	t := m.Thread()
	frame := m.Base - t.Stack
	t.Detachable++
	defer func() {
		t.Detachable--
		if m.failure.status == yielding {
			gcrt.At[sequelFrame](t.Stack + frame).attached = false
		}
	}()
	m.execute()
	return m.closeSequel()
}

// TailCallWithSequel starts a call that is detached from the first. The Go function
// returns its result.
func (m ForC) TailCallWithSequel(c ForeignCall, sequel Sequel) int {
	m.openSequel(c, sequel)
	return Switched
}

// YieldWithSequel is [Machine.Yield] for a function that goes on in a sequel, with
// the values of the next resume in place of those that it yields.
func (m ForC) YieldWithSequel(n int, sequel Sequel) int {
	m.checkYieldable(0)
	m.Insert(m.Size()-n+1, m.Foreign.Yield)
	return m.TailCallWithSequel(ForeignCall{Arguments: n, Results: AllResults}, sequel)
}

func (m *Machine) openSequel(c ForeignCall, sequel Sequel) *sequelFrame {
	m.openFrame(stubSequel, c.Arguments, sequelSlots+1)
	f := gcrt.At[sequelFrame](m.Base)
	*f = sequelFrame{
		handler:  c.Handler,
		function: gcrt.Value{Bits: sequel.Function, Tag: gcrt.TagLight},
		context:  gcrt.Value{Bits: sequel.Context, Tag: gcrt.TagLight},
		results:  int32(c.Results), protected: c.Protected, tag: gcrt.TagNil,
	}
	return f
}

func (m *Machine) closeSequel() Status {
	status, results := Status(*LinkOf(m.Base)&linkStatus>>linkStatusShift), int(gcrt.At[sequelFrame](m.Base).results)
	if status != OK {
		results = 1
	}
	m.closeFrame(m.Base+sequelCallee, results)
	return status
}

// finishSequelCall follows the call of stubSequel.
func (m *Machine) finishSequelCall() {
	f := gcrt.At[sequelFrame](m.Base)
	if f.attached {
		m.PC = stubHost.PC() + InstSize // an OpLeave
		return
	}
	sequel := Sequel{f.function.Bits, f.context.Bits}
	m.inNative = true
	n := m.Foreign.Continue(sequel, m.closeSequel())
	m.inNative = false
	if n != Switched {
		m.leave(m.Top-gcrt.Addr(n)*slotSize, m.Top)
	}
}

// checkYieldable raises an error if more than the given number of calls forbid a yield.
func (m *Machine) checkYieldable(excused uint32) {
	switch t := m.Thread(); {
	case t.Pinned == uint32(t.Detachable)+excused:
	case m.Rules.Messages == frontend.MessagesLuaJIT:
		m.Errorf("attempt to yield across C-call boundary")
	case m.Rules.Messages == frontend.Messages51:
		m.RuntimeError("attempt to yield across metamethod/C-call boundary")
	case t == m.Main:
		m.RuntimeError("attempt to yield from outside a coroutine")
	default:
		m.RuntimeError("attempt to yield across a C-call boundary")
	}
}

// detachAndYield is the rest of Yield when calls with sequels are in progress.
func (m *Machine) detachAndYield(n int) {
	depth := m.Depth - int(m.Thread().Pinned)
	m.failure = failure{status: yielding, value: gcrt.Int(int64(n)), pending: true, caught: true, stub: -1, depth: depth}
	panic(unwinding{m})
}

// YieldAfterHook has the running thread yield no values once the count or line hook
// in progress has returned.
func (m ForC) YieldAfterHook() {
	m.checkYieldable(1)
	m.Foreign.yieldDue = true
}

// yieldBeforeInstruction calls the yield that a hook has asked for.
func (m *Machine) yieldBeforeInstruction() {
	m.Foreign.yieldDue = false
	at := m.frameEnd()
	if InstAt(m.PC).ReadsTop() {
		at = m.Top
	}
	at += m.ensure(at + 2*slotSize)
	m.pushFrame(at, stubHookYield)
	slot(m.Base).Set(m.Foreign.Yield)
	m.Top = m.Base + slotSize
}

// finishHookYield runs the instruction whose hook yielded, which is not to be hooked again.
func (m *Machine) finishHookYield() {
	m.Top = m.popFrame()
	m.lineEnd = 0
	m.step()
}
