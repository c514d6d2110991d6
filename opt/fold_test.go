package opt

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/luajitgo/luajitgo/ir"
)

// A bench is a builder with some unknown values.
type bench struct {
	*Builder
	x, y, f, p ir.Ref
}

func newBench() bench {
	b := bench{Builder: &Builder{}}
	b.Reset()
	b.Fired = map[string]int{}
	b.x, b.y, b.f, b.p = b.unknown(ir.Int), b.unknown(ir.Int), b.unknown(ir.Float), b.unknown(ir.Int)
	return b
}

func (b bench) unknown(typ ir.Type) ir.Ref {
	return b.Emit(ir.Inst{Op: ir.OpInherit, Type: typ, Imm: uint64(b.End())})
}

func (b bench) unary(op ir.Op, x ir.Ref) ir.Ref { return b.Op(op, x, ir.None) }

func (b bench) div(k float64) ir.Ref { return b.Op(ir.OpFDiv, b.f, b.Float(k)) }

func TestFolds(t *testing.T) {
	// Each gives what was built, and the value that it must be.
	type pair func(b bench) (got, want ir.Ref)
	for rule, cases := range map[string][]pair{
		"constant": {
			func(b bench) (_, _ ir.Ref) { return b.OpInt(ir.OpAdd, b.Int(math.MaxInt64), 1), b.Int(math.MinInt64) },
			func(b bench) (_, _ ir.Ref) { return b.unary(ir.OpToInt, b.Float(math.NaN())), b.Int(math.MinInt64) },
			func(b bench) (_, _ ir.Ref) { return b.unary(ir.OpFNeg, b.Float(0)), b.Float(math.Copysign(0, -1)) },
		},
		"identity": {
			func(b bench) (_, _ ir.Ref) { return b.Op(ir.OpMul, b.Int(1), b.x), b.x },
			func(b bench) (_, _ ir.Ref) { return b.OpInt(ir.OpAnd, b.x, -1), b.x },
		},
		"absorb":            {func(b bench) (_, _ ir.Ref) { return b.OpInt(ir.OpOr, b.x, -1), b.Int(-1) }},
		"same operands":     {func(b bench) (_, _ ir.Ref) { return b.Op(ir.OpSub, b.x, b.x), b.Int(0) }},
		"subtract constant": {func(b bench) (_, _ ir.Ref) { return b.OpInt(ir.OpSub, b.x, 3), b.OpInt(ir.OpAdd, b.x, -3) }},
		"reassociate":       {func(b bench) (_, _ ir.Ref) { return b.OpInt(ir.OpAdd, b.OpInt(ir.OpAdd, b.x, 3), -3), b.x }},
		"multiply by power of two": {
			func(b bench) (_, _ ir.Ref) { return b.OpInt(ir.OpMul, b.x, math.MinInt64), b.OpInt(ir.OpShl, b.x, 63) },
		},
		"sign of natural":        {func(b bench) (_, _ ir.Ref) { return b.OpInt(ir.OpSar, b.OpInt(ir.OpAnd, b.x, 255), 63), b.Int(0) }},
		"inverse":                {func(b bench) (_, _ ir.Ref) { return b.As(ir.Float, b.As(ir.Int, b.f)), b.f }},
		"divide by power of two": {func(b bench) (_, _ ir.Ref) { return b.div(-4), b.Op(ir.OpFMul, b.f, b.Float(-0.25)) }},
		"round integer": {
			func(b bench) (_, _ ir.Ref) {
				return b.unary(ir.OpCeil, b.unary(ir.OpFloor, b.f)), b.unary(ir.OpFloor, b.f)
			},
		},
		"already narrow": {
			func(b bench) (_, _ ir.Ref) {
				return b.unary(ir.OpSext32, b.OpInt(ir.OpShr, b.x, 33)), b.OpInt(ir.OpShr, b.x, 33)
			},
			func(b bench) (_, _ ir.Ref) {
				return b.OpInt(ir.OpAnd, b.OpInt(ir.OpShr, b.x, 56), 255), b.OpInt(ir.OpShr, b.x, 56)
			},
			func(b bench) (_, _ ir.Ref) {
				return b.unary(ir.OpToSingle, b.unary(ir.OpToSingle, b.f)), b.unary(ir.OpToSingle, b.f)
			},
		},
		"constant last": {func(b bench) (_, _ ir.Ref) { return b.Op(ir.OpFMul, b.Float(3), b.f), b.Op(ir.OpFMul, b.f, b.Float(3)) }},
		"difference":    {func(b bench) (_, _ ir.Ref) { return b.Op(ir.OpSub, b.OpInt(ir.OpAdd, b.x, 3), b.x), b.Int(3) }},
		"choice": {
			func(b bench) (_, _ ir.Ref) {
				return b.Select(ir.Lt, b.OpInt(ir.OpAnd, b.p, 7), b.Int(8), b.x, b.y), b.x
			},
			func(b bench) (_, _ ir.Ref) { return b.OpInt(ir.OpMax, b.OpInt(ir.OpAnd, b.p, 7), 8), b.Int(8) },
		},
		"whole again": {func(b bench) (_, _ ir.Ref) {
			i := b.unary(ir.OpToInt, b.unary(ir.OpFloor, b.f))
			b.Assume(i, -1<<52, 1<<52)
			return b.unary(ir.OpToFloat, i), b.Op(ir.OpFAdd, b.unary(ir.OpFloor, b.f), b.Float(0))
		}},
		"inner at zero": {func(b bench) (_, _ ir.Ref) { return b.Inner(ir.Base, 0), ir.Base }},
	} {
		if !slices.Contains(Rules(), rule) {
			t.Errorf("there is no rule %q", rule)
		}
		for i, build := range cases {
			b := newBench()
			if got, want := build(b); got != want || b.Fired[rule] == 0 {
				t.Errorf("%s, case %d: got %+v, want %+v, after %v", rule, i, *b.At(got), *b.At(want), b.Fired)
			}
		}
	}
}

