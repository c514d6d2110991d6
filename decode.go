package luajitgo

import (
	"errors"
	"fmt"
	"reflect"
	"runtime"
	"strings"
	"unsafe"

	"github.com/luajitgo/luajitgo/gcrt"
)

// Decode stores v in the Go value that target points to. It ignores metamethods.
//
//   - Booleans, numbers and strings go to types of their own kind, a number
//     only if it fits exactly or the type is a float. A string also goes to []byte.
//   - A table goes to a slice, array, map or struct. Fields that the table
//     lacks keep their values, and keys that the struct lacks are ignored.
//   - A userdata goes to the type of the Go value behind it, or of what that points
//     to. See [ReadOnly] for the exception.
//   - A function goes to a Go function type whose last result is an error. A
//     first parameter of type [context.Context] bounds the call.
//   - nil goes to any pointer, slice, map, function or interface.
//   - A [Value] takes anything. So does any: it gets a bool, int64, float64,
//     string, []any for a sequence, map[string]any if every key is a string,
//     map[any]any, [*Function], [*Coroutine], or the Go value of a userdata.
//
// A table that is reached twice is decoded once, and a cycle is an error.
func (v Value) Decode(target any) error {
	pointer := reflect.ValueOf(target)
	if pointer.Kind() != reflect.Pointer || pointer.IsNil() {
		return fmt.Errorf("luajitgo: Decode needs a pointer that is not nil, not %T", target)
	}
	var d decoder
	var err error
	switch r := v.ref(); {
	case v.tag == gcrt.TagString:
		err = decodeString(v.text(), pointer.Elem())
	case r != nil:
		if d.s, err = r.state("Value"); err != nil {
			return err
		}
		defer runtime.KeepAlive(r)
		fallthrough
	default:
		err = d.decode(v.raw(), pointer.Elem())
	}
	if err != nil {
		return fmt.Errorf("luajitgo: cannot decode: %w", err)
	}
	return nil
}

// A decoder converts one value. It neither allocates in the Lua heap nor collects.
type decoder struct {
	s     *State // nil for plain data
	depth int
	// onlyLooks says that the result is not kept, so it may come from a read-only view.
	onlyLooks bool
	// shared holds what was made of tables and long strings. Otherwise a script
	// could fill Go's heap by reaching one object along many paths.
	shared map[decodedKey]reflect.Value
}

type decodedKey struct {
	object gcrt.Addr
	as     reflect.Type
	// defaults is what the target points to. The result keeps parts of that.
	defaults unsafe.Pointer
}

// A pathError says where in a table a conversion failed.
type pathError struct {
	path string
	err  error
}

func (e *pathError) Error() string { return strings.TrimPrefix(e.path, ".") + ": " + e.err.Error() }

// within adds a key to the path of err.
func within(key gcrt.Value, err error) error {
	if err == errTooDeep {
		return err
	}
	step := "[" + key.Tag.TypeName() + "]"
	if key.Tag == gcrt.TagString {
		step = fmt.Sprintf(".%.40s", key.Str().View())
	} else if n, whole := plain(key).Int(); whole {
		step = fmt.Sprint("[", n, "]")
	} else if !key.Tag.IsObject() {
		step = "[" + plain(key).String() + "]"
	}
	if inner, ok := err.(*pathError); ok {
		return &pathError{step + inner.path, inner.err}
	}
	return &pathError{step, err}
}

func mismatch(got string, want reflect.Type) error {
	name := want.String()
	switch zero := reflect.Zero(want); {
	case zero.CanInt() || zero.CanUint() || zero.CanFloat():
		name = "number"
	case want.Kind() == reflect.Bool:
		name = "boolean"
	case want.Kind() == reflect.String || isBytes(want):
		name = "string"
	case want.Kind() == reflect.Func || want == reflect.TypeFor[*Function]():
		name = "function"
	case want.Kind() == reflect.Slice || want.Kind() == reflect.Map || want == reflect.TypeFor[*Table]():
		name = "table"
	}
	return errors.New(name + " expected, got " + got)
}

func isAny(t reflect.Type) bool { return t.Kind() == reflect.Interface && t.NumMethod() == 0 }

func (d *decoder) decode(v gcrt.Value, to reflect.Value) error {
	t := to.Type()
	switch {
	case isHandle(t):
		return d.decodeHandle(v, to)
	case v.IsNil():
		switch t.Kind() {
		case reflect.Pointer, reflect.Slice, reflect.Map, reflect.Func, reflect.Interface, reflect.Chan:
			to.SetZero()
			return nil
		}
	case v.Tag == gcrt.TagUserdata:
		return d.decodeUserdata(v, to)
	case v.Tag == gcrt.TagTable && t.Kind() != reflect.Struct && t.Kind() != reflect.Array,
		v.Tag == gcrt.TagString && !v.Str().IsShort():
		return d.decodeOnce(v, to)
	default:
		return d.decodeFresh(v, to)
	}
	return mismatch("nil", t)
}

func (d *decoder) decodeOnce(v gcrt.Value, to reflect.Value) error {
	if d.depth == 0 {
		return d.decodeFresh(v, to)
	}
	key := decodedKey{object: v.Addr(), as: to.Type()}
	if to.Kind() == reflect.Pointer {
		key.defaults = to.UnsafePointer()
	}
	result, ok := d.shared[key]
	if !ok {
		result = reflect.New(to.Type()).Elem()
		if to.Kind() == reflect.Pointer {
			result.Set(to) // keep the defaults that it points to
		}
		if err := d.decodeFresh(v, result); err != nil {
			return err
		}
		if d.shared == nil {
			d.shared = map[decodedKey]reflect.Value{}
		}
		d.shared[key] = result
	}
	to.Set(result)
	return nil
}

