//go:build unix

package main

import "syscall"

// fatalSignals end a C program on every Unix, and mean nothing to a Go one.
var fatalSignals = [...]syscall.Signal{
	syscall.SIGALRM, syscall.SIGVTALRM, syscall.SIGUSR1, syscall.SIGUSR2, syscall.SIGXCPU, syscall.SIGXFSZ,
}
