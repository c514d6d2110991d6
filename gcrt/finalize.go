package gcrt

// finalizers is how far the lists of objects that have one are dealt with.
type finalizers struct {
	// The finalizable objects from youngFinalizable on were added since the last cycle.
	youngFinalizable int
	// Dooming goes down from undoomed, leaving zeros, and then closes the gaps,
	// moving the object at gapEnd to gapStart.
	undoomed, gapStart, gapEnd int
	// The doomed objects below finalized have had their calls, and those below due
	// may. The cycle has marked those below doomedMarked.
	finalized, due, doomedMarked int
	// registered counts the objects added since the last [Heap.FinalizerQuota], while
	// finalizers were due.
	registered int
	closing    bool
}

// registerFinalizer is told that o has been given a metatable.
func (h *Heap) registerFinalizer(o *Header, meta *Table) {
	wanted := o.Tag == TagUserdata
	if !h.Collects51 {
		wanted = !h.Metamethod(AddrOf(meta), EventGC).IsNil()
	}
	if !wanted || o.GC&finalizable != 0 || h.closing {
		return
	}
	o.GC |= finalizable
	h.finalizable.push(AddrOf(o))
	if h.HasDoomed() {
		h.registered++
	}
	if h.phase > marking { // it is too late for this cycle to doom it
		h.mark(AddrOf(o), o.Tag)
	}
}

func (h *Heap) startDooming() {
	h.undoomed, h.gapStart, h.gapEnd = h.finalizable.len(), h.youngFinalizable, h.youngFinalizable
}

// doomUnmarked queues the unreachable objects for finalization, newest first.
func (h *Heap) doomUnmarked() (done bool) {
	for h.undoomed > h.youngFinalizable && !h.spent() {
		h.undoomed--
		if a := h.finalizable.at(h.undoomed); h.closing || !markedSmall(*a) {
			h.doomed.push(*a)
			*a = 0
		}
		h.work += 32
	}
	for ; h.gapEnd < h.finalizable.len() && !h.spent(); h.gapEnd++ {
		if a := *h.finalizable.at(h.gapEnd); a != 0 {
			*h.finalizable.at(h.gapStart) = a
			h.gapStart++
		}
		h.work += 8
	}
	if h.gapEnd < h.finalizable.len() {
		return false
	}
	h.finalizable.truncate(h.gapStart)
	return true
}

func (h *Heap) markDoomed() {
	from := max(h.doomedMarked, h.finalized)
	h.doomedMarked = min(from+sliceLength, h.doomed.len())
	for i := from; i < h.doomedMarked; i++ {
		h.Mark(objectValue(*h.doomed.at(i)))
	}
	h.work += work(h.doomedMarked-from) * 8
}

// HasDoomed reports whether any finalizer is due.
func (h *Heap) HasDoomed() bool { return h.finalized < h.due }

// FinalizerQuota returns how many finalizers to run after a step: few enough to
// make no pause, and more than the script has asked for since the last time.
func (h *Heap) FinalizerQuota() int {
	quota := 256 + 2*h.registered
	h.registered = 0
	return quota
}

// NextDoomed returns the next object whose finalizer is due, of which there must
// be one. The caller roots it.
func (h *Heap) NextDoomed() Value {
	a := *h.doomed.at(h.finalized)
	h.finalized++
	if h.finalized == h.doomed.len() {
		h.doomed.truncate(0)
		h.finalized, h.due, h.doomedMarked = 0, 0, 0
	}
	At[Header](a).GC &^= finalizable
	return objectValue(a)
}

// DoomAll makes every finalizer due, and accepts no more. It is a collection point.
func (h *Heap) DoomAll() {
	if h.phase > marking {
		h.finishCycle()
	}
	h.closing, h.youngFinalizable, h.budget = true, 0, allWork
	h.startDooming()
	h.doomUnmarked()
	h.due = h.doomed.len()
}
