package interp

import (
	"unsafe"

	"github.com/luajitgo/luajitgo/gcrt"
)

//go:generate go run ./gen

// This file has what the fast loop's handlers are made of: functions small enough
// for Go to inline there, and methods for cases that are common but need a call.
// A method that reports false has had no effect, and leaves the instruction to Step.

const (
	instY     = gcrt.Addr(unsafe.Offsetof(Inst{}.Y))
	protoHeat = gcrt.Addr(unsafe.Offsetof(gcrt.Proto{}.Heat))
	stubBytes = gcrt.Addr(unsafe.Sizeof(stubs))
)

// A methodCache has sixteen bits for a shape.
const _ = uint16(gcrt.MaxShapes - 1)

func at(base gcrt.Addr, offset uint16) *gcrt.Value {
	return (*gcrt.Value)(unsafe.Add(base.Pointer(), offset))
}

func wordAt(a gcrt.Addr) gcrt.Addr { return *(*gcrt.Addr)(unsafe.Add(nil, uintptr(a))) }

// cellAt returns the cell of the frame's closure that an operand names.
func cellAt(base gcrt.Addr, operand uint16) gcrt.Addr {
	return wordAt(base-slotSize) + gcrt.Addr(operand)
}

func upvalue(cell gcrt.Addr) *gcrt.Upvalue { return *(**gcrt.Upvalue)(unsafe.Add(nil, uintptr(cell))) }

// floatIn and float load straight into a floating-point register.
func floatIn(v *gcrt.Value) float64 { return *(*float64)(unsafe.Pointer(v)) }

func (in *Inst) float() float64 { return *(*float64)(unsafe.Pointer(&in.K)) }

func (in *Inst) skip(n int) *Inst { return (*Inst)(unsafe.Add(unsafe.Pointer(in), n*InstSize)) }

func (in *Inst) jump() *Inst { return (*Inst)(unsafe.Add(unsafe.Pointer(in), in.X)) }

func (in *Inst) addr() gcrt.Addr { return gcrt.Addr(uintptr(unsafe.Pointer(in))) }

// floorMod and floorDiv take a positive divisor.
func floorMod(a, b int64) int64 {
	r := a % b
	return r + b&(r>>63)
}

func floorDiv(a, b int64) int64 { return a/b + a%b>>63 }

// integerRange holds the integers n for which n+bias <= span, without sign: all,
// or in Lua 5.1 those that stand for a float.
type integerRange struct{ bias, span uint64 }

// loaded finishes an instruction whose result is v.
func (m *Machine) loaded(v gcrt.Value) {
	m.register(InstAt(m.PC).A).Set(v)
	m.PC += InstSize
}

// loadInherited is the load of t[K], if tables alone give it.
func (m *Machine) loadInherited(in *Inst, t *gcrt.Table) bool {
	v, ok := m.engine().Inherited(t, in.Key())
	if ok {
		m.loaded(v)
	}
	return ok
}

// lookup is an entry of the heap's lookup cache.
type lookup struct {
	key   gcrt.Addr
	shape gcrt.ShapeID
	slot  int32
}

var _ = [1]struct{}{}[(int32(unsafe.Offsetof(lookup{}.shape))^gcrt.LookupShape)|(int32(unsafe.Offsetof(lookup{}.slot))^gcrt.LookupSlot)]

// lookupAt makes a pointer into Go's heap from a number, which checkptr refuses.
// The heap keeps that memory alive, and Go does not move it.
//
//go:nocheckptr
func lookupAt(a gcrt.Addr) *lookup { return (*lookup)(unsafe.Add(nil, uintptr(a))) }

// maxInlineChain is how many tables the fast loop searches for an inherited key.
const maxInlineChain = 4

// loadUnknown is loadInherited for a key that the fast loop did not find in the
// heap's lookup cache. It leaves there what the next search will need.
func (m *Machine) loadUnknown(in *Inst, t *gcrt.Table) bool {
	// The cache at its full size would be much of a state that runs little.
	if m.lookups == 0 {
		m.unknownKeys++
		if m.unknownKeys == 0 {
			m.lookups = m.engine().LookupCache()
		}
	}
	if i := m.indexSlot(t.Meta); i >= 0 && t.Metatable().Slot(i).IsFunction() && m.GetShort(t, in.Key()).IsNil() {
		m.callMeta(m.frameEnd(), ContStore, t.Metatable().Slot(i), t.Value(), in.Key().Value())
		return true
	}
	return m.loadInherited(in, t)
}

// absentFrom is the Y of a load whose X is no shape, and whose key a table of this
// shape was found to lack. It only says that filling the inline cache is no use.
func absentFrom(shape gcrt.ShapeID) int32 { return ^int32(shape) }

