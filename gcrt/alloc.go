package gcrt

import (
	"math/bits"
	"slices"
	"unsafe"
)

// Small objects of every size share blocks. Marking an object sets one bit for
// each of its granules, so the runs of clear bits are exactly the free space,
// and allocation bumps a cursor through them. Nothing is swept.
const (
	granule    = 16
	blockSize  = 32 << 10
	blockWords = blockSize / granule / 64
	// maxSmall is the largest object in a block. Larger ones get a span.
	maxSmall = 8 << 10
	// maxSkip is the largest request for which the cursor abandons holes.
	maxSkip = 256
	// minHole is the smallest hole worth a refill, in granules.
	minHole = 3
	// reuseFree is how many free granules make a block worth allocating in.
	reuseFree    = blockSize / granule / 4
	firstGranule = (int(unsafe.Sizeof(block{})) + granule - 1) / granule
	maxObject    = 1 << 40

	// capSlack is how far small objects may exceed the memory cap until the next
	// step. Allocation cannot collect, and what fills the heap may be garbage.
	capSlack = 2 * blockSize

	// TraceAllocLimit is the most that machine code may allocate between two
	// polls, so that the reserve block can absorb it when memory runs out.
	TraceAllocLimit = blockSize / 2
)

type bitmap [blockWords]uint64

// block is the header of a block.
type block struct {
	marks bitmap
	// live is the previous cycle's marks, which guide allocation while a major
	// cycle rebuilds marks, and after it the sweep of the strings.
	live bitmap
}

// Holdings is the memory that a heap has taken. It is an object of its own that
// refers to nothing in Go, so that a cleanup can free a heap that was dropped.
type Holdings struct {
	// Every block is in one list: full, partial (with room), touched (allocated
	// in since the last collection) or empty.
	full, partial, touched, empty []Addr
	// reserve is a block for machine code, whose allocations cannot fail.
	reserve Addr
	// spans lists large objects.
	spans []Addr
	// interned is the table of short strings, once it has grown.
	interned Addr
}

type allocator struct {
	*Holdings
	// scan is where the search for holes goes on, or zero.
	scan Addr
	// Requests above maxSkip that miss the current hole go to a second cursor.
	wideCursor, wideEnd Addr
	// rationed is the free part of the reserve that machine code has begun on, or zero.
	rationed Addr
	// The spans from youngSpans on are new.
	youngSpans int

	// used counts object bytes, and the rest of both cursors' holes.
	used int64
	// limit caps used plus external; zero means no cap.
	limit, external int64
	faults          faults
}

func roundUp(n int) int { return (n + granule - 1) &^ (granule - 1) }

// alloc returns size bytes, a multiple of granule, with undefined contents.
func (h *Heap) alloc(size int) Addr {
	a := h.cursor
	if end := a + Addr(size); end <= h.end && size <= maxSmall && !Stress {
		h.cursor = end
		return a
	}
	return h.allocSlow(size)
}

// allocFor allocates a buffer for owner, which the collector may be done with.
func (h *Heap) allocFor(owner Addr, size int) Addr {
	a := h.alloc(size)
	if h.Marked(owner) {
		h.keep(a, size)
	}
	return a
}

func (h *Heap) allocSlow(size int) Addr {
	if Stress && h.countAllocation() {
		panic(ErrMemory)
	}
	if !h.Fits(int64(size)) {
		if size > maxSmall || !h.Fits(int64(size)-capSlack) {
			panic(ErrMemory)
		}
		h.threshold = 0
	}
	var a Addr
	switch {
	case size > maxSmall:
		a = h.allocSpan(size)
	case h.cursor+Addr(size) > h.end && size > maxSkip && len(h.touched)+len(h.partial)+len(h.full) > 1:
		a = h.allocWide(size)
	case h.cursor+Addr(size) <= h.end || h.refill(size):
		a = h.cursor
		h.cursor += Addr(size)
	}
	if a == 0 {
		h.refused = true
		panic(ErrMemory)
	}
	h.checkThreshold()
	return a
}

func (h *Heap) checkThreshold() {
	if h.Bytes() >= h.threshold && h.Interrupts()&InterruptCollect == 0 {
		h.Raise(InterruptCollect)
	}
}

