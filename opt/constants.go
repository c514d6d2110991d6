package opt

import (
	"math"

	"github.com/luajitgo/luajitgo/ir"
)

// constantBuckets is the number of chains that a trace's constants are hashed to.
const (
	constantBucketBits = 8
	constantBuckets    = 1 << constantBucketBits
)

func (b *Builder) constant(typ ir.Type, bits uint64) ir.Ref {
	chain := &b.byValue[bits*0x9E3779B97F4A7C15>>(64-constantBucketBits)]
	for r := *chain; r != ir.None; r = b.facts[r].previous {
		if in := b.At(r); in.Imm == bits && in.Type == typ {
			return r
		}
	}
	return b.add(ir.Inst{Op: ir.OpConst, Type: typ, Imm: bits}, chain)
}

// Int returns an integer constant.
func (b *Builder) Int(i int64) ir.Ref { return b.constant(ir.Int, uint64(i)) }

// Float returns a float constant.
func (b *Builder) Float(f float64) ir.Ref { return b.constant(ir.Float, math.Float64bits(f)) }
