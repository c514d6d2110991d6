package gcrt

import "strings"

// weakTables is what a cycle knows of weak tables. This file marks them, and
// veil.go clears them.
//
// A small one is scanned again after each store. A large one has its barrier mark
// what is stored, which therefore lasts until the next major cycle.
type weakTables struct {
	// The key of a waiting ephemeron is flagged. woken has the first few marked since.
	woken []Addr

	// The clearing has passed cleared tables of weak, of which stillWeak stay
	// listed, and is within the next.
	cleared, stillWeak int
	clearing           tableCursor
	// exposed says that tables have entries that the script must not see, and no veil yet.
	exposed bool
}

// EphemeronMode is a __mode whose weak keys alone keep their values alive, in
// every dialect.
const EphemeronMode = "key ephemeron"

type weakness struct{ keys, values, ephemerons bool }

func (h *Heap) weaknessOf(t *Table) (w weakness) {
	if v := h.Metamethod(t.Meta, EventMode); v.Tag == TagString {
		mode := v.Str().View()
		w.keys, w.values = strings.Contains(mode, "k"), strings.Contains(mode, "v")
		w.ephemerons = w.keys && !w.values && (!h.Collects51 || mode == EphemeronMode)
	}
	return w
}

// unreached reports whether a weak reference to v would go now. Strings are
// values, and stay.
func unreached(v Value) bool { return v.Tag > TagString && !markedSmall(v.Addr()) }

func (h *Heap) listWeak(t *Table, part GCBits) {
	if t.GC&(weakKeys|weakValues) == 0 {
		h.weak.push(AddrOf(t))
	}
	t.GC |= part
}

func (h *Heap) forgetWeakTables() {
	for h.weak.len() > 0 {
		At[Header](h.weak.pop()).GC &^= weakKeys | weakValues
	}
	for h.waiting.len() > 0 {
		At[Header](h.waiting.pop()).GC &^= enlisted
	}
	h.unscanned.reset()
	h.woken, h.exposed = h.woken[:0], false
}

// scanWeakSlice marks what is strong in the next slice of a weak table, and lists
// the table if anything else is unmarked.
func (h *Heap) scanWeakSlice() {
	first := h.unscanned.next == 0
	t, elements, entries := h.unscanned.nextSlice()
	w := h.weaknessOf(t)
	if first && !t.IsDict() {
		for i := range h.NumSlots(t) {
			h.scanValue(t, t.Slot(i), w)
		}
	}
	for i := elements.from; i < elements.to; i++ {
		v := t.storedElement(i)
		// An element that may clear needs a tag of its own.
		if w.values && t.Kind < Mixed && unreached(v) && !h.tryMixing(t) {
			w.values = false
		}
		h.scanValue(t, v, w)
	}
	for i := entries.from; i < entries.to; i++ {
		h.scanEntry(t, t.dict().entry(i), w)
	}
	h.work += work(128 + 16*(elements.to-elements.from) + entryWork*(entries.to-entries.from))
}

func (h *Heap) scanValue(t *Table, v Value, w weakness) {
	if w.values && unreached(v) {
		h.listWeak(t, weakValues)
	} else {
		h.markLater(v)
	}
}

func (h *Heap) scanEntry(t *Table, e *Entry, w weakness) {
	key, v := e.key(), e.Value()
	switch {
	case v.IsNil():
		h.retire(e)
	case !w.keys || !unreached(key):
		// A string key lives only if its entry does.
		if !w.keys || !w.values || !unreached(v) {
			h.markLater(key)
		}
		h.scanValue(t, v, w)
	case !w.ephemerons:
		h.listWeak(t, weakKeys)
		h.scanValue(t, v, w)
	default:
		h.listWeak(t, weakKeys)
		if v.Tag.IsObject() && !h.Marked(v.Addr()) {
			At[Header](key.Addr()).GC |= awaited
			h.enlistWaiting(t)
		}
	}
}

func (h *Heap) enlistWaiting(t *Table) {
	if t.GC&enlisted == 0 {
		t.GC |= enlisted
		h.waiting.push(AddrOf(t))
	}
}

// tryMixing gives an array tags in the middle of a collection, whatever the
// memory cap. It reports false if the system refuses.
func (h *Heap) tryMixing(t *Table) (ok bool) {
	limit := h.limit
	defer func() {
		h.limit = limit
		if r := recover(); r != nil && r != ErrMemory {
			panic(r)
		}
	}()
	h.limit = 0
	h.allowTag(t, TagNil)
	return true
}

// wake is told of an ephemeron's key that has been marked.
func (h *Heap) wake(key *Header) {
	key.GC &^= awaited
	if len(h.woken) <= sliceLength {
		h.woken = append(h.woken, AddrOf(key))
	}
}

// markWokenValues looks the woken keys up in each waiting table, or has the table
// scanned again if that is less work. A chain of ephemerons thus takes linear time.
func (h *Heap) markWokenValues() {
	kept := 0
	for i := range h.waiting.len() {
		t := At[Table](*h.waiting.at(i))
		if len(h.woken) > sliceLength || int(t.dict().used) < 4*len(h.woken) {
			t.GC &^= enlisted
			h.unscanned.push(t)
			continue
		}
		for _, key := range h.woken {
			if e := h.find(t.dict(), objectValue(key)); e != nil {
				h.Mark(e.Value())
			}
		}
		h.work += work(128 * len(h.woken))
		*h.waiting.at(kept) = AddrOf(t)
		kept++
	}
	h.waiting.truncate(kept)
	h.woken = h.woken[:0]
}
