package jit

import (
	"slices"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// This file finds the upvalues that never change: no closure assigns them, and
// the function that declares them is past its last assignment.

// assigns reports whether any closure assigns the variable of upvalue i.
// Variables that share a register in the declaring function are not told apart.
func (f *function) assigns(i int) bool {
	if f.IsEnvironment(i) {
		return false
	}
	if f.assigned == nil {
		f.assigned = make([]bool, len(f.Source.Upvalues))
		for n, u := range f.Source.Upvalues {
			switch {
			case f.Parent == nil:
				f.assigned[n] = assignsUpvalue(f.Source, n)
			case u.InStack:
				f.assigned[n] = functionOf(f.Parent).childrenAssign().Has(int(u.Index))
			default:
				f.assigned[n] = functionOf(f.Parent).assigns(int(u.Index))
			}
		}
	}
	return f.assigned[i]
}

func assignsUpvalue(p *frontend.Proto, i int) bool {
	return slices.ContainsFunc(p.Code, func(in frontend.Instruction) bool { return in.Op() == frontend.OpSetUpval && in.B() == i }) ||
		childAssigns(p, uint8(i))
}

// childAssigns reports whether a function within p assigns one of p's upvalues.
func childAssigns(p *frontend.Proto, index uint8) bool {
	for _, child := range p.Protos {
		for i, u := range child.Upvalues {
			if !u.InStack && u.Index == index && assignsUpvalue(child, i) {
				return true
			}
		}
	}
	return false
}

// childrenAssign returns the registers of f that a function within it assigns.
func (f *function) childrenAssign() *interp.Registers {
	if f.assignedWithin == nil {
		f.assignedWithin = new(interp.Registers)
		for _, child := range f.Source.Protos {
			for i, u := range child.Upvalues {
				if u.InStack && !f.assignedWithin.Has(int(u.Index)) && assignsUpvalue(child, i) {
					f.assignedWithin.Add(int(u.Index), int(u.Index)+1)
				}
			}
		}
	}
	return f.assignedWithin
}

// hasPending reports whether f can have a variable to close.
func (f *function) hasPending() bool {
	return slices.ContainsFunc(f.Source.Code, func(in frontend.Instruction) bool {
		return in.Op() == frontend.OpTBC || in.Op() == frontend.OpTForPrep && !f.Source.Dialect.Rules().NoLoopClosing
	})
}

// maxOwnerSearch is how many frames are searched for the owner of an open upvalue.
const maxOwnerSearch = 200

// settled reports whether u's declaring function will not assign it again.
func (j *JIT) settled(u *gcrt.Upvalue) bool {
	if u.Settled || !u.IsOpen() {
		return true
	}
	for t := j.m.Thread(); t != nil; t = gcrt.Maybe[gcrt.Thread](t.Parent) {
		if u.Place < t.Stack || u.Place >= t.Limit {
			continue
		}
		f, ok := j.m.Frame(t, 0)
		for n := 0; ok && n < maxOwnerSearch; n++ {
			if f.Base() <= u.Place {
				u.Settled = f.Function != nil && !mayWrite(f.Function, f.Index(), int((u.Place-f.Base())/gcrt.ValueSize))
				break
			}
			f, ok = f.Caller()
		}
	}
	return u.Settled
}

// mayWrite reports whether a register can be written from instruction start on,
// before it is closed.
func mayWrite(f *interp.Function, start, register int) bool {
	seen := make([]bool, len(f.Source.Code))
	for work := []int{start}; len(work) > 0; {
		i := work[len(work)-1]
		if work = work[:len(work)-1]; i < 0 || i >= len(seen) || seen[i] {
			continue
		}
		seen[i] = true
		if in := interp.InstAt(f.PC(i)); in.Base == interp.OpClose && int(in.A/gcrt.ValueSize) <= register {
			continue
		}
		e := f.EffectAt(i)
		if e.MayWrite.Has(register) {
			return true
		}
		work = append(work, e.Next[:]...)
	}
	return false
}
