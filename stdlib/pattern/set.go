package pattern

import "math/bits"

// byteSet is a set of bytes, one bit for each, in a form that Go keeps in registers.
type byteSet struct{ w0, w1, w2, w3 uint64 }

const full = ^uint64(0)

func allBytes() byteSet { return byteSet{full, full, full, full} }

// oneByte relies on a shift by 64 or more giving zero.
func oneByte(c byte) byteSet { return byteSet{1 << c, 1 << (c - 64), 1 << (c - 128), 1 << (c - 192)} }

// bytesBelow returns the bytes less than n, which is at most 256.
func bytesBelow(n int) byteSet {
	return byteSet{1<<n - 1, 1<<max(n-64, 0) - 1, 1<<max(n-128, 0) - 1, 1<<max(n-192, 0) - 1}
}

func byteRange(low, high byte) byteSet {
	return bytesBelow(int(high) + 1).intersection(bytesBelow(int(low)).complement())
}

func (s byteSet) union(t byteSet) byteSet {
	return byteSet{s.w0 | t.w0, s.w1 | t.w1, s.w2 | t.w2, s.w3 | t.w3}
}

func (s byteSet) intersection(t byteSet) byteSet {
	return byteSet{s.w0 & t.w0, s.w1 & t.w1, s.w2 & t.w2, s.w3 & t.w3}
}

func (s byteSet) complement() byteSet { return byteSet{^s.w0, ^s.w1, ^s.w2, ^s.w3} }

func (s byteSet) isEmpty() bool { return s.w0|s.w1|s.w2|s.w3 == 0 }

// only returns the set's member if it has exactly one.
func (s byteSet) only() (c byte, ok bool) {
	merged := s.w0 | s.w1 | s.w2 | s.w3
	if merged&(merged-1) != 0 {
		return 0, false
	}
	c = byte(bits.TrailingZeros64(merged))
	if s.w2|s.w3 != 0 {
		c += 128
	}
	if s.w1|s.w3 != 0 {
		c += 64
	}
	return c, s == oneByte(c)
}

// escapedSet returns the bytes that %c denotes in the C locale.
func escapedSet(c byte) byteSet {
	const (
		digits   = 0x3ff << '0'
		upper    = (1<<26 - 1) << ('A' - 64)
		lower    = (1<<26 - 1) << ('a' - 64)
		hex      = 0x3f<<('A'-64) | 0x3f<<('a'-64)
		visible0 = 1<<64 - 1<<'!'
		visible1 = 1<<63 - 1
	)
	var s byteSet
	switch c | 0x20 {
	case 'a':
		s.w1 = upper | lower
	case 'c':
		s.w0, s.w1 = 1<<' '-1, 1<<63
	case 'd':
		s.w0 = digits
	case 'g':
		s.w0, s.w1 = visible0, visible1
	case 'l':
		s.w1 = lower
	case 'p':
		s.w0, s.w1 = visible0&^digits, visible1&^(upper|lower)
	case 's':
		s.w0 = 0x1f<<'\t' | 1<<' '
	case 'u':
		s.w1 = upper
	case 'w':
		s.w0, s.w1 = digits, upper|lower
	case 'x':
		s.w0, s.w1 = digits, hex
	case 'z':
		s.w0 = 1
	default:
		return oneByte(c)
	}
	if c&0x20 == 0 {
		return s.complement()
	}
	return s
}

// class is a set in the form that the matcher indexes.
type class [4]uint64

func (k *class) has(c byte) bool { return k[c>>6]&(1<<(c&63)) != 0 }

func (k *class) load() byteSet { return byteSet{k[0], k[1], k[2], k[3]} }

func (k *class) store(s byteSet) { k[0], k[1], k[2], k[3] = s.w0, s.w1, s.w2, s.w3 }

// span returns the end of the run of members that starts at s[pos].
func (k *class) span(s string, pos int) int {
	for uint(pos) < uint(len(s)) && k.has(s[pos]) {
		pos++
	}
	return pos
}

// skip returns the offset of the first member from s[pos] on, or len(s).
func (k *class) skip(s string, pos int) int {
	for uint(pos) < uint(len(s)) && !k.has(s[pos]) {
		pos++
	}
	return pos
}
