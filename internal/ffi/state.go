// Package ffi is LuaJIT's foreign function interface: C data, its conversions and
// operators, and the library. It is pure Go. Calls into C go through a [Linker].
//
// What an operation does depends on the types of its operands, and the functions
// that decide it are exported, so that the JIT's recorder decides the same.
//
// C data of a scalar type has its value in its Word, as an [Operand] has. Any
// other has an address there: of its own bytes, of a function, or of what it
// refers to. Nothing checks an address, so a script can do all that C can.
package ffi

import (
	"math"
	"unsafe"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/ctype"
	"github.com/luajitgo/luajitgo/interp"
)

// TypeObject is the Type of what ffi.typeof returns, whose Word is a [ctype.ID].
const TypeObject = math.MaxInt32

// State is a machine's FFI.
type State struct {
	*ctype.Scope
	m *interp.Machine
	// Shared is the metatable of all C data. It only answers getmetatable.
	Shared *gcrt.Table
	// root has the other objects as keys. finalizers is by the address of the object.
	root, finalizers *gcrt.Table
	// defaults has the metamethods for types without their own.
	defaults        [gcrt.NumEvents]gcrt.Value
	construct, call gcrt.Value
	newKey          gcrt.Value
	metatypes       map[*ctype.Type]*gcrt.Table
	typeObjects     map[*ctype.Type]gcrt.Value
	parsed          map[string]*ctype.Type
	// plain has the types that compiled code takes to have no metatype.
	plain map[*ctype.Type]bool

	calls
}

// Of returns m's FFI, which it makes when it is first needed. That gives scripts
// nothing: without the library, C data is only ever a number.
func Of(m *interp.Machine) *State {
	if s, ok := m.CRules.(*State); ok {
		return s
	}
	s := &State{Scope: ctype.NewScope(), m: m, root: m.NewTable(0, 0),
		metatypes: map[*ctype.Type]*gcrt.Table{}, typeObjects: map[*ctype.Type]gcrt.Value{},
		parsed: map[string]*ctype.Type{}, plain: map[*ctype.Type]bool{}}
	s.Shared, s.finalizers, s.functions, s.callbackMethods = s.newTable(), s.newTable(), s.newTable(), s.newTable()
	m.SetField(s.Shared, gcrt.EventMetatable.String(), m.NewString("ffi").Value())
	s.newKey = s.keep(m.NewString("__new").Value())
	s.construct, s.call = s.newFunction(s.libNew, interp.BuiltinCNew), s.newFunction(s.callC, interp.BuiltinNone)
	for e, fn := range map[gcrt.Event]interp.Native{gcrt.EventGC: s.finalize, gcrt.EventToString: s.toString,
		gcrt.EventLen: s.refuseLength, gcrt.EventConcat: s.refuseConcat, gcrt.EventCall: s.refuseCall} {
		s.defaults[e] = s.newFunction(fn, interp.BuiltinNone)
	}
	m.SetField(s.callbackMethods, "free", m.NewFunction(s.freeCallback, interp.BuiltinNone))
	m.SetField(s.callbackMethods, "set", m.NewFunction(s.setCallback, interp.BuiltinNone))
	m.SetCRules(s)
	return s
}

// Root is part of [interp.CRules].
func (s *State) Root() gcrt.Value { return s.root.Value() }

// keep makes v live as long as the machine.
func (s *State) keep(v gcrt.Value) gcrt.Value {
	s.m.Set(s.root, v, gcrt.Bool(true))
	return v
}

func (s *State) newTable() *gcrt.Table { return s.keep(s.m.NewTable(0, 0).Value()).Table() }

func (s *State) newFunction(fn interp.Native, b gcrt.Builtin) gcrt.Value {
	return s.keep(s.m.NewFunction(fn, b))
}

// fail raises an error at the instruction that is running, or that called the library.
func (s *State) fail(format string, args ...any) {
	if f, ok := s.m.Frame(s.m.Thread(), 0); ok && f.Function != nil {
		s.m.RuntimeError(format, args...)
	}
	s.m.Errorf(format, args...)
}

// IsTypeObject reports whether v is what ffi.typeof returns.
func IsTypeObject(v gcrt.Value) bool { return v.IsCData() && v.CData().Type == TypeObject }

// TypeOf returns the type of C data, or the one that a type object stands for.
func (s *State) TypeOf(v gcrt.Value) *ctype.Type {
	if c := v.CData(); c.Type != TypeObject {
		return s.ByID(ctype.ID(c.Type))
	}
	return s.ByID(ctype.ID(v.CData().Word))
}

// ObjectFor returns the type object of t, of which there is only one.
func (s *State) ObjectFor(t *ctype.Type) gcrt.Value {
	v, ok := s.typeObjects[t]
	if !ok {
		v = s.keep(s.m.NewCWord(s.Shared, TypeObject, uint64(t.ID)).Value())
		s.typeObjects[t] = v
	}
	return v
}

// IsScalar reports whether a value of type t is held in a word.
func IsScalar(t *ctype.Type) bool {
	return (t.IsNumber() || t.Kind == ctype.Pointer || t.Kind == ctype.Reference) && t.Size() > 0 && t.Size() <= 8
}

// Box returns C data that has word as its value, or as its address.
func (s *State) Box(t *ctype.Type, word uint64) gcrt.Value {
	return s.m.NewCWord(s.Shared, uint32(t.ID), word).Value()
}

// NewLiteral returns the value of a constant such as 1LL or 2i.
func NewLiteral(m *interp.Machine, k *frontend.Constant) gcrt.Value {
	s := Of(m)
	switch k.Kind {
	case frontend.ConstInt64:
		return s.Box(s.Int64, uint64(k.Int))
	case frontend.ConstUint64:
		return s.Box(s.Uint64, uint64(k.Int))
	}
	return s.NewComplex(0, k.Float)
}

// NewComplex returns a complex double.
func (s *State) NewComplex(re, im float64) gcrt.Value {
	c := s.newBytes(s.Complex, s.Complex.Size())
	*gcrt.At[[2]float64](gcrt.Addr(c.Word)) = [2]float64{re, im}
	return c.Value()
}

func (s *State) newBytes(t *ctype.Type, size int64) *gcrt.CData {
	return s.m.NewCBytes(s.Shared, uint32(t.ID), size, t.Align())
}

func bytesAt(a gcrt.Addr, n int64) []byte {
	if n == 0 {
		return nil
	}
	return unsafe.Slice((*byte)(a.Pointer()), n)
}

// describe names the type of any value, for a message.
func (s *State) describe(v gcrt.Value) string {
	if v.IsCData() {
		return s.TypeOf(v).Referent().String()
	}
	return v.Tag.TypeName()
}
