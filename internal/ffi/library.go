package ffi

import (
	"runtime"
	"strings"
	"unsafe"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/ctype"
	"github.com/luajitgo/luajitgo/interp"
)

// Open returns the library's table. The names of the system and the processor are LuaJIT's.
func Open(m *interp.Machine, os, arch string) *gcrt.Table {
	s, t := Of(m), m.NewTable(0, 24)
	for _, e := range [...]struct {
		name    string
		fn      interp.Native
		builtin gcrt.Builtin
	}{
		{"cdef", s.libCdef, interp.BuiltinNone},
		{"new", s.libNew, interp.BuiltinCNew},
		{"cast", s.libCast, interp.BuiltinCCast},
		{"typeof", s.libTypeOf, interp.BuiltinCTypeOf},
		{"istype", s.libIsType, interp.BuiltinCIsType},
		{"sizeof", s.libSizeOf, interp.BuiltinCSizeOf},
		{"alignof", s.libAlignOf, interp.BuiltinNone},
		{"offsetof", s.libOffsetOf, interp.BuiltinNone},
		{"metatype", s.libMetatype, interp.BuiltinNone},
		{"gc", s.libGC, interp.BuiltinNone},
		{"string", s.libString, interp.BuiltinCString},
		{"copy", s.libCopy, interp.BuiltinCCopy},
		{"fill", s.libFill, interp.BuiltinCFill},
		{"abi", libABI, interp.BuiltinNone},
		{"errno", s.libErrno, interp.BuiltinNone},
		{"load", s.libLoad, interp.BuiltinNone},
	} {
		m.SetField(t, e.name, m.NewFunction(e.fn, e.builtin))
	}
	m.SetField(t, "C", s.newNamespace(0))
	m.SetField(t, "os", m.NewString(os).Value())
	m.SetField(t, "arch", m.NewString(arch).Value())
	return t
}

// maxParsed bounds the names of types that are remembered, and maxRemembered their length.
const (
	maxParsed     = 1024
	maxRemembered = 256
)

// ParseWork is the work of a declaration, whether or not it is remembered.
func ParseWork(source string) interp.Work { return interp.ValueWork.Times(len(source)) }

// Parsed returns the type that source has named before and always will, or nil.
func (s *State) Parsed(source string) *ctype.Type { return s.parsed[source] }

// checkType returns argument 1, which names a type or has one.
func (s *State) checkType(arguments ...ctype.Argument) *ctype.Type {
	m, v := s.m, s.m.Arg(1)
	if v.IsCData() {
		if len(arguments) > 0 {
			m.ArgError(1, "wrong number of type parameters")
		}
		return s.TypeOf(v)
	}
	if v.Tag != gcrt.TagString {
		m.TypeError(1, "C type")
	}
	source := v.Str().View()
	m.Spend(ParseWork(source))
	if t := s.parsed[source]; t != nil && len(arguments) == 0 {
		return t
	}
	t, err := s.Parse(source, arguments...)
	if err != nil {
		m.Errorf("%s", err)
	}
	// A brace defines a type, which is a new one every time.
	if len(source) <= maxRemembered && !strings.ContainsAny(source, "{$") {
		if len(s.parsed) >= maxParsed {
			clear(s.parsed)
		}
		s.parsed[strings.Clone(source)] = t
	}
	return t
}

// typeArguments returns what the arguments after a declaration put for its dollar signs.
func (s *State) typeArguments() (arguments []ctype.Argument) {
	for i := 2; i <= s.m.Size(); i++ {
		var a ctype.Argument
		switch v := s.m.Arg(i); {
		case v.IsCData():
			a.Type = s.TypeOf(v)
		case v.IsNumber():
			a.Number = s.m.CheckInt(i)
		case v.Tag == gcrt.TagString && v.Str().Len() > 0:
			a.Name = v.Str().View()
		default:
			s.m.TypeError(i, "type parameter")
		}
		arguments = append(arguments, a)
	}
	return arguments
}

func (s *State) checkCData(i int) gcrt.Value {
	if !s.m.Arg(i).IsCData() {
		s.m.TypeError(i, "cdata")
	}
	return s.m.Arg(i)
}

