package interp

import "github.com/luajitgo/luajitgo/gcrt"

// newThread returns a thread whose stack holds just its bottom frame.
func (m *Machine) newThread(size int) *gcrt.Thread {
	t := m.NewThread(size)
	t.Base = t.Stack + slotSize
	t.Top = t.Base
	*LinkOf(t.Base) = MakeLink(0, gcrt.TagFrame)
	return t
}

// NewCoroutine returns a coroutine that will run fn.
func (m *Machine) NewCoroutine(fn gcrt.Value) *gcrt.Thread {
	t := C(m).NewEmptyThread()
	slot(t.Top).Set(fn)
	t.Top += slotSize
	return t
}

// Wrap returns the function of coroutine.wrap for t. They all share one handle,
// so that many coroutines do not set Go's collector off.
func (m *Machine) Wrap(t *gcrt.Thread) gcrt.Value {
	if m.wrapModel.IsNil() {
		m.wrapModel = m.NewFunction(func(m *Machine) int { return m.Resume(m.Callee().Upvalue(0).Thread(), m.Size()) }, BuiltinNone)
	}
	wrapped := m.NewNativeLike(m.wrapModel.Native(), 0, []gcrt.Value{t.Value()})
	wrapped.Builtin = BuiltinWrapped
	return wrapped.Value()
}

func (m *Machine) save() {
	t := m.Thread()
	t.Base, t.Top, t.PC = m.Base, m.Top, m.PC
}

func (m *Machine) load(t *gcrt.Thread) {
	m.Running, m.Base, m.Top, m.PC, m.Limit = gcrt.AddrOf(t), t.Base, t.Top, t.PC, t.Limit
}

func (m *Machine) switchTo(t *gcrt.Thread) {
	from := m.Thread()
	m.save()
	m.saveHook()
	m.Touch(from)
	m.load(t)
	if from.HookMask|t.HookMask != 0 {
		m.loadHook()
	}
}

// fitsOn makes room for n more values on t, which is not running.
func (m *Machine) fitsOn(t *gcrt.Thread, n int) bool {
	need := int(t.Top-t.Stack)/slotSize + n
	if need > t.Slots() && need <= MaxStack {
		m.ResizeStack(t, min(max(need, 2*t.Slots()), MaxStack))
	}
	return need <= t.Slots()
}

// carry switches to t, which has room, with the top n values.
func (m *Machine) carry(t *gcrt.Thread, n int) {
	from := m.Top - gcrt.Addr(n)*slotSize
	m.Top = from
	m.switchTo(t)
	for range n {
		slot(m.Top).Set(slot(from).Get())
		m.Top, from = m.Top+slotSize, from+slotSize
	}
}

// Resume resumes t with the top n values. A Go function returns its result,
// and then returns as coroutine.resume does or, if it is BuiltinWrapped, as
// the functions of coroutine.wrap do.
func (m *Machine) Resume(t *gcrt.Thread, n int) int {
	from, status := m.Thread(), StatusOfThread(t)
	refusal := ""
	switch {
	case status == gcrt.ThreadDead || status == gcrt.ThreadFailed:
		refusal = "cannot resume dead coroutine"
	case status != gcrt.ThreadFresh && status != gcrt.ThreadSuspended:
		refusal = m.Wording(resumeRefusal51(t), "cannot resume non-suspended coroutine")
	case int(from.Depth)+m.Depth >= MaxDepth:
		refusal = "C stack overflow"
	case !m.fitsOn(t, n):
		refusal = "too many arguments to resume"
	}
	if refusal != "" {
		return m.refuse(m.NewString(refusal).Value())
	}
	from.Status, t.Status, t.Parent, t.Depth = gcrt.ThreadNormal, gcrt.ThreadRunning, gcrt.AddrOf(from), from.Depth+1
	m.inNative = false
	m.carry(t, n)
	if status == gcrt.ThreadFresh {
		m.startCoroutine(n)
	} else {
		m.leave(m.Top-gcrt.Addr(n)*slotSize, m.Top)
	}
	return Switched
}

func (m *Machine) inWrapped() bool { return m.Callee().Builtin == BuiltinWrapped }

