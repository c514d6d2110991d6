package opt

import (
	"math"

	"github.com/luajitgo/luajitgo/ir"
)

// Builder adds instructions to a trace, simplifying each against the earlier ones.
type Builder struct {
	ir.Trace
	// Contradicted says that a guard was added that can never pass.
	Contradicted bool
	// Fired, if not nil, counts the uses of each fold rule.
	Fired map[string]int

	facts []fact
	// Instructions are chained, newest first: by op, for memory by class or stack word, and
	// for constants by a hash of the value.
	byValue [constantBuckets]ir.Ref
	byOp    [ir.NumOps]ir.Ref
	byClass [ir.NumClasses]ir.Ref
	byWord  [stackBuckets]ir.Ref
	// fences holds the last helper that wrote each class, and exec the last
	// OpExec, before which nothing can be reused.
	fences [ir.NumClasses]ir.Ref
	exec   ir.Ref

	// The passes reuse this memory.
	marks      []uint8
	work       []ir.Ref
	merged     []ir.Entry
	savedFacts []fact
	sinker     *sinker
}

// fact is what the builder knows of an instruction.
type fact struct {
	interval
	previous ir.Ref // in its chain
	equal    ir.Ref // a value that a guard has shown it to equal
	escaped  bool   // of an allocation: other pointers may now reach it
}

// Reset starts a new trace.
func (b *Builder) Reset() {
	b.Trace.Reset()
	b.facts = b.facts[:0]
	for range ir.First {
		b.facts = append(b.facts, fact{interval: anyInt})
	}
	clear(b.byValue[:])
	clear(b.byOp[:])
	clear(b.byClass[:])
	clear(b.byWord[:])
	clear(b.fences[:])
	b.exec, b.Contradicted = ir.None, false
}

func (b *Builder) add(in ir.Inst, chain *ir.Ref) ir.Ref {
	b.facts = append(b.facts, fact{interval: b.derive(&in), previous: *chain})
	*chain = b.Append(in)
	return *chain
}

// Known returns the simplest value that the guards so far show r to equal.
func (b *Builder) Known(r ir.Ref) ir.Ref {
	if equal := b.facts[r].equal; equal != ir.None {
		return equal
	}
	return r
}

// Op adds a pure operation of up to two operands.
func (b *Builder) Op(op ir.Op, x, y ir.Ref) ir.Ref {
	return b.Emit(ir.Inst{Op: op, Type: op.Result(), A: x, B: y})
}

// OpInt is Op with a constant second operand.
func (b *Builder) OpInt(op ir.Op, x ir.Ref, k int64) ir.Ref { return b.Op(op, x, b.Int(k)) }

// Select returns then if cond holds of x and y, and otherwise other.
func (b *Builder) Select(cond ir.Cond, x, y, then, other ir.Ref) ir.Ref {
	if !cond.IsFloat() && b.IsConst(b.Known(x)) {
		cond, x, y = cond.Swapped(), y, x
	}
	return b.Emit(ir.Inst{Op: ir.OpSelect, Type: b.At(then).Type, Cond: cond, A: x, B: y, C: then, D: other})
}

// Inherit returns the value that the parent trace left in a location.
func (b *Builder) Inherit(typ ir.Type, location uint64) ir.Ref {
	return b.reuse(ir.Inst{Op: ir.OpInherit, Type: typ, Imm: location}, ir.None)
}

// Inner returns the address offset bytes into Base or an allocation.
func (b *Builder) Inner(object ir.Ref, offset int32) ir.Ref {
	return b.Emit(ir.Inst{Op: ir.OpInner, Type: ir.Int, A: object, Place: ir.Place{Offset: offset}})
}

// As returns the bits of r as a value of the given type.
func (b *Builder) As(typ ir.Type, r ir.Ref) ir.Ref {
	switch b.At(r).Type {
	case typ:
		return r
	case ir.Float:
		return b.Op(ir.OpFloatBits, r, ir.None)
	}
	return b.Op(ir.OpBitsFloat, r, ir.None)
}

