package pattern

import "strings"

const (
	// maxChoices bounds the open choice points. The reference allows 200
	// nested calls and makes at least one for each of ours.
	maxChoices = 200
	// WorkPerSpend is the least work that Matcher.Spend hears of.
	WorkPerSpend = 256
	// failureWork is what it takes to back up or to start again.
	failureWork = 4
)

// The ends of a search that has not matched.
const (
	NoMatch = -1
	Faulty  = -2 // Matcher.Fault says why
)

// choice is a repetition that can try another length.
type choice struct {
	pc    int
	pos   int // where the current attempt continues
	floor int // opGreedy: the end of the shortest run allowed
}

// Matcher holds the scratch memory of a search and the captures of the last
// match. The zero value is ready to use.
type Matcher struct {
	// Spend, if not nil, is told of the work done, in bytes scanned and
	// instructions run. It must not use the Matcher. It can stop a search by
	// panicking, or with ErrStopped by returning false.
	Spend func(work int) (goOn bool)

	// Fault is why the last search that ended in [Faulty] did.
	Fault error

	work    int
	marks   [2 * MaxCaptures]int
	choices []choice
}

// Capture returns the offsets of the last match's capture with the given
// 0-based index. The end is meaningful only for a capture of kind [Text].
func (m *Matcher) Capture(index int) (start, end int) {
	return m.marks[2*index], m.marks[2*index+1]
}

// Find returns the offsets of the first match of p in s that starts at from or
// later. The end is [NoMatch] if there is none, or else [Faulty]. from must not
// be negative.
func (m *Matcher) Find(p *Program, s string, from int) (start, end int) {
	start, end = from, NoMatch
	if !p.anchored {
		start, end = m.search(p, s, from)
	} else if from == len(s) || from < len(s) && p.first.has(s[from]) {
		end = m.run(p, s, from)
	}
	if m.work >= WorkPerSpend {
		m.spend()
	}
	return start, end
}

// ForgetWork drops the work that Spend has not heard of, which otherwise counts
// toward the next search.
func (m *Matcher) ForgetWork() { m.work = 0 }

func (m *Matcher) spend() (goOn bool) {
	work := m.work
	m.work = 0
	return m.Spend == nil || m.Spend(work)
}

func (m *Matcher) search(p *Program, s string, from int) (start, end int) {
	for start = from; start <= len(s); start++ {
		from = start
		switch p.hint {
		case startAtByte:
			start = skipTo(s, start, p.firstByte)
		case startAtPrefix:
			skip := Index(s[start:], p.literal(&p.code[p.head]))
			if skip < 0 {
				m.work += len(s) - start
				return 0, NoMatch
			}
			start += skip
		case startAtMember:
			start = p.first.skip(s, start)
		}
		m.work += start - from
		if start == len(s) && p.needsByte {
			break
		}
		if end = m.run(p, s, start); end != NoMatch {
			return start, end
		}
		if p.leads {
			start = p.code[p.head].set.span(s, start)
		}
	}
	return 0, NoMatch
}

// skipTo returns the offset of the first c in s from pos on, or len(s).
func skipTo(s string, pos int, c byte) int {
	if i := strings.IndexByte(s[pos:], c); i >= 0 {
		return pos + i
	}
	return len(s)
}

