package jit

import (
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
)

// builtinRecorder returns the results of a library function. It declines, with
// nil, whatever would raise an error or is not worth its code; an empty slice
// is no results.
type builtinRecorder func(r *recorder, arguments []value) []value

// builtins gives each its least number of arguments, and its recorder.
var builtins [interp.NumBuiltins]struct {
	arguments int
	record    builtinRecorder
}

func init() {
	define := func(b gcrt.Builtin, arguments int, record builtinRecorder) {
		builtins[b].arguments, builtins[b].record = arguments, record
	}
	define(interp.BuiltinAssert, 1, (*recorder).assert)
	define(interp.BuiltinGetMetatable, 1, (*recorder).getMetatable)
	define(interp.BuiltinSetMetatable, 2, (*recorder).setMetatable)
	define(interp.BuiltinIPairs, 1, (*recorder).ipairs)
	define(interp.BuiltinIPairsStep, 2, (*recorder).ipairsStep)
	define(interp.BuiltinPairs, 1, (*recorder).pairs)
	define(interp.BuiltinNext, 1, (*recorder).nextPair)
	define(interp.BuiltinRawEqual, 2, (*recorder).rawEqualBuiltin)
	define(interp.BuiltinRawGet, 2, (*recorder).rawGetBuiltin)
	define(interp.BuiltinRawSet, 3, (*recorder).rawSetBuiltin)
	define(interp.BuiltinRawLen, 1, (*recorder).rawLenBuiltin)
	define(interp.BuiltinSelect, 1, (*recorder).selectBuiltin)
	define(interp.BuiltinToNumber, 1, (*recorder).toNumber)
	define(interp.BuiltinToString, 1, (*recorder).toString)
	define(interp.BuiltinType, 1, (*recorder).typeName)

	define(interp.BuiltinAbs, 1, (*recorder).abs)
	define(interp.BuiltinFloor, 1, rounding(ir.OpFloor))
	define(interp.BuiltinCeil, 1, rounding(ir.OpCeil))
	define(interp.BuiltinSqrt, 1, (*recorder).sqrt)
	define(interp.BuiltinSin, 1, mathFunction(mathSin))
	define(interp.BuiltinCos, 1, mathFunction(mathCos))
	define(interp.BuiltinTan, 1, mathFunction(mathTan))
	define(interp.BuiltinAsin, 1, mathFunction(mathAsin))
	define(interp.BuiltinAcos, 1, mathFunction(mathAcos))
	define(interp.BuiltinAtan, 1, (*recorder).atan)
	define(interp.BuiltinAtan2, 2, (*recorder).atan2)
	define(interp.BuiltinDeg, 1, (*recorder).deg)
	define(interp.BuiltinRad, 1, (*recorder).rad)
	define(interp.BuiltinPow, 2, (*recorder).pow)
	define(interp.BuiltinModf, 1, (*recorder).modf)
	define(interp.BuiltinLog10, 1, mathFunction(mathLog10))
	define(interp.BuiltinExp, 1, mathFunction(mathExp))
	define(interp.BuiltinLog, 1, mathFunction(mathLog))
	define(interp.BuiltinFmod, 2, (*recorder).fmod)
	define(interp.BuiltinMin, 1, extreme(ir.OpMin, ir.OpFMin))
	define(interp.BuiltinMax, 1, extreme(ir.OpMax, ir.OpFMax))
	define(interp.BuiltinMathType, 1, (*recorder).mathType)
	define(interp.BuiltinToInteger, 1, (*recorder).toInteger)
	define(interp.BuiltinRandom, 0, (*recorder).random)
	define(interp.BuiltinULT, 2, (*recorder).unsignedLess)

	define(interp.BuiltinByte, 1, (*recorder).stringByte)
	define(interp.BuiltinChar, 1, (*recorder).stringChar)
	define(interp.BuiltinStringLen, 1, (*recorder).stringLen)
	define(interp.BuiltinSub, 2, (*recorder).stringSub)

	define(interp.BuiltinInsert, 2, (*recorder).tableInsert)
	define(interp.BuiltinRemove, 1, (*recorder).tableRemove)
	define(interp.BuiltinUnpack, 1, (*recorder).tableUnpack)
}

func inlines(b gcrt.Builtin) bool {
	return builtins[b].record != nil || b == interp.BuiltinPCall || b == interp.BuiltinXPCall || b == interp.BuiltinViewStep || switches(b) ||
		interp.HasShortcuts(b)
}

// builtin guards that a Go function stays the builtin that it is, and returns that.
func (r *recorder) builtin(fn value) gcrt.Builtin {
	b := fn.now.Native().Builtin
	if !r.isConstant(fn) {
		r.guardEq(r.load(fn.bits, fixed(gcrt.NativeBuiltin, 1)), int64(b), ir.ReasonValue)
	}
	return b
}

