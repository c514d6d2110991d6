package amd64

import (
	"github.com/twitchyliquid64/golang-asm/obj"
	"github.com/twitchyliquid64/golang-asm/obj/x86"

	"github.com/luajitgo/luajitgo/backend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/ir"
)

const numLanes = 4

var packed = [ir.NumOps]obj.As{ir.OpFAdd: x86.AVADDPD, ir.OpFSub: x86.AVSUBPD, ir.OpFMul: x86.AVMULPD, ir.OpFDiv: x86.AVDIVPD,
	ir.OpFNeg: x86.AVXORPD, ir.OpFAbs: x86.AVANDPD}

// vector keeps the iterations that are left, less one, in AX.
func (e *emitter) vector(v *backend.Vector) {
	e.move(backend.Register(ax), v.Limit)
	e.op(x86.ASUBQ, reg(v.Counter), reg(ax))
	e.op(x86.ACMPQ, reg(ax), imm(backend.MinVectorRuns))
	scalar := []label{e.farJump(below)}
	for _, arrays := range v.Apart {
		e.op(x86.ACMPQ, reg(arrays[0]), reg(arrays[1]))
		scalar = append(scalar, e.farJump(equal))
	}
	v.Invariants.Each(func(r backend.Reg) { e.op(x86.AVBROADCASTSD, reg(r), lanes(r)) })
	e.op(x86.ASUBQ, imm(numLanes), reg(ax))
	entry := e.farJump(always)
	e.align()
	top := e.here()
	e.aim(entry, top)
	for _, s := range v.Steps {
		e.packedStep(s)
	}
	e.op(x86.AADDQ, imm(numLanes), reg(v.Counter))
	e.op(x86.ACMPQ, reg(sp), mem(goroutine, stackGuard))
	preempted := e.skipIf(notAbove)
	e.op(x86.ATESTB, imm(int64(v.Interrupts)), field(gcrt.ContextInterrupt))
	interrupted := e.skipIf(notEqual)
	e.op(x86.ASUBQ, imm(numLanes), reg(ax))
	e.jumpBack(notBelow, top)
	e.land(preempted)
	e.land(interrupted)
	e.op(x86.AVZEROUPPER, none, none) // SSE is slow otherwise
	for _, jump := range scalar {
		e.aim(jump, e.here())
	}
}

func (e *emitter) packedStep(s *backend.Step) {
	switch op := s.Inst.Op; op {
	case ir.OpLoad:
		e.op(x86.AVMOVUPD, address(s.Inst, s), lanes(s.Dst.Reg))
	case ir.OpStore:
		e.op(x86.AVMOVUPD, e.inLanes(s.C), address(s.Inst, s))
	case ir.OpSqrt:
		e.op(x86.AVSQRTPD, lanes(s.A.Reg), lanes(s.Dst.Reg))
	case ir.OpFNeg, ir.OpFAbs:
		e.op3(packed[op], e.inLanes(signMask(op)), lanes(s.A.Reg), lanes(s.Dst.Reg))
	default:
		e.op3(packed[op], e.inLanes(s.B), lanes(s.A.Reg), lanes(s.Dst.Reg))
	}
}

// inLanes returns a register that has o in every lane.
func (e *emitter) inLanes(o backend.Operand) arg {
	if o.Kind == backend.InRegister {
		return lanes(o.Reg)
	}
	e.floatOp(x86.AVBROADCASTSD, o, none, lanes(x15))
	return lanes(x15)
}
