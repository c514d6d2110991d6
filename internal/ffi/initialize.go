package ffi

import (
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/ctype"
)

// IsWholeValue reports whether a single initializer stands for all of an object of
// type t, rather than for its first part. from is the initializer's type as an operand.
func IsWholeValue(t *ctype.Type, v gcrt.Value, from *ctype.Type) bool {
	switch {
	case !t.IsAggregate(), v.Tag == gcrt.TagTable:
		return true
	case v.Tag == gcrt.TagString:
		return isByteArray(t)
	}
	return v.IsCData() && from.Plain == t.Plain
}

// initialize fills a new object, which is zero, from the arguments of ffi.new.
func (c conversion) initialize(t *ctype.Type, at gcrt.Addr, size int64, values []gcrt.Value) {
	switch {
	case len(values) == 0:
		return
	case len(values) == 1 && IsWholeValue(t, values[0], c.OperandOf(values[0]).Type):
		c.store(t, at, size, values[0])
		return
	}
	list := initializers{values: values}
	if t.Kind == ctype.Struct {
		c.storeFields(t, at, size, &list)
	} else if t.Length != 0 {
		c.storeElements(t, at, size, &list, t.Kind == ctype.Array)
	}
	if list.next < int64(len(values)) {
		c.refuseExcess(t)
	}
}

func (c conversion) refuseExcess(t *ctype.Type) { c.fail("too many initializers for '%s'", t) }

// initializers is a list of arguments, or a table.
type initializers struct {
	values []gcrt.Value
	table  *gcrt.Table
	next   int64
	// byName says that the table has the fields under their names.
	byName bool
}

func (c conversion) take(list *initializers, name string) (v gcrt.Value, ok bool) {
	switch {
	case list.byName:
		v = c.m.Field(list.table, name)
		ok = !v.IsNil()
	case list.table != nil:
		v = c.m.Get(list.table, gcrt.Int(list.next))
		ok = !v.IsNil()
	case list.next < int64(len(list.values)):
		v, ok = list.values[list.next].Get(), true
	}
	if ok {
		list.next++
	}
	return v, ok
}

// storeTable fills all of an array or a struct.
func (c conversion) storeTable(t *ctype.Type, at gcrt.Addr, size int64, table *gcrt.Table) {
	list := initializers{table: table}
	if c.m.Get(table, gcrt.Int(0)).IsNil() {
		list.next = 1
	}
	if t.Kind == ctype.Struct {
		list.byName = c.m.Get(table, gcrt.Int(list.next)).IsNil()
		clear(bytesAt(at, size))
		c.storeFields(t, at, size, &list)
		return
	}
	c.storeElements(t, at, size, &list, t.Length >= 0)
	if _, more := c.take(&list, ""); more {
		c.refuseExcess(t)
	}
}

// storeElements takes as many as there is room for. The rest become zero, or if
// only one was given, and repeats is set, copies of that.
func (c conversion) storeElements(t *ctype.Type, at gcrt.Addr, size int64, list *initializers, repeats bool) {
	step, filled := t.Elem.Size(), int64(0)
	for filled < size {
		v, ok := c.take(list, "")
		if !ok {
			break
		}
		c.store(t.Elem, at+gcrt.Addr(filled), step, v)
		filled += step
	}
	bytes := bytesAt(at, size)
	if filled != step || !repeats {
		clear(bytes[filled:])
		return
	}
	for filled < size {
		filled += int64(copy(bytes[filled:], bytes[:filled]))
	}
}

// storeFields takes a value for each field in turn, or for just one of a union's.
func (c conversion) storeFields(t *ctype.Type, at gcrt.Addr, size int64, list *initializers) {
	for i := range t.Record.Fields {
		f, before := &t.Record.Fields[i], list.next
		place, room := at+gcrt.Addr(f.Offset), f.Type.Size()
		if room == ctype.Unknown {
			room = size - f.Offset
			room -= room % max(f.Type.Elem.Size(), 1)
		}
		if f.Name == "" {
			c.storeFields(f.Type, place, room, list)
		} else if v, ok := c.take(list, f.Name); ok && f.Bits != 0 {
			storeBitField(f.Shift, f.Bits, place, c.scalar(f.Type, v))
		} else if ok {
			c.store(f.Type, place, room, v)
		}
		if t.IsUnion() && list.next > before {
			return
		}
	}
}
