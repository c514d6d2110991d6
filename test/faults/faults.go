// Package faults searches where errors, refused memory and callbacks meet. It
// runs a host's scenario again and again, with one fault each time: at the first
// allocation, step or callback, then at the second, until the scenario ends
// before its fault is due.
//
// After each fault the heap must verify, the same state must run the scenario
// correctly, and closing it must give all memory back. Refusing allocations and
// verifying the heap need the build tag "stress".
package faults

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"testing"

	"github.com/luajitgo/luajitgo/host"
	"github.com/luajitgo/luajitgo/interp"
)

// A Subject is a state of one of the APIs, with a scenario to run on it.
type Subject struct {
	Host *host.State
	// Run does the host's work under the probe's context, and calls the probe's
	// Callback from each of its Go functions. It can be repeated.
	Run func(*Probe) (result string, err error)
	// Close frees the state.
	Close func() error
}

// A Probe is the scenario's view of the fault that is to come.
type Probe struct {
	Context context.Context
	cancel  context.CancelFunc

	// strike is the fault of callback number due, and countdown counts to it.
	strike    func(*Probe) error
	countdown int64
	struck    bool
}

// ErrInjected is the error of a callback that is made to fail.
var ErrInjected = errors.New("injected fault")

// Callback may return an error for its caller to raise. It may also panic, end
// the goroutine or cancel the context.
func (p *Probe) Callback() error {
	if p.countdown--; p.countdown != 0 {
		return nil
	}
	p.struck = true
	return p.strike(p)
}

// A fault is one kind of trouble.
type fault struct {
	name string
	// arm sets it for occasion n. disarm reports whether that came.
	arm func(m *interp.Machine, p *Probe, n int64) (disarm func() bool)
}

func inCallback(name string, strike func(*Probe) error) fault {
	return fault{name, func(_ *interp.Machine, p *Probe, n int64) func() bool {
		p.strike, p.countdown = strike, n
		return func() bool { return p.struck }
	}}
}

func atStep(name string, strike func(*interp.Machine, *Probe)) fault {
	return fault{name, func(m *interp.Machine, p *Probe, n int64) func() bool {
		onExhausted := m.OnExhausted
		m.OnExhausted = func(m *interp.Machine) {
			p.struck, m.Fuel = true, 1<<60
			strike(m, p)
		}
		m.SetStepBudget(n - 1)
		return func() bool {
			m.OnExhausted = onExhausted
			m.SetStepBudget(-1)
			return p.struck
		}
	}}
}

var portableFaults = []fault{
	inCallback("error in callback", func(*Probe) error { return ErrInjected }),
	inCallback("panic in callback", func(*Probe) error { panic(ErrInjected) }),
	inCallback("Goexit in callback", func(*Probe) error { runtime.Goexit(); return nil }),
	inCallback("cancel in callback", func(p *Probe) error { p.cancel(); return nil }),
	atStep("error at step", func(m *interp.Machine, _ *Probe) { m.Throw(m.NewString(ErrInjected.Error()).Value()) }),
	atStep("cancel at step", func(m *interp.Machine, p *Probe) {
		p.cancel()
		m.Raise(interp.InterruptHost)
		m.Poll()
		m.Throw(m.NewString(ErrInjected.Error()).Value()) // Nothing watches the context here.
	}),
}

// Search tries every fault at every occasion, each on a subject of its own. An
// undisturbed run must give want. No other test may run meanwhile.
func Search(t *testing.T, want string, open func() Subject) {
	for _, f := range append(portableFaults, stressFaults...) {
		n := int64(1)
		for ; ; n++ {
			struck, err := try(f, n, want, open)
			if err != nil {
				t.Fatalf("%s %d: %v", f.name, n, err)
			}
			if !struck {
				break
			}
		}
		if n == 1 {
			t.Errorf("the scenario has no occasion for a %s", f.name)
		}
	}
}

func try(f fault, n int64, want string, open func() Subject) (struck bool, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	before := memoryInUse()
	s := open()
	p := newProbe()
	disarm := f.arm(s.Host.M, p, n)
	got, err := run(s, p)
	struck = disarm()
	if _, escaped := err.(escapedPanic); escaped || !struck && (err != nil || got != want) {
		return struck, fmt.Errorf("got %q, %v", got, err)
	}
	verify(s.Host.M)
	if got, err := run(s, newProbe()); err != nil || got != want {
		return struck, fmt.Errorf("the next run gave %q, %v; want %q", got, err, want)
	}
	if s.Host.Depth != 0 || s.Host.M.Depth != 0 || s.Host.M.Size() != 0 {
		return struck, fmt.Errorf("%d calls, %d runs and %d values are left", s.Host.Depth, s.Host.M.Depth, s.Host.M.Size())
	}
	if err := s.Close(); err != nil {
		return struck, fmt.Errorf("closing: %w", err)
	}
	// It can be less, since Go's collector frees the states that other tests dropped.
	if leaked := memoryInUse() - before; leaked > 0 {
		return struck, fmt.Errorf("closing left %d bytes", leaked)
	}
	return struck, nil
}

func newProbe() *Probe {
	p := new(Probe)
	p.Context, p.cancel = context.WithCancel(context.Background())
	return p
}

// An escapedPanic is one that reached the host.
type escapedPanic struct{ error }

// run gives the scenario a goroutine that it may end.
func run(s Subject, p *Probe) (result string, err error) {
	defer p.cancel()
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer func() {
			if cause := recover(); cause != nil {
				err = escapedPanic{fmt.Errorf("panic: %v\n%s", cause, debug.Stack())}
			}
		}()
		result, err = s.Run(p)
	}()
	<-done
	return result, err
}
