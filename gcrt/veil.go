package gcrt

// Weak entries must seem to clear all at once, at a fixpoint, or a script could
// take an object from one table that has already left another. But clearing takes
// as many steps as the tables need. So a table that is not done when a step ends
// is veiled: its array has the kind Veiled and its dictionary VeiledShape, which
// no fast path accepts, and the slow paths hide whatever is unmarked. What the
// script stores there meanwhile is marked by the barrier.

// tinyTable is the most values that are cleared rather than veiled.
const tinyTable = 16 >> stressShift

// IsVeiled reports whether t's dictionary may only be read through the heap.
func (t *Table) IsVeiled() bool { return t.Shape&^Watched == VeiledShape }

func (h *Heap) startClearing() {
	h.cleared, h.stillWeak, h.clearing, h.exposed = 0, 0, tableCursor{}, true
}

// awaitsClearing reports whether this phase has yet to clear entries of t.
func (h *Heap) awaitsClearing(t *Table) bool {
	return h.phase == clearingValues && t.GC&weakValues != 0 || h.phase == clearingKeys && t.GC&(weakKeys|weakValues) != 0
}

// clearWeakTables leaves in the list those that have yet to lose keys.
func (h *Heap) clearWeakTables() (done bool) {
	for ; h.cleared < h.weak.len(); h.cleared++ {
		t := At[Table](*h.weak.at(h.cleared))
		for !h.spent() && h.awaitsClearing(t) {
			h.clearing.table = AddrOf(t)
			h.clearSlice(&h.clearing)
		}
		if h.spent() {
			return false
		}
		if t.GC&weakKeys != 0 {
			*h.weak.at(h.stillWeak) = AddrOf(t)
			h.stillWeak++
		}
		h.clearing = tableCursor{}
		h.work += traverseWork
	}
	h.weak.truncate(h.stillWeak)
	return true
}

func (h *Heap) clearWeakTable(t *Table) {
	for c := (tableCursor{table: AddrOf(t)}); c.table != 0; {
		h.clearSlice(&c)
	}
}

func (h *Heap) clearSlice(c *tableCursor) {
	t, elements, entries := c.nextSlice()
	if t.GC&weakValues != 0 && t.Kind >= Mixed {
		for i := elements.from; i < elements.to; i++ {
			if unreached(t.storedElement(i)) {
				*TagAt(t.Array, uintptr(i)) = TagNil
			}
		}
	}
	for i := entries.from; i < entries.to; i++ {
		if e := t.dict().entry(i); h.siftEntry(t, e) && e.KeyTag == TagString {
			h.Mark(e.key())
		} else if e.Tag == TagNil {
			h.retire(e)
		}
	}
	h.work += work(128 + 16*(elements.to-elements.from) + entryWork*(entries.to-entries.from))
	if c.table == 0 {
		h.clearSlots(t)
		h.unveil(t)
	}
}

// siftEntry clears e if it is dead, and reports whether a traversal may see it.
// Until the second fixpoint, an unmarked key may yet be resurrected.
func (h *Heap) siftEntry(t *Table, e *Entry) bool {
	if e.Tag == TagNil {
		return false
	}
	keyUnreached := unreached(e.key())
	if keyUnreached && h.phase == clearingKeys || t.GC&weakValues != 0 && h.awaitsClearing(t) && unreached(e.Value()) {
		if e.KeyTag == TagString {
			h.losing(t, e.key().Addr())
		}
		e.Tag = TagNil
		return false
	}
	return !keyUnreached
}

// showsEntry is siftEntry for the script, whose latest stores may still be in the log.
func (h *Heap) showsEntry(t *Table, e *Entry) bool {
	h.DrainLog()
	return h.siftEntry(t, e)
}

func (h *Heap) clearSlots(t *Table) {
	if t.IsDict() || t.GC&weakValues == 0 {
		return
	}
	for i, key := range h.Keys(t.Shape) {
		if unreached(t.Slot(i)) {
			h.losing(t, key)
			t.setSlot(i, Nil)
		}
	}
}

// losing reports that a key of t is being cleared. A table can turn weak after
// it was watched, and a finalizer can keep the value alive.
func (h *Heap) losing(t *Table, key Addr) {
	if t.Shape&Watched != 0 {
		h.Changed(key)
	}
}

// veilWeakTables readies the weak tables for the script to run within a cycle.
func (h *Heap) veilWeakTables() {
	if !h.exposed {
		return
	}
	h.exposed = false
	for i := range h.weak.len() {
		const ahead = 8
		if i+ahead < h.weak.len() {
			prefetch([]Addr{*h.weak.at(i + ahead)})
		}
		t := At[Table](*h.weak.at(i))
		// Compiled code may have taken a watched table's values for constants.
		if h.awaitsClearing(t) && (t.stored() <= tinyTable || t.Shape&Watched != 0) {
			h.clearWeakTable(t)
		}
		if t.GC&weakKeys != 0 || h.awaitsClearing(t) {
			h.veil(t)
		}
	}
}

func (h *Heap) veil(t *Table) {
	t.GC |= Armed | LogValues
	if t.IsDict() {
		t.Shape = VeiledShape | t.Shape&Watched
	}
	if h.awaitsClearing(t) && t.GC&weakValues != 0 {
		h.clearSlots(t)
		if t.Kind == Mixed {
			t.Kind = Veiled
		}
	}
}

// unveil follows the clearing of t in this phase.
func (h *Heap) unveil(t *Table) {
	if t.Kind == Veiled {
		t.Kind = Mixed
	}
	t.GC &^= weakValues
	if h.phase == clearingValues && t.GC&weakKeys != 0 {
		return
	}
	t.GC &^= weakKeys | enlisted
	if t.IsVeiled() {
		t.Shape = DictShape | t.Shape&Watched
	}
	if t.stored() <= largeTable {
		t.GC &^= LogValues
	}
}

// setVeiled is SetInt for a veiled array. Its readers have no heap to drain the
// log with, so that is done here.
func (h *Heap) setVeiled(t *Table, i int64, v Value) {
	t.Kind = Mixed
	defer func() {
		if h.awaitsClearing(t) && t.GC&weakValues != 0 {
			t.Kind = Veiled
		}
		h.DrainLog()
	}()
	h.SetInt(t, i, v)
}
