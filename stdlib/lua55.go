package stdlib

import (
	"math"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib/internal/wideutf8"
)

func adaptBase55(m *interp.Machine, _ *Config, t *gcrt.Table) {
	setExports(m, t, []export{
		{"collectgarbage", baseCollectGarbage55, interp.BuiltinNone},
		{"pairs", basePairs55, interp.BuiltinPairs},
	})
}

// basePairs55 has a fourth result, which the loop closes.
func basePairs55(m *interp.Machine) int {
	if basePairs(m) == interp.Switched {
		return m.Forward(4)
	}
	m.Push(gcrt.Nil)
	return 4
}

func baseCollectGarbage55(m *interp.Machine) int {
	options := [...]string{"collect", "count", "step", "stop", "restart", "isrunning", "incremental", "generational", "param"}
	switch option := options[m.CheckOption(1, "collect", options[:]...)]; {
	case option == "param":
		return collectorParam(m)
	case m.Finalizing():
		return m.Return(gcrt.Nil)
	case option == "step":
		majors := m.Stats.MajorCycles // a minor collection does not count
		return m.Return(gcrt.Bool(collectStep(m, m.OptInt(2, 0)) && m.Stats.MajorCycles != majors))
	default:
		m.SetSize(1) // a mode takes no parameters
		return collectGarbage(m, option)
	}
}

// collectorParam returns a parameter of the collector, and may set it.
func collectorParam(m *interp.Machine) int {
	p := &m.Params
	param := [...]*int{&p.MinorMul, &p.MajorMinor, &p.MajorMul, &p.Pause, &p.StepMul, &p.StepBytes}[m.CheckOption(2, "",
		"minormul", "majorminor", "minormajor", "pause", "stepmul", "stepsize")]
	previous := *param
	if m.OptInt(3, -1) >= 0 {
		*param = collectorParamArg(m, 3)
	}
	return m.Return(gcrt.Int(int64(previous)))
}

func adaptCoroutine55(m *interp.Machine, _ *Config, t *gcrt.Table) {
	setExports(m, t, []export{{name: "close", fn: coroutineClose55}})
}

// coroutineClose55 lets a coroutine close itself.
func coroutineClose55(m *interp.Machine) int {
	if m.Size() > 0 && checkCoroutine(m) != m.Thread() {
		return coroutineClose(m)
	}
	if m.Thread() == m.Main {
		m.Errorf("cannot close main thread")
	}
	return m.CloseRunning()
}

func adaptTable55(m *interp.Machine, _ *Config, t *gcrt.Table) {
	setExports(m, t, []export{{name: "create", fn: tableCreate}})
}

func tableCreate(m *interp.Machine) int {
	sizes := [...]int64{m.CheckInt(1), m.OptInt(2, 0)}
	for i, n := range sizes {
		if uint64(n) > math.MaxInt32 {
			m.ArgError(i+1, "out of range")
		}
	}
	return m.Return(presizedTable(m, sizes[0], sizes[1]))
}

func adaptString55(m *interp.Machine, _ *Config, t *gcrt.Table) {
	setExports(m, t, []export{{name: "dump", fn: func(m *interp.Machine) int { return stringDump(checkLuaFunction(m)) }}})
}

func adaptMath55(m *interp.Machine, _ *Config, t *gcrt.Table) {
	removeFields(m, t, "atan2", "cosh", "log10", "pow", "sinh", "tanh")
}

func adaptDebug55(m *interp.Machine, _ *Config, t *gcrt.Table) { removeFields(m, t, "setcstacklimit") }

func adaptUTF855(m *interp.Machine, _ *Config, t *gcrt.Table) {
	setExports(m, t, []export{{name: "offset", fn: utf8Offset55}})
}

// utf8Offset55 also returns where the character ends.
func utf8Offset55(m *interp.Machine) int {
	utf8Offset(m)
	first, s := m.Arg(m.Size()), m.CheckString(1)
	if first.IsNil() {
		return 1
	}
	last := int(first.Int())
	if wideutf8.IsContinuation(s, last-1) {
		m.Errorf("initial position is a continuation byte")
	}
	if last <= len(s) && s[last-1] >= 0x80 {
		last = skipContinuations(s, last)
		m.Spend(interp.ScanWork.Times(last - int(first.Int())))
	}
	m.Push(gcrt.Int(int64(last)))
	return 2
}
