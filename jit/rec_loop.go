package jit

import (
	"math"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
	"github.com/luajitgo/luajitgo/opt"
)

func (r *recorder) jumpBack() {
	r.spend()
	r.arrived = byBackEdge
}

// step returns a loop's step, which becomes a constant if it is one or minus one.
func (r *recorder) step(s ir.Slot) value {
	step := r.getTyped(s)
	if step.now.Tag == gcrt.TagInt && (step.now.Int() == 1 || step.now.Int() == -1) && !r.polymorphic(ir.ReasonValue) {
		return r.same(step, ir.ReasonValue)
	}
	return step
}

func (r *recorder) forPrep() bool {
	a := r.register(r.in.A)
	start, limit, step := r.getTyped(a), r.getTyped(a+1), r.step(a+2)
	if !start.now.IsNumber() || !limit.now.IsNumber() || !step.now.IsNumber() || step.now.Number() == 0 {
		return false
	}
	if r.m.DualNumbers {
		start, step = r.narrowed(start), r.narrowed(step)
		if !r.countsInIntegers(start, limit, step) {
			return r.floatForPrep51(a, start, limit, step)
		}
	}
	if start.now.Tag == gcrt.TagFloat || step.now.Tag == gcrt.TagFloat {
		return r.floatForPrep(a, start, limit, step)
	}
	b := &r.b
	up := step.now.Int() > 0
	cond, rounding := ir.Gt, ir.OpFloor
	if !up {
		cond, rounding = ir.Lt, ir.OpCeil
	}
	r.guardInt(cond, step.bits, 0, ir.ReasonPath)
	limit, ok := r.rounded(rounding, limit)
	if !ok {
		return false
	}
	if r.observe(cond, start.bits, limit.bits, start.now.Int() != limit.now.Int() && start.now.Int() > limit.now.Int() == up) {
		return true
	}
	last := limit.bits
	if k, ok := b.IntOf(step.bits); !ok || k != 1 && k != -1 {
		span, stride := b.Op(ir.OpSub, limit.bits, start.bits), step.bits
		if !up {
			span, stride = b.Op(ir.OpNeg, span, ir.None), b.Op(ir.OpNeg, stride, ir.None)
		}
		last = b.Op(ir.OpAdd, start.bits, b.Op(ir.OpMul, b.Op(ir.OpDiv, span, stride), step.bits))
	}
	if r.m.DualNumbers {
		r.set(a, start)
		r.set(a+2, step)
	}
	r.set(a+1, r.result(gcrt.TagInt, last))
	r.set(a+3, start)
	if r.unrolls(start.bits, last, step.bits, int(r.in.X/interp.InstSize)) {
		r.arrived = byUnrolling
	}
	return true
}

// rounded rounds a number to an integer with OpFloor or OpCeil, if one fits.
func (r *recorder) rounded(op ir.Op, v value) (value, bool) {
	if v.now.Tag != gcrt.TagFloat {
		return v, v.now.Tag == gcrt.TagInt
	}
	now := math.Floor(v.now.Float())
	if op == ir.OpCeil {
		now = math.Ceil(v.now.Float())
	}
	if !(now > -0x1p63 && now < 0x1p63) {
		return v, false
	}
	if i, ok := r.flooredQuotient(op, v); ok {
		return i, true
	}
	i := r.b.Op(ir.OpToInt, r.round(op, v.bits), ir.None)
	r.guard(ir.Ne, i, r.b.Int(math.MinInt64), ir.ReasonPath)
	return value{r.tag(gcrt.TagInt), i, gcrt.Int(int64(now))}, true
}

// unrolls reports whether a loop has few enough iterations left to be unrolled.
func (r *recorder) unrolls(index, last, step ir.Ref, body int) bool {
	from, okFrom := r.b.IntOf(r.b.Known(index))
	to, okTo := r.b.IntOf(r.b.Known(last))
	by, okBy := r.b.IntOf(r.b.Known(step))
	return okFrom && okTo && okBy && by != 0 && uint64((to-from)/by) < maxUnroll && body <= maxUnrollBody && !r.crowded()
}

