package jit

import (
	"slices"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/ctype"
	"github.com/luajitgo/luajitgo/internal/ffi"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
)

// This file records the filling of small structs and arrays, a scalar at a time.
// Loads of their fields then find those scalars, and the objects can be sunk.

// maxContents is the size of the largest that a trace fills itself.
const maxContents = 128

// isSmall reports whether a trace can make an object of type t, which is no scalar.
func isSmall(t *ctype.Type) bool {
	return t.Size() > 0 && t.Size() <= maxContents && t.Align() <= gcrt.MaxCDataAlign
}

// A leaf is a scalar within an object.
type leaf struct {
	interp.Scalar
	offset int64
	bits   ir.Ref
}

// contents gathers leaves, so that every load and guard precedes the first store.
type contents struct {
	*recorder
	leaves []leaf
}

// leavesOf appends leaves that cover all of t. Unions, bit fields and padding are plain bytes.
func leavesOf(leaves []leaf, t *ctype.Type, at int64) []leaf {
	covered, end := at, at+t.Size()
	switch {
	case t.Size() <= 0:
	case ffi.IsScalar(t):
		return append(leaves, leaf{Scalar: ffi.ScalarOf(t), offset: at})
	case t.Length > 0:
		for ; covered < end; covered += t.Elem.Size() {
			leaves = leavesOf(leaves, t.Elem, covered)
		}
	case t.Kind == ctype.Struct && !t.IsUnion():
		for _, f := range t.Record.Fields {
			if f.Bits == 0 && f.Type.Size() > 0 {
				leaves = leavesOf(plainBytes(leaves, covered, at+f.Offset), f.Type, at+f.Offset)
				covered = at + f.Offset + f.Type.Size()
			}
		}
	}
	return plainBytes(leaves, covered, end)
}

func plainBytes(leaves []leaf, from, to int64) []leaf {
	for from < to {
		width := int64(8)
		for from%width != 0 || from+width > to {
			width /= 2
		}
		leaves, from = append(leaves, leaf{Scalar: unsignedBytes(width), offset: from}), from+width
	}
	return leaves
}

func (c *contents) add(l leaf) {
	c.leaves = slices.DeleteFunc(c.leaves, func(old leaf) bool { return old.offset == l.offset && old.Width <= l.Width })
	c.leaves = append(c.leaves, l)
}

func (c *contents) zero(t *ctype.Type, at int64) {
	for _, l := range leavesOf(nil, t, at) {
		if l.bits = c.b.Int(0); l.Kind == interp.FloatPart {
			l.bits = c.b.Float(0)
		}
		c.add(l)
	}
}

// copy takes an object of type t from a place.
func (c *contents) copy(t *ctype.Type, at int64, from foreignPlace) {
	c.copyLeaves(leavesOf(nil, t, 0), at, from)
}

func (c *contents) copyLeaves(leaves []leaf, at int64, from foreignPlace) {
	for _, l := range leaves {
		p := from
		p.offset += int32(l.offset)
		c.add(leaf{l.Scalar, at + l.offset, c.loadBits(l.Scalar, p)})
	}
}

// put converts v to a value of type t.
func (c *contents) put(t *ctype.Type, at int64, v value) bool {
	if ffi.IsScalar(t) {
		bits, ok := c.scalarOf(t, v, false)
		c.add(leaf{ffi.ScalarOf(t), at, bits})
		return ok
	}
	if t.Size() <= 0 || t.Size() > maxContents {
		return false
	}
	if c.is(&v, gcrt.TagTable) {
		return t.Kind == ctype.Struct && c.putTable(t, at, v)
	}
	x, ok := c.operandOf(v)
	if ok = ok && ffi.Copies(t, x.Type); ok {
		c.copy(t, at, c.placeAt(x.bits))
	}
	return ok
}

func isPlainField(f ctype.Field) bool { return f.Name != "" && f.Bits == 0 }

// putTable fills a struct of scalars.
func (c *contents) putTable(t *ctype.Type, at int64, table value) bool {
	fields := t.Record.Fields
	if t.IsUnion() || slices.ContainsFunc(fields, func(f ctype.Field) bool { return !isPlainField(f) || !ffi.IsScalar(f.Type) }) {
		return false
	}
	element := func(i int) value { return c.rawGet(table, c.integerConstant(int64(i))) }
	first := 0
	if c.isNil(element(0)) {
		first = 1
	}
	byName := c.isNil(element(first))
	c.zero(t, at)
	for i, f := range fields {
		var v value
		if byName {
			v = c.rawGet(table, c.constant(c.m.NewString(f.Name).Value()))
		} else {
			v = element(first + i)
		}
		switch absent := c.isNil(v); {
		case absent && !byName:
			return true
		case !absent && !c.put(f.Type, at+f.Offset, v):
			return false
		}
	}
	return true
}

// initialize fills a new object from the arguments of ffi.new.
func (c *contents) initialize(t *ctype.Type, values []value) bool {
	if len(values) == 1 {
		v := c.typed(values[0])
		if c.isCData(&v) {
			c.typeOf(v)
		} else if v.now.Tag == gcrt.TagUserdata {
			return false
		}
		if ffi.IsWholeValue(t, v.now, c.ffi().OperandOf(v.now).Type) {
			return c.put(t, 0, v)
		}
	}
	c.zero(t, 0)
	if t.Kind == ctype.Struct {
		for i, v := range values {
			fields := t.Record.Fields
			if i == len(fields) || i > 0 && t.IsUnion() || !isPlainField(fields[i]) || !c.put(fields[i].Type, fields[i].Offset, v) {
				return false
			}
		}
		return true
	}
	if len(values) == 1 {
		values = slices.Repeat(values, int(t.Length))
	}
	for i, v := range values {
		if int64(i) == t.Length || !c.put(t.Elem, int64(i)*t.Elem.Size(), v) {
			return false
		}
	}
	return true
}

func (c *contents) storeAll(to foreignPlace) {
	for _, l := range c.leaves {
		p := to
		p.offset += int32(l.offset)
		c.storeAt(p.base, p.index, p.as(scalarPlace(l.Scalar)), l.bits)
	}
}

// newObject returns C data of a small type, all of whose leaves have been given.
func (c *contents) newObject(t *ctype.Type) value {
	object := c.allocCData(t, t.Size())
	c.store(object, cdataWord, c.b.Inner(object, gcrt.CDataSize))
	c.storeAll(foreignPlace{base: object, offset: gcrt.CDataSize})
	return c.result(gcrt.TagUserdata, object)
}
