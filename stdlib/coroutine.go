package stdlib

import (
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

func openCoroutine(m *interp.Machine, _ *Config) *gcrt.Table {
	return exportTable(m, 0, []export{
		{"close", coroutineClose, interp.BuiltinNone},
		{"create", coroutineCreate, interp.BuiltinNone},
		{"isyieldable", coroutineIsYieldable, interp.BuiltinNone},
		{"resume", coroutineResume, interp.BuiltinResume},
		{"running", coroutineRunning, interp.BuiltinNone},
		{"status", coroutineStatus, interp.BuiltinNone},
		{"wrap", coroutineWrap, interp.BuiltinNone},
		{"yield", coroutineYield, interp.BuiltinYield},
	})
}

func checkCoroutine(m *interp.Machine) *gcrt.Thread {
	v := m.Arg(1)
	if v.Tag != gcrt.TagThread {
		if m.Rules.Messages.Old() {
			m.ArgError(1, "coroutine expected")
		}
		m.TypeError(1, "thread")
	}
	return v.Thread()
}

func statusName(t *gcrt.Thread) string {
	switch interp.StatusOfThread(t) {
	case gcrt.ThreadFresh, gcrt.ThreadSuspended:
		return "suspended"
	case gcrt.ThreadRunning:
		return "running"
	case gcrt.ThreadNormal:
		return "normal"
	}
	return "dead"
}

func coroutineCreate(m *interp.Machine) int {
	return m.Return(m.NewCoroutine(m.CheckFunction(1)).Value())
}

func coroutineWrap(m *interp.Machine) int {
	return m.Return(m.Wrap(m.NewCoroutine(m.CheckFunction(1))))
}

func coroutineResume(m *interp.Machine) int { return m.Resume(checkCoroutine(m), m.Size()-1) }

func coroutineYield(m *interp.Machine) int { return m.Yield(m.Size()) }

func coroutineStatus(m *interp.Machine) int {
	m.PushString(statusName(checkCoroutine(m)))
	return 1
}

func coroutineIsYieldable(m *interp.Machine) int {
	t := m.Thread()
	if m.Size() > 0 {
		t = checkCoroutine(m)
	}
	return m.Return(gcrt.Bool(interp.Yieldable(t)))
}

func coroutineRunning(m *interp.Machine) int {
	m.Push(m.Thread().Value())
	m.Push(gcrt.Bool(m.Thread() == m.Main))
	return 2
}

func coroutineClose(m *interp.Machine) int {
	t := checkCoroutine(m)
	if t.Status == gcrt.ThreadRunning || t.Status == gcrt.ThreadNormal {
		m.Errorf("cannot close a %s coroutine", statusName(t))
	}
	cause, failed := m.CloseThread(t)
	if m.Push(gcrt.Bool(!failed)); !failed {
		return 1
	}
	m.Push(cause)
	return 2
}
