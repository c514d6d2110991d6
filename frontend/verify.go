package frontend

import (
	"errors"
	"fmt"
	"github.com/luajitgo/luajitgo/internal/number"
	"slices"
)

// verify checks the rules that let a virtual machine run p without bounds checks:
//
//   - Every register, alone or in a range, is below MaxStack. Every index of a
//     constant, upvalue or function is in range, and constants have the right kind.
//   - The code ends in a return, and no jump leaves it.
//   - Instructions that work as a pair are adjacent and agree, and nothing jumps
//     between them: a test and its jump; an operation and its OpMMBin form; an
//     OpExtraArg and its owner; one that leaves the top open and one that uses it.
//   - The instructions of a for loop match, loops nest, and nothing jumps into one.
//   - A vararg function starts with its only OpVarargPrep, and its returns say so.
//   - If a function captures or marks a variable, all its returns close.
//   - Size hints are in proportion to the code.
//   - The opcodes and constants belong to the dialect.
//
// What registers hold is not structure. A forged chunk can still apply OpSetList
// to a number, overwrite a loop's hidden variables, read a register before
// writing it, or mark variables to be closed out of order.
func verify(p *Proto) error {
	v := verifier{Proto: p, frame: int(p.MaxStack), loopOf: make([]int32, 0, len(p.Code)+1)}
	if err := v.function(); err != nil {
		return fmt.Errorf("function at line %d: %w", p.LineDefined, err)
	}
	for _, inner := range p.Protos {
		if err := verify(inner); err != nil {
			return err
		}
	}
	return nil
}

type verifier struct {
	*Proto
	frame     int
	mustClose bool
	// loopOf gives, for each pc, the opening instruction of the innermost for
	// loop that contains it, or -1. That instruction itself is outside. Until loops has
	// run, its room is scratch.
	loopOf []int32
}

func (v *verifier) function() error {
	if problem := v.outline(); problem != "" {
		return errors.New(problem)
	}
	// Each pass relies on those before it.
	const passes = 4
	for pass := range passes {
		for pc, i := range v.Code {
			var problem string
			switch pass {
			case 0:
				problem = v.operands(pc, i)
			case 1:
				problem = v.pairing(pc, i)
			case 2:
				problem = v.loops(pc, i)
			default:
				problem = v.transfers(pc, i)
			}
			if problem != "" {
				return fmt.Errorf("%v at %d: %s", i.Op(), pc, problem)
			}
		}
	}
	return nil
}

// outline checks all but the individual instructions.
func (v *verifier) outline() string {
	fixed := int(v.NumParams)
	if v.IsVararg && v.Dialect != Lua54 {
		fixed++
	}
	switch {
	case len(v.Code) == 0 || !v.Code[len(v.Code)-1].Op().isReturn():
		return "code does not end in a return"
	case fixed > v.frame:
		return "parameters exceed the frame"
	case v.IsVararg != (v.Code[0].Op() == OpVarargPrep),
		v.NeedsArg && !(v.IsVararg && v.Dialect.Version() == Lua51),
		v.VarargTable && !(v.IsVararg && v.Dialect == Lua55):
		return "inconsistent vararg flags"
	case len(v.Upvalues) > dialectRules[v.Dialect].maxUpvalues:
		return "too many upvalues"
	case v.Lines != nil && len(v.Lines) != len(v.Code):
		return "lines do not match the code"
	case !v.localsFit():
		return "local variables exceed the frame or the code"
	case v.Dialect.Rules().FloatsOnly && slices.ContainsFunc(v.Constants, func(k Constant) bool { return k.Kind == ConstInt && !number.IsDual(k.Int) }):
		return "integer constant out of range"
	}
	for _, inner := range v.Protos {
		for _, u := range inner.Upvalues {
			if u.InStack && int(u.Index) >= v.frame || !u.InStack && int(u.Index) >= len(v.Upvalues) {
				return "nested function captures a missing variable"
			}
			v.mustClose = v.mustClose || u.InStack
		}
	}
	return ""
}

// localsFit reports whether LocalName can only name registers of the frame.
func (v *verifier) localsFit() bool {
	if len(v.Locals) == 0 {
		return true
	}
	change := v.loopOf[:len(v.Code)+1]
	defer clear(change)
	for _, local := range v.Locals {
		if local.StartPC > local.EndPC || local.EndPC > len(v.Code) {
			return false
		}
		change[local.StartPC]++
		change[local.EndPC]--
	}
	active := 0
	for _, n := range change {
		if active += int(n); active > v.frame {
			return false
		}
	}
	return true
}

func (op Opcode) isReturn() bool { return op == OpReturn || op == OpReturn0 || op == OpReturn1 }

