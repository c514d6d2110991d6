package stdlib

import (
	"math"
	"strings"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

func openBase(m *interp.Machine, c *Config) *gcrt.Table {
	setExports(m, m.Globals, []export{
		{"assert", baseAssert, interp.BuiltinAssert},
		{"collectgarbage", baseCollectGarbage, interp.BuiltinNone},
		{"error", baseError, interp.BuiltinError},
		{"getmetatable", baseGetMetatable, interp.BuiltinGetMetatable},
		{"ipairs", baseIPairs, interp.BuiltinIPairs},
		{"load", c.load, interp.BuiltinNone},
		{"next", baseNext, interp.BuiltinNext},
		{"pairs", basePairs, interp.BuiltinPairs},
		{"pcall", basePCall, interp.BuiltinPCall},
		{"print", c.print, interp.BuiltinNone},
		{"rawequal", baseRawEqual, interp.BuiltinRawEqual},
		{"rawget", baseRawGet, interp.BuiltinRawGet},
		{"rawlen", baseRawLen, interp.BuiltinRawLen},
		{"rawset", baseRawSet, interp.BuiltinRawSet},
		{"select", baseSelect, interp.BuiltinSelect},
		{"setmetatable", baseSetMetatable, interp.BuiltinSetMetatable},
		{"tonumber", baseToNumber, interp.BuiltinToNumber},
		{"tostring", baseToString, interp.BuiltinToString},
		{"type", baseType, interp.BuiltinType},
		{"warn", baseWarn, interp.BuiltinNone},
		{"xpcall", baseXPCall, interp.BuiltinXPCall},
	})
	if !c.Sandbox {
		setExports(m, m.Globals, []export{{name: "dofile", fn: c.dofile}, {name: "loadfile", fn: c.loadfile}})
	}
	m.NewFunction(baseIPairsStep, interp.BuiltinIPairsStep) // The machine keeps it.
	m.SetField(m.Globals, "_VERSION", m.NewString("Lua "+m.Dialect.Version().String()).Value())
	return m.Globals
}

// clampInt narrows an argument that counts levels, slots or the like.
func clampInt(n int64) int { return int(min(max(n, -math.MaxInt32), math.MaxInt32)) }

func baseAssert(m *interp.Machine) int {
	if m.CheckAny(1).Truthy() {
		return m.Size()
	}
	if m.Size() < 2 {
		m.PushString("assertion failed!")
	}
	return failAt(m, m.Arg(2), 1)
}

func baseError(m *interp.Machine) int { return failAt(m, m.Arg(1), clampInt(m.OptInt(2, 1))) }

// failAt raises cause. A string gets the position of a positive level.
func failAt(m *interp.Machine, cause gcrt.Value, level int) int {
	if cause.Tag == gcrt.TagString && level > 0 {
		if where := m.Where(level); where != "" {
			m.Spend(textWork(cause))
			cause = m.Join([]gcrt.Value{m.NewString(where).Value(), cause}).Value()
		}
	}
	return m.Fail(cause)
}

func basePCall(m *interp.Machine) int {
	m.CheckAny(1)
	return m.ProtectedCall(false)
}

func baseXPCall(m *interp.Machine) int {
	m.CheckFunction(2)
	return m.ProtectedCall(true)
}

func baseWarn(m *interp.Machine) int {
	n := max(m.Size(), 1)
	for i := 1; i <= n; i++ {
		m.CheckString(i)
	}
	unfinished := false
	defer func() {
		if unfinished { // a limit cut it short, and the next warning must not continue it
			m.Warn("", false)
		}
	}()
	work := meter{m: m}
	for i := 1; i <= n && m.Warn != nil; i++ {
		m.Warn(strings.Clone(m.CheckString(i)), i < n)
		unfinished = i < n
		work.add(flushWork + textWork(m.Arg(i)))
	}
	return 0
}

func metatableValue(meta gcrt.Addr) gcrt.Value {
	if meta == 0 {
		return gcrt.Nil
	}
	return gcrt.At[gcrt.Table](meta).Value()
}

// checkMetatable returns argument 2, which must be a table or an explicit nil.
func checkMetatable(m *interp.Machine) *gcrt.Table {
	v := m.Arg(2)
	if v.Tag == gcrt.TagTable {
		return v.Table()
	}
	if !v.IsNil() || m.Size() < 2 {
		if m.Rules.Messages.Old() {
			m.ArgError(2, "nil or table expected")
		}
		m.TypeError(2, "nil or table")
	}
	return nil
}

func baseGetMetatable(m *interp.Machine) int {
	meta := m.MetatableOf(m.CheckAny(1))
	if mask := m.Metamethod(meta, gcrt.EventMetatable); gcrt.RawEqual(mask, interp.Transparent) {
		return m.Return(gcrt.Nil)
	} else if !mask.IsNil() {
		return m.Return(mask)
	}
	return m.Return(metatableValue(meta))
}

func baseSetMetatable(m *interp.Machine) int {
	t := m.CheckTable(1)
	meta := checkMetatable(m)
	if mask := m.Metamethod(t.Meta, gcrt.EventMetatable); !mask.IsNil() && !gcrt.RawEqual(mask, interp.Transparent) {
		m.Errorf("cannot change a protected metatable")
	}
	m.SetMetatable(t, meta)
	return m.Return(t.Value())
}

func baseRawEqual(m *interp.Machine) int {
	a, b := m.CheckAny(1), m.CheckAny(2)
	m.Spend(interp.EqualWork(a, b))
	return m.Return(gcrt.Bool(gcrt.RawEqual(a, b)))
}

func baseRawGet(m *interp.Machine) int {
	t, key := m.CheckTable(1), m.CheckAny(2)
	m.Spend(interp.KeyWork(key))
	return m.Return(m.Get(t, key))
}

func baseRawSet(m *interp.Machine) int {
	m.RawSet(m.CheckTable(1), m.CheckAny(2), m.CheckAny(3))
	m.Spend(interp.KeyWork(m.Arg(2)))
	return m.Return(m.Arg(1))
}

func baseRawLen(m *interp.Machine) int {
	v := m.Arg(1)
	if v.Tag == gcrt.TagString {
		return m.Return(gcrt.Int(int64(v.Str().Len())))
	}
	if v.Tag != gcrt.TagTable {
		m.TypeError(1, "table or string")
	}
	return m.Return(gcrt.Int(v.Table().Length()))
}

func baseNext(m *interp.Machine) int {
	t := m.CheckTable(1)
	m.Spend(interp.KeyWork(m.Arg(2)))
	cursor, ok := m.CursorAfter(t, m.Arg(2))
	if !ok {
		m.RuntimeError("invalid key to 'next'")
	}
	key, v, _ := m.Advance(t, cursor)
	if m.Push(key); key.IsNil() {
		return 1
	}
	m.Push(v)
	return 2
}

func basePairs(m *interp.Machine) int {
	v := m.CheckAny(1)
	if handler := m.Meta(v, gcrt.EventPairs); !handler.IsNil() {
		m.SetSize(1)
		m.Insert(1, handler)
		return m.Forward(3)
	}
	return returnIterator(m, m.NextFunction(), gcrt.Nil)
}

func baseIPairs(m *interp.Machine) int {
	m.CheckAny(1)
	return returnIterator(m, m.IPairsFunction(), gcrt.Int(0))
}

// returnIterator returns what a generic loop over argument 1 needs.
func returnIterator(m *interp.Machine, step, control gcrt.Value) int {
	m.Push(step)
	m.Push(m.Arg(1))
	m.Push(control)
	return 3
}

func baseIPairsStep(m *interp.Machine) int {
	i := m.CheckInt(2) + 1
	v := list{m, m.Arg(1)}.get(i)
	if v.IsNil() {
		return m.Return(v)
	}
	m.Push(gcrt.Int(i))
	m.Push(v)
	return 2
}

func baseSelect(m *interp.Machine) int {
	count := int64(m.Size() - 1)
	if v := m.Arg(1); v.Tag == gcrt.TagString && strings.HasPrefix(v.Str().View(), "#") {
		return m.Return(gcrt.Int(count))
	}
	i := m.CheckInt(1)
	if i > 0 {
		return int(max(count-i+1, 0))
	}
	if i == 0 || i < -count {
		m.ArgError(1, "index out of range")
	}
	return int(-i)
}

func baseType(m *interp.Machine) int { return m.Return(m.TypeOf(m.CheckAny(1))) }

func baseToString(m *interp.Machine) int { return m.Return(m.ToString(m.CheckAny(1)).Value()) }

func baseToNumber(m *interp.Machine) int {
	if m.Arg(2).IsNil() {
		if n, ok := toNumber(m, m.CheckAny(1)); ok {
			return m.Return(n)
		}
		return m.Return(gcrt.Nil)
	}
	base := m.CheckInt(2)
	if m.Arg(1).Tag != gcrt.TagString {
		m.TypeError(1, "string")
	}
	if base < 2 || base > 36 {
		m.ArgError(2, "base out of range")
	}
	return m.Return(parseInBase(checkScanned(m, 1), base))
}

// parseInBase returns the integer that text denotes, wrapping around, or nil.
func parseInBase(text string, base int64) gcrt.Value {
	digits, negative := strings.CutPrefix(strings.Trim(text, " \f\n\r\t\v"), "-")
	if !negative {
		digits = strings.TrimPrefix(digits, "+")
	}
	if digits == "" {
		return gcrt.Nil
	}
	var n int64
	for i := range len(digits) {
		digit := base
		if c := digits[i]; c-'0' <= 9 {
			digit = int64(c - '0')
		} else if letter := c | 0x20 - 'a'; letter < 26 {
			digit = 10 + int64(letter)
		}
		if digit >= base {
			return gcrt.Nil
		}
		n = n*base + digit
	}
	if negative {
		n = -n
	}
	return gcrt.Int(n)
}
