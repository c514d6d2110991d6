package stdlib

import (
	"math"
	"strings"
	"time"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib/internal/ctime"
)

func osClock(m *interp.Machine) int { return m.Return(gcrt.Float(ctime.Clock().Seconds())) }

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
	t, ok := ctime.At(m.OptInt(2, time.Now().Unix()), zone())
	if !ok && m.Is51() {
		return m.Return(gcrt.Nil)
	} else if !ok {
		m.Errorf("date result cannot be represented in this installation")
	}
	if format == "*t" {
		m.Push(m.NewTable(0, 9).Value())
		setDateFields(m, m.Arg(m.Size()), t)
		return 1
	}
	if m.Is51() {
		format = strictDateFormat(m, format, t)
	}
	text := gatherer{m: m}
	last, err := ctime.Format(format, t, func(part []byte) {
		m.Spend(conversionWork.Times(len(part)))
		text.spill(part)
	})
	if err != nil {
		m.ArgError(1, err.Error())
	}
	return m.Return(text.luaString(last))
}

// setDateFields stores t in a table that is on the stack.
func setDateFields(m *interp.Machine, table gcrt.Value, t time.Time) {
	for _, field := range [...]struct {
		name  string
		value int
	}{
		{"year", t.Year()}, {"month", int(t.Month())}, {"day", t.Day()},
		{"hour", t.Hour()}, {"min", t.Minute()}, {"sec", t.Second()},
		{"yday", t.YearDay()}, {"wday", int(t.Weekday()) + 1},
	} {
		m.SetIndex(table, m.NewString(field.name).Value(), gcrt.Int(int64(field.value)))
	}
	m.SetIndex(table, m.NewString("isdst").Value(), gcrt.Bool(t.IsDST()))
}

func osTime(m *interp.Machine) int {
	if m.Arg(1).IsNil() {
		return m.Return(gcrt.Int(time.Now().Unix()))
	}
	table := m.CheckTable(1).Value()
	// field reads a number that struct tm holds in 32 bits, less a bias.
	const required = -1
	field := func(name string, fallback, bias int64) int64 {
		v := m.Index(table, m.NewString(name).Value())
		n, ok := toInteger(m, v)
		if m.Is51() { // it truncates a number, and takes anything else for absent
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
	if m.Is51() { // it misses the day first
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
	if !ok && m.Is51() {
		return m.Return(gcrt.Nil)
	} else if !ok {
		m.Errorf("time result cannot be represented in this installation")
	}
	if !m.Is51() {
		setDateFields(m, table, t)
	}
	return m.Return(m.Integer(t.Unix()))
}
