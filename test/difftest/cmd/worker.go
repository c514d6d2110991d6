package main

import (
	"bytes"
	"context"
	"encoding/gob"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"runtime/debug"
	"slices"
	"time"

	"github.com/luajitgo/luajitgo/test/difftest"
	"github.com/luajitgo/luajitgo/test/luagen"
)

// Programs run in a process of their own, since bad machine code kills it.
const workerArgument = "work"

// crashMode is the Mode of a failure that killed or hung its worker.
const crashMode = "crash"

// A job is a worker's standard input.
type job struct {
	Reference difftest.Reference
	Only      []string
	Cases     []difftest.Case
}

// A verdict is what a worker writes after each case.
type verdict struct {
	Failure  *difftest.Difference
	Coverage difftest.Coverage
	// Problem says why the job cannot be done at all.
	Problem string
}

// An outcome is how far a job got: the case after those that passed is the failure.
type outcome struct {
	passed   int
	failure  *difftest.Difference
	coverage *difftest.Coverage
	cpu      time.Duration
}

func work() error {
	// The live Go heap is tiny, so collecting by its growth would never stop.
	debug.SetGCPercent(-1)
	debug.SetMemoryLimit(96 << 20)
	// Each change of protection interrupts every core that the process is on.
	runtime.GOMAXPROCS(1)
	var j job
	if err := gob.NewDecoder(os.Stdin).Decode(&j); err != nil {
		return fmt.Errorf("reading the job: %w", err)
	}
	out := gob.NewEncoder(os.Stdout)
	checker := difftest.Checker{Reference: j.Reference, Only: j.Only, Coverage: difftest.NewCoverage()}
	err := checker.Check(j.Cases, func(_ difftest.Case, failure *difftest.Difference) {
		if out.Encode(verdict{Failure: failure, Coverage: *checker.Coverage}) != nil || failure != nil {
			os.Exit(0)
		}
	})
	if err != nil {
		return out.Encode(verdict{Problem: err.Error()})
	}
	return nil
}

func (j job) run(worker []string) (outcome, error) {
	var input, output, problems bytes.Buffer
	err := gob.NewEncoder(&input).Encode(j)
	if err != nil {
		return outcome{}, err
	}
	ctx, cancel := context.WithTimeout(context.Background(), 2*difftest.RunLimit+time.Duration(len(j.Cases))*5*time.Second)
	defer cancel()
	cmd := exec.CommandContext(ctx, worker[0], slices.Concat(worker[1:], []string{workerArgument})...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = &input, &output, &problems
	if err = cmd.Run(); cmd.ProcessState == nil {
		return outcome{}, fmt.Errorf("starting a worker: %w", err)
	}
	done := outcome{coverage: difftest.NewCoverage(), cpu: cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()}
	for in := gob.NewDecoder(&output); done.passed < len(j.Cases); done.passed++ {
		var v verdict
		if in.Decode(&v) != nil {
			done.coverage.Programs++
			done.failure = &difftest.Difference{Mode: crashMode, Detail: fmt.Sprintf("%v\n%s", err, problems.Next(1500))}
			break
		}
		if v.Problem != "" {
			return done, fmt.Errorf("from seed %d: %s", j.Cases[0].Seed, v.Problem)
		}
		if done.coverage, done.failure = &v.Coverage, v.Failure; v.Failure != nil {
			break
		}
	}
	return done, nil
}

// shrinkLimit is how long a failure is shrunk for.
const shrinkLimit = 2 * time.Minute

// shrink returns a small case that fails in the same mode, and how it fails.
func (c *campaign) shrink(failed difftest.Case, failure *difftest.Difference) (difftest.Case, *difftest.Difference) {
	j := job{Only: []string{failure.Mode}}
	switch failure.Mode {
	case crashMode:
		j.Only = c.only
	case difftest.ReferenceMode:
		j.Reference = c.reference
	}
	start := time.Now()
	luagen.Shrink(luagen.Generate(failed.Seed, difftest.Dialects[c.dialect]), func(p luagen.Program) bool {
		if time.Since(start) > shrinkLimit {
			return false
		}
		j.Cases = []difftest.Case{difftest.CaseOf(p, c.dialect)}
		done, err := j.run(c.worker)
		if err != nil || done.failure == nil || done.failure.Mode != failure.Mode {
			return false
		}
		failed, failure = j.Cases[0], done.failure
		return true
	})
	return failed, failure
}
