package gcrt

import "slices"

// Event is a metamethod. The first ones have Lua 5.4's numbers, which bytecode uses.
type Event uint8

// The events.
const (
	EventIndex Event = iota
	EventNewIndex
	EventGC
	EventMode
	EventLen
	EventEq
	EventAdd
	EventSub
	EventMul
	EventMod
	EventPow
	EventDiv
	EventIDiv
	EventBAnd
	EventBOr
	EventBXor
	EventShl
	EventShr
	EventUnm
	EventBNot
	EventLt
	EventLe
	EventConcat
	EventCall
	EventClose
	EventName
	EventMetatable
	EventToString
	EventPairs
	NumEvents
)

var eventNames = [NumEvents]string{"__index", "__newindex", "__gc", "__mode", "__len", "__eq",
	"__add", "__sub", "__mul", "__mod", "__pow", "__div", "__idiv", "__band", "__bor", "__bxor", "__shl", "__shr",
	"__unm", "__bnot", "__lt", "__le", "__concat", "__call", "__close", "__name", "__metatable", "__tostring", "__pairs"}

// String returns the metamethod's key.
func (e Event) String() string { return eventNames[e] }

// Metamethod returns the field for e of the metatable at meta, which may be zero.
func (h *Heap) Metamethod(meta Addr, e Event) Value {
	if meta == 0 {
		return Nil
	}
	t := At[Table](meta)
	if h.shapes.all[t.Shape&^Watched].events&(1<<e) == 0 {
		return Nil
	}
	key, s := At[String](h.Events[e]), &h.shapes
	if l := &s.lookups[(uint32(t.Shape)^key.hash)&uint32(len(s.lookups)-1)]; l.key == AddrOf(key) && l.shape == t.Shape && l.slot >= 0 {
		return t.Slot(int(l.slot))
	}
	return h.GetShort(t, key)
}

// SetMetatable sets t's metatable, which may be nil.
func (h *Heap) SetMetatable(t, meta *Table) {
	if t.Shape&Watched != 0 {
		h.Destabilize(AddrOf(t))
	}
	t.Meta = AddrOf(meta)
	if meta == nil {
		return
	}
	meta.Flags |= (meta.Flags&usedAsMeta)<<1 | usedAsMeta
	h.barrier(&t.Header, meta.Value())
	h.registerFinalizer(&t.Header, meta)
}

// SetUserdataMetatable sets u's metatable, which may be nil.
func (h *Heap) SetUserdataMetatable(u *Userdata, meta *Table) {
	h.SetUserdataMetatableOnly(u, meta)
	if meta != nil {
		h.registerFinalizer(&u.Header, meta)
	}
}

// Lacks reports whether the metatable at meta, which may be zero, surely has
// no field for e.
func (engine Engine) Lacks(meta Addr, e Event) bool {
	h := engine.heap
	return meta == 0 || h.shapes.all[At[Table](meta).Shape&^Watched].events&(1<<e) == 0
}

// Inherited returns t[key] for a short string, following __index through
// tables. It fails where a function or a long chain needs the caller.
func (engine Engine) Inherited(t *Table, key *String) (Value, bool) {
	h := engine.heap
	s := &h.shapes
	for range 16 {
		e := &s.lookups[(uint32(t.Shape)^key.hash)&uint32(len(s.lookups)-1)]
		if e.key != AddrOf(key) || e.shape != t.Shape {
			if v := h.GetShort(t, key); !v.IsNil() {
				return v, true
			}
		} else if e.slot >= 0 {
			if v := t.Slot(int(e.slot)); !v.IsNil() {
				return v, true
			}
		}
		if t.Meta == 0 {
			return Nil, true
		}
		var next Value
		if slot := s.all[t.Metatable().Shape&^Watched].indexSlot; slot > 0 {
			next = t.Metatable().Slot(int(slot - 1))
		} else {
			next = h.Metamethod(t.Meta, EventIndex)
		}
		if next.Tag != TagTable {
			return Nil, next.IsNil()
		}
		t = next.Table()
	}
	return Nil, false
}

// EventOf returns the event that the string at key names. The names are the
// heap's first objects, so most other strings fail the first test.
func (engine Engine) EventOf(key Addr) (Event, bool) {
	h := engine.heap
	if key-h.Events[0] > h.Events[NumEvents-1]-h.Events[0] {
		return 0, false
	}
	e := slices.Index(h.Events[:], key)
	return Event(e), e >= 0
}

// EverSet reports whether any table has had a field for e. The observer hears
// of the first, with the event's name as the subject.
func (engine Engine) EverSet(e Event) bool {
	h := engine.heap
	return h.eventsSet&(1<<e) != 0
}

// noteKey is told of a string that becomes a key in a shape or a dictionary.
func (h *Heap) noteKey(key Addr) (Event, bool) {
	e, ok := EngineOf(h).EventOf(key)
	if ok && !EngineOf(h).EverSet(e) {
		h.eventsSet |= 1 << e
		h.Changed(key)
	}
	return e, ok
}
