package pattern

import "strconv"

// parse gives p an instruction for each item of pattern, with every repetition
// in its general form.
func (p *Program) parse(pattern string, caret Caret) {
	p.code, p.text, p.captures, p.fault = p.code[:0], p.text[:0], 0, nil
	if p.anchored = caret == CaretAnchors && pattern != "" && pattern[0] == '^'; p.anchored {
		pattern = pattern[1:]
	}
	for pattern != "" && p.fault == nil {
		pattern = p.parseItem(pattern)
	}
	if p.fault != nil {
		p.emit(opFault, 0)
	} else {
		p.emit(opAccept, 0)
	}
}

func (p *Program) emit(op opcode, a byte) *instruction {
	n := len(p.code)
	if n == cap(p.code) {
		p.code = append(p.code, instruction{})
	}
	p.code = p.code[:n+1]
	in := &p.code[n]
	in.op, in.a = op, a
	return in
}

// emitText adds plain bytes, to the last instruction if that has some.
func (p *Program) emitText(text string) {
	var in *instruction
	if n := len(p.code); n > 0 && (p.code[n-1].op == opByte || p.code[n-1].op == opLiteral) {
		in = &p.code[n-1]
	} else {
		in = p.emit(opByte, text[0])
		in.from = len(p.text)
	}
	if len(text) == 1 {
		p.text = append(p.text, text[0])
	} else {
		p.text = append(p.text, text...)
	}
	if in.to = len(p.text); in.to-in.from > 1 {
		in.op = opLiteral
	}
}

func (p *Program) fail(fault Error) (rest string) {
	p.fault = fault
	return ""
}

func isQuantifier(c byte) bool { return c == '*' || c == '+' || c == '-' || c == '?' }

// plainPrefix returns how many bytes at the start of text stand for themselves, once.
func plainPrefix(text string) int {
	n := 0
	for n < len(text) && !special[text[n]] && text[n] != ')' {
		n++
	}
	if 0 < n && n < len(text) && isQuantifier(text[n]) {
		n--
	}
	return n
}

// parseItem takes an item or a run of plain bytes, and returns what follows.
func (p *Program) parseItem(text string) (rest string) {
	var set byteSet
	switch c := text[0]; c {
	case '(':
		if len(text) > 1 && text[1] == ')' {
			return p.openCapture(Position, text[2:])
		}
		return p.openCapture(Unfinished, text[1:])
	case ')':
		return p.closeCapture(text[1:])
	case '.':
		set, rest = allBytes(), text[1:]
	case '[':
		if set, rest = p.parseBrackets(text[1:]); p.fault != nil {
			return ""
		}
	case '%':
		if len(text) == 1 {
			return p.fail("malformed pattern (ends with '%')")
		}
		switch c, rest = text[1], text[2:]; {
		case c == 'b':
			return p.parseBalanced(rest)
		case c == 'f':
			return p.parseFrontier(rest)
		case c-'0' <= 9:
			return p.backReference(int(c-'0'), rest)
		}
		set = escapedSet(c)
	default:
		if text == "$" {
			p.emit(opAtEnd, 0)
			return ""
		}
		if n := plainPrefix(text); n > 0 {
			p.emitText(text[:n])
			return text[n:]
		}
		set, rest = oneByte(c), text[1:]
	}
	return p.parseRepetition(set, rest)
}

func (p *Program) parseRepetition(set byteSet, text string) (rest string) {
	if text == "" || !isQuantifier(text[0]) {
		if c, ok := set.only(); ok {
			p.emitText(string([]byte{c}))
		} else {
			p.emit(opOne, 0).set.store(set)
		}
		return text
	}
	op, least := opGreedy, byte(0)
	switch text[0] {
	case '?':
		op = opOptional
	case '+':
		least = 1
	case '-':
		op = opLazy
	}
	p.emit(op, least).set.store(set)
	return text[1:]
}

func (p *Program) openCapture(kind CaptureKind, rest string) string {
	n := p.captures
	if n == MaxCaptures {
		return p.fail("too many captures")
	}
	p.kinds[n] = kind
	p.captures++
	p.emit(opMark, byte(2*n))
	return rest
}

func (p *Program) closeCapture(rest string) string {
	for n := p.captures - 1; n >= 0; n-- {
		if p.kinds[n] == Unfinished {
			p.kinds[n] = Text
			p.emit(opMark, byte(2*n+1))
			return rest
		}
	}
	return p.fail("invalid pattern capture")
}

// InvalidCapture returns the error for a use of %n where there is no such capture.
func InvalidCapture(n int) Error { return Error("invalid capture index %" + strconv.Itoa(n)) }

func (p *Program) backReference(n int, rest string) string {
	switch {
	case n == 0 || n > p.captures || p.kinds[n-1] == Unfinished:
		return p.fail(InvalidCapture(n))
	case p.kinds[n-1] == Position:
		p.emit(opOne, 0).set.store(byteSet{}) // A position has no text, so nothing matches.
	default:
		p.emit(opRepeated, byte(n-1))
	}
	return rest
}

func (p *Program) parseBalanced(text string) (rest string) {
	if len(text) < 2 {
		return p.fail("malformed pattern (missing arguments to '%b')")
	}
	p.emit(opBalanced, text[0]).b = text[1]
	return text[2:]
}

func (p *Program) parseFrontier(text string) (rest string) {
	if text == "" || text[0] != '[' {
		return p.fail("missing '[' after '%f' in pattern")
	}
	set, rest := p.parseBrackets(text[1:])
	if p.fault == nil {
		p.emit(opFrontier, 0).set.store(set)
	}
	return rest
}

// parseBrackets reads a set that follows a '['.
func (p *Program) parseBrackets(text string) (set byteSet, rest string) {
	negated := text != "" && text[0] == '^'
	if negated {
		text = text[1:]
	}
	// The closing bracket is found before ranges are, so it does not depend on
	// them. It is never the first byte.
	end := 0
	for end < len(text) && (end == 0 || text[end] != ']') {
		if text[end] == '%' {
			end++
		}
		end++
	}
	if end >= len(text) {
		return set, p.fail("malformed pattern (missing ']')")
	}
	var singles class
	for i := 0; i < end; {
		switch c := text[i]; {
		case c == '%':
			set = set.union(escapedSet(text[i+1]))
			i += 2
		case i+2 < end && text[i+1] == '-':
			set = set.union(byteRange(c, text[i+2]))
			i += 3
		default:
			singles[c>>6] |= 1 << (c & 63)
			i++
		}
	}
	if set = set.union(singles.load()); negated {
		set = set.complement()
	}
	return set, text[end+1:]
}
