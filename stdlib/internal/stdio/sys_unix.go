//go:build unix

package stdio

import (
	"os"
	"os/exec"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

func shell(line string) *exec.Cmd {
	return &exec.Cmd{Path: "/bin/sh", Args: []string{"sh", "-c", line}}
}

func exitStatus(state *os.ProcessState) ExitStatus {
	if status, ok := state.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		return ExitStatus{Signaled: true, Code: int(status.Signal())}
	}
	return ExitStatus{Code: state.ExitCode()}
}

// withDescriptor avoids File.Fd, which would change the descriptor's blocking mode.
func withDescriptor(f *os.File, use func(fd uintptr)) {
	if conn, err := f.SyscallConn(); err == nil {
		_ = conn.Control(use) // a closed file fails at its next read or write
	}
}

func isTerminal(f *os.File) (yes bool) {
	withDescriptor(f, func(fd uintptr) {
		_, err := unix.IoctlGetWinsize(int(fd), unix.TIOCGWINSZ)
		yes = err == nil
	})
	return yes
}

// readable waits up to timeout for input. When in doubt it says yes, and
// leaves the verdict to the read.
func readable(f *os.File, timeout time.Duration) bool {
	ready := true
	withDescriptor(f, func(fd uintptr) {
		n, err := unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}, int(timeout.Milliseconds()))
		ready = n != 0 && err != unix.EINTR
	})
	return ready
}

// openFile is os.OpenFile without Go's poller, which takes five more system calls
// to find that it has no use for an ordinary file.
func openFile(name string, flags int) (*os.File, error) {
	for {
		fd, err := unix.Open(name, flags|unix.O_CLOEXEC, 0o666)
		if err == nil {
			return os.NewFile(uintptr(fd), name), nil
		}
		if err != unix.EINTR {
			return nil, &os.PathError{Op: "open", Path: name, Err: err}
		}
	}
}
