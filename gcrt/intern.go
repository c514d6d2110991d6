package gcrt

import (
	"encoding/binary"
	"hash/maphash"
	"math"
	"math/bits"
	"math/rand/v2"
	"unsafe"
)

// stringTable interns short strings, weakly.
//
// Most strings that a script makes are new and die young. So the table is in
// groups, each with a control word that has a byte of every member's hash. To
// add a string or drop one reads only such words, which stay in the cache.
//
// It grows and shrinks by one segment of groups at a time, by linear hashing: the
// groups up to mask that do not exist yet are still part of those half as far.
// A search never leaves its segment.
type stringTable struct {
	// The groups follow pivot, and their controls precede it, in reverse.
	pivot              unsafe.Pointer
	groups, mask, room uint32
	count, growAt      int
	stringSweep
	// The seeds are random, which no script can observe.
	seed     uint64
	longSeed maphash.Seed
	// chars caches the strings of one byte, strongly.
	chars [256]Addr
}

const (
	groupSlots = 7
	// groupLoad is the strings for each group at which the table starts to double.
	groupLoad     = 4
	segmentGroups = 128
)

// firstStrings is a table of one segment.
type firstStrings struct {
	_      [segmentGroups]control
	groups [segmentGroups]internGroup
}

type internGroup [groupSlots]internEntry

// internEntry is an address, with the lowest 20 bits of the string's hash in the
// bits that no object's address has.
type internEntry uint64

const entryHashes = 1 << 20

func makeInternEntry(a Addr, hash uint32) internEntry {
	return internEntry(a) | internEntry(hash%granule) | internEntry(hash/granule)<<48
}

func (e internEntry) str() Addr       { return Addr(e & (1<<48 - granule)) }
func (e internEntry) lowHash() uint32 { return uint32(e>>48)*granule | uint32(e%granule) }

// control has a byte for each slot of a group: zero, or a fingerprint with its
// high bit set. Its top byte counts the strings that found the group full and
// went on to the next, and sticks at its maximum.
type control uint64

const (
	slotLows   control = 0x0001010101010101
	slotHighs          = slotLows << 7
	onePassing control = 1 << (8 * groupSlots)
	manyPassed         = math.MaxUint8 * onePassing
)

func fingerprint(hash uint32) control { return control(hash>>25) | 0x80 }

// matches has the high bit of each byte that may hold the fingerprint.
func (c control) matches(print control) control {
	x := c ^ print*slotLows
	return (x - slotLows) &^ x & slotHighs
}

func (c control) firstSlot() uint32 { return uint32(bits.TrailingZeros64(uint64(c))) / 8 }

func (t *stringTable) init(first *firstStrings) {
	t.pivot, t.room = unsafe.Pointer(&first.groups), segmentGroups
	t.setGroups(segmentGroups)
	t.seed, t.longSeed = rand.Uint64(), maphash.MakeSeed()
}

func (t *stringTable) control(g uint32) *control {
	return (*control)(unsafe.Add(t.pivot, -8-8*int(g)))
}

func (t *stringTable) group(g uint32) *internGroup {
	return (*internGroup)(unsafe.Add(t.pivot, uintptr(g)*unsafe.Sizeof(internGroup{})))
}

// home returns the group where the search for a hash starts.
func (t *stringTable) home(hash uint32) uint32 {
	g := hash & t.mask
	if g >= t.groups {
		g = hash & (t.mask >> 1)
	}
	return g
}

// beside returns the group that lies distance after g, within its segment.
func beside(g, distance uint32) uint32 { return g&^(segmentGroups-1) | (g+distance)%segmentGroups }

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

// find returns the string with the bytes of s, or zero.
func (t *stringTable) find(s string, hash uint32) Addr {
	print := fingerprint(hash)
	for g, left := t.home(hash), segmentGroups; left > 0; g, left = beside(g, 1), left-1 {
		c := *t.control(g)
		for found := c.matches(print); found != 0; found &= found - 1 {
			if str := At[String](t.group(g)[found.firstSlot()].str()); str.hash == hash && str.shortView() == s {
				return AddrOf(str)
			}
		}
		if c < onePassing {
			break
		}
	}
	return 0
}

// intern returns the short string with the bytes of s.
func (h *Heap) intern(s string) *String {
	t := &h.strings
	hash := t.hashShort(s)
	if a := t.find(s, hash); a != 0 {
		return h.spare(At[String](a))
	}
	if t.count >= t.growAt {
		h.growStrings()
	}
	str, bytes := h.allocString(len(s), hash)
	copy(bytes, s)
	t.insert(makeInternEntry(AddrOf(str), hash), fingerprint(hash), t.home(hash))
	t.count++
	t.made++
	if t.listsYoung {
		h.youngStrings.push(AddrOf(str))
	}
	return h.spare(str)
}

// spare keeps the sweep from dropping a string that the script is being given.
func (h *Heap) spare(s *String) *String {
	if h.phase >= clearingKeys {
		h.keepString(s)
	}
	return s
}

//go:noinline
func (h *Heap) keepString(s *String) { h.keep(AddrOf(s), s.size()) }

func (t *stringTable) insert(entry internEntry, print control, home uint32) {
	for g := home; ; g = beside(g, 1) {
		c := t.control(g)
		if free := ^*c & slotHighs; free != 0 {
			slot := free.firstSlot()
			*c |= print << (8 * slot % 64)
			t.group(g)[slot] = entry
			return
		}
		if *c < manyPassed {
			*c += onePassing
		}
	}
}

// remove empties a slot, whose string has the given hash or its low bits.
func (t *stringTable) remove(g, slot, hash uint32) {
	*t.control(g) &^= 0xFF << (8 * slot % 64)
	for back := (g - hash) % segmentGroups; back > 0; back-- {
		if c := t.control(beside(g, -back)); *c < manyPassed {
			*c -= onePassing
		}
	}
	t.count--
}
