package jit

import (
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/ir"
)

// A loop's root is the path that one iteration happened to take, and only that
// path runs as a loop. If another turns out to be the usual one, the loop is
// recorded again.
//
// The loop's body counts nothing. A side trace comes back to the root's start, so
// the root's first iteration is a fair sample of all of them. Each way that such
// an iteration can end has a tally: the root's own, and one for every side trace
// that bypasses it. A bypass exits now and then, to be compared with the rest.
//
// A loop is also recorded again if many iterations leave it at a fork: a guard that
// an instruction could do without, by computing both outcomes.

const (
	maxReplacements = 3
	// runsPerWeight is how often a bypass must run to repay compiling one more
	// instruction of its tree again.
	runsPerWeight = 64
)

// fork is such an instruction, and where its guard's exit leads.
type fork struct {
	site *site
	to   gcrt.Addr
}

func (r *recorder) noteFork(to gcrt.Addr) {
	if r.site != nil && r.trace.root.anchor.underReview() {
		r.trace.forks = append(r.trace.forks, fork{r.site, to})
	}
}

// markSwings has the forks on the way to t do without their guards from now on,
// and reports whether that is news.
func markSwings(t *trace) (marked bool) {
	for ; t.from != nil; t = t.from.trace {
		for _, f := range t.from.trace.forks {
			if f.to == gcrt.Addr(t.from.PC) && !f.site.swings {
				f.site.swings, marked = true, true
			}
		}
	}
	return marked
}

// tally counts the runs of a path. Compiled code counts left down.
type tally struct {
	left, granted int64
	// window is the last grant. The root had then had rootRuns, and the whole tree total.
	window, rootRuns, total int64
}

func (t *tally) runs() int64 { return t.granted - t.left }

var tallyPlace = ir.Place{Class: ir.State, Width: 8, Key: 1 << 17}

// countDown counts a run in t's tally, and returns what is left.
func (r *recorder) countDown(t *trace) ir.Ref {
	cell := gcrt.AddrOf(&t.tally.left)
	r.name(cell, func() string { return "tally" })
	left := r.b.OpInt(ir.OpAdd, r.load(r.address64(cell), tallyPlace), -1)
	r.store(r.address64(cell), tallyPlace, left)
	return left
}

func (a *anchor) underReview() bool { return a.kind == loopAnchor && a.replaced < maxReplacements }

// tallyRoot notes that the root's first iteration has run to its end.
func (r *recorder) tallyRoot() {
	if root := r.trace.root; root.anchor.underReview() {
		r.countDown(root)
	}
}

// bypassesRoot reports whether the trace, which ends here, has done an iteration
// that the root's first one left to it, and that could be a loop of its own.
func (r *recorder) bypassesRoot() bool {
	t := r.trace
	return t.early && t.root.anchor.underReview() && r.pc == t.root.anchor.pc && r.base == 0 && r.descents == 0 &&
		r.arrived == byBackEdge && !r.hasExec && !r.passedOuter && !t.unswitches && t.variant == nil
}

func (r *recorder) tallyBypass() {
	t := r.trace
	t.root.bypasses = append(t.root.bypasses, t)
	r.j.grant(t)
	r.guardInt(ir.Gt, r.countDown(t), 0, ir.ReasonCold)
}

// firstExit returns the exit of its root that a side trace stems from.
func (t *trace) firstExit() *exit {
	for t.from.trace != t.root {
		t = t.from.trace
	}
	return t.from
}

func (root *trace) totalRuns() int64 {
	total := root.tally.runs()
	for _, t := range root.bypasses {
		total += t.tally.runs()
	}
	return total
}

// grant lets a bypass run until replacing its root would have paid.
func (j *JIT) grant(t *trace) {
	root := t.root
	runs := int64(root.weight+root.treeSize) * runsPerWeight << (2 * root.anchor.replaced)
	if j.options.HotLoop < defaultHotLoop {
		runs = min(runs, int64(j.options.HotLoop)*runsPerWeight) // as eager about this as about the rest
	}
	t.tally.window, t.tally.rootRuns, t.tally.total = runs, root.tally.runs(), root.totalRuns()
	t.tally.granted, t.tally.left = t.tally.runs()+runs, runs
}

// review records a loop again if a bypass has done two thirds of its iterations,
// or an eighth and need not exist, or if a type has changed for good and the root
// does next to none. The machine is at the loop's header.
func (j *JIT) review(bypass *trace) {
	root := bypass.root
	own, all := bypass.tally.window, root.totalRuns()-bypass.tally.total
	swings := 8*own >= all && markSwings(bypass)
	deserted := bypass.firstExit().Reason == ir.ReasonType && 256*(root.tally.runs()-bypass.tally.rootRuns) < all
	if !swings && !deserted && 3*own < 2*all {
		j.grant(bypass)
		return
	}
	for _, other := range root.bypasses {
		if 16*other.tally.runs() >= root.totalRuns() {
			markSwings(other)
		}
	}
	a := root.anchor
	a.replaced, a.attempts = a.replaced+1, 0
	j.discard(root, "its side traces run too often")
	j.recordRoot(a)
}
