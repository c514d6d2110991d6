package host

import (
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

	// entries has the older anchors first. Those before index marked have been
	// marked, and those from index young on have no weak pointer yet.
	entries       []refEntry
	marked, young int
	// chains has the first entry of each chain. There are more chains than entries.
	chains []refLink
	// sweptAt is Go's count of cycles at the last sweep. To read a weak pointer
	// during a cycle is to keep its target for another, so sweeps are no more
	// frequent than cycles.
	sweptAt uint64
}

// ringSize is how many new anchors share a weak pointer.
const ringSize = 32

// refLink is one more than a position in entries, or zero.
type refLink uint32

type refEntry struct {
	object gcrt.Addr
	tag    gcrt.Tag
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
func (t *Refs) Len() int { return len(t.entries) }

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
	if len(t.entries) >= len(t.chains) {
		t.rechain()
	}
	first := t.chain(object)
	t.entries = append(t.entries, refEntry{object: object, tag: a.Object.Tag, next: *first, strong: a})
	*first = refLink(len(t.entries))
	if !t.Lazy {
		t.weaken(1)
	}
}

// Unbind undoes a Bind since which the engine has not collected.
func (t *Refs) Unbind(a *Anchor) {
	e := t.entryOf(a.Object.Addr())
	e.strong, e.weak, *a = nil, weak.Pointer[Anchor]{}, Anchor{}
}

func (t *Refs) rechain() {
	size := 32
	for size <= 2*len(t.entries) {
		size *= 2
	}
	if size > len(t.chains) || 16*size < len(t.chains) {
		t.chains = make([]refLink, size)
		t.entries = append(make([]refEntry, 0, size), t.entries...)
	} else {
		clear(t.chains)
	}
	for i := range t.entries {
		e := &t.entries[i]
		first := t.chain(e.object)
		e.next, *first = *first, refLink(i+1)
	}
}

func (t *Refs) mark(m *interp.Machine) {
	if t.sweptAt != goHeap.cycles.Load() {
		t.sweep()
	}
	unmarked := t.entries
	if m.RootsStayMarked() {
		unmarked = unmarked[t.marked:]
	}
	for i := range unmarked {
		m.Mark(gcrt.Value{Bits: uint64(unmarked[i].object), Tag: unmarked[i].tag})
	}
	t.marked = len(t.entries)
	t.weaken(ringSize)
}

// weaken holds the young anchors weakly, in rings of up to the given size. Most
// are dropped at once, and then one weak pointer has served them all.
func (t *Refs) weaken(size int) {
	var head *Anchor
	var shared weak.Pointer[Anchor]
	for members := 0; t.young < len(t.entries); t.young++ {
		e := &t.entries[t.young]
		switch a := e.strong; {
		case a == nil || e.weak != (weak.Pointer[Anchor]{}): // unbound, or bound again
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

// sweep forgets the anchors that Go has collected. It holds the others weakly
// again, each on its own, so that a ring keeps its dropped members only once.
func (t *Refs) sweep() {
	t.sweptAt = goHeap.cycles.Load()
	kept, marked, young := 0, 0, 0
	for i, e := range t.entries {
		if e.strong = e.anchor(); e.strong == nil {
			continue
		}
		t.entries[kept] = e
		kept++
		if i < t.marked {
			marked = kept
		}
		if i < t.young {
			young = kept
		}
	}
	for i := range young { // Now that all are found, the rings can go.
		e := &t.entries[i]
		if e.strong.peer != nil {
			e.strong.peer, e.weak = nil, weak.Make(e.strong)
		}
		e.strong = nil
	}
	for i := young; i < kept; i++ {
		if e := &t.entries[i]; e.weak != (weak.Pointer[Anchor]{}) {
			e.strong = nil
		}
	}
	if kept < len(t.entries) {
		clear(t.entries[kept:])
		t.entries, t.marked, t.young = t.entries[:kept], marked, young
		t.rechain()
	}
}