// refuse makes the running resume or wrap function report an error.
func (m *Machine) refuse(cause gcrt.Value) int {
	if !m.inWrapped() {
		m.Push(gcrt.Bool(false))
		m.Push(cause)
		m.leave(m.Top-2*slotSize, m.Top)
		return Switched
	}
	if (cause.Tag == gcrt.TagString || m.Rules.NumberErrors && cause.IsNumber()) && m.statusOf(cause) == Failed {
		m.Spend(m.JoinWork([]gcrt.Value{cause}))
		cause = m.Join([]gcrt.Value{m.NewString(m.Where(1)).Value(), cause}).Value()
	}
	return m.Fail(cause)
}

// Yieldable reports whether t can yield.
func Yieldable(t *gcrt.Thread) bool { return t.Pinned == uint32(t.Detachable) }

// Yield suspends the running coroutine with the top n values. A Go function
// returns its result, and then returns the values of the next resume.
func (m *Machine) Yield(n int) int {
	m.checkYieldable(0)
	m.inNative = false
	if m.Thread().Detachable > 0 {
		m.detachAndYield(n)
	}
	m.handBack(gcrt.ThreadSuspended, n)
	return Switched
}

// detach makes the running coroutine's parent the next to run, and returns it.
func (m *Machine) detach(status gcrt.ThreadStatus) *gcrt.Thread {
	t := m.Thread()
	parent := gcrt.At[gcrt.Thread](t.Parent)
	t.Status, t.Parent, parent.Status = status, 0, gcrt.ThreadRunning
	return parent
}

// handBack returns the top n values from the resume of the running coroutine.
func (m *Machine) handBack(status gcrt.ThreadStatus, n int) {
	fits := m.fitsOn(gcrt.At[gcrt.Thread](m.Thread().Parent), n+1)
	parent := m.detach(status)
	if !fits {
		m.Top -= gcrt.Addr(n) * slotSize
		m.switchTo(parent)
		m.refuse(m.NewString("too many results to resume").Value())
		return
	}
	first := parent.Top
	if slot(parent.Base-slotSize).Native().Builtin != BuiltinWrapped {
		slot(first).Set(gcrt.Bool(true))
		parent.Top += slotSize
	}
	m.carry(parent, n)
	m.leave(first, m.Top)
}

// failCoroutine ends the running coroutine with an error, keeping its stack.
func (m *Machine) failCoroutine(status Status, cause gcrt.Value) {
	t := m.Thread()
	if t.Parent == 0 {
		panic("interp: an error outside any protected call: " + describeError(cause))
	}
	t.Error = cause
	m.Top = m.safeTop()
	m.switchTo(m.detach(gcrt.ThreadFailed))
	if status == Aborted {
		m.fail(status, cause)
		return
	}
	if m.inWrapped() {
		cause, _ = m.CloseThread(t)
	}
	m.refuse(cause)
}

func describeError(v gcrt.Value) string {
	if v.Tag == gcrt.TagString {
		return v.Str().View()
	}
	return v.Tag.TypeName()
}

// CloseThread closes the variables of a coroutine that is not active, and
// leaves it dead. It returns the error that it had or that closing raised.
func (m *Machine) CloseThread(t *gcrt.Thread) (cause gcrt.Value, failed bool) {
	from := m.Thread()
	// Closing calls at the same depth, so those calls cannot be refused after this.
	m.checkDepth()
	from.Status = gcrt.ThreadNormal
	t.Parent, t.Depth, t.InHook = gcrt.AddrOf(from), from.Depth, false
	failed = t.Status == gcrt.ThreadFailed
	t.Status = gcrt.ThreadRunning
	m.switchTo(t)
	status := m.closeAll()
	cause, t.Error = t.Error, gcrt.Nil
	m.switchTo(m.detach(gcrt.ThreadDead))
	if status == Aborted {
		m.Abort(cause)
	}
	return cause, failed || status != OK
}

// closeAll abandons the running thread's frames and closes their variables,
// passing them the thread's Error, which their own errors replace.
func (m *Machine) closeAll() Status {
	t, status := m.Thread(), OK
	m.engine().CloseUpvalues(t, t.Stack)
	m.Base, m.PC = t.Stack+slotSize, 0
	for t.NumPending > 0 {
		v := slot(t.LastPending()).Get()
		m.Top = t.LastPending()
		t.NumPending--
		m.Push(m.Meta(v, gcrt.EventClose))
		args := m.closeArguments(new([2]gcrt.Value), v, t.Error)
		for _, arg := range args {
			m.Push(arg)
		}
		if s := m.PCall(len(args), 0, gcrt.Nil); s != OK {
			status, t.Error = max(status, s), m.Pop()
		}
	}
	m.Top = m.Base
	return status
}
