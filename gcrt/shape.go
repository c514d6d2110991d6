package gcrt

import (
	"slices"
	"unsafe"
)

// ShapeID names the layout of a table's string keys: which key is in which
// slot. Tables that were given the same keys in the same order share one. A
// slot may hold nil.
type ShapeID uint32

const (
	// NoShape is never a table's shape, so a zeroed inline cache misses.
	NoShape ShapeID = iota
	// EmptyShape has no keys.
	EmptyShape
	// DictShape says that the keys are in a hash table instead.
	DictShape
	// VeiledShape is DictShape for a weak table that is being cleared. The two
	// differ only in the lowest bit.
	VeiledShape

	// Watched is set in the shape of a table whose fields compiled code may
	// take for constants. Stores into it then miss every inline cache.
	Watched ShapeID = 1 << 30
)

const (
	// MaxSlots is the most keys in a shape.
	MaxSlots = 120
	// MaxShapes is more than any shape's number.
	MaxShapes = 1 << 16
	// Keys computed at run time make new shapes only within these bounds:
	// beyond them a table is being used as a dictionary.
	maxDynamicDepth, maxDynamicFanOut, maxDynamicShapes = 16, 32, 2048
	// Shapes are swept once there are this many, or twice the last survivors.
	minShapeSweep = 1024
	shapeBytes    = 160 // charged to the memory cap
)

type shape struct {
	// keys may share its array with the parent's and a child's.
	keys []Addr
	// child is the first transition; more holds the rest. Both are weak.
	more          map[Addr]ShapeID
	parent, child ShapeID
	events        uint32 // a bit for each Event among the keys
	fanOut        uint8  // children made for computed keys
	indexSlot     uint8  // one more than the slot of __index, or zero
	dynamic       bool
	marked        bool
}

func (s *shape) key() Addr { return s.keys[len(s.keys)-1] }

// lookup caches where a shape has a key. A negative slot says that the key is
// absent, and is the complement of the shape that adds it, if that is known.
type lookup struct {
	key   Addr
	shape ShapeID
	slot  int32
}

// LookupEntries is the size of the lookup cache once compiled code uses it.
const LookupEntries = 4096

type shapeTable struct {
	all      []shape
	free     []ShapeID
	dynamic  int
	sweepAt  int
	sweeping bool // the current major cycle frees shapes
	lookups  []lookup
	misses   int
	// strays lists the lookups whose key no shape keeps alive.
	strays []uint16
}

func (t *shapeTable) init(room []shape) {
	t.all = room[:VeiledShape+1]
	t.all[DictShape].events, t.all[VeiledShape].events = ^uint32(0), ^uint32(0)
	t.lookups = make([]lookup, 32)
	t.sweepAt = minShapeSweep
}

func (t *shapeTable) count() int { return len(t.all) - len(t.free) }

// Keys returns the keys of a shape, by slot.
func (h *Heap) Keys(id ShapeID) []Addr { return h.shapes.all[id&^Watched].keys }

// LookupCache returns the address of the lookup cache, at its full size. The
// entry for a shape and a key is number (shape ^ hash) % LookupEntries.
func (engine Engine) LookupCache() Addr {
	h := engine.heap
	if t := &h.shapes; len(t.lookups) < LookupEntries {
		t.lookups, t.strays = make([]lookup, LookupEntries), nil
	}
	return Addr(uintptr(unsafe.Pointer(&h.shapes.lookups[0])))
}

// SlotOf returns the slot of a short key in a shape, or a negative number.
func (h *Heap) SlotOf(id ShapeID, key *String) int { return int(h.lookup(id, key).slot) }

func (h *Heap) lookup(id ShapeID, key *String) *lookup {
	t := &h.shapes
	e := &t.lookups[(uint32(id)^key.hash)&uint32(len(t.lookups)-1)]
	if e.key == AddrOf(key) && e.shape == id {
		return e
	}
	return h.fillLookup(id, key)
}

func (h *Heap) fillLookup(id ShapeID, key *String) *lookup {
	t := &h.shapes
	if t.misses++; t.misses == 2000 {
		EngineOf(h).LookupCache()
	}
	i := (uint32(id) ^ key.hash) & uint32(len(t.lookups)-1)
	e := &t.lookups[i]
	*e = lookup{AddrOf(key), id, int32(slices.Index(h.Keys(id), AddrOf(key)))}
	if e.slot < 0 && len(t.strays) < len(t.lookups) {
		t.strays = append(t.strays, uint16(i))
	}
	return e
}

