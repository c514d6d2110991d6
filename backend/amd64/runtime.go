package amd64

import (
	"math/bits"

	"github.com/twitchyliquid64/golang-asm/obj"
	"github.com/twitchyliquid64/golang-asm/obj/x86"

	"github.com/luajitgo/luajitgo/backend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/ir"
)

// This file lowers the ops that know the heap's layout or talk to Go.

func (e *emitter) poll(s *backend.Step) {
	if s.A.Kind == backend.NoOperand {
		e.pollNow(s)
		return
	}
	e.op(x86.ATESTL, imm(ir.PollPeriod-1), place(s.A))
	e.rarely(equal, s, func(e *emitter, s *backend.Step, back label) {
		e.op(x86.ATESTB, imm(int64(s.Inst.Key)), field(gcrt.ContextInterrupt))
		e.exitIf(notEqual, s.Exit)
		e.op(x86.ACMPQ, reg(sp), mem(goroutine, stackGuard))
		e.jumpBack(above, back)
		e.yield(s, back)
	})
}

func (e *emitter) pollNow(s *backend.Step) {
	if s.Inst.Imm != 0 {
		e.op(x86.ASUBQ, imm(int64(s.Inst.Imm)), field(gcrt.ContextSunk))
		e.exitIf(sign, s.Exit)
	}
	e.op(x86.ACMPQ, reg(sp), mem(goroutine, stackGuard))
	e.rarely(notAbove, s, (*emitter).yield)
	e.op(x86.ATESTB, imm(int64(s.Inst.Key)), field(gcrt.ContextInterrupt))
	e.exitIf(notEqual, s.Exit)
}

func (e *emitter) yield(s *backend.Step, back label) {
	e.callGo(backend.RequestYield, s.Exit.Number, s.Live)
	e.jumpBack(always, back)
}

func (e *emitter) call(s *backend.Step) {
	exit := 0
	if s.Exit != nil {
		exit = s.Exit.Number
	}
	e.callGo(backend.RequestHelper+backend.RequestKind(s.Inst.Key), exit, s.Live, s.A, s.B, s.C)
	if s.Dst.Kind == backend.InRegister {
		e.fetch(field(gcrt.ContextArgs), s.Dst.Reg)
	}
}

func (e *emitter) leave(s *backend.Step) {
	if s.Inst.Offset == 0 {
		e.move(backend.Register(baseReg), s.B)
	} else {
		e.op(x86.ALEAQ, mem(s.B.Reg, s.Inst.Offset), reg(baseReg))
	}
	switch target := gcrt.Addr(s.A.Bits); {
	case s.A.Kind != backend.Constant:
		e.op(x86.ATESTQ, place(s.A), place(s.A))
		e.rarely(equal, s, (*emitter).dispatch)
		e.op(obj.AJMP, none, place(s.A))
	case target == 0:
		e.dispatch(s, 0)
	default:
		e.jumpOut(target)
	}
}

func (e *emitter) dispatch(s *backend.Step, _ label) {
	e.store(8, s.C, field(gcrt.ContextPC))
	e.request(backend.RequestDispatch, 0)
	e.op(obj.ARET, none, none)
}

func (e *emitter) alloc(s *backend.Step) {
	e.bump(s)
	e.op(x86.ACMPQ, reg(ax), field(gcrt.ContextEnd))
	e.rarely(above, s, func(e *emitter, s *backend.Step, back label) {
		retry := e.here()
		e.callGo(backend.RequestRefill, int(s.Inst.Imm), s.Live)
		e.bump(s)
		e.op(x86.ACMPQ, reg(ax), field(gcrt.ContextEnd))
		e.jumpBack(above, retry)
		e.jumpBack(always, back)
	})
	e.op(x86.AMOVQ, reg(ax), field(gcrt.ContextCursor))
}

// bump puts the cursor in Dst, and the end of the allocation in AX.
func (e *emitter) bump(s *backend.Step) {
	e.op(x86.AMOVQ, field(gcrt.ContextCursor), place(s.Dst))
	e.op(x86.ALEAQ, mem(s.Dst.Reg, int32(s.Inst.Imm)), reg(ax))
}

func (e *emitter) barrier(s *backend.Step) {
	e.op(x86.ATESTB, imm(int64(gcrt.Armed)), mem(s.A.Reg, gcrt.HeaderGC))
	e.rarely(notEqual, s, (*emitter).logStore)
}

