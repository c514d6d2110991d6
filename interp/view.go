package interp

import (
	"unsafe"

	"github.com/luajitgo/luajitgo/gcrt"
)

// A view's metamethods give it its whole meaning. Where they are the builtins
// BuiltinViewIndex, BuiltinViewStore and BuiltinViewLength, this file and the
// recorder do the common cases in their place, by the view's class. Whatever
// would raise an error, or is not described here, is left to the metamethod.

// A Class says where the parts of one type of foreign value are.
type Class struct {
	ID   gcrt.ClassID
	Meta *gcrt.Table
	// Sequence and Length say whether there are elements, and how many an Array
	// has. They are Stride bytes apart.
	Sequence       Sequence
	Length, Stride int64
	// PlainSize is the size of a value that can be copied as bytes, or zero.
	PlainSize int
	// MayBeInline says that some of the views hold their value themselves.
	MayBeInline bool
	// Rebound says that one of the views has been given another metatable.
	Rebound bool
	// Describe returns the part with a name, which is empty for the element, or
	// false if it has none to offer. It may allocate, but does not collect.
	Describe func(name string) (Part, bool)

	// names maps the name of each part that was asked for to its index in parts.
	names   *gcrt.Table
	parts   []*Part
	element *Part
	// recent has some of those parts, by the address of the name.
	recent [16]*Part
	// indexSlot and storeSlot are where Meta has had the two builtins.
	indexSlot, storeSlot int
}

// Sequence is how a class holds its elements.
type Sequence uint8

// An Array has them in place. A Slice starts with a pointer to them and their number.
const (
	NoSequence Sequence = iota
	Array
	Slice
)

// A Part is a field, an element or a method.
type Part struct {
	Kind PartKind
	// Width is the size of a number.
	Width    uint8
	Writable bool
	// Through has the offsets of the pointers that lead to the struct in which
	// the part is at Offset.
	Through []int32
	Offset  int32
	// Class is that of the view that an InnerPart or a PointerPart reads as.
	Class *Class
	// Method is the function of a MethodPart, or the one that a GetterPart calls
	// as __index would be called.
	Method gcrt.Value

	name gcrt.Addr
}

// PartKind is what a part holds.
type PartKind uint8

// The kinds. An InnerPart is a struct, an array, a slice or a map, which is
// viewed where it is.
const (
	OtherPart PartKind = iota
	BoolPart
	IntPart
	UintPart
	FloatPart
	StringPart
	PointerPart
	InnerPart
	MethodPart
	GetterPart
)

// AddClass gives c, which has its metatable, an ID. It lives as long as the machine.
func (m *Machine) AddClass(c *Class) {
	if m.classRoots == nil {
		m.classRoots = m.NewTable(0, 0)
	}
	c.names = m.NewTable(0, 0)
	m.Set(m.classRoots, c.names.Value(), c.Meta.Value())
	c.indexSlot = m.SlotOf(c.Meta.Shape, gcrt.At[gcrt.String](m.Events[gcrt.EventIndex]))
	c.storeSlot = m.SlotOf(c.Meta.Shape, gcrt.At[gcrt.String](m.Events[gcrt.EventNewIndex]))
	for i := range c.recent {
		c.recent[i] = &noPart
	}
	c.Meta.Flags |= gcrt.SharedMeta
	c.ID, m.classes = gcrt.ClassID(len(m.classes)), append(m.classes, c)
}

// ClassOf returns the class of a view.
func (m *Machine) ClassOf(v *gcrt.View) *Class { return m.classes[v.Class] }

// ViewAt returns the view of class id at p.
func (m *Machine) ViewAt(id gcrt.ClassID, p unsafe.Pointer) gcrt.Value {
	return m.ViewOf(id, m.classes[id].Meta, p).Value()
}

// ViewAt is [Machine.ViewAt] for compiled code, where it cannot fail.
func (m Controls) ViewAt(id gcrt.ClassID, p unsafe.Pointer) gcrt.Value {
	return m.RawViewOf(id, m.classes[id].Meta, p).Value()
}

// rebind notes that v's metatable is about to change. Compiled code takes that
// of a view that it has not looked up for the class's.
func (m *Machine) rebind(v *gcrt.View) {
	if c := m.ClassOf(v); !c.Rebound {
		c.Rebound = true
		m.FlushJIT()
	}
}

var noPart Part

