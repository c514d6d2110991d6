package stdlib

import (
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"math/bits"
)

func baseCollectGarbage(m *interp.Machine) int {
	options := [...]string{"collect", "count", "step", "stop", "restart", "isrunning",
		"setpause", "setstepmul", "incremental", "generational"}
	option := options[m.CheckOption(1, "collect", options[:]...)]
	if m.Finalizing() {
		return m.Return(gcrt.Nil)
	}
	return collectGarbage(m, option)
}

func collectGarbage(m *interp.Machine, option string) int {
	result := gcrt.Int(0)
	switch params := &m.Params; option {
	case "collect":
		m.Collect()
		m.Spend(collectionWork(m.Bytes()))
	case "count":
		result = gcrt.Float(float64(m.Bytes()) / 1024)
	case "step":
		result = gcrt.Bool(collectStep(m, int64(clampInt(m.OptInt(2, 0)))*1024))
	case "stop", "restart":
		m.SetStopped(option == "stop")
	case "isrunning":
		result = gcrt.Bool(!m.Stopped())
	case "setpause":
		result = swapParam(m, &params.Pause)
	case "setstepmul":
		result = swapParam(m, &params.StepMul)
	case "incremental":
		if log2 := collectorParamArg(m, 4); log2 != 0 {
			params.StepBytes = 1 << min(log2, bits.UintSize-2, 40)
		}
		result = setCollectorMode(m, false, &params.Pause, &params.StepMul)
	case "generational":
		result = setCollectorMode(m, true, &params.MinorMul, &params.MajorMul)
	}
	return m.Return(result)
}

func collectStep(m *interp.Machine, bytes int64) (ended bool) {
	const least = 32 * interp.StepWork
	ended = m.CollectStep(bytes)
	m.Spend(max(least, min(interp.Work(bytes), collectionWork(m.Bytes()))))
	return ended
}

// maxCollectorParam keeps the collector's products of sizes and percentages from overflowing.
const maxCollectorParam = 100_000

func collectorParamArg(m *interp.Machine, i int) int {
	return int(min(max(m.OptInt(i, 0), 0), maxCollectorParam))
}

func swapParam(m *interp.Machine, param *int) (previous gcrt.Value) {
	previous, *param = gcrt.Int(int64(*param)), collectorParamArg(m, 2)
	return previous
}

// setCollectorMode sets the params whose arguments are not zero, and returns
// the name of the previous mode.
func setCollectorMode(m *interp.Machine, generational bool, params ...*int) gcrt.Value {
	for i, param := range params {
		if n := collectorParamArg(m, i+2); n != 0 {
			*param = n
		}
	}
	previous := "incremental"
	if m.Generational() {
		previous = "generational"
	}
	m.SetGenerational(generational)
	m.Spend(collectionWork(m.Bytes()))
	m.RunFinalizers()
	return m.NewString(previous).Value()
}
