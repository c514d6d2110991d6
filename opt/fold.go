package opt

import (
	"math"
	"math/bits"

	"github.com/luajitgo/luajitgo/ir"
)

// A rule rewrites an instruction whose constant operand, if it commutes, is B.
type rule struct {
	name  string
	ops   []ir.Op
	apply func(*Builder, ir.Inst) (ir.Ref, bool)
}

var (
	rules   []rule
	rulesOf [ir.NumOps][]*rule
)

// The rules add instructions, so naming them in the declaration would be a cycle.
func init() {
	rules = []rule{
		{"identity", []ir.Op{ir.OpAdd, ir.OpMul, ir.OpAnd, ir.OpOr, ir.OpXor, ir.OpShl, ir.OpShr, ir.OpSar}, identity},
		{"absorb", []ir.Op{ir.OpMul, ir.OpAnd, ir.OpOr}, absorb},
		{"same operands", []ir.Op{ir.OpSub, ir.OpXor, ir.OpAnd, ir.OpOr, ir.OpMin, ir.OpMax}, sameOperands},
		{"subtract constant", []ir.Op{ir.OpSub}, subtractConstant},
		{"reassociate", []ir.Op{ir.OpAdd, ir.OpAnd, ir.OpXor}, reassociate},
		{"multiply by power of two", []ir.Op{ir.OpMul}, mulByPowerOfTwo},
		{"sign of natural", []ir.Op{ir.OpSar}, signOfNatural},
		{"inverse", []ir.Op{ir.OpNeg, ir.OpFNeg, ir.OpFloatBits, ir.OpBitsFloat}, inverse},
		{"divide by power of two", []ir.Op{ir.OpFDiv}, divByPowerOfTwo},
		{"round integer", []ir.Op{ir.OpFloor, ir.OpCeil}, roundInteger},
		{"already narrow", []ir.Op{ir.OpSext32, ir.OpAnd, ir.OpToSingle}, alreadyNarrow},
		{"choice", []ir.Op{ir.OpSelect, ir.OpMin, ir.OpMax}, knownChoice},
		{"constant last", []ir.Op{ir.OpFAdd, ir.OpFMul, ir.OpFMA}, constantLast},
		{"difference", []ir.Op{ir.OpSub}, difference},
		{"whole again", []ir.Op{ir.OpToFloat}, wholeAgain},
		{"inner at zero", []ir.Op{ir.OpInner}, innerAtZero},
	}
	for i := range rules {
		for _, op := range rules[i].ops {
			rulesOf[op] = append(rulesOf[op], &rules[i])
		}
	}
}

// Rules returns the names under which [Builder.Fired] counts.
func Rules() []string {
	names := []string{"constant", "constant guard", "range guard", "reflexive guard", "fresh guard",
		"forward store", "forward load", "redundant store", "bounds check", "thin poll", "vector loop"}
	for _, r := range rules {
		names = append(names, r.name)
	}
	return names
}

func (b *Builder) fold(in ir.Inst) (ir.Ref, bool) {
	if in.Op == ir.OpFMA && b.IsConst(in.A) && b.IsConst(in.B) && b.IsConst(in.C) {
		value := func(r ir.Ref) float64 { return math.Float64frombits(b.At(r).Imm) }
		b.fired("constant")
		return b.Float(math.FMA(value(in.A), value(in.B), value(in.C))), true
	}
	if b.IsConst(in.A) && (in.B == ir.None || b.IsConst(in.B)) {
		if result, ok := Evaluate(in.Op, b.At(in.A).Imm, b.At(in.B).Imm); ok {
			b.fired("constant")
			return b.constant(in.Type, result), true
		}
	}
	for _, r := range rulesOf[in.Op] {
		if ref, ok := r.apply(b, in); ok {
			b.fired(r.name)
			return ref, true
		}
	}
	return ir.None, false
}

