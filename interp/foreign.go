package interp

import (
	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
)

// ForC is a machine with the methods that only the C API needs.
type ForC struct{ *Machine }

// C returns m as the C API sees it.
func C(m *Machine) ForC { return ForC{m} }

// C can do to a state what no Go function can: work on a thread that is not
// running, hold an error back while its own frames unwind, and give a thread a
// new function. This file and sequel.go have what the C API needs for that.

// Foreign is the C API's part of a machine. It keeps the values alive.
type Foreign struct {
	// Hook is called in place of a hook that is a light userdata, and Yield yields
	// its arguments. Both are made with [BuiltinHidden].
	Hook, Yield gcrt.Value
	// Continue is the rest of a Go function that a yield has abandoned, and returns
	// what that would. Its frame has the results of the call, or the error.
	Continue func(sequel Sequel, status Status) int
	// Library is for the standard libraries to find their C side by.
	Library any
	// Linker is for the FFI likewise.
	Linker any

	// yieldDue says that the hook in progress has asked for a yield.
	yieldDue bool
}

// isHidden reports whether hooks and the debug interface pass over fn's frames.
func isHidden(fn gcrt.Value) bool {
	return fn.Tag == gcrt.TagNative && fn.Native().Builtin == BuiltinHidden
}

// ForeignRoots returns the places that C reads: the metatables of types by tag, and
// a value that stays nil while every Lua 5.1 thread has the machine's globals.
func (m ForC) ForeignRoots() (metatables *[gcrt.NumTags]gcrt.Addr, environments *gcrt.Value) {
	return &m.metatables, &m.environments.table
}

// fillRegistry gives the registry what each version's C API expects in it.
func (m *Machine) fillRegistry() {
	main, globals := m.Main.Value(), m.Globals.Value()
	if m.Rules.Version == frontend.Lua55 {
		m.SetList(m.Registry, 0, []gcrt.Value{gcrt.Bool(false), globals, main})
	} else if m.Rules.Version != frontend.Lua51 {
		m.SetList(m.Registry, 0, []gcrt.Value{main, globals})
	}
	m.SetField(m.Registry, "_LOADED", m.Loaded.Value())
}

// A Visit is what [ForC.EndVisit] restores.
type Visit struct {
	from   *gcrt.Thread
	status gcrt.ThreadStatus
}

// Visit makes t the running thread without resuming it, so that values can be
// pushed and functions called on top of its frames. No error may leave those
// unless [ForC.TakeError] gets it.
func (m ForC) Visit(t *gcrt.Thread) Visit {
	v := Visit{m.Thread(), t.Status}
	v.from.Status, t.Status = gcrt.ThreadNormal, gcrt.ThreadRunning
	m.switchTo(t)
	return v
}

// EndVisit undoes Visit.
func (m ForC) EndVisit(v Visit) {
	m.Thread().Status, v.from.Status = v.status, gcrt.ThreadRunning
	m.switchTo(v.from)
}

// TakeError ends the error that a panic stands for, and returns it. That must not
// have left a call of a function. It fails for a panic of another kind.
func (m ForC) TakeError(cause any) (gcrt.Value, bool) {
	if cause == gcrt.ErrMemory {
		m.Raise(gcrt.InterruptCollect)
		return m.memoryError, true
	}
	if cause != (unwinding{m.Machine}) {
		return gcrt.Nil, false
	}
	v := m.failure.value
	m.failure = failure{}
	return v, true
}

// StatusOfError returns the status of a call that fails with v.
func (m ForC) StatusOfError(v gcrt.Value) Status { return m.statusOf(v) }

// CollectWhileAllocating does what the collector has asked for, as the return of
// a Go function would.
func (m ForC) CollectWhileAllocating() {
	if m.Interrupts()&gcrt.InterruptCollect != 0 {
		m.collectDue()
	}
}

// StatusOfThread returns t's status. A thread without frames can start whenever
// C has pushed a function on it, and is dead otherwise.
func StatusOfThread(t *gcrt.Thread) gcrt.ThreadStatus {
	switch {
	case t.Status != gcrt.ThreadFresh && t.Status != gcrt.ThreadDead:
		return t.Status
	case t.Top > t.Base:
		return gcrt.ThreadFresh
	}
	return gcrt.ThreadDead
}

// startCoroutine calls the function below the top n values of a thread that has no
// frames. Whatever C has left under the function stays there.
func (m *Machine) startCoroutine(n int) {
	m.PC = stubCoroutine.PC()
	if m.Size() > n+1 {
		m.openFrame(stubCoroutine, n, 1)
	}
}

// GiveBack moves the top n values to t, which has just yielded them, returned them
// or failed. That is where C looks for them.
func (m ForC) GiveBack(t *gcrt.Thread, n int) {
	if t.Status == gcrt.ThreadDead && t.Base > t.Stack+slotSize {
		t.Base, t.Top = t.Base-LinkOf(t.Base).Target(), t.Base-slotSize
	}
	// A stack that has overflowed still has its spare slots.
	if !m.fitsOn(t, n) && t.Top+gcrt.Addr(n)*slotSize > t.Limit+gcrt.StackSpare*slotSize {
		panic(gcrt.ErrMemory)
	}
	m.Top -= gcrt.Addr(n) * slotSize
	for _, v := range slots(m.Top, m.Top+gcrt.Addr(n)*slotSize) {
		m.SetStackSlot(t, slot(t.Top), v)
		t.Top += slotSize
	}
}

