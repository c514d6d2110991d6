// Package regcall calls a Go function of a type that is known only at run time,
// without reflection. It is machinery, with no stable API.
//
// On amd64 and arm64, Go passes the words of a function's parameters and results
// in order in two rows of registers, one for floats and one for the rest. A
// function can therefore be called as one that takes and returns both rows whole.
// Go does not promise that, so [Available] tries it first.
package regcall

import (
	"math"
	"runtime"
	"sync"
	"unsafe"
)

// The lengths of the rows. Go has at least these on both targets.
const (
	NumWords  = 9
	NumFloats = 8
)

// A Frame holds the arguments of a call, and afterwards its results. A narrow
// value is in the low bytes of its register, and a result's other bytes are junk.
type Frame struct {
	Words  [NumWords]uint64
	Floats [NumFloats]float64
	// Pointers repeats the Words that are pointers, where Go's collector sees them.
	Pointers [NumWords]unsafe.Pointer
}

// SetPointer makes word i a pointer.
func (f *Frame) SetPointer(i uint8, p unsafe.Pointer) {
	f.Words[i], f.Pointers[i] = uint64(uintptr(p)), p
}

// A Func is a function whose parameters and results all fit the rows.
type Func func(w0, w1, w2, w3, w4, w5, w6, w7, w8 uint64, f0, f1, f2, f3, f4, f5, f6, f7 float64) (
	_, _, _, _, _, _, _, _, _ uint64, _, _, _, _, _, _, _, _ float64)

// FuncOf returns a function of any such type as a Func.
func FuncOf(fn any) Func {
	return *(*Func)(unsafe.Pointer(&(*[2]unsafe.Pointer)(unsafe.Pointer(&fn))[1]))
}

// A WordSet has a bit for each of some words.
type WordSet uint16

// Call calls fn. The results in the given words are pointers.
//
// Those are plain numbers until the loop has copied them. It makes no call, so
// Go's collector can only stop it by a signal, after which it takes every word of
// the frame and the registers for a pointer. The directives keep calls out.
//
//go:norace
//go:nocheckptr
//go:noinline
func (f *Frame) Call(fn Func, pointers WordSet) {
	w, x := &f.Words, &f.Floats
	w0, w1, w2, w3, w4, w5, w6, w7, w8, x0, x1, x2, x3, x4, x5, x6, x7 := fn(
		w[0], w[1], w[2], w[3], w[4], w[5], w[6], w[7], w[8], x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7])
	w[0], w[1], w[2], w[3], w[4], w[5], w[6], w[7], w[8] = w0, w1, w2, w3, w4, w5, w6, w7, w8
	x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7] = x0, x1, x2, x3, x4, x5, x6, x7
	if pointers == 0 {
		return
	}
	words := [NumWords]uint64{w0, w1, w2, w3, w4, w5, w6, w7, w8}
	for i := range words {
		if pointers>>i&1 != 0 {
			f.Pointers[i] = *(*unsafe.Pointer)(unsafe.Pointer(&words[i]))
		}
	}
}

// The lengths of the short rows, which suit most functions.
const (
	ShortWords  = 4
	ShortFloats = 4
)

// A ShortFunc is a function that needs only the short rows, and returns no pointer.
type ShortFunc func(w0, w1, w2, w3 uint64, f0, f1, f2, f3 float64) (_, _, _, _ uint64, _, _, _, _ float64)

// Short returns such a function as one.
func (fn Func) Short() ShortFunc { return *(*ShortFunc)(unsafe.Pointer(&fn)) }

// CallShort is a quicker Call for one.
func (f *Frame) CallShort(fn ShortFunc) {
	w, x := &f.Words, &f.Floats
	w[0], w[1], w[2], w[3], x[0], x[1], x[2], x[3] = fn(w[0], w[1], w[2], w[3], x[0], x[1], x[2], x[3])
}

// Available reports whether calls work with this compiler, on this processor.
var Available = sync.OnceValue(func() bool {
	if runtime.Compiler != "gc" || runtime.GOARCH != "amd64" && runtime.GOARCH != "arm64" {
		return false
	}
	type mixed struct {
		A int8
		X float32
		B uint32
		Y float64
	}
	// It reads no pointer, so that it is harmless if the rows are not what they seem.
	probe := func(m mixed, c, d, e, f, g, h, i int64, z float64) (int64, float64, mixed) {
		return c + 2*d + 3*e + 4*f + 5*g + 6*h + 7*i, z + m.Y, mixed{-m.A, 2 * m.X, m.B + 1, z}
	}
	single := func(x float32) float64 { return math.Float64frombits(uint64(math.Float32bits(x))) }
	frame := Frame{Words: [NumWords]uint64{5, 6, 1, 1, 1, 1, 1, 1, 2}, Floats: [NumFloats]float64{single(1.5), 2, 8}}
	frame.Call(FuncOf(probe), 0)
	w, x := frame.Words, frame.Floats
	return w[0] == 35 && int8(w[1]) == -5 && uint32(w[2]) == 7 &&
		x[0] == 10 && math.Float32frombits(uint32(math.Float64bits(x[1]))) == 3 && x[2] == 8
})
