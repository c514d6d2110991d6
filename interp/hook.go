package interp

import "github.com/luajitgo/luajitgo/gcrt"

// HookMask selects the events of a hook.
type HookMask uint8

// The events of a hook.
const (
	HookCall HookMask = 1 << iota
	HookReturn
	HookLine
	HookCount
)

// transfer describes the values that a call or return hook can inspect.
type transfer struct {
	thread       *gcrt.Thread
	frame        gcrt.Addr // its offset in the stack
	first, count int
}

// SetHook makes t call fn with the name of an event and a line. A zero mask
// removes the hook. While a thread has one, it runs no compiled code.
func (m *Machine) SetHook(t *gcrt.Thread, fn gcrt.Value, mask HookMask, count int32) {
	t.Hook, t.HookMask, t.HookPeriod, t.HookCount = fn, uint8(mask), count, count
	m.Touch(t)
	m.hookChanged()
}

func (m *Machine) hookChanged() {
	if m.Thread().HookMask != 0 {
		m.Raise(interruptHook)
	} else {
		m.Lower(interruptHook)
	}
}

func (m *Machine) wants(event HookMask) bool {
	t := m.Thread()
	return HookMask(t.HookMask)&event != 0 && !t.InHook
}

// callHook runs the hook above the slot top, and returns how far the stack moved.
func (m *Machine) callHook(event string, line int, top gcrt.Addr) gcrt.Addr {
	t := m.Thread()
	stack, saved, lastPC := t.Stack, m.Top, m.lastPC
	top = max(top, m.safeTop())
	top += m.ensure(top + interjectionBytes)
	m.Top = top
	t.InHook = true
	defer func() { t.InHook, m.transfer = false, transfer{} }()
	m.Push(t.Hook)
	m.PushString(event)
	if line >= 0 {
		m.Push(gcrt.Int(int64(line)))
	} else {
		m.Push(gcrt.Nil)
	}
	m.callFrom(stubHook, 2, 0)
	m.Top, m.lastPC = saved+t.Stack-stack, lastPC
	return t.Stack - stack
}

// hookCall reports that the running frame has just started.
func (m *Machine) hookCall() {
	m.lastPC = 0
	if !m.wants(HookCall) {
		return
	}
	p := position{base: m.Base}
	m.transfer = transfer{m.Thread(), m.Base - m.Thread().Stack, 1, m.Size()}
	if p.function().Tag == gcrt.TagClosure {
		m.transfer.count = int(protoAt(m.Base).FixedBytes / slotSize)
	}
	event := "call"
	if *LinkOf(p.home())&LinkTail != 0 && !m.Is51() {
		event = "tail call"
	}
	m.callHook(event, -1, 0)
}

// hookReturn reports that the running frame returns the slots from first to
// end, and returns how far the stack moved.
func (m *Machine) hookReturn(first, end gcrt.Addr) gcrt.Addr {
	if !m.wants(HookReturn) {
		return 0
	}
	m.transfer = transfer{m.Thread(), m.Base - m.Thread().Stack, int((first-m.Base)/slotSize) + 1, int((end - first) / slotSize)}
	// An error in the hook is not the returning pcall's to catch.
	if StubAt(m.PC) >= 0 {
		m.PC = 0
	}
	moved := m.callHook("return", -1, end)
	return moved + m.hookTailReturns(end+moved)
}

// hookInstruction runs the count and line hooks for the instruction at PC.
func (m *Machine) hookInstruction() {
	t := m.Thread()
	if t.InHook || StubAt(m.PC) >= 0 || InstAt(m.PC).Base == OpVarargPrep {
		return
	}
	if m.wants(HookCount) {
		if t.HookCount--; t.HookCount <= 0 {
			t.HookCount = t.HookPeriod
			m.callHook("count", -1, 0)
		}
	}
	if m.wants(HookLine) {
		f := m.FunctionOf(protoAt(m.Base))
		line := f.Source.Line(f.Index(m.PC))
		if m.PC <= m.lastPC || m.lastPC < f.Exec.Code || line != f.Source.Line(f.Index(m.lastPC)) {
			m.callHook("line", line, 0)
		}
	}
	m.lastPC = m.PC
}
