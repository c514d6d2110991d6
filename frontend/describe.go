package frontend

// DescribeRegister says where the value that register reg holds on reaching pc
// came from, for error messages. kind is "local", "global", "field", "upvalue",
// "constant" or "method", or "" if the code does not tell.
func (p *Proto) DescribeRegister(pc, reg int) (kind, name string) {
	kind, name, origin := p.describeDirect(pc, reg)
	if kind == "constant" && p.hasOldMessages() {
		return "", ""
	}
	if origin < 0 {
		return kind, name
	}
	switch i := p.Code[origin]; i.Op() {
	case OpGetGlobal:
		return "global", p.constantName(i.Bx())
	case OpGetTabUp:
		return p.kindOfMember(p.UpvalueName(i.B())), p.constantName(i.C())
	case OpGetField:
		return p.kindOfMember(p.variableName(origin, i.B())), p.constantName(i.C())
	case OpGetTable:
		if p.hasOldMessages() {
			return p.namedField(p.keyName(origin, i.C()))
		}
		return p.kindOfMember(p.variableName(origin, i.B())), p.keyName(origin, i.C())
	case OpGetI:
		if p.hasOldMessages() {
			return p.namedField("?")
		}
		return "field", "integer index"
	case OpSelf:
		if i.K() {
			return "method", p.constantName(i.C())
		}
		return "method", p.keyName(origin, i.C())
	}
	return "", ""
}

func (p *Proto) hasOldMessages() bool { return p.Dialect.Rules().Messages.Old() }

// namedField describes a field for the old messages. LuaJIT's leave out one whose name is unknown.
func (p *Proto) namedField(key string) (kind, name string) {
	if key == "?" && p.Dialect.Rules().Messages == MessagesLuaJIT {
		return "", ""
	}
	return "field", key
}

// DescribeCall names the function that the instruction at pc calls. Beside
// the kinds of [Proto.DescribeRegister] there are "for iterator" and
// "metamethod", which Lua 5.1 does not have.
func (p *Proto) DescribeCall(pc int) (kind, name string) {
	if pc < 0 || pc >= len(p.Code) {
		return "", ""
	}
	i := p.Code[pc]
	switch op := i.Op(); {
	case op == OpCall || op == OpTailCall || op == OpTForCall && p.hasOldMessages():
		return p.DescribeRegister(pc, i.A())
	case op == OpTForCall:
		return "for iterator", "for iterator"
	}
	if event := i.eventName(); event != "" && !p.Dialect.Rules().NoEventNames {
		if p.hasOldMessages() {
			event = "__" + event
		}
		return "metamethod", event
	}
	return "", ""
}

// eventName returns the metamethod that i may call, or "".
func (i Instruction) eventName() string {
	switch i.Op() {
	case OpSelf, OpGetGlobal, OpGetTabUp, OpGetTable, OpGetI, OpGetField:
		return "index"
	case OpSetGlobal, OpSetTabUp, OpSetTable, OpSetI, OpSetField:
		return "newindex"
	case OpMMBin, OpMMBinI, OpMMBinK:
		return Event(i.C()).String()
	case OpUnm:
		return "unm"
	case OpBNot:
		return "bnot"
	case OpLen:
		return "len"
	case OpConcat:
		return "concat"
	case OpEq:
		return "eq"
	case OpLt, OpLtI, OpGtI:
		return "lt"
	case OpLe, OpLeI, OpGeI:
		return "le"
	case OpClose, OpReturn:
		return "close"
	}
	return ""
}

// UpvalueName returns the name of the upvalue with the given 0-based index,
// or "?" if that was stripped.
func (p *Proto) UpvalueName(index int) string {
	if name := p.Upvalues[index].Name; name != "" {
		return name
	}
	return "?"
}

// describeDirect follows copies back to a variable or a string constant.
// Failing that, origin is the instruction that made the value, or -1.
func (p *Proto) describeDirect(pc, reg int) (kind, name string, origin int) {
	for pc >= 0 && pc < len(p.Code) {
		if name := p.LocalName(reg+1, pc); name != "" {
			return "local", name, -1
		}
		if pc = p.lastWriter(pc, reg); pc < 0 {
			break
		}
		switch i := p.Code[pc]; i.Op() {
		case OpMove:
			if i.B() >= i.A() {
				return "", "", -1
			}
			reg = i.B()
		case OpGetUpval:
			return "upvalue", p.UpvalueName(i.B()), -1
		case OpLoadK, OpLoadKX:
			if k := p.Constants[p.loadedConstant(pc)]; k.Kind == ConstString {
				return "constant", k.Str, -1
			}
			return "", "", -1
		default:
			return "", "", pc
		}
	}
	return "", "", -1
}

// loadedConstant returns the index that the OpLoadK or OpLoadKX at pc loads.
func (p *Proto) loadedConstant(pc int) int {
	if p.Code[pc].Op() == OpLoadKX {
		return p.Code[pc+1].Ax()
	}
	return p.Code[pc].Bx()
}

// lastWriter returns the last instruction before pc that writes reg, or -1 if
// there is none or a forward jump can reach pc without passing it.
func (p *Proto) lastWriter(pc, reg int) int {
	if p.Code[pc].Op().isMetamethodCall() {
		pc-- // the operation before it failed, and wrote nothing
	}
	writer := pc - 1
	for writer >= 0 && !p.Code[writer].writes(reg) {
		writer--
	}
	for at := range writer {
		if i := p.Code[at]; i.Op() == OpJmp {
			if target := at + 1 + i.SJ(); writer < target && target <= pc {
				return -1
			}
		}
	}
	return max(writer, -1)
}

func (op Opcode) isMetamethodCall() bool { return op == OpMMBin || op == OpMMBinI || op == OpMMBinK }

func (i Instruction) writes(reg int) bool {
	switch a := i.A(); i.Op() {
	case OpLoadNil:
		return a <= reg && reg <= a+i.B()
	case OpTForCall:
		return reg >= a+2
	case OpCall, OpTailCall:
		return reg >= a
	default:
		return reg == a && opcodes[i.Op()].a == roleTarget
	}
}

// variableName returns the local or upvalue whose value reg holds, or "".
func (p *Proto) variableName(pc, reg int) string {
	if kind, name, _ := p.describeDirect(pc, reg); kind != "constant" {
		return name
	}
	return ""
}

func (p *Proto) kindOfMember(tableName string) string {
	if tableName == envName && !p.Dialect.Rules().Environments {
		return "global"
	}
	return "field"
}

func (p *Proto) keyName(pc, reg int) string {
	if kind, name, _ := p.describeDirect(pc, reg); kind == "constant" {
		return name
	}
	return "?"
}

func (p *Proto) constantName(index int) string {
	if k := p.Constants[index]; k.Kind == ConstString {
		return k.Str
	}
	return "?"
}

// envName is the variable through which Lua 5.4 and 5.5 reach globals.
const envName = "_ENV"
