package stdlib

import (
	"strings"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib/format"
)

func stringFormat(m *interp.Machine) int {
	rest, args := m.CheckString(1), m.Size()
	var scratch [scratchSize + format.MaxLength]byte
	b, buf := newBuilder(m), scratch[:0]
	work := meter{m: m}
	for arg := 1; ; work.add(conversionWork) {
		literal := 0
		if rest == "" || rest[0] != '%' {
			if literal = strings.IndexByte(rest, '%'); literal < 0 {
				return m.Return(b.result(b.add(buf, rest)))
			}
		}
		if strings.HasPrefix(rest[literal:], "%%") {
			buf, rest = b.add(buf, rest[:literal+1]), rest[literal+2:]
			continue
		}
		buf, rest = b.add(buf, rest[:literal]), rest[literal+1:]
		if arg++; arg > args {
			m.ArgError(arg, "no value")
		}
		spec, modifiers, ok := format.Parse(rest)
		if !ok {
			m.Errorf("invalid format (too long)")
		}
		if spec.Precision > 17 { // exact digits take long arithmetic
			work.add(interp.StepWork)
		}
		c := conversion{spec, rest[:modifiers], arg}
		buf, rest = c.append(b, b.room(buf, format.MaxLength)), rest[modifiers+1:]
	}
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

func (c *conversion) check(m *interp.Machine) {
	if c.modifiers != "" && !c.spec.Valid() {
		m.Errorf("invalid conversion specification: '%s'", c.String())
	}
}

// append formats the argument into buf, which has room for any number.
func (c *conversion) append(b builder, buf []byte) []byte {
	m := b.m
	if m.Is51() {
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
		return c.spec.AppendFloat(buf, f)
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
		b.m.Spend(interp.ScanWork.Times(v.Str().Len()))
		buf = append(buf, '"')
		for text := v.Str().View(); text != ""; {
			n := min(len(text), scratchSize/format.MaxEscapeLength)
			buf, text = format.AppendEscaped(b.room(buf, n*format.MaxEscapeLength), text, n), text[n:]
		}
		return b.add(buf, `"`)
	}
	b.m.ArgError(arg, "value has no literal form")
	return nil
}
