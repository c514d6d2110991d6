package gcrt

// maxPlainValues is the most references in a plain table.
const maxPlainValues = 1 + MaxInlineSlots + 1 + MaxInlineElements

// traversePlain is a short cut past traverse for most of a heap: short strings,
// and strong tables that are all in their own cell. It makes no calls, so that
// everything stays in registers. It returns the rest of the batch.
func (h *Heap) traversePlain(batch []Addr) (rest []Addr) {
	top, covered, left := h.openGray(), int64(0), 0
	for _, a := range batch {
		t := At[Table](a &^ grayFlags)
		switch {
		case a&grayFlags != 0:
		case t.Tag == TagString && At[String](a).IsShort():
			covered += coverShort(a, uint(stringSize(At[String](a).Len()))/granule)
			continue
		case t.Tag != TagTable || t.GC&awaited != 0 || !t.owns(t.Slots) || !t.owns(t.Array):
		case h.shapes.sweeping && t.Shape != EmptyShape && !h.shapes.all[t.Shape&^Watched].marked || EngineOf(h).EverSet(EventMode) && !EngineOf(h).Lacks(t.Meta, EventMode):
		default:
			covered += coverShort(a, uint(t.cells))
			t.GC |= Armed
			if t.Meta != 0 && !markedSmall(t.Meta) {
				top = top.shade(t.Meta)
			}
			for run, i := t.Slots, uintptr(h.NumSlots(t)); i > 0; i-- {
				if TagAt(run, i-1).IsObject() {
					top = top.shade(Addr(*BitsAt(run, i-1)))
				}
			}
			for run, i := t.Array, uintptr(t.Len); i > 0 && t.Kind >= TagString; i-- {
				if t.Kind < Mixed || TagAt(run, i-1).IsObject() {
					top = top.shade(Addr(*BitsAt(run, i-1)))
				}
			}
			continue
		}
		batch[left] = a
		left++
	}
	h.closeGray(top)
	h.markedBytes += covered
	h.work += work(covered)
	return batch[:left]
}

func (h *Heap) traverseTable(t *Table) {
	EngineOf(h).MarkShape(t.Shape)
	if t.Cap > 0 && !t.owns(t.Array) {
		e := arrayExtent(int(t.Cap), t.Kind)
		h.keep(t.Array-Addr(e.before), e.size())
	}
	values := int(t.Len)
	if t.IsDict() {
		h.keep(t.dict().buffer())
		values += int(t.dict().used)
	} else if n := int(t.SlotCap); n > 0 && !t.owns(t.Slots) {
		h.keep(t.Slots-Addr(tagBytes(n)), runSize(n))
	}
	t.GC &^= LogValues
	if values > largeTable {
		t.GC |= LogValues
	}
	if t.Meta != 0 {
		h.mark(t.Meta, TagTable)
		// After the second fixpoint, a weak table can only have been given what is alive.
		if !EngineOf(h).Lacks(t.Meta, EventMode) && h.phase < clearingKeys && h.weaknessOf(t) != (weakness{}) {
			h.unscanned.push(t)
			return
		}
	}
	if n := h.NumSlots(t); n > 0 {
		h.markRun(t.Slots, 0, n)
	}
	switch {
	case values > sliceLength:
		h.large.push(t)
		return
	case t.Kind >= TagString:
		h.markElements(t, 0, int(t.Len))
	}
	if t.IsDict() {
		h.markEntries(t.dict(), 0, int(t.dict().used))
	}
}

func (h *Heap) markSlice() {
	t, elements, entries := h.large.nextSlice()
	h.markElements(t, elements.from, elements.to)
	h.markEntries(t.dict(), entries.from, entries.to)
}

func (h *Heap) markRun(run Addr, from, to int) {
	h.reserveGray(to - from)
	top := h.openGray()
	for i := uintptr(from); i < uintptr(to); i++ {
		if tag := *TagAt(run, i); tag.IsObject() && !(Stress && h.verifying(Addr(*BitsAt(run, i)), tag)) {
			top = top.shade(Addr(*BitsAt(run, i)))
		}
	}
	h.closeGray(top)
}

// markElements takes a range that is empty unless the array may hold objects.
func (h *Heap) markElements(t *Table, from, to int) {
	h.work += work(to-from) * 16
	if t.Kind >= Mixed {
		h.markRun(t.Array, from, to)
		return
	}
	h.reserveGray(to - from)
	top := h.openGray()
	for _, a := range Elements[Addr](t)[from:to] {
		if !(Stress && h.verifying(a, t.Kind)) {
			top = top.shade(a)
		}
	}
	h.closeGray(top)
}

func (h *Heap) markEntries(d *dict, from, to int) {
	h.work += work(to-from) * entryWork
	cleared := false
	h.reserveGray(2 * (to - from))
	top := h.openGray()
	for i := from; i < to; i++ {
		e := d.entry(i)
		if e.Tag == TagNil {
			cleared = cleared || e.KeyTag.IsObject()
			continue
		}
		if e.KeyTag.IsObject() && !(Stress && h.verifying(Addr(e.Key), e.KeyTag)) {
			top = top.shade(Addr(e.Key))
		}
		if e.Tag.IsObject() && !(Stress && h.verifying(Addr(e.Bits), e.Tag)) {
			top = top.shade(Addr(e.Bits))
		}
	}
	h.closeGray(top)
	for i := from; cleared && i < to; i++ {
		if e := d.entry(i); e.Tag == TagNil {
			h.retire(e)
		}
	}
}

// retire lets go of a cleared entry's key. A short string stays, so that the
// place it takes when set again does not depend on when collections ran.
func (h *Heap) retire(e *Entry) {
	if e.KeyTag == TagString && e.key().Str().IsShort() {
		h.Mark(e.key())
	} else if e.KeyTag.IsObject() {
		e.kill()
	}
}
