package arm64

import (
	"math/bits"

	a64 "github.com/twitchyliquid64/golang-asm/obj/arm64"

	"github.com/luajitgo/luajitgo/backend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/ir"
)

// This file lowers the ops that know the heap's layout or talk to Go.

// poll reads words that other threads write. Plain loads do: each sees the write
// in time, and Go reads the interrupts again atomically.
func (e *emitter) poll(s *backend.Step) {
	if s.A.Kind == backend.NoOperand {
		e.compareForPoll(s)
		e.rarely(e.jumpIf(notAbove), s, (*emitter).yield)
		return
	}
	e.rarely(e.jumpOnMask(s.A.Reg, ir.PollPeriod-1, false), s, func(e *emitter, s *backend.Step, back label) {
		e.compareForPoll(s)
		e.aim(e.jumpIf(above), back)
		e.yield(s, back)
	})
}

// compareForPoll leaves the flags "above" unless the trace must yield. It may exit.
func (e *emitter) compareForPoll(s *backend.Step) {
	if s.Inst.Imm != 0 {
		e.fetch(8, tmp, field(gcrt.ContextSunk))
		e.add(tmp, tmp, -int64(s.Inst.Imm))
		e.store(8, backend.Register(tmp), field(gcrt.ContextSunk))
		e.exitBy(e.jumpOnBit(tmp, 63, true), s.Exit)
	}
	e.fetch(4, tmp, field(gcrt.ContextInterrupt))
	mask := uint64(s.Inst.Key)
	lowest := mask != 0 && mask&(mask+1) == 0 && mask <= 0xFF
	if !lowest {
		e.exitBy(e.jumpOnMask(tmp, int64(mask), true), s.Exit)
	}
	e.fetch(8, tmp2, mem(goroutine, stackGuard))
	if lowest {
		// Moved to the top, any of these bits raises the bound above every stack.
		e.op3(a64.AORR, reg(tmp2), reg(tmp2), shifted(tmp, left, bits.LeadingZeros64(mask)))
	}
	e.op3(a64.ACMP, none, stackPointer, reg(tmp2))
}

func (e *emitter) yield(s *backend.Step, back label) {
	e.callGo(backend.RequestYield, s.Exit.Number, s.Live)
	e.aim(e.jump(), back)
}

func (e *emitter) call(s *backend.Step) {
	exit := 0
	if s.Exit != nil {
		exit = s.Exit.Number
	}
	e.callGo(backend.RequestHelper+backend.RequestKind(s.Inst.Key), exit, s.Live, s.A, s.B, s.C)
	if s.Dst.Kind == backend.InRegister {
		e.fetch(8, s.Dst.Reg, field(gcrt.ContextArgs))
	}
}

func (e *emitter) leave(s *backend.Step) {
	e.add(baseReg, e.inRegister(s.B), int64(s.Inst.Offset))
	switch target := gcrt.Addr(s.A.Bits); {
	case s.A.Kind != backend.Constant:
		e.rarely(e.jumpOn(s.A.Reg, true), s, (*emitter).dispatch)
		e.jumpTo(s.A.Reg)
	case target == 0:
		e.dispatch(s, 0)
	default:
		e.jumpOut(target)
	}
}

func (e *emitter) dispatch(s *backend.Step, _ label) {
	e.store(8, s.C, field(gcrt.ContextPC))
	e.request(backend.RequestDispatch, 0)
	e.ret()
}

func (e *emitter) alloc(s *backend.Step) {
	e.bump(s)
	e.rarely(e.jumpIf(above), s, func(e *emitter, s *backend.Step, back label) {
		retry := e.here()
		e.callGo(backend.RequestRefill, int(s.Inst.Imm), s.Live)
		e.bump(s)
		e.aim(e.jumpIf(above), retry)
		e.aim(e.jump(), back)
	})
	e.store(8, backend.Register(tmp), field(gcrt.ContextCursor))
}

// bump puts the cursor in Dst and the end of the allocation in tmp, and compares that with the limit.
func (e *emitter) bump(s *backend.Step) {
	e.fetch(8, s.Dst.Reg, field(gcrt.ContextCursor))
	e.add(tmp, s.Dst.Reg, int64(s.Inst.Imm))
	e.fetch(8, tmp2, field(gcrt.ContextEnd))
	e.op3(a64.ACMP, none, reg(tmp), reg(tmp2))
}

