package jit

import (
	"slices"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
)

// This file decides when to compile, and where a trace ends.

const (
	defaultHotLoop = 56
	defaultHotExit = 10
	// maxWait is the most that a threshold rises by.
	maxWait      = 10000
	maxThreshold = 1 << 20

	// maxAttempts is how often a start is recorded before it is given up.
	maxAttempts = 8
	// After this many failures of one kind at an instruction, later traces
	// take its general form.
	polymorphicAfter = 2
	// A field access takes it at once if the interpreter saw this many changes of shape.
	polymorphicChanges = 6
	// maxTargets is how many callees or classes an instruction is specialised for.
	maxTargets = 4
	// maxChain is how many side traces in a row may start at one instruction
	// before the interpreter gets it.
	maxChain = 6

	maxTraceInsts = 3000
	maxTraceBase  = interp.TraceSlots - 400
	minTraceBase  = -64
	// maxDescents is how many older frames a trace goes on in.
	maxDescents = 2
	// A function of up to smallFunction instructions is always inlined; one
	// above largeFunction never.
	smallFunction, largeFunction = 40, 300
	maxInlineDepth               = 10
	// Loops with constant bounds and at most maxUnroll iterations of at most
	// maxUnrollBody instructions are unrolled.
	maxUnroll, maxUnrollBody = 4, 40
	// maxVariants is how many more times a loop may be compiled for other invariants.
	maxVariants = 3
	// treeBudget is the IR that the side traces of one root may have before
	// new ones end at their first join.
	treeBudget = 2500
)

func (j *JIT) eager() bool { return j.options.HotLoop == 1 && j.options.HotExit == 1 }

// callThreshold lets the loops in a function get hot before the function does.
func (j *JIT) callThreshold() int32 { return int32(2*j.options.HotLoop - 1) }

// weigh estimates the cost of compiling a trace, in IR instructions.
func weigh(t *ir.Trace) int {
	const fixedCost = 60
	weight := fixedCost + t.Size()
	for i := range t.Snapshots {
		weight += len(t.Snapshots[i].Entries)/8 + 2*len(t.Snapshots[i].Objects)
	}
	return weight
}

// load is the weight of the traces so far, in units of an average one.
func (j *JIT) load() int { return min(j.weight/150, 2000) }

// scaled raises a threshold with the code made so far. A trace repays its
// compiling after about a thousand runs. The first few are a cheap bet, but a
// program that has many spreads its time thinly, and a path must prove itself.
func (j *JIT) scaled(threshold int) int32 {
	if j.eager() {
		return 1
	}
	load := int64(j.load())
	return int32(min(int64(threshold)*(4000+250*load+load*load)/4000, int64(threshold)+maxWait))
}

// Compiling is paced, so that no frame of a game is long because many places got
// hot in it. The JIT earns credit, in units of weight, each time that running
// outside compiled code costs it some time. It may spend some four times that
// time, and save up for about a millisecond of work.
const (
	maxCredit     = 3000
	creditPerExit = 2
	creditPerHeat = 24
)

func (j *JIT) earn(credit int) { j.credit = min(j.credit+credit, maxCredit) }

// hasCredit is always true for a host that asks for traces sooner than usual.
func (j *JIT) hasCredit() bool { return j.credit > 0 || j.options.HotLoop < defaultHotLoop }

// staggered returns about threshold, so that places which run in step do not
// keep getting hot together.
func (j *JIT) staggered(threshold int) int32 {
	j.jitter = j.jitter*1664525 + 1013904223
	return int32(1 + threshold/2 + int(j.jitter>>8)%threshold)
}

// crowded reports whether the tree that r adds to has had its share of code.
func (r *recorder) crowded() bool { return r.trace.root.treeSize > treeBudget*128/(128+r.j.load()) }

// arrival is how the recorder came to an instruction.
type arrival uint8

const (
	byFlow arrival = iota
	byCall
	byBackEdge
	byUnrolling
	byReturn // into a frame that is older than the trace
)

// ending is what a trace does at an instruction.
type ending uint8

const (
	goOn ending = iota
	closeLoop
	linkHere
	giveUp
)

