//go:build !amd64 && !arm64

package goruntime

// tryGoroutine has nothing to try where there is no back end.
func tryGoroutine() error { return nil }
