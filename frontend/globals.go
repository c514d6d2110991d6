package frontend

// globalScope is what Lua 5.5's global declarations say about names that have
// no declaration of their own. Its zero value allows them all.
type globalScope struct {
	wildcard *variable // the innermost "global *"
	strict   bool      // some global declaration is in scope
}

// implicitGlobal returns the "global *" that covers an undeclared name, or nil
// if the name is global by default.
func (f *function) implicitGlobal(name *symbol) *variable {
	if f.strict && f.wildcard == nil {
		f.fail("variable '%s' not declared", name.text)
	}
	return f.wildcard
}

// global makes e the place of the global variable name.
func (f *function) global(e *operand, name *symbol) {
	if !f.envUpvalue {
		e.setPlace(OpGetGlobal, f.globalSlot(name), 0)
		return
	}
	if f.env.variable.storage == inEnvironment {
		f.fail("%s is global when accessing variable '%s'", envName, name.text)
	}
	if f.resolve(e, f.env); !e.isUpvalue() {
		f.inRegister(e)
	}
	f.field(e, name)
}

// atGlobalStatement reports whether the current token is "global" used as a keyword.
func (f *function) atGlobalStatement() bool {
	if !f.globalDeclarations || f.tok.value.sym.text != "global" {
		return false
	}
	next := f.peek()
	return next == tokName || next == tokFunction || next == '<' || next == '*'
}

func (f *function) globalStatement(line int) {
	f.advance()
	if f.accept(tokFunction) {
		v := f.declareGlobal(f.expectName(), VarRegular)
		f.bindGlobals(v)
		var target operand
		f.global(&target, v.name)
		var closure operand
		f.functionBody(&closure, f.line, false)
		f.checkUndefined(v.name, line)
		f.store(&target, &closure)
		f.setLine(line)
		return
	}
	shared := f.globalAttribute(VarRegular)
	if f.accept('*') {
		f.wildcard = f.declareGlobal(f.intern("*"), shared)
		f.bindGlobals(f.wildcard)
		return
	}
	var variables []*variable
	for more := true; more; more = f.accept(',') {
		variables = append(variables, f.declareGlobal(f.expectName(), f.globalAttribute(shared)))
	}
	if f.accept('=') {
		f.initializeGlobals(variables, f.line)
	}
	f.bindGlobals(variables...)
}

func (f *function) globalAttribute(fallback VarKind) VarKind {
	kind := f.attribute(fallback)
	if kind == VarToClose {
		f.fail("global variables cannot be to-be-closed")
	}
	return kind
}

func (f *function) declareGlobal(name *symbol, kind VarKind) *variable {
	v := f.declare(name, kind)
	v.storage = inEnvironment
	return v
}

func (f *function) bindGlobals(variables ...*variable) {
	f.bind(variables...)
	f.strict = true
}

func (f *function) initializeGlobals(variables []*variable, line int) {
	targets := make([]operand, len(variables))
	for i, v := range variables {
		f.global(&targets[i], v.name)
	}
	var last operand
	count := f.expressionList(&last)
	f.fitList(&last, count, len(targets))
	for i := len(targets) - 1; i >= 0; i-- {
		f.checkUndefined(variables[i].name, line)
		f.storeTop(&targets[i])
	}
}

// checkUndefined emits the test that a global is nil before its declaration gives it a value.
func (f *function) checkUndefined(name *symbol, line int) {
	var e operand
	f.global(&e, name)
	reg := f.inRegister(&e)
	f.setLine(line)
	nameOperand := f.slot(stringLiteral(name)) + 1
	if nameOperand > maxBx {
		nameOperand = 0
	}
	f.emit(encodeABx(OpErrNNil, reg, nameOperand))
	f.setLine(line)
	f.release(reg)
}
