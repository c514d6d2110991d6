//go:build cgo

package main

import "runtime"

// C modules keep things in their thread, such as a signal mask or a graphics
// context, and some insist on the main one. Locking here keeps scripts on that.
func init() { runtime.LockOSThread() }
