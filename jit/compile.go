package jit

import (
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/luajitgo/luajitgo/backend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
	"github.com/luajitgo/luajitgo/opt"
)

// abort is an ordinary reason for dropping a recording.
type abort string

func (a abort) Error() string { return string(a) }

const (
	errLeftLoop   abort = "the loop ended"
	errUnstable   abort = "the next iteration would differ"
	errChanged    abort = "an assumption changed"
	errHook       abort = "a hook was set"
	errRaised     abort = "an error was raised"
	errSuperseded abort = "it was compiled meanwhile"
	errNoMemory   abort = "not enough memory"
)

// Discarded code is reclaimed by flushing, once it is this much and outweighs
// the rest.
const flushDeadBytes = 1 << 20

// bookkeepingRatio is about how many bytes describe each byte of code.
const bookkeepingRatio = 6

// ready makes room for another trace, and reports whether there can be one.
func (j *JIT) ready() bool {
	if size := j.CodeSize(); j.deadBytes > flushDeadBytes && 2*j.deadBytes > size ||
		size > backend.Capacity-1<<20 || max(len(j.exits), len(j.execs)) > backend.MaxRequestNumber-maxTraceInsts*4 {
		j.Flush()
	}
	if j.off || j.m.Hooked() || j.hookIsNear() || !j.m.HoldReserve() {
		return false
	}
	if j.code.pages == nil {
		pages, err := backend.NewPages(j.target)
		if err != nil {
			j.disable(err)
			return false
		}
		if j.code.pages = pages; !j.code.guarded {
			j.code.guarded = true
			runtime.AddCleanup(j, (*code).release, j.code)
		}
	}
	return true
}

// record records and compiles t from the machine's PC, running as it goes.
func (j *JIT) record(t *trace) {
	j.traces, j.young = append(j.traces, t), append(j.young, t)
	if n := len(j.recorders); n < cap(j.recorders) && j.recorders[:n+1][n] != nil {
		j.recorders = j.recorders[:n+1]
	} else {
		j.recorders = append(j.recorders, &recorder{j: j, m: j.m})
	}
	r := j.recorders[len(j.recorders)-1]
	j.finish(r, r.record(t))
}

// finish compiles the newest recording, unless err says why not.
func (j *JIT) finish(r *recorder, err error) {
	j.recorders = j.recorders[:len(j.recorders)-1]
	r.startClock()
	if err == nil {
		err = protect(func() error { return j.compile(r) })
	}
	r.stopClock()
	if err == nil {
		return
	}
	t := r.trace
	t.dead = true
	j.stats.Aborts++
	j.logf("[abort %s: %v]", r.origin, err)
	if t.anchor != nil {
		t.anchor.attempts++
	} else {
		t.from.attempts++
	}
	if !errors.As(err, new(abort)) && !errors.Is(err, backend.ErrTooManyValues) && !errors.Is(err, backend.ErrFull) {
		j.stats.InternalErrors++
		if test := j.options.Test; test != nil && test.OnInternalError != nil {
			test.OnInternalError(fmt.Errorf("%s: %w", r.origin, err))
		}
	}
}

// protect turns a panic of the compiler into an error. The interpreter's state
// is whole between instructions, so it can carry on.
func protect(f func() error) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case abort:
			err = cause
		default:
			if err = errNoMemory; cause != gcrt.ErrMemory {
				err = fmt.Errorf("internal error: %v\n%s", cause, debug.Stack())
			}
		}
	}()
	return f()
}

