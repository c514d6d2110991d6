package interp

import (
	"math"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/number"
)

// Lua 5.1 has only floats, but arrays, loops and the JIT are fastest on
// integers. So a whole number within [number.MaxDual], other than -0, may have
// either tag, and no script can tell which. Numerals without a point start as
// integers, and an operation on integers gives one whenever that is allowed.

// Integer returns i as a value: in Lua 5.1, rounded to a float if it is large.
func (m *Machine) Integer(i int64) gcrt.Value {
	if m.DualNumbers && !number.IsDual(i) {
		return gcrt.Float(float64(i))
	}
	return gcrt.Int(i)
}

// Admit returns a host's value in the form that the dialect allows.
func (m *Machine) Admit(v gcrt.Value) gcrt.Value {
	if v.Tag == gcrt.TagInt {
		return m.Integer(v.Int())
	}
	return v
}

// Narrowed returns a Lua 5.1 number as an integer, if it may be one.
func Narrowed(f float64) gcrt.Value {
	if i, ok := number.Narrow(f); ok {
		return gcrt.Int(i)
	}
	return gcrt.Float(f)
}

// ArithDual applies an arithmetic operator to two Lua 5.1 numbers.
func ArithDual(e gcrt.Event, a, b gcrt.Value) gcrt.Value {
	var f float64
	if e == gcrt.EventMod {
		f = number.Mod51(a.Number(), b.Number())
	} else {
		f = ArithFloat(e, a.Number(), b.Number())
	}
	if a.Tag == gcrt.TagInt && b.Tag == gcrt.TagInt && e != gcrt.EventDiv && e != gcrt.EventPow {
		return Narrowed(f)
	}
	return gcrt.Float(f)
}

// arithOnStrings is Lua 5.1's arithmetic on numerals in strings, which comes
// before any metamethod. It reports whether it finished the instruction.
func (m *Machine) arithOnStrings(e gcrt.Event, cont Continuation, a, b gcrt.Value) bool {
	m.Spend(NumeralWork(a) + NumeralWork(b))
	x, okA := m.ToNumber(a)
	y, okB := m.ToNumber(b)
	switch {
	case !okA || !okB:
		return false
	case cont == ContArith:
		m.register(InstAt(m.PC - InstSize).A).Set(ArithDual(e, x, y))
	default:
		m.register(InstAt(m.PC).A).Set(Narrowed(-x.Number()))
	}
	m.PC += InstSize
	return true
}

// Truncate converts f to an integer as C does on amd64, where all that does not
// fit gives the least one.
func Truncate(f float64) int64 {
	if math.Abs(f) < 0x1p63 {
		return int64(f)
	}
	return math.MinInt64
}

// CountsInIntegers reports whether a Lua 5.1 loop over these numbers is an
// integer loop. None of its indices can then be out of range.
func CountsInIntegers(start, limit, step gcrt.Value) bool {
	return start.Tag == gcrt.TagInt && step.Tag == gcrt.TagInt && step.Int() != 0 && math.Abs(limit.Number()) <= number.MaxDual
}

// prepareLoop51 is prepareLoop for Lua 5.1, which allows a step of zero.
func (m *Machine) prepareLoop51(r *[4]gcrt.Value) (runs bool, fault gcrt.Value) {
	m.lastPC = 0 // the line hook takes the way into the body for a jump back
	for i, what := range [...]string{"initial value", "limit", "step"} {
		m.Spend(NumeralWork(r[i].Get()))
		n, ok := m.ToNumber(r[i].Get())
		if !ok {
			return false, m.fault("'for' ", what, " must be a number")
		}
		if n.Tag == gcrt.TagFloat && i != 1 {
			n = Narrowed(n.Float()) // as for a loop from n/2
		}
		r[i].Set(n)
	}
	if CountsInIntegers(r[0], r[1], r[2]) {
		return m.prepareIntegerLoop(r)
	}
	start, limit, step := r[0].Number(), r[1].Number(), r[2].Number()
	if m.Rules.LoopsStepBack {
		start = start - step + step
	}
	r[0], r[1], r[2], r[3] = gcrt.Float(start), gcrt.Float(limit), gcrt.Float(step), gcrt.Float(start)
	if step > 0 {
		return start <= limit, gcrt.Nil
	}
	return limit <= start, gcrt.Nil
}
