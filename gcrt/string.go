package gcrt

import (
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"math/rand/v2"
	"unsafe"
)

// MaxShort is the length of the longest interned string. Two strings up to
// this length are equal only if they are the same object.
const MaxShort = 40

// String is an immutable byte string. Its bytes follow it, unless it is a prefix.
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
	return roundUp(StringBytes + int(s.length))
}

type internEntry struct {
	str  Addr
	hash uint32
}

// stringTable interns short strings, weakly, by linear probing.
type stringTable struct {
	entries []internEntry
	count   int
	young   []internEntry // made since the last collection, once there has been one
	// The seeds are random, which no script can observe.
	seed     uint64
	longSeed maphash.Seed
	// chars caches the strings of one byte, strongly.
	chars [256]Addr
}

const minInterned = 512

func (t *stringTable) init(room []internEntry) {
	t.entries = room
	t.seed, t.longSeed = rand.Uint64(), maphash.MakeSeed()
}

func mix(a, b uint64) uint64 {
	hi, lo := bits.Mul64(a, b)
	return hi ^ lo
}

func (t *stringTable) hashShort(s string) uint32 {
	const k1, k2 = 0x9E3779B97F4A7C15, 0xD6E8FEB86659FD93
	b := unsafe.Slice(unsafe.StringData(s), len(s))
	n := len(b)
	x := t.seed + uint64(n)*k2
	switch {
	case n >= 8:
		for i := 0; i+8 < n; i += 8 {
			x = mix(x^binary.LittleEndian.Uint64(b[i:]), k1)
		}
		x ^= binary.LittleEndian.Uint64(b[n-8:])
	case n >= 4:
		x ^= uint64(binary.LittleEndian.Uint32(b))<<32 | uint64(binary.LittleEndian.Uint32(b[n-4:]))
	case n > 0:
		x ^= uint64(b[0])<<16 | uint64(b[n/2])<<8 | uint64(b[n-1])
	}
	return uint32(mix(x, k1) * k2 >> 32)
}

// NewString returns a string with the bytes of s.
func (h *Heap) NewString(s string) *String {
	if len(s) > MaxShort {
		str, b := h.NewLongString(len(s))
		copy(b, s)
		return str
	}
	if len(s) == 1 && h.strings.chars[s[0]] != 0 {
		return At[String](h.strings.chars[s[0]])
	}
	t := &h.strings
	if t.count*2 > len(t.entries) && !h.resizeInterned(2*len(t.entries)) {
		h.refused = true
		panic(ErrMemory)
	}
	hash := t.hashShort(s)
	mask := uint32(len(t.entries) - 1)
	i := hash & mask
	for ; t.entries[i].str != 0; i = (i + 1) & mask {
		if e := t.entries[i]; e.hash == hash && At[String](e.str).View() == s {
			return At[String](e.str)
		}
	}
	a := h.alloc(roundUp(StringBytes + len(s)))
	str := At[String](a)
	*str = String{Header: Header{Tag: TagString}, hash: hash, length: int64(len(s))}
	copy(bytesAt(a+StringBytes, len(s)), s)
	t.entries[i] = internEntry{a, hash}
	if h.Stats.Cycles > 0 {
		t.young = append(t.young, internEntry{a, hash})
	}
	t.count++
	if len(s) == 1 {
		t.chars[s[0]] = a
		h.keep(a, str.size())
	}
	return str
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
	a := h.alloc(roundUp(StringBytes + n))
	*At[String](a) = String{Header: Header{Tag: TagString}, length: int64(n)}
	return At[String](a), bytesAt(a+StringBytes, n)
}

// Chars returns the address of a table of the one-byte strings, all present.
func (h *Heap) Chars() Addr {
	for c, a := range h.strings.chars {
		if a == 0 {
			h.NewStringBytes([]byte{byte(c)})
		}
	}
	return Addr(uintptr(unsafe.Pointer(&h.strings.chars)))
}

// resizeInterned moves the table off Go's heap, where it gets huge pages: it
// is read at random for every string made.
func (h *Heap) resizeInterned(n int) bool {
	const entrySize = int(unsafe.Sizeof(internEntry{}))
	t := &h.strings
	a := takeSpan(n * entrySize)
	if a == 0 {
		return false
	}
	old := t.entries
	h.Charge(int64((n - len(old)) * entrySize))
	t.entries = unsafe.Slice(At[internEntry](a), n)
	clear(t.entries)
	for _, e := range old {
		if e.str != 0 {
			t.insert(e)
		}
	}
	h.releaseInterned()
	h.interned, h.internedSize = a, n*entrySize
	return true
}

func (a *Holdings) releaseInterned() {
	if a.interned != 0 {
		giveSpan(a.interned, a.internedSize)
	}
}

func (t *stringTable) insert(e internEntry) {
	mask := uint32(len(t.entries) - 1)
	i := e.hash & mask
	for t.entries[i].str != 0 {
		i = (i + 1) & mask
	}
	t.entries[i] = e
}

// removeAt empties entry i, and moves back the entries that probed past it.
func (t *stringTable) removeAt(i uint32) {
	mask := uint32(len(t.entries) - 1)
	for j := (i + 1) & mask; t.entries[j].str != 0; j = (j + 1) & mask {
		if (j-t.entries[j].hash)&mask >= (j-i)&mask {
			t.entries[i], i = t.entries[j], j
		}
	}
	t.entries[i] = internEntry{}
	t.count--
}

func (h *Heap) sweepStrings(major bool) {
	t := &h.strings
	mask := uint32(len(t.entries) - 1)
	if major || h.Stats.Cycles == 0 {
		for i := range t.entries {
			for t.entries[i].str != 0 && !markedSmall(t.entries[i].str) {
				t.removeAt(uint32(i))
			}
		}
		if n := len(t.entries); n > minInterned && (t.count+len(t.young))*16 < n {
			h.resizeInterned(n / 2)
		}
	} else {
		for _, e := range t.young {
			if !markedSmall(e.str) {
				i := e.hash & mask
				for t.entries[i].str != e.str {
					i = (i + 1) & mask
				}
				t.removeAt(i)
			}
		}
	}
	t.young = t.young[:0]
}
