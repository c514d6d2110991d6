package arm64

import (
	"math"

	"github.com/twitchyliquid64/golang-asm/obj"
	a64 "github.com/twitchyliquid64/golang-asm/obj/arm64"

	"github.com/luajitgo/luajitgo/backend"
	"github.com/luajitgo/luajitgo/ir"
)

type lowering func(*emitter, *backend.Step)

var lowerings = [ir.NumOps]lowering{
	ir.OpAdd: func(e *emitter, s *backend.Step) {
		if s.B.Kind == backend.Constant {
			e.add(s.Dst.Reg, s.A.Reg, s.B.Bits)
		} else {
			e.binary(a64.AADD, s)
		}
	},
	ir.OpSub:     binaryOp(a64.ASUB),
	ir.OpMul:     binaryOp(a64.AMUL),
	ir.OpMulHigh: binaryOp(a64.AUMULH),
	// UDIV gives zero for a divisor of zero where amd64 traps. A guard rules that out.
	ir.OpDiv: binaryOp(a64.AUDIV),
	ir.OpAnd: binaryOp(a64.AAND),
	ir.OpOr:  binaryOp(a64.AORR),
	ir.OpXor: func(e *emitter, s *backend.Step) {
		if s.B.Kind == backend.Constant && s.B.Bits == -1 {
			e.op(a64.AMVN, place(s.Dst), place(s.A))
		} else {
			e.binary(a64.AEOR, s)
		}
	},
	ir.OpShl:    shift(a64.ALSL),
	ir.OpShr:    shift(a64.ALSR),
	ir.OpSar:    shift(a64.AASR),
	ir.OpRol:    rotate(a64.AROR, a64.AMOVD, 64),
	ir.OpRol32:  rotate(a64.ARORW, a64.AMOVWU, 32),
	ir.OpSext32: unaryOp(a64.ASXTW),
	ir.OpMin:    choose(a64.ACMP, a64.ACSEL, less),
	ir.OpMax:    choose(a64.ACMP, a64.ACSEL, more),
	ir.OpNeg:    unaryOp(a64.ANEG),
	ir.OpSelect: func(e *emitter, s *backend.Step) {
		e.compareFor(s.Inst.Cond, s.A.Reg, s.B)
		pick := a64.ACSEL
		if s.Dst.Reg.IsFloat() {
			pick = a64.AFCSELD
		}
		e.conditional(pick, place(s.Dst), place(s.D), place(s.C), failures[s.Inst.Cond])
	},
	ir.OpInner: func(e *emitter, s *backend.Step) { e.add(s.Dst.Reg, s.A.Reg, int64(s.Inst.Offset)) },

	// A product and a sum stay two instructions: FMADD would round only once.
	ir.OpFAdd: binaryOp(a64.AFADDD),
	ir.OpFSub: binaryOp(a64.AFSUBD),
	ir.OpFMul: binaryOp(a64.AFMULD),
	ir.OpFDiv: binaryOp(a64.AFDIVD),
	ir.OpFMA: func(e *emitter, s *backend.Step) {
		e.accumulate(a64.AFMADDD, place(s.Dst), place(s.C), place(s.A), place(s.B))
	},
	// FMIN and FMAX order the zeros and prefer a NaN, which these ops do not.
	ir.OpFMin:  choose(a64.AFCMPD, a64.AFCSELD, negative),
	ir.OpFMax:  choose(a64.AFCMPD, a64.AFCSELD, more),
	ir.OpFNeg:  unaryOp(a64.AFNEGD),
	ir.OpFAbs:  unaryOp(a64.AFABSD),
	ir.OpFloor: unaryOp(a64.AFRINTMD),
	ir.OpCeil:  unaryOp(a64.AFRINTPD),
	ir.OpSqrt:  unaryOp(a64.AFSQRTD),
	ir.OpToSingle: func(e *emitter, s *backend.Step) {
		e.op(a64.AFCVTDS, place(s.Dst), place(s.A))
		e.op(a64.AFCVTSD, place(s.Dst), place(s.Dst))
	},
	ir.OpToFloat:   unaryOp(a64.ASCVTFD),
	ir.OpToInt:     (*emitter).toInt,
	ir.OpFloatBits: unaryOp(a64.AFMOVD),
	ir.OpBitsFloat: unaryOp(a64.AFMOVD),

	ir.OpLoad:      (*emitter).load,
	ir.OpStore:     (*emitter).storePlace,
	ir.OpFindEntry: (*emitter).findEntry,
	ir.OpFindSlot:  (*emitter).findSlot,
	ir.OpAlloc:     (*emitter).alloc,
	ir.OpBarrier:   (*emitter).barrier,
	ir.OpCall:      (*emitter).call,

	ir.OpGuard: func(e *emitter, s *backend.Step) { e.exitBy(e.jumpUnless(s.Inst.Cond, s.A.Reg, s.B), s.Exit) },
	ir.OpPoll:  (*emitter).poll,
	ir.OpExec:  func(e *emitter, s *backend.Step) { e.callGo(backend.RequestExec, int(s.Inst.Imm), 0) },
	ir.OpJump:  (*emitter).leave,
}

