package gcrt

import (
	"errors"
	"sync"
	"sync/atomic"
	"unsafe"
)

// ErrMemory is what allocation panics with when memory is refused.
var ErrMemory = errors.New("not enough memory")

// Interrupt is a set of reasons for running code to stop at its next poll.
type Interrupt uint32

// InterruptCollect asks for a call of [Heap.CollectDue]. The heap's owner defines
// the other bits.
const InterruptCollect Interrupt = 1

// Sizes of the areas that machine code saves its values in.
const (
	NumSavedRegisters = 64
	NumScratch        = 16
	NumSpills         = 192
)

// Context is the part of a state that machine code reads and writes. It holds
// no Go pointers.
type Context struct {
	// Continue is where machine code starts or goes on, and Request says why it
	// returned.
	Continue Addr
	Request  uint64
	// Allocation bumps cursor toward end.
	cursor, end Addr
	// The barrier appends at log, and drains the log when it reaches logEnd.
	log, logEnd Addr
	// Base, Top and PC are the registers of the Running thread, and Limit is
	// a copy of its stack limit.
	Base, Top, PC, Limit, Running Addr
	// Fuel is what is left of the step budget.
	Fuel int64
	// Sunk counts avoided allocations down to a call of [Engine.CountSunk].
	Sunk      int64
	interrupt uint32
	// Args passes a helper's arguments and its result.
	Args [4]uint64
	// Scratch passes whole values.
	Scratch   [NumScratch]Value
	Registers [NumSavedRegisters]uint64
	Spills    [NumSpills]uint64
}

// Raise sets interrupt bits. Any goroutine may call it.
func (c *Context) Raise(bits Interrupt) { atomic.OrUint32(&c.interrupt, uint32(bits)) }

// Lower clears interrupt bits.
func (c *Context) Lower(bits Interrupt) { atomic.AndUint32(&c.interrupt, ^uint32(bits)) }

// Interrupts returns the bits that are set.
func (c *Context) Interrupts() Interrupt { return Interrupt(atomic.LoadUint32(&c.interrupt)) }

// Owner is the state that a heap belongs to.
type Owner interface {
	// MarkRoots calls [Heap.Mark] on every root, and saves the registers of
	// the running thread in it.
	MarkRoots()
	// FlushCaches forgets every shape that an inline cache holds.
	FlushCaches()
}

// Observer is code that holds references and assumptions that the heap does
// not know of: the JIT.
type Observer interface {
	// Marking is called a few times in a collection, to mark strings and
	// shapes. Swept is called after it, while [Heap.Marked] still tells which
	// objects died.
	Marking(major bool)
	Swept(major bool)
	// Changed reports that a fact about subject is about to stop holding. The
	// subject is a key that a watched table is given a value for, a watched
	// table whose metatable changes, or a prototype or an upvalue.
	Changed(subject Addr)
	// Flush discards all compiled code.
	Flush()
}

// Heap holds the objects of one Lua state.
type Heap struct {
	Context
	allocator
	pacer
	collector
	strings stringTable
	shapes  shapeTable
	handles handleTable
	views   *viewTable
	first   *startingTables

	owner    Owner
	Observer Observer
	// OnDemand, if set, hears how many bytes the heap is about to need in all, before
	// the cap is checked. It may change the cap.
	OnDemand func(bytes int64)
	// DualNumbers says that integers only stand for floats, as in Lua 5.1, so
	// none may exceed [number.MaxDual].
	DualNumbers bool
	// Collects51 selects Lua 5.1's rules: tables have no finalizers, a
	// userdata's may be set after its metatable is, and the value under a weak
	// key is strong, except in [EphemeronMode].
	Collects51 bool
	// Events holds the names of the metamethods.
	Events [NumEvents]Addr
	// eventsSet has a bit for each event that some table has had as a key.
	eventsSet uint32
	// unstable counts how often each subject has changed while watched.
	unstable map[Addr]uint8
	logSpace [logEntries]Addr
}

// startingTables has room for what the standard libraries put in a heap's
// tables. They are most of what a new state allocates, so they are recycled.
type startingTables struct {
	handles [176]handleEntry
	shapes  [160]shape
	young   [176]Handle
	strings firstStrings
}

var firstTables = sync.Pool{New: func() any { return new(startingTables) }}

// Init readies a zero Heap, which must not move afterwards. It panics with
// [ErrMemory] if the system has none.
func (h *Heap) Init(owner Owner) {
	h.owner, h.Holdings = owner, new(Holdings)
	h.log = Addr(uintptr(unsafe.Pointer(&h.logSpace[0])))
	h.logEnd = h.log + logEntries*8
	h.Params, h.epoch = DefaultParams, 1
	h.threshold, h.startAt, h.paid = minThreshold, minThreshold, minThreshold
	first := firstTables.Get().(*startingTables)
	h.handles.entries.head, h.handles.young.head = first.handles[:NoHandle+1], first.young[:0]
	h.shapes.init(first.shapes[:])
	h.strings.init(&first.strings)
	h.first = first
	for e, name := range eventNames {
		h.Events[e] = AddrOf(h.NewString(name))
	}
}

// Release gives all memory back. No object may be touched afterwards.
func (h *Heap) Release() {
	for i := range h.handles.entries.len() {
		h.handles.entries.at(i).release()
	}
	h.Holdings.Release()
	h.allocator, h.collector = allocator{Holdings: h.Holdings}, collector{}
	h.cursor, h.end = 0, 0
	h.handles, h.strings, h.shapes = handleTable{}, stringTable{}, shapeTable{}
	if h.first != nil {
		*h.first = startingTables{}
		firstTables.Put(h.first)
		h.first = nil
	}
}

// maxChanges is how often a subject changes before it is no longer taken for a
// constant. A key is one subject for all tables, so a function that is patched
// once must not cost them all that.
const maxChanges = 4

// Unstable reports whether subject has kept changing while it was watched.
func (engine Engine) Unstable(subject Addr) bool {
	h := engine.heap
	return h.unstable[subject] == maxChanges
}

// Destabilize records that subject is not to be taken for a constant.
func (h *Heap) Destabilize(subject Addr) { h.countChanges(subject, maxChanges) }

func (h *Heap) countChanges(subject Addr, n uint8) {
	if EngineOf(h).Unstable(subject) {
		return
	}
	if h.unstable == nil {
		h.unstable = map[Addr]uint8{}
	}
	h.unstable[subject] = min(h.unstable[subject]+n, maxChanges)
	h.Changed(subject)
}

// Changed tells the observer that a fact about subject stops holding.
func (h *Heap) Changed(subject Addr) {
	if h.Observer != nil {
		h.Observer.Changed(subject)
	}
}
