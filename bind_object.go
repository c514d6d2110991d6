package luajitgo

import (
	"cmp"
	"fmt"
	"reflect"

	"github.com/luajitgo/luajitgo/gcrt"
)

// An object is the Go value behind a view.
type object struct {
	value reflect.Value
	class *class
}

// peekAt returns a pointer to a view's memory. It must not be kept, since that of
// an inline view goes with it.
func (s *State) peekAt(v *gcrt.View) reflect.Value {
	c := s.binder.byID[v.Class]
	return reflect.NewAt(cmp.Or(c.target(), c.typ), v.Address.GoPointer())
}

// objectOf moves an inline value to Go's heap, where a pointer to it can be kept.
func (s *State) objectOf(v *gcrt.View) object {
	c, pointer := s.binder.byID[v.Class], s.peekAt(v)
	if v.Inline {
		pointer = pointerToCopy(pointer.Elem())
		s.m.Relocate(v, pointer.UnsafePointer())
	}
	if c.target() == nil {
		return object{pointer.Elem(), c}
	}
	return object{pointer.Convert(c.typ), c}
}

// object returns what argument 1 is bound to.
func (c Call) object() object {
	v := c.arg(1).View()
	if v == nil {
		c.require(1, "Go object").TypeError(1, "Go object")
	}
	return c.s.objectOf(v)
}

// target returns what o points to, or the zero Value.
func (o object) target() reflect.Value {
	if o.value.Kind() != reflect.Pointer {
		return reflect.Value{}
	}
	return o.value.Elem()
}

// returnPart returns a field or an element.
func (c Call) returnPart(x reflect.Value, readOnly bool) error {
	if x.CanAddr() && viewedInPlace(x.Type()) {
		x = x.Addr()
	}
	return c.s.pushEncoded(x, readOnly)
}

// guards reports whether scripts must not change a field, nor what is behind it.
// They can still call a function that is in a read-only field of a writable view.
func (c *class) guards(f field) bool {
	return c.readOnly || c.isReadOnlyField(f.name) && c.target().FieldByIndex(f.index).Type.Kind() != reflect.Func
}

func lengthOfObject(c Call) error { return c.Return(Int(int64(c.object().target().Len()))) }

// position returns a key as an index from zero, or -1.
func position(key gcrt.Value) int64 {
	if n, ok := plain(key).Int(); ok && n > 0 {
		return n - 1
	}
	return -1
}

// indexObject is __index where the host has defined nothing. What does not exist reads as nil.
func indexObject(c Call) error {
	o, key := c.object(), c.argForHost(2)
	target := o.target()
	if key.Tag == gcrt.TagString {
		if f, ok := o.class.fields[key.Str().View()]; ok {
			x, _ := target.FieldByIndexErr(f.index) // nil behind a nil embedded pointer
			return c.returnPart(x, o.class.guards(f))
		}
		if o.class.hasMethod(key.Str().View()) {
			c.s.m.Push(o.class.function(memberKey{method, key.Str().View()}))
			return nil
		}
	}
	switch target.Kind() {
	case reflect.Slice, reflect.Array:
		if i := position(key); i >= 0 && i < int64(target.Len()) {
			return c.returnPart(target.Index(int(i)), o.class.readOnly)
		}
	case reflect.Map:
		d := decoder{s: c.s, onlyLooks: true}
		if k, err := d.keyIn(target, key); err == nil {
			return c.returnPart(target.MapIndex(k), o.class.readOnly)
		}
	}
	return nil
}

// assignObject is the same for __newindex. A value that does not convert changes nothing.
func assignObject(c Call) error {
	o, key, v := c.object(), c.argForHost(2), c.argForHost(3)
	if o.class.readOnly {
		return fmt.Errorf("cannot assign to %s: it is read-only", o.class.name())
	}
	if key.Tag == gcrt.TagString && (o.class.isReadOnlyField(key.Str().View()) || o.class.definition.Getters[key.Str().View()] != nil) {
		return fmt.Errorf("cannot assign to %s: %s is read-only", o.class.name(), key.Str().View())
	}
	target, d := o.target(), decoder{s: c.s}
	convert := func(t reflect.Type) (reflect.Value, error) {
		x := reflect.New(t).Elem()
		if err := d.decode(v, x); err != nil {
			return x, fmt.Errorf("cannot assign to %v: %w", o.class.name(), within(key, err))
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
			return fmt.Errorf("cannot assign to %v: the key is nil or NaN", o.class.name())
		}
		k, err := d.keyIn(target, key)
		if err != nil {
			return fmt.Errorf("cannot assign to %v: %w", o.class.name(), err)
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
		return fmt.Errorf("%v has no field or element '%v' to assign to", o.class.name(), c.Arg(2))
	}
	x, err := convert(place.Type())
	if err == nil {
		place.Set(x)
	}
	return err
}
