package frontend

// operatorClass groups the binary operators that compile alike.
type operatorClass uint8

const (
	notAnOperator operatorClass = iota
	classArithmetic
	classBitwise
	classShift
	classConcat
	classEquality
	classOrder
	classLogical
	classBits32
	classCoalesce
)

type binaryOperator struct {
	class            operatorClass
	precedence       uint8
	rightAssociative bool
	commutes         bool
	// negated turns == into ~=, < into > (by swapping), and "and" into "or".
	negated bool
	op      Opcode // on two registers
	// opRight takes a constant or immediate right operand, and opLeft a left one.
	opRight, opLeft Opcode
	event           Event
}

// embeds reports whether e is a constant of a kind that opRight takes.
func (o *binaryOperator) embeds(e *operand) bool {
	return o.class == classArithmetic && e.isNumeral() || o.class == classBitwise && e.isInteger()
}

// unaryPrecedence is between those of * and ^.
const unaryPrecedence = 11

type operatorTable [numTokenKinds]binaryOperator

var operators51 = func() operatorTable {
	t := binaryOperators
	t['|'], t['~'], t['&'] = binaryOperator{}, binaryOperator{}, binaryOperator{}
	return t
}()

var operatorsLuaJIT = func() operatorTable {
	t := binaryOperators
	t[tokAndSign], t[tokOrSign], t[tokNeSign], t[tokSar] = t[tokAnd], t[tokOr], t[tokNe], t[tokShr]
	t[tokCoalesce] = binaryOperator{class: classCoalesce, precedence: t[tokOr].precedence}
	for i, kind := range [...]tokenKind{'&', '|', '~', tokShl, tokShr, tokSar} {
		t[kind] = binaryOperator{class: classBits32, precedence: t[kind].precedence, op: OpAnd32 + Opcode(i)}
	}
	return t
}()

var binaryOperators = operatorTable{
	tokOr:       {class: classLogical, precedence: 1, negated: true},
	tokAnd:      {class: classLogical, precedence: 2},
	tokEq:       {class: classEquality, precedence: 3},
	tokNe:       {class: classEquality, precedence: 3, negated: true},
	'<':         {class: classOrder, precedence: 3, op: OpLt, opRight: OpLtI, opLeft: OpGtI},
	tokLe:       {class: classOrder, precedence: 3, op: OpLe, opRight: OpLeI, opLeft: OpGeI},
	'>':         {class: classOrder, precedence: 3, op: OpLt, opRight: OpLtI, opLeft: OpGtI, negated: true},
	tokGe:       {class: classOrder, precedence: 3, op: OpLe, opRight: OpLeI, opLeft: OpGeI, negated: true},
	'|':         {class: classBitwise, precedence: 4, op: OpBOr, opRight: OpBOrK, event: EventBOr, commutes: true},
	'~':         {class: classBitwise, precedence: 5, op: OpBXor, opRight: OpBXorK, event: EventBXor, commutes: true},
	'&':         {class: classBitwise, precedence: 6, op: OpBAnd, opRight: OpBAndK, event: EventBAnd, commutes: true},
	tokShl:      {class: classShift, precedence: 7, op: OpShl, event: EventShl},
	tokShr:      {class: classShift, precedence: 7, op: OpShr, event: EventShr},
	tokConcat:   {class: classConcat, precedence: 8, rightAssociative: true},
	'+':         {class: classArithmetic, precedence: 9, op: OpAdd, opRight: OpAddK, event: EventAdd, commutes: true},
	'-':         {class: classArithmetic, precedence: 9, op: OpSub, opRight: OpSubK, event: EventSub},
	'*':         {class: classArithmetic, precedence: 10, op: OpMul, opRight: OpMulK, event: EventMul, commutes: true},
	'/':         {class: classArithmetic, precedence: 10, op: OpDiv, opRight: OpDivK, event: EventDiv},
	tokFloorDiv: {class: classArithmetic, precedence: 10, op: OpIDiv, opRight: OpIDivK, event: EventIDiv},
	'%':         {class: classArithmetic, precedence: 10, op: OpMod, opRight: OpModK, event: EventMod},
	'^':         {class: classArithmetic, precedence: 12, op: OpPow, opRight: OpPowK, event: EventPow, rightAssociative: true},
}

