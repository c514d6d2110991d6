package luajitgo

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"time"
	"unsafe"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/goruntime"
	"github.com/luajitgo/luajitgo/interp"
)

// A bound value is a view: a userdata with a class and an address. The class's
// metamethods, in bind_object.go, do everything by reflection. The engine skips
// them for the parts that the class describes to it, which this file does.

// A binder is what one state knows of the host's types.
type binder struct {
	classes map[classKey]*class
	byID    []*class
	defined map[reflect.Type]*Class
	records map[reflect.Type]*record
	plans   map[planKey]*callPlan
	// kept has as its keys the objects that the rest refers to.
	kept *Table
	// equalViews is the __eq of all small values, since Lua 5.1 wants it shared.
	equalViews gcrt.Value
}

type classKey struct {
	// typ is a pointer type, or else that of a value which the view points to a copy of.
	typ      reflect.Type
	readOnly bool
}

// A class is what one state knows of one Go type.
type class struct {
	interp.Class
	classKey
	s      *State
	fields map[string]field
	// definition is never nil.
	definition *Class
	// functions has the methods, getters and setters that scripts have asked for.
	functions map[memberKey]gcrt.Value
	// comparesByValue says that the metatable has got equalViews.
	comparesByValue bool
}

// keep makes an object live as long as the state.
func (s *State) keep(v gcrt.Value) gcrt.Value {
	if s.binder.kept == nil {
		s.binder.kept = s.lift(s.m.NewDictionary(8).Value()).Table()
	}
	s.m.Set(s.binder.kept.object().Table(), v, gcrt.Bool(true))
	return v
}

// bind returns the userdata for x.
func (s *State) bind(x reflect.Value, readOnly bool) (gcrt.Value, error) {
	if err := goruntime.CheckHeap(); err != nil {
		return gcrt.Nil, err
	}
	c := s.classOf(classKey{x.Type(), readOnly})
	if x.Kind() != reflect.Pointer {
		x = pointerToCopy(x)
	}
	return s.viewOfResult(c.ID, x.UnsafePointer()), nil
}

// viewOfResult returns the view of a pointer that may be all that holds its value.
func (s *State) viewOfResult(class gcrt.ClassID, p unsafe.Pointer) gcrt.Value {
	before := s.m.Bytes()
	v := s.m.ViewAt(class, p)
	if s.m.Bytes() != before { // It is new.
		s.host.NoteGoValue()
	}
	return v
}

func pointerToCopy(x reflect.Value) reflect.Value {
	pointer := reflect.New(x.Type())
	pointer.Elem().Set(x)
	return pointer
}

// target returns the type that the class's views point to, or nil if they hold a copy.
func (k classKey) target() reflect.Type {
	if k.typ.Kind() != reflect.Pointer {
		return nil
	}
	return k.typ.Elem()
}

func (c *class) name() string {
	if c.definition.Name != "" {
		return c.definition.Name
	}
	return c.typ.String()
}

var undefined Class

func (s *State) classOf(key classKey) *class {
	if c := s.binder.classes[key]; c != nil {
		return c
	}
	c := &class{classKey: key, s: s, definition: &undefined}
	if d := s.binder.defined[key.target()]; d != nil {
		c.definition = d
	}
	c.Describe = c.describe
	if t := key.target(); t != nil {
		c.layOut(t)
	}
	c.Meta = c.newMetatable()
	s.m.AddClass(&c.Class)
	if s.binder.classes == nil {
		s.binder.classes = map[classKey]*class{}
	}
	s.binder.classes[key], s.binder.byID = c, append(s.binder.byID, c)
	return c
}

func (c *class) layOut(t reflect.Type) {
	switch t.Kind() {
	case reflect.Struct:
		c.fields = map[string]field{}
		for _, f := range fieldsOf(t) {
			c.fields[f.name] = f
		}
		c.MayBeInline = isSmallValue(t) && !c.readOnly
	case reflect.Array:
		c.Sequence, c.Length, c.Stride = interp.Array, int64(t.Len()), int64(t.Elem().Size())
	case reflect.Slice:
		c.Sequence, c.Stride = interp.Slice, int64(t.Elem().Size())
	}
	if consistsOf(t, isScalar) {
		c.PlainSize = int(t.Size())
	}
}

