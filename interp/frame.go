package interp

import (
	"unsafe"

	"github.com/luajitgo/luajitgo/gcrt"
)

// A frame is the stack from a base up. The slot below the base holds the
// function, and the word that holds that slot's tag also holds a Link to the
// caller. The instruction before the return address is the call, whose A says
// how far below the caller's base is, and whose C how many results it wants.
//
// Whatever else calls a function (a metamethod, pcall, Go, a new coroutine)
// does so from a stub: a call instruction and one that carries on. A stub runs
// either in the frame of a Go function or in a continuation frame, whose
// function slot has TagFrame and holds the pc and base that it interrupted.
//
// A vararg function runs on a copy of its function slot and parameters, above
// the extra arguments. The copy's link holds the distance to the original.

// Link is the second word of a function slot.
type Link uint64

// The flags of a link, above its tag. The six bits after them hold a
// dialect's count (LinkOneTail, LinkOneExtra), or the status of a stub's frame.
const (
	LinkTail   Link = 1 << 8 // the function was tail called
	LinkVararg Link = 1 << 9
	// LinkShift is the position of a link's address or distance.
	LinkShift = 16
)

// MakeLink returns a link with a return address or a distance.
func MakeLink(to gcrt.Addr, tag gcrt.Tag) Link { return Link(to)<<LinkShift | Link(tag) }

// Target returns the return address or the distance in l.
func (l Link) Target() gcrt.Addr { return gcrt.Addr(l >> LinkShift) }

func slot(a gcrt.Addr) *gcrt.Value { return (*gcrt.Value)(a.Pointer()) }

func slots(from, to gcrt.Addr) []gcrt.Value { return unsafe.Slice(slot(from), (to-from)/slotSize) }

// LinkOf returns the link of the frame at base.
func LinkOf(base gcrt.Addr) *Link { return (*Link)((base - 8).Pointer()) }

func protoAt(base gcrt.Addr) *gcrt.Proto { return slot(base - slotSize).Closure().Prototype() }

// Continuation says how OpResume finishes an instruction.
type Continuation int32

// The continuations.
const (
	ContStore   Continuation = iota // the result goes to R[A]
	ContArith                       // it goes to the previous instruction's R[A]
	ContDiscard                     // there is none
	ContTest                        // it is the outcome of a test
	ContTestNot                     // its negation is
	ContConcat                      // it replaces the two operands below the frame
	ContRetry                       // the instruction runs again, with Top at the frame
	numContinuations
)

// Stub names a stub.
type Stub int32

// The stubs after those of the continuations.
const (
	StubPCall Stub = Stub(numContinuations) + iota
	StubXPCall
	stubPCallUnwind
	stubXPCallUnwind
	stubHostProtected
	stubHostUnwind
	stubHost
	stubHook
	stubFinalizer
	stubForward
	stubCoroutine
	stubSequel
	stubSequelUnwind
	stubHookYield
	numStubs
)

// stubs is shared by all states, and never written. A protected stub with a
// message handler keeps it in R[0] and calls R[1].
var stubs = [numStubs][2]Inst{
	ContStore:         {stubCall(0, 2), {Op: OpResume, Base: OpResume, Y: int32(ContStore)}},
	ContArith:         {stubCall(0, 2), {Op: OpResume, Base: OpResume, Y: int32(ContArith)}},
	ContDiscard:       {stubCall(0, 1), {Op: OpResume, Base: OpResume, Y: int32(ContDiscard)}},
	ContTest:          {stubCall(0, 2), {Op: OpResume, Base: OpResume, Y: int32(ContTest)}},
	ContTestNot:       {stubCall(0, 2), {Op: OpResume, Base: OpResume, Y: int32(ContTestNot)}},
	ContConcat:        {stubCall(0, 2), {Op: OpResume, Base: OpResume, Y: int32(ContConcat)}},
	ContRetry:         {stubCall(0, 1), {Op: OpResume, Base: OpResume, Y: int32(ContRetry)}},
	StubPCall:         {stubCall(0, 0), {Op: OpProtected, Base: OpProtected}},
	StubXPCall:        {stubCall(slotSize, 0), {Op: OpProtected, Base: OpProtected, A: slotSize}},
	stubPCallUnwind:   {{Op: OpUnwind, Base: OpUnwind}},
	stubXPCallUnwind:  {{Op: OpUnwind, Base: OpUnwind, A: slotSize}},
	stubHostProtected: {stubCall(slotSize, 0), {Op: OpLeave, Base: OpLeave}},
	stubHostUnwind:    {{Op: OpUnwind, Base: OpUnwind, A: slotSize}, {Op: OpLeave, Base: OpLeave}},
	stubHost:          {stubCall(0, 0), {Op: OpLeave, Base: OpLeave}},
	stubHook:          {stubCall(0, 0), {Op: OpLeave, Base: OpLeave}},
	stubFinalizer:     {stubCall(slotSize, 0), {Op: OpLeave, Base: OpLeave}},
	stubForward:       {stubCall(0, 0), {Op: OpForward, Base: OpForward}},
	stubCoroutine:     {stubCall(0, 0), {Op: OpFinish, Base: OpFinish}},
	stubSequel:        {stubCall(sequelCallee, 0), {Op: OpForward, Base: OpForward}},
	stubSequelUnwind:  {{Op: OpUnwind, Base: OpUnwind, A: sequelCallee}, {Op: OpForward, Base: OpForward}},
	stubHookYield:     {stubCall(0, 0), {Op: OpForward, Base: OpForward}},
}

