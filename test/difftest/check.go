package difftest

import (
	"fmt"
	"slices"
	"time"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/test/luagen"
)

// RunLimit is far more than any generated program takes, even under stress.
const RunLimit = time.Minute

// Dialects maps each dialect to the generator's name for it.
var Dialects = map[frontend.Dialect]luagen.Dialect{
	frontend.Lua54: luagen.Lua54, frontend.Lua55: luagen.Lua55, frontend.Lua51: luagen.Lua51, frontend.LuaJIT: luagen.LuaJIT,
}

// Case is a script to check.
type Case struct {
	Script
	// Seed decides which mode counts steps.
	Seed uint64
	// HelperLines is how many lines at its start are not its own.
	HelperLines int
	// StepsVary says that its steps depend on the timing of collections.
	StepsVary bool
	// NewSyntax says that it needs a LuaJIT of 2026.
	NewSyntax bool
}

// hookPeriod returns the count hook's period in the modes that count steps. One
// case in four has one.
func (c Case) hookPeriod() int32 {
	if c.Seed%4 != 1 {
		return 0
	}
	return int32(50 + c.Seed*97%1000)
}

// CaseOf returns the case for a generated program.
func CaseOf(p luagen.Program, d frontend.Dialect) Case {
	source, helperLines := p.Text()
	return Case{Script{"program", source, d}, p.Seed, helperLines, p.WaitsForCollector(), p.HasNewSyntax()}
}

// Generate returns the cases for count seeds from first on.
func Generate(d frontend.Dialect, first uint64, count int) []Case {
	cases := make([]Case, count)
	for i := range cases {
		cases[i] = CaseOf(luagen.Generate(first+uint64(i), Dialects[d]), d)
	}
	return cases
}

// Difference is a run that went wrong.
type Difference struct {
	// Mode is the name of a mode, or of the reference interpreter.
	Mode, Detail string
}

func (d *Difference) String() string { return d.Mode + ": " + d.Detail }

// ReferenceMode is the Mode of a difference from the reference interpreter.
const ReferenceMode = "reference"

// Checker compares runs of programs.
type Checker struct {
	Reference Reference
	// Only, if set, names the modes to compare with the interpreter.
	Only     []string
	Coverage *Coverage
}

// Check calls report for each case in turn, with nil if all its runs agree.
func (c *Checker) Check(cases []Case, report func(Case, *Difference)) error {
	var outputs []string
	if c.Reference != "" {
		scripts := make([]Script, len(cases))
		for i := range cases {
			scripts[i] = cases[i].Script
			if !c.Reference.runs(cases[i]) {
				scripts[i].Source = "return"
			}
		}
		var err error
		if outputs, err = c.Reference.Run(scripts, RunLimit+time.Duration(len(cases))*time.Second); err != nil {
			return err
		}
	}
	for i, one := range cases {
		c.Coverage.Programs++
		interpreter := Interpreter
		interpreter.HookPeriod = one.hookPeriod()
		want := Run(one.Script, interpreter, RunLimit)
		if outputs != nil && !c.Reference.runs(one) {
			outputs[i] = want.Output
		}
		if outputs != nil && outputs[i] != want.Output && len(cases) > 1 {
			// What ran before it in the process can sway a program; alone, nothing does.
			alone, err := c.Reference.Run([]Script{one.Script}, RunLimit)
			if err != nil {
				return err
			}
			outputs[i] = alone[0]
		}
		switch {
		case outputs != nil && outputs[i] != want.Output:
			report(one, &Difference{ReferenceMode, FirstDifference(outputs[i], want.Output)})
		case want.Failed:
			report(one, &Difference{Interpreter.Name, want.Output[max(0, len(want.Output)-2000):]})
		default:
			report(one, c.compare(one, want))
		}
	}
	return nil
}

// The helpers are much the same in every program. They are always inlined, but
// get traces of their own in only one program of this many.
const helperPeriod = 10

func (c *Checker) compare(one Case, want Result) *Difference {
	for i, mode := range Compiled {
		if len(c.Only) > 0 && !slices.Contains(c.Only, mode.Name) {
			continue
		}
		mode.CountSteps = one.Seed%uint64(len(Compiled)) == uint64(i)
		if mode.CountSteps {
			mode.HookPeriod = one.hookPeriod()
		}
		if one.Seed%helperPeriod != 0 {
			mode.Test.FirstLine = one.HelperLines
		}
		switch got := Run(one.Script, c.Coverage.observe(mode, one.HelperLines), RunLimit); {
		case got.Output != want.Output:
			return &Difference{mode.Name, FirstDifference(want.Output, got.Output)}
		case mode.CountSteps && !one.StepsVary && got.Steps != want.Steps:
			return &Difference{mode.Name, fmt.Sprintf("%d steps, but the interpreter took %d", got.Steps, want.Steps)}
		case mode.CountSteps && !one.StepsVary && got.Hooks != want.Hooks:
			return &Difference{mode.Name, "the count hook came before other instructions than in the interpreter"}
		}
	}
	return nil
}
