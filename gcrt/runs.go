package gcrt

import "math/bits"

// A run is a range of free pages.
type run struct {
	start      Addr
	size       int
	prev, next *run // in its bin
}

func (r *run) end() Addr { return r.start + Addr(r.size) }

// runSet holds free pages. Runs that touch are joined, and are found by size in
// bins, four for each doubling, newest first.
type runSet struct {
	// byEdge has each run under its start, and under its end plus one.
	byEdge   map[Addr]*run
	bins     [64]*run
	occupied uint64 // a bit for each bin
	bytes    int
	spare    *run
}

func binOf(size int) int {
	pages := uint(size / pageSize)
	shift := max(bits.Len(pages)-3, 0)
	return min(4*shift+int(pages>>shift), 63)
}

// add frees a range, and returns the run that it is now part of.
func (s *runSet) add(start Addr, size int) *run {
	if below := s.byEdge[start+1]; below != nil {
		start, size = below.start, below.size+size
		s.remove(below)
	}
	if above := s.byEdge[start+Addr(size)]; above != nil {
		size += above.size
		s.remove(above)
	}
	return s.insert(start, size)
}

func (s *runSet) insert(start Addr, size int) *run {
	r, bin := s.spare, binOf(size)
	if r == nil {
		r = new(run)
	}
	if s.byEdge == nil {
		s.byEdge = map[Addr]*run{}
	}
	*r, s.spare = run{start: start, size: size, next: s.bins[bin]}, nil
	if r.next != nil {
		r.next.prev = r
	}
	s.bins[bin], s.byEdge[start], s.byEdge[r.end()+1] = r, r, r
	s.occupied |= 1 << bin
	s.bytes += size
	return r
}

func (s *runSet) remove(r *run) {
	bin := binOf(r.size)
	if r.next != nil {
		r.next.prev = r.prev
	}
	if r.prev != nil {
		r.prev.next = r.next
	} else if s.bins[bin] = r.next; r.next == nil {
		s.occupied &^= 1 << bin
	}
	delete(s.byEdge, r.start)
	delete(s.byEdge, r.end()+1)
	s.bytes -= r.size
	s.spare = r
}

// cut takes a range out of the run that holds it.
func (s *runSet) cut(r *run, start Addr, size int) {
	from, to, end := r.start, r.end(), start+Addr(size)
	s.remove(r)
	if from < start {
		s.insert(from, int(start-from))
	}
	if end < to {
		s.insert(end, int(to-end))
	}
}

// take returns size bytes from one of the smallest runs that have them, or zero.
func (s *runSet) take(size, alignment int) Addr {
	const triesPerBin = 4
	first := binOf(size)
	for bins := s.occupied >> first << first; bins != 0; bins &= bins - 1 {
		r := s.bins[bits.TrailingZeros64(bins)]
		for tries := triesPerBin; r != nil && tries > 0; r, tries = r.next, tries-1 {
			if start := alignUp(r.start, Addr(alignment)); start+Addr(size) <= r.end() {
				s.cut(r, start, size)
				return start
			}
		}
	}
	return 0
}

// largest returns one of the largest runs of a set that is not empty.
func (s *runSet) largest() *run { return s.bins[bits.Len64(s.occupied)-1] }

func alignUp[T int | Addr](n, alignment T) T { return (n + alignment - 1) &^ (alignment - 1) }