func (d Dialect) has(op Opcode) bool {
	switch op {
	case OpGetGlobal, OpSetGlobal:
		return d.Rules().Environments
	case OpAnd32, OpOr32, OpXor32, OpShl32, OpShr32, OpSar32:
		return dialectRules[d].newSyntax
	case OpErrNNil, OpGetVarg:
		return d == Lua55
	case OpIDivK, OpBAndK, OpBOrK, OpBXorK, OpShrI, OpShlI,
		OpIDiv, OpBAnd, OpBOr, OpBXor, OpShl, OpShr, OpBNot, OpTBC:
		return dialectRules[d].integers
	}
	return op < NumOpcodes
}

// operands checks an instruction by itself.
func (v *verifier) operands(pc int, i Instruction) string {
	if !v.Dialect.has(i.Op()) {
		return "unknown opcode"
	}
	info := &opcodes[i.Op()]
	a, b, c := i.operands()
	if !v.fills(info.a, a, i) || !v.fills(info.b, b, i) || !v.fills(info.c, c, i) {
		return "operand out of range or of the wrong kind"
	}
	if i.registersEnd() > v.frame {
		return "registers exceed the frame"
	}
	ok := true
	switch i.Op() {
	case OpSelf:
		ok = !i.K() || v.fills(roleStringConstant, c, i)
	case OpConcat:
		ok = b >= 2
	case OpTForCall:
		ok = c >= 1
	case OpEqI, OpLtI, OpLeI, OpGtI, OpGeI:
		ok = c <= 1
	case OpErrNNil:
		ok = b == 0 || v.fills(roleStringConstant, b-1, i)
	case OpVarargPrep:
		ok = pc == 0 && a == int(v.NumParams)
	case OpVararg:
		ok = v.IsVararg
	case OpGetVarg:
		ok = v.IsVararg && !v.VarargTable
	case OpTBC, OpTForPrep:
		v.mustClose = v.mustClose || !v.Dialect.Rules().NoLoopClosing
	}
	if !ok {
		return "invalid operand"
	}
	return ""
}

// fills reports whether operand n of i suits its role.
func (v *verifier) fills(r role, n int, i Instruction) bool {
	if r == roleTarget || r == roleRegister {
		return n < v.frame
	}
	return r == roleUnused || v.fillsOther(r, n, i)
}

func (v *verifier) fillsOther(r role, n int, i Instruction) bool {
	kind, isConstant := ConstNil, n >= 0 && n < len(v.Constants)
	if isConstant {
		kind = v.Constants[n].Kind
	}
	switch r {
	case roleStackLevel:
		return n <= v.frame
	case roleRegisterOrConstant:
		return i.K() && isConstant || !i.K() && n < v.frame
	case roleAnyConstant:
		return isConstant
	case roleFieldName:
		return kind == ConstString && len(v.Constants[n].Str) <= MaxShortString
	case roleStringConstant:
		return kind == ConstString
	case roleNumberConstant:
		return kind == ConstInt || kind == ConstFloat
	case roleIntConstant:
		return kind == ConstInt
	case roleUpvalueIndex:
		return n < len(v.Upvalues)
	case roleProtoIndex:
		return n < len(v.Protos)
	}
	return true
}

// registersEnd returns the end of the range of registers that i uses from A up.
func (i Instruction) registersEnd() int {
	switch a, b, c := i.A(), i.B(), i.C(); i.Op() {
	case OpLoadNil, OpSetList:
		return a + b + 1
	case OpSelf:
		return a + 2
	case OpConcat, OpTailCall:
		return a + b
	case OpCall:
		return a + max(b, c-1)
	case OpReturn:
		return a + b - 1
	case OpVararg:
		return a + c - 1
	case OpForPrep, OpForLoop, OpTForPrep:
		return a + 4
	case OpTForCall:
		return a + 4 + max(c, iteratorCallRoom)
	case OpTForLoop:
		return a + 5
	}
	return 0
}

func (i Instruction) opensTop() bool {
	return i.Op() == OpTailCall || (i.Op() == OpCall || i.Op() == OpVararg) && i.C() == 0
}

func (i Instruction) usesTop() bool {
	op := i.Op()
	return (op == OpCall || op == OpTailCall || op == OpReturn || op == OpSetList) && i.B() == 0
}

// leads reports whether i is the first of a pair.
func (i Instruction) leads() bool {
	return opcodes[i.Op()].next != nextAny || i.opensTop() || i.Op() == OpTForCall || i.Op() == OpSetList && i.K()
}

// pairing checks an instruction against its neighbours. The last one is a
// return, so whatever needs a successor has one.
func (v *verifier) pairing(pc int, i Instruction) string {
	op := i.Op()
	if op == OpExtraArg || op == OpTForLoop || op.isMetamethodCall() || i.usesTop() {
		if pc == 0 || !v.Code[pc-1].leads() {
			return "lacks the instruction that must precede it"
		}
	}
	if op == OpLFalseSkip && v.Code[pc+1].Op() != OpLoadTrue || i.leads() && !v.completes(i, v.Code[pc+1]) {
		return "lacks the instruction that must follow it"
	}
	return ""
}

