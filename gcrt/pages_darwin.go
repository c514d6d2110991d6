package gcrt

import (
	"runtime"

	"golang.org/x/sys/unix"
)

// unusedAdvice also takes the pages out of the process's footprint, and
// reusePages puts them back in.
const unusedAdvice = unix.MADV_FREE_REUSABLE

func reusePages(a Addr, n int) {
	page := Addr(unix.Getpagesize())
	from := a &^ (page - 1)
	_ = unix.Madvise(bytesAt(from, int(alignUp(a+Addr(n), page)-from)), unix.MADV_FREE_REUSE)
}

func addressSpaceIsLimited() bool { return runtime.GOOS == "ios" }
