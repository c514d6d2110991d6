package interp

import (
	"math"
	"runtime"
	"unsafe"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/number"
	"github.com/luajitgo/luajitgo/internal/xoshiro"
)

// The interrupt bits beyond the heap's.
const (
	// InterruptHost asks for a call of Machine.OnInterrupt.
	InterruptHost gcrt.Interrupt = gcrt.InterruptCollect << (iota + 1)
	// InterruptBudget stays set while steps are counted.
	InterruptBudget
)

// MaxDepth is how deeply Go functions and Lua can call each other, and how
// deeply coroutines can nest.
const MaxDepth = 200

// Machine is a Lua state. It must not be copied.
type Machine struct {
	gcrt.Heap

	Dialect frontend.Dialect
	// Registry, Globals and Loaded (package.loaded) are roots.
	Registry, Globals, Loaded *gcrt.Table
	Main                      *gcrt.Thread
	// Roots, if set, calls Mark on the values that the host holds.
	Roots func()
	// OnInterrupt is called at the next poll after InterruptHost is raised,
	// with the bit lowered. It may raise an error, or call Abort.
	OnInterrupt func(*Machine)
	// OnExhausted is called when the step budget is spent, and must not return.
	OnExhausted func(*Machine)
	// OnPanic turns a panic of a Go function into an error value. If it is
	// nil, or declines, the panic goes on and the run is abandoned.
	OnPanic func(m *Machine, cause any) (gcrt.Value, bool)
	// OnAbandon, if set, is called when a panic or runtime.Goexit has ended the
	// outermost run, whose caller will not be returned to.
	OnAbandon func()
	// Warn receives warnings; more says that the message is to be continued.
	Warn func(message string, more bool)
	// FormatNumber, if set, appends the text of a Lua 5.1 number in place of
	// %.14g. That has at most 32 bytes.
	FormatNumber func(dst []byte, f float64) []byte
	// Rules is the dialect's description. Before any call a host may change
	// RawTableLength, FormatsOnlyText and NumberErrors.
	Rules frontend.Rules
	// Random is the state of math.random.
	Random xoshiro.Generator
	// FindShortcut, if set, returns the shortcut for a call site, or nil.
	FindShortcut func(*CallSite) *Shortcut
	// JIT is nil when there is none.
	JIT Compiler
	// Foreign belongs to the C API.
	Foreign Foreign
	// CRules is nil until there is C data.
	CRules CRules
	// NewLiteral makes the value of a constant that is C data.
	NewLiteral func(*Machine, *frontend.Constant) gcrt.Value
	// Direct is the typed Go function that is running, until it uses the state.
	Direct *DirectFunc
	// Sampler is nil unless the machine is being profiled.
	Sampler *Sampler

	metatables [gcrt.NumTags]gcrt.Addr
	// classes has those of views by ID, and classRoots their tables.
	classes    []*Class
	classRoots *gcrt.Table
	goStrings  *goStrings
	// next and ipairsStep are what pairs and ipairs return.
	iterators              [2]gcrt.Value
	memoryError, cdataName gcrt.Value
	wrapModel              gcrt.Value              // see Wrap
	typeNames              [gcrt.NumTags]gcrt.Addr // made on first use
	failure                failure
	waitingErrors          []gcrt.Value // see executeWhileFailing
	// These belong to Lua 5.1.
	environments, tailCounts sideTable
	// protector is the Go function that runs the last of protected.
	protector gcrt.Value
	protected []func()

	// Depth counts the nested runs of the interpreter, and Runs all so far.
	Depth, Runs        int
	loopHeat, callHeat int32
	// heat is the counter of the site that the fast loop stopped to tick at.
	heat gcrt.Addr
	hookState
	// lookups is the address of the heap's lookup cache, once the fast loop uses it.
	lookups     gcrt.Addr
	unknownKeys uint16
	cacheMisses uint8
	integers    integerRange
	finalizing  bool
	ending      bool // CollectStep has yet to report the end of a cycle
	closing     bool // Finalize has been called
	inNative    bool
	overflowed  bool // MaxDepth has been reported
	// handlers counts the message handlers in progress, and overflows the stack
	// overflows since the first of them began.
	handlers, overflows int
	// retried is an instruction that ran out of memory, and the cycle count
	// after the collection made for it.
	retried      gcrt.Addr
	retriedCycle int64
	// concatEnd is where the operands that are left end in the frame, while an
	// OpConcat that has replaced some is being executed. Otherwise it is zero.
	concatEnd gcrt.Addr
	scratch   []byte
}

