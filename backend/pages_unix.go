//go:build unix

package backend

import (
	"golang.org/x/sys/unix"

	"github.com/luajitgo/luajitgo/gcrt"
)

// mapResting maps pages for code that is yet to be written.
func mapResting(at gcrt.Addr, size, flags int) (gcrt.Addr, error) {
	p, err := unix.MmapPtr(-1, 0, at.Pointer(), uintptr(size), restingProtection(), unix.MAP_ANON|unix.MAP_PRIVATE|restingFlags|flags)
	return gcrt.Addr(uintptr(p)), err
}

func protect(a gcrt.Addr, size int, how access) error {
	if how == writable {
		return unix.Mprotect(memory(a, size), unix.PROT_READ|unix.PROT_WRITE)
	}
	return unix.Mprotect(memory(a, size), unix.PROT_READ|unix.PROT_EXEC)
}
