// Package ir represents a trace: one recorded path in SSA form. It is
// machinery, with no stable API.
//
// The IR is at the level of the machine. A Lua value is a tag and a payload,
// each an integer or a float of its own, and objects are reached by loads and
// stores that name what they touch (see [Class]).
//
// [Verify] checks that:
//   - Operands precede their users, and have the types that their op asks for.
//   - Every op that exits names a snapshot, which mentions only earlier values.
//   - No value but a constant is used across an Exec.
//   - The trace ends in exactly one op that leaves it or loops.
//
// Passes must also preserve what Verify cannot see: restoring a snapshot yields
// the state that the interpreter would have reached. Snapshot entries therefore
// count as uses.
//
// The package imports nothing else of this module.
package ir

import "math"

// Ref names an instruction, and its value.
type Ref int32

// Every trace starts with these.
const (
	None Ref = iota
	// Base is the stack address that the trace's slots are relative to.
	Base
	// Context is the address of the state's gcrt.Context.
	Context
	firstRef
)

// Type is the type of a value.
type Type uint8

// The types. An Int is 64 bits wide, and may be an address.
const (
	Void Type = iota
	Int
	Float
	// either stands for Int or Float in the op table.
	either
)

// Inst is an instruction. The op table says which fields an op uses.
type Inst struct {
	Op     Op
	Type   Type
	Cond   Cond
	Reason Reason
	// Hoisted marks a guard that a loop needs only before its first iteration.
	Hoisted bool
	Place
	A, B, C, D Ref
	Snap       SnapID
	Imm        uint64
}

// Operands returns the places of A, B, C and D.
func (in *Inst) Operands() [4]*Ref { return [4]*Ref{&in.A, &in.B, &in.C, &in.D} }

// Trace is a path through a program.
type Trace struct {
	Insts     []Inst
	Snapshots []Snapshot // the first is unused

	// Loop is the OpLoop that parts the first iteration from the others, if any.
	// After it, a value from before it means that value in the previous
	// iteration. Next gives the counterpart of each in the current one, and
	// Phis lists the values that are used and whose counterpart differs.
	Loop Ref
	Next []Ref
	Phis []Ref

	entries []Entry // room for those of the snapshots
}

// Reset empties t, keeping its memory.
func (t *Trace) Reset() {
	t.Insts = append(t.Insts[:0], Inst{}, Inst{Op: OpPinned, Type: Int}, Inst{Op: OpPinned, Type: Int})
	t.Snapshots = append(t.Snapshots[:0], Snapshot{})
	t.Loop, t.Next, t.Phis, t.entries = None, t.Next[:0], t.Phis[:0], t.entries[:0]
}

// First is the first instruction that is not in every trace.
const First = firstRef

// End returns the reference that the next instruction gets.
func (t *Trace) End() Ref { return Ref(len(t.Insts)) }

// Size counts the instructions that compute or do something.
func (t *Trace) Size() (n int) {
	for r := First; r < t.End(); r++ {
		if op := t.Insts[r].Op; t.Varies(r) && op != OpNop && op != OpInherit {
			n++
		}
	}
	return n
}

// At returns an instruction. The pointer is good until the next Append.
func (t *Trace) At(r Ref) *Inst { return &t.Insts[r] }

// Append adds an instruction as it is.
func (t *Trace) Append(in Inst) Ref {
	t.Insts = append(t.Insts, in)
	return t.End() - 1
}

// IsConst reports whether r is a constant.
func (t *Trace) IsConst(r Ref) bool { return t.Insts[r].Op == OpConst }

// IntOf returns the value of r if it is a constant.
func (t *Trace) IntOf(r Ref) (int64, bool) { return int64(t.Insts[r].Imm), t.IsConst(r) }

// FloatOf is IntOf for a float.
func (t *Trace) FloatOf(r Ref) (float64, bool) {
	return math.Float64frombits(t.Insts[r].Imm), t.IsConst(r)
}

// Varies reports whether r has a value that is computed, and so needs a place.
func (t *Trace) Varies(r Ref) bool {
	op := t.Insts[r].Op
	return r >= First && op != OpConst && op != OpSunk
}

// Carried reports whether a use of r at the instruction user reads the previous
// iteration's value.
func (t *Trace) Carried(r, user Ref) bool { return r < t.Loop && user > t.Loop && t.Varies(r) }
