package frontend

import "slices"

const maxLocals = 200

// redeclaredFormat is for LuaJIT, where nothing may shadow a constant.
const redeclaredFormat = "attempt to re-declare const variable '%s'"

// variable is a declaration.
type variable struct {
	name     *symbol
	shadowed *variable // what the name meant before
	owner    *function
	block    *block
	kind     VarKind
	storage  storage
	register int     // its own, or for other storage the next free one
	debug    int     // index in Proto.Locals
	value    literal // for inLiteral
}

// storage says where a variable's value is.
type storage uint8

const (
	inRegister    storage = iota
	inVarargTable         // in a register, but the table exists only if a use needs it
	inLiteral             // nowhere: each use becomes the value
	inEnvironment         // a declared global
)

func (v *variable) hasRegister() bool { return v.storage == inRegister || v.storage == inVarargTable }

// block is a scope. Its counts say how much of the function's state is older than it.
type block struct {
	outer                               *block
	variables, registers, labels, gotos int
	globalScope                         globalScope

	isLoop     bool // break leaves it
	insideLoop bool
	mustClose  bool // one of its variables is captured or to be closed
	// insideClosing is set while a to-be-closed variable is in scope, which rules out tail calls.
	insideClosing bool
}

func (f *function) openBlock(isLoop bool) *block {
	b := f.blockPool.new()
	b.outer, b.isLoop, b.insideLoop, b.globalScope = f.block, isLoop, isLoop, f.globalScope
	b.variables, b.registers, b.labels, b.gotos = len(f.variables), f.variableTop, len(f.labels), len(f.gotos)
	if outer := f.block; outer != nil {
		b.insideLoop = isLoop || outer.insideLoop
		b.insideClosing = outer.insideClosing
	}
	f.block = b
	return b
}

func (f *function) closeBlock() {
	b := f.block
	for _, v := range slices.Backward(f.variables[b.variables:]) {
		v.name.variable = v.shadowed
		if v.hasRegister() {
			f.proto.Locals[v.debug].EndPC = f.pc()
		}
	}
	f.variables = f.variables[:b.variables]
	f.variableTop, f.top, f.globalScope = b.registers, b.registers, b.globalScope

	closed := b.isLoop && f.placeLabel(f.newLabel(f.breakLabel, 0))
	if b.mustClose && !closed && b.outer != nil { // a function's return closes for it
		f.emitABC(OpClose, b.registers, 0, 0)
	}
	f.block = b.outer
	f.leaveLabels(b)
}

// declare makes a variable that is not yet in scope.
func (f *function) declare(name *symbol, kind VarKind) *variable {
	if f.newSyntax && name.variable != nil && name.variable.kind == VarConst {
		f.fail(redeclaredFormat, name.text)
	}
	f.upcoming++
	if !f.limitsLocalRegisters {
		f.checkLimit(len(f.variables)+f.upcoming-f.uncounted, maxLocals, "local variables")
	}
	v := f.variablePool.new()
	v.name, v.kind, v.owner = name, kind, f
	return v
}

// bind brings declared variables into scope. Those that need registers get the
// ones after the other variables', where their values already are or will be.
func (f *function) bind(variables ...*variable) {
	for _, v := range variables {
		v.block, v.register = f.block, f.variableTop
		v.shadowed, v.name.variable = v.name.variable, v
		f.variables = append(f.variables, v)
		f.upcoming--
		if v.hasRegister() {
			f.variableTop++
			f.checkLimit(f.variableTop-f.uncounted, maxLocals, "local variables")
			v.debug = len(f.proto.Locals)
			f.proto.Locals = append(f.proto.Locals, LocalVar{Name: v.name.text, StartPC: f.pc()})
		}
	}
}

// noteClosing records that the current block has a to-be-closed variable.
func (f *function) noteClosing() {
	f.block.mustClose, f.block.insideClosing, f.mustClose = true, true, true
}

// resolve makes e what name means here.
func (f *function) resolve(e *operand, name *symbol) {
	v := name.variable
	if v == nil {
		v = f.implicitGlobal(name)
	}
	switch {
	case v == nil || v.storage == inEnvironment:
		f.global(e, name)
	case v.storage == inLiteral:
		e.set(formNamedLiteral, 0)
		e.value = v.value
	case v.owner != f:
		e.setPlace(OpGetUpval, f.capture(v), 0)
	case v.storage == inVarargTable:
		e.set(formVarargTable, v.register)
	default:
		e.set(formLocal, v.register)
	}
	e.variable, e.name = v, name
}

// capture returns the upvalue by which f reaches an outer function's variable.
func (f *function) capture(v *variable) int {
	if index := slices.Index(f.captures, v); index >= 0 {
		return index
	}
	desc := UpvalueDesc{Name: v.name.text, Kind: v.kind, InStack: v.owner == f.parent}
	if desc.InStack {
		desc.Index = uint8(v.register)
		v.block.mustClose, v.owner.mustClose = true, true
		if v.storage == inVarargTable {
			v.owner.proto.VarargTable = true
		}
	} else {
		desc.Index = uint8(f.parent.capture(v))
	}
	f.checkLimit(len(f.captures)+1, f.maxUpvalues, "upvalues")
	f.captures = append(f.captures, v)
	f.proto.Upvalues = append(f.proto.Upvalues, desc)
	return len(f.captures) - 1
}

// checkWritable fails if e is a bare name that was declared constant.
func (f *function) checkWritable(e *operand) {
	if e.variable != nil && e.variable.kind != VarRegular {
		f.fail("attempt to assign to const variable '%s'", e.name.text)
	}
}
