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
type stringTable struct {
	controls []control
	groups   []internGroup
	count    int
	young    []internPlace // made since the last collection, once there has been one
	stringSweep
	// The seeds are random, which no script can observe.
	seed     uint64
	longSeed maphash.Seed
	// chars caches the strings of one byte, strongly.
	chars [256]Addr
}

const (
	groupSlots = 7
	// groupLoad is the strings for each group at which the table grows.
	groupLoad       = 4
	minInternGroups = 128
	internGroupSize = int(unsafe.Sizeof(control(0)) + unsafe.Sizeof(internGroup{}))
)

type internGroup [groupSlots]internEntry

// internEntry is an address, under the number of groups from the string's home.
// Its lowest bit is the epoch in which the string was made or found alive.
type internEntry uint64

const internAddrBits = 48

func (e internEntry) str() Addr { return Addr(e & (1<<internAddrBits - 2)) }

// internPlace repeats an entry, so that sweeping need not fetch it.
type internPlace struct {
	entry       internEntry
	group, slot uint32
}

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

func (t *stringTable) init(controls []control, groups []internGroup) {
	t.controls, t.groups = controls, groups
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

// intern returns the short string with the bytes of s.
func (h *Heap) intern(s string) *String {
	t := &h.strings
	hash := t.hashShort(s)
	print, mask := fingerprint(hash), uint32(len(t.controls)-1)
	for g, left := hash&mask, mask; ; g, left = (g+1)&mask, left-1 {
		c := t.controls[g]
		for found := c.matches(print); found != 0; found &= found - 1 {
			entry := t.groups[g][found.firstSlot()]
			if str := At[String](entry.str()); !t.dangles(entry) && str.hash == hash && str.shortView() == s {
				return str
			}
		}
		if c < onePassing || left == 0 {
			break
		}
	}
	if t.count >= sweepLoad*len(t.controls) {
		h.sweepGroups(t.unswept)
	} else if t.unswept > 0 {
		h.sweepGroups(groupsPerString)
	}
	if t.count >= groupLoad*len(t.controls) && t.unswept == 0 && !h.resizeInterned(2*len(t.controls)) {
		h.refused = true
		panic(ErrMemory)
	}
	str, bytes := h.allocString(len(s), hash)
	copy(bytes, s)
	if place := t.insert(AddrOf(str), hash); h.Stats.Cycles > 0 {
		t.young = append(t.young, place)
	}
	t.count++
	return str
}

func (t *stringTable) insert(a Addr, hash uint32) internPlace {
	entry, mask := internEntry(a)|t.epoch, uint32(len(t.controls)-1)
	for g := hash & mask; ; g, entry = (g+1)&mask, entry+1<<internAddrBits {
		c := &t.controls[g]
		if free := ^*c & slotHighs; free != 0 {
			slot := free.firstSlot()
			*c |= fingerprint(hash) << (8 * slot % 64)
			t.groups[g][slot] = entry
			return internPlace{entry, g, slot}
		}
		if *c < manyPassed {
			*c += onePassing
		}
	}
}

func (t *stringTable) remove(p internPlace) {
	t.controls[p.group] &^= 0xFF << (8 * p.slot % 64)
	for back := uint32(p.entry >> internAddrBits); back > 0; back-- {
		if c := &t.controls[(p.group-back)&uint32(len(t.controls)-1)]; *c < manyPassed {
			*c -= onePassing
		}
	}
	t.count--
}

// resizeInterned must not interrupt a sweep. It moves the table off Go's heap, where it gets huge pages.
func (h *Heap) resizeInterned(groups int) bool {
	t := &h.strings
	a := newSpan(groups * internGroupSize)
	if a == 0 {
		return false
	}
	controls, old := t.controls, t.groups
	h.Charge(int64((groups - len(old)) * internGroupSize))
	t.controls = unsafe.Slice(At[control](a), groups)
	t.groups, t.young = unsafe.Slice(At[internGroup](a+Addr(groups*8)), groups), t.young[:0]
	clear(t.controls)
	for g, c := range controls {
		for held := c & slotHighs; held != 0; held &= held - 1 {
			s := old[g][held.firstSlot()].str()
			if place := t.insert(s, At[String](s).hash); h.Stats.Cycles > 0 && !markedSmall(s) {
				t.young = append(t.young, place)
			}
		}
	}
	h.releaseInterned()
	h.interned = a
	return true
}

func (a *Holdings) releaseInterned() {
	if a.interned != 0 {
		freeSpan(a.interned)
	}
}
