package jit

import "github.com/luajitgo/luajitgo/interp"

// helperWork estimates the helpers whose time grows with a string, at no less
// than the interpreter does for the same operation. Under a step budget such a
// helper exits in place of doing a step's worth, so only the interpreter counts.
var helperWork = [numHelpers]func(*JIT, *args) interp.Work{
	helpCompare: func(_ *JIT, a *args) interp.Work {
		return interp.OrderWork(stringAt(a[0]).Value(), stringAt(a[1]).Value())
	},
	helpJoin:      func(j *JIT, a *args) interp.Work { return j.m.JoinWork(j.m.Scratch[:a[0]]) },
	helpSubstring: func(_ *JIT, a *args) interp.Work { return interp.CopyWork * interp.Work(a[2]-a[1]) },
	helpParse:     func(_ *JIT, a *args) interp.Work { return interp.NumeralWork(stringAt(a[0]).Value()) },
	helpGet:       scratchKeyWork,
	helpSet:       scratchKeyWork,
	helpNext:      scratchKeyWork,
}

func scratchKeyWork(j *JIT, _ *args) interp.Work { return interp.KeyWork(j.m.Scratch[0].Get()) }

// costsSteps reports whether the call of h that a trace has asked for does.
func (j *JIT) costsSteps(h helper) bool {
	return helperWork[h] != nil && helperWork[h](j, &j.m.Args) >= interp.StepWork
}
