package jit

import (
	"slices"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/ir"
)

// This file records raw access to tables, which are typed values here.

// The fields of a table.
var (
	tableShape = ir.Place{Class: ir.Shape, Width: 4, Offset: gcrt.TableShape}
	tableMeta  = ir.Place{Class: ir.Meta, Width: 8, Offset: gcrt.TableMeta}
	tableFlags = ir.Place{Class: ir.ArrayHeader, Width: 1, Offset: gcrt.TableFlags, Key: 1}
	slotsBase  = ir.Place{Class: ir.SlotsHeader, Width: 8, Offset: gcrt.TableSlots, Key: 1}
	slotsCap   = ir.Place{Class: ir.SlotsHeader, Width: 1, Offset: gcrt.TableSlotCap, Key: 2}
	arrayBase  = ir.Place{Class: ir.ArrayHeader, Width: 8, Offset: gcrt.TableArray, Key: 2}
	arrayCap   = ir.Place{Class: ir.ArrayHeader, Width: 4, Offset: gcrt.TableCap, Key: 3}
	arrayKind  = ir.Place{Class: ir.ArrayKind, Width: 1, Offset: gcrt.TableKind}
	arrayLen   = ir.Place{Class: ir.ArrayLen, Width: 4, Offset: gcrt.TableLen}
)

// noEntry is what OpFindEntry gives for an absent key. It is never written.
var noEntry gcrt.Entry

func (r *recorder) field(t value, p ir.Place) ir.Ref { return r.load(t.bits, p) }

func (r *recorder) newTable(elements, keys int) value {
	b := &r.b
	if elements > gcrt.MaxInlineElements || keys > gcrt.MaxInlineSlots {
		return r.result(gcrt.TagTable, r.help(helpNewTable, b.Int(int64(elements)), b.Int(int64(keys))))
	}
	l := gcrt.LayoutFor(keys, elements)
	t := r.alloc(int(l.Size))
	for _, f := range [...]struct {
		ir.Place
		value int64
	}{
		{fixed(0, 1), int64(gcrt.TagTable)}, {fixed(gcrt.HeaderGC, 1), 0}, {arrayKind, int64(gcrt.TagNil)}, {tableFlags, 0},
		{tableShape, int64(gcrt.EmptyShape)}, {tableMeta, 0}, {arrayLen, 0}, {arrayCap, int64(l.Cap)},
		{slotsCap, int64(l.SlotCap)}, {fixed(gcrt.TableCells, 1), int64(l.Cells())},
	} {
		r.store(t, f.Place, b.Int(f.value))
	}
	r.store(t, slotsBase, b.Inner(t, l.Slots))
	r.store(t, arrayBase, b.Inner(t, l.Array))
	return r.result(gcrt.TagTable, t)
}

func (r *recorder) keepShape(id gcrt.ShapeID) ir.Ref {
	if !slices.Contains(r.trace.shapes, id) {
		r.trace.shapes = append(r.trace.shapes, id)
	}
	return r.b.Int(int64(id))
}

func (r *recorder) exactShape(t value) {
	r.guard(ir.Eq, r.field(t, tableShape), r.keepShape(t.now.Table().Shape), ir.ReasonShape)
}

// isDict guards that t stays a dictionary, or stays a table with some shape.
func (r *recorder) isDict(t value) bool {
	if t.now.Table().IsDict() {
		r.exactShape(t)
		return true
	}
	layout := r.b.OpInt(ir.OpAnd, r.field(t, tableShape), int64(gcrt.Watched-1)&^int64(gcrt.VeiledShape^gcrt.DictShape))
	r.guardInt(ir.Ne, layout, int64(gcrt.DictShape), ir.ReasonShape)
	return false
}

// runTag loads tag index of a run of slots or elements.
func (r *recorder) runTag(run, index ir.Ref, class ir.Class, key uint32) ir.Ref {
	index, place := r.tagPlace(index, class, key)
	return r.loadAt(run, index, place)
}

