package stdlib

import (
	"math"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/number"
	"github.com/luajitgo/luajitgo/interp"
)

func adaptMath51(m *interp.Machine, _ *Config, t *gcrt.Table) {
	removeFields(m, t, "tointeger", "type", "ult", "maxinteger", "mininteger")
	setExports(m, t, []export{
		{"atan", func(m *interp.Machine) int { return returnFloat(m, math.Atan2(m.CheckFloat(1), 1)) }, interp.BuiltinAtan},
		{"atan2", func(m *interp.Machine) int { return returnFloat(m, math.Atan2(m.CheckFloat(1), m.CheckFloat(2))) }, interp.BuiltinAtan2},
		{"ceil", func(m *interp.Machine) int { return m.Return(interp.Narrowed(math.Ceil(m.CheckFloat(1)))) }, interp.BuiltinCeil},
		{"deg", func(m *interp.Machine) int { return returnFloat(m, m.CheckFloat(1)/number.RadiansPerDegree) }, interp.BuiltinDeg},
		{"floor", func(m *interp.Machine) int { return m.Return(interp.Narrowed(math.Floor(m.CheckFloat(1)))) }, interp.BuiltinFloor},
		{"fmod", mathFmod51, interp.BuiltinFmod},
		{"log", func(m *interp.Machine) int { return applyFloat(m, number.Log) }, interp.BuiltinLog},
		{"max", func(m *interp.Machine) int { return mathMax(convertNumbers(m)) }, interp.BuiltinMax},
		{"min", func(m *interp.Machine) int { return mathMin(convertNumbers(m)) }, interp.BuiltinMin},
		{"modf", mathModf51, interp.BuiltinModf},
		{"random", mathRandom51, interp.BuiltinRandom},
		{"randomseed", mathRandomSeed51, interp.BuiltinNone},
	})
	m.SetField(t, "mod", m.Field(t, "fmod"))
}

// convertNumbers makes numbers of the arguments, which are at least one, and returns m.
func convertNumbers(m *interp.Machine) *interp.Machine {
	for i := range max(m.Size(), 1) {
		m.SetArg(i+1, m.CheckNumber(i+1))
	}
	return m
}

func mathFmod51(m *interp.Machine) int {
	a, b := m.CheckNumber(1), m.CheckNumber(2)
	remainder := number.Fmod(a.Number(), b.Number())
	if a.Tag == gcrt.TagInt && b.Tag == gcrt.TagInt {
		return m.Return(interp.Narrowed(remainder))
	}
	return returnFloat(m, remainder)
}

func mathModf51(m *interp.Machine) int {
	x := m.CheckFloat(1)
	whole, fraction := math.Modf(x)
	if math.IsInf(x, 0) {
		fraction = math.Copysign(0, x)
	} else if x != x {
		fraction = x
	}
	m.Push(interp.Narrowed(whole))
	m.Push(gcrt.Float(fraction))
	return 2
}

func mathRandom51(m *interp.Machine) int {
	if m.Size() == 1 && m.CheckInt(1) < 1 || m.Size() == 2 && m.CheckInt(1) > m.CheckInt(2) {
		m.ArgError(m.Size(), "interval is empty")
	}
	mathRandom(m)
	return m.Return(m.Admit(m.Pop()))
}

func mathRandomSeed51(m *interp.Machine) int {
	m.Random.Seed(uint64(m.CheckInt(1)), 0)
	return 0
}
