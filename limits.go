package luajitgo

import (
	"context"
	"errors"
	"slices"
	"weak"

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

// watch holds the machine weakly, lest a long-lived context keep a dropped state.
func (s *State) watch(ctx context.Context) (stop func() bool) {
	machine := weak.Make(s.m)
	return context.AfterFunc(ctx, func() {
		if m := machine.Value(); m != nil {
			m.Raise(interp.InterruptHost)
		}
	})
}

// admit says why a call must not even start.
func (s *State) admit(ctx context.Context) error {
	if ctx.Err() != nil {
		return contextError(ctx)
	}
	if s.depth == 0 {
		return nil
	}
	if s.halted != nil {
		return s.halted
	}
	if s.m.Depth+int(s.m.Thread().Depth) >= interp.MaxDepth || !s.m.HasRoom(2*gcrt.StackSpare) {
		return &Error{Message: "stack overflow (calls between Go and Lua nest too deeply)"}
	}
	return nil
}

// An entry is what leave restores.
type entry struct {
	size int
	call callSerial
}

// enter starts a call from Go. Its result goes to a deferred leave.
func (s *State) enter(ctx context.Context) entry {
	saved := entry{s.m.Size(), s.activeCall}
	s.busy, s.activeCall = true, 0
	done := ctx.Done()
	if s.depth++; s.depth == 1 {
		s.outer = ctx
		if s.interrupted.Load() {
			s.interrupted.Store(false)
		}
		if s.m.Sampler != nil {
			s.m.Sampler.Forget()
		}
		if s.maxSteps|s.granted != 0 {
			s.refuel()
		}
		if done != nil && done != s.watcher.done {
			s.watcher.release()
			s.watcher = watcher{done, s.watch(ctx)}
		}
	} else {
		inner := innerContext{ctx: ctx}
		if done != nil && done != s.watcher.done {
			inner.stop = s.watch(ctx)
		}
		s.inner = append(s.inner, inner)
	}
	if done != nil && ctx.Err() != nil { // the watcher's one interrupt may have been answered already
		s.m.Raise(interp.InterruptHost)
	}
	if s.underPressure() {
		s.relieve()
	}
	return saved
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

// leave ends a call from Go. It must be deferred, since it recovers from the
// refusal of memory for the call's own frame and arguments.
func (s *State) leave(saved entry, err *error) {
	if cause := recover(); cause == gcrt.ErrMemory {
		*err = s.memoryError()
	} else if cause != nil {
		s.depth--
		panic(cause)
	}
	s.m.Top = s.m.Base + gcrt.Addr(saved.size)*gcrt.ValueSize
	if last := s.depth - 2; last >= 0 {
		if stop := s.inner[last].stop; stop != nil {
			stop()
		}
		s.inner = slices.Delete(s.inner, last, len(s.inner))
	}
	if s.halted != nil {
		if *err = s.halted; s.haltDepth == s.depth {
			s.halted = nil
		}
	}
	s.busy, s.activeCall = false, saved.call
	if s.depth--; s.depth == 0 {
		s.rest()
	}
}

// rest follows the outermost call.
func (s *State) rest() {
	s.outer, s.raised = nil, nil
	if s.config.HasUnflushedFiles() {
		s.flush()
	}
}

// flush keeps the state from the host's writers, as a call does.
func (s *State) flush() {
	s.depth, s.busy = 1, true
	defer func() { s.depth, s.busy = 0, false }()
	s.config.FlushFiles()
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
