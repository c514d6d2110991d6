//go:build amd64 || arm64

package goruntime

import (
	"errors"
	"runtime"
)

// The offsets in a goroutine that the back ends and their gates use.
const (
	stackGuard = 16
	thread     = 48
)

// inRegister reports whether the register that machine code reads the goroutine
// from holds it, in a function that Go has called as it calls a gate.
func inRegister() bool

// word returns the word at an offset in the goroutine.
func word(offset uintptr) uintptr

// spin reads that word as a poll does, up to n times, and reports whether it
// rose above the stack pointer. Go cannot preempt it, since it is in assembly.
func spin(offset uintptr, n int) bool

func tryGoroutine() error {
	switch {
	case !inRegister():
		return errors.New("the goroutine is not in its register")
	case !isStackGuard(stackGuard):
		return errors.New("the goroutine's stack guard has moved")
	case runtime.GOARCH == "arm64" && !isThread(thread):
		return errors.New("the goroutine's thread has moved")
	}
	return nil
}

// isStackGuard reports whether the word at offset lies below the stack pointer,
// but for when Go wants to preempt the goroutine, which it does within about 20 ms.
func isStackGuard(offset uintptr) bool {
	// The rounds take about half a second of the processor, however busy it is.
	const rounds, reads = 1 << 10, 1 << 20
	for range rounds {
		if !spin(offset, 1) && spin(offset, reads) {
			return true
		}
	}
	return false
}

// isThread reports whether the word at offset tells threads apart, and belongs
// to a thread rather than to a goroutine.
func isThread(offset uintptr) bool {
	const goroutines = 256
	words, done := make(chan uintptr), make(chan struct{})
	defer close(done)
	seen := map[uintptr]bool{}
	for range goroutines {
		go func() {
			words <- word(offset)
			<-done
		}()
		seen[<-words] = true
	}
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	here := word(offset)
	go func() { words <- word(offset) }()
	return <-words != here && word(offset) == here && !seen[0] && len(seen) < goroutines
}
