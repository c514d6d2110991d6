package gcrt

import (
	"slices"
	"unsafe"
)

const (
	// A table with more than sliceLength values is marked a slice at a time,
	// and its barrier logs values, so that no step grows with the table.
	sliceLength = 1024 >> stressShift
	largeTable  = 128
	// These allow for cache misses: of an entry, and of what an object has outside its cell.
	entryWork, traverseWork, stackWork = 48, 48, 256
	logEntries                         = 128
	// LogObject is set in a log entry that asks for another traversal of an
	// object, rather than for marking it.
	LogObject = 1
	// unexamined is set in a gray entry that is not marked yet, since it may be large.
	unexamined = 2
	grayFlags  = LogObject | unexamined
)

func markWord(a Addr) Addr { return a&^(blockSize-1) + a%blockSize/(64*granule)*8 }

func markBit(a Addr) (word *uint64, bit uint) { return At[uint64](markWord(a)), uint(a / granule % 64) }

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

// coverShort is cover for fewer than 64 granules, and returns their size. It may
// touch the word after the marks, without changing it.
func coverShort(a Addr, granules uint) int64 {
	words, bit := At[[2]uint64](markWord(a)), uint(a/granule)
	marks := uint64(1)<<(granules%64) - 1
	words[0] |= marks << (bit % 64)
	words[1] |= marks >> 1 >> (^bit % 64)
	return int64(granules * granule)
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
		if a%pageSize != spanPrefix && markedSmall(a) {
			return
		}
		if s := At[String](a); h.keep(a, s.size()) && s.isPrefix {
			h.keepHolders(s)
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

func (h *Heap) keepHolders(s *String) {
	if !s.isPrefix {
		return
	}
	for _, holder := range s.holders() {
		if holder != 0 {
			h.keep(holder, At[String](holder).size())
		}
	}
}

// A grayTop is where the next gray object goes, in a loop that makes no calls.
type grayTop struct{ next *Addr }

// reserveGray makes room for n more gray objects.
func (h *Heap) reserveGray(n int) {
	if cap(h.gray)-len(h.gray) <= n {
		h.growGray(n)
	}
}

// openGray follows reserveGray. Nothing else may mark until closeGray.
func (h *Heap) openGray() grayTop {
	return grayTop{(*Addr)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(h.gray)), 8*len(h.gray)))}
}

//go:noinline
func (h *Heap) growGray(n int) { h.gray = slices.Grow(h.gray, n+64) }

func (h *Heap) closeGray(top grayTop) {
	h.gray = h.gray[:(AddrOf(top.next)-AddrOf(unsafe.SliceData(h.gray)))/8]
}

// shade is mark without a look at the object, and with no branch to mispredict.
// Most objects can be told from large ones by their address alone.
func (top grayTop) shade(a Addr) grayTop {
	step := uint64(8)
	if a%pageSize == spanPrefix {
		a |= unexamined
	} else {
		word, bit := At[uint64](markWord(a)), a/granule%64
		step = ^*word >> bit & 1 * 8
		*word |= 1 << bit
	}
	*top.next = a
	return grayTop{(*Addr)(unsafe.Add(unsafe.Pointer(top.next), step))}
}

// markLater is Mark for a phase that ends at a fixpoint. It does not wait for v's memory.
func (h *Heap) markLater(v Value) {
	if v.Tag.IsObject() {
		h.reserveGray(1)
		h.closeGray(h.openGray().shade(v.Addr()))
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
			h.drainGray()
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

// drainGray traverses gray objects until none is left or the budget is spent. It
// takes them in batches, and has the cache fetch one while it traverses another.
func (h *Heap) drainGray() {
	var batches [2][16]Addr
	var current []Addr
	for turn := uint(0); !h.spent(); turn++ {
		left := max(len(h.gray)-len(batches[0]), 0)
		next := batches[turn%2][:len(h.gray)-left]
		copy(next, h.gray[left:])
		h.gray = h.gray[:left]
		switch {
		case len(next)+len(current) == 0:
			return
		case len(next) > 1:
			prefetch(next)
		}
		h.traverseBatch(current)
		current = next
	}
	h.gray = append(h.gray, current...)
}

func (h *Heap) traverseBatch(batch []Addr) {
	h.reserveGray(len(batch) * maxPlainValues)
	for _, e := range h.traversePlain(batch) {
		if a := e &^ grayFlags; e&unexamined != 0 {
			h.mark(a, At[Header](a).Tag)
		} else {
			h.traverse(a, e == a)
		}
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
	case TagString:
		size = At[String](a).size()
		h.keepHolders(At[String](a))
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
		size = min(int(At[Proto](a).Size), maxSmall) // a large one is not covered
		h.markValues(At[Proto](a).values())
	case TagThread:
		size = threadSize
		h.traverseThread(At[Thread](a))
	default:
		panic("gcrt: the collector met a damaged object")
	}
	h.work += work(size) + traverseWork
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
	h.work += work(len(unused)/2) + stackWork
}
