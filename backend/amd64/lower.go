package amd64

import (
	"github.com/twitchyliquid64/golang-asm/obj"
	"github.com/twitchyliquid64/golang-asm/obj/x86"

	"github.com/luajitgo/luajitgo/backend"
	"github.com/luajitgo/luajitgo/ir"
)

type lowering func(*emitter, *backend.Step)

var lowerings = [ir.NumOps]lowering{
	ir.OpAdd:     (*emitter).add,
	ir.OpSub:     binaryOp(x86.ASUBQ),
	ir.OpMul:     (*emitter).multiply,
	ir.OpMulHigh: (*emitter).multiplyHigh,
	ir.OpDiv:     (*emitter).divide,
	ir.OpAnd:     (*emitter).and,
	ir.OpOr:      binaryOp(x86.AORQ),
	ir.OpXor:     binaryOp(x86.AXORQ),
	ir.OpShl:     shift(x86.ASHLQ, x86.ASHLXQ),
	ir.OpShr:     shift(x86.ASHRQ, x86.ASHRXQ),
	ir.OpSar:     shift(x86.ASARQ, x86.ASARXQ),
	ir.OpRol:     shift(x86.AROLQ, obj.AXXX),
	ir.OpRol32:   shift(x86.AROLL, obj.AXXX),
	ir.OpSext32:  unaryOp(x86.AMOVLQSX),
	ir.OpMin:     choose(x86.ACMOVQGT),
	ir.OpMax:     choose(x86.ACMOVQLT),
	ir.OpNeg: func(e *emitter, s *backend.Step) {
		e.move(s.Dst, s.A)
		e.op(x86.ANEGQ, none, place(s.Dst))
	},
	ir.OpSelect: (*emitter).pick,
	ir.OpInner:  func(e *emitter, s *backend.Step) { e.op(x86.ALEAQ, mem(s.A.Reg, s.Inst.Offset), place(s.Dst)) },

	ir.OpFAdd:  floatArithmetic(x86.AADDSD, x86.AVADDSD),
	ir.OpFSub:  floatArithmetic(x86.ASUBSD, x86.AVSUBSD),
	ir.OpFMul:  floatArithmetic(x86.AMULSD, x86.AVMULSD),
	ir.OpFDiv:  floatArithmetic(x86.ADIVSD, x86.AVDIVSD),
	ir.OpFMin:  floatArithmetic(x86.AMINSD, x86.AVMINSD),
	ir.OpFMax:  floatArithmetic(x86.AMAXSD, x86.AVMAXSD),
	ir.OpFMA:   (*emitter).fusedMultiplyAdd,
	ir.OpFNeg:  signOp(x86.AXORPS),
	ir.OpFAbs:  signOp(x86.AANDPS),
	ir.OpFloor: round(0x9),
	ir.OpCeil:  round(0xA),
	// These instructions keep the upper half of their destination. Writing it
	// whole first spares them the wait for its last value.
	ir.OpSqrt: func(e *emitter, s *backend.Step) {
		e.move(s.Dst, s.A)
		e.op(x86.ASQRTSD, place(s.Dst), place(s.Dst))
	},
	ir.OpToSingle: func(e *emitter, s *backend.Step) {
		e.move(s.Dst, s.A)
		e.op(x86.ACVTSD2SS, place(s.Dst), place(s.Dst))
		e.op(x86.ACVTSS2SD, place(s.Dst), place(s.Dst))
	},
	ir.OpToFloat: func(e *emitter, s *backend.Step) {
		e.op(x86.AXORPS, place(s.Dst), place(s.Dst))
		e.op(x86.ACVTSQ2SD, place(s.A), place(s.Dst))
	},
	ir.OpToInt:     unaryOp(x86.ACVTTSD2SQ),
	ir.OpFloatBits: unaryOp(x86.AMOVQ),
	ir.OpBitsFloat: unaryOp(x86.AMOVQ),

	ir.OpLoad:      (*emitter).load,
	ir.OpStore:     func(e *emitter, s *backend.Step) { e.store(s.Inst.Width, s.C, address(s.Inst, s)) },
	ir.OpFindEntry: (*emitter).findEntry,
	ir.OpFindSlot:  (*emitter).findSlot,
	ir.OpAlloc:     (*emitter).alloc,
	ir.OpBarrier:   (*emitter).barrier,
	ir.OpCall:      (*emitter).call,

	ir.OpGuard: (*emitter).guard,
	ir.OpPoll:  (*emitter).poll,
	ir.OpExec:  func(e *emitter, s *backend.Step) { e.callGo(backend.RequestExec, int(s.Inst.Imm), 0) },
	ir.OpJump:  (*emitter).leave,
}

