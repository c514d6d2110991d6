package stdlib

import (
	"strings"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

func openDebug(m *interp.Machine, c *Config) *gcrt.Table {
	return exportDictionary(m, 0, []export{
		{name: "debug", fn: c.debugPrompt},
		{name: "gethook", fn: debugGetHook},
		{name: "getinfo", fn: debugGetInfo},
		{name: "getlocal", fn: debugGetLocal},
		{name: "getmetatable", fn: debugGetMetatable},
		{name: "getregistry", fn: debugGetRegistry},
		{name: "getupvalue", fn: debugGetUpvalue},
		{name: "getuservalue", fn: debugGetUserValue},
		{name: "setcstacklimit", fn: debugSetCStackLimit},
		{name: "sethook", fn: debugSetHook},
		{name: "setlocal", fn: debugSetLocal},
		{name: "setmetatable", fn: debugSetMetatable},
		{name: "setupvalue", fn: debugSetUpvalue},
		{name: "setuservalue", fn: debugSetUserValue},
		{name: "traceback", fn: debugTraceback},
		{name: "upvalueid", fn: debugUpvalueID},
		{name: "upvaluejoin", fn: debugUpvalueJoin},
	})
}

// threadArg returns the optional first argument of a debug function, and the
// index of the argument that comes next.
func threadArg(m *interp.Machine) (t *gcrt.Thread, next int) {
	if v := m.Arg(1); v.Tag == gcrt.TagThread {
		return v.Thread(), 2
	}
	return m.Thread(), 1
}

func debugGetRegistry(m *interp.Machine) int { return m.Return(m.Registry.Value()) }

func debugGetMetatable(m *interp.Machine) int {
	return m.Return(metatableValue(m.MetatableOf(m.CheckAny(1))))
}

func debugSetMetatable(m *interp.Machine) int {
	m.SetMetatableOf(m.Arg(1), checkMetatable(m))
	return m.Return(m.Arg(1))
}

// debugSetCStackLimit is deprecated, and as in the reference only reports the limit.
func debugSetCStackLimit(m *interp.Machine) int {
	m.CheckInt(1)
	return m.Return(gcrt.Int(interp.MaxDepth))
}

// hasUserValue reports whether v has user value n, counting from one.
func hasUserValue(v gcrt.Value, n int64) bool {
	return v.Tag == gcrt.TagUserdata && uint64(n-1) < uint64(v.Userdata().NumValues)
}

func debugGetUserValue(m *interp.Machine) int {
	object, n := m.Arg(1), m.OptInt(2, 1)
	if !hasUserValue(object, n) {
		return m.Return(gcrt.Nil)
	}
	m.Push(object.Userdata().UserValue(int(n - 1)))
	m.Push(gcrt.Bool(true))
	return 2
}

func debugSetUserValue(m *interp.Machine) int {
	object, n := m.Arg(1), m.OptInt(3, 1)
	if object.Tag != gcrt.TagUserdata {
		m.TypeError(1, "userdata")
	}
	v := m.CheckAny(2)
	if !hasUserValue(object, n) {
		return m.Return(gcrt.Nil)
	}
	m.SetUserValue(object.Userdata(), int(n-1), v)
	return m.Return(object)
}

// hookTable is the registry's key for the hook functions, by thread. Debuggers
// written for the reference look there.
const hookTable = "_HOOKKEY"

// hookLetters lists the letters of a mask, in the order of their bits.
const hookLetters = "crl"

func debugSetHook(m *interp.Machine) int {
	t, arg := threadArg(m)
	var mask interp.HookMask
	count := 0
	if !m.Arg(arg).IsNil() {
		letters := m.CheckString(arg + 1)
		m.CheckFunction(arg)
		for i, letter := range hookLetters {
			if strings.ContainsRune(letters, letter) {
				mask |= interp.HookCall << i
			}
		}
		if count = clampInt(m.OptInt(arg+2, 0)); count > 0 {
			mask |= interp.HookCount
		}
	}
	hooks := m.Field(m.Registry, hookTable)
	if hooks.Tag != gcrt.TagTable {
		hooks = m.NewTable(0, 1).Value()
		m.SetField(hooks.Table(), "__mode", m.NewString("k").Value())
		m.SetMetatable(hooks.Table(), hooks.Table())
		m.SetField(m.Registry, hookTable, hooks)
	}
	m.Set(hooks.Table(), t.Value(), m.Arg(arg))
	m.SetHook(t, m.Arg(arg), mask, int32(count))
	return 0
}

func debugGetHook(m *interp.Machine) int {
	t, _ := threadArg(m)
	if t.HookMask == 0 && !m.Rules.OldDebug {
		return m.Return(gcrt.Nil)
	}
	letters := make([]byte, 0, len(hookLetters))
	for i := range len(hookLetters) {
		if interp.HookMask(t.HookMask)&(interp.HookCall<<i) != 0 {
			letters = append(letters, hookLetters[i])
		}
	}
	if t.HookMask == 0 && t.Hook.Tag == gcrt.TagLight {
		m.Push(gcrt.Nil)
	} else if t.Hook.Tag == gcrt.TagLight {
		m.PushString("external hook")
	} else {
		m.Push(t.Hook)
	}
	m.Push(m.NewStringBytes(letters).Value())
	m.Push(gcrt.Int(int64(t.HookPeriod)))
	return 3
}

// debugPrompt is debug.debug.
func (c *Config) debugPrompt(m *interp.Machine) int {
	for {
		c.writeError("lua_debug> ")
		line, ok := c.ReadLine(m)
		if !ok || line == "cont" {
			return 0
		}
		fn, err := c.LoadChunk(m, line, "=(debug command)", "bt", m.ThreadGlobals())
		if err != nil {
			c.writeError(err.Error() + "\n")
			continue
		}
		m.Push(fn)
		if status := m.PCall(0, 0, gcrt.Nil); status == interp.Aborted {
			m.Abort(m.Pop())
		} else if status != interp.OK {
			c.writeError(m.ToString(m.Pop()).View() + "\n")
		}
	}
}