// unary applies OpNot, OpUnm, OpBNot or OpLen to e. OpXor32 stands for LuaJIT's "~".
func (f *function) unary(op Opcode, e *operand, line int) {
	f.evaluate(e)
	if op == OpNot {
		f.logicalNot(e)
		return
	}
	if op == OpXor32 {
		var ones operand
		ones.setLiteral(intLiteral(-1))
		f.holdLeft(&f.operators['~'], e)
		f.bits32(op, e, &ones)
		return
	}
	if e.isNumeral() || e.isLiteral() && e.value.kind.IsCData() {
		if v, ok := f.foldUnary(op, e.value); ok {
			e.value = v
			return
		}
	}
	reg := f.inRegister(e)
	f.release(reg)
	f.emitResult(e, encodeABC(op, 0, reg, 0))
	f.setOperatorLine(line)
}

func (f *function) setOperatorLine(line int) {
	if f.operatorLines {
		f.setLine(line)
	}
}

func (f *function) logicalNot(e *operand) {
	switch e.form {
	case formLiteral, formPooled:
		kind := ConstTrue
		if e.value.isTruthy() {
			kind = ConstFalse
		}
		e.form, e.value = formLiteral, literal{kind: kind}
	case formCondition:
		f.invert(e.index)
	default:
		e.index = f.emitABC(OpNot, 0, f.fallThroughRegister(e), 0)
		e.form = formResult
	}
	// The early exits now mean the opposite, and stand for booleans.
	e.ifTrue, e.ifFalse = e.ifFalse, e.ifTrue
	for _, exits := range [...]jumpSet{e.ifTrue, e.ifFalse} {
		for pc := range f.members(exits) {
			f.dropValue(pc)
		}
	}
}

// holdLeft secures the left operand before the code of the right one is
// emitted. A number that might fold or join the instruction stays a literal.
func (f *function) holdLeft(o *binaryOperator, left *operand) {
	f.evaluate(left)
	switch o.class {
	case classLogical:
		exits := f.jumpIf(left, o.negated)
		if left.set(formAbsent, 0); o.negated {
			left.ifTrue = exits
		} else {
			left.ifFalse = exits
		}
	case classCoalesce:
		f.push(left)
		present := f.jumpIfNil(left.index, false)
		f.release(left.index)
		left.set(formAbsent, 0)
		left.ifTrue = present
	case classConcat:
		f.push(left)
	case classOrder:
		if _, ok := left.immediate(); !ok {
			f.inRegister(left)
		}
	case classEquality:
		if !left.isNumeral() {
			f.asRK(left)
		}
	default:
		if !left.isNumeral() {
			f.inRegister(left)
		}
	}
}

// binary combines left, which has been through holdLeft, with right. The result
// replaces left.
func (f *function) binary(o *binaryOperator, left, right *operand, line int) {
	f.evaluate(right)
	switch o.class {
	case classLogical:
		right.ifTrue, right.ifFalse = f.union(left.ifTrue, right.ifTrue), f.union(left.ifFalse, right.ifFalse)
		*left = *right
	case classCoalesce:
		f.push(right)
		f.landHere(left.ifTrue)
		*left = *right
	case classBits32:
		f.bits32(o.op, left, right)
	case classConcat:
		f.concat(left, right, line)
	case classEquality:
		left.set(formCondition, f.equality(o, left, right))
	case classOrder:
		left.set(formCondition, f.order(o, left, right))
	default:
		f.arithmetic(o, left, right, line)
	}
}

func (f *function) arithmetic(o *binaryOperator, left, right *operand, line int) {
	if left.isNumeral() && right.isNumeral() {
		if v, ok := f.foldBinary(o.event, left.value, right.value); ok {
			left.setLiteral(v)
			return
		}
	}
	plan := f.planArithmetic(o, left, right)
	reg := f.inRegister(plan.subject)
	f.releaseOperand(left)
	f.releaseOperand(right)
	f.emitResult(left, encodeABC(plan.ops.first, 0, reg, plan.c))
	f.setOperatorLine(line)
	f.emit(encodeABC(plan.ops.fallback, reg, plan.original, int(o.event)).withK(plan.subject == right))
	f.setOperatorLine(line)
}

