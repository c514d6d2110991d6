package interp

import "github.com/luajitgo/luajitgo/gcrt"

// A thread's hook is in force while the thread runs, except within the hook itself
// and within finalizers. The machine keeps the mask in force and the count, which
// saveHook and loadHook exchange with the thread.
//
// Call, return and line hooks keep a thread in the interpreter. A count hook does
// not: compiled code counts its instructions too, and leaves the last few before
// the hook to the interpreter. So the hook comes at the same instruction with the
// JIT on and off.

// HookMask selects the events of a hook.
type HookMask uint8

// The events of a hook.
const (
	HookCall HookMask = 1 << iota
	HookReturn
	HookLine
	HookCount
)

// hookEvent is the first argument of a hook.
type hookEvent uint8

const (
	eventCall hookEvent = iota
	eventTailCall
	eventReturn
	eventTailReturn
	eventLine
	eventCount
	numHookEvents
)

var hookEventNames = [numHookEvents]string{"call", "tail call", "return", "tail return", "line", "count"}

const (
	// minCompiledPeriod is the least count between hooks that leaves room for a trace.
	minCompiledPeriod = 48
	// idleCount is the count while no count hook is in force. Compiled code goes on
	// counting, since sandboxes set and clear their hook around each call; if it
	// uses this up, hooks have gone out of use.
	idleCount = 1 << 30
)

// hookState is the running thread's hook, as far as it is in force.
type hookState struct {
	hooks HookMask
	// interpretsOnly says that the hook rules out compiled code, and counting that
	// compiled code counts its instructions.
	interpretsOnly, counting bool
	// countdown is one at the instruction that the count hook comes before.
	countdown int64
	// lastPC is the instruction that the line hook saw last. If lineEnd is not
	// zero, those after lastPC and before lineEnd are on the same line.
	lastPC, lineEnd gcrt.Addr
	transfer        transfer
	eventNames      [numHookEvents]gcrt.Addr // made on first use
}

// transfer describes the values that a call or return hook can inspect.
type transfer struct {
	thread       *gcrt.Thread
	frame        gcrt.Addr // its offset in the stack
	first, count int
}

// SetHook makes t call fn with the name of an event and a line. A zero mask
// removes the hook.
func (m *Machine) SetHook(t *gcrt.Thread, fn gcrt.Value, mask HookMask, count int32) {
	m.saveHook()
	t.Hook, t.HookMask, t.HookPeriod, t.HookCount = fn, uint8(mask), count, count
	m.Touch(t)
	m.loadHook()
}

func (m *Machine) saveHook() {
	if m.hooks&HookCount != 0 {
		m.Thread().HookCount = int32(m.countdown)
	}
}

func (m *Machine) loadHook() {
	t := m.Thread()
	m.hooks, m.interpretsOnly, m.countdown = 0, false, idleCount
	if t.InHook {
		return
	}
	m.hooks = HookMask(t.HookMask)
	m.interpretsOnly = m.hooks&^HookCount != 0
	if m.hooks&HookCount == 0 {
		return
	}
	m.countdown = int64(t.HookCount)
	m.interpretsOnly = m.interpretsOnly || t.HookPeriod < minCompiledPeriod
	if !m.interpretsOnly && !m.counting {
		m.counting = true
		m.FlushJIT()
	}
}

// setInHook takes the running thread's hook out of force, or puts it back.
func (m *Machine) setInHook(t *gcrt.Thread, inHook bool) {
	m.saveHook()
	t.InHook = inHook
	m.loadHook()
}

