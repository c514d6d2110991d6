package jit

import (
	"math"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/ctype"
	"github.com/luajitgo/luajitgo/internal/ffi"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
)

// This file records C data's values and conversions, as internal/ffi has them. A
// trace guards the type of each, so all that depends on types is decided here.
//
// Unlike LuaJIT's, these accesses make no promise of strict aliasing: any two may
// overlap, so a trace computes what the interpreter does even through casts.

var (
	cdataWord = fixed(gcrt.CDataWord, 8)
	cdataType = fixed(gcrt.CDataType, 4)
)

// operandC is an [ffi.Operand] in the trace. bits is a Float for a real number.
type operandC struct {
	ffi.Operand
	bits ir.Ref
}

func (r *recorder) ffi() *ffi.State { return ffi.Of(r.m.Machine) }

// isCData guards that v stays C data, and then types it, or that it stays anything else.
func (r *recorder) isCData(v *value) bool {
	switch {
	case r.m.CRules == nil: // all code is discarded when that changes
	case v.now.Tag != gcrt.TagUserdata:
		r.guardInt(ir.Ne, v.tag, int64(gcrt.TagUserdata), ir.ReasonType)
	default:
		*v = r.typed(*v)
		return r.hasForm(*v, gcrt.CDataForm)
	}
	return false
}

// typeOf guards that typed C data keeps its type, or the one it stands for, and returns that.
func (r *recorder) typeOf(v value) *ctype.Type {
	if !r.isConstant(v) {
		r.hasForm(v, gcrt.CDataForm)
		r.guardEq(r.load(v.bits, cdataType), int64(v.now.CData().Type), ir.ReasonShape)
		if ffi.IsTypeObject(v.now) {
			r.guardEq(r.wordOf(v), int64(v.now.CData().Word), ir.ReasonShape)
		}
	}
	return r.ffi().TypeOf(v.now)
}

// fewTypes reports whether guarding the type of C data is worth its side traces here.
func (r *recorder) fewTypes(v value) bool {
	return r.isConstant(v) || r.isFresh(v) || r.fewTargets(ir.ReasonShape)
}

func (r *recorder) wordOf(v value) ir.Ref {
	if r.isConstant(v) {
		return r.b.Int(int64(v.now.CData().Word))
	}
	return r.load(v.bits, cdataWord)
}

// operandOf is [ffi.State.OperandOf]. It declines other userdata, and strings that share their bytes.
func (r *recorder) operandOf(v value) (operandC, bool) {
	if r.is(&v, gcrt.TagUserdata) && !v.now.IsCData() {
		return operandC{}, false
	}
	x := operandC{r.ffi().OperandOf(v.now), v.bits}
	switch {
	case v.now.IsCData():
		if !r.fewTypes(v) {
			return x, false
		}
		t := r.typeOf(v)
		if x.bits = r.wordOf(v); t.Kind == ctype.Reference && ffi.IsScalar(t.Elem) && !ffi.IsTypeObject(v.now) {
			x.bits = r.loadBits(ffi.ScalarOf(t.Elem), r.placeAt(x.bits))
		} else if x.Type.Kind == ctype.Float && ffi.IsScalar(x.Type) {
			x.bits = r.b.As(ir.Float, x.bits)
		}
	case v.now.Tag == gcrt.TagString && !r.isConstant(v):
		x.bits = r.b.OpInt(ir.OpAdd, v.bits, gcrt.StringBytes)
		return x, r.observe(ir.Eq, r.load(v.bits, fixed(gcrt.StringIsPrefix, 1)), r.b.Int(0), !v.now.Str().IsPrefix())
	case v.now.Tag == gcrt.TagString, v.bits == ir.None:
		x.bits = r.b.Int(int64(x.Bits))
	}
	return x, true
}

// numberOf is [ffi.Operand.Number].
func (r *recorder) numberOf(x operandC) ir.Ref {
	b := &r.b
	switch {
	case x.Type.Kind == ctype.Float:
		return x.bits
	case !ffi.IsUint64(x.Type) || b.Within(x.bits, 0, math.MaxInt64):
		return b.Op(ir.OpToFloat, x.bits, ir.None)
	}
	// Both halves convert exactly, so only their sum is rounded.
	high := b.Op(ir.OpFMul, b.Op(ir.OpToFloat, b.OpInt(ir.OpShr, x.bits, 32), ir.None), b.Float(1<<32))
	return b.Op(ir.OpFAdd, high, b.Op(ir.OpToFloat, r.zeroExtend(x.bits), ir.None))
}

