package frontend

import (
	"math"
	"strings"

	"github.com/luajitgo/luajitgo/internal/number"
)

// scanner cuts source text into tokens, one or two ahead of the parser.
type scanner struct {
	*rules
	chunkName string
	src       string
	pos       int

	// line is the line of pos, that is, where the latest token scanned ends.
	// Messages cite it. consumedLine is what line was before the last advance,
	// and new instructions take it.
	line, consumedLine int

	tok, ahead token
	hasAhead   bool

	// poll is Options.Poll, and tokens counts toward its next call.
	poll   func()
	tokens uint

	symbols     map[string]*symbol
	freeSymbols []symbol
	decoded     []byte // scratch space for a string with escapes
}

const tokensPerPoll = 1 << 12

func (s *scanner) advance() {
	if s.tokens++; s.tokens%tokensPerPoll == 0 && s.poll != nil {
		s.poll()
	}
	s.consumedLine = s.line
	if s.hasAhead {
		s.tok, s.hasAhead = s.ahead, false
		return
	}
	s.scan(&s.tok)
}

// peek returns the kind of the token after the current one.
func (s *scanner) peek() tokenKind {
	if !s.hasAhead {
		s.scan(&s.ahead)
		s.hasAhead = true
	}
	return s.ahead.kind
}

// accept consumes the current token if it is of the given kind.
func (s *scanner) accept(kind tokenKind) bool {
	if s.tok.kind != kind {
		return false
	}
	s.advance()
	return true
}

func (s *scanner) expect(kind tokenKind) {
	if !s.accept(kind) {
		s.failNear("%s expected", s.describeKind(kind))
	}
}

// expectClosing consumes the token that ends what opener began on line.
func (s *scanner) expectClosing(closer, opener tokenKind, line int) {
	if s.tok.kind != closer && line != s.line {
		s.failNear("%s expected (to close %s at line %d)", s.describeKind(closer), s.describeKind(opener), line)
	}
	s.expect(closer)
}

func (s *scanner) expectName() *symbol {
	name := s.tok.value.sym
	s.expect(tokName)
	return name
}

func (s *scanner) intern(text string) *symbol {
	if sym := s.symbols[text]; sym != nil {
		return sym
	}
	if len(s.freeSymbols) == 0 {
		s.freeSymbols = make([]symbol, min(len(s.symbols)+8, 512))
	}
	sym := &s.freeSymbols[0]
	s.freeSymbols = s.freeSymbols[1:]
	sym.text = strings.Clone(text) // a prototype must not keep the source alive
	s.symbols[sym.text] = sym
	return sym
}

// at returns the byte at offset i, or 0 past the end.
func (s *scanner) at(i int) byte {
	if i < len(s.src) {
		return s.src[i]
	}
	return 0
}

func isDigit(c byte) bool    { return c-'0' <= 9 }
func isLetter(c byte) bool   { return c|0x20-'a' < 26 || c == '_' }
func isWordByte(c byte) bool { return isLetter(c) || isDigit(c) }

func (s *scanner) scan(t *token) {
	s.skipBlanks()
	t.start = s.pos
	switch c := s.at(s.pos); {
	case isLetter(c):
		t.kind = s.scanWord(t)
	case isDigit(c) || c == '.' && isDigit(s.at(s.pos+1)):
		t.kind, t.value = tokNumber, s.scanNumeral()
	case c == '"' || c == '\'':
		t.kind, t.value = tokString, stringLiteral(s.intern(s.scanQuoted()))
	case c == '[' && (s.at(s.pos+1) == '[' || s.at(s.pos+1) == '='):
		t.kind, t.value = tokString, stringLiteral(s.intern(s.scanLongString()))
	case s.pos == len(s.src):
		t.kind = tokEOF
	default:
		t.kind = s.scanPunctuation()
	}
	t.end = s.pos
}

// skipSpace moves over white space, line ends included.
func (s *scanner) skipSpace() {
	for s.pos < len(s.src) {
		switch s.src[s.pos] {
		case ' ', '\t', '\v', '\f':
			s.pos++
		case '\n', '\r':
			s.skipLineEnd()
		default:
			return
		}
	}
}

