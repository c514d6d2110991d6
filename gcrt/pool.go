package gcrt

import (
	"math/bits"
	"sync"
)

const (
	// Blocks are mapped a huge page at a time, or a small chunk where that would
	// be mostly waste.
	hugePage, smallChunk = 2 << 20, 128 << 10
	// The pool keeps this much free memory resident, of blocks and of spans
	// each, since a page fault costs as much as filling the page.
	residentBytes = 48 << 20
	maxCachedSpan = 2 << 20
)

// pool is the process's source of memory: aligned blocks for small objects,
// and spans for large ones.
var pool struct {
	sync.Mutex
	warm, cold  []Addr // free blocks, resident or not
	chunks      int
	spans       map[int][]Addr
	cachedBytes int
	inUse       int64
}

// takeBlock returns a block with undefined contents, or zero.
func takeBlock() Addr { return takeBlockFor(false) }

// takeBlockFor is takeBlock for a heap that may be new. An idle state touches
// half of its first block, which a huge page would make resident in full.
func takeBlockFor(newHeap bool) Addr {
	pool.Lock()
	defer pool.Unlock()
	list := &pool.warm
	if len(*list) == 0 {
		list = &pool.cold
	}
	if len(*list) == 0 {
		// Nor does a small process pay for a huge page.
		size := hugePage
		if pool.chunks == 0 || newHeap {
			size = smallChunk
		}
		chunk := mapChunk(size)
		if chunk == 0 {
			return 0
		}
		pool.chunks++
		for a := chunk + Addr(size); a > chunk; a -= blockSize {
			pool.cold = append(pool.cold, a-blockSize)
		}
	}
	pool.inUse += blockSize
	a := (*list)[len(*list)-1]
	*list = (*list)[:len(*list)-1]
	return a
}

func giveBlocks(blocks []Addr) {
	pool.Lock()
	defer pool.Unlock()
	pool.inUse -= int64(len(blocks)) * blockSize
	pool.warm = append(pool.warm, blocks...)
	if len(pool.warm) > 2*residentBytes/blockSize {
		coolBlocks(residentBytes / blockSize)
	}
}

// coolBlocks returns the pages of all warm blocks but keep to the system.
func coolBlocks(keep int) {
	if len(pool.warm) <= keep {
		return
	}
	extra := pool.warm[keep:]
	sortAddrs(extra)
	for i := 0; i < len(extra); {
		j := i + 1
		for j < len(extra) && extra[j] == extra[j-1]+blockSize {
			j++
		}
		forgetPages(extra[i], (j-i)*blockSize)
		i = j
	}
	pool.cold = append(pool.cold, extra...)
	pool.warm = pool.warm[:keep]
}

// spanSize rounds n up to one of eight sizes per doubling, in whole pages.
func spanSize(n int) int {
	step := max(4096, 1<<bits.Len(uint(n))>>4)
	return (n + step - 1) &^ (step - 1)
}

// takeSpan returns n bytes with undefined contents, or zero.
func takeSpan(n int) Addr {
	n = spanSize(n)
	pool.Lock()
	defer pool.Unlock()
	if list := pool.spans[n]; len(list) > 0 {
		pool.inUse += int64(n)
		pool.spans[n] = list[:len(list)-1]
		pool.cachedBytes -= n
		return list[len(list)-1]
	}
	a := mapSpan(n)
	if a != 0 {
		pool.inUse += int64(n)
	}
	return a
}

func giveSpan(a Addr, n int) {
	n = spanSize(n)
	pool.Lock()
	defer pool.Unlock()
	pool.inUse -= int64(n)
	if n > maxCachedSpan || pool.cachedBytes+n > residentBytes {
		unmapSpan(a, n)
		return
	}
	poisonBytes(a, n)
	if pool.spans == nil {
		pool.spans = map[int][]Addr{}
	}
	pool.spans[n] = append(pool.spans[n], a)
	pool.cachedBytes += n
}

// trimPool returns free memory to the system, but for a working reserve.
func trimPool() {
	const reserve = 2 << 20
	pool.Lock()
	defer pool.Unlock()
	if len(pool.warm) > 2*reserve/blockSize {
		coolBlocks(reserve / blockSize)
	}
	if pool.cachedBytes <= reserve {
		return
	}
	for n, list := range pool.spans {
		for _, a := range list {
			unmapSpan(a, n)
		}
	}
	pool.spans, pool.cachedBytes = nil, 0
}
