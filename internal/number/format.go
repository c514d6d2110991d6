package number

import (
	"bytes"
	"math"
	"slices"
	"strconv"
)

// AppendFloat appends f as Lua 5.4's tostring writes it: %.14g, with ".0"
// after a result that would read back as an integer.
func AppendFloat(dst []byte, f float64) []byte {
	return markFloat(AppendFloat51(dst, f), len(dst))
}

// AppendFloat51 appends f as Lua 5.1's tostring writes it: %.14g.
func AppendFloat51(dst []byte, f float64) []byte {
	if i := int64(f); float64(i) == f && i != 0 && -1e14 < i && i < 1e14 {
		return AppendInt(dst, i)
	}
	if !isFinite(f) {
		return appendNonFinite(dst, f)
	}
	return appendG(dst, f, 14)
}

// appendG is %g for a finite number.
func appendG(dst []byte, f float64, precision int) []byte {
	if dst, ok := appendUsualG(dst, f, precision); ok {
		return dst
	}
	return strconv.AppendFloat(dst, f, 'g', precision, 64)
}

// AppendFloat55 appends f as Lua 5.5's tostring writes it: %.15g if that
// reads back as f and %.17g otherwise, with ".0" as in [AppendFloat].
func AppendFloat55(dst []byte, f float64) []byte {
	if !isFinite(f) {
		return appendNonFinite(dst, f)
	}
	start := len(dst)
	dst = appendG(dst, f, 15)
	if back, _ := strconv.ParseFloat(string(dst[start:]), 64); back != f {
		dst = appendG(dst[:start], f, 17)
	}
	return markFloat(dst, start)
}

// markFloat appends ".0" if dst[start:] looks like an integer.
func markFloat(dst []byte, start int) []byte {
	for _, c := range dst[start:] {
		if c != '-' && c-'0' > 9 {
			return dst
		}
	}
	return append(dst, '.', '0')
}

func isFinite(f float64) bool { return math.Abs(f) <= math.MaxFloat64 }

func appendNonFinite(dst []byte, f float64) []byte {
	if math.Signbit(f) {
		dst = append(dst, '-')
	}
	if f != f {
		return append(dst, "nan"...)
	}
	return append(dst, "inf"...)
}

// AppendFloatC appends f as glibc's printf does for the verbs e, f, g and a
// and their upper-case forms, without padding. A negative precision selects
// the default, and alt is the '#' flag.
func AppendFloatC(dst []byte, f float64, verb byte, precision int, alt bool) []byte {
	start, lower := len(dst), verb|0x20
	if precision < 0 && lower != 'a' {
		precision = 6
	}
	switch {
	case !isFinite(f):
		dst, alt = appendNonFinite(dst, f), false
	case lower == 'a':
		dst = appendHexFloat(dst, f, precision)
	case lower != 'g':
		if scaled, ok := scale(f, precision); ok && lower == 'f' {
			dst = appendScaled(dst, f, scaled, precision)
		} else {
			dst = strconv.AppendFloat(dst, f, lower, precision, 64)
		}
	case alt:
		dst = appendAllDigits(dst, f, max(precision, 1))
	default:
		dst = appendG(dst, f, max(precision, 1))
	}
	if text := dst[start:]; alt && bytes.IndexByte(text, '.') < 0 {
		point := len(text)
		if i := bytes.LastIndexAny(text, "ep"); i >= 0 {
			point = i
		}
		dst = slices.Insert(dst, start+point, '.')
	}
	if verb != lower {
		for i := start; i < len(dst); i++ {
			if dst[i] >= 'a' {
				dst[i] -= 'a' - 'A'
			}
		}
	}
	return dst
}

// appendAllDigits is %g with its trailing zeros kept.
func appendAllDigits(dst []byte, f float64, digits int) []byte {
	start := len(dst)
	dst = strconv.AppendFloat(dst, f, 'e', digits-1, 64)
	exponent, _ := strconv.Atoi(string(dst[bytes.LastIndexByte(dst, 'e')+1:]))
	if exponent < -4 || exponent >= digits {
		return dst
	}
	return strconv.AppendFloat(dst[:start], f, 'f', digits-1-exponent, 64)
}

// appendHexFloat is %a. Unlike strconv, glibc normalises neither a subnormal
// nor a leading digit that rounding has raised to 2.
func appendHexFloat(dst []byte, f float64, precision int) []byte {
	const hexDigits = "0123456789abcdef"
	if math.Signbit(f) {
		dst = append(dst, '-')
	}
	m, e := significand(math.Abs(f))
	e += fractionBits
	if m == 0 {
		e = 0
	}
	digits := fractionBits / 4
	if precision < 0 {
		for digits > 0 && m&0xf == 0 {
			m >>= 4
			digits--
		}
		precision = digits
	} else if precision < digits {
		m = shiftRightEven(m, uint(4*(digits-precision)))
		digits = precision
	}
	dst = append(dst, '0', 'x', hexDigits[m>>(4*digits)])
	if precision > 0 {
		dst = append(dst, '.')
	}
	for i := digits - 1; i >= 0; i-- {
		dst = append(dst, hexDigits[m>>(4*i)&0xf])
	}
	for range precision - digits {
		dst = append(dst, '0')
	}
	dst = append(dst, 'p')
	if e >= 0 {
		dst = append(dst, '+')
	}
	return strconv.AppendInt(dst, int64(e), 10)
}
