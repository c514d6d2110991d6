package gcrt

import (
	"math"
	"strings"
)

// weakTable is a table whose entries may clear at the end of this cycle.
type weakTable struct {
	table        Addr
	keys, values bool
}

// EphemeronMode is a __mode whose weak keys alone keep their values alive, in
// every dialect.
const EphemeronMode = "key ephemeron"

// traverseWeak handles t if mode makes it weak, and reports whether it does.
// Weak tables are traversed only as the cycle ends.
func (h *Heap) traverseWeak(t *Table, mode string) bool {
	w := weakTable{AddrOf(t), strings.Contains(mode, "k"), strings.Contains(mode, "v")}
	if !w.keys && !w.values {
		return false
	}
	if !h.atomic {
		t.GC &^= Armed
		h.revisit(w.table)
		return true
	}
	h.weak = append(h.weak, w)
	if !w.values {
		h.markElements(t, 0, int(t.Len))
		if !t.IsDict() {
			h.markRun(t.Slots, 0, h.NumSlots(t))
		}
	}
	if !t.IsDict() {
		return true
	}
	for d, i := t.dict(), 0; i < int(d.used); i++ {
		switch e := d.entry(i); {
		case e.Tag == TagNil:
			h.retire(e)
		case !w.keys:
			h.Mark(e.key())
		case w.values:
		case h.Collects51 && mode != EphemeronMode, !h.cleared(e.key()):
			h.Mark(e.Value())
		case e.Tag.IsObject():
			h.ephemerons = append(h.ephemerons, AddrOf(e))
		}
	}
	return true
}

// cleared reports whether a weak reference to v goes. Strings are values, and
// stay.
func (h *Heap) cleared(v Value) bool {
	if v.Tag == TagString {
		h.Mark(v)
		return false
	}
	return v.Tag.IsObject() && !markedSmall(v.Addr())
}

// converge marks all that is reachable, also through ephemerons. Each pass
// reverses the list, so that a chain is followed quickly in either direction.
func (h *Heap) converge() {
	h.propagate(math.MaxInt64)
	for progress := true; progress; {
		progress = false
		waiting := h.ephemerons
		h.ephemerons = nil
		for i := len(waiting) - 1; i >= 0; i-- {
			if e := At[Entry](waiting[i]); e.Tag == TagNil {
				continue
			} else if h.cleared(e.key()) {
				h.ephemerons = append(h.ephemerons, waiting[i])
			} else {
				h.Mark(e.Value())
				h.propagate(math.MaxInt64)
				progress = true
			}
		}
	}
}

// clearValues empties the entries of weak-valued tables whose value died.
func (h *Heap) clearValues(tables []weakTable) {
	for _, w := range tables {
		if !w.values {
			continue
		}
		t := At[Table](w.table)
		h.clearElements(t)
		if !t.IsDict() {
			for i := range h.NumSlots(t) {
				if h.cleared(t.Slot(i)) {
					h.losing(t, h.Keys(t.Shape)[i])
					t.setSlot(i, Nil)
				}
			}
			continue
		}
		for d, i := t.dict(), 0; i < int(d.used); i++ {
			if e := d.entry(i); h.cleared(e.Value()) {
				if e.KeyTag == TagString {
					h.losing(t, e.key().Addr())
				}
				e.Tag = TagNil
				h.retire(e)
			}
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

func (h *Heap) clearElements(t *Table) {
	for i := range int(t.Len) {
		if !h.cleared(t.Element(i)) {
			continue
		}
		if t.Kind != Mixed && t.Cap > MaxTagged && !h.makeRoomForTags(t) {
			h.markElements(t, 0, int(t.Len))
			h.converge()
			return
		}
		h.admit(t, TagNil)
		t.put(i, Nil)
	}
}

// makeRoomForTags turns a large array Mixed in the middle of a collection,
// whatever the memory cap. If the system refuses, the array stays strong.
func (h *Heap) makeRoomForTags(t *Table) (ok bool) {
	limit := h.limit
	defer func() {
		h.limit = limit
		if r := recover(); r != nil && r != ErrMemory {
			panic(r)
		}
	}()
	h.limit = 0
	h.resizeArray(t, int(t.Cap), Mixed)
	return true
}

func (h *Heap) clearKeys() {
	for _, w := range h.weak {
		t := At[Table](w.table)
		if !w.keys || !t.IsDict() {
			continue
		}
		for d, i := t.dict(), 0; i < int(d.used); i++ {
			if e := d.entry(i); e.Tag != TagNil && h.cleared(e.key()) {
				e.Tag, e.KeyTag = TagNil, deadKey
			}
		}
	}
}

// separateFinalizers queues the unreachable objects from index from on for
// finalization, newest first.
func (h *Heap) separateFinalizers(from int) {
	for i := len(h.finalizable) - 1; i >= from; i-- {
		if a := h.finalizable[i]; h.closing || !markedSmall(a) {
			h.doomed = append(h.doomed, a)
			h.finalizable[i] = 0
		}
	}
	kept := h.finalizable[:from]
	for _, a := range h.finalizable[from:] {
		if a != 0 {
			kept = append(kept, a)
		}
	}
	h.finalizable, h.youngFinalizable = kept, len(kept)
}

// HasDoomed reports whether any finalizer is due.
func (h *Heap) HasDoomed() bool { return len(h.doomed) > 0 }

// NextDoomed returns the next object whose finalizer is due, of which there must
// be one. The caller roots it.
func (h *Heap) NextDoomed() Value {
	a := h.doomed[0]
	h.doomed = h.doomed[1:]
	At[Header](a).GC &^= finalizable
	return objectValue(a)
}

// DoomAll makes every finalizer due, and accepts no more.
func (h *Heap) DoomAll() {
	h.closing = true
	h.separateFinalizers(0)
}
