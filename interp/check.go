package interp

import (
	"cmp"
	"strconv"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/number"
)

// ToNumber returns v as a number, converting a string.
func (m *Machine) ToNumber(v gcrt.Value) (gcrt.Value, bool) {
	if v.Tag != gcrt.TagString {
		return v, v.IsNumber()
	}
	parse := number.Parse
	if m.DualNumbers {
		parse = number.ParseDual
	}
	if m.Rules.BinaryNumerals {
		parse = number.ParseLuaJIT
	}
	n, ok := parse(v.Str().View())
	if n.IsFloat {
		return gcrt.Float(n.Float), ok
	}
	return gcrt.Int(n.Int), ok
}

// ToInteger returns v as an integer, converting a string or an integral float.
func (m *Machine) ToInteger(v gcrt.Value) (int64, bool) {
	if v, ok := m.ToNumber(v); ok {
		return exactInteger(v)
	}
	return 0, false
}

func exactInteger(v gcrt.Value) (int64, bool) {
	if v.Tag == gcrt.TagFloat {
		return number.FloatToInt(v.Float())
	}
	return v.Int(), v.Tag == gcrt.TagInt
}

// AppendNumber appends a number as tostring writes it.
func (m *Machine) AppendNumber(dst []byte, v gcrt.Value) []byte {
	switch {
	case v.Tag == gcrt.TagInt && (!m.DualNumbers || -1e14 < v.Int() && v.Int() < 1e14):
		return number.AppendInt(dst, v.Int())
	case m.FormatNumber != nil:
		// Passing dst itself would move every caller's buffer to Go's heap.
		return append(dst, m.FormatNumber(nil, v.Number())...)
	case m.Rules.UnsignedNaN && v.Number() != v.Number():
		return append(dst, "nan"...)
	case m.DualNumbers:
		return number.AppendFloat51(dst, v.Number())
	case m.Rules.ShortestFloats:
		return number.AppendFloat55(dst, v.Float())
	}
	return number.AppendFloat(dst, v.Float())
}

// numberString returns a number as tostring writes it.
func (m *Machine) numberString(v gcrt.Value) *gcrt.String {
	var buf [48]byte
	return m.NewStringBytes(m.AppendNumber(buf[:0], v))
}

// TypeString returns the result of Lua's type function for a tag. The string
// lives as long as the machine.
func (m *Machine) TypeString(tag gcrt.Tag) gcrt.Value {
	name := &m.typeNames[tag%gcrt.NumTags]
	if *name == 0 {
		*name = gcrt.AddrOf(m.NewString(tag.TypeName()))
	}
	return gcrt.At[gcrt.String](*name).Value()
}

// ToString is tostring: it honours __tostring and __name.
func (m *Machine) ToString(v gcrt.Value) *gcrt.String {
	if handler := m.Meta(v, gcrt.EventToString); !handler.IsNil() {
		if v = m.Apply(handler, v); v.Tag != gcrt.TagString && !v.IsNumber() {
			m.Errorf("'__tostring' must return a string")
		}
	}
	switch v.Tag {
	case gcrt.TagString:
		return v.Str()
	case gcrt.TagInt, gcrt.TagFloat:
		return m.numberString(v)
	case gcrt.TagNil:
		return m.NewString("nil")
	case gcrt.TagFalse, gcrt.TagTrue:
		return m.NewString(strconv.FormatBool(v.Truthy()))
	case gcrt.TagLight:
		if v.Bits == 0 { // such as cjson.null, in the words of glibc
			return m.NewString("userdata: (nil)")
		}
	}
	return m.NewString(m.TypeName(v) + ": " + Address(v))
}

// Address formats the identity of v as %p does.
func Address(v gcrt.Value) string {
	if !v.Tag.IsObject() && v.Tag != gcrt.TagLight {
		return "(null)"
	}
	if u := v.Userdata(); v.Tag == gcrt.TagUserdata && u.HasBlock() && u.Form == gcrt.PlainForm {
		v.Bits = uint64(u.Block().Bytes) // the address that C knows
	}
	return "0x" + strconv.FormatUint(v.Bits, 16)
}

// ArgError raises an error about argument i of the running Go function.
func (m *Machine) ArgError(i int, message string) { panic(m.thrown(m.argumentFault(i, message))) }

