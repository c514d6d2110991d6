package jit

import (
	"slices"
	"strings"
	"unsafe"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/regcall"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
)

// This file records the call of an interp.DirectFunc. The trace converts the
// arguments into the JIT's regcall.Frame, and direct.go makes the call.

// directCall is a call while it is being recorded.
type directCall struct {
	*recorder
	frame ir.Ref
	// stores waits until every argument has passed its guards.
	stores []frameStore
	// strings has the words that hold a Lua string, for the helper to convert.
	strings regcall.WordSet
}

type frameStore struct {
	place ir.Place
	value ir.Ref
}

// directFuncOf returns the function behind a native if a trace can call it directly.
func (r *recorder) directFuncOf(fn value) *interp.DirectFunc {
	if fn.now.Native().Builtin != interp.BuiltinBound || r.m.Sampler != nil || r.m.Counting() ||
		!r.isConstant(fn) && !r.fewTargets(ir.ReasonValue) {
		return nil
	}
	if f := r.m.DirectFuncOf(fn.now.Native()); f.Plan != nil && !f.NeedsFrame && len(f.Plan.Results) <= gcrt.NumScratch {
		return f
	}
	return nil
}

// callDirect records the current instruction, a call of the native at slot a.
func (r *recorder) callDirect(a ir.Slot, fn value, f *interp.DirectFunc, arguments []value) bool {
	r.same(fn, ir.ReasonValue)
	frame := gcrt.AddrOf(r.j.directs.frame())
	r.name(frame, func() string { return "frame" })
	c := directCall{recorder: r, frame: r.address64(frame)}
	arguments = r.padded(arguments, len(f.Plan.Params))
	if f.Plan.IsMethod && (len(arguments) == 0 || !r.is(&arguments[0], gcrt.TagUserdata)) {
		return false
	}
	for i := range f.Plan.Params {
		if !c.argument(&f.Plan.Params[i], r.typed(arguments[i])) {
			return false
		}
	}
	builds := !slices.ContainsFunc(f.Plan.Results, func(sl interp.Slot) bool { return !c.canBuild(&sl) })
	for _, s := range c.stores {
		r.store(c.frame, s.place, s.value)
	}
	h := helpDirect
	if !builds {
		h = helpDirectToScratch
	}
	r.name(gcrt.AddrOf(f), func() string { return "function" }) // which fn keeps alive
	r.help(h, r.address64(gcrt.AddrOf(f)), r.b.Int(int64(c.strings)))

	// From here on nothing may exit to this instruction: the call has been made.
	results := make([]value, len(f.Plan.Results))
	for i := range results {
		if sl := &f.Plan.Results[i]; builds {
			results[i] = c.build(sl)
		} else {
			results[i] = c.converted(sl, i)
		}
	}
	r.deliver(a, int(r.in.C)-1, results...)
	r.direct = f
	return true
}

func wordPlace(register uint8) ir.Place {
	return ir.Place{Class: ir.Scratch, Width: 8, Offset: int32(unsafe.Offsetof(regcall.Frame{}.Words)) + 8*int32(register), Key: 1}
}

func registerPlace(sl *interp.Slot) ir.Place {
	place := wordPlace(sl.Register)
	if sl.Kind == interp.FloatPart {
		place.Offset += int32(unsafe.Offsetof(regcall.Frame{}.Floats))
		place.Width = sl.Width
	}
	return place
}

func (c *directCall) put(place ir.Place, v ir.Ref) { c.stores = append(c.stores, frameStore{place, v}) }

