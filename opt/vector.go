package opt

import "github.com/luajitgo/luajitgo/ir"

// markVector finds the loops that a target may run several iterations of at once,
// as in a[i] = a[i] - x*b[i].
//
// The body may only load, compute and store floats, at the counter's element or
// its neighbours. It carries nothing else from one iteration to the next, so no sum
// changes its order, and each lane rounds as the scalar operation does. Its one
// guard ends the loop: the bounds have been checked before it.
//
// Two Lua arrays are the same or apart, and a loop may have only one foreign array.
// If they are the same, lanes are independent
// only while a store and every other access have the same offset. The back end
// compares the arrays of the accesses that differ; see [ir.Inst.Clashes].
func markVector(b *Builder) {
	if b.Loop == ir.None || len(b.Phis) != 1 {
		return
	}
	counter, accesses, guards := b.Phis[0], b.work[:0], 0
	invariant := func(r ir.Ref) bool { return r != counter && (r < b.Loop || b.IsConst(r)) }
	for r := b.Loop + 1; r < b.End(); r++ {
		var ok bool
		switch in := b.At(r); in.Op {
		case ir.OpNop, ir.OpConst, ir.OpRepeat:
			ok = true
		case ir.OpFAdd, ir.OpFSub, ir.OpFMul, ir.OpFDiv, ir.OpSqrt, ir.OpFNeg, ir.OpFAbs:
			ok = guards == 0
		case ir.OpPoll:
			ok = in.A == counter
		case ir.OpAdd:
			ok = r == b.Next[counter] && in.A == counter && b.Within(in.B, 1, 1)
		case ir.OpGuard:
			guards++
			ok = in.Cond == ir.Ne && in.A == counter && invariant(in.B)
		case ir.OpLoad, ir.OpStore:
			isArray := in.Class == ir.ElementFloat || in.Class == ir.Foreign && in.Width == 8 && in.Scale == 8
			ok = guards == 0 && isArray && invariant(in.A) && in.B == counter && max(in.Type, b.At(in.C).Type) == ir.Float
			for _, other := range accesses {
				ok = ok && !(in.Clashes(b.At(other)) && in.A == b.At(other).A) && !mayOverlap(in, b.At(other))
			}
			accesses = append(accesses, r)
		}
		if !ok || len(accesses) > maxVectorAccesses {
			return
		}
	}
	if guards == 1 && len(accesses) > 0 && b.At(b.Next[counter]).Op == ir.OpAdd && b.Next[counter] > b.Loop {
		b.At(b.Loop).Imm = ir.VectorLoop
		b.fired("vector loop")
	}
}

// mayOverlap reports whether two accesses could be to arrays that share only some
// elements, as two Go slices or two C pointers can.
func mayOverlap(x, y *ir.Inst) bool {
	return x.Class == ir.Foreign && y.Class == ir.Foreign && x.A != y.A
}

// maxVectorAccesses bounds the pairs of arrays to compare.
const maxVectorAccesses = 12
