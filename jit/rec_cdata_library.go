package jit

import (
	"unsafe"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/ctype"
	"github.com/luajitgo/luajitgo/internal/ffi"
	"github.com/luajitgo/luajitgo/internal/number"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
)

// This file records the functions of the library ffi.

func init() {
	define := func(b gcrt.Builtin, arguments int, record builtinRecorder) {
		builtins[b].arguments, builtins[b].record = arguments, record
	}
	typed := func(record func(r *recorder, t *ctype.Type, rest []value) (value, bool)) builtinRecorder {
		return func(r *recorder, arguments []value) []value {
			if t := r.typeArgument(arguments[0]); t != nil {
				if v, ok := record(r, t, arguments[1:]); ok {
					return []value{v}
				}
			}
			return nil
		}
	}
	define(interp.BuiltinCNew, 1, typed((*recorder).newC))
	define(interp.BuiltinCCast, 2, typed((*recorder).castC))
	define(interp.BuiltinCIsType, 2, typed((*recorder).isTypeC))
	define(interp.BuiltinCTypeOf, 1, typed(func(r *recorder, t *ctype.Type, rest []value) (value, bool) {
		return r.constant(r.ffi().ObjectFor(t)), len(rest) == 0
	}))
	define(interp.BuiltinCSizeOf, 1, typed(func(r *recorder, t *ctype.Type, _ []value) (value, bool) {
		return r.integerConstant(t.Referent().Size()), t.Referent().Size() != ctype.Unknown
	}))
	define(interp.BuiltinCString, 2, (*recorder).stringC)
	define(interp.BuiltinCCopy, 3, (*recorder).copyC)
	define(interp.BuiltinCFill, 2, (*recorder).fillC)
}

// typeArgument guards that v goes on naming or having its type, and returns that, or nil.
func (r *recorder) typeArgument(v value) *ctype.Type {
	if r.is(&v, gcrt.TagString) {
		source := v.now.Str().View()
		if r.m.Budgeted() && ffi.ParseWork(source) >= interp.StepWork || !r.fixKey(v) {
			return nil
		}
		return r.ffi().Parsed(source)
	}
	if !v.now.IsCData() || !r.fewTypes(v) {
		return nil
	}
	return r.typeOf(v)
}

func (r *recorder) newC(t *ctype.Type, values []value) (value, bool) {
	switch {
	case ffi.IsScalar(t) && len(values) == 0:
		return r.box(t, r.b.Int(0)), true
	case ffi.IsScalar(t) && len(values) == 1:
		return r.boxConverted(t, values[0], false)
	case ffi.IsScalar(t) || !isSmall(t) || !r.metatypeField(t, gcrt.At[gcrt.String](r.m.Events[gcrt.EventGC]).Value()).now.IsNil():
		return value{}, false
	}
	c := contents{recorder: r}
	if !c.initialize(t, values) {
		return value{}, false
	}
	return c.newObject(t), true
}

func (r *recorder) boxConverted(t *ctype.Type, v value, cast bool) (value, bool) {
	bits, ok := r.scalarOf(t, v, cast)
	if !ok {
		return v, false
	}
	return r.box(t, r.b.Narrow(bits, scalarPlace(ffi.ScalarOf(t)))), true
}

func (r *recorder) castC(t *ctype.Type, rest []value) (value, bool) {
	v := rest[0]
	switch {
	case !ffi.IsScalar(t):
		return v, false
	case r.isCData(&v) && r.typeOf(v) == t && !ffi.IsTypeObject(v.now):
		return v, true
	}
	return r.boxConverted(t, v, true)
}

func (r *recorder) isTypeC(t *ctype.Type, rest []value) (value, bool) {
	v := rest[0]
	if !r.isCData(&v) {
		return r.boolean(false), true
	}
	ok := r.fewTypes(v)
	return r.boolean(ok && ffi.IsType(t, r.typeOf(v))), ok
}

