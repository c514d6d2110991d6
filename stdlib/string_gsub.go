package stdlib

import (
	"math"
	"strings"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib/pattern"
)

func (p *patternLibrary) gsub(m *interp.Machine) int {
	if m.Size() < 3 || m.PresentArg(1).Tag != gcrt.TagString || m.PresentArg(2).Tag != gcrt.TagString {
		m.CheckString(1)
		m.CheckString(2)
	}
	limit := int64(math.MaxInt64)
	if m.Size() > 3 {
		limit = m.OptInt(4, limit)
	}
	if v := m.Arg(3); v.IsNumber() {
		m.CheckString(3)
	} else if v.Tag != gcrt.TagString && v.Tag != gcrt.TagTable && !v.IsFunction() {
		if m.Rules.Messages.Old() {
			m.ArgError(3, "string/function/table expected")
		}
		m.TypeError(3, "string/function/table")
	}
	var s search
	if limit <= 0 || !p.first(&s, m, m.PresentArg(1).Str().View(), m.PresentArg(2).Str(), pattern.CaretAnchors, 0) {
		return m.ReturnPair(m.Arg(1), gcrt.Int(0))
	}
	if s.program.Anchored() {
		limit = 1
	}
	return p.replace(&s, limit)
}

// replace is the rest of gsub, once s has found the first match.
func (p *patternLibrary) replace(s *search, limit int64) int {
	m, subject := s.m, s.subject
	replacement, template := m.Arg(3), ""
	isTemplate := replacement.Tag == gcrt.TagString
	if isTemplate {
		template = replacement.Str().View()
	}
	isLiteral := isTemplate && strings.IndexByte(template, '%') < 0
	var (
		scratch [scratchSize]byte
		b, buf  = newBuilder(m), scratch[:0]
		count   int64
		work    = meter{m: m}
		copied  = -1 // the end of the last match that was replaced
	)
	for more := true; more; more = count < limit && s.findAfter(resumeAt(m, s.start, s.end), s.end) {
		work.add(conversionWork + interp.ScanWork.Times(len(template)))
		if count++; !isTemplate {
			serial := s.program.serial
			replaced := s.pushReplacement(replacement)
			if s.program.serial != serial { // the replacement has used other patterns
				s.program = p.engine.compile(m, m.Arg(2).Str(), pattern.CaretAnchors)
			}
			if !replaced {
				continue
			}
		}
		if copied < 0 {
			buf, copied = b.room(buf, len(subject)+len(subject)/8), 0
		}
		if copied < s.start {
			buf = b.add(buf, subject[copied:s.start])
		}
		switch copied = s.end; {
		case isLiteral:
			buf = b.add(buf, template)
		case isTemplate:
			buf = s.expand(b, buf, template)
		default:
			buf = b.addValue(buf, m.Pop())
		}
	}
	if copied < 0 {
		return m.ReturnPair(m.Arg(1), gcrt.Int(count))
	}
	return m.ReturnPair(b.result(b.add(buf, subject[copied:])), gcrt.Int(count))
}

// pushReplacement pushes what a table or function gives for the last match. It
// reports false, and pushes nothing, if that says to keep the match.
func (s *search) pushReplacement(source gcrt.Value) bool {
	m := s.m
	var v gcrt.Value
	if source.Tag == gcrt.TagTable {
		key := s.captureValue(0)
		if v = m.Get(source.Table(), key); v.IsNil() && source.Table().Meta != 0 {
			v = m.Index(source, key)
			s.matcher.ForgetWork()
		}
	} else if s.program.Captures() <= 1 {
		v = m.Apply(source, s.captureValue(0))
	} else {
		m.Push(source)
		m.Call(s.pushCaptures(), 1)
		v = m.Pop()
	}
	if source.Tag != gcrt.TagTable {
		s.matcher.ForgetWork() // what nested searches left depends on the cache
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
		if buf, template = appendUpToPercent(b, buf, template); template == "" {
			return buf
		}
		rest := template[1:]
		switch {
		case rest == "" && s.m.Rules.OldPatterns:
			return b.add(buf, "\x00")
		case s.m.Rules.OldPatterns && rest[0]-'0' > 9:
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
