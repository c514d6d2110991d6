package interp

import (
	"math/rand/v2"
	"sync/atomic"
	"time"

	"github.com/luajitgo/luajitgo/gcrt"
)

// Activity is what a machine spent some time on.
type Activity uint8

// The activities.
const (
	Interpreting Activity = iota
	RunningTrace
	RunningGo
)

// Sampler attributes elapsed time to the code that a machine runs.
type Sampler struct {
	// Record charges time to the machine's stack. A line other than zero stands
	// for the newest frame's. It must neither allocate Lua objects nor run code.
	Record func(doing Activity, line int, spent time.Duration)

	// due is time that has passed, and owed is the interpreter's share of what
	// was due earlier. Neither has been recorded.
	due  atomic.Int64
	owed time.Duration
}

// Elapsed notes that time has passed. Any goroutine may call it, and should
// then raise InterruptHost, so that the machine stops to record it.
func (s *Sampler) Elapsed(d time.Duration) { s.due.Add(int64(d)) }

// Forget drops the time that has passed, since the machine was idle.
func (s *Sampler) Forget() { s.take() }

func (s *Sampler) take() time.Duration {
	if s.due.Load() == 0 {
		return 0
	}
	return time.Duration(s.due.Swap(0))
}

// Sample records the time that is due, if there is a sampler.
func (m *Machine) Sample(doing Activity, line int) {
	if s := m.Sampler; s != nil {
		if spent := s.take(); spent != 0 {
			s.Record(doing, line, spent)
		}
	}
}

// callSampled runs a Go function, and charges it only the time that passes meanwhile.
func (m *Machine) callSampled(fn Native) int {
	m.Sampler.owed += m.Sampler.take()
	n := fn(m)
	if n != Switched {
		m.Sample(RunningGo, 0)
	}
	return n
}

// sampleReach is how many instructions a sample may move ahead.
const sampleReach = 128

// sampleAhead records the interpreter's time, if any is due, and reports whether
// the reason for which the fast loop stopped has been dealt with.
//
// That loop stops only at calls and backward jumps, so samples taken there would
// all fall on those, and a function without any would get none. Running a random
// number of instructions first spreads them as the instructions are spread.
func (m *Machine) sampleAhead(why stop) (moved bool) {
	s := m.Sampler
	if s.owed += s.take(); s.owed == 0 {
		return false
	}
	if moved = why == stopTick; moved {
		m.tickHot(gcrt.At[int32](m.heat))
	}
	for n := rand.N(sampleReach); n > 0 && m.hooks == 0; n-- {
		if in := InstAt(m.PC); in.Op == OpTrace || in.Base == OpLeave {
			break
		}
		m.step()
		moved = true
	}
	if spent := s.owed; spent != 0 && m.Sampler == s {
		s.owed = 0
		s.Record(Interpreting, 0, spent)
	}
	return moved
}