// argument converts a typed value as the host does, and declines what that would.
func (c *directCall) argument(sl *interp.Slot, v value) bool {
	switch {
	case sl.Width != 0:
		bits, ok := c.scalarBits(sl.Scalar, v)
		c.put(registerPlace(sl), bits)
		return ok
	case sl.Kind == interp.StringPart:
		return v.now.Tag == gcrt.TagString && c.stringArgument(sl, v)
	case v.now.View() != nil:
		return c.viewArgument(sl, v)
	case sl.Kind == interp.PointerPart:
		c.zero(sl)
		return v.now.IsNil()
	case v.now.Tag != gcrt.TagTable:
		return false
	}
	for i := range sl.Fields {
		f, x := &sl.Fields[i], c.constant(gcrt.Nil)
		if f.Name != nil {
			x = c.typed(c.rawGet(v, c.constant(f.Name.Value())))
		}
		if x.now.IsNil() {
			c.zero(f)
		} else if !c.argument(f, x) {
			return false
		}
	}
	return true
}

func (c *directCall) zero(sl *interp.Slot) {
	switch sl.Kind {
	case interp.InnerPart:
		for i := range sl.Fields {
			c.zero(&sl.Fields[i])
		}
	case interp.FloatPart:
		c.put(registerPlace(sl), c.b.Float(0))
	case interp.StringPart:
		c.put(wordPlace(sl.Register+1), c.b.Int(0))
		fallthrough
	default:
		c.put(wordPlace(sl.Register), c.b.Int(0))
	}
}

func (c *directCall) stringArgument(sl *interp.Slot, v value) bool {
	if !c.isConstant(v) || !v.now.Str().IsShort() {
		c.strings |= 1 << sl.Register
		c.put(wordPlace(sl.Register), v.bits)
		return true
	}
	text := strings.Clone(v.now.Str().View())
	c.trace.goStrings = append(c.trace.goStrings, text)
	bytes := gcrt.AddrOf(unsafe.StringData(text))
	c.name(bytes, func() string { return "bytes" })
	c.put(wordPlace(sl.Register), c.address64(bytes))
	c.put(wordPlace(sl.Register+1), c.b.Int(int64(len(text))))
	return true
}

func (c *directCall) viewArgument(sl *interp.Slot, v value) bool {
	if c.classOf(v) != sl.Class {
		return false
	}
	if sl.Kind == interp.InnerPart {
		c.copyFields(sl, c.startOf(v))
		return true
	}
	c.put(wordPlace(sl.Register), c.load(v.bits, viewAddress))
	return !c.isInline(sl.Class, v)
}

func (c *directCall) copyFields(sl *interp.Slot, start foreignPlace) {
	for i := range sl.Fields {
		f := &sl.Fields[i]
		switch p := start.plus(f.Offset); f.Kind {
		case interp.InnerPart:
			c.copyFields(f, p)
		case interp.StringPart:
			c.put(wordPlace(f.Register+1), c.load(p.base, foreignWord(p.offset+int32(wordBytes))))
			fallthrough
		case interp.PointerPart:
			c.put(wordPlace(f.Register), c.load(p.base, foreignWord(p.offset)))
		default:
			c.put(registerPlace(f), c.loadBits(f.Scalar, p))
		}
	}
}

// canBuild reports whether the trace can make a result from the registers, with
// no guard after the call.
func (c *directCall) canBuild(sl *interp.Slot) bool {
	switch {
	case sl.Width != 0:
		return sl.Kind == interp.FloatPart || sl.Width < 8 || !c.m.DualNumbers
	case sl.Kind != interp.InnerPart:
		return false
	case !sl.IsTable:
		return !sl.Class.Rebound
	case sl.Keys > gcrt.MaxInlineSlots, sl.Meta != nil && !c.metaField(c.constant(sl.Meta.Value()), gcrt.EventGC).now.IsNil():
		return false
	}
	return c.shapeOf(sl) != gcrt.NoShape && !slices.ContainsFunc(sl.Fields, func(f interp.Slot) bool { return f.Name != nil && !c.canBuild(&f) })
}

func (c *directCall) shapeOf(sl *interp.Slot) gcrt.ShapeID {
	shape := gcrt.EmptyShape
	for _, f := range sl.Fields {
		if f.Name != nil && shape != gcrt.NoShape {
			shape = c.m.Transition(shape, f.Name, gcrt.LiteralKey)
		}
	}
	return shape
}