// NewEmptyThread returns a coroutine that has no function yet. It has the running
// thread's hook if that is C's.
func (m ForC) NewEmptyThread() *gcrt.Thread {
	t, creator := m.newThread(23), m.Thread()
	t.Foreign = m.Main.Foreign
	if creator.Hook.Tag == gcrt.TagLight {
		t.Hook, t.HookMask, t.HookPeriod, t.HookCount = creator.Hook, creator.HookMask, creator.HookPeriod, creator.HookPeriod
	}
	if m.Rules.Environments {
		m.SetEnvironment(t.Value(), m.ThreadGlobals())
	}
	return t
}

// AdoptHook puts in force the hook that C has written into the running thread. Its
// count starts again if it is new.
func (m ForC) AdoptHook(isNew bool) {
	if t := m.Thread(); isNew || !t.InHook && HookMask(t.HookMask) != m.hooks {
		t.HookCount = t.HookPeriod
		m.loadHook()
	}
}

// MarkToClose makes a slot of the running thread a to-be-closed variable.
func (m ForC) MarkToClose(at gcrt.Addr) {
	v := slot(at).Get()
	if !v.Truthy() {
		return
	}
	if m.Meta(v, gcrt.EventClose).IsNil() {
		m.RuntimeError("variable '(C temporary)' got a non-closable value")
	}
	m.engine().PushPending(m.Thread(), at)
}

// PushCloseCall pushes the call that closes the newest to-be-closed variable, and
// returns its number of arguments. The variable then counts as closed.
func (m ForC) PushCloseCall() int {
	m.ensure(m.Top + (3+sequelSlots+1)*slotSize)
	t := m.Thread()
	v := slot(t.LastPending()).Get()
	t.NumPending--
	m.Push(m.Meta(v, gcrt.EventClose))
	args := m.closeArguments(new([2]gcrt.Value), v, gcrt.Nil)
	for _, arg := range args {
		m.Push(arg)
	}
	return len(args)
}

// Operate applies an arithmetic or bitwise operator. A unary one has its operand twice.
func (m ForC) Operate(e gcrt.Event, a, b gcrt.Value) gcrt.Value {
	i, integral := exactInteger(a)
	switch {
	case eitherIsCData(a, b):
		return m.applyToCData(e, a, b)
	case e == gcrt.EventUnm && a.Tag == gcrt.TagFloat:
		return gcrt.Float(-a.Float())
	case e == gcrt.EventUnm && integral:
		return gcrt.Int(-i)
	case e == gcrt.EventBNot && integral:
		return gcrt.Int(^i)
	case e != gcrt.EventUnm && e != gcrt.EventBNot:
		if v, ok := m.Arith(e, a, b); ok {
			return v
		}
	}
	handler := m.binaryMeta(a, b, e)
	if handler.IsNil() {
		m.Throw(m.arithFault(e, a, b, nowhere, nowhere))
	}
	return m.Apply(handler, a, b)
}

// LessEqual returns a <= b.
func (m ForC) LessEqual(a, b gcrt.Value) bool {
	if less, ok := RawLess(a, b, true); ok {
		return less
	}
	if eitherIsCData(a, b) {
		return m.applyToCData(gcrt.EventLe, a, b).Truthy()
	}
	if handler := m.comparisonMeta(a, b, gcrt.EventLe); !handler.IsNil() {
		return m.Apply(handler, a, b).Truthy()
	}
	handler := m.comparisonMeta(b, a, gcrt.EventLt)
	if handler.IsNil() || m.Rules.NoLeFromLt {
		m.Throw(m.orderFault(a, b))
	}
	return !m.Apply(handler, b, a).Truthy()
}

// Concat replaces the top n values with their concatenation.
func (m *Machine) Concat(n int) {
	for first := m.Size() - n; m.Size() > first+1; {
		values := m.Values()
		from := len(values)
		for from > first && Joinable(values[from-1].Tag) {
			from--
		}
		var v gcrt.Value
		if from < len(values)-1 {
			v = m.Join(values[from:]).Value()
		} else {
			from = len(values) - 2
			v = m.concatByEvent(values[from].Get(), values[from+1].Get())
		}
		m.SetSize(from)
		m.Push(v)
	}
}

func (m *Machine) concatByEvent(a, b gcrt.Value) gcrt.Value {
	handler := m.binaryMeta(a, b, gcrt.EventConcat)
	if handler.IsNil() {
		if Joinable(a.Tag) {
			a = b
		}
		m.Throw(m.operandFault(a, nowhere, "concatenate"))
	}
	return m.Apply(handler, a, b)
}

// OwnUpvalues returns how many upvalues of n the debug interface shows. In Lua 5.1
// the last one of a C function is its environment.
func (m *Machine) OwnUpvalues(n *gcrt.Native) int {
	if n.Code != 0 && m.Rules.Environments {
		return int(n.NumUpvalues) - 1
	}
	return int(n.NumUpvalues)
}
