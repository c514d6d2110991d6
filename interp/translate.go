package interp

import (
	"fmt"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
)

// translator turns verified bytecode into the executable form.
type translator struct {
	source   *frontend.Proto
	exec     *gcrt.Proto
	loopHeat int32
}

func reg(n int) uint16 { return uint16(n * slotSize) }

func cell(n int) uint16 { return uint16(gcrt.ClosureUpvalues + 8*n) }

// CellIndex returns the number of the upvalue that an operand names.
func CellIndex(operand uint16) int { return (int(operand) - gcrt.ClosureUpvalues) / 8 }

func operandC(i frontend.Instruction) uint16 {
	if i.K() {
		return reg(i.C()) | ConstOperand
	}
	return reg(i.C())
}

func flag(b bool) uint16 {
	if b {
		return 1
	}
	return 0
}

func jump(instructions int) int32 { return int32(instructions * InstSize) }

func (t *translator) translate(pc int) Inst {
	i := t.source.Code[pc]
	a, b, c := reg(i.A()), reg(i.B()), reg(i.C())
	load := func(v gcrt.Value) Inst { return Inst{Base: OpLoadK, A: a, B: uint16(v.Tag), K: v.Bits} }
	switch op := i.Op(); op {
	case frontend.OpMove:
		return Inst{Base: OpMove, A: a, B: b}
	case frontend.OpLoadI:
		return load(gcrt.Int(int64(i.SBx())))
	case frontend.OpLoadF:
		return load(gcrt.Float(float64(i.SBx())))
	case frontend.OpLoadK:
		return load(t.exec.Constant(i.Bx()))
	case frontend.OpLoadKX:
		return load(t.exec.Constant(t.source.Code[pc+1].Ax()))
	case frontend.OpLoadFalse, frontend.OpLoadTrue:
		return load(gcrt.Bool(op == frontend.OpLoadTrue))
	case frontend.OpLFalseSkip:
		return Inst{Base: OpFalseSkip, A: a}
	case frontend.OpLoadNil:
		if b == 0 {
			return load(gcrt.Nil)
		}
		return Inst{Base: OpLoadNil, A: a, B: a + b}
	case frontend.OpGetUpval:
		return Inst{Base: OpGetUpval, A: a, B: cell(i.B())}
	case frontend.OpSetUpval:
		return Inst{Base: OpSetUpval, A: a, B: cell(i.B())}
	case frontend.OpGetTabUp:
		return Inst{Base: OpGetTabUp, A: a, B: cell(i.B()), K: t.exec.Constant(i.C()).Bits}
	case frontend.OpGetTable:
		return Inst{Base: OpGetTable, A: a, B: b, C: c}
	case frontend.OpGetI:
		return Inst{Base: OpGetI, A: a, B: b, K: uint64(i.C())}
	case frontend.OpGetField:
		return Inst{Base: OpGetField, A: a, B: b, K: t.exec.Constant(i.C()).Bits}
	case frontend.OpSetTabUp:
		return Inst{Base: OpSetTabUp, A: cell(i.A()), C: operandC(i), K: t.exec.Constant(i.B()).Bits}
	case frontend.OpSetTable:
		return Inst{Base: OpSetTable, A: a, B: b, C: operandC(i)}
	case frontend.OpSetI:
		return Inst{Base: OpSetI, A: a, C: operandC(i), K: uint64(i.B())}
	case frontend.OpSetField:
		return Inst{Base: OpSetField, A: a, C: operandC(i), K: t.exec.Constant(i.B()).Bits}
	case frontend.OpNewTable:
		return t.newTable(pc)
	case frontend.OpSelf:
		if i.K() && t.exec.Constant(i.C()).Tag == gcrt.TagString && t.exec.Constant(i.C()).Str().IsShort() {
			return Inst{Base: OpSelf, A: a, B: b, K: t.exec.Constant(i.C()).Bits}
		}
		return Inst{Base: OpSelfAny, A: a, B: b, C: operandC(i)}
	case frontend.OpUnm, frontend.OpBNot, frontend.OpNot, frontend.OpLen:
		return Inst{Base: OpUnm + Op(op-frontend.OpUnm), A: a, B: b}
	case frontend.OpConcat:
		return Inst{Base: OpConcat, A: a, B: a + b}
	case frontend.OpClose:
		return Inst{Base: OpClose, A: a}
	case frontend.OpTBC:
		return Inst{Base: OpTBC, A: a}
	case frontend.OpJmp:
		if i.SJ() < 0 {
			return Inst{Base: OpLoop, X: jump(i.SJ() + 1), Y: t.loopHeat}
		}
		return Inst{Base: OpJump, X: jump(i.SJ() + 1)}
	case frontend.OpCall:
		return Inst{Base: OpCall, A: a, B: b, C: uint16(i.C())}
	case frontend.OpTailCall:
		in := Inst{Base: OpTailCall, A: a, B: b, Y: t.returnFlags(i)}
		if t.source.Dialect == frontend.Lua51 {
			in.X = int32(LinkOneTail)
		}
		return in
	case frontend.OpReturn:
		if b == 0 {
			return Inst{Base: OpReturn, A: a, Y: t.returnFlags(i) | ReturnToTop}
		}
		return Inst{Base: OpReturn, A: a, B: b - slotSize, Y: t.returnFlags(i)}
	case frontend.OpReturn0:
		return Inst{Base: OpReturn, A: a, Y: t.returnFlags(0)}
	case frontend.OpReturn1:
		return Inst{Base: OpReturn, A: a, B: slotSize, Y: t.returnFlags(0)}
	case frontend.OpForPrep:
		return Inst{Base: OpForPrep, A: a, X: jump(i.Bx() + 2)}
	case frontend.OpForLoop:
		return Inst{Base: OpForLoop, A: a, X: jump(1 - i.Bx()), Y: t.loopHeat}
	case frontend.OpTForPrep:
		return Inst{Base: OpTForPrep, A: a, X: jump(i.Bx() + 1)}
	case frontend.OpTForCall:
		return Inst{Base: OpTForCall, A: a + 4*slotSize, B: a, C: uint16(i.C() + 1)}
	case frontend.OpTForLoop:
		return Inst{Base: OpTForLoop, A: a, X: jump(1 - i.Bx()), Y: t.loopHeat}
	case frontend.OpSetList:
		in := Inst{Base: OpSetList, A: a, K: uint64(t.extended(pc))}
		if b != 0 {
			in.B = a + b + slotSize
		}
		return in
	case frontend.OpClosure:
		return Inst{Base: OpClosure, A: a, X: int32(len(t.source.Constants) + i.Bx())}
	case frontend.OpVararg:
		if t.source.VarargTable {
			return Inst{Base: OpVarargTable, A: a, B: reg(int(t.source.NumParams)), C: uint16(i.C())}
		}
		return Inst{Base: OpVararg, A: a, C: uint16(i.C())}
	case frontend.OpVarargPrep:
		return t.varargPrep()
	case frontend.OpGetVarg:
		return Inst{Base: OpGetVararg, A: a, C: c}
	case frontend.OpGetGlobal, frontend.OpSetGlobal:
		return t.global(i)
	case frontend.OpErrNNil:
		if i.Bx() == 0 {
			return Inst{Base: OpCheckUndefined, A: a}
		}
		return Inst{Base: OpCheckUndefined, A: a, K: t.exec.Constant(i.Bx() - 1).Bits}
	case frontend.OpExtraArg:
		return Inst{Base: OpNop}
	default:
		if op >= frontend.OpEq && op <= frontend.OpTestSet {
			return t.test(pc)
		}
		return t.arithmetic(i)
	}
}