// convert is [ffi.Operand.To], but leaves the result to be narrowed by a store.
func (r *recorder) convert(x operandC, to *ctype.Type) ir.Ref {
	b, isReal := &r.b, x.Type.Kind == ctype.Float
	switch {
	case to.Kind == ctype.Bool && isReal:
		return b.Select(ir.Ne, b.OpInt(ir.OpShl, b.As(ir.Int, x.bits), 1), b.Int(0), b.Int(1), b.Int(0))
	case to.Kind == ctype.Bool:
		return b.Select(ir.Ne, x.bits, b.Int(0), b.Int(1), b.Int(0))
	case to.Kind == ctype.Float:
		return r.numberOf(x)
	case !isReal:
		return x.bits
	case ffi.TakesUpperHalf(to) && r.observe(ir.FLe, b.Float(0x1p63), x.bits, x.Number() >= 0x1p63):
		return b.Op(ir.OpToInt, b.Op(ir.OpFSub, x.bits, b.Float(0x1p64)), ir.None)
	}
	return b.Op(ir.OpToInt, x.bits, ir.None)
}

// scalarOf converts a Lua value to a scalar type likewise.
func (r *recorder) scalarOf(to *ctype.Type, v value, cast bool) (ir.Ref, bool) {
	if v.now.Tag == gcrt.TagString && to.Kind == ctype.Enum {
		x, ok := r.enumConstant(to, v)
		return x.bits, ok
	}
	x, ok := r.operandOf(v)
	if !ok || !ffi.Converts(to, x.Type, cast) || x.Type.Kind == ctype.Float && !to.IsNumber() && v.now.IsCData() {
		return ir.None, false
	}
	return r.convert(x, to), true
}

func (r *recorder) enumConstant(t *ctype.Type, name value) (operandC, bool) {
	f := ffi.EnumConstant(t, name.now)
	if f == nil || !r.fixKey(name) {
		return operandC{}, false
	}
	return operandC{ffi.Operand{Type: r.ffi().Int64, Bits: uint64(f.Value)}, r.b.Int(f.Value)}, true
}

// fixKey guards that a string stays the same, unless too many have been seen here.
func (r *recorder) fixKey(key value) bool {
	if !r.isConstant(key) && (!key.now.Str().IsShort() || !r.fewTargets(ir.ReasonValue)) {
		return false
	}
	r.same(key, ir.ReasonValue)
	return true
}

// allocCData makes C data with room for size bytes, and leaves its Word to the caller.
func (r *recorder) allocCData(t *ctype.Type, size int64) ir.Ref {
	c := r.allocUserdata(gcrt.CDataCell(int(size)), gcrt.CDataForm, r.ffi().Shared)
	r.store(c, cdataType, r.b.Int(int64(t.ID)))
	r.store(c, fixed(gcrt.CDataOwned, 4), r.b.Int(size))
	return c
}

// box is [ffi.State.Box].
func (r *recorder) box(t *ctype.Type, word ir.Ref) value {
	c := r.allocCData(t, 0)
	r.store(c, cdataWord, word)
	return r.result(gcrt.TagUserdata, c)
}

// valueOf returns a scalar as Lua sees it.
func (r *recorder) valueOf(t *ctype.Type, bits ir.Ref) value {
	switch {
	case ffi.IsBoxed(t):
		return r.box(t.Plain, bits)
	case t.Kind == ctype.Bool:
		return r.booleanOf(bits, gcrt.Bool(true))
	case t.Kind == ctype.Float:
		return r.result(gcrt.TagFloat, bits)
	}
	return r.result(gcrt.TagInt, bits)
}

// maxOffset is the largest that a place keeps apart from its base.
const maxOffset = 1 << 20

// placeAt returns the place at an address. A constant that was added to that stays
// in the place, so that the fields of e.pos and e.vel are seen to differ.
func (r *recorder) placeAt(address ir.Ref) foreignPlace {
	if def := r.b.At(address); def.Op == ir.OpAdd && r.b.IsConst(def.B) && r.b.Within(def.B, -maxOffset, maxOffset) {
		return foreignPlace{base: def.A, offset: int32(r.b.At(def.B).Imm)}
	}
	return foreignPlace{base: address}
}

// advanced returns the place count times stride bytes past p, which has no index.
func (r *recorder) advanced(p foreignPlace, count ir.Ref, stride int64) foreignPlace {
	b := &r.b
	if def := b.At(count); def.Op == ir.OpAdd && b.IsConst(def.B) && b.Within(def.B, -256, 256) && stride < maxOffset/256 {
		count, p.offset = def.A, p.offset+int32(int64(b.At(def.B).Imm)*stride)
	}
	switch n, isConstant := b.IntOf(count); {
	case isConstant && -maxOffset < n*stride && n*stride < maxOffset:
		p.offset += int32(n * stride)
	case stride == 1 || stride == 2 || stride == 4 || stride == 8:
		p.index, p.scale = count, uint8(stride)
	default:
		p.base = b.Op(ir.OpAdd, p.base, b.OpInt(ir.OpMul, count, stride))
	}
	return p
}

// pointerTo is addressOf, but an address within new C data still names that, which can then be sunk.
func (r *recorder) pointerTo(p foreignPlace) ir.Ref {
	if def := r.b.At(p.base); def.Op == ir.OpInner && p.index == ir.None {
		if offset := def.Offset + p.offset; offset >= gcrt.CDataSize && uint64(offset) < r.b.At(def.A).Imm {
			return r.b.Inner(def.A, offset)
		}
	}
	return r.addressOf(p)
}