// run matches p at s[pos:] and returns the end of the match, as Find does.
func (m *Matcher) run(p *Program, s string, pos int) int {
	code, open := p.code, 0
	for pc := 0; ; pc++ {
		switch in := &code[pc]; in.op {
		case opAccept:
			m.work += pc
			return pos
		case opFault:
			m.Fault = p.fault
			return Faulty
		case opByte:
			if uint(pos) < uint(len(s)) && s[pos] == in.a {
				pos++
				continue
			}
		case opLiteral:
			if uint(pos) < uint(len(s)) && s[pos] == in.a {
				text := p.literal(in)
				m.work += len(text)
				if strings.HasPrefix(s[pos:], text) {
					pos += len(text)
					continue
				}
			}
		case opOne:
			if uint(pos) < uint(len(s)) && in.set.has(s[pos]) {
				pos++
				continue
			}
		case opSkipOne:
			if uint(pos) < uint(len(s)) && in.set.has(s[pos]) {
				pos++
			}
			continue
		case opSkipRun:
			from := pos
			pos = in.set.span(s, pos)
			m.work += pos - from
			if pos-from >= int(in.a) {
				continue
			}
		case opSkipTo:
			from := pos
			pos = skipTo(s, pos, in.b)
			m.work += pos - from
			if pos-from >= int(in.a) {
				continue
			}
		case opOptional:
			if uint(pos) < uint(len(s)) && in.set.has(s[pos]) {
				if open == len(m.choices) && !m.growChoices() {
					return Faulty
				}
				m.choices[open] = choice{pc: pc, pos: pos}
				open++
				pos++
			}
			continue
		case opGreedy:
			floor := pos + int(in.a)
			pos = in.set.span(s, pos)
			m.work += pos - floor
			if pos < len(s) {
				pos = in.retreat(s, pos, floor)
			}
			if pos > floor {
				if open == len(m.choices) && !m.growChoices() {
					return Faulty
				}
				m.choices[open] = choice{pc, pos, floor}
				open++
			}
			if pos >= floor {
				continue
			}
		case opLazy, opLazyTo:
			pos = m.advanceLazily(in, s, pos)
			if pos < len(s) && in.set.has(s[pos]) {
				if open == len(m.choices) && !m.growChoices() {
					return Faulty
				}
				m.choices[open] = choice{pc: pc, pos: pos}
				open++
			}
			continue
		case opMark:
			m.marks[in.a%(2*MaxCaptures)] = pos
			continue
		case opAtEnd:
			if pos == len(s) {
				continue
			}
		case opBalanced:
			if uint(pos) < uint(len(s)) && s[pos] == in.a {
				if pos = m.skipBalanced(s, pos, in.a, in.b); pos >= 0 {
					continue
				}
			}
		case opFrontier:
			// Both ends of the subject count as zero bytes.
			var previous, next byte
			if pos > 0 {
				previous = s[pos-1]
			}
			if pos < len(s) {
				next = s[pos]
			}
			if in.set.has(next) && !in.set.has(previous) {
				continue
			}
		case opRepeated:
			start, end := m.Capture(int(in.a))
			m.work += end - start
			if strings.HasPrefix(s[pos:], s[start:end]) {
				pos += end - start
				continue
			}
		}

		// The instruction failed. Work between two failures is linear.
		if m.work += pc + failureWork; m.work >= WorkPerSpend && !m.spend() {
			m.Fault = ErrStopped
			return Faulty
		}
		if open == 0 {
			return NoMatch
		}
		// Take the next alternative of the newest choice, and drop the choice if
		// that was its last.
		c := &m.choices[open-1]
		pc, pos = c.pc, c.pos
		more := false
		switch in := &code[pc]; in.op {
		case opGreedy:
			pos = in.retreat(s, pos-1, c.floor)
			more = pos > c.floor
		case opLazy, opLazyTo:
			pos = m.advanceLazily(in, s, pos+1)
			more = pos < len(s) && in.set.has(s[pos])
		}
		if c.pos = pos; !more {
			open--
		}
	}
}

// growChoices makes room for another choice, or notes the fault.
func (m *Matcher) growChoices() bool {
	if len(m.choices) == maxChoices {
		m.Fault = ErrTooComplex
		return false
	}
	m.choices = append(m.choices, choice{})
	return true
}

// retreat shortens a greedy repetition from pos until what follows it may match.
func (in *instruction) retreat(s string, pos, floor int) int {
	for pos > floor && !in.follow.has(s[pos]) {
		pos--
	}
	return pos
}

// advanceLazily extends a lazy repetition from pos until what follows it may
// match or the run ends.
func (m *Matcher) advanceLazily(in *instruction, s string, pos int) int {
	from := pos
	if in.op == opLazyTo {
		pos = skipTo(s, pos, in.b)
	} else {
		for pos < len(s) && !in.follow.has(s[pos]) && in.set.has(s[pos]) {
			pos++
		}
	}
	m.work += pos - from
	return pos
}

// skipBalanced returns the offset after the closer that balances s[pos], or -1.
func (m *Matcher) skipBalanced(s string, pos int, opener, closer byte) int {
	depth := 1
	for i := pos + 1; i < len(s); i++ {
		switch s[i] {
		case closer:
			if depth--; depth == 0 {
				m.work += i - pos
				return i + 1
			}
		case opener:
			depth++
		}
	}
	m.work += len(s) - pos
	return -1
}
