package luajitgo

import (
	"cmp"
	"reflect"
	"slices"
	"unsafe"

	"github.com/luajitgo/luajitgo/gcrt"
)

// An encoder converts one value. It allocates, but does not collect.
type encoder struct {
	s *State
	// readOnly makes the views read-only.
	readOnly bool
	depth    int
	// values and tables count those made so far.
	values, tables int
	// shared has the tables that hold others, once values is past copyLimit.
	shared map[goPart]gcrt.Value
}

// copyLimit is the number of values up to which a part that is reached twice is
// copied twice. Parts that are shared at every level would double at each.
const copyLimit = 1 << 16

// A goPart identifies what a slice, a map or an interface refers to.
type goPart struct {
	address unsafe.Pointer
	length  int
	typ     reflect.Type
}

// partOf returns the zero goPart for a struct or an array that lies in another
// value, and so is reached only through that.
func partOf(x reflect.Value) goPart {
	switch x.Kind() {
	case reflect.Slice, reflect.Map:
		return goPart{x.UnsafePointer(), x.Len(), x.Type()}
	case reflect.Interface:
		boxed := x.Interface()
		return goPart{address: (*[2]unsafe.Pointer)(unsafe.Pointer(&boxed))[1], typ: x.Elem().Type()}
	}
	return goPart{}
}

// encodeTable copies a slice, an array, a map or a struct. It was found in
// holder, which is an interface or else x itself.
func (e *encoder) encodeTable(x, holder reflect.Value) (v gcrt.Value, err error) {
	var part goPart
	if e.values > copyLimit {
		if part = partOf(x); part.typ == nil {
			part = partOf(holder)
		}
		if known, ok := e.shared[part]; ok {
			return known, nil
		}
	}
	if e.depth > maxNesting {
		return gcrt.Nil, errTooDeep
	}
	e.depth++
	e.tables++
	tables := e.tables
	switch x.Kind() {
	case reflect.Map:
		v, err = e.encodeMap(x)
	case reflect.Struct:
		v, err = e.encodeStruct(x)
	default:
		v, err = e.encodeList(x)
	}
	e.depth--
	if part.typ != nil && e.tables > tables {
		if e.shared == nil {
			e.shared = map[goPart]gcrt.Value{}
		}
		e.shared[part] = v
	}
	return v, err
}

func (e *encoder) encodeList(x reflect.Value) (gcrt.Value, error) {
	t := e.s.m.NewTable(x.Len(), 0)
	for i := range x.Len() {
		v, err := e.encode(x.Index(i))
		if err != nil {
			return gcrt.Nil, err
		}
		e.s.m.SetInt(t, int64(i+1), v)
	}
	return t.Value(), nil
}

func (e *encoder) encodeMap(x reflect.Value) (gcrt.Value, error) {
	t := e.s.m.NewTable(0, x.Len())
	for _, key := range sortedKeys(x) {
		k, err := e.encode(key)
		if err != nil {
			return gcrt.Nil, err
		}
		if !gcrt.ValidKey(k) {
			return gcrt.Nil, errBadKey
		}
		v, err := e.encode(x.MapIndex(key))
		if err != nil {
			return gcrt.Nil, err
		}
		e.s.m.Set(t, k, v)
	}
	return t.Value(), nil
}

// sortedKeys keeps Go's random order from reaching scripts, at least for keys
// that are numbers, strings or booleans.
func sortedKeys(x reflect.Value) []reflect.Value {
	keys := x.MapKeys()
	slices.SortFunc(keys, func(a, b reflect.Value) int {
		if a.Kind() == reflect.Interface {
			a, b = a.Elem(), b.Elem()
		}
		switch {
		case a.Kind() != b.Kind():
			return cmp.Compare(a.Kind(), b.Kind())
		case a.Kind() == reflect.String:
			return cmp.Compare(a.String(), b.String())
		case a.Kind() == reflect.Bool:
			return cmp.Compare(gcrt.Bool(a.Bool()).Tag, gcrt.Bool(b.Bool()).Tag)
		case a.CanInt():
			return cmp.Compare(a.Int(), b.Int())
		case a.CanUint():
			return cmp.Compare(a.Uint(), b.Uint())
		case a.CanFloat():
			return cmp.Compare(a.Float(), b.Float())
		}
		return 0
	})
	return keys
}

func (e *encoder) encodeStruct(x reflect.Value) (gcrt.Value, error) {
	record := e.s.recordOf(x.Type())
	t := e.s.newRecordTable(len(record.names), record.meta)
	for i, f := range fieldsOf(x.Type()) {
		field, err := x.FieldByIndexErr(f.index)
		if err != nil {
			continue // it lies behind a nil embedded pointer
		}
		v, err := e.encode(field)
		if err != nil {
			return gcrt.Nil, err
		}
		e.s.m.Set(t, record.names[i].Value(), v)
	}
	return t.Value(), nil
}
