package luajitgo

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/host"
)

// An object is the Go value behind a bound userdata.
type object struct {
	value reflect.Value
	class *class
}

// A class is what one state knows of one Go type.
type class struct {
	meta    *Table
	fields  map[string]field
	methods map[string]int
	// functions holds the methods that scripts have asked for, by index.
	functions map[int]*ref
}

type binder struct {
	classes map[reflect.Type]*class
	objects host.Cache[any] // by pointer
}

// bind returns the userdata for x.
func (s *State) bind(x reflect.Value) gcrt.Value {
	m, boxed := s.m, x.Interface()
	isPointer := x.Kind() == reflect.Pointer
	if isPointer {
		if v, ok := s.binder.objects.Get(m, boxed); ok {
			return v
		}
	}
	// x may be a field or an element, whose later changes must not show.
	o := &object{reflect.ValueOf(boxed), s.classOf(x.Type())}
	u := m.NewUserdata(o, 0)
	m.SetUserdataMetatable(u, o.class.meta.object().Table())
	s.host.NoteGoValue()
	if isPointer {
		s.binder.objects.Put(m, boxed, u.Value(), u.Handle)
	}
	return u.Value()
}

func (s *State) classOf(t reflect.Type) *class {
	if c := s.binder.classes[t]; c != nil {
		return c
	}
	m, meta := s.m, s.m.NewTable(0, 8)
	c := &class{fields: map[string]field{}, methods: map[string]int{}, functions: map[int]*ref{}}
	for i := range t.NumMethod() {
		c.methods[t.Method(i).Name] = i
	}
	m.SetField(meta, "__name", m.NewString(t.String()).Value())
	m.SetField(meta, "__metatable", gcrt.Bool(false))
	m.SetField(meta, "__index", s.newFunction(indexObject))
	m.SetField(meta, "__newindex", s.newFunction(assignObject))
	if t.Implements(reflect.TypeFor[fmt.Stringer]()) || t.Implements(reflect.TypeFor[error]()) {
		m.SetField(meta, "__tostring", s.newFunction(func(c Call) error {
			return c.Return(String(fmt.Sprint(c.object().value.Interface())))
		}))
	}
	if t.Kind() == reflect.Pointer {
		switch t.Elem().Kind() {
		case reflect.Struct:
			for _, f := range fieldsOf(t.Elem()) {
				c.fields[f.name] = f
			}
			m.SetField(meta, "__pairs", s.newFunction(pairsOfObject))
		case reflect.Slice, reflect.Array, reflect.Map:
			m.SetField(meta, "__pairs", s.newFunction(pairsOfObject))
			m.SetField(meta, "__len", s.newFunction(func(c Call) error {
				return c.Return(Int(int64(c.object().target().Len())))
			}))
		}
	}
	if s.binder.classes == nil {
		s.binder.classes = map[reflect.Type]*class{}
	}
	c.meta, s.binder.classes[t] = s.lift(meta.Value()).Table(), c
	return c
}

// object returns what argument 1 is bound to.
func (c Call) object() *object {
	if v := c.arg(1); v.Tag == gcrt.TagUserdata {
		if o, ok := c.s.m.Data(v.Userdata().Handle).(*object); ok {
			return o
		}
	}
	c.require(1, "Go object").TypeError(1, "Go object")
	return nil
}

// target returns what o points to, or the zero Value.
func (o *object) target() reflect.Value {
	if o.value.Kind() != reflect.Pointer {
		return reflect.Value{}
	}
	return o.value.Elem()
}

// returnPart returns a field or an element. One that has parts of its own is
// bound in place, so that "a.b.c = 1" changes a.
func (c Call) returnPart(x reflect.Value) error {
	switch x.Kind() {
	case reflect.Struct, reflect.Slice, reflect.Array, reflect.Map:
		if x.CanAddr() && !isHandle(x.Type()) && !isBytes(x.Type()) {
			x = x.Addr()
		}
	}
	return c.s.pushEncoded(x)
}

// position returns a key as an index from zero, or -1.
func position(key gcrt.Value) int64 {
	if n, ok := plain(key).Int(); ok && n > 0 {
		return n - 1
	}
	return -1
}

// indexObject is __index. What does not exist reads as nil.
func indexObject(c Call) error {
	o, key := c.object(), c.argForHost(2)
	target := o.target()
	if key.Tag == gcrt.TagString {
		if f, ok := o.class.fields[key.Str().View()]; ok {
			x, _ := target.FieldByIndexErr(f.index) // nil behind a nil embedded pointer
			return c.returnPart(x)
		}
		if i, ok := o.class.methods[key.Str().View()]; ok {
			return c.Return(c.s.method(o, i).asValue())
		}
	}
	switch target.Kind() {
	case reflect.Slice, reflect.Array:
		if i := position(key); i >= 0 && i < int64(target.Len()) {
			return c.returnPart(target.Index(int(i)))
		}
	case reflect.Map:
		d := decoder{s: c.s}
		if k, err := d.keyIn(target, key); err == nil {
			return c.returnPart(target.MapIndex(k))
		}
	}
	return nil
}

