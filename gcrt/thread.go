package gcrt

import "unsafe"

// ThreadStatus is what a coroutine is doing.
type ThreadStatus uint8

// The statuses of a thread.
const (
	ThreadFresh     ThreadStatus = iota // never resumed
	ThreadSuspended                     // in a yield
	ThreadRunning
	ThreadNormal // it resumed another
	ThreadDead
	ThreadFailed // dead of an error; its stack is kept for tracebacks
)

// Thread is a coroutine. Its frames are data in its stack.
//
// Every slot of the stack holds a valid value: the collector marks the slots
// below Top and clears the rest.
type Thread struct {
	Header
	Status   ThreadStatus
	HookMask uint8
	// Pinned counts the Go calls in progress, which a yield cannot cross.
	Pinned uint32
	// Stack is the first slot. Limit lies StackSpare slots before the end.
	Stack, Limit Addr
	// Base, Top and PC are the registers, saved while another thread runs.
	Base, Top, PC Addr
	Open          Addr // the open upvalue with the highest slot
	Parent        Addr // the thread that resumed this one
	// Pending is a buffer of the slot numbers of to-be-closed variables.
	Pending                Addr
	NumPending, pendingCap uint32
	Hook                   Value
	// Error is what a failed thread died of.
	Error                 Value
	HookCount, HookPeriod int32
	// Depth counts the threads between this one and the main one.
	Depth  uint32
	InHook bool
	// Detachable counts the calls among Pinned that a yield may abandon.
	Detachable uint8
	// Foreign is what C keeps in a thread. A new one copies the main thread's.
	Foreign ThreadForeign
}

// ThreadForeign is the C API's part of a thread. A lua_State is the address of
// its State, so that Extra is the extra space before it.
type ThreadForeign struct {
	Extra uint64
	State Addr
}

const (
	// StackSpare slots beyond Limit let a frame call a metamethod unchecked.
	StackSpare = 8
	// stackPrefix is the size of a stackHeader.
	stackPrefix = 16
)

// Value returns t as a value.
func (t *Thread) Value() Value { return Value{uint64(AddrOf(t)), TagThread} }

// Slots returns how many slots lie below Limit.
func (t *Thread) Slots() int { return int(t.Limit-t.Stack) / ValueSize }

func (t *Thread) buffer() Addr { return t.Stack - stackPrefix }

// stackHeader opens a stack's buffer.
type stackHeader struct {
	bytes  int64
	thread Addr
}

func stackBytes(buffer Addr) int { return int(At[stackHeader](buffer).bytes) }

// thread returns the thread of an open upvalue.
func (u *Upvalue) thread() *Thread { return At[Thread](At[stackHeader](u.Own.Addr()).thread) }

func (h *Heap) newStack(slots int) Addr {
	size := stackPrefix + (slots+StackSpare)*ValueSize
	a := h.alloc(size)
	clear(bytesAt(a, size))
	At[stackHeader](a).bytes = int64(size)
	return a + stackPrefix
}

// NewThread returns a fresh thread with an empty stack.
func (h *Heap) NewThread(slots int) *Thread {
	stack := h.newStack(slots)
	t := At[Thread](h.alloc(threadSize))
	*t = Thread{Header: Header{Tag: TagThread}, Stack: stack, Limit: stack + Addr(slots*ValueSize), Base: stack, Top: stack}
	At[stackHeader](t.buffer()).thread = AddrOf(t)
	return t
}

// ResizeStack moves t's stack to a buffer of the given size, adjusting its
// saved registers and open upvalues, and returns the distance moved.
func (h *Heap) ResizeStack(t *Thread, slots int) Addr {
	old := t.buffer()
	stack := h.newStack(slots)
	copy(bytesAt(stack, (slots+StackSpare)*ValueSize), bytesAt(t.Stack, stackBytes(old)-stackPrefix))
	delta := stack - t.Stack
	t.Stack, t.Limit = stack, stack+Addr(slots*ValueSize)
	t.Base += delta
	t.Top += delta
	At[stackHeader](t.buffer()).thread = AddrOf(t)
	for a := t.Open; a != 0; a = *At[Upvalue](a).next() {
		u := At[Upvalue](a)
		u.Place += delta
		u.Own.Bits = uint64(t.buffer())
	}
	if markedSmall(AddrOf(t)) {
		h.keep(t.buffer(), stackBytes(t.buffer()))
	}
	size := stackBytes(old)
	poisonBytes(old, size)
	h.discard(old, size)
	return delta
}

// OpenUpvalue returns the upvalue for a slot of t's stack, making it if need be.
func (engine Engine) OpenUpvalue(t *Thread, slot Addr) *Upvalue {
	h := engine.heap
	link := &t.Open
	for *link != 0 {
		u := At[Upvalue](*link)
		if u.Place == slot {
			return u
		}
		if u.Place < slot {
			break
		}
		link = u.next()
	}
	u := At[Upvalue](h.alloc(UpvalueSize))
	*u = Upvalue{Header: Header{Tag: TagUpvalue}, Place: slot, Own: Value{Bits: uint64(t.buffer())}}
	*u.next(), *link = *link, AddrOf(u)
	return u
}

// FindUpvalue returns the open upvalue for a slot of t's stack, or nil.
func (t *Thread) FindUpvalue(slot Addr) *Upvalue {
	for a := t.Open; a != 0; a = *At[Upvalue](a).next() {
		if u := At[Upvalue](a); u.Place == slot {
			return u
		}
	}
	return nil
}

// CloseUpvalues closes t's upvalues from level up.
func (engine Engine) CloseUpvalues(t *Thread, level Addr) {
	h := engine.heap
	for t.Open != 0 {
		u := At[Upvalue](t.Open)
		if u.Place < level {
			return
		}
		t.Open = *u.next()
		v := u.ref().Get()
		u.Own.Set(v)
		u.Place = AddrOf(&u.Own)
		h.barrier(&u.Header, v)
	}
}

func (t *Thread) pending() []uint32 { return unsafe.Slice(At[uint32](t.Pending), t.pendingCap) }

// PushPending records slot as a to-be-closed variable.
func (engine Engine) PushPending(t *Thread, slot Addr) {
	h := engine.heap
	if t.NumPending == t.pendingCap {
		old, n := t.pending(), max(4, 2*t.pendingCap)
		t.Pending, t.pendingCap = h.allocFor(AddrOf(t), int(n)*4), n
		copy(t.pending(), old)
	}
	t.pending()[t.NumPending] = uint32((slot - t.Stack) / ValueSize)
	t.NumPending++
}

// LastPending returns the slot of the newest to-be-closed variable, or zero.
func (t *Thread) LastPending() Addr {
	if t.NumPending == 0 {
		return 0
	}
	return t.Stack + Addr(t.pending()[t.NumPending-1])*ValueSize
}

// NextOpen returns the open upvalue below u, or nil.
func (u *Upvalue) NextOpen() *Upvalue { return Maybe[Upvalue](*u.next()) }
