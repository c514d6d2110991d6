package jit

import (
	"unsafe"

	"github.com/luajitgo/luajitgo/backend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/number"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
)

// This file records access to foreign memory through views, as interp/view.go
// does it.
//
// A trace follows Go pointers that Go's collector cannot see, which is safe while
// what they were loaded from still holds them. Only host code can change that,
// and it runs only after an exit, in an OpExec or in a direct call. The first two
// make every live view real, which gives its address a handle, and the third
// pins those addresses. No trace stores a Go pointer.

// Scalars never overlap the pointers and lengths, which no trace stores.
const (
	scalarKey = 1 + iota
	headerKey
)

const wordBytes = uint8(unsafe.Sizeof(uintptr(0)))

func foreignWord(offset int32) ir.Place {
	return ir.Place{Class: ir.Foreign, Width: wordBytes, Offset: offset, Key: headerKey}
}

var (
	userdataForm = fixed(gcrt.UserdataFormAt, 1)
	userdataMeta = ir.Place{Class: ir.Meta, Width: 8, Offset: gcrt.UserdataMeta}
	viewClass    = fixed(gcrt.ViewClass, 4)
	// Only host code changes these two, so they are fixed between two OpExecs.
	viewAddress = fixed(gcrt.ViewAddress, 8)
	viewInline  = fixed(gcrt.ViewInline, 1)
)

// hasForm guards that a userdata keeps a form, or keeps lacking it, and returns which.
func (r *recorder) hasForm(u value, form gcrt.UserdataForm) bool {
	has := u.now.Userdata().Form == form
	if !r.isConstant(u) {
		r.guardInt(ir.Eq.If(has), r.load(u.bits, userdataForm), int64(form), ir.ReasonShape)
	}
	return has
}

func (r *recorder) isView(u value) bool { return r.hasForm(u, gcrt.ViewForm) }

// allocUserdata makes the head of one that has no handle.
func (r *recorder) allocUserdata(size int, form gcrt.UserdataForm, meta *gcrt.Table) ir.Ref {
	u := r.alloc(size)
	r.store(u, fixed(0, 1), r.tag(gcrt.TagUserdata))
	r.store(u, fixed(gcrt.HeaderGC, 1), r.b.Int(0))
	r.store(u, fixed(gcrt.UserdataNumValues, 1), r.b.Int(0))
	r.store(u, userdataForm, r.b.Int(int64(form)))
	r.store(u, fixed(gcrt.UserdataHandle, 4), r.b.Int(0))
	r.store(u, userdataMeta, r.constant(meta.Value()).bits)
	return u
}

// classOf guards that a typed value stays a view of its class, and returns that.
// It declines any other value, and a site that has seen too many classes.
func (r *recorder) classOf(v value) *interp.Class {
	if v.now.View() == nil || !r.isConstant(v) && !r.isFresh(v) && !r.fewTargets(ir.ReasonShape) {
		return nil
	}
	r.isView(v)
	r.guardEq(r.load(v.bits, viewClass), int64(v.now.View().Class), ir.ReasonShape)
	return r.m.ClassOf(v.now.View())
}

// isInline guards that a view goes on holding its value itself, or not, and returns which.
func (r *recorder) isInline(c *interp.Class, v value) bool {
	return c.MayBeInline && r.observe(ir.Ne, r.load(v.bits, viewInline), r.b.Int(0), v.now.View().Inline)
}

// newView returns the view of a class at an address, which is looked up only if
// something needs the userdata itself.
func (r *recorder) newView(c *interp.Class, address ir.Ref) value {
	b := &r.b
	v := r.allocView()
	r.store(v, userdataForm, b.Int(int64(gcrt.ViewForm)))
	r.store(v, userdataMeta, r.constant(c.Meta.Value()).bits)
	r.store(v, viewAddress, address)
	r.store(v, viewClass, b.Int(int64(c.ID)))
	r.store(v, viewInline, b.Int(0))
	return r.result(gcrt.TagUserdata, v)
}

func (r *recorder) allocView() ir.Ref {
	r.allocated += gcrt.ViewSize
	return r.b.Emit(ir.Inst{Op: ir.OpAlloc, Type: ir.Int, Imm: gcrt.ViewSize, Place: ir.Place{Key: uint32(helpView)}})
}