// method returns the function for method i of o's type.
func (s *State) method(o *object, i int) *ref {
	class, t := o.class, o.value.Type()
	if class.functions[i] == nil {
		sig := signatureOf(o.value.Method(i).Type())
		class.functions[i] = s.refTo(s.newFunction(func(c Call) error {
			self := reflect.New(t).Elem()
			if c.arg(1).Tag != gcrt.TagUserdata {
				c.s.m.ArgError(1, t.String()+" expected; call methods with ':'")
			}
			c.decode(1, self)
			return c.invoke(self.Method(i), sig, 2)
		}))
	}
	return class.functions[i]
}

// assignObject is __newindex. A value that does not convert changes nothing.
func assignObject(c Call) error {
	o, key, v := c.object(), c.argForHost(2), c.argForHost(3)
	target, d := o.target(), decoder{s: c.s}
	convert := func(t reflect.Type) (reflect.Value, error) {
		x := reflect.New(t).Elem()
		if err := d.decode(v, x); err != nil {
			return x, fmt.Errorf("cannot assign to %v: %w", o.value.Type(), within(key, err))
		}
		return x, nil
	}
	var place reflect.Value
	switch target.Kind() {
	case reflect.Struct:
		if key.Tag != gcrt.TagString {
			break
		}
		if f, ok := o.class.fields[key.Str().View()]; ok {
			var err error
			if place, err = settableField(target, f); err != nil {
				return err
			}
		}
	case reflect.Slice, reflect.Array:
		i, length := position(key), int64(target.Len())
		switch grows := target.Kind() == reflect.Slice; {
		case grows && v.IsNil() && i >= length: // there already is nothing
			return nil
		case grows && v.IsNil() && i == length-1 && i >= 0: // as table.remove does
			target.SetLen(int(i))
			return nil
		case grows && i == length:
			x, err := convert(target.Type().Elem())
			if err == nil {
				target.Set(reflect.Append(target, x))
			}
			return err
		case i >= 0 && i < length:
			place = target.Index(int(i))
		}
	case reflect.Map:
		if !gcrt.ValidKey(key) {
			return fmt.Errorf("cannot assign to %v: the key is nil or NaN", o.value.Type())
		}
		k, err := d.keyIn(target, key)
		if err != nil {
			return fmt.Errorf("cannot assign to %v: %w", o.value.Type(), err)
		}
		var x reflect.Value // the zero Value deletes
		if !v.IsNil() {
			if x, err = convert(target.Type().Elem()); err != nil {
				return err
			}
		}
		if target.IsNil() {
			target.Set(reflect.MakeMap(target.Type()))
		}
		target.SetMapIndex(k, x)
		return nil
	}
	if !place.IsValid() {
		return fmt.Errorf("%v has no field or element '%v' to assign to", o.value.Type(), c.Arg(2))
	}
	x, err := convert(place.Type())
	if err == nil {
		place.Set(x)
	}
	return err
}

// pairsOfObject is __pairs. It visits the keys that exist when it starts.
func pairsOfObject(c Call) error {
	target := c.object().target()
	// part returns key and value i, or no value if it has gone.
	var part func(i int) (key, value reflect.Value)
	var count int
	switch target.Kind() {
	case reflect.Struct:
		fields := fieldsOf(target.Type())
		count, part = len(fields), func(i int) (key, value reflect.Value) {
			value, _ = target.FieldByIndexErr(fields[i].index)
			return reflect.ValueOf(fields[i].name), value
		}
	case reflect.Map:
		keys := slices.DeleteFunc(sortedKeys(target), isNil) // a nil key would end the loop
		count, part = len(keys), func(i int) (key, value reflect.Value) { return keys[i], target.MapIndex(keys[i]) }
	default:
		count, part = target.Len(), func(i int) (key, value reflect.Value) {
			if i < target.Len() {
				value = target.Index(i)
			}
			return reflect.ValueOf(i + 1), value
		}
	}
	next := 0
	c.s.m.Push(c.s.newFunction(func(c Call) error {
		for next < count {
			key, value := part(next)
			if next++; !value.IsValid() {
				continue
			}
			if err := c.returnPart(key); err != nil {
				return err
			}
			return c.returnPart(value)
		}
		return nil
	}))
	return nil
}

// isNil reports whether a map's key converts to nil.
func isNil(key reflect.Value) bool {
	switch key.Kind() {
	case reflect.Interface:
		return key.IsNil() || isNil(key.Elem())
	case reflect.Pointer, reflect.Chan:
		return key.IsNil()
	}
	return false
}
