package arm64

import (
	a64 "github.com/twitchyliquid64/golang-asm/obj/arm64"

	"github.com/luajitgo/luajitgo/backend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/ir"
)

const numLanes = 2

// golang-asm has none of these, which work on both lanes.
const (
	copyLowLane instruction = 0x4E080400
	zeroLanes   instruction = 0x6F00E400
)

var packed = [ir.NumOps]instruction{ir.OpFAdd: 0x4E60D400, ir.OpFSub: 0x4EE0D400, ir.OpFMul: 0x6E60DC00, ir.OpFDiv: 0x6E60FC00,
	ir.OpSqrt: 0x6EE1F800, ir.OpFNeg: 0x6EE0F800, ir.OpFAbs: 0x4EE0F800, ir.OpLoad: 0x3CC00000, ir.OpStore: 0x3C800000}

// registers puts up to three in the fields that most instructions have them in.
func (word instruction) registers(d, n, m backend.Reg) instruction {
	return word | instruction(d&31) | instruction(n&31)<<5 | instruction(m&31)<<16
}

func (e *emitter) vector(v *backend.Vector) {
	compareLeft := func(n int64) {
		e.op3(a64.ASUB, reg(tmp), reg(e.inRegister(v.Limit)), reg(v.Counter))
		e.compare(tmp, n)
	}
	compareLeft(backend.MinVectorRuns)
	scalar := []label{e.jumpIf(below)}
	for _, arrays := range v.Apart {
		e.op3(a64.ACMP, none, reg(arrays[0]), reg(arrays[1]))
		scalar = append(scalar, e.jumpIf(equal))
	}
	v.Invariants.Each(func(r backend.Reg) { e.raw(copyLowLane.registers(r, r, 0)) })
	top := e.here()
	for _, s := range v.Steps {
		e.packedStep(s)
	}
	e.add(v.Counter, v.Counter, numLanes)
	e.fetch(4, tmp, field(gcrt.ContextInterrupt))
	scalar = append(scalar, e.jumpOnMask(tmp, int64(v.Interrupts), true))
	e.fetch(8, tmp, mem(goroutine, stackGuard))
	e.op3(a64.ACMP, none, stackPointer, reg(tmp))
	scalar = append(scalar, e.jumpIf(notAbove))
	compareLeft(numLanes)
	e.aim(e.jumpIf(notBelow), top)
	e.land(scalar...)
}

func (e *emitter) packedStep(s *backend.Step) {
	word, held := packed[s.Inst.Op], s.Dst.Reg
	switch s.Inst.Op {
	case ir.OpLoad:
	case ir.OpStore:
		held = s.C.Reg
		if s.C.Kind == backend.Constant { // which can only be zero
			held = floatTmp
			e.raw(zeroLanes.registers(held, 0, 0))
		}
	default:
		e.raw(word.registers(held, s.A.Reg, s.B.Reg))
		return
	}
	e.op3(a64.AADD, reg(tmp), reg(s.A.Reg), scaled(s.B.Reg, s.Inst.Scale))
	offset := int64(s.Inst.Offset)
	if offset < -256 || offset > 255 {
		e.add(tmp, tmp, offset)
		offset = 0
	}
	e.raw(word.registers(held, tmp, 0) | instruction(offset&0x1FF)<<12)
}
