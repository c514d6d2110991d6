package gcrt

import "unsafe"

const (
	// A table with more than sliceLength values is marked a slice at a time,
	// and its barrier logs values, so that no step grows with the table.
	sliceLength = 1024
	largeTable  = 128
	logEntries  = 128
	// LogObject is set in a log entry that asks for another traversal of an
	// object, rather than for marking it.
	LogObject = 1
)

func markBit(a Addr) (word *uint64, bit uint) {
	g := uint(a%blockSize) / granule
	return (*uint64)((a&^(blockSize-1) + Addr(g/64*8)).Pointer()), g % 64
}

func markedSmall(a Addr) bool {
	w, bit := markBit(a)
	return *w>>bit&1 != 0
}

// Marked reports whether the collector has reached the object at a. Between
// cycles, that means that it is old.
func (h *Heap) Marked(a Addr) bool {
	if tag := At[Header](a).Tag; tag == TagString && At[String](a).size() > maxSmall ||
		tag == TagProto && At[Proto](a).Size > maxSmall {
		return At[span](a - spanPrefix).marked
	}
	return markedSmall(a)
}

// cover sets the marks of all the granules of a small cell.
func (h *Heap) cover(a Addr, size int) {
	h.markedBytes += int64(size)
	w, bit := markBit(a)
	n := uint(size) / granule
	for bit+n > 64 {
		*w |= ^uint64(0) << bit
		w, bit, n = (*uint64)(unsafe.Add(unsafe.Pointer(w), 8)), 0, n-(64-bit)
	}
	*w |= ^uint64(0) >> ((64 - n) % 64) << bit
}

// keep marks a cell, and reports whether it was unmarked.
func (h *Heap) keep(a Addr, size int) bool {
	if size <= maxSmall {
		if markedSmall(a) {
			return false
		}
		h.cover(a, size)
		return true
	}
	s := At[span](a - spanPrefix)
	if s.marked {
		return false
	}
	s.marked = true
	h.markedBytes += s.size
	return true
}

// Mark marks v, if it is an object.
func (h *Heap) Mark(v Value) {
	if v.Tag.IsObject() {
		h.mark(v.Addr(), v.Tag)
	}
}

// mark sets the first mark of an object without touching it, where its size
// cannot be large. The traversal sets the rest.
func (h *Heap) mark(a Addr, tag Tag) {
	switch tag {
	case TagString:
		if s := At[String](a); h.keep(a, s.size()) && s.isPrefix {
			for _, holder := range s.holders() {
				if holder != 0 {
					h.keep(holder, At[String](holder).size())
				}
			}
		}
	case TagProto:
		if h.keep(a, int(At[Proto](a).Size)) {
			h.gray = append(h.gray, a|LogObject)
		}
	default:
		if w, bit := markBit(a); *w>>bit&1 == 0 {
			*w |= 1 << bit
			h.gray = append(h.gray, a)
		}
	}
}

func (h *Heap) markValues(values []Value) {
	for i := range values {
		h.Mark(values[i])
	}
	h.work += int64(len(values)) * 8
}

func (h *Heap) markTable(a Addr) {
	if a != 0 {
		h.mark(a, TagTable)
	}
}

// propagate traverses gray objects until h.work reaches budget, and reports
// whether none is left. A gray entry with LogObject set is already covered.
func (h *Heap) propagate(budget int64) bool {
	for h.work < budget {
		if n := len(h.gray); n > 0 {
			h.traverseBatch(n)
		} else if n := len(h.slices); n > 0 {
			if s := &h.slices[n-1]; h.markSlice(s) {
				h.slices = h.slices[:n-1]
			}
		} else {
			return true
		}
	}
	return false
}

// traverseBatch traverses the last few of the n gray objects. Reading them all
// first lets their cache misses overlap.
func (h *Heap) traverseBatch(n int) {
	var batch [16]Addr
	count := min(n, len(batch))
	var touched Tag
	for i, e := range h.gray[n-count : n] {
		batch[i] = e
		touched |= At[Header](e &^ LogObject).Tag
	}
	h.gray, h.prefetched = h.gray[:n-count], touched
	for _, e := range batch[:count] {
		h.traverse(e&^LogObject, e&LogObject == 0)
	}
}

func (h *Heap) traverse(a Addr, first bool) {
	o := At[Header](a)
	o.GC |= Armed
	var size int
	switch o.Tag {
	case TagTable:
		size = int(At[Table](a).cells) * granule
		h.traverseTable(At[Table](a))
	case TagClosure:
		c := At[Closure](a)
		size = ClosureSize(int(c.NumUpvalues))
		h.mark(c.Proto, TagProto)
		for i := range int(c.NumUpvalues) {
			h.mark(*c.cell(i), TagUpvalue)
		}
	case TagUpvalue:
		u := At[Upvalue](a)
		size = UpvalueSize
		h.Mark(*u.ref())
		if u.IsOpen() {
			// The stack may outlive its thread, which can also write the
			// variable and die before it is ever marked.
			h.keep(u.Own.Addr(), stackBytes(u.Own.Addr()))
			h.revisit(a)
		}
	case TagNative:
		n := At[Native](a)
		size = NativeUpvalues + ValueSize*int(n.NumUpvalues)
		h.markValues(n.upvalues())
	case TagUserdata:
		u := At[Userdata](a)
		size = u.size()
		h.markTable(u.Meta)
		h.markValues(u.values())
		h.keepBlock(u)
	case TagProto:
		h.markValues(At[Proto](a).values())
	case TagThread:
		size = threadSize
		h.traverseThread(At[Thread](a))
	}
	h.work += int64(size)
	if first {
		h.cover(a, size)
	}
}

