package ffi

import (
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/ctype"
	"github.com/luajitgo/luajitgo/interp"
)

// Part is a field, a constant or an element. Its Type has the qualifiers of the
// whole, and its Offset counts from the address in the whole's operand.
type Part struct {
	ctype.Field
	// Whole is the struct, the array or the pointer that it belongs to.
	Whole *ctype.Type
	// IsElement says that the key, times the size of Type, adds to Offset.
	IsElement bool
}

// Writable reports whether the part can be assigned.
func (p *Part) Writable() bool {
	return !p.IsConstant && p.Type.Referent().Assignable() && p.Whole.Kind != ctype.Complex && p.Whole.Kind != ctype.Vector
}

// PartOf returns the part of C data that key names.
func (s *State) PartOf(object, key gcrt.Value) (part Part, ok bool) {
	t := s.TypeOf(object).Referent()
	if key.Tag != gcrt.TagString {
		_, isNumber := NumberOf(s.m, key)
		ok = (isNumber || key.IsNumber()) && (t.Kind == ctype.Pointer || t.Length != 0 || t.Kind == ctype.Array) && !IsTypeObject(object)
		return Part{ctype.Field{Type: t.Elem}, t, true}, ok
	}
	name := key.Str().View()
	if t.Kind == ctype.Pointer && t.Elem.Kind == ctype.Struct {
		t = t.Elem
	}
	if t.Kind == ctype.Complex && (name == "re" || name == "im") && !IsTypeObject(object) {
		if part = (Part{Field: ctype.Field{Type: t.Elem}, Whole: t}); name == "im" {
			part.Offset = t.Elem.Size()
		}
		return part, true
	}
	if t.Kind != ctype.Struct {
		return part, false
	}
	f := t.Record.Member(name)
	if f == nil || IsTypeObject(object) && !f.IsConstant {
		return part, false
	}
	part = Part{Field: *f, Whole: t}
	part.Type = s.Qualified(f.Type, t.Qualifiers)
	return part, true
}

// AddressOf returns where a part is.
func (s *State) AddressOf(object, key gcrt.Value, part *Part) gcrt.Addr {
	offset := part.Offset
	if part.IsElement {
		if part.Type.Size() == ctype.Unknown {
			s.fail(sizeUnknown)
		}
		i := key.Int()
		if key.Tag != gcrt.TagInt {
			i = int64(conversion{State: s}.scalar(s.Int64, key))
		}
		if part.Whole.Kind == ctype.Complex {
			i &= 1
		}
		offset = i * part.Type.Size()
	}
	return gcrt.Addr(s.userdataOperand(object).Bits + uint64(offset))
}

// Index is part of [interp.CRules].
func (s *State) Index(object, key gcrt.Value) (gcrt.Value, bool) {
	switch part, ok := s.PartOf(object, key); {
	case !ok:
		return gcrt.Nil, false
	case part.IsConstant:
		return gcrt.Int(part.Value), true
	case part.Bits != 0:
		return s.valueOf(s.BitFieldType(&part), loadBitField(&part, s.AddressOf(object, key, &part))), true
	default:
		return s.load(part.Type, s.AddressOf(object, key, &part)), true
	}
}

// BitFieldType returns the type that a bit field is read as: for an enum, a plain integer.
func (s *State) BitFieldType(p *Part) *ctype.Type {
	if p.Type.Kind == ctype.Enum {
		return s.Integer(p.Type.Size(), p.Type.Unsigned())
	}
	return p.Type
}

// Store is part of [interp.CRules].
func (s *State) Store(object, key, v gcrt.Value) bool {
	switch part, ok := s.PartOf(object, key); {
	case !ok && part.Whole == nil && target(s.TypeOf(object).Referent()).IsConst() && !s.Meta(object, gcrt.EventNewIndex).IsNil(),
		ok && !part.Writable():
		s.fail(writesConstant)
	case !ok:
		return false
	case part.Bits != 0:
		storeBitField(part.Shift, part.Bits, s.AddressOf(object, key, &part), conversion{State: s}.scalar(part.Type, v))
	default:
		s.assign(part.Type, s.AddressOf(object, key, &part), v)
	}
	return true
}

const writesConstant = "attempt to write to constant location"

func (s *State) assign(t *ctype.Type, at gcrt.Addr, v gcrt.Value) {
	if t.Kind == ctype.Reference {
		t, at = t.Elem, gcrt.Addr(loadBits(t, at))
	}
	s.m.Spend(interp.CopyWork.Times(int(t.Size())))
	conversion{State: s, overruns: v.Tag == gcrt.TagString}.store(t, at, t.Size(), v)
}

// RefuseKey is part of [interp.CRules].
func (s *State) RefuseKey(object, key gcrt.Value) {
	if key.Tag != gcrt.TagString {
		s.fail("'%s' cannot be indexed with '%s'", s.describe(object), s.describe(key))
	}
	t := s.TypeOf(object).Referent()
	if t.Kind == ctype.Pointer && t.Elem.Kind == ctype.Struct {
		t = t.Elem
	}
	s.fail("'%s' has no member named '%s'", t, key.Str().View())
}
