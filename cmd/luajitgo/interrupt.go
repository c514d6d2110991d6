package main

import (
	"os"
	"os/signal"
	"sync/atomic"
	"time"

	"github.com/luajitgo/luajitgo"
)

// An interrupter answers Ctrl-C as the reference does. The first one while a
// script runs raises an error in it; any other ends the process.
type interrupter struct {
	armed     atomic.Pointer[luajitgo.State]
	listening chan struct{}
}

// catchInterrupts returns at once. Listening takes two new threads, which can
// start while the state is being made.
func catchInterrupts() *interrupter {
	i := &interrupter{listening: make(chan struct{})}
	go func() {
		signals := make(chan os.Signal, 2)
		signal.Notify(signals, os.Interrupt)
		close(i.listening)
		for range signals {
			if lua := i.armed.Swap(nil); lua != nil {
				lua.Interrupt()
			} else {
				dieOfInterrupt()
			}
		}
	}()
	return i
}

func (i *interrupter) arm(lua *luajitgo.State) {
	<-i.listening
	i.armed.Store(lua)
}

func (i *interrupter) disarm() { i.armed.Store(nil) }

// dieOfInterrupt ends by the signal where it can, so that a calling shell
// script stops too.
func dieOfInterrupt() {
	signal.Reset(os.Interrupt)
	if self, err := os.FindProcess(os.Getpid()); err == nil && !signal.Ignored(os.Interrupt) && self.Signal(os.Interrupt) == nil {
		time.Sleep(100 * time.Millisecond)
	}
	os.Exit(130)
}
