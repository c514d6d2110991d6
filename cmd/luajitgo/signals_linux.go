package main

import (
	"runtime"
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"
)

// dieOfSignals gives back their default action to the signals that end a C
// program but that Go's runtime swallows. Package signal has no way to do that.
func dieOfSignals() {
	// The real-time signals below these belong to the C library and to Go.
	const firstRealTime, lastRealTime = 35, 64
	for _, s := range fatalSignals {
		setDefaultAction(s)
	}
	setDefaultAction(unix.SIGIO)
	setDefaultAction(unix.SIGPWR)
	for s := syscall.Signal(firstRealTime); s <= lastRealTime; s++ {
		setDefaultAction(s)
	}
}

func setDefaultAction(s syscall.Signal) {
	var action [8]uint64 // all zero is the default, however a CPU lays it out
	maskSize := uintptr(8)
	if runtime.GOARCH == "mips64le" {
		maskSize = 16
	}
	_, _, _ = unix.RawSyscall6(unix.SYS_RT_SIGACTION, uintptr(s), uintptr(unsafe.Pointer(&action)), 0, maskSize, 0, 0)
}
