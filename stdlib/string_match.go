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
	program *cachedPattern
	subject string
	// start and end delimit the last match.
	start, end int
}

// begin starts a search. It is a collection point.
func (p *patternLibrary) begin(s *search, m *interp.Machine, subject string, source *gcrt.String, caret pattern.Caret) {
	if p.engine == nil {
		p.engine = newPatternEngine(m)
	}
	e := p.engine
	m.Spend(patternWork.Times(source.Len()))
	e.matcher.ForgetWork()
	s.m, s.matcher, s.subject = m, &e.matcher, subject
	s.program = e.compile(m, source, caret)
}

// findOnce is begin and find, for an offset within the subject.
func (p *patternLibrary) findOnce(s *search, m *interp.Machine, subject string, source *gcrt.String, from int) bool {
	if pattern.RulesOut(source.View(), subject[from:]) {
		return false
	}
	p.begin(s, m, subject, source, pattern.CaretAnchors)
	return s.find(from)
}

func newPatternEngine(m *interp.Machine) *patternEngine {
	e := &patternEngine{patternCache: patternCache{sets: make([]patternSet, firstPatternSets)}}
	e.matcher.Spend = func(work int) { m.Spend(matchWork.Times(work)) }
	return e
}

// find looks for a match that starts at the offset from or later.
func (s *search) find(from int) bool {
	s.start, s.end = s.matcher.Find(&s.program.Program, s.subject, from)
	if s.matcher.Fault != nil {
		s.fail(s.matcher.Fault)
	}
	return s.start >= 0
}

// findAfter is find for a series of matches, in which none is empty right
// after the one before. previousEnd is negative at first. In Lua 5.1 one may
// be, unless the one before was empty too.
func (s *search) findAfter(from, previousEnd int) bool {
	return s.find(from) && (s.end != previousEnd || s.m.Is51() || s.find(from+1))
}

// resumeAt returns where a series goes on after the last match.
func (s *search) resumeAt() int {
	if s.start == s.end && s.m.Is51() {
		return s.end + 1
	}
	return s.end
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
	start, end := s.start, s.end
	if s.program.Captures() > 0 {
		if start, end = s.matcher.Capture(i); s.program.Kind(i) != pattern.Text {
			_, position := s.capture(i)
			return position
		}
	}
	if end-start > scratchSize {
		return copyString(s.m, s.subject[start:end])
	}
	return s.m.NewString(s.subject[start:end]).Value()
}

// pushCaptures pushes every capture, but at least the given number, and counts them.
func (s *search) pushCaptures(atLeast int) int {
	n := max(s.program.Captures(), atLeast)
	for i := range n {
		s.m.Push(s.captureValue(i))
	}
	return n
}

// textArgs returns the subject and the pattern.
func textArgs(m *interp.Machine) (subject string, source *gcrt.String) {
	if m.Size() < 2 || m.PresentArg(1).Tag != gcrt.TagString || m.PresentArg(2).Tag != gcrt.TagString {
		m.CheckString(1)
		m.CheckString(2)
	}
	return m.PresentArg(1).Str().View(), m.PresentArg(2).Str()
}

// searchArgs is textArgs, with the offset that argument 3 starts a search at.
// In Lua 5.1 that is never past the end.
func searchArgs(m *interp.Machine) (subject string, source *gcrt.String, from int) {
	subject, source = textArgs(m)
	if m.Size() < 3 {
		return subject, source, 0
	}
	if v := m.PresentArg(3); v.Tag == gcrt.TagInt && v.Bits-1 < uint64(len(subject)) {
		return subject, source, int(v.Bits - 1)
	}
	if from = startOffset(m.OptInt(3, 1), len(subject)); m.Is51() {
		from = min(from, len(subject))
	}
	return subject, source, from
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
	subject, source, from := searchArgs(m)
	if from > len(subject) {
		return m.Return(gcrt.Nil)
	}
	if text := source.View(); m.Arg(4).Truthy() || pattern.IsPlain(text) {
		skip := indexPlain(m, subject[from:], text)
		if skip < 0 {
			return m.Return(gcrt.Nil)
		}
		return pushRange(m, from+skip, from+skip+len(text))
	}
	var s search
	if !p.findOnce(&s, m, subject, source, from) {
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
	subject, source, from := searchArgs(m)
	var s search
	if from > len(subject) || !p.findOnce(&s, m, subject, source, from) {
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
	if m.Is51() {
		m.SetSize(min(m.Size(), 2))
	}
	_, _, from := searchArgs(m)
	return m.Return(m.NewFunction(p.gmatchStep, interp.BuiltinNone, m.Arg(1), m.Arg(2), gcrt.Int(int64(from)), gcrt.Int(-1)))
}

func (p *patternLibrary) nextMatch(m *interp.Machine) int {
	state := m.Callee()
	var s search
	p.begin(&s, m, state.Upvalue(gmatchSubject).Str().View(), state.Upvalue(gmatchPattern).Str(), pattern.CaretLiteral)
	if !s.findAfter(int(state.Upvalue(gmatchFrom).Int()), int(state.Upvalue(gmatchPreviousEnd).Int())) {
		return 0
	}
	m.SetNativeUpvalue(state, gmatchFrom, gcrt.Int(int64(s.resumeAt())))
	m.SetNativeUpvalue(state, gmatchPreviousEnd, gcrt.Int(int64(s.end)))
	return s.pushCaptures(1)
}
