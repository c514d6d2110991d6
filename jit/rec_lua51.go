package jit

import (
	"math"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/number"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
)

// This file records what Lua 5.1 does differently; see interp/lua51*.go.
//
// An integer there stands for a float. A trace may choose either form for a
// result, but must choose as the interpreter does, since that runs each
// instruction as it is recorded.

// Most integers are far inside their range. A guard that one is small, or
// failing that medium, is cheaper than the exact one, and lets many further sums
// go without. A value must be well within a bound for the trace to count on it:
// half of all 32-bit hashes are small.
const (
	small      = 1<<30 - 1 // fits in an instruction
	mediumBits = 40
	margin     = 16
)

// expects reports whether the current instruction should count on now staying within limit.
func (r *recorder) expects(now, limit int64) bool {
	misses := uint8(0)
	if r.site != nil {
		misses = r.site.misses[ir.ReasonValue]
	}
	return max(now, -now) <= limit/margin && (misses == 0 || limit > small && misses <= polymorphicAfter)
}

// confine guards that i stays small or medium, and within limit, if it is now.
func (r *recorder) confine(i ir.Ref, now, limit int64) bool {
	b := &r.b
	switch {
	case limit >= small && r.expects(now, small):
		r.checkBound(b.OpInt(ir.OpAdd, i, small), b.Int(2*small+1), uint64(now+small), 2*small+1, ir.ReasonValue)
	case limit >= 1<<mediumBits && r.expects(now, 1<<mediumBits):
		r.guardInt(ir.Below, b.OpInt(ir.OpAdd, b.OpInt(ir.OpSar, i, mediumBits), 1), 2, ir.ReasonValue)
	default:
		return false
	}
	return true
}

// staysWithin guards that the magnitude of i stays at most limit, or stays
// greater, and returns which.
func (r *recorder) staysWithin(i ir.Ref, now, limit int64) bool {
	b := &r.b
	return b.Within(i, -limit, limit) || r.confine(i, now, limit) ||
		r.observe(ir.NotAbove, b.OpInt(ir.OpAdd, i, limit), b.Int(2*limit), uint64(now+limit) <= uint64(2*limit))
}

// staysDual guards that the integer i is in range, or is not, and returns which.
func (r *recorder) staysDual(i ir.Ref, now int64) bool { return r.staysWithin(i, now, number.MaxDual) }

// arithDual is interp.ArithDual.
func (r *recorder) arithDual(e gcrt.Event, x, y value) (value, bool) {
	b := &r.b
	if x.now.Tag == gcrt.TagInt && y.now.Tag == gcrt.TagInt {
		switch e {
		case gcrt.EventAdd, gcrt.EventSub:
			if sum, ok := r.sumDual(e, x, y); ok {
				return r.result(gcrt.TagInt, sum), true
			}
		case gcrt.EventMul:
			if r.productIsDual(x, y) {
				return r.result(gcrt.TagInt, b.Op(ir.OpMul, x.bits, y.bits)), true
			}
		case gcrt.EventMod:
			if y.now.Int() == 0 {
				return value{}, false
			}
			return r.arithInteger(e, x, y)
		}
	}
	p, q := r.float(x), r.float(y)
	if e == gcrt.EventMod {
		return r.result(gcrt.TagFloat, b.Op(ir.OpFSub, p, b.Op(ir.OpFMul, r.round(ir.OpFloor, b.Op(ir.OpFDiv, p, q)), q))), true
	}
	return r.result(gcrt.TagFloat, r.arithFloat(e, p, q)), true
}

// sumDual returns a sum or difference of integers, if that is in range. Where one
// operand is known to be modest, the guard is on the other, whose later uses share it.
func (r *recorder) sumDual(e gcrt.Event, x, y value) (ir.Ref, bool) {
	const modest = number.MaxDual / 2
	b := &r.b
	for _, v := range [...]value{x, y} {
		// A guard on the loop's variable costs nothing, once it is hoisted.
		if !b.Within(x.bits, -modest, modest) && !b.Within(y.bits, -modest, modest) && r.followsCounter(v.bits) {
			r.confine(v.bits, v.now.Int(), modest)
		}
	}
	lowX, highX := b.Range(x.bits)
	lowY, highY := b.Range(y.bits)
	if e == gcrt.EventSub {
		lowY, highY = -highY, -lowY
	}
	mayRise, mayFall := highX+highY > number.MaxDual, lowX+lowY < -number.MaxDual
	known, open := y, x
	if b.Within(x.bits, -modest, modest) {
		known, open = x, y
	}
	switch {
	case !mayRise && !mayFall, !b.Within(known.bits, -modest, modest):
	case mayRise == mayFall || !r.expects(open.now.Int(), small) || r.followsCounter(open.bits):
		r.confine(open.bits, open.now.Int(), modest)
	case mayRise == (e == gcrt.EventAdd || open == x):
		r.guardInt(ir.Le, open.bits, small, ir.ReasonValue)
	default:
		r.guardInt(ir.Ge, open.bits, -small, ir.ReasonValue)
	}
	sum := b.Op(intOps[e], x.bits, y.bits)
	return sum, r.staysDual(sum, interp.ArithInt(e, x.now.Int(), y.now.Int()))
}