func unaryOp(as obj.As) lowering {
	return func(e *emitter, s *backend.Step) { e.op(as, place(s.A), place(s.Dst)) }
}

func binaryOp(as obj.As) lowering {
	return func(e *emitter, s *backend.Step) { e.binary(as, s) }
}

// floatArithmetic spares a move with AVX's form, which has a destination of its own.
func floatArithmetic(as, avx obj.As) lowering {
	return func(e *emitter, s *backend.Step) {
		switch {
		case s.A != s.Dst && e.features.AVX2:
			e.floatOp(avx, s.B, place(s.A), place(s.Dst))
		case s.B.Kind == backend.Constant:
			e.move(s.Dst, s.A)
			e.floatOp(as, s.B, none, place(s.Dst))
		default:
			e.binary(as, s)
		}
	}
}

// fusedMultiplyAdd picks the form that overwrites an operand which is in Dst already.
func (e *emitter) fusedMultiplyAdd(s *backend.Step) {
	a, b, to := s.A, s.B, place(s.Dst)
	if b == s.Dst {
		a, b = b, a
	}
	if s.C == s.Dst {
		e.floatOp(x86.AVFMADD231SD, b, place(a), to)
		return
	}
	e.move(s.Dst, a)
	if b.Kind == backend.Constant {
		e.floatOp(x86.AVFMADD132SD, b, place(s.C), to)
	} else {
		e.floatOp(x86.AVFMADD213SD, s.C, place(b), to)
	}
}

// binary lowers Dst = A op B to an instruction that overwrites its first operand.
func (e *emitter) binary(as obj.As, s *backend.Step) {
	a, b := s.A, s.B
	if b == s.Dst && a != s.Dst {
		if s.Inst.Op.Commutative() {
			a, b = b, a
		} else {
			if b = backend.Register(ax); isFloat(s.Dst) {
				b = backend.Register(x15)
			}
			e.move(b, s.B)
		}
	}
	e.move(s.Dst, a)
	e.op(as, place(b), place(s.Dst))
}

func (e *emitter) add(s *backend.Step) {
	switch {
	case s.A == s.Dst || s.B == s.Dst:
		e.binary(x86.AADDQ, s)
	case s.B.Kind == backend.Constant:
		e.op(x86.ALEAQ, mem(s.A.Reg, int32(s.B.Bits)), place(s.Dst))
	default:
		e.op(x86.ALEAQ, mem(s.A.Reg, 0).indexed(s.B.Reg, 1), place(s.Dst))
	}
}

func (e *emitter) and(s *backend.Step) {
	if s.B.Kind == backend.Constant && s.B.Bits == 0xFFFFFFFF {
		e.op(x86.AMOVL, place(s.A), place(s.Dst))
	} else {
		e.binary(x86.AANDQ, s)
	}
}

func (e *emitter) multiply(s *backend.Step) {
	switch k := s.B.Bits; {
	case s.B.Kind != backend.Constant:
		e.binary(x86.AIMULQ, s)
	case k == 3 || k == 5 || k == 9:
		e.op(x86.ALEAQ, mem(s.A.Reg, 0).indexed(s.A.Reg, uint8(k-1)), place(s.Dst))
	default:
		e.op3(x86.AIMUL3Q, imm(k), place(s.A), place(s.Dst))
	}
}

// keepDX runs code that overwrites DX and leaves its result in from.
func (e *emitter) keepDX(s *backend.Step, from backend.Reg, code func()) {
	live := s.Live&dx.Set() != 0
	if live {
		e.op(x86.AMOVQ, reg(dx), reg(x15))
	}
	code()
	e.move(s.Dst, backend.Register(from))
	if live {
		e.op(x86.AMOVQ, reg(x15), reg(dx))
	}
}

