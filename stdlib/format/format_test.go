package format

import (
	"math"
	"strings"
	"testing"
)

func tryParse(text string) (spec *Spec, modifiers int, ok bool) {
	spec = new(Spec)
	modifiers = spec.Parse(text)
	return spec, modifiers, modifiers <= MaxModifiers
}

func parse(t *testing.T, text string) *Spec {
	t.Helper()
	spec, modifiers, ok := tryParse(text)
	if !ok || modifiers != len(text)-1 || !spec.Valid() {
		t.Fatalf("%%%s is refused", text)
	}
	return spec
}

func TestIntegers(t *testing.T) {
	for _, c := range []struct {
		spec string
		n    int64
		want string
	}{
		{"d", math.MinInt64, "-9223372036854775808"}, {"5d", 42, "   42"}, {"-5d", 42, "42   "},
		{"05d", -42, "-0042"}, {"-05d", 42, "42   "}, {"+d", 0, "+0"}, {" i", 7, " 7"},
		{"08.3d", -7, "    -007"}, {".0d", 0, ""}, {"+.d", 0, "+"}, {"u", -1, "18446744073709551615"},
		{"#o", 8, "010"}, {"#o", 0, "0"}, {"#.0o", 0, "0"}, {"#.4o", 8, "0010"},
		{"#x", 0, "0"}, {"#06X", 255, "0X00FF"}, {"x", -1, "ffffffffffffffff"},
	} {
		if got := string(parse(t, c.spec).AppendInt([]byte("x"), c.n)); got != "x"+c.want {
			t.Errorf("%%%s of %d: got %q, want %q", c.spec, c.n, got[1:], c.want)
		}
	}
}

func TestFloats(t *testing.T) {
	for _, c := range []struct {
		spec string
		f    float64
		want string
	}{
		{"f", 1.5, "1.500000"}, {"5.2f", math.Pi, " 3.14"}, {".0f", 0.5, "0"}, {".0f", 1.5, "2"},
		{".2f", 0.125, "0.12"}, {".2f", 0.005, "0.01"}, {"#.0f", 3, "3."}, {"+08.2f", 2.5, "+0002.50"},
		{".1f", math.Copysign(0, -1), "-0.0"}, {"06f", math.Inf(-1), "  -inf"}, {"+G", math.Inf(1), "+INF"},
		{"010a", 1, "0x00001p+0"}, {"-10.1e", 1234, "1.2e+03   "}, {" g", 1e20, " 1e+20"},
	} {
		if got := string(parse(t, c.spec).AppendFloat([]byte("x"), c.f)); got != "x"+c.want {
			t.Errorf("%%%s of %g: got %q, want %q", c.spec, c.f, got[1:], c.want)
		}
	}
	if n := len(parse(t, "99.99f").AppendFloat(nil, -math.MaxFloat64)); n > MaxLength {
		t.Errorf("the longest conversion has %d bytes", n)
	}
}

func TestStrings(t *testing.T) {
	for spec, want := range map[string]string{"5s": "  abc", "-5s": "abc  ", ".2s": "ab", "3.0s": "   "} {
		if got := string(parse(t, spec).AppendString(nil, "abc")); got != want {
			t.Errorf("%%%s: got %q, want %q", spec, got, want)
		}
	}
}

func TestInvalidSpecs(t *testing.T) {
	for _, text := range []string{"", "100d", ".100f", "1-d", "1.2.3f", "#d", "+x", "05s", ".1c", "F", "ld"} {
		if spec, _, _ := tryParse(text); spec.Valid() {
			t.Errorf("%%%s is accepted", text)
		}
	}
	if _, _, ok := tryParse(strings.Repeat("0", 21) + "d"); ok {
		t.Error("21 modifiers are accepted")
	}
}

func TestLiterals(t *testing.T) {
	const text = "a\"\\\n\r\x001\x7f\xff"
	got := AppendEscaped(AppendEscaped(nil, text, 6), text[6:], 3)
	if want := "a\\\"\\\\\\\n\\13\\0001\\127\xff"; string(got) != want {
		t.Errorf("got %q, want %q", got, want)
	}
	got = AppendFloatLiteral(AppendFloatLiteral(AppendIntLiteral(nil, math.MinInt64), -0.5), math.NaN())
	if want := "0x8000000000000000-0x1p-1(0/0)"; string(got) != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func FuzzConversion(f *testing.F) {
	f.Add("+08.2f", 2.5, int64(1))
	f.Add("#12.5x", 0.0, int64(-9))
	f.Fuzz(func(t *testing.T, text string, x float64, n int64) {
		spec, _, ok := tryParse(text)
		if !ok || !spec.Valid() {
			return
		}
		var got []byte
		switch spec.Verb {
		case 'c', 'p', 's':
			return
		case 'd', 'i', 'u', 'o', 'x', 'X':
			got = spec.AppendInt(nil, n)
		default:
			got = spec.AppendFloat(nil, x)
		}
		if len(got) < int(spec.Width) || len(got) > MaxLength || len(got) > spec.Room() && math.Abs(x) < Usual {
			t.Fatalf("%%%s gives %d bytes", text, len(got))
		}
	})
}