// toNumberC is [ffi.ToNumber].
func (r *recorder) toNumberC(v value) []value {
	x, ok := r.operandOf(v)
	switch {
	case !ok || x.Type.Kind == ctype.Complex:
		return nil
	case !x.Type.IsNumber() || !ffi.IsScalar(x.Type):
		return []value{r.constant(gcrt.Nil)}
	case x.Type.Kind == ctype.Float:
	case ffi.IsUint64(x.Type):
		if r.observe(ir.NotAbove, x.bits, r.b.Int(number.MaxDual), x.Bits <= number.MaxDual) {
			return r.intResult(x.bits)
		}
	case x.Type.Size() < 8 || r.staysDual(x.bits, int64(x.Bits)):
		return r.intResult(x.bits)
	}
	return []value{r.result(gcrt.TagFloat, r.numberOf(x))}
}

// addressArgument converts v to the pointer type t, and guards that it is not NULL.
func (r *recorder) addressArgument(t *ctype.Type, v value) (ir.Ref, bool) {
	address, ok := r.scalarOf(t, v, false)
	if !ok || r.ffi().OperandOf(v.now).Bits == 0 {
		return address, false
	}
	if r.b.At(address).Op != ir.OpInner {
		r.guardInt(ir.Ne, address, 0, ir.ReasonResume)
	}
	return address, true
}

// lengthArgument converts v to a number of bytes, and guards that this is one that
// a helper may work on: under a budget, less than a step.
func (r *recorder) lengthArgument(v value) (ir.Ref, bool) {
	s, most := r.ffi(), uint64(ctype.MaxSize)
	if r.m.Budgeted() {
		most = uint64(interp.StepWork/interp.CopyWork - 1)
	}
	n, ok := r.scalarOf(s.Int64, v, false)
	return n, ok && r.observe(ir.NotAbove, n, r.b.Int(int64(most)), s.OperandOf(v.now).To(s.Int64) <= most)
}

func (r *recorder) stringC(arguments []value) []value {
	from, okFrom := r.addressArgument(r.ffi().ConstVoidPointer, arguments[0])
	n, okLength := r.lengthArgument(arguments[1])
	if !okFrom || !okLength {
		return nil
	}
	return []value{r.result(gcrt.TagString, r.help(helpBytesToString, from, n))}
}

// maxUnrolled is the most bytes that a trace copies or fills without a helper.
const maxUnrolled = 64

func (r *recorder) copyC(arguments []value) []value {
	to, okTo := r.addressArgument(r.ffi().VoidPointer, arguments[0])
	from, okFrom := r.addressArgument(r.ffi().ConstVoidPointer, arguments[1])
	n, okLength := r.lengthArgument(arguments[2])
	if !okTo || !okFrom || !okLength {
		return nil
	}
	if size, ok := r.b.IntOf(n); ok && size <= maxUnrolled {
		c := contents{recorder: r}
		c.copyLeaves(plainBytes(nil, 0, size), 0, r.placeAt(from))
		c.storeAll(r.placeAt(to))
	} else {
		r.help(helpCopyBytes, to, from, n)
	}
	return []value{}
}

func (r *recorder) fillC(arguments []value) []value {
	to, okTo := r.addressArgument(r.ffi().VoidPointer, arguments[0])
	n, okLength := r.lengthArgument(arguments[1])
	filler, ok := r.b.Int(0), true
	if len(arguments) > 2 && !r.isNil(arguments[2]) {
		filler, ok = r.scalarOf(r.ffi().Int, arguments[2], false)
	}
	if !okTo || !okLength || !ok {
		return nil
	}
	if size, ok := r.b.IntOf(n); ok && size <= maxUnrolled {
		c := contents{r, plainBytes(nil, 0, size)}
		for i := range c.leaves {
			c.leaves[i].bits = r.b.OpInt(ir.OpMul, r.b.OpInt(ir.OpAnd, filler, 0xFF), 0x0101010101010101)
		}
		c.storeAll(r.placeAt(to))
	} else {
		r.help(helpFillBytes, to, filler, n)
	}
	return []value{}
}

func foreignBytes(address, n uint64) []byte {
	return unsafe.Slice(gcrt.At[byte](gcrt.Addr(address)), n)
}

func (j *JIT) helpBytesToString(a *args) bool {
	a[0] = j.m.NewStringBytes(foreignBytes(a[0], a[1])).Value().Bits
	return true
}

func helpCopy(_ *JIT, a *args) bool {
	copy(foreignBytes(a[0], a[2]), foreignBytes(a[1], a[2]))
	return true
}

func helpFill(_ *JIT, a *args) bool {
	ffi.Fill(foreignBytes(a[0], a[2]), byte(a[1]))
	return true
}
