package stdlib

import (
	"strings"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib/pattern"
)

// patternLibrary is the state of find, match, gmatch and gsub. Nested calls share
// it, so each reads the captures of a match before it lets Lua code run.
type patternLibrary struct {
	// engine is made on first use, which keeps a new state small.
	engine *patternEngine
	// iterated is the program that gmatch used last.
	iterated *cachedPattern
}

type patternEngine struct {
	patternCache
	// quiet is the matcher of the shortcuts, which gives up where the other spends.
	matcher, quiet pattern.Matcher
}

func newPatternEngine(m *interp.Machine) *patternEngine {
	e := &patternEngine{patternCache: patternCache{sets: make([]patternSet, firstPatternSets)}}
	e.matcher.Spend = func(work int) bool {
		m.Spend(matchWork.Times(work))
		return true
	}
	e.quiet.Spend = func(int) bool { return m.Interrupts()&interp.InterruptHost == 0 }
	return e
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

// first starts a search, and looks for a match from an offset within the subject
// on. It is a collection point.
func (p *patternLibrary) first(s *search, m *interp.Machine, subject string, source *gcrt.String, caret pattern.Caret, from int) bool {
	e := p.engine
	if e == nil {
		e = newPatternEngine(m)
		p.engine = e
	}
	program := e.recent(source, caret)
	if program == nil {
		m.Spend(patternWork.Times(source.Len()))
		if caret == pattern.CaretAnchors && pattern.RulesOut(source.View(), subject[from:]) {
			return false
		}
		program = e.compile(m, source, caret)
	}
	e.matcher.ForgetWork()
	s.m, s.matcher, s.subject, s.program = m, &e.matcher, subject, program
	if s.start, s.end = e.matcher.Find(&program.Program, subject, from); s.end == pattern.Faulty {
		s.fail(e.matcher.Fault)
	}
	return s.end >= 0
}

// find looks for a match that starts at the offset from or later.
func (s *search) find(from int) bool {
	start, end := s.matcher.Find(&s.program.Program, s.subject, from)
	if end == pattern.Faulty {
		s.fail(s.matcher.Fault)
	}
	s.start, s.end = start, end
	return end >= 0
}

// findAfter is find for a series of matches, in which none is empty right
// after the one before. previousEnd is negative at first. In Lua 5.1 one may
// be, unless the one before was empty too.
func (s *search) findAfter(from, previousEnd int) bool {
	return s.find(from) && (s.end != previousEnd || s.m.Rules.OldPatterns || s.find(from+1))
}

// resumeAt returns where a series goes on after a match.
func resumeAt(m *interp.Machine, start, end int) int {
	if start == end && m.Rules.OldPatterns {
		return end + 1
	}
	return end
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

// pushCaptures pushes every capture, or else the match, and counts them.
func (s *search) pushCaptures() int {
	n := s.program.Captures()
	if n == 0 {
		return s.m.Return(copyString(s.m, s.subject[s.start:s.end]))
	}
	for i := range n {
		s.m.Push(s.captureValue(i))
	}
	return n
}

// hasUsualArgs reports whether a call has two strings, and at most a position
// within the first. It returns the offset of that.
func hasUsualArgs(m *interp.Machine) (from int, ok bool) {
	size, subject, position := m.Size(), m.PresentArg(1), m.PresentArg(3)
	if size < 2 || subject.Tag != gcrt.TagString || m.PresentArg(2).Tag != gcrt.TagString {
		return 0, false
	}
	if size == 2 {
		return 0, true
	}
	return int(position.Bits - 1), position.Tag == gcrt.TagInt && position.Bits-1 < uint64(subject.Str().Len())
}

// checkSearchArgs makes strings of the subject and the pattern, and returns the
// offset that argument 3 starts a search at. In Lua 5.1 that is never past the end.
func checkSearchArgs(m *interp.Machine) (from int) {
	subject, _ := m.CheckString(1), m.CheckString(2)
	if from = startOffset(m.OptInt(3, 1), len(subject)); m.Rules.OldPatterns {
		return min(from, len(subject))
	}
	return from
}

// fail raises a fault in the pattern.
func (s *search) fail(err error) {
	message := err.Error()
	if s.m.Rules.Messages.Old() && strings.HasPrefix(message, "invalid capture index") {
		message = "invalid capture index"
	} else if s.m.Rules.Messages.Old() && strings.HasSuffix(message, "'%b')") {
		message = "unbalanced pattern"
	}
	s.m.Errorf("%s", message)
}

func (p *patternLibrary) find(m *interp.Machine) int {
	from, ok := hasUsualArgs(m)
	if !ok {
		from = checkSearchArgs(m)
	}
	subject, source := m.PresentArg(1).Str().View(), m.PresentArg(2).Str()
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
	if !p.first(&s, m, subject, source, pattern.CaretAnchors, from) {
		return m.Return(gcrt.Nil)
	}
	if pushRange(m, s.start, s.end); s.program.Captures() == 0 {
		return 2
	}
	return 2 + s.pushCaptures()
}

// indexPlain is pattern.Index, paid for.
func indexPlain(m *interp.Machine, subject, text string) int {
	skip := pattern.Index(subject, text)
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
	return m.ReturnPair(gcrt.Int(int64(start)+1), gcrt.Int(int64(end)))
}

func (p *patternLibrary) match(m *interp.Machine) int {
	from, ok := hasUsualArgs(m)
	if !ok {
		from = checkSearchArgs(m)
	}
	var s search
	subject := m.PresentArg(1).Str().View()
	if from > len(subject) || !p.first(&s, m, subject, m.PresentArg(2).Str(), pattern.CaretAnchors, from) {
		return m.Return(gcrt.Nil)
	}
	return s.pushCaptures()
}

// The upvalues of the function that gmatch returns.
const (
	gmatchSubject = iota
	gmatchPattern
	// gmatchProgress is twice the offset to go on from, plus one if a match ended there.
	gmatchProgress
	// gmatchSerial is that of the program that it used last.
	gmatchSerial
	// gmatchModel lends its Go function. It is also the upvalue of gmatch itself.
	gmatchModel
)

func gmatch(m *interp.Machine) int {
	if m.Rules.OldPatterns {
		m.SetSize(min(m.Size(), 2))
	}
	from, ok := hasUsualArgs(m)
	if !ok {
		from = checkSearchArgs(m)
	}
	var upvalues [gmatchModel + 1]gcrt.Value
	model := m.Callee().Upvalue(0)
	upvalues[gmatchSubject].Set(m.Arg(1))
	upvalues[gmatchPattern].Set(m.Arg(2))
	upvalues[gmatchProgress].Set(gcrt.Int(2 * int64(from)))
	upvalues[gmatchSerial].Set(gcrt.Int(0))
	upvalues[gmatchModel].Set(model)
	step := m.NewNativeLike(model.Native(), 0, upvalues[:])
	step.Builtin = interp.BuiltinGMatchStep
	return m.Return(step.Value())
}

func (p *patternLibrary) nextMatch(m *interp.Machine) int {
	state := m.Callee()
	if state.NumUpvalues == 0 { // the debug library has dug up the model
		return 0
	}
	subject, progress := state.Upvalue(gmatchSubject).Str().View(), state.Upvalue(gmatchProgress).Int()
	from := int(progress >> 1)
	var s search
	if from > len(subject) {
		return 0
	}
	if source := state.Upvalue(gmatchPattern).Str(); p.iterated != nil && p.iterated.serial == state.Upvalue(gmatchSerial).Int() && source.IsShort() {
		s.m, s.matcher, s.subject, s.program = m, &p.engine.matcher, subject, p.iterated
		s.matcher.ForgetWork()
		s.start, s.end = s.matcher.Find(&s.program.Program, subject, from)
	} else {
		p.first(&s, m, subject, source, pattern.CaretLiteral, from)
		p.iterated = s.program
		m.SetNativeUpvalue(state, gmatchSerial, gcrt.Int(s.program.serial))
	}
	if s.end == pattern.Faulty {
		s.fail(s.matcher.Fault)
	}
	if s.end < 0 || s.end == from && progress&1 != 0 && !m.Rules.OldPatterns && !s.find(from+1) {
		return 0
	}
	m.SetNativeUpvalue(state, gmatchProgress, gcrt.Int(2*int64(resumeAt(m, s.start, s.end))+1))
	return s.pushCaptures()
}
