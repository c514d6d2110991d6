package interp

import (
	"math"
	"time"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
)

// collectDue answers [gcrt.InterruptCollect].
func (m *Machine) collectDue() {
	m.Heap.CollectDue()
	if gcrt.Stress {
		m.moveStack()
	}
	m.afterCollection(m.FinalizerQuota())
}

func (m *Machine) afterCollection(finalizers int) {
	m.shrink()
	m.runFinalizers(finalizers)
}

// moveStack shows whoever keeps an address in the stack across a collection, which
// is otherwise wrong only after deep recursion. The old stack is poisoned.
func (m *Machine) moveStack() {
	const most = 2000
	if slots := m.Thread().Slots(); slots < most && m.MemoryLimit() == 0 {
		m.Unstressed(func() { m.resize(slots) })
	}
}

// Collect runs a full collection and the finalizers that it finds due.
func (m *Machine) Collect() {
	m.Heap.Collect()
	m.ending = false
	m.afterCollection(math.MaxInt)
	if cap(m.scratch) > 1<<16 {
		m.scratch = nil
	}
	m.Trim()
}

// CollectStep is collectgarbage("step") for the given bytes. It reports whether a
// cycle ended, and that includes its finalizers.
func (m *Machine) CollectStep(bytes int64) bool {
	switch {
	case m.ending:
	case m.Rules.OldCollector:
		// Its steps are small: they mark about the given bytes, and at least 512.
		m.ending = m.engine().StepMajor(max(bytes, 512) / 8)
	default:
		m.ending = m.StepBy(bytes)
	}
	quota := math.MaxInt
	if !m.Generational() || m.Rules.OldCollector {
		quota = m.FinalizerQuota() + int(min(max(bytes, 0)/16, math.MaxInt32))
	}
	ended := m.ending
	m.ending = false // a finalizer may raise an error
	m.afterCollection(quota)
	m.ending = ended && m.HasDoomed() && m.mayFinalize()
	return ended && !m.ending
}

// CollectFor does the collector's coming work, and runs finalizers, for about d.
func (m *Machine) CollectFor(d time.Duration) {
	const finalizersPerLook = 8
	for start, first := time.Now(), true; first || time.Since(start) < d; first = false {
		if m.HasDoomed() && m.mayFinalize() {
			m.runFinalizers(finalizersPerLook)
		} else if !m.engine().StepIdle() {
			return
		}
	}
}

// Finalizing reports whether a finalizer is running.
func (m *Machine) Finalizing() bool { return m.finalizing }

// interjectionBytes is the stack that it takes to start a finalizer or a hook.
// That is ensured first: if it is refused, the instruction at PC may still run,
// and needs Top as it was.
const interjectionBytes = 4 * slotSize

// RunFinalizers calls the finalizers that are due.
func (m *Machine) RunFinalizers() { m.runFinalizers(math.MaxInt) }

func (m *Machine) mayFinalize() bool { return !m.finalizing && m.Depth < MaxDepth-2 }

func (m *Machine) runFinalizers(most int) {
	for ; most > 0 && m.HasDoomed() && m.mayFinalize(); most-- {
		m.ensure(m.Top + interjectionBytes)
		object := m.NextDoomed()
		if gc := m.Meta(object, gcrt.EventGC); !gc.IsNil() {
			m.finalize(gc, object)
		}
	}
}

func (m *Machine) finalize(gc, object gcrt.Value) {
	t, lastPC := m.Thread(), m.lastPC
	inHook := t.InHook
	m.finalizing = true
	m.setInHook(t, true)
	defer func() {
		m.finalizing, m.lastPC = false, lastPC
		m.setInHook(t, inHook)
	}()
	m.Push(gc)
	m.Push(object)
	status := m.protectedCall(1, 0, gcrt.Nil, stubFinalizer)
	if status == OK {
		return
	}
	cause := m.Pop()
	if status == Aborted {
		m.Abort(cause)
	}
	if m.Rules.FinalizersRaise && !m.closing {
		m.Throw(cause)
	}
	if m.Warn != nil {
		message := "error object is not a string"
		if cause.Tag == gcrt.TagString {
			message = cause.Str().View()
		}
		if m.Rules.Messages == frontend.MessagesLuaJIT {
			m.Warn("ERROR in finalizer: "+message, false)
		} else {
			m.Warn("error in __gc ("+message+")", false)
		}
	}
}
