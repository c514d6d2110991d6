package jit

import (
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
)

var (
	upvaluePlace = ir.Place{Class: ir.UpvaluePlace, Width: 8, Offset: gcrt.UpvaluePlace}
	upvalueNext  = ir.Place{Class: ir.UpvalueLink, Width: 8, Offset: gcrt.UpvalueNext}
	openUpvalues = threadPlace(gcrt.ThreadOpen, 8)
)

// function returns the running closure. It is a constant while its prototype has no other.
func (r *recorder) function() value {
	now := r.actual(r.base - 1)
	if bits := r.b.Known(r.slot(r.base - 1).bits); bits != ir.None && (r.b.IsConst(bits) || r.fn.Exec.Closures > 1) {
		return value{r.tag(gcrt.TagClosure), bits, now}
	}
	if r.fn.Exec.Closures <= 1 {
		r.j.depend(r.trace, gcrt.AddrOf(r.fn.Exec))
		return r.constant(now)
	}
	return value{r.tag(gcrt.TagClosure), r.load(ir.Base, ir.Place{Class: ir.Stack, Width: 8, Offset: int32(offset(r.base - 1))}), now}
}

func cellPlace(i int) ir.Place {
	return ir.Place{Class: ir.Cell, Width: 8, Offset: int32(gcrt.ClosureUpvalues + 8*i), Key: uint32(i + 1)}
}

// cell returns upvalue i of the running closure.
func (r *recorder) cell(i int) (ir.Ref, *gcrt.Upvalue) {
	fn := r.function()
	u := fn.now.Closure().Upvalue(i)
	if !r.isConstant(fn) {
		return r.load(fn.bits, cellPlace(i)), u
	}
	if r.fn.IsEnvironment(i) {
		return r.environment(fn, i), u
	}
	r.j.depend(r.trace, gcrt.AddrOf(u))
	return r.constant(gcrt.Value{Bits: uint64(gcrt.AddrOf(u)), Tag: gcrt.TagUpvalue}).bits, u
}

// variable returns the address of an upvalue's variable, or None and its slot
// if it is in a frame that the trace keeps in registers.
func (r *recorder) variable(cell ir.Ref, u *gcrt.Upvalue) (ir.Ref, ir.Slot) {
	b := &r.b
	if !u.IsOpen() && b.IsConst(cell) {
		r.name(u.Place, func() string { return "<variable>" })
		return r.address64(u.Place), 0
	}
	place := r.load(cell, upvaluePlace)
	if u.Place >= r.address(r.low) && u.Place < r.m.Limit {
		s := r.slotAt(u.Place)
		r.guard(ir.Eq, place, r.pointer(s), ir.ReasonPath)
		return ir.None, s
	}
	if object := b.At(place); object.Op != ir.OpInner || object.A == ir.Base {
		low := r.pointer(r.low)
		r.guard(ir.NotBelow, b.Op(ir.OpSub, place, low), b.Op(ir.OpSub, r.state(gcrt.ContextLimit), low), ir.ReasonPath)
	}
	return place, 0
}

func (r *recorder) getUpvalue(operand uint16) value {
	i := interp.CellIndex(operand)
	cell, u := r.cell(i)
	if r.b.IsConst(cell) && !u.Unstable && !r.fn.assigns(i) && r.j.settled(u) {
		return r.constant(u.Get())
	}
	place, slot := r.variable(cell, u)
	if place == ir.None {
		return r.get(slot)
	}
	return r.loadValue(place, 0, ir.UpvalueTag, ir.UpvalueBits, u.Get())
}

func (r *recorder) setUpvalue(operand uint16, v value) {
	cell, u := r.cell(interp.CellIndex(operand))
	if place, slot := r.variable(cell, u); place == ir.None {
		r.set(slot, v)
	} else {
		r.storeValue(place, 0, ir.UpvalueTag, ir.UpvalueBits, v)
		r.barrier(cell, v)
	}
}

func (r *recorder) runningThread() ir.Ref { return r.state(gcrt.ContextThread) }

// openBelow guards that the list of open upvalues from head, which is now u,
// has none from the slot level up, or that it does. It returns which.
func (r *recorder) openBelow(head ir.Ref, u *gcrt.Upvalue, level ir.Slot) bool {
	return r.observe(ir.Eq, head, r.b.Int(0), u == nil) ||
		r.observe(ir.Lt, r.load(head, upvaluePlace), r.pointer(level), u.Place < r.address(level))
}

// opening is an upvalue that the trace makes, but the interpreter has not yet.
type opening struct {
	slot ir.Slot
	cell ir.Ref
}

