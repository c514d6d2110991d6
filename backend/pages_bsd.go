//go:build unix && !linux

package backend

import (
	"runtime"

	"golang.org/x/sys/unix"

	"github.com/luajitgo/luajitgo/gcrt"
)

const restingFlags = 0

// restingProtection is none. NetBSD lets mprotect grant only what mmap has
// announced with PROT_MPROTECT, which is a shift by three.
func restingProtection() int {
	if runtime.GOOS == "netbsd" {
		return (unix.PROT_READ | unix.PROT_WRITE | unix.PROT_EXEC) << 3
	}
	return unix.PROT_NONE
}

func reserve() (gcrt.Addr, error) {
	if err := checkSigning(); err != nil {
		return 0, err
	}
	return mapResting(0, Capacity, 0)
}

// release cannot report a failure: the memory merely stays mapped.
func release(start gcrt.Addr) { _ = unix.MunmapPtr(start.Pointer(), Capacity) }
