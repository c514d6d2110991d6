package gcrt

import (
	"github.com/luajitgo/luajitgo/internal/number"
	"unsafe"
)

// Table is a Lua table: an array part for the keys 1 to Len, and either slots
// laid out by a shape or a dictionary for the rest.
//
// Slots and array elements are stored as a run of payloads with the tags
// before it, in reverse: payload i is at p+8*i and its tag at p-1-i. Small runs
// follow the table in its own cell.
type Table struct {
	Header
	// Kind is the tag of every element, or Mixed, or TagNil before the first.
	// Only a Mixed array has holes or meaningful tags.
	Kind  Tag
	Flags TableFlag
	Shape ShapeID
	Meta  Addr
	// Slots is the dictionary when Shape is DictShape.
	Slots    Addr
	Array    Addr
	Len, Cap uint32
	SlotCap  uint8
	cells    uint8 // the size of the table's cell, in granules
}

// Mixed is the kind of an array whose elements carry their own tags.
const Mixed = NumTags

// Veiled is Mixed for a weak array that is being cleared. Its elements must be
// read with [Table.Element], and stored through the heap.
const Veiled = Mixed + 1

// TableFlag is a set of facts about a table.
type TableFlag uint8

const (
	// Sparse says that the dictionary may hold positive integers. None of
	// them is at most Len+1.
	Sparse TableFlag = 1 << iota
	usedAsMeta
	// SharedMeta says that the table has been the metatable of two objects.
	SharedMeta
)

const (
	tableHeader = int(TableCells) + 1
	// MaxInlineSlots and MaxInlineElements bound the runs in a table's cell.
	MaxInlineSlots, MaxInlineElements = 32, 16
)

// Value returns t as a value.
func (t *Table) Value() Value { return Value{uint64(AddrOf(t)), TagTable} }

// IsDict reports whether t's other keys are in a dictionary.
func (t *Table) IsDict() bool { return t.Shape&^(Watched|1) == DictShape }

// stored returns how many elements and entries t has, also those that hold nil.
func (t *Table) stored() int {
	if t.IsDict() {
		return int(t.Len) + int(t.dict().used)
	}
	return int(t.Len)
}

// Metatable returns t's metatable, or nil.
func (t *Table) Metatable() *Table { return Maybe[Table](t.Meta) }

// TagAt returns the place of tag i of a run.
func TagAt(run Addr, i uintptr) *Tag { return (*Tag)(unsafe.Add(nil, uintptr(run)-1-i)) }

// BitsAt returns the place of payload i of a run.
func BitsAt(run Addr, i uintptr) *uint64 { return (*uint64)(unsafe.Add(nil, uintptr(run)+8*i)) }

// Slot returns the value in slot i.
func (t *Table) Slot(i int) Value {
	return Value{*BitsAt(t.Slots, uintptr(i)), *TagAt(t.Slots, uintptr(i))}
}

func (t *Table) setSlot(i int, v Value) {
	*BitsAt(t.Slots, uintptr(i)), *TagAt(t.Slots, uintptr(i)) = v.Bits, v.Tag
}

// TableLayout places the inline runs in a table's cell.
type TableLayout struct {
	Slots, Array int32 // offsets of the payloads
	Size         int32
	SlotCap, Cap uint8
}

// LayoutFor returns the layout of a table with room for at least the given
// numbers of slots and elements, which are within the inline bounds.
func LayoutFor(slots, elements int) TableLayout {
	slotsAt, arrayAt, size, slotCap := placeRuns(slots, elements)
	return TableLayout{int32(slotsAt), int32(arrayAt), int32(size), uint8(slotCap), uint8(elements)}
}

// placeRuns is LayoutFor with its results in registers.
func placeRuns(slots, elements int) (slotsAt, arrayAt, size, slotCap int) {
	end := tableHeader
	if slots > 0 {
		slotsAt = (end + slots + 7) &^ 7
		end = slotsAt + 8*slots
	}
	if elements > 0 {
		arrayAt = (end + elements + 7) &^ 7
		return slotsAt, arrayAt, roundUp(arrayAt + 8*elements), slots
	}
	size = roundUp(end)
	if size-end >= 8 && tableHeader+slots < slotsAt {
		slots++
	}
	return slotsAt, 0, size, slots
}

// Cells returns the value of the byte at TableCells for this layout.
func (l TableLayout) Cells() uint8 { return uint8(l.Size / granule) }