func (r *recorder) floatForPrep(a ir.Slot, start, limit, step value) bool {
	from, to, by := r.float(start), r.float(limit), r.float(step)
	zero := r.b.Float(0)
	var skip comparison
	switch {
	case step.now.Number() > 0:
		r.guard(ir.FLt, zero, by, ir.ReasonPath)
		skip = comparison{ir.FLt, to, from, limit.now.Number() < start.now.Number()}
	case step.now.Number() < 0:
		r.guard(ir.FLt, by, zero, ir.ReasonPath)
		skip = comparison{ir.FLt, from, to, start.now.Number() < limit.now.Number()}
	default:
		return false
	}
	if !r.decide(skip) {
		for i, f := range [...]ir.Ref{from, to, by, from} {
			r.set(a+ir.Slot(i), r.result(gcrt.TagFloat, f))
		}
	}
	return true
}

func (r *recorder) forLoop() bool {
	a := r.register(r.in.A)
	step, index, limit := r.step(a+2), r.getTyped(a), r.getTyped(a+1)
	if !step.now.IsNumber() || index.now.Tag != step.now.Tag || limit.now.Tag != step.now.Tag {
		return false
	}
	var more comparison
	var next ir.Ref
	if step.now.Tag == gcrt.TagInt {
		more = comparison{ir.Ne, index.bits, limit.bits, index.now.Bits != limit.now.Bits}
	} else {
		next = r.b.Op(ir.OpFAdd, index.bits, step.bits)
		now := index.now.Float() + step.now.Float()
		if more = (comparison{ir.FLe, next, limit.bits, now <= limit.now.Float()}); !r.observe(ir.FLt, r.b.Float(0), step.bits, step.now.Float() > 0) {
			more = comparison{ir.FLe, limit.bits, next, limit.now.Float() <= now}
		}
	}
	if !more.holds {
		r.decide(more)
		return true
	}
	r.guardTo(r.pc+interp.InstSize, more.cond, more.x, more.y, ir.ReasonPath)
	if step.now.Tag == gcrt.TagInt {
		index.bits = r.count(a, index, limit, step)
	}
	r.jumpBack()
	if step.now.Tag == gcrt.TagInt {
		next = r.b.Op(ir.OpAdd, index.bits, step.bits)
		if r.unrolls(next, limit.bits, step.bits, int(-r.in.X/interp.InstSize)) {
			r.arrived = byUnrolling
		}
	}
	r.set(a, r.result(step.now.Tag, next))
	r.set(a+3, r.result(step.now.Tag, next))
	return true
}

// boundsCheck is a check that passed, with its values in this run.
type boundsCheck struct {
	opt.Check
	index, length uint64
}

// inBounds guards that an index stays below a length, or not, and returns which.
func (r *recorder) inBounds(index, length ir.Ref, indexNow, lengthNow uint64) bool {
	if indexNow >= lengthNow {
		return r.observe(ir.Below, index, length, false)
	}
	r.checkBound(index, length, indexNow, lengthNow, ir.ReasonPath)
	return true
}

// checkBound guards that an index stays below a length, in a way that a counted loop can hoist.
func (r *recorder) checkBound(index, length ir.Ref, indexNow, lengthNow uint64, reason ir.Reason) {
	end := r.b.End()
	r.guard(ir.Below, index, length, reason)
	if index, length = r.b.Known(index), r.b.Known(length); r.b.End() > end && r.followsCounter(index) {
		r.checks = append(r.checks, boundsCheck{opt.Check{Index: index, Length: length}, indexNow, lengthNow})
	}
}

// followsCounter reports whether i is the variable of the root's numeric loop,
// plus something else.
func (r *recorder) followsCounter(i ir.Ref) bool {
	root := r.trace.anchor
	if root == nil || root.pc == root.fn.Exec.Code {
		return false
	}
	prep := interp.InstAt(root.pc - interp.InstSize)
	if prep.Base != interp.OpForPrep {
		return false
	}
	var follows func(i ir.Ref, depth int) bool
	follows = func(i ir.Ref, depth int) bool {
		switch in := r.b.At(i); {
		case in.Op == ir.OpLoad:
			return in.Class == ir.Stack && in.Offset == int32(prep.A)+3*gcrt.ValueSize
		case depth > 0 && (in.Op == ir.OpAdd || in.Op == ir.OpSub):
			return follows(in.A, depth-1) || in.Op == ir.OpAdd && follows(in.B, depth-1)
		}
		return false
	}
	return follows(i, 4)
}

