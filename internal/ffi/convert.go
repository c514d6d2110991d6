package ffi

import (
	"fmt"
	"math"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/ctype"
	"github.com/luajitgo/luajitgo/interp"
)

// Operand is a value as C sees it. It is never a reference. Bits is an integer
// extended to 64 bits, any real number as a float64, a pointer, or the address of
// what is no scalar. Type is nil for a value that C cannot see.
type Operand struct {
	Type *ctype.Type
	Bits uint64
}

// OperandOf returns v as an operand. A type object is its number.
func (s *State) OperandOf(v gcrt.Value) Operand {
	switch v.Tag {
	case gcrt.TagInt:
		return Operand{s.Int64, v.Bits}
	case gcrt.TagFloat:
		return Operand{s.Double, v.Bits}
	case gcrt.TagFalse, gcrt.TagTrue:
		return Operand{s.Bool, uint64(v.Tag - gcrt.TagFalse)}
	case gcrt.TagNil:
		return Operand{s.VoidPointer, 0}
	case gcrt.TagLight:
		return Operand{s.VoidPointer, v.Bits}
	case gcrt.TagString:
		return Operand{s.String, uint64(s.m.Terminated(v.Str()))}
	case gcrt.TagUserdata:
		return s.userdataOperand(v)
	}
	return Operand{}
}

func (s *State) userdataOperand(v gcrt.Value) Operand {
	switch u := v.Userdata(); {
	case IsTypeObject(v):
		return Operand{s.Int, v.CData().Word}
	case u.Form == gcrt.CDataForm:
		t, word := s.TypeOf(v), v.CData().Word
		if t.Kind == ctype.Reference && IsScalar(t.Elem) {
			word = loadBits(t.Elem, gcrt.Addr(word))
		}
		return Operand{t.Referent(), word}
	case u.Form != gcrt.PlainForm:
		return Operand{}
	case u.HasBlock():
		return Operand{s.VoidPointer, uint64(u.Block().Bytes)}
	}
	if holder, ok := s.m.Data(v.Userdata().Handle).(Holder); ok {
		return Operand{s.VoidPointer, uint64(holder.CAddress())}
	}
	if linker, ok := s.m.Foreign.Linker.(Linker); ok {
		if file, ok := linker.File(v); ok {
			return Operand{s.VoidPointer, uint64(file)}
		}
	}
	return Operand{s.VoidPointer, v.Bits} // only its identity
}

// A Holder is the Go value of a userdata that converts to a pointer.
type Holder interface{ CAddress() gcrt.Addr }

// ScalarOf returns how a scalar type lies in memory.
func ScalarOf(t *ctype.Type) interp.Scalar {
	kind := interp.UintPart
	switch {
	case t.Kind == ctype.Float:
		kind = interp.FloatPart
	case t.IsInteger() && !t.Unsigned():
		kind = interp.IntPart
	}
	return interp.Scalar{Kind: kind, Width: uint8(t.Size())}
}

// widened turns the bytes of a scalar into an operand's bits.
func widened(t *ctype.Type, raw uint64) uint64 {
	switch {
	case t.Size() == 8:
		return raw
	case t.Kind == ctype.Float:
		return math.Float64bits(float64(math.Float32frombits(uint32(raw))))
	case t.Kind == ctype.Pointer:
		return uint64(uint32(raw))
	}
	return uint64(t.Wrap(int64(raw)))
}

// narrowed is the reverse.
func narrowed(t *ctype.Type, bits uint64) uint64 {
	if t.Kind == ctype.Float && t.Size() == 4 {
		return uint64(math.Float32bits(float32(math.Float64frombits(bits))))
	}
	return bits
}

func loadBits(t *ctype.Type, at gcrt.Addr) uint64 {
	return widened(t, interp.LoadScalar(at.Pointer(), uint8(t.Size())))
}

func storeBits(t *ctype.Type, at gcrt.Addr, bits uint64) {
	interp.StoreScalar(at.Pointer(), uint8(t.Size()), narrowed(t, bits))
}

