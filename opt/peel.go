package opt

import (
	"cmp"
	"slices"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/ir"
)

// Peel closes a trace that has come back to its start, in the state of the
// snapshot end, and has no OpExec.
//
// It adds the trace to itself a second time, as the loop's body. Whatever the
// builder then finds already done by the first copy is hoisted, guards
// included, with no analysis of its own: the first copy stands for the previous
// iteration. Loads of stack slots become the values that the snapshot has.
//
// It fails, and leaves the trace as it was, if the second iteration cannot
// follow the first, as when a variable changes its type.
func (b *Builder) Peel(end ir.SnapID, counter Counter) bool {
	b.savedFacts = append(b.savedFacts[:0], b.facts...)
	saved := *b
	p := peeler{b: b, carried: b.Snapshots[end].Entries}
	recorded := b.End()
	p.widen(counter, end)
	b.Loop = b.add(ir.Inst{Op: ir.OpLoop}, &b.byOp[ir.OpLoop])
	b.Next = zeroed(b.Next, b.Loop)
	for r := range b.Loop {
		if r >= recorded && b.Varies(r) {
			continue
		}
		b.Next[r] = p.copy(r)
		if b.Contradicted {
			break
		}
	}
	if !b.Contradicted {
		p.markHoisted()
		p.settleWidened()
		b.Emit(ir.Inst{Op: ir.OpRepeat})
		return true
	}
	*b = saved
	copy(b.facts, b.savedFacts)
	return false
}

type peeler struct {
	b       *Builder
	carried []ir.Entry
	// from is the snapshot that was copied last, and to its copy.
	from, to ir.SnapID
	counter  ir.Ref
	widened  []widened
}

func (p *peeler) copy(r ir.Ref) ir.Ref {
	b := p.b
	in := *b.At(r)
	switch {
	case in.Op == ir.OpNop, in.Op == ir.OpGuard && p.covered(&in):
		return ir.None
	case !b.Varies(r):
		return r
	case in.Op == ir.OpLoad && in.Class == ir.Stack:
		if value := p.slot(&in); value != ir.None {
			return value
		}
	}
	for _, operand := range in.Operands() {
		*operand = b.Next[*operand]
	}
	switch snap := in.Snap; {
	case in.Op == ir.OpGuard:
		b.Guard(in, func() ir.SnapID { return p.snapshot(snap) })
		return ir.None
	case snap != 0:
		in.Snap = p.snapshot(snap)
	}
	return b.Emit(in)
}

// slot returns the carried value that a load from the stack reads, or None.
func (p *peeler) slot(load *ir.Inst) ir.Ref {
	within := load.Offset & (gcrt.ValueSize - 1)
	i, ok := slices.BinarySearchFunc(p.carried, ir.Slot((load.Offset-within)/gcrt.ValueSize), func(e ir.Entry, s ir.Slot) int {
		return cmp.Compare(e.Slot, s)
	})
	if !ok {
		return ir.None
	}
	b, e := p.b, p.carried[i]
	switch {
	case within != gcrt.ValueTag && e.Bits == ir.None:
		return b.constant(load.Type, 0)
	case within != gcrt.ValueTag:
		return b.As(load.Type, b.Known(e.Bits))
	case e.Link && load.Width == 1:
		return b.OpInt(ir.OpAnd, e.Tag, 0xFF)
	}
	return b.Known(e.Tag)
}

// snapshot returns the body's form of a snapshot. A slot that
// it does not mention still has its value from the previous iteration.
func (p *peeler) snapshot(id ir.SnapID) ir.SnapID {
	if id == p.from {
		return p.to
	}
	b := p.b
	s, rest := b.Snapshots[id], p.carried
	merged := b.merged[:0]
	for _, e := range s.Entries {
		for ; len(rest) > 0 && rest[0].Slot <= e.Slot; rest = rest[1:] {
			if rest[0].Slot < e.Slot {
				merged = append(merged, rest[0])
			}
		}
		e.Tag, e.Bits = b.Next[e.Tag], b.Next[e.Bits]
		merged = append(merged, e)
	}
	b.merged = append(merged, rest...)
	s.Entries = b.CopyEntries(b.merged)
	p.from, p.to = id, b.AddSnapshot(s)
	return p.to
}

// markHoisted finds the guards on values that the loop never changes.
func (p *peeler) markHoisted() {
	b := p.b
	invariant := make([]bool, b.Loop)
	for r := range b.Loop {
		in := *b.At(r)
		invariant[r] = r == ir.None || !b.Varies(r) ||
			(in.Op == ir.OpGuard || b.Known(b.Next[r]) == b.Known(r)) && invariant[in.A] && invariant[in.B] && invariant[in.C] && invariant[in.D] &&
				(in.Class != ir.Stack || p.slot(&in) == ir.None)
		b.At(r).Hoisted = in.Op == ir.OpGuard && invariant[r]
	}
}
