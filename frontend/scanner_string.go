package frontend

import (
	"fmt"
	"math"
	"math/bits"
	"strings"
	"unicode/utf8"

	"github.com/luajitgo/luajitgo/internal/number"
)

// longBracket reports whether pos is at "[[", "[=[" and so on, or at the
// closing forms if bracket is ']'. level counts the '=' signs either way.
func (s *scanner) longBracket(bracket byte) (level int, ok bool) {
	if s.at(s.pos) != bracket {
		return 0, false
	}
	for s.at(s.pos+1+level) == '=' {
		level++
	}
	return level, s.at(s.pos+1+level) == bracket
}

// A longText is what a long bracket encloses.
type longText string

const (
	longString  longText = "string"
	longComment longText = "comment"
)

// skipLongBracket moves from an opening long bracket past its closing one. For
// a string it returns the text between them, without a leading line end.
func (s *scanner) skipLongBracket(level int, what longText) string {
	firstLine := s.line
	s.pos += level + 2
	if isLineEnd(s.at(s.pos)) {
		s.skipLineEnd()
	}
	for start := s.pos; what == longComment && s.goesOn() || s.has(s.pos); {
		switch s.src[s.pos] {
		case '\n', '\r':
			s.skipLineEnd()
			continue
		case ']':
			if n, ok := s.longBracket(']'); ok && n == level {
				end := s.pos
				if s.pos += level + 2; what == longComment {
					return ""
				}
				return s.src[start:end]
			}
		case '[':
			if s.oldStrings && level == 0 && s.at(s.pos+1) == '[' {
				s.failInText("nesting of [[...]] is deprecated", "[")
			}
		}
		s.pos++
	}
	message := "unfinished long " + string(what)
	if !s.oldMessages {
		message += fmt.Sprintf(" (starting at line %d)", firstLine)
	}
	s.failAtEOF(message)
	return ""
}

func (s *scanner) scanLongString() string {
	level, ok := s.longBracket('[')
	if !ok {
		s.pos += 1 + level
		s.failInText("invalid long string delimiter", s.src[s.pos-1-level:s.pos])
	}
	body := s.skipLongBracket(level, longString)
	if !strings.Contains(body, "\r") {
		return body
	}
	text := s.decoded[:0]
	for i := 0; i < len(body); {
		if isLineEnd(body[i]) {
			text, i = append(text, '\n'), afterLineEnd(body, i)
		} else {
			text, i = append(text, body[i]), i+1
		}
	}
	s.decoded = text
	return string(text)
}

// scanQuoted returns the value of the quoted string at pos.
func (s *scanner) scanQuoted() string {
	quote := s.src[s.pos]
	s.pos++
	for escaped := false; ; escaped = true {
		start, end := s.pos, s.pos
		for ; s.has(end); end++ {
			if c := s.src[end]; c == quote || c == '\\' || isLineEnd(c) {
				break
			}
		}
		if end == len(s.src) {
			s.failAtEOF("unfinished string")
		}
		plain, stop := s.src[start:end], s.src[end]
		s.pos = end + 1
		if stop == quote && !escaped {
			return plain
		}
		if !escaped {
			s.decoded = append(s.decoded[:0], quote) // messages show the quote too
		}
		s.decoded = append(s.decoded, plain...)
		switch {
		case stop == quote:
			return string(s.decoded[1:])
		case stop != '\\':
			s.failInText("unfinished string", string(s.decoded))
		case s.has(s.pos):
			s.decodeEscape()
		}
	}
}

// decodeEscape appends to decoded what the escape stands for whose backslash precedes pos.
func (s *scanner) decodeEscape() {
	const letters, meanings = `abfnrtv\"'`, "\a\b\f\n\r\t\v\\\"'"
	start, c := s.pos-1, s.src[s.pos]
	switch i := strings.IndexByte(letters, c); {
	case i >= 0:
		c = meanings[i]
		s.pos++
	case isLineEnd(c):
		c = '\n'
		s.skipLineEnd()
	case isDigit(c):
		c = s.decimalEscape(start)
	case s.oldStrings:
		s.pos++
	case c == 'x':
		s.pos++
		c = s.escapeDigit(start) << 4
		c |= s.escapeDigit(start)
	case c == 'u':
		s.decoded = appendUTF8(s.decoded, s.codePointEscape(start))
		return
	case c == 'z':
		s.pos++
		for isSpace(s.at(s.pos)) {
			s.skipSpaceByte()
		}
		return
	default:
		s.failInEscape(start, "invalid escape sequence")
	}
	s.decoded = append(s.decoded, c)
}

func (s *scanner) decimalEscape(start int) byte {
	value := 0
	for ; s.pos <= start+3 && isDigit(s.at(s.pos)); s.pos++ {
		value = value*10 + int(s.src[s.pos]-'0')
	}
	if value > math.MaxUint8 {
		if s.oldStrings {
			s.failInText("escape sequence too large", string(s.decoded))
		}
		s.failInEscape(start, "decimal escape too large")
	}
	return byte(value)
}

func (s *scanner) escapeDigit(start int) byte {
	digit, ok := number.HexDigit(s.at(s.pos))
	if !ok {
		s.failInEscape(start, "hexadecimal digit expected")
	}
	s.pos++
	return digit
}

func (s *scanner) codePointEscape(start int) uint32 {
	if s.pos++; s.at(s.pos) != '{' {
		s.failInEscape(start, "missing '{'")
	}
	s.pos++
	value := uint64(s.escapeDigit(start))
	for ; s.at(s.pos) != '}'; s.pos++ {
		digit, ok := number.HexDigit(s.at(s.pos))
		if !ok {
			s.failInEscape(start, "missing '}'")
		}
		if value = value<<4 | uint64(digit); value > math.MaxInt32 {
			s.failInEscape(start, "UTF-8 value too large")
		}
	}
	if s.plainEscapeErrors && !utf8.ValidRune(rune(value)) {
		s.failInEscape(start, "")
	}
	s.pos++
	return uint32(value)
}

// failInEscape shows the string so far, then the escape as written through the byte at pos.
func (s *scanner) failInEscape(start int, message string) {
	if s.plainEscapeErrors {
		s.failInText("invalid escape sequence", string(s.decoded))
	}
	s.failInText(message, string(s.decoded)+s.src[start:min(s.pos+1, len(s.src))])
}

// appendUTF8 uses the original UTF-8, which takes surrogates and up to 31 bits.
func appendUTF8(dst []byte, code uint32) []byte {
	if code < 0x80 {
		return append(dst, byte(code))
	}
	// With n trailing bytes, a sequence holds 5n+6 bits.
	trailing := (bits.Len32(code) - 2) / 5
	dst = append(dst, ^byte(0xff>>(trailing+1))|byte(code>>(6*trailing)))
	for i := trailing - 1; i >= 0; i-- {
		dst = append(dst, 0x80|byte(code>>(6*i))&0x3f)
	}
	return dst
}