// extended returns the C of an instruction, with its extra argument.
func (t *translator) extended(pc int) int {
	i := t.source.Code[pc]
	if i.K() {
		return i.C() + t.source.Code[pc+1].Ax()<<8
	}
	return i.C()
}

// newTable sizes a constructor. The bytecode rounds the number of keys up to
// a power of two, so those of a small one are counted.
func (t *translator) newTable(pc int) Inst {
	i := t.source.Code[pc]
	in := Inst{Base: OpNewTable, A: reg(i.A()), X: int32(min(t.extended(pc), 1<<30))}
	if i.B() == 0 {
		return in
	}
	rounded := 1 << min(i.B()-1, 15)
	in.B = uint16(rounded)
	if rounded <= 2 || rounded > gcrt.MaxInlineSlots {
		return in
	}
	keys := 0
	for _, next := range t.source.Code[pc+1 : min(pc+256, len(t.source.Code))] {
		if op := next.Op(); next.A() == i.A() && op != frontend.OpExtraArg && op != frontend.OpJmp {
			if op != frontend.OpSetField {
				break
			}
			keys++
		}
	}
	if keys > rounded/2 && keys < rounded {
		in.B = uint16(keys)
	}
	return in
}

func (t *translator) returnFlags(i frontend.Instruction) (flags int32) {
	if i.K() {
		flags |= ReturnCloses
	}
	if t.source.IsVararg {
		flags |= ReturnVararg
	}
	return flags
}