// partOf guards that a key goes on naming its part, and returns both.
func (r *recorder) partOf(c *interp.Class, key value) (*interp.Part, value, bool) {
	part := r.m.PartOf(c, key.now)
	if part.Kind == interp.OtherPart || part.Class != nil && part.Class.Rebound {
		return nil, key, false
	}
	if key = r.typed(key); key.now.Tag != gcrt.TagString {
		key, ok := r.integer(key)
		return part, key, ok
	}
	if !r.isConstant(key) && !r.fewTargets(ir.ReasonValue) {
		return nil, key, false
	}
	return part, r.same(key, ir.ReasonValue), true
}

// A foreignPlace is where a part is: base + index*scale + offset.
type foreignPlace struct {
	base, index ir.Ref
	scale       uint8
	offset      int32
	now         unsafe.Pointer
}

func (p foreignPlace) as(place ir.Place) ir.Place {
	place.Scale, place.Offset = p.scale, p.offset
	return place
}

func scalarPlace(s interp.Scalar) ir.Place {
	return ir.Place{Class: ir.Foreign, Width: s.Width, Signed: s.Kind == interp.IntPart, Key: scalarKey}
}

func (r *recorder) addressOf(p foreignPlace) ir.Ref {
	address := p.base
	if p.index != ir.None {
		address = r.b.Op(ir.OpAdd, address, r.b.OpInt(ir.OpMul, p.index, int64(p.scale)))
	}
	return r.b.OpInt(ir.OpAdd, address, int64(p.offset))
}

// startOf returns the start of a view's memory.
func (r *recorder) startOf(v value) foreignPlace {
	p := r.placeAt(r.load(v.bits, viewAddress))
	p.now = v.now.View().Address.GoPointer()
	return p
}

// follow loads the pointer at p, and guards that it stays nil, or stays not.
func (r *recorder) follow(p foreignPlace) (foreignPlace, bool) {
	target := foreignPlace{base: r.loadAt(p.base, p.index, p.as(foreignWord(0))), now: *(*unsafe.Pointer)(p.now)}
	return target, r.observe(ir.Ne, target.base, r.b.Int(0), target.now != nil)
}

func (p foreignPlace) plus(offset int32) foreignPlace {
	p.offset, p.now = p.offset+offset, unsafe.Add(p.now, offset)
	return p
}

// elements returns the first element of a sequence, and their number.
func (r *recorder) elements(c *interp.Class, v value) (foreignPlace, value) {
	p := r.startOf(v)
	first, count := c.Elements(p.now)
	length := r.b.Int(count)
	if c.Sequence == interp.Slice {
		length = r.load(p.base, foreignWord(p.offset+int32(wordBytes)))
		p = foreignPlace{base: r.load(p.base, foreignWord(p.offset)), now: first}
	}
	return p, value{r.tag(gcrt.TagInt), length, gcrt.Int(count)}
}

// placeOf returns where a part is, and guards that it stays there, or stays absent.
func (r *recorder) placeOf(c *interp.Class, v value, part *interp.Part, key value) (foreignPlace, bool) {
	if key.now.Tag == gcrt.TagString {
		p, present := r.startOf(v), true
		for _, offset := range part.Through {
			if p, present = r.follow(p.plus(offset)); !present {
				return p, false
			}
		}
		return p.plus(part.Offset), true
	}
	p, length := r.elements(c, v)
	p.index, p.scale = r.b.OpInt(ir.OpAdd, key.bits, -1), 1
	if !r.inBounds(p.index, length.bits, key.now.Bits-1, length.now.Bits) {
		return p, false
	}
	switch p.now = unsafe.Add(p.now, (key.now.Int()-1)*c.Stride); c.Stride {
	case 1, 2, 4, 8:
		p.scale = uint8(c.Stride)
	default:
		p.base, p.index = r.b.Op(ir.OpAdd, p.base, r.b.OpInt(ir.OpMul, p.index, c.Stride)), ir.None
	}
	return p, true
}

