package stdlib

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/number"
	"github.com/luajitgo/luajitgo/internal/tausworthe"
	"github.com/luajitgo/luajitgo/interp"
)

func adaptMathLuaJIT(m *interp.Machine, _ *Config, t *gcrt.Table) {
	setExports(m, t, []export{
		{"deg", func(m *interp.Machine) int { return returnFloat(m, m.CheckFloat(1)*number.DegreesPerRadian) }, interp.BuiltinDeg},
		{"log", mathLogLuaJIT, interp.BuiltinLog},
		{"max", func(m *interp.Machine) int { return mathMax(reverseArgs(convertNumbers(m))) }, interp.BuiltinMax},
		{"min", func(m *interp.Machine) int { return mathMin(reverseArgs(convertNumbers(m))) }, interp.BuiltinMin},
		{"random", mathRandomLuaJIT, interp.BuiltinRandomLuaJIT},
		{"randomseed", mathRandomSeedLuaJIT, interp.BuiltinNone},
	})
	generatorOf(m).Seed(0)
}

// reverseArgs returns m. Of two arguments that have no order, such as 0 and NaN,
// LuaJIT's min and max return the second.
func reverseArgs(m *interp.Machine) *interp.Machine {
	slices.Reverse(m.Values())
	return m
}

// mathLogLuaJIT rounds as LuaJIT does, so that log(1000, 10) is not quite 3.
func mathLogLuaJIT(m *interp.Machine) int {
	if m.Size() < 2 {
		return applyFloat(m, number.Log)
	}
	return returnFloat(m, number.Log2(m.CheckFloat(1))*(1/number.Log2(m.CheckFloat(2))))
}

func generatorOf(m *interp.Machine) *tausworthe.Generator { return (*tausworthe.Generator)(&m.Random) }

// mathRandomLuaJIT scales a fraction to its bounds, whether or not those are
// whole numbers or in order.
func mathRandomLuaJIT(m *interp.Machine) int {
	fraction := generatorOf(m).Float()
	if m.Size() == 0 {
		return returnFloat(m, fraction)
	}
	low, high := gcrt.Int(1), m.CheckNumber(1)
	span := high.Number()
	if m.Size() > 1 {
		low, high = high, m.CheckNumber(2)
		span = high.Number() - low.Number() + 1
	}
	n := math.Floor(fraction*span) + low.Number()
	if low.Tag == gcrt.TagInt && high.Tag == gcrt.TagInt && low.Int() <= high.Int() {
		return m.Return(gcrt.Int(int64(n)))
	}
	return returnFloat(m, n)
}

func mathRandomSeedLuaJIT(m *interp.Machine) int {
	if m.Size() == 0 {
		generatorOf(m).Seed(float64(rand.Int64()))
	} else {
		generatorOf(m).Seed(m.CheckFloat(1))
	}
	return 0
}
