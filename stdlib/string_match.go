package stdlib

import (
	"strings"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib/pattern"
)

// patternLibrary is the state of find, match, gmatch and gsub.
type patternLibrary struct {
	// engine is made on first use, which keeps a new state small.
	engine     *patternEngine
	gmatchStep interp.Native
}

// patternEngine is shared by nested calls, so each reads the captures of a
// match before it lets Lua code run.
type patternEngine struct {
	patternCache
	matcher pattern.Matcher
}

// search is a compiled pattern and a rooted subject.
type search struct {
	m       *interp.Machine
	matcher *pattern.Matcher
	program *pattern.Program
	subject string
	// start and end delimit the last match.
	start, end int
	// resume is where a series of matches goes on.
	resume int
}

// begin starts a search. It is a collection point.
func (p *patternLibrary) begin(s *search, m *interp.Machine, subject string, source *gcrt.String, caret pattern.Caret) {
	if p.engine == nil {
		p.engine = new(patternEngine)
		p.engine.matcher.Spend = func(work int) { m.Spend(matchWork.Times(work)) }
	}
	m.Spend(interp.ScanWork.Times(source.Len()))
	p.engine.matcher.ForgetWork()
	s.m, s.matcher, s.program, s.subject = m, &p.engine.matcher, p.engine.compile(m, source, caret), subject
}

// find looks for a match that starts at the offset from or later.
func (s *search) find(from int) bool {
	var err error
	if s.start, s.end, err = s.matcher.Find(s.program, s.subject, from); err != nil {
		s.fail(err)
	}
	return s.start >= 0
}

// findAfter is find for a series of matches, in which none is empty right
// after the one before. previousEnd is negative at first. In Lua 5.1 one may
// be, unless the one before was empty too.
func (s *search) findAfter(from, previousEnd int) bool {
	if s.m.Is51() {
		found := s.find(from)
		if s.resume = s.end; s.start == s.end {
			s.resume++
		}
		return found
	}
	found := s.find(from) && (s.end != previousEnd || s.find(from+1))
	s.resume = s.end
	return found
}

// capture returns the bytes of capture i, or its position as an integer. The
// whole match stands in for the first capture of a pattern that has none.
func (s *search) capture(i int) (text string, position gcrt.Value) {
	if i >= s.program.Captures() {
		if i > 0 {
			s.fail(pattern.InvalidCapture(i + 1))
		}
		return s.subject[s.start:s.end], gcrt.Nil
	}
	start, end := s.matcher.Capture(i)
	switch s.program.Kind(i) {
	case pattern.Position:
		return "", gcrt.Int(int64(start) + 1)
	case pattern.Unfinished:
		s.m.Errorf("%s", pattern.ErrUnfinishedCapture)
	}
	return s.subject[start:end], gcrt.Nil
}

func (s *search) captureValue(i int) gcrt.Value {
	text, position := s.capture(i)
	if !position.IsNil() {
		return position
	}
	return copyString(s.m, text)
}

// pushCaptures pushes every capture, but at least the given number, and counts them.
func (s *search) pushCaptures(atLeast int) int {
	n := max(s.program.Captures(), atLeast)
	for i := range n {
		s.m.Push(s.captureValue(i))
	}
	return n
}

// startArg returns the offset that argument 3 starts a search at. In Lua 5.1 it
// is never past the end.
func startArg(m *interp.Machine, subject string) int {
	from := startOffset(m.OptInt(3, 1), len(subject))
	if m.Is51() {
		return min(from, len(subject))
	}
	return from
}

// fail raises a fault in the pattern.
func (s *search) fail(err error) {
	message := err.Error()
	if s.m.Is51() && strings.HasPrefix(message, "invalid capture index") {
		message = "invalid capture index"
	} else if s.m.Is51() && strings.HasSuffix(message, "'%b')") {
		message = "unbalanced pattern"
	}
	s.m.Errorf("%s", message)
}

func (p *patternLibrary) find(m *interp.Machine) int {
	subject, source := m.CheckString(1), m.CheckString(2)
	from := startArg(m, subject)
	if from > len(subject) {
		return m.Return(gcrt.Nil)
	}
	if m.Arg(4).Truthy() || pattern.IsPlain(source) {
		skip := indexPlain(m, subject[from:], source)
		if skip < 0 {
			return m.Return(gcrt.Nil)
		}
		return pushRange(m, from+skip, from+skip+len(source))
	}
	var s search
	if p.begin(&s, m, subject, m.Arg(2).Str(), pattern.CaretAnchors); !s.find(from) {
		return m.Return(gcrt.Nil)
	}
	return pushRange(m, s.start, s.end) + s.pushCaptures(0)
}

// indexPlain is strings.Index, paid for.
func indexPlain(m *interp.Machine, subject, text string) int {
	skip := strings.Index(subject, text)
	searched := len(subject)
	if skip >= 0 {
		searched = skip
	}
	if len(text) > 1 {
		searched *= 2
	}
	m.Spend(interp.CopyWork.Times(searched + 2*len(text)))
	return skip
}

// pushRange pushes the first and last position between two offsets.
func pushRange(m *interp.Machine, start, end int) int {
	m.Push(gcrt.Int(int64(start) + 1))
	m.Push(gcrt.Int(int64(end)))
	return 2
}

func (p *patternLibrary) match(m *interp.Machine) int {
	subject, _ := m.CheckString(1), m.CheckString(2)
	from := startArg(m, subject)
	var s search
	if p.begin(&s, m, subject, m.Arg(2).Str(), pattern.CaretAnchors); !s.find(from) {
		return m.Return(gcrt.Nil)
	}
	return s.pushCaptures(1)
}

// The upvalues of the function that gmatch returns.
const (
	gmatchSubject = iota
	gmatchPattern
	gmatchFrom
	gmatchPreviousEnd
)

func (p *patternLibrary) gmatch(m *interp.Machine) int {
	subject, _ := m.CheckString(1), m.CheckString(2)
	from := 0
	if !m.Is51() {
		from = startArg(m, subject)
	}
	return m.Return(m.NewFunction(p.gmatchStep, interp.BuiltinNone, m.Arg(1), m.Arg(2), gcrt.Int(int64(from)), gcrt.Int(-1)))
}

func (p *patternLibrary) nextMatch(m *interp.Machine) int {
	state := m.Callee()
	var s search
	p.begin(&s, m, state.Upvalue(gmatchSubject).Str().View(), state.Upvalue(gmatchPattern).Str(), pattern.CaretLiteral)
	if !s.findAfter(int(state.Upvalue(gmatchFrom).Int()), int(state.Upvalue(gmatchPreviousEnd).Int())) {
		return 0
	}
	m.SetNativeUpvalue(state, gmatchFrom, gcrt.Int(int64(s.resume)))
	m.SetNativeUpvalue(state, gmatchPreviousEnd, gcrt.Int(int64(s.end)))
	return s.pushCaptures(1)
}