// productIsDual guards that the product of two integers stays an integer, or
// stays a float, and returns which.
func (r *recorder) productIsDual(x, y value) bool {
	b := &r.b
	if r.isConstant(x) {
		x, y = y, x
	}
	// The product by a positive constant is never -0.
	if k := y.now.Int(); r.isConstant(y) && k > 0 {
		return r.staysWithin(x.bits, x.now.Int(), number.MaxDual/k)
	}
	const root = 1 << 26 // of the range
	if b.Within(x.bits, 0, root) && b.Within(y.bits, 0, root) {
		return true
	}
	if x.now.Bits|y.now.Bits < root && r.expects(0, small) {
		r.guardInt(ir.Below, b.Op(ir.OpOr, x.bits, y.bits), root, ir.ReasonValue)
		return true
	}
	if p, q := x.now.Int(), y.now.Int(); max(p, -p, q, -q) < root && r.expects(0, 1<<mediumBits) {
		for _, v := range [...]value{x, y} {
			r.checkBound(b.OpInt(ir.OpAdd, v.bits, root), b.Int(2*root), v.now.Bits+root, 2*root, ir.ReasonValue)
		}
		if x.bits == y.bits {
			return true
		}
		// Zero times a negative number is -0.
		signs := b.Select(ir.Eq, b.Op(ir.OpMul, x.bits, y.bits), b.Int(0), b.Op(ir.OpOr, x.bits, y.bits), b.Int(0))
		return r.observe(ir.Ge, signs, b.Int(0), p*q != 0 || p|q >= 0)
	}
	product, now := b.Op(ir.OpFMul, r.float(x), r.float(y)), x.now.Number()*y.now.Number()
	return r.floatIsDual(product, now)
}

// floatIsDual guards that a whole float stays fit to be an integer, or unfit,
// and returns which.
func (r *recorder) floatIsDual(f ir.Ref, now float64) bool {
	b := &r.b
	return r.observe(ir.FLe, b.Op(ir.OpFAbs, f, ir.None), b.Float(number.MaxDual), math.Abs(now) <= number.MaxDual) &&
		r.observe(ir.Ne, b.As(ir.Int, f), b.Int(math.MinInt64), math.Float64bits(now) != 1<<63)
}

// dualMask is floatIsDual without a guard, for the result f of an operator on
// integers: all ones if it is fit, and otherwise zero.
func (r *recorder) dualMask(e gcrt.Event, f ir.Ref) ir.Ref {
	b := &r.b
	fit := b.OpInt(ir.OpSub, b.As(ir.Int, b.Op(ir.OpFAbs, f, ir.None)), int64(math.Float64bits(number.MaxDual))+1)
	if e == gcrt.EventMul { // only a product can be -0
		other := b.OpInt(ir.OpXor, b.As(ir.Int, f), math.MinInt64)
		fit = b.Op(ir.OpAnd, fit, b.Op(ir.OpOr, other, b.Op(ir.OpNeg, other, ir.None)))
	}
	return b.OpInt(ir.OpSar, fit, 63)
}

// roundedDual is math.floor or math.ceil of a float.
func (r *recorder) roundedDual(op ir.Op, v value) value {
	if i, ok := r.flooredQuotient(op, v); ok {
		return i
	}
	f, now := r.round(op, v.bits), math.Floor(v.now.Float())
	if op == ir.OpCeil {
		now = math.Ceil(v.now.Float())
	}
	// The bits of a float that is not negative are ordered as it is.
	limit := math.Float64bits(number.MaxDual)
	if v.now.Bits < limit && !r.polymorphic(ir.ReasonValue) {
		r.guardInt(ir.Below, r.b.As(ir.Int, v.bits), int64(limit), ir.ReasonValue)
	} else if !r.floatIsDual(f, now) {
		return r.result(gcrt.TagFloat, f)
	}
	i := r.b.Op(ir.OpToInt, f, ir.None)
	r.b.Assume(i, -number.MaxDual, number.MaxDual)
	return r.result(gcrt.TagInt, i)
}

// narrowed is interp.Narrowed. A float that is not whole now stays a float without a guard.
func (r *recorder) narrowed(v value) value {
	if v.now.Tag != gcrt.TagFloat {
		return v
	}
	now, ok := number.Narrow(v.now.Float())
	if !ok {
		return v
	}
	b := &r.b
	i := b.Op(ir.OpToInt, v.bits, ir.None)
	// Comparing bits rules out -0 too.
	r.guard(ir.Eq, b.As(ir.Int, b.Op(ir.OpToFloat, i, ir.None)), b.As(ir.Int, v.bits), ir.ReasonPath)
	r.staysDual(i, now)
	return value{r.tag(gcrt.TagInt), i, gcrt.Int(now)}
}

