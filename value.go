package luajitgo

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"strconv"
	"strings"
	"unsafe"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/number"
	"github.com/luajitgo/luajitgo/interp"
)

// A Value is a Lua value. The zero Value is nil.
//
// Nil, booleans, numbers and strings are plain data that any state accepts. The
// other types refer to an object of one state, which stays alive while Go can
// reach the Value. Compare Values with [Value.Equal].
type Value struct {
	_ [0]func() // not comparable: equal strings can have different pointers
	// pointer is a string's bytes, with their count in bits, or an object's *ref.
	pointer unsafe.Pointer
	bits    uint64
	tag     gcrt.Tag
}

// Type is the type of a [Value].
type Type uint8

// The types of Lua.
const (
	TypeNil Type = iota
	TypeBool
	TypeNumber
	TypeString
	TypeTable
	TypeFunction
	TypeUserdata
	TypeCoroutine
)

// String returns what Lua's function type does.
func (t Type) String() string {
	names := [...]string{"nil", "boolean", "number", "string", "table", "function", "userdata", "thread"}
	if int(t) < len(names) {
		return names[t]
	}
	return "Type(" + strconv.Itoa(int(t)) + ")"
}

// Bool returns b as a Value.
func Bool(b bool) Value { return plain(gcrt.Bool(b)) }

// Int returns n as a Value.
func Int(n int64) Value { return plain(gcrt.Int(n)) }

// Float returns f as a Value.
func Float(f float64) Value { return plain(gcrt.Float(f)) }

// String returns s as a Value.
func String(s string) Value {
	return Value{pointer: unsafe.Pointer(unsafe.StringData(s)), bits: uint64(len(s)), tag: gcrt.TagString}
}

func plain(v gcrt.Value) Value { return Value{bits: v.Bits, tag: v.Tag} }

// raw returns v for the engine, unless it is a string.
func (v Value) raw() gcrt.Value { return gcrt.Value{Bits: v.bits, Tag: v.tag} }

func (v Value) text() string { return unsafe.String((*byte)(v.pointer), v.bits) }

// ref returns the ref of an object, or nil.
func (v Value) ref() *ref {
	if v.tag <= gcrt.TagString {
		return nil
	}
	return (*ref)(v.pointer)
}

// asValue turns a nil ref into Lua's nil.
func (r *ref) asValue() Value {
	if r == nil {
		return Value{}
	}
	return Value{pointer: unsafe.Pointer(r.self), bits: r.object().Bits, tag: r.object().Tag}
}

// Type returns the type of v.
func (v Value) Type() Type {
	switch v.tag {
	case gcrt.TagFalse, gcrt.TagTrue:
		return TypeBool
	case gcrt.TagInt, gcrt.TagFloat:
		return TypeNumber
	case gcrt.TagString:
		return TypeString
	case gcrt.TagTable:
		return TypeTable
	case gcrt.TagClosure, gcrt.TagNative:
		return TypeFunction
	case gcrt.TagUserdata, gcrt.TagLight:
		return TypeUserdata
	case gcrt.TagThread:
		return TypeCoroutine
	}
	return TypeNil
}

// IsNil reports whether v is nil.
func (v Value) IsNil() bool { return v.tag == gcrt.TagNil }

// Bool reports whether v counts as true: it is neither nil nor false.
func (v Value) Bool() bool { return v.raw().Truthy() }

// Int returns v if it is a number with an exact integer value.
func (v Value) Int() (int64, bool) {
	switch v.tag {
	case gcrt.TagInt:
		return v.raw().Int(), true
	case gcrt.TagFloat:
		if n, ok := number.FloatToInt(v.raw().Float()); ok {
			return n, true
		}
	}
	return 0, false
}

// Float returns v if it is a number.
func (v Value) Float() (float64, bool) {
	if !v.raw().IsNumber() {
		return 0, false
	}
	return v.raw().Number(), true
}

// String returns the text of a string, and describes any other value as
// Lua 5.4's tostring would without metamethods.
func (v Value) String() string {
	switch v.tag {
	case gcrt.TagString:
		return v.text()
	case gcrt.TagNil:
		return "nil"
	case gcrt.TagFalse, gcrt.TagTrue:
		return strconv.FormatBool(v.Bool())
	case gcrt.TagInt:
		return strconv.FormatInt(v.raw().Int(), 10)
	case gcrt.TagFloat:
		return string(number.AppendFloat(nil, v.raw().Float()))
	}
	return v.tag.TypeName() + ": " + interp.Address(v.raw())
}

func (v Value) refOf(t Type) *ref {
	if v.Type() != t {
		return nil
	}
	return v.ref()
}

// Table returns v if it is a table, and otherwise nil.
func (v Value) Table() *Table { return v.refOf(TypeTable).asTable() }

// Function returns v if it is a function, and otherwise nil.
func (v Value) Function() *Function { return (*Function)(v.refOf(TypeFunction)) }

// Coroutine returns v if it is a coroutine, and otherwise nil.
func (v Value) Coroutine() *Coroutine { return v.refOf(TypeCoroutine).asCoroutine() }

// Equal is Lua's rawequal.
func (v Value) Equal(w Value) bool {
	switch {
	case v.tag == gcrt.TagString || w.tag == gcrt.TagString:
		return v.tag == w.tag && v.text() == w.text()
	case v.tag.IsObject() || w.tag.IsObject():
		return v.pointer == w.pointer
	}
	return gcrt.RawEqual(v.raw(), w.raw())
}

var errForeign = errors.New("luajitgo: value belongs to another State")

// lower returns v for the engine. It allocates for a string.
func (s *State) lower(v Value) (gcrt.Value, error) {
	switch {
	case v.tag == gcrt.TagString:
		return s.m.NewString(v.text()).Value(), nil
	case v.tag > gcrt.TagString && v.ref().s != s:
		return gcrt.Nil, errForeign
	}
	return s.m.Admit(v.raw()), nil
}

// lift returns v for the host. It does not collect.
func (s *State) lift(v gcrt.Value) Value {
	if v.Tag <= gcrt.TagLight {
		return plain(s.normalizeNumber(v))
	}
	return s.liftObject(v)
}

// normalizeNumber gives a number of Lua 5.1 the one form that the host sees, whichever
// the engine had it in: an integer if tostring writes it as one. The state is
// nil for data that has been lifted already.
func (s *State) normalizeNumber(v gcrt.Value) gcrt.Value {
	if s == nil || !s.m.DualNumbers || !v.IsNumber() {
		return v
	}
	if f := v.Number(); math.Abs(f) < 1e14 {
		return interp.Narrowed(f)
	}
	return gcrt.Float(v.Number())
}

func (s *State) liftObject(v gcrt.Value) Value {
	defer runtime.KeepAlive(s)
	switch {
	case v.Tag == gcrt.TagString:
		return String(strings.Clone(v.Str().View()))
	case v.Tag.IsObject():
		return s.refTo(v).asValue()
	}
	return Value{}
}

// state returns the state of a Table, Function or Coroutine, which may be the
// nil that a Value of another type gave.
func (r *ref) state(typeName string) (*State, error) {
	if r == nil || r.s == nil {
		return nil, fmt.Errorf("luajitgo: %s is nil", typeName)
	}
	return r.s, r.s.usable()
}
