package gcrt

import (
	"math"
	"unsafe"
)

// Addr is the address of off-heap memory. It is 64 bits wide on every
// platform, so that objects have one layout.
type Addr uint64

// Pointer returns a as a pointer.
func (a Addr) Pointer() unsafe.Pointer { return unsafe.Add(nil, uintptr(a)) }

// GoPointer is Pointer for an address that may be in Go's heap, where something
// else must be keeping its object alive. Go's pointer checker would refuse to
// derive that from nil.
func (a Addr) GoPointer() unsafe.Pointer { return *(*unsafe.Pointer)(unsafe.Pointer(&a)) }

// At views the memory at a as a T, which must hold no Go pointers. The compiler
// takes the result for non-nil, so test the address for zero, never the pointer.
func At[T any](a Addr) *T { return (*T)(unsafe.Add(nil, uintptr(a))) }

// Maybe is At for an address that may be zero: Go takes At's result for non-nil.
func Maybe[T any](a Addr) *T {
	if a == 0 {
		return nil
	}
	return At[T](a)
}

// AddrOf returns the address of an off-heap T.
func AddrOf[T any](p *T) Addr { return Addr(uintptr(unsafe.Pointer(p))) }

func bytesAt(a Addr, n int) []byte { return unsafe.Slice((*byte)(a.Pointer()), n) }

// Tag is the type of a value or object.
type Tag uint8

// The order matters in two places: the false values come first, and every tag
// from TagString on refers to an object.
const (
	TagNil Tag = iota
	TagFalse
	TagTrue
	TagInt
	TagFloat
	TagLight  // light userdata
	TagCursor // the position of a pairs loop; scripts see nil
	TagFrame  // a continuation slot on a stack; scripts never see it
	TagString
	TagTable
	TagClosure
	TagNative
	TagUserdata
	TagThread
	TagUpvalue
	TagProto
	NumTags
)

var tagNames = [NumTags]string{"nil", "boolean", "boolean", "number", "number", "userdata", "nil", "nil",
	"string", "table", "function", "function", "userdata", "thread", "upvalue", "proto"}

// TypeName returns what Lua's type function calls t.
func (t Tag) TypeName() string { return tagNames[t%NumTags] }

// IsObject reports whether values of this tag refer to the heap.
func (t Tag) IsObject() bool { return t >= TagString }

// HasPayload reports whether Bits means anything under this tag.
func (t Tag) HasPayload() bool { return t > TagTrue }

// Value is a Lua value. Bits is arbitrary for nil and the booleans, so compare
// values with [RawEqual], not ==. The zero Value is nil.
type Value struct {
	Bits uint64
	Tag  Tag
}

// ValueSize is the size of a stack slot.
const ValueSize = 16

// Nil is the nil value.
var Nil Value

// Bool returns b as a value.
func Bool(b bool) Value {
	if b {
		return Value{Tag: TagTrue}
	}
	return Value{Tag: TagFalse}
}

// Int returns i as a value.
func Int(i int64) Value { return Value{uint64(i), TagInt} }

// Float returns f as a value.
func Float(f float64) Value { return Value{math.Float64bits(f), TagFloat} }

// Set copies v as two narrow stores: a wide load after them would stall.
func (p *Value) Set(v Value) { p.Bits, p.Tag = v.Bits, v.Tag }

// Get reads *p as two narrow loads.
func (p *Value) Get() Value { return Value{p.Bits, p.Tag} }

// IsNil reports whether v is nil.
func (v Value) IsNil() bool { return v.Tag == TagNil }

// Truthy reports whether v is neither nil nor false.
func (v Value) Truthy() bool { return v.Tag > TagFalse }

// IsNumber reports whether v is an integer or a float.
func (v Value) IsNumber() bool { return v.Tag == TagInt || v.Tag == TagFloat }

// IsFunction reports whether v is a Lua or a Go function.
func (v Value) IsFunction() bool { return v.Tag == TagClosure || v.Tag == TagNative }

// The accessors below assume the matching tag.

// Int returns the integer in v.
func (v Value) Int() int64 { return int64(v.Bits) }

// Float returns the float in v.
func (v Value) Float() float64 { return math.Float64frombits(v.Bits) }

// Number returns the integer or float in v as a float.
func (v Value) Number() float64 {
	if v.Tag == TagInt {
		return float64(v.Int())
	}
	return v.Float()
}

// Addr returns the address of v's object.
func (v Value) Addr() Addr { return Addr(v.Bits) }

// Str returns the string in v.
func (v Value) Str() *String { return (*String)(v.Addr().Pointer()) }

// Table returns the table in v.
func (v Value) Table() *Table { return (*Table)(v.Addr().Pointer()) }

// Closure returns the Lua function in v.
func (v Value) Closure() *Closure { return (*Closure)(v.Addr().Pointer()) }

// Native returns the Go function in v.
func (v Value) Native() *Native { return (*Native)(v.Addr().Pointer()) }

// Userdata returns the full userdata in v.
func (v Value) Userdata() *Userdata { return (*Userdata)(v.Addr().Pointer()) }

// Thread returns the coroutine in v.
func (v Value) Thread() *Thread { return (*Thread)(v.Addr().Pointer()) }

// RawEqual is Lua's equality without metamethods.
func RawEqual(a, b Value) bool {
	switch {
	case a.Tag != b.Tag:
		if a.Tag == TagFloat {
			a, b = b, a
		}
		if a.Tag != TagInt || b.Tag != TagFloat {
			return false
		}
		i, ok := exactInt(b.Float())
		return ok && i == a.Int()
	case a.Tag == TagFloat:
		return a.Float() == b.Float()
	case a.Bits == b.Bits || !a.Tag.HasPayload():
		return true
	}
	return a.Tag == TagString && !a.Str().IsShort() && a.Str().View() == b.Str().View()
}

func exactInt(f float64) (int64, bool) {
	if f >= -0x1p63 && f < 0x1p63 {
		i := int64(f)
		return i, float64(i) == f
	}
	return 0, false
}
