package gcrt

import "unsafe"

// MaxShort is the length of the longest interned string. Two strings up to
// this length are equal only if they are the same object.
const MaxShort = 40

// String is an immutable byte string. Its bytes follow it, and then a NUL for
// C to stop at, unless it is a prefix.
type String struct {
	Header
	isPrefix bool
	streak   streak
	hash     uint32 // of a long string: zero until it is needed
	length   int64
}

// Value returns s as a value.
func (s *String) Value() Value { return Value{uint64(AddrOf(s)), TagString} }

// Len returns the length of s.
func (s *String) Len() int { return int(s.length) }

// IsShort reports whether s is interned.
func (s *String) IsShort() bool { return s.length <= MaxShort }

// View returns the bytes of s without copying. The result is valid only while
// s is reachable: clone it before Go keeps it.
func (s *String) View() string { return unsafe.String((*byte)(s.bytes().Pointer()), int(s.length)) }

func (s *String) shortView() string {
	return unsafe.String((*byte)(unsafe.Add(unsafe.Pointer(s), StringBytes)), int(s.length))
}

func (s *String) bytes() Addr {
	p := unsafe.Pointer(s)
	if s.isPrefix {
		return (*prefix)(p).buffer + StringBytes
	}
	return Addr(uintptr(p)) + StringBytes
}

// Hash returns the hash of a short string.
func (s *String) Hash() uint32 { return s.hash }

func (s *String) size() int {
	if s.isPrefix {
		return prefixSize
	}
	return stringSize(int(s.length))
}

func stringSize(length int) int { return roundUp(StringBytes + length + 1) }

// allocString returns a string whose bytes are for the caller to fill.
func (h *Heap) allocString(length int, hash uint32) (*String, []byte) {
	a := h.alloc(stringSize(length))
	*At[String](a) = String{Header: Header{Tag: TagString}, hash: hash, length: int64(length)}
	*At[byte](a + StringBytes + Addr(length)) = 0
	return At[String](a), bytesAt(a+StringBytes, length)
}

// NewString returns a string with the bytes of s.
func (h *Heap) NewString(s string) *String {
	if len(s) > MaxShort {
		str, b := h.NewLongString(len(s))
		copy(b, s)
		return str
	}
	if len(s) != 1 {
		return h.intern(s)
	}
	char := &h.strings.chars[s[0]]
	if *char == 0 {
		*char = AddrOf(h.intern(s))
		h.keep(*char, At[String](*char).size())
	}
	return At[String](*char)
}

// NewStringBytes is NewString for a byte slice.
func (h *Heap) NewStringBytes(b []byte) *String {
	return h.NewString(unsafe.String(unsafe.SliceData(b), len(b)))
}

// NewLongString returns a string of n > MaxShort bytes for the caller to fill.
func (h *Heap) NewLongString(n int) (*String, []byte) {
	if int64(n) > maxObject {
		panic(ErrMemory)
	}
	return h.allocString(n, 0)
}

// Chars returns the address of a table of the one-byte strings, all present.
func (engine Engine) Chars() Addr {
	h := engine.heap
	for c, a := range h.strings.chars {
		if a == 0 {
			h.NewStringBytes([]byte{byte(c)})
		}
	}
	return Addr(uintptr(unsafe.Pointer(&h.strings.chars)))
}