// loadField is loadInherited after a miss of the inline cache, which it fills.
func (m *Machine) loadField(in *Inst, t *gcrt.Table) bool {
	in.noteShape(t.Shape)
	if !shaped(t) {
		v := m.GetShort(t, in.Key())
		if !v.IsNil() && in.ShapeChanges() < settledChanges {
			in.X, in.Y = int32(gcrt.NoShape), int32(entryOf(t, in.Key()))
		}
		return m.loadedField(in, t, v)
	}
	v := gcrt.Nil
	if i := m.SlotOf(t.Shape, in.Key()); i >= 0 {
		in.X, in.Y, v = int32(t.Shape), int32(i), t.Slot(i)
	} else if in.X == int32(gcrt.NoShape) {
		in.Y = absentFrom(t.Shape)
	}
	return m.loadedField(in, t, v)
}

// loadedField finishes the load of t[K], which without metamethods is v.
func (m *Machine) loadedField(in *Inst, t *gcrt.Table, v gcrt.Value) bool {
	if v.IsNil() && t.Meta != 0 {
		return m.loadInherited(in, t)
	}
	m.loaded(v)
	return true
}

// methodCache is the X and Y of an OpSelf. It says that a receiver of one shape
// lacks the key, that a metatable of another has __index in a slot, and that a
// table of a third has the key in a slot. The shapes are without [gcrt.Watched].
type methodCache struct {
	receiver, meta, class uint16
	index, slot           uint8
}

const (
	// ownMethod, as the class, says that the receiver itself has the key in the slot.
	ownMethod = uint16(gcrt.DictShape)
	// stringReceiver says that the receiver is a string.
	stringReceiver = uint16(gcrt.NoShape)
	// settledChanges is how often a load's cache follows a change of shape at once.
	settledChanges = 8
)

// lastCallee is the X and Y of an OpCall: the code of the Lua function that it called
// last. If that is the callee again, the processor can start on its instructions
// without waiting for the loads that find it. It is only ever compared.
func (in *Inst) lastCallee() *gcrt.Addr { return (*gcrt.Addr)(unsafe.Pointer(&in.X)) }

func (in *Inst) methodCache() *methodCache { return (*methodCache)(unsafe.Pointer(&in.X)) }

// loadMethod is loadField for an OpSelf.
func (m *Machine) loadMethod(in *Inst, t *gcrt.Table) bool {
	in.noteShape(t.Shape)
	m.fillMethodCache(in, t)
	return m.loadInherited(in, t)
}

// shaped reports whether t's shape says which string keys it has.
func shaped(t *gcrt.Table) bool {
	shape := t.Shape &^ gcrt.Watched
	return shape == gcrt.EmptyShape || shape > gcrt.VeiledShape
}

// indexSlot returns the slot of __index in a metatable, or a negative number.
func (m *Machine) indexSlot(meta gcrt.Addr) int {
	if meta == 0 || !shaped(gcrt.At[gcrt.Table](meta)) {
		return -1
	}
	return m.SlotOf(gcrt.At[gcrt.Table](meta).Shape, gcrt.At[gcrt.String](m.Events[gcrt.EventIndex]))
}

// entryOf returns a hint: the number of key's entry, if t is a dictionary that has one.
func entryOf(t *gcrt.Table, key *gcrt.String) uint32 {
	if t.Shape&^gcrt.Watched != gcrt.DictShape {
		return 0
	}
	return uint32((gcrt.AddrOf(t.FindShort(key)) - t.Slots - gcrt.DictEntries) / gcrt.EntrySize)
}

func (m *Machine) fillMethodCache(in *Inst, t *gcrt.Table) {
	// No metatable has NoShape, so unless all goes well the cache misses.
	*in.methodCache() = methodCache{receiver: uint16(t.Shape)}
	if !shaped(t) {
		return
	}
	if i := m.SlotOf(t.Shape, in.Key()); i >= 0 {
		*in.methodCache() = methodCache{receiver: uint16(t.Shape), class: ownMethod, slot: uint8(i)}
		return
	}
	m.fillClassMethod(in, uint16(t.Shape), t.Meta)
}

func (m *Machine) fillClassMethod(in *Inst, receiver uint16, metatable gcrt.Addr) {
	meta, index := gcrt.At[gcrt.Table](metatable), m.indexSlot(metatable)
	if index < 0 || meta.Slot(index).Tag != gcrt.TagTable {
		return
	}
	if class := meta.Slot(index).Table(); shaped(class) {
		if i := m.SlotOf(class.Shape, in.Key()); i >= 0 {
			*in.methodCache() = methodCache{receiver, uint16(meta.Shape), uint16(class.Shape), uint8(index), uint8(i)}
		}
	}
}

