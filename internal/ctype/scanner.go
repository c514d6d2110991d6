package ctype

import (
	"fmt"
	"strconv"
	"strings"
)

// Error is a fault in a declaration.
type Error struct {
	Message string
	// Near is the token at fault, if any is.
	Near string
	Line int
}

// Error leaves out the line if it is the first, as most types have no other.
func (e *Error) Error() string {
	text := e.Message
	if e.Near != "" {
		text += " near '" + e.Near + "'"
	}
	if e.Line > 1 {
		text += " at line " + strconv.Itoa(e.Line)
	}
	return text
}

// Argument is what a dollar sign stands for: a type, or else a name, or else a number.
type Argument struct {
	Type   *Type
	Name   string
	Number int64
}

type tokenKind uint8

const (
	endToken tokenKind = iota
	punctuation
	keyword
	identifier
	integerToken
	stringToken
	typeToken
)

type token struct {
	kind tokenKind
	// text is a keyword's usual spelling, and a string's content.
	text  string
	value int64
	typ   *Type // of an integer or a typeToken
	line  int
}

// keywords gives each its usual spelling.
var keywords = func() map[string]string {
	all := map[string]string{"_Bool": "bool", "_Complex": "complex", "_Alignof": "alignof", "__alignof": "alignof", "__alignof__": "alignof",
		"__attribute": "attribute", "__attribute__": "attribute", "__extension__": "extension", "_Noreturn": "inline", "__declspec": "declspec"}
	for _, word := range strings.Fields("void bool char short int long float double unsigned struct union enum typedef extern static auto register sizeof") {
		all[word] = word
	}
	for _, word := range strings.Fields("signed complex const volatile restrict inline asm") {
		all[word], all["__"+word], all["__"+word+"__"] = word, word, word
	}
	for _, word := range strings.Fields("__int8 __int16 __int32 __int64 __int128 __ptr32 __ptr64") {
		all[word] = word
	}
	for _, word := range strings.Fields("__cdecl __fastcall __stdcall __thiscall") {
		all[word] = "extension" // these targets have one convention
	}
	return all
}()

// scanner is a value, so that the parser can look ahead by copying it.
type scanner struct {
	token
	scope     *Scope
	source    string
	at, lines int
	arguments []Argument
	// skipping lets any numeral pass, in text that is not parsed.
	skipping bool
}

func (s *scanner) fail(format string, args ...any) {
	panic(&Error{Message: fmt.Sprintf(format, args...), Line: s.line})
}

func (s *scanner) failNear(message string) {
	near := s.text[:min(len(s.text), 80)]
	if s.kind == endToken {
		near = "<eof>"
	}
	panic(&Error{message, near, s.line})
}

// peek returns the next byte, or zero at the end. It passes over spliced lines.
func (s *scanner) peek() byte {
	for s.at < len(s.source) {
		rest := s.source[s.at:]
		switch {
		case rest[0] != '\\':
			return rest[0]
		case strings.HasPrefix(rest, "\\\n"):
			s.at += 2
		case strings.HasPrefix(rest, "\\\r\n"):
			s.at += 3
		default:
			return rest[0]
		}
		s.lines++
	}
	return 0
}

func (s *scanner) take() byte {
	c := s.peek()
	if c != 0 {
		s.at++
	}
	if c == '\n' {
		s.lines++
	}
	return c
}

func (s *scanner) takeIf(c byte) bool { return s.peek() == c && s.take() == c }

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

func isWordByte(c byte) bool {
	return isDigit(c) || c|0x20 >= 'a' && c|0x20 <= 'z' || c == '_' || c >= 0x80
}

// next reads a token.
func (s *scanner) next() {
	for {
		s.peek()
		s.token = token{line: s.lines + 1}
		switch c := s.take(); {
		case c == 0:
		case c == ' ' || c >= '\t' && c <= '\r':
			continue
		case c == '/' && s.takeIf('/'):
			for s.peek() != 0 && s.take() != '\n' {
			}
			continue
		case c == '/' && s.takeIf('*'):
			for s.peek() != 0 && !(s.take() == '*' && s.takeIf('/')) {
			}
			continue
		case isWordByte(c):
			s.word(c)
		case c == '"' || c == '\'':
			s.quoted(c)
		case c == '$' && !s.skipping:
			s.argument()
		default:
			s.kind, s.text = punctuation, string(rune(c))
			if pair := s.text + string(rune(s.peek())); strings.Contains(" || && == != <= >= << >> -> ", " "+pair+" ") {
				s.text = pair
				s.take()
			}
		}
		return
	}
}

