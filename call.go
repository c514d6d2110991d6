package luajitgo

import (
	"context"
	"strings"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// A Func is a Go function for scripts to call, in the form that takes any
// arguments and can yield. [State.ValueOf] and [Table.Set] accept it, and
// ordinary typed functions too.
//
// Its error, or a panic, becomes a Lua error. It may use its state freely, and
// call back into Lua.
type Func func(c Call) error

// A Call is one call of a [Func]. Its methods panic once the Func has returned.
//
// Arguments count from 1. The methods that demand a type raise Lua's usual
// "bad argument" error by a panic that the state recovers. Deferred calls may use
// the state meanwhile; a Func that recovers from that panic cancels the error.
type Call struct {
	s      *State
	serial callSerial
	args   int
}

// A callSerial tells one call of a Func from every other. Zero is none.
type callSerial uint64

// newFunction makes fn a Lua value.
func (s *State) newFunction(fn Func) gcrt.Value {
	return s.m.NewFunction(s.native(fn), interp.BuiltinNone)
}

// native returns the body of a Go function that runs fn.
func (s *State) native(fn Func) interp.Native {
	return func(m *interp.Machine) int {
		args := m.Size()
		s.lastCall++
		s.activeCall, s.busy = s.lastCall, false
		err := fn(Call{s, s.lastCall, args})
		s.activeCall, s.busy = 0, true
		if err == nil && s.halted == nil {
			return m.Size() - args
		}
		return s.endFuncSlowly(err, m.Size()-args)
	}
}

// runFunc runs fn as the rest of the Go function that the engine has called.
func (s *State) runFunc(fn Func) int { return s.native(fn)(s.m) }

// errYield is the result of Yield.
type errYield struct{}

func (errYield) Error() string { return "luajitgo: the result of Call.Yield must be returned as it is" }

// endFuncSlowly ends a Func that does not simply return its results.
func (s *State) endFuncSlowly(err error, results int) int {
	if s.halted != nil {
		s.halt(s.halted, s.haltDepth)
	}
	if _, ok := err.(errYield); ok {
		return s.m.Yield(results)
	}
	return s.m.Fail(s.raiseFromHost(err))
}

func (c Call) machine() *interp.Machine {
	if c.s == nil || c.s.activeCall != c.serial {
		panic("luajitgo: Call used outside its Func")
	}
	return c.s.m
}

// arg hides the results that have been pushed above the arguments.
func (c Call) arg(i int) gcrt.Value {
	if c.has(i) {
		return c.s.m.PresentArg(i).Get()
	}
	c.machine()
	return gcrt.Nil
}

// has reports whether the call is in progress, and has argument i.
func (c Call) has(i int) bool { return uint(i-1) < uint(c.args) && c.s.activeCall == c.serial }

// require raises an error unless argument i is present.
func (c Call) require(i int, typeName string) *interp.Machine {
	m := c.machine()
	if uint(i-1) >= uint(c.args) {
		m.ArgError(i, typeName+" expected, got no value")
	}
	return m
}

// State returns the state that made the call.
func (c Call) State() *State { return c.s }

// Context returns the context of the call from Go that led here.
func (c Call) Context() context.Context {
	c.machine()
	return c.s.context()
}

// NumArgs returns the number of arguments.
func (c Call) NumArgs() int { return c.args }

// Arg returns argument i, or nil if there is none.
func (c Call) Arg(i int) Value { return c.s.lift(c.argForHost(i)) }

// argForHost is arg for a value that may get a ref. It may collect, lest the
// refs that the host has dropped fill the heap.
func (c Call) argForHost(i int) gcrt.Value {
	v := c.arg(i)
	if v.Tag > gcrt.TagString && c.s.host.UnderPressure() {
		c.s.host.RelievePressure()
	}
	return v
}

// Float returns argument i, which must be a number or a numeral.
func (c Call) Float(i int) float64 {
	if c.has(i) {
		if v := c.s.m.PresentArg(i); v.IsNumber() {
			return v.Number()
		}
	}
	return c.require(i, "number").CheckFloat(i)
}

// Int returns argument i, which must have an exact integer value.
func (c Call) Int(i int) int64 {
	if c.has(i) {
		if v := c.s.m.PresentArg(i); v.Tag == gcrt.TagInt {
			return v.Int()
		}
	}
	return c.require(i, "number").CheckInt(i)
}

// String returns argument i, which must be a string or a number.
func (c Call) String(i int) string { return strings.Clone(c.require(i, "string").CheckString(i)) }

// BorrowString is [Call.String] without the copy. The result is valid only until
// the Func returns: reading it afterwards can give other bytes, or crash.
func (c Call) BorrowString(i int) string { return c.require(i, "string").CheckString(i) }

// Table returns argument i, which must be a table.
func (c Call) Table(i int) *Table {
	c.require(i, "table").CheckTable(i)
	return c.Arg(i).Table()
}

// Function returns argument i, which must be a function.
func (c Call) Function(i int) *Function {
	c.require(i, "function").CheckFunction(i)
	return c.Arg(i).Function()
}

// Return adds values to the results. A Func returns its error.
func (c Call) Return(values ...Value) error {
	m := c.machine()
	for i := range values {
		if values[i].tag < gcrt.TagString {
			m.Push(m.Admit(values[i].raw()))
		} else if err := c.s.pushObject(values[i]); err != nil {
			return err
		}
	}
	return nil
}

// Yield suspends the calling coroutine with the given values, once the Func
// returns Yield's result. The values of the next resume become the Func's results.
func (c Call) Yield(values ...Value) error {
	if err := c.Return(values...); err != nil {
		return err
	}
	return errYield{}
}
