package lua

import (
	"weak"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// A ref is the part of a wrapper that names its object. The zero ref belongs to
// no state.
type ref struct {
	w   *world
	raw gcrt.Value
	// self is the wrapper, if the refTable knows it.
	self    LValue
	touched bool
}

// refTable finds the wrapper of an object, and keeps the object alive until
// Go's collector has found the wrapper unreachable.
//
// Weak pointers are dear to make and to read. So a new wrapper is held strongly
// until the engine next collects, and one that was found until the next sweep.
type refTable struct {
	// entries has the older wrappers first; those from index old on have no weak
	// pointer yet.
	entries []refEntry
	old     int
	// chains has the first entry of each chain. There are more chains than entries.
	chains []refLink
	// sweptAt is Go's count of cycles at the last sweep. To read a weak pointer
	// during a cycle is to keep its target for another, so sweeps are no more
	// frequent than cycles.
	sweptAt uint64
}

// refLink is one more than a position in entries, or zero.
type refLink uint32

type refEntry struct {
	object gcrt.Addr
	tag    gcrt.Tag
	next   refLink
	strong *ref
	weak   weak.Pointer[ref]
}

// chain keeps neighbouring objects in neighbouring chains, since a host tends to
// visit them in the order of their making.
func (t *refTable) chain(a gcrt.Addr) *refLink {
	const blockBits, scatter = 15, 0x9E3779B1
	return &t.chains[uint(a>>6+a>>blockBits*scatter)&uint(len(t.chains)-1)]
}

// linkOf returns the link to the entry of the object at a, or zero.
func (t *refTable) linkOf(a gcrt.Addr) refLink {
	link := *t.chain(a)
	for link != 0 && t.entries[link-1].object != a {
		link = t.entries[link-1].next
	}
	return link
}

// find returns the wrapper of an object, or nil.
func (t *refTable) find(v gcrt.Value) LValue {
	link := t.linkOf(v.Addr())
	if link == 0 {
		return nil
	}
	e := &t.entries[link-1]
	if e.strong == nil {
		if e.strong = e.weak.Value(); e.strong == nil {
			return nil
		}
	}
	return e.strong.self
}

// unbind undoes a bind since which the engine has not collected. The entry gets
// an empty ref, which Go's collector will find unreachable.
func (w *world) unbind(r *ref) {
	e := &w.refs.entries[w.refs.linkOf(r.raw.Addr())-1]
	e.strong, e.weak = new(ref), weak.Pointer[ref]{}
	r.w, r.raw, r.self = nil, gcrt.Nil, nil
}

// bind makes self, of which r is a part, the wrapper of an object that has none.
func (w *world) bind(r *ref, self LValue, v gcrt.Value) {
	r.w, r.raw, r.self = w, v, self
	t := &w.refs
	if len(t.entries) >= len(t.chains) {
		t.rechain()
	}
	switch link := t.linkOf(v.Addr()); {
	case link == 0:
		first := t.chain(v.Addr())
		t.entries = append(t.entries, refEntry{object: v.Addr(), tag: v.Tag, next: *first, strong: r})
		*first = refLink(len(t.entries))
	case int(link) > t.old:
		t.entries[link-1].strong = r
	default:
		t.entries[link-1].strong, t.entries[link-1].weak = r, weak.Make(r)
	}
}

func (t *refTable) rechain() {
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

func (t *refTable) mark(m *interp.Machine) {
	if t.sweptAt != goHeap.cycles.Load() {
		t.sweep()
	}
	unmarked := t.entries
	if m.InMinor() {
		unmarked = unmarked[t.old:]
	}
	for i := range unmarked {
		m.Mark(gcrt.Value{Bits: uint64(unmarked[i].object), Tag: unmarked[i].tag})
	}
	t.weaken()
}

func (t *refTable) weaken() {
	for ; t.old < len(t.entries); t.old++ {
		e := &t.entries[t.old]
		e.weak, e.strong = weak.Make(e.strong), nil
	}
}

// sweep forgets the wrappers that Go has collected, and holds the older ones
// weakly again.
func (t *refTable) sweep() {
	t.sweptAt = goHeap.cycles.Load()
	kept := t.entries[:0]
	for i, e := range t.entries {
		if e.strong == nil && e.weak.Value() == nil {
			continue
		}
		if i < t.old {
			e.strong = nil
		}
		kept = append(kept, e)
	}
	if dropped := len(t.entries) - len(kept); dropped > 0 {
		clear(t.entries[len(kept):])
		t.entries, t.old = kept, t.old-dropped
		t.rechain()
	}
}

// An objectCache finds the object that stands for a Go value, and does not keep
// it alive. An entry holds while the object's handle has the same data.
type objectCache[K comparable] struct {
	entries map[K]cachedObject
	pruneAt int
}

type cachedObject struct {
	raw    gcrt.Value
	handle gcrt.Handle
	data   any
}

func (c *objectCache[K]) get(m *interp.Machine, key K) (gcrt.Value, bool) {
	e, ok := c.entries[key]
	return e.raw, ok && m.Data(e.handle) == e.data
}

func (c *objectCache[K]) put(m *interp.Machine, key K, v gcrt.Value, handle gcrt.Handle) {
	if len(c.entries) >= c.pruneAt {
		live := map[K]cachedObject{}
		for key, e := range c.entries {
			if m.Data(e.handle) == e.data {
				live[key] = e
			}
		}
		c.entries, c.pruneAt = live, 2*len(live)+8
	}
	c.entries[key] = cachedObject{v, handle, m.Data(handle)}
}
