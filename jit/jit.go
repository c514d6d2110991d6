// Package jit finds hot paths, records them as traces, and runs their machine
// code. It is machinery, with no stable API.
//
// A root trace starts at an anchor: a loop header, a function's entry, the
// instruction after a call, or a join. A side trace starts at a hot exit of
// another and is linked to it in machine code. Every trace ends by looping or
// by jumping to an anchor, with the stack up to date. An instruction that has
// no specialised form runs in the interpreter, from within the trace.
//
// Invariants:
//   - The collector never runs while a trace has values in registers: only
//     after an exit, or within an OpExec, across which nothing is live.
//   - A trace holds its constants weakly, but for strings. It is discarded when
//     one dies, or when a fact that it depends on changes.
//   - Within an instruction, every guard precedes every effect that running the
//     instruction again would repeat.
//   - No decision reads a clock, so a program compiles the same traces each run.
package jit

import (
	"cmp"
	"errors"
	"io"
	"time"

	"github.com/luajitgo/luajitgo/backend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
)

// Options configures a state's JIT.
type Options struct {
	// HotLoop and HotExit are the thresholds; zero selects the default.
	HotLoop, HotExit int
	// Log gets a line for each trace or abort, and Dump each trace in full.
	Log, Dump io.Writer
	// Disassemble formats machine code for Dump.
	Disassemble func(code []byte, address uintptr) string
	// Test, if set, turns on the checks and modes that tests use.
	Test *TestMode
}

// TestMode is what tests can ask of the JIT. Every trace is verified.
type TestMode struct {
	// ForceExits, if not zero, fails a guard after at most that many have passed.
	ForceExits int
	// Baseline does without the instructions that not every CPU has.
	Baseline bool
	// Fired, if not nil, counts the uses of each fold rule.
	Fired map[string]int
	// FirstLine keeps root traces from starting above that line.
	FirstLine int
	// BeforeOptimising may damage each recorded trace, or panic.
	BeforeOptimising func(*ir.Trace)
	// OnTrace sees each optimised trace, with its listing.
	OnTrace func(t *ir.Trace, chunk string, line int, listing func() string)
	// OnExit is called after each exit, with the means to ask where it led.
	OnExit func(where func() (chunk string, line int))
	// OnInternalError sees each fault of the compiler.
	OnInternalError func(error)
}

// Stats counts what the JIT has done.
type Stats struct {
	// Entries counts the times that the interpreter entered compiled code, and
	// Exits the guards that came back to it.
	Traces, Aborts, Exits, Entries int64
	// CodeBytes is all the code made, also that which was discarded.
	CodeBytes, InternalErrors, Flushes int64
	CompileTime                        time.Duration
}

// JIT is the compiler of one state.
type JIT struct {
	m       interp.Controls
	options Options
	stats   Stats
	off     bool
	// unavailable says why nothing can be compiled.
	unavailable error

	target    backend.Target
	allocator *backend.Allocator
	code      *code
	// traces holds the live traces, and some dead ones; young those whose
	// constants the collector has not checked.
	traces, young []*trace
	weight        int // of the traces made, halved by each flush
	credit        int // the weight that may be compiled now; see earn
	jitter        uint32
	deadBytes     int
	charged       int64
	exits         []*exit
	execs         []execSite
	directs       directCalls
	dependents    map[gcrt.Addr][]*trace
	// recorders holds the recordings in progress, which nest when a Go function
	// calls back into Lua. Idle ones follow them, in its capacity.
	recorders []*recorder

	// helping is one more than the exit of the helper in progress, if it has one.
	helping int
	// stepFirst makes the next Enter run its instruction in the interpreter.
	stepFirst bool
	objects   []gcrt.Addr
	chaos     uint32
}

// code is a state's executable memory. It is an object of its own that refers
// to nothing of the state, so that a cleanup can free it.
type code struct {
	pages   *backend.Pages
	guarded bool // it has its cleanup
}

func (c *code) release() {
	if c.pages != nil {
		c.pages.Close()
		c.pages = nil
	}
}

var errNoTarget = errors.New("no back end for this architecture")

// Attach gives m a JIT. It sets m.JIT unless none is available.
func Attach(m *interp.Machine, options Options) *JIT {
	if options.Test == nil {
		options.Test = environmentTestMode()
	}
	if options.HotLoop <= 0 {
		options.HotLoop = defaultHotLoop
	}
	if options.HotExit <= 0 {
		options.HotExit = defaultHotExit
	}
	options.HotLoop, options.HotExit = min(options.HotLoop, maxThreshold), min(options.HotExit, maxThreshold)
	j := &JIT{m: interp.ControlsOf(m), options: options, code: new(code), credit: maxCredit, target: newTarget(options.Test != nil && options.Test.Baseline)}
	if j.target == nil {
		j.unavailable = errNoTarget
		return j
	}
	m.JIT, m.Observer, m.Sunk = j, j, gcrt.SunkBatch
	j.SetEnabled(true)
	return j
}

// Stats returns the counts so far.
func (j *JIT) Stats() Stats { return j.stats }

// CodeSize returns the bytes of executable memory in use.
func (j *JIT) CodeSize() int {
	if j.code.pages == nil {
		return 0
	}
	return j.code.pages.Size()
}

// Unavailable says why nothing is compiled, or returns nil. A system's refusal
// of executable memory shows once the first trace is due.
func (j *JIT) Unavailable() error { return j.unavailable }

// Enabled implements [interp.Compiler].
func (j *JIT) Enabled() bool { return !j.off }

// SetEnabled implements [interp.Compiler].
func (j *JIT) SetEnabled(on bool) {
	if j.off = !on || j.unavailable != nil; j.off {
		j.Flush()
		j.m.SetHeat(interp.Cold, interp.Cold)
	} else {
		j.m.SetHeat(int32(j.options.HotLoop), j.callThreshold())
	}
}

// SetThresholds implements [interp.Compiler].
func (j *JIT) SetThresholds(loop, exit int) {
	j.options.HotLoop = min(cmp.Or(loop, j.options.HotLoop), maxThreshold)
	j.options.HotExit = min(cmp.Or(exit, j.options.HotExit), maxThreshold)
	j.SetEnabled(j.Enabled())
}

// Close implements [interp.Compiler].
func (j *JIT) Close() {
	j.code.release()
	j.traces, j.young, j.exits, j.execs, j.dependents, j.recorders, j.off = nil, nil, nil, nil, nil, nil, true
}