// loadStringMethod is the OpSelf of a string, after a miss of its cache.
func (m *Machine) loadStringMethod(in *Inst) bool {
	meta := m.metatables[gcrt.TagString]
	methods := m.Metamethod(meta, gcrt.EventIndex)
	if methods.Tag != gcrt.TagTable {
		return false
	}
	m.fillClassMethod(in, stringReceiver, meta)
	return m.loadInherited(in, methods.Table())
}

// loadByKey is a load from t that missed its array.
func (m *Machine) loadByKey(t *gcrt.Table, key gcrt.Value) bool {
	var v gcrt.Value
	ok := true
	switch {
	case key.Tag == gcrt.TagString && key.Str().IsShort():
		if v = m.GetShort(t, key.Str()); v.IsNil() && t.Meta != 0 {
			v, ok = m.engine().Inherited(t, key.Str())
		}
	case KeyWork(key) >= StepWork:
		return false
	default:
		v = m.Get(t, key)
		ok = !v.IsNil() || m.engine().Lacks(t.Meta, gcrt.EventIndex)
	}
	if ok {
		m.loaded(v)
	}
	return ok
}

func (m *Machine) loadLength(in *Inst) {
	switch v := m.register(in.B); {
	case v.Tag == gcrt.TagString:
		m.loaded(gcrt.Int(int64(v.Str().Len())))
	case v.Tag == gcrt.TagTable && m.engine().Lacks(v.Table().Meta, gcrt.EventLen):
		m.loaded(gcrt.Int(v.Table().Length()))
	default:
		m.stepOperator(in)
	}
}

// storeFieldAnew is the store of a field of t that missed its inline cache.
func (m *Machine) storeFieldAnew(in *Inst, t *gcrt.Table) {
	if m.overwrite(in, t, in.Key().Value()) {
		return
	}
	if !m.engine().Lacks(t.Meta, gcrt.EventNewIndex) {
		m.stepStore(in)
		return
	}
	m.storeField(in, t, operand(m.Base, in.C).Get())
	m.PC += InstSize
}

// overwrite is a store under a key that has a value in an unwatched dictionary.
func (m *Machine) overwrite(in *Inst, t *gcrt.Table, key gcrt.Value) bool {
	if t.Shape != gcrt.DictShape {
		return false
	}
	e := t.FindQuickly(key)
	if e == nil {
		return false
	}
	v := operand(m.Base, in.C).Get()
	e.Bits, e.Tag = v.Bits, v.Tag
	m.TableBarrier(t, v)
	m.PC += InstSize
	return true
}

// addField is the store of a field that hit its inline cache, but where t has a metatable and no value yet.
func (m *Machine) addField(in *Inst, t *gcrt.Table, v gcrt.Value) bool {
	if !m.engine().Lacks(t.Meta, gcrt.EventNewIndex) {
		return false
	}
	i := uintptr(uint8(in.B))
	t.Shape = gcrt.ShapeID(in.Y)
	*gcrt.BitsAt(t.Slots, i), *gcrt.TagAt(t.Slots, i) = v.Bits, v.Tag
	m.TableBarrier(t, v)
	m.PC += InstSize
	return true
}

// storeByKey is an OpSetTable or OpSetI into t that its array cannot simply take.
func (m *Machine) storeByKey(in *Inst, t *gcrt.Table) bool {
	key := in.Constant(gcrt.TagInt)
	if in.Base == OpSetTable {
		key = m.register(in.B).Get()
	}
	if m.overwrite(in, t, key) {
		return true
	}
	if !m.engine().Lacks(t.Meta, gcrt.EventNewIndex) || !gcrt.ValidKey(key) || KeyWork(key) >= StepWork {
		return false
	}
	m.Set(t, key, operand(m.Base, in.C).Get())
	m.PC += InstSize
	return true
}

// branchIfPlainTables is the OpEq of two tables that differ and have no __eq.
func (m *Machine) branchIfPlainTables(in *Inst) bool {
	a, b := m.register(in.A), m.register(in.B)
	if a.Tag != gcrt.TagTable || !m.engine().Lacks(a.Table().Meta, gcrt.EventEq) || !m.engine().Lacks(b.Table().Meta, gcrt.EventEq) {
		return false
	}
	m.branch(in, false)
	return true
}

// branchIfShortStrings is the OpLt or OpLe of two short strings.
func (m *Machine) branchIfShortStrings(in *Inst) bool {
	a, b := m.register(in.A), m.register(in.B)
	if a.Tag != gcrt.TagString || b.Tag != gcrt.TagString || !a.Str().IsShort() || !b.Str().IsShort() {
		return false
	}
	m.branch(in, a.Str().View() < b.Str().View() || in.Base == OpLe && a.Bits == b.Bits)
	return true
}
