package ctype

import "encoding/binary"

// These bound the memory that declarations can take.
const (
	maxTypes = 1 << 16
	maxNames = 1 << 20
)

// Scope holds the types and the names that have been declared.
type Scope struct {
	// These are the types that the FFI itself needs.
	Void, Bool, Char, Int, Uint, Int64, Uint64, Size, Float, Double, Complex *Type
	VoidPointer, ConstVoidPointer, String                                    *Type

	types    []*Type
	interned map[traits]*Type
	symbols  map[string]*Symbol
	tags     map[string]*Type
	names    int
}

// Symbol is what an identifier has been declared as.
type Symbol struct {
	Class SymbolClass
	Type  *Type
	// Value is that of a Constant.
	Value int64
	// Linkage is an External's name in its library.
	Linkage string
}

// SymbolClass is the sort of a symbol.
type SymbolClass uint8

// An External is a function or a variable.
const (
	Typedef SymbolClass = iota
	Constant
	External
)

// NewScope returns a scope with the types of stddef.h and stdint.h.
func NewScope() *Scope {
	s := &Scope{interned: map[traits]*Type{}, symbols: map[string]*Symbol{}, tags: map[string]*Type{}}
	s.Void = s.intern(traits{Kind: Void, size: Unknown}, nil)
	s.Bool = s.intern(traits{Kind: Bool, size: 1, unsigned: true}, nil)
	s.Char, s.Size = s.Integer(1, unsignedChar), s.Integer(PointerSize, true)
	s.Int, s.Uint, s.Int64, s.Uint64 = s.Integer(4, false), s.Integer(4, true), s.Integer(8, false), s.Integer(8, true)
	s.Float, s.Double = s.real(4), s.real(8)
	s.Complex = s.complexOf(s.Double)
	s.VoidPointer, s.ConstVoidPointer = s.PointerTo(s.Void), s.PointerTo(s.Qualified(s.Void, Const))
	s.String = s.PointerTo(s.Qualified(s.Char, Const))

	signedWord, wide := s.Integer(PointerSize, false), s.Integer(4, unsignedChar)
	if windows {
		wide = s.Integer(2, true)
	}
	for name, t := range map[string]*Type{
		"va_list": s.VoidPointer, "__builtin_va_list": s.VoidPointer, "__gnuc_va_list": s.VoidPointer,
		"ptrdiff_t": signedWord, "ssize_t": signedWord, "intptr_t": signedWord, "size_t": s.Size, "uintptr_t": s.Size, "wchar_t": wide,
		"int8_t": s.Integer(1, false), "int16_t": s.Integer(2, false), "int32_t": s.Int, "int64_t": s.Int64,
		"uint8_t": s.Integer(1, true), "uint16_t": s.Integer(2, true), "uint32_t": s.Uint, "uint64_t": s.Uint64,
		"__int128_t": s.Integer(16, false), "__uint128_t": s.Integer(16, true),
	} {
		s.symbols[name] = &Symbol{Class: Typedef, Type: t}
	}
	return s
}

// Lookup returns the declaration of a name, or nil.
func (s *Scope) Lookup(name string) *Symbol { return s.symbols[name] }

// ByID returns the type with a number.
func (s *Scope) ByID(id ID) *Type { return s.types[id] }

// Full reports whether the parser refuses to make more types. The methods below
// still make them, but can derive only a few from each.
func (s *Scope) Full() bool { return len(s.types) >= maxTypes || s.names >= maxNames }

func (s *Scope) intern(key traits, params []*Type) *Type {
	if t := s.interned[key]; t != nil {
		return t
	}
	t := &Type{traits: key, ID: ID(len(s.types)), Params: params}
	s.types, s.interned[key], t.Plain = append(s.types, t), t, t
	if key.Qualifiers != 0 || key.align != 0 {
		if key.Kind == Array {
			key.Elem = key.Elem.Plain
		}
		key.Qualifiers, key.align = 0, 0
		t.Plain = s.intern(key, params)
	}
	return t
}

// Integer returns the integer type of a size.
func (s *Scope) Integer(size int64, unsigned bool) *Type {
	return s.intern(traits{Kind: Int, size: size, unsigned: unsigned}, nil)
}

func (s *Scope) real(size int64) *Type { return s.intern(traits{Kind: Float, size: size}, nil) }

func (s *Scope) complexOf(part *Type) *Type {
	return s.intern(traits{Kind: Complex, size: 2 * part.size, Elem: part, Length: 2}, nil)
}

// PointerTo returns the type of a pointer to t.
func (s *Scope) PointerTo(t *Type) *Type {
	if t.pointer == nil {
		t.pointer = s.intern(traits{Kind: Pointer, size: PointerSize, Elem: t}, nil)
	}
	return t.pointer
}

// ReferenceTo returns the type of a reference to t.
func (s *Scope) ReferenceTo(t *Type) *Type {
	if t.reference == nil {
		t.reference = s.intern(traits{Kind: Reference, size: PointerSize, Elem: t}, nil)
	}
	return t.reference
}

// Qualified returns t with more qualifiers.
func (s *Scope) Qualified(t *Type, q Qualifiers) *Type {
	if q&^t.Qualifiers == 0 || t.Kind == Function || t.Kind == Reference {
		return t
	}
	key := t.traits
	key.Qualifiers |= q
	if t.Kind == Array {
		key.Elem = s.Qualified(t.Elem, q)
	}
	return s.intern(key, nil)
}

func (s *Scope) aligned(t *Type, align int64) *Type {
	if align == 0 || t.Kind == Function {
		return t
	}
	key := t.traits
	key.align = align
	return s.intern(key, nil)
}

func (s *Scope) function(result *Type, params []*Type, variadic bool) *Type {
	var signature []byte
	for _, p := range params {
		signature = binary.AppendUvarint(signature, uint64(p.ID))
	}
	return s.intern(traits{Kind: Function, size: Unknown, Elem: result, Variadic: variadic, signature: string(signature)}, params)
}

// newRecord returns a struct, a union or an enum that has no definition yet.
func (s *Scope) newRecord(kind Kind, tag string, union bool) *Type {
	r := &Record{tag: tag, union: union, size: Unknown, align: 1, id: ID(len(s.types))}
	return s.intern(traits{Kind: kind, Record: r}, nil)
}