// tagPlace negates an index, keeping a constant part out of it so that
// neighbouring elements share the rest.
func (r *recorder) tagPlace(index ir.Ref, class ir.Class, key uint32) (ir.Ref, ir.Place) {
	place := ir.Place{Class: class, Width: 1, Scale: 1, Offset: -1, Key: key}
	if def := r.b.At(index); def.Op == ir.OpAdd && r.b.Within(def.B, -1000, 1000) && r.b.IsConst(def.B) {
		index, place.Offset = def.A, -1-int32(r.b.At(def.B).Imm)
	}
	return r.b.Op(ir.OpNeg, index, ir.None), place
}

// elementKey tells elements at different constant indexes apart.
func (r *recorder) elementKey(index ir.Ref) uint32 {
	if i, ok := r.b.IntOf(r.b.Known(index)); ok {
		return uint32(i) + 1
	}
	return 0
}

func (r *recorder) elementPlace(kind gcrt.Tag, index ir.Ref) ir.Place {
	place := ir.Place{Class: ir.ElementBits, Width: 8, Scale: 8, Key: r.elementKey(index)}
	switch kind {
	case gcrt.TagInt:
		place.Class = ir.ElementInt
	case gcrt.TagFloat:
		place.Class = ir.ElementFloat
	}
	return place
}

// kind guards that t's array keeps its kind, and returns it.
func (r *recorder) kind(t value) gcrt.Tag {
	kind := t.now.Table().Kind
	r.guardEq(r.field(t, arrayKind), int64(kind), ir.ReasonType)
	return kind
}

// elementTag returns the tag of an element within t's array, and its payload's place.
func (r *recorder) elementTag(t value, index ir.Ref) (ir.Ref, ir.Place) {
	kind := r.kind(t)
	if kind == gcrt.Veiled { // only the heap knows which elements are left
		r.pass(value{r.tag(gcrt.TagInt), r.b.OpInt(ir.OpAdd, index, 1), gcrt.Int(1)})
		r.help(helpGet, t.bits)
		return r.load(ir.Context, ir.Place{Class: ir.Scratch, Width: 1, Offset: scratchAt(0) + gcrt.ValueTag}), r.elementPlace(kind, index)
	}
	if kind == gcrt.Mixed {
		return r.runTag(r.field(t, arrayBase), index, ir.ElementTag, r.elementKey(index)), r.elementPlace(kind, index)
	}
	return r.tag(kind), r.elementPlace(kind, index)
}

func (r *recorder) storeElement(t value, kind gcrt.Tag, index ir.Ref, v value) {
	run := r.field(t, arrayBase)
	if r.storeAt(run, index, r.elementPlace(kind, index), v.bits); kind == gcrt.Mixed {
		negated, place := r.tagPlace(index, ir.ElementTag, r.elementKey(index))
		r.storeAt(run, negated, place, v.tag)
	}
	r.barrier(t.bits, v)
}

// inArray returns the index of an integer key, and whether t's array has it.
func (r *recorder) inArray(t, key value) (ir.Ref, bool) {
	index := r.b.OpInt(ir.OpAdd, key.bits, -1)
	return index, r.inBounds(index, r.field(t, arrayLen), key.now.Bits-1, uint64(t.now.Table().Len))
}

// slotKey tells the values under different constant keys apart.
func (r *recorder) slotKey(key value) uint32 {
	switch {
	case key.now.Tag != gcrt.TagString:
		return 1
	case r.isConstant(key):
		return uint32(key.now.Bits>>4) | 1<<31
	}
	return 0
}

func (r *recorder) hash(key value) ir.Ref {
	switch {
	case key.now.Tag != gcrt.TagString:
		multiplier := uint64(gcrt.HashMultiplier)
		folded := r.b.Op(ir.OpXor, key.bits, r.b.OpInt(ir.OpShr, key.bits, 32))
		return r.b.OpInt(ir.OpShr, r.b.OpInt(ir.OpMul, folded, int64(multiplier)), gcrt.HashShift)
	case r.isConstant(key):
		return r.b.Int(int64(key.now.Str().Hash()))
	}
	return r.load(key.bits, fixed(gcrt.StringHash, 4))
}

// location is where a value outside a table's array is, as a base, an index and
// a place for each of its tag and payload.
type location struct {
	base, tagIndex, bitsIndex ir.Ref
	tag, bits                 ir.Place
}