// IsBoxed reports whether a scalar of type t reaches Lua as C data.
func IsBoxed(t *ctype.Type) bool {
	return t.Kind != ctype.Bool && t.Kind != ctype.Float && (t.Kind != ctype.Int || t.Size() == 8)
}

// valueOf returns a scalar as Lua sees it.
func (s *State) valueOf(t *ctype.Type, bits uint64) gcrt.Value {
	switch {
	case IsBoxed(t):
		return s.Box(t.Plain, bits)
	case t.Kind == ctype.Bool:
		return gcrt.Bool(bits != 0)
	case t.Kind == ctype.Float:
		return gcrt.Value{Bits: bits, Tag: gcrt.TagFloat}
	}
	return gcrt.Int(int64(bits))
}

// load returns what is at an address as Lua sees it.
func (s *State) load(t *ctype.Type, at gcrt.Addr) gcrt.Value {
	if t.Kind == ctype.Reference {
		t, at = t.Elem, gcrt.Addr(loadBits(t, at))
	}
	switch {
	case IsScalar(t):
		return s.valueOf(t, loadBits(t, at))
	case t.IsAggregate():
		return s.Box(s.ReferenceTo(t), uint64(at))
	case t.Kind == ctype.Function:
		return s.Box(t, uint64(at))
	case t.Size() == ctype.Unknown:
		s.fail(sizeUnknown)
	}
	c := s.newBytes(t.Plain, t.Size())
	copy(bytesAt(gcrt.Addr(c.Word), t.Size()), bytesAt(at, t.Size()))
	return c.Value()
}

const sizeUnknown = "size of C type is unknown or too large"

// HasAddress reports whether an operand of type t can stand for a pointer.
func HasAddress(t *ctype.Type) bool {
	return t.Kind == ctype.Pointer || t.Kind == ctype.Array || t.Kind == ctype.Function
}

// target returns what the address in an operand of type t is the address of.
func target(t *ctype.Type) *ctype.Type {
	if t.Kind == ctype.Pointer || t.Kind == ctype.Array {
		return t.Elem
	}
	return t
}

// Converts reports whether an operand of type from converts to a scalar type by its bits alone.
func Converts(to, from *ctype.Type, cast bool) bool {
	switch {
	case from == nil:
		return false
	case from.IsNumber():
		return IsScalar(from) && (to.IsNumber() || cast)
	case to.IsNumber():
		return cast && to.IsInteger() && HasAddress(from)
	case !HasAddress(from) && from.Kind != ctype.Struct:
		return false
	}
	return cast || ctype.Compatible(to.Elem, target(from), ctype.ToAssign) ||
		to.Kind == ctype.Reference && ctype.Compatible(to.Elem, from, ctype.ToAssign)
}

// TakesUpperHalf reports whether t takes the floats from 2^63 to 2^64 too.
func TakesUpperHalf(t *ctype.Type) bool { return t.Size() == 8 && (t.Unsigned() || !t.IsNumber()) }

// To returns the bits of x as a scalar of type t, to which it [Converts].
func (x Operand) To(t *ctype.Type) uint64 {
	bits, f, isReal := x.Bits, math.Float64frombits(x.Bits), x.Type.Kind == ctype.Float
	switch {
	case t.Kind == ctype.Bool && (isReal && f != 0 || !isReal && bits != 0):
		return 1
	case t.Kind == ctype.Bool:
		return 0
	case t.Kind == ctype.Float:
		bits = math.Float64bits(x.Number())
	case isReal && f >= 0x1p63 && TakesUpperHalf(t):
		bits = uint64(interp.Truncate(f - 0x1p64))
	case isReal:
		bits = uint64(interp.Truncate(f))
	}
	return widened(t, narrowed(t, bits))
}

