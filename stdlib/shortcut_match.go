package stdlib

import (
	"strings"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib/pattern"
)

// A matchSite is a call of find, match or gsub, or a step of gmatch, in compiled code.
type matchSite struct {
	engine *patternEngine
	// program is the site's own if its pattern is constant. For gmatch it is the
	// cache's, as it was last found.
	program *cachedPattern
	wanted  int
	// positioned says that argument 3 is where to start.
	positioned bool
	// givesRange is set for find, and declinesMatch for gsub.
	givesRange, declinesMatch bool
}

func (p *patternLibrary) newMatchSite(m *interp.Machine, site *interp.CallSite) *matchSite {
	if p.engine == nil {
		p.engine = newPatternEngine(m)
	}
	return &matchSite{engine: p.engine, wanted: site.Wanted}
}

func (p *patternLibrary) matchShortcut(m *interp.Machine, site *interp.CallSite) func(*interp.Machine) int {
	const text, position = gcrt.TagString, gcrt.TagInt
	s := p.newMatchSite(m, site)
	s.givesRange, s.declinesMatch = site.Builtin == interp.BuiltinFind, site.Builtin == interp.BuiltinGSub
	switch {
	case s.declinesMatch:
		if !hasTags(site, text, text, text) && !hasTags(site, text, text, gcrt.TagTable) && !hasTags(site, text, text, gcrt.TagClosure) {
			return nil
		}
	case s.givesRange && hasTags(site, text, text, position, gcrt.TagTrue):
		s.positioned = true
		return s.findPlain
	case s.givesRange && hasTags(site, text, text, gcrt.TagNil, gcrt.TagTrue):
		return s.findPlain
	case hasTags(site, text, text, position):
		s.positioned = true
	case !hasTags(site, text, text) && !hasTags(site, text, text, gcrt.TagNil):
		return nil
	}
	if source := site.Args[1].Str().View(); site.Constant[1] && len(source) <= maxOrdinaryPattern {
		if s.givesRange && pattern.IsPlain(source) {
			return s.findPlain
		}
		s.program = new(cachedPattern)
		s.program.Compile(source, pattern.CaretAnchors)
	}
	return s.search
}

// start returns the subject and the offset to start at, which may be past its end.
func (s *matchSite) start(m *interp.Machine) (subject string, from int) {
	subject = m.Scratch[0].Str().View()
	if s.positioned {
		from = startOffset(m.Scratch[2].Int(), len(subject))
	}
	return subject, from
}

func (s *matchSite) findPlain(m *interp.Machine) int {
	subject, from := s.start(m)
	if from > len(subject) || m.Interrupts()&interp.InterruptHost != 0 {
		return interp.Declined
	}
	text := m.Scratch[1].Str().View()
	var skip int
	if len(text) == 1 {
		skip = strings.IndexByte(subject[from:], text[0])
	} else {
		skip = pattern.Index(subject[from:], text)
	}
	if skip < 0 {
		return resultNil(m)
	}
	return resultRange(m, from+skip, from+skip+len(text))
}

func resultNil(m *interp.Machine) int {
	m.Scratch[0].Tag = gcrt.TagNil
	return 1
}

func resultRange(m *interp.Machine, start, end int) int {
	m.Scratch[0].Set(gcrt.Int(int64(start) + 1))
	m.Scratch[1].Set(gcrt.Int(int64(end)))
	return 2
}

func (s *matchSite) search(m *interp.Machine) int {
	subject, from := s.start(m)
	if from > len(subject) || s.declinesMatch && len(subject) > maxShortcutText {
		return interp.Declined
	}
	program := s.program
	if program == nil {
		source := m.Scratch[1].Str()
		if s.givesRange && pattern.IsPlain(source.View()) {
			return s.findPlain(m)
		}
		if program = s.engine.recent(source, pattern.CaretAnchors); program == nil {
			if !s.declinesMatch && pattern.RulesOut(source.View(), subject[from:]) {
				return resultNil(m)
			}
			if source.Len() > maxOrdinaryPattern {
				return interp.Declined
			}
			program = s.engine.compile(m, source, pattern.CaretAnchors)
		}
	}
	switch start, end := s.engine.quiet.Find(&program.Program, subject, from); {
	case end == pattern.NoMatch && s.declinesMatch:
		m.Scratch[1].Set(gcrt.Int(0))
		return 2
	case end == pattern.NoMatch:
		return resultNil(m)
	case end == pattern.Faulty || s.declinesMatch:
		return interp.Declined
	case !s.givesRange:
		return s.resultCaptures(m, program, subject, start, end)
	case program.Captures() == 0:
		return resultRange(m, start, end)
	default:
		return s.appendCaptures(m, program, subject, resultRange(m, start, end))
	}
}

// resultCaptures gives the captures, or else the match.
func (s *matchSite) resultCaptures(m *interp.Machine, program *cachedPattern, subject string, start, end int) int {
	if program.Captures() > 0 {
		return s.appendCaptures(m, program, subject, 0)
	}
	m.Scratch[0].Set(m.NewString(subject[start:end]).Value())
	return 1
}

// appendCaptures makes the captures that are wanted, after so many results.
func (s *matchSite) appendCaptures(m *interp.Machine, program *cachedPattern, subject string, results int) int {
	for i := range program.Captures() {
		switch start, end := s.engine.quiet.Capture(i); {
		case program.Kind(i) == pattern.Unfinished:
			return interp.Declined
		case results+i >= s.wanted:
		case program.Kind(i) == pattern.Position:
			m.Scratch[results+i].Set(gcrt.Int(int64(start) + 1))
		default:
			m.Scratch[results+i].Set(m.NewString(subject[start:end]).Value())
		}
	}
	return results + program.Captures()
}

// iterate is [patternLibrary.nextMatch].
func (s *matchSite) iterate(m *interp.Machine) int {
	state := m.Scratch[0].Native()
	subject, progress := state.Upvalue(gmatchSubject).Str().View(), state.Upvalue(gmatchProgress).Int()
	from := int(progress >> 1)
	if from > len(subject) {
		return 0
	}
	if s.program == nil || s.program.serial != state.Upvalue(gmatchSerial).Int() {
		source := state.Upvalue(gmatchPattern).Str()
		if source.Len() > maxOrdinaryPattern {
			return interp.Declined
		}
		s.program = s.engine.compile(m, source, pattern.CaretLiteral)
		m.SetNativeUpvalue(state, gmatchSerial, gcrt.Int(s.program.serial))
	}
	start, end := s.engine.quiet.Find(&s.program.Program, subject, from)
	if end == from && progress&1 != 0 && !m.Rules.OldPatterns {
		start, end = s.engine.quiet.Find(&s.program.Program, subject, from+1)
	}
	if end == pattern.NoMatch {
		return 0
	} else if end == pattern.Faulty {
		return interp.Declined
	}
	results := s.resultCaptures(m, s.program, subject, start, end)
	if results != interp.Declined {
		m.SetNativeUpvalue(state, gmatchProgress, gcrt.Int(2*int64(resumeAt(m, start, end))+1))
	}
	return results
}
