package interp

import "github.com/luajitgo/luajitgo/gcrt"

// This file chooses an instruction's Op: its handler in the fast loop.

// specialise returns the single operation that the fast loop should run for in.
func (in *Inst) specialise() Op {
	var op Op
	switch in.Base {
	case OpSetTabUp, OpSetField, OpSetTable, OpSetI:
		if in.C&ConstOperand != 0 {
			op = opSetTabUpK + in.Base - OpSetTabUp
		}
	case OpArith:
		op = registerOps[in.Event()]
	case OpArithK:
		op = in.specialiseArithK()
	case OpEqK:
		switch tag := gcrt.Tag(in.B); {
		case tag == gcrt.TagInt:
			op = opEqInt
		case tag == gcrt.TagFloat:
			op = opEqFloat
		case tag == gcrt.TagString && in.Key().IsShort():
			op = opEqShort
		case !tag.HasPayload():
			op = opEqTag
		}
	case OpCall:
		if in.B != 0 {
			op = opCallFixed
		}
	case OpReturn:
		if in.Y == 0 && in.B <= slotSize {
			op = opReturn0 + Op(in.B/slotSize)
		}
	}
	if op == OpNop {
		return in.Base
	}
	return op
}

func (in *Inst) specialiseArithK() Op {
	switch e, k := in.Event(), int64(in.K); {
	case e == gcrt.EventPow && in.Constant(gcrt.Tag(in.Y)).Number() == 2:
		return opSquare
	case gcrt.Tag(in.Y) == gcrt.TagFloat:
		return floatOps[e]
	case e == gcrt.EventShr && -64 < k && k < 0:
		return opShlInt
	case e == gcrt.EventShr && (k < 0 || k >= 64), (e == gcrt.EventMod || e == gcrt.EventIDiv) && k <= 0:
		return OpNop
	default:
		return intOps[e]
	}
}

var (
	registerOps = [gcrt.NumEvents]Op{gcrt.EventAdd: opAdd, gcrt.EventSub: opSub, gcrt.EventMul: opMul,
		gcrt.EventDiv: opDiv, gcrt.EventMod: opMod, gcrt.EventIDiv: opIDiv, gcrt.EventBAnd: opBAnd,
		gcrt.EventBOr: opBOr, gcrt.EventBXor: opBXor, gcrt.EventShl: opShl, gcrt.EventShr: opShr}
	intOps = [gcrt.NumEvents]Op{gcrt.EventAdd: opAddInt, gcrt.EventSub: opSubInt, gcrt.EventMul: opMulInt,
		gcrt.EventMod: opModInt, gcrt.EventIDiv: opIDivInt, gcrt.EventBAnd: opBAndInt, gcrt.EventBOr: opBOrInt,
		gcrt.EventBXor: opBXorInt, gcrt.EventShr: opShrInt}
	floatOps = [gcrt.NumEvents]Op{gcrt.EventAdd: opAddFloat, gcrt.EventSub: opSubFloat,
		gcrt.EventMul: opMulFloat, gcrt.EventDiv: opDivFloat}
)

// fuse makes in start the longest sequence that the instructions after it allow.
// None reaches into an OpTrace. Every operation that a sequence can go on from has
// a next instruction in its function, as the verifier has checked.
func (in *Inst) fuse() {
	for last := in; extensible[in.Op]; {
		last = last.skip(1 + int(flag(skips[firstOf[last.Op]])))
		longer := fusions[in.Op][firstOf[last.Op]]
		if longer == OpNop {
			return
		}
		in.Op = longer
	}
}

// Unhook undoes the setting of Op to OpTrace.
func (in *Inst) Unhook() {
	in.Op = in.specialise()
	in.fuse()
}

// chooseHandlers sets the Op of f's instructions.
func (f *Function) chooseHandlers() {
	first, end := f.PC(0), f.PC(len(f.Source.Code))
	for pc := first; pc < end; pc += InstSize {
		in := InstAt(pc)
		in.Op = in.specialise()
		if in.Base == OpLoop {
			// A trace may come to start there, and no sequence should run past it.
			in.jump().Op = OpTrace
		}
	}
	for pc := first; pc < end; pc += InstSize {
		if in := InstAt(pc); in.Op == OpTrace {
			in.Unhook()
		} else {
			in.fuse()
		}
	}
}
