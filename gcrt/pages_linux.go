package gcrt

import "golang.org/x/sys/unix"

// unusedAdvice takes effect at once, as with Go's own heap, so that the resident
// size that tools and containers see falls.
const unusedAdvice = unix.MADV_DONTNEED

func reusePages(Addr, int) {}

// preferHugePages is a hint; the system may ignore it.
func preferHugePages(a Addr, n int) { _ = unix.Madvise(bytesAt(a, n), unix.MADV_HUGEPAGE) }

func addressSpaceIsLimited() bool {
	var limit unix.Rlimit
	return unix.Getrlimit(unix.RLIMIT_AS, &limit) != nil || limit.Cur != unix.RLIM_INFINITY
}

// SpareAddressSpace returns how much may be reserved for one purpose without
// starving the host, given the address of a mapping. Linux maps from the top
// down, and some arm64 kernels have only 39 bits.
func SpareAddressSpace(mapping Addr) int64 { return int64(mapping / 4) }
