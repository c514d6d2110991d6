package luajitgo

import (
	"errors"
	"fmt"
	"iter"
	"reflect"

	"github.com/luajitgo/luajitgo/gcrt"
)

func (d *decoder) pairs(t *gcrt.Table) iter.Seq2[gcrt.Value, gcrt.Value] {
	return func(yield func(key, v gcrt.Value) bool) {
		for key, v, c := d.s.m.Advance(t, 0); !key.IsNil() && yield(key, v); {
			key, v, c = d.s.m.Advance(t, c)
		}
	}
}

// shapeOf counts t's keys, its string keys, and its keys from 1 to its length.
func (d *decoder) shapeOf(t *gcrt.Table) (all, names, positions int64) {
	length := t.Length()
	for key := range d.pairs(t) {
		if all++; key.Tag == gcrt.TagString {
			names++
		} else if key.Tag == gcrt.TagInt && key.Int() >= 1 && key.Int() <= length {
			positions++
		}
	}
	return all, names, positions
}

func (d *decoder) naturalTableType(t *gcrt.Table) reflect.Type {
	switch all, names, positions := d.shapeOf(t); {
	case all == names:
		return reflect.TypeFor[map[string]any]()
	case all == positions && all == t.Length():
		return reflect.TypeFor[[]any]()
	}
	return reflect.TypeFor[map[any]any]()
}

func (d *decoder) decodeTable(t *gcrt.Table, to reflect.Value) error {
	if d.depth++; d.depth > maxNesting {
		return errTooDeep
	}
	defer func() { d.depth-- }()
	switch to.Kind() {
	case reflect.Slice, reflect.Array:
		return d.decodeList(t, to)
	case reflect.Map:
		return d.decodeMap(t, to)
	case reflect.Struct:
		return d.decodeStruct(t, to)
	}
	return mismatch("table", to.Type())
}

func (d *decoder) decodeList(t *gcrt.Table, to reflect.Value) error {
	// Demanding every element also keeps a sparse table from claiming a huge length.
	length := t.Length()
	if all, _, positions := d.shapeOf(t); all != length || positions != length {
		return errors.New("sequence expected, got a table with holes or other keys")
	}
	if to.Kind() == reflect.Slice {
		to.Set(reflect.MakeSlice(to.Type(), int(length), int(length)))
	} else if int64(to.Len()) != length {
		return fmt.Errorf("%d elements expected, got %d", to.Len(), length)
	}
	for i := range length {
		if err := d.decode(d.s.m.GetInt(t, i+1), to.Index(int(i))); err != nil {
			return within(gcrt.Int(i+1), err)
		}
	}
	return nil
}

func (d *decoder) decodeMap(t *gcrt.Table, to reflect.Value) error {
	result := reflect.MakeMap(to.Type())
	for k, v := range d.pairs(t) {
		key, err := d.decodeKey(k, to.Type().Key())
		element := reflect.New(to.Type().Elem()).Elem()
		if err == nil {
			err = d.decode(v, element)
		}
		if err != nil {
			return within(k, err)
		}
		result.SetMapIndex(key, element)
	}
	to.Set(result)
	return nil
}

func (d *decoder) decodeKey(k gcrt.Value, t reflect.Type) (reflect.Value, error) {
	key := reflect.New(t).Elem()
	if err := d.decode(k, key); err != nil {
		return key, fmt.Errorf("as a key, %w", err)
	}
	if !key.Comparable() {
		return key, fmt.Errorf("a %s cannot be the key of a Go map", k.Tag.TypeName())
	}
	return key, nil
}

// keyIn converts a key for a bound map. A whole number is one key in Lua, but in
// an interface it can have several types: the one that the map has is preferred.
func (d *decoder) keyIn(m reflect.Value, k gcrt.Value) (reflect.Value, error) {
	n, whole := plain(k).Int()
	if !whole || !isAny(m.Type().Key()) {
		return d.decodeKey(k, m.Type().Key())
	}
	forms := []any{n, int(n)}
	if f := gcrt.Float(float64(n)); gcrt.RawEqual(f, k) {
		forms = append(forms, f.Float())
	}
	for _, form := range forms {
		if key := reflect.ValueOf(form); m.MapIndex(key).IsValid() {
			return key, nil
		}
	}
	return d.decodeKey(gcrt.Int(n), m.Type().Key())
}

// decodeStruct walks the table, since looking a name up would allocate a string.
func (d *decoder) decodeStruct(t *gcrt.Table, to reflect.Value) error {
	fields := fieldsOf(to.Type())
	for k, v := range d.pairs(t) {
		for _, f := range fields {
			if k.Tag != gcrt.TagString || k.Str().View() != f.name {
				continue
			}
			place, err := settableField(to, f)
			if err == nil {
				err = d.decode(v, place)
			}
			if err != nil {
				return within(k, err)
			}
		}
	}
	return nil
}

// settableField returns a field, allocating the embedded structs on the way to it.
func settableField(v reflect.Value, f field) (reflect.Value, error) {
	for _, i := range f.index {
		if v.Kind() == reflect.Pointer {
			if v.IsNil() && !v.CanSet() {
				return v, fmt.Errorf("embedded %v is nil", v.Type())
			} else if v.IsNil() {
				v.Set(reflect.New(v.Type().Elem()))
			}
			v = v.Elem()
		}
		v = v.Field(i)
	}
	return v, nil
}
