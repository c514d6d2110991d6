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
	{"polls", thinPolls, false},
	{"vector", markVector, false},
}

// Run optimises b's finished trace in place, and if asked verifies it after each
// pass. After an error, discard it. Nothing can be added to b afterwards.
func Run(b *Builder, verify bool) error {
	for _, p := range passes {
		if p.forAllocs && b.byOp[ir.OpAlloc] == ir.None {
			continue
		}
		p.run(b)
		if !verify {
			continue
		}
		if err := ir.Verify(&b.Trace); err != nil {
			return fmt.Errorf("after %s: %w", p.name, err)
		}
	}
	return nil
}
