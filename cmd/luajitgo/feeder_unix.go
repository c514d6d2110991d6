//go:build unix

package main

import (
	"os"

	"github.com/peterh/liner"
	"golang.org/x/sys/unix"
)

// A feeder hands the line editor one line of the terminal's input at a time.
// Left to itself the editor reads ahead, and takes what is meant for io.read or
// for a command.
type feeder struct{ pipe *os.File }

// newLiner returns an editor that reads from the feeder.
func (f *feeder) newLiner() (*liner.State, error) {
	r, w, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	terminal := os.Stdin
	defer func() { os.Stdin = terminal }()
	os.Stdin, f.pipe = r, w
	editor := liner.NewLiner()
	// Input that is typed ahead must have the line ends that its reader expects.
	mode, err := unix.IoctlGetTermios(unix.Stdin, getTermios)
	if err != nil {
		return nil, err
	}
	mode.Iflag |= unix.ICRNL
	return editor, unix.IoctlSetTermios(unix.Stdin, setTermios, mode)
}

// feedLine passes input on, up to a key that ends the prompt or until stop is called.
func (f *feeder) feedLine() (stop func()) {
	stopping, stopped := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(stopped)
		for f.feedKey() {
			select {
			case <-stopping:
				return
			default:
			}
		}
	}()
	return func() {
		close(stopping)
		<-stopped
	}
}

// feedKey waits briefly for a byte, and reports whether the line goes on.
func (f *feeder) feedKey() bool {
	const ctrlC, waitMilliseconds = 3, 100
	if n, err := unix.Poll([]unix.PollFd{{Fd: int32(unix.Stdin), Events: unix.POLLIN}}, waitMilliseconds); n == 0 || err == unix.EINTR {
		return true
	}
	var key [1]byte
	if n, _ := os.Stdin.Read(key[:]); n == 0 {
		f.pipe.Close()
		return false
	}
	_, err := f.pipe.Write(key[:])
	return err == nil && key[0] != '\n' && key[0] != '\r' && key[0] != ctrlC
}
