package ffi

import (
	"runtime"

	"github.com/luajitgo/luajitgo/internal/ctype"
)

// This file says where arguments and results go, by the System V convention on
// amd64 and by AAPCS64 on arm64.

const (
	onARM     = runtime.GOARCH == "arm64"
	numFloats = 8
)

func numWords() int {
	if onARM {
		return 8
	}
	return 6
}

// piece is the bytes of a value that go in one register.
type piece struct {
	offset, size int64
	isFloat      bool
	register     int
}

// route is where a value goes: in its pieces, or if it has none on the stack.
type route struct {
	typ    *ctype.Type
	pieces []piece
	stack  int64
	// indirect says that the address of a copy goes there in its place.
	indirect bool
}

// eachLeaf visits the scalars of a small type. It stops, and fails, at one that
// would need a wider register, or when visit fails.
func eachLeaf(t *ctype.Type, offset int64, visit func(t *ctype.Type, offset int64) bool) bool {
	switch {
	case t.Size() <= 0:
		return true
	case t.Kind == ctype.Vector || t.IsNumber() && t.Size() > 8:
		return false
	case t.Kind == ctype.Struct:
		for _, f := range t.Record.Fields {
			if !eachLeaf(f.Type, offset+f.Offset, visit) {
				return false
			}
		}
		return true
	case IsScalar(t):
		return visit(t, offset)
	}
	for i := range t.Length {
		if !eachLeaf(t.Elem, offset+i*t.Elem.Size(), visit) {
			return false
		}
	}
	return true
}

// maxInRegisters is the size of four doubles.
const maxInRegisters = 32

// piecesOf divides a value among registers. It returns none for one that goes in memory.
func piecesOf(t *ctype.Type) (pieces []piece, supported bool) {
	size := t.Size()
	if size > maxInRegisters && t.Kind == ctype.Struct {
		return nil, true
	}
	// lane is the size of the floats of which t consists, or negative.
	lane, aligned, hasInteger := int64(0), true, [maxInRegisters/8 + 1]bool{}
	supported = size >= 0 && size <= maxInRegisters && eachLeaf(t, 0, func(leaf *ctype.Type, offset int64) bool {
		if leaf.Kind == ctype.Float && (lane == 0 || lane == leaf.Size()) {
			lane = leaf.Size()
		} else {
			lane = -1
		}
		hasInteger[offset/8] = hasInteger[offset/8] || leaf.Kind != ctype.Float
		aligned = aligned && offset%leaf.Size() == 0
		return true
	})
	switch {
	case !supported:
	case onARM && lane > 0 && size <= 4*lane:
		for offset := int64(0); offset < size; offset += lane {
			pieces = append(pieces, piece{offset: offset, size: lane, isFloat: true})
		}
	case size <= 16 && (aligned || onARM):
		for offset := int64(0); offset < size; offset += 8 {
			pieces = append(pieces, piece{offset: offset, size: min(size-offset, 8), isFloat: !onARM && !hasInteger[offset/8]})
		}
	}
	return pieces, supported
}

// allocation hands out registers and the stack to one argument after another.
type allocation struct {
	words, floats int
	stack         int64
}

// take gives all the pieces registers, or none.
func (a *allocation) take(pieces []piece) bool {
	next := *a
	for i := range pieces {
		count := &next.words
		if pieces[i].isFloat {
			count = &next.floats
		}
		pieces[i].register = *count
		*count++
	}
	fits := next.words <= numWords() && next.floats <= numFloats
	if fits || onARM { // where no later argument takes the registers that were too few
		a.words, a.floats = min(next.words, numWords()), min(next.floats, numFloats)
	}
	return fits
}

func (a *allocation) argument(t *ctype.Type) (route, bool) {
	pieces, supported := piecesOf(t)
	r, size, align := route{typ: t}, t.Size(), min(t.Align(), 16)
	switch {
	case !supported || size == 0:
		return r, supported
	case onARM && pieces == nil:
		r.indirect, pieces, size, align = true, []piece{{size: 8}}, 8, 8
	case onARM && align == 16 && !pieces[0].isFloat:
		a.words += a.words % 2
	}
	if pieces != nil && a.take(pieces) {
		r.pieces = pieces
		return r, true
	}
	align, size = max(align, 8), (size+7)&^7
	r.stack = (a.stack + align - 1) &^ (align - 1)
	a.stack = r.stack + size
	return r, true
}

// signature is the routes of a function type. Variadic arguments go on from rest.
type signature struct {
	params []route
	result route
	rest   allocation
}

// signatureOf returns that of a function type, or else a type that it cannot pass.
func signatureOf(t *ctype.Type) (*signature, *ctype.Type) {
	sig := &signature{result: route{typ: t.Elem}}
	if t.Elem.Kind != ctype.Void {
		pieces, supported := piecesOf(t.Elem)
		if !supported {
			return nil, t.Elem
		}
		new(allocation).take(pieces)
		sig.result.pieces, sig.result.indirect = pieces, pieces == nil && t.Elem.Size() > 0
		if sig.result.indirect && !onARM {
			sig.rest.words++
		}
	}
	for _, param := range t.Params {
		r, supported := sig.rest.argument(param)
		if !supported {
			return nil, param
		}
		sig.params = append(sig.params, r)
	}
	return sig, nil
}

func (f *Frame) register(p piece) *uint64 {
	if p.isFloat {
		return &f.Floats[p.register]
	}
	return &f.Words[p.register]
}