// revisit has an object traversed again when the cycle ends.
func (h *Heap) revisit(a Addr) {
	if !h.atomic {
		h.again = append(h.again, a|LogObject)
	}
}

func (h *Heap) traverseThread(t *Thread) {
	if AddrOf(t) == h.Running {
		// The thread may have waited in gray since an earlier step marked the roots.
		t.Top = h.Top
	}
	h.keep(t.buffer(), stackBytes(t.buffer()))
	if t.pendingCap > 0 {
		h.keep(t.Pending, int(t.pendingCap)*4)
	}
	h.Mark(t.Hook)
	h.Mark(t.Error)
	if t.Parent != 0 {
		h.mark(t.Parent, TagThread)
	}
	for a := t.Open; a != 0; a = *At[Upvalue](a).next() {
		h.mark(a, TagUpvalue)
	}
	h.markValues(unsafe.Slice(At[Value](t.Stack), (t.Top-t.Stack)/ValueSize))
	clear(bytesAt(t.Top, int(t.Limit+StackSpare*ValueSize-t.Top)))
}

// tableSlice is a large table whose values are marked up to a cursor.
type tableSlice struct {
	table Addr
	next  Cursor
}

func (h *Heap) traverseTable(t *Table) {
	h.MarkShape(t.Shape)
	if t.Cap > 0 && !t.owns(t.Array) {
		prefix, size := arrayBuffer(int(t.Cap), t.Kind)
		h.keep(t.Array-Addr(prefix), size)
	}
	values := int(t.Len)
	if t.IsDict() {
		h.keep(t.dict().buffer())
		values += int(t.dict().used)
	} else if n := int(t.SlotCap); n > 0 && !t.owns(t.Slots) {
		h.keep(t.Slots-Addr(tagBytes(n)), runSize(n))
	}
	t.GC &^= LogValues
	if t.Meta != 0 {
		h.mark(t.Meta, TagTable)
	}
	if h.EverSet(EventMode) {
		if mode := h.Metamethod(t.Meta, EventMode); mode.Tag == TagString && h.traverseWeak(t, mode.Str().View()) {
			return
		}
	}
	if !t.IsDict() {
		h.markRun(t.Slots, 0, h.NumSlots(t))
	}
	if values > largeTable {
		t.GC |= LogValues
	}
	if values > sliceLength {
		h.slices = append(h.slices, tableSlice{table: AddrOf(t)})
		return
	}
	h.markElements(t, 0, int(t.Len))
	if t.IsDict() {
		h.markEntries(t.dict(), 0, int(t.dict().used))
	}
}

// markSlice marks the next slice of a table, and reports whether it is done.
func (h *Heap) markSlice(s *tableSlice) bool {
	t := At[Table](s.table)
	if s.next < Cursor(t.Len) && t.Kind >= TagString {
		end := min(int(s.next)+sliceLength, int(t.Len))
		h.markElements(t, int(s.next), end)
		s.next = Cursor(end)
		return false
	}
	if !t.IsDict() {
		return true
	}
	from := int(max(s.next, PastArray) - PastArray)
	end := min(from+sliceLength, int(t.dict().used))
	h.markEntries(t.dict(), from, end)
	s.next = PastArray + Cursor(end)
	return end == int(t.dict().used)
}

// Settle must precede any change that moves values within t without a barrier:
// it finishes marking t if that is under way.
func (h *Heap) Settle(t *Table) {
	if t.GC&LogValues == 0 {
		return
	}
	for i := range h.slices {
		if s := &h.slices[i]; s.table == AddrOf(t) {
			for !h.markSlice(s) {
			}
		}
	}
}

func (h *Heap) markRun(run Addr, from, to int) {
	for i := uintptr(from); i < uintptr(to); i++ {
		if tag := *TagAt(run, i); tag.IsObject() {
			h.mark(Addr(*BitsAt(run, i)), tag)
		}
	}
}

func (h *Heap) markElements(t *Table, from, to int) {
	if t.Kind == Mixed {
		h.markRun(t.Array, from, to)
	} else if t.Kind.IsObject() {
		for i := from; i < to; i++ {
			h.mark(Addr(*BitsAt(t.Array, uintptr(i))), t.Kind)
		}
	}
	h.work += int64(to-from) * 8
}

func (h *Heap) markEntries(d *dict, from, to int) {
	for i := from; i < to; i++ {
		if e := d.entry(i); e.Tag != TagNil {
			h.Mark(e.key())
			h.Mark(e.Value())
		} else {
			h.retire(e)
		}
	}
	h.work += int64(to-from) * EntrySize
}

// retire lets go of a cleared entry's key. A short string stays, so that the
// place it takes when set again does not depend on when collections ran.
func (h *Heap) retire(e *Entry) {
	if e.KeyTag == TagString && e.key().Str().IsShort() {
		h.Mark(e.key())
	} else if e.KeyTag.IsObject() {
		e.KeyTag = deadKey
	}
}
