package main

// A fault is an edit that breaks the engine, and the tests that must notice.
type fault struct {
	name string
	// Every occurrence of old in file, which is relative to the root, becomes new.
	file, old, new string
	// tests holds the arguments of go test.
	tests string
}

const (
	generated         = "./test/difftest -run Generated"
	generatedStressed = "-tags stress -short ./test/difftest -run Generated"
)

var faults = []fault{
	{
		name: "dropped-guard", file: "jit/rec_table.go", tests: generated,
		old: "r.guardEq(r.field(t, arrayKind), int64(kind), ir.ReasonType)",
	},
	{
		name: "wrong-fold", file: "opt/fold.go", tests: generated,
		old: "in.A == in.B && (in.Op == ir.OpSub ||",
		new: "in.A == in.B && (in.Op == ir.OpOr || in.Op == ir.OpSub ||",
	},
	{
		name: "wrong-snapshot-slot", file: "opt/peel.go", tests: generated,
		old: "e.Tag, e.Bits = b.Next[e.Tag], b.Next[e.Bits]",
		new: "if e.Slot%8 != 7 { e.Tag, e.Bits = b.Next[e.Tag], b.Next[e.Bits] }",
	},
	{
		name: "wrong-alias", file: "opt/memory.go", tests: generated,
		old: "if b.distinct(x.A, y.A) ||",
		new: "if x.Class == ir.SlotBits && !b.IsConst(x.A) && !b.IsConst(y.A) || b.distinct(x.A, y.A) ||",
	},
	{
		name: "miscounted-exit", file: "jit/rec_slots.go", tests: generated,
		old: "s.Uncounted += r.stretch.current",
	},
	{
		name: "stale-method", file: "interp/fast.go", tests: "./interp",
		old: "uint16(class.Shape) == cache.class",
		new: "cache.class != 0",
	},
	{
		name: "compiled-barrier", file: "jit/rec_table.go", tests: generatedStressed,
		old: "l.tag, v.tag)\n\tr.barrier(t.bits, v)",
		new: "l.tag, v.tag)",
	},
	{
		name: "table-barrier", file: "interp/fast.go", tests: "./interp",
		old: "m.TableBarrier(t, stored)",
	},
	{
		name: "upvalue-barrier", file: "interp/fast.go", tests: "./interp",
		old: "flag(u.GC&gcrt.Armed != 0)",
		new: "flag(false)",
	},
	{
		name: "unpinned-view", file: "jit/direct.go", tests: ". -run Drops",
		old: "pins.first = gcrt.Addr(*e.views.first).GoPointer()",
	},
	{
		name: "stale-go-memory", file: "jit/helpers.go", tests: ". -run Generated",
		old: "writes: scratch | ir.Foreign.Set()",
		new: "writes: scratch",
	},
	{
		name: "unchecked-width", file: "jit/rec_view.go", tests: ". -run Generated",
		old: "r.guard(ir.Eq, r.b.Narrow(x.bits, scalarPlace(s)), x.bits, ir.ReasonPath)",
	},
	{
		name: "user-value-barrier", file: "gcrt/barrier.go", tests: "./gcrt -run ItsBarrier",
		old: "u.values()[i].Set(v)\n\th.barrier(&u.Header, v)",
		new: "u.values()[i].Set(v)",
	},
	{
		name: "userdata-metatable-barrier", file: "gcrt/barrier.go", tests: "./gcrt -run ItsBarrier",
		old: "h.barrier(&u.Header, meta.Value())",
	},
}
