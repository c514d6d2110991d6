package frontend

import "github.com/luajitgo/luajitgo/internal/number"

// This file compiles the syntax that LuaJIT 2.1 took from its version 3.0. All
// but the bit operators become ordinary instructions.

// conditional parses an expression that may be "c ? a : b". If colonEnds is set
// it is the middle of another, where a colon does not start a method call.
func (f *function) conditional(e *operand, colonEnds bool) {
	outer := f.colonEnds
	f.colonEnds = colonEnds
	f.expressionAbove(e, 0)
	var done jumpSet
	for f.accept('?') {
		otherwise := f.jumpIf(e, false)
		f.nest()
		f.conditional(e, true)
		f.unnest()
		f.push(e)
		f.release(e.index)
		done = f.union(done, f.jump())
		f.landHere(otherwise)
		f.expect(':')
		f.colonEnds = false
		f.expressionAbove(e, 0)
	}
	if !done.isEmpty() {
		f.push(e)
		f.landHere(done)
	}
	f.colonEnds = outer
}

// jumpIfNil returns a jump that is taken if whether reg is nil is as given.
func (f *function) jumpIfNil(reg int, isNil bool) jumpSet {
	var null operand
	null.setLiteral(literal{kind: ConstNil})
	op := OpEq
	index, isConstant := f.asRK(&null)
	if isConstant {
		op = OpEqK
	}
	f.releaseOperand(&null)
	return f.setOf(f.branch(encodeABC(op, reg, index, 0).withK(isNil)))
}

// safeSuffixes parses the rest of a chain from its first "?.". It returns the
// jumps that skip that rest, one for each "?." that finds nil.
func (f *function) safeSuffixes(e *operand, isStatement bool) (skips jumpSet) {
	for {
		isSafe := f.accept(tokNavigate)
		if isSafe {
			skips = f.union(skips, f.jumpIfNil(f.inRegister(e), true))
		}
		switch kind := f.tok.kind; {
		case kind == ':' && f.colonEnds && isSafe:
			f.failNear("unexpected symbol")
		case kind == ':' && !f.colonEnds:
			f.advance()
			skips = f.union(skips, f.safeCall(e, f.method(e, f.expectName())))
		case kind == '(' || kind == '{' || kind == tokString:
			f.push(e)
			f.call(e, e.index)
		case kind == '[':
			f.subscript(e)
		case isSafe:
			f.field(e, f.expectName())
		case kind == '.':
			f.selector(e)
		default:
			return skips
		}
		if isSafe && !isStatement && e.form == formPlace {
			f.push(e)
		}
	}
}

// safeCall is call for a method, which "?." may make optional. It returns the jump around it.
func (f *function) safeCall(e *operand, base int) (skip jumpSet) {
	if f.accept(tokNavigate) {
		skip = f.jumpIfNil(base, true)
	}
	f.call(e, base)
	return skip
}

// landSkips makes nil the value of a chain that was cut short. As in LuaJIT, a
// last index that has no "?." of its own is still applied to that nil.
func (f *function) landSkips(e *operand, skips jumpSet) {
	first := e.index
	if e.form == formCall {
		first, e.form = f.proto.Code[e.index].A(), formSafeCall
	}
	around := f.jump()
	f.landHere(skips)
	f.emitNils(first, f.top-first)
	f.landHere(around)
}

// spreadSafeCall makes a call that may have been skipped yield count values.
// landSkips has put a jump and an OpLoadNil after it.
func (f *function) spreadSafeCall(e *operand, count int) {
	f.spread(e, count)
	nils := &f.proto.Code[e.index+2]
	*nils = nils.withB(max(count, 1) - 1)
}

// shortFunction parses "|a, b| -> ..." or "|| -> ...", or what follows the one
// parameter of "a -> ...".
func (f *function) shortFunction(closure *operand, parameter *symbol, line int) {
	inner := f.startFunction(line)
	switch {
	case parameter != nil:
		inner.bind(inner.declare(parameter, VarRegular))
		inner.proto.NumParams = 1
		inner.reserve(1)
	case !f.accept(tokOrSign):
		f.expect('|')
		inner.parameters(false, '|')
		f.expect('|')
	}
	f.expect(tokArrow)
	if f.accept(tokDo) {
		inner.statements()
		f.expectClosing(tokEnd, tokDo, line)
	} else {
		var result operand
		inner.conditional(&result, f.colonEnds)
		inner.returnList(&result, 1)
	}
	inner.proto.LastLineDefined = f.line
	f.endFunction(closure, inner)
}

// compoundOperator returns the operator of an assignment such as "+=", or nil.
// Among statements "~=" is the exclusive or; there is no "^=".
func (f *function) compoundOperator() *binaryOperator {
	kind := f.tok.kind
	if kind == tokNe {
		return &f.operators['~']
	}
	o := &f.operators[kind]
	if (o.class == classArithmetic && kind != '^' || o.class == classBits32 || o.class == classConcat) && f.at(f.pos) == '=' {
		return o
	}
	return nil
}

// compoundAssignment evaluates the target's table and key once.
func (f *function) compoundAssignment(target *operand, o *binaryOperator) {
	f.admitTarget(target)
	line := f.line
	if !f.accept(tokNe) {
		f.advance()
		f.expect('=')
	}
	left, top := *target, f.top
	f.evaluate(&left)
	f.top = top // the store needs the table and key again
	f.holdLeft(o, &left)
	var right operand
	f.expression(&right)
	f.binary(o, &left, &right, line)
	f.store(target, &left)
}

// bits32 applies one of the operators from OpAnd32 on.
func (f *function) bits32(op Opcode, left, right *operand) {
	if left.isNumeral() && right.isNumeral() {
		x, y := number.ToBit(left.value.float()), number.ToBit(right.value.float())
		left.setLiteral(intLiteral(int64(Operation32(op, x, y))))
		return
	}
	c, isConstant := f.asRK(right)
	b := f.inRegister(left)
	f.releaseOperand(left)
	f.releaseOperand(right)
	f.emitResult(left, encodeABC(op, 0, b, c).withK(isConstant))
}

// Operation32 applies an opcode from OpAnd32 on, for constant folding and the VM alike.
func Operation32(op Opcode, x, y int32) int32 {
	switch op {
	case OpAnd32:
		return x & y
	case OpOr32:
		return x | y
	case OpXor32:
		return x ^ y
	case OpShl32:
		return x << (y & 31)
	case OpShr32:
		return int32(uint32(x) >> (y & 31))
	}
	return x >> (y & 31)
}

// The two new keywords are names wherever Lua 5.1 could take them for one.

func (f *function) atConst() bool {
	return f.newSyntax && f.tok.value.sym.text == "const" && (f.peek() == tokName || f.peek() == tokFunction)
}

func (f *function) atContinue() bool {
	return f.newSyntax && f.tok.kind == tokName && f.tok.value.sym.text == "continue" && endsBlock(f.peek())
}

func (f *function) continueStatement(line int) {
	f.advance()
	f.await(f.continueLabel, f.jump(), line)
}

// placeContinue lands the continue statements of the current loop here.
func (f *function) placeContinue() {
	if f.newSyntax && f.continueLabel.waiting != nil {
		f.placeLabel(f.newLabel(f.continueLabel, 0))
	}
}
