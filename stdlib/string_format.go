package stdlib

import (
	"math"
	"strings"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/number"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib/format"
)

func stringFormat(m *interp.Machine) int { return m.Return(formatArgs(m, 1, nil)) }

// formatArgs returns the result of the format in argument first, or adds it to a buffer if given one.
func formatArgs(m *interp.Machine, first int, into *stringBuffer) gcrt.Value {
	text, args := m.CheckString(first), m.Size()
	var (
		scratch [scratchSize]byte
		c       conversion
	)
	b, buf, work := newBuilder(m), scratch[:0], meter{m: m}
	for c.arg = first; ; work.add(conversionWork) {
		if buf, text = appendUpToPercent(b, buf, text); text == "" && into == nil {
			return b.result(buf)
		} else if text == "" {
			into.room(m, len(buf))
			into.data = append(into.data, buf...)
			return gcrt.Nil
		}
		if text = text[1:]; text != "" && text[0] == '%' {
			buf, text = append(b.room(buf, 1), '%'), text[1:]
			continue
		}
		if c.arg++; c.arg > args {
			c.failWithoutArg(m, text)
		}
		// These two need no parsing, and are most of all conversions.
		switch v := m.PresentArg(c.arg).Get(); {
		case v.Tag == gcrt.TagInt && strings.HasPrefix(text, "d"):
			buf, text = number.AppendInt(b.room(buf, maxNumeral), v.Int()), text[1:]
			continue
		case v.Tag == gcrt.TagString && strings.HasPrefix(text, "s") && m.Meta(v, gcrt.EventToString).IsNil():
			buf, text = b.add(buf, v.Str().View()), text[1:]
			continue
		}
		modifiers := c.spec.Parse(text)
		if modifiers > format.MaxModifiers {
			m.Errorf("invalid format (too long)")
		}
		if c.spec.Precision > 17 { // exact digits take long arithmetic
			work.add(interp.StepWork)
		}
		c.modifiers = text[:modifiers]
		buf = c.append(b, b.room(buf, c.spec.Room()))
		text = text[modifiers+1:]
	}
}

// appendUpToPercent appends text up to its first '%', and returns the rest. It
// takes the first few bytes one by one, since most such pieces are short.
func appendUpToPercent(b builder, buf []byte, text string) (_ []byte, rest string) {
	const few = 8
	buf = b.room(buf, few)
	for i := range few {
		if i == len(text) || text[i] == '%' {
			return buf, text[i:]
		}
		buf = append(buf, text[i])
	}
	end := strings.IndexByte(text, '%')
	if end < 0 {
		end = len(text)
	}
	return b.add(buf, text[few:end]), text[end:]
}

// conversion is one item of a format, and the number of its argument.
type conversion struct {
	spec      format.Spec
	modifiers string
	arg       int
}

func (c *conversion) String() string {
	if c.spec.Verb == 0 {
		return "%" + c.modifiers
	}
	return "%" + c.modifiers + string([]byte{c.spec.Verb})
}

// failWithoutArg reports that the conversion at the start of text has no argument.
func (c *conversion) failWithoutArg(m *interp.Machine, text string) {
	if !m.Rules.LuaJITLibraries {
		m.ArgError(c.arg, "no value")
	}
	c.modifiers = text[:c.spec.Parse(text)]
	c.checkLuaJIT(m)
	m.ArgError(c.arg, "value expected")
}

func (c *conversion) check(m *interp.Machine) {
	if c.modifiers != "" && !c.spec.Valid() {
		m.Errorf("invalid conversion specification: '%s'", c.String())
	}
}

// append formats the argument into buf, which has the conversion's Room.
func (c *conversion) append(b builder, buf []byte) []byte {
	m := b.m
	if m.Rules.LuaJITLibraries {
		return c.appendLuaJIT(b, buf)
	}
	if m.Rules.OldFormats {
		return c.append51(b, buf)
	}
	switch c.spec.Verb {
	case 'd', 'i', 'u', 'o', 'x', 'X':
		n := m.CheckInt(c.arg)
		c.check(m)
		return c.spec.AppendInt(buf, n)
	case 'a', 'A', 'e', 'E', 'f', 'g', 'G':
		f := m.CheckFloat(c.arg)
		c.check(m)
		return c.appendFloat(b, buf, f)
	case 's':
		return c.appendString(b, buf)
	case 'c':
		c.check(m)
		return c.spec.AppendString(buf, string([]byte{byte(m.CheckInt(c.arg))}))
	case 'p':
		c.check(m)
		return c.spec.AppendString(buf, interp.Address(m.Arg(c.arg)))
	case 'q':
		if c.modifiers != "" {
			m.Errorf("specifier '%%q' cannot have modifiers")
		}
		return appendLiteral(b, buf, c.arg)
	}
	m.Errorf("invalid conversion '%s' to 'format'", c.String())
	return nil
}

func (c *conversion) appendFloat(b builder, buf []byte, f float64) []byte {
	if c.spec.Verb == 'f' && math.Abs(f) >= format.Usual {
		b.m.Spend(4 * interp.StepWork)
		buf = b.room(buf, format.MaxLength)
	}
	return c.spec.AppendFloat(buf, f)
}

func (c *conversion) appendString(b builder, buf []byte) []byte {
	m := b.m
	v := m.Arg(c.arg)
	if c.modifiers == "" && v.IsNumber() && m.MetatableOf(v) == 0 {
		return m.AppendNumber(buf, v)
	}
	v = m.ToString(v).Value()
	if c.modifiers == "" {
		return b.addValue(buf, v)
	}
	text := v.Str().View()
	m.Spend(interp.CopyWork.Times(len(text)))
	if strings.IndexByte(text, 0) >= 0 {
		m.ArgError(c.arg, "string contains zeros")
	}
	if c.check(m); c.spec.Precision < 0 && len(text) >= int(c.spec.Width) {
		return b.addValue(buf, v)
	}
	return c.spec.AppendString(buf, text)
}

// appendLiteral is %q.
func appendLiteral(b builder, buf []byte, arg int) []byte {
	switch v := b.m.Arg(arg); v.Tag {
	case gcrt.TagInt:
		return format.AppendIntLiteral(buf, v.Int())
	case gcrt.TagFloat:
		return format.AppendFloatLiteral(buf, v.Float())
	case gcrt.TagNil, gcrt.TagFalse, gcrt.TagTrue:
		return b.addValue(buf, b.m.ToString(v).Value())
	case gcrt.TagString:
		return appendQuoted(b, buf, v.Str().View())
	}
	b.m.ArgError(arg, "value has no literal form")
	return nil
}

// appendQuoted is %q for a string, which must be rooted.
func appendQuoted(b builder, buf []byte, text string) []byte {
	const escapedAtOnce = 32
	b.m.Spend(interp.ScanWork.Times(len(text)))
	buf = append(buf, '"')
	for text != "" {
		n := min(len(text), escapedAtOnce)
		buf, text = format.AppendEscaped(b.room(buf, n*format.MaxEscapeLength), text, n), text[n:]
	}
	return b.add(buf, `"`)
}
