package frontend

import (
	"fmt"
	"hash/maphash"
)

// The compiler makes one pass and builds no tree, so a data file takes no more
// memory than its bytecode. Each step does constant work: names resolve through
// their [symbol], and sets of jumps merge without being walked. Only nesting
// recurses, and maxDepth bounds it.

// Options are the settings of one compilation.
type Options struct {
	Dialect Dialect
	// Depth is how many of the 200 levels of nesting the caller already uses.
	Depth int
	// More, if set, continues the source. It is called only when the scanner
	// needs another byte.
	More Reader
	// Poll, if set, is called now and then in a long text. It may panic.
	Poll func()
}

const maxDepth = 200

// Compile translates source text into the prototype of its main function.
// Its errors are of type [*Error].
func Compile(source, chunkName string, opt Options) (_ *Proto, err error) {
	if int(opt.Dialect) >= len(dialectRules) {
		return nil, &Error{Message: fmt.Sprintf("unknown dialect %d", opt.Dialect)}
	}
	defer catch(&err)
	c := compilers.Get().(*compiler)
	defer c.recycle()
	c.dialect, c.depth, c.rules = opt.Dialect, max(opt.Depth, 0), &dialectRules[opt.Dialect]
	c.chunkName, c.poll = chunkName, opt.Poll
	c.open(source, opt.More)
	c.line, c.consumedLine = 1, 1
	c.env, c.breakLabel = c.symbols.add(envName, envHash), &c.ownBreak

	c.continueLabel = nil
	if c.newSyntax {
		c.continueLabel = c.intern("(continue)")
	}
	if c.skipsHeader {
		c.skipHeader()
	}

	f := c.newFunction(nil, 0)
	if c.envUpvalue {
		// _ENV belongs to no function, so every function reaches it as an upvalue.
		c.env.variable = c.variablePool.new()
		c.env.variable.name = c.env
		f.captures = append(f.captures, c.env.variable)
	}
	f.startVararg()
	c.advance()
	f.statements()
	if c.tok.kind != tokEOF {
		c.expect(tokEOF)
	}
	main := f.finish()
	if c.envUpvalue {
		main.Upvalues = mainUpvalues
	}
	return main, nil
}

var (
	mainUpvalues = []UpvalueDesc{{Name: envName, InStack: true}}
	envHash      = uint32(maphash.String(textSeed, envName))
)

// compiler is the state that the functions of one chunk share.
type compiler struct {
	scanner
	depth int

	env, breakLabel, continueLabel *symbol
	// ownBreak is breakLabel, which no name can mean.
	ownBreak symbol
	globalScope
	otherSlots slotTable

	variablePool arena[variable]
	blockPool    arena[block]
	// finished holds functions whose buffers the next ones take.
	finished []*function
	current  *function
}

// nest enters a construct that the parser handles by recursion.
func (c *compiler) nest() {
	if c.depth++; c.depth >= maxDepth {
		c.checkDepth()
	}
}

func (c *compiler) checkDepth() {
	if c.oldMessages && c.depth > maxDepth {
		c.fail("chunk has too many syntax levels")
	}
	if !c.oldMessages {
		panic(&Error{Message: "C stack overflow"})
	}
}

func (c *compiler) unnest() { c.depth-- }

// function is a function that is being compiled. The parser's and the code
// generator's methods all have it as their receiver.
type function struct {
	*compiler
	parent *function
	proto  *Proto
	drafts drafts

	// Registers form a stack: the variables in scope fill those below
	// variableTop, and temporaries those from there to top.
	variableTop, top int
	// joinPC is the latest pc that a jump may land on. An instruction there
	// must not be merged into the one before it.
	joinPC int
	links  []jumpLink // the members of every jumpSet
	// The constants from nextGlobalSlot to globalSlotsEnd are kept for globalSlot.
	nextGlobalSlot, globalSlotsEnd int

	block *block
	// variables are the declarations in scope, outermost first, and upcoming
	// counts those that are parsed but not yet in scope.
	variables []*variable
	upcoming  int
	uncounted int         // how many of variables are exempt from maxLocals
	captures  []*variable // parallel to proto.Upvalues
	labels    []*label
	gotos     []*pendingGoto
	mustClose bool // some variable is captured or to be closed
	colonEnds bool // the expression at hand lies between "?" and ":"
}

func (c *compiler) newFunction(parent *function, line int) *function {
	const minStack = 2
	var f *function
	if n := len(c.finished); n > 0 {
		f, c.finished = c.finished[n-1], c.finished[:n-1]
	} else {
		f = &function{compiler: c}
	}
	c.held.Functions++
	f.parent, f.joinPC, c.current = parent, -1, f
	f.proto = &Proto{Dialect: c.dialect, Source: c.chunkName, LineDefined: line, MaxStack: minStack}
	f.drafts.lend(f.proto)
	f.openBlock(false)
	return f
}

