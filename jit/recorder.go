package jit

import (
	"fmt"
	"time"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
	"github.com/luajitgo/luajitgo/opt"
)

// recorder turns instructions into IR just before the interpreter runs each,
// so it reads actual values straight from the stack. The rec_ files hold the
// instructions.
//
// Slots are numbered from the base that the root trace was entered with. The
// frames above slot 0 were pushed by the trace or its parents, so their links
// are constants; a return from any other frame needs a guard, or ends the trace.
type recorder struct {
	j     *JIT
	m     interp.Controls
	b     opt.Builder
	trace *trace
	notes
	started time.Time
	depth   int // the machine's

	thread *gcrt.Thread
	// zero is the offset of slot 0 in the stack.
	zero  gcrt.Addr
	slots []slotState
	// entries is room for gathering a snapshot's, and shared the last one's.
	entries, shared []ir.Entry
	// base is the running frame's, and top its Top if that is known. low is
	// the lowest slot that the trace has had to do with.
	base, top, startBase, low ir.Slot
	extent                    ir.Slot

	// The current instruction. fn and site are nil in a stub.
	pc      gcrt.Addr
	in      *interp.Inst
	fn      *function
	site    *site
	snap    ir.SnapID
	arrived arrival
	// skipTo is where recording goes on after a selection, if that is still to come.
	skipTo gcrt.Addr
	// hesitates says that it could have done without its guard, at a price.
	hesitates bool
	sampled   sampledLine
	stretch   stretch
	// extra is what its call adds to the link, for a __call in Lua 5.5.
	extra interp.Link
	// exec is its site if it was left to the interpreter.
	exec *int
	// direct is the function that it calls directly, if any.
	direct *interp.DirectFunc

	// counter describes the root's loop if it is a counted one, and checks holds
	// the bounds checks so far.
	counter opt.Counter
	checks  []boundsCheck
	chosen  chosen

	steps, tailCalls, allocated int
	// descents counts its returns into frames that are older than the trace.
	descents      int
	hasExec, done bool
	// A trace may go on through the header of the loop around its root's, and
	// through that of one inner loop.
	passedOuter, passedInner bool
	// poll, reach and room are the entry checks, which are settled at the end.
	poll, reach, room ir.Ref
}

// pollMask is the interrupts that compiled code stops for.
const pollMask = gcrt.InterruptCollect | interp.InterruptHost

// record runs the machine until the trace is complete or has to be dropped.
func (r *recorder) record(t *trace) error {
	m := r.m
	*r = recorder{j: r.j, m: m, b: r.b, slots: r.slots[:0], entries: r.entries, trace: t, started: time.Now(),
		depth: m.Depth, thread: m.Thread(), top: ir.NoTop}
	if err := protect(r.start); err != nil {
		return err
	}
	for {
		if err := protect(r.next); err != nil || r.done {
			return err
		}
		runs := m.Runs
		if r.exec != nil {
			r.stopClock() // what the instruction does is not compiling
		}
		m.Step()
		r.startClock()
		if r.direct != nil {
			if err := r.afterDirectCall(); err != nil {
				return err
			}
		}
		switch {
		case t.dead, r.exec == nil && m.Runs != runs:
			return errChanged
		case m.Hooked():
			return errHook
		}
		r.steps++
	}
}

func (r *recorder) startClock() {
	if r.started.IsZero() {
		r.started = time.Now()
	}
}

func (r *recorder) stopClock() {
	r.j.stats.CompileTime += time.Since(r.started)
	r.started = time.Time{}
}

func (r *recorder) start() error {
	t := r.trace
	r.describeStart()
	r.b.Reset()
	if r.j.options.Test != nil {
		r.b.Fired = r.j.options.Test.Fired
	}
	if t.from != nil {
		r.base = t.from.Base
	}
	r.zero, r.startBase, r.low = r.m.Base-offset(r.base)-r.thread.Stack, r.base, min(0, r.base)
	if t.from != nil {
		r.inherit(t.from)
	}
	r.locate()
	if t.anchor != nil {
		t.extent = ir.Slot(r.fn.Source.MaxStack)
	}
	r.poll = r.b.Emit(ir.Inst{Op: ir.OpPoll, Reason: ir.ReasonPoll, Place: ir.Place{Key: uint32(pollMask)}, Snap: r.snapshot(r.pc)})
	r.reach = r.b.Inner(ir.Base, 1<<30)
	r.b.Emit(ir.Inst{Op: ir.OpGuard, Cond: ir.Ge, Reason: ir.ReasonStack, A: r.state(gcrt.ContextLimit), B: r.reach, Snap: r.b.At(r.poll).Snap})
	r.room = r.b.End() - 1
	if t.from != nil && t.from.InLoop {
		r.tallyRoot()
	}
	return nil
}

