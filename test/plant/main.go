// Command plant tests the tests. It plants each fault of faults.go in a copy of
// its file, runs the tests that should notice with that copy in the file's place,
// and fails unless they do. It leaves the tree as it is.
//
// Usage, from the root of the repository:
//
//	go run ./test/plant [NAME...]
package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// apply returns the text of f's file with the fault in it.
func (f fault) apply(root string) ([]byte, error) {
	text, err := os.ReadFile(filepath.Join(root, f.file))
	if err != nil {
		return nil, err
	}
	text = bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))
	if !bytes.Contains(text, []byte(f.old)) {
		return nil, fmt.Errorf("%s no longer has %q: update test/plant/faults.go", f.file, f.old)
	}
	return bytes.ReplaceAll(text, []byte(f.old), []byte(f.new)), nil
}

// An outcome is what a run of go test came to.
type outcome uint8

const (
	passed outcome = iota
	failed
	didNotRun
)

func outcomeOf(output []byte, err error) outcome {
	switch {
	case err == nil:
		return passed
	case bytes.Contains(output, []byte("[build failed]")), bytes.Contains(output, []byte("[setup failed]")),
		!bytes.Contains(output, []byte("FAIL\t")):
		return didNotRun
	}
	return failed
}

// test runs f's tests. A fault may make them hang, which the timeout turns into a failure.
func (f fault) test(flags ...string) (outcome, []byte) {
	args := slices.Concat([]string{"test", "-vet=off", "-failfast", "-timeout=5m"}, flags, strings.Fields(f.tests))
	output, err := exec.Command("go", args...).CombinedOutput()
	return outcomeOf(output, err), output
}

// check returns an error unless f's tests pass without it, and fail with it.
func (f fault) check() error {
	text, err := f.apply(".")
	if err != nil {
		return err
	}
	if outcome, output := f.test(); outcome != passed {
		return fmt.Errorf("go test %s fails without the fault:\n%s", f.tests, output)
	}
	dir, err := os.MkdirTemp("", "plant")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	planted, overlay := filepath.Join(dir, filepath.Base(f.file)), filepath.Join(dir, "overlay.json")
	replacements, err := json.Marshal(struct{ Replace map[string]string }{map[string]string{f.file: planted}})
	if err := errors.Join(err, os.WriteFile(planted, text, 0o666), os.WriteFile(overlay, replacements, 0o666)); err != nil {
		return err
	}
	switch outcome, output := f.test("-overlay", overlay); outcome {
	case passed:
		return fmt.Errorf("go test %s did not notice", f.tests)
	case didNotRun:
		return fmt.Errorf("the tests did not run:\n%s", output)
	}
	return nil
}

func choose(names []string) ([]fault, error) {
	if len(names) == 0 {
		return faults, nil
	}
	var chosen []fault
	for _, name := range names {
		i := slices.IndexFunc(faults, func(f fault) bool { return f.name == name })
		if i < 0 {
			return nil, fmt.Errorf("no fault is named %q: see test/plant/faults.go", name)
		}
		chosen = append(chosen, faults[i])
	}
	return chosen, nil
}

func main() {
	chosen, err := choose(os.Args[1:])
	if err != nil {
		fmt.Fprintln(os.Stderr, "plant:", err)
		os.Exit(2)
	}
	status := 0
	for _, f := range chosen {
		start := time.Now()
		if err := f.check(); err != nil {
			fmt.Printf("FAIL    %s: %v\n", f.name, err)
			status = 1
		} else {
			fmt.Printf("caught  %s (%.0f s)\n", f.name, time.Since(start).Seconds())
		}
	}
	os.Exit(status)
}