type opcodePair struct{ first, fallback Opcode }

// arithmeticPlan is the choice of instructions for an arithmetic or bitwise operator.
type arithmeticPlan struct {
	ops     opcodePair
	subject *operand // goes in register B
	// c is the other operand as op takes it, and original as the metamethod does.
	c, original int
}

func (f *function) planArithmetic(o *binaryOperator, left, right *operand) arithmeticPlan {
	subject, other := left, right
	if o.commutes && o.embeds(left) {
		subject, other = right, left
	}

	if n, ok := left.immediate(); ok && left.isInteger() && o.op == OpShl {
		return arithmeticPlan{opcodePair{OpShlI, OpMMBinI}, right, n, n}
	}
	if n, ok := other.immediate(); ok && other.isInteger() {
		// x - n is x + -n, and x << n is x >> -n, if -n fits too.
		switch negative := 2*biasOperand - n; {
		case o.op == OpAdd:
			return arithmeticPlan{opcodePair{OpAddI, OpMMBinI}, subject, n, n}
		case o.op == OpShr:
			return arithmeticPlan{opcodePair{OpShrI, OpMMBinI}, subject, n, n}
		case o.op == OpSub && negative >= 0 && (f.integers || negative != n): // -0 - 0 is not -0 + 0
			return arithmeticPlan{opcodePair{OpAddI, OpMMBinI}, subject, negative, n}
		case o.op == OpShl && negative >= 0:
			return arithmeticPlan{opcodePair{OpShrI, OpMMBinI}, subject, negative, n}
		}
	}
	if o.embeds(other) && f.pool(other) {
		return arithmeticPlan{opcodePair{o.opRight, OpMMBinK}, subject, other.index, other.index}
	}
	reg := f.inRegister(right)
	return arithmeticPlan{opcodePair{o.op, OpMMBin}, left, reg, reg}
}

// concat joins a chain of ".." into one instruction. The operator associates to
// the right, so the rest of the chain is the latest instruction.
func (f *function) concat(left, right *operand, line int) {
	f.push(right)
	f.releaseOperand(right)
	if rest := f.mergeable(OpConcat); rest != nil && rest.A() == right.index {
		*rest = rest.withA(left.index).withB(rest.B() + 1)
	} else {
		f.emitABC(OpConcat, left.index, 2, 0)
		f.setOperatorLine(line)
	}
}

func (f *function) equality(o *binaryOperator, left, right *operand) (jump int) {
	if left.form != formRegister {
		left, right = right, left
	}
	reg := f.inRegister(left)
	var test Instruction
	if n, ok := right.immediate(); ok {
		test = immediateTest(OpEqI, reg, n, right)
	} else if index, isConstant := f.asRK(right); isConstant {
		test = encodeABC(OpEqK, reg, index, 0)
	} else {
		test = encodeABC(OpEq, reg, index, 0)
	}
	return f.comparison(test.withK(!o.negated), left, right)
}

func (f *function) order(o *binaryOperator, left, right *operand) (jump int) {
	if o.negated {
		left, right = right, left
	}
	var test Instruction
	if n, ok := right.immediate(); ok {
		test = immediateTest(o.opRight, f.inRegister(left), n, right)
	} else if n, ok := left.immediate(); ok {
		test = immediateTest(o.opLeft, f.inRegister(right), n, left)
	} else {
		test = encodeABC(o.op, f.inRegister(left), f.inRegister(right), 0)
	}
	return f.comparison(test.withK(true), left, right)
}

func immediateTest(op Opcode, reg, encoded int, number *operand) Instruction {
	if number.value.kind == ConstFloat {
		return encodeABC(op, reg, encoded, 1)
	}
	return encodeABC(op, reg, encoded, 0)
}

func (f *function) comparison(test Instruction, left, right *operand) (jump int) {
	f.releaseOperand(left)
	f.releaseOperand(right)
	return f.branch(test)
}
