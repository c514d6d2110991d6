package frontend

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/luajitgo/luajitgo/internal/number"
)

// Disassemble returns the instruction at pc as one line: its name and operands,
// then the constants, upvalues and jump target (a 0-based pc) that they denote.
func (p *Proto) Disassemble(pc int) string {
	i := p.Code[pc]
	info := &opcodes[i.Op()]
	a, b, c := i.operands()
	var fields, notes []string
	add := func(r role, value int) {
		switch r {
		case roleUnused:
			return
		case roleSigned:
			if info.layout == layoutABC {
				value -= biasOperand
			}
		case roleUpvalueIndex:
			notes = append(notes, p.UpvalueName(value))
		case roleAnyConstant, roleFieldName, roleStringConstant, roleNumberConstant, roleIntConstant, roleRegisterOrConstant:
			if r != roleRegisterOrConstant || i.K() {
				notes = append(notes, p.Constants[value].String())
			}
		}
		fields = append(fields, strconv.Itoa(value))
	}
	add(info.a, a)
	add(info.b, b)
	add(info.c, c)
	switch op := i.Op(); {
	case op == OpJmp:
		add(roleUnsigned, a)
	case op == OpLoadKX:
		notes = append(notes, p.Constants[p.loadedConstant(pc)].String())
	case op == OpErrNNil && b > 0:
		notes = append(notes, p.Constants[b-1].String())
	case op.isMetamethodCall():
		notes = append(notes, "__"+Event(c).String())
	}
	if info.layout == layoutABC && i.K() {
		fields = append(fields, "k")
	}
	if target, ok := i.JumpTarget(pc); ok {
		notes = append(notes, "to "+strconv.Itoa(target))
	}
	line := fmt.Sprintf("%-10s %s", info.name, strings.Join(fields, " "))
	if notes == nil {
		return strings.TrimRight(line, " ")
	}
	return fmt.Sprintf("%-22s ; %s", line, strings.Join(notes, " "))
}

// JumpTarget returns where i, placed at pc, goes when it branches. It reports
// false unless i is a jump or a loop instruction.
func (i Instruction) JumpTarget(pc int) (target int, ok bool) {
	switch i.Op() {
	case OpJmp:
		return pc + 1 + i.SJ(), true
	case OpForLoop, OpTForLoop:
		return pc + 1 - i.Bx(), true
	case OpForPrep:
		return pc + 2 + i.Bx(), true
	case OpTForPrep:
		return pc + 1 + i.Bx(), true
	}
	return 0, false
}

// String returns the constant as a short literal, for listings.
func (k Constant) String() string {
	switch k.Kind {
	case ConstFalse:
		return "false"
	case ConstTrue:
		return "true"
	case ConstInt:
		return strconv.FormatInt(k.Int, 10)
	case ConstFloat:
		return string(number.AppendFloat(nil, k.Float))
	case ConstInt64:
		return strconv.FormatInt(k.Int, 10) + "LL"
	case ConstUint64:
		return strconv.FormatUint(uint64(k.Int), 10) + "ULL"
	case ConstImaginary:
		return string(number.AppendFloat51(nil, k.Float)) + "i"
	case ConstString:
		if len(k.Str) > MaxShortString {
			return strconv.Quote(k.Str[:MaxShortString]) + "..."
		}
		return strconv.Quote(k.Str)
	}
	return "nil"
}