// PartOf returns the part that a key names. For an element it does not check the range.
func (m Controls) PartOf(c *Class, key gcrt.Value) *Part { return m.partOf(c, key) }

func (m *Machine) partOf(c *Class, key gcrt.Value) *Part {
	if part := *c.recentPart(key); part.name == key.Addr() && key.Tag == gcrt.TagString {
		return part
	}
	return m.findPart(c, key)
}

func (c *Class) recentPart(name gcrt.Value) **Part {
	return &c.recent[(name.Bits>>5^name.Bits>>9)%uint64(len(c.recent))]
}

func (m *Machine) findPart(c *Class, key gcrt.Value) *Part {
	if key.Tag != gcrt.TagString {
		if c.Sequence == NoSequence || !key.IsNumber() {
			return &noPart
		}
		if c.element == nil {
			part, _ := c.Describe("")
			c.element = &part
		}
		return c.element
	}
	if !key.Str().IsShort() || key.Str().Len() == 0 {
		return &noPart
	}
	if i := m.GetShort(c.names, key.Str()); !i.IsNil() {
		*c.recentPart(key) = c.parts[i.Int()]
		return c.parts[i.Int()]
	}
	return m.learnPart(c, key)
}

func (m *Machine) learnPart(c *Class, name gcrt.Value) *Part {
	part, ok := c.Describe(name.Str().View())
	if !ok {
		return &noPart
	}
	known := new(Part)
	*known, known.name = part, name.Addr()
	m.Set(c.names, name, gcrt.Int(int64(len(c.parts))))
	c.parts = append(c.parts, known)
	return known
}

// Elements returns where the elements of the sequence at p are, and how many.
func (c *Class) Elements(p unsafe.Pointer) (unsafe.Pointer, int64) {
	if c.Sequence == Slice {
		header := *(*[]struct{})(p)
		return unsafe.Pointer(unsafe.SliceData(header)), int64(len(header))
	}
	return p, c.Length
}

// place returns where the part of v that key names is, or nil if it is not there.
func (c *Class) place(v *gcrt.View, part *Part, key gcrt.Value) unsafe.Pointer {
	p := v.Address.GoPointer()
	if key.Tag != gcrt.TagString {
		first, length := c.Elements(p)
		if i, ok := exactInteger(key); ok && uint64(i-1) < uint64(length) {
			return unsafe.Add(first, (i-1)*c.Stride)
		}
		return nil
	}
	for _, offset := range part.Through {
		if p = *(*unsafe.Pointer)(unsafe.Add(p, offset)); p == nil {
			return nil
		}
	}
	return unsafe.Add(p, part.Offset)
}

// isBuiltin reports whether a function is the given builtin.
func isBuiltin(fn gcrt.Value, b gcrt.Builtin) bool {
	return fn.Tag == gcrt.TagNative && fn.Native().Builtin == b
}

// accessView is the fast loop's load or store of a part, which spares looking the
// metamethod up. If it reports false, the instruction is left to Step.
func (m *Machine) accessView(in *Inst) bool {
	key := in.Constant(gcrt.TagString)
	switch in.Base {
	case OpGetTable:
		key = m.register(in.C).Get()
		fallthrough
	case OpGetField:
		v := m.register(in.B).View()
		if v == nil || !m.ClassOf(v).hasBuiltin(v, m.ClassOf(v).indexSlot, BuiltinViewIndex) {
			return false
		}
		part, ok := m.PartOfView(v, key)
		if ok {
			m.loaded(part)
		}
		return ok
	case OpSetTable:
		key = m.register(in.B).Get()
		fallthrough
	case OpSetField:
		v := m.register(in.A).View()
		if v != nil && m.ClassOf(v).hasBuiltin(v, m.ClassOf(v).storeSlot, BuiltinViewStore) && m.storePart(v, key, operand(m.Base, in.C).Get()) {
			m.PC += InstSize
			return true
		}
	}
	return false
}

// hasBuiltin relies on a key's keeping its slot while its table has a shape.
func (c *Class) hasBuiltin(v *gcrt.View, slot int, b gcrt.Builtin) bool {
	return v.Meta == gcrt.AddrOf(c.Meta) && slot >= 0 && shaped(c.Meta) && isBuiltin(c.Meta.Slot(slot), b)
}

