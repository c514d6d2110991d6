package gcrt

// Scripts build text with s = s .. piece, which copies all of s each time. Once
// a string has come from a few such steps in a row, its successors keep their
// bytes in a buffer with room to spare, and each is a longer prefix of it.
//
// Only the newest string of a buffer can grow into it, so the bytes of a string
// never change. A buffer is at most half as long again as any string in it.

// streak counts the extensions in a row that made a string. It is zero once the
// string has been extended itself.
type streak uint8

const longStreak streak = 4

// prefix is a string whose bytes are the first of a buffer's.
type prefix struct {
	String
	buffer Addr // a string that no script sees
	// terminated is zero until C asks for the bytes. Then it is a string whose
	// bytes are these and a NUL, or externalBuffer.
	terminated Addr
}

// externalBuffer says that a prefix's bytes are C's own, and end in a NUL. Its
// buffer is then only an address, StringBytes before them.
const externalBuffer Addr = 1

const prefixSize = 2 * granule

func (s *String) buffer() *String { return At[String](At[prefix](AddrOf(s)).buffer) }

// IsPrefix reports whether the bytes of s are those of the string at
// [StringBuffer], rather than its own.
func (s *String) IsPrefix() bool { return s.isPrefix }

// Lengthen returns a long string that starts with s, and the n bytes after those
// for the caller to fill.
func (engine Engine) Lengthen(s *String, n int) (*String, []byte) {
	h := engine.heap
	have, length := s.Len(), s.Len()+n
	var longer *String
	switch room := length + length/2; {
	case s.isPrefix && s.streak > 0 && length <= s.buffer().Len():
		longer = h.newPrefix(s.buffer(), length)
	case s.streak == longStreak && n <= have/2 && h.Fits(2*int64(room)):
		buffer, bytes := h.NewLongString(room)
		copy(bytes, s.View())
		longer = h.newPrefix(buffer, length)
	default:
		var bytes []byte
		longer, bytes = h.NewLongString(length)
		copy(bytes, s.View())
	}
	longer.streak, s.streak = min(s.streak+1, longStreak), 0
	return longer, bytesAt(longer.bytes()+Addr(have), n)
}

func (h *Heap) newPrefix(buffer *String, length int) *String {
	p := At[prefix](h.alloc(prefixSize))
	*p = prefix{String{Header: Header{Tag: TagString}, isPrefix: true, length: int64(length)}, AddrOf(buffer), 0}
	return &p.String
}

// LengthenCost returns how many bytes such a call of Lengthen copies, on average
// over a streak. It does not depend on the garbage in the heap: a string whose
// spare room the cap might refuse counts in full.
func (engine Engine) LengthenCost(s *String, n int) int {
	h := engine.heap
	const copiesPerByte, shareOfCap = 4, 8
	have := s.Len()
	if s.streak < longStreak || n > have/2 || h.limit != 0 && int64(have+n) > h.limit/shareOfCap {
		return have + n
	}
	return copiesPerByte * n
}

// holders returns the strings that a prefix keeps alive, or zeros.
func (s *String) holders() [2]Addr {
	if p := At[prefix](AddrOf(s)); p.terminated != externalBuffer {
		return [2]Addr{p.buffer, p.terminated}
	}
	return [2]Addr{}
}

// Terminated returns the address of the bytes of s, followed by a NUL. They stay
// there for as long as s lives.
func (h *Heap) Terminated(s *String) Addr {
	p := At[prefix](AddrOf(s))
	switch {
	case !s.isPrefix || p.terminated == externalBuffer:
		return s.bytes()
	case p.terminated != 0:
	case s.streak > 0: // the newest string of its buffer, which ends here
		*At[byte](s.bytes() + Addr(s.length)) = 0
		s.streak, p.terminated = 0, p.buffer
	default:
		own := h.NewString(s.View())
		if h.Marked(AddrOf(s)) {
			h.keep(AddrOf(own), own.size())
		}
		p.terminated = AddrOf(own)
	}
	return p.terminated + StringBytes
}

// NewExternalString returns a string of the bytes at text, which end in a NUL
// and stay until release is called. Only a short one is copied.
func (h *Heap) NewExternalString(text Addr, length int, release Release) *String {
	var s *String
	if length <= MaxShort {
		s = h.NewStringBytes(bytesAt(text, length))
	} else {
		s = h.newPrefix(At[String](text-StringBytes), length)
		At[prefix](AddrOf(s)).terminated = externalBuffer
	}
	if release != nil {
		h.newHandle(AddrOf(s), release)
	}
	return s
}
