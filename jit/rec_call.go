package jit

import (
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
)

// maxValues is the most arguments, results or varargs that a trace handles itself.
const maxValues = 64

// knownTop returns Top, for an instruction that reads it.
func (r *recorder) knownTop() (ir.Slot, bool) {
	if r.top == ir.NoTop {
		if r.polymorphic(ir.ReasonValue) || r.m.Top > r.m.Base+offset(256+maxValues) {
			return 0, false
		}
		top := r.slotAt(r.m.Top)
		r.guard(ir.Eq, r.state(gcrt.ContextTop), r.pointer(top), ir.ReasonValue)
		r.top = top
	}
	return r.top, true
}

// list returns the values from the slot first to end, or to Top.
func (r *recorder) list(first, end ir.Slot, toTop bool) ([]value, bool) {
	if toTop {
		var ok bool
		if end, ok = r.knownTop(); !ok || end-first > maxValues {
			return nil, false
		}
	}
	return r.getRange(first, end), true
}

// place puts values in the slots from first, with Top after them.
func (r *recorder) place(first ir.Slot, values []value) {
	for i, v := range values {
		r.set(first+ir.Slot(i), v)
	}
	r.top = first + ir.Slot(len(values))
	r.forget(r.top)
}

func (r *recorder) padded(values []value, n int) []value {
	for len(values) < n {
		values = append(values, r.constant(gcrt.Nil))
	}
	return values
}

// deliver puts the results of a call at first, as many as are wanted, or all.
func (r *recorder) deliver(first ir.Slot, wanted int, results ...value) {
	if wanted != interp.AllResults {
		results = r.padded(results, wanted)[:wanted]
	}
	r.place(first, results)
}

// forgetDead drops the registers of the running frame that are dead both during
// the current instruction's call and after it. They would otherwise stay in every
// snapshot of the frames above. A local whose scope ends with the call must stay,
// for the collector and the debug library.
func (r *recorder) forgetDead() {
	if r.site == nil {
		return
	}
	live, also := r.fn.Live(r.fn.Index(r.pc)), r.fn.Live(r.fn.Index(r.pc)+1)
	for i := range int(r.fn.Source.MaxStack) {
		if !live.Has(i) && !also.Has(i) {
			*r.slot(r.base + ir.Slot(i)) = slotState{}
		}
	}
}

func (r *recorder) linkTo(target gcrt.Addr, tag gcrt.Tag) ir.Ref {
	return r.b.Int(int64(interp.MakeLink(target, tag)))
}

// returnLink returns the link of a frame that the current instruction calls.
func (r *recorder) returnLink(tag gcrt.Tag) ir.Ref {
	r.namePC(r.pc + interp.InstSize)
	return r.b.Int(int64(interp.MakeLink(r.pc+interp.InstSize, tag) | r.extra))
}

func (r *recorder) enterFrame(base ir.Slot) { r.base, r.low = base, min(r.low, base) }

func (r *recorder) openFrame(at ir.Slot, fn value, link ir.Ref) {
	r.need(at + 1)
	*r.slot(at) = slotState{tag: fn.tag, bits: fn.bits, link: link, dirty: true}
	r.enterFrame(at + 1)
}

// linkOf returns the link of the frame at base.
func (r *recorder) linkOf(base ir.Slot) ir.Ref {
	if link := r.slot(base - 1).link; link != ir.None {
		return link
	}
	return r.load(ir.Base, ir.Place{Class: ir.Stack, Width: 8, Offset: int32(offset(base)) - 8})
}

// home returns the base that the running frame had when it was called.
func (r *recorder) home() (ir.Slot, bool) {
	link := *interp.LinkOf(r.m.Base)
	if link&interp.LinkVararg == 0 {
		return r.base, true
	}
	if link.Target() > offset(256+maxValues) || r.base <= 0 && (r.polymorphic(ir.ReasonValue) || r.base < -64) {
		return 0, false
	}
	if r.base <= 0 {
		r.guardEq(r.linkOf(r.base), int64(link), ir.ReasonValue)
	}
	return r.base - ir.Slot(link.Target()/gcrt.ValueSize), true
}

func (r *recorder) callInstruction() bool {
	in := r.in
	a := r.register(in.A)
	fn := r.getTyped(a)
	var direct *interp.DirectFunc
	if fn.now.Tag == gcrt.TagNative && !inlines(fn.now.Native().Builtin) {
		if direct = r.directFuncOf(fn); direct == nil {
			return false
		}
	}
	arguments, ok := r.list(a+1, a+ir.Slot(in.B/gcrt.ValueSize), in.B == 0)
	if !ok {
		return false
	}
	if in.Base == interp.OpTailCall && in.Y&interp.ReturnCloses != 0 && !r.closeUpvalues(r.base) {
		return false
	}
	if direct != nil {
		return r.callDirect(a, fn, direct, arguments)
	}
	return r.call(a, fn, arguments, int(in.C)-1)
}

