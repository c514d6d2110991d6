// Package ctype describes C's types and parses their declarations, for the FFI.
//
// A [Scope] interns its types, so two are the same type if they are the same
// pointer. Sizes and layouts are those of GCC for the platform that the program
// runs on. Nothing here knows of Lua.
package ctype

import (
	"runtime"
	"unsafe"
)

// Kind is the sort of a type.
type Kind uint8

// The kinds. Those from Bool to Float are numbers. A union is a Struct.
const (
	Void Kind = iota
	Bool
	Int
	Enum
	Float
	Pointer
	Reference
	Function
	Complex
	Vector
	Array
	Struct
)

// Qualifiers is a set of const and volatile.
type Qualifiers uint8

// The qualifiers.
const (
	Const Qualifiers = 1 << iota
	Volatile
)

// Unknown is a size or a length that a declaration leaves open, and Variable the
// length of an array declared with a question mark.
const (
	Unknown  = -1
	Variable = -2
)

// MaxSize is the size of the largest type.
const MaxSize = 1<<31 - 1

// PointerSize is the size of a pointer.
const PointerSize = int64(unsafe.Sizeof(uintptr(0)))

const (
	windows        = runtime.GOOS == "windows"
	longDoubleIs64 = windows || runtime.GOOS == "darwin" && runtime.GOARCH == "arm64"
)

// unsignedChar says that a plain char has no sign.
var unsignedChar = runtime.GOARCH == "arm64" && runtime.GOOS != "darwin" && !windows

// ID numbers the types of a scope from zero.
type ID uint32

// Type is a C type. Only its Record ever changes, when a definition completes it.
type Type struct {
	traits
	ID ID
	// Params are those of a Function.
	Params []*Type
	// Plain is the type without its qualifiers and its own alignment.
	Plain *Type

	pointer, reference *Type
}

// traits is all that tells two types apart.
type traits struct {
	Kind Kind
	// Qualifiers of an array are also those of its elements.
	Qualifiers Qualifiers
	unsigned   bool
	Variadic   bool
	// align is zero unless an attribute has set it.
	size, align int64
	// Elem is the target, the element, or a function's result.
	Elem *Type
	// Length is that of an Array, a Vector or a Complex.
	Length int64
	// Record is the definition of a Struct or an Enum.
	Record *Record
	// signature has the IDs of Params.
	signature string
}

// Size returns the size in bytes, or Unknown. It is Unknown for a type of variable
// length, whose sizes [Type.SizeWith] gives.
func (t *Type) Size() int64 {
	switch {
	case t.Record == nil:
		return t.size
	case t.Record.variable:
		return Unknown
	}
	return t.Record.size
}

// IsVariable reports whether t is an array of variable length, or a struct that ends in one.
func (t *Type) IsVariable() bool { return t.Length == Variable || t.Record != nil && t.Record.variable }

// SizeWith returns the size of a variable type with n elements, or Unknown if there is none such.
func (t *Type) SizeWith(n int64) int64 {
	head, array := int64(0), t
	if t.Record != nil {
		head, array = t.Record.size, t.Record.Fields[len(t.Record.Fields)-1].Type
	}
	if n < 0 || n > MaxSize || head+n*array.Elem.Size() > MaxSize {
		return Unknown
	}
	return head + n*array.Elem.Size()
}

// Align returns the alignment in bytes.
func (t *Type) Align() int64 {
	for t.align == 0 && (t.Kind == Array || t.Kind == Complex) {
		t = t.Elem
	}
	switch {
	case t.align != 0:
		return t.align
	case t.Record != nil:
		return t.Record.align
	}
	return min(max(t.size, 1), 16)
}

// Unsigned reports whether an integer type has no negative values.
func (t *Type) Unsigned() bool { return t.unsigned || t.Kind == Enum && t.Record.unsigned }

// IsNumber reports whether t is bool, an integer, an enum or a real number.
func (t *Type) IsNumber() bool { return t.Kind >= Bool && t.Kind <= Float }

// IsInteger reports whether t is an integer or an enum.
func (t *Type) IsInteger() bool { return t.Kind == Int || t.Kind == Enum }

// IsAggregate reports whether t is an array, a struct or a union.
func (t *Type) IsAggregate() bool { return t.Kind >= Array }

// IsUnion reports whether t is a union.
func (t *Type) IsUnion() bool { return t.Kind == Struct && t.Record.union }

// IsConst reports whether t itself is const.
func (t *Type) IsConst() bool { return t.Qualifiers&Const != 0 }

// Assignable reports whether neither t nor any part of it is const.
func (t *Type) Assignable() bool {
	for t.Kind == Array {
		t = t.Elem
	}
	return !t.IsConst() && (t.Record == nil || !t.Record.hasConst)
}

// Referent returns what a reference refers to, and any other type itself.
func (t *Type) Referent() *Type {
	if t.Kind == Reference {
		return t.Elem
	}
	return t
}

// Wrap reduces n to the range of an integer type, as a cast does.
func (t *Type) Wrap(n int64) int64 {
	spare := max(64-8*t.Size(), 0)
	if t.Unsigned() {
		return int64(uint64(n) << spare >> spare)
	}
	return n << spare >> spare
}

// Leniency is how far [Compatible] looks past a difference.
type Leniency uint8

const (
	// ToAssign allows what C does in an assignment: the target may gain qualifiers,
	// and void goes with anything.
	ToAssign Leniency = iota
	// ToCompare is ToAssign, and also lets qualifiers be lost.
	ToCompare
	// ToMatch ignores qualifiers, and takes void for a type like any other.
	ToMatch
)

// Compatible reports whether a pointer to from can stand for a pointer to to.
// Integers of one size are compatible whatever their signs, as are all functions.
func Compatible(to, from *Type, how Leniency) bool {
	for outermost := true; ; outermost = false {
		if how == ToAssign && (from.Qualifiers&^to.Qualifiers != 0 || !outermost && from.Qualifiers != to.Qualifiers) {
			return false
		}
		switch {
		case to.Plain == from.Plain, outermost && how != ToMatch && (to.Kind == Void || from.Kind == Void):
			return true
		case to.IsInteger() && from.IsInteger():
			return to.Size() == from.Size()
		case to.Kind != from.Kind || to.Size() != from.Size():
			return false
		case to.Kind == Function:
			return true
		case to.Elem == nil:
			return false
		}
		if to.Kind == Array && how == ToAssign {
			how = ToCompare // the elements' qualifiers were those of the arrays
		}
		to, from = to.Elem, from.Elem
	}
}
