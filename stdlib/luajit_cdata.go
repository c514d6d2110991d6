package stdlib

import (
	"cmp"
	"runtime"
	"slices"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/ffi"
	"github.com/luajitgo/luajitgo/interp"
)

// This file has what the other libraries do with C data.

func preloadFFI(m *interp.Machine) int {
	return m.Return(ffi.Open(m, cmp.Or(luaJITSystems[runtime.GOOS], "Other"), cmp.Or(luaJITArchitectures[runtime.GOARCH], runtime.GOARCH)).Value())
}

// iterating extends pairs or ipairs to C data, whose metatype has the event.
func iterating(event string, plain interp.Native) interp.Native {
	return func(m *interp.Machine) int {
		if m.Arg(1).IsCData() {
			return ffi.Iterate(m, event)
		}
		return plain(m)
	}
}

// adaptBitLuaJIT extends the library to 64-bit integers.
func adaptBitLuaJIT(m *interp.Machine, _ *Config, t *gcrt.Table) {
	for _, e := range bitExports() {
		m.SetField(t, e.name, m.NewFunction(func(m *interp.Machine) int {
			if !slices.ContainsFunc(m.Values(), gcrt.Value.IsCData) {
				return e.fn(m)
			}
			return bitOfCData(m, e)
		}, e.builtin))
	}
}

func bitOfCData(m *interp.Machine, e export) int {
	count := 2
	switch e.builtin {
	case interp.BuiltinNone:
		return bitToHex64(m)
	case interp.BuiltinToBit, interp.BuiltinBNot, interp.BuiltinBSwap:
		count = 1
	case interp.BuiltinBAnd, interp.BuiltinBOr, interp.BuiltinBXor:
		count = m.Size()
	}
	for i := 1; i <= count; i++ {
		if !m.Arg(i).IsCData() {
			m.CheckNumber(i)
		}
	}
	if !slices.ContainsFunc(m.Values()[:count], gcrt.Value.IsCData) {
		return e.fn(m)
	}
	return m.Return(m.CRules.Bitwise(e.builtin, m.Values()[:count]))
}

func bitToHex64(m *interp.Machine) int {
	s := ffi.Of(m)
	if m.Arg(2).IsCData() {
		m.SetArg(2, gcrt.Int(int64(s.CheckScalar(2, s.Int))))
	}
	if !m.Arg(1).IsCData() {
		return bitToHex(m)
	}
	return returnHex(m, s.CheckScalar(1, s.Uint64), 16)
}

// checkLong is CheckInt for the integer conversions of format, which also take C data.
func checkLong(m *interp.Machine, i int) int64 {
	if x, ok := ffi.NumberOf(m, m.Arg(i)); ok && x.Type.IsInteger() && x.Type.Size() == 8 {
		return int64(x.Bits)
	}
	return m.CheckInt(i)
}