// locate makes the instruction at the machine's PC the current one.
func (r *recorder) locate() {
	r.stretch.advance()
	r.pc, r.in, r.snap, r.site = r.m.PC, interp.InstAt(r.m.PC), 0, nil
	if interp.StubAt(r.pc) >= 0 {
		r.fn = nil
		return
	}
	if fn := r.j.running(); fn != r.fn {
		r.fn = fn
		r.hold(fn.Exec.Value())
	}
	r.site = r.fn.siteAt(r.pc)
	r.need(r.base + ir.Slot(r.fn.Source.MaxStack))
}

// need notes that the trace uses the stack up to end.
func (r *recorder) need(end ir.Slot) { r.extent = max(r.extent, end) }

// next records the instruction at the machine's PC, or ends the trace before it.
func (r *recorder) next() error {
	if r.skipTo != 0 && r.skipTo != r.m.PC {
		return nil
	}
	r.skipTo = 0
	if r.exec != nil && !r.resumeAfterExec() {
		return r.endWithExec()
	}
	if r.m.Base != r.address(r.base) {
		return fmt.Errorf("the recorder lost the frame after op %d", r.in.Base)
	}
	r.locate()
	if r.steps > 0 {
		switch r.ending() {
		case giveUp:
			return errLeftLoop
		case closeLoop:
			return r.loop()
		case linkHere:
			return r.link()
		}
	}
	r.describeInstruction()
	r.pollForSamples()
	r.countInstruction()
	r.arrived = byFlow
	if r.steps == 0 && r.trace.chain > maxChain || !r.instruction() {
		r.leaveToInterpreter()
	}
	if r.b.Contradicted {
		return errChanged
	}
	return nil
}

// instruction records the current instruction. It may decline, after adding
// guards but before changing any slot.
func (r *recorder) instruction() bool {
	in := r.in
	a := r.register(in.A)
	switch in.Base {
	case interp.OpNop, interp.OpJump:
	case interp.OpMove:
		r.set(a, r.get(r.register(in.B)))
	case interp.OpLoadK:
		r.set(a, r.constant(in.Constant(gcrt.Tag(in.B))))
	case interp.OpFalseSkip:
		r.set(a, r.boolean(false))
	case interp.OpLoadNil:
		for s := a; s <= r.register(in.B); s++ {
			r.set(s, r.constant(gcrt.Nil))
		}
	case interp.OpNot:
		r.set(a, r.boolean(!r.truthy(r.get(r.register(in.B)))))
	case interp.OpGetUpval:
		r.set(a, r.getUpvalue(in.B))
	case interp.OpSetUpval:
		r.setUpvalue(in.B, r.get(a))
	case interp.OpClosure:
		return r.closure()
	case interp.OpClose:
		return r.close(a)
	case interp.OpGetTabUp, interp.OpGetField, interp.OpGetTable, interp.OpGetI, interp.OpSelf, interp.OpSelfAny:
		return r.getInstruction()
	case interp.OpSetTabUp, interp.OpSetField, interp.OpSetTable, interp.OpSetI:
		return r.setInstruction()
	case interp.OpNewTable:
		r.m.LearnSize(in)
		r.set(a, r.newTable(in.TableSize()))
	case interp.OpSetList:
		return r.setList()
	case interp.OpLen:
		return r.lengthInstruction()
	case interp.OpArith, interp.OpArithK, interp.OpKArith, interp.OpMeta, interp.OpMetaK:
		return r.binary()
	case interp.OpUnm, interp.OpBNot:
		return r.unary()
	case interp.OpConcat:
		return r.concat()
	case interp.OpEq, interp.OpEqK:
		return r.equality()
	case interp.OpLt, interp.OpLe, interp.OpLtK, interp.OpLeK, interp.OpGtK, interp.OpGeK:
		return r.order()
	case interp.OpTest, interp.OpTestSet:
		r.test()
	case interp.OpLoop:
		r.jumpBack()
	case interp.OpForPrep:
		return r.forPrep()
	case interp.OpForLoop:
		return r.forLoop()
	case interp.OpTForPrep:
		return r.iteratorPrep()
	case interp.OpTForCall:
		return r.iteratorCall()
	case interp.OpTForLoop:
		r.iteratorLoop()
	case interp.OpCall, interp.OpTailCall:
		return r.callInstruction()
	case interp.OpReturn:
		return r.returnInstruction()
	case interp.OpProtected:
		return r.returnProtected()
	case interp.OpResume:
		return r.resume()
	case interp.OpVarargPrep:
		return r.prepareVarargs()
	case interp.OpVararg:
		return r.copyVarargs()
	case interp.OpBits32:
		return r.bits32()
	case interp.OpGetVararg:
		return r.varargField()
	case interp.OpVarargTable:
		return r.unpackVarargs()
	case interp.OpCheckUndefined:
		return r.isNil(r.peek(a))
	default:
		return false
	}
	return true
}

