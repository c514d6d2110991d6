package stdio

import (
	"io"
	"os"
	"runtime"
	"strings"
	"sync"
	"syscall"
	"time"
)

// pollInterval bounds how long a blocked read or wait ignores [Set.Poll].
const pollInterval = 20 * time.Millisecond

// A Set is the files of one Lua state: what a C process has in its stdio.
// It must not be copied after Init.
type Set struct {
	Stdin, Stdout, Stderr File

	// Poll, if set, is called before each read from the system, and while a
	// read or a command is waited for. It may panic to end the operation.
	Poll func()
	// Environ, if set, returns the environment for commands in place of Go's.
	Environ func() []string

	open    *File
	dirty   bool // some file may hold output
	scratch [32]byte
	// spare is the first buffer of a file that was closed, for the next one.
	spare []byte
	// hostWriters keeps a command's output and the script's own from reaching
	// a host's writer at the same time.
	hostWriters sync.Mutex
}

// Init attaches the standard streams.
func (s *Set) Init(stdin io.Reader, stdout, stderr io.Writer) {
	s.Stdin = File{set: s, standard: true, r: stdin}
	s.Stdin.os, _ = stdin.(*os.File)
	s.Stdout = s.standardWriter(stdout, undecided)
	s.Stderr = s.standardWriter(stderr, Unbuffered)
}

func (s *Set) standardWriter(w io.Writer, mode Buffering) File {
	file, ok := w.(*os.File)
	if !ok {
		w = &hostWriter{&s.hostWriters, w}
	}
	return File{set: s, standard: true, os: file, w: w, buffering: mode}
}

type hostWriter struct {
	mu *sync.Mutex
	w  io.Writer
}

func (h *hostWriter) Write(p []byte) (int, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.w.Write(p)
}

// WriteString passes a long string on in copied parts. It lies in the Lua
// heap, where a writer that kept it would later read freed memory.
func (h *hostWriter) WriteString(s string) (written int, err error) {
	part := make([]byte, min(len(s), maxBufferSize))
	for written < len(s) && err == nil {
		n := copy(part, s[written:])
		_, err = h.Write(part[:n])
		written += n
	}
	return written, err
}

// newBuffer returns an empty buffer with exactly the given capacity.
func (s *Set) newBuffer(size int) (buffer []byte) {
	if size != cap(s.spare) {
		return make([]byte, 0, size)
	}
	buffer, s.spare = s.spare[:0], nil
	return buffer
}

func (s *Set) recycle(buffer []byte) {
	if cap(buffer) == firstBufferSize {
		s.spare = buffer
	}
}

func (s *Set) adopt(file *os.File, read, write bool) *File {
	f := &File{set: s, os: file, link: s.open}
	if read {
		f.r = file
	}
	if write {
		f.w = file
	}
	if s.open != nil {
		s.open.prev = f
	}
	s.open = f
	return f
}

func (s *Set) forget(f *File) {
	if f.link != nil {
		f.link.prev = f.prev
	}
	if f.prev != nil {
		f.prev.link = f.link
	} else {
		s.open = f.link
	}
}

// ValidMode reports whether mode is one that the manual allows for io.open.
func ValidMode(mode string) bool {
	if mode == "" || !strings.Contains("rwa", mode[:1]) {
		return false
	}
	return strings.Trim(strings.TrimPrefix(mode[1:], "+"), "b") == ""
}

// Open is fopen.
func (s *Set) Open(name, mode string) (*File, error) {
	var flags int
	switch {
	case strings.HasPrefix(mode, "r"):
	case strings.HasPrefix(mode, "w"):
		flags = os.O_WRONLY | os.O_CREATE | os.O_TRUNC
	case strings.HasPrefix(mode, "a"):
		flags = os.O_WRONLY | os.O_CREATE | os.O_APPEND
	default:
		return nil, syscall.EINVAL
	}
	update := strings.Contains(mode, "+")
	if update {
		flags = flags&^os.O_WRONLY | os.O_RDWR
	}
	file, err := openFile(name, flags)
	if err != nil {
		return nil, err
	}
	if mode[0] == 'a' && !update {
		_, _ = file.Seek(0, io.SeekEnd) // only so that seek reports the end; writes go there anyway
	}
	return s.adopt(file, mode[0] == 'r' || update, mode[0] != 'r' || update), nil
}

// CreateTemp makes a file in the system's folder for temporary ones. If the
// environment names a folder that will not do, it takes /tmp, as C always does.
func CreateTemp() (*os.File, error) {
	const prefix = "lua_"
	file, err := os.CreateTemp("", prefix)
	if err != nil && runtime.GOOS != "windows" {
		return os.CreateTemp("/tmp", prefix)
	}
	return file, err
}

// Temporary is tmpfile: a file for update that vanishes when closed.
func (s *Set) Temporary() (*File, error) {
	file, err := CreateTemp()
	if err != nil {
		return nil, err
	}
	f := s.adopt(file, true, true)
	if runtime.GOOS == "windows" || os.Remove(file.Name()) != nil {
		f.unlink = file.Name()
	}
	return f, nil
}

// Dirty reports whether some file may hold output.
func (s *Set) Dirty() bool { return s.dirty }

// FlushAll writes out every buffer.
func (s *Set) FlushAll() {
	if !s.dirty {
		return
	}
	for f := s.open; f != nil; f = f.link {
		f.FlushQuietly()
	}
	s.Stdout.FlushQuietly()
	s.Stderr.FlushQuietly()
	// This comes last, since a host's writer may panic. C writes without a word.
	s.dirty = s.Stdout.stream != nil
}

// CloseAll does what C's exit does to streams: it flushes and closes them all
// without waiting for commands. It returns the first failure to write.
func (s *Set) CloseAll() (first error) {
	closeOne := func(f *File) {
		f.child = nil // its goroutine reaps it
		if _, err := f.Close(); first == nil {
			first = err
		}
	}
	for s.open != nil {
		closeOne(s.open)
	}
	closeOne(&s.Stdin)
	closeOne(&s.Stdout)
	closeOne(&s.Stderr)
	return first
}