func unaryOp(as obj.As) lowering {
	return func(e *emitter, s *backend.Step) { e.op(as, place(s.Dst), place(s.A)) }
}

func binaryOp(as obj.As) lowering {
	return func(e *emitter, s *backend.Step) { e.binary(as, s) }
}

func (e *emitter) binary(as obj.As, s *backend.Step) { e.op3(as, place(s.Dst), place(s.A), place(s.B)) }

// shift takes its count modulo 64, as the instructions do with one in a register.
func shift(as obj.As) lowering {
	return func(e *emitter, s *backend.Step) {
		count := s.B
		count.Bits &= 63
		e.op3(as, place(s.Dst), place(s.A), place(count))
	}
}

// rotate turns left by turning right. golang-asm cannot turn by zero, which keep does.
func rotate(as, keep obj.As, width int64) lowering {
	return func(e *emitter, s *backend.Step) {
		switch right := -s.B.Bits & (width - 1); {
		case s.B.Kind != backend.Constant:
			e.op(a64.ANEG, reg(tmp), place(s.B))
			e.op3(as, place(s.Dst), place(s.A), reg(tmp))
		case right == 0:
			e.op(keep, place(s.Dst), place(s.A))
		default:
			e.op3(as, place(s.Dst), place(s.A), imm(right))
		}
	}
}

var (
	shiftKinds = map[ir.Op]shiftKind{ir.OpShl: left, ir.OpShr: right, ir.OpSar: rightSigned}
	// The instructions whose last operand can be shifted, or be an integer product.
	takeShift   = [ir.NumOps]obj.As{ir.OpAdd: a64.AADD, ir.OpSub: a64.ASUB, ir.OpAnd: a64.AAND, ir.OpOr: a64.AORR, ir.OpXor: a64.AEOR}
	takeProduct = [ir.NumOps]obj.As{ir.OpAdd: a64.AMADD, ir.OpSub: a64.AMSUB}
)

// combine lowers a shift or a product together with the next step, if that is
// the last to need it and one instruction does both.
func (e *emitter) combine(s, next *backend.Step) bool {
	if next.Inst == nil || takeShift[next.Inst.Op] == 0 || next.Live&s.Dst.Reg.Set() != 0 {
		return false
	}
	op, other, operand := next.Inst.Op, next.A, next.B
	if other == s.Dst && op.Commutative() {
		other, operand = operand, other
	}
	if operand != s.Dst || other == s.Dst || other.Kind != backend.InRegister {
		return false
	}
	switch kind, shifts := shiftKinds[s.Inst.Op]; {
	case shifts && s.B.Kind == backend.Constant:
		e.op3(takeShift[op], place(next.Dst), place(other), shifted(s.A.Reg, kind, int(s.B.Bits&63)))
	case s.Inst.Op == ir.OpMul && takeProduct[op] != 0:
		e.accumulate(takeProduct[op], place(next.Dst), place(other), place(s.A), place(s.B))
	default:
		return false
	}
	return true
}

// choose takes A if comparing it with B gives c, and otherwise B.
func choose(compare, pick obj.As, c condition) lowering {
	return func(e *emitter, s *backend.Step) {
		e.op3(compare, none, place(s.A), place(s.B))
		e.conditional(pick, place(s.Dst), place(s.A), place(s.B), c)
	}
}

