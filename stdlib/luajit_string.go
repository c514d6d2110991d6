package stdlib

import (
	"math"
	"strings"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib/format"
)

func adaptStringLuaJIT(m *interp.Machine, c *Config, t *gcrt.Table) {
	setExports(m, t, []export{{name: "dump", fn: stringDumpLuaJIT}})
	m.SetField(Preload(m), "string.buffer", m.NewFunction(c.preloadBuffer, interp.BuiltinNone))
}

// stringDumpLuaJIT takes a mode, whose letter s strips. Every dump is what its letter d asks for.
func stringDumpLuaJIT(m *interp.Machine) int {
	if m.Arg(2).Tag == gcrt.TagString {
		return dumpFunction(m, strings.Contains(checkScanned(m, 2), "s"))
	}
	return stringDump(m)
}

func (c *conversion) checkLuaJIT(m *interp.Machine) {
	if !c.spec.Malformed() && strings.IndexByte("AEFGXacdefgiopqsux", c.spec.Verb) >= 0 {
		return
	}
	m.Errorf("invalid option '%s' to 'format'", c.String())
}

// appendLuaJIT is append for LuaJIT, whose %s and %q take any value.
func (c *conversion) appendLuaJIT(b builder, buf []byte) []byte {
	m := b.m
	c.checkLuaJIT(m)
	switch c.spec.Verb {
	case 'a', 'A', 'e', 'E', 'f', 'F', 'g', 'G':
		return c.appendFloatLuaJIT(b, buf, m.CheckFloat(c.arg))
	case 'd', 'i', 'u', 'o', 'x', 'X':
		if m.Arg(c.arg).IsCData() {
			return c.spec.AppendInt(buf, checkLong(m, c.arg))
		}
	case 'p':
		address := "NULL"
		if v := m.Arg(c.arg); v.Tag.IsObject() || v.Tag == gcrt.TagLight && v.Bits != 0 {
			address = interp.Address(v)
		}
		return append(buf, address...)
	case 'q':
		return appendQuoted(b, buf, convertToText(m, c.arg))
	case 's':
		convertToText(m, c.arg)
	}
	c.modifiers = "" // any number of flags will do
	return c.append51(b, buf)
}

func (c *conversion) appendFloatLuaJIT(b builder, buf []byte, f float64) []byte {
	if f != f {
		f, c.spec.Flags = math.Abs(f), c.spec.Flags&^format.Plus
	}
	if c.spec.Verb == 'F' {
		c.spec.Verb = 'f'
		if f-f != 0 { // only INF and NAN have letters
			c.spec.Verb = 'G'
		}
	}
	return c.appendFloat(b, buf, f)
}

// convertToText makes argument i a string. If __tostring returns none, its result is described instead.
func convertToText(m *interp.Machine, i int) string {
	v := m.Arg(i)
	if v.Tag == gcrt.TagString {
		return v.Str().View()
	}
	if handler := m.Meta(v, gcrt.EventToString); !handler.IsNil() {
		v = m.Apply(handler, v)
	}
	if !interp.Joinable(v.Tag) {
		v = m.ToString(v).Value()
	}
	m.SetArg(i, v)
	return m.CheckString(i)
}