func (r *recorder) callBuiltin(a ir.Slot, fn value, arguments []value, wanted int) bool {
	if !inlines(fn.now.Native().Builtin) {
		return false
	}
	b := r.builtin(fn)
	if b == interp.BuiltinPCall || b == interp.BuiltinXPCall {
		return r.protectedCall(a, fn, arguments, b == interp.BuiltinXPCall)
	}
	if switches(b) {
		return r.switchThread(a, fn, arguments)
	}
	if len(arguments) < builtins[b].arguments {
		return false
	}
	var results []value
	if b == interp.BuiltinViewStep {
		results = r.viewStep(fn)
	} else if interp.HasShortcuts(b) {
		results = r.shortcut(fn, arguments, wanted)
	} else {
		results = builtins[b].record(r, arguments)
	}
	if results != nil {
		r.deliver(a, wanted, results...)
	}
	return results != nil
}

// is types an argument in place, and reports whether it has the given tag.
func (r *recorder) is(v *value, tag gcrt.Tag) bool {
	*v = r.typed(*v)
	return v.now.Tag == tag
}

// intArgument returns argument i, from zero, as an integer, or fallback if it is absent or nil.
func (r *recorder) intArgument(arguments []value, i int, fallback value) (value, bool) {
	if i >= len(arguments) || r.is(&arguments[i], gcrt.TagNil) {
		return fallback, fallback.tag != ir.None
	}
	return r.integer(arguments[i])
}

func (r *recorder) integerConstant(i int64) value { return r.constant(gcrt.Int(i)) }

func (r *recorder) assert(arguments []value) []value {
	if !r.truthy(arguments[0]) {
		return nil
	}
	return arguments
}

func (r *recorder) typeName(arguments []value) []value {
	v := r.typed(arguments[0])
	r.isCData(&v)
	return []value{r.constant(r.m.TypeOf(v.now))}
}

func (r *recorder) getMetatable(arguments []value) []value {
	meta := r.metatable(r.typed(arguments[0]))
	if !meta.now.IsNil() {
		if guarded := r.metaField(meta, gcrt.EventMetatable); !guarded.now.IsNil() {
			meta = guarded
			if r.isTransparent(guarded) {
				meta = r.constant(gcrt.Nil)
			}
		}
	}
	return []value{meta}
}

// isTransparent guards that a typed __metatable stays [interp.Transparent], or not.
func (r *recorder) isTransparent(v value) bool {
	return v.now.Tag == gcrt.TagLight && r.same(v, ir.ReasonValue).now == interp.Transparent
}

func (r *recorder) setMetatable(arguments []value) []value {
	t, meta := &arguments[0], &arguments[1]
	if !r.is(t, gcrt.TagTable) || !r.is(meta, gcrt.TagTable) || t.now.Table().Shape&gcrt.Watched != 0 {
		return nil
	}
	if guard := r.metamethod(*t, gcrt.EventMetatable); !guard.now.IsNil() && !r.isTransparent(guard) {
		return nil
	}
	if meta.now.Table().Flags&gcrt.SharedMeta != 0 && r.worthPinning(*meta, ir.ReasonShape) {
		*meta = r.pin(*meta, ir.ReasonShape)
	}
	if !r.metaField(*meta, gcrt.EventGC).now.IsNil() {
		return nil
	}
	r.guardInt(ir.Below, r.field(*t, tableShape), int64(gcrt.Watched), ir.ReasonShape)
	r.store(t.bits, tableMeta, meta.bits)
	r.barrier(t.bits, *meta)
	return arguments[:1]
}

func (r *recorder) ipairs(arguments []value) []value {
	if !r.is(&arguments[0], gcrt.TagTable) && (r.m.Rules.RawLists || arguments[0].now.Tag != gcrt.TagUserdata) {
		return nil
	}
	return []value{r.constant(r.m.IPairsFunction()), arguments[0], r.integerConstant(0)}
}

func (r *recorder) ipairsStep(arguments []value) []value {
	if !r.is(&arguments[1], gcrt.TagInt) {
		return nil
	}
	key := r.plus(arguments[1], 1)
	if r.m.Rules.RawLists {
		return r.ipairsStep51(arguments[0], key)
	}
	v, handler, ok := r.index(arguments[0], key)
	switch {
	case !ok || handler.tag != ir.None:
		return nil
	case r.isNil(v):
		return []value{r.constant(gcrt.Nil)}
	}
	return []value{key, v}
}

// plus adds a constant to an integer.
func (r *recorder) plus(i value, k int64) value {
	return value{i.tag, r.b.OpInt(ir.OpAdd, i.bits, k), gcrt.Int(i.now.Int() + k)}
}