// functionBody compiles a parameter list and body, and leaves the closure in a new register.
func (f *function) functionBody(closure *operand, line int, isMethod bool) {
	inner := f.startFunction(line)
	f.expect('(')
	inner.parameters(isMethod, ')')
	f.expect(')')
	inner.statements()
	inner.proto.LastLineDefined = f.line
	f.expectClosing(tokEnd, tokFunction, line)
	f.endFunction(closure, inner)
}

func (f *function) startFunction(line int) (inner *function) {
	if len(f.proto.Protos) == maxBx {
		failCapacity(maxBx, "functions")
	}
	return f.newFunction(f, line)
}

func (f *function) endFunction(closure *operand, inner *function) {
	f.emitResult(closure, encodeABx(OpClosure, 0, len(f.proto.Protos)))
	f.push(closure)
	f.proto.Protos = append(f.proto.Protos, inner.finish())
}

func (f *function) parameters(isMethod bool, closer tokenKind) {
	if isMethod {
		f.bind(f.declare(f.intern("self"), VarRegular))
	}
	params := make([]*variable, 0, 8)
	isVararg := false
	for more := f.tok.kind != closer; more; more = !isVararg && f.accept(',') {
		if f.tok.kind == tokName {
			params = append(params, f.declare(f.expectName(), VarRegular))
		} else if isVararg = f.accept(tokEllipsis); !isVararg {
			f.failNear("<name> or '...' expected")
		}
	}
	var table *variable
	if isVararg {
		table = f.declareVarargTable()
	}
	f.bind(params...)
	f.proto.NumParams = uint8(f.variableTop)
	if isVararg {
		f.startVararg()
	}
	if table != nil {
		f.bind(table)
	}
	f.reserve(f.variableTop)
	if isVararg && table == nil && !f.envUpvalue {
		f.needRoom(1) // LuaJIT has no "arg", but shares the OpVarargPrep that sets it
	}
}

// declareVarargTable declares the variable that follows the parameters of a
// vararg function, if the dialect has one.
func (f *function) declareVarargTable() *variable {
	switch {
	case f.argTable:
		f.proto.NeedsArg = true // until the body uses "..."
		return f.declare(f.intern("arg"), VarRegular)
	case f.namedVararg && f.tok.kind == tokName:
		v := f.declare(f.expectName(), VarConst)
		v.storage = inVarargTable
		return v
	case f.namedVararg:
		return f.declare(f.intern("(vararg table)"), VarRegular)
	}
	return nil
}

func (f *function) startVararg() {
	f.proto.IsVararg = true
	f.emitABC(OpVarargPrep, int(f.proto.NumParams), 0, 0)
}

// finish ends the function, and settles what depends on the whole of its body.
func (f *function) finish() *Proto {
	f.emitReturn(f.variableTop, 0)
	f.closeBlock()
	f.checkGotosResolved()

	p := f.proto
	for pc, i := range p.Code {
		switch i.Op() {
		case OpReturn0, OpReturn1:
			if f.mustClose || p.IsVararg {
				p.Code[pc] = i.withOp(OpReturn).withK(f.mustClose).withC(p.varargMark())
			}
		case OpReturn, OpTailCall:
			p.Code[pc] = i.withK(f.mustClose).withC(p.varargMark())
		case OpJmp:
			f.shortenJump(pc)
		case OpGetVarg:
			if p.VarargTable {
				p.Code[pc] = i.withOp(OpGetTable)
			}
		}
	}
	if f.silentEntryNils {
		p.hideEntryLines()
	}
	f.drafts.takeBack(p)
	f.retire()
	return p
}

// retire readies f to be another function. Its lists refer only to the
// compiler's own records.
func (f *function) retire() {
	f.current = f.parent
	if max(cap(f.links), cap(f.variables)) > maxKept {
		return
	}
	f.parent, f.proto, f.block, f.labels, f.gotos = nil, nil, nil, nil, nil
	f.variableTop, f.top, f.nextGlobalSlot, f.globalSlotsEnd, f.upcoming, f.uncounted, f.mustClose = 0, 0, 0, 0, 0, 0, false
	f.colonEnds = false // an error may have left it set
	f.links, f.captures, f.variables = f.links[:0], f.captures[:0], f.variables[:0]
	f.finished = append(f.finished, f)
}

// varargMark returns operand C of the function's OpReturn and OpTailCall.
func (p *Proto) varargMark() int {
	if p.IsVararg {
		return int(p.NumParams) + 1
	}
	return 0
}

// hideEntryLines gives the instructions that Lua 5.1 does without, because its
// calls clear the frame, the line of the first one that it has.
func (p *Proto) hideEntryLines() {
	first := 0
	if p.IsVararg {
		first++
	}
	if i := p.Code[first]; i.Op() == OpLoadNil && i.A() >= int(p.NumParams) {
		first++
	}
	for pc := range first {
		p.Lines[pc] = p.Lines[first]
	}
}
