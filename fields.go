package luajitgo

import (
	"cmp"
	"reflect"
	"slices"
	"sync"
)

// A field is a struct's field as scripts see it.
type field struct {
	name  string
	index []int
}

// fieldCache maps a struct type to its fields. They are the same for every state.
var fieldCache sync.Map

// fieldsOf lists the fields of a struct type that scripts see. Those of an
// embedded struct stand in for it, unless a tag names or hides it. Of the
// fields that share a name, scripts see the first of the least deeply embedded.
func fieldsOf(t reflect.Type) []field {
	if cached, ok := fieldCache.Load(t); ok {
		return cached.([]field)
	}
	var fields []field
	for _, f := range reflect.VisibleFields(t) {
		tag, base := f.Tag.Get("lua"), f.Type
		if base.Kind() == reflect.Pointer {
			base = base.Elem()
		}
		lends := f.Anonymous && tag == "" && base.Kind() == reflect.Struct
		if lends || !f.IsExported() || tag == "-" || behindTag(t, f.Index) {
			continue
		}
		name := cmp.Or(tag, f.Name)
		if rival := slices.IndexFunc(fields, func(g field) bool { return g.name == name }); rival < 0 {
			fields = append(fields, field{name, f.Index})
		} else if len(f.Index) < len(fields[rival].index) {
			fields[rival].index = f.Index
		}
	}
	fieldCache.Store(t, fields)
	return fields
}

// behindTag reports whether a field is promoted through a struct that has a tag.
// That struct need not be among the visible fields: its own name may be shadowed.
func behindTag(t reflect.Type, index []int) bool {
	for depth := 1; depth < len(index); depth++ {
		if t.FieldByIndex(index[:depth]).Tag.Get("lua") != "" {
			return true
		}
	}
	return false
}