// viewIndex does the work of handler if that is BuiltinViewIndex, unless it declines.
func (m *Machine) viewIndex(handler, object, key gcrt.Value) (gcrt.Value, bool) {
	v := object.View()
	if v == nil || !isBuiltin(handler, BuiltinViewIndex) {
		return gcrt.Nil, false
	}
	return m.PartOfView(v, key)
}

// viewGetter returns the function to call in place of handler, which is that itself
// unless key names a GetterPart.
func (m *Machine) viewGetter(handler, object, key gcrt.Value) gcrt.Value {
	if v := object.View(); v != nil && isBuiltin(handler, BuiltinViewIndex) {
		if part := m.partOf(m.ClassOf(v), key); part.Kind == GetterPart {
			return part.Method
		}
	}
	return handler
}

// PartOfView returns v[key], unless that takes the metamethod.
func (m *Machine) PartOfView(v *gcrt.View, key gcrt.Value) (gcrt.Value, bool) {
	c := m.ClassOf(v)
	part := m.partOf(c, key)
	switch part.Kind {
	case OtherPart, GetterPart:
		return gcrt.Nil, false
	case MethodPart:
		return part.Method, true
	}
	p := c.place(v, part, key)
	switch {
	case p == nil:
		return gcrt.Nil, true
	case part.Class != nil && !m.Fits(gcrt.ViewSize): // The metamethod can collect.
		return gcrt.Nil, false
	case part.Kind == InnerPart:
		if v.Inline { // The part would outlive its bytes.
			return gcrt.Nil, false
		}
		return m.ViewAt(part.Class.ID, p), true
	case part.Kind == PointerPart:
		if p = *(*unsafe.Pointer)(p); p == nil {
			return gcrt.Nil, true
		}
		return m.ViewAt(part.Class.ID, p), true
	case part.Kind == StringPart:
		if !m.stringFits(*(*string)(p)) {
			return gcrt.Nil, false
		}
		return m.NewString(*(*string)(p)).Value(), true
	}
	return m.ScalarValue(part.Scalar(), LoadScalar(p, part.Width)), true
}

// StringFits reports whether a string part can be read with no need to collect.
func (m Controls) StringFits(s string) bool { return m.stringFits(s) }

func (m *Machine) stringFits(s string) bool { return m.Fits(int64(len(s)) + 2*gcrt.StringBytes) }

// viewStore is the same for BuiltinViewStore.
func (m *Machine) viewStore(handler, object, key, x gcrt.Value) bool {
	v := object.View()
	if v == nil || !isBuiltin(handler, BuiltinViewStore) {
		return false
	}
	return m.storePart(v, key, x)
}

func (m *Machine) storePart(v *gcrt.View, key, x gcrt.Value) bool {
	c := m.ClassOf(v)
	part := m.partOf(c, key)
	if !part.Writable {
		return false
	}
	p, source := c.place(v, part, key), x.View()
	switch {
	case p == nil:
		return false
	case part.Kind == StringPart && x.Tag == gcrt.TagString:
		*(*string)(p) = m.GoString(x.Str())
	case part.Kind == PointerPart && x.IsNil() && key.Tag == gcrt.TagString: // It can shorten a slice.
		*(*unsafe.Pointer)(p) = nil
	case part.Kind == PointerPart && source != nil && source.Class == part.Class.ID && !source.Inline:
		*(*unsafe.Pointer)(p) = source.Address.GoPointer()
	case part.Kind == InnerPart && source != nil && source.Class == part.Class.ID && part.Class.PlainSize > 0:
		size := part.Class.PlainSize
		copy(unsafe.Slice((*byte)(p), size), unsafe.Slice((*byte)(source.Address.GoPointer()), size))
	default:
		bits, ok := part.Scalar().Bits(x)
		if ok {
			StoreScalar(p, part.Width, bits)
		}
		return ok
	}
	return true
}

// viewLength is the same for BuiltinViewLength.
func (m *Machine) viewLength(handler, object gcrt.Value) (gcrt.Value, bool) {
	v := object.View()
	if v == nil || !isBuiltin(handler, BuiltinViewLength) || m.ClassOf(v).Sequence == NoSequence {
		return gcrt.Nil, false
	}
	_, length := m.ClassOf(v).Elements(v.Address.GoPointer())
	return m.Integer(length), true
}

// The upvalues of a BuiltinViewStep, which is the iterator that pairs returns for
// a sequence: the view, its length at the start, and the elements passed so far.
const (
	StepView = iota
	StepCount
	StepPassed
)
