package opt

import "github.com/luajitgo/luajitgo/ir"

// thinPolls has a loop poll only now and then, by the low bits of a variable
// that it has anyway: one that moves by an odd constant, and so meets every
// remainder in turn. The body must take little time and no memory, so it may
// neither allocate nor call. A second poll says that samples are being taken.
func thinPolls(b *Builder) {
	if b.Loop == ir.None {
		return
	}
	var poll *ir.Inst
	for r := b.Loop; r < b.End(); r++ {
		switch in := b.At(r); {
		case in.Op == ir.OpAlloc, in.Op == ir.OpCall, in.Op == ir.OpPoll && (poll != nil || in.Imm != 0):
			return
		case in.Op == ir.OpPoll:
			poll = in
		}
	}
	for _, phi := range b.Phis {
		next := b.At(b.Next[phi])
		if step, ok := b.IntOf(next.B); poll != nil && ok && step&1 != 0 && next.Op == ir.OpAdd && next.A == phi && b.Next[phi] > b.Loop {
			poll.A = phi
			b.fired("thin poll")
			return
		}
	}
}