// partOfCData guards that a key goes on naming its part, or none, and returns where that is.
func (r *recorder) partOfCData(object, key value) (part ffi.Part, p foreignPlace, isPart, ok bool) {
	if key = r.typed(key); !r.fewTypes(object) || key.now.Tag == gcrt.TagString && !r.fixKey(key) {
		return part, p, false, false
	}
	whole, _ := r.operandOf(object)
	if r.isCData(&key) {
		r.typeOf(key)
	}
	if part, isPart = r.ffi().PartOf(object.now, key.now); !isPart || part.IsConstant {
		return part, p, isPart, true
	}
	count, stride := r.b.Int(1), part.Offset
	if part.IsElement {
		if count, ok = r.scalarOf(r.ffi().Int64, key, false); !ok || part.Type.Size() == ctype.Unknown {
			return part, p, true, false
		}
		if stride = part.Type.Size(); part.Whole.Kind == ctype.Complex {
			count = r.b.OpInt(ir.OpAnd, count, 1)
		}
	}
	p = r.advanced(r.placeAt(whole.bits), count, stride)
	if part.Type.Kind == ctype.Reference {
		part.Type, p = part.Type.Elem, r.placeAt(r.loadBits(ffi.ScalarOf(part.Type), p))
	}
	// A packed bit field may reach past its type's size, or that past the struct's.
	size := part.Type.Size()
	return part, p, true, part.Bits == 0 || int64(part.Shift+part.Bits) <= 8*size && part.Offset+size <= part.Whole.Size()
}

// indexCData is index for typed C data.
func (r *recorder) indexCData(object, key value) (v, handler value, ok bool) {
	part, p, isPart, ok := r.partOfCData(object, key)
	switch {
	case !ok:
		return v, handler, false
	case isPart:
		v, ok = r.loadC(&part, p)
		return v, handler, ok
	}
	if handler = r.metamethod(object, gcrt.EventIndex); handler.now.Tag != gcrt.TagTable {
		return object, handler, handler.now.IsFunction()
	}
	v, handler, ok = r.index(handler, key)
	return v, handler, ok && (handler.tag != ir.None || !r.isNil(v))
}

func (r *recorder) loadC(part *ffi.Part, p foreignPlace) (value, bool) {
	b, t := &r.b, part.Type
	switch {
	case part.IsConstant:
		return r.integerConstant(part.Value), true
	case part.Bits != 0:
		bits := r.loadBits(unsignedBytes(t.Size()), p)
		if t.Unsigned() {
			bits = b.OpInt(ir.OpAnd, b.OpInt(ir.OpShr, bits, int64(part.Shift)), int64(uint64(1)<<part.Bits-1))
		} else {
			bits = b.OpInt(ir.OpSar, b.OpInt(ir.OpShl, bits, int64(64-part.Bits-part.Shift)), int64(64-part.Bits))
		}
		return r.valueOf(r.ffi().BitFieldType(part), bits), true
	case ffi.IsScalar(t):
		return r.valueOf(t, r.loadBits(ffi.ScalarOf(t), p)), true
	case t.IsAggregate():
		return r.box(r.ffi().ReferenceTo(t), r.pointerTo(p)), true
	case !isSmall(t):
		return value{}, false
	}
	c := contents{recorder: r}
	c.copy(t, 0, p)
	return c.newObject(t.Plain), true
}

func unsignedBytes(n int64) interp.Scalar {
	return interp.Scalar{Kind: interp.UintPart, Width: uint8(n)}
}

// storeCData records object[key] = v for typed C data, if key names a part.
func (r *recorder) storeCData(object, key, v value) (isPart, ok bool) {
	part, p, isPart, ok := r.partOfCData(object, key)
	if !isPart || !ok || !part.Writable() {
		return isPart, ok && !isPart
	}
	c := contents{recorder: r}
	if !c.put(part.Type, 0, v) {
		return true, false
	}
	if part.Bits != 0 {
		b, word, mask := &r.b, &c.leaves[0], int64((uint64(1)<<part.Bits-1)<<part.Shift)
		word.Scalar = unsignedBytes(part.Type.Size())
		kept := b.OpInt(ir.OpAnd, r.loadBits(word.Scalar, p), ^mask)
		word.bits = b.Op(ir.OpOr, kept, b.OpInt(ir.OpAnd, b.OpInt(ir.OpShl, word.bits, int64(part.Shift)), mask))
	}
	c.storeAll(p)
	return true, true
}

// cdataMeta is metamethod for C data.
func (r *recorder) cdataMeta(v value, e gcrt.Event) value {
	t := r.typeOf(v)
	key, fallback := r.ffi().MetaRule(v.now, e)
	if handler := r.metatypeField(t, key); !handler.now.IsNil() {
		return handler
	}
	return r.constant(fallback)
}

func (r *recorder) metatypeField(t *ctype.Type, key gcrt.Value) value {
	meta := r.ffi().RelyOnMetatype(t)
	if meta == nil || key.IsNil() {
		return r.constant(gcrt.Nil)
	}
	return r.typed(r.rawGet(r.constant(meta.Value()), r.constant(key)))
}