// Narrow returns what a load from p gives after r was stored there: r's low
// bytes, extended, or r rounded to a float32.
func (b *Builder) Narrow(r ir.Ref, p ir.Place) ir.Ref {
	spare := 64 - 8*int64(p.Width)
	switch {
	case p.Width == 8:
		return r
	case b.At(r).Type == ir.Float:
		return b.Op(ir.OpToSingle, r, ir.None)
	case !p.Signed:
		return b.OpInt(ir.OpAnd, r, 1<<(8*p.Width)-1)
	case p.Width == 4:
		return b.Op(ir.OpSext32, r, ir.None)
	case b.Within(r, math.MinInt64>>spare, math.MaxInt64>>spare):
		return r
	}
	return b.OpInt(ir.OpSar, b.OpInt(ir.OpShl, r, spare), spare)
}

// Emit adds in, or returns an earlier value that does its work.
func (b *Builder) Emit(in ir.Inst) ir.Ref {
	in.A, in.B, in.C, in.D = b.Known(in.A), b.Known(in.B), b.Known(in.C), b.Known(in.D)
	switch in.Op {
	case ir.OpLoad:
		return b.load(in)
	case ir.OpStore:
		b.store(in)
		return ir.None
	case ir.OpGuard:
		snap := in.Snap
		b.Guard(in, func() ir.SnapID { return snap })
		return ir.None
	case ir.OpBarrier:
		b.barrier(in)
		return ir.None
	case ir.OpFindEntry:
		return b.reuse(in, b.fences[ir.DictKeys])
	case ir.OpCall:
		return b.call(in)
	case ir.OpExec:
		b.exec = b.End()
	}
	if !in.Op.Pure() {
		return b.add(in, &b.byOp[in.Op])
	}
	for _, operand := range in.Operands() {
		if b.At(*operand).Op == ir.OpInner {
			b.escape(*operand) // the result may be an address in the same object
		}
	}
	if in.Op.Commutative() && (b.IsConst(in.A) || !b.IsConst(in.B) && in.A < in.B) {
		in.A, in.B = in.B, in.A
	}
	if r, ok := b.fold(in); ok {
		return r
	}
	return b.reuse(in, ir.None)
}

// find returns an instruction like in that follows since, or None.
func (b *Builder) find(in *ir.Inst, since ir.Ref) ir.Ref {
	since = max(since, b.exec, in.A, in.B, in.C, in.D)
	for r := b.byOp[in.Op]; r > since; r = b.facts[r].previous {
		if old := b.At(r); old.A == in.A && old.B == in.B && old.C == in.C && old.D == in.D &&
			old.Cond == in.Cond && old.Place == in.Place && old.Imm == in.Imm {
			return r
		}
	}
	return ir.None
}

func (b *Builder) reuse(in ir.Inst, since ir.Ref) ir.Ref {
	if r := b.find(&in, since); r != ir.None {
		// Guards may have narrowed the operands since.
		b.facts[r].interval = b.rangeOf(r).meet(b.derive(&in))
		return b.Known(r)
	}
	return b.add(in, &b.byOp[in.Op])
}

func (b *Builder) call(in ir.Inst) ir.Ref {
	if in.Imm == 0 {
		return b.reuse(in, ir.None)
	}
	for _, r := range in.Operands() {
		b.escape(*r)
	}
	for class := range b.fences {
		if ir.Classes(in.Imm)&ir.Class(class).Set() != 0 {
			b.fences[class] = b.End()
		}
	}
	return b.add(in, &b.byOp[in.Op])
}

// barrier drops what is needless: the collector does not run within a trace,
// so it has not seen a new object, nor re-armed an old one.
func (b *Builder) barrier(in ir.Inst) {
	if b.At(in.A).Op != ir.OpAlloc {
		b.reuse(in, ir.None)
	}
}

func (b *Builder) fired(rule string) {
	if b.Fired != nil {
		b.Fired[rule]++
	}
}
