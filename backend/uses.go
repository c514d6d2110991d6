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
		if in.Snap != 0 && in.Snap != seen {
			seen = in.Snap
			t.Snapshots[seen].EachRef(need)
		}
		switch in.Op {
		case ir.OpNop, ir.OpConst:
			continue
		case ir.OpGuard:
			a.usage[in.A].fused = a.fuses(at)
		case ir.OpLoop:
			for _, phi := range t.Phis {
				need(phi)
			}
		case ir.OpRepeat:
			for _, phi := range t.Phis {
				if next := t.Next[phi]; t.Varies(next) {
					need(next)
					a.usage[next].phi = phi
				}
			}
		}
		for i, r := range a.operandsOf(in) {
			if r >= ir.First && !a.immediate(in, i, r) {
				read(r)
			}
		}
	}
}

// fuses reports whether a guard should perform the load just before it. It must
// be that value's only use, given all the later ones and the guard's snapshot.
func (a *Allocator) fuses(at ir.Ref) bool {
	t := a.t
	guard := t.At(at)
	load := t.At(guard.A)
	if load.Op != ir.OpLoad || a.usage[guard.A].last != ir.None || guard.B == guard.A || t.IsConst(load.B) {
		return false
	}
	for r := at - 1; r > guard.A; r-- {
		if t.At(r).Op != ir.OpNop && t.Varies(r) {
			return false
		}
	}
	return a.target.Fuses(load, guard, t.At(guard.B))
}
