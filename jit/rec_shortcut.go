package jit

import (
	"unsafe"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
)

// shortcut records a call through an [interp.Shortcut]. A fixed number of results
// stay untyped: a guard on them here would make its side trace run the call again.
func (r *recorder) shortcut(fn value, arguments []value, wanted int) []value {
	m := r.m
	if m.FindShortcut == nil || m.Budgeted() || m.Sampler != nil || max(len(arguments), wanted) > gcrt.NumScratch ||
		!r.fewTargets(ir.ReasonValue) {
		return nil
	}
	site := interp.CallSite{Builtin: fn.now.Native().Builtin, Wanted: wanted}
	if wanted == interp.AllResults {
		site.Wanted = gcrt.NumScratch
	}
	for i, v := range arguments {
		if site.Args = append(site.Args, v.now); i < len(site.Constant) {
			site.Constant[i] = r.isConstant(v)
		}
	}
	s := m.FindShortcut(&site)
	if s == nil || s.Iterates && wanted == interp.AllResults {
		return nil
	}
	count := wanted
	if s.Iterates {
		r.pass(fn)
	} else {
		copy(m.Scratch[:], site.Args)
		if count = s.Run(m.Machine); count == interp.Declined || count > gcrt.NumScratch {
			return nil
		}
		for i := range arguments {
			arguments[i] = r.typed(arguments[i])
		}
		r.pass(arguments...)
	}
	r.trace.shortcuts = append(r.trace.shortcuts, s)
	address := gcrt.Addr(uintptr(unsafe.Pointer(s)))
	r.name(address, func() string { return "shortcut" })
	switch results := r.help(helpShortcut, r.address64(address), r.b.Int(int64(wanted))); {
	case wanted == interp.AllResults:
		r.guardEq(results, int64(count), ir.ReasonValue)
	case !s.Iterates:
		r.guardInt(ir.Ge, results, 0, ir.ReasonValue)
		count = wanted
	}
	results := make([]value, count)
	for i := range results {
		results[i].tag = r.load(ir.Context, ir.Place{Class: ir.Scratch, Width: 1, Offset: scratchAt(i) + gcrt.ValueTag})
		results[i].bits = r.load(ir.Context, ir.Place{Class: ir.Scratch, Width: 8, Offset: scratchAt(i)})
	}
	return results
}

// helpShortcut pads the results to the number wanted. An iterator that declines
// exits here, since no guard may follow its effect.
func (j *JIT) helpShortcut(a *args) bool {
	s, wanted := (*interp.Shortcut)(gcrt.Addr(a[0]).GoPointer()), int(a[1])
	count := s.Run(j.m.Machine)
	for i := max(count, 0); i < wanted; i++ {
		j.m.Scratch[i].Tag = gcrt.TagNil
	}
	a[0] = uint64(count)
	return count != interp.Declined || !s.Iterates
}
