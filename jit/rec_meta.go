package jit

import (
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
)

// This file records the instructions that may meet a metamethod.

// maxMetaChain is how many __index or __newindex tables a trace follows.
const maxMetaChain = 12

// neverSet reports whether no table has ever had a field for e, and if so has
// the trace discarded when one does.
func (r *recorder) neverSet(e gcrt.Event) bool {
	if r.m.EverSet(e) {
		return false
	}
	r.j.depend(r.trace, r.m.Events[e])
	return true
}

// metatable returns the metatable of a typed value, or nil.
func (r *recorder) metatable(v value) value {
	now := gcrt.Nil
	if meta := r.m.MetatableOf(v.now); meta != 0 {
		now = gcrt.At[gcrt.Table](meta).Value()
	}
	place := tableMeta
	switch {
	case v.now.Tag == gcrt.TagUserdata:
		place.Offset = gcrt.UserdataMeta
	case v.now.Tag != gcrt.TagTable:
		return r.constant(now) // changing it flushes all traces
	case r.isConstant(v) && v.now.Table().Shape&gcrt.Watched != 0 && !r.m.Unstable(v.now.Addr()):
		r.j.depend(r.trace, v.now.Addr())
		return r.constant(now)
	}
	meta := value{r.tag(gcrt.TagTable), r.load(v.bits, place), now}
	switch {
	case now.IsNil():
		r.guardEq(meta.bits, 0, ir.ReasonShape)
		return r.constant(now)
	case now.Table().Flags&gcrt.SharedMeta != 0 && r.worthPinning(meta, ir.ReasonShape):
		return r.pin(meta, ir.ReasonShape)
	}
	r.guardInt(ir.Ne, meta.bits, 0, ir.ReasonShape)
	return meta
}

// isFresh reports whether v was allocated in the trace, and so is never the same twice.
func (r *recorder) isFresh(v value) bool { return r.b.At(r.b.Known(v.bits)).Op == ir.OpAlloc }

// worthPinning reports whether a table looks like a class, which stays the same.
func (r *recorder) worthPinning(t value, reason ir.Reason) bool {
	return r.fewTargets(reason) && !r.isFresh(t) && (r.site == nil || !r.site.transient)
}

// pin guards that a table stays the very one that it is.
func (r *recorder) pin(t value, reason ir.Reason) value {
	if r.site != nil && !r.isConstant(t) {
		r.trace.pins = append(r.trace.pins, pin{r.site, t.now.Addr()})
	}
	return r.same(t, reason)
}

// fewTargets reports whether a guard on an identity is worth its side traces here.
func (r *recorder) fewTargets(reason ir.Reason) bool {
	if r.site == nil {
		return !r.polymorphic(reason)
	}
	return r.site.misses[reason] < maxTargets
}

// metamethod returns a typed value's metamethod, typed.
func (r *recorder) metamethod(v value, e gcrt.Event) value {
	if r.isCData(&v) {
		return r.cdataMeta(v, e)
	}
	if r.neverSet(e) {
		return r.constant(gcrt.Nil)
	}
	meta := r.metatable(v)
	if meta.now.IsNil() {
		return meta
	}
	return r.metaField(meta, e)
}

func (r *recorder) metaField(meta value, e gcrt.Event) value {
	if r.neverSet(e) {
		return r.constant(gcrt.Nil)
	}
	return r.typed(r.rawGet(meta, r.constant(gcrt.At[gcrt.String](r.m.Events[e]).Value())))
}

func (r *recorder) binaryMeta(e gcrt.Event, x, y value) value {
	if r.m.Rules.SharedComparisons {
		return r.operatorMeta51(e, x, y)
	}
	return r.eitherMeta(e, x, y)
}

func (r *recorder) eitherMeta(e gcrt.Event, x, y value) value {
	if handler := r.metamethod(x, e); !handler.now.IsNil() {
		return handler
	}
	return r.metamethod(y, e)
}

func (r *recorder) callBinaryMeta(e gcrt.Event, cont interp.Continuation, x, y value) bool {
	if r.isCData(&x) || r.isCData(&y) {
		return r.operateC(e, cont, x, y)
	}
	return r.callMeta(r.frameEnd(), cont, r.binaryMeta(e, x, y), x, y)
}

// index returns object[key], or a function to call with the object that it returns.
func (r *recorder) index(object, key value) (v, handler value, ok bool) {
	if object.now.IsCData() {
		return r.indexCData(r.typed(object), key)
	}
	for range maxMetaChain {
		if object.now.IsCData() { // whose own chain may lead back here
			break
		}
		if object = r.typed(object); object.now.Tag == gcrt.TagTable {
			v = r.rawGet(object, key)
			if object.now.Table().Meta == 0 && (v.now.IsNil() || !r.isTyped(v)) {
				r.metatable(object)
				return v, value{}, true
			}
			if !r.isNil(v) {
				return v, value{}, true
			}
		}
		switch handler = r.metamethod(object, gcrt.EventIndex); {
		case r.isViewBuiltin(handler, interp.BuiltinViewIndex):
			return r.viewIndex(object, key)
		case handler.now.IsFunction():
			return object, handler, true
		case handler.now.IsNil():
			return handler, value{}, object.now.Tag == gcrt.TagTable
		case handler.now.Tag == gcrt.TagTable && r.worthPinning(handler, ir.ReasonValue):
			// This is probably a class, whose methods then fold.
			handler = r.pin(handler, ir.ReasonValue)
		}
		object = handler
	}
	return v, handler, false
}