// viewIndex is BuiltinViewIndex, with the results of index.
func (r *recorder) viewIndex(v, key value) (_, getter value, ok bool) {
	c := r.classOf(v)
	if c == nil {
		return v, getter, false
	}
	switch part, key, ok := r.partOf(c, key); {
	case !ok:
		return v, getter, false
	case part.Kind == interp.GetterPart:
		return v, r.constant(part.Method), true
	case part.Kind == interp.MethodPart:
		return r.constant(part.Method), getter, true
	default:
		v, ok = r.loadPart(c, v, part, key)
		return v, getter, ok
	}
}

func (r *recorder) loadPart(c *interp.Class, v value, part *interp.Part, key value) (value, bool) {
	p, present := r.placeOf(c, v, part, key)
	if present && part.Kind == interp.PointerPart {
		p, present = r.follow(p)
	}
	switch {
	case !present:
		return r.constant(gcrt.Nil), true
	case part.Kind == interp.InnerPart && r.isInline(c, v):
		return value{}, false
	case part.Kind == interp.InnerPart, part.Kind == interp.PointerPart:
		return r.newView(part.Class, r.addressOf(p)), r.m.Fits(gcrt.ViewSize)
	case part.Kind == interp.StringPart:
		return r.result(gcrt.TagString, r.help(helpGoString, r.addressOf(p))), r.m.StringFits(*(*string)(p.now))
	}
	return r.loadScalar(part, p)
}

// loadBits loads a scalar, extended to a word or a float64.
func (r *recorder) loadBits(s interp.Scalar, p foreignPlace) ir.Ref {
	load := ir.Inst{Op: ir.OpLoad, Type: ir.Int, A: p.base, B: p.index, Place: p.as(scalarPlace(s))}
	if s.Kind == interp.FloatPart {
		load.Type = ir.Float
	}
	return r.b.Emit(load)
}

// booleanOf makes a value whose tag varies, which spares a trace for each outcome.
func (r *recorder) booleanOf(bits ir.Ref, now gcrt.Value) value {
	return value{r.b.OpInt(ir.OpAdd, r.b.OpInt(ir.OpMin, bits, 1), int64(gcrt.TagFalse)), r.b.Int(0), now}
}

func (r *recorder) loadScalar(part *interp.Part, p foreignPlace) (value, bool) {
	b, bits, raw := &r.b, r.loadBits(part.Scalar(), p), interp.LoadScalar(p.now, part.Width)
	now := r.m.ScalarValue(part.Scalar(), raw)
	switch {
	case part.Kind == interp.FloatPart:
		return value{r.tag(gcrt.TagFloat), bits, now}, true
	case part.Kind == interp.BoolPart:
		return r.booleanOf(bits, now), true
	case !r.m.DualNumbers || part.Width < 8:
	case part.Kind == interp.UintPart:
		if !r.observe(ir.NotAbove, bits, b.Int(number.MaxDual), raw <= number.MaxDual) {
			return value{}, false
		}
	case !r.staysDual(bits, int64(raw)):
		return value{r.tag(gcrt.TagFloat), b.Op(ir.OpToFloat, bits, ir.None), now}, true
	}
	return value{r.tag(gcrt.TagInt), bits, now}, true
}

// viewStore is BuiltinViewStore, for scalars.
func (r *recorder) viewStore(v, key, x value) bool {
	c := r.classOf(v)
	if c == nil {
		return false
	}
	part, key, ok := r.partOf(c, key)
	if !ok || !part.Writable {
		return false
	}
	bits, ok := r.scalarBits(part.Scalar(), x)
	if !ok {
		return false
	}
	p, present := r.placeOf(c, v, part, key)
	if present {
		r.storeAt(p.base, p.index, p.as(scalarPlace(part.Scalar())), bits)
	}
	return present
}

// scalarBits is [interp.Scalar.Bits], but leaves a float32 to be rounded by its store.
func (r *recorder) scalarBits(s interp.Scalar, x value) (ir.Ref, bool) {
	if _, fits := s.Bits(x.now); !fits {
		return ir.None, false
	}
	switch x = r.typed(x); s.Kind {
	case interp.BoolPart:
		return r.b.Int(int64(x.now.Tag - gcrt.TagFalse)), true
	case interp.FloatPart:
		return r.float(x), true
	}
	x, _ = r.integer(x)
	r.guard(ir.Eq, r.b.Narrow(x.bits, scalarPlace(s)), x.bits, ir.ReasonPath)
	if s.Kind == interp.UintPart {
		r.guardInt(ir.Ge, x.bits, 0, ir.ReasonPath)
	}
	return x.bits, true
}

