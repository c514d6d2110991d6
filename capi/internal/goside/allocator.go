//go:build cgo && unix

package goside

import "github.com/luajitgo/luajitgo/capi/internal/cside"

// Lua's objects cannot come from a host's allocator, but hosts count and limit
// memory there. So a state takes as many bytes from the allocator as its heap needs,
// in a few blocks that it never touches, and a refusal caps the heap at what it has.

// A deposit is one of those blocks.
type deposit struct {
	block uintptr
	size  int64
}

type deposits struct {
	all   []deposit
	total int64
}

// minDeposit keeps the blocks few while the heap is small.
const minDeposit = 8 << 10

// useAllocator is OpUseAllocator, which follows a change of the allocator. That takes
// over the blocks of the last one, as the manual has it.
func (s *state) useAllocator(*request) {
	if s.madeByC { // a Go host has the cap to itself
		s.m.OnDemand = s.meetDemand
	}
}

// meetDemand is [gcrt.Heap.OnDemand].
func (s *state) meetDemand(bytes int64) {
	total, limit := s.deposits.total, s.m.MemoryLimit()
	switch missing := bytes - total; {
	case missing <= 0 && limit == 0:
		s.withdrawAbove(bytes + bytes/2)
	case missing <= 0:
	case s.deposit(max(missing, total/8, minDeposit)) || s.deposit(missing):
		if limit != 0 {
			s.m.SetLimit(0)
		}
	case limit == 0: // setting it again would put off the collection that it has planned
		s.m.SetLimit(max(total, 1))
	}
}

func (s *state) deposit(size int64) bool {
	block := cside.Reallocate(s.allocator, s.allocatorData, 0, 0, size)
	if d := &s.deposits; block != 0 {
		d.all, d.total = append(d.all, deposit{block, size}), d.total+size
	}
	return block != 0
}

// withdrawAbove frees the newest blocks, for as long as the rest have so many bytes.
func (s *state) withdrawAbove(bytes int64) {
	for d := &s.deposits; len(d.all) > 0; d.all = d.all[:len(d.all)-1] {
		last := d.all[len(d.all)-1]
		if d.total-last.size < bytes {
			return
		}
		cside.Reallocate(s.allocator, s.allocatorData, last.block, last.size, 0)
		d.total -= last.size
	}
}
