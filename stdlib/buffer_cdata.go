package stdlib

import (
	"encoding/binary"
	"math"
	"unsafe"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/ctype"
	"github.com/luajitgo/luajitgo/internal/ffi"
	"github.com/luajitgo/luajitgo/interp"
)

// This file has what string.buffer does with C data.

// The tags of the numbers that are C data.
const (
	wireInt64 wireTag = 0x10 + iota
	wireUint64
	wireComplex
)

// bufferPointerMethods deal in raw pointers, so only a state with the FFI has them.
var bufferPointerMethods = []export{
	{name: "putcdata", fn: bufferPutCData},
	{name: "reserve", fn: bufferReserve},
	{name: "commit", fn: bufferCommit},
	{name: "ref", fn: bufferRef},
}

// CAddress makes a buffer an [ffi.Holder] of its contents.
func (b *stringBuffer) CAddress() gcrt.Addr {
	return gcrt.Addr(uintptr(unsafe.Pointer(unsafe.SliceData(b.data)))) + gcrt.Addr(b.read)
}

// checkForeignText returns the bytes that arguments 2 and 3 give as a pointer and a length.
func checkForeignText(m *interp.Machine) string {
	if !m.Arg(2).IsCData() {
		m.TypeError(2, "cdata")
	}
	s := ffi.Of(m)
	bytes := s.CheckBytes(2, s.ConstVoidPointer, int64(checkBufferSize(m, 3)))
	return unsafe.String(unsafe.SliceData(bytes), len(bytes))
}

func bufferPutCData(m *interp.Machine) int {
	checkBuffer(m).add(m, checkForeignText(m))
	return m.Return(m.Arg(1))
}

func returnSpan(m *interp.Machine, start gcrt.Addr, n int) int {
	s := ffi.Of(m)
	m.Push(s.Box(s.PointerTo(s.Integer(1, true)), uint64(start)))
	m.Push(gcrt.Int(int64(n)))
	return 2
}

func bufferReserve(m *interp.Machine) int {
	b := checkBuffer(m)
	b.room(m, checkBufferSize(m, 2))
	return returnSpan(m, b.CAddress()+gcrt.Addr(b.len()), cap(b.data)-len(b.data))
}

func bufferCommit(m *interp.Machine) int {
	b, n := checkBuffer(m), checkBufferSize(m, 2)
	if n > cap(b.data)-len(b.data) {
		m.ArgError(2, "number out of range")
	}
	b.data = b.data[:len(b.data)+n]
	return m.Return(m.Arg(1))
}

func bufferRef(m *interp.Machine) int {
	b := checkBuffer(m)
	return returnSpan(m, b.CAddress(), b.len())
}

func (e *encoder) cdata(v gcrt.Value) {
	b, x := e.b, ffi.Of(e.m).OperandOf(v)
	switch t := x.Type; {
	case ffi.IsUint64(t):
		b.data = binary.LittleEndian.AppendUint64(append(b.data, byte(wireUint64)), x.Bits)
	case t.Kind == ctype.Int && t.Size() == 8:
		b.data = binary.LittleEndian.AppendUint64(append(b.data, byte(wireInt64)), x.Bits)
	case t.Kind == ctype.Complex && t.Size() == 16:
		b.data = binary.LittleEndian.AppendUint64(append(b.data, byte(wireComplex)), x.Part(0).Bits)
		b.data = binary.LittleEndian.AppendUint64(b.data, x.Part(1).Bits)
	default:
		e.m.Errorf("cannot serialize 'cdata'")
	}
}

func (d *decoder) cdata(tag wireTag) gcrt.Value {
	s, word := ffi.Of(d.m), d.littleEndian(8)
	switch tag {
	case wireInt64:
		return s.Box(s.Int64, word)
	case wireUint64:
		return s.Box(s.Uint64, word)
	}
	return s.NewComplex(math.Float64frombits(word), math.Float64frombits(d.littleEndian(8)))
}
