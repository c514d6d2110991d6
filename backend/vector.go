package backend

import "github.com/luajitgo/luajitgo/ir"

// Vector is a loop's body for all the lanes of the float registers. It uses the
// scalar body's own registers, whose lowest lanes it leaves as that expects them.
//
// It runs while more iterations are left than there are lanes, and nothing waits
// for a poll. The scalar loop does the rest, so every exit is that loop's.
type Vector struct {
	// Counter is the index of the lowest lane, and Limit the last index.
	Counter Reg
	Limit   Operand
	// Apart lists the pairs of arrays that must differ.
	Apart [][2]Reg
	// Invariants must be copied to every lane first.
	Invariants RegSet
	// Steps has loads, stores and float arithmetic.
	Steps []*Step
	// Interrupts is the bits that the loop's poll looks for.
	Interrupts uint32
}

// MinVectorRuns is the fewest iterations that repay starting a Vector.
const MinVectorRuns = 8

// vectorOf returns nil if some value does not stay in its register.
func vectorOf(l *Loop) *Vector {
	v := &Vector{Counter: l.Latch.A.Reg, Limit: l.Latch.B}
	for _, s := range l.Tail {
		if s.Inst == nil && !s.Dst.Is(v.Counter) {
			return nil
		}
	}
	var written RegSet
	for i := range l.Body {
		s := &l.Body[i]
		switch {
		case s.Inst == nil:
			return nil
		case s.Inst.Op == ir.OpPoll:
			v.Interrupts = s.Inst.Key
			continue
		case s.Inst.Op == ir.OpAdd:
			continue
		}
		for _, o := range [...]Operand{s.A, s.B, s.C} {
			if o.Kind == InRegister && o.Reg.IsFloat() {
				v.Invariants |= o.Reg.Set() &^ written
			}
		}
		if s.Dst.Kind == InRegister {
			written |= s.Dst.Reg.Set()
		}
		for _, other := range v.Steps {
			if s.isAccess() && other.isAccess() && s.Inst.Clashes(other.Inst) {
				v.Apart = append(v.Apart, [2]Reg{s.A.Reg, other.A.Reg})
			}
		}
		v.Steps = append(v.Steps, s)
	}
	return v
}

func (s *Step) isAccess() bool { return s.Inst.Op == ir.OpLoad || s.Inst.Op == ir.OpStore }