// Evaluate returns the bits of an arithmetic op's value for those of its operands.
func Evaluate(op ir.Op, a, b uint64) (uint64, bool) {
	x, y := math.Float64frombits(a), math.Float64frombits(b)
	switch op {
	case ir.OpAdd:
		return a + b, true
	case ir.OpSub:
		return a - b, true
	case ir.OpMul:
		return a * b, true
	case ir.OpMulHigh:
		high, _ := bits.Mul64(a, b)
		return high, true
	case ir.OpDiv:
		return a / max(b, 1), b != 0
	case ir.OpAnd:
		return a & b, true
	case ir.OpOr:
		return a | b, true
	case ir.OpXor:
		return a ^ b, true
	case ir.OpShl:
		return a << b, true
	case ir.OpShr:
		return a >> b, true
	case ir.OpSar:
		return uint64(int64(a) >> b), true
	case ir.OpRol:
		return bits.RotateLeft64(a, int(b&63)), true
	case ir.OpRol32:
		return uint64(bits.RotateLeft32(uint32(a), int(b&31))), true
	case ir.OpSext32:
		return uint64(int32(a)), true
	case ir.OpMin:
		return uint64(min(int64(a), int64(b))), true
	case ir.OpMax:
		return uint64(max(int64(a), int64(b))), true
	case ir.OpNeg:
		return -a, true
	case ir.OpFAdd:
		x += y
	case ir.OpFSub:
		x -= y
	case ir.OpFMul:
		x *= y
	case ir.OpFDiv:
		x /= y
	case ir.OpFMin, ir.OpFMax:
		if op == ir.OpFMin && x < y || op == ir.OpFMax && x > y {
			return a, true
		}
		return b, true
	case ir.OpFNeg:
		return a ^ 1<<63, true
	case ir.OpFAbs:
		return a &^ (1 << 63), true
	case ir.OpSqrt:
		x = math.Sqrt(x)
	case ir.OpFloor:
		x = math.Floor(x)
	case ir.OpCeil:
		x = math.Ceil(x)
	case ir.OpToSingle:
		x = float64(float32(x))
	case ir.OpToFloat:
		x = float64(int64(a))
	case ir.OpToInt:
		if x >= -0x1p63 && x < 0x1p63 {
			return uint64(int64(x)), true
		}
		return 1 << 63, true
	case ir.OpFloatBits, ir.OpBitsFloat:
		return a, true
	default:
		return 0, false
	}
	return math.Float64bits(x), true
}

// definition returns the instruction behind r if a rule may look into it.
// Looking into the previous iteration would make the loop carry its operands.
func (b *Builder) definition(r ir.Ref) *ir.Inst {
	if r < b.Loop {
		return b.At(ir.None)
	}
	return b.At(r)
}

// identity rewrites x op k to x when k is op's neutral element.
func identity(b *Builder, in ir.Inst) (ir.Ref, bool) {
	var neutral int64
	switch in.Op {
	case ir.OpMul:
		neutral = 1
	case ir.OpAnd:
		neutral = -1
	}
	k, ok := b.IntOf(in.B)
	return in.A, ok && k == neutral
}

// absorb rewrites x * 0, x & 0 and x | -1 to the constant.
func absorb(b *Builder, in ir.Inst) (ir.Ref, bool) {
	k, ok := b.IntOf(in.B)
	if in.Op == ir.OpOr {
		return in.B, ok && k == -1
	}
	return in.B, ok && k == 0
}

// sameOperands rewrites x - x and x ^ x to 0, and the idempotent ops to x.
func sameOperands(b *Builder, in ir.Inst) (ir.Ref, bool) {
	if in.A == in.B && (in.Op == ir.OpSub || in.Op == ir.OpXor) {
		return b.Int(0), true
	}
	return in.A, in.A == in.B
}

// subtractConstant rewrites x - k to x + -k. Both wrap alike, also for the least k.
func subtractConstant(b *Builder, in ir.Inst) (ir.Ref, bool) {
	if k, ok := b.IntOf(in.B); ok {
		return b.OpInt(ir.OpAdd, in.A, -k), true
	}
	return ir.None, false
}

// reassociate rewrites (x op j) op k to x op (j op k). These ops associate
// even as they wrap.
func reassociate(b *Builder, in ir.Inst) (ir.Ref, bool) {
	if left := *b.definition(in.A); left.Op == in.Op && b.IsConst(left.B) && b.IsConst(in.B) {
		return b.Op(in.Op, left.A, b.Op(in.Op, left.B, in.B)), true
	}
	return ir.None, false
}

// mulByPowerOfTwo rewrites x * 2ⁿ to x << n, which drops the same high bits.
func mulByPowerOfTwo(b *Builder, in ir.Inst) (ir.Ref, bool) {
	if k, ok := b.IntOf(in.B); ok && bits.OnesCount64(uint64(k)) == 1 {
		return b.OpInt(ir.OpShl, in.A, int64(bits.TrailingZeros64(uint64(k)))), true
	}
	return ir.None, false
}

