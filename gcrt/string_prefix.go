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
}

const prefixSize = 2 * granule

func (s *String) buffer() *String { return At[String](At[prefix](AddrOf(s)).buffer) }

// IsPrefix reports whether the bytes of s are those of the string at
// [StringBuffer], rather than its own.
func (s *String) IsPrefix() bool { return s.isPrefix }

// Lengthen returns a long string that starts with s, and the n bytes after those
// for the caller to fill.
func (h *Heap) Lengthen(s *String, n int) (*String, []byte) {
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
	*p = prefix{String{Header: Header{Tag: TagString}, isPrefix: true, length: int64(length)}, AddrOf(buffer)}
	return &p.String
}

// LengthenCost returns how many bytes such a call of Lengthen copies, on average
// over a streak. It does not depend on the garbage in the heap: a string whose
// spare room the cap might refuse counts in full.
func (h *Heap) LengthenCost(s *String, n int) int {
	const copiesPerByte, shareOfCap = 4, 8
	have := s.Len()
	if s.streak < longStreak || n > have/2 || h.limit != 0 && int64(have+n) > h.limit/shareOfCap {
		return have + n
	}
	return copiesPerByte * n
}