func (r *recorder) pairs(arguments []value) []value {
	if !r.is(&arguments[0], gcrt.TagTable) || !r.metamethod(arguments[0], gcrt.EventPairs).now.IsNil() {
		return nil
	}
	results := []value{r.constant(r.m.NextFunction()), arguments[0], r.constant(gcrt.Nil)}
	if r.m.Rules.PairsCloses {
		results = append(results, r.constant(gcrt.Nil))
	}
	return results
}

func (r *recorder) nextPair(arguments []value) []value {
	arguments = r.padded(arguments, 2)
	if !r.is(&arguments[0], gcrt.TagTable) {
		return nil
	}
	t := arguments[0]
	cursor, ok := r.m.CursorAfter(t.now.Table(), arguments[1].now)
	if !ok {
		return nil
	}
	keyNow, valueNow, _ := r.m.Advance(t.now.Table(), cursor)
	r.pass(arguments[1])
	r.help(helpNext, t.bits)
	if key := r.received(0, keyNow); !r.isNil(key) {
		return []value{key, r.received(1, valueNow)}
	}
	return []value{r.constant(gcrt.Nil)}
}

func (r *recorder) rawEqualBuiltin(arguments []value) []value {
	if c, ok := r.rawEqual(arguments[0], arguments[1]); ok {
		return []value{r.boolean(r.decide(c))}
	}
	return nil
}

func (r *recorder) rawGetBuiltin(arguments []value) []value {
	if !r.is(&arguments[0], gcrt.TagTable) {
		return nil
	}
	return []value{r.rawGet(arguments[0], arguments[1])}
}

func (r *recorder) rawSetBuiltin(arguments []value) []value {
	if !r.is(&arguments[0], gcrt.TagTable) || !gcrt.ValidKey(arguments[1].now) {
		return nil
	}
	r.rawSet(arguments[0], arguments[1], arguments[2], gcrt.ComputedKey)
	return arguments[:1]
}

func (r *recorder) rawLenBuiltin(arguments []value) []value {
	if r.is(&arguments[0], gcrt.TagTable) {
		return []value{r.rawLength(arguments[0])}
	}
	return r.stringLen(arguments)
}

func (r *recorder) selectBuiltin(arguments []value) []value {
	n, rest := &arguments[0], arguments[1:]
	if r.is(n, gcrt.TagString) && n.now.Str().View() == "#" {
		r.same(*n, ir.ReasonValue)
		return []value{r.integerConstant(int64(len(rest)))}
	}
	if n.now.Tag == gcrt.TagInt && !r.isConstant(*n) && r.in.Base == interp.OpCall && r.in.C == 2 && len(rest) <= maxSelected &&
		r.observe(ir.Below, r.plus(*n, -1).bits, r.b.Int(int64(len(rest))), n.now.Bits-1 < uint64(len(rest))) {
		return []value{r.pickOne(*n, rest)}
	}
	if n.now.Tag != gcrt.TagInt || !r.isConstant(*n) && !r.fewTargets(ir.ReasonValue) {
		return nil
	}
	switch i, count := r.same(*n, ir.ReasonValue).now.Int(), int64(len(rest)); {
	case i > 0:
		return rest[min(i-1, count):]
	case i < 0 && i >= -count:
		return rest[count+i:]
	}
	return nil
}

// maxSelected is the most values that select picks one of without a branch.
const maxSelected = 12

// pickOne returns value n, from one.
func (r *recorder) pickOne(n value, values []value) value {
	b := &r.b
	picked := value{values[0].tag, b.Int(0), values[n.now.Int()-1].now}
	for i, v := range values {
		position := b.Int(int64(i + 1))
		picked.tag = b.Select(ir.Eq, n.bits, position, v.tag, picked.tag)
		if v.bits != ir.None {
			picked.bits = b.Select(ir.Eq, n.bits, position, b.As(ir.Int, v.bits), picked.bits)
		}
	}
	if r.isTyped(picked) {
		return r.typed(picked)
	}
	return picked
}

func (r *recorder) toNumber(arguments []value) []value {
	v := r.typed(arguments[0])
	switch {
	case len(arguments) > 1:
		return nil
	case v.now.IsNumber():
		return []value{v}
	case r.isCData(&v):
		return r.toNumberC(v)
	case v.now.Tag != gcrt.TagString:
		return []value{r.constant(gcrt.Nil)}
	}
	now, ok := r.m.ToNumber(v.now)
	if !ok {
		now = gcrt.Nil
	}
	r.help(helpParse, v.bits)
	return []value{r.received(0, now)}
}

func (r *recorder) toString(arguments []value) []value {
	v := r.typed(arguments[0])
	switch {
	case !interp.Joinable(v.now.Tag) || !r.metamethod(v, gcrt.EventToString).now.IsNil():
		return nil
	case v.now.IsNumber():
		v = r.join(v)
	}
	return []value{v}
}
