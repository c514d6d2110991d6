//go:build dragonfly || freebsd || netbsd || openbsd || solaris

package gcrt

import "golang.org/x/sys/unix"

// unusedAdvice lets the system drop the pages. After MADV_DONTNEED it would keep
// their contents.
const unusedAdvice = unix.MADV_FREE

func reusePages(Addr, int) {}

// addressSpaceIsLimited is cautious: login classes often cap it on these systems.
func addressSpaceIsLimited() bool { return true }