func (m *Machine) argumentFault(i int, message string) gcrt.Value {
	f, ok := m.Frame(m.Thread(), 0)
	if !ok {
		return m.blame("bad argument #", strconv.Itoa(i), " (", message, ")")
	}
	kind, name := f.Name()
	noun := "argument"
	if extra := f.ExtraArguments(); i <= extra {
		noun = "extra argument"
	} else if i -= extra; kind == "method" {
		if i--; i == 0 {
			return m.blame("calling '", name, "' on bad self (", message, ")")
		}
	}
	if kind == "" {
		var global [1]string
		if !m.Rules.Messages.Old() {
			m.Spend(m.GlobalNames([]gcrt.Value{f.Value}, global[:]))
		}
		name = cmp.Or(global[0], "?")
	}
	return m.blame("bad ", noun, " #", strconv.Itoa(i), " to '", name, "' (", message, ")")
}

// TypeError raises an error because argument i is not what was expected.
func (m *Machine) TypeError(i int, expected string) {
	got := m.TypeName(m.Arg(i))
	if i > m.Size() {
		got = "no value"
	} else if m.Arg(i).Tag == gcrt.TagLight && !m.Rules.Messages.Old() {
		got = "light userdata"
	}
	panic(m.thrown(m.argumentFault(i, expected+" expected, got "+got)))
}

// CheckAny returns argument i, which must be present.
func (m *Machine) CheckAny(i int) gcrt.Value {
	if i > m.Size() {
		m.ArgError(i, "value expected")
	}
	return m.Arg(i)
}

// CheckTable returns argument i, which must be a table.
func (m *Machine) CheckTable(i int) *gcrt.Table {
	v := m.Arg(i)
	if v.Tag != gcrt.TagTable {
		m.TypeError(i, "table")
	}
	return v.Table()
}

// CheckFunction returns argument i, which must be a function.
func (m *Machine) CheckFunction(i int) gcrt.Value {
	v := m.Arg(i)
	if !v.IsFunction() {
		m.TypeError(i, "function")
	}
	return v
}

// CheckNumber returns argument i as an integer or a float.
func (m *Machine) CheckNumber(i int) gcrt.Value {
	m.Spend(NumeralWork(m.Arg(i)))
	v, ok := m.ToNumber(m.Arg(i))
	if !ok {
		m.TypeError(i, "number")
	}
	return v
}

// CheckFloat returns argument i as a float.
func (m *Machine) CheckFloat(i int) float64 {
	if v := m.Arg(i); v.Tag == gcrt.TagFloat {
		return v.Float()
	}
	return m.CheckNumber(i).Number()
}

// CheckInt returns argument i as an integer. Lua 5.1 truncates it.
func (m *Machine) CheckInt(i int) int64 {
	if v := m.Arg(i); v.Tag == gcrt.TagInt {
		return v.Int()
	}
	if m.DualNumbers {
		return Truncate(m.CheckFloat(i))
	}
	n, ok := exactInteger(m.CheckNumber(i))
	if !ok {
		m.ArgError(i, "number has no integer representation")
	}
	return n
}

// OptInt is CheckInt, or fallback if the argument is nil or absent.
func (m *Machine) OptInt(i int, fallback int64) int64 {
	if m.Arg(i).IsNil() {
		return fallback
	}
	return m.CheckInt(i)
}

// CheckString returns the bytes of argument i, which a number is converted to
// in place. They are valid while the argument stays in the frame.
func (m *Machine) CheckString(i int) string {
	v := m.Arg(i)
	if v.Tag != gcrt.TagString {
		if !v.IsNumber() {
			m.TypeError(i, "string")
		}
		v = m.numberString(v).Value()
		m.SetArg(i, v)
	}
	return v.Str().View()
}

// OptString is CheckString, or fallback if the argument is nil or absent.
func (m *Machine) OptString(i int, fallback string) string {
	if m.Arg(i).IsNil() {
		return fallback
	}
	return m.CheckString(i)
}

// CheckOption returns the index in options of argument i. An empty fallback
// makes the argument required.
func (m *Machine) CheckOption(i int, fallback string, options ...string) int {
	name := fallback
	if fallback == "" || !m.Arg(i).IsNil() {
		name = m.CheckString(i)
	}
	for n, option := range options {
		if option == name {
			return n
		}
	}
	m.Spend(ScanWork.Times(len(name)))
	m.ArgError(i, "invalid option '"+name+"'")
	return 0
}