// toInt corrects FCVTZS, which saturates and turns NaN into zero. No float
// equals the greatest integer, so that result means too large. Adding one to it
// overflows, and comparing NaN with itself sets the same flag.
func (e *emitter) toInt(s *backend.Step) {
	e.op(a64.AFCVTZSD, place(s.Dst), place(s.A))
	e.compare(s.Dst.Reg, -1)
	e.conditional(a64.AFCCMPD, imm(overflowFlag), place(s.A), place(s.A), noOverflow)
	e.rarely(e.jumpIf(overflow), s, func(e *emitter, s *backend.Step, back label) {
		e.constant(s.Dst.Reg, math.MinInt64)
		e.aim(e.jump(), back)
	})
}

var signedLoads = [9]obj.As{1: a64.AMOVB, 2: a64.AMOVH, 4: a64.AMOVW, 8: a64.AMOVD}

func (e *emitter) load(s *backend.Step) {
	switch from, to := e.address(s), place(s.Dst); {
	case s.Dst.Reg.IsFloat() && s.Inst.Width == 4:
		e.op(a64.AFMOVS, to, from)
		e.op(a64.AFCVTSD, to, to)
	case s.Inst.Signed && !s.Dst.Reg.IsFloat():
		e.op(signedLoads[s.Inst.Width], to, from)
	default:
		e.fetch(s.Inst.Width, s.Dst.Reg, from)
	}
}

func (e *emitter) storePlace(s *backend.Step) {
	if s.C.Kind != backend.InRegister || !s.C.Reg.IsFloat() || s.Inst.Width == 8 {
		e.store(s.Inst.Width, s.C, e.address(s))
		return
	}
	e.op(a64.AFCVTDS, reg(floatTmp), place(s.C))
	e.op(a64.AFMOVS, e.address(s), reg(floatTmp))
}

// address returns the place of a load or store, computing part of it in tmp if
// need be. An instruction has an index or an offset, never both.
func (e *emitter) address(s *backend.Step) arg {
	base, offset, width := s.A.Reg, int64(s.Inst.Offset), s.Inst.Width
	if s.B.Kind == backend.InRegister {
		scale := s.Inst.Scale
		if offset == 0 && (scale == 1 || scale == width) {
			return indexed(base, s.B.Reg, scale)
		}
		e.op3(a64.AADD, reg(tmp), reg(base), scaled(s.B.Reg, scale))
		base = tmp
	}
	if isOffset(offset, width) {
		return mem(base, offset)
	}
	rest := offset & 0xFFF
	if !isOffset(rest, width) {
		rest = 0
	}
	e.add(tmp, base, offset-rest)
	return mem(tmp, rest)
}

// failures gives the flags that say that a condition does not hold. An unordered
// comparison of floats sets C and V, so it is neither negative nor "not above".
var failures = [ir.NumConds]condition{ir.Eq: notEqual, ir.Ne: equal, ir.Lt: notLess, ir.Ge: less, ir.Le: more, ir.Gt: notMore,
	ir.Below: notBelow, ir.NotBelow: below, ir.Above: notAbove, ir.NotAbove: above, ir.Clear: notEqual, ir.NotClear: equal,
	ir.FEq: notEqual, ir.NotFEq: equal, ir.FLt: positive, ir.NotFLt: negative, ir.FLe: above, ir.NotFLe: notAbove}

// jumpUnless jumps unless cond holds of a and b.
func (e *emitter) jumpUnless(cond ir.Cond, a backend.Reg, b backend.Operand) label {
	switch {
	case b.Kind != backend.Constant:
	case cond == ir.Clear || cond == ir.NotClear:
		return e.jumpOnMask(a, b.Bits, cond == ir.Clear)
	case b.Bits == 0 && (cond == ir.Eq || cond == ir.Ne):
		return e.jumpOn(a, cond == ir.Ne)
	case b.Bits == 0 && (cond == ir.Lt || cond == ir.Ge):
		return e.jumpOnBit(a, 63, cond == ir.Ge)
	}
	e.compareFor(cond, a, b)
	return e.jumpIf(failures[cond])
}

// compareFor sets the flags for cond.
func (e *emitter) compareFor(cond ir.Cond, a backend.Reg, b backend.Operand) {
	switch {
	case cond.IsFloat():
		e.op3(a64.AFCMPD, none, reg(a), place(b))
	case cond == ir.Clear || cond == ir.NotClear:
		e.op3(a64.ATST, none, reg(a), place(b))
	case b.Kind == backend.Constant:
		e.compare(a, b.Bits)
	default:
		e.op3(a64.ACMP, none, reg(a), place(b))
	}
}
