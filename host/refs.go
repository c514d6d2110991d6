package host

import (
	"math/bits"
	"slices"
	"weak"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// An Anchor is the part of an API's wrapper that names its Lua object. An
// object has at most one, so pointers to wrappers compare as their objects do.
type Anchor struct {
	Object gcrt.Value
	// peer is the next in a ring of anchors that share one weak pointer, or nil.
	peer *Anchor
}

// Refs finds the anchor of an object, and keeps the object alive until Go's
// collector has found the anchor unreachable. So a host never releases a value.
type Refs struct {
	// Lazy trades promptness for speed, since weak pointers are dear to make and
	// to read. A new anchor is then held strongly until the engine next collects,
	// and after that shares a weak pointer with its neighbours until Go has
	// collected. One that was found is held strongly until the next sweep.
	Lazy bool

	// entries has count in use. The others are chained from free.
	entries []refEntry
	count   int
	free    refLink
	// fresh has the entries that were filled since the last marking.
	fresh []refLink
	// chains has the first entry of each chain. There are as many as entries can hold.
	chains []refLink
	// unswept is how many entries the sweep under way has yet to visit.
	unswept int
	// sweptAt is Go's count of cycles at its start. To read a weak pointer
	// during a cycle is to keep its target for another, so sweeps are no more
	// frequent than cycles.
	sweptAt uint64
}

// ringSize is how many new anchors share a weak pointer.
const ringSize = 32

// sweepSlice is how many entries a marking sweeps, beyond keeping up with new ones.
const sweepSlice = 1024

// refLink is one more than a position in entries, or zero.
type refLink uint32

type refEntry struct {
	object gcrt.Addr
	tag    gcrt.Tag
	// sweeps is zero until a sweep has passed it. Its ring may be younger than
	// Go's last cycle then, and so is spared once.
	sweeps uint8
	next   refLink
	strong *Anchor
	// weak points to the anchor, or to another in its ring.
	weak weak.Pointer[Anchor]
}

// anchor returns nil if Go has collected it.
func (e *refEntry) anchor() *Anchor {
	if e.strong != nil {
		return e.strong
	}
	a := e.weak.Value()
	for n := 0; a != nil && n < ringSize; a, n = a.peer, n+1 {
		if a.Object.Addr() == e.object {
			return a
		}
	}
	return nil
}

// Len returns the number of objects that are kept alive.
func (t *Refs) Len() int { return t.count }

// chain keeps neighbouring objects in neighbouring chains, since a host tends to
// visit them in the order of their making.
func (t *Refs) chain(a gcrt.Addr) *refLink {
	const blockBits, scatter = 15, 0x9E3779B1
	return &t.chains[uint(a>>6+a>>blockBits*scatter)&uint(len(t.chains)-1)]
}

// entryOf returns the entry of the object at a, or nil.
func (t *Refs) entryOf(a gcrt.Addr) *refEntry {
	if len(t.chains) == 0 {
		return nil
	}
	for link := *t.chain(a); link != 0; {
		e := &t.entries[link-1]
		if e.object == a {
			return e
		}
		link = e.next
	}
	return nil
}

// Find returns the anchor of an object, or nil.
func (t *Refs) Find(v gcrt.Value) *Anchor {
	e := t.entryOf(v.Addr())
	if e == nil {
		return nil
	}
	if e.strong != nil {
		return e.strong
	}
	a := e.anchor()
	if t.Lazy {
		e.strong = a
	}
	return a
}

// Bind makes a the anchor of an object that has none. It does not collect.
func (s *State) Bind(a *Anchor, v gcrt.Value) {
	a.Object = v
	s.Refs.add(a)
	s.expectDroppedRefs()
}

func (t *Refs) add(a *Anchor) {
	object := a.Object.Addr()
	if e := t.entryOf(object); e != nil { // Its last anchor has gone.
		e.strong, e.weak = nil, weak.Make(a)
		return
	}
	link := t.free
	if link != 0 {
		t.free = t.entries[link-1].next
	} else {
		if len(t.entries) == len(t.chains) {
			t.resize(max(32, 2*len(t.chains)))
		}
		t.entries = t.entries[:len(t.entries)+1]
		link = refLink(len(t.entries))
	}
	e, first := &t.entries[link-1], t.chain(object)
	e.object, e.tag, e.next, *first = object, a.Object.Tag, *first, link
	t.count, t.fresh = t.count+1, append(t.fresh, link)
	if t.Lazy {
		e.strong = a
	} else {
		e.weak = weak.Make(a)
	}
}

func (t *Refs) remove(link refLink) {
	e := &t.entries[link-1]
	before := t.chain(e.object)
	for *before != link {
		before = &t.entries[*before-1].next
	}
	*before, *e, t.free = e.next, refEntry{next: t.free}, link
	t.count--
}

// Unbind undoes a Bind since which the engine has not collected.
func (t *Refs) Unbind(a *Anchor) {
	e := t.entryOf(a.Object.Addr())
	e.strong, e.weak, *a = nil, weak.Pointer[Anchor]{}, Anchor{}
}

// resize keeps the entries where they are, and so takes none that are free.
func (t *Refs) resize(size int) {
	t.chains, t.entries = make([]refLink, size), append(make([]refEntry, 0, size), t.entries...)
	for i := range t.entries {
		e := &t.entries[i]
		first := t.chain(e.object)
		e.next, *first = *first, refLink(i+1)
	}
}

func (e *refEntry) mark(m *interp.Machine) { m.Mark(gcrt.Value{Bits: uint64(e.object), Tag: e.tag}) }

func (t *Refs) mark(m *interp.Machine) {
	if t.unswept == 0 && t.sweptAt != goHeap.cycles.Load() {
		t.startSweep()
	}
	t.sweepSome(sweepSlice + 4*len(t.fresh))
	if m.RootsStayMarked() {
		for _, link := range t.fresh {
			t.entries[link-1].mark(m)
		}
	} else {
		for i := range t.entries {
			t.entries[i].mark(m)
		}
	}
	t.weaken(ringSize)
	t.fresh = t.fresh[:0]
	if t.unswept == 0 && len(t.entries) > max(sweepSlice, 16*t.count) {
		t.shrink()
	}
}

func (t *Refs) shrink() {
	t.entries = slices.DeleteFunc(t.entries, func(e refEntry) bool { return e.object == 0 })
	t.free, t.fresh = 0, nil
	t.resize(32 << bits.Len(uint(t.count/16)))
}

// weaken gives the fresh anchors weak pointers, in rings of up to the given size.
// Most are dropped at once, and then one weak pointer has served them all.
func (t *Refs) weaken(size int) {
	var head *Anchor
	var shared weak.Pointer[Anchor]
	members := 0
	for _, link := range t.fresh {
		e := &t.entries[link-1]
		switch a := e.strong; {
		case a == nil || e.weak != (weak.Pointer[Anchor]{}):
			continue
		case members == 0:
			head, shared = a, weak.Make(a)
		case members == 1:
			a.peer, head.peer = head, a
		default:
			a.peer, head.peer = head.peer, a
		}
		e.strong, e.weak, members = nil, shared, (members+1)%size
	}
}

func (t *Refs) startSweep() { t.unswept, t.sweptAt = len(t.entries), goHeap.cycles.Load() }

// sweep is a whole sweep at once.
func (t *Refs) sweep() {
	t.startSweep()
	t.sweepSome(t.unswept)
}

// sweepSome forgets the anchors that Go has collected, and holds the others
// weakly again. It goes backwards, so that the free entries end up in order.
func (t *Refs) sweepSome(n int) {
	for n = min(n, t.unswept); n > 0; n, t.unswept = n-1, t.unswept-1 {
		e := &t.entries[t.unswept-1]
		if e.object == 0 {
			continue
		}
		switch a := e.anchor(); {
		case a == nil:
			t.remove(refLink(t.unswept))
		case a.peer != nil && e.sweeps > 0:
			t.dissolve(a)
		case e.weak != (weak.Pointer[Anchor]{}):
			e.strong, e.sweeps = nil, 1
		}
	}
}

// dissolve gives each member of a ring a weak pointer of its own, so that the
// dropped ones go with Go's next cycle.
func (t *Refs) dissolve(a *Anchor) {
	for a != nil && a.peer != nil {
		if e := t.entryOf(a.Object.Addr()); e != nil {
			e.strong, e.weak = nil, weak.Make(a)
		}
		next := a.peer
		a.peer, a = nil, next
	}
}
