package jit

import (
	"unsafe"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
)

// function is what the JIT knows of a Lua function.
type function struct {
	*interp.Function
	sites []site
	// entries backs the prototype's Entries.
	entries []landing
	// assigned says for each upvalue whether any closure assigns its variable.
	assigned       []bool
	assignedWithin *interp.Registers
}

// site is what the JIT knows of an instruction.
type site struct {
	anchor *anchor
	// loopEnd is the last instruction that jumps back here, if any.
	loopEnd int32
	join    bool
	// transient says that a table which a trace took for a class here has died.
	transient bool
	// swings says that it often goes either way, so that a form without a guard pays.
	swings bool
	misses misses
}

// misses counts, by reason, the side traces that started at an instruction.
type misses [ir.ReasonValue + 1]uint8

type anchorKind uint8

const (
	loopAnchor anchorKind = iota
	functionAnchor
	returnAnchor
	joinAnchor
)

func (k anchorKind) String() string { return [...]string{"loop", "function", "return", "join"}[k] }

// anchor is a place where a root trace can start.
type anchor struct {
	trace    *trace
	fn       *function
	pc       gcrt.Addr
	kind     anchorKind
	attempts uint8
	// replaced counts the traces that were given up for being the cold path.
	replaced uint8

	// A loop that meets other invariants than it was compiled for gets variants:
	// anchors at the same place that only its side traces lead to. The entry of
	// a variant without a trace is that of the main anchor.
	main     *anchor
	variants []*anchor
	entry    gcrt.Addr
}

// cell returns the place that traces jump to a through.
func (a *anchor) cell() *gcrt.Addr {
	if a.main != nil {
		return &a.entry
	}
	return &landingAt(a.fn.Exec, a.pc).entry
}

// landing is what compiled code needs to know of an instruction. A prototype's
// Entries has one for each.
type landing struct {
	// entry is the code that starts there, or zero. Traces jump through it.
	entry gcrt.Addr
	// arrivals counts the jumps from compiled code that found none.
	arrivals int32
}

// landingAt makes a pointer into Go's heap from a number, which checkptr refuses.
// The function's entries keep that memory alive, and Go does not move it.
//
//go:nocheckptr
func landingAt(p *gcrt.Proto, pc gcrt.Addr) *landing {
	return gcrt.At[landing](p.Entries + (pc-p.Code)/interp.InstSize*gcrt.Addr(unsafe.Sizeof(landing{})))
}

// entry returns the code for the machine's PC, which is in a Lua function.
func (j *JIT) entry() gcrt.Addr {
	if p := j.runningProto(); j.m.PC == p.Code {
		return p.Entry
	} else if p.Entries != 0 {
		return landingAt(p, j.m.PC).entry
	}
	return 0
}

func (j *JIT) runningProto() *gcrt.Proto {
	return gcrt.At[gcrt.Value](j.m.Base - gcrt.ValueSize).Closure().Prototype()
}

func functionOf(f *interp.Function) *function {
	fn, ok := f.Compiled.(*function)
	if !ok {
		fn = &function{Function: f}
		f.Compiled = fn
	}
	return fn
}

func (f *function) makeLandings() {
	if f.entries == nil {
		f.entries = make([]landing, len(f.Source.Code))
		f.Exec.Entries = gcrt.AddrOf(&f.entries[0])
	}
}

// survey finds the loop headers and the joins.
func (f *function) survey() {
	f.sites = make([]site, len(f.Source.Code))
	f.makeLandings()
	arrivals := make([]uint8, len(f.sites)+2)
	for i := range f.sites {
		for _, next := range f.EffectAt(i).Next {
			if next >= 0 && next <= i {
				f.sites[next].loopEnd = int32(max(i, 1))
			} else if next >= 0 && f.reachable(i) {
				arrivals[next] = min(arrivals[next]+1, 2)
			}
		}
	}
	for i := range f.sites {
		op := interp.InstAt(f.PC(i)).Base
		// A trace that is about to end anyway gains nothing from a link.
		f.sites[i].join = arrivals[i] > 1 && op != interp.OpReturn && op != interp.OpForLoop && op != interp.OpLoop && op != interp.OpJump
	}
}

// reachable leaves out the instructions that the usual flow skips: the call of
// an operator's metamethod, and the jump that a test has absorbed.
func (f *function) reachable(i int) bool {
	switch interp.InstAt(f.PC(i)).Base {
	case interp.OpMeta, interp.OpMetaK:
		return false
	case interp.OpJump:
		return i == 0 || interp.InstAt(f.PC(i-1)).Base < interp.OpEq || interp.InstAt(f.PC(i-1)).Base > interp.OpTestSet
	}
	return true
}

func (f *function) siteAt(pc gcrt.Addr) *site {
	if f.sites == nil {
		f.survey()
	}
	return &f.sites[f.Index(pc)]
}

// running returns the function of the running frame, which is a Lua one.
func (j *JIT) running() *function {
	return functionOf(j.m.FunctionOf(j.runningProto()))
}

func (f *function) anchorAt(pc gcrt.Addr) *anchor {
	s := f.siteAt(pc)
	if s.anchor == nil {
		s.anchor = &anchor{fn: f, pc: pc, kind: joinAnchor}
		switch {
		case s.loopEnd != 0:
			s.anchor.kind = loopAnchor
		case pc == f.Exec.Code:
			s.anchor.kind = functionAnchor
		case s.anchor.call() != nil:
			s.anchor.kind = returnAnchor
		}
	}
	return s.anchor
}

// call returns the call that returns to a, or nil.
func (a *anchor) call() *interp.Inst {
	if a.pc == a.fn.Exec.Code {
		return nil
	}
	if in := interp.InstAt(a.pc - interp.InstSize); in.Base == interp.OpCall || in.Base == interp.OpTForCall {
		return in
	}
	return nil
}

// install makes t, which may be nil, the trace that runs at a.
func (a *anchor) install(t *trace) {
	a.trace = t
	if a.main != nil {
		if a.entry = *a.main.cell(); t != nil {
			a.entry = t.code
		}
		return
	}
	defer func() {
		for _, v := range a.variants {
			v.install(v.trace)
		}
	}()
	var entry gcrt.Addr
	if in := interp.InstAt(a.pc); t != nil {
		// Returns and joins serve compiled code only. The interpreter is in cold
		// code when it meets one, and would soon be back.
		if entry = t.code; a.kind == loopAnchor || a.kind == functionAnchor {
			in.Op = interp.OpTrace
		}
	} else {
		in.Unhook()
	}
	if *landingAt(a.fn.Exec, a.pc) = (landing{entry: entry}); a.pc == a.fn.Exec.Code {
		a.fn.Exec.Entry = entry
	} else if call := a.call(); call != nil {
		call.K = uint64(entry)
	}
}
