// Package stdio gives Go files and streams the behaviour of C's FILE, which
// Lua's io library exposes. It is machinery, with no stable API, and knows
// nothing of Lua values.
//
// A [File] holds unread input or unwritten output, never both: reading flushes
// first, and writing gives unread input back by seeking. Buffers are allocated
// on first use, so an idle state pays nothing for its standard streams.
package stdio

import (
	"bytes"
	"cmp"
	"io"
	"os"
	"syscall"
)

// Buffering says when written bytes leave a file's buffer.
type Buffering uint8

// The modes of setvbuf. A file that has none chooses on its first write.
const (
	undecided Buffering = iota
	Unbuffered
	LineBuffered
	FullyBuffered
)

// A buffer starts at glibc's size, so that a full disk shows at the same write,
// and doubles while the file is used in bulk.
const (
	firstBufferSize = 4 << 10
	maxBufferSize   = 64 << 10
	// maxReadSize is smaller, since programs read many files once.
	maxReadSize = 16 << 10
)

// A File is a buffered stream that belongs to a [Set].
type File struct {
	set    *Set
	os     *os.File  // nil for a host's own reader or writer
	r      io.Reader // nil unless readable
	w      io.Writer // nil unless writable
	child  *process  // the other end of a pipe
	unlink string    // a temporary file that could not be removed while open
	stream Stream    // set once C shares the file, and then does all its work

	in       []byte // in[next:] is unread
	next     int
	readSize int // of the next read, or zero
	source   sourceKind
	// inEnd is the position in the file of the end of in, if placed is set. That
	// holds from a seek until anything but a read.
	inEnd  int64
	placed bool

	out       []byte
	outLimit  int
	buffering Buffering
	lateErr   error // from a flush that had no caller to tell

	standard   bool
	closed     bool
	prev, link *File // the Set's list of open files
}

// Closed reports whether the file was closed.
func (f *File) Closed() bool { return f.closed || f.stream != nil && f.stream.Closed() }

// Standard reports whether f is one of the three standard streams.
func (f *File) Standard() bool { return f.standard }

// OS returns the underlying file, or nil for a host's own stream.
func (f *File) OS() *os.File { return f.os }

// Put buffers text. As in C, bytes that the system refuses are dropped.
func (f *File) Put(text string) error {
	if len(text) >= f.outLimit-len(f.out) {
		return f.putSlowly(text)
	}
	f.out = append(f.out, text...)
	return nil
}

// Scratch returns an empty slice for formatting a number to give to PutBytes.
func (f *File) Scratch() []byte { return f.set.scratch[:0] }

// PutBytes is Put for a slice.
func (f *File) PutBytes(p []byte) error {
	if len(p) >= f.outLimit-len(f.out) {
		return f.putSlowly(string(p))
	}
	f.out = append(f.out, p...)
	return nil
}

// putSlowly serves every write that needs a decision. Put skips it only while
// outLimit is positive, which means: writable, no unread input, no late error,
// and the Set knows that it is dirty.
func (f *File) putSlowly(p string) error {
	if f.stream != nil {
		f.set.dirty = true
		_, err := f.stream.WriteString(p)
		return err
	}
	if f.w == nil {
		return syscall.EBADF
	}
	if err := f.lateErr; err != nil {
		f.lateErr = nil
		return err
	}
	f.unread()
	if f.out == nil {
		f.out = f.set.newBuffer(firstBufferSize)
	}
	if len(p) > cap(f.out)-len(f.out) {
		if err := f.drain(); err != nil {
			return err
		}
		if len(p) >= cap(f.out) {
			_, err := io.WriteString(f.w, p)
			return err
		}
		if cap(f.out) < maxBufferSize {
			f.out = make([]byte, 0, 2*cap(f.out))
		}
	}
	f.out = append(f.out, p...)
	f.outLimit, f.set.dirty = cap(f.out), true
	return nil
}

// EndWrite applies the buffering mode after a group of writes. Making that a
// separate step gives an unbuffered file one system call for the whole group.
func (f *File) EndWrite() error {
	if f.buffering == FullyBuffered {
		return nil
	}
	return f.endWriteSlowly()
}

func (f *File) endWriteSlowly() error {
	if f.buffering == undecided {
		f.buffering = FullyBuffered
		if f.os != nil && isTerminal(f.os) {
			f.buffering = LineBuffered
		}
	}
	switch f.buffering {
	case Unbuffered:
		return f.drain()
	case LineBuffered:
		end := bytes.LastIndexByte(f.out, '\n') + 1
		if end == 0 {
			return nil
		}
		_, err := f.w.Write(f.out[:end])
		f.out = f.out[:copy(f.out, f.out[end:])]
		return err
	}
	return nil
}