// count describes the integer loop at the slot a, if the trace is about to close
// it, so that the bounds checks with room for its remaining iterations can go.
// It returns the index, as the variable that the body has used if it can.
func (r *recorder) count(a ir.Slot, index, limit, step value) ir.Ref {
	b, root := &r.b, r.trace.anchor
	if root == nil || r.base != 0 || root.pc != r.pc+gcrt.Addr(r.in.X) || r.hasExec || len(r.checks) == 0 || !b.IsConst(step.bits) ||
		step.now.Int() != 1 && step.now.Int() != -1 || r.slot(a).dirty || r.slot(a+1).dirty {
		return index.bits
	}
	variable := r.load(ir.Base, ir.Place{Class: ir.Stack, Width: 8, Offset: int32(offset(a + 3))})
	if r.slot(a+3).dirty || !b.Varies(variable) || r.actual(a+3).Bits != index.now.Bits {
		return index.bits
	}
	r.guard(ir.Eq, variable, index.bits, ir.ReasonPath)
	c := opt.Counter{Value: variable, Step: step.now.Int(), Left: b.Op(ir.OpSub, limit.bits, index.bits)}
	left := limit.now.Bits - index.now.Bits
	if c.Step < 0 {
		c.Left, left = b.Op(ir.OpSub, index.bits, limit.bits), -left
	}
	for _, check := range r.checks {
		if c.Step > 0 && left < check.length-check.index || c.Step < 0 && left <= check.index {
			c.Checks = append(c.Checks, check.Check)
		}
	}
	r.counter = c
	return variable
}

func (r *recorder) iteratorPrep() bool {
	a := r.register(r.in.A)
	if r.truthy(r.peek(a + 3)) {
		return false
	}
	fn := r.getTyped(a)
	if fn.now.Tag != gcrt.TagNative || r.builtin(fn) != interp.BuiltinNext {
		return true
	}
	r.getTyped(a + 1)
	r.getTyped(a + 2)
	r.getTyped(a + 3)
	if interp.IsTraversal(gcrt.At[[4]gcrt.Value](r.address(a))) {
		r.set(a+3, r.result(gcrt.TagCursor, r.b.Int(0)))
	}
	return true
}

func (r *recorder) iteratorCall() bool {
	state, a, wanted := r.register(r.in.B), r.register(r.in.A), int(r.in.C)-1
	if r.observe(ir.Eq, r.peek(state+3).tag, r.tag(gcrt.TagCursor), r.actual(state+3).Tag == gcrt.TagCursor) {
		t := r.getTyped(state + 1)
		if t.now.Tag != gcrt.TagTable {
			return false
		}
		key, v, next := r.advance(t, r.getTyped(state+3), wanted > 1)
		r.set(state+3, r.result(gcrt.TagCursor, next))
		r.deliver(a, wanted, key, v)
		return true
	}
	return r.call(a, r.get(state), r.getRange(state+1, state+3), wanted)
}