// leaveToInterpreter has the trace run the current instruction with Step.
func (r *recorder) leaveToInterpreter() {
	s := r.flush(r.pc)
	r.endStretch(true)
	site := len(r.j.execs)
	r.j.execs = append(r.j.execs, execSite{trace: r.trace, pc: r.pc, base: r.base, top: s.Top})
	r.b.Emit(ir.Inst{Op: ir.OpExec, Imm: uint64(site)})
	r.exec, r.hasExec = &site, true
	clear(r.slots)
	r.top = ir.NoTop
}

// resumeAfterExec goes on where the interpreter has got to, unless that is in a
// frame or a thread that the trace does not know.
func (r *recorder) resumeAfterExec() bool {
	m := r.m
	if m.Thread() != r.thread || m.Base < r.address(0) || m.Base > r.address(maxTraceBase) {
		return false
	}
	site := &r.j.execs[*r.exec]
	r.base, r.exec = r.slotAt(m.Base), nil
	site.thenPC, site.thenBase = m.PC, r.base
	if interp.StubAt(m.PC) < 0 {
		if m.PC == r.j.running().Exec.Code && r.in.Base != interp.OpResume {
			r.arrived = byCall
		} else if m.PC <= r.pc && r.base == site.base {
			r.arrived = byBackEdge
		}
	}
	return true
}

// endWithExec ends the trace with an OpExec that never comes back.
func (r *recorder) endWithExec() error {
	if r.trace.dead {
		return errChanged
	}
	r.outcome = "interpreter"
	r.jump(r.b.Int(0), ir.Base, r.b.Int(0))
	return nil
}

// link ends the trace with a jump to the anchor at the current instruction.
func (r *recorder) link() error {
	if r.bypassesRoot() {
		r.tallyBypass()
	}
	if s := r.flush(r.pc); s.Top != ir.NoTop {
		r.setState(gcrt.ContextTop, r.pointer(s.Top))
	}
	entry := r.b.Int(0)
	if r.site != nil {
		entry = r.codeAt(r.destination())
	}
	if r.j.verbose() {
		r.outcome = r.j.position()
	}
	r.jump(entry, r.pointer(r.base), r.address64(r.pc))
	return nil
}

// codeAt returns the code that runs at an anchor, or zero. A side trace dies with
// its root, and so can jump straight there.
func (r *recorder) codeAt(a *anchor) ir.Ref {
	if root := r.trace.root; a == root.anchor && root != r.trace {
		r.name(root.code, func() string { return "root" })
		return r.address64(root.code)
	}
	cell := gcrt.AddrOf(a.cell())
	r.name(cell, func() string { return "anchor" })
	return r.load(r.address64(cell), ir.Place{Class: ir.Fixed, Width: 8})
}

// loop ends a root trace that is back at its start.
func (r *recorder) loop() error {
	if r.hasExec || r.in.ReadsTop() {
		return r.link()
	}
	r.endStretch(false)
	end := r.snapshot(r.pc)
	r.settleChecks()
	switch {
	case r.b.Peel(end, r.counter):
		r.outcome, r.done = "loop", true
		return nil
	case r.mayRetry():
		return errUnstable
	}
	return r.link()
}

func (r *recorder) jump(entry, base, pc ir.Ref) {
	if r.trace.anchor != nil {
		r.tallyRoot()
	}
	r.endStretch(false)
	r.settleChecks()
	in := ir.Inst{Op: ir.OpJump, A: entry, B: base, C: pc}
	if def := r.b.At(base); def.Op == ir.OpInner {
		in.B, in.Offset = def.A, def.Offset
	}
	r.b.Emit(in)
	r.done = true
}

// settleChecks fits the entry checks to what the trace turned out to do.
//
// Every cycle of traces has a root that is not the return from a call, since
// returns alone empty the stack. So those roots poll, and so does whatever
// allocates.
func (r *recorder) settleChecks() {
	t := r.trace
	if r.allocated == 0 && (t.anchor == nil || t.anchor.kind == returnAnchor && !r.startsAtJoin()) {
		*r.b.At(r.poll) = ir.Inst{}
	}
	if r.extent > t.extent {
		t.extent = r.extent
		r.b.At(r.reach).Offset = int32(offset(r.extent))
	} else if r.b.At(r.reach).Offset == 1<<30 {
		*r.b.At(r.room) = ir.Inst{}
	}
}

// startsAtJoin reports whether other traces link to the root's anchor as a join.
func (r *recorder) startsAtJoin() bool { return r.trace.anchor.fn.siteAt(r.trace.anchor.pc).join }
