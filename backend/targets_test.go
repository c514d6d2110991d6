package backend_test

import (
	"testing"

	"github.com/luajitgo/luajitgo/backend/amd64"
	"github.com/luajitgo/luajitgo/backend/arm64"
	"github.com/luajitgo/luajitgo/ir"
)

func TestBothTargetsLowerEveryOp(t *testing.T) {
	// The allocator makes no step of these.
	silent := map[ir.Op]bool{ir.OpNop: true, ir.OpPinned: true, ir.OpConst: true, ir.OpInherit: true, ir.OpSunk: true,
		ir.OpLoop: true, ir.OpRepeat: true}
	for name, lowers := range map[string]func(ir.Op) bool{"amd64": amd64.Lowers, "arm64": arm64.Lowers} {
		for op := range ir.NumOps {
			if lowers(op) == silent[op] {
				t.Errorf("%s: Lowers(%v) is %v", name, op, lowers(op))
			}
		}
	}
}
