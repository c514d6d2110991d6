package gcrt

// span precedes an object or a buffer that is too large for a block.
type span struct {
	size int64
	// pivot names its room, if it has one.
	pivot Addr
	// epoch is the heap's if the span is marked.
	epoch epoch
	index uint32 // in Holdings.spans
	_     uint64
}

const spanPrefix = 32

func spanOf(a Addr) *span { return At[span](a - spanPrefix) }

// newSpan returns size undefined bytes, or zero.
func newSpan(size int) Addr {
	a := pool.take(spanPrefix+size, pageSize, false)
	if a == 0 {
		return 0
	}
	*At[span](a) = span{size: int64(size)}
	return a + spanPrefix
}

// newGrowingSpan is newSpan for a buffer that widenSpan may be asked to grow.
func newGrowingSpan(e extent) Addr {
	if e.size() >= minRoomy {
		if pivot := pool.takeRoom(extent{spanPrefix + e.before, e.after}); pivot != 0 {
			a := pivot - Addr(e.before)
			*spanOf(a) = span{size: int64(e.size()), pivot: pivot}
			return a
		}
	}
	return newSpan(e.size())
}

// widenSpan grows the buffer at a around its pivot, and returns its new start,
// or zero if it must be copied.
func widenSpan(a Addr, e extent) Addr {
	s := *spanOf(a)
	if s.pivot == 0 || !pool.widenRoom(s.pivot, extent{spanPrefix + e.before, e.after}) {
		return 0
	}
	a, s.size = s.pivot-Addr(e.before), int64(e.size())
	*spanOf(a) = s
	return a
}

func freeSpan(a Addr) {
	s := *spanOf(a)
	poisonBytes(a, int(min(s.size, hugePage)))
	if s.pivot != 0 {
		pool.giveRoom(s.pivot)
	} else {
		pool.give(spanPrefix+int(s.size), a-spanPrefix)
	}
}
