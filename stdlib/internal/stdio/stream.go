package stdio

import "io"

// A Stream is one of C's FILEs. A [File] that has one buffers nothing between
// operations, so C and Lua can take turns with it.
type Stream interface {
	io.ReadSeekCloser
	io.StringWriter
	// Unread gives back the last bytes that were read.
	Unread([]byte)
	Flush() error
	SetBuffering(Buffering) error
	// Closed reports whether C has closed it.
	Closed() bool
}

// streamReadSize is small, since what a read does not use goes back byte by byte.
const streamReadSize = 256

// Stream returns what C shares of f, or nil. It stays after f is closed.
func (f *File) Stream() Stream { return f.stream }

// Share hands f over to the stream that open makes of its descriptor, given the
// mode for fdopen. It does nothing to a closed file, or a host's own reader or writer.
func (f *File) Share(open func(descriptor int, mode string) (Stream, error)) (err error) {
	if f.stream != nil || f.os == nil {
		return nil
	}
	f.FlushQuietly()
	f.giveBack()
	mode := "r+"
	if f.w == nil {
		mode = "r"
	} else if f.r == nil {
		mode = "w"
	}
	conn, err := f.os.SyscallConn()
	if err != nil {
		return err
	}
	if failed := conn.Control(func(fd uintptr) { f.stream, err = open(int(fd), mode) }); failed != nil {
		return failed
	}
	if err != nil {
		f.stream = nil
		return err
	}
	f.giveBack()
	f.set.dirty = true
	if f.buffering != undecided && f != &f.set.Stderr {
		return f.stream.SetBuffering(f.buffering)
	}
	return nil
}

// Borrow returns a file on a stream that C owns. It is not to be closed.
func (s *Set) Borrow(stream Stream) *File { return &File{set: s, stream: stream} }

// EndRead follows a group of reads.
func (f *File) EndRead() {
	if f.stream != nil {
		f.giveBack()
	}
}

// fillFromStream is fill for a shared file.
func (f *File) fillFromStream() (bool, error) {
	f.reserve(streamReadSize)
	n, err := f.stream.Read(f.in[len(f.in) : len(f.in)+streamReadSize])
	f.in = f.in[:len(f.in)+n]
	if err == io.EOF {
		err = nil
	}
	return n > 0, err
}