func (r *recorder) entryOf(t, key value) location {
	absent := gcrt.AddrOf(&noEntry)
	entry := r.b.Emit(ir.Inst{Op: ir.OpFindEntry, Type: ir.Int, A: r.field(t, slotsBase), B: key.bits, C: r.hash(key),
		Place: ir.Place{Key: uint32(key.now.Tag)}, Imm: uint64(absent)})
	return location{base: entry,
		tag:  ir.Place{Class: ir.SlotTag, Width: 1, Offset: gcrt.EntryValueTag, Key: r.slotKey(key)},
		bits: ir.Place{Class: ir.SlotBits, Width: 8, Offset: gcrt.EntryValue, Key: r.slotKey(key)}}
}

func (r *recorder) slotLocation(t, key value, slot ir.Ref) location {
	l := location{base: r.field(t, slotsBase), bitsIndex: slot, bits: ir.Place{Class: ir.SlotBits, Width: 8, Scale: 8, Key: r.slotKey(key)}}
	l.tagIndex, l.tag = r.tagPlace(slot, ir.SlotTag, r.slotKey(key))
	return l
}

func (r *recorder) loadFrom(l location, now gcrt.Value) value {
	return r.fetch(r.loadAt(l.base, l.tagIndex, l.tag), l.base, l.bitsIndex, l.bits, now)
}

func (r *recorder) storeTo(t value, l location, v value) {
	r.storeAt(l.base, l.bitsIndex, l.bits, v.bits)
	r.storeAt(l.base, l.tagIndex, l.tag, v.tag)
	r.barrier(t.bits, v)
}

// monomorphic reports whether an access to t under key should guard t's shape.
func (r *recorder) monomorphic(t, key value) bool {
	return r.isConstant(key) && (!r.polymorphic(ir.ReasonShape) || r.b.IsConst(r.field(t, tableShape)))
}

// slotOf returns the slot for a short string in a shaped table, if it has one.
func (r *recorder) slotOf(t, key value) (ir.Ref, bool) {
	now := r.m.SlotOf(t.now.Table().Shape, key.now.Str())
	if r.monomorphic(t, key) {
		r.exactShape(t)
		return r.b.Int(int64(now)), now >= 0
	}
	r.isDict(t)
	slot := r.b.Emit(ir.Inst{Op: ir.OpFindSlot, Type: ir.Int, A: r.field(t, tableShape), B: key.bits, C: r.hash(key), Imm: uint64(r.m.LookupCache())})
	return slot, r.observe(ir.Ge, slot, r.b.Int(0), now >= 0)
}

// normalKey types a key, and turns a float with an integer's value into that integer.
func (r *recorder) normalKey(key value) value {
	key = r.typed(key)
	i, ok := r.integer(key)
	if ok && key.now.Tag == gcrt.TagFloat && r.m.DualNumbers && !r.staysDual(i.bits, i.now.Int()) {
		return key
	}
	return i
}

// hashedInline reports whether compiled code can look a key up by its payload.
func (r *recorder) hashedInline(t, key value) bool {
	if t.now.Table().IsVeiled() {
		r.exactShape(t) // so that the trace does not stay slow
		return false
	}
	if key.now.Tag == gcrt.TagString {
		// No shape has a long string, so OpFindSlot takes any.
		// Under a budget a long one costs steps all the same.
		return !t.now.Table().IsDict() && key.now.Str().IsShort() && !r.m.Budgeted() || r.isShort(key)
	}
	return key.now.Tag == gcrt.TagInt || key.now.Tag.IsObject()
}

// rawGet returns t[key] without metamethods.
func (r *recorder) rawGet(t, key value) value {
	table := t.now.Table()
	now := r.m.Get(table, key.now)
	if key = r.normalKey(key); key.now.Tag == gcrt.TagInt {
		if index, ok := r.inArray(t, key); ok {
			tag, place := r.elementTag(t, index)
			return r.fetch(tag, r.field(t, arrayBase), index, place, now)
		}
	}
	switch {
	case !r.hashedInline(t, key):
		r.pass(key)
		r.help(helpGet, t.bits)
		return r.received(0, now)
	case key.now.Tag == gcrt.TagString && r.watch(t, key, now):
		return r.constant(now)
	case key.now.Tag == gcrt.TagString && !table.IsDict():
		if slot, ok := r.slotOf(t, key); ok {
			return r.loadFrom(r.slotLocation(t, key, slot), now)
		}
	case r.isDict(t):
		return r.loadFrom(r.entryOf(t, key), now)
	}
	return r.constant(gcrt.Nil)
}

