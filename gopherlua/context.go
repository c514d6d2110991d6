package lua

import (
	"context"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// SetContext makes the thread's calls fail once ctx has ended. That holds in
// compiled loops too, and a script cannot catch it.
func (ls *LState) SetContext(ctx context.Context) {
	w := ls.w
	ls.unwatch()
	if ls.ctx, ls.scripted = ctx, false; w.Depth > 0 && w.caller.state == ls {
		w.caller.ctx = ctx
	}
	if ctx != nil && ctx.Done() != nil {
		ls.stopWatch = w.Watch(ctx)
	}
}

func (ls *LState) unwatch() {
	if ls.stopWatch != nil {
		ls.stopWatch()
		ls.stopWatch = nil
	}
}

// Context returns the thread's context, or nil.
func (ls *LState) Context() context.Context {
	if ls.scripted {
		return ls.w.caller.ctx
	}
	return ls.ctx
}

// RemoveContext leaves the thread without a context, and returns the one it had.
func (ls *LState) RemoveContext() context.Context {
	ctx := ls.ctx
	var none context.Context
	ls.SetContext(none)
	return ctx
}

// contexts yields those that bind the running code: that of the innermost call
// from Go, and those of the threads that have been resumed within that call.
func (w *world) contexts(yield func(context.Context) bool) {
	if w.caller.ctx != nil && !yield(w.caller.ctx) {
		return
	}
	for t := w.m.Thread(); t != nil && gcrt.AddrOf(t) != w.caller.thread; t = gcrt.Maybe[gcrt.Thread](t.Parent) {
		if th, ok := w.find(t.Value()).(*LState); ok && th.ctx != nil && !yield(th.ctx) {
			return
		}
	}
}

// contextError returns the error of the first of those to have ended, or nil.
func (w *world) contextError() error {
	for ctx := range w.contexts {
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

func (w *world) onInterrupt(m *interp.Machine) {
	err := w.contextError()
	if err == nil {
		return
	}
	message := err.Error()
	if where := w.running().scriptPosition(0); where != "" {
		message = where + " " + message
	}
	w.recordStack(m.Thread())
	m.Abort(m.NewString(message).Value())
}
