package luajitgo

import (
	"context"
	"runtime"
	"unsafe"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/host"
	"github.com/luajitgo/luajitgo/interp"
)

// A Coroutine is a Lua coroutine. It is data in its state's heap, with no
// goroutine behind it, so one that is abandoned is simply collected.
type Coroutine struct {
	_ [0]*Coroutine // see Table
	ref
}

// NewCoroutine returns a coroutine whose first resume calls f.
func (f *Function) NewCoroutine() (co *Coroutine, err error) {
	s, err := (*ref)(f).state("Function")
	if err != nil {
		return nil, err
	}
	err = s.allocate(func() error {
		co = s.lift(s.m.NewCoroutine(f.object()).Value()).Coroutine()
		return nil
	})
	return co, err
}

func (co *Coroutine) asRef() *ref      { return (*ref)(unsafe.Pointer(co)) }
func (r *ref) asCoroutine() *Coroutine { return (*Coroutine)(unsafe.Pointer(r)) }

// Value returns co as a Value.
func (co *Coroutine) Value() Value { return co.asRef().asValue() }

// Resume runs co until it yields or ends, and returns the first value that it
// yielded or returned; [Coroutine.Done] tells which. Errors and limits are those
// of [Function.Call], and they end the coroutine.
func (co *Coroutine) Resume(ctx context.Context, args ...Value) (result Value, err error) {
	s, err := co.asRef().callable(ctx, "Coroutine")
	if err != nil {
		return Value{}, err
	}
	defer s.leave(s.enter(ctx), &err)
	values, err := co.resume(args, 2)
	if err != nil {
		return Value{}, err
	}
	return s.lift(values[0]), nil
}

// ResumeAll is [Coroutine.Resume] for all the values, which it appends to dst.
func (co *Coroutine) ResumeAll(ctx context.Context, dst []Value, args ...Value) (results []Value, err error) {
	s, err := co.asRef().callable(ctx, "Coroutine")
	if err != nil {
		return dst, err
	}
	defer s.leave(s.enter(ctx), &err)
	values, err := co.resume(args, interp.AllResults)
	return s.appendLifted(dst, values), err
}

// resume does coroutine.resume, and returns the values after its flag.
func (co *Coroutine) resume(args []Value, results int) ([]gcrt.Value, error) {
	// The error's __tostring may collect, when the stack no longer has the thread.
	defer runtime.KeepAlive(co)
	s, m, thread := co.s, co.s.m, co.object().Thread()
	size, before := m.Size(), thread.Status
	m.Push(s.host.Resumer)
	m.Push(co.object())
	if err := s.call(args, 1, results); err != nil {
		return nil, err
	}
	values := m.Values()[size:]
	if values[0].Truthy() {
		return values[1:], nil
	}
	err := s.scriptError(values[1])
	if thread.Status == gcrt.ThreadFailed && before != gcrt.ThreadFailed {
		s.locate(err, thread, 0)
	}
	return nil, err
}

// Done reports whether co has returned, failed or been closed.
func (co *Coroutine) Done() bool {
	if _, err := co.asRef().state("Coroutine"); err != nil {
		return true
	}
	defer runtime.KeepAlive(co)
	return host.HasEnded(co.object().Thread())
}

// Close ends a coroutine that is not running, and closes its to-be-closed
// variables. As coroutine.close does, it returns the error that ended co, if any.
func (co *Coroutine) Close(ctx context.Context) error {
	s, err := co.asRef().state("Coroutine")
	if err != nil {
		return err
	}
	return s.perform(ctx, func() {
		thread := co.object().Thread()
		if thread.Status == gcrt.ThreadRunning || thread.Status == gcrt.ThreadNormal {
			s.m.Errorf("cannot close a running coroutine")
		}
		if cause, failed := s.m.CloseThread(thread); failed {
			s.m.Throw(cause)
		}
	})
}
