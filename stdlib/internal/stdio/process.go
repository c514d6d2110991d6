package stdio

import (
	"os"
	"os/exec"
	"time"
)

// An ExitStatus says how a command ended.
type ExitStatus struct {
	Signaled bool
	Code     int // the exit code, or the signal's number
}

// Success reports whether the command exited with 0.
func (s ExitStatus) Success() bool { return s == ExitStatus{} }

type process struct {
	cmd  *exec.Cmd
	done chan struct{}
	err  error // set before done closes
}

// command prepares a shell on the standard streams. A host's own reader is
// withheld, because what a command read ahead could not be given back.
func (s *Set) command(line string) *exec.Cmd {
	cmd := shell(line)
	if s.Environ != nil {
		cmd.Env = s.Environ()
	}
	if s.Stdin.os != nil {
		cmd.Stdin = s.Stdin.os
	}
	cmd.Stdout, cmd.Stderr = s.Stdout.w, s.Stderr.w
	return cmd
}

func start(cmd *exec.Cmd) (*process, error) {
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	p := &process{cmd: cmd, done: make(chan struct{})}
	go func() {
		p.err = cmd.Wait()
		close(p.done)
	}()
	return p, nil
}

// wait returns the command's status. If the Set's Poll panics first, the
// command is killed.
func (p *process) wait(s *Set) (ExitStatus, error) {
	tick := time.NewTicker(pollInterval)
	defer tick.Stop()
	defer p.cmd.Process.Kill() // has no effect on a process that was waited for
	for {
		select {
		case <-p.done:
			if p.cmd.ProcessState == nil {
				return ExitStatus{}, p.err
			}
			return exitStatus(p.cmd.ProcessState), nil
		case <-tick.C:
			if s.Poll != nil {
				s.Poll()
			}
		}
	}
}

// HasShell reports whether commands can run.
func (*Set) HasShell() bool {
	_, err := exec.LookPath(shell("").Path)
	return err == nil
}

// Execute is system: it runs a shell command and waits for it.
func (s *Set) Execute(line string) (ExitStatus, error) {
	if s.Stdout.os == nil {
		s.Stdout.FlushQuietly() // a host's writer sees output in the order it was made
	}
	p, err := start(s.command(line))
	if err != nil {
		return ExitStatus{}, err
	}
	return p.wait(s)
}

// Pipe is popen: it starts a shell command, and returns a file that feeds its
// input if write is set, and otherwise reads its output.
func (s *Set) Pipe(line string, write bool) (*File, error) {
	s.FlushAll()
	ours, theirs, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	cmd := s.command(line)
	if write {
		ours, theirs = theirs, ours
		cmd.Stdin = theirs
	} else {
		cmd.Stdout = theirs
	}
	defer theirs.Close()
	p, err := start(cmd)
	if err != nil {
		ours.Close()
		return nil, err
	}
	f := s.adopt(ours, !write, write)
	f.child = p
	return f, nil
}
