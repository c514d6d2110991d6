package jit

import (
	"slices"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
)

// A test whose branches only do a little arithmetic before they meet again needs
// no guard: the trace computes both and selects. That spares a side trace, and a
// misprediction when the outcome is a matter of chance.
//
// The branches have no effect, so any guard that they need runs the test again.

// A branch may have maxArm instructions. One that has more than cheapArm, or that
// computes floats, costs more than a guard that always passes. So it is selected
// only once the test is known to swing; see review.go.
const maxArm, cheapArm = 8, 4

// An arm is the instructions that one outcome of a test leads through, and what
// they assign.
type arm struct {
	path   [maxArm + 1]gcrt.Addr
	length int
	slots  []ir.Slot
	values []value
}

// walk lists the instructions from pc on, up to the first that an arm cannot have.
func (r *recorder) walk(pc gcrt.Addr) (a arm) {
	for ; a.length < maxArm; a.length++ {
		a.path[a.length] = pc
		switch in := interp.InstAt(pc); {
		case in.Base == interp.OpMove, in.Base == interp.OpLoadK, in.Base == interp.OpUnm:
			pc += interp.InstSize
		case in.Base == interp.OpJump:
			pc += gcrt.Addr(in.X)
		case in.Base == interp.OpTest, in.Base == interp.OpTestSet:
			// As in "test and x or y". An arm goes on only with numbers.
			pc = in.Branch(pc, true)
		case (in.Base == interp.OpArith || in.Base == interp.OpArithK || in.Base == interp.OpKArith) && cannotFail(in):
			pc += 2 * interp.InstSize
		default:
			return a
		}
	}
	a.path[a.length] = pc
	return a
}

// cannotFail reports whether an arithmetic instruction is quick and safe for any operands that it takes.
func cannotFail(in *interp.Inst) bool {
	if intOps[in.Event()] != ir.OpNop || in.Event() == gcrt.EventDiv {
		return true
	}
	switch k := int64(in.K); in.Event() {
	case gcrt.EventIDiv, gcrt.EventShr, gcrt.EventShl:
		return in.Base == interp.OpArithK && gcrt.Tag(in.Y) == gcrt.TagInt && k > 0 && k < 64
	}
	return false
}

// meet cuts two arms where they join, and reports whether they do. Jumps back to
// one place count as a join, unless a step could run out at either.
func (r *recorder) meet(x, y *arm) bool {
	for i, p := range x.path[:x.length+1] {
		for j, q := range y.path[:y.length+1] {
			a, b := interp.InstAt(p), interp.InstAt(q)
			if p == q || a.Base == interp.OpLoop && b.Base == interp.OpLoop && p+gcrt.Addr(a.X) == q+gcrt.Addr(b.X) && !r.m.Budgeted() {
				x.length, y.length = i, j
				return true
			}
		}
	}
	return false
}

// read returns a slot as an arm has left it, typed. It fails if that is no number.
func (r *recorder) read(a *arm, s ir.Slot) (value, bool) {
	if i := slices.Index(a.slots, s); i >= 0 {
		return a.values[i], true
	}
	if !r.actual(s).IsNumber() {
		return value{}, false
	}
	return r.getTyped(s), true
}

func (a *arm) assign(s ir.Slot, v value) {
	if i := slices.Index(a.slots, s); i >= 0 {
		a.values[i] = v
	} else {
		a.slots, a.values = append(a.slots, s), append(a.values, v)
	}
}

// evaluate computes an arm, if it deals only in numbers.
func (r *recorder) evaluate(a *arm) bool {
	for _, pc := range a.path[:a.length] {
		in := interp.InstAt(pc)
		var v value
		ok := true
		switch in.Base {
		case interp.OpJump:
			continue
		case interp.OpLoadK:
			v, ok = r.constant(in.Constant(gcrt.Tag(in.B))), in.Constant(gcrt.Tag(in.B)).IsNumber()
		case interp.OpTest:
			v, ok = r.read(a, r.register(in.A))
		case interp.OpMove, interp.OpTestSet:
			v, ok = r.read(a, r.register(in.B))
		case interp.OpUnm:
			if v, ok = r.read(a, r.register(in.B)); ok {
				v, ok = r.negate(v)
			}
		default:
			v, ok = r.armArithmetic(a, in)
		}
		if !ok {
			return false
		}
		if in.Base != interp.OpTest && (in.Base != interp.OpTestSet || in.C != 0) {
			a.assign(r.register(in.A), v)
		}
	}
	return true
}

