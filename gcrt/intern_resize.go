package gcrt

import (
	"math/bits"
	"unsafe"
)

func stringsExtent(groups uint32) extent {
	return extent{int(groups) * int(unsafe.Sizeof(control(0))), int(groups) * int(unsafe.Sizeof(internGroup{}))}
}

// setGroups also plans the next growth. A doubling is spread over an eighth more
// strings, so the segments that split last are only that much fuller.
func (t *stringTable) setGroups(groups uint32) {
	t.groups, t.mask = groups, 1<<bits.Len32(groups-1)-1
	whole := 1 << (bits.Len32(groups) - 1)
	t.growAt = groupLoad*whole + (int(groups)-whole)*groupLoad/8
}

// growStrings splits a segment.
func (h *Heap) growStrings() {
	t := &h.strings
	if t.groups == t.room && !h.moveStrings(2*t.room) {
		h.refused = true
		panic(ErrMemory)
	}
	added := t.groups
	t.setGroups(added + segmentGroups)
	t.clearSegment(added)
	t.rehashSegment(added & (t.mask >> 1))
}

func (t *stringTable) clearSegment(first uint32) {
	clear(unsafe.Slice(t.control(first+segmentGroups-1), segmentGroups))
}

// rehashSegment empties a segment, and puts its strings where they now belong.
func (t *stringTable) rehashSegment(first uint32) {
	var entries [segmentGroups * groupSlots]internEntry
	var prints [len(entries)]uint8
	n := 0
	for g := first; g < first+segmentGroups; g++ {
		c := *t.control(g)
		for held := c & slotHighs; held != 0; held &= held - 1 {
			slot := held.firstSlot()
			entries[n], prints[n] = t.group(g)[slot], uint8(c>>(8*slot%64))
			n++
		}
	}
	t.clearSegment(first)
	for i, e := range entries[:n] {
		hash := e.lowHash()
		if t.mask >= entryHashes {
			hash = At[String](e.str()).hash
		}
		t.insert(e, control(prints[i]), t.home(hash))
	}
}

// moveStrings gives the table room for so many groups, off Go's heap, where it
// gets huge pages. It reports false if the system refuses.
func (h *Heap) moveStrings(room uint32) bool {
	t, want := &h.strings, stringsExtent(room)
	var a Addr
	if h.interned != 0 && room > t.room {
		a = widenSpan(h.interned, want)
	}
	if a == 0 {
		if a = newGrowingSpan(want); a == 0 {
			return false
		}
		kept := stringsExtent(t.groups)
		copy(kept.around(a+Addr(want.before)), unsafe.Slice((*byte)(unsafe.Add(t.pivot, -kept.before)), kept.size()))
		if h.interned != 0 {
			freeSpan(h.interned)
		}
	}
	h.Charge(int64(want.size() - stringsExtent(t.room).size()))
	h.interned, t.pivot, t.room = a, (a + Addr(want.before)).Pointer(), room
	return true
}

// shrinkStrings joins segments while the table is mostly empty, and reports
// whether it is done.
func (h *Heap) shrinkStrings() bool {
	t := &h.strings
	for t.wanted >= 0 && t.groups > segmentGroups && (t.count+t.wanted)*8 < groupLoad*int(t.groups) {
		if h.spent() {
			return false
		}
		t.setGroups(t.groups - segmentGroups)
		t.rehashSegment(t.groups)
		h.work += segmentGroups * 64
	}
	// Only a whole cycle may take the time to copy a large table.
	if room := t.mask + 1; room <= t.room/4 && (h.whole || stringsExtent(room).size() < minRoomy) {
		h.moveStrings(room)
	}
	return true
}