// Number returns a scalar number as a float.
func (x Operand) Number() float64 {
	switch {
	case x.Type.Kind == ctype.Float:
		return math.Float64frombits(x.Bits)
	case x.Type.Unsigned():
		return float64(x.Bits)
	}
	return float64(int64(x.Bits))
}

// Part returns element i of a complex number or a vector.
func (x Operand) Part(i int64) Operand {
	if t := x.Type.Elem; IsScalar(t) {
		return Operand{t, loadBits(t, gcrt.Addr(int64(x.Bits)+i*t.Size()))}
	}
	return Operand{}
}

// conversion converts Lua values to C's.
type conversion struct {
	*State
	cast bool
	// overruns lets a string fill an array of no known size, as an assignment of one does.
	overruns bool
	// argument is the one to blame, or zero.
	argument int
	// callback is the function whose result it is, or nil.
	callback *interp.Function
}

func (c conversion) refuse(to *ctype.Type, v gcrt.Value) {
	message := "cannot convert '" + c.describe(v) + "' to '" + to.String() + "'"
	if c.argument != 0 {
		c.m.ArgError(c.argument, message)
	}
	if f := c.callback; f != nil {
		c.m.Throw(c.m.NewString(fmt.Sprintf("%s:%d: %s", c.m.Dialect.ShortSource(f.Source.Source), f.Source.LastLineDefined, message)).Value())
	}
	c.fail("%s", message)
}

// EnumConstant returns the constant that v names, if t is an enum that has it.
func EnumConstant(t *ctype.Type, v gcrt.Value) *ctype.Field {
	if t == nil || t.Kind != ctype.Enum || v.Tag != gcrt.TagString {
		return nil
	}
	return t.Record.Member(v.Str().View())
}

// scalar returns the bits of v as a scalar of type to.
func (c conversion) scalar(to *ctype.Type, v gcrt.Value) uint64 {
	if v.Tag == gcrt.TagInt && to.Kind == ctype.Int {
		return uint64(to.Wrap(v.Int()))
	}
	x := c.OperandOf(v)
	switch {
	case v.Tag == gcrt.TagString && to.Kind == ctype.Enum:
		if x = (Operand{}); EnumConstant(to, v) != nil {
			x = Operand{c.Int64, uint64(EnumConstant(to, v).Value)}
		}
	case v.IsFunction() && to.Kind == ctype.Pointer && to.Elem.Kind == ctype.Function:
		if !callsBack(to.Elem) {
			c.refuse(to, v)
		}
		return uint64(c.newCallback(to.Elem, v))
	case x.Type != nil && x.Type.Kind == ctype.Complex && to.IsNumber():
		if x = x.Part(0); to.Kind == ctype.Bool && x.Type != nil && x.Number() == 0 {
			x = c.OperandOf(v).Part(1)
		}
	}
	if !Converts(to, x.Type, c.cast) || v.IsCData() && x.Type.Kind == ctype.Float && !to.IsNumber() {
		c.refuse(to, v)
	}
	return x.To(to)
}

// Copies reports whether an operand of type from can be copied as bytes to a type that is no scalar.
func Copies(to, from *ctype.Type) bool {
	switch {
	case from == nil || to.Kind != from.Kind || to.Size() != from.Size() || to.Size() == ctype.Unknown:
		return false
	case to.Kind == ctype.Array:
		return ctype.Compatible(to.Elem, from.Elem, ctype.ToAssign)
	case to.Kind == ctype.Struct:
		return to.Record == from.Record
	}
	return true
}

func isByteArray(t *ctype.Type) bool {
	return t.Kind == ctype.Array && t.Elem.Kind == ctype.Int && t.Elem.Size() == 1
}

