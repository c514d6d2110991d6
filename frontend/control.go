package frontend

// condition parses an expression and returns the jumps taken when it is false.
func (f *function) condition() jumpSet {
	var e operand
	f.expression(&e)
	if e.form == formLiteral && e.value.kind == ConstNil {
		e.value.kind = ConstFalse
	}
	return f.jumpIf(&e, false)
}

func (f *function) ifStatement(line int) {
	var done jumpSet
	for more := true; more; more = f.tok.kind == tokElseif {
		f.advance()
		done = f.union(done, f.guardedBlock())
	}
	if f.accept(tokElse) {
		f.scopedStatements()
	}
	f.expectClosing(tokEnd, tokIf, line)
	f.landHere(done)
}

// guardedBlock parses "condition then block", and returns the jump over the later branches.
func (f *function) guardedBlock() (done jumpSet) {
	var skip jumpSet
	if f.testsAfterThen {
		var e operand
		f.expression(&e)
		f.expect(tokThen)
		if f.fusesBreak && f.tok.kind == tokBreak {
			if f.conditionalBreak(&e) {
				return jumpSet{}
			}
			skip = f.jump()
		} else {
			skip = f.jumpIf(&e, false)
		}
	} else {
		skip = f.condition()
		f.expect(tokThen)
	}
	f.scopedStatements()
	if f.tok.kind == tokElse || f.tok.kind == tokElseif {
		done = f.jump()
	}
	f.landHere(skip)
	return done
}

// conditionalBreak parses a break that happens if e is true, and reports whether its block ends there.
func (f *function) conditionalBreak(e *operand) bool {
	f.await(f.breakLabel, f.jumpIf(e, true), f.line)
	for f.advance(); f.accept(';'); {
	}
	return f.atBlockEnd() && f.tok.kind != tokUntil
}

func (f *function) whileStatement(line int) {
	f.advance()
	start := f.join()
	exits := f.condition()
	f.openBlock(true)
	f.expect(tokDo)
	f.scopedStatements()
	f.placeContinue()
	f.land(f.jump(), start)
	f.expectClosing(tokEnd, tokWhile, line)
	f.closeBlock()
	f.landHere(exits)
}

func (f *function) repeatStatement(line int) {
	start := f.join()
	f.openBlock(true)
	body := f.openBlock(false) // the condition sees the body's variables
	f.advance()
	f.statements()
	f.expectClosing(tokUntil, tokRepeat, line)
	f.placeContinue()
	again := f.condition()
	f.closeBlock()
	if body.mustClose {
		// closeBlock closed only on the way out; the way back needs it too.
		out := f.jump()
		f.landHere(again)
		f.emitABC(OpClose, body.registers, 0, 0)
		again = f.jump()
		f.landHere(out)
	}
	f.land(again, start)
	f.closeBlock()
}

func (f *function) forStatement(line int) {
	uncounted := f.uncounted
	f.openBlock(true)
	f.advance()
	switch name := f.expectName(); f.tok.kind {
	case '=':
		f.numericLoop(name, line)
	case ',', tokIn:
		f.genericLoop(name)
	default:
		f.failNear("'=' or 'in' expected")
	}
	f.expectClosing(tokEnd, tokFor, line)
	f.closeBlock()
	f.uncounted = uncounted
}

// declareLoop declares a for loop's hidden variables and its first visible one.
func (f *function) declareLoop(hiddenNames []string, spare int, name *symbol) (hidden, visible []*variable) {
	f.uncounted += spare
	hidden = make([]*variable, len(hiddenNames))
	for i, text := range hiddenNames {
		hidden[i] = f.declare(f.intern(text), VarRegular)
	}
	kind := VarRegular
	if f.readOnlyLoopVar {
		kind = VarConst
	}
	return hidden, []*variable{f.declare(name, kind)}
}

func (f *function) pushExpression() {
	var e operand
	f.expression(&e)
	f.push(&e)
}

func (f *function) numericLoop(name *symbol, line int) {
	base := f.top
	hidden, visible := f.declareLoop(f.numericFor, f.spareNumericFor, name)
	f.expect('=')
	f.pushExpression()
	f.expect(',')
	f.pushExpression()
	if f.accept(',') {
		f.pushExpression()
	} else {
		// In Lua 5.1 too, where a float would keep the loop from counting in integers.
		f.emitLiteral(f.reserve(1), intLiteral(1))
	}
	f.bind(hidden...)
	prep := f.loopBody(OpForPrep, base, visible)
	f.loopBack(OpForLoop, base, prep, line)
}

func (f *function) genericLoop(name *symbol) {
	base := f.top
	hidden, visible := f.declareLoop(f.genericFor, f.spareGenericFor, name)
	for f.accept(',') {
		visible = append(visible, f.declare(f.expectName(), VarRegular))
	}
	f.expect(tokIn)
	line := f.line
	var last operand
	count := f.expressionList(&last)
	if f.closesLoops {
		f.fitList(&last, count, len(hidden))
		f.noteClosing()
	} else {
		f.fitList(&last, count, len(hidden)-1)
		f.emitNils(f.reserve(1), 1)
	}
	f.bind(hidden...)
	f.needRoom(iteratorCallRoom)
	prep := f.loopBody(OpTForPrep, base, visible)
	f.emitABC(OpTForCall, base, 0, len(visible))
	f.setLine(line)
	f.loopBack(OpTForLoop, base, prep, line)
}

// iteratorCallRoom is how many registers OpTForCall needs for copies of the iterator and its arguments.
const iteratorCallRoom = 3

// loopBody emits a for loop's opening instruction and its body, and returns the former's pc.
func (f *function) loopBody(prepare Opcode, base int, variables []*variable) int {
	f.expect(tokDo)
	prep := f.emit(encodeABx(prepare, base, 0))
	f.openBlock(false)
	f.bind(variables...)
	f.reserve(len(variables))
	f.scopedStatements()
	f.closeBlock()
	f.placeContinue()
	f.proto.Code[prep] = encodeABx(prepare, base, f.loopDistance(f.join()-(prep+1)))
	return prep
}

func (f *function) loopBack(op Opcode, base, prep, line int) {
	f.emit(encodeABx(op, base, f.loopDistance(f.pc()-prep)))
	f.setLine(line)
}

func (f *function) loopDistance(n int) int {
	if n > maxBx {
		f.failNear("control structure too long")
	}
	return n
}