// skipBlanks moves over white space and comments.
func (s *scanner) skipBlanks() {
	for s.skipSpace(); strings.HasPrefix(s.src[s.pos:], "--"); s.skipSpace() {
		s.pos += len("--")
		if level, ok := s.longBracket('['); ok {
			s.skipLongBracket(level, "comment")
			continue
		}
		for s.pos < len(s.src) && !isLineEnd(s.src[s.pos]) {
			s.pos++
		}
	}
}

func (s *scanner) skipLineEnd() {
	s.pos = afterLineEnd(s.src, s.pos)
	if s.line++; s.line == math.MaxInt32 {
		s.fail("chunk has too many lines")
	}
}

func (s *scanner) skipWordBytes() {
	end := s.pos
	for end < len(s.src) && isWordByte(s.src[end]) {
		end++
	}
	s.pos = end
}

func (s *scanner) scanWord(t *token) tokenKind {
	s.skipWordBytes()
	word := s.src[t.start:s.pos]
	if kind := keyword(word); kind != tokName && (kind != tokGoto || !s.softGoto) {
		return kind
	}
	t.value = stringLiteral(s.intern(word))
	return tokName
}

func (s *scanner) scanPunctuation() tokenKind {
	kind := tokenKind(s.src[s.pos])
	if !isWordByte(s.at(s.pos + 1)) {
		if long := s.longOperator(); long != 0 {
			s.pos += len(spellings[long])
			return long
		}
	}
	s.pos++
	return kind
}

// longOperator returns the token of several punctuation marks at pos, or 0.
func (s *scanner) longOperator() tokenKind {
	var kind tokenKind
	switch s.src[s.pos:min(s.pos+2, len(s.src))] {
	case "==":
		return tokEq
	case "~=":
		return tokNe
	case "<=":
		return tokLe
	case ">=":
		return tokGe
	case "::":
		return tokLabel
	case "..":
		if s.at(s.pos+2) == '.' {
			return tokEllipsis
		}
		return tokConcat
	case "//":
		kind = tokFloorDiv
	case "<<":
		kind = tokShl
	case ">>":
		kind = tokShr
	}
	if !s.integers {
		return 0
	}
	return kind
}

// scanNumeral takes all that might belong to a numeral and then converts it,
// so that "3x" and "1..2" are errors and not two tokens.
func (s *scanner) scanNumeral() literal {
	start := s.pos
	var n number.Number
	var ok bool
	if s.integers {
		s.skipNumeral()
		n, ok = number.Parse(s.src[start:s.pos])
	} else {
		s.skipNumeral51()
		n, ok = number.ParseDual(s.src[start:s.pos])
	}
	if !ok {
		s.failInText("malformed number", s.src[start:s.pos])
	}
	if n.IsFloat {
		return floatLiteral(n.Float)
	}
	return intLiteral(n.Int)
}

func (s *scanner) skipNumeral() {
	if s.at(s.pos) == '.' {
		s.pos++
	}
	marker := byte('e')
	if s.at(s.pos) == '0' && s.at(s.pos+1)|0x20 == 'x' {
		marker = 'p'
		s.pos += len("0x")
	}
	for {
		c := s.at(s.pos)
		if c|0x20 == marker {
			s.skipExponentMarker()
			continue
		}
		_, isHex := number.HexDigit(c)
		if !isHex && c != '.' {
			if isLetter(c) {
				s.pos++
			}
			return
		}
		s.pos++
	}
}

func (s *scanner) skipNumeral51() {
	for isDigit(s.at(s.pos)) || s.at(s.pos) == '.' {
		s.pos++
	}
	if s.at(s.pos)|0x20 == 'e' {
		s.skipExponentMarker()
	}
	s.skipWordBytes()
}

// skipExponentMarker moves over the letter at pos and the sign after it, if any.
func (s *scanner) skipExponentMarker() {
	s.pos++
	if c := s.at(s.pos); c == '+' || c == '-' {
		s.pos++
	}
}
