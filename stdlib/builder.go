package stdlib

import (
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

const (
	// scratchSize is the size of the array in which a result starts out.
	scratchSize = 256
	// maxNumeral bounds the text of a number under tostring.
	maxNumeral = 48
)

// builder gathers a string of unknown length. The bytes are in a slice that its
// caller passes in and gets back, so that a short result can stay in an array
// on the Go stack. A long one moves to the Lua heap, and is never left to
// append to grow. Every method is a collection point.
type builder struct {
	m *interp.Machine
	// root is the index in the frame of the string whose bytes are borrowed.
	root int
}

// newBuilder pushes a value that must stay in the frame until the result is made.
func newBuilder(m *interp.Machine) builder {
	m.Push(gcrt.Nil)
	return builder{m, m.Size()}
}

// room returns buf with the capacity for n more bytes.
func (b builder) room(buf []byte, n int) []byte {
	if n <= cap(buf)-len(buf) {
		return buf
	}
	return b.grow(buf, n)
}

func (b builder) grow(buf []byte, n int) []byte {
	storage, bytes := newLongString(b.m, max(int64(len(buf))+int64(n), 2*int64(cap(buf))))
	b.m.SetArg(b.root, storage)
	return bytes[:copy(bytes, buf)]
}

// add appends s, which must be rooted.
func (b builder) add(buf []byte, s string) []byte {
	if len(s) > cap(buf)-len(buf) {
		buf = b.grow(buf, len(s))
	}
	return append(buf, s...)
}

// addValue appends a string or a number, which need not be rooted.
func (b builder) addValue(buf []byte, v gcrt.Value) []byte {
	if v.Tag != gcrt.TagString {
		return b.m.AppendNumber(b.room(buf, maxNumeral), v)
	}
	s := v.Str().View()
	if len(s) > cap(buf)-len(buf) {
		b.m.Push(v)
		buf = b.grow(buf, len(s))
		b.m.Pop()
	}
	return append(buf, s...)
}

// result returns the string of the bytes gathered.
func (b builder) result(buf []byte) gcrt.Value {
	if len(buf) > scratchSize {
		b.m.Reserve(int64(len(buf)))
	}
	return b.m.NewStringBytes(buf).Value()
}

// newLongString returns a string of more than [gcrt.MaxShort] bytes for the
// caller to fill, and pays for that. It is a collection point.
func newLongString(m *interp.Machine, size int64) (gcrt.Value, []byte) {
	if int64(int(size)) != size {
		panic(gcrt.ErrMemory)
	}
	m.Reserve(size)
	s, bytes := m.NewLongString(int(size))
	m.Spend(interp.CopyWork * interp.Work(size))
	return s.Value(), bytes
}

// shortBytes is where a string too short to be filled in place is put together.
type shortBytes [gcrt.MaxShort]byte

// startString returns the bytes to fill for a string of a known size, and what
// to pass to finishString with them. It is a collection point, and none may
// come before finishString.
func startString(m *interp.Machine, size int64, short *shortBytes) (long gcrt.Value, bytes []byte) {
	if size <= gcrt.MaxShort {
		return gcrt.Nil, short[:size]
	}
	return newLongString(m, size)
}

func finishString(m *interp.Machine, long gcrt.Value, bytes []byte) gcrt.Value {
	if long.IsNil() {
		return m.NewStringBytes(bytes).Value()
	}
	return long
}

// copyString returns a string with the bytes of s, which must be rooted. It is
// a collection point.
func copyString(m *interp.Machine, s string) gcrt.Value {
	if len(s) > scratchSize {
		m.Spend(interp.CopyWork.Times(len(s)))
		m.Reserve(int64(len(s)))
	}
	return m.NewString(s).Value()
}
