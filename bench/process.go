package bench

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// An output identifies all that a run printed, in bounded space.
type output struct {
	digest uint64
	head   string
}

// A run is one process that ended well.
type run struct {
	Sample
	output output
}

// headWriter keeps the start of a stream and drops the rest.
type headWriter struct{ kept []byte }

func (h *headWriter) Write(p []byte) (int, error) {
	const limit = 16 << 10
	h.kept = append(h.kept, p[:min(len(p), limit-len(h.kept))]...)
	return len(p), nil
}

// command returns a process of e with some arguments, in w's surroundings.
func command(ctx context.Context, e engine, w workload, args []string) *exec.Cmd {
	if w.lua51 && e.peer == "" {
		args = slices.Concat([]string{"--lua=5.1"}, args)
	} else if w.cdata && e.peer == "" {
		args = slices.Concat([]string{"--lua=luajit"}, args)
	}
	cmd := exec.CommandContext(ctx, e.path, slices.Concat(e.Options, args)...)
	cmd.Dir = w.dir
	cmd.WaitDelay = time.Second // a script's own children may hold the pipes open
	if !w.user {
		cmd.Env = neutralEnvironment()
	}
	return cmd
}

// execute runs w on e once.
func execute(ctx context.Context, e engine, w workload, timeout time.Duration) (run, error) {
	if timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, timeout, fmt.Errorf("still running after %v", timeout))
		defer cancel()
	}
	var stdout, stderr headWriter
	digest := fnv.New64a()
	cmd := command(ctx, e, w, w.args)
	cmd.Stdout, cmd.Stderr = io.MultiWriter(digest, &stdout), &stderr
	if w.input != nil {
		cmd.Stdin = bytes.NewReader(w.input)
	}

	start := time.Now()
	if err := cmd.Start(); err != nil {
		return run{}, err
	}
	peak := watchPeak(cmd.Process)
	err := cmd.Wait()
	elapsed := time.Since(start)
	r := run{Sample: Sample{Seconds: elapsed.Seconds(), PeakBytes: peak(cmd.ProcessState)}}
	if err != nil {
		if ctx.Err() != nil {
			return run{}, context.Cause(ctx)
		}
		if message := firstLine(string(stderr.kept)); message != "" {
			return run{}, errors.New(strings.TrimPrefix(message, e.path+": "))
		}
		return run{}, err
	}
	r.CPUSeconds = (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
	r.output = output{digest: digest.Sum64(), head: string(stdout.kept)}
	return r, nil
}

// neutralEnvironment keeps the user's start-up code and installed C modules
// out of our workloads: only some of the engines would load them.
func neutralEnvironment() []string {
	env := slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "LUA_") })
	return append(env, "LUA_PATH=./?.lua", "LUA_CPATH=./?.so")
}

// difference describes where got departs from want.
func (want output) difference(got output) string {
	wantLines, gotLines := strings.Split(want.head, "\n"), strings.Split(got.head, "\n")
	for i := range min(len(wantLines), len(gotLines)) {
		if wantLines[i] != gotLines[i] {
			return fmt.Sprintf("line %d is %.80q, not %.80q", i+1, gotLines[i], wantLines[i])
		}
	}
	return fmt.Sprintf("it differs after line %d", min(len(wantLines), len(gotLines))-1)
}