// maxWatchedKeys keeps large dictionaries, whose stores would all slow down, unwatched.
const maxWatchedKeys = 1024

// watch reports whether a field can be taken for a constant, and arranges for
// the trace to be discarded if it changes. That suits what names code: functions,
// tables and absences. Other values tend to be state.
func (r *recorder) watch(t, key value, now gcrt.Value) bool {
	table := t.now.Table()
	if !r.isConstant(t) || !r.isConstant(key) || r.m.Unstable(key.now.Addr()) ||
		!now.IsNil() && !now.IsFunction() && now.Tag != gcrt.TagTable || !r.canWatch(table) {
		return false
	}
	r.j.depend(r.trace, key.now.Addr())
	return true
}

func (r *recorder) canWatch(t *gcrt.Table) bool {
	if t.IsDict() && t.EntryAt(maxWatchedKeys) != nil || !r.m.Metamethod(t.Meta, gcrt.EventMode).IsNil() {
		return false
	}
	t.Shape |= gcrt.Watched
	return true
}

// rawSet does t[key] = v without metamethods.
func (r *recorder) rawSet(t, key, v value, origin gcrt.KeyOrigin) {
	key = r.normalKey(key)
	if key.now.Tag == gcrt.TagInt && r.setElement(t, key, v) || r.setOutsideArray(t, key, v, origin) {
		return
	}
	r.pass(key, v)
	literal := int64(0)
	if origin == gcrt.LiteralKey {
		literal = 1
	}
	r.help(helpSet, t.bits, r.b.Int(literal))
}

// setElement records the stores into an array that leave its buffer and its
// other elements alone, as gcrt's SetInt does them.
func (r *recorder) setElement(t, key, v value) bool {
	b, table := &r.b, t.now.Table()
	index, length := b.OpInt(ir.OpAdd, key.bits, -1), r.field(t, arrayLen)
	i, n := key.now.Bits-1, uint64(table.Len)
	if i > n || i == n && (v.now.IsNil() || table.Flags&gcrt.Sparse != 0) {
		return false
	}
	if i == n {
		r.guard(ir.Eq, index, length, ir.ReasonPath)
		if !r.observe(ir.Below, length, r.field(t, arrayCap), table.Len < table.Cap) {
			return false
		}
		r.guardInt(ir.Clear, r.field(t, tableFlags), int64(gcrt.Sparse), ir.ReasonPath)
	} else {
		r.inBounds(index, length, i, n)
	}
	if r.isNil(v) && r.observe(ir.Eq, key.bits, length, i+1 == n) {
		r.store(t.bits, arrayLen, index)
		return true
	}
	kind := r.kind(t)
	if kind != gcrt.Mixed {
		if v = r.typed(v); kind != v.now.Tag {
			// Only a helper changes one kind for another: the optimiser takes the
			// elements of different kinds for different places.
			if kind != gcrt.TagNil || !r.observe(ir.Eq, length, b.Int(0), n == 0) {
				return false
			}
			kind = v.now.Tag
			r.store(t.bits, arrayKind, v.tag)
		}
	}
	if i == n {
		r.store(t.bits, arrayLen, key.bits)
	}
	r.storeElement(t, kind, index, v)
	return true
}

// setOutsideArray records a store over an entry or a slot, or one that adds a
// constant key to a shape.
func (r *recorder) setOutsideArray(t, key, v value, origin gcrt.KeyOrigin) bool {
	table := t.now.Table()
	if key.now.Tag == gcrt.TagInt && (key.now.Bits-1 < uint64(table.Len) || !table.IsDict()) || !r.hashedInline(t, key) {
		return false
	}
	if key.now.Tag == gcrt.TagString && table.Shape&gcrt.Watched != 0 {
		if !r.isConstant(key) {
			return false
		}
		if r.keepsField(t, key, v) {
			return true
		}
		// The key must stay unstable, and so alive, for as long as the trace.
		r.m.Destabilize(key.now.Addr())
	}
	if table.IsDict() {
		r.exactShape(t)
		if r.m.Get(table, key.now).IsNil() {
			return false
		}
		l := r.entryOf(t, key)
		r.guardInt(ir.Ne, r.loadAt(l.base, ir.None, l.tag), int64(gcrt.TagNil), ir.ReasonPath)
		r.storeTo(t, l, v)
		return true
	}
	if key.now.Tag != gcrt.TagString {
		return false
	}
	slot, ok := r.slotOf(t, key)
	switch {
	case !ok:
		return r.monomorphic(t, key) && r.addSlot(t, key, v, origin)
	case table.Shape&gcrt.Watched == 0:
		r.guardInt(ir.Below, r.field(t, tableShape), int64(gcrt.Watched), ir.ReasonShape)
	}
	r.storeTo(t, r.slotLocation(t, key, slot), v)
	return true
}

