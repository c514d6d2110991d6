package stdio

import (
	"bytes"
	"cmp"
	"io"
	"syscall"
)

// sourceKind says whether a read can wait for ever.
type sourceKind uint8

const (
	unknownSource sourceKind = iota
	promptSource
	slowSource // a terminal, pipe or socket
)

// The Read methods return views of the file's buffer, valid until its next
// operation. They report the end of the file by ok, never by an error; as with
// C's clearerr, a later read tries again.

// A Spill receives the leading parts of a result that outgrows the buffer, and
// the Read method returns the last. So a script cannot make Go's heap grow, and
// the caller can keep the parts where running out of memory is survivable.
type Spill func(part []byte)

// fill appends input after the unread bytes, which it may move, and reports
// whether any came.
func (f *File) fill() (bool, error) {
	if f.r == nil && f.stream == nil {
		return false, syscall.EBADF
	}
	f.outLimit = 0
	if err := f.drain(); err != nil {
		return false, err
	}
	if out := &f.set.Stdout; f.standard && f.stream == nil && out.buffering != FullyBuffered {
		out.FlushQuietly() // a prompt without a newline must show
	}
	if f.stream != nil {
		return f.fillFromStream()
	}
	size := f.readSize
	if size == 0 {
		// This is the first read, or the last came up short and this most likely finds the end.
		size = max(firstBufferSize-(len(f.in)-f.next), firstBufferSize/8)
	}
	if f.buffering == Unbuffered {
		size = 1 // leave the rest to whoever shares the descriptor
	}
	f.reserve(size)
	f.awaitInput()
	end := len(f.in)
	for range 100 { // io.Reader may return nothing, though not for ever
		n, err := f.r.Read(f.in[end : end+size])
		f.in, f.inEnd = f.in[:end+n], f.inEnd+int64(n)
		if f.readSize = 0; n == size {
			f.readSize = min(2*max(size, firstBufferSize), maxReadSize)
		}
		switch {
		case n > 0:
			return true, nil
		case err == io.EOF:
			return false, nil
		case err != nil:
			return false, err
		}
	}
	return false, io.ErrNoProgress
}

// reserve makes room for n more bytes.
func (f *File) reserve(n int) {
	if held := f.in[f.next:]; len(held)+n > cap(f.in) {
		f.in = append(f.set.newBuffer(2*len(held)+n), held...)
	} else if f.next > 0 {
		f.in = f.in[:copy(f.in, held)]
	}
	f.next = 0
}

// awaitInput waits until a read will not block, and stays interruptible.
func (f *File) awaitInput() {
	if f.set.Poll == nil {
		return
	}
	if f.set.Poll(); f.os == nil {
		return
	}
	if f.source == unknownSource {
		f.source = slowSource
		if info, err := f.os.Stat(); err != nil || info.Mode().IsRegular() || info.IsDir() {
			f.source = promptSource
		}
	}
	for f.source == slowSource && !readable(f.os, pollInterval) {
		f.set.Poll()
	}
}

func (f *File) take(n int) []byte {
	f.next += n
	return f.in[f.next-n : f.next]
}

// ReadLine returns the next line, with its newline if keep is set.
func (f *File) ReadLine(keep bool, spill Spill) (line []byte, ok bool, err error) {
	for searched := 0; ; {
		if i := bytes.IndexByte(f.in[f.next+searched:], '\n'); i >= 0 {
			line = f.take(searched + i + 1)
			if !keep {
				line = line[:len(line)-1]
			}
			return line, true, nil
		}
		searched = len(f.in) - f.next
		if ok = ok || searched > 0; searched >= maxBufferSize {
			spill(f.take(searched))
			searched = 0
		}
		if more, err := f.fill(); !more {
			return f.take(searched), ok, err
		}
	}
}

// ReadBytes returns up to n bytes. With n == 0 it only tests for the end.
func (f *File) ReadBytes(n uint64, spill Spill) (data []byte, ok bool, err error) {
	for {
		held := len(f.in) - f.next
		if uint64(held) >= max(n, 1) {
			return f.take(int(n)), true, nil
		}
		if ok = ok || held > 0; held >= maxBufferSize {
			spill(f.take(held))
			n, held = n-uint64(held), 0
		}
		if more, err := f.fill(); !more {
			return f.take(held), ok, err
		}
	}
}

// ReadAll returns the rest of the file.
func (f *File) ReadAll(spill Spill) ([]byte, error) {
	data, _, err := f.ReadBytes(1<<64-1, spill)
	return data, err
}

// Remaining returns how many bytes a large ordinary file has left, as far as is
// known now. For any other file it returns zero, and at the end io.EOF.
func (f *File) Remaining() (int64, error) {
	// A file that has not filled a read is small, and not worth asking about.
	if f.next == len(f.in) {
		if more, err := f.fill(); !more {
			return 0, cmp.Or(err, io.EOF)
		}
	}
	if f.readSize == 0 || f.source != promptSource || f.stream != nil {
		return 0, nil
	}
	info, err := f.os.Stat()
	position, seekErr := f.os.Seek(0, io.SeekCurrent)
	if err != nil || seekErr != nil || info.Size()-position < maxBufferSize {
		return 0, nil
	}
	return info.Size() - position + int64(len(f.in)-f.next), nil
}

// ReadInto fills dst, whose size is what Remaining has just returned, straight
// from the system. It reads less if the file has shrunk.
func (f *File) ReadInto(dst []byte) (n int, err error) {
	const betweenPolls = 1 << 20
	f.placed = false
	for n = copy(dst, f.take(len(f.in)-f.next)); n < len(dst) && err == nil; {
		f.awaitInput()
		var got int
		got, err = f.os.Read(dst[n:min(n+betweenPolls, len(dst))])
		n += got
	}
	if err == io.EOF {
		err = nil
	}
	return n, err
}