func (e *emitter) multiplyHigh(s *backend.Step) {
	e.keepDX(s, dx, func() {
		e.move(backend.Register(ax), s.B)
		e.op(x86.AMULQ, place(s.A), none)
	})
}

func (e *emitter) divide(s *backend.Step) {
	e.keepDX(s, ax, func() {
		divisor := place(s.B)
		if s.B.Is(dx) {
			divisor = saved(dx)
			e.op(x86.AMOVQ, reg(dx), divisor)
		}
		e.move(backend.Register(ax), s.A)
		e.op(x86.AXORL, reg(dx), reg(dx))
		e.op(x86.ADIVQ, divisor, none)
	})
}

// shift borrows CX for a count that varies, unless BMI2 has a form that need not.
func shift(as, bmi obj.As) lowering {
	return func(e *emitter, s *backend.Step) {
		if s.B.Kind == backend.Constant {
			e.move(s.Dst, s.A)
			e.op(as, imm(s.B.Bits&63), place(s.Dst))
			return
		}
		if bmi != obj.AXXX && e.features.AVX2 {
			e.op3(bmi, place(s.B), place(s.A), place(s.Dst))
			return
		}
		e.move(backend.Register(ax), s.A)
		if s.B.Is(cx) {
			e.op(as, reg(cx), reg(ax))
		} else {
			e.op(x86.AXCHGQ, place(s.B), reg(cx))
			e.op(as, reg(cx), reg(ax))
			e.op(x86.AXCHGQ, place(s.B), reg(cx))
		}
		e.move(s.Dst, backend.Register(ax))
	}
}

// choose takes the other operand if the comparison with it says so.
func choose(as obj.As) lowering {
	return func(e *emitter, s *backend.Step) {
		a, b := s.A, s.B
		if b == s.Dst {
			a, b = b, a
		}
		e.move(s.Dst, a)
		e.op(x86.ACMPQ, place(s.Dst), place(b))
		e.op(as, place(b), place(s.Dst))
	}
}

// signMask returns the bit that OpFNeg flips, or those that OpFAbs keeps.
func signMask(op ir.Op) backend.Operand {
	if op == ir.OpFNeg {
		return backend.Operand{Kind: backend.Constant, Bits: -1 << 63}
	}
	return backend.Operand{Kind: backend.Constant, Bits: 1<<63 - 1}
}

func signOp(as obj.As) lowering {
	return func(e *emitter, s *backend.Step) {
		e.move(backend.Register(x15), signMask(s.Inst.Op))
		e.move(s.Dst, s.A)
		e.op(as, reg(x15), place(s.Dst))
	}
}

func round(mode int64) lowering {
	return func(e *emitter, s *backend.Step) {
		e.move(s.Dst, s.A)
		e.op3(x86.AROUNDSD, imm(mode), place(s.Dst), place(s.Dst))
	}
}

// address returns the place of the load or store in, with s's first operands.
func address(in *ir.Inst, s *backend.Step) arg {
	m := mem(s.A.Reg, in.Offset)
	if s.B.Kind == backend.InRegister {
		return m.indexed(s.B.Reg, in.Scale)
	}
	return m
}

func (e *emitter) load(s *backend.Step) { e.loadFrom(s.Inst.Place, address(s.Inst, s), s.Dst.Reg) }

var (
	unsignedLoads = [9]obj.As{1: x86.AMOVBLZX, 2: x86.AMOVWLZX, 4: x86.AMOVL}
	signedLoads   = [9]obj.As{1: x86.AMOVBQSX, 2: x86.AMOVWQSX, 4: x86.AMOVLQSX}
)

func (e *emitter) loadFrom(p ir.Place, from arg, to backend.Reg) {
	switch {
	case p.Width == 8:
		e.fetch(from, to)
	case to.IsFloat():
		e.op(x86.AMOVSS, from, reg(to))
		e.op(x86.ACVTSS2SD, reg(to), reg(to))
	case p.Signed:
		e.op(signedLoads[p.Width], from, reg(to))
	default:
		e.op(unsignedLoads[p.Width], from, reg(to))
	}
}
