package interp

import (
	"runtime"

	"github.com/luajitgo/luajitgo/gcrt"
)

// stop says why the fast loop returned.
type stop uint8

const (
	stopSlow  stop = iota // the instruction at PC needs Step
	stopTick              // a tick is due, or the site in m.heat is hot
	stopTrace             // the instruction at PC has compiled code
	stopAgain             // a hook was set or removed, so the other loop must go on
)

// execute runs from a stub until its OpLeave.
func (m *Machine) execute() {
	if m.failure.pending {
		m.executeWhileFailing()
		return
	}
	t, inNative := m.Thread(), m.inNative
	m.Depth++
	m.Runs++
	t.Pinned++
	m.inNative = false
	for failed := !m.attempt(false); failed; failed = !m.attempt(true) {
		if m.failure.caught && m.failure.depth < m.Depth {
			m.Depth--
			t.Pinned--
			panic(unwinding{m})
		}
	}
	m.Depth--
	t.Pinned--
	m.inNative = inNative
}

// executeWhileFailing is execute for a call that a Go function has deferred, and
// makes while its error is on the way out. That error waits, unless the call
// raises one of its own past the Go function.
func (m *Machine) executeWhileFailing() {
	waiting := m.failure
	m.failure, m.waitingErrors = failure{}, append(m.waitingErrors, waiting.value)
	defer func() { m.waitingErrors = m.waitingErrors[:len(m.waitingErrors)-1] }()
	m.execute()
	m.failure = waiting
}

// attempt runs until an OpLeave, and reports false if an error stopped it first.
func (m *Machine) attempt(failed bool) (left bool) {
	passedOn := false // to an outer run
	defer func() {
		if !left && !passedOn {
			m.recovered(recover())
		}
	}()
	if failed && m.failure.pending && !m.unwind() {
		passedOn = true
		return false
	}
	if !failed && m.Sampler == nil && m.openCompiled() {
		if m.JIT.Enter(); InstAt(m.PC).Base == OpLeave {
			return true
		}
	}
	m.run()
	return true
}

// openCompiled makes the call of the stub at PC if that only leads to compiled
// code, as a host's callbacks and sort's comparisons soon do.
func (m *Machine) openCompiled() bool {
	pc := m.PC
	fn := m.Base + gcrt.Addr(InstAt(pc).A)
	if slot(fn).Tag != gcrt.TagClosure {
		return false
	}
	p, base := slot(fn).Closure().Prototype(), fn+slotSize
	if p.Entry == 0 || m.Interrupts() != 0 || m.interpretsOnly || base+gcrt.Addr(p.FrameBytes) > m.Limit || m.Top < base+gcrt.Addr(p.FixedBytes) {
		return false
	}
	*LinkOf(base) = MakeLink(pc+InstSize, gcrt.TagClosure)
	m.Base, m.PC = base, p.Code
	return true
}

func (m *Machine) run() {
	for {
		var why stop
		if m.hooks == 0 {
			why = m.fast()
		} else {
			why = m.fastHooked()
		}
		if m.Sampler != nil && m.sampleAhead(why) {
			continue
		}
		switch why {
		case stopSlow:
			op := InstAt(m.PC).Base
			if op == OpLeave {
				return
			}
			if m.Interrupts()&InterruptHost != 0 && op.has(readsStrings) {
				m.answerHost()
			}
			m.step()
			if op == OpTailCall || op == OpCall {
				m.warmCallee()
			}
		case stopTick:
			m.tickHot(gcrt.At[int32](m.heat))
		case stopTrace:
			if m.JIT.Enter(); InstAt(m.PC).Base == OpLeave {
				return
			}
		}
	}
}

// yieldPeriod is the heat of every site where nothing preempts a goroutine.
const yieldPeriod = 1 << 16

// warmCallee counts a call that the fast loop left to Step, if it has entered a
// Lua function. Some cycles consist of nothing else.
func (m *Machine) warmCallee() {
	if fn := slot(m.Base - slotSize); fn.Tag == gcrt.TagClosure {
		if p := fn.Closure().Prototype(); m.PC == p.Code {
			p.Heat--
			m.checkHeat(&p.Heat)
		}
	}
}

func (m *Machine) tickHot(heat *int32) {
	m.tick()
	m.checkHeat(heat)
}

func (m *Machine) checkHeat(heat *int32) {
	switch {
	case *heat > 0:
	case m.JIT != nil && !m.interpretsOnly:
		m.JIT.Hot(heat)
	case runtime.GOARCH == "wasm":
		*heat = yieldPeriod
		runtime.Gosched()
	default:
		*heat = m.loopHeat
	}
}

// recovered turns what a panic carried into a pending failure.
func (m *Machine) recovered(cause any) {
	inNative, concatEnd := m.inNative || m.Direct != nil, m.concatEnd
	m.inNative, m.concatEnd, m.Direct = false, 0, nil
	restarted := m.JIT != nil && m.JIT.Recover()
	if other, ok := cause.(unwinding); ok && other.m != m {
		other.m.failure, cause = failure{}, errForeignFailure
	} else if ok && !m.failure.pending {
		cause = errStaleFailure
	}
	switch cause {
	case nil: // runtime.Goexit
		m.abandonRun()
	case unwinding{m}:
	case gcrt.ErrMemory:
		if !restarted && (inNative || !m.retryAfterCollecting()) {
			m.fail(OutOfMemory, m.memoryError)
			m.Raise(gcrt.InterruptCollect)
		} else if concatEnd != 0 {
			m.reopenConcat(m.Base + concatEnd)
		}
	default:
		if inNative && m.OnPanic != nil {
			if v, ok := m.OnPanic(m, cause); ok {
				m.fail(Failed, v)
				return
			}
		}
		m.abandonRun()
		panic(cause)
	}
}

// retryAfterCollecting collects on behalf of an instruction that was refused
// memory, unless it just did. Such an instruction has had no effect yet, but
// for an OpConcat with a concatEnd.
func (m *Machine) retryAfterCollecting() bool {
	if m.failure.pending || slot(m.Base-slotSize).Tag != gcrt.TagClosure ||
		m.retried == m.PC && m.retriedCycle == m.Stats.Cycles {
		return false
	}
	if !InstAt(m.PC).Base.has(retries) {
		return false
	}
	top := m.Top
	m.Top = m.liveTop()
	m.Heap.Collect()
	m.Top, m.retried, m.retriedCycle = top, m.PC, m.Stats.Cycles
	return m.Fits(0)
}