// callHook runs the hook above the slot top, and returns how far the stack moved.
func (m *Machine) callHook(event hookEvent, line int, top gcrt.Addr) gcrt.Addr {
	t := m.Thread()
	stack, saved, lastPC := t.Stack, m.Top, m.lastPC
	top = max(top, m.safeTop())
	top += m.ensure(top + interjectionBytes)
	if m.eventNames[event] == 0 {
		m.eventNames[event] = gcrt.AddrOf(m.NewString(hookEventNames[event]))
	}
	m.Top = top
	m.setInHook(t, true)
	defer func() {
		m.transfer = transfer{}
		m.setInHook(t, false)
	}()
	m.checkDepth()
	m.pushFrame(top, stubHook)
	call := m.registers(0)
	call[0].Set(t.Hook.Get())
	if call[0].Tag == gcrt.TagLight {
		call[0].Set(m.Foreign.Hook)
	}
	call[1].Set(gcrt.At[gcrt.String](m.eventNames[event]).Value())
	call[2].Set(gcrt.Int(int64(line)))
	if line < 0 {
		call[2].Tag = gcrt.TagNil
	}
	m.Top = m.Base + 3*slotSize
	m.execute()
	m.popFrame()
	m.Top, m.lastPC = saved+t.Stack-stack, lastPC
	return t.Stack - stack
}

// hookCall reports that the running frame has just started.
func (m *Machine) hookCall() {
	m.lastPC = 0
	p := position{base: m.Base}
	if m.hooks&HookCall == 0 || isHidden(p.function()) {
		return
	}
	m.transfer = transfer{m.Thread(), m.Base - m.Thread().Stack, 1, m.Size()}
	if p.function().Tag == gcrt.TagClosure {
		m.transfer.count = int(protoAt(m.Base).FixedBytes / slotSize)
	}
	event := eventCall
	if *LinkOf(p.home())&LinkTail != 0 && !m.Rules.PlainTailEvents {
		event = eventTailCall
	}
	m.callHook(event, -1, 0)
}

// hookReturn reports that the running frame returns the slots from first to
// end, and returns how far the stack moved.
func (m *Machine) hookReturn(first, end gcrt.Addr) gcrt.Addr {
	if isHidden(position{base: m.Base}.function()) {
		return 0
	}
	m.transfer = transfer{m.Thread(), m.Base - m.Thread().Stack, int((first-m.Base)/slotSize) + 1, int((end - first) / slotSize)}
	// An error in the hook is not the returning pcall's to catch.
	if StubAt(m.PC) >= 0 {
		m.PC = 0
	}
	moved := m.callHook(eventReturn, -1, end)
	return moved + m.hookTailReturns(end+moved)
}

// Counted reports whether the count hook counts the instruction at pc.
func Counted(pc gcrt.Addr) bool { return StubAt(pc) < 0 && !InstAt(pc).Base.has(uncounted) }

// lineReach is how many instructions ahead the line hook looks for the line's end.
const lineReach = 32

// hookInstruction runs the count and line hooks for the instruction at PC.
func (m *Machine) hookInstruction() {
	if !Counted(m.PC) {
		return
	}
	if m.countdown--; m.countdown <= 0 {
		m.countdown = idleCount
		if m.hooks&HookCount != 0 {
			m.countdown = int64(m.Thread().HookPeriod)
			m.callHook(eventCount, -1, 0)
		}
	}
	if m.hooks&HookLine != 0 {
		m.hookLine()
	}
	if m.Foreign.yieldDue {
		m.yieldBeforeInstruction()
	}
}

// hookLine runs the line hook if the instruction at PC starts a line or follows a jump back.
func (m *Machine) hookLine() {
	f := m.FunctionOf(protoAt(m.Base))
	i := f.Index(m.PC)
	line := f.Source.Line(i)
	switch {
	case m.PC <= m.lastPC || m.lastPC < f.Exec.Code:
		m.callHook(eventLine, line, 0)
	case InstAt(m.lastPC).Base == OpTForPrep && !m.Rules.NoLoopClosing:
		// The reference makes a loop's first call of its iterator as a part of OpTForPrep.
	case line != f.Source.Line(f.Index(m.lastPC)):
		m.callHook(eventLine, line, 0)
	}
	end := i + 1
	for lines := f.Source.Lines; end < min(len(lines), i+lineReach) && int(lines[end]) == line; {
		end++
	}
	m.lastPC, m.lineEnd = m.PC, f.PC(end)
}