// CheckScalar returns argument i converted to t.
func (s *State) CheckScalar(i int, t *ctype.Type) uint64 {
	return conversion{State: s, argument: i}.scalar(t, s.m.CheckAny(i))
}

// CheckLength returns argument i as a number of bytes to work on.
func (s *State) CheckLength(i int) int64 {
	n := int64(s.CheckScalar(i, s.Int64))
	if n < 0 || n > ctype.MaxSize {
		s.m.ArgError(i, "length out of range")
	}
	s.m.Spend(interp.CopyWork.Times(int(n)))
	return n
}

// CheckBytes returns n bytes at argument i, which converts to the pointer type t.
func (s *State) CheckBytes(i int, t *ctype.Type, n int64) []byte {
	at := gcrt.Addr(s.CheckScalar(i, t))
	if at == 0 && n != 0 {
		s.m.ArgError(i, "pointer is NULL")
	}
	return bytesAt(at, n)
}

func (s *State) libCdef(m *interp.Machine) int {
	source := m.CheckString(1)
	m.Spend(ParseWork(source))
	if err := s.Declare(source, s.typeArguments()...); err != nil {
		m.Errorf("%s", err)
	}
	return 0
}

func (s *State) libTypeOf(m *interp.Machine) int {
	return m.Return(s.ObjectFor(s.checkType(s.typeArguments()...)))
}

func (s *State) libNew(m *interp.Machine) int {
	t, first := s.checkType(), 2
	size := t.Size()
	if t.IsVariable() {
		size, first = t.SizeWith(int64(s.CheckScalar(2, s.Int64))), 3
	}
	if size == ctype.Unknown {
		m.ArgError(1, sizeUnknown)
	}
	c := conversion{State: s}
	if IsScalar(t) {
		word := uint64(0)
		if m.Size() > 2 {
			c.refuseExcess(t)
		} else if m.Size() == 2 {
			word = c.scalar(t, m.Arg(2))
		}
		return m.Return(s.Box(t, word))
	}
	m.Spend(interp.CopyWork.Times(int(size)))
	if size > gcrt.MaxInlineBlock {
		m.Reserve(size + t.Align())
	}
	object := s.newBytes(t, size)
	c.initialize(t, gcrt.Addr(object.Word), size, m.Values()[first-1:])
	m.Push(object.Value())
	if meta := s.metatypes[t.Plain]; meta != nil && t.Kind == ctype.Struct {
		if fn := m.Metamethod(gcrt.AddrOf(meta), gcrt.EventGC); !fn.IsNil() {
			s.setFinalizer(object.Value(), fn)
		}
	}
	return 1
}

func (s *State) libCast(m *interp.Machine) int {
	t, v := s.checkType(), m.CheckAny(2)
	if !IsScalar(t) {
		m.ArgError(1, "invalid C type")
	}
	if v.IsCData() && v.CData().Type == uint32(t.ID) {
		return m.Return(v) // which keeps its finalizer
	}
	return m.Return(s.Box(t, conversion{State: s, cast: true}.scalar(t, v)))
}

// IsType is ffi.istype.
func IsType(t, of *ctype.Type) bool {
	t, of = t.Referent().Plain, of.Referent().Plain
	switch {
	case t.Kind == ctype.Struct && of.Kind == ctype.Pointer:
		return t == of.Elem.Plain
	case t.Kind == of.Kind && t.Size() == of.Size() && (t.Kind == ctype.Pointer || t.Kind == ctype.Array):
		return ctype.Compatible(t.Elem, of.Elem, ctype.ToMatch)
	}
	return t == of
}

func (s *State) libIsType(m *interp.Machine) int {
	t, v := s.checkType(), m.CheckAny(2)
	return m.Return(gcrt.Bool(v.IsCData() && IsType(t, s.TypeOf(v))))
}

func (s *State) libSizeOf(m *interp.Machine) int {
	t := s.checkType()
	size := t.Referent().Size()
	switch v := m.Arg(1); {
	case t.IsVariable() && v.IsCData() && !IsTypeObject(v):
		size = int64(v.CData().Size)
	case t.IsVariable():
		size = t.SizeWith(int64(s.CheckScalar(2, s.Int64)))
	}
	if size == ctype.Unknown {
		return m.Return(gcrt.Nil)
	}
	return m.Return(gcrt.Int(size))
}

