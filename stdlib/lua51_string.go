package stdlib

import (
	"strings"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// Lua 5.1's differences in matching are in string_match.go and string_gsub.go.

func adaptString51(m *interp.Machine, _ *Config, t *gcrt.Table) {
	removeFields(m, t, "pack", "packsize", "unpack")
	m.SetField(t, "gfind", m.Field(t, "gmatch"))
	// Arithmetic converts strings itself, so they have no metamethods for it.
	meta := m.NewTable(0, 1)
	m.SetField(meta, "__index", t.Value())
	m.SetMetatableOf(m.NewString("").Value(), meta)
}

// append51 is append for Lua 5.1, which takes any flag with any verb, and
// converts numbers as C does.
func (c *conversion) append51(b builder, buf []byte) []byte {
	m := b.m
	const maxFlags = 5
	if len(c.modifiers) > maxFlags && len(c.modifiers)-len(strings.TrimLeft(c.modifiers, "-+ #0")) > maxFlags {
		m.Errorf("invalid format (repeated flags)")
	}
	if c.spec.Malformed() {
		m.Errorf("invalid format (width or precision too long)")
	}
	switch c.spec.Verb {
	case 'd', 'i':
		return c.spec.AppendInt(buf, m.CheckInt(c.arg))
	case 'u', 'o', 'x', 'X':
		if f := m.CheckFloat(c.arg); f >= 0x1p63 {
			return c.spec.AppendInt(buf, interp.Truncate(f-0x1p63)^-1<<63)
		}
		return c.spec.AppendInt(buf, m.CheckInt(c.arg))
	case 'e', 'E', 'f', 'g', 'G':
		return c.appendFloat(b, buf, m.CheckFloat(c.arg))
	case 'c':
		c.spec.Precision = -1
		return c.spec.AppendString(buf, string([]byte{byte(m.CheckInt(c.arg))}))
	case 's':
		if !m.Rules.FormatsOnlyText && !interp.Joinable(m.Arg(c.arg).Tag) {
			return c.appendString(b, buf)
		}
		text := m.CheckString(c.arg)
		if c.spec.Precision < 0 && len(text) >= int(c.spec.Width) {
			return b.add(buf, text)
		}
		return c.spec.AppendString(buf, text)
	case 'q':
		return appendQuoted51(b, buf, checkScanned(m, c.arg))
	}
	m.Errorf("invalid option '%%%s' to 'format'", strings.TrimSuffix(string([]byte{c.spec.Verb}), "\x00"))
	return nil
}

func appendQuoted51(b builder, buf []byte, text string) []byte {
	buf = b.add(buf, `"`)
	for {
		i := strings.IndexAny(text, "\"\\\n\r\x00")
		if i < 0 {
			return b.add(b.add(buf, text), `"`)
		}
		escape := text[i : i+1]
		if escape == "\r" {
			escape = "r"
		} else if escape == "\x00" {
			escape = "000"
		}
		buf, text = b.add(b.add(b.add(buf, text[:i]), `\`), escape), text[i+1:]
	}
}
