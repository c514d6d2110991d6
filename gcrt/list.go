package gcrt

import "unsafe"

// listChunk addresses fill a block.
const listChunk = blockSize / int(unsafe.Sizeof(Addr(0)))

// A list is a sequence that grows without being copied, once it is long. The
// collector's lists grow with the heap, and to copy one would be a pause.
type list[T any] struct {
	head []T // the first listChunk items
	rest []*[listChunk]T
	more int // the items in rest
	// pooled counts the first chunks, which are blocks of the pool. A list of addresses
	// takes those, since Go would answer its growth with collections of its own.
	pooled int
}

func (l *list[T]) len() int { return len(l.head) + l.more }

func (l *list[T]) at(i int) *T {
	if uint(i) < uint(len(l.head)) {
		return &l.head[i]
	}
	return &l.rest[uint(i)/uint(listChunk)-1][uint(i)%uint(listChunk)]
}

func (l *list[T]) push(item T) {
	if len(l.head) < listChunk {
		l.head = append(l.head, item)
		return
	}
	if l.more == len(l.rest)*listChunk {
		l.addChunk()
	}
	l.rest[l.more/listChunk][l.more%listChunk] = item
	l.more++
}

func (l *list[T]) addChunk() {
	if _, ok := any(l).(*list[Addr]); ok && l.pooled == len(l.rest) {
		if b := pool.take(blockSize, blockSize, false); b != 0 {
			l.rest, l.pooled = append(l.rest, At[[listChunk]T](b)), l.pooled+1
			return
		}
	}
	l.rest = append(l.rest, new([listChunk]T))
}

func (l *list[T]) pop() T {
	last := l.len() - 1
	item := *l.at(last)
	l.truncate(last)
	return item
}

// truncate keeps the first n items, and the memory of the others.
func (l *list[T]) truncate(n int) {
	l.head, l.more = l.head[:min(n, listChunk)], max(n-listChunk, 0)
}

// trim lets go of the chunks that hold no item, but for spare of them.
func (l *list[T]) trim(spare int) {
	chunks := min((l.more+listChunk-1)/listChunk+spare, len(l.rest))
	for ; l.pooled > chunks; l.pooled-- {
		pool.give(blockSize, AddrOf(l.rest[l.pooled-1]))
	}
	clear(l.rest[chunks:])
	l.rest = l.rest[:chunks]
}

// addressLists are all of a heap's lists of addresses. They are among its
// [Holdings], which give their blocks back.
type addressLists struct {
	// spans has the large objects, and zeros for those that are gone.
	spans list[Addr]
	// spilled holds what would have made the gray stack long, and dirty the marked
	// objects that were stored into since the last step of this cycle.
	spilled, dirty list[Addr]
	// The large tables wait to be marked in slices, and the unscanned ones are weak.
	large, unscanned tableQueue
	// orphans are open upvalues whose threads were not marked.
	orphans list[Addr]
	// weak has the tables that were found to refer to something unmarked. Those in
	// waiting have ephemerons: values that are to be marked if their keys are.
	weak, waiting list[Addr]
	// finalizable is in the order of setmetatable, and doomed in that of the calls.
	finalizable, doomed list[Addr]
	// youngStrings has the short strings made since the last cycle, if they are listed.
	youngStrings list[Addr]
}

func (a *addressLists) eachList() [11]*list[Addr] {
	return [...]*list[Addr]{&a.spans, &a.spilled, &a.dirty, &a.large.queued, &a.unscanned.queued, &a.orphans,
		&a.weak, &a.waiting, &a.finalizable, &a.doomed, &a.youngStrings}
}
