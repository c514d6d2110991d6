package gcrt

// A phase is a part of a cycle. Each runs in steps of bounded work, and the script
// runs between them.
//
// Three phases end at a fixpoint: one step marks the roots and then runs out of
// things to mark, so that all that the script can reach is marked. The barrier
// stays on throughout, and no memory is reused before the last of them.
type phase uint8

const (
	idle phase = iota
	// unmarking clears the marks, in a major cycle.
	unmarking
	// marking ends at the first fixpoint. What is unmarked then leaves weak
	// values, and is doomed if it has a finalizer.
	marking
	clearingValues
	dooming
	// resurrecting marks from the doomed, up to the second fixpoint. What is
	// unmarked then is dead, and must never be handed to a script again.
	resurrecting
	clearingKeys
	closingOrphans
	sweepingStrings
	sweepingHandles
	// ending marks what the script has made since, up to the third.
	ending
)

// collector is the state of a mark collector with sticky marks.
//
// In generational mode, marks stay between cycles and mean "old": a minor
// collection marks only from the roots and the barrier's log. A major cycle,
// the only kind in incremental mode, clears the marks first. Objects made during
// a cycle are unmarked, and are found through the barrier or the roots.
type collector struct {
	phase phase
	major bool // the cycle under way is
	whole bool // it runs at once
	// rootsFresh says that the script has not run since the roots were marked, and
	// rootsKept that their marks have not been cleared since.
	rootsFresh, rootsKept bool
	// rounds counts the attempts at this phase's fixpoint.
	rounds       int
	work, budget work // of this step
	// Of markedBytes, resurrected are those that only the doomed keep.
	markedBytes, resurrected int64

	gray []Addr
	weakTables
	finalizers
}

func (h *Heap) spent() bool { return h.work >= h.budget }

// startCycle needs the last cycle's blocks swept.
func (h *Heap) startCycle(major bool) {
	h.started, h.paid = h.Bytes(), min(h.paid, h.Bytes())
	h.major, h.rounds, h.phase = major, 0, marking
	if major {
		h.forgetMarking()
		h.startUnmarking()
		h.phase, h.strings.listsYoung = unmarking, false
		return
	}
	if h.Stats.Cycles == 0 {
		h.markFixedStrings()
	}
	h.markRoots()
}

// abandonCycle turns a cycle that has not reached its first fixpoint into a major
// one that has marked nothing.
func (h *Heap) abandonCycle() {
	if !h.major {
		h.startCycle(true)
	} else if h.phase == marking {
		h.forgetMarking()
		h.unmarkAgain()
		h.phase = unmarking
	}
}

func (h *Heap) forgetMarking() {
	h.log = h.logEnd - logEntries*8
	h.gray, h.markedBytes = h.gray[:0], 0
	h.spilled.truncate(0)
	h.dirty.truncate(0)
	h.large.reset()
	for h.orphans.len() > 0 {
		At[Header](h.orphans.pop()).GC &^= enlisted
	}
	h.forgetWeakTables()
	h.doomedMarked, h.youngFinalizable = 0, 0
}

func (h *Heap) startMarking() {
	h.log, h.rootsKept = h.logEnd-logEntries*8, false
	h.startShapes()
	h.markFixedStrings()
	h.markObserved()
	h.markRoots()
}

func (h *Heap) markFixedStrings() {
	for _, list := range [...][]Addr{h.Events[:], h.strings.chars[:]} {
		for _, s := range list {
			if s != 0 {
				h.mark(s, TagString)
			}
		}
	}
}

func (h *Heap) markObserved() {
	if h.Observer != nil {
		h.Observer.Marking(h.major)
	}
}

// markRoots is not counted as work, so that a deep stack cannot use up every step.
func (h *Heap) markRoots() {
	before := h.work
	h.owner.MarkRoots()
	if h.Running != 0 {
		h.traverse(h.Running, !markedSmall(h.Running))
	}
	h.work, h.rootsFresh, h.rootsKept = before, true, true
}