// These are offsets from the machine's context.
const (
	contextOffset    = unsafe.Offsetof(Machine{}.Heap) + unsafe.Offsetof(gcrt.Heap{}.Context)
	ContextDepth     = int32(unsafe.Offsetof(Machine{}.Depth) - contextOffset)
	ContextCountdown = int32(unsafe.Offsetof(Machine{}.hookState) + unsafe.Offsetof(hookState{}.countdown) - contextOffset)
	ContextRandom    = int32(unsafe.Offsetof(Machine{}.Random) - contextOffset)
)

// New returns a machine with empty tables and no libraries. It panics with
// [gcrt.ErrMemory] if the system has none.
func New(dialect frontend.Dialect) *Machine {
	m := &Machine{Dialect: dialect, Rules: *dialect.Rules(), loopHeat: Cold, callHeat: Cold}
	m.Init((*owner)(m))
	m.DualNumbers, m.Collects51 = m.Rules.FloatsOnly, m.Rules.OldCollector
	m.integers.span = math.MaxUint64
	if m.DualNumbers {
		m.integers = integerRange{number.MaxDual, 2 * number.MaxDual}
	}
	m.memoryError = m.NewString(gcrt.ErrMemory.Error()).Value()
	m.protector = m.NewFunction(runProtected, BuiltinNone)
	if runtime.GOARCH == "wasm" {
		m.loopHeat, m.callHeat = yieldPeriod, yieldPeriod
	}
	m.Main = m.newThread(64)
	m.Main.Status, m.Main.Pinned = gcrt.ThreadRunning, 1
	m.load(m.Main)
	m.Registry, m.Globals, m.Loaded = m.NewTable(2, 8), m.NewTable(0, 48), m.NewTable(0, 16)
	m.fillRegistry()
	return m
}

// Finalize closes the main thread's pending variables and runs every
// finalizer, as closing a state does. A Go function that calls it must not
// return, since it abandons all frames.
func (m *Machine) Finalize() {
	m.switchTo(m.Main)
	m.SetHook(m.Main, gcrt.Nil, 0, 0)
	m.finalizing, m.closing = true, true
	m.closeAll()
	m.DoomAll()
	m.finalizing = false
	m.Protect(m.RunFinalizers)
}

// Close frees the machine's memory, without running anything.
func (m *Machine) Close() {
	if m.JIT != nil {
		m.JIT.Close()
	}
	m.Registry, m.Globals, m.Loaded, m.Main, m.Running = nil, nil, nil, nil, 0
	m.Release()
}

// Thread returns the running thread.
func (m *Machine) Thread() *gcrt.Thread { return (*gcrt.Thread)(m.Running.Pointer()) }

// owner is a machine as its heap sees it.
type owner Machine

// MarkRoots implements [gcrt.Owner].
func (o *owner) MarkRoots() {
	m := (*Machine)(o)
	m.save()
	for _, v := range [...]gcrt.Value{m.Registry.Value(), m.Globals.Value(), m.Loaded.Value(), m.Main.Value(),
		m.iterators[0], m.iterators[1], m.wrapModel, m.memoryError, m.failure.value, m.protector, m.environments.table, m.tailCounts.table} {
		m.Mark(v)
	}
	if m.CRules != nil {
		m.Mark(m.CRules.Root())
		m.Mark(m.cdataName)
	}
	if m.classRoots != nil {
		m.Mark(m.classRoots.Value())
	}
	for _, v := range m.waitingErrors {
		m.Mark(v)
	}
	for _, meta := range m.metatables {
		if meta != 0 {
			m.Mark(gcrt.At[gcrt.Table](meta).Value())
		}
	}
	for _, names := range [...][]gcrt.Addr{m.typeNames[:], m.eventNames[:]} {
		for _, name := range names {
			if name != 0 {
				m.Mark(gcrt.At[gcrt.String](name).Value())
			}
		}
	}
	if m.Roots != nil {
		m.Roots()
	}
}

