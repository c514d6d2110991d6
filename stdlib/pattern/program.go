// Package pattern compiles and matches Lua patterns. It is machinery, with no
// stable API.
//
// A pattern has no alternatives, so its items run in one order. Which capture
// a parenthesis opens or closes, and whether a back reference is valid, are
// therefore known when it is compiled, and backtracking need not undo captures.
//
// Lua reports a malformed item only when matching reaches it. Compiling never
// fails: it ends the program with an instruction that reports the fault.
//
// Scripts build many patterns that they use once. So compiling is two short
// passes, and a [Program] reuses its memory.
package pattern

import "unsafe"

// MaxCaptures is the number of captures that a pattern may have.
const MaxCaptures = 32

// Error is a fault in a pattern, in the words of Lua's message.
type Error string

func (e Error) Error() string { return string(e) }

// Faults found while matching, as opposed to parsing.
const (
	ErrTooComplex        Error = "pattern too complex"
	ErrStopped           Error = "search stopped"
	ErrUnfinishedCapture Error = "unfinished capture"
)

// Caret says what a '^' at the start of a pattern means.
type Caret bool

// The meanings of a leading '^'.
const (
	CaretAnchors Caret = true  // find, match and gsub
	CaretLiteral Caret = false // gmatch
)

// CaptureKind is what a capture yields.
type CaptureKind uint8

// The kinds of capture.
const (
	Text       CaptureKind = iota // the bytes between its parentheses
	Position                      // "()": the offset where it matched
	Unfinished                    // nothing: it is never closed, and using it is an error
)

type opcode uint8

const (
	opAccept   opcode = iota // the match succeeds
	opFault                  // the pattern is malformed from here on
	opByte                   // the byte a
	opLiteral                // the bytes of text
	opOne                    // one member of set
	opOptional               // one member, or on failure none
	opGreedy                 // a or more members, the most first
	opLazy                   // any number of members, the fewest first
	opSkipOne                // opOptional that never gives its byte back
	opSkipRun                // opGreedy that never gives bytes back
	opSkipTo                 // opSkipRun for a set that lacks only the byte b
	opLazyTo                 // opLazy over any byte, where the byte b must follow
	opMark                   // marks[a] = the current offset
	opAtEnd                  // the end of the subject
	opBalanced               // from the byte a to the b that balances it
	opFrontier               // between a non-member and a member of set
	opRepeated               // the text of capture a, again
)

// An instruction has only the fields that its opcode names. The others are left
// over from an earlier program.
type instruction struct {
	op   opcode
	a, b byte
	// from and to place an opLiteral's text in Program.text.
	from, to int
	set      class
	// follow holds the bytes before which the instructions after an opGreedy
	// or opLazy can do anything but fail.
	follow class
}

// startHint says how a search finds the offsets worth trying.
type startHint uint8

const (
	startAnywhere startHint = iota
	startAtByte             // before Program.firstByte
	startAtPrefix           // before the text of Program.head
	startAtMember           // before a member of Program.first
)

// Program is a compiled pattern. It keeps no reference to the string that it
// was compiled from. The zero value is ready for [Program.Compile].
type Program struct {
	code     []instruction
	anchored bool

	hint      startHint
	firstByte byte
	// leads says that the pattern opens with a repetition. An attempt from inside
	// a run of its members tries a subset of what the attempt from the run's
	// start tried.
	leads bool
	// first holds the bytes before which an attempt can do anything but fail.
	first class
	// needsByte says that an attempt at the end of the subject fails.
	needsByte bool
	head      int // the first instruction that is not an opMark

	captures int
	kinds    [MaxCaptures]CaptureKind
	text     []byte // of the literals
	fault    error  // what opFault reports
}

// Compile makes p the translation of a pattern.
func (p *Program) Compile(pattern string, caret Caret) {
	p.parse(pattern, caret)
	p.lower()
}

func (p *Program) literal(in *instruction) string {
	return unsafe.String(&p.text[in.from], in.to-in.from)
}

// Anchored reports whether the pattern matches only where the search starts.
func (p *Program) Anchored() bool { return p.anchored }

// Captures returns the number of captures.
func (p *Program) Captures() int { return p.captures }

// Kind returns the kind of the capture with the given 0-based index.
func (p *Program) Kind(capture int) CaptureKind { return p.kinds[capture] }

// BytesPerPatternByte bounds the memory that a program takes for each
// byte of a long pattern.
const BytesPerPatternByte = 192

// special marks the bytes that make string.find match a pattern, rather than
// look for plain text.
var special = [256]bool{'$': true, '%': true, '(': true, '*': true, '+': true, '-': true, '.': true, '?': true, '[': true, '^': true}

// IsPlain reports whether string.find treats pattern as plain text.
func IsPlain(pattern string) bool {
	for i := range len(pattern) {
		if special[pattern[i]] {
			return false
		}
	}
	return true
}

// RulesOut reports whether pattern is anchored and opens with plain bytes that s
// does not start with. That is quicker than making its program, and most
// attempts of a router with very many patterns end so. Neither way counts as work.
func RulesOut(pattern, s string) bool {
	if pattern == "" || pattern[0] != '^' {
		return false
	}
	for i, at := 1, 0; i < len(pattern) && at < maxRuledOut; i, at = i+1, at+1 {
		c := pattern[i]
		if c == '%' && i+1 < len(pattern) && special[pattern[i+1]] {
			i++
			c = pattern[i]
		} else if special[c] || c == ')' {
			return false
		}
		if at == len(s) || s[at] != c {
			// A quantifier on an earlier byte would have ended the loop.
			return i+1 == len(pattern) || !isQuantifier(pattern[i+1])
		}
	}
	return false
}

// maxRuledOut keeps RulesOut too brief to count as work.
const maxRuledOut = 32