// signOfNatural rewrites x >> 63 to 0 when x cannot be negative.
func signOfNatural(b *Builder, in ir.Inst) (ir.Ref, bool) {
	if k, ok := b.IntOf(in.B); ok && k == 63 && b.rangeOf(in.A).low >= 0 {
		return b.Int(0), true
	}
	return ir.None, false
}

// inverse rewrites f(g(x)) to x when f undoes g bit for bit.
func inverse(b *Builder, in ir.Inst) (ir.Ref, bool) {
	undoes := in.Op
	switch in.Op {
	case ir.OpFloatBits:
		undoes = ir.OpBitsFloat
	case ir.OpBitsFloat:
		undoes = ir.OpFloatBits
	}
	inner := b.At(in.A)
	return b.Known(inner.A), inner.Op == undoes
}

// divByPowerOfTwo rewrites x / k to x * (1/k). A normal reciprocal of ±2ⁿ is
// exact, so both forms round the same real number. Extreme k are declined.
func divByPowerOfTwo(b *Builder, in ir.Inst) (ir.Ref, bool) {
	k, ok := b.FloatOf(in.B)
	if frac, exp := math.Frexp(k); !ok || math.Abs(frac) != 0.5 || exp < -1000 || exp > 1000 {
		return ir.None, false
	}
	return b.Op(ir.OpFMul, in.A, b.Float(1/k)), true
}

// roundInteger drops the rounding of a float that is already whole.
func roundInteger(b *Builder, in ir.Inst) (ir.Ref, bool) {
	op := b.At(in.A).Op
	return in.A, op == ir.OpToFloat || op == ir.OpFloor || op == ir.OpCeil
}

// innerAtZero gives each address one form, so that equal ones compare equal.
func innerAtZero(_ *Builder, in ir.Inst) (ir.Ref, bool) { return in.A, in.Offset == 0 }

// alreadyNarrow drops a narrowing of a value that is known to fit.
func alreadyNarrow(b *Builder, in ir.Inst) (ir.Ref, bool) {
	switch in.Op {
	case ir.OpSext32:
		return in.A, b.Within(in.A, math.MinInt32, math.MaxInt32)
	case ir.OpAnd:
		mask, ok := b.IntOf(in.B)
		return in.A, ok && mask > 0 && mask&(mask+1) == 0 && b.Within(in.A, 0, mask)
	}
	def := b.At(in.A)
	return in.A, def.Op == ir.OpToSingle || def.Op == ir.OpLoad && def.Width == 4
}

// knownChoice replaces a selection, minimum or maximum whose outcome is known.
func knownChoice(b *Builder, in ir.Inst) (ir.Ref, bool) {
	switch in.Op {
	case ir.OpMin:
		in.Cond, in.C, in.D = ir.Le, in.A, in.B
	case ir.OpMax:
		in.Cond, in.C, in.D = ir.Ge, in.A, in.B
	}
	holds, known := b.Decide(in.Cond, in.A, in.B)
	if holds {
		return in.C, known
	}
	return in.D, known || in.C == in.D
}

// constantLast swaps k + x and k * x, so that a target can read k from memory.
// Only a second NaN could tell the difference.
func constantLast(b *Builder, in ir.Inst) (ir.Ref, bool) {
	if k, ok := b.FloatOf(in.A); !ok || k != k || b.IsConst(in.B) {
		return ir.None, false
	}
	in.A, in.B = in.B, in.A
	return b.Emit(in), true
}

// difference rewrites (x + k) - x to k, which holds even if the sum wraps.
func difference(b *Builder, in ir.Inst) (ir.Ref, bool) {
	sum := b.At(in.A)
	return sum.B, sum.Op == ir.OpAdd && sum.A == in.B && b.IsConst(sum.B)
}

// wholeAgain rewrites tofloat(toint(x)) to x + 0, if x was rounded and is known to
// have fitted. The sum turns -0 into 0, as the way through an integer does.
func wholeAgain(b *Builder, in ir.Inst) (ir.Ref, bool) {
	def := *b.definition(in.A)
	if op := b.At(def.A).Op; def.Op != ir.OpToInt || op != ir.OpFloor && op != ir.OpCeil || b.rangeOf(in.A).low == math.MinInt64 {
		return ir.None, false
	}
	return b.Op(ir.OpFAdd, def.A, b.Float(0)), true
}
