package opt

import "github.com/luajitgo/luajitgo/ir"

const (
	used    = 1 << iota
	carried // used by the loop's body, and defined before it
)

// removeDead turns unused instructions into OpNop, and lists the loop's phis.
// A value that the body takes from the previous iteration keeps its counterpart
// in the current one alive, so the marking follows a work list.
func removeDead(b *Builder) {
	b.marks = zeroed(b.marks, b.End())
	b.Phis = b.Phis[:0]
	work := b.work[:0]
	var user ir.Ref
	var use func(r ir.Ref)
	use = func(r ir.Ref) {
		if b.marks[r]&used == 0 {
			b.marks[r] |= used
			work = append(work, r)
		}
		if b.Carried(r, user) && b.marks[r]&carried == 0 {
			b.marks[r] |= carried
			if b.Next[r] != r {
				b.Phis = append(b.Phis, r)
				use(b.Next[r])
			}
		}
	}
	var seen ir.SnapID
	for r := ir.First; r < b.End(); r++ {
		if b.At(r).HasEffect() {
			user = r
			use(r)
		}
		for len(work) > 0 {
			user, work = work[len(work)-1], work[:len(work)-1]
			in := b.At(user)
			use(in.A)
			use(in.B)
			use(in.C)
			use(in.D)
			if in.Snap != 0 && in.Snap != seen {
				seen = in.Snap
				b.Snapshots[seen].EachRef(use)
			}
		}
	}
	b.work = work
	for r := ir.First; r < b.End(); r++ {
		if b.marks[r] == 0 && b.Varies(r) {
			*b.At(r) = ir.Inst{}
		}
	}
}
