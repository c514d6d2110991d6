package ctime

import (
	"strconv"
	"strings"
	"time"
)

// Fields is C's struct tm: a time taken apart once, for many conversions.
type Fields struct {
	Year, Day, Hour, Min, Sec, YearDay int
	Month                              time.Month
	Weekday                            time.Weekday
	Time                               time.Time
}

// Split takes t apart.
func Split(t time.Time) Fields {
	f := Fields{Time: t}
	_, offset := t.Zone()
	wall := time.Unix(t.Unix()+int64(offset), 0).UTC() // spares each field a search of the zone
	f.Year, f.Month, f.Day = wall.Date()
	f.Hour, f.Min, f.Sec = wall.Clock()
	f.YearDay, f.Weekday = wall.YearDay(), wall.Weekday()
	return f
}

// MaxConversion bounds what one conversion appends.
const MaxConversion = 64

// AppendC99 appends the conversion at the start of spec, which follows a '%', as
// strftime does. It returns how many bytes of spec that took: none if C99 does
// not have it.
func (f *Fields) AppendC99(dst []byte, spec string) (_ []byte, length int) {
	// The modifiers select alternatives that the C locale does not have.
	if len(spec) > 1 && (spec[0] == 'E' && strings.Contains("cCxXyY", spec[1:2]) ||
		spec[0] == 'O' && strings.Contains("deHImMSuUVwWy", spec[1:2])) {
		length++
	}
	if spec == "" {
		return dst, 0
	}
	dst, ok := f.append(dst, spec[length])
	if !ok {
		return dst, 0
	}
	return dst, length + 1
}

// AppendGNU appends a conversion of one letter, with the few that glibc adds.
// It copies one that it does not know.
func (f *Fields) AppendGNU(dst []byte, c byte) []byte {
	switch c {
	case 's':
		return strconv.AppendInt(dst, f.Time.Unix(), 10)
	case 'k':
		return appendPadded(dst, f.Hour, ' ')
	case 'l':
		return appendPadded(dst, f.hour12(), ' ')
	case 'P':
		return append(dst, "ap"[f.Hour/12], 'm')
	}
	dst, ok := f.append(dst, c)
	if !ok {
		return append(dst, '%', c)
	}
	return dst
}

// expansion returns what the conversion c abbreviates, or "". Each letter of it
// is a conversion.
func expansion(c byte) string {
	switch c {
	case 'c':
		return "a b e H:M:S Y"
	case 'D', 'x':
		return "m/d/y"
	case 'F':
		return "Y-m-d"
	case 'r':
		return "I:M:S p"
	case 'R':
		return "H:M"
	case 'T', 'X':
		return "H:M:S"
	case 'n':
		return "\n"
	case 't':
		return "\t"
	case '%':
		return "%"
	}
	return ""
}

func (f *Fields) append(dst []byte, c byte) ([]byte, bool) {
	parts := expansion(c)
	if parts == "" {
		return f.appendField(dst, c)
	}
	for i := range len(parts) {
		if parts[i] < 'A' {
			dst = append(dst, parts[i])
		} else {
			dst, _ = f.appendField(dst, parts[i])
		}
	}
	return dst, true
}

func (f *Fields) appendField(dst []byte, c byte) ([]byte, bool) {
	const abbreviated = 3
	sinceMonday := (int(f.Weekday) + 6) % 7
	var n int
	switch c {
	case 'a':
		return append(dst, f.Weekday.String()[:abbreviated]...), true
	case 'A':
		return append(dst, f.Weekday.String()...), true
	case 'b', 'h':
		return append(dst, f.Month.String()[:abbreviated]...), true
	case 'B':
		return append(dst, f.Month.String()...), true
	case 'C':
		return appendNumber(dst, (f.Year-lastTwoDigits(f.Year))/100), true
	case 'e':
		return appendPadded(dst, f.Day, ' '), true
	case 'G':
		year, _ := f.Time.ISOWeek()
		return appendNumber(dst, year), true
	case 'p':
		return append(dst, "AP"[f.Hour/12], 'M'), true
	case 'u':
		return appendNumber(dst, sinceMonday+1), true
	case 'w':
		return appendNumber(dst, int(f.Weekday)), true
	case 'Y':
		return appendNumber(dst, f.Year), true
	case 'z':
		return f.Time.AppendFormat(dst, "-0700"), true
	case 'Z':
		name, _ := f.Time.Zone()
		return append(dst, name[:min(len(name), MaxConversion)]...), true

	case 'd':
		n = f.Day
	case 'g':
		year, _ := f.Time.ISOWeek()
		n = lastTwoDigits(year)
	case 'H':
		n = f.Hour
	case 'I':
		n = f.hour12()
	case 'j':
		dst, n = appendNumber(dst, f.YearDay/100), f.YearDay%100
	case 'm':
		n = int(f.Month)
	case 'M':
		n = f.Min
	case 'S':
		n = f.Sec
	case 'U':
		n = (f.YearDay + 6 - int(f.Weekday)) / 7
	case 'V':
		_, n = f.Time.ISOWeek()
	case 'W':
		n = (f.YearDay + 6 - sinceMonday) / 7
	case 'y':
		n = lastTwoDigits(f.Year)
	default:
		return dst, false
	}
	return appendPadded(dst, n, '0'), true
}

func (f *Fields) hour12() int { return (f.Hour+11)%12 + 1 }

func appendNumber(dst []byte, n int) []byte { return strconv.AppendInt(dst, int64(n), 10) }

// appendPadded appends a number below 100 as two characters.
func appendPadded(dst []byte, n int, pad byte) []byte {
	if n >= 10 {
		pad = byte('0' + n/10)
	}
	return append(dst, pad, byte('0'+n%10))
}

func lastTwoDigits(year int) int { return (year%100 + 100) % 100 }
