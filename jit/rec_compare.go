package jit

import (
	"encoding/binary"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
)

// comparison is a condition, and whether it holds in this run. Without
// operands, it is known to come out that way.
type comparison struct {
	cond  ir.Cond
	x, y  ir.Ref
	holds bool
}

// decide guards that c keeps its outcome, and returns it.
func (r *recorder) decide(c comparison) bool {
	if c.x != ir.None {
		r.observe(c.cond, c.x, c.y, c.holds)
	}
	return c.holds
}

// branch guards that the current test keeps its outcome. The exit goes straight
// to the other branch.
func (r *recorder) branch(c comparison) {
	r.hesitates = false
	if c.x == ir.None || r.selectInstead(c) {
		return
	}
	other := r.in.Branch(r.pc, !c.holds)
	r.guardTo(other, c.cond.If(c.holds), c.x, c.y, ir.ReasonPath)
	if r.hesitates {
		r.noteFork(other)
	}
}

func (r *recorder) truth(v value) comparison {
	return comparison{ir.Above, v.tag, r.tag(gcrt.TagFalse), v.now.Truthy()}
}

func (r *recorder) truthy(v value) bool { return r.decide(r.truth(v)) }

func (r *recorder) isNil(v value) bool {
	return r.observe(ir.Eq, v.tag, r.tag(gcrt.TagNil), v.now.IsNil())
}

// peek returns a slot for its tag alone, without guarding that.
func (r *recorder) peek(s ir.Slot) value {
	if r.slot(s).tag != ir.None {
		return r.get(s)
	}
	return value{r.load(ir.Base, ir.Place{Class: ir.Stack, Width: 1, Offset: int32(offset(s)) + gcrt.ValueTag}), ir.None, r.actual(s)}
}

func (r *recorder) test() {
	if r.in.Base == interp.OpTest {
		r.branch(r.truth(r.peek(r.register(r.in.A))))
	} else if v := r.get(r.register(r.in.B)); r.truthy(v) == (r.in.C != 0) {
		r.set(r.register(r.in.A), v)
	}
}

// exactFloats returns two numbers as floats, if that changes neither.
func (r *recorder) exactFloats(x, y value) (a, b ir.Ref, ok bool) {
	const limit = 1 << 53
	for _, v := range [...]value{x, y} {
		if v.now.Tag == gcrt.TagInt && !r.m.DualNumbers && !r.b.Within(v.bits, -limit, limit) {
			// The integer's top bits must all be its sign.
			top := r.b.OpInt(ir.OpAdd, r.b.OpInt(ir.OpSar, v.bits, 53), 1)
			if !r.observe(ir.Below, top, r.b.Int(2), uint64(v.now.Int()>>53+1) < 2) {
				return a, b, false
			}
		}
	}
	return r.float(x), r.float(y), true
}

func (r *recorder) stringLength(s value) ir.Ref {
	if r.isConstant(s) {
		return r.b.Int(int64(s.now.Str().Len()))
	}
	return r.load(s.bits, fixed(gcrt.StringLen, 8))
}

func (r *recorder) isShort(s value) bool {
	return r.observe(ir.Le, r.stringLength(s), r.b.Int(gcrt.MaxShort), s.now.Str().IsShort())
}

// rawEqual compares two values without metamethods.
func (r *recorder) rawEqual(x, y value) (comparison, bool) {
	holds := gcrt.RawEqual(x.now, y.now)
	if r.isConstant(x) {
		x, y = y, x
	}
	if r.isTyped(y) && !y.now.Tag.HasPayload() {
		return comparison{ir.Eq, x.tag, y.tag, holds}, true
	}
	x, y = r.typed(x), r.typed(y)
	switch {
	case x.now.IsNumber() && y.now.IsNumber() && (x.now.Tag == gcrt.TagFloat || y.now.Tag == gcrt.TagFloat):
		a, b, ok := r.exactFloats(x, y)
		return comparison{ir.FEq, a, b, holds}, ok
	case x.now.Tag != y.now.Tag || !x.now.Tag.HasPayload():
		return comparison{holds: holds}, true
	case x.now.View() != nil || y.now.View() != nil:
		return r.sameView(x, y), true
	case x.now.Tag == gcrt.TagString && !r.isShort(y):
		return comparison{ir.Eq, r.help(helpCompare, x.bits, y.bits), r.b.Int(0), holds}, true
	}
	return comparison{ir.Eq, x.bits, y.bits, holds}, true
}