// call records a call whose function slot is a.
func (r *recorder) call(a ir.Slot, fn value, arguments []value, wanted int) bool {
	if fn = r.typed(fn); !fn.now.IsFunction() {
		arguments = append([]value{fn}, arguments...)
		if fn = r.metamethod(fn, gcrt.EventCall); r.m.Rules.CountsCallChains {
			r.extra = interp.LinkOneExtra
			defer func() { r.extra = 0 }()
		}
	}
	switch fn.now.Tag {
	case gcrt.TagNative:
		return r.callBuiltin(a, fn, arguments, wanted)
	case gcrt.TagClosure:
		return r.callLua(a, fn, arguments)
	}
	return false
}

func (r *recorder) callLua(a ir.Slot, fn value, arguments []value) bool {
	p := fn.now.Closure().Prototype()
	var link ir.Ref
	if r.in.Base == interp.OpTailCall {
		home, ok := r.home()
		if !ok {
			return false
		}
		if a, link = home-1, r.linkOf(home); r.m.Rules.TailLevels {
			if link = r.countedTailLink(home); link == ir.None {
				return false
			}
		}
	}
	proto := ir.None
	if !r.isConstant(fn) {
		proto = r.load(fn.bits, fixed(gcrt.ClosureProto, 8))
	}
	fixedSlots := int(p.FixedBytes / gcrt.ValueSize)
	dynamic := proto != ir.None && !r.b.IsConst(proto) && !r.fewTargets(ir.ReasonValue)
	switch {
	case dynamic:
		r.checkCallee(proto, a+1, len(arguments), fixedSlots)
	case proto == ir.None:
	case p.Closures <= 1:
		fn = r.same(fn, ir.ReasonValue)
	default:
		r.guard(ir.Eq, proto, r.constant(p.Value()).bits, ir.ReasonValue)
	}
	r.spend()

	if r.in.Base == interp.OpTailCall {
		link = r.b.OpInt(ir.OpOr, link, int64(interp.LinkTail))
		r.tailCalls++
	} else {
		link = r.returnLink(gcrt.TagClosure)
		r.forgetDead()
	}
	r.openFrame(a, fn, link)
	r.place(r.base, r.padded(arguments, fixedSlots))
	if r.arrived = byCall; dynamic {
		r.flushBelow(r.top)
		r.setState(gcrt.ContextTop, r.pointer(r.top))
		r.outcome = "call"
		r.jump(r.load(proto, fixed(gcrt.ProtoEntry, 8)), r.pointer(r.base), r.load(proto, fixed(gcrt.ProtoCode, 8)))
	}
	return true
}

// checkCallee guards that an unknown prototype can run at base, with its
// arguments padded to the given number of parameters.
func (r *recorder) checkCallee(proto ir.Ref, base ir.Slot, arguments, parameters int) {
	fixedBytes := r.load(proto, fixed(gcrt.ProtoFixedBytes, 4))
	if parameters <= arguments {
		r.guardInt(ir.NotAbove, fixedBytes, int64(arguments)*gcrt.ValueSize, ir.ReasonPath)
	} else {
		r.guardEq(fixedBytes, int64(parameters)*gcrt.ValueSize, ir.ReasonPath)
	}
	end := r.b.Op(ir.OpAdd, r.pointer(base), r.load(proto, fixed(gcrt.ProtoFrameBytes, 4)))
	r.guard(ir.Le, end, r.state(gcrt.ContextLimit), ir.ReasonResume)
}

// flushBelow brings every slot below top up to date.
func (r *recorder) flushBelow(top ir.Slot) {
	for s := r.low - 1; s < top; s++ {
		if e, dirty := r.entry(s); dirty {
			r.storeEntry(e)
		}
	}
}

func (r *recorder) returnInstruction() bool {
	in := r.in
	a := r.register(in.A)
	results, ok := r.list(a, a+ir.Slot(in.B/gcrt.ValueSize), in.Y&interp.ReturnToTop != 0)
	return ok && (in.Y&interp.ReturnCloses == 0 || r.close(r.base)) && r.leave(results)
}

func (r *recorder) returnProtected() bool {
	results, ok := r.list(r.register(r.in.A), 0, true)
	return ok && r.leave(append([]value{r.boolean(true)}, results...))
}

// leave returns from the running frame.
func (r *recorder) leave(results []value) bool {
	home, ok := r.home()
	if !ok {
		return false
	}
	call := interp.InstAt(interp.LinkOf(r.address(home)).Target() - interp.InstSize)
	first := home - 1
	caller := first - ir.Slot(call.A/gcrt.ValueSize)
	if home > 0 || r.b.IsConst(r.slot(first).link) || r.expectCaller(home, caller) {
		r.enterFrame(caller)
		r.deliver(first, int(call.C)-1, results...)
		return true
	}

	pc, padded := r.returnAddress(r.linkOf(home), *interp.LinkOf(r.address(home)), results)
	r.low = min(r.low, home)
	r.place(first, padded)
	r.flushBelow(r.top)
	r.setState(gcrt.ContextTop, r.pointer(first+ir.Slot(len(results))))
	r.outcome = "return"
	r.returnTo(pc, r.pointer(first))
	return true
}