func (r *recorder) getInstruction() bool {
	in := r.in
	var object, key value
	if in.Base == interp.OpGetTabUp {
		object = r.getUpvalue(in.B)
	} else {
		object = r.get(r.register(in.B))
	}
	switch in.Base {
	case interp.OpGetTable, interp.OpSelfAny:
		key = r.operand(in.C)
	case interp.OpGetI:
		key = r.constant(in.Constant(gcrt.TagInt))
	default:
		key = r.constant(in.Constant(gcrt.TagString))
	}
	v, handler, ok := r.index(object, key)
	if !ok {
		return false
	}
	a := r.register(in.A)
	if in.Base == interp.OpSelf || in.Base == interp.OpSelfAny {
		r.set(a+1, r.typed(object))
	}
	if handler.tag != ir.None {
		return r.callMeta(r.frameEnd(), interp.ContStore, handler, v, key)
	}
	r.set(a, v)
	return true
}

func (r *recorder) setInstruction() bool {
	in := r.in
	var object, key value
	if in.Base == interp.OpSetTabUp {
		object = r.getUpvalue(in.A)
	} else {
		object = r.get(r.register(in.A))
	}
	origin := gcrt.ComputedKey
	switch in.Base {
	case interp.OpSetTable:
		key = r.get(r.register(in.B))
	case interp.OpSetI:
		key = r.constant(in.Constant(gcrt.TagInt))
	default:
		key, origin = r.constant(in.Constant(gcrt.TagString)), gcrt.LiteralKey
	}
	v := r.operand(in.C)
	for range maxMetaChain {
		object = r.typed(object)
		if object.now.Tag == gcrt.TagTable && r.storesRaw(object, key) {
			if !gcrt.ValidKey(key.now) {
				return false
			}
			r.rawSet(object, key, v, origin)
			return true
		}
		if object.now.IsCData() {
			if isPart, ok := r.storeCData(object, key, v); isPart || !ok {
				return ok
			}
		}
		handler := r.metamethod(object, gcrt.EventNewIndex)
		if r.isViewBuiltin(handler, interp.BuiltinViewStore) {
			return r.viewStore(object, key, v)
		}
		if handler.now.IsNil() || handler.now.IsFunction() {
			return r.callMeta(r.frameEnd(), interp.ContDiscard, handler, object, key, v)
		}
		object = handler
	}
	return false
}

// storesRaw reports whether a store into a table bypasses __newindex.
func (r *recorder) storesRaw(t, key value) bool {
	table := t.now.Table()
	if r.neverSet(gcrt.EventNewIndex) {
		return true
	}
	if table.Meta != 0 && !r.m.Get(table, key.now).IsNil() {
		return !r.isNil(r.rawGet(t, key))
	}
	return r.metamethod(t, gcrt.EventNewIndex).now.IsNil() || !r.isNil(r.rawGet(t, key))
}

func (r *recorder) lengthInstruction() bool {
	a, v := r.register(r.in.A), r.getTyped(r.register(r.in.B))
	if v.now.Tag == gcrt.TagString {
		r.set(a, r.result(gcrt.TagInt, r.stringLength(v)))
	} else if v.now.Tag == gcrt.TagUserdata && r.isViewBuiltin(r.metamethod(v, gcrt.EventLen), interp.BuiltinViewLength) {
		length, ok := r.viewLength(v)
		if ok {
			r.set(a, length)
		}
		return ok
	} else if r.m.Rules.UnaryLength && v.now.Tag == gcrt.TagTable && (r.m.Rules.RawTableLength || r.metamethod(v, gcrt.EventLen).now.IsNil()) {
		r.set(a, r.rawLength(v))
	} else if r.m.Rules.UnaryLength {
		return r.callMeta(r.frameEnd(), interp.ContStore, r.metamethod(v, gcrt.EventLen), v, r.constant(gcrt.Nil))
	} else if handler := r.metamethod(v, gcrt.EventLen); v.now.Tag == gcrt.TagTable && handler.now.IsNil() {
		r.set(a, r.rawLength(v))
	} else {
		return r.callMeta(r.frameEnd(), interp.ContStore, handler, v, v)
	}
	return true
}

func (r *recorder) frameEnd() ir.Slot { return r.base + ir.Slot(r.fn.Source.MaxStack) }

// callMeta opens a continuation frame in the slot at, unless handler is nil.
func (r *recorder) callMeta(at ir.Slot, cont interp.Continuation, handler value, arguments ...value) bool {
	if handler.now.IsNil() {
		return false
	}
	r.forgetDead()
	r.namePC(r.pc)
	r.openFrame(at, r.result(gcrt.TagFrame, r.address64(r.pc)), r.linkTo(offset(at+1-r.base), gcrt.TagFrame))
	r.name(interp.Stub(cont).PC()+interp.InstSize, func() string { return "resume" })
	r.place(r.base, append([]value{handler}, arguments...))
	return true
}

// resume is OpResume.
func (r *recorder) resume() bool {
	if r.base <= 0 {
		return false
	}
	at := r.base - 1
	pc, base := r.actual(at).Addr(), r.base-ir.Slot(interp.LinkOf(r.m.Base).Target()/gcrt.ValueSize)
	register := func(pc gcrt.Addr) ir.Slot { return base + ir.Slot(interp.InstAt(pc).A/gcrt.ValueSize) }
	switch cont := interp.Continuation(r.in.Y); {
	case cont == interp.ContStore, cont == interp.ContConcat && at == register(pc)+2:
		r.set(register(pc), r.get(r.base))
	case cont == interp.ContArith:
		r.set(register(pc-interp.InstSize), r.get(r.base))
	case cont == interp.ContTest, cont == interp.ContTestNot:
		r.truthy(r.peek(r.base))
	case cont != interp.ContDiscard:
		return false
	}
	r.forget(at)
	r.enterFrame(base)
	return true
}
