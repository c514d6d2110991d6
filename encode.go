package luajitgo

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/host"
	"github.com/luajitgo/luajitgo/interp"
)

// maxNesting bounds the depth of a value being converted, and so ends cycles.
const maxNesting = 200

var errTooDeep = errors.New("value is cyclic or nested too deeply")

// ValueOf converts a Go value for this state. Values are copied, and pointers
// are bound:
//
//   - nil, booleans, numbers, strings and []byte become the same in Lua. A
//     uint64 beyond the largest integer wraps, as in Lua.
//   - A [Value], [*Table], [*Function] or [*Coroutine] stands for itself.
//   - A [Func] or any other function becomes a Lua function. Its arguments are
//     converted as by [Value.Decode]. A first parameter of type
//     [context.Context] gets the call's context, and a last result of type
//     error is raised if it is not nil.
//   - Slices, arrays, maps, and structs without methods are copied into tables.
//     A part that is reached twice is copied twice, but only up to 65,536 values
//     in all: after that, parts that have tables in them are shared as in Go.
//   - A pointer becomes a userdata through which scripts call the methods and
//     read and write the fields or elements of the Go value itself. The same
//     pointer gives the same userdata. A struct with methods is bound as a
//     pointer to a copy of it. [Define] and [ReadOnly] change what scripts see.
//   - Copies of a struct of up to 64 bytes of booleans and numbers are equal in
//     Lua if they are in Go.
//   - Anything else becomes a userdata that scripts can only pass around and
//     call methods on.
//
// Scripts see exported fields under their Go names, or the name in a tag such as
// `lua:"name"`; `lua:"-"` hides a field. They see every exported method.
func (s *State) ValueOf(x any) (v Value, err error) {
	err = s.allocate(func() error {
		raw, err := s.encode(x)
		v = s.lift(raw)
		return err
	})
	return v, err
}

// encode is ValueOf for the engine. It allocates, but does not collect.
func (s *State) encode(x any) (gcrt.Value, error) {
	if v, ok := asValue(x); ok {
		return s.lower(v)
	}
	if fn, ok := asFunc(x); ok {
		return s.newFunction(fn), nil
	}
	v, err := s.encodeValue(reflect.ValueOf(x), false)
	if err != nil && err != errForeign {
		return gcrt.Nil, fmt.Errorf("luajitgo: cannot convert %T: %w", x, err)
	}
	return v, err
}

// pushEncoded pushes x, converted. It may collect, since the memory that the
// conversion needs may be held by garbage.
func (s *State) pushEncoded(x reflect.Value, readOnly bool) (err error) {
	push := func() {
		var v gcrt.Value
		if v, err = s.encodeValue(x, readOnly); err == nil {
			s.m.Push(v)
		}
	}
	if !host.Attempt(push) {
		s.host.Reclaim()
		push()
	}
	return err
}

// asValue converts the commonest types without reflection.
func asValue(x any) (Value, bool) {
	switch x := x.(type) {
	case nil:
		return Value{}, true
	case string:
		return String(x), true
	case int:
		return Int(int64(x)), true
	case int64:
		return Int(x), true
	case float64:
		return Float(x), true
	case bool:
		return Bool(x), true
	case Value:
		return x, true
	case *Table:
		return x.Value(), true
	case *Function:
		return x.Value(), true
	case *Coroutine:
		return x.Value(), true
	}
	return Value{}, false
}

// isHandle reports whether t is Value or one of this package's object pointers.
func isHandle(t reflect.Type) bool {
	return t == reflect.TypeFor[Value]() || t == reflect.TypeFor[*Table]() ||
		t == reflect.TypeFor[*Function]() || t == reflect.TypeFor[*Coroutine]()
}

func isBytes(t reflect.Type) bool {
	return t.Kind() == reflect.Slice && t.Elem().Kind() == reflect.Uint8
}

// encodeValue is encode for a value that reflection found.
func (s *State) encodeValue(x reflect.Value, readOnly bool) (gcrt.Value, error) {
	e := encoder{s: s, readOnly: readOnly}
	return e.encode(x)
}

func (e *encoder) encode(holder reflect.Value) (gcrt.Value, error) {
	s, x := e.s, holder
	if x.Kind() == reflect.Interface {
		x = x.Elem()
	}
	e.values++
	switch {
	case !x.IsValid():
		return gcrt.Nil, nil
	case x.CanInt():
		return s.m.Integer(x.Int()), nil
	case x.CanUint() && s.m.DualNumbers:
		return interp.Narrowed(float64(x.Uint())), nil
	case x.CanUint():
		return gcrt.Int(int64(x.Uint())), nil
	case x.CanFloat():
		return gcrt.Float(x.Float()), nil
	case isHandle(x.Type()):
		return s.encode(x.Interface())
	case x.Type() == reflect.TypeFor[readOnlyValue]():
		return e.encodeReadOnly(reflect.ValueOf(x.Interface().(readOnlyValue).x))
	case isBytes(x.Type()):
		return s.m.NewStringBytes(x.Bytes()).Value(), nil
	}
	switch x.Kind() {
	case reflect.Bool:
		return gcrt.Bool(x.Bool()), nil
	case reflect.String:
		return s.m.NewString(x.String()).Value(), nil
	case reflect.Slice, reflect.Array, reflect.Map:
		return e.encodeTable(x, holder)
	case reflect.Struct:
		if s.becomesTable(x.Type()) {
			return e.encodeTable(x, holder)
		}
		if isSmallValue(x.Type()) && !e.readOnly {
			v := s.newInlineView(s.classOf(classKey{typ: reflect.PointerTo(x.Type())}))
			s.peekAt(v).Elem().Set(x)
			return v.Value(), nil
		}
		x = pointerToCopy(x)
	case reflect.Func:
		if x.IsNil() || e.readOnly {
			return gcrt.Nil, nil
		}
		if fn, ok := asFunc(x.Interface()); ok {
			return s.newFunction(fn), nil
		}
		return s.newBoundFunction(x, funcUse{}, nil), nil
	case reflect.Pointer, reflect.Chan:
		if x.IsNil() {
			return gcrt.Nil, nil
		}
	}
	return s.bind(x, e.readOnly)
}

// encodeReadOnly binds what would otherwise be copied, since a copy can be changed.
func (e *encoder) encodeReadOnly(x reflect.Value) (gcrt.Value, error) {
	switch {
	case x.Kind() == reflect.Func:
		return gcrt.Nil, errors.New("a function cannot be read-only")
	case x.IsValid() && viewedInPlace(x.Type()):
		x = pointerToCopy(x)
	}
	return e.s.encodeValue(x, true)
}
