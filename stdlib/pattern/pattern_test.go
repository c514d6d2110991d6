package pattern

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"unicode"
)

func compile(pattern string, caret Caret) *Program {
	p := new(Program)
	p.Compile(pattern, caret)
	return p
}

// describe renders the first match as "start end capture...", "none" or the error.
func describe(m *Matcher, p *Program, s string, from int) string {
	start, end := m.Find(p, s, from)
	if end == Faulty {
		return m.Fault.Error()
	}
	if end == NoMatch {
		return "none"
	}
	text := fmt.Sprint(start, end)
	for i := range p.Captures() {
		switch from, to := m.Capture(i); p.Kind(i) {
		case Text:
			text += fmt.Sprintf(" %q", s[from:to])
		case Position:
			text += fmt.Sprint(" ", from)
		case Unfinished:
			text += " unfinished"
		}
	}
	return text
}

func TestFind(t *testing.T) {
	for _, c := range []struct{ pattern, subject, want string }{
		{"", "", "0 0"},
		{"$", "abc", "3 3"},
		{"a$b", "a$b", "0 3"},
		{"^b", "ab", "none"},
		{"(%w+)=(%w*)", " key=value;", `1 10 "key" "value"`},
		{"^%s*(.-)%s*$", "  a b  ", `0 7 "a b"`},
		{"(.*)/", "a/b/c", `0 4 "a/b"`},
		{"<(.-)>", "x<a><b>", `1 4 "a"`},
		{"a-b", "caaab", "1 5"},
		{"a?a?ab", "aab", "0 3"},
		{"[^,]+", ",,ab,", "2 4"},
		{"[]]", "a]", "1 2"},
		{"[^]]", "]a", "1 2"},
		{"[a-]", "-", "0 1"},
		{"[a-%%]", "]", "0 1"},
		{"%b()", "(a(b)c", "2 5"},
		{"%b''", "'a'b'", "0 3"},
		{"%f[%w]%w+%f[%W]", "..ab", "2 4"},
		{"%f[%z]", "ab", "2 2"},
		{"()a()", "ba", "1 2 1 2"},
		{"(a*)b%1$", "aaba", `1 4 "a"`},
		{"()%1", "a", "none"},
		{"(a", "a", "0 1 unfinished"},
		{"a%", "b", "none"},
		{"a%", "a", "malformed pattern (ends with '%')"},
		{"a[b", "b", "none"},
		{"a[b", "a", "malformed pattern (missing ']')"},
		{"[%]", "", "malformed pattern (missing ']')"},
		{"x*%ba", "", "malformed pattern (missing arguments to '%b')"},
		{"%fa", "", "missing '[' after '%f' in pattern"},
		{"a)", "a", "invalid pattern capture"},
		{"(%1)", "", "invalid capture index %1"},
		{"%0", "", "invalid capture index %0"},
		{strings.Repeat("()", 33), "", "too many captures"},
		{strings.Repeat("a?", 199) + "a", strings.Repeat("a", 200), "0 200"},
		{strings.Repeat("a?", 300) + "a", strings.Repeat("a", 301), "pattern too complex"},
	} {
		if got := describe(new(Matcher), compile(c.pattern, CaretAnchors), c.subject, 0); got != c.want {
			t.Errorf("%.40q in %.40q: got %s, want %s", c.pattern, c.subject, got, c.want)
		}
	}
}

func TestLiteralCaret(t *testing.T) {
	if got := describe(new(Matcher), compile("^a", CaretLiteral), "a^a", 0); got != "1 3" {
		t.Errorf("got %s, want 1 3", got)
	}
}