// advance is gcrt's Advance. The usual steps are inline: to the very next
// element, slot or entry, and to the end.
func (r *recorder) advance(t, cursor value, wantValue bool) (key, v value, next ir.Ref) {
	b, table, at := &r.b, t.now.Table(), gcrt.Cursor(cursor.now.Bits)
	keyNow, valueNow, nextNow := r.m.Advance(table, at)
	v = r.constant(gcrt.Nil)
	if r.polymorphic(ir.ReasonShape) && at >= gcrt.Cursor(table.Len) && !table.IsDict() {
		return r.advanceByHelper(t, cursor, keyNow, valueNow, wantValue)
	}
	if r.observe(ir.Below, cursor.bits, r.field(t, arrayLen), at < gcrt.Cursor(table.Len)) {
		if nextNow != at+1 {
			return r.advanceByHelper(t, cursor, keyNow, valueNow, wantValue)
		}
		next = b.OpInt(ir.OpAdd, cursor.bits, 1)
		if tag, place := r.elementTag(t, cursor.bits); wantValue {
			v = r.fetch(tag, r.field(t, arrayBase), cursor.bits, place, valueNow)
			r.isNil(v)
		} else {
			r.isNil(value{tag: tag, now: valueNow})
		}
		return value{r.tag(gcrt.TagInt), next, keyNow}, v, next
	}
	at = max(at, gcrt.PastArray)
	position := int(at - gcrt.PastArray)
	cursor.bits = b.OpInt(ir.OpMax, cursor.bits, int64(gcrt.PastArray))
	index := b.OpInt(ir.OpAnd, cursor.bits, int64(gcrt.PastArray-1))
	var count ir.Ref
	var more bool
	r.exactShape(t)
	if table.IsDict() {
		count, more = r.load(r.field(t, slotsBase), ir.Place{Class: ir.DictKeys, Width: 4, Offset: gcrt.DictUsed}), table.EntryAt(uint32(position)) != nil
	} else {
		count, more = b.Int(int64(r.m.NumSlots(table))), position < r.m.NumSlots(table)
	}
	if !r.observe(ir.Below, index, count, more) {
		return v, v, cursor.bits
	}
	if nextNow != at+1 || keyNow.IsNil() || table.IsVeiled() {
		return r.advanceByHelper(t, cursor, keyNow, valueNow, wantValue)
	}
	var holder, tag ir.Ref
	place := ir.Place{Class: ir.SlotBits, Width: 8, Scale: 8}
	if table.IsDict() {
		holder = b.Op(ir.OpAdd, r.field(t, slotsBase), b.OpInt(ir.OpMul, index, gcrt.EntrySize))
		tag = r.load(holder, ir.Place{Class: ir.SlotTag, Width: 1, Offset: gcrt.DictEntries + gcrt.EntryValueTag})
		r.isNil(value{tag: tag, now: valueNow})
		keyTag := r.load(holder, ir.Place{Class: ir.DictKeys, Width: 1, Offset: gcrt.DictEntries + gcrt.EntryKeyTag})
		key = r.fetch(keyTag, holder, ir.None, ir.Place{Class: ir.DictKeys, Width: 8, Offset: gcrt.DictEntries + gcrt.EntryKey}, keyNow)
		index, place.Offset = ir.None, gcrt.DictEntries+gcrt.EntryValue
	} else {
		holder = r.field(t, slotsBase)
		tag = r.runTag(holder, index, ir.SlotTag, 0)
		r.isNil(value{tag: tag, now: valueNow})
		keys := gcrt.AddrOf(&r.m.Keys(table.Shape)[0])
		r.name(keys, func() string { return "keys" })
		key = value{r.tag(gcrt.TagString), r.loadAt(r.address64(keys), index, ir.Place{Class: ir.Fixed, Width: 8, Scale: 8}), keyNow}
	}
	if wantValue {
		v = r.fetch(tag, holder, index, place, valueNow)
	}
	return key, v, b.OpInt(ir.OpAdd, cursor.bits, 1)
}

func (r *recorder) advanceByHelper(t, cursor value, keyNow, valueNow gcrt.Value, wantValue bool) (key, v value, next ir.Ref) {
	next = r.help(helpAdvance, t.bits, cursor.bits)
	key, v = r.constant(gcrt.Nil), r.constant(gcrt.Nil)
	tag := r.load(ir.Context, ir.Place{Class: ir.Scratch, Width: 1, Offset: scratchAt(0) + gcrt.ValueTag})
	if !r.isNil(value{tag: tag, now: keyNow}) {
		if key = r.received(0, keyNow); wantValue {
			v = r.received(1, valueNow)
		}
	}
	return key, v, next
}

func (r *recorder) iteratorLoop() {
	a := r.register(r.in.A)
	if key := r.get(a + 4); !r.isNil(key) {
		r.jumpBack()
		r.set(a+2, key)
	}
}