// completes reports whether next is the right second half for i.
func (v *verifier) completes(i, next Instruction) bool {
	// A table of n items takes more than n/256 instructions, and one of n keys more than n.
	codeSize := len(v.Code)
	switch op := i.Op(); {
	case op == OpTailCall:
		return next.Op() == OpReturn && next.B() == 0 && next.A() == i.A()
	case i.opensTop():
		return next.usesTop() && (next.A() < i.A() || next.Op() == OpReturn && next.A() == i.A())
	case op == OpTForCall:
		return next.Op() == OpTForLoop && next.A() == i.A()
	case opcodes[op].next == nextJump:
		return next.Op() == OpJmp
	case opcodes[op].next == nextMetamethod:
		return isFallbackOf(i, next)
	case next.Op() != OpExtraArg:
		return false
	case op == OpLoadKX:
		return next.Ax() < len(v.Constants)
	case op == OpNewTable && (i.B() > 30 || 1<<i.B()>>2 > codeSize):
		return false
	}
	return i.K() == (next.Ax() > 0) && next.Ax() <= codeSize
}

// isFallbackOf reports whether next calls the metamethod for i, on the same operands.
func isFallbackOf(i, next Instruction) bool {
	event, same := Event(next.C()), next.B() == i.C()
	if next.A() != i.B() {
		return false
	}
	if next.Op() == OpMMBinI {
		opposite := next.SB() == -i.SC() && !next.K()
		switch i.Op() {
		case OpAddI:
			return event == EventAdd && same || event == EventSub && opposite
		case OpShrI:
			return event == EventShr && same && !next.K() || event == EventShl && opposite
		}
		return i.Op() == OpShlI && event == EventShl && same && next.K()
	}
	o := operatorOf(event)
	switch {
	case o == nil || !same:
		return false
	case next.Op() == OpMMBinK:
		return i.Op() == o.opRight && (o.commutes || !next.K())
	}
	return next.Op() == OpMMBin && i.Op() == o.op
}

func operatorOf(event Event) *binaryOperator {
	for _, kind := range [...]tokenKind{'+', '-', '*', '/', '%', '^', tokFloorDiv, '&', '|', '~', tokShl, tokShr} {
		if o := &binaryOperators[kind]; o.event == event {
			return o
		}
	}
	return nil
}

// loopEnd returns where the closing instruction of the loop opened at prep must be.
func (v *verifier) loopEnd(prep int) int {
	i := v.Code[prep]
	if i.Op() == OpTForPrep {
		return prep + 2 + i.Bx()
	}
	return prep + 1 + i.Bx()
}

// loops matches the ends of for loops, and fills loopOf.
func (v *verifier) loops(pc int, i Instruction) string {
	const unmatched = "unmatched for loop"
	open := -1
	if pc > 0 {
		switch open = int(v.loopOf[pc-1]); v.Code[pc-1].Op() {
		case OpForPrep, OpTForPrep:
			open = pc - 1
		case OpForLoop, OpTForLoop:
			open = int(v.loopOf[open])
		}
	}
	v.loopOf = append(v.loopOf, int32(open))

	opener := OpForPrep
	switch i.Op() {
	case OpTForLoop:
		opener = OpTForPrep
		fallthrough
	case OpForLoop:
		if open < 0 || v.loopEnd(open) != pc || pc-i.Bx() != open ||
			v.Code[open].Op() != opener || v.Code[open].A() != i.A() {
			return unmatched
		}
	}
	if pc == len(v.Code)-1 && open >= 0 {
		return unmatched
	}
	return ""
}

// transfers checks jumps and returns.
func (v *verifier) transfers(pc int, i Instruction) string {
	switch i.Op() {
	case OpJmp:
		target := pc + 1 + i.SJ()
		if target < 0 || target >= len(v.Code) {
			return "jumps out of the code"
		}
		if target > 0 && v.Code[target-1].leads() || v.Code[target].Op() == OpVarargPrep {
			return "jumps to an instruction that cannot start there"
		}
		if loop := int(v.loopOf[target]); loop >= 0 && (pc < loop || pc > v.loopEnd(loop)) {
			return "jumps into a for loop"
		}
	case OpReturn0, OpReturn1:
		if v.mustClose || v.IsVararg {
			return "does not unwind the frame"
		}
	case OpReturn, OpTailCall:
		if v.mustClose && !i.K() || i.C() != v.varargMark() {
			return "does not unwind the frame"
		}
	}
	return ""
}