func TestFoldsDecline(t *testing.T) {
	type stays struct {
		op    ir.Op
		build func(b bench) ir.Ref
	}
	for why, c := range map[string]stays{
		"-0 + 0 is 0":              {ir.OpFAdd, func(b bench) ir.Ref { return b.Op(ir.OpFAdd, b.f, b.Float(0)) }},
		"inf - inf is NaN":         {ir.OpFSub, func(b bench) ir.Ref { return b.Op(ir.OpFSub, b.f, b.f) }},
		"-1 * 0 is -0":             {ir.OpFMul, func(b bench) ir.Ref { return b.Op(ir.OpFMul, b.f, b.Float(0)) }},
		"1/3 is inexact":           {ir.OpFDiv, func(b bench) ir.Ref { return b.div(3) }},
		"the reciprocal overflows": {ir.OpFDiv, func(b bench) ir.Ref { return b.div(0x1p-1074) }},
		"0 has no reciprocal":      {ir.OpFDiv, func(b bench) ir.Ref { return b.div(0) }},
		"division by zero":         {ir.OpDiv, func(b bench) ir.Ref { return b.OpInt(ir.OpDiv, b.Int(1), 0) }},
		"0 - x is not x":           {ir.OpSub, func(b bench) ir.Ref { return b.Op(ir.OpSub, b.Int(0), b.x) }},
		"-4 is no power of two":    {ir.OpMul, func(b bench) ir.Ref { return b.OpInt(ir.OpMul, b.x, -4) }},
		"a sum can wrap":           {ir.OpSar, func(b bench) ir.Ref { return b.OpInt(ir.OpSar, b.OpInt(ir.OpAdd, b.OpInt(ir.OpShr, b.x, 1), 1), 63) }},
		"conversion rounds":        {ir.OpToInt, func(b bench) ir.Ref { return b.unary(ir.OpToInt, b.unary(ir.OpToFloat, b.x)) }},
		"it may not have fitted":   {ir.OpToFloat, func(b bench) ir.Ref { return b.unary(ir.OpToFloat, b.unary(ir.OpToInt, b.unary(ir.OpFloor, b.f))) }},
		"abs is not its inverse":   {ir.OpFAbs, func(b bench) ir.Ref { return b.unary(ir.OpFAbs, b.unary(ir.OpFNeg, b.f)) }},
		"a root is not whole":      {ir.OpFloor, func(b bench) ir.Ref { return b.unary(ir.OpFloor, b.unary(ir.OpSqrt, b.f)) }},
	} {
		b := newBench()
		if got := b.At(c.build(b)).Op; got != c.op {
			t.Errorf("%s: %v became %v", why, c.op, got)
		}
	}
	b := newBench()
	if _, known := b.Decide(ir.FEq, b.f, b.f); known {
		t.Error("NaN is not equal to itself")
	}
}