// Fits reports whether size more bytes stay within the memory cap.
func (h *Heap) Fits(size int64) bool {
	return size <= maxObject && (h.limit == 0 || h.Bytes()+h.external+size <= h.limit)
}

// Bytes returns the size of all objects, live or not yet collected.
func (h *Heap) Bytes() int64 { return h.used - int64(h.end-h.cursor) - int64(h.wideEnd-h.wideCursor) }

// SetLimit caps the heap and what is charged to it. Zero lifts the cap.
func (h *Heap) SetLimit(bytes int64) {
	h.limit = bytes
	h.setThreshold(h.threshold)
}

// MemoryLimit returns the memory cap, or zero.
func (h *Heap) MemoryLimit() int64 { return h.limit }

// Charge counts memory outside the heap toward the cap; a negative size
// releases it. It never counts toward [Heap.Bytes].
func (h *Heap) Charge(size int64) { h.external += size }

// HoldReserve sets a block aside for [Heap.Refill], and reports success.
func (h *Heap) HoldReserve() bool {
	if n := len(h.empty); h.reserve == 0 && n > 0 {
		h.reserve, h.empty = h.empty[n-1], h.empty[:n-1]
	} else if h.reserve == 0 {
		h.reserve = pool.take(blockSize, blockSize, false)
	}
	return h.reserve != 0
}

// Refill makes room for size bytes at the cursor, for machine code. It cannot
// fail: past the cap, or in the reserve, it asks for a collection instead.
func (h *Heap) Refill(size int) {
	if Stress && h.countAllocation() || !h.refill(size) {
		h.ration(size)
	}
	h.checkThreshold()
}

// ration takes exactly size bytes from the reserve, so that allocations that can
// fail never use it up. The next collection finds a new reserve, or else
// discards all machine code.
func (h *Heap) ration(size int) {
	if h.rationed == 0 {
		*At[block](h.reserve) = block{}
		h.touched = append(h.touched, h.reserve)
		h.rationed, h.reserve = h.reserve+Addr(firstGranule*granule), 0
	}
	h.used += int64(size) - int64(h.end-h.cursor)
	h.cursor, h.end = h.rationed, h.rationed+Addr(size)
	h.rationed, h.threshold, h.starved = h.end, 0, true
}

// refill moves the cursor to a hole of at least size bytes.
func (h *Heap) refill(size int) bool {
	h.used -= int64(h.end - h.cursor)
	h.cursor, h.end = 0, 0
	need := max(size/granule, minHole)
	for {
		if h.scan == 0 {
			var b Addr
			if n := len(h.partial); n > 0 {
				b, h.partial = h.partial[n-1], h.partial[:n-1]
				h.touched = append(h.touched, b)
			} else if b = h.emptyBlock(); b == 0 {
				return false
			}
			h.scan = b + Addr(firstGranule*granule)
		}
		b := h.scan &^ (blockSize - 1)
		taken := &At[block](b).marks
		if h.marking {
			taken = &At[block](b).live
		}
		for from := int(h.scan-b) / granule; from < blockWords*64; {
			from = taken.next(from, ^uint64(0))
			to := taken.next(from, 0)
			if to-from >= need {
				if Stress { // so that machine code keeps coming back to be counted
					to = min(to, from+2*need)
				}
				h.cursor, h.end = b+Addr(from*granule), b+Addr(to*granule)
				h.used += int64(h.end - h.cursor)
				if h.scan = h.end; to == blockWords*64 {
					h.scan = 0
				}
				return true
			}
			from = to
		}
		h.scan = 0
	}
}

// next returns the first index from i on whose bit differs from flip's.
func (m *bitmap) next(i int, flip uint64) int {
	for w := uint(i) / 64; w < blockWords; w++ {
		if x := (m[w] ^ flip) >> (uint(i) % 64); x != 0 {
			return i + bits.TrailingZeros64(x)
		}
		i = int(w+1) * 64
	}
	return blockWords * 64
}

func (m *bitmap) count() (n int) {
	for _, w := range m {
		n += bits.OnesCount64(w)
	}
	return n
}

func (h *Heap) emptyBlock() Addr {
	var b Addr
	if n := len(h.empty); n > 0 {
		b, h.empty = h.empty[n-1], h.empty[:n-1]
	} else if b = pool.take(blockSize, blockSize, h.used == 0); b == 0 {
		return 0
	}
	*At[block](b) = block{}
	h.touched = append(h.touched, b)
	return b
}