// expectCaller guards that the frame at home returns to where it does now, if the
// trace should go on there. That suits recursion, which has few such places, and the
// way out of a loop, which is short, for as long as it has one.
func (r *recorder) expectCaller(home, caller ir.Slot) bool {
	pc := interp.LinkOf(r.address(home)).Target()
	if r.site == nil || interp.StubAt(pc) >= 0 || caller < minTraceBase || r.crowded() {
		return false
	}
	if recursive := pc > r.fn.PC(0) && pc <= r.fn.PC(len(r.fn.sites)-1); recursive && !r.fewTargets(ir.ReasonValue) ||
		!recursive && (r.trace.root.anchor.kind != loopAnchor || r.descents > 0 || r.site.misses[ir.ReasonValue] > 0) {
		return false
	}
	r.name(pc, func() string { return "caller" })
	r.guard(ir.Eq, r.b.OpInt(ir.OpShr, r.linkOf(home), interp.LinkShift), r.address64(pc), ir.ReasonValue)
	r.descents++
	r.arrived = byReturn
	return true
}

// paddedCount returns how many slots a return of n results through link fills.
// The trace fills as many for any caller that wants fewer.
func paddedCount(link interp.Link, n int) int {
	return max(n, 1, int(interp.InstAt(link.Target()-interp.InstSize).C)-1)
}

// returnAddress returns where a link to an unknown caller leads, and the results
// padded to at least as many as that caller wants.
func (r *recorder) returnAddress(link ir.Ref, now interp.Link, results []value) (ir.Ref, []value) {
	pc := r.b.OpInt(ir.OpShr, link, interp.LinkShift)
	results = r.padded(results, paddedCount(now, len(results)))
	r.guardInt(ir.NotAbove, r.load(pc, fixed(interp.InstC-interp.InstSize, 1)), int64(len(results)+1), ir.ReasonPath)
	return pc, results
}

// returnTo ends the trace at pc, with results at the address first. The call
// before pc says where its frame is, and where its compiled code goes on.
func (r *recorder) returnTo(pc, first ir.Ref) {
	distance := r.b.OpInt(ir.OpShr, r.load(pc, fixed(interp.InstA-2-interp.InstSize, 4)), 16)
	r.jump(r.load(pc, fixed(interp.InstK-interp.InstSize, 8)), r.b.Op(ir.OpSub, first, distance), pc)
}

// protectedCall opens the frame of pcall or xpcall.
func (r *recorder) protectedCall(a ir.Slot, fn value, arguments []value, handled bool) bool {
	stub := interp.StubPCall
	if len(arguments) == 0 {
		return false
	}
	if handled {
		if len(arguments) < 2 || !r.typed(arguments[1]).now.IsFunction() {
			return false
		}
		stub, arguments[0], arguments[1] = interp.StubXPCall, arguments[1], arguments[0]
	}
	r.name(stub.PC()+interp.InstSize, func() string { return "protected" })
	r.openFrame(a, fn, r.returnLink(gcrt.TagNative))
	r.place(r.base, arguments)
	return true
}

func (r *recorder) prepareVarargs() bool {
	top, ok := r.knownTop()
	if !ok || top-r.base > maxValues || interp.VarargLocal(r.in.C) == interp.VarargTable {
		return false
	}
	home := r.base
	fn, parameters := r.function(), r.getRange(home, home+ir.Slot(r.fn.Source.NumParams))
	for i := range parameters {
		r.set(home+ir.Slot(i), r.constant(gcrt.Nil))
	}
	link := interp.MakeLink(offset(top+1-home), gcrt.TagClosure) | interp.LinkVararg
	r.openFrame(top, fn, r.b.Int(int64(link)))
	if interp.VarargLocal(r.in.C) == interp.VarargNil {
		parameters = append(parameters, r.constant(gcrt.Nil))
	}
	r.place(r.base, parameters)
	return true
}

func (r *recorder) copyVarargs() bool {
	home, ok := r.home()
	first, end, wanted := home+ir.Slot(r.fn.Source.NumParams), r.base-1, int(r.in.C)-1
	if !ok || end-first > maxValues {
		return false
	}
	if wanted != interp.AllResults {
		end = min(end, first+ir.Slot(wanted))
	}
	r.low = min(r.low, home)
	r.giveVarargs(r.getRange(first, end), wanted)
	return true
}

// giveVarargs puts the values of the dots in the registers from R[A].
func (r *recorder) giveVarargs(values []value, wanted int) {
	a := r.register(r.in.A)
	if wanted == interp.AllResults {
		r.place(a, values)
		return
	}
	for i, v := range r.padded(values, wanted) {
		r.set(a+ir.Slot(i), v)
	}
}
