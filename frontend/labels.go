package frontend

// A break is a goto to a label that each loop places after itself.
//
// A backward goto closes variables before it jumps. A forward one cannot know
// whether it must, since a later closure may yet capture one of them, so its
// label closes for it.

type label struct {
	name     *symbol
	shadowed *label
	owner    *function
	block    *block
	pc, line int
	// How many variables are in scope at the label, and their registers.
	variables, registers int
}

// pendingGoto is a jump to a label that has not been seen.
type pendingGoto struct {
	name    *symbol
	earlier *pendingGoto // the previous one that waits for the same name
	owner   *function
	order   int // index in function.gotos
	jumps   jumpSet
	line    int
	// As in label, but lowered each time that the goto leaves a block.
	variables, registers int
	mustClose, resolved  bool

	// Where labels shadow, a visible label is only the fallback until the blocks
	// around the goto have ended. closePC is the OpClose emitted for it, or -1.
	fallback *label
	closePC  int
}

func (f *function) newLabel(name *symbol, line int) *label {
	return &label{
		name: name, owner: f, block: f.block, pc: f.join(), line: line,
		variables: len(f.variables), registers: f.variableTop,
	}
}

func (f *function) visibleLabel(name *symbol) *label {
	if l := name.label; l != nil && l.owner == f {
		return l
	}
	return nil
}

// await makes jumps wait for the label name.
func (f *function) await(name *symbol, jumps jumpSet, line int) *pendingGoto {
	g := &pendingGoto{
		name: name, earlier: name.waiting, owner: f, order: len(f.gotos), jumps: jumps, line: line,
		variables: len(f.variables), registers: f.variableTop, closePC: -1,
	}
	name.waiting = g
	f.gotos = append(f.gotos, g)
	return g
}

func (f *function) gotoStatement(line int) {
	if f.advance(); !f.blamesConsumedLine {
		line = f.line // messages cite the line of the name, not of "goto"
	}
	name := f.expectName()
	l := f.visibleLabel(name)
	if l == nil {
		f.await(name, f.jump(), line)
		return
	}
	closePC := -1
	if f.variableTop > l.registers {
		closePC = f.emitABC(OpClose, l.registers, 0, 0)
	}
	if !f.labelsShadow || l.block == f.block {
		f.land(f.jump(), l.pc)
		return
	}
	g := f.await(name, f.jump(), line)
	g.fallback, g.closePC = l, closePC
}

func (f *function) breakStatement() {
	line, isStray := f.line, !f.block.insideLoop && f.strayBreakMessage != ""
	if isStray && !f.oldMessages {
		f.failNear("%s", f.strayBreakMessage)
	}
	f.advance()
	if isStray {
		f.failNear("%s", f.strayBreakMessage)
	}
	f.await(f.breakLabel, f.jump(), line)
}

func (f *function) labelStatement(line int) {
	f.advance()
	name := f.expectName()
	f.expect(tokLabel)
	for f.tok.kind == ';' || f.tok.kind == tokLabel {
		if !f.accept(';') {
			f.statement()
		}
	}
	if old := f.visibleLabel(name); old != nil && (!f.labelsShadow || old.block == f.block) {
		f.fail(f.duplicateLabelFormat, name.text, old.line)
	}
	l := f.newLabel(name, line)
	if f.atBlockEnd() && f.tok.kind != tokUntil {
		// Nothing can use the block's variables any more, so a goto may skip their declarations.
		l.variables, l.registers = f.block.variables, f.block.registers
	}
	l.shadowed, name.label = name.label, l
	f.labels = append(f.labels, l)
	f.placeLabel(l)
}

// placeLabel resolves the current block's gotos to l, and reports whether it emitted an OpClose for them.
func (f *function) placeLabel(l *label) (closed bool) {
	var intruder *pendingGoto
	g := l.name.waiting
	for ; g != nil && g.owner == f && g.order >= f.block.gotos; g = g.earlier {
		if g.resolved {
			continue
		}
		if g.variables < l.variables {
			intruder = g
		}
		if g.closePC >= 0 {
			f.proto.Code[g.closePC] = encodeABC(OpClose, g.registers, 0, 0)
		}
		closed = closed || g.mustClose
		g.resolved = true
		f.land(g.jumps, l.pc)
	}
	l.name.waiting = g
	if intruder != nil {
		format := f.intoScopeFormat
		if l.name == f.continueLabel {
			format = "<continue> jumps into the scope of local '%[3]s'"
		}
		f.blameGoto(intruder)
		f.fail(format, l.name.text, intruder.line, f.variables[intruder.variables].name.text)
	}
	if closed {
		f.emitABC(OpClose, f.variableTop, 0, 0)
	}
	return closed
}

// leaveLabels ends the scope of b's labels, and hands its gotos to the enclosing block.
func (f *function) leaveLabels(b *block) {
	for _, l := range f.labels[b.labels:] {
		l.name.label = l.shadowed
	}
	f.labels = f.labels[:b.labels]
	for _, g := range f.gotos[b.gotos:] {
		if g.resolved {
			continue
		}
		if g.fallback != nil && g.fallback.block == b.outer {
			g.resolved = true
			f.land(g.jumps, g.fallback.pc)
		}
		if g.registers > b.registers && b.mustClose {
			g.mustClose = true
		}
		g.variables, g.registers = b.variables, b.registers
	}
}

// blameGoto readies the line for an error about g.
func (f *function) blameGoto(g *pendingGoto) {
	if f.blamesGotoLine {
		f.line = g.line
	}
}

func (f *function) checkGotosResolved() {
	for _, g := range f.gotos {
		if !g.resolved {
			f.blameGoto(g)
		}
		switch {
		case g.resolved:
			// One that took its fallback is still listed, and would hide an outer function's gotos.
			for g.name.waiting != nil && g.name.waiting.owner == f {
				g.name.waiting = g.name.waiting.earlier
			}
		case g.name == f.continueLabel:
			f.fail("no loop to continue")
		case g.name == f.breakLabel && f.oldMessages:
			f.fail("no loop to break")
		case g.name == f.breakLabel:
			f.fail("break outside loop at line %d", g.line)
		default:
			f.fail(f.noLabelFormat, g.name.text, g.line)
		}
	}
}