func stubCall(a, c uint16) Inst { return Inst{Op: OpCall, Base: OpCall, A: a, C: c} }

// PC returns the address of the stub's first instruction.
func (s Stub) PC() gcrt.Addr { return gcrt.Addr(uintptr(unsafe.Pointer(&stubs[s]))) }

// StubAt returns the stub that pc lies in, or -1.
func StubAt(pc gcrt.Addr) Stub {
	if i := (pc - Stub(0).PC()) / (2 * InstSize); i < gcrt.Addr(numStubs) {
		return Stub(i)
	}
	return -1
}

// position is a frame and the instruction that it is executing. A Go function
// has no instruction unless it runs a stub.
type position struct{ base, pc gcrt.Addr }

// home returns the base that the frame had when it was called.
func (p position) home() gcrt.Addr {
	if link := *LinkOf(p.base); link&LinkVararg != 0 {
		return p.base - link.Target()
	}
	return p.base
}

func (p position) function() gcrt.Value { return slot(p.base - slotSize).Get() }

// caller returns the frame below p. It fails at the bottom of a stack.
func (p position) caller() (position, bool) {
	if fn := p.function(); fn.Tag == gcrt.TagFrame {
		distance := LinkOf(p.base).Target()
		return position{p.base - distance, fn.Addr()}, distance != 0
	}
	home := p.home()
	call := LinkOf(home).Target() - InstSize
	return position{home - slotSize - gcrt.Addr(InstAt(call).A), call}, true
}

// pushFrame opens a continuation frame in the slot at a, and goes to a stub.
func (m *Machine) pushFrame(a gcrt.Addr, stub Stub) {
	slot(a).Bits = uint64(m.PC)
	*LinkOf(a + slotSize) = MakeLink(a+slotSize-m.Base, gcrt.TagFrame)
	m.Base, m.PC = a+slotSize, stub.PC()
}

// popFrame leaves a continuation frame, and returns the address of its slot.
func (m *Machine) popFrame() gcrt.Addr {
	a := m.Base - slotSize
	m.PC = slot(a).Addr()
	m.Base -= LinkOf(m.Base).Target()
	m.lastPC = m.PC
	return a
}

// frameEnd returns the end of the running Lua function's registers.
func (m *Machine) frameEnd() gcrt.Addr { return m.Base + gcrt.Addr(protoAt(m.Base).FrameBytes) }

// MaxStack is the most slots that a thread's stack can have.
const MaxStack = 1_000_000

// overflowSlots is the extra room for reporting an overflow.
const overflowSlots = 1000

// TraceSlots is how far above a frame's base a trace may reach. A stack never
// shrinks that close, since the trace checks for room only as it starts.
const TraceSlots = 1024

// ensure makes the stack reach end, and returns how far it moved.
func (m *Machine) ensure(end gcrt.Addr) gcrt.Addr {
	if end <= m.Limit {
		return 0
	}
	return m.grow(end)
}

func (m *Machine) grow(end gcrt.Addr) gcrt.Addr {
	t := m.Thread()
	need := int64(end-t.Stack) / slotSize
	if t.Slots() > MaxStack {
		m.failInHandler()
	}
	if need > MaxStack {
		m.overflows++
		m.resize(MaxStack + overflowSlots)
		m.RuntimeError("stack overflow")
	}
	return m.resize(min(max(2*t.Slots(), int(need)), MaxStack))
}

func (m *Machine) resize(size int) gcrt.Addr {
	t := m.Thread()
	delta := m.ResizeStack(t, size)
	m.Base += delta
	m.Top += delta
	m.Limit = t.Limit
	return delta
}

// shrink gives back most of a stack that is mostly unused, or has overflowed.
func (m *Machine) shrink() {
	t := m.Thread()
	used := int(max(m.Top, m.Base)-t.Stack)/slotSize + TraceSlots
	if size := t.Slots(); size > MaxStack && used < MaxStack || size <= MaxStack && size > 4*used {
		if size = min(2*used, MaxStack); m.Fits(int64(size) * slotSize) {
			m.resize(size)
		}
	}
}

// extend tries to make the stack reach end, for compiled code.
func (m *Machine) extend(end gcrt.Addr) bool {
	t := m.Thread()
	if need := int64(end-t.Stack) / slotSize; need > MaxStack || !m.Fits(2*max(need, int64(t.Slots()))*slotSize) {
		return false
	}
	m.ensure(end)
	return true
}
