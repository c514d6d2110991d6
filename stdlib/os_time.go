package stdlib

import (
	"math"
	"strings"
	"time"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib/internal/ctime"
)

func osClock(m *interp.Machine) int {
	m.Spend(flushWork)
	return m.Return(gcrt.Float(ctime.Clock().Seconds()))
}

func osDifftime(m *interp.Machine) int {
	a, b := m.CheckInt(1), m.CheckInt(2)
	if (a < 0) == (b < 0) {
		return m.Return(gcrt.Float(float64(a - b)))
	}
	return m.Return(gcrt.Float(float64(a) - float64(b)))
}

func osDate(m *interp.Machine) int {
	format, utc := strings.CutPrefix(m.OptString(1, "%c"), "!")
	zone := ctime.GMT
	if !utc {
		zone = ctime.Local
	}
	var seconds int64
	if m.Arg(2).IsNil() {
		seconds = time.Now().Unix()
	} else {
		seconds = m.CheckInt(2)
	}
	t, ok := ctime.At(seconds, zone())
	if !ok && m.Rules.OldDates {
		return m.Return(gcrt.Nil)
	} else if !ok {
		m.Errorf("date result cannot be represented in this installation")
	}
	fields := ctime.Split(t)
	if format == "*t" {
		m.Push(m.NewTable(0, 9).Value())
		setDateFields(m, m.Arg(m.Size()), &fields)
		return 1
	}
	return m.Return(formatDate(m, format, &fields))
}

// formatDate is strftime. Lua 5.1 passes every conversion to the C library,
// where later versions allow only those of C99.
func formatDate(m *interp.Machine, format string, fields *ctime.Fields) gcrt.Value {
	m.Spend(interp.ValueWork.Times(len(format)))
	var scratch [scratchSize]byte
	b, buf := newBuilder(m), scratch[:0]
	for i := 0; i < len(format); i++ {
		buf = b.room(buf, ctime.MaxConversion)
		switch rest := format[i+1:]; {
		case format[i] != '%' || rest == "" && m.Rules.OldDates:
			buf = append(buf, format[i])
		case m.Rules.OldDates:
			buf = fields.AppendGNU(buf, rest[0])
			i++
		default:
			var length int
			if buf, length = fields.AppendC99(buf, rest); length == 0 {
				m.ArgError(1, "invalid conversion specifier '%"+rest+"'")
			}
			i += length
		}
	}
	return b.result(buf)
}

// setDateFields stores a date in a table that is on the stack.
func setDateFields(m *interp.Machine, table gcrt.Value, f *ctime.Fields) {
	set := func(name string, v gcrt.Value) {
		if table.Table().Meta == 0 {
			m.SetField(table.Table(), name, v)
		} else {
			m.SetIndex(table, m.NewString(name).Value(), v)
		}
	}
	names := [...]string{"year", "month", "day", "hour", "min", "sec", "yday", "wday"}
	for i, n := range [...]int{f.Year, int(f.Month), f.Day, f.Hour, f.Min, f.Sec, f.YearDay, int(f.Weekday) + 1} {
		set(names[i], gcrt.Int(int64(n)))
	}
	set("isdst", gcrt.Bool(f.Time.IsDST()))
}

func osTime(m *interp.Machine) int {
	if m.Arg(1).IsNil() {
		return m.Return(gcrt.Int(time.Now().Unix()))
	}
	table := m.CheckTable(1).Value()
	m.Spend(2 * interp.StepWork)
	// field reads a number that struct tm holds in 32 bits, less a bias.
	const required = -1
	field := func(name string, fallback, bias int64) int64 {
		v := m.Index(table, m.NewString(name).Value())
		n, ok := toInteger(m, v)
		if m.Rules.OldDates { // it truncates a number, and takes anything else for absent
			if v, ok = toNumber(m, v); ok {
				n = interp.Truncate(v.Number())
			} else {
				v = gcrt.Nil
			}
		}
		switch {
		case v.IsNil() && fallback == required:
			m.Errorf("field '%s' missing in date table", name)
		case v.IsNil():
			return fallback
		case !ok:
			m.Errorf("field '%s' is not an integer", name)
		case n < math.MinInt32+bias || n > math.MaxInt32+bias:
			m.Errorf("field '%s' is out-of-bound", name)
		}
		return n
	}
	if m.Rules.OldDates { // it misses the day first
		field("day", required, 0)
		field("month", required, 1)
	}
	date := ctime.Date{
		Year: field("year", required, 1900), Month: field("month", required, 1), Day: field("day", required, 0),
		Hour: field("hour", 12, 0), Min: field("min", 0, 0), Sec: field("sec", 0, 0),
	}
	if dst := m.Index(table, m.NewString("isdst").Value()); dst.Truthy() {
		date.DST = ctime.DSTOn
	} else if !dst.IsNil() {
		date.DST = ctime.DSTOff
	}
	t, ok := date.Time(ctime.Local())
	if !ok && m.Rules.OldDates {
		return m.Return(gcrt.Nil)
	} else if !ok {
		m.Errorf("time result cannot be represented in this installation")
	}
	if !m.Rules.OldDates {
		setDateFields(m, table, new(ctime.Split(t)))
	}
	return m.Return(m.Integer(t.Unix()))
}
