package luajitgo

import (
	"context"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/host"
	"github.com/luajitgo/luajitgo/interp"
)

// Every method that runs Lua code takes the same three steps:
//
//	if err := s.checkCanCall(ctx); err != nil { ... }
//	defer s.leave(s.enter(ctx), &err)
//	s.call(...)

// checkCanCall says why a call must not even start.
func (s *State) checkCanCall(ctx context.Context) error {
	if ctx.Err() != nil {
		return contextError(ctx)
	}
	if s.host.Depth == 0 {
		return nil
	}
	if s.halted != nil {
		return s.halted
	}
	fits := false
	if !host.Attempt(func() { fits = s.host.CanCall(2 * gcrt.StackSpare) }) {
		return s.memoryError()
	}
	if !fits {
		return &Error{Message: "stack overflow (calls between Go and Lua nest too deeply)"}
	}
	return nil
}

// An entry is what leave restores.
type entry struct {
	host.Entry
	call callSerial
}

// enter starts a call from Go. Its result goes to a deferred leave.
func (s *State) enter(ctx context.Context) entry {
	saved := entry{s.host.Enter(), s.activeCall}
	s.busy, s.activeCall = true, 0
	if saved.Depth == 0 {
		s.beginOutermost()
	}
	s.pushContext(ctx)
	if s.host.UnderPressure() {
		s.host.RelievePressure()
	}
	return saved
}

func (s *State) beginOutermost() {
	if s.interrupted.Load() {
		s.interrupted.Store(false)
	}
	if s.m.Sampler != nil {
		s.m.Sampler.Forget()
	}
	if s.maxSteps|s.granted != 0 {
		s.refuel()
	}
}

// leave ends a call from Go. It must be deferred, since it recovers from the
// refusal of memory for the call's own frame and arguments.
func (s *State) leave(saved entry, err *error) {
	cause := recover()
	outermost := s.host.Leave(saved.Entry)
	s.busy, s.activeCall = false, saved.call
	halted := s.halted
	if halted != nil && s.haltDepth > saved.Depth {
		s.halted = nil
	}
	if outermost {
		s.endOutermost()
	} else {
		s.popInnerContext()
	}
	if host.Refused(cause) {
		*err = s.memoryError()
	}
	if halted != nil {
		*err = halted
	}
}

func (s *State) endOutermost() {
	s.outer, s.raised = nil, nil
	if s.host.Library.HasUnflushedFiles() {
		s.flushFiles()
	}
}

// flushFiles keeps the state from the host's writers, as a call does.
func (s *State) flushFiles() {
	s.host.Depth, s.busy = 1, true
	defer func() { s.host.Depth, s.busy = 0, false }()
	s.host.Library.FlushFiles()
}

// onAbandon stands in for leave on the short path of [Function.Call], which
// defers nothing. It does no harm where leave follows.
func (s *State) onAbandon() {
	s.host.Depth, s.busy, s.activeCall, s.halted = 0, false, 0, nil
	s.endOutermost()
}

// perform runs task as the body of a Go function, so it can raise Lua errors.
func (s *State) perform(ctx context.Context, task func()) (err error) {
	if err := s.usable(); err != nil {
		return err
	}
	if err := s.checkCanCall(ctx); err != nil {
		return err
	}
	defer s.leave(s.enter(ctx), &err)
	s.task = task
	s.m.Push(s.natives[nativeTask])
	return s.call(nil, 0, 0)
}

// runTask does nothing when a script has found it with the debug library.
func (s *State) runTask(*interp.Machine) int {
	if task := s.task; task != nil {
		s.task = nil
		task()
	}
	return 0
}