func TestClassesAreThoseOfASCII(t *testing.T) {
	alphanumeric := func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }
	for letter, member := range map[byte]func(rune) bool{
		'a': unicode.IsLetter, 'c': unicode.IsControl, 'd': unicode.IsDigit, 'l': unicode.IsLower,
		's': unicode.IsSpace, 'u': unicode.IsUpper, 'w': alphanumeric,
		'g': func(r rune) bool { return unicode.IsPrint(r) && r != ' ' },
		'p': func(r rune) bool { return unicode.IsPunct(r) || unicode.IsSymbol(r) },
		'x': func(r rune) bool { return unicode.Is(unicode.ASCII_Hex_Digit, r) },
		'z': func(r rune) bool { return r == 0 },
	} {
		var set, negated class
		set.store(escapedSet(letter))
		negated.store(escapedSet(letter - 0x20))
		for c := range 256 {
			if want := c < 128 && member(rune(c)); set.has(byte(c)) != want || negated.has(byte(c)) == want {
				t.Errorf("%%%c is wrong about byte %d", letter, c)
			}
		}
	}
}

func TestSets(t *testing.T) {
	for low := range 256 {
		if c, ok := oneByte(byte(low)).only(); !ok || c != byte(low) {
			t.Errorf("the only member of {%d} is %d, %v", low, c, ok)
		}
		for high := range 256 {
			var k class
			k.store(byteRange(byte(low), byte(high)))
			for c := range 256 {
				if k.has(byte(c)) != (low <= c && c <= high) {
					t.Fatalf("[%d-%d] is wrong about %d", low, high, c)
				}
			}
			if _, ok := oneByte(byte(low)).union(oneByte(byte(high))).only(); ok != (low == high) {
				t.Errorf("{%d, %d} has one member: %v", low, high, ok)
			}
		}
	}
}

func TestIndexAgreesWithStrings(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	word := func(length, letters int) string {
		b := make([]byte, length)
		for i := range b {
			b[i] = byte(random.IntN(letters))
		}
		return string(b)
	}
	for range 20_000 {
		letters := []int{1, 2, 3, 20, 256}[random.IntN(5)]
		text := word(random.IntN(12), letters+1)
		s := word(random.IntN(1200), letters) + text[:random.IntN(len(text)+1)] + word(random.IntN(10), letters)
		if got, want := Index(s, text), strings.Index(s, text); got != want {
			t.Fatalf("%q in %q: got %d, want %d", text, s, got, want)
		}
	}
}

type interrupted struct{}

func TestSpendStopsLongSearches(t *testing.T) {
	for _, pattern := range []string{".-.-.-.-.-.-ab", ".*.*.*.*.*.*ab", "aa*b", "%bab", "(a*)%1%1b"} {
		func() {
			defer func() {
				if recover() != (interrupted{}) {
					t.Errorf("%q was not interrupted", pattern)
				}
			}()
			m := Matcher{Spend: func(int) bool { panic(interrupted{}) }}
			describe(&m, compile(pattern, CaretAnchors), strings.Repeat("a", 5000), 0)
		}()
	}
}

func TestFindDoesNotAllocate(t *testing.T) {
	var m Matcher
	p := compile("(.-)(%w*)x(.*)y", CaretAnchors)
	if n := testing.AllocsPerRun(10, func() { m.Find(p, "ab cdx efy g", 0) }); n != 0 {
		t.Errorf("%v allocations for each match", n)
	}
}