// test fuses a test with the jump that follows it. A jump backward is left to
// that instruction, which ticks.
func (t *translator) test(pc int) Inst {
	i := t.source.Code[pc]
	in := Inst{A: reg(i.A()), B: reg(i.B()), C: flag(i.K()), X: jump(1)}
	if distance := t.source.Code[pc+1].SJ(); distance >= 0 {
		in.X = jump(distance + 2)
	}
	switch op := i.Op(); op {
	case frontend.OpEq, frontend.OpLt, frontend.OpLe:
		in.Base = OpEq + Op(op-frontend.OpEq)
	case frontend.OpTest, frontend.OpTestSet:
		in.Base = OpTest + Op(op-frontend.OpTest)
	case frontend.OpEqK:
		in.Base, in.B, in.K = OpEqK, uint16(t.exec.Constant(i.B()).Tag), t.exec.Constant(i.B()).Bits
	default:
		in.Base, in.B, in.K = OpEqK+Op(op-frontend.OpEqI), uint16(gcrt.TagInt), uint64(i.SB())
		if op != frontend.OpEqI && i.C() != 0 {
			in.B = uint16(gcrt.TagFloat)
		}
	}
	return in
}

func (t *translator) arithmetic(i frontend.Instruction) Inst {
	in := Inst{A: reg(i.A()), B: reg(i.B())}
	with := func(op Op, e gcrt.Event, k gcrt.Value) Inst {
		in.Base, in.X, in.Y, in.K = op, int32(e), int32(k.Tag), k.Bits
		return in
	}
	switch op := i.Op(); {
	case op == frontend.OpAddI:
		return with(OpArithK, gcrt.EventAdd, gcrt.Int(int64(i.SC())))
	case op == frontend.OpShrI:
		return with(OpArithK, gcrt.EventShr, gcrt.Int(int64(i.SC())))
	case op == frontend.OpShlI:
		return with(OpKArith, gcrt.EventShl, gcrt.Int(int64(i.SC())))
	case op >= frontend.OpAddK && op <= frontend.OpBXorK:
		e, k := gcrt.EventAdd+gcrt.Event(op-frontend.OpAddK), t.exec.Constant(i.C())
		if e == gcrt.EventDiv {
			k = gcrt.Float(k.Number())
		}
		return with(OpArithK, e, k)
	case op >= frontend.OpAdd && op <= frontend.OpShr:
		in.C = reg(i.C())
		return with(OpArith, gcrt.EventAdd+gcrt.Event(op-frontend.OpAdd), gcrt.Nil)
	case op == frontend.OpMMBin:
		return with(OpMeta, gcrt.Event(i.C()), gcrt.Nil)
	case op == frontend.OpMMBinI:
		in.C = flag(i.K())
		return with(OpMetaK, gcrt.Event(i.C()), gcrt.Int(int64(i.SB())))
	case op == frontend.OpMMBinK:
		in.C = flag(i.K())
		return with(OpMetaK, gcrt.Event(i.C()), t.exec.Constant(i.B()))
	}
	panic(fmt.Sprintf("interp: no translation for %v", i.Op()))
}
