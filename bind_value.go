package luajitgo

import (
	"reflect"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// A small value is a struct of a few booleans and numbers, such as a vector. It
// needs nothing of Go's heap, and compares by its contents. With methods, it is
// an inline view until Go wants a pointer to it. Without, it is a table.

func isSmallValue(t reflect.Type) bool {
	return t.Kind() == reflect.Struct && t.Size() > 0 && t.Size() <= gcrt.MaxInlineValue && consistsOf(t, isScalar)
}

// becomesTable reports whether a struct is copied into a table, rather than bound.
func (s *State) becomesTable(t reflect.Type) bool {
	return reflect.PointerTo(t).NumMethod() == 0 && s.binder.defined[t] == nil
}

// newInlineView returns a zero value of a class that may be inline.
func (s *State) newInlineView(c *class) *gcrt.View {
	s.compareByValue(c)
	return s.m.NewInlineView(c.ID, c.Meta, c.PlainSize)
}

// compareByValue waits for a class's first inline view, since == is slower
// wherever there is an __eq.
func (s *State) compareByValue(c *class) {
	if c.comparesByValue {
		return
	}
	if s.binder.equalViews.IsNil() {
		s.binder.equalViews = s.keep(s.m.NewFunction(s.equalViews, interp.BuiltinNone))
	}
	if c.definition.Metamethods["__eq"] == nil {
		s.m.SetField(c.Meta, "__eq", s.binder.equalViews)
	}
	c.comparesByValue = true
}

// equalViews compares contents, unless both are pointers of the host's, which
// keep their identity.
func (s *State) equalViews(m *interp.Machine) int {
	a, b := m.Arg(1).View(), m.Arg(2).View()
	if a == nil || b == nil || !a.WasInline() && !b.WasInline() {
		return m.Return(gcrt.Bool(false))
	}
	x, y := s.peekAt(a), s.peekAt(b)
	return m.Return(gcrt.Bool(x.Type() == y.Type() && x.Elem().Equal(y.Elem())))
}

// A record is what a state knows of a struct type that becomes a table.
type record struct {
	// names has those of the fields that scripts see.
	names []*gcrt.String
	// meta gives a small value its __eq, and scripts cannot see it. It is nil
	// for any other struct.
	meta *gcrt.Table
}

func (s *State) recordOf(t reflect.Type) *record {
	if r := s.binder.records[t]; r != nil {
		return r
	}
	m, r := s.m, new(record)
	for _, f := range fieldsOf(t) {
		r.names = append(r.names, s.keep(m.NewString(f.name).Value()).Str())
	}
	if isSmallValue(t) && s.showsAll(t) {
		r.meta = s.keep(m.NewTable(0, 2).Value()).Table()
		m.SetField(r.meta, "__metatable", interp.Transparent)
		m.SetField(r.meta, "__eq", m.NewFunction(r.equal, interp.BuiltinNone))
	}
	if s.binder.records == nil {
		s.binder.records = map[reflect.Type]*record{}
	}
	s.binder.records[t] = r
	return r
}

// showsAll reports whether comparing a small value's table, field by field,
// compares all of the value.
func (s *State) showsAll(t reflect.Type) bool {
	if t.Kind() != reflect.Struct || !s.becomesTable(t) {
		return t.Kind() != reflect.Array
	}
	var size uintptr
	for _, f := range fieldsOf(t) {
		part := t.FieldByIndex(f.index).Type
		if size += scalarBytes(part); !s.showsAll(part) {
			return false
		}
	}
	return size == scalarBytes(t)
}

// scalarBytes is the size of a small value without its padding.
func scalarBytes(t reflect.Type) (size uintptr) {
	if t.Kind() != reflect.Struct {
		return t.Size()
	}
	for i := range t.NumField() {
		size += scalarBytes(t.Field(i).Type)
	}
	return size
}

func (s *State) newRecordTable(keys int, meta *gcrt.Table) *gcrt.Table {
	t := s.m.NewTable(0, keys)
	if meta != nil {
		s.m.SetMetatable(t, meta)
	}
	return t
}

func (r *record) equal(m *interp.Machine) int {
	for i := 1; i <= 2; i++ {
		if v := m.Arg(i); v.Tag != gcrt.TagTable || v.Table().Metatable() != r.meta {
			return m.Return(gcrt.Bool(false))
		}
	}
	for _, name := range r.names {
		if !m.Equal(m.Get(m.Arg(1).Table(), name.Value()), m.Get(m.Arg(2).Table(), name.Value())) {
			return m.Return(gcrt.Bool(false))
		}
	}
	return m.Return(gcrt.Bool(true))
}
