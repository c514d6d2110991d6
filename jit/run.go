package jit

import (
	"github.com/luajitgo/luajitgo/backend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
)

// Hot implements [interp.Compiler].
func (j *JIT) Hot(heat *int32) {
	if j.off {
		*heat = interp.Cold
		return
	}
	threshold := j.options.HotLoop
	*heat = int32(threshold)
	if j.entry() != 0 {
		return
	}
	if !j.arrive(int32(threshold), threshold, creditPerHeat) {
		*heat = j.staggered(threshold)
		return
	}
	a := j.running().anchorAt(j.m.PC)
	if a.fn.Interpreted {
		*heat = interp.Cold
	} else if a.attempts < 2 && a.kind == loopAnchor {
		// In case this is the last iteration, the next one is hot too.
		*heat, landingAt(a.fn.Exec, a.pc).arrivals = 1, maxThreshold
	} else if a.attempts >= maxAttempts {
		*heat = interp.Cold
	}
	j.recordRoot(a)
}

// arrive counts n arrivals at the machine's PC, and reports whether that makes it hot.
func (j *JIT) arrive(n int32, threshold, credit int) bool {
	p := j.runningProto()
	if p.Entries == 0 {
		if !p.Met && n < j.scaled(threshold) { // many a loaded chunk runs only once
			p.Met = true
			return false
		}
		j.running().makeLandings()
	}
	l := landingAt(p, j.m.PC)
	// Any number of places may arrive for the first time together.
	if l.arrivals > 0 {
		j.earn(credit)
	}
	l.arrivals = min(l.arrivals+n, 2*maxThreshold)
	if l.arrivals < j.scaled(threshold) || !j.hasCredit() {
		return false
	}
	l.arrivals = 0
	return true
}

// Enter implements [interp.Compiler].
func (j *JIT) Enter() {
	m := j.m
	if j.stepFirst {
		j.stepFirst = false
		m.Step()
		return
	}
	j.stats.Entries++
	for m.Continue = j.entry(); m.Continue != 0; {
		enter(&m.Context)
		// The commonest requests skip serve. Any prologue lets Go preempt.
		switch request := backend.Request(m.Request); {
		case request.Kind() == backend.RequestExec:
			m.Continue = j.execute(&j.execs[request.Number()])
		case request.Kind() == backend.RequestHelper+backend.RequestKind(helpDirect), request.Kind() == backend.RequestHelper+backend.RequestKind(helpDirectToScratch):
			m.Continue = j.callDirect(j.exits[request.Number()], helper(request.Kind()-backend.RequestHelper))
		case request.Kind() >= backend.RequestHelper:
			h := helper(request.Kind() - backend.RequestHelper)
			j.helping = request.Number() + 1
			done := !(m.Budgeted() && j.costsSteps(h)) && helpers[h].run(j, &m.Args)
			j.helping = 0
			if !done {
				j.takeExit(j.exits[request.Number()])
				return
			}
		case request.Kind() == backend.RequestDispatch && interp.InstAt(m.PC).Base == interp.OpLeave:
			return
		default:
			j.serve(request)
		}
	}
}

// serve answers what machine code returned for, and sets Continue to the code
// that runs next, or to zero for the interpreter. Its prologue is where Go
// preempts the goroutine.
func (j *JIT) serve(request backend.Request) {
	m := j.m
	switch kind := request.Kind(); kind {
	case backend.RequestExit:
		j.takeExit(j.exits[request.Number()])
		m.Continue = 0
	case backend.RequestDispatch:
		m.Continue = j.dispatch()
	case backend.RequestYield:
		if m.Interrupts()&pollMask != 0 {
			j.takeExit(j.exits[request.Number()])
			m.Continue = 0
		}
	case backend.RequestRefill:
		m.Refill(request.Number())
	case backend.RequestDrain:
		m.DrainLog()
	case backend.RequestSlot:
		slot := -1
		if key := gcrt.At[gcrt.String](gcrt.Addr(m.Args[1])); key.IsShort() {
			slot = m.SlotOf(gcrt.ShapeID(m.Args[0]), key)
		}
		m.Args[0] = uint64(slot)
	}
}