// keepsField records a store of the table or function that a watched field holds
// already as a mere check, so that the field's name stays a constant.
func (r *recorder) keepsField(t, key, v value) bool {
	if r.m.Unstable(key.now.Addr()) || v.now.Tag != gcrt.TagTable && !v.now.IsFunction() || r.m.Get(t.now.Table(), key.now) != v.now {
		return false
	}
	r.guard(ir.Eq, r.typed(r.rawGet(t, key)).bits, r.typed(v).bits, ir.ReasonPath)
	return true
}

func (r *recorder) addSlot(t, key, v value, origin gcrt.KeyOrigin) bool {
	table := t.now.Table()
	if origin == gcrt.ComputedKey && r.isNil(v) {
		return true
	}
	next := r.m.Transition(table.Shape, key.now.Str(), origin)
	if next == gcrt.NoShape {
		return false
	}
	slot := r.b.Int(int64(r.m.NumSlots(table)))
	if !r.observe(ir.Above, r.field(t, slotsCap), slot, r.m.NumSlots(table) < int(table.SlotCap)) {
		r.help(helpReserveSlot, t.bits)
	}
	r.store(t.bits, tableShape, r.keepShape(next))
	r.storeTo(t, r.slotLocation(t, key, slot), v)
	return true
}

// rawLength returns a border of t, and what it is now.
func (r *recorder) rawLength(t value) value {
	table, length := t.now.Table(), r.field(t, arrayLen)
	if !r.observe(ir.Below, r.field(t, arrayKind), r.tag(gcrt.Mixed), table.Kind < gcrt.Mixed) &&
		!r.observe(ir.Eq, length, r.b.Int(0), table.Len == 0) {
		last, _ := r.elementTag(t, r.b.OpInt(ir.OpAdd, length, -1))
		if r.isNil(value{tag: last, now: table.Element(int(table.Len - 1))}) {
			length = r.help(helpLength, t.bits)
		}
	}
	// Length may shorten the array, as the instruction is about to anyway.
	return value{r.tag(gcrt.TagInt), length, gcrt.Int(table.Length())}
}

func (r *recorder) setList() bool {
	a, end := r.register(r.in.A), r.register(r.in.B)
	if r.in.B == 0 {
		var ok bool
		if end, ok = r.knownTop(); !ok {
			return false
		}
	}
	t, n := r.getTyped(a), int64(end-a-1)
	if t.now.Tag != gcrt.TagTable || r.in.K != 0 || r.polymorphic(ir.ReasonType) {
		return false
	}
	if n <= 0 {
		return true
	}
	table := t.now.Table()
	if table.Len != 0 || table.Cap > gcrt.MaxTagged || table.Flags&gcrt.Sparse != 0 || int64(table.Cap) < n || r.kind(t) != gcrt.TagNil {
		return false
	}
	r.guardEq(r.field(t, arrayLen), 0, ir.ReasonPath)
	r.guardEq(r.field(t, arrayCap), int64(table.Cap), ir.ReasonPath)
	r.guardInt(ir.Clear, r.field(t, tableFlags), int64(gcrt.Sparse), ir.ReasonPath)
	values := r.getRange(a+1, end)
	kind := values[0].now.Tag
	for i, v := range values {
		if values[i] = r.typed(v); v.now.Tag != kind || v.now.IsNil() {
			kind = gcrt.Mixed
		}
	}
	r.store(t.bits, arrayKind, r.tag(kind))
	r.store(t.bits, arrayLen, r.b.Int(n))
	for i, v := range values {
		r.storeElement(t, kind, r.b.Int(int64(i)), v)
	}
	return true
}
