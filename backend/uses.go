package backend

import (
	"math"

	"github.com/luajitgo/luajitgo/ir"
)

const never = ir.Ref(math.MaxInt32)

// usage is where a value is needed.
type usage struct {
	// first heads the list of the instructions that read it from a register.
	first int32
	// last is the last instruction that needs it anywhere; firstInLoop is the
	// first in the loop's body that reads it from a register.
	last, firstInLoop ir.Ref
	count             int32
	// phi is the loop variable that takes this value for the next iteration.
	phi ir.Ref
	// invariant says that it must last through every iteration.
	invariant, isPhi bool
	// fused says that it is a load which its guard performs.
	fused bool
}

// use is a link in a value's list of readers, in program order.
type use struct {
	at   ir.Ref
	next int32
}

// operandsOf returns the values that in reads: for a fused guard, the address
// of the load and the value to compare with.
func (a *Allocator) operandsOf(in *ir.Inst) [4]ir.Ref {
	if in.Op == ir.OpGuard && a.usage[in.A].fused {
		load := a.t.At(in.A)
		return [4]ir.Ref{load.A, load.B, in.B}
	}
	return [4]ir.Ref{in.A, in.B, in.C, in.D}
}

// immediate reports whether operand i of in needs no register.
func (a *Allocator) immediate(in *ir.Inst, i int, r ir.Ref) bool {
	def := a.t.At(r)
	switch {
	case def.Op != ir.OpConst:
		return false
	case def.Type == ir.Int || in.Op == ir.OpStore && in.Width == 8 || in.Op == ir.OpCall:
		return a.target.Immediate(in, i, int64(def.Imm))
	}
	// An instruction reads one place in memory at most.
	return a.target.FloatFromMemory(in, i) && !(in.Op == ir.OpFMA && i == 1 && a.t.IsConst(in.C))
}

func (a *Allocator) analyse() {
	t := a.t
	a.usage = append(a.usage[:0], make([]usage, t.End())...)
	a.uses = append(a.uses[:0], use{at: never})
	a.fuseLoads()
	for _, phi := range t.Phis {
		a.usage[phi].isPhi = true
	}
	var at ir.Ref
	need := func(r ir.Ref) {
		u := &a.usage[r]
		u.last = max(u.last, at)
		if t.Carried(r, at) && !u.isPhi {
			u.invariant, u.last = true, t.End()
		}
	}
	read := func(r ir.Ref) {
		need(r)
		u := &a.usage[r]
		a.uses = append(a.uses, use{at, u.first})
		if u.first = int32(len(a.uses) - 1); t.Loop != ir.None && at > t.Loop {
			u.firstInLoop = at
		}
	}
	var seen ir.SnapID
	for at = t.End() - 1; at >= ir.First; at-- {
		in := t.At(at)
		if a.usage[at].fused {
			continue
		}
		for i, r := range a.operandsOf(in) {
			if r >= ir.First && !a.immediate(in, i, r) {
				read(r)
			}
		}
		if in.Snap != 0 && in.Snap != seen {
			seen = in.Snap
			t.Snapshots[seen].EachRef(need)
		}
		for _, phi := range t.Phis {
			if next := t.Next[phi]; in.Op == ir.OpRepeat && t.Varies(next) {
				need(next)
				a.usage[next].phi = phi
			} else if in.Op == ir.OpLoop {
				need(phi)
			} else if in.Op != ir.OpRepeat {
				break
			}
		}
	}
}

// fuseLoads finds the loads whose only use is the guard that comes next.
func (a *Allocator) fuseLoads() {
	t := a.t
	count := func(r ir.Ref) { a.usage[r].count++ }
	var seen ir.SnapID
	for r := ir.First; r < t.End(); r++ {
		in := t.At(r)
		count(in.A)
		count(in.B)
		count(in.C)
		count(in.D)
		if in.Snap != 0 && in.Snap != seen {
			seen = in.Snap
			t.Snapshots[seen].EachRef(count)
		}
	}
	for _, phi := range t.Phis {
		count(t.Next[phi])
	}
	previous := ir.None
	for r := ir.First; r < t.End(); r++ {
		in := t.At(r)
		if in.Op == ir.OpNop || !t.Varies(r) {
			continue
		}
		if load := t.At(previous); in.Op == ir.OpGuard && in.A == previous && load.Op == ir.OpLoad &&
			a.usage[previous].count == 1 && !t.IsConst(load.B) && a.target.Fuses(load, in, t.At(in.B)) {
			a.usage[previous].fused = true
		}
		previous = r
	}
}
