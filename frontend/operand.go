package frontend

// operand is an expression whose last step has not been emitted, because that
// step depends on the use: a variable may be read or assigned, a constant may
// become part of an instruction, and a result may go straight to its home.
type operand struct {
	form form
	read Opcode // for formPlace: the instruction that would read it
	// index and key mean what the form says.
	index, key int
	value      literal
	// variable is the declaration that a bare name resolved to, and name that name.
	variable *variable
	name     *symbol
	// Jumps that leave the expression early, by the truth of its value. The
	// other fields describe the path that falls through.
	ifTrue, ifFalse jumpSet
}

type form uint8

const (
	formAbsent    form = iota // the end of an empty list
	formLiteral               // value
	formPooled                // value, which is also constant number index
	formRegister              // held in register index
	formResult                // made by the instruction at index, whose A is still open
	formCondition             // true if the jump at index is taken
	formCall                  // the OpCall at index, with its number of results open
	formVararg                // the OpVararg at index, likewise
	formSafeCall              // the OpCall at index, which "?." may skip; only an assignment takes more than one result

	// The forms that can be assigned to. None of them has jumps.

	formLocal        // the variable in register index
	formNamedLiteral // a <const> variable that stands for value
	formVarargTable  // 5.5's named vararg table, in register index
	formPlace        // an upvalue, global or table element: operands B and C of read, or Bx
)

// Operands are filled in place, field by field. Copying one that was just written
// would stall the processor, and that would be a third of the compiler's time.

// set gives e a form, without jumps.
func (e *operand) set(form form, index int) {
	e.form, e.index, e.variable, e.ifTrue, e.ifFalse = form, index, nil, jumpSet{}, jumpSet{}
}

func (e *operand) setLiteral(v literal) {
	e.set(formLiteral, 0)
	e.value = v
}

func (e *operand) setPlace(read Opcode, index, key int) {
	e.set(formPlace, index)
	e.read, e.key = read, key
}

// emitResult emits i and makes e its result.
func (f *function) emitResult(e *operand, i Instruction) { e.set(formResult, f.emit(i)) }

func (e *operand) hasJumps() bool     { return !e.ifTrue.isEmpty() || !e.ifFalse.isEmpty() }
func (e *operand) isAssignable() bool { return e.form >= formLocal }
func (e *operand) isMultiple() bool   { return e.form == formCall || e.form == formVararg }
func (e *operand) isUpvalue() bool    { return e.form == formPlace && e.read == OpGetUpval }
func (e *operand) isLiteral() bool    { return e.form == formLiteral && !e.hasJumps() }
func (e *operand) isNumeral() bool    { return e.isLiteral() && e.value.isNumber() }
func (e *operand) isInteger() bool    { return e.isLiteral() && e.value.kind == ConstInt }

// immediate returns e encoded for sB or sC, if it is a small whole number.
func (e *operand) immediate() (encoded int, ok bool) {
	n, isWhole := e.value.wholeValue()
	return int(n) + biasOperand, e.isLiteral() && isWhole && -biasOperand <= n && n <= maxOperand-biasOperand
}

// placeRegisters returns the registers that a place's address occupies, or -1.
func (e *operand) placeRegisters() (table, key int) {
	switch e.read {
	case OpGetTable, OpGetVarg:
		return e.index, e.key
	case OpGetI, OpGetField:
		return e.index, -1
	}
	return -1, -1
}

// evaluate makes e a single value: it reads a variable, and keeps the first
// result of a call or "...".
func (f *function) evaluate(e *operand) {
	switch e.form {
	case formNamedLiteral:
		e.form = formLiteral
	case formVarargTable:
		f.proto.VarargTable = true
		e.form = formRegister
	case formLocal:
		e.form = formRegister
	case formPlace:
		if e.read == OpGetGlobal {
			f.emitResult(e, encodeABx(e.read, 0, e.index))
			return
		}
		table, key := e.placeRegisters()
		f.release(table)
		f.release(key)
		f.emitResult(e, encodeABC(e.read, 0, e.index, e.key))
	case formCall, formSafeCall:
		e.set(formRegister, f.proto.Code[e.index].A())
	case formVararg:
		f.proto.Code[e.index] = f.proto.Code[e.index].withC(2)
		e.form = formResult
	}
}

// spread makes a call or "..." yield count values, from a register that it holds.
func (f *function) spread(e *operand, count int) {
	f.checkLimit(count+1, maxOperand, "multiple results")
	i := f.proto.Code[e.index].withC(count + 1)
	if e.form == formVararg {
		i = i.withA(f.reserve(1))
	}
	f.proto.Code[e.index] = i
}

func (f *function) releaseOperand(e *operand) {
	if e.form == formRegister {
		f.release(e.index)
	}
}

// loadFallThrough puts in reg the value of an evaluated e on the path that
// takes none of its jumps. A condition has no such value, and is left alone.
func (f *function) loadFallThrough(e *operand, reg int) {
	switch e.form {
	case formCondition:
		return
	case formLiteral:
		f.emitLiteral(reg, e.value)
	case formPooled:
		f.emitConstant(reg, e.index)
	case formResult:
		f.proto.Code[e.index] = f.proto.Code[e.index].withA(reg)
	case formRegister:
		if e.index != reg {
			f.emitABC(OpMove, reg, e.index, 0)
		}
	}
	e.form, e.index = formRegister, reg
}