// countsInIntegers is interp.CountsInIntegers, for a step that is not zero.
func (r *recorder) countsInIntegers(start, limit, step value) bool {
	if start.now.Tag != gcrt.TagInt || step.now.Tag != gcrt.TagInt {
		return false
	}
	return limit.now.Tag == gcrt.TagInt || r.observe(ir.FLe, r.b.Op(ir.OpFAbs, limit.bits, ir.None), r.b.Float(number.MaxDual),
		interp.CountsInIntegers(start.now, limit.now, step.now))
}

// floatForPrep51 starts a float loop with a step back and a step forward.
func (r *recorder) floatForPrep51(a ir.Slot, start, limit, step value) bool {
	b := &r.b
	to, by := r.float(limit), r.float(step)
	from, now := r.float(start), start.now.Number()
	if r.m.Rules.LoopsStepBack {
		from, now = b.Op(ir.OpFAdd, b.Op(ir.OpFSub, from, by), by), now-step.now.Number()+step.now.Number()
	}
	runs := comparison{ir.FLe, from, to, now <= limit.now.Number()}
	if !r.observe(ir.FLt, b.Float(0), by, step.now.Number() > 0) {
		runs = comparison{ir.FLe, to, from, limit.now.Number() <= now}
	}
	if r.decide(runs) {
		for i, f := range [...]ir.Ref{from, to, by, from} {
			r.set(a+ir.Slot(i), r.result(gcrt.TagFloat, f))
		}
	}
	return true
}

// operatorMeta51 returns the metamethod of an operator. Where it returns nil,
// the interpreter may still have a use for the operands.
func (r *recorder) operatorMeta51(e gcrt.Event, x, y value) value {
	none := r.constant(gcrt.Nil)
	switch {
	case e == gcrt.EventEq || e == gcrt.EventLt || e == gcrt.EventLe:
		if x.now.Tag != y.now.Tag {
			return none
		}
		handler := r.metamethod(x, e)
		if handler.now.IsNil() {
			return none
		}
		if same, ok := r.rawEqual(handler, r.metamethod(y, e)); !ok || !r.decide(same) {
			return none
		}
		return handler
	case e != gcrt.EventConcat && interp.Joinable(x.now.Tag) && interp.Joinable(y.now.Tag):
		return none // strings may hold numerals
	}
	return r.eitherMeta(e, x, y)
}

// environment returns the hidden upvalue of a constant closure. Other closures
// share that variable, so the trace depends on the closure instead.
func (r *recorder) environment(fn value, i int) ir.Ref {
	c := fn.now.Closure()
	if c.Rebound > 1 {
		return r.load(fn.bits, cellPlace(i))
	}
	r.j.depend(r.trace, fn.now.Addr())
	return r.constant(gcrt.Value{Bits: uint64(gcrt.AddrOf(c.Upvalue(i))), Tag: gcrt.TagUpvalue}).bits
}

// countedTailLink returns the link of the frame at home after a tail call, or
// None if the interpreter must count it.
func (r *recorder) countedTailLink(home ir.Slot) ir.Ref {
	b, link, full := &r.b, r.linkOf(home), int64(interp.LinkTailsFull)
	if r.observe(ir.Eq, b.OpInt(ir.OpAnd, link, full), b.Int(full), int64(*interp.LinkOf(r.address(home)))&full == full) {
		return ir.None
	}
	return b.OpInt(ir.OpAdd, link, int64(interp.LinkOneTail))
}

// ipairsStep51 is the iterator of ipairs, which ignores metamethods.
func (r *recorder) ipairsStep51(t, key value) []value {
	if !r.is(&t, gcrt.TagTable) {
		return nil
	}
	// An element of the array part has an index in range.
	if _, ok := r.inArray(t, key); !ok && !r.staysDual(key.bits, key.now.Int()) {
		return nil
	}
	if v := r.rawGet(t, key); !r.isNil(v) {
		return []value{key, v}
	}
	return []value{}
}

// arithOnNumeral records arithmetic on a number and a numeral in a string, as in
// sum + line, at the instruction that would otherwise call a metamethod.
func (r *recorder) arithOnNumeral(e gcrt.Event, x, y value) bool {
	numeral := &x
	if x.now.IsNumber() {
		numeral = &y
	}
	if !r.m.DualNumbers || floatOps[e] == ir.OpNop || numeral.now.Tag != gcrt.TagString || !x.now.IsNumber() && !y.now.IsNumber() {
		return false
	}
	if _, ok := r.m.ToNumber(numeral.now); !ok {
		return false
	}
	*numeral = r.typed(r.toNumber([]value{*numeral})[0])
	v, ok := r.arith(e, x, y)
	if ok {
		r.set(r.register(interp.InstAt(r.pc-interp.InstSize).A), v)
	}
	return ok
}
