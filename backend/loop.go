package backend

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/luajitgo/luajitgo/ir"
)

// enterLoop gives registers to the values that the body reads soonest, and
// records where everything that it needs is.
func (a *Allocator) enterLoop() {
	a.expire(a.at)
	a.locked = 0
	var needed []ir.Ref
	for r := ir.First; r < a.t.End(); r++ {
		u := &a.usage[r]
		if a.t.IsConst(r) && u.firstInLoop != ir.None && !a.banned[r] {
			u.invariant, u.last = true, a.t.End()
		}
		wanted := u.firstInLoop != ir.None && !a.banned[r] || u.isPhi
		if a.places[r].inReg && !wanted {
			a.evict(a.places[r].reg)
		}
		if u.isPhi || u.invariant && (wanted || !a.t.IsConst(r)) {
			needed = append(needed, r)
		}
	}
	slices.SortStableFunc(needed, func(x, y ir.Ref) int { return cmp.Compare(a.rank(x), a.rank(y)) })
	const temporaries = 2
	for _, r := range needed {
		if u := &a.usage[r]; u.firstInLoop != ir.None && !a.banned[r] && bits.OnesCount64(uint64(a.class(r)&a.free)) > temporaries {
			a.load(r)
		}
	}
	for _, r := range needed {
		p := &a.places[r]
		switch {
		case a.t.IsConst(r) && !p.inReg:
			a.banned[r] = true
			continue
		case a.usage[r].isPhi && p.inReg && p.spill != 0:
			// The copy in memory would be stale in the next iteration.
			a.spills[p.spill-1], p.spill = ir.None, 0
		}
		a.header = append(a.header, placed{r, a.where(r)})
	}
	a.lastExit = nil
	a.out.Loops, a.out.LoopStart, a.out.Vector = true, len(a.out.Steps), a.t.At(a.at).Imm == ir.VectorLoop
}

// rank orders values by their claim to a register in the loop.
func (a *Allocator) rank(r ir.Ref) ir.Ref {
	switch u := &a.usage[r]; {
	case u.isPhi:
		return 0
	case a.t.IsConst(r):
		return a.t.End() + u.firstInLoop
	default:
		return u.firstInLoop
	}
}

// closeLoop moves everything, all at once, to where the next iteration expects it.
func (a *Allocator) closeLoop() {
	type transfer struct{ to, from Operand }
	var moves []transfer
	for _, h := range a.header {
		r := h.value
		if a.usage[r].isPhi {
			r = a.t.Next[r]
		} else if h.at.Kind == InSpill {
			continue
		}
		if from := a.where(r); from != h.at {
			moves = append(moves, transfer{h.at, from})
			if !a.usage[h.value].isPhi {
				a.banned[r], a.reloaded = true, true
			}
		}
	}
	for len(moves) > 0 {
		ready := slices.IndexFunc(moves, func(m transfer) bool {
			return !slices.ContainsFunc(moves, func(other transfer) bool { return other.from == m.to })
		})
		if ready >= 0 {
			a.move(moves[ready].to, moves[ready].from)
			moves = slices.Delete(moves, ready, ready+1)
			continue
		}
		// Only cycles are left. One is broken through memory.
		blocked := moves[0].to
		aside := Operand{Kind: InSpill, Bits: int64(a.spillSlot(ir.None))}
		a.move(aside, blocked)
		for i := range moves {
			if moves[i].from == blocked {
				moves[i].from = aside
			}
		}
	}
}
