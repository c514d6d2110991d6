package number

import (
	"math"
	"strconv"
	"strings"
)

// MaxDual is the magnitude of the largest integer that may stand for a Lua 5.1
// number. The sum, difference and remainder of two such integers are exactly
// those of the floats.
const MaxDual = 1 << 52

// IsDual reports whether i may stand for a Lua 5.1 number.
func IsDual(i int64) bool { return uint64(i+MaxDual) <= 2*MaxDual }

// Narrow returns the integer that may stand for f, if there is one. There is
// none for -0.
func Narrow(f float64) (int64, bool) {
	i := int64(f)
	return i, IsDual(i) && math.Float64bits(float64(i)) == math.Float64bits(f)
}

// ParseDual is [Parse51], but narrows a numeral that has no point: its author
// probably counts with it.
func ParseDual(s string) (Number, bool) {
	f, ok := Parse51(s)
	if i, whole := Narrow(f); whole && !strings.Contains(s, ".") {
		return Number{Int: i}, ok
	}
	return Number{IsFloat: true, Float: f}, ok
}

// BitBias is the float whose sum with a number has that number, rounded to
// even, in its low bits.
const BitBias = 1<<52 + 1<<51

// ToBit converts an operand of LuaJIT's bit library.
func ToBit(f float64) int32 { return int32(math.Float64bits(f + BitBias)) }

// ParseLuaJIT is [ParseDual] with binary numerals, and without its leniency
// toward a NUL.
func ParseLuaJIT(s string) (Number, bool) {
	body, negative := splitSign(s)
	if len(body) < 3 || body[0] != '0' || body[1]|0x20 != 'b' {
		n, ok := ParseDual(s)
		return n, ok && !strings.Contains(s, "\x00")
	}
	bits, err := strconv.ParseUint(body[2:], 2, 64)
	f := float64(bits)
	if negative {
		f = -f
	}
	if i, whole := Narrow(f); whole {
		return Number{Int: i}, err == nil
	}
	return Number{IsFloat: true, Float: f}, err == nil
}
