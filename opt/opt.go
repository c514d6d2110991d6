// Package opt optimises traces. It is machinery, with no stable API.
//
// A trace is a straight line, so most of the work happens as each instruction
// is added through a [Builder]: folding, common subexpressions, and forwarding
// of loads and stores. The passes that need the whole trace follow in [Run].
package opt

import (
	"fmt"

	"github.com/luajitgo/luajitgo/ir"
)

// Config controls a run of the passes.
type Config struct {
	// Verify checks the trace after each pass.
	Verify bool
	// Dump, if set, sees the trace after each pass.
	Dump func(pass string, t *ir.Trace)
}

var passes = []struct {
	name string
	run  func(*Builder)
	// forAllocs says that it has nothing to do in a trace that never allocated.
	forAllocs bool
}{
	// Dead loads would count as escapes.
	{"dce", removeDead, false},
	{"sink", sinkAllocs, true},
	// Sinking leaves the values that only dead objects held.
	{"dce", removeDead, true},
}

// Run optimises b's finished trace in place. After an error, discard it.
// Nothing can be added to b afterwards.
func Run(b *Builder, cfg Config) error {
	for _, p := range passes {
		if p.forAllocs && b.byOp[ir.OpAlloc] == ir.None {
			continue
		}
		if p.run(b); cfg.Dump != nil {
			cfg.Dump(p.name, &b.Trace)
		}
		if !cfg.Verify {
			continue
		}
		if err := ir.Verify(&b.Trace); err != nil {
			return fmt.Errorf("after %s: %w", p.name, err)
		}
	}
	return nil
}
