package stdlib

import (
	"strings"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/ffi"
	"github.com/luajitgo/luajitgo/interp"
)

// The files luajit*.go turn the libraries of Lua 5.1 into LuaJIT's.

func adaptBaseLuaJIT(m *interp.Machine, c *Config, t *gcrt.Table) {
	setExports(m, t, []export{
		{"assert", baseAssertLuaJIT, interp.BuiltinAssert},
		{"collectgarbage", baseCollectGarbageLuaJIT, interp.BuiltinNone},
		{"ipairs", iterating("__ipairs", baseIPairs51), interp.BuiltinIPairs},
		{"pairs", iterating("__pairs", c.pairs51), interp.BuiltinPairs},
		{"load", c.loadLuaJIT, interp.BuiltinNone},
		{"loadstring", c.loadLuaJIT, interp.BuiltinNone},
		{"tonumber", baseToNumberLuaJIT, interp.BuiltinToNumber},
		{"xpcall", baseXPCall, interp.BuiltinXPCall},
	})
	c.warnings = warnings{on: true, unlabelled: true}
}

func baseAssertLuaJIT(m *interp.Machine) int {
	if m.CheckAny(1).Truthy() || m.Size() == 1 || interp.Joinable(m.Arg(2).Tag) {
		return baseAssert51(m)
	}
	return m.Fail(m.Arg(2))
}

func baseCollectGarbageLuaJIT(m *interp.Machine) int {
	if option := m.OptString(1, ""); option == "isrunning" {
		return collectGarbage(m, option)
	}
	return baseCollectGarbage51(m)
}

// loadLuaJIT also takes a buffer. The letters W and X of a mode choose between
// LuaJIT's two formats of bytecode, and by themselves allow both kinds of chunk.
func (c *Config) loadLuaJIT(m *interp.Machine) int {
	unbuffer(m, 1)
	if mode := m.OptString(3, "bt"); strings.Trim(mode, "WX") == "" {
		m.SetArg(3, gcrt.Nil)
	}
	return c.load(m)
}

// baseToNumberLuaJIT gives a minus sign its usual meaning in any base.
func baseToNumberLuaJIT(m *interp.Machine) int {
	if m.OptInt(2, 10) == 10 {
		if v := m.Arg(1); v.IsCData() {
			return m.Return(ffi.ToNumber(m, v))
		}
		return baseToNumber51(m)
	}
	digits, negative := strings.CutPrefix(strings.TrimLeft(checkScanned(m, 1), " \f\n\r\t\v"), "-")
	if !negative {
		return baseToNumber51(m)
	}
	if digits == "" || digits[0] < '0' { // no second sign, and no space
		digits = ""
	}
	m.SetArg(1, m.NewString(digits).Value())
	baseToNumber51(m)
	if m.Arg(m.Size()).IsNil() {
		return 1
	}
	return m.Return(interp.Narrowed(-m.Pop().Number()))
}

func adaptPackageLuaJIT(m *interp.Machine, c *Config, t *gcrt.Table) {
	if !m.Field(t, "searchpath").IsNil() {
		setExports(m, t, []export{{name: "searchpath", fn: c.searchPathLuaJIT}})
	}
}

// searchPathLuaJIT starts a new line for the first file that is missing too.
func (c *Config) searchPathLuaJIT(m *interp.Machine) int {
	n := c.packageSearchPath(m)
	if n == 2 {
		m.Push(m.Join([]gcrt.Value{m.NewString("\n\t").Value(), m.Pop()}).Value())
	}
	return n
}

func adaptCoroutineLuaJIT(m *interp.Machine, _ *Config, t *gcrt.Table) {
	setExports(m, t, []export{
		{name: "create", fn: coroutineCreate},
		{name: "wrap", fn: coroutineWrap},
		{name: "isyieldable", fn: func(m *interp.Machine) int {
			m.SetSize(0)
			return coroutineIsYieldable(m)
		}},
	})
}

func adaptDebugLuaJIT(m *interp.Machine, _ *Config, t *gcrt.Table) {
	setExports(m, t, []export{
		{name: "upvalueid", fn: func(m *interp.Machine) int {
			checkUpvalueIndex(m, 1)
			return debugUpvalueID(m)
		}},
		{name: "upvaluejoin", fn: func(m *interp.Machine) int {
			for _, i := range [...]int{1, 3} {
				if m.CheckFunction(i).Tag != gcrt.TagClosure {
					m.ArgError(i, "Lua function expected")
				}
				checkUpvalueIndex(m, i)
			}
			return debugUpvalueJoin(m)
		}},
	})
}

// checkUpvalueIndex checks that the argument after i numbers an upvalue of that one.
func checkUpvalueIndex(m *interp.Machine, i int) {
	m.CheckFunction(i)
	if _, _, ok := upvalueArgs(m, i); !ok {
		m.ArgError(i+1, "index out of range")
	}
}
