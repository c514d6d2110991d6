package gcrt

import "golang.org/x/sys/windows"

// Windows refuses a range that spans two allocations. None here does: each lies
// within an arena or a room.

func allocate(at Addr, n int, how uint32) Addr {
	a, err := windows.VirtualAlloc(uintptr(at), uintptr(n), how, windows.PAGE_READWRITE)
	if err != nil {
		return 0
	}
	return Addr(a)
}

func mapPages(n int) Addr            { return allocate(0, n, windows.MEM_RESERVE|windows.MEM_COMMIT) }
func reservePages(n int) Addr        { return allocate(0, n, windows.MEM_RESERVE) }
func commitPages(a Addr, n int) bool { return allocate(a, n, windows.MEM_COMMIT) != 0 }
func forgetPages(a Addr, n int)      { allocate(a, n, windows.MEM_RESET) }
func reusePages(Addr, int)           {}
func addressSpaceIsLimited() bool    { return false }

// These two cannot report a failure: the memory merely stays.

func decommitPages(a Addr, n int) {
	_ = windows.VirtualFree(uintptr(a), uintptr(n), windows.MEM_DECOMMIT)
}
func unmapPages(a Addr, _ int) { _ = windows.VirtualFree(uintptr(a), 0, windows.MEM_RELEASE) }
