package gcrt

import (
	"math/bits"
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
	// reuseFree is how many free granules make a block worth allocating in, and
	// sparseFree worth searching for a wide hole.
	reuseFree, sparseFree = blockSize / granule / 4, blockSize / granule / 2
	firstGranule          = (int(unsafe.Sizeof(block{})) + granule - 1) / granule
	maxObject             = 1 << 40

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
	// cycle rebuilds marks.
	live bitmap
	// epoch is the heap's when the marks were last cleared.
	epoch epoch
}

// Holdings is the memory that a heap has taken. It is an object of its own that
// refers to nothing in Go, so that a cleanup can free a heap that was dropped.
type Holdings struct {
	// Every block is in one list: full, partial (with room), sparse (mostly
	// free), empty, touched (allocated in since the last collection), or unswept
	// (not looked at since then).
	full, partial, sparse, empty, touched, unswept []Addr
	// reserve is a block for machine code, whose allocations cannot fail.
	reserve Addr
	addressLists
	// interned is the table of short strings, once it has grown.
	interned Addr
}

type allocator struct {
	*Holdings
	// scan is where the search for holes goes on, or zero.
	scan Addr
	// Requests above maxSkip that miss the current hole go to a second cursor.
	wideCursor, wideEnd, wideScan Addr
	// rationed is the free part of the reserve that machine code has begun on, or zero.
	rationed Addr
	sweeper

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

// checkCap panics unless size more bytes may be allocated.
func (h *Heap) checkCap(size int) {
	if Stress && h.countAllocation() {
		panic(ErrMemory)
	}
	if !h.Fits(int64(size)) {
		if size > maxSmall || !h.Fits(int64(size)-capSlack) {
			panic(ErrMemory)
		}
		h.threshold = 0
	}
}

func (h *Heap) allocSlow(size int) Addr {
	h.checkCap(size)
	var a Addr
	switch {
	case size > maxSmall:
		a = h.addSpan(newSpan(size))
	case h.cursor+Addr(size) > h.end && size > maxSkip && len(h.touched)+len(h.partial)+len(h.sparse)+len(h.full)+len(h.unswept) > 1:
		a = h.allocWide(size)
	case h.cursor+Addr(size) <= h.end || h.refill(size):
		a = h.cursor
		h.cursor += Addr(size)
	}
	return h.granted(a)
}

// granted returns a new allocation, or panics if the system has refused it.
func (h *Heap) granted(a Addr) Addr {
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
	if h.OnDemand != nil && size <= maxObject {
		h.OnDemand(h.Bytes() + h.external + size)
	}
	return size <= maxObject && (h.limit == 0 || h.Bytes()+h.external+size <= h.limit)
}

// Bytes returns the size of all objects, live or not yet collected.
func (h *Heap) Bytes() int64 { return h.used - int64(h.end-h.cursor) - int64(h.wideEnd-h.wideCursor) }

// SetLimit caps the heap and what is charged to it. Zero lifts the cap.
func (h *Heap) SetLimit(bytes int64) {
	h.limit = bytes
	h.startAt = h.withinCap(h.startAt)
	h.planStep()
}

// MemoryLimit returns the memory cap, or zero.
func (h *Heap) MemoryLimit() int64 { return h.limit }

// Charge counts memory outside the heap toward the cap; a negative size
// releases it. It never counts toward [Heap.Bytes].
func (h *Heap) Charge(size int64) { h.external += size }

// HoldReserve sets a block aside for [Heap.Refill], and reports success.
func (h *Heap) HoldReserve() bool {
	if h.reserve == 0 {
		h.reserve = h.emptyBlock()
	}
	return h.reserve != 0
}

// Refill makes room for size bytes at the cursor, for machine code. It cannot
// fail: past the cap, or in the reserve, it asks for a collection instead.
func (h *Heap) Refill(size int) {
	if Stress && h.countAllocation() || !h.refill(size) {
		h.ration(size)
	}
	if h.OnDemand != nil {
		h.OnDemand(h.Bytes() + h.external)
	}
	h.checkThreshold()
}

// ration takes exactly size bytes from the reserve, so that allocations that can
// fail never use it up. The next collection finds a new reserve, or else
// discards all machine code.
func (h *Heap) ration(size int) {
	if h.rationed == 0 {
		h.beginBlock(h.reserve)
		h.rationed, h.reserve = h.reserve+Addr(firstGranule*granule), 0
	}
	h.used += int64(size) - int64(h.end-h.cursor)
	h.cursor, h.end = h.rationed, h.rationed+Addr(size)
	h.rationed, h.threshold, h.starved = h.end, 0, true
}

// refill moves the cursor to a hole of at least size bytes.
func (h *Heap) refill(size int) bool {
	h.used -= int64(h.end - h.cursor)
	h.cursor, h.end = h.nextHole(&h.scan, size, &h.partial, &h.sparse)
	return h.cursor != 0
}

// nextHole searches on from *scan for size free bytes, then in the blocks of the
// lists, and then takes an empty block. It returns zeros if the system has none.
func (h *Heap) nextHole(scan *Addr, size int, lists ...*[]Addr) (start, end Addr) {
	need := max(size/granule, minHole)
	for searched := 0; ; searched++ {
		if *scan == 0 {
			if searched >= sweepAhead { // the holes are too small for this
				lists = nil
			}
			b := h.nextBlock(lists)
			if b == 0 {
				return 0, 0
			}
			*scan = b + Addr(firstGranule*granule)
		}
		b := *scan &^ (blockSize - 1)
		taken := &At[block](b).marks
		if h.major {
			taken = &At[block](b).live
		}
		for from := int(*scan-b) / granule; from < blockWords*64; {
			from = taken.next(from, ^uint64(0))
			to := taken.next(from, 0)
			if to-from >= need {
				if Stress { // so that machine code keeps coming back to be counted
					to = min(to, from+2*need)
				}
				start, end = b+Addr(from*granule), b+Addr(to*granule)
				h.used += int64(end - start)
				if *scan = end; to == blockWords*64 {
					*scan = 0
				}
				return start, end
			}
			from = to
		}
		*scan = 0
	}
}

// nextBlock returns a block to allocate in, or zero.
func (h *Heap) nextBlock(lists []*[]Addr) Addr {
	if len(h.empty) == 0 || len(h.partial) == 0 {
		h.sweepBlocks(sweepAhead)
	}
	for _, list := range lists {
		if b := popBlock(list); b != 0 {
			h.touched = append(h.touched, b)
			h.unmark(b)
			return b
		}
	}
	b := h.emptyBlock()
	if b != 0 {
		h.beginBlock(b)
	}
	return b
}

func popBlock(list *[]Addr) (b Addr) {
	if n := len(*list); n > 0 {
		b, *list = (*list)[n-1], (*list)[:n-1]
	}
	return b
}

// emptyBlock returns a block that is in no list, or zero.
func (h *Heap) emptyBlock() Addr {
	if b := popBlock(&h.empty); b != 0 {
		return b
	}
	return pool.take(blockSize, blockSize, h.used == 0)
}

// beginBlock starts allocation in an empty block.
func (h *Heap) beginBlock(b Addr) {
	*At[block](b) = block{epoch: h.epoch}
	h.touched = append(h.touched, b)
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

func (h *Heap) allocWide(size int) Addr {
	if h.wideCursor+Addr(size) > h.wideEnd {
		h.used -= int64(h.wideEnd - h.wideCursor)
		if h.wideCursor, h.wideEnd = h.nextHole(&h.wideScan, size, &h.sparse); h.wideCursor == 0 {
			return 0
		}
	}
	h.wideCursor += Addr(size)
	return h.wideCursor - Addr(size)
}

// addSpan makes a new span the heap's, unless a is zero.
func (h *Heap) addSpan(a Addr) Addr {
	if a != 0 {
		spanOf(a).index = uint32(h.spans.len())
		h.spans.push(a)
		h.used += spanOf(a).size
	}
	return a
}

// allocGrowing is allocFor for a buffer that regrow may be asked to grow. It
// returns the pivot.
func (h *Heap) allocGrowing(owner Addr, e extent) Addr {
	if e.size() < minRoomy {
		return h.allocFor(owner, e.size()) + Addr(e.before)
	}
	h.checkCap(e.size())
	a := h.granted(h.addSpan(newGrowingSpan(e)))
	h.paid += int64(e.size()) // as in regrow
	if h.Marked(owner) {
		h.keep(a, e.size())
	}
	return a + Addr(e.before)
}

// regrow changes the extent of owner's buffer, in place if it can, and returns
// its pivot. Only the bytes of kept keep their values.
func (h *Heap) regrow(owner, pivot Addr, old, want, kept extent) Addr {
	start := pivot - Addr(old.before)
	if old.size() >= minRoomy && want.before >= old.before && want.after >= old.after && spanOf(start).pivot != 0 {
		grown := int64(want.size() - old.size())
		h.checkCap(int(grown))
		if a := widenSpan(start, want); a != 0 {
			*h.spans.at(int(spanOf(a).index)) = a
			if spanOf(a).epoch == h.epoch {
				h.markedBytes += grown
			}
			// Pages that are yet to be touched earn the collector no work.
			h.used, h.paid, h.started = h.used+grown, h.paid+grown, h.started+grown
			return h.granted(pivot)
		}
	}
	moved := h.allocGrowing(owner, want)
	copy(kept.around(moved), kept.around(pivot))
	h.discard(start, old.size())
	return moved
}

// discard frees a buffer that its one owner has replaced. A small one waits
// for the collector.
func (h *Heap) discard(a Addr, size int) {
	if size <= maxSmall {
		return
	}
	s := spanOf(a)
	h.used -= int64(size)
	if s.epoch == h.epoch {
		h.markedBytes -= int64(size)
	}
	*h.spans.at(int(s.index)) = 0
	freeSpan(a)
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