// NewTable returns an empty table with room for the given numbers of elements
// and other keys.
func (h *Heap) NewTable(elements, keys int) *Table {
	inlineSlots, inlineElements := keys, elements
	if keys > MaxInlineSlots {
		inlineSlots = 0
	}
	if elements > MaxInlineElements {
		inlineElements = 0
	}
	slotsAt, arrayAt, size, slotCap := placeRuns(inlineSlots, inlineElements)
	a := h.alloc(size)
	t := At[Table](a)
	*At[uint64](a) = 0
	t.Tag, t.Shape, t.Meta = TagTable, EmptyShape, 0
	t.Slots, t.Array = a+Addr(slotsAt), a+Addr(arrayAt)
	t.Len, t.Cap, t.SlotCap, t.cells = 0, uint32(inlineElements), uint8(slotCap), uint8(size/granule)
	if elements > inlineElements {
		h.resizeArray(t, elements, TagNil)
	}
	if keys > MaxSlots/2 {
		h.rebuildDict(t, keys)
	} else if keys > inlineSlots {
		h.resizeSlots(t, keys)
	}
	return t
}

// NewDictionary returns an empty table that keeps its keys in a hash from the
// start, and so makes no shapes.
func (h *Heap) NewDictionary(keys int) *Table {
	t := h.NewTable(0, 0)
	h.rebuildDict(t, keys)
	return t
}

// owns reports whether a run lies in t's own cell.
func (t *Table) owns(run Addr) bool { return run-AddrOf(t) < Addr(t.cells)*granule }

func tagBytes(n int) int { return (n + 7) &^ 7 }

func runSize(n int) int { return roundUp(tagBytes(n) + 8*n) }

func (h *Heap) resizeSlots(t *Table, n int) {
	run := h.allocFor(AddrOf(t), runSize(n)) + Addr(tagBytes(n))
	used := len(h.Keys(t.Shape))
	copy(bytesAt(run-Addr(used), 9*used), bytesAt(t.Slots-Addr(used), 9*used))
	t.Slots, t.SlotCap = run, uint8(n)
}

// NumSlots returns how many slots t uses; a dictionary uses none.
func (h *Heap) NumSlots(t *Table) int { return len(h.Keys(t.Shape)) }

// ReserveSlot makes room in a shaped table for one more key.
func (engine Engine) ReserveSlot(t *Table) {
	h := engine.heap
	if n := h.NumSlots(t); n == int(t.SlotCap) {
		h.resizeSlots(t, min(max(4, 2*n), MaxSlots))
	}
}

// Get returns t[key], without metamethods.
func (h *Heap) Get(t *Table, key Value) Value {
	switch key.Tag {
	case TagInt:
		return h.GetInt(t, key.Int())
	case TagString:
		if key.Str().IsShort() {
			return h.GetShort(t, key.Str())
		}
	case TagFloat:
		if i, ok := h.IntegerKey(key.Float()); ok {
			return h.GetInt(t, i)
		}
	}
	if t.IsDict() {
		if e := h.find(t.dict(), key); e != nil {
			return h.valueOf(t, e)
		}
	}
	return Nil
}

// valueOf returns the value of an entry whose key the script has.
func (h *Heap) valueOf(t *Table, e *Entry) Value {
	if t.Shape&1 != 0 {
		h.showsEntry(t, e)
	}
	return e.Value()
}

// GetInt returns t[i], without metamethods.
func (h *Heap) GetInt(t *Table, i int64) Value {
	if uint64(i-1) < uint64(t.Len) {
		return t.shown(t.storedElement(int(i - 1)))
	}
	if t.IsDict() {
		if e := t.dict().findBits(Int(i), HashBits(uint64(i))); e != nil {
			return h.valueOf(t, e)
		}
	}
	return Nil
}

// GetShort returns t[key] for a short string, without metamethods.
func (h *Heap) GetShort(t *Table, key *String) Value {
	if t.IsDict() {
		if e := t.FindShort(key); e != nil {
			return h.valueOf(t, e)
		}
	} else if slot := h.lookup(t.Shape, key).slot; slot >= 0 {
		return t.Slot(int(slot))
	}
	return Nil
}

// ValidKey reports whether a table can hold key: it is neither nil nor NaN.
func ValidKey(key Value) bool {
	return key.Tag != TagNil && (key.Tag != TagFloat || key.Float() == key.Float())
}

