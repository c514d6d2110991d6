package luajitgo

import (
	"context"
	"errors"
	"slices"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// limits is what bounds the calls in progress.
type limits struct {
	// outer is the context of the outermost call, and inner has those of the
	// calls within it: inner[i] is at depth i+2.
	outer   context.Context
	inner   []innerContext
	watcher watcher

	maxSteps int64
	// granted is the fuel that the outermost call began with, and steps what
	// earlier calls used.
	granted, steps int64

	// halted is why the call at haltDepth must end. Until it has, the interrupt
	// stays raised, so no handler or finalizer gets beyond its first step.
	halted    *Error
	haltDepth int
}

type innerContext struct {
	ctx  context.Context
	stop func() bool // nil unless it needs watching of its own
}

// pushContext makes ctx bound the call that has just been entered.
func (s *State) pushContext(ctx context.Context) {
	done := ctx.Done()
	unwatched := done != nil && done != s.watcher.done
	if s.host.Depth > 1 {
		inner := innerContext{ctx: ctx}
		if unwatched {
			inner.stop = s.host.Watch(ctx)
		}
		s.inner = append(s.inner, inner)
	} else {
		s.outer = ctx
		if unwatched {
			s.watcher.release()
			s.watcher = watcher{done, s.host.Watch(ctx)}
		}
	}
	if done != nil && ctx.Err() != nil { // the watcher's one interrupt may have been answered already
		s.m.Raise(interp.InterruptHost)
	}
}

// popInnerContext undoes pushContext for a call within another.
func (l *limits) popInnerContext() {
	last := len(l.inner) - 1
	if stop := l.inner[last].stop; stop != nil {
		stop()
	}
	l.inner = slices.Delete(l.inner, last, last+1)
}

// context returns the context of the innermost call.
func (l *limits) context() context.Context {
	if n := len(l.inner); n > 0 {
		return l.inner[n-1].ctx
	}
	return l.outer
}

// A watcher interrupts the machine when a context ends. It outlives the call,
// since a host tends to make many under one context and watching allocates.
type watcher struct {
	done <-chan struct{}
	stop func() bool
}

func (w *watcher) release() {
	if w.stop != nil {
		w.stop()
	}
	*w = watcher{}
}

func (s *State) refuel() {
	s.steps, s.granted = s.stepsTaken(), s.maxSteps
	if s.maxSteps == 0 {
		s.m.SetStepBudget(-1)
	} else {
		s.m.SetStepBudget(s.maxSteps)
	}
}

func (s *State) stepsTaken() int64 {
	if s.granted == 0 {
		return s.steps
	}
	return s.steps + s.granted - max(s.m.Fuel, 0)
}

// halt ends the call at the given depth with err. It does not return.
func (s *State) halt(err *Error, depth int) {
	if s.halted == nil || depth < s.haltDepth {
		s.locate(err, s.m.Thread(), 0)
		s.halted, s.haltDepth = err, depth
	}
	s.m.Raise(interp.InterruptHost)
	s.m.Abort(gcrt.Bool(false))
}

func (s *State) onInterrupt(m *interp.Machine) {
	if s.halted != nil {
		s.halt(s.halted, s.haltDepth)
	}
	if s.outer.Err() != nil {
		s.halt(contextError(s.outer), 1)
	}
	for i, inner := range s.inner {
		if inner.ctx.Err() != nil {
			s.halt(contextError(inner.ctx), i+2)
		}
	}
	if s.interrupted.Swap(false) {
		m.Throw(s.raise(ErrInterrupted, ErrInterrupted.Error()))
	}
}

func (s *State) onExhausted(*interp.Machine) {
	s.halt(&Error{Message: ErrStepLimit.Error(), cause: ErrStepLimit}, 1)
}

func contextError(ctx context.Context) *Error {
	err := &Error{Message: ctx.Err().Error(), cause: ctx.Err()}
	if errors.Is(err.cause, context.DeadlineExceeded) {
		err.Message = "time limit exceeded"
	}
	if cause := context.Cause(ctx); cause != err.cause {
		err.Message += ": " + cause.Error()
		err.cause = errors.Join(err.cause, cause)
	}
	return err
}

// SetMaxSteps changes [Options.MaxSteps] from the next outermost call on.
// Changing it from or to zero discards the compiled code.
func (s *State) SetMaxSteps(n int64) {
	if n < 0 {
		panic("luajitgo: negative step limit")
	}
	s.maxSteps = n
}

// Interrupt makes the running script raise the error [ErrInterrupted], which it
// can catch, as Ctrl-C does in the command. It does nothing if no call is in
// progress. Any goroutine may call it at any time. To stop a script for
// certain, cancel its context.
func (s *State) Interrupt() {
	s.interrupted.Store(true)
	s.m.Raise(interp.InterruptHost)
}
