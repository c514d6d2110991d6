package ctype

// operand is an expression. Only its type is known unless it is constant, which
// is enough for sizeof and for reaching the constants of a struct.
type operand struct {
	typ        *Type
	value      int64
	isConstant bool
}

// precedence is that of each binary operator.
var precedence = map[string]int{"||": 1, "&&": 2, "|": 3, "^": 4, "&": 5, "==": 6, "!=": 6,
	"<": 7, ">": 7, "<=": 7, ">=": 7, "<<": 8, ">>": 8, "+": 9, "-": 9, "*": 10, "/": 10, "%": 10}

// constant reads an integer constant expression.
func (p *parser) constant() operand { return p.promoted(p.conditional()) }

// promoted returns an integer constant as at least an int.
func (p *parser) promoted(x operand) operand {
	if !x.isConstant || !x.typ.IsInteger() && x.typ.Kind != Bool || x.typ.Size() > 8 {
		p.failNear("integer constant expected")
	}
	if x.typ.Size() < 4 {
		x.typ = p.scope.Int
	}
	return x
}

func integer(t *Type, n int64) operand { return operand{t, t.Wrap(n), true} }

func (p *parser) truth(holds bool) operand {
	if holds {
		return integer(p.scope.Int, 1)
	}
	return integer(p.scope.Int, 0)
}

func (p *parser) conditional() operand {
	p.descend()
	defer p.ascend()
	x := p.binary(1)
	if !p.accept("?") {
		return x
	}
	then := p.constant()
	p.expect(":")
	other := p.constant()
	if p.promoted(x).value != 0 {
		return integer(commonType(then, other), then.value)
	}
	return integer(commonType(then, other), other.value)
}

func commonType(x, y operand) *Type {
	if x.typ.Size() > y.typ.Size() || x.typ.Size() == y.typ.Size() && x.typ.Unsigned() {
		return x.typ
	}
	return y.typ
}

func (p *parser) binary(least int) operand {
	x := p.unary()
	for p.kind == punctuation && precedence[p.text] >= least {
		op := p.text
		p.next()
		y := p.binary(precedence[op] + 1)
		x = p.apply(op, p.promoted(x), p.promoted(y))
	}
	return x
}

func (p *parser) apply(op string, x, y operand) operand {
	t := commonType(x, y)
	a, b := t.Wrap(x.value), t.Wrap(y.value)
	less := a < b
	if t.Unsigned() {
		less = uint64(a) < uint64(b)
	}
	switch op {
	case "||":
		return p.truth(a != 0 || b != 0)
	case "&&":
		return p.truth(a != 0 && b != 0)
	case "==", "!=":
		return p.truth(a == b == (op == "=="))
	case "<", ">=":
		return p.truth(less == (op == "<"))
	case "<=", ">":
		return p.truth((less || a == b) == (op == "<="))
	case "<<":
		return integer(x.typ, x.value<<(b&63))
	case ">>":
		if x.typ.Unsigned() {
			return integer(x.typ, int64(uint64(x.value)>>(b&63)))
		}
		return integer(x.typ, x.value>>(b&63))
	case "|":
		return integer(t, a|b)
	case "^":
		return integer(t, a^b)
	case "&":
		return integer(t, a&b)
	case "+":
		return integer(t, a+b)
	case "-":
		return integer(t, a-b)
	case "*":
		return integer(t, a*b)
	}
	if b == 0 {
		p.fail("division by zero")
	}
	quotient := a / b
	if t.Unsigned() {
		quotient = int64(uint64(a) / uint64(b))
	}
	if op == "%" {
		return integer(t, a-quotient*b)
	}
	return integer(t, quotient)
}

func (p *parser) unary() operand {
	p.descend()
	defer p.ascend()
	switch {
	case p.accept("extension"):
		return p.unary()
	case p.accept("+"):
		return p.promoted(p.unary())
	case p.accept("-"):
		x := p.promoted(p.unary())
		return integer(x.typ, -x.value)
	case p.accept("~"):
		x := p.promoted(p.unary())
		return integer(x.typ, ^x.value)
	case p.accept("!"):
		return p.truth(p.promoted(p.unary()).value == 0)
	case p.accept("*"):
		return p.target(p.unary())
	case p.accept("&"):
		p.checkRoom()
		return operand{typ: p.scope.PointerTo(p.unary().typ)}
	case p.accept("sizeof"):
		size := p.measured().Size()
		if size == Unknown {
			p.fail(tooLarge)
		}
		return integer(p.scope.Size, size)
	case p.accept("alignof"):
		return integer(p.scope.Size, p.measured().Align())
	case p.opensType():
		t, x := p.parenthesizedType(), p.unary()
		if t.Kind == Bool && x.isConstant {
			return p.truth(x.value != 0)
		}
		return operand{t, t.Wrap(x.value), x.isConstant && t.IsInteger() && t.Size() != Unknown}
	}
	return p.postfix(p.primary())
}

func (p *parser) opensType() bool {
	ahead := p.scanner
	return ahead.accept("(") && ahead.startsType()
}

func (p *parser) parenthesizedType() *Type {
	p.expect("(")
	t := p.typeName()
	p.expect(")")
	return t
}

// measured reads the operand of sizeof or alignof.
func (p *parser) measured() *Type {
	if p.opensType() {
		return p.parenthesizedType().Referent()
	}
	return p.unary().typ.Referent()
}

func (p *parser) primary() (x operand) {
	switch symbol := p.scope.symbols[p.text]; {
	case p.accept("("):
		x = p.conditional()
		p.expect(")")
		return x
	case p.kind == stringToken:
		length := int64(1)
		for ; p.kind == stringToken; p.next() {
			length += int64(len(p.text))
		}
		return operand{typ: p.derive(p.scope.Char, derivation{kind: Array, length: length})}
	case p.kind == integerToken:
		x = operand{p.typ, p.value, true}
	case p.kind == identifier && symbol != nil && symbol.Class != Typedef:
		x = operand{symbol.Type, symbol.Value, symbol.Class == Constant}
	case p.kind == identifier:
		p.failNear("undeclared constant")
	default:
		p.failNear("unexpected symbol")
	}
	p.next()
	return x
}

func (p *parser) postfix(x operand) operand {
	for {
		switch {
		case p.accept("["):
			p.conditional()
			p.expect("]")
			x = p.target(x)
		case p.accept("->"):
			x = p.member(p.target(x))
		case p.accept("."):
			x = p.member(x)
		default:
			return x
		}
	}
}

func (p *parser) target(x operand) operand {
	if t := x.typ.Referent(); t.Kind != Pointer && t.Kind != Array {
		p.failNear("pointer expected")
	}
	return operand{typ: x.typ.Referent().Elem}
}

func (p *parser) member(x operand) operand {
	t := x.typ.Referent()
	if t.Kind != Struct || p.kind != identifier || t.Record.Member(p.text) == nil {
		p.failNear("'" + t.String() + "' has no such member")
	}
	f := t.Record.Member(p.text)
	p.next()
	return operand{f.Type, f.Value, f.IsConstant}
}