func (e *emitter) barrier(s *backend.Step) {
	e.fetch(1, tmp, mem(s.A.Reg, int64(gcrt.HeaderGC)))
	e.rarely(e.jumpOnMask(tmp, int64(gcrt.Armed), true), s, (*emitter).logStore)
}

// logStore does what gcrt's does, with the object's state in tmp.
func (e *emitter) logStore(s *backend.Step, back label) {
	if s.C.Kind == backend.InRegister {
		e.compare(s.C.Reg, int64(gcrt.TagString))
		e.aim(e.jumpIf(below), back)
	}
	var logValue []label
	if s.B.Kind != backend.NoOperand {
		e.move(backend.Register(tmp2), s.B)
		logValue = append(logValue, e.jumpOnMask(tmp, int64(gcrt.LogValues), true))
	}
	e.op3(a64.AAND, reg(tmp), reg(tmp), imm(^int64(gcrt.Armed)))
	e.store(1, backend.Register(tmp), mem(s.A.Reg, int64(gcrt.HeaderGC)))
	e.add(tmp2, s.A.Reg, gcrt.LogObject)
	e.land(logValue...)
	e.fetch(8, tmp, field(gcrt.ContextLog))
	e.store(8, backend.Register(tmp2), mem(tmp, 0))
	e.add(tmp, tmp, 8)
	e.store(8, backend.Register(tmp), field(gcrt.ContextLog))
	e.fetch(8, tmp2, field(gcrt.ContextLogEnd))
	e.op3(a64.ACMP, none, reg(tmp), reg(tmp2))
	e.aim(e.jumpIf(notEqual), back)
	e.callGo(backend.RequestDrain, 0, s.Live)
	e.aim(e.jump(), back)
}

func (e *emitter) findEntry(s *backend.Step) {
	dict, entry := s.A.Reg, s.Dst.Reg
	e.fetch(4, tmp, mem(dict, int64(gcrt.DictCap)))
	e.op3(a64.ASUBW, reg(tmp), reg(tmp), imm(1))
	e.op3(a64.AAND, reg(tmp), reg(tmp), place(s.C))
	e.op(a64.AMVN, reg(tmp), reg(tmp))
	e.fetch(4, tmp, indexed(dict, tmp, 4))
	probe := e.here()
	absent := e.jumpOn(tmp, true)
	e.op3(a64.AADD, reg(entry), reg(dict), reg(tmp))
	e.fetch(4, tmp, mem(entry, int64(gcrt.EntryNext)))
	e.fetch(8, tmp2, mem(entry, int64(gcrt.EntryKey)))
	e.op3(a64.ACMP, none, reg(tmp2), place(s.B))
	e.aim(e.jumpIf(notEqual), probe)
	e.fetch(1, tmp2, mem(entry, int64(gcrt.EntryKeyTag)))
	e.compare(tmp2, int64(s.Inst.Key))
	e.aim(e.jumpIf(notEqual), probe)
	e.rarely(absent, s, func(e *emitter, s *backend.Step, back label) {
		e.constant(s.Dst.Reg, int64(s.Inst.Imm))
		e.aim(e.jump(), back)
	})
}

func (e *emitter) findSlot(s *backend.Step) {
	entry := s.Dst.Reg
	e.op3(a64.AEOR, reg(tmp), place(s.A), place(s.C))
	e.op3(a64.AAND, reg(tmp), reg(tmp), imm(gcrt.LookupEntries-1))
	e.constant(entry, int64(s.Inst.Imm))
	e.op3(a64.AADD, reg(entry), reg(entry), scaled(tmp, gcrt.LookupSize))
	e.fetch(8, tmp, mem(entry, int64(gcrt.LookupKey)))
	e.fetch(4, tmp2, mem(entry, int64(gcrt.LookupShape)))
	e.op3(a64.ACMP, none, reg(tmp), place(s.B))
	e.conditional(a64.ACCMPW, imm(0), reg(tmp2), place(s.A), equal)
	e.op(a64.AMOVW, reg(entry), mem(entry, int64(gcrt.LookupSlot)))
	e.rarely(e.jumpIf(notEqual), s, func(e *emitter, s *backend.Step, back label) {
		e.callGo(backend.RequestSlot, 0, s.Live, s.A, s.B)
		e.fetch(8, s.Dst.Reg, field(gcrt.ContextArgs))
		e.aim(e.jump(), back)
	})
}