// logStore does what gcrt's does.
func (e *emitter) logStore(s *backend.Step, back label) {
	state := mem(s.A.Reg, gcrt.HeaderGC)
	if s.C.Kind == backend.InRegister {
		e.op(x86.ACMPQ, place(s.C), imm(int64(gcrt.TagString)))
		e.jumpBack(below, back)
	}
	var logValue skip
	if s.B.Kind != backend.NoOperand {
		e.move(backend.Register(ax), s.B)
		e.op(x86.ATESTB, imm(int64(gcrt.LogValues)), state)
		logValue = e.skipIf(notEqual)
	}
	e.op(x86.AANDB, imm(^int64(gcrt.Armed)), state)
	e.op(x86.ALEAQ, mem(s.A.Reg, gcrt.LogObject), reg(ax))
	if logValue != 0 {
		e.land(logValue)
	}
	e.op(x86.AMOVQ, reg(ax), reg(x15))
	e.op(x86.AMOVQ, field(gcrt.ContextLog), reg(ax))
	e.op(x86.AMOVSD, reg(x15), mem(ax, 0))
	e.op(x86.AADDQ, imm(8), reg(ax))
	e.op(x86.AMOVQ, reg(ax), field(gcrt.ContextLog))
	e.op(x86.ACMPQ, reg(ax), field(gcrt.ContextLogEnd))
	e.jumpBack(notEqual, back)
	e.callGo(backend.RequestDrain, 0, s.Live)
	e.jumpBack(always, back)
}

// low32 returns an operand for a 32-bit instruction.
func low32(o backend.Operand) arg {
	if o.Kind == backend.Constant {
		return imm(int64(int32(o.Bits)))
	}
	return place(o)
}

func (e *emitter) findEntry(s *backend.Step) {
	dict, entry := s.A.Reg, s.Dst.Reg
	e.op(x86.AMOVL, mem(dict, gcrt.DictCap), reg(ax))
	e.op(x86.ADECL, none, reg(ax))
	e.op(x86.AANDL, low32(s.C), reg(ax))
	e.op(x86.ANOTQ, none, reg(ax))
	e.op(x86.AMOVL, mem(dict, 0).indexed(ax, 4), reg(ax))
	probe := e.here()
	e.op(x86.AMOVQ, imm(int64(s.Inst.Imm)), reg(entry))
	e.op(x86.ATESTL, reg(ax), reg(ax))
	absent := e.skipIf(equal)
	e.op(x86.ALEAQ, mem(dict, 0).indexed(ax, 1), reg(entry))
	e.op(x86.AMOVL, mem(entry, gcrt.EntryNext), reg(ax))
	e.op(x86.ACMPQ, mem(entry, gcrt.EntryKey), place(s.B))
	e.jumpBack(notEqual, probe)
	e.op(x86.ACMPB, mem(entry, gcrt.EntryKeyTag), imm(int64(s.Inst.Key)))
	e.jumpBack(notEqual, probe)
	e.land(absent)
}

func (e *emitter) findSlot(s *backend.Step) {
	entry := s.Dst.Reg
	e.op(x86.AMOVL, place(s.A), reg(ax))
	e.op(x86.AXORL, low32(s.C), reg(ax))
	e.op(x86.AANDL, imm(gcrt.LookupEntries-1), reg(ax))
	e.op(x86.ASHLL, imm(int64(bits.TrailingZeros(gcrt.LookupSize))), reg(ax))
	e.op(x86.AMOVQ, imm(int64(s.Inst.Imm)), reg(entry))
	e.op(x86.AADDQ, reg(ax), reg(entry))
	e.op(x86.ACMPQ, mem(entry, gcrt.LookupKey), place(s.B))
	otherKey := e.skipIf(notEqual)
	e.op(x86.ACMPL, mem(entry, gcrt.LookupShape), place(s.A))
	e.land(otherKey)
	e.op(x86.AMOVLQSX, mem(entry, gcrt.LookupSlot), reg(entry))
	e.rarely(notEqual, s, func(e *emitter, s *backend.Step, back label) {
		e.callGo(backend.RequestSlot, 0, s.Live, s.A, s.B)
		e.fetch(field(gcrt.ContextArgs), s.Dst.Reg)
		e.jumpBack(always, back)
	})
}