func (j *JIT) compile(r *recorder) error {
	t := r.trace
	switch {
	case t.dead || t.from != nil && t.from.trace.dead:
		return errChanged
	case t.anchor != nil && t.anchor.trace != nil, t.from != nil && t.from.linked:
		return errSuperseded
	}
	if test := j.options.Test; test != nil && test.BeforeOptimising != nil {
		test.BeforeOptimising(&r.b.Trace)
	}
	if err := opt.Run(&r.b, j.options.Test != nil); err != nil {
		return err
	}
	if j.allocator == nil {
		j.allocator = backend.NewAllocator(j.target)
	}
	program, err := j.allocator.Allocate(&r.b.Trace, len(j.exits))
	if err != nil {
		return err
	}
	pages := j.code.pages
	at := pages.Next()
	code, err := j.target.Emit(program, at, pages.Prelude())
	if err != nil {
		return err
	}
	charge := int64(len(code)) * (1 + bookkeepingRatio)
	if limit := j.m.MemoryLimit(); limit > 0 && (!j.m.Fits(charge) || j.charged+charge > limit/4) {
		return errNoMemory
	}
	var link []backend.Patch
	if t.from != nil {
		link = j.retarget(t.from, at)
	}
	if err := pages.Add(code, link...); err != nil {
		if !errors.Is(err, backend.ErrFull) {
			j.disable(err)
		}
		return abort(err.Error())
	}
	j.m.Charge(charge)
	j.charged += charge
	t.code, t.size, t.weight = at, len(code), weigh(&r.b.Trace)
	j.register(t, program)
	j.report(r, code)
	return nil
}

// register makes a trace whose code is in place reachable.
func (j *JIT) register(t *trace, program *backend.Program) {
	j.weight += t.weight
	j.credit -= t.weight
	j.stats.Traces++
	j.stats.CodeBytes += int64(t.size)
	t.id = j.stats.Traces
	exits := make([]exit, len(program.Exits))
	for i, e := range program.Exits {
		exits[i] = exit{Exit: *e, trace: t}
		j.exits = append(j.exits, &exits[i])
	}
	if t.anchor != nil {
		t.anchor.install(t)
		return
	}
	t.from.linked = true
	t.from.trace.children = append(t.from.trace.children, t)
	t.root.treeSize += t.weight
}

// recordRoot records a trace at the anchor that the machine is at.
func (j *JIT) recordRoot(a *anchor) {
	if test := j.options.Test; test != nil && test.FirstLine > 0 && a.fn.Source.Line(a.fn.Index(a.pc)) < test.FirstLine {
		a.attempts = maxAttempts
	}
	if a.attempts < maxAttempts && !a.fn.Interpreted && j.ready() {
		t := &trace{anchor: a}
		t.root = t
		j.record(t)
	}
}

// recordSide records a trace from the exit that the machine has just taken.
func (j *JIT) recordSide(e *exit) {
	if e.attempts >= maxAttempts || !j.ready() || e.trace.dead {
		return
	}
	t := &trace{from: e, root: e.trace.root, extent: e.trace.extent, chain: 1, unswitches: e.Hoisted, variant: e.trace.variant}
	t.early = e.trace.early || e.trace == t.root && !e.InLoop
	if parent := e.trace.from; parent != nil && parent.PC == e.PC {
		t.chain += e.trace.chain
	}
	if e.Reason != ir.ReasonPath && !e.Hoisted && interp.StubAt(j.m.PC) < 0 {
		misses := &j.running().siteAt(j.m.PC).misses[e.Reason]
		*misses = min(*misses+1, 100)
	}
	j.record(t)
	if !t.dead && t.unswitches && t.variant != nil && t.variant.trace == nil {
		j.recordRoot(t.variant)
	}
}

// Recover implements [interp.Compiler].
func (j *JIT) Recover() bool {
	for n := len(j.recorders); n > 0 && j.recorders[n-1].depth >= j.m.Depth; n-- {
		// An instruction that always raises an error can still end a trace.
		r, err := j.recorders[n-1], error(errRaised)
		if r.exec != nil {
			err = protect(r.endWithExec)
		}
		if r.direct != nil {
			r.direct.NeedsFrame = true
		}
		j.finish(r, err)
	}
	j.giveFrame()
	if j.helping == 0 {
		return false
	}
	j.restore(j.exits[j.helping-1])
	j.helping, j.stepFirst = 0, true
	return true
}
