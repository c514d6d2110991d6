// Command gen writes the interpreter's fast loop, interp/fast.go, from the handlers
// in handlers.tmpl and the sequences of them in sequences.txt.
//
// Dispatching an instruction costs more than most handlers do. A fused sequence is
// several handlers in a row, for one dispatch. Each instruction keeps an Op of its
// own, so a jump into a sequence, or a handler that leaves one, needs no care.
package main

import (
	"embed"
	"fmt"
	"go/format"
	"log"
	"os"
	"regexp"
	"slices"
	"strings"
	"text/template"
)

//go:embed *.tmpl sequences.txt
var files embed.FS

var templates = template.Must(template.ParseFS(files, "*.tmpl"))

// A sequence is operations that follow one another, or a single one.
type sequence []operation

func name(op string) string { return op[len("op"):] }

// Op returns the name of its constant.
func (s sequence) Op() string {
	if len(s) == 1 {
		return s[0].Op
	}
	op := "fused"
	for _, o := range s {
		op += name(o.Op)
	}
	return op
}

func (s sequence) First() string { return s[0].Op }

func (s sequence) Skips() bool { return len(s) == 1 && s[0].Skips }

func (s sequence) Last() string { return s[len(s)-1].Op }

// handler is what the template of a sequence's first operation sees.
type handler struct {
	operation
	Hooked bool
	rest   sequence
}

// Next returns the code that goes on to the following instruction.
func (h handler) Next() (string, error) {
	advance := "pc = pc.skip(1)\n"
	if h.Skips {
		advance = "pc = pc.skip(2)\n"
	}
	if len(h.rest) == 0 {
		return advance + "goto next", nil
	}
	code, err := h.rest.code(h.Hooked)
	return advance + "{\n" + code + "\n}", err
}

func (s sequence) code(hooked bool) (string, error) {
	var code strings.Builder
	err := templates.ExecuteTemplate(&code, s[0].Template, handler{s[0], hooked, s[1:]})
	return code.String(), err
}

type loopCase struct{ Op, Code string }

type loop struct {
	Hooked bool
	Cases  []loopCase
}

func newLoop(hooked bool, sequences []sequence) (loop, error) {
	l := loop{Hooked: hooked}
	for _, s := range sequences {
		code, err := s.code(hooked)
		if err != nil {
			return l, err
		}
		l.Cases = append(l.Cases, loopCase{s.Op(), code})
	}
	return l, nil
}

func parseSequence(line string) (sequence, error) {
	var s sequence
	for _, word := range strings.Fields(line) {
		i := slices.IndexFunc(operations, func(o operation) bool { return name(o.Op) == word })
		if i < 0 {
			return nil, fmt.Errorf("sequence %q: no operation %s", line, word)
		}
		s = append(s, operations[i])
	}
	return s, nil
}

// file is what the template of that name sees.
type file struct {
	// All is the single operations, and then the Sequences.
	All, Sequences []sequence
	// Fusions lists the sequences by the Op of all their operations but the last.
	Fusions      map[string][]sequence
	Fast, Hooked loop
}

func (f *file) add(s sequence) error {
	prefix := s[:len(s)-1]
	if !slices.ContainsFunc(f.All, func(other sequence) bool { return other.Op() == prefix.Op() }) {
		return fmt.Errorf("%s must come after %s", s.Op(), prefix.Op())
	}
	f.All, f.Sequences = append(f.All, s), append(f.Sequences, s)
	f.Fusions[prefix.Op()] = append(f.Fusions[prefix.Op()], s)
	return nil
}

// Go lays out the first branch of an if in line, so a requirement becomes an if
// whose first branch is empty.
var requirements = regexp.MustCompile(`require\((.*), (\w+)\)\n`)

// The templates leave empty lines wherever they have an action.
var emptyLines = regexp.MustCompile(`\n\s*\n`)

var declarations = regexp.MustCompile(`\n(package|import|// (The fused|fusions|extensible|skips|firstOf|fast))`)

func generate() ([]byte, error) {
	f := file{Fusions: map[string][]sequence{}}
	for _, o := range operations {
		f.All = append(f.All, sequence{o})
	}
	list, err := files.ReadFile("sequences.txt")
	if err != nil {
		return nil, err
	}
	for line := range strings.Lines(string(list)) {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		s, err := parseSequence(line)
		if err == nil {
			err = f.add(s)
		}
		if err != nil {
			return nil, err
		}
	}
	if f.Fast, err = newLoop(false, f.All); err != nil {
		return nil, err
	}
	if f.Hooked, err = newLoop(true, f.All[:len(operations)]); err != nil {
		return nil, err
	}
	var text strings.Builder
	if err := templates.ExecuteTemplate(&text, "file", f); err != nil {
		return nil, err
	}
	source := requirements.ReplaceAllString(text.String(), "if $1 {} else { goto $2 }\n")
	source = declarations.ReplaceAllString(emptyLines.ReplaceAllString(source, "\n"), "\n\n$1")
	return format.Source([]byte(source))
}

func main() {
	source, err := generate()
	if err == nil {
		err = os.WriteFile("fast.go", source, 0o666)
	}
	if err != nil {
		log.Fatal(err)
	}
}