// sweepLookups forgets the keys that died, since their addresses will be reused.
func (h *Heap) sweepLookups(major bool) {
	t := &h.shapes
	sweep := func(e *lookup) {
		if e.key != 0 && !markedSmall(e.key) {
			*e = lookup{}
		}
	}
	if major || len(t.strays) == len(t.lookups) {
		for i := range t.lookups {
			sweep(&t.lookups[i])
		}
	} else {
		for _, i := range t.strays {
			sweep(&t.lookups[i])
		}
	}
	t.strays = t.strays[:0]
}

// KeyOrigin says whether a key is written in the program or computed by it.
type KeyOrigin bool

// The origins of a key.
const (
	LiteralKey  KeyOrigin = true
	ComputedKey KeyOrigin = false
)

// Transition returns the shape that adds an absent key to id, or NoShape if
// the table should become a dictionary.
func (engine Engine) Transition(id ShapeID, key *String, origin KeyOrigin) ShapeID {
	h := engine.heap
	t := &h.shapes
	watched := id & Watched
	e := h.lookup(id, key)
	next := ShapeID(^e.slot)
	if next == NoShape {
		id &^= Watched
		s := &t.all[id]
		if s.child != NoShape && t.all[s.child].key() == AddrOf(key) {
			next = s.child
		} else if next = s.more[AddrOf(key)]; next == NoShape {
			next = h.newShape(id, key, origin)
		}
		if next == NoShape {
			return NoShape
		}
		e.slot = ^int32(next)
		engine.MarkShape(next)
	}
	return next | watched
}

func (h *Heap) newShape(parent ShapeID, key *String, origin KeyOrigin) ShapeID {
	t := &h.shapes
	p := &t.all[parent]
	if len(p.keys) == MaxSlots || t.count() >= MaxShapes {
		return NoShape
	}
	if origin == ComputedKey {
		if len(p.keys) >= maxDynamicDepth || p.fanOut >= maxDynamicFanOut || t.dynamic >= maxDynamicShapes {
			return NoShape
		}
		p.fanOut++
		t.dynamic++
	}
	keys := p.keys
	if len(keys) == cap(keys) {
		keys = append(make([]Addr, 0, max(8, 2*len(keys))), keys...)
	}
	s := shape{keys: append(keys, AddrOf(key)), parent: parent, events: p.events, indexSlot: p.indexSlot, dynamic: origin == ComputedKey}
	p.keys = slices.Clip(p.keys)
	if e, ok := h.noteKey(AddrOf(key)); ok {
		if s.events |= 1 << e; e == EventIndex {
			s.indexSlot = uint8(len(s.keys))
		}
	}
	id := ShapeID(len(t.all))
	if n := len(t.free); n > 0 {
		id, t.free = t.free[n-1], t.free[:n-1]
		t.all[id] = s
	} else {
		t.all = append(t.all, s)
	}
	if p = &t.all[parent]; p.child == NoShape {
		p.child = id
	} else {
		if p.more == nil {
			p.more = map[Addr]ShapeID{}
		}
		p.more[AddrOf(key)] = id
	}
	h.keep(AddrOf(key), key.size())
	h.Charge(shapeBytes)
	return id
}

// MarkShape keeps a shape through the current cycle.
func (engine Engine) MarkShape(id ShapeID) {
	h := engine.heap
	t := &h.shapes
	if !t.sweeping {
		return
	}
	for id &^= Watched; id > VeiledShape && !t.all[id].marked; id = t.all[id].parent {
		t.all[id].marked = true
	}
}

// startShapes begins a major cycle. Every shape keeps its key. In a cycle that
// frees shapes, the caches start empty, so that each transition taken passes
// through Transition and is marked.
func (h *Heap) startShapes() {
	t := &h.shapes
	for i := range t.all {
		s := &t.all[i]
		if s.marked = false; s.parent != NoShape {
			h.keep(s.key(), At[String](s.key()).size())
		}
	}
	if t.sweeping = t.count() >= t.sweepAt || Stress; t.sweeping {
		h.flushShapeCaches()
	}
}

func (h *Heap) flushShapeCaches() {
	clear(h.shapes.lookups)
	h.owner.FlushCaches()
}

func (h *Heap) sweepShapes() {
	t := &h.shapes
	if !t.sweeping {
		return
	}
	for i := range t.all {
		s := &t.all[i]
		if s.parent == NoShape || s.marked {
			continue
		}
		p := &t.all[s.parent]
		if p.child == ShapeID(i) {
			p.child = NoShape
		}
		delete(p.more, s.key())
		if s.dynamic {
			t.dynamic--
			p.fanOut -= min(p.fanOut, 1)
		}
		*s = shape{}
		t.free = append(t.free, ShapeID(i))
		h.Charge(-shapeBytes)
	}
	t.sweeping, t.sweepAt = false, max(minShapeSweep, min(2*t.count(), MaxShapes))
	h.flushShapeCaches()
}