// decodeFresh converts a value that is neither nil nor a userdata.
func (d *decoder) decodeFresh(v gcrt.Value, to reflect.Value) error {
	switch t := to.Type(); {
	case t.Kind() == reflect.Pointer:
		target := reflect.New(t.Elem())
		if !to.IsNil() {
			target.Elem().Set(to.Elem())
		}
		err := d.decode(v, target.Elem())
		if err == nil {
			to.Set(target)
		}
		return err
	case isAny(t):
		natural := d.naturalType(v)
		result := reflect.New(natural).Elem()
		err := d.decode(v, result)
		if err == nil {
			to.Set(result)
		}
		return err
	case v.Tag == gcrt.TagString:
		return decodeString(d.s.m.GoString(v.Str()), to)
	case v.Tag == gcrt.TagTable:
		return d.decodeTable(v.Table(), to)
	case v.IsNumber():
		return decodeNumber(plain(v), to)
	case v.IsFunction() && t.Kind() == reflect.Func:
		return d.s.lift(v).Function().decode(to)
	case plain(v).Type() == TypeBool && t.Kind() == reflect.Bool:
		to.SetBool(v.Truthy())
		return nil
	}
	return mismatch(v.Tag.TypeName(), to.Type())
}

// naturalType is what v becomes in an any.
func (d *decoder) naturalType(v gcrt.Value) reflect.Type {
	switch d.s.normalizeNumber(v).Tag {
	case gcrt.TagFalse, gcrt.TagTrue:
		return reflect.TypeFor[bool]()
	case gcrt.TagInt:
		return reflect.TypeFor[int64]()
	case gcrt.TagFloat:
		return reflect.TypeFor[float64]()
	case gcrt.TagString:
		return reflect.TypeFor[string]()
	case gcrt.TagClosure, gcrt.TagNative:
		return reflect.TypeFor[*Function]()
	case gcrt.TagThread:
		return reflect.TypeFor[*Coroutine]()
	case gcrt.TagTable:
		return d.naturalTableType(v.Table())
	}
	return reflect.TypeFor[Value]()
}

func (d *decoder) decodeHandle(v gcrt.Value, to reflect.Value) error {
	value := d.s.lift(v)
	var handle any = value
	switch to.Type() {
	case reflect.TypeFor[*Table]():
		handle = value.Table()
	case reflect.TypeFor[*Function]():
		handle = value.Function()
	case reflect.TypeFor[*Coroutine]():
		handle = value.Coroutine()
	}
	result := reflect.ValueOf(handle)
	if result.IsZero() && !v.IsNil() {
		return mismatch(v.Tag.TypeName(), to.Type())
	}
	to.Set(result)
	return nil
}

func (d *decoder) decodeUserdata(v gcrt.Value, to reflect.Value) error {
	view := v.View()
	if view == nil { // one of the libraries', such as a file
		if !isAny(to.Type()) {
			return mismatch(d.s.m.TypeName(v), to.Type())
		}
		to.Set(reflect.ValueOf(d.s.lift(v)))
		return nil
	}
	c := d.s.binder.byID[view.Class]
	whole := c.typ.AssignableTo(to.Type())
	guarded := c.readOnly && !d.onlyLooks
	switch {
	case !whole && (c.target() == nil || !c.target().AssignableTo(to.Type())):
		return mismatch(c.name(), to.Type())
	case guarded && isAny(to.Type()):
		to.Set(reflect.ValueOf(d.s.lift(v)))
	case guarded && (whole || !sharesNothing(c.target())):
		return fmt.Errorf("%s is read-only", c.name())
	case whole:
		to.Set(d.s.objectOf(view).value)
	default:
		to.Set(d.s.peekAt(view).Elem())
	}
	return nil
}

func decodeString(text string, to reflect.Value) error {
	switch t := to.Type(); {
	case t.Kind() == reflect.String:
		to.SetString(text)
	case isBytes(t):
		to.SetBytes([]byte(text))
	case isAny(t):
		to.Set(reflect.ValueOf(text))
	case t == reflect.TypeFor[Value]():
		to.Set(reflect.ValueOf(String(text)))
	case t.Kind() == reflect.Pointer && !isHandle(t):
		target := reflect.New(t.Elem())
		if err := decodeString(text, target.Elem()); err != nil {
			return err
		}
		to.Set(target)
	default:
		return mismatch("string", t)
	}
	return nil
}

func decodeNumber(v Value, to reflect.Value) error {
	n, exact := v.Int()
	switch {
	case to.CanFloat():
		to.SetFloat(v.raw().Number())
	case !to.CanInt() && !to.CanUint():
		return mismatch("number", to.Type())
	case !exact:
		return errors.New("number has no integer representation")
	case to.CanInt() && !to.OverflowInt(n):
		to.SetInt(n)
	case to.CanUint() && n >= 0 && !to.OverflowUint(uint64(n)):
		to.SetUint(uint64(n))
	default:
		return fmt.Errorf("%d is out of range for %v", n, to.Type())
	}
	return nil
}
