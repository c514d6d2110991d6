//go:build amd64 || arm64

package goruntime

import "testing"

// A goroutine starts with the two bounds of its stack.
func TestOtherWordsFailTheExperiments(t *testing.T) {
	if !isThread(thread) {
		t.Error("the thread is not where it was")
	}
	for _, offset := range []uintptr{0, 8} {
		if isStackGuard(offset) || isThread(offset) {
			t.Errorf("the word at %d passes", offset)
		}
	}
}
