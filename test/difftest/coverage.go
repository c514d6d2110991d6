package difftest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/luajitgo/luajitgo/ir"
	"github.com/luajitgo/luajitgo/opt"
)

// Coverage is how much of the JIT some programs reached.
type Coverage struct {
	Programs int
	// Compiled counts, by mode, the programs in which machine code ran beyond
	// the generator's helpers.
	Compiled map[string]int
	Traces   int64
	// Ops counts the instructions of optimised traces, and Rules the folds.
	Ops   [ir.NumOps]int
	Rules map[string]int
}

// NewCoverage returns the coverage of no programs.
func NewCoverage() *Coverage {
	return &Coverage{Compiled: map[string]int{}, Rules: map[string]int{}}
}

// Add adds other to c.
func (c *Coverage) Add(other *Coverage) {
	c.Programs += other.Programs
	c.Traces += other.Traces
	for op, n := range other.Ops {
		c.Ops[op] += n
	}
	for mode, n := range other.Compiled {
		c.Compiled[mode] += n
	}
	for rule, n := range other.Rules {
		c.Rules[rule] += n
	}
}

// observe returns mode with the hooks that count one run toward c. An exit
// into a line proves that machine code ran up to there.
func (c *Coverage) observe(mode Mode, helperLines int) Mode {
	counted := false
	mode.Test.Fired = c.Rules
	mode.Test.OnTrace = func(t *ir.Trace, _ string, _ int, _ func() string) {
		c.Traces++
		for i := range t.Insts {
			c.Ops[t.Insts[i].Op]++
		}
	}
	mode.Test.OnExit = func(where func() (string, int)) {
		if counted {
			return
		}
		if _, line := where(); line > helperLines {
			counted = true
			c.Compiled[mode.Name]++
		}
	}
	return mode
}

// Unreached returns the IR ops and the fold rules that no program reached.
func (c *Coverage) Unreached() (ops, rules []string) {
	for op, n := range c.Ops {
		if n == 0 && ir.Op(op) != ir.OpNop {
			ops = append(ops, ir.Op(op).String())
		}
	}
	return ops, slices.DeleteFunc(opt.Rules(), func(rule string) bool { return c.Rules[rule] > 0 })
}

func (c *Coverage) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%d programs, %d traces\nran compiled code of their own:", c.Programs, c.Traces)
	for _, mode := range Compiled {
		fmt.Fprintf(&text, " %s %.1f%%", mode.Name, 100*float64(c.Compiled[mode.Name])/float64(max(c.Programs, 1)))
	}
	ops, rules := c.Unreached()
	fmt.Fprintf(&text, "\nIR ops never reached: %q\nfold rules never reached: %q", ops, rules)
	return text.String()
}
