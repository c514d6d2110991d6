package frontend

// The parsers of expressions leave their result in e.

func (f *function) expression(e *operand) {
	if f.newSyntax {
		f.conditional(e, false)
	} else {
		f.expressionAbove(e, 0)
	}
}

// expressionAbove parses as long as binary operators have more than the given precedence.
func (f *function) expressionAbove(e *operand, precedence uint8) {
	f.nest()
	if op, ok := f.unaryOperator(); ok {
		line := f.line
		f.advance()
		f.expressionAbove(e, unaryPrecedence)
		f.unary(op, e, line)
	} else {
		f.term(e)
	}
	for {
		o := &f.operators[f.tok.kind]
		if o.precedence <= precedence {
			f.unnest()
			return
		}
		f.applyOperator(e, o)
	}
}

// applyOperator parses the operator at hand and its right operand.
func (f *function) applyOperator(e *operand, o *binaryOperator) {
	line, inner := f.line, o.precedence
	if o.rightAssociative {
		inner--
	}
	f.advance()
	f.holdLeft(o, e)
	var right operand
	f.expressionAbove(&right, inner)
	f.binary(o, e, &right, line)
}

func (f *function) unaryOperator() (Opcode, bool) {
	switch f.tok.kind {
	case tokNot:
		return OpNot, true
	case '-':
		return OpUnm, true
	case '#':
		return OpLen, true
	case '!':
		return OpNot, f.newSyntax
	case '~':
		if f.newSyntax {
			return OpXor32, true
		}
		return OpBNot, f.integers
	}
	return 0, false
}

// term parses an expression without operators.
func (f *function) term(e *operand) {
	switch f.tok.kind {
	case tokNumber, tokString:
		e.setLiteral(f.tok.value)
	case tokNil:
		e.setLiteral(literal{kind: ConstNil})
	case tokTrue:
		e.setLiteral(literal{kind: ConstTrue})
	case tokFalse:
		e.setLiteral(literal{kind: ConstFalse})
	case tokEllipsis:
		if !f.proto.IsVararg {
			f.failNear("cannot use '...' outside a vararg function")
		}
		f.proto.NeedsArg = false
		e.set(formVararg, f.emitABC(OpVararg, 0, 0, 1))
	case '{':
		f.constructor(e)
		return
	case tokFunction:
		f.advance()
		f.functionBody(e, f.line, false)
		return
	default:
		if f.newSyntax && (f.tok.kind == '|' || f.tok.kind == tokOrSign) {
			f.shortFunction(e, nil, f.line)
		} else if skips := f.chain(e, chainValue); !skips.isEmpty() {
			f.landSkips(e, skips)
		}
		return
	}
	f.advance()
}

// chainUse says where a chain stands.
type chainUse uint8

const (
	chainValue     chainUse = iota
	chainStatement          // at the start of a statement
	chainTarget             // after a comma in an assignment
)

// chain parses a name or parenthesised expression, and the indexes and calls
// after it. It returns the jumps by which "?." skips the rest of them.
func (f *function) chain(e *operand, use chainUse) (skips jumpSet) {
	switch line := f.line; {
	case f.tok.kind == tokName:
		name := f.expectName()
		if f.tok.kind == tokArrow && use != chainStatement {
			f.shortFunction(e, name, line)
			return skips
		}
		f.resolve(e, name)
	case f.accept('('):
		f.expression(e)
		f.expectClosing(')', '(', line)
		f.evaluate(e)
	default:
		f.failNear("unexpected symbol")
	}
	for {
		switch f.tok.kind {
		case '.':
			f.selector(e)
		case '[':
			f.subscript(e)
		case ':':
			if f.colonEnds {
				return skips
			}
			f.advance()
			if skips = f.safeCall(e, f.method(e, f.expectName())); !skips.isEmpty() {
				if use == chainTarget {
					f.failNear("syntax error")
				}
				return f.union(skips, f.safeSuffixes(e, use == chainStatement))
			}
		case tokNavigate:
			if use == chainTarget {
				return skips
			}
			return f.safeSuffixes(e, use == chainStatement)
		case '(', '{', tokString:
			f.push(e)
			f.call(e, e.index)
		default:
			return skips
		}
	}
}

// selector parses ".name" or ":name" as an index into table.
func (f *function) selector(table *operand) {
	f.asTable(table)
	f.advance()
	f.field(table, f.expectName())
}

// subscript parses "[key]" as an index into table.
func (f *function) subscript(table *operand) {
	if !f.lateUpvalue {
		f.inRegister(table)
	}
	f.asTable(table)
	var key operand
	f.bracketedKey(&key)
	f.index(table, &key)
}

func (f *function) bracketedKey(key *operand) {
	f.advance()
	f.expression(key)
	// Control flow must end here, because the table may yet have to be loaded.
	if f.evaluate(key); key.hasJumps() || key.form == formCondition {
		f.inRegister(key)
	}
	f.expect(']')
}

// method pushes object's method and then object, and returns the first register.
func (f *function) method(object *operand, name *symbol) int {
	reg := f.inRegister(object)
	f.release(reg)
	base := f.reserve(2)
	var key operand
	key.setLiteral(stringLiteral(name))
	if f.narrowSelf && !f.isFieldName(&key) {
		f.emitABC(OpMove, base+1, reg, 0)
		f.loadInto(&key, base)
		f.emitABC(OpGetTable, base, base+1, base)
		return base
	}
	index, isConstant := f.asRK(&key)
	f.emit(encodeABC(OpSelf, base, reg, index).withK(isConstant))
	f.releaseOperand(&key)
	return base
}

// call parses the arguments for the function in register base.
func (f *function) call(e *operand, base int) {
	line := f.line
	var last operand
	switch f.tok.kind {
	case '(':
		if f.oldStatements && line != f.consumedLine {
			f.failNear("ambiguous syntax (function call x new statement)")
		}
		if f.advance(); f.tok.kind != ')' {
			f.expressionList(&last)
		}
		if last.isMultiple() {
			f.spread(&last, allValues)
		}
		f.expectClosing(')', '(', line)
	case '{', tokString:
		f.term(&last)
	default:
		f.failNear("function arguments expected")
	}
	count := allValues
	if !last.isMultiple() {
		if last.form != formAbsent {
			f.push(&last)
		}
		count = f.top - (base + 1)
	}
	pc := f.emitABC(OpCall, base, count+1, 2)
	f.setLine(line)
	f.top = base + 1
	e.set(formCall, pc)
}

// expressionList pushes all of its expressions but the last.
func (f *function) expressionList(last *operand) (count int) {
	f.expression(last)
	for count = 1; f.accept(','); count++ {
		f.push(last)
		f.expression(last)
	}
	return count
}

// fitList completes a list of count expressions, so that it has pushed exactly wanted values.
func (f *function) fitList(last *operand, count, wanted int) {
	missing := wanted - count
	if last.isMultiple() {
		f.needRoom(missing)
		f.spread(last, max(missing+1, 0))
	} else if last.form == formSafeCall {
		f.needRoom(missing)
		f.spreadSafeCall(last, max(missing+1, 0))
	} else {
		if last.form != formAbsent {
			f.push(last)
		}
		if missing > 0 {
			f.emitNils(f.top, missing)
		}
	}
	f.reserve(missing) // gives back a surplus
}