func (s *State) libAlignOf(m *interp.Machine) int {
	return m.Return(gcrt.Int(s.checkType().Referent().Align()))
}

func (s *State) libOffsetOf(m *interp.Machine) int {
	t, name := s.checkType().Referent(), m.CheckString(2)
	if t.Kind != ctype.Struct || t.Record.Member(name) == nil || t.Record.Member(name).IsConstant {
		return 0
	}
	f := t.Record.Member(name)
	m.Push(gcrt.Int(f.Offset))
	if f.Bits == 0 {
		return 1
	}
	m.Push(gcrt.Int(int64(f.Shift)))
	m.Push(gcrt.Int(int64(f.Bits)))
	return 3
}

func (s *State) libMetatype(m *interp.Machine) int {
	t, meta := s.checkType(), m.CheckTable(2)
	if !takesMetatype(t) {
		m.ArgError(1, "invalid C type")
	}
	if s.metatypes[t.Plain] != nil {
		m.Errorf("cannot change a protected metatable")
	}
	object := s.ObjectFor(t)
	s.metatypes[t.Plain] = s.keep(meta.Value()).Table()
	meta.Flags |= gcrt.SharedMeta
	if s.plain[t.Plain] {
		clear(s.plain)
		m.FlushJIT()
	}
	return m.Return(object)
}

func (s *State) libGC(m *interp.Machine) int {
	v, fn := s.checkCData(1), m.CheckAny(2)
	if t := s.TypeOf(v); IsTypeObject(v) || t.Kind != ctype.Pointer && t.Kind != ctype.Reference && !t.IsAggregate() {
		m.ArgError(1, "invalid C type")
	}
	s.setFinalizer(v, fn)
	return m.Return(v)
}

func (s *State) libString(m *interp.Machine) int {
	var bytes []byte
	if m.Arg(2).IsNil() {
		start, n := unsafe.Pointer(&s.CheckBytes(1, s.String, 1)[0]), 0
		for *(*byte)(unsafe.Add(start, n)) != 0 {
			n++
		}
		m.Spend(interp.ScanWork.Times(n))
		bytes = unsafe.Slice((*byte)(start), n)
	} else {
		bytes = s.CheckBytes(1, s.ConstVoidPointer, s.CheckLength(2))
	}
	// No collection may come first: a pointer does not keep its target alive.
	return m.Return(m.NewStringBytes(bytes).Value())
}

func (s *State) libCopy(m *interp.Machine) int {
	var n int64
	source := m.Arg(2)
	if source.Tag == gcrt.TagString && m.Size() < 3 {
		n = int64(source.Str().Len()) + 1
		m.Spend(interp.CopyWork.Times(int(n)))
	} else {
		n = s.CheckLength(3)
	}
	copy(s.CheckBytes(1, s.VoidPointer, n), s.CheckBytes(2, s.ConstVoidPointer, n))
	return 0
}

func (s *State) libFill(m *interp.Machine) int {
	bytes, b := s.CheckBytes(1, s.VoidPointer, s.CheckLength(2)), byte(0)
	if !m.Arg(3).IsNil() {
		b = byte(s.CheckScalar(3, s.Int))
	}
	Fill(bytes, b)
	return 0
}

// Fill sets all of bytes to b.
func Fill(bytes []byte, b byte) {
	if b == 0 || len(bytes) == 0 {
		clear(bytes)
		return
	}
	bytes[0] = b
	for n := 1; n < len(bytes); n *= 2 {
		copy(bytes[n:], bytes[:n])
	}
}

func libABI(m *interp.Machine) int {
	holds := false
	switch m.CheckString(1) {
	case "le", "fpu", "hardfp":
		holds = true
	case "64bit", "gc64":
		holds = ctype.PointerSize == 8
	case "32bit":
		holds = ctype.PointerSize == 4
	case "win":
		holds = runtime.GOOS == "windows"
	}
	return m.Return(gcrt.Bool(holds))
}
