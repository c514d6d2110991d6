package gcrt

import (
	"math"
	"sync"
)

const (
	pageSize, hugePage = 4 << 10, 2 << 20
	// An arena is an eighth of what is mapped already, so that the number of
	// mappings grows with the logarithm of the memory, however it is used.
	minArena, minPlainArena, arenaShare = 8 << 20, 256 << 10, 8
	// The pool keeps this much free memory resident, since a page fault costs as
	// much as filling the page.
	residentBytes = 96 << 20
	// minCooled is what one call of the system counts for in a budget of bytes.
	minCooled = 64 << 10
)

// An arena is one mapping. Its usable pages never touch another arena's, so no
// run spans two, which Windows would refuse.
type arena struct {
	base         Addr
	mapped, size int
}

// pagePool is a source of memory: aligned blocks for small objects, and spans
// for large ones.
type pagePool struct {
	sync.Mutex
	// Free pages are warm if they are resident. Plain ones were never used, and
	// never become part of a huge page.
	warm, cold, plain runSet
	arenas            map[Addr]arena // by their first usable page
	rooms             roomSet
	mapped, inUse     int
}

// pool serves every heap of the process.
var pool pagePool

// take returns size bytes with undefined contents, or zero. A sparse request may
// stay half untouched, as a new heap's first block does, and a huge page would
// make it resident in full.
func (p *pagePool) take(size, alignment int, sparse bool) Addr {
	size = alignUp(size, pageSize)
	p.Lock()
	defer p.Unlock()
	a := p.warm.take(size, alignment)
	if a == 0 {
		a = p.takeUnused(size, alignment, sparse)
	}
	if a == 0 { // the system may have enough once it has all that is free
		p.coolLocked(0, math.MaxInt)
		a = p.takeUnused(size, alignment, sparse)
	}
	if a != 0 {
		p.inUse += size
	}
	return a
}

func (p *pagePool) takeUnused(size, alignment int, sparse bool) Addr {
	p.rooms.cool(0, size)
	// Nor does a small process pay for a huge page.
	if sparse || p.mapped == minPlainArena {
		if a := p.plain.take(size, alignment); a != 0 {
			return a
		}
	}
	if sparse {
		p.addArena(&p.plain, size, minPlainArena, blockSize)
		return p.plain.take(size, alignment)
	}
	a := p.cold.take(size, alignment)
	if a == 0 {
		p.addArena(&p.cold, size, minArena, hugePage)
		a = p.cold.take(size, alignment)
	}
	if a != 0 {
		reusePages(a, size)
		if size == blockSize && !p.wantsHugePages() {
			populatePages(a, size)
		}
	}
	return a
}

// addArena adds a run of at least size bytes to set, unless the system refuses.
func (p *pagePool) addArena(set *runSet, size, least, alignment int) {
	for _, size := range [...]int{max(size, least, p.mapped/arenaShare), size} {
		size = alignUp(size, alignment)
		base := mapPages(size + alignment)
		if base == 0 {
			continue
		}
		if p.arenas == nil {
			p.arenas = map[Addr]arena{}
		}
		start := alignUp(base+1, Addr(alignment))
		p.arenas[start] = arena{base, size + alignment, size}
		p.mapped += size
		if alignment == hugePage && p.wantsHugePages() {
			adviseHugePages(base, size+alignment)
		}
		set.add(start, size)
		return
	}
}

// wantsHugePages says yes unless each would be a pause. A hypervisor that takes free
// pages back needs milliseconds to supply a huge one, and small ones then cost
// less in all. The first few are likely to be some that a process has just freed.
func (p *pagePool) wantsHugePages() bool {
	return p.mapped+p.rooms.bytes < 2*minArena || !hypervisorTakesFreePages()
}

// give frees ranges of one size. They stay resident until cool is called.
func (p *pagePool) give(size int, starts ...Addr) {
	size = alignUp(size, pageSize)
	p.Lock()
	defer p.Unlock()
	for _, a := range starts {
		p.warm.add(a, size)
	}
	p.inUse -= size * len(starts)
}

// cool returns about budget bytes of free pages to the system, and reports
// whether no more than keep are left resident.
func (p *pagePool) cool(keep, budget int) bool {
	p.Lock()
	defer p.Unlock()
	return p.coolLocked(keep, budget)
}

func (p *pagePool) coolLocked(keep, budget int) bool {
	budget -= p.rooms.cool(max(keep-p.warm.bytes, 0), budget)
	for p.warm.bytes > keep && budget > 0 {
		// A cut at the edge of a huge page leaves the rest in huge pages.
		r := p.warm.largest()
		start := r.start
		if size := min(budget, p.warm.bytes-keep); size < r.size {
			start = max(start, (r.end()-Addr(size))&^(hugePage-1))
		}
		size := int(r.end() - start)
		p.warm.cut(r, start, size)
		budget -= max(size, minCooled)
		r = p.cold.add(start, size)
		if a := p.arenas[r.start]; a.size == r.size {
			delete(p.arenas, r.start)
			p.cold.remove(r)
			p.mapped -= a.size
			unmapPages(a.base, a.mapped)
		} else {
			forgetPages(start, size)
		}
	}
	return p.warm.bytes+p.rooms.idleBytes <= keep
}

// trim returns free memory to the system, but for a working reserve.
func (p *pagePool) trim() {
	const reserve = 2 << 20
	p.Lock()
	defer p.Unlock()
	if p.warm.bytes+p.rooms.idleBytes > 2*reserve {
		p.coolLocked(reserve, math.MaxInt)
	}
}
