package pack

import (
	"strconv"
	"testing"
)

// size returns what string.packsize would, or the error's message.
func size(format string) string {
	total := 0
	for r := newReader(format); r.More(); {
		field, err := r.Next(total)
		if err != nil {
			return err.Error()
		}
		total += field.Padding + field.Size
	}
	return strconv.Itoa(total)
}

func TestLayout(t *testing.T) {
	for format, want := range map[string]string{
		"": "0", "bhilfd": "27", "!bhilfd": "32", "!2 b i8": "10", "!4 b Xi8": "4", "!8 b c8": "9",
		"b\x00b": "1", "!16 x Xi16": "16", "i3": "3",
		"!4 i3":         "format asks for alignment not power of 2",
		"i17":           "integral size (17) out of limits [1,16]",
		"!0":            "integral size (0) out of limits [1,16]",
		"c":             "missing size for format option 'c'",
		"c999999999999": "invalid format option '9'",
		"X":             "invalid next option for option 'X'",
		"XXi":           "invalid next option for option 'X'",
		"Xc4":           "invalid next option for option 'X'",
		"r":             "invalid format option 'r'",
	} {
		if got := size(format); got != want {
			t.Errorf("%q: got %s, want %s", format, got, want)
		}
	}
}

func TestEncodings(t *testing.T) {
	for _, c := range []struct {
		field Field
		n     int64
		want  string
	}{
		{Field{Kind: Signed, Size: 3}, -2, "\xfe\xff\xff"},
		{Field{Kind: Unsigned, Size: 2, BigEndian: true}, 0x0102, "\x01\x02"},
		{Field{Kind: Signed, Size: 9}, -1, "\xff\xff\xff\xff\xff\xff\xff\xff\xff"},
		{Field{Kind: Unsigned, Size: 9}, -1, "\xff\xff\xff\xff\xff\xff\xff\xff\x00"},
	} {
		if got := string(c.field.AppendInt(nil, c.n)); got != c.want {
			t.Errorf("%+v of %d: got %q, want %q", c.field, c.n, got, c.want)
		}
	}
	if _, fits := (Field{Kind: Signed, Size: 9}).Int("\xff\xff\xff\xff\xff\xff\xff\xff\x00"); fits {
		t.Error("2^64-1 fits a signed integer")
	}
	single := Field{Kind: Float, Size: 4, BigEndian: true}
	if got := string(single.AppendFloat(nil, -1.5)); got != "\xbf\xc0\x00\x00" || single.Float(got) != -1.5 {
		t.Errorf("-1.5 packs to %q", got)
	}
}

func FuzzRoundTrip(f *testing.F) {
	f.Add("<b>H!i3I16s1j", int64(-128))
	f.Add("bBhH", int64(128))
	f.Fuzz(func(t *testing.T, format string, n int64) {
		for r := newReader(format); r.More(); {
			field, err := r.Next(int(n & 0xff))
			if err != nil {
				return
			}
			if field.Kind != Signed && field.Kind != Unsigned && field.Kind != Counted {
				continue
			}
			back, fits := field.Int(string(field.AppendInt(nil, n)))
			if !fits || (back == n) != field.Holds(n) {
				t.Fatalf("%+v turns %d into %d", field, n, back)
			}
		}
	})
}

func newReader(format string) (r Reader) {
	r.Start(format)
	return r
}