// store puts v at an address, which has room for size bytes.
func (c conversion) store(to *ctype.Type, at gcrt.Addr, size int64, v gcrt.Value) {
	if IsScalar(to) {
		storeBits(to, at, c.scalar(to, v))
		return
	}
	switch x := c.OperandOf(v); {
	case v.Tag == gcrt.TagString && isByteArray(to):
		text := bytesAt(gcrt.Addr(x.Bits), int64(v.Str().Len())+1)
		if c.overruns && size <= 0 {
			size = int64(len(text))
		}
		copy(bytesAt(at, size), text)
	case size == ctype.Unknown:
		c.refuse(to, v)
	case v.Tag == gcrt.TagTable && (to.IsAggregate() || to.Length > 0):
		c.storeTable(to, at, size, v.Table())
	case Copies(to, x.Type), to.IsVariable() && v.IsCData() && x.Type.Plain == to.Plain && int64(v.CData().Size) == size:
		copy(bytesAt(at, size), bytesAt(gcrt.Addr(x.Bits), size))
	case x.Type == nil || x.Type.Kind == ctype.Bool || to.Kind != ctype.Complex && to.Kind != ctype.Vector || !IsScalar(to.Elem):
		c.refuse(to, v)
	default:
		c.storeNumbers(to, at, x, v)
	}
}

// storeNumbers converts x, which is v, to a complex number or a vector.
func (c conversion) storeNumbers(to *ctype.Type, at gcrt.Addr, x Operand, v gcrt.Value) {
	rest, step := x, gcrt.Addr(to.Elem.Size())
	switch {
	case x.Type.Kind == ctype.Complex && to.Kind == ctype.Complex:
		x, rest = x.Part(0), x.Part(1)
	case x.Type.Kind == ctype.Complex:
		x, rest = x.Part(0), x.Part(0)
	case to.Kind == ctype.Complex:
		rest = Operand{c.Int, 0}
	}
	if !Converts(to.Elem, x.Type, false) {
		c.refuse(to, v)
	}
	for i := range gcrt.Addr(to.Length) {
		storeBits(to.Elem, at+i*step, x.To(to.Elem))
		x = rest
	}
}

// A bit field is read and written by the byte, since a packed one may end its object.

func loadBitField(f *Part, at gcrt.Addr) uint64 {
	bytes := bytesAt(at, (int64(f.Shift)+int64(f.Bits)+7)/8)[f.Shift/8:]
	bits := uint64(bytes[0] >> (f.Shift % 8))
	for i, b := range bytes[1:] {
		bits |= uint64(b) << (8*i + 8 - int(f.Shift%8))
	}
	spare := 64 - f.Bits
	if f.Type.Unsigned() {
		return bits << spare >> spare
	}
	return uint64(int64(bits) << spare >> spare)
}

func storeBitField(shift, width uint8, at gcrt.Addr, bits uint64) {
	for left := width; left > 0; {
		b, skip := gcrt.At[byte](at+gcrt.Addr(shift/8)), shift%8
		n := min(left, 8-skip)
		mask := byte(1<<n-1) << skip
		*b = *b&^mask | byte(bits)<<skip&mask
		bits, shift, left = bits>>n, shift+n, left-n
	}
}

// NumberOf returns v as a scalar operand if it is C data that is a number. For a
// complex one that is the real part.
func NumberOf(m *interp.Machine, v gcrt.Value) (Operand, bool) {
	if !v.IsCData() {
		return Operand{}, false
	}
	x := Of(m).OperandOf(v)
	if x.Type.Kind == ctype.Complex {
		x = x.Part(0)
	}
	return x, x.Type != nil && x.Type.IsNumber() && IsScalar(x.Type)
}

// IsUint64 reports whether t makes arithmetic unsigned.
func IsUint64(t *ctype.Type) bool { return t.Kind == ctype.Int && t.Unsigned() && t.Size() == 8 }

// ToNumber is tonumber for C data.
func ToNumber(m *interp.Machine, v gcrt.Value) gcrt.Value {
	switch x, ok := NumberOf(m, v); {
	case !ok:
		return gcrt.Nil
	case x.Type.Kind == ctype.Float, IsUint64(x.Type) && int64(x.Bits) < 0:
		return gcrt.Float(x.Number())
	default:
		return m.Integer(int64(x.Bits))
	}
}
