package jit

import (
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/ir"
)

// A loop's root is the path that one iteration happened to take, and only that
// path runs as a loop. If it turns out to be the cold one, it is recorded again.
//
// The loop itself counts nothing. A side trace comes back to the root's start,
// so the root's first iteration is a fair sample of all of them. The root's
// balance falls when that iteration leaves for a side trace that goes round, and
// rises when it does not. It runs out once over two thirds leave, for long enough.

const (
	maxReplacements = 4
	creditPerRun    = 2
)

var balancePlace = ir.Place{Class: ir.State, Width: 8, Key: 1 << 17}

// fullBalance is how many runs of side traces repay compiling a loop again.
func (j *JIT) fullBalance(a *anchor) int64 {
	return min(int64(j.options.HotLoop)*int64(j.options.HotExit), 1<<16) * 32 << (2 * a.replaced)
}

func (r *recorder) balance() ir.Ref {
	cell := gcrt.AddrOf(&r.trace.root.balance)
	r.name(cell, func() string { return "balance" })
	return r.address64(cell)
}

func (a *anchor) underReview() bool { return a.kind == loopAnchor && a.replaced < maxReplacements }

// creditRoot notes that the root's first iteration has run to its end.
func (r *recorder) creditRoot() {
	if a := r.trace.root.anchor; a.underReview() {
		raised := r.b.OpInt(ir.OpAdd, r.load(r.balance(), balancePlace), creditPerRun)
		r.store(r.balance(), balancePlace, r.b.OpInt(ir.OpMin, raised, r.j.fullBalance(a)))
	}
}

// bypassesRoot reports whether the trace, which ends here, has done an iteration
// that the root's first one left to it, and that could be a loop of its own.
func (r *recorder) bypassesRoot() bool {
	t := r.trace
	return t.early && t.root.anchor.underReview() && r.pc == t.root.anchor.pc && r.base == 0 &&
		r.arrived == byBackEdge && !r.hasExec && !r.passedOuter && !t.unswitches && t.variant == nil
}

func (r *recorder) debitRoot() {
	left := r.b.OpInt(ir.OpAdd, r.load(r.balance(), balancePlace), -1)
	r.store(r.balance(), balancePlace, left)
	r.guardInt(ir.Gt, left, 0, ir.ReasonCold)
}

// replace records a loop again, from its header, where the machine is.
func (j *JIT) replace(root *trace) {
	a := root.anchor
	a.replaced, a.attempts = a.replaced+1, 0
	j.discard(root, "it is the cold path")
	j.recordRoot(a)
}
