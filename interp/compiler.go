package interp

import "github.com/luajitgo/luajitgo/gcrt"

// Compiler is the JIT, as the interpreter sees it. Its methods are called with
// the machine's registers up to date, and leave them so.
type Compiler interface {
	gcrt.Observer
	// Hot reports that the loop or function that starts at PC is hot. It may
	// run any number of instructions, but never an OpLeave.
	Hot(heat *int32)
	// Enter runs the compiled code for the OpTrace at PC, with the same limit.
	Enter()
	// Recover reports whether a panic came from a helper of compiled code, in
	// which case the instruction that needed it is ready to run again. Either
	// way it drops the recordings deeper than the machine's Depth.
	Recover() bool
	// MakeFrame leaves the trace that is calling a [DirectFunc], if one is.
	MakeFrame()
	// SetEnabled turns compiling and compiled code on or off.
	SetEnabled(on bool)
	// SetThresholds sets how hot a loop and an exit must be. Zero changes nothing.
	SetThresholds(loop, exit int)
	// Enabled reports whether they are on.
	Enabled() bool
	// Close frees the compiled code.
	Close()
}

// Controls is a machine as the JIT sees it. Its own methods work between two
// instructions, and so are of no use to a Go function or a host.
type Controls struct {
	*Machine
	gcrt.Engine
}

// ControlsOf returns that view of m.
func ControlsOf(m *Machine) Controls { return Controls{m, m.engine()} }

func (m *Machine) engine() gcrt.Engine { return gcrt.EngineOf(&m.Heap) }

// Step executes the instruction at PC, which is not an OpLeave. One that calls
// a Lua function or a metamethod only starts it.
func (c Controls) Step() {
	if c.hooks != 0 {
		c.hookInstruction()
	}
	c.step()
}

// CallNative is Step for a call of the Go function at fn with the arguments up
// to Top. No hook may be due.
func (c Controls) CallNative(fn gcrt.Addr, link Link) {
	if c.hooks != 0 && Counted(link.Target()-InstSize) {
		c.countdown--
	}
	c.callNative(fn, link)
}

// Attend answers the interrupts. It may collect, run finalizers or raise an error.
func (c Controls) Attend() { c.attend() }

// Extend tries to make the stack reach end.
func (c Controls) Extend(end gcrt.Addr) bool { return c.extend(end) }

// Budgeted reports whether steps are being counted.
func (c Controls) Budgeted() bool { return c.budgeted() }

// Hooked reports whether the hook in force rules out compiled code.
func (c Controls) Hooked() bool { return c.interpretsOnly }

// Counting reports whether compiled code must count its instructions, at
// ContextCountdown. All code is discarded when that changes.
func (c Controls) Counting() bool { return c.counting }

// Countdown returns after how many instructions the count hook comes next, the
// one at PC included, and how many lie between its calls.
func (c Controls) Countdown() (left, period int64) {
	if c.hooks&HookCount == 0 {
		return idleCount, idleCount
	}
	return c.countdown, int64(c.Thread().HookPeriod)
}

// Count counts n instructions that compiled code ran before an exit.
func (c Controls) Count(n int64) {
	c.countdown -= n
	if c.hooks&HookCount == 0 && c.countdown < idleCount/2 {
		c.counting = false
		c.FlushJIT()
	}
}

// SetHeat sets how many iterations make a loop hot, and how many calls a
// function, also in the code that is loaded already.
func (c Controls) SetHeat(loop, call int32) { c.setHeat(loop, call) }

// Child returns the prototype that an OpClosure of p instantiates.
func (c Controls) Child(p *gcrt.Proto, in *Inst) *gcrt.Proto { return c.child(p, in) }

// CountClosure notes that a closure of p is being made.
func (c Controls) CountClosure(p *gcrt.Proto) { c.countClosure(p) }

// LearnSize updates an OpNewTable from what its last table has grown to.
func (c Controls) LearnSize(in *Inst) { c.learnSize(in) }
