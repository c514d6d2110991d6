package gcrt

import "slices"

// A room is address space set aside for one large buffer, which can then grow
// both ways from its pivot without being copied.
type room struct {
	base, pivot Addr
	usable      extent
}

// extent is the bytes that a buffer has on either side of its pivot.
type extent struct{ before, after int }

func (e extent) size() int { return e.before + e.after }

func (e extent) around(pivot Addr) []byte { return bytesAt(pivot-Addr(e.before), e.size()) }

const (
	// A buffer that reaches minRoomy bytes gets a room: to copy a smaller one
	// takes a fraction of a millisecond. One that outgrows its room is copied too.
	minRoomy = 2 << 20 >> stressShift
	roomSize = 4 << 30 >> stressShift
	// roomBefore has space for the tags or buckets of whatever fits after it.
	roomBefore = roomSize/8 + hugePage
	// A room takes three of the process's mappings, so their number is capped.
	maxRooms  = 1024
	roomGrain = 64 << 10
)

type roomSet struct {
	used map[Addr]*room // by pivot
	// idle rooms are free, and still have resident pages.
	idle []*room
	// bytes counts what is usable in all rooms, and idleBytes in those.
	bytes, idleBytes int
	// ample says that the address space is known to be plentiful, and scarce
	// that it is known not to be.
	ample, scarce bool
}

// takeRoom returns the pivot of a buffer with undefined contents, or zero.
func (p *pagePool) takeRoom(want extent) Addr {
	p.Lock()
	defer p.Unlock()
	r := p.rooms.take()
	if r == nil {
		return 0
	}
	p.inUse += r.usable.size()
	if !p.widen(r, want) {
		p.leave(r)
		return 0
	}
	return r.pivot
}

func (s *roomSet) take() *room {
	var r *room
	if n := len(s.idle); n > 0 {
		r, s.idle = s.idle[n-1], s.idle[:n-1]
		s.idleBytes -= r.usable.size()
	} else if r = s.reserve(); r == nil {
		return nil
	}
	s.used[r.pivot] = r
	return r
}

func (s *roomSet) reserve() *room {
	if !s.ample && !s.scarce {
		s.used, s.ample = map[Addr]*room{}, !addressSpaceIsLimited()
		s.scarce = !s.ample
	}
	if s.scarce || len(s.used) == maxRooms {
		return nil
	}
	base := reservePages(roomSize)
	if base == 0 {
		return nil
	}
	if int64(len(s.used)+1)*roomSize > SpareAddressSpace(base) {
		unmapPages(base, roomSize)
		return nil
	}
	return &room{base: base, pivot: (base + roomBefore) &^ (hugePage - 1)}
}

// widenRoom makes more of a room usable, and reports whether it could.
func (p *pagePool) widenRoom(pivot Addr, want extent) bool {
	p.Lock()
	defer p.Unlock()
	return p.widen(p.rooms.used[pivot], want)
}

func (p *pagePool) widen(r *room, want extent) bool {
	want.before = max(alignUp(want.before, roomGrain), r.usable.before)
	want.after = max(alignUp(want.after, roomGrain), r.usable.after)
	if Addr(want.before) > r.pivot-r.base || Addr(want.after) > r.base+roomSize-r.pivot ||
		want != r.usable && !commitPages(r.pivot-Addr(want.before), want.size()) {
		return false
	}
	grown := want.size() - r.usable.size()
	p.rooms.bytes += grown
	if p.wantsHugePages() {
		adviseHugePages(r.pivot-Addr(want.before), want.size())
	}
	r.usable = want
	p.inUse += grown
	// Free pages cannot serve a room, so the system gets some in exchange.
	p.coolLocked(max(p.warm.bytes+p.rooms.idleBytes-grown, minArena), 2*hugePage)
	return true
}

func (p *pagePool) giveRoom(pivot Addr) {
	p.Lock()
	defer p.Unlock()
	p.leave(p.rooms.used[pivot])
}

func (p *pagePool) leave(r *room) {
	s := &p.rooms
	delete(s.used, r.pivot)
	s.idle = append(s.idle, r)
	s.idleBytes += r.usable.size()
	p.inUse -= r.usable.size()
}

// cool returns about budget bytes of idle rooms to the system, oldest first,
// while more than keep are resident. It reports how many.
func (s *roomSet) cool(keep, budget int) (cooled int) {
	for len(s.idle) > 0 && cooled < budget && (s.idleBytes > keep || keep == 0) {
		r := s.idle[0]
		size := r.usable.size()
		slice := alignUp(min(budget-cooled, size), hugePage)
		switch {
		case slice >= size:
			unmapPages(r.base, roomSize)
			s.idle = slices.Delete(s.idle, 0, 1)
			r.usable = extent{}
		case r.usable.after > 0:
			left := max(r.usable.after-slice, 0)
			decommitPages(r.pivot+Addr(left), r.usable.after-left)
			r.usable.after = left
		default:
			decommitPages(r.pivot-Addr(r.usable.before), slice)
			r.usable.before -= slice
		}
		cooled += size - r.usable.size()
		s.idleBytes -= size - r.usable.size()
	}
	s.bytes -= cooled
	return cooled
}
