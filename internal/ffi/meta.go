package ffi

import (
	"math"
	"strconv"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/ctype"
	"github.com/luajitgo/luajitgo/interp"
)

// owner returns the type whose metatype applies to t: that of a struct also serves
// the pointers and references to it.
func owner(t *ctype.Type) *ctype.Type {
	if t = t.Referent(); t.Kind == ctype.Pointer {
		t = t.Elem
	}
	return t.Plain
}

func takesMetatype(t *ctype.Type) bool {
	return t.Kind == ctype.Struct || t.Kind == ctype.Complex || t.Kind == ctype.Vector
}

// RelyOnMetatype returns the metatable that applies to t, which compiled code may
// keep using. If it is nil, all code is discarded when t gets one.
func (s *State) RelyOnMetatype(t *ctype.Type) *gcrt.Table {
	meta := s.metatypes[owner(t)]
	if meta == nil {
		s.plain[owner(t)] = true
	}
	return meta
}

// MetaRule returns where a metamethod of C data comes from: from the metatype under
// key, unless that is nil, and failing that it is fallback.
func (s *State) MetaRule(object gcrt.Value, e gcrt.Event) (key, fallback gcrt.Value) {
	key = gcrt.At[gcrt.String](s.m.Events[e]).Value()
	isType, isFunction := IsTypeObject(object), owner(s.TypeOf(object)).Kind == ctype.Function
	switch {
	case isType && e == gcrt.EventCall:
		return s.newKey, s.construct
	case e == gcrt.EventGC, isType && e != gcrt.EventIndex && e != gcrt.EventNewIndex:
		key = gcrt.Nil
	case isFunction && e == gcrt.EventCall:
		return gcrt.Nil, s.call
	case isFunction && e == gcrt.EventIndex:
		return gcrt.Nil, s.callbackMethods.Value()
	}
	return key, s.defaults[e]
}

// Meta is part of [interp.CRules].
func (s *State) Meta(object gcrt.Value, e gcrt.Event) gcrt.Value {
	key, fallback := s.MetaRule(object, e)
	if key.IsNil() {
		return fallback
	}
	if meta := s.metatypes[owner(s.TypeOf(object))]; meta != nil {
		if handler := s.m.GetShort(meta, key.Str()); !handler.IsNil() {
			return handler
		}
	}
	return fallback
}

// Iterate is the body of pairs or ipairs, given its event, for C data as argument 1.
func Iterate(m *interp.Machine, event string) int {
	s, handler := Of(m), gcrt.Nil
	if meta := s.metatypes[owner(s.TypeOf(m.Arg(1)))]; meta != nil {
		handler = m.Field(meta, event)
	}
	if handler.IsNil() {
		s.fail("'%s' has no '%s' metamethod", s.describe(m.Arg(1)), event)
	}
	m.SetSize(1)
	m.Insert(1, handler)
	return m.Forward(3)
}

func (s *State) refuseLength(m *interp.Machine) int {
	s.fail("attempt to get length of '%s'", s.describe(m.Arg(1)))
	return 0
}

// refuseConcat is the left operand's, so the right one may still have its own.
func (s *State) refuseConcat(m *interp.Machine) int {
	if handler := m.Meta(m.Arg(2), gcrt.EventConcat); !handler.IsNil() && !gcrt.RawEqual(handler, s.defaults[gcrt.EventConcat]) {
		m.Insert(1, handler)
		return m.Forward(1)
	}
	s.fail("attempt to concatenate '%s' and '%s'", s.describe(m.Arg(1)), s.describe(m.Arg(2)))
	return 0
}

func (s *State) refuseCall(m *interp.Machine) int {
	s.fail("'%s' is not callable", s.describe(m.Arg(1)))
	return 0
}

func addressKey(v gcrt.Value) gcrt.Value { return gcrt.Value{Bits: v.Bits, Tag: gcrt.TagLight} }

// setFinalizer gives C data one, or with nil takes it away.
func (s *State) setFinalizer(object, fn gcrt.Value) {
	if !fn.IsNil() {
		s.m.SetUserdataMetatable(object.Userdata(), s.Shared) // which has the collector watch it
	}
	s.m.Set(s.finalizers, addressKey(object), fn)
}

func (s *State) finalize(m *interp.Machine) int {
	fn := m.Get(s.finalizers, addressKey(m.Arg(1)))
	if fn.IsNil() {
		return 0
	}
	m.Insert(1, fn)
	m.Set(s.finalizers, addressKey(m.Arg(2)), gcrt.Nil)
	return m.Forward(0)
}

func (s *State) toString(m *interp.Machine) int {
	m.PushString(s.text(s.checkCData(1)))
	return 1
}

func (s *State) text(v gcrt.Value) string {
	t, x := s.TypeOf(v), s.OperandOf(v)
	place := "NULL"
	switch {
	case IsTypeObject(v):
		return "ctype<" + t.String() + ">"
	case IsUint64(x.Type):
		return strconv.FormatUint(x.Bits, 10) + "ULL"
	case x.Type.Kind == ctype.Int && x.Type.Size() == 8:
		return strconv.FormatInt(int64(x.Bits), 10) + "LL"
	case x.Type.Kind == ctype.Complex && IsScalar(x.Type.Elem):
		return s.complexText(x.Part(0).Number(), x.Part(1).Number())
	case x.Type.Kind == ctype.Enum:
		place = strconv.Itoa(int(int32(x.Bits)))
	case isWordNumber(t):
		place = addressText(uint64(v.CData().Payload()))
	case x.Bits != 0:
		place = addressText(x.Bits)
	}
	return "cdata<" + t.String() + ">: " + place
}

// addressText writes whole bytes, and at least four.
func addressText(address uint64) string {
	digits := strconv.FormatUint(address, 16)
	return "0x" + "0000000"[:max(8-len(digits), len(digits)%2)] + digits
}

func (s *State) complexText(re, im float64) string {
	text := s.m.AppendNumber(nil, gcrt.Float(re))
	if !math.Signbit(im) || math.IsNaN(im) {
		text = append(text, '+')
	}
	text = s.m.AppendNumber(text, gcrt.Float(im))
	if math.IsNaN(im) || math.IsInf(im, 0) {
		return string(text) + "I"
	}
	return string(text) + "i"
}