// viewLength is BuiltinViewLength.
func (r *recorder) viewLength(v value) (value, bool) {
	c := r.classOf(v)
	if c == nil || c.Sequence == interp.NoSequence {
		return value{}, false
	}
	_, length := r.elements(c, v)
	return length, !r.m.DualNumbers || c.Stride > 0 || r.staysDual(length.bits, length.now.Int())
}

// sameView compares two userdata of which one is a view, and needs neither made.
func (r *recorder) sameView(x, y value) comparison {
	if r.isView(x) != r.isView(y) {
		return comparison{}
	}
	differs := func(p ir.Place) ir.Ref { return r.b.Op(ir.OpXor, r.load(x.bits, p), r.load(y.bits, p)) }
	return comparison{ir.Eq, r.b.Op(ir.OpOr, differs(viewAddress), differs(viewClass)), r.b.Int(0), x.now.Bits == y.now.Bits}
}

// isViewBuiltin reports whether a typed metamethod is the builtin b, and guards that.
func (r *recorder) isViewBuiltin(handler value, b gcrt.Builtin) bool {
	return handler.now.Tag == gcrt.TagNative && r.builtin(handler) == b
}

// viewStep is BuiltinViewStep. It leaves a sequence that has shrunk to the function.
func (r *recorder) viewStep(fn value) []value {
	step := fn.now.Native()
	at := func(i int32) int32 { return gcrt.NativeUpvalues + i*gcrt.ValueSize }
	integer := func(i int32) value {
		place := ir.Place{Class: ir.UpvalueBits, Width: 8, Offset: at(i), Key: 1<<16 + uint32(i)}
		return value{r.tag(gcrt.TagInt), r.load(fn.bits, place), step.Upvalue(int(i))}
	}
	passed, count := integer(interp.StepPassed), integer(interp.StepCount)
	if !r.observe(ir.Lt, passed.bits, count.bits, passed.now.Int() < count.now.Int()) {
		return []value{}
	}
	v := value{r.tag(gcrt.TagUserdata), r.load(fn.bits, fixed(at(interp.StepView), 8)), step.Upvalue(interp.StepView)}
	length, ok := r.viewLength(v)
	if !ok || !r.observe(ir.Lt, passed.bits, length.bits, passed.now.Int() < length.now.Int()) {
		return nil
	}
	key := r.plus(passed, 1)
	element, _, ok := r.viewIndex(v, key)
	if !ok {
		return nil
	}
	r.store(fn.bits, ir.Place{Class: ir.UpvalueBits, Width: 8, Offset: at(interp.StepPassed), Key: 1<<16 + interp.StepPassed}, key.bits)
	return []value{key, element}
}

// restoreView returns the view that a snapshot describes, from the locations of its fields.
func (j *JIT) restoreView(e *exit, o *ir.Object, locations []backend.Location) gcrt.Addr {
	var a args
	for i, f := range o.Fields {
		switch f.Offset {
		case gcrt.ViewAddress:
			a[0] = j.read(e, locations[i])
		case gcrt.ViewClass:
			a[1] = j.read(e, locations[i])
		}
	}
	j.helpView(&a)
	return gcrt.Addr(a[0])
}

// helpView returns the view at an address, of a class.
func (j *JIT) helpView(a *args) bool {
	a[0] = j.m.ViewAt(gcrt.ClassID(a[1]), gcrt.Addr(a[0]).GoPointer()).Bits
	return true
}

// helpGoString returns the Go string at an address as a Lua one.
func (j *JIT) helpGoString(a *args) bool {
	s := *(*string)(gcrt.Addr(a[0]).GoPointer())
	if !j.m.StringFits(s) {
		return false
	}
	a[0] = j.m.NewString(s).Value().Bits
	return true
}
