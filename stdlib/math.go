package stdlib

import (
	"math"
	"math/rand/v2"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/number"
	"github.com/luajitgo/luajitgo/interp"
)

func openMath(m *interp.Machine, _ *Config) *gcrt.Table {
	m.Random.Seed(rand.Uint64(), rand.Uint64())
	t := exportTable(m, 4, []export{
		{"abs", mathAbs, interp.BuiltinAbs},
		{"acos", func(m *interp.Machine) int { return applyFloat(m, number.Acos) }, interp.BuiltinAcos},
		{"asin", func(m *interp.Machine) int { return applyFloat(m, number.Asin) }, interp.BuiltinAsin},
		{"atan", mathAtan, interp.BuiltinAtan},
		{"ceil", mathCeil, interp.BuiltinCeil},
		{"cos", func(m *interp.Machine) int { return applyFloat(m, number.Cos) }, interp.BuiltinCos},
		{"deg", func(m *interp.Machine) int { return returnFloat(m, m.CheckFloat(1)*number.DegreesPerRadian) }, interp.BuiltinDeg},
		{"exp", func(m *interp.Machine) int { return applyFloat(m, number.Exp) }, interp.BuiltinExp},
		{"floor", mathFloor, interp.BuiltinFloor},
		{"fmod", mathFmod, interp.BuiltinFmod},
		{"log", mathLog, interp.BuiltinLog},
		{"max", mathMax, interp.BuiltinMax},
		{"min", mathMin, interp.BuiltinMin},
		{"modf", mathModf, interp.BuiltinModf},
		{"rad", func(m *interp.Machine) int { return returnFloat(m, m.CheckFloat(1)*number.RadiansPerDegree) }, interp.BuiltinRad},
		{"random", mathRandom, interp.BuiltinRandom},
		{"randomseed", mathRandomSeed, interp.BuiltinNone},
		{"sin", func(m *interp.Machine) int { return applyFloat(m, number.Sin) }, interp.BuiltinSin},
		{"sqrt", func(m *interp.Machine) int { return applyFloat(m, math.Sqrt) }, interp.BuiltinSqrt},
		{"tan", func(m *interp.Machine) int { return applyFloat(m, math.Tan) }, interp.BuiltinTan},
		{"tointeger", mathToInteger, interp.BuiltinToInteger},
		{"type", mathType, interp.BuiltinMathType},
		{"ult", mathULT, interp.BuiltinULT},

		// The standard build of Lua 5.4 keeps these from 5.3.
		{"atan2", mathAtan, interp.BuiltinAtan2},
		{"cosh", func(m *interp.Machine) int { return applyFloat(m, math.Cosh) }, interp.BuiltinNone},
		{"frexp", mathFrexp, interp.BuiltinNone},
		{"ldexp", mathLdexp, interp.BuiltinNone},
		{"log10", func(m *interp.Machine) int { return applyFloat(m, number.Log10) }, interp.BuiltinLog10},
		{"pow", mathPow, interp.BuiltinPow},
		{"sinh", func(m *interp.Machine) int { return applyFloat(m, math.Sinh) }, interp.BuiltinNone},
		{"tanh", func(m *interp.Machine) int { return applyFloat(m, math.Tanh) }, interp.BuiltinNone},
	})
	m.SetField(t, "pi", gcrt.Float(math.Pi))
	m.SetField(t, "huge", gcrt.Float(math.Inf(1)))
	m.SetField(t, "maxinteger", gcrt.Int(math.MaxInt64))
	m.SetField(t, "mininteger", gcrt.Int(math.MinInt64))
	return t
}

func returnFloat(m *interp.Machine, f float64) int { return m.Return(gcrt.Float(f)) }

func applyFloat(m *interp.Machine, f func(float64) float64) int {
	return m.Return(gcrt.Float(f(m.CheckFloat(1))))
}

func mathAtan(m *interp.Machine) int {
	y, x := m.CheckFloat(1), 1.0
	if !m.Arg(2).IsNil() {
		x = m.CheckFloat(2)
	}
	return returnFloat(m, math.Atan2(y, x))
}