func (r *recorder) armArithmetic(a *arm, in *interp.Inst) (value, bool) {
	x, ok := r.read(a, r.register(in.B))
	var y value
	switch {
	case !ok:
	case in.Base == interp.OpArith:
		y, ok = r.read(a, r.register(in.C))
	case in.Base == interp.OpArithK:
		y = r.constant(in.Constant(gcrt.Tag(in.Y)))
	default:
		x, y = r.constant(in.Constant(gcrt.Tag(in.Y))), x
	}
	if !ok {
		return x, false
	}
	return r.compute(in.Event(), x, y)
}

// affordsSelecting reports whether the current test swings enough for a dear
// selection. If not, it notes that the test's guard is for want of that.
func (r *recorder) affordsSelecting() bool {
	r.hesitates = !r.site.swings
	return r.site.swings
}

// compute is arith, with the result's actual value.
func (r *recorder) compute(e gcrt.Event, x, y value) (value, bool) {
	integers := x.now.Tag == gcrt.TagInt && y.now.Tag == gcrt.TagInt && e != gcrt.EventDiv
	if floatOps[e] == ir.OpNop && (r.m.DualNumbers || !integers) || !integers && !r.affordsSelecting() {
		return x, false
	}
	v, ok := r.arith(e, x, y)
	if v.now.Tag == gcrt.TagInt {
		v.now = gcrt.Int(interp.ArithInt(e, x.now.Int(), y.now.Int()))
	} else {
		v.now = gcrt.Float(interp.ArithFloat(e, x.now.Number(), y.now.Number()))
	}
	return v, ok
}

func (r *recorder) negate(v value) (value, bool) {
	switch {
	case v.now.Tag == gcrt.TagFloat:
		return value{v.tag, r.b.Op(ir.OpFNeg, v.bits, ir.None), gcrt.Float(-v.now.Float())}, true
	case r.m.DualNumbers: // zero would become a float
		return v, false
	}
	return r.compute(gcrt.EventSub, r.integerConstant(0), v)
}

// selectInstead records the current test and both its branches, if it can.
func (r *recorder) selectInstead(c comparison) bool {
	// A hook or a sample must know the path. So must a trace that follows a failed
	// guard here: that guard may have been for the branch not taken.
	if c.cond == ir.FEq || r.m.Counting() || r.m.Sampler != nil || r.site == nil || r.site.misses != (misses{}) || r.steps == 0 && r.trace.from != nil {
		return false
	}
	then, other := r.walk(r.in.Branch(r.pc, true)), r.walk(r.in.Branch(r.pc, false))
	if !r.meet(&then, &other) || max(then.length, other.length) > cheapArm && !r.affordsSelecting() {
		return false
	}
	if _, known := r.b.Decide(c.cond, c.x, c.y); known || !r.evaluate(&then) || !r.evaluate(&other) {
		return false
	}
	join := other.path[other.length]
	if c.holds {
		join = then.path[then.length]
	}
	var merged arm
	for _, s := range slices.Concat(then.slots, other.slots) {
		if !r.fn.Live(r.fn.Index(join)).Has(int(s - r.base)) {
			continue
		}
		x, okX := r.read(&then, s)
		y, okY := r.read(&other, s)
		if !okX || !okY || x.tag != y.tag {
			return false
		}
		if x.bits = r.either(c, x, y); x.bits == ir.None {
			return false
		}
		merged.assign(s, x)
	}
	for i, s := range merged.slots {
		r.set(s, merged.values[i])
	}
	r.skipTo = join
	return true
}

// either returns x's payload if c holds, and otherwise y's. It gives None if
// that is too dear.
func (r *recorder) either(c comparison, x, y value) ir.Ref {
	switch {
	case c.cond == ir.FLt && x.bits == c.x && y.bits == c.y:
		return r.b.Op(ir.OpFMin, x.bits, y.bits)
	case c.cond == ir.FLt && x.bits == c.y && y.bits == c.x:
		return r.b.Op(ir.OpFMax, x.bits, y.bits)
	case x.now.Tag == gcrt.TagInt || r.affordsSelecting():
		return r.b.Select(c.cond, c.x, c.y, x.bits, y.bits)
	}
	return ir.None
}