func (c *class) newMetatable() *gcrt.Table {
	s, m := c.s, c.s.m
	meta := m.NewTable(0, 8)
	m.SetField(meta, "__name", m.NewString(c.name()).Value())
	m.SetField(meta, "__metatable", gcrt.Bool(false))
	m.SetField(meta, "__index", m.NewFunction(s.indexView, interp.BuiltinViewIndex))
	m.SetField(meta, "__newindex", m.NewFunction(s.assignView, interp.BuiltinViewStore))
	if c.typ.Implements(reflect.TypeFor[fmt.Stringer]()) || c.typ.Implements(reflect.TypeFor[error]()) {
		m.SetField(meta, "__tostring", s.newFunction(func(c Call) error {
			return c.Return(String(fmt.Sprint(c.object().value.Interface())))
		}))
	}
	if t := c.target(); t != nil && hasParts(t) {
		m.SetField(meta, "__pairs", s.newFunction(pairsOfObject))
		if t.Kind() != reflect.Struct {
			m.SetField(meta, "__len", m.NewFunction(s.native(lengthOfObject), interp.BuiltinViewLength))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(c.definition.Metamethods)) {
		if name != "__index" && name != "__newindex" { // which are only for the unknown keys
			m.SetField(meta, name, c.function(memberKey{metamethod, name}))
		}
	}
	return meta
}

func hasParts(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Struct, reflect.Slice, reflect.Array, reflect.Map:
		return true
	}
	return false
}

// viewedInPlace reports whether a field or an element of type t reads as a view
// of itself, so that "a.b.c = 1" changes a.
func viewedInPlace(t reflect.Type) bool {
	return hasParts(t) && !isHandle(t) && !isBytes(t) && t != reflect.TypeFor[readOnlyValue]()
}

// maxOffset keeps sums of offsets within what machine code can address.
const maxOffset = 1 << 20

// describe is [interp.Class.Describe].
func (c *class) describe(name string) (interp.Part, bool) {
	if name == "" {
		return c.partOfType(c.target().Elem(), true), true
	}
	_, computed := c.definition.Getters[name]
	f, isField := c.fields[name]
	switch {
	case computed:
		return interp.Part{Kind: interp.GetterPart, Method: c.function(memberKey{getter, name})}, true
	case isField:
		return c.describeField(f), true
	case c.hasMethod(name):
		return interp.Part{Kind: interp.MethodPart, Method: c.function(memberKey{method, name})}, true
	}
	return interp.Part{}, false
}

func (c *class) describeField(f field) interp.Part {
	var through []int32
	t, offset := c.target(), uintptr(0)
	for _, i := range f.index {
		if t.Kind() == reflect.Pointer {
			through, t, offset = append(through, int32(offset)), t.Elem(), 0
		}
		if t, offset = t.Field(i).Type, offset+t.Field(i).Offset; offset > maxOffset {
			return interp.Part{}
		}
	}
	_, intercepted := c.definition.Setters[f.name]
	part := c.partOfType(t, !c.isReadOnlyField(f.name))
	part.Through, part.Offset, part.Writable = through, int32(offset), part.Writable && !intercepted
	return part
}

func (c *class) isReadOnlyField(name string) bool {
	return slices.Contains(c.definition.ReadOnlyFields, name)
}

// partOfType describes a field or an element. What is not writable is not so
// in any of its own parts either.
func (c *class) partOfType(t reflect.Type, writable bool) interp.Part {
	scalar := scalarOf(t)
	part := interp.Part{Kind: scalar.Kind, Width: scalar.Width, Writable: writable && !c.readOnly}
	switch {
	case t.Kind() == reflect.String:
		part.Kind = interp.StringPart
	case t.Kind() == reflect.Pointer && !isHandle(t):
		part.Kind, part.Class = interp.PointerPart, &c.s.classOf(classKey{t, !part.Writable}).Class
	case viewedInPlace(t):
		part.Kind, part.Class = interp.InnerPart, &c.s.classOf(classKey{reflect.PointerTo(t), !part.Writable}).Class
	}
	return part
}

// scalarOf returns the zero Scalar unless t is a boolean, an integer or a float.
func scalarOf(t reflect.Type) interp.Scalar {
	var kind interp.PartKind
	switch k := t.Kind(); {
	case k == reflect.Bool:
		kind = interp.BoolPart
	case k >= reflect.Int && k <= reflect.Int64:
		kind = interp.IntPart
	case k >= reflect.Uint && k <= reflect.Uintptr:
		kind = interp.UintPart
	case k == reflect.Float32 || k == reflect.Float64:
		kind = interp.FloatPart
	default:
		return interp.Scalar{}
	}
	return interp.Scalar{Kind: kind, Width: uint8(t.Size())}
}

func isScalar(t reflect.Type) bool { return scalarOf(t).Width != 0 }

// consistsOf reports whether t is a leaf, or structs and arrays of leaves.
func consistsOf(t reflect.Type, leaf func(reflect.Type) bool) bool {
	switch t.Kind() {
	case reflect.Array:
		return consistsOf(t.Elem(), leaf)
	case reflect.Struct:
		for i := range t.NumField() {
			if !consistsOf(t.Field(i).Type, leaf) {
				return false
			}
		}
		return true
	}
	return leaf(t)
}

// sharesNothing reports whether nothing can be changed through a copy of a t.
func sharesNothing(t reflect.Type) bool {
	return t == reflect.TypeFor[time.Time]() ||
		consistsOf(t, func(t reflect.Type) bool { return isScalar(t) || t.Kind() == reflect.String })
}