// naive matches parsed items by trying every length of every repetition. It
// is the model for what lowering and the search may skip.
func naive(p *Program, items []instruction, s string, pos int, marks *[2 * MaxCaptures]int) (end int, fault bool) {
	it := &items[0]
	member := func(i int) bool {
		var c byte
		if 0 <= i && i < len(s) {
			c = s[i]
		}
		return it.set.has(c)
	}
	run := 0
	for pos+run < len(s) && member(pos+run) {
		run++
	}
	var lengths []int
	allow := func(n int, ok bool) {
		if ok {
			lengths = append(lengths, n)
		}
	}
	switch it.op {
	case opAccept, opFault:
		return pos, it.op == opFault
	case opByte:
		allow(1, pos < len(s) && s[pos] == it.a)
	case opLiteral:
		allow(len(p.literal(it)), strings.HasPrefix(s[pos:], p.literal(it)))
	case opOne:
		allow(1, run > 0)
	case opOptional:
		allow(1, run > 0)
		allow(0, true)
	case opGreedy:
		for n := run; n >= 0; n-- {
			allow(n, n >= int(it.a))
		}
	case opLazy:
		for n := range run + 1 {
			allow(n, true)
		}
	case opMark:
		marks[it.a] = pos
		allow(0, true)
	case opAtEnd:
		allow(0, pos == len(s))
	case opBalanced:
		if pos < len(s) && s[pos] == it.a {
			end := new(Matcher).skipBalanced(s, pos, it.a, it.b)
			allow(end-pos, end >= 0)
		}
	case opFrontier:
		allow(0, !member(pos-1) && member(pos))
	case opRepeated:
		text := s[marks[2*it.a]:marks[2*it.a+1]]
		allow(len(text), strings.HasPrefix(s[pos:], text))
	}
	for _, n := range lengths {
		if end, fault := naive(p, items[1:], s, pos+n, marks); end >= 0 {
			return end, fault
		}
	}
	return -1, false
}

func checkAgainstModel(t *testing.T, reused *Program, pattern, s string) {
	p := new(Program)
	p.parse(pattern, CaretAnchors)
	items := p.code
	var marks [2 * MaxCaptures]int
	start := 0
	end, fault := naive(p, items, s, 0, &marks)
	for end < 0 && !p.anchored && start < len(s) {
		start++
		end, fault = naive(p, items, s, start, &marks)
	}
	if RulesOut(pattern, s) && end >= 0 {
		t.Fatalf("%q was ruled out for %q", pattern, s)
	}
	var m Matcher
	reused.Compile(pattern, CaretAnchors)
	gotStart, gotEnd := m.Find(reused, s, 0)
	err := m.Fault
	if (err != nil) != fault || !fault && (gotEnd != end || end >= 0 && (gotStart != start || m.marks != marks)) {
		t.Fatalf("%q in %q: got %d %d %v, want %d %d %v", pattern, s, gotStart, gotEnd, err, start, end, fault)
	}
}

func TestRandomPatternsAgreeWithModel(t *testing.T) {
	pieces := strings.Fields("a b c . . %a %d [ab] [^a] [^b] * * + - - ? ( ( ) ) () $ ^ ^ ^a %. %1 %bab %f[a] %f[^b] % [")
	random, reused := rand.New(rand.NewPCG(1, 2)), new(Program)
	for range 100_000 {
		var pattern, subject string
		for range random.IntN(9) {
			pattern += pieces[random.IntN(len(pieces))]
		}
		for range random.IntN(9) {
			subject += string("aaabbc1."[random.IntN(8)])
		}
		checkAgainstModel(t, reused, pattern, subject)
	}
}

func FuzzFind(f *testing.F) {
	f.Add("^%s*(.-)%s*$", " a b ")
	f.Add("(a*)[^b]-%1%f[%z]", "aacaa")
	f.Add("%b()x?.+()", "(())xy")
	f.Fuzz(func(t *testing.T, pattern, subject string) {
		// The model is exponential.
		checkAgainstModel(t, new(Program), pattern[:min(len(pattern), 16)], subject[:min(len(subject), 10)])
	})
}

func BenchmarkFind(b *testing.B) {
	const subject = "   the quick brown fox = jumps_over(12345, 'lazy dogs')   "
	for _, pattern := range []string{"^%s*(.-)%s*$", "(%w+)%s*=%s*([%w_]+)", "%d+", "'(.-)'"} {
		b.Run(pattern, func(b *testing.B) {
			var m Matcher
			p := compile(pattern, CaretAnchors)
			for b.Loop() {
				m.Find(p, subject, 0)
			}
		})
	}
}

func BenchmarkCompile(b *testing.B) {
	var p Program
	for b.Loop() {
		p.Compile("(%w+)%s*=%s*([%w_]+)", CaretAnchors)
	}
}