// MetatableOf returns the address of v's metatable, or zero.
func (m *Machine) MetatableOf(v gcrt.Value) gcrt.Addr {
	switch v.Tag {
	case gcrt.TagTable:
		return v.Table().Meta
	case gcrt.TagUserdata:
		return v.Userdata().Meta
	}
	return m.metatables[v.Tag%gcrt.NumTags]
}

// SetMetatableOf sets the metatable of v, or of all values of its type. It may be nil.
func (m *Machine) SetMetatableOf(v gcrt.Value, meta *gcrt.Table) {
	switch v.Tag {
	case gcrt.TagTable:
		m.SetMetatable(v.Table(), meta)
	case gcrt.TagUserdata:
		if view := v.View(); view != nil {
			m.rebind(view)
		}
		if !v.IsCData() { // whose type has its metamethods
			m.SetUserdataMetatable(v.Userdata(), meta)
		}
	default:
		for tag := range m.metatables {
			if gcrt.Tag(tag).TypeName() == v.Tag.TypeName() {
				m.metatables[tag] = gcrt.AddrOf(meta)
			}
		}
		// Compiled code takes these metatables for constants.
		m.FlushJIT()
	}
}

// FlushJIT discards all compiled code.
func (m *Machine) FlushJIT() {
	if m.JIT != nil {
		m.JIT.Flush()
	}
}

// Meta returns v's metamethod for e, or nil.
func (m *Machine) Meta(v gcrt.Value, e gcrt.Event) gcrt.Value {
	if v.IsCData() {
		return m.CRules.Meta(v, e)
	}
	return m.Metamethod(m.MetatableOf(v), e)
}

// SetStepBudget allows n more steps; a negative n lifts the budget. A step is
// a backward jump, the entry of a Lua function, or a Go function's Poll.
func (m *Machine) SetStepBudget(n int64) {
	if counting := n >= 0; counting != m.budgeted() {
		m.FlushJIT()
		if counting {
			m.Raise(InterruptBudget)
		} else {
			m.Lower(InterruptBudget)
		}
	}
	m.Fuel = n
}

// budgeted reports whether steps are being counted.
func (m *Machine) budgeted() bool { return m.Interrupts()&InterruptBudget != 0 }

// Poll lets a long Go function be interrupted, and counts a step. It does not
// collect, but it may raise an error.
func (m *Machine) Poll() {
	if bits := m.Interrupts(); bits&(InterruptHost|InterruptBudget) != 0 {
		m.spend(bits)
		m.answerHost()
	}
}

func (m *Machine) spend(bits gcrt.Interrupt) {
	if bits&InterruptBudget == 0 {
		return
	}
	if m.Fuel <= 0 {
		m.OnExhausted(m)
	}
	m.Fuel--
}

func (m *Machine) answerHost() {
	if m.Interrupts()&InterruptHost != 0 {
		if m.Lower(InterruptHost); m.OnInterrupt != nil {
			m.OnInterrupt(m)
		}
	}
}

// tick follows a backward jump or the entry of a Lua function.
func (m *Machine) tick() {
	if bits := m.Interrupts(); bits != 0 {
		m.spend(bits)
		m.attend()
	}
}

// attend answers the interrupts, between two instructions.
func (m *Machine) attend() {
	if m.Interrupts()&(gcrt.InterruptCollect|InterruptHost) != 0 {
		m.attendBelow(m.liveTop())
	}
}

// attendBelow answers the interrupts when the slots from top up are dead.
func (m *Machine) attendBelow(top gcrt.Addr) {
	saved := m.Top - m.Base
	m.Top = top
	m.answerHost()
	if m.Interrupts()&gcrt.InterruptCollect != 0 {
		m.collectDue()
	}
	m.Top = m.Base + saved
}
