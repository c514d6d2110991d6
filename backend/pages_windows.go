package backend

import (
	"golang.org/x/sys/windows"

	"github.com/luajitgo/luajitgo/gcrt"
)

func reserve() (gcrt.Addr, error) {
	a, err := windows.VirtualAlloc(0, Capacity, windows.MEM_RESERVE, windows.PAGE_NOACCESS)
	return gcrt.Addr(a), err
}

func protect(a gcrt.Addr, size int, how access) error {
	protection := uint32(windows.PAGE_EXECUTE_READ)
	if how == writable {
		protection = windows.PAGE_READWRITE
		// Committing pages again leaves their contents alone.
		if _, err := windows.VirtualAlloc(uintptr(a), uintptr(size), windows.MEM_COMMIT, protection); err != nil {
			return err
		}
	}
	var old uint32
	if err := windows.VirtualProtect(uintptr(a), uintptr(size), protection, &old); err != nil || how == writable {
		return err
	}
	// Windows documents this call as the duty of any program that writes code.
	if ok, _, err := flushInstructionCache.Call(uintptr(windows.CurrentProcess()), uintptr(a), uintptr(size)); ok == 0 {
		return err
	}
	return nil
}

var flushInstructionCache = windows.NewLazySystemDLL("kernel32.dll").NewProc("FlushInstructionCache")

// release cannot report a failure: the memory merely stays mapped.
func release(a gcrt.Addr) { _ = windows.VirtualFree(uintptr(a), 0, windows.MEM_RELEASE) }
