package stdlib

import (
	"math"
	"strings"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib/pattern"
)

func (p *patternLibrary) gsub(m *interp.Machine) int {
	subject, _ := m.CheckString(1), m.CheckString(2)
	limit, replacement := m.OptInt(4, math.MaxInt64), m.Arg(3)
	template, isTemplate := "", interp.Joinable(replacement.Tag)
	if isTemplate {
		template = m.CheckString(3)
		m.Spend(interp.CopyWork.Times(len(template)))
	} else if replacement.Tag != gcrt.TagTable && !replacement.IsFunction() {
		if m.Is51() {
			m.ArgError(3, "string/function/table expected")
		}
		m.TypeError(3, "string/function/table")
	}
	isLiteral := isTemplate && strings.IndexByte(template, '%') < 0

	var s search
	p.begin(&s, m, subject, m.Arg(2).Str(), pattern.CaretAnchors)
	if s.program.Anchored() {
		limit = min(limit, 1)
	}
	var (
		scratch [scratchSize]byte
		b, buf  = newBuilder(m), scratch[:0]
		count   int64
		work    = meter{m: m}
		copied  = -1 // the end of the last match that was replaced
	)
	for end := -1; count < limit && s.findAfter(s.resume, end); count++ {
		work.add(conversionWork + interp.ScanWork.Times(len(template)))
		end = s.end
		if !isTemplate && !s.pushReplacement(replacement) {
			continue
		}
		if copied < 0 {
			buf, copied = b.room(buf, len(subject)), 0
		}
		buf, copied = b.add(buf, subject[copied:s.start]), end
		switch {
		case isLiteral:
			buf = b.add(buf, template)
		case isTemplate:
			buf = s.expand(b, buf, template)
		default:
			buf = b.addValue(buf, m.Pop())
		}
	}
	if copied < 0 {
		m.Push(m.Arg(1))
	} else {
		m.Push(b.result(b.add(buf, subject[copied:])))
	}
	m.Push(gcrt.Int(count))
	return 2
}

// pushReplacement pushes what a table or function gives for the last match. It
// reports false, and pushes nothing, if that says to keep the match.
func (s *search) pushReplacement(source gcrt.Value) bool {
	m := s.m
	var v gcrt.Value
	if source.Tag == gcrt.TagTable {
		v = m.Index(source, s.captureValue(0))
	} else if s.program.Captures() <= 1 {
		v = m.Apply(source, s.captureValue(0))
	} else {
		m.Push(source)
		m.Call(s.pushCaptures(1), 1)
		v = m.Pop()
	}
	if !v.Truthy() {
		return false
	}
	if !interp.Joinable(v.Tag) {
		m.Errorf("invalid replacement value (a %s)", v.Tag.TypeName())
	}
	m.Push(v)
	return true
}

// expand appends template, with the last match's captures for its escapes.
func (s *search) expand(b builder, buf []byte, template string) []byte {
	for {
		literal, rest, escaped := strings.Cut(template, "%")
		if buf = b.add(buf, literal); !escaped {
			return buf
		}
		switch {
		case rest == "" && s.m.Is51():
			return b.add(buf, "\x00")
		case s.m.Is51() && rest[0]-'0' > 9:
			buf = b.add(buf, rest[:1])
		case rest == "" || rest[0] != '%' && rest[0]-'0' > 9:
			s.m.Errorf("invalid use of '%%' in replacement string")
		case rest[0] == '%':
			buf = b.add(buf, "%")
		case rest[0] == '0':
			buf = b.add(buf, s.subject[s.start:s.end])
		default:
			if text, position := s.capture(int(rest[0] - '1')); position.IsNil() {
				buf = b.add(buf, text)
			} else {
				buf = b.addValue(buf, position)
			}
		}
		template = rest[1:]
	}
}