// ending decides whether the trace stops before the instruction at the
// machine's PC, which is not its first.
func (r *recorder) ending() ending {
	pc, t := r.m.PC, r.trace
	if r.b.End() > maxTraceInsts || r.base > maxTraceBase || r.allocated > gcrt.TraceAllocLimit/4 ||
		interp.InstAt(pc).Base == interp.OpLeave || r.steps > maxTraceInsts || r.hookIsDue() {
		return linkHere
	}
	if r.site == nil {
		return goOn
	}
	if r.fn.Interpreted {
		return linkHere
	}
	home := t.anchor != nil && r.base == 0 && r.descents == 0
	if home && pc == t.anchor.pc && (r.arrived == byBackEdge || r.arrived == byCall) {
		return closeLoop
	}
	if home && r.leavesLoop() && r.mayRetry() {
		return giveUp
	}
	compiled := r.site.anchor != nil && r.site.anchor.trace != nil
	switch {
	case r.arrived == byUnrolling:
		return goOn
	case r.arrived == byBackEdge && !r.passedOuter && r.enclosesRoot() && !r.crowded():
		r.passedOuter = true
		return goOn
	case r.arrived == byFlow && !r.passedInner && compiled && r.upsetsLoop() && !r.crowded():
		r.passedInner = true
		return goOn
	case r.arrived == byReturn && r.descents > maxDescents:
		return linkHere
	case r.arrived == byBackEdge, r.arrived == byCall && !r.worthInlining(compiled), r.site.loopEnd != 0 && compiled:
		return linkHere
	case r.site.join && r.base <= r.startBase && (r.crowded() || compiled && t.root.anchor.kind == joinAnchor):
		return linkHere
	}
	return goOn
}

// mayRetry reports whether a loop's root should wait for a more typical iteration.
func (r *recorder) mayRetry() bool {
	return r.trace.anchor.kind == loopAnchor && r.trace.anchor.attempts < 2 && !r.j.eager()
}

// enclosesRoot reports whether the loop that starts here lies around the root's, or around its call.
// A trace that has left the inner loop then goes all the way back to it, and the
// outer loop's variables stay in registers meanwhile.
func (r *recorder) enclosesRoot() bool {
	root := r.trace.root.anchor
	return root.kind == loopAnchor &&
		(r.descents > 0 || root.fn == r.fn && r.base == 0 && r.pc < root.pc && r.fn.Index(root.pc) <= int(r.site.loopEnd))
}

// upsetsLoop reports whether the compiled loop that starts here would fail a guard
// on a variable's type, as when a sum starts as 0 and goes on as a float. The
// trace then does the first iteration itself.
func (r *recorder) upsetsLoop() bool {
	return slices.ContainsFunc(r.site.anchor.trace.expects, func(e slotTag) bool {
		return int(e.slot) < int(r.fn.Source.MaxStack) && r.actual(r.base+ir.Slot(e.slot)).Tag != e.tag
	})
}

// destination returns the anchor that the trace links to at the current instruction.
func (r *recorder) destination() *anchor {
	main, t := r.fn.anchorAt(r.pc), r.trace
	switch root := t.root.anchor; {
	case root.pc != r.pc || r.base != 0 || r.passedOuter:
		return main
	case t.variant != nil:
		return t.variant
	case !t.unswitches || r.hasExec:
		return root
	}
	i := slices.IndexFunc(main.variants, func(v *anchor) bool { return v.trace == nil })
	if i < 0 && len(main.variants) < maxVariants {
		i, main.variants = len(main.variants), append(main.variants, &anchor{fn: r.fn, pc: r.pc, kind: main.kind, main: main})
	}
	if i < 0 {
		return t.root.anchor
	}
	t.variant = main.variants[i]
	t.variant.install(nil)
	return t.variant
}

// leavesLoop reports whether a loop's root trace has met its last iteration.
func (r *recorder) leavesLoop() bool {
	a := r.trace.anchor
	if a.kind != loopAnchor || r.fn != a.fn {
		return false
	}
	return r.m.PC < a.pc || r.fn.Index(r.m.PC) > int(a.fn.siteAt(a.pc).loopEnd) || interp.InstAt(r.m.PC).Base == interp.OpReturn
}

func (r *recorder) worthInlining(compiled bool) bool {
	size := len(r.fn.Source.Code)
	depth, copies := 0, 0
	if root := r.trace.root.anchor; root.fn == r.fn && root.kind != functionAnchor {
		copies++
	}
	for f, ok := r.m.Frame(r.m.Thread(), 1); ok && f.Base() >= r.address(r.low); f, ok = f.Caller() {
		if depth++; f.Function == r.fn.Function {
			copies++
		}
	}
	switch {
	case depth > maxInlineDepth || r.tailCalls > maxInlineDepth || size > largeFunction:
		return false
	case copies > 0:
		return copies == 1 && size <= smallFunction && !r.crowded()
	}
	return size <= smallFunction || !r.crowded() && (!compiled || size <= 3*smallFunction)
}

// polymorphic reports whether guards of this kind have kept failing at the
// current instruction.
func (r *recorder) polymorphic(reason ir.Reason) bool {
	if r.site == nil {
		return r.steps == 0 && r.trace.chain >= polymorphicAfter
	}
	return r.site.misses[reason] >= polymorphicAfter || reason == ir.ReasonShape && r.in.ShapeChanges() >= polymorphicChanges
}
