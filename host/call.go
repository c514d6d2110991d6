package host

import (
	"context"
	"weak"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// An Entry is what [State.Leave] restores.
type Entry struct {
	// Size is the number of values that were on the stack.
	Size int
	// Depth is the number of calls that were in progress.
	Depth int
}

// callOverhead is the slots that a protected call needs beside its values.
const callOverhead = 4

// CanCall reports whether a call from Go with so many arguments and results can
// start, and makes room for them. It may panic with [gcrt.ErrMemory].
func (s *State) CanCall(values int) bool {
	m, slots := s.M, values+callOverhead
	return m.Depth+int(m.Thread().Depth) < interp.MaxDepth &&
		(m.Top+gcrt.Addr(slots)*gcrt.ValueSize <= m.Limit || m.HasRoom(int64(slots)))
}

// Enter starts a call from Go. Its result goes to a deferred [State.Leave].
func (s *State) Enter() Entry {
	s.Depth++
	return Entry{s.M.Size(), s.Depth - 1}
}

// Leave ends a call from Go, however it went, and reports whether that was the
// outermost. The caller then flushes the library's files, so that Go sees what
// the script wrote.
func (s *State) Leave(e Entry) (outermost bool) {
	s.M.Top = s.M.Base + gcrt.Addr(e.Size)*gcrt.ValueSize
	s.Depth = e.Depth
	return e.Depth == 0
}

// Refused tells what a deferred function has recovered. It reports a refusal of
// memory, and raises any other panic again.
func Refused(cause any) bool {
	if cause != nil && cause != gcrt.ErrMemory {
		panic(cause)
	}
	return cause != nil
}

// Attempt runs f, and reports whether that got the memory it needed.
func Attempt(f func()) (ok bool) {
	defer func() {
		if !ok {
			Refused(recover())
		}
	}()
	f()
	return true
}

// Allocate runs f, which may allocate but neither runs Lua code nor collects,
// and can be repeated. Garbage is collected before it, and again if it runs out
// of memory; finalizers wait for the next call. It reports whether f finished.
func (s *State) Allocate(f func()) bool {
	if Attempt(func() { s.CollectIfDue(); f() }) {
		return true
	}
	s.Reclaim()
	return Attempt(f)
}

// LiftCap removes the memory cap and returns it, for a deferred SetLimit.
func (s *State) LiftCap() int64 {
	limit := s.M.MemoryLimit()
	s.M.SetLimit(0)
	return limit
}

func (s *State) errorOfPanic(m *interp.Machine, cause any) (gcrt.Value, bool) {
	defer m.SetLimit(s.LiftCap())
	return s.client.ErrorOfPanic(cause), true
}

// Watch raises [interp.InterruptHost] when ctx ends, unless it is stopped
// first. It does not keep the state alive, since a context may outlive many.
func (s *State) Watch(ctx context.Context) (stop func() bool) {
	if s.machine == (weak.Pointer[interp.Machine]{}) {
		s.machine = weak.Make(s.M)
	}
	machine := s.machine
	return context.AfterFunc(ctx, func() {
		if m := machine.Value(); m != nil {
			m.Raise(interp.InterruptHost)
		}
	})
}

func resume(m *interp.Machine) int {
	if m.Arg(1).Tag != gcrt.TagThread { // The debug library can find this function.
		m.TypeError(1, "coroutine")
	}
	return m.Resume(m.Arg(1).Thread(), m.Size()-1)
}

// HasEnded reports whether a coroutine has returned, failed or been closed.
func HasEnded(t *gcrt.Thread) bool {
	return t.Status == gcrt.ThreadDead || t.Status == gcrt.ThreadFailed
}