func offset(s ir.Slot) gcrt.Addr { return gcrt.Addr(int64(s) * gcrt.ValueSize) }

// execute runs one instruction for a trace.
func (j *JIT) execute(site *execSite) gcrt.Addr {
	m := j.m
	resume, thread, in := m.Continue, m.Thread(), interp.InstAt(site.pc)
	origin, base := m.Base-thread.Stack, m.Base+offset(site.base)
	if fn := base + gcrt.Addr(in.A); in.Base == interp.OpCall && in.B != 0 && gcrt.At[gcrt.Value](fn).Tag == gcrt.TagNative {
		m.Top = fn + gcrt.Addr(in.B)
		m.CallNative(fn, interp.MakeLink(site.pc+interp.InstSize, gcrt.TagNative))
	} else if loop := gcrt.At[[4]gcrt.Value](base + gcrt.Addr(in.B)); in.Base == interp.OpTForCall &&
		loop[0].Tag == gcrt.TagNative && loop[3].Tag != gcrt.TagCursor {
		call := gcrt.At[[3]gcrt.Value](fn)
		call[0].Set(loop[0].Get())
		call[1].Set(loop[1].Get())
		call[2].Set(loop[2].Get())
		m.Top = fn + 3*gcrt.ValueSize
		m.CallNative(fn, interp.MakeLink(site.pc+interp.InstSize, gcrt.TagNative))
	} else {
		if site.top != ir.NoTop {
			m.Top = m.Base + offset(site.top)
		}
		m.Base, m.PC = base, site.pc
		m.Step()
	}
	if m.PC != site.thenPC || m.Thread() != thread || m.Base != thread.Stack+origin+offset(site.thenBase) ||
		site.trace.dead || m.Hooked() {
		return j.dispatch()
	}
	m.Base = thread.Stack + origin
	return resume
}

// dispatch returns the code for the machine's PC, compiling it if it is due.
func (j *JIT) dispatch() gcrt.Addr {
	m := j.m
	for !m.Hooked() && !j.off {
		if interp.StubAt(m.PC) >= 0 {
			if interp.InstAt(m.PC).Base == interp.OpLeave {
				break
			}
			m.Step()
			continue
		}
		if entry := j.entry(); entry != 0 {
			return entry
		}
		if j.arrive(1, j.options.HotExit, creditPerExit) {
			j.recordRoot(j.running().anchorAt(m.PC))
		}
		break
	}
	return 0
}

// takeExit restores the interpreter's state at e, and deals with its reason.
func (j *JIT) takeExit(e *exit) {
	m := j.m
	origin := m.Base
	j.restore(e)
	if test := j.options.Test; test != nil && test.OnExit != nil {
		test.OnExit(j.where)
	}
	switch e.Reason {
	case ir.ReasonPoll:
		if m.Sampler != nil {
			m.Sample(interp.RunningTrace, e.trace.pollLines[m.PC])
		}
		if m.Sunk < 0 {
			m.CountSunk()
		}
		m.Attend()
		if m.Interrupts()&pollMask == 0 {
			return
		}
	case ir.ReasonStack:
		if m.Extend(origin + offset(e.trace.extent)) {
			return
		}
	case ir.ReasonForced:
		j.chaos = j.chaos*1664525 + 1013904223
		m.Args[forcedCountdown] = uint64(j.chaos>>8) % uint64(j.options.Test.ForceExits)
	case ir.ReasonResume:
	case ir.ReasonCold:
		j.review(e.trace)
	default:
		j.stats.Exits++
		j.earn(creditPerExit)
		e.count++
		if e.count >= j.scaled(j.options.HotExit)<<e.attempts && j.hasCredit() {
			e.count = 0
			j.recordSide(e)
		}
	}
	// Entering a trace here could take the same exit for ever.
	if interp.InstAt(m.PC).Op == interp.OpTrace && !m.Hooked() {
		m.Step()
	}
}