// Set does t[key] = v, without metamethods, for a [ValidKey].
func (h *Heap) Set(t *Table, key, v Value) {
	switch key.Tag {
	case TagInt:
		h.SetInt(t, key.Int(), v)
		return
	case TagString:
		if key.Str().IsShort() {
			h.SetShort(t, key.Str(), v, ComputedKey)
			return
		}
	case TagFloat:
		if i, ok := h.IntegerKey(key.Float()); ok {
			h.SetInt(t, i, v)
			return
		}
	}
	h.setInDict(t, key, v)
}

// SetShort does t[key] = v for a short string, without metamethods.
func (h *Heap) SetShort(t *Table, key *String, v Value, origin KeyOrigin) {
	if t.Shape&Watched != 0 {
		switch old := h.GetShort(t, key); {
		case v.Tag.IsObject() && old == v: // as in a constructor's self.__index = self
			return
		case !old.IsNil():
			h.countChanges(AddrOf(key), 1)
		case !v.IsNil():
			h.Changed(AddrOf(key))
		}
	}
	if !t.IsDict() {
		slot := int(h.lookup(t.Shape, key).slot)
		// A literal key gets a slot even for nil, so that {next = nil} has the
		// shape of {next = node}.
		if slot < 0 && (!v.IsNil() || origin == LiteralKey) {
			if next := EngineOf(h).Transition(t.Shape, key, origin); next != NoShape {
				EngineOf(h).ReserveSlot(t)
				slot, t.Shape = h.NumSlots(t), next
			}
		}
		if slot >= 0 {
			t.setSlot(slot, v)
			h.barrier(&t.Header, v)
			return
		}
	}
	h.setInDict(t, key.Value(), v)
}

// Cursor is a position in a traversal: array elements first, then the other
// keys in the order of their insertion. The zero Cursor is the start.
type Cursor uint64

// PastArray is the cursor of the first key outside the array part.
const PastArray Cursor = 1 << 32

// Advance returns the first pair of t at or after c, and the cursor that
// follows it. The key is nil at the end.
func (h *Heap) Advance(t *Table, c Cursor) (key, v Value, next Cursor) {
	for ; c < Cursor(t.Len); c++ {
		if v = t.shown(t.storedElement(int(c))); !v.IsNil() {
			return Int(int64(c + 1)), v, c + 1
		}
	}
	i := uint64(max(c, PastArray) - PastArray)
	if t.IsDict() {
		for d := t.dict(); i < uint64(d.used); i++ {
			if e := d.entry(int(i)); e.Tag != TagNil && (!t.IsVeiled() || h.showsEntry(t, e)) {
				return e.key(), e.Value(), PastArray + Cursor(i+1)
			}
		}
	} else {
		for keys := h.Keys(t.Shape); i < uint64(len(keys)); i++ {
			if v = t.Slot(int(i)); !v.IsNil() {
				return Value{uint64(keys[i]), TagString}, v, PastArray + Cursor(i+1)
			}
		}
	}
	return Nil, Nil, PastArray + Cursor(i)
}

// CursorAfter returns the cursor that follows key, which may be nil for the
// start. It fails if key cannot have come from a traversal of t.
func (h *Heap) CursorAfter(t *Table, key Value) (Cursor, bool) {
	if key.Tag == TagFloat {
		if i, ok := h.IntegerKey(key.Float()); ok {
			key = Int(i)
		}
	}
	switch {
	case key.IsNil():
		return 0, true
	case key.Tag == TagInt && key.Bits-1 < uint64(t.Len):
		return Cursor(key.Bits), true
	case t.IsDict():
		d := t.dict()
		e := h.find(d, key)
		if e == nil {
			e = h.findDead(d, key)
		}
		if e != nil {
			return PastArray + Cursor(d.index(e)+1), true
		}
	case key.Tag == TagString && key.Str().IsShort():
		slot := h.SlotOf(t.Shape, key.Str())
		return PastArray + Cursor(slot+1), slot >= 0
	}
	// Clearing the last element shortens the array under the traversal.
	return PastArray, key.Tag == TagInt && key.Bits-1 < uint64(t.Cap)
}

// IntegerKey returns the integer that a float key is stored as, if any.
func (h *Heap) IntegerKey(f float64) (int64, bool) {
	i, ok := exactInt(f)
	return i, ok && (!h.DualNumbers || number.IsDual(i))
}