// resultBits loads a scalar result, extended to a word or a float64.
func (c *directCall) resultBits(sl *interp.Slot) ir.Ref {
	load := ir.Inst{Op: ir.OpLoad, Type: ir.Int, A: c.frame, Place: registerPlace(sl)}
	if load.Width, load.Signed = sl.Width, sl.Kind == interp.IntPart; sl.Kind == interp.FloatPart {
		load.Type = ir.Float
	}
	return c.b.Emit(load)
}

func (c *directCall) build(sl *interp.Slot) value {
	switch {
	case sl.Kind == interp.BoolPart:
		return c.booleanOf(c.resultBits(sl), gcrt.Nil)
	case sl.Kind == interp.FloatPart:
		return c.result(gcrt.TagFloat, c.resultBits(sl))
	case sl.Width != 0:
		return c.result(gcrt.TagInt, c.resultBits(sl))
	case !sl.IsTable:
		return c.buildInlineView(sl)
	}
	t, n := c.newTable(0, sl.Keys), int64(0)
	c.store(t.bits, tableShape, c.keepShape(c.shapeOf(sl)))
	if sl.Meta != nil {
		c.store(t.bits, tableMeta, c.constant(sl.Meta.Value()).bits)
	}
	for i := range sl.Fields {
		if f := &sl.Fields[i]; f.Name != nil {
			c.storeTo(t, c.slotLocation(t, c.constant(f.Name.Value()), c.b.Int(n)), c.build(f))
			n++
		}
	}
	return t
}

// buildInlineView is gcrt's NewInlineView.
func (c *directCall) buildInlineView(sl *interp.Slot) value {
	b, size := &c.b, sl.Class.PlainSize
	v := c.allocUserdata(gcrt.InlineViewSize(size), gcrt.ViewForm, sl.Class.Meta)
	c.store(v, fixed(gcrt.ViewRoom, 8), b.Int(int64(size)))
	c.store(v, viewClass, b.Int(int64(sl.Class.ID)))
	c.store(v, viewInline, b.Int(1))
	c.store(v, viewAddress, b.Inner(v, gcrt.ViewSize))
	c.storeFields(sl, foreignPlace{base: v, offset: gcrt.ViewSize})
	return c.result(gcrt.TagUserdata, v)
}

func (c *directCall) storeFields(sl *interp.Slot, p foreignPlace) {
	for i := range sl.Fields {
		f, at := &sl.Fields[i], p
		if at.offset += f.Offset; f.Kind == interp.InnerPart {
			c.storeFields(f, at)
		} else {
			c.store(at.base, at.as(scalarPlace(f.Scalar)), c.resultBits(f))
		}
	}
}

// converted returns a result that the helper left in scratch. It is untyped
// where its type could need a guard.
func (c *directCall) converted(sl *interp.Slot, i int) value {
	bits := c.load(ir.Context, ir.Place{Class: ir.Scratch, Width: 8, Offset: scratchAt(i)})
	switch {
	case sl.Kind == interp.StringPart:
		return c.result(gcrt.TagString, bits)
	case sl.Kind == interp.FloatPart:
		return c.result(gcrt.TagFloat, c.b.As(ir.Float, bits))
	}
	return value{tag: c.load(ir.Context, ir.Place{Class: ir.Scratch, Width: 1, Offset: scratchAt(i) + gcrt.ValueTag}), bits: bits}
}

// afterDirectCall checks the direct call that the interpreter has just made in
// the recording. One that used the state or failed is not what the trace does.
func (r *recorder) afterDirectCall() error {
	f := r.direct
	r.direct = nil
	if f.NeedsFrame = f.NeedsFrame || r.m.PC != r.pc+interp.InstSize; f.NeedsFrame {
		return errChanged
	}
	return nil
}