func (h *Heap) allocWide(size int) Addr {
	if h.wideCursor+Addr(size) > h.wideEnd {
		b := h.emptyBlock()
		if b == 0 {
			return 0
		}
		h.used -= int64(h.wideEnd - h.wideCursor)
		h.wideCursor, h.wideEnd = b+Addr(firstGranule*granule), b+blockSize
		h.used += int64(h.wideEnd - h.wideCursor)
	}
	h.wideCursor += Addr(size)
	return h.wideCursor - Addr(size)
}

func (h *Heap) allocSpan(size int) Addr {
	a := newSpan(size)
	if a == 0 {
		return 0
	}
	spanOf(a).index = uint32(len(h.spans))
	h.spans = append(h.spans, a)
	h.used += int64(size)
	return a
}

// discard frees a buffer that its one owner has replaced. A small one waits
// for the collector.
func (h *Heap) discard(a Addr, size int) {
	if size <= maxSmall {
		return
	}
	s := spanOf(a)
	h.used -= s.size
	if s.marked {
		h.markedBytes -= s.size
	}
	h.spans[s.index] = 0
	freeSpan(a)
}

// clearMarks starts a major cycle.
func (a *allocator) clearMarks() {
	for _, list := range [...][]Addr{a.full, a.partial, a.touched} {
		for _, addr := range list {
			b := At[block](addr)
			b.live, b.marks = b.marks, bitmap{}
		}
	}
	for _, s := range a.spans {
		if s != 0 {
			spanOf(s).marked = false
		}
	}
}

// reclaim turns everything unmarked into free space.
func (h *Heap) reclaim(major bool) {
	h.cursor, h.end, h.wideCursor, h.wideEnd, h.scan = 0, 0, 0, 0, 0
	if major {
		h.touched = append(append(h.touched, h.full...), h.partial...)
		h.full, h.partial, h.youngSpans = h.full[:0], h.partial[:0], 0
	}
	for _, b := range h.touched {
		if Stress {
			poison(b)
		}
		if major && h.strings.unswept > 0 {
			At[block](b).live = At[block](b).marks
		}
		switch n := At[block](b).marks.count(); {
		case n == 0:
			h.empty = append(h.empty, b)
		case blockWords*64-firstGranule-n >= reuseFree:
			h.partial = append(h.partial, b)
		default:
			h.full = append(h.full, b)
		}
	}
	h.touched = h.touched[:0]

	kept := h.spans[:h.youngSpans]
	for _, a := range h.spans[h.youngSpans:] {
		if a == 0 {
			continue
		}
		if s := spanOf(a); s.marked {
			s.index = uint32(len(kept))
			kept = append(kept, a)
		} else {
			freeSpan(a)
		}
	}
	h.spans, h.youngSpans = kept, len(kept)
	h.used = h.markedBytes
	if h.rationed != 0 {
		if h.rationed = 0; !h.HoldReserve() && h.Observer != nil {
			h.Observer.Flush()
		}
	}
}

// shed gives the pool the empty blocks beyond what bytes of allocation need.
// A sweep of the strings still reads their headers.
func (h *Heap) shed(bytes int64) {
	if keep := int(bytes / blockSize); len(h.empty) > keep && h.strings.unswept == 0 {
		pool.give(blockSize, h.empty[keep:]...)
		h.empty = h.empty[:keep]
	}
	coolAll()
}

// Release gives the memory back.
func (a *Holdings) Release() {
	if a.reserve != 0 {
		a.empty = append(a.empty, a.reserve)
	}
	pool.give(blockSize, slices.Concat(a.full, a.partial, a.empty, a.touched)...)
	for _, s := range a.spans {
		if s != 0 {
			freeSpan(s)
		}
	}
	a.releaseInterned()
	*a = Holdings{}
	coolAll()
}

// AllocRaw returns size undefined bytes for an object that machine code would
// have made. Like [Heap.Refill], it cannot fail.
func (h *Heap) AllocRaw(size int) Addr {
	if h.cursor+Addr(size) > h.end {
		h.Refill(size)
	}
	h.cursor += Addr(size)
	return h.cursor - Addr(size)
}