// captureSlots returns the upvalues for the given slots, which are in rising order.
// Those above every open upvalue are made inline, at the head of the list.
func (r *recorder) captureSlots(slots []opening) {
	b, thread := &r.b, r.runningThread()
	highest := gcrt.Maybe[gcrt.Upvalue](r.thread.Open)
	head := r.load(thread, openUpvalues)
	// The guards come first: the upvalues made would make them fail if run again.
	inline := 0
	for inline < len(slots) && !r.openBelow(head, highest, slots[inline].slot) {
		s := &slots[inline]
		if inline++; highest.Place == r.address(s.slot) {
			r.guard(ir.Eq, r.load(head, upvaluePlace), r.pointer(s.slot), ir.ReasonPath)
			s.cell = head
		}
	}
	for i := range slots {
		s := &slots[i]
		switch {
		case s.cell != ir.None:
		case i < inline:
			s.cell = r.help(helpOpenUpvalue, r.pointer(s.slot))
		default:
			s.cell = r.alloc(gcrt.UpvalueSize)
			r.store(s.cell, fixed(0, 8), r.tag(gcrt.TagUpvalue))
			r.store(s.cell, upvaluePlace, r.pointer(s.slot))
			buffer := b.OpInt(ir.OpAdd, r.load(thread, threadPlace(gcrt.ThreadStack, 8)), gcrt.StackBuffer)
			r.store(s.cell, ir.Place{Class: ir.UpvalueBits, Width: 8, Offset: gcrt.UpvalueOwn}, buffer)
			r.store(s.cell, upvalueNext, r.load(thread, openUpvalues))
			r.store(thread, openUpvalues, s.cell)
		}
	}
}

func (r *recorder) closure() bool {
	p := r.m.Child(r.fn.Exec, r.in)
	upvalues := r.m.FunctionOf(p).Upvalues
	// The trace will make more closures than the interpreter counts.
	r.m.CountClosure(p)
	r.m.CountClosure(p)
	var slots []opening
	for captured, i := r.fn.Captures(r.in), 0; i < captured.End(); i++ {
		if captured.Has(i) {
			slots = append(slots, opening{slot: r.base + ir.Slot(i)})
		}
	}
	r.captureSlots(slots)
	cells := make([]ir.Ref, len(upvalues))
	for i, u := range upvalues {
		if !u.InStack {
			cells[i], _ = r.cell(int(u.Index))
		}
		for _, s := range slots {
			if u.InStack && s.slot == r.base+ir.Slot(u.Index) {
				cells[i] = s.cell
			}
		}
	}
	c := r.alloc(gcrt.ClosureSize(len(cells)))
	r.store(c, fixed(0, 8), r.b.Int(int64(gcrt.TagClosure)|int64(len(cells))<<(8*gcrt.ClosureCount)))
	r.store(c, fixed(gcrt.ClosureProto, 8), r.constant(p.Value()).bits)
	for i, cell := range cells {
		r.store(c, cellPlace(i), cell)
	}
	r.set(r.register(r.in.A), r.result(gcrt.TagClosure, c))
	return true
}

// close closes the upvalues from the slot level up, if no variable there is to be closed.
func (r *recorder) close(level ir.Slot) bool {
	if r.thread.LastPending() >= r.address(level) {
		return false
	}
	if r.fn.hasPending() {
		// Variables of outer frames may be pending; the interpreter sorts that out.
		count := r.load(r.runningThread(), threadPlace(gcrt.ThreadNumPending, 4))
		if !r.observe(ir.Eq, count, r.b.Int(0), r.thread.NumPending == 0) {
			return false
		}
	}
	return r.closeUpvalues(level)
}

func (r *recorder) closeUpvalues(level ir.Slot) bool {
	if len(r.fn.Source.Protos) == 0 {
		return true
	}
	const most = 16
	type closing struct {
		cell ir.Ref
		v    value
	}
	var list []closing
	thread := r.runningThread()
	head, u := r.load(thread, openUpvalues), gcrt.Maybe[gcrt.Upvalue](r.thread.Open)
	for ; !r.openBelow(head, u, level); head, u = r.load(head, upvalueNext), u.NextOpen() {
		if len(list) == most {
			return false
		}
		slot := r.slotAt(u.Place)
		r.guard(ir.Eq, r.load(head, upvaluePlace), r.pointer(slot), ir.ReasonPath)
		list = append(list, closing{head, r.get(slot)})
	}
	for _, c := range list {
		own := r.b.OpInt(ir.OpAdd, c.cell, int64(gcrt.UpvalueOwn))
		if r.b.At(c.cell).Op == ir.OpAlloc {
			own = r.b.Inner(c.cell, gcrt.UpvalueOwn)
		}
		r.store(c.cell, upvaluePlace, own)
		r.storeValue(c.cell, gcrt.UpvalueOwn, ir.UpvalueTag, ir.UpvalueBits, c.v)
		r.barrier(c.cell, c.v)
	}
	r.store(thread, openUpvalues, head)
	return true
}
