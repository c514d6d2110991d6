//go:build unix && !linux

package main

import (
	"os"
	"os/signal"
	"syscall"
)

// dieOfSignals makes the fatal signals end the process. Only Go's runtime may
// set their actions here, so it exits with the status that a shell would report.
func dieOfSignals() {
	received := make(chan os.Signal, 1)
	for _, s := range fatalSignals {
		signal.Notify(received, s)
	}
	go func() { os.Exit(128 + int((<-received).(syscall.Signal))) }()
}
