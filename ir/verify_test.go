package ir

import (
	"strings"
	"testing"
)

// The instructions of validLoop.
const (
	one Ref = First + iota
	half
	counter
	guard
	loop
	sum
	repeat
)

func validLoop() *Trace {
	t := new(Trace)
	t.Reset()
	t.Append(Inst{Op: OpConst, Type: Int, Imm: 1})
	t.Append(Inst{Op: OpConst, Type: Float, Imm: 0x3FE << 52})
	t.Append(Inst{Op: OpLoad, Type: Int, A: Base, Place: Place{Class: Stack, Width: 8}})
	snap := t.AddSnapshot(Snapshot{Entries: []Entry{{Slot: 0, Tag: one, Bits: counter}, {Slot: 1, Tag: one}}})
	t.Append(Inst{Op: OpGuard, Cond: Ne, A: counter, B: one, Snap: snap})
	t.Loop = t.Append(Inst{Op: OpLoop})
	t.Append(Inst{Op: OpAdd, Type: Int, A: counter, B: one})
	t.Append(Inst{Op: OpRepeat})
	t.Next, t.Phis = make([]Ref, t.Loop), []Ref{counter}
	t.Next[counter] = sum
	return t
}

func TestVerify(t *testing.T) {
	if err := Verify(validLoop()); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		complaint string
		damage    func(*Trace)
	}{
		{"does not exist", func(t *Trace) { t.At(sum).B = 99 }},
		{"has no value", func(t *Trace) { t.At(sum).B = guard }},
		{"follows its use", func(t *Trace) { t.At(guard).A = sum }},
		{"follows its use", func(t *Trace) { t.Snapshots[1].Entries[0].Bits = sum }},
		{"across an exec", func(t *Trace) { *t.At(guard) = Inst{Op: OpExec} }},
		{"operand has the wrong type", func(t *Trace) { t.At(sum).B = half }},
		{"operand has the wrong type", func(t *Trace) { t.At(sum).B = None }},
		{"result has the wrong type", func(t *Trace) { t.At(sum).Type = Float }},
		{"sunk allocation is used", func(t *Trace) { t.At(one).Op = OpSunk }},
		{"has no snapshot", func(t *Trace) { t.At(guard).Snap = 0 }},
		{"condition does not fit", func(t *Trace) { t.At(guard).Cond = FLt }},
		{"bad place", func(t *Trace) { t.At(counter).Width = 3 }},
		{"bad scale", func(t *Trace) { t.At(counter).B = one }},
		{"nothing is stored", func(t *Trace) { *t.At(guard) = Inst{Op: OpStore, A: Base, Place: t.At(counter).Place} }},
		{"out of order", func(t *Trace) { t.Snapshots[1].Entries[1].Slot = 0 }},
		{"loop is misplaced", func(t *Trace) { t.Loop = guard }},
		{"goes on after its end", func(t *Trace) { t.Append(Inst{}) }},
		{"does not end", func(t *Trace) { *t.At(repeat) = Inst{} }},
		{"bad phi", func(t *Trace) { t.Next[counter] = half }},
	} {
		trace := validLoop()
		c.damage(trace)
		if err := Verify(trace); err == nil || !strings.Contains(err.Error(), c.complaint) {
			t.Errorf("got %v, want %q", err, c.complaint)
		}
	}
}

func TestEveryOpIsDefined(t *testing.T) {
	names := map[string]bool{"": true}
	for op := range NumOps {
		if names[op.String()] || op.Doc() == "" {
			t.Errorf("op %d lacks a name of its own or a description", op)
		}
		names[op.String()] = true
	}
}