func (r *recorder) equality() bool {
	var x, y value
	if r.in.Base == interp.OpEq {
		x, y = r.get(r.register(r.in.A)), r.get(r.register(r.in.B))
	} else if y = r.constant(r.in.Constant(gcrt.Tag(r.in.B))); y.bits == ir.None && r.actual(r.register(r.in.A)).Tag != gcrt.TagUserdata {
		x = r.peek(r.register(r.in.A))
	} else {
		x = r.get(r.register(r.in.A))
	}
	if r.isCData(&x) || r.isCData(&y) {
		return r.operateC(gcrt.EventEq, interp.ContTest, x, y)
	}
	c, ok := r.rawEqual(x, y)
	if !ok {
		return false
	}
	if tag := x.now.Tag; tag != y.now.Tag || tag != gcrt.TagTable && tag != gcrt.TagUserdata || r.neverSet(gcrt.EventEq) {
		r.branch(c)
		return true
	}
	if r.decide(c) {
		return true
	}
	x, y = r.typed(x), r.typed(y)
	handler := r.binaryMeta(gcrt.EventEq, x, y)
	return handler.now.IsNil() || r.callMeta(r.frameEnd(), interp.ContTest, handler, x, y)
}

func (r *recorder) order() bool {
	in := r.in
	x := r.get(r.register(in.A))
	var y value
	if in.Base == interp.OpLt || in.Base == interp.OpLe {
		y = r.get(r.register(in.B))
	} else if y = r.constant(in.Comparand()); in.Base == interp.OpGtK || in.Base == interp.OpGeK {
		x, y = y, x
	}
	intCond, floatCond, e := ir.Lt, ir.FLt, gcrt.EventLt
	if in.Base == interp.OpLe || in.Base == interp.OpLeK || in.Base == interp.OpGeK {
		intCond, floatCond, e = ir.Le, ir.FLe, gcrt.EventLe
	}
	if r.mixedOrder(x, y, floatCond) {
		return true
	}
	x, y = r.typed(x), r.typed(y)
	holds, ok := interp.RawLess(x.now, y.now, e == gcrt.EventLe)
	switch {
	case !ok:
		return r.callBinaryMeta(e, interp.ContTest, x, y)
	case x.now.Tag == gcrt.TagString:
		p, q := r.orderKeys(x, y)
		r.branch(comparison{intCond, p, q, holds})
	case x.now.Tag == gcrt.TagInt && y.now.Tag == gcrt.TagInt:
		r.branch(comparison{intCond, x.bits, y.bits, holds})
	default:
		a, b, exact := r.exactFloats(x, y)
		if !exact {
			return false
		}
		r.branch(comparison{floatCond, a, b, holds})
	}
	return true
}

// orderKeys returns two integers that are ordered as two strings are. Short
// strings that differ within their first bytes, or end there, need no helper.
func (r *recorder) orderKeys(x, y value) (p, q ir.Ref) {
	const compared = 7 // bytes of a word, which leaves its sign clear
	b, left, right := &r.b, x.now.Str().View(), y.now.Str().View()
	shorter := min(len(left), len(right))
	decided := shorter <= compared || left[:compared] != right[:compared]
	if decided && max(len(left), len(right)) <= gcrt.MaxShort && !r.polymorphic(ir.ReasonValue) {
		lengthX, lengthY := r.stringLength(x), r.stringLength(y)
		r.guardInt(ir.NotAbove, lengthX, gcrt.MaxShort, ir.ReasonValue)
		r.guardInt(ir.NotAbove, lengthY, gcrt.MaxShort, ir.ReasonValue)
		common := b.Op(ir.OpMin, lengthX, lengthY)
		mask := b.OpInt(ir.OpAdd, b.Op(ir.OpShl, b.Int(1), b.OpInt(ir.OpShl, b.OpInt(ir.OpMin, common, compared), 3)), -1)
		p, q = r.firstWord(x), r.firstWord(y)
		differing := b.Op(ir.OpAnd, b.Op(ir.OpXor, p, q), mask)
		if !b.Within(common, 0, compared) {
			r.guardInt(ir.Le, b.Select(ir.Eq, differing, b.Int(0), common, b.Int(0)), compared, ir.ReasonValue)
		}
		// The first byte is the lowest. Of those up to the first that differs, that one weighs most.
		upTo := b.OpInt(ir.OpMul, b.OpInt(ir.OpAnd, b.Op(ir.OpXor, differing, b.OpInt(ir.OpAdd, differing, -1)), 0x01010101010101), 0xFF)
		return b.Select(ir.Eq, differing, b.Int(0), lengthX, b.Op(ir.OpAnd, p, upTo)), b.Select(ir.Eq, differing, b.Int(0), lengthY, b.Op(ir.OpAnd, q, upTo))
	}
	return r.help(helpCompare, x.bits, y.bits), b.Int(0)
}

// firstWord returns the first eight bytes of a short string's cell, of which those past its end are arbitrary.
func (r *recorder) firstWord(s value) ir.Ref {
	if !r.isConstant(s) {
		return r.load(s.bits, fixed(gcrt.StringBytes, 8))
	}
	var word [8]byte
	copy(word[:], s.now.Str().View())
	return r.b.Int(int64(binary.LittleEndian.Uint64(word[:])))
}