func (f *File) drain() error {
	if len(f.out) == 0 {
		return nil
	}
	pending := f.out
	f.out = f.out[:0]
	_, err := f.w.Write(pending)
	return err
}

// writeOut is drain, and also empties C's buffer.
func (f *File) writeOut() error {
	if f.stream != nil && !f.Closed() {
		return f.stream.Flush()
	}
	return f.drain()
}

// Flush writes out what is buffered.
func (f *File) Flush() error {
	err := f.writeOut()
	if err == nil {
		err = f.lateErr
	}
	f.lateErr = nil
	return err
}

// Sync is fflush: beyond Flush, it gives unread input back if the file can seek.
func (f *File) Sync() error {
	f.giveBack()
	return f.Flush()
}

// FlushQuietly is Flush for callers that cannot report an error. The next
// write, flush or close reports it.
func (f *File) FlushQuietly() {
	if err := f.writeOut(); err != nil {
		f.lateErr = err
	}
	f.outLimit = 0
}

// SetBuffering flushes the file and changes its mode.
func (f *File) SetBuffering(mode Buffering) error {
	f.buffering = mode
	if f.stream != nil {
		return f.stream.SetBuffering(mode)
	}
	return f.Sync()
}

// giveBack returns buffered input to a file that can seek, so that the next
// writer, or another process, continues where the reader stopped.
func (f *File) giveBack() {
	f.placed = false
	if n := len(f.in) - f.next; n > 0 && f.stream != nil {
		f.stream.Unread(f.in[f.next:])
		f.in, f.next = f.in[:0], 0
	} else if n > 0 && f.os != nil {
		if _, err := f.os.Seek(int64(-n), io.SeekCurrent); err == nil {
			f.in, f.next, f.readSize = f.in[:0], 0, 0
		}
	}
}

// unread is giveBack, and drops what a pipe cannot take back, as C does.
func (f *File) unread() {
	f.giveBack()
	f.in, f.next = f.in[:0], 0
}

// Seek moves to a new position and returns it. A failure loses no input.
func (f *File) Seek(offset int64, whence int) (int64, error) {
	f.outLimit = 0 // so that the next write clears placed
	if f.stream != nil {
		return f.stream.Seek(offset, whence)
	}
	if err := f.Flush(); err != nil {
		return 0, err
	}
	if f.os == nil {
		return 0, syscall.ESPIPE
	}
	unread := int64(len(f.in) - f.next)
	if target := offset; f.placed && whence != io.SeekEnd {
		if whence == io.SeekCurrent {
			target += f.inEnd - unread
		}
		if back := f.inEnd - target; 0 < back && back <= int64(len(f.in)) {
			f.next = len(f.in) - int(back)
			return target, nil
		}
	}
	if whence == io.SeekCurrent {
		if offset == 0 { // only asking: keep the buffer
			pos, err := f.os.Seek(0, io.SeekCurrent)
			return pos - unread, err
		}
		offset -= unread
	}
	pos, err := f.os.Seek(offset, whence)
	if err == nil {
		f.in, f.next, f.readSize = f.in[:0], 0, 0
		f.inEnd, f.placed = pos, !f.standard // others may move a standard stream
	}
	return pos, err
}

// Close flushes and closes the file. For a pipe it also waits for the command
// and returns its status; for other files the status is nil. A standard stream
// is detached but stays open, since it belongs to the host.
func (f *File) Close() (*ExitStatus, error) {
	if f.closed {
		return nil, nil
	}
	err := f.Flush()
	if f.standard {
		f.unread()
	} else {
		if f.stream != nil {
			err = cmp.Or(err, f.stream.Close())
		}
		err = cmp.Or(err, f.os.Close())
		f.set.forget(f)
	}
	set, child, unlink := f.set, f.child, f.unlink
	set.recycle(f.in)
	set.recycle(f.out)
	*f = File{set: set, stream: f.stream, standard: f.standard, closed: true}
	if unlink != "" {
		_ = os.Remove(unlink) // the data is scratch, so this is no failure to close
	}
	if child == nil {
		return nil, err
	}
	status, waitErr := child.wait(set)
	if waitErr != nil {
		return nil, waitErr
	}
	if err != nil && status.Success() {
		return nil, err
	}
	return &status, nil
}
