package gcrt

import "unsafe"

const (
	// A table with more than sliceLength values is marked a slice at a time,
	// and its barrier logs values, so that no step grows with the table.
	sliceLength = 1024 >> stressShift
	largeTable  = 128
	entryWork   = 48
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
		return spanOf(a).epoch == h.epoch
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
	s := spanOf(a)
	if s.epoch == h.epoch {
		return false
	}
	s.epoch = h.epoch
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
	if Stress && h.verifying(a, tag) {
		return
	}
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
	h.work += work(len(values)) * 8
}

func (h *Heap) markTable(a Addr) {
	if a != 0 {
		h.mark(a, TagTable)
	}
}

// propagate marks until the budget is spent, and reports whether nothing is left.
// A gray entry with LogObject set is already covered. Weak tables come last, when
// most of what they refer to is marked.
func (h *Heap) propagate() bool {
	for {
		switch {
		case len(h.gray) > 0:
			for len(h.gray) > 0 && !h.spent() {
				h.traverseBatch(len(h.gray))
			}
		case h.spilled.len() > 0:
			for range min(h.spilled.len(), 256) {
				h.gray = append(h.gray, h.spilled.pop())
			}
		case h.large.ready():
			h.markSlice()
		case h.doomedMarked < h.doomed.len():
			h.markDoomed()
		case h.unscanned.ready():
			h.scanWeakSlice()
		case len(h.woken) > 0:
			h.markWokenValues()
		default:
			return true
		}
		if h.spent() {
			return false
		}
	}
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

// traverse is the one place that knows what each kind of object refers to. The
// stress build's verifier walks the heap with it too.
func (h *Heap) traverse(a Addr, first bool) {
	o := At[Header](a)
	if o.GC&awaited != 0 {
		h.wake(o)
	}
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
			h.traverseOpenUpvalue(u)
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
	default:
		panic("gcrt: the collector met a damaged object")
	}
	h.work += work(size)
	if first {
		h.cover(a, size)
	}
}

// traverseOpenUpvalue deals with the thread whose stack holds u, which u does not
// keep alive. That thread can assign the variable without a barrier, so it is
// armed, and marked if it runs. If it dies instead, closeOrphans closes u.
func (h *Heap) traverseOpenUpvalue(u *Upvalue) {
	switch t := u.thread(); {
	case markedSmall(AddrOf(t)) || u.GC&enlisted != 0:
	case h.phase >= clearingKeys: // u is new, so its thread has run
		h.mark(AddrOf(t), TagThread)
	default:
		t.GC |= Armed
		u.GC |= enlisted
		h.orphans.push(AddrOf(u))
	}
}

func (h *Heap) closeOrphans() (done bool) {
	for h.orphans.len() > 0 && !h.spent() {
		u := At[Upvalue](h.orphans.pop())
		u.GC &^= enlisted
		if u.IsOpen() && !markedSmall(AddrOf(u.thread())) {
			u.Own.Set(u.Get())
			u.Place = AddrOf(&u.Own)
		}
		h.work += 128
	}
	return h.orphans.len() == 0
}

func (h *Heap) traverseThread(t *Thread) {
	if AddrOf(t) == h.Running {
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
	unused := bytesAt(t.Top, int(t.Limit+StackSpare*ValueSize-t.Top))
	clear(unused)
	h.work += work(len(unused) / 2)
}

func (h *Heap) traverseTable(t *Table) {
	h.MarkShape(t.Shape)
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
	if t.Meta != 0 {
		h.mark(t.Meta, TagTable)
	}
	if values > largeTable {
		t.GC |= LogValues
	}
	// After the second fixpoint, a weak table can only have been given what is alive.
	if t.Meta != 0 && h.EverSet(EventMode) && h.phase < clearingKeys && h.weaknessOf(t) != (weakness{}) {
		h.unscanned.push(t)
		return
	}
	if !t.IsDict() {
		h.markRun(t.Slots, 0, h.NumSlots(t))
	}
	if values > sliceLength {
		h.large.push(t)
		return
	}
	h.markElements(t, 0, int(t.Len))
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
	for i := uintptr(from); i < uintptr(to); i++ {
		if tag := *TagAt(run, i); tag.IsObject() {
			h.mark(Addr(*BitsAt(run, i)), tag)
		}
	}
}

func (h *Heap) markElements(t *Table, from, to int) {
	if t.Kind >= Mixed {
		h.markRun(t.Array, from, to)
	} else if t.Kind.IsObject() {
		for i := from; i < to; i++ {
			h.mark(Addr(*BitsAt(t.Array, uintptr(i))), t.Kind)
		}
	}
	h.work += work(to-from) * 16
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
	h.work += work(to-from) * entryWork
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
