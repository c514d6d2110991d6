package frontend

import "slices"

func (f *function) atBlockEnd() bool { return endsBlock(f.tok.kind) }

func endsBlock(kind tokenKind) bool {
	switch kind {
	case tokEnd, tokElse, tokElseif, tokUntil, tokEOF:
		return true
	}
	return false
}

// statements parses up to the end of a block, or through a statement that must be its last.
func (f *function) statements() {
	for !f.atBlockEnd() {
		first := f.tok.kind
		f.statement()
		if first == tokReturn {
			return
		}
		if f.oldStatements {
			if f.accept(';'); first == tokBreak {
				return
			}
		}
	}
}

func (f *function) scopedStatements() {
	f.openBlock(false)
	f.statements()
	f.closeBlock()
}

func (f *function) statement() {
	f.nest()
	switch line, kind := f.line, f.tok.kind; {
	case kind == ';' && !f.oldStatements:
		f.advance()
	case kind == tokLocal:
		f.localStatement(VarRegular)
	case kind == tokIf:
		f.ifStatement(line)
	case kind == tokReturn:
		f.returnStatement()
	case kind == tokFunction:
		f.functionStatement(line)
	case kind == tokFor:
		f.forStatement(line)
	case kind == tokWhile:
		f.whileStatement(line)
	case kind == tokRepeat:
		f.repeatStatement(line)
	case kind == tokDo:
		f.advance()
		f.scopedStatements()
		f.expectClosing(tokEnd, tokDo, line)
	case kind == tokBreak:
		f.breakStatement()
	case kind == tokLabel:
		f.labelStatement(line)
	case kind == tokGoto || kind == tokName && f.atSoftGoto():
		f.gotoStatement(line)
	case kind == tokName && f.atGlobalStatement():
		f.globalStatement(line)
	case kind == tokName && f.atConst():
		f.localStatement(VarConst)
	case f.atContinue():
		f.continueStatement(line)
	default:
		f.callOrAssignment()
	}
	f.top = f.variableTop
	f.unnest()
}

func (f *function) atSoftGoto() bool {
	return f.softGoto && f.tok.value.sym.text == spellings[tokGoto] && f.peek() == tokName
}

// localStatement declares variables that are of the shared kind unless they say otherwise.
func (f *function) localStatement(shared VarKind) {
	f.advance()
	if f.accept(tokFunction) {
		// The body can see the variable, but a debugger only once it has its value.
		v := f.declare(f.expectName(), shared)
		f.bind(v)
		f.functionBody(new(operand), f.line, false)
		f.proto.Locals[v.debug].StartPC = f.pc()
		return
	}

	if f.leadingAttribute {
		shared = f.attribute(shared)
	}
	variables := make([]*variable, 0, 4)
	var toClose *variable
	for more := true; more; more = f.accept(',') {
		v := f.declare(f.expectName(), shared)
		if f.newSyntax && shared == VarConst && slices.ContainsFunc(variables, func(u *variable) bool { return u.name == v.name }) {
			f.fail(redeclaredFormat, v.name.text)
		}
		variables = append(variables, v)
		if v.kind = f.attribute(shared); v.kind == VarToClose {
			if toClose != nil {
				f.fail("multiple to-be-closed variables in local list")
			}
			toClose = v
		}
	}
	var last operand
	count := 0
	if f.accept('=') {
		count = f.expressionList(&last)
	}
	final := variables[len(variables)-1]
	if f.attributes && count == len(variables) && final.kind == VarConst && (last.isLiteral() || last.form == formNamedLiteral) {
		final.storage, final.value = inLiteral, last.value
	} else {
		f.fitList(&last, count, len(variables))
	}
	f.bind(variables...)
	if toClose != nil {
		f.noteClosing()
		f.emitABC(OpTBC, toClose.register, 0, 0)
	}
}

// attribute parses an optional <const> or <close>.
func (f *function) attribute(fallback VarKind) VarKind {
	if !f.attributes || !f.accept('<') {
		return fallback
	}
	name := f.expectName().text
	f.expect('>')
	if name == "close" {
		return VarToClose
	}
	if name != "const" {
		f.fail("unknown attribute '%s'", name)
	}
	return VarConst
}

func (f *function) functionStatement(line int) {
	f.advance()
	var target operand
	f.resolve(&target, f.expectName())
	isMethod := false
	for !isMethod && (f.tok.kind == '.' || f.tok.kind == ':') {
		isMethod = f.tok.kind == ':'
		f.selector(&target)
	}
	if f.blamesConsumedLine || f.newSyntax {
		f.checkWritable(&target) // early, to cite the line of the name
	}
	var closure operand
	f.functionBody(&closure, line, isMethod)
	f.checkWritable(&target)
	f.store(&target, &closure)
	f.setLine(line)
}

func (f *function) returnStatement() {
	f.advance()
	if f.atBlockEnd() || f.tok.kind == ';' {
		f.emitReturn(f.variableTop, 0)
	} else {
		var last operand
		f.returnList(&last, f.expressionList(&last))
	}
	f.accept(';')
}

// returnList returns a list of count expressions, of which all but the last are pushed.
func (f *function) returnList(last *operand, count int) {
	first := f.variableTop
	switch {
	case last.isMultiple():
		f.spread(last, allValues)
		if count == 1 && last.form == formCall && !f.block.insideClosing {
			f.proto.Code[last.index] = f.proto.Code[last.index].withOp(OpTailCall)
		}
		count = allValues
	case count == 1:
		first = f.inRegister(last)
	default:
		f.push(last)
	}
	f.emitReturn(first, count)
}