func (s *scanner) word(first byte) {
	text := append(make([]byte, 0, 64), first)
	for isWordByte(s.peek()) || isDigit(first) && s.peek() == '.' {
		text = append(text, s.take())
	}
	s.kind, s.text = identifier, string(text)
	if usual, ok := keywords[s.text]; ok {
		s.kind, s.text = keyword, usual
	} else if isDigit(first) {
		s.numeral()
	}
}

func (s *scanner) numeral() {
	digits := strings.TrimRight(s.text, "uUlL")
	suffix := strings.ToLower(s.text[len(digits):])
	n, err := strconv.ParseUint(digits, 0, 64)
	if (err != nil || strings.ContainsAny(digits, "_oO") || len(suffix) > 3) && !s.skipping {
		s.failNear("malformed number")
	}
	size := int64(4)
	if n >= 1<<32 || strings.Contains(suffix, "ll") || strings.Contains(suffix, "l") && longSize() == 8 {
		size = 8
	}
	s.kind, s.value, s.typ = integerToken, int64(n), s.scope.Integer(size, strings.Contains(suffix, "u") || n>>(8*size-1) != 0)
}

func (s *scanner) quoted(quote byte) {
	var text []byte
	for !s.takeIf(quote) {
		c := s.take()
		if c == 0 {
			s.failNear("unfinished string")
		}
		if c == '\\' {
			c = s.escape()
		}
		text = append(text, c)
	}
	s.kind, s.text = stringToken, string(text)
	if quote == '\'' && !s.skipping {
		if len(text) != 1 {
			s.failNear("malformed character")
		}
		s.kind, s.value, s.typ = integerToken, s.scope.Char.Wrap(int64(text[0])), s.scope.Int
	}
}

func (s *scanner) escape() byte {
	digits := func(base, most int) (n byte) {
		for ; most > 0; most-- {
			digit, err := strconv.ParseUint(string(rune(s.peek())), base, 8)
			if err != nil {
				break
			}
			n = n*byte(base) + byte(digit)
			s.take()
		}
		return n
	}
	if s.peek() >= '0' && s.peek() <= '7' {
		return digits(8, 3)
	}
	c := s.take()
	if c == 'x' {
		return digits(16, len(s.source))
	}
	if i := strings.IndexByte("abefnrtv", c); i >= 0 {
		return "\a\b\x1b\f\n\r\t\v"[i]
	}
	return c
}

func (s *scanner) argument() {
	if len(s.arguments) == 0 {
		s.fail("wrong number of type parameters")
	}
	switch a := s.arguments[0]; {
	case a.Type != nil:
		s.kind, s.text, s.typ = typeToken, "$", a.Type
	case a.Name != "":
		s.kind, s.text = identifier, strings.Clone(a.Name)
	default:
		s.kind, s.text, s.value, s.typ = integerToken, "$", a.Number, s.scope.Int64
	}
	s.arguments = s.arguments[1:]
}

// is reports whether the token is a given keyword or punctuation.
func (s *scanner) is(text string) bool {
	return (s.kind == punctuation || s.kind == keyword) && s.text == text
}

func (s *scanner) accept(text string) bool {
	if !s.is(text) {
		return false
	}
	s.next()
	return true
}

func (s *scanner) expect(text string) {
	if !s.accept(text) {
		s.failNear("'" + text + "' expected")
	}
}

// skipGroup passes over the token, which opens a group, and all up to its match.
func (s *scanner) skipGroup(closer string) {
	opener := s.text
	s.skipping = true
	for depth := 1; depth > 0; {
		s.next()
		switch {
		case s.kind == endToken:
			s.expect(closer)
		case s.is(opener):
			depth++
		case s.is(closer):
			depth--
		}
	}
	s.skipping = false
	s.next()
}
