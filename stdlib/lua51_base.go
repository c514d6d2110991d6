package stdlib

import (
	"math"
	"strings"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

func adaptBase51(m *interp.Machine, c *Config, t *gcrt.Table) {
	removeFields(m, t, "rawlen", "warn")
	setExports(m, t, []export{
		{"assert", baseAssert51, interp.BuiltinAssert},
		{"collectgarbage", baseCollectGarbage51, interp.BuiltinNone},
		{"error", baseError51, interp.BuiltinError},
		{"gcinfo", func(m *interp.Machine) int { return m.Return(gcrt.Int(m.Bytes() / 1024)) }, interp.BuiltinNone},
		{"ipairs", baseIPairs51, interp.BuiltinIPairs},
		{"loadstring", c.loadstring, interp.BuiltinNone},
		{"newproxy", baseNewProxy, interp.BuiltinNone},
		{"pairs", c.pairs51, interp.BuiltinPairs},
		{"print", c.print51, interp.BuiltinNone},
		{"tonumber", baseToNumber51, interp.BuiltinToNumber},
		{"tostring", baseToString51, interp.BuiltinToString},
		{"unpack", baseUnpack, interp.BuiltinUnpack},
		{"xpcall", baseXPCall51, interp.BuiltinXPCall},
	})
	// These would reach the globals of the host and of other scripts.
	if !c.Sandbox {
		setExports(m, t, []export{{name: "getfenv", fn: baseGetFEnv}, {name: "setfenv", fn: baseSetFEnv}})
	}
	m.NewFunction(baseIPairsStep51, interp.BuiltinIPairsStep) // The machine keeps it.
}

func baseAssert51(m *interp.Machine) int {
	if m.CheckAny(1).Truthy() {
		return m.Size()
	}
	return failAt(m, copyString(m, m.OptString(2, "assertion failed!")), 1)
}

func baseError51(m *interp.Machine) int {
	level := clampInt(m.OptInt(2, 1))
	if m.Arg(1).IsNumber() && level > 0 && m.Rules.NumberErrors {
		m.CheckString(1)
	}
	return failAt(m, m.Arg(1), level)
}

func baseXPCall51(m *interp.Machine) int {
	m.CheckAny(2)
	if !m.Arg(2).IsFunction() {
		m.SetArg(2, m.NewFunction(func(m *interp.Machine) int {
			return m.Return(m.NewString("error in error handling").Value())
		}, interp.BuiltinNone))
	}
	return m.ProtectedCall(true)
}

func baseCollectGarbage51(m *interp.Machine) int {
	options := [...]string{"collect", "count", "step", "stop", "restart", "setpause", "setstepmul"}
	option := options[m.CheckOption(1, "collect", options[:]...)]
	m.OptInt(2, 0)
	return collectGarbage(m, option)
}

// pairs51 honours only the __pairs of a sandbox's read-only libraries.
func (c *Config) pairs51(m *interp.Machine) int {
	t := m.CheckTable(1)
	if c.Sandbox && m.Metamethod(t.Meta, gcrt.EventPairs).Tag == gcrt.TagNative {
		return basePairs(m)
	}
	return returnIterator(m, m.NextFunction(), gcrt.Nil)
}

func baseIPairs51(m *interp.Machine) int {
	m.CheckTable(1)
	return baseIPairs(m)
}

func baseIPairsStep51(m *interp.Machine) int {
	i := m.Integer(m.CheckInt(2) + 1)
	v := m.Get(m.CheckTable(1), i)
	if v.IsNil() {
		return 0
	}
	m.Push(i)
	m.Push(v)
	return 2
}

func baseUnpack(m *interp.Machine) int {
	m.CheckTable(1)
	return tableUnpack(m)
}

func (c *Config) loadstring(m *interp.Machine) int {
	m.CheckString(1)
	return c.load(m)
}

// baseToString51 passes on whatever __tostring returns.
func baseToString51(m *interp.Machine) int {
	v := m.CheckAny(1)
	if handler := m.Meta(v, gcrt.EventToString); !handler.IsNil() {
		return m.Return(m.Apply(handler, v))
	}
	return baseToString(m)
}

func baseToNumber51(m *interp.Machine) int {
	base := m.OptInt(2, 10)
	if base == 10 {
		m.SetSize(min(m.Size(), 1))
		return baseToNumber(m)
	}
	text := checkScanned(m, 1)
	if base < 2 || base > 36 {
		m.ArgError(2, "base out of range")
	}
	return m.Return(parseUnsigned(text, uint64(base)))
}

// parseUnsigned reads text as C's strtoul does: it saturates, and a minus sign
// wraps the result around.
func parseUnsigned(text string, base uint64) gcrt.Value {
	digits, negative := strings.CutPrefix(strings.Trim(text, " \f\n\r\t\v"), "-")
	if !negative {
		digits = strings.TrimPrefix(digits, "+")
	}
	if base == 16 && len(digits) > 2 && strings.EqualFold(digits[:2], "0x") {
		digits = digits[2:]
	}
	if digits == "" {
		return gcrt.Nil
	}
	var n uint64
	saturated := false
	for i := range len(digits) {
		digit := parseInBase(digits[i:i+1], int64(base))
		if digit.IsNil() {
			return gcrt.Nil
		}
		saturated = saturated || n > (math.MaxUint64-digit.Bits)/base
		n = n*base + digit.Bits
	}
	if saturated {
		n = math.MaxUint64
	} else if negative {
		n = -n
	}
	return interp.Narrowed(float64(n))
}

// print51 converts its arguments with the global tostring.
func (c *Config) print51(m *interp.Machine) int {
	args, out := m.Size(), &c.streams().Stdout
	work := meter{m, flushWork}
	m.Push(m.Index(m.ThreadGlobals(), m.NewString("tostring").Value()))
	for i := 1; i <= args; i++ {
		v, tostring := m.Arg(i), m.Arg(args+1)
		if tostring.Tag != gcrt.TagNative || tostring.Native().Builtin != interp.BuiltinToString ||
			!interp.Joinable(v.Tag) || !m.Meta(v, gcrt.EventToString).IsNil() {
			v = m.Apply(tostring, v)
		}
		if !interp.Joinable(v.Tag) {
			m.Errorf("'tostring' must return a string to 'print'")
		}
		work.add(textWork(v))
		if i > 1 {
			_ = out.Put("\t")
		}
		_ = writeValue(m, out, v)
	}
	_ = out.Put("\n")
	if out.Stream() == nil { // C's stream decides for itself, as in the reference
		_ = out.Flush()
	}
	return 0
}

// proxy is what a userdata from newproxy holds.
type proxy struct{}

func baseNewProxy(m *interp.Machine) int {
	var meta *gcrt.Table
	if model := m.Arg(1); model.Tag == gcrt.TagTrue {
		meta = m.NewTable(0, 0)
	} else if _, ok := objectOf[proxy](m, model); ok && model.Userdata().Meta != 0 {
		meta = gcrt.At[gcrt.Table](model.Userdata().Meta)
	} else if model.Truthy() {
		m.ArgError(1, "boolean or proxy expected")
	}
	u := m.NewUserdata(proxy{}, 0)
	m.SetUserdataMetatable(u, meta)
	return m.Return(u.Value())
}

// functionArg returns the function that argument 1 is, or whose level it is.
func functionArg(m *interp.Machine, level func() int64) gcrt.Value {
	if v := m.Arg(1); v.IsFunction() {
		return v
	}
	n := clampInt(level())
	if n < 0 && !m.Rules.LuaJITLibraries {
		m.ArgError(1, "level must be non-negative")
	}
	f, lost, ok := m.Level(m.Thread(), n)
	if !ok {
		m.ArgError(1, "invalid level")
	}
	if lost {
		m.Errorf("no function environment for tail call at level %d", n)
	}
	return f.Value
}

func baseGetFEnv(m *interp.Machine) int {
	if fn := functionArg(m, func() int64 { return m.OptInt(1, 1) }); fn.Tag == gcrt.TagClosure {
		return m.Return(m.Environment(fn))
	}
	return m.Return(m.ThreadGlobals())
}

func baseSetFEnv(m *interp.Machine) int {
	env := m.CheckTable(2).Value()
	fn := functionArg(m, func() int64 { return m.CheckInt(1) })
	if level, ok := toNumber(m, m.Arg(1)); ok && level.Number() == 0 {
		m.SetEnvironment(m.Thread().Value(), env)
		return 0
	}
	if fn.Tag != gcrt.TagClosure {
		m.Errorf("'setfenv' cannot change environment of given object")
	}
	m.SetEnvironment(fn, env)
	return m.Return(fn)
}

func adaptCoroutine51(m *interp.Machine, _ *Config, t *gcrt.Table) {
	removeFields(m, t, "close", "isyieldable")
	setExports(m, t, []export{
		{name: "create", fn: func(m *interp.Machine) int { return coroutineCreate(checkLuaFunction(m)) }},
		{name: "wrap", fn: func(m *interp.Machine) int { return coroutineWrap(checkLuaFunction(m)) }},
		{name: "running", fn: coroutineRunning51},
	})
}

// checkLuaFunction returns m if argument 1 is a Lua function.
func checkLuaFunction(m *interp.Machine) *interp.Machine {
	if m.Arg(1).Tag != gcrt.TagClosure {
		m.ArgError(1, "Lua function expected")
	}
	return m
}

func coroutineRunning51(m *interp.Machine) int {
	if m.Thread() == m.Main {
		return m.Return(gcrt.Nil)
	}
	return m.Return(m.Thread().Value())
}
