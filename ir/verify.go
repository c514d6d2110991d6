package ir

import (
	"errors"
	"fmt"
)

// Verify checks the invariants in the package comment.
func Verify(t *Trace) error {
	v := verifier{t: t}
	for v.at = First; v.at < t.End(); v.at++ {
		if t.At(v.at).Op == OpNop {
			continue
		}
		v.check(t.At(v.at))
		if v.err != nil {
			return fmt.Errorf("%04d %s: %w", v.at, t.At(v.at).Op, v.err)
		}
	}
	if ops[t.At(t.End()-1).Op].traits&last == 0 {
		return errors.New("the trace does not end")
	}
	for _, phi := range t.Phis {
		if next := t.Next[phi]; phi >= t.Loop || !t.Varies(phi) || t.At(next).Type != t.At(phi).Type || t.At(next).Op == OpSunk {
			return fmt.Errorf("bad phi of %04d and %04d", phi, next)
		}
	}
	return nil
}

type verifier struct {
	t        *Trace
	at, exec Ref
	// checked is the last snapshot, which holds for later users too until an exec.
	checked SnapID
	err     error
}

func (v *verifier) require(ok bool, complaint string) {
	if !ok && v.err == nil {
		v.err = errors.New(complaint)
	}
}

func (v *verifier) use(r Ref) {
	if r == None {
		return
	}
	switch {
	case r < 0 || r >= v.t.End():
		v.require(false, "an operand does not exist")
	case v.t.At(r).Type == Void:
		v.require(false, "an operand has no value")
	case (r >= v.at || r <= v.exec) && v.t.Varies(r):
		v.require(r < v.at, "an operand follows its use")
		v.require(false, "a value is used across an exec")
	}
}

func (v *verifier) check(in *Inst) {
	def := &ops[in.Op]
	for i, r := range in.Operands() {
		v.use(*r)
		if v.err != nil {
			return
		}
		want, got := def.in[i], v.t.At(*r).Type
		v.require(got == want || got != Void && want == either || got == Void && def.traits&optional != 0,
			"an operand has the wrong type")
		v.require(v.t.At(*r).Op != OpSunk, "a sunk allocation is used")
	}
	v.require(in.Type == def.out || def.out == either, "the result has the wrong type")
	v.require(def.traits&last == 0 || v.at == v.t.End()-1, "the trace goes on after its end")
	v.require(def.traits&exits == 0 || in.Snap != 0, "an exit has no snapshot")
	switch in.Op {
	case OpExec:
		v.exec, v.checked = v.at, 0
	case OpGuard, OpSelect:
		v.require(in.Op == OpGuard || v.t.At(in.C).Type == in.Type && v.t.At(in.D).Type == in.Type, "the choices differ in type")
		v.require(in.Op == OpGuard || in.Cond|1 != NotFEq, "a selection tests floats for equality")
		v.require((v.t.At(in.A).Type == Float) == in.Cond.IsFloat() && v.t.At(in.A).Type == v.t.At(in.B).Type,
			"the condition does not fit the operands")
	case OpLoad, OpStore:
		v.require(in.A != None && in.Class != NoClass && isSize(in.Width), "bad place")
		v.require(in.B == None || isSize(in.Scale), "bad scale")
		v.require(in.Width >= 4 || in.Type != Float && v.t.At(in.C).Type != Float, "no float is that narrow")
		v.require(in.Class != Stack || in.A == Base && in.B == None && in.Offset%8 == 0, "bad place on the stack")
		v.require(in.Op == OpLoad || in.C != None, "nothing is stored")
	case OpLoop, OpRepeat:
		v.require(v.t.Loop != None && (v.t.Loop == v.at) == (in.Op == OpLoop), "the loop is misplaced")
	}
	if in.Snap != 0 && in.Snap != v.checked {
		v.checked = in.Snap
		s := &v.t.Snapshots[in.Snap]
		s.EachRef(v.use)
		for i, e := range s.Entries {
			v.require(e.Tag != None && (i == 0 || s.Entries[i-1].Slot < e.Slot), "a snapshot is out of order")
		}
	}
}

func isSize(n uint8) bool { return n == 1 || n == 2 || n == 4 || n == 8 }
