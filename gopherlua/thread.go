package lua

import (
	"context"
	"runtime"
	"slices"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/host"
)

// ResumeState is how [LState.Resume] ended.
type ResumeState int

// The ways in which it can.
const (
	ResumeOK ResumeState = iota
	ResumeYield
	ResumeError
)

// NewThread returns a thread that shares the state's objects. If ls has a
// context, the thread has a child of it, which the second result cancels.
func (ls *LState) NewThread() (*LState, context.CancelFunc) {
	ls.w.collectIfDue()
	th := ls.w.liftThread(ls.w.m.NewCoroutine(gcrt.Nil).Value())
	th.Env, th.Options, th.scripted = ls.Env, ls.Options, false
	if ls.Context() == nil {
		return th, nil
	}
	ctx, cancel := context.WithCancel(ls.Context())
	th.SetContext(ctx)
	return th, cancel
}

func (w *world) liftThread(v gcrt.Value) *LState {
	th, ok := w.find(v).(*LState)
	if !ok {
		th = &LState{G: w.main.G, Env: w.main.Env, Panic: panicWithTop, Options: w.main.Options, scripted: true}
		w.bind(&th.ref, th, v)
	}
	th.Dead = th.Dead || host.HasEnded(v.Thread())
	return th
}

// Status returns what coroutine.status would.
func (ls *LState) Status(th *LState) string {
	defer runtime.KeepAlive(th)
	switch t := th.raw().Thread(); {
	case th.Dead || host.HasEnded(t):
		return "dead"
	case t.Status == gcrt.ThreadRunning:
		return "running"
	case t.Status == gcrt.ThreadNormal:
		return "normal"
	}
	return "suspended"
}

// Resume starts fn on th, or continues th if it has started. It returns the
// values that th yields or returns, or one nil if there are none.
//
//lint:ignore ST1008 The order of the results is gopher-lua's.
func (ls *LState) Resume(th *LState, fn *LFunction, args ...LValue) (ResumeState, error, []LValue) {
	w := ls.w
	if th.w != w {
		return ResumeError, ls.newError(LString("can not resume a thread of another LState")), nil
	}
	if status := ls.Status(th); status != "suspended" {
		return ResumeError, ls.newError(LString("can not resume a " + status + " thread")), nil
	}
	t := th.raw().Thread()
	if body := gcrt.At[gcrt.Value](t.Base); t.Status == gcrt.ThreadFresh && body.IsNil() {
		w.m.SetStackSlot(t, body, w.lowerFunction(fn))
	}

	size, own := len(ls.stack), ls.ctx
	if th.ctx != nil {
		ls.ctx = th.ctx
	}
	th.Parent = ls
	ls.Push(th)
	ls.stack = append(ls.stack, args...)
	err := ls.call(w.liftFunction(w.Resumer), ls.stack[size:], size, MultRet, nil)
	ls.ctx, th.Parent, th.Dead = own, nil, host.HasEnded(t)
	if err != nil {
		return ResumeError, err, nil
	}
	ok, values := LVAsBool(ls.stack[size]), slices.Clone(ls.stack[size+1:])
	ls.truncate(size)
	if len(values) == 0 {
		values = append(values, LNil)
	}
	switch {
	case !ok:
		return ResumeError, w.failure(values[0]), nil
	case th.Dead:
		return ResumeOK, nil, values
	}
	return ResumeYield, nil, values
}

// Yield suspends the thread with values, once the Go function returns Yield's
// result. The values of the next resume become that function's results.
func (ls *LState) Yield(values ...LValue) int {
	ls.truncate(ls.base)
	ls.stack = append(ls.stack, values...)
	return -1
}
