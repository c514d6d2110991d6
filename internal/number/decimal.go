package number

import (
	"math"
	"math/bits"
	"slices"
)

// These write the usual numbers straight into their place, which takes about
// half of package strconv's time.

var powersOfTen = [...]uint64{
	1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
}

// DecimalDigits returns how many digits n has; zero has none.
func DecimalDigits(n uint64) int {
	digits := bits.Len64(n) * 1233 >> 12 // times log10(2)
	if n >= powersOfTen[digits] {
		digits++
	}
	return digits
}

// PutDecimal fills dst with the last digits of n, and returns those before them.
func PutDecimal(dst []byte, n uint64) (rest uint64) {
	const pairs = "00010203040506070809101112131415161718192021222324252627282930313233343536373839" +
		"40414243444546474849505152535455565758596061626364656667686970717273747576777879" +
		"8081828384858687888990919293949596979899"
	i := len(dst)
	for ; i >= 2; i -= 2 {
		pair := n % 100 * 2
		dst[i-2], dst[i-1], n = pairs[pair], pairs[pair+1], n/100
	}
	if i == 1 {
		dst[0], n = byte('0'+n%10), n/10
	}
	return n
}

// extend returns dst with n more bytes, and those bytes.
func extend(dst []byte, n int) (longer, added []byte) {
	longer = slices.Grow(dst, n)[:len(dst)+n]
	return longer, longer[len(dst):]
}

// AppendInt appends n in decimal.
func AppendInt(dst []byte, n int64) []byte {
	magnitude := uint64(n)
	if n < 0 {
		dst, magnitude = append(dst, '-'), -magnitude
	}
	dst, digits := extend(dst, DecimalDigits(magnitude|1))
	PutDecimal(digits, magnitude)
	return dst
}

// scale returns |f| × 10^decimals, rounded to even, if that is easily done. |f| is
// m / 2^shift, so the product is exact in 128 bits, and shifting it rounds once.
func scale(f float64, decimals int) (scaled uint64, ok bool) {
	pattern := math.Float64bits(f) &^ signBit
	if pattern == 0 && decimals < len(powersOfTen) {
		return 0, true
	}
	m, shift := pattern&(1<<fractionBits-1)|1<<fractionBits, exponentBias+fractionBits-int(pattern>>fractionBits)
	if decimals >= len(powersOfTen) || shift < 1 || shift > 63 {
		return 0, false
	}
	high, low := bits.Mul64(m, powersOfTen[decimals])
	scaled, dropped := high<<(64-shift)|low>>shift, low<<(64-shift)
	if dropped > signBit || dropped == signBit && scaled&1 != 0 {
		scaled++
	}
	return scaled, high>>(shift-1) == 0
}

// appendScaled appends scaled / 10^decimals with that many decimals, and f's sign.
func appendScaled(dst []byte, f float64, scaled uint64, decimals int) []byte {
	if math.Signbit(f) {
		dst = append(dst, '-')
	}
	if decimals == 0 {
		return AppendInt(dst, int64(scaled))
	}
	whole := max(DecimalDigits(scaled)-decimals, 1)
	dst, text := extend(dst, whole+1+decimals)
	text[whole] = '.'
	PutDecimal(text[:whole], PutDecimal(text[whole+1:], scaled))
	return dst
}

// appendUsualG is %g for a number that it writes without an exponent, from 0.001
// up. It reports false for the others.
func appendUsualG(dst []byte, f float64, precision int) ([]byte, bool) {
	const mostDigits = 17
	// Each of the three fractions is the least float above its decimal value.
	decimals := precision
	switch magnitude := math.Abs(f); {
	case precision > mostDigits || !(0.001 <= magnitude && magnitude < float64(powersOfTen[precision]-1)):
		return dst, false
	case magnitude >= 1:
		decimals -= DecimalDigits(uint64(int64(magnitude)))
	case magnitude < 0.01:
		decimals += 2
	case magnitude < 0.1:
		decimals++
	}
	scaled, ok := scale(f, decimals)
	if !ok {
		return dst, false
	}
	for ; decimals >= 4 && scaled%1e4 == 0; decimals -= 4 {
		scaled /= 1e4
	}
	for ; decimals > 0 && scaled%10 == 0; decimals-- {
		scaled /= 10
	}
	return appendScaled(dst, f, scaled, decimals), true
}
