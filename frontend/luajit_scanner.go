package frontend

import (
	"strconv"
	"strings"

	"github.com/luajitgo/luajitgo/internal/number"
)

// This file scans what only LuaJIT has: its operators, numerals and file headers.

// skipHeader moves over a byte order mark and a first line that starts with '#'.
func (s *scanner) skipHeader() {
	if s.at(0) == 0xef && s.at(1) == 0xbb && s.at(2) == 0xbf {
		s.pos = 3
	}
	if s.at(s.pos) == '#' {
		s.skipRestOfLine()
	}
}

// newOperator returns the token at pos that only LuaJIT has, or 0.
func (s *scanner) newOperator() tokenKind {
	first, second := s.src[s.pos], s.at(s.pos+1)
	if first == '~' && second == '>' {
		if s.at(s.pos+2) != '>' {
			s.failInText("unexpected symbol", "~")
		}
		return tokSar
	}
	for kind := tokShl; kind <= tokArrow; kind++ {
		if text := spellings[kind]; len(text) == 2 && text[0] == first && text[1] == second {
			return kind
		}
	}
	return 0
}

// scanRichNumeral is scanNumeral for LuaJIT, which ignores underscores and has
// suffixes for C data.
func (s *scanner) scanRichNumeral() literal {
	text, marker := s.decoded[:0], byte('e')
	for {
		c := s.at(s.pos)
		isSign := (c == '+' || c == '-') && text[len(text)-1]|0x20 == marker
		if !isWordByte(c) && c < 0x80 && c != '.' && !isSign {
			break
		}
		if len(text) == 1 && text[0] == '0' && c|0x20 == 'x' {
			marker = 'p'
		}
		if c != '_' {
			text = append(text, c)
		}
		s.pos++
	}
	s.decoded = text
	v, ok := richNumeral(strings.ToLower(string(text)))
	if !ok {
		s.failInText("malformed number", string(text))
	}
	return v
}

// richNumeral converts a numeral in lower case.
func richNumeral(text string) (literal, bool) {
	for _, suffix := range [...]string{"ull", "llu", "ll"} {
		if digits, ok := strings.CutSuffix(text, suffix); ok {
			v := literal{kind: ConstUint64}
			if suffix == "ll" {
				v.kind = ConstInt64
			}
			v.bits, ok = parseUint64(digits)
			return v, ok
		}
	}
	text, isImaginary := strings.CutSuffix(text, "i")
	n, ok := number.ParseLuaJIT(text)
	v := intLiteral(n.Int)
	if n.IsFloat {
		v = floatLiteral(n.Float)
	}
	if isImaginary {
		v = floatLiteral(v.float())
		v.kind = ConstImaginary
	}
	return v, ok
}

func parseUint64(digits string) (uint64, bool) {
	base := 10
	if rest, ok := strings.CutPrefix(digits, "0x"); ok {
		digits, base = rest, 16
	} else if rest, ok := strings.CutPrefix(digits, "0b"); ok {
		digits, base = rest, 2
	}
	n, err := strconv.ParseUint(digits, base, 64)
	return n, err == nil
}
