// Package luagen writes random Lua programs for differential testing, and
// shrinks the ones that fail. It is machinery, with no stable API, and knows
// nothing of the engine.
//
// Every program, generated or shrunk:
//   - terminates, and does not end in an error;
//   - prints through print alone;
//   - prints the same on every correct implementation of its dialect, whatever
//     its chunk is called. It does not observe traversal order, the border of
//     a table with holes, addresses, the timing of collections, the sign of
//     NaN, the order of evaluation, or inexact library functions. It does
//     observe the text and line of error messages.
//
// The generator composes rules at random over a typed environment, and the
// types carry those guarantees:
//   - Expressions have no effects and raise no errors. Only statements do.
//   - Each statement by itself keeps the invariant of every type (see class),
//     so the shrinker may delete any of them.
//   - A function calls only functions of a lower rank, wherever it is stored.
//     Loops and recursion count on variables that no other rule assigns.
//
// To test something new, add a row to one of the rules_*.go tables. The
// notation is described at [generator.expand].
package luagen

import (
	"fmt"
	"strings"
)

// A Dialect is a version of Lua.
type Dialect uint8

// The dialects. Programs for 5.5 are those for 5.4, except that they never
// assign to a loop variable. Those for LuaJIT add to the rules for 5.1; see also
// [Program.HasNewSyntax].
const (
	Lua54 Dialect = iota
	Lua55
	Lua51
	LuaJIT
)

// String returns the version, such as "5.4".
func (d Dialect) String() string {
	switch d {
	case Lua54:
		return "5.4"
	case Lua55:
		return "5.5"
	case Lua51:
		return "5.1"
	case LuaJIT:
		return "luajit"
	}
	return fmt.Sprintf("Dialect(%d)", uint8(d))
}

// dialects is a set of Dialect values.
type dialects uint8

const (
	only54 dialects = 1 << Lua54
	luajit dialects = 1 << LuaJIT
	// newSyntax is LuaJIT with the syntax of 2026, which its older builds lack.
	newSyntax = luajit << 1
	old       = 1<<Lua51 | luajit | newSyntax
	modern    = only54 | 1<<Lua55
	all       = modern | old
)

func (s dialects) has(d Dialect) bool { return s&(1<<d) != 0 }

// version returns the Lua that d is or extends.
func (d Dialect) version() Dialect {
	if d == LuaJIT {
		return Lua51
	}
	return d
}

// HasNewSyntax reports whether p may use the syntax that LuaJIT added in 2026.
// Every other program does, so that an older LuaJIT can check the rest.
func (p Program) HasNewSyntax() bool { return p.Dialect == LuaJIT && p.Seed%2 == 1 }

// A Program is an immutable Lua chunk. It needs the standard libraries, debug
// included, and leaves some global variables behind.
type Program struct {
	Seed    uint64
	Dialect Dialect
	root    *node
}

// Generate returns the program for a seed, the same on every platform. It
// panics if d is not one of the dialects.
func Generate(seed uint64, d Dialect) Program {
	if !all.has(d) {
		panic("luagen: unknown " + d.String())
	}
	return Program{Seed: seed, Dialect: d, root: newGenerator(seed, d).program()}
}

// WaitsForCollector reports whether p may loop until a collection happens. How
// much work it does then depends on the implementation, though its output does not.
func (p Program) WaitsForCollector() bool { return strings.Contains(p.Source(), waitForCollector) }

// Source returns the program's text: the helpers that it uses, then its body.
func (p Program) Source() string {
	source, _ := p.Text()
	return source
}

// Text is Source, with the number of the last line of the helpers.
func (p Program) Text() (source string, helperLines int) {
	if p.root == nil {
		return "", 0
	}
	var body printer
	for _, statement := range p.root.kids {
		body.node(statement)
		body.newline(0)
	}
	before, after := helpersFor(string(body.text), p.Dialect)
	return before + "\n" + string(body.text) + after, strings.Count(before, "\n")
}
