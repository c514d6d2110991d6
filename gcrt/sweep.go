package gcrt

import "math"

// An epoch lasts from one clearing of the marks to the next. Zero is none.
type epoch uint32

// sweeper is the state of what comes before and after a cycle's marking, all in
// steps: clearing the marks; then sorting blocks by their free space, freeing
// spans, and giving pages back.
type sweeper struct {
	epoch epoch
	// stale lists blocks that may still have the last epoch's marks.
	stale []Addr
	// The spans from youngSpans on are new. While they are being swept, that is
	// where the next survivor goes; those from nextSpan up to endSpan are left.
	youngSpans, nextSpan, endSpan int
	// spareBlocks is how many empty blocks the heap keeps. surplus says that it, or
	// the pool, may have more free memory than that.
	spareBlocks int
	surplus     bool
}

const (
	blockWork, spanWork = 256, 512
	// sweepAhead is how many blocks allocation sweeps in search of room.
	sweepAhead = 32
	// bytesCooledPerWork is what the system takes back in the time of one unit of work.
	bytesCooledPerWork = 8
)

func (h *Heap) nextEpoch() { h.epoch = max(h.epoch+1, 1) }

func (h *Heap) startUnmarking() {
	h.nextEpoch()
	h.stale = h.appendUsedBlocks(h.stale[:0])
	for _, scan := range [...]Addr{h.scan, h.wideScan} {
		if scan != 0 {
			h.unmark(scan &^ (blockSize - 1))
		}
	}
}

// appendUsedBlocks appends the swept blocks that are not empty.
func (a *Holdings) appendUsedBlocks(list []Addr) []Addr {
	return append(append(append(append(list, a.full...), a.partial...), a.sparse...), a.touched...)
}

// unmark clears a block's marks, once in an epoch.
func (h *Heap) unmark(a Addr) {
	if b := At[block](a); b.epoch != h.epoch {
		b.live, b.marks, b.epoch = b.marks, bitmap{}, h.epoch
	}
}

func (h *Heap) unmarkBlocks() (done bool) {
	n := len(h.stale)
	for ; n > 0 && !h.spent(); n-- {
		h.unmark(h.stale[n-1])
		h.work += blockWork
	}
	h.stale = h.stale[:n]
	return n == 0
}

// unmarkAgain clears the marks of a major cycle that starts over. Allocation must
// still go by those of the cycle before.
func (h *Heap) unmarkAgain() {
	h.nextEpoch()
	for _, a := range h.appendUsedBlocks(h.stale[:0]) {
		b := At[block](a)
		b.marks, b.epoch = bitmap{}, h.epoch
	}
}

// startSweep turns everything unmarked into free space.
func (h *Heap) startSweep() {
	h.cursor, h.end, h.wideCursor, h.wideEnd, h.scan, h.wideScan = 0, 0, 0, 0, 0, 0
	if h.major {
		h.unswept = h.appendUsedBlocks(h.unswept)
		h.full, h.partial, h.sparse, h.youngSpans = h.full[:0], h.partial[:0], h.sparse[:0], 0
	} else {
		h.unswept = append(h.unswept, h.touched...)
	}
	h.touched = h.touched[:0]
	h.nextSpan, h.endSpan = h.youngSpans, h.spans.len()
	h.used, h.surplus = h.markedBytes, true
	if h.rationed != 0 {
		h.rationed = 0
		h.sweepBlocks(len(h.unswept))
		if !h.HoldReserve() && h.Observer != nil {
			h.Observer.Flush()
		}
	}
}

func (h *Heap) unsweptLeft() bool { return len(h.unswept) > 0 || h.nextSpan < h.endSpan }

// sweep works until the budget is spent, and reports whether nothing is left.
func (h *Heap) sweep() bool {
	for h.nextSpan < h.endSpan && !h.spent() {
		h.sweepSpan()
	}
	for len(h.unswept) > 0 && !h.spent() {
		h.sweepBlocks(sweepAhead)
		h.work += sweepAhead * blockWork
	}
	return !h.unsweptLeft()
}

func (h *Heap) sweepBlocks(count int) {
	left := max(len(h.unswept)-count, 0)
	for _, b := range h.unswept[left:] {
		if Stress {
			poison(b)
		}
		switch n := At[block](b).marks.count(); {
		case n == 0:
			h.empty = append(h.empty, b)
		case blockWords*64-firstGranule-n >= sparseFree:
			h.sparse = append(h.sparse, b)
		case blockWords*64-firstGranule-n >= reuseFree:
			h.partial = append(h.partial, b)
		default:
			h.full = append(h.full, b)
		}
	}
	h.unswept = h.unswept[:left]
}

func (h *Heap) sweepSpan() {
	a := *h.spans.at(h.nextSpan)
	*h.spans.at(h.nextSpan) = 0
	h.nextSpan++
	h.work += spanWork
	if a != 0 && spanOf(a).epoch == h.epoch {
		h.placeSpan(a, h.youngSpans)
		h.youngSpans++
	} else if a != 0 {
		freeSpan(a)
	}
	if h.nextSpan < h.endSpan {
		return
	}
	count := h.youngSpans
	for i := h.endSpan; i < h.spans.len(); i++ { // those made during the sweep
		if a := *h.spans.at(i); a != 0 {
			h.placeSpan(a, count)
			count++
		}
	}
	h.spans.truncate(count)
}

func (h *Heap) placeSpan(a Addr, index int) {
	*h.spans.at(index), spanOf(a).index = a, uint32(index)
}

// giveBack lets go of memory that the next cycle will not need, until the budget is spent.
func (h *Heap) giveBack() {
	if !h.surplus || !h.shrinkStrings() {
		return
	}
	for len(h.empty) > h.spareBlocks {
		if h.spent() {
			return
		}
		h.shed(h.spareBlocks, sweepAhead)
		h.work += sweepAhead * 2 * blockWork
	}
	h.surplus = !pool.cool(residentBytes, int(min(h.budget-h.work, math.MaxInt/bytesCooledPerWork))*bytesCooledPerWork)
}

// shed gives the pool up to most of the empty blocks beyond keep.
func (h *Heap) shed(keep, most int) {
	if keep = max(keep, len(h.empty)-most); len(h.empty) > keep {
		pool.give(blockSize, h.empty[keep:]...)
		h.empty = h.empty[:keep]
	}
}

// Release gives the memory back.
func (a *Holdings) Release() {
	if a.reserve != 0 {
		a.empty = append(a.empty, a.reserve)
	}
	pool.give(blockSize, a.appendUsedBlocks(append(a.empty, a.unswept...))...)
	for i := range a.spans.len() {
		if s := *a.spans.at(i); s != 0 {
			freeSpan(s)
		}
	}
	if a.interned != 0 {
		freeSpan(a.interned)
	}
	for _, l := range a.eachList() {
		l.truncate(0)
		l.trim(0)
	}
	*a = Holdings{}
	pool.cool(residentBytes, math.MaxInt)
}
