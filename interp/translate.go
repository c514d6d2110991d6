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

// translate fills in field by field: copying an Inst that was just made would
// stall the processor.
func (t *translator) translate(in *Inst, pc int) {
	i := t.source.Code[pc]
	a, b, c := reg(i.A()), reg(i.B()), reg(i.C())
	*in = Inst{}
	load := func(v gcrt.Value) { in.Base, in.A, in.B, in.K = OpLoadK, a, uint16(v.Tag), v.Bits }
	switch op := i.Op(); op {
	case frontend.OpMove:
		in.Base, in.A, in.B = OpMove, a, b
	case frontend.OpLoadI:
		load(gcrt.Int(int64(i.SBx())))
	case frontend.OpLoadF:
		load(gcrt.Float(float64(i.SBx())))
	case frontend.OpLoadK:
		load(t.exec.Constant(i.Bx()))
	case frontend.OpLoadKX:
		load(t.exec.Constant(t.source.Code[pc+1].Ax()))
	case frontend.OpLoadFalse, frontend.OpLoadTrue:
		load(gcrt.Bool(op == frontend.OpLoadTrue))
	case frontend.OpLFalseSkip:
		in.Base, in.A = OpFalseSkip, a
	case frontend.OpLoadNil:
		if b == 0 {
			load(gcrt.Nil)
			return
		}
		in.Base, in.A, in.B = OpLoadNil, a, a+b
	case frontend.OpGetUpval:
		in.Base, in.A, in.B = OpGetUpval, a, cell(i.B())
	case frontend.OpSetUpval:
		in.Base, in.A, in.B = OpSetUpval, a, cell(i.B())
	case frontend.OpGetTabUp:
		in.Base, in.A, in.B, in.K = OpGetTabUp, a, cell(i.B()), t.exec.Constant(i.C()).Bits
	case frontend.OpGetTable:
		in.Base, in.A, in.B, in.C = OpGetTable, a, b, c
	case frontend.OpGetI:
		in.Base, in.A, in.B, in.K = OpGetI, a, b, uint64(i.C())
	case frontend.OpGetField:
		in.Base, in.A, in.B, in.K = OpGetField, a, b, t.exec.Constant(i.C()).Bits
	case frontend.OpSetTabUp:
		in.Base, in.A, in.C, in.K = OpSetTabUp, cell(i.A()), operandC(i), t.exec.Constant(i.B()).Bits
	case frontend.OpSetTable:
		in.Base, in.A, in.B, in.C = OpSetTable, a, b, operandC(i)
	case frontend.OpSetI:
		in.Base, in.A, in.C, in.K = OpSetI, a, operandC(i), uint64(i.B())
	case frontend.OpSetField:
		in.Base, in.A, in.C, in.K = OpSetField, a, operandC(i), t.exec.Constant(i.B()).Bits
	case frontend.OpNewTable:
		t.newTable(in, pc)
	case frontend.OpSelf:
		if i.K() && t.exec.Constant(i.C()).Tag == gcrt.TagString && t.exec.Constant(i.C()).Str().IsShort() {
			in.Base, in.A, in.B, in.K = OpSelf, a, b, t.exec.Constant(i.C()).Bits
			return
		}
		in.Base, in.A, in.B, in.C = OpSelfAny, a, b, operandC(i)
	case frontend.OpUnm, frontend.OpBNot, frontend.OpNot, frontend.OpLen:
		in.Base, in.A, in.B = OpUnm+Op(op-frontend.OpUnm), a, b
	case frontend.OpConcat:
		in.Base, in.A, in.B = OpConcat, a, a+b
	case frontend.OpClose:
		in.Base, in.A = OpClose, a
	case frontend.OpTBC:
		in.Base, in.A = OpTBC, a
	case frontend.OpJmp:
		if i.SJ() < 0 {
			in.Base, in.X, in.Y = OpLoop, jump(i.SJ()+1), t.loopHeat
			return
		}
		in.Base, in.X = OpJump, jump(i.SJ()+1)
	case frontend.OpCall:
		in.Base, in.A, in.B, in.C = OpCall, a, b, uint16(i.C())
	case frontend.OpTailCall:
		in.Base, in.A, in.B, in.Y = OpTailCall, a, b, t.returnFlags(i)
		if t.source.Dialect.Rules().TailLevels {
			in.X = int32(LinkOneTail)
		}
	case frontend.OpReturn:
		if b == 0 {
			in.Base, in.A, in.Y = OpReturn, a, t.returnFlags(i)|ReturnToTop
			return
		}
		in.Base, in.A, in.B, in.Y = OpReturn, a, b-slotSize, t.returnFlags(i)
	case frontend.OpReturn0:
		in.Base, in.A, in.Y = OpReturn, a, t.returnFlags(0)
	case frontend.OpReturn1:
		in.Base, in.A, in.B, in.Y = OpReturn, a, slotSize, t.returnFlags(0)
	case frontend.OpForPrep:
		in.Base, in.A, in.X = OpForPrep, a, jump(i.Bx()+2)
	case frontend.OpForLoop:
		in.Base, in.A, in.X, in.Y = OpForLoop, a, jump(1-i.Bx()), t.loopHeat
	case frontend.OpTForPrep:
		in.Base, in.A, in.X = OpTForPrep, a, jump(i.Bx()+1)
	case frontend.OpTForCall:
		in.Base, in.A, in.B, in.C = OpTForCall, a+4*slotSize, a, uint16(i.C()+1)
	case frontend.OpTForLoop:
		in.Base, in.A, in.X, in.Y = OpTForLoop, a, jump(1-i.Bx()), t.loopHeat
	case frontend.OpSetList:
		in.Base, in.A, in.K = OpSetList, a, uint64(t.extended(pc))
		if b != 0 {
			in.B = a + b + slotSize
		}
	case frontend.OpClosure:
		in.Base, in.A, in.X = OpClosure, a, int32(len(t.source.Constants)+i.Bx())
	case frontend.OpVararg:
		if t.source.VarargTable {
			in.Base, in.A, in.B, in.C = OpVarargTable, a, reg(int(t.source.NumParams)), uint16(i.C())
			return
		}
		in.Base, in.A, in.C = OpVararg, a, uint16(i.C())
	case frontend.OpVarargPrep:
		t.varargPrep(in)
	case frontend.OpGetVarg:
		in.Base, in.A, in.C = OpGetVararg, a, c
	case frontend.OpGetGlobal, frontend.OpSetGlobal:
		*in = t.global(i)
	case frontend.OpErrNNil:
		if i.Bx() == 0 {
			in.Base, in.A = OpCheckUndefined, a
			return
		}
		in.Base, in.A, in.K = OpCheckUndefined, a, t.exec.Constant(i.Bx()-1).Bits
	case frontend.OpAnd32, frontend.OpOr32, frontend.OpXor32, frontend.OpShl32, frontend.OpShr32, frontend.OpSar32:
		in.Base, in.A, in.B, in.C = OpBits32, a, b, operandC(i)
		in.X, in.Y = int32(op), int32(BuiltinBAnd)+int32(op-frontend.OpAnd32)
	case frontend.OpExtraArg:
		in.Base = OpNop
	default:
		if op >= frontend.OpEq && op <= frontend.OpTestSet {
			t.test(in, pc)
		} else {
			t.arithmetic(in, i)
		}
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
func (t *translator) newTable(in *Inst, pc int) {
	i := t.source.Code[pc]
	in.Base, in.A, in.X = OpNewTable, reg(i.A()), int32(min(t.extended(pc), 1<<30))
	if i.B() == 0 {
		return
	}
	rounded := 1 << min(i.B()-1, 15)
	in.B = uint16(rounded)
	if rounded <= 2 || rounded > gcrt.MaxInlineSlots {
		return
	}
	// Nothing marks a constructor's end, but a long run without a key is past it.
	const longestValue = 32
	keys, code := 0, t.source.Code
	for at, last := pc+1, pc; at < min(last+longestValue, len(code)) && keys < rounded; at++ {
		next := code[at]
		if op := next.Op(); next.A() == i.A() && op != frontend.OpExtraArg && op != frontend.OpJmp {
			if op != frontend.OpSetField {
				break
			}
			keys, last = keys+1, at
		}
	}
	if keys > rounded/2 && keys < rounded {
		in.B = uint16(keys)
	}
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
func (t *translator) test(in *Inst, pc int) {
	i := t.source.Code[pc]
	in.A, in.B, in.C, in.X = reg(i.A()), reg(i.B()), flag(i.K()), jump(1)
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
}

func (t *translator) arithmetic(in *Inst, i frontend.Instruction) {
	in.A, in.B = reg(i.A()), reg(i.B())
	with := func(op Op, e gcrt.Event, k gcrt.Value) {
		in.Base, in.X, in.Y, in.K = op, int32(e), int32(k.Tag), k.Bits
	}
	switch op := i.Op(); {
	case op == frontend.OpAddI:
		with(OpArithK, gcrt.EventAdd, gcrt.Int(int64(i.SC())))
	case op == frontend.OpShrI:
		with(OpArithK, gcrt.EventShr, gcrt.Int(int64(i.SC())))
	case op == frontend.OpShlI:
		with(OpKArith, gcrt.EventShl, gcrt.Int(int64(i.SC())))
	case op >= frontend.OpAddK && op <= frontend.OpBXorK:
		e, k := gcrt.EventAdd+gcrt.Event(op-frontend.OpAddK), t.exec.Constant(i.C())
		if e == gcrt.EventDiv {
			k = gcrt.Float(k.Number())
		}
		with(OpArithK, e, k)
	case op >= frontend.OpAdd && op <= frontend.OpShr:
		in.C = reg(i.C())
		with(OpArith, gcrt.EventAdd+gcrt.Event(op-frontend.OpAdd), gcrt.Nil)
	case op == frontend.OpMMBin:
		with(OpMeta, gcrt.Event(i.C()), gcrt.Nil)
	case op == frontend.OpMMBinI:
		in.C = flag(i.K())
		with(OpMetaK, gcrt.Event(i.C()), gcrt.Int(int64(i.SB())))
	case op == frontend.OpMMBinK:
		in.C = flag(i.K())
		with(OpMetaK, gcrt.Event(i.C()), t.exec.Constant(i.B()))
	default:
		panic(fmt.Sprintf("interp: no translation for %v", i.Op()))
	}
}
