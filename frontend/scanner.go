package frontend

import (
	"math"

	"github.com/luajitgo/luajitgo/internal/number"
)

// scanner cuts source text into tokens, one or two ahead of the parser.
type scanner struct {
	*rules
	dialect   Dialect
	chunkName string
	window
	pos int

	// line is the line of pos, that is, where the latest token scanned ends.
	// Messages cite it. consumedLine is what line was before the last advance,
	// and new instructions take it.
	line, consumedLine int

	tok, ahead token
	hasAhead   bool

	// poll is Options.Poll, and tokens counts toward its next call.
	poll   func()
	tokens uint

	symbols symbolTable
	decoded []byte // scratch space for a string with escapes
}

// TokensPerPoll is how many tokens lie between two calls of Options.Poll.
const TokensPerPoll = 1 << 12

func (s *scanner) advance() {
	if s.tokens++; s.tokens%TokensPerPoll == 0 && s.poll != nil {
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

func (s *scanner) intern(text string) *symbol { return s.symbols.intern(text, len(s.src)-s.pos) }

// at returns the byte at offset i, or 0 past the end.
func (s *scanner) at(i int) byte {
	if uint(i) < uint(len(s.src)) {
		return s.src[i]
	}
	return s.beyond(i)
}

//go:noinline
func (s *scanner) beyond(i int) byte {
	if s.reach(i) {
		return s.src[i]
	}
	return 0
}

func isDigit(c byte) bool    { return c-'0' <= 9 }
func isLetter(c byte) bool   { return c|0x20-'a' < 26 || c == '_' }
func isWordByte(c byte) bool { return wordBytes[c>>6]&(1<<(c&63)) != 0 }

var wordBytes = [4]uint64{0x3ff << '0', (1<<26-1)<<('A'-64) | (1<<26-1)<<('a'-64) | 1<<('_'-64)}

func (s *scanner) scan(t *token) {
	c := s.skipBlanks()
	t.start = s.pos
	switch {
	case isLetter(c):
		t.kind = s.scanWord(t)
	case c == ',' || c == '(' || c == ')' || c == '{' || c == '}':
		t.kind = tokenKind(c)
		s.pos++
	case isDigit(c) || c == '.' && isDigit(s.at(s.pos+1)):
		t.kind, t.value = tokNumber, s.scanNumeral()
	case c == '"' || c == '\'':
		t.kind, t.value = tokString, stringLiteral(s.intern(s.scanQuoted()))
	case c == '[' && (s.at(s.pos+1) == '[' || s.at(s.pos+1) == '='):
		t.kind, t.value = tokString, stringLiteral(s.intern(s.scanLongString()))
	case s.pos == len(s.src):
		t.kind = tokEOF
	case c >= 0x80 && s.wideNames:
		t.kind = s.scanWord(t)
	default:
		t.kind = s.scanPunctuation()
	}
	t.end = s.pos
	s.held.Bytes += t.end - t.start
}

// dropScanned forgets the text before pos. It must not happen within a token.
func (s *scanner) dropScanned() {
	s.drop(s.pos)
	s.pos = 0
}

// goesOn reports whether there is a byte at pos, between two tokens.
func (s *scanner) goesOn() bool { return s.read == nil && s.pos < len(s.src) || s.goesOnInPieces() }

func (s *scanner) goesOnInPieces() bool {
	if s.read != nil {
		s.dropScanned()
	}
	return s.reach(s.pos)
}

func isSpace(c byte) bool { return c == ' ' || c-'\t' <= '\r'-'\t' }

// skipSpaceByte moves over the white space or line end at pos.
func (s *scanner) skipSpaceByte() {
	if isLineEnd(s.src[s.pos]) {
		s.skipLineEnd()
	} else {
		s.pos++
	}
}

// skipBlanks moves over white space and comments. It returns the byte after
// them, or 0 at the end.
func (s *scanner) skipBlanks() byte {
	for s.goesOn() {
		src, pos := s.src, s.pos
		for pos < len(src)-1 && (src[pos] == ' ' || src[pos] == '\t') {
			pos++
		}
		s.pos = pos
		switch c := src[pos]; {
		case isSpace(c):
			s.skipSpaceByte()
		case c == '-' && s.at(pos+1) == '-':
			s.skipComment()
		default:
			return c
		}
	}
	return 0
}

func (s *scanner) skipComment() {
	s.pos += len("--")
	if level, ok := s.longBracket('['); ok {
		s.skipLongBracket(level, longComment)
		return
	}
	s.skipRestOfLine()
}

func (s *scanner) skipRestOfLine() {
	for s.goesOn() {
		src, pos := s.src, s.pos
		for pos < len(src) && !isLineEnd(src[pos]) {
			pos++
		}
		if s.pos = pos; pos < len(src) {
			return
		}
	}
}

func (s *scanner) skipLineEnd() {
	s.has(s.pos + 1)
	s.pos = afterLineEnd(s.src, s.pos)
	if s.line++; s.line == math.MaxInt32 {
		s.fail("chunk has too many lines")
	}
}

func (s *scanner) skipWordBytes() {
	for more := true; more; more = s.pos == len(s.src) && s.extend() {
		src, end := s.src, s.pos
		for end < len(src) && (isWordByte(src[end]) || src[end] >= 0x80 && s.wideNames) {
			end++
		}
		s.pos = end
	}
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
	if next := s.at(s.pos + 1); next > ' ' && !isWordByte(next) {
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
	switch {
	case s.newSyntax:
		return s.newOperator()
	case s.integers:
		return kind
	}
	return 0
}

// scanNumeral takes all that might belong to a numeral and then converts it,
// so that "3x" and "1..2" are errors and not two tokens.
func (s *scanner) scanNumeral() literal {
	start := s.pos
	if n, ok := s.scanSmallInteger(); ok {
		return intLiteral(n)
	}
	if s.richNumerals {
		return s.scanRichNumeral()
	}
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

// scanSmallInteger takes the commonest kind of numeral in one pass.
func (s *scanner) scanSmallInteger() (n int64, ok bool) {
	const mostDigits = 15 // within what every dialect keeps as an integer
	for i, c := range []byte(s.src[s.pos:min(s.pos+mostDigits+1, len(s.src))]) {
		if !isDigit(c) {
			if ok = !isLetter(c) && c != '.' && c < 0x80; ok {
				s.pos += i
			}
			return n, ok
		}
		n = n*10 + int64(c-'0')
	}
	if ok = s.read == nil && len(s.src)-s.pos <= mostDigits; ok {
		s.pos = len(s.src)
	}
	return n, ok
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
