//go:build unix && !darwin && !linux

package backend

// checkSigning has nothing to check: these systems refuse in mmap or mprotect.
func checkSigning() error { return nil }