// loadInto puts the value of an evaluated e in reg, on every path.
func (f *function) loadInto(e *operand, reg int) {
	f.loadFallThrough(e, reg)
	if e.form == formCondition {
		e.ifTrue = f.union(e.ifTrue, f.setOf(e.index))
	}
	if !e.hasJumps() {
		return
	}
	var loadFalse, loadTrue int
	if !f.allCarryValues(e.ifTrue) || !f.allCarryValues(e.ifFalse) {
		var around jumpSet
		if e.form != formCondition {
			around = f.jump()
		}
		loadFalse = f.emitABC(OpLFalseSkip, reg, 0, 0)
		loadTrue = f.emitABC(OpLoadTrue, reg, 0, 0)
		f.landHere(around)
	}
	done := f.join()
	f.landValues(e.ifFalse, reg, done, loadFalse)
	f.landValues(e.ifTrue, reg, done, loadTrue)
	e.set(formRegister, reg)
}

// push puts e in the first free register.
func (f *function) push(e *operand) {
	f.evaluate(e)
	f.releaseOperand(e)
	f.loadInto(e, f.reserve(1))
}

// inRegister puts e in some register, and returns it.
func (f *function) inRegister(e *operand) int {
	f.evaluate(e)
	switch {
	case e.form != formRegister:
		f.push(e)
	case !e.hasJumps():
	case e.index >= f.variableTop:
		f.loadInto(e, e.index)
	default: // the other paths must not write to the variable
		f.push(e)
	}
	return e.index
}

// pool makes a literal e a constant that operand B or C can name, if it can.
func (f *function) pool(e *operand) bool {
	if e.isLiteral() && !e.value.kind.IsCData() {
		if slot := f.slot(e.value); slot <= maxOperand {
			e.form, e.index = formPooled, slot
		}
	}
	return e.form == formPooled && !e.hasJumps() && e.index <= maxOperand
}

// asRK returns e as an operand RK, and whether it is a constant.
func (f *function) asRK(e *operand) (index int, isConstant bool) {
	if f.pool(e) {
		return e.index, true
	}
	return f.inRegister(e), false
}

// fallThroughRegister returns a register that holds the fall-through value of
// an evaluated e, already released for the instruction that consumes it.
func (f *function) fallThroughRegister(e *operand) int {
	if e.form != formRegister {
		f.loadFallThrough(e, f.reserve(1))
	}
	f.release(e.index)
	return e.index
}

// jumpIf emits code that leaves e by a jump when its truth is as given, and
// otherwise falls through. It returns all such jumps, and e is spent.
func (f *function) jumpIf(e *operand, truth bool) jumpSet {
	f.evaluate(e)
	leaving, staying := e.ifTrue, e.ifFalse
	if !truth {
		leaving, staying = staying, leaving
	}
	switch {
	case e.form == formCondition:
		if !truth {
			f.invert(e.index)
		}
		leaving = f.union(leaving, f.setOf(e.index))
	case (e.form == formLiteral || e.form == formPooled) && e.value.isTruthy() != truth:
		// This path never leaves.
	case e.form == formResult && f.proto.Code[e.index].Op() == OpNot:
		reg := f.proto.Code[e.index].B()
		f.unemit()
		leaving = f.union(leaving, f.setOf(f.branch(encodeABC(OpTest, reg, 0, 0).withK(!truth))))
	default:
		test := encodeABC(OpTestSet, 0, f.fallThroughRegister(e), 0).withK(truth)
		leaving = f.union(leaving, f.setOf(f.branch(test)))
	}
	f.landHere(staying)
	return leaving
}

// asTable readies e to be indexed, before its key is compiled. An upvalue or a
// vararg table may stay where it is.
func (f *function) asTable(e *operand) {
	if !e.isUpvalue() && e.form != formVarargTable {
		f.inRegister(e)
	}
}

// isFieldName pools a string key, and reports whether OpGetField can name it.
func (f *function) isFieldName(key *operand) bool {
	if key.form != formLiteral || key.value.kind != ConstString {
		return false
	}
	key.form, key.index = formPooled, f.slot(key.value)
	return key.index <= maxOperand && !key.hasJumps() && len(key.value.sym.text) <= MaxShortString
}

// index makes table the place table[key]. It has been through asTable.
func (f *function) index(table, key *operand) {
	if table.form == formVarargTable {
		table.setPlace(OpGetVarg, table.index, f.inRegister(key))
		return
	}
	isField := f.isFieldName(key)
	if isField && table.isUpvalue() {
		table.setPlace(OpGetTabUp, table.index, key.index)
		return
	}
	switch reg := f.inRegister(table); {
	case isField:
		table.setPlace(OpGetField, reg, key.index)
	case key.isInteger() && key.value.bits <= maxOperand:
		table.setPlace(OpGetI, reg, int(key.value.bits))
	default:
		table.setPlace(OpGetTable, reg, f.inRegister(key))
	}
}

// field makes table the place table.name.
func (f *function) field(table *operand, name *symbol) {
	var key operand
	key.setLiteral(stringLiteral(name))
	f.index(table, &key)
}

// store assigns e to target. It releases e's register, but not target's.
func (f *function) store(target, e *operand) {
	if target.form == formLocal {
		f.evaluate(e)
		f.releaseOperand(e)
		f.loadInto(e, target.index)
		return
	}
	switch target.read {
	case OpGetUpval:
		f.emitABC(OpSetUpval, f.inRegister(e), target.index, 0)
	case OpGetGlobal:
		f.emit(encodeABx(OpSetGlobal, f.inRegister(e), target.index))
	default:
		if target.read == OpGetVarg {
			f.proto.VarargTable = true
		}
		value, isConstant := f.asRK(e)
		f.emit(encodeABC(elementWriters[target.read], target.index, target.key, value).withK(isConstant))
	}
	f.releaseOperand(e)
}

var elementWriters = [...]Opcode{
	OpGetTabUp: OpSetTabUp, OpGetTable: OpSetTable, OpGetI: OpSetI,
	OpGetField: OpSetField, OpGetVarg: OpSetTable,
}
