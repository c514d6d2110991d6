package jit

import (
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/ir"
)

// This file adds guards, accesses and calls to the trace.

// again returns the snapshot that runs the current instruction again.
func (r *recorder) again() ir.SnapID {
	if r.snap == 0 {
		r.snap = r.snapshot(r.pc)
	}
	return r.snap
}

// guardTo adds a guard whose exit resumes at pc, in the running frame.
func (r *recorder) guardTo(pc gcrt.Addr, cond ir.Cond, x, y ir.Ref, reason ir.Reason) {
	added := r.b.Guard(ir.Inst{Op: ir.OpGuard, Cond: cond, Reason: reason, A: x, B: y}, func() ir.SnapID {
		if pc == r.pc {
			return r.again()
		}
		return r.snapshot(pc)
	})
	if test := r.j.options.Test; added && test != nil && test.ForceExits > 0 && reason != ir.ReasonForced {
		const countdown = gcrt.ContextArgs + 8*forcedCountdown
		left := r.state(countdown)
		r.guard(ir.Gt, left, r.b.Int(0), ir.ReasonForced)
		r.setState(countdown, r.b.OpInt(ir.OpAdd, left, -1))
	}
}

// guard adds a guard whose exit runs the current instruction again.
func (r *recorder) guard(cond ir.Cond, x, y ir.Ref, reason ir.Reason) {
	r.guardTo(r.pc, cond, x, y, reason)
}

func (r *recorder) guardInt(cond ir.Cond, x ir.Ref, k int64, reason ir.Reason) {
	r.guard(cond, x, r.b.Int(k), reason)
}

func (r *recorder) guardEq(x ir.Ref, k int64, reason ir.Reason) { r.guardInt(ir.Eq, x, k, reason) }

// observe guards that cond goes on holding, or not, as it does now, and returns which.
func (r *recorder) observe(cond ir.Cond, x, y ir.Ref, holds bool) bool {
	r.guard(cond.If(holds), x, y, ir.ReasonPath)
	return holds
}

func (r *recorder) load(base ir.Ref, p ir.Place) ir.Ref { return r.loadAt(base, ir.None, p) }

func (r *recorder) loadAt(base, index ir.Ref, p ir.Place) ir.Ref {
	return r.b.Emit(ir.Inst{Op: ir.OpLoad, Type: ir.Int, A: base, B: index, Place: p})
}

// store does nothing for the payload of a value that has none.
func (r *recorder) store(base ir.Ref, p ir.Place, v ir.Ref) { r.storeAt(base, ir.None, p, v) }

func (r *recorder) storeAt(base, index ir.Ref, p ir.Place, v ir.Ref) {
	if v != ir.None {
		r.b.Emit(ir.Inst{Op: ir.OpStore, A: base, B: index, C: v, Place: p})
	}
}

func statePlace(field int32) ir.Place {
	return ir.Place{Class: ir.State, Width: 8, Offset: field, Key: uint32(field) + 1}
}

// state loads a field of the context.
func (r *recorder) state(field int32) ir.Ref { return r.load(ir.Context, statePlace(field)) }

func (r *recorder) setState(field int32, v ir.Ref) { r.store(ir.Context, statePlace(field), v) }

func threadPlace(field int32, width uint8) ir.Place {
	return ir.Place{Class: ir.State, Width: width, Offset: field, Key: uint32(field) + 1<<16}
}

func fixed(field int32, width uint8) ir.Place {
	return ir.Place{Class: ir.Fixed, Width: width, Offset: field}
}

func (r *recorder) alloc(size int) ir.Ref {
	r.allocated += size
	return r.b.Emit(ir.Inst{Op: ir.OpAlloc, Type: ir.Int, Imm: uint64(size)})
}

// barrier follows a store of v into object.
func (r *recorder) barrier(object ir.Ref, v value) {
	in := ir.Inst{Op: ir.OpBarrier, A: object, B: v.bits}
	if !r.isTyped(v) {
		in.C = v.tag
	} else if !v.now.Tag.IsObject() {
		return
	}
	r.b.Emit(in)
}

// help calls a helper with up to three arguments.
func (r *recorder) help(h helper, arguments ...ir.Ref) ir.Ref {
	def := &helpers[h]
	in := ir.Inst{Op: ir.OpCall, Type: def.result, Reason: ir.ReasonResume, Place: ir.Place{Key: uint32(h)}, Imm: uint64(def.writes)}
	for i, argument := range arguments {
		*in.Operands()[i] = argument
	}
	if def.exits || helperWork[h] != nil && r.m.Budgeted() {
		in.Snap = r.again()
	}
	return r.b.Emit(in)
}

func scratchAt(i int) int32 { return gcrt.ContextScratch + int32(i)*gcrt.ValueSize }

// pass puts values in scratch, for a helper.
func (r *recorder) pass(values ...value) {
	for i, v := range values {
		r.storeValue(ir.Context, scratchAt(i), ir.Scratch, ir.Scratch, v)
	}
}

// received returns a value that a helper left in scratch.
func (r *recorder) received(i int, now gcrt.Value) value {
	return r.loadValue(ir.Context, scratchAt(i), ir.Scratch, ir.Scratch, now)
}

// spend counts a step, if the state has a budget. It must be the current
// instruction's last guard.
func (r *recorder) spend() {
	if !r.m.Budgeted() {
		return
	}
	fuel := r.state(gcrt.ContextFuel)
	r.guardInt(ir.Gt, fuel, 0, ir.ReasonResume)
	r.setState(gcrt.ContextFuel, r.b.OpInt(ir.OpAdd, fuel, -1))
}
