//go:build unix

package gcrt

import "golang.org/x/sys/unix"

const readWrite = unix.PROT_READ | unix.PROT_WRITE

func mmap(at Addr, n, protection, flags int) Addr {
	p, err := unix.MmapPtr(-1, 0, at.Pointer(), uintptr(n), protection, unix.MAP_ANON|unix.MAP_PRIVATE|flags)
	if err != nil {
		return 0
	}
	return Addr(uintptr(p))
}

// mapPages returns n usable bytes, or zero.
func mapPages(n int) Addr { return mmap(0, n, readWrite, 0) }

// reservePages returns n bytes of address space, for commitPages, or zero.
func reservePages(n int) Addr { return mmap(0, n, unix.PROT_NONE, 0) }

// commitPages makes reserved pages usable. Those that are keep their contents.
func commitPages(a Addr, n int) bool { return unix.Mprotect(bytesAt(a, n), readWrite) == nil }

// decommitPages cannot report a failure: the memory merely stays resident.
func decommitPages(a Addr, n int) { mmap(a, n, unix.PROT_NONE, unix.MAP_FIXED) }

// unmapPages frees a whole mapping. If that fails, it merely stays.
func unmapPages(a Addr, n int) { _ = unix.MunmapPtr(a.Pointer(), uintptr(n)) }

// forgetPages lets the system reclaim the whole pages in a range.
func forgetPages(a Addr, n int) {
	page := Addr(unix.Getpagesize())
	if from, to := alignUp(a, page), (a+Addr(n))&^(page-1); from < to {
		_ = unix.Madvise(bytesAt(from, int(to-from)), unusedAdvice)
	}
}