var awkward = []int64{0, 1, -1, 2, 3, 7, 63, 255, 256, -256, 1<<31 - 1, 1 << 31, 1 << 32, 1<<62 - 1, 1 << 62, math.MaxInt64, math.MinInt64}

// Random expressions are built and also computed unfolded. What the builder
// made must have that value, and all that it claims to know must be true of it.
func TestFoldsAndRangesAreSound(t *testing.T) {
	ops := []ir.Op{ir.OpAdd, ir.OpSub, ir.OpMul, ir.OpAnd, ir.OpOr, ir.OpXor, ir.OpShl, ir.OpShr, ir.OpSar, ir.OpMin, ir.OpMax, ir.OpNeg,
		ir.OpMulHigh, ir.OpSext32, ir.OpRol, ir.OpRol32}
	type term struct {
		ref   ir.Ref
		value uint64
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 30000 {
		b := newBench()
		number := func() int64 { return awkward[random.IntN(len(awkward))] - int64(random.IntN(8)/7) }
		constant := func(k int64) term { return term{b.Int(k), uint64(k)} }
		terms := []term{{b.x, uint64(number())}, {b.y, uint64(number())}}
		known := map[ir.Ref]uint64{b.x: terms[0].value, b.y: terms[1].value, ir.None: 0}
		var valueOf func(ir.Ref) uint64
		valueOf = func(r ir.Ref) uint64 {
			if _, ok := known[r]; !ok {
				if in := *b.At(r); in.Op == ir.OpConst {
					known[r] = in.Imm
				} else {
					known[r], _ = Evaluate(in.Op, valueOf(in.A), valueOf(in.B))
				}
			}
			return known[r]
		}
		operand := func() term {
			if random.IntN(3) == 0 {
				return constant(number())
			}
			return terms[len(terms)-1-random.IntN(min(len(terms), 3))]
		}
		for range 12 {
			op, x, y := ops[random.IntN(len(ops))], operand(), operand()
			switch op {
			case ir.OpShl, ir.OpShr, ir.OpSar, ir.OpRol:
				if y = (term{b.OpInt(ir.OpAnd, y.ref, 31), y.value & 31}); random.IntN(2) == 0 {
					y = constant(number() & 63)
				}
			case ir.OpNeg, ir.OpSext32:
				y = term{}
			}
			want, _ := Evaluate(op, x.value, y.value)
			z := term{b.Op(op, x.ref, y.ref), want}
			if got := valueOf(z.ref); got != want {
				t.Fatalf("%v of %#x and %#x is %#x, but folded to %#x", op, x.value, y.value, want, got)
			}
			terms = append(terms, z)
			// A guard that passes may narrow ranges, but never wrongly.
			if cond, p, q := ir.Cond(random.IntN(int(ir.FEq))), operand(), operand(); random.IntN(2) == 0 {
				b.Guard(ir.Inst{Op: ir.OpGuard, Cond: cond.If(Holds(cond, p.value, q.value)), A: p.ref, B: q.ref}, func() ir.SnapID { return 1 })
			}
			for _, v := range terms {
				if low, high := b.Range(v.ref); int64(v.value) < low || int64(v.value) > high || b.Contradicted {
					t.Fatalf("%#x is said to lie from %#x to %#x, after %v", v.value, low, high, op)
				}
			}
			for cond := range ir.FEq {
				other := operand()
				if holds, decided := b.Decide(cond, z.ref, other.ref); decided && holds != Holds(cond, z.value, other.value) {
					t.Fatalf("%#x %v %#x was decided %v, after %v", z.value, cond, other.value, holds, op)
				}
			}
		}
	}
}