// RootsStayMarked tells [Owner.MarkRoots] that what it marked last time is still marked.
func (h *Heap) RootsStayMarked() bool { return h.rootsKept }

// continueCycle works until the budget is spent, and reports whether the cycle
// ended. With divide, it stops after any phase.
func (h *Heap) continueCycle(divide bool) bool {
	h.catchUp()
	for h.phase != idle && h.runPhase() && !divide {
	}
	if h.phase != idle {
		h.veilWeakTables()
	}
	return h.phase == idle
}

// catchUp traverses again what the script has stored into since the last step.
// That is not counted as work: it grows with the script's own, and a cycle that
// left some for later might never end.
func (h *Heap) catchUp() {
	h.DrainLog()
	before := h.work
	for h.dirty.len() > 0 {
		h.traverse(h.dirty.pop(), false)
	}
	h.work = before
	for len(h.gray) > listChunk { // it may wait for several phases
		last := len(h.gray) - 1
		h.spilled.push(h.gray[last])
		h.gray = h.gray[:last]
	}
}

// runPhase reports whether the phase is done, and then enters the next.
func (h *Heap) runPhase() (done bool) {
	switch h.phase {
	case unmarking:
		done = h.unmarkBlocks()
	case marking, resurrecting, ending:
		done = h.converge()
	case clearingValues, clearingKeys:
		done = h.clearWeakTables()
	case dooming:
		done = h.doomUnmarked()
	case closingOrphans:
		done = h.closeOrphans()
	case sweepingStrings:
		done = h.sweepStrings()
	case sweepingHandles:
		done = h.sweepHandles()
	}
	if !done {
		return false
	}
	if h.phase == ending {
		h.endCycle()
		return true
	}
	h.phase++
	switch h.phase {
	case marking:
		h.startMarking()
	case clearingValues:
		h.startClearing()
		h.startDooming()
	case resurrecting:
		h.resurrected = h.markedBytes
	case clearingKeys:
		h.resurrected = max(h.markedBytes-h.resurrected, 0)
		h.markObserved()
		h.startClearing()
		h.strings.startSweep()
		h.handles.swept = 0
	case closingOrphans:
		h.waiting.truncate(0)
		h.exposed = false
	}
	return true
}

// converge works toward a fixpoint, and reports whether this is one.
func (h *Heap) converge() bool {
	for h.propagate() {
		if h.rootsFresh {
			h.rounds = 0
			return true
		}
		// What only the roots reach may take more than a step. If the script keeps
		// making such things, each attempt gets twice the time.
		h.rounds++
		h.budget = max(h.budget, h.work+min(h.budget, minorWork)/2<<min(max(h.rounds-2, 0), 30))
		h.markRoots()
	}
	return false
}

// endCycle frees all that is unmarked.
func (h *Heap) endCycle() {
	h.markObserved()
	if h.Observer != nil {
		h.Observer.Swept(h.major)
	}
	h.sweepShapes()
	h.sweepLookups(h.major)
	for subject := range h.unstable {
		if !h.Marked(subject) {
			delete(h.unstable, subject)
		}
	}
	h.due, h.youngFinalizable = h.doomed.len(), h.finalizable.len()
	h.strings.endCycle(h.major, h.generational)
	h.handles.young.truncate(0)
	h.youngStrings.truncate(0)
	if h.major {
		for _, l := range h.eachList() {
			l.trim(1)
		}
	}
	if Stress {
		h.verify()
	}
	freed, added := h.Bytes()-h.markedBytes, h.Bytes()-h.survived
	h.startSweep()
	h.planCycle(h.major && !h.whole && max(freed, 0) < added/100*int64(h.Params.MajorMinor))
	h.phase, h.major = idle, false
}

// Revive must precede any use of an object that was kept without being a root,
// such as in a cache. It reports false if the collector has given the object up.
// The answer is only right for an object that has a handle.
func (h *Heap) Revive(v Value) bool { return h.phase < clearingKeys || h.Marked(v.Addr()) }
