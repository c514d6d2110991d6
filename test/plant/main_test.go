package main

import (
	"errors"
	"go/parser"
	"go/token"
	"testing"
)

// The command is too slow for CI, so this keeps its faults from going stale.
func TestFaultsStillApply(t *testing.T) {
	for _, f := range faults {
		text, err := f.apply("../..")
		if err == nil {
			_, err = parser.ParseFile(token.NewFileSet(), f.file, text, parser.SkipObjectResolution)
		}
		if err != nil {
			t.Errorf("%s: %v", f.name, err)
		}
	}
}

func TestOnlyAFailingTestCounts(t *testing.T) {
	status := errors.New("exit status 1")
	for output, want := range map[string]outcome{
		"--- FAIL: TestX\nFAIL\nFAIL\tpkg\t0.1s\n":         failed,
		"unexpected fault address\nFAIL\tpkg\t0.1s\n":      failed,
		"x.go:1: undefined: y\nFAIL\tpkg [build failed]\n": didNotRun,
		"flag provided but not defined: -x\n":              didNotRun,
	} {
		if got := outcomeOf([]byte(output), status); got != want {
			t.Errorf("%q: outcome %d, want %d", output, got, want)
		}
	}
}