func mathAbs(m *interp.Machine) int {
	if v := m.Arg(1); v.Tag == gcrt.TagInt {
		return m.Return(gcrt.Int(max(v.Int(), -v.Int())))
	}
	return returnFloat(m, math.Abs(m.CheckFloat(1)))
}

// wholeValue returns a rounded float as an integer, if it fits one.
func wholeValue(f float64) gcrt.Value {
	if n, ok := number.FloatToInt(f); ok {
		return gcrt.Int(n)
	}
	return gcrt.Float(f)
}

func mathFloor(m *interp.Machine) int {
	if v := m.Arg(1); v.Tag == gcrt.TagInt {
		return m.Return(v)
	}
	return m.Return(wholeValue(math.Floor(m.CheckFloat(1))))
}

func mathCeil(m *interp.Machine) int {
	if v := m.Arg(1); v.Tag == gcrt.TagInt {
		return m.Return(v)
	}
	return m.Return(wholeValue(math.Ceil(m.CheckFloat(1))))
}

func mathModf(m *interp.Machine) int {
	whole, fraction := m.Arg(1), 0.0
	if whole.Tag != gcrt.TagInt {
		x := m.CheckFloat(1)
		if whole = wholeValue(math.Trunc(x)); x != math.Trunc(x) {
			fraction = x - math.Trunc(x)
		}
	}
	m.Push(whole)
	m.Push(gcrt.Float(fraction))
	return 2
}

func mathFmod(m *interp.Machine) int {
	a, b := m.Arg(1), m.Arg(2)
	if a.Tag != gcrt.TagInt || b.Tag != gcrt.TagInt {
		return returnFloat(m, number.Fmod(m.CheckFloat(1), m.CheckFloat(2)))
	}
	if b.Int() == 0 {
		m.ArgError(2, "zero")
	}
	return m.Return(gcrt.Int(a.Int() % b.Int()))
}

func mathLog(m *interp.Machine) int {
	x := m.CheckFloat(1)
	if m.Arg(2).IsNil() {
		return returnFloat(m, number.Log(x))
	}
	switch base := m.CheckFloat(2); base {
	case 2:
		return returnFloat(m, number.Log2(x))
	case 10:
		return returnFloat(m, number.Log10(x))
	default:
		return returnFloat(m, number.Log(x)/number.Log(base))
	}
}

func mathPow(m *interp.Machine) int {
	return returnFloat(m, number.Pow(m.CheckFloat(1), m.CheckFloat(2)))
}

func mathFrexp(m *interp.Machine) int {
	fraction, exponent := math.Frexp(m.CheckFloat(1))
	m.Push(gcrt.Float(fraction))
	m.Push(gcrt.Int(int64(exponent)))
	return 2
}

func mathLdexp(m *interp.Machine) int {
	const beyondRange = 1 << 12
	return returnFloat(m, math.Ldexp(m.CheckFloat(1), int(min(max(m.CheckInt(2), -beyondRange), beyondRange))))
}

func mathMax(m *interp.Machine) int {
	best := m.CheckAny(1)
	for i := 2; i <= m.Size(); i++ {
		if v := m.Arg(i); m.Less(best, v) {
			best = v
		}
	}
	return m.Return(best)
}

func mathMin(m *interp.Machine) int {
	best := m.CheckAny(1)
	for i := 2; i <= m.Size(); i++ {
		if v := m.Arg(i); m.Less(v, best) {
			best = v
		}
	}
	return m.Return(best)
}

func mathToInteger(m *interp.Machine) int {
	if n, ok := toInteger(m, m.CheckAny(1)); ok {
		return m.Return(gcrt.Int(n))
	}
	return m.Return(gcrt.Nil)
}

func mathType(m *interp.Machine) int {
	switch m.CheckAny(1).Tag {
	case gcrt.TagInt:
		m.PushString("integer")
	case gcrt.TagFloat:
		m.PushString("float")
	default:
		m.Push(gcrt.Nil)
	}
	return 1
}

func mathULT(m *interp.Machine) int {
	return m.Return(gcrt.Bool(uint64(m.CheckInt(1)) < uint64(m.CheckInt(2))))
}
