//go:build !unix && !windows

package gcrt

import (
	"sync"
	"unsafe"
)

// Without mmap, memory is byte slices, which Go neither moves nor scans. Go
// dies when it cannot allocate one, so their sum is capped.
const maxMapped = 1 << 30

var mapped struct {
	sync.Mutex
	slices map[Addr][]byte
	bytes  int
}

func mapPages(n int) Addr {
	mapped.Lock()
	defer mapped.Unlock()
	if n > maxMapped-mapped.bytes {
		return 0
	}
	if mapped.slices == nil {
		mapped.slices = map[Addr][]byte{}
	}
	b := make([]byte, n)
	a := Addr(uintptr(unsafe.Pointer(&b[0])))
	mapped.slices[a] = b
	mapped.bytes += n
	return a
}

func unmapPages(a Addr, n int) {
	mapped.Lock()
	defer mapped.Unlock()
	delete(mapped.slices, a)
	mapped.bytes -= n
}

// There are no rooms.
func addressSpaceIsLimited() bool { return true }
func reservePages(int) Addr       { return 0 }
func commitPages(Addr, int) bool  { return false }
func decommitPages(Addr, int)     {}

func forgetPages(Addr, int) {}
func reusePages(Addr, int)  {}
