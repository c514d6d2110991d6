package number

import "math"

//go:generate go run ./gen tables.go

// Powers and logarithms carry their intermediate results as unevaluated sums
// of two floats, good to about 68 bits, and round once at the end. The error
// stays under 0.52 ulp, so a representable result comes out exact.

// wide is the number hi + lo, where lo is far smaller than hi.
type wide struct{ hi, lo float64 }

// sum returns a + b exactly.
func sum(a, b float64) wide {
	s := a + b
	fromB := s - a
	return wide{s, (a - (s - fromB)) + (b - fromB)}
}

// orderedSum returns a + b exactly, given that a is zero or |a| >= |b|.
func orderedSum(a, b float64) wide {
	s := a + b
	return wide{s, b - (s - a)}
}

func (w wide) times(k float64) wide {
	p := float64(w.hi * k)
	return wide{p, math.FMA(w.lo, k, math.FMA(w.hi, k, -p))}
}

// roundedProduct returns w × k as a float.
func (w wide) roundedProduct(k wide) float64 {
	p := w.times(k.hi)
	return p.hi + math.FMA(w.hi, k.lo, p.lo)
}

// logRow serves one of the intervals into which logWide cuts [√½, √2).
type logRow struct {
	// inverse is near 1/z for every z of the interval, and has so few bits that
	// z × inverse - 1 is exact. It is 1 on either side of z = 1, where a
	// table term would cancel against the series.
	inverse float64
	// log is -ln(inverse). Its hi, like ln2Hi, is a multiple of 2^-42, so
	// that adding any exponent's multiple of ln2Hi to it is exact.
	log wide
}

// logWide returns ln x for a finite x > 0.
func logWide(x float64) wide {
	b := math.Float64bits(x)
	if b>>fractionBits == 0 {
		b = math.Float64bits(x*(1<<fractionBits)) - fractionBits<<fractionBits
	}
	// x = 2^k × z, with z in [√½, √2).
	offset := b - logTableStart
	k := int64(offset) >> fractionBits
	z := math.Float64frombits(b - uint64(k)<<fractionBits)
	row := &logTable[offset>>(fractionBits-logTableBits)%uint64(len(logTable))]

	// ln(1+r) = r - r²/2 + r³ × series, where |r| < 2^-8.
	r := math.FMA(z, row.inverse, -1)
	square := float64(r * r)
	series := math.FMA(square,
		math.FMA(square, math.FMA(square, 1.0/9, math.FMA(r, -1.0/8, 1.0/7)), math.FMA(r, -1.0/6, 1.0/5)),
		math.FMA(r, -1.0/4, 1.0/3))
	head := orderedSum(r, float64(-0.5*square))
	total := sum(math.FMA(float64(k), ln2Hi, row.log.hi), head.hi)
	small := math.FMA(float64(k), ln2Lo, row.log.lo) + math.FMA(-0.5, math.FMA(r, r, -square), head.lo)
	return orderedSum(total.hi, math.FMA(float64(square*r), series, small+total.lo))
}

// expWide returns e^t. t.hi is not a NaN.
func expWide(t wide) float64 {
	switch {
	case t.hi > 710:
		return math.Inf(1)
	case t.hi < -746:
		return 0
	}
	// t = n × ln2/steps + r, where |r| < 2^-8.
	const steps = 1 << expTableBits
	shifted := math.FMA(t.hi, steps/math.Ln2, Rounder)
	n, whole := int32(math.Float64bits(shifted)), shifted-Rounder
	r := math.FMA(whole, -ln2Hi/steps, t.hi) + math.FMA(whole, -ln2Lo/steps, t.lo)

	square := float64(r * r)
	series := math.FMA(square,
		math.FMA(square, 1.0/720, math.FMA(r, 1.0/120, 1.0/24)),
		math.FMA(r, 1.0/6, 0.5))
	base := expTable[n&(steps-1)]
	rest := math.FMA(base.hi, math.FMA(square, series, r), base.lo)

	k := int(n >> expTableBits)
	if 1-exponentBias < k && k <= exponentBias {
		return float64((base.hi + rest) * powerOfTwo(k))
	}
	return scaleToEdge(base.hi, rest, k)
}

// scaleToEdge returns (hi + rest) × 2^k where that may overflow or be subnormal.
func scaleToEdge(hi, rest float64, k int) float64 {
	if k > 0 {
		return math.Ldexp(hi+rest, k)
	}
	// In units of the least normal number, a subnormal has the spacing of the
	// floats in [1, 2). Adding 1 therefore rounds in the right place, once.
	const leastNormal = 0x1p-1022
	scale := powerOfTwo(k + exponentBias - 1)
	hi, rest = float64(hi*scale), float64(rest*scale)
	if hi+rest >= 1 {
		return float64((hi + rest) * leastNormal)
	}
	lifted := sum(1, hi)
	return float64((lifted.hi + (lifted.lo + rest) - 1) * leastNormal)
}

func powerOfTwo(k int) float64 {
	return math.Float64frombits(uint64(k+exponentBias) << fractionBits)
}

// isOrdinary reports whether x is finite and above zero.
func isOrdinary(x float64) bool { return math.Float64bits(x)-1 < infinityBits-1 }

// maxByProducts is the largest exponent for which multiplying is the quicker way.
const maxByProducts = 8

// Pow is C's pow. Pow(x, 2) equals x*x for every x.
func Pow(x, y float64) float64 {
	switch {
	case y == 2:
		return float64(x * x)
	case x == 2 && math.Abs(y) < exponentBias && y == float64(int(y)):
		return powerOfTwo(int(y))
	case 3 <= y && y <= maxByProducts && y == float64(int(y)) && 0x1p-100 < math.Abs(x) && math.Abs(x) < 0x1p100:
		product := wide{hi: x}
		for range int(y) - 1 {
			product = product.times(x)
		}
		return product.hi + product.lo
	case !isOrdinary(x) || !isFinite(y):
		return powSpecial(x, y)
	case y == 0.5:
		return math.Sqrt(x)
	}
	return expWide(logWide(x).times(y))
}

// powSpecial handles a base that is not ordinary or an exponent that is not finite.
func powSpecial(x, y float64) float64 {
	size, integral := math.Abs(x), y == math.Trunc(y)
	odd := integral && math.Abs(y) < twoTo53 && int64(y)&1 == 1
	var result float64
	switch {
	case y == 0 || x == 1:
		return 1
	case x != x && odd:
		return size // as glibc: an odd power clears the sign of a NaN
	case x != x || y != y:
		return x + y
	case size == 1 && integral:
		result = 1
	case !isOrdinary(size) || !isFinite(y):
		if size > 1 == (y > 0) {
			result = math.Inf(1)
		}
	case !integral:
		return invalid(x)
	default:
		result = Pow(size, y)
	}
	if odd {
		return math.Copysign(result, x)
	}
	return result
}

// Exp returns e^x.
func Exp(x float64) float64 {
	if x != x {
		return x
	}
	return expWide(wide{hi: x})
}

// Log returns the natural logarithm of x.
func Log(x float64) float64 {
	if !isOrdinary(x) {
		return logSpecial(x)
	}
	return logWide(x).hi
}

// Log2 returns the binary logarithm of x, which is exact for a power of two.
func Log2(x float64) float64 {
	if !isOrdinary(x) {
		return logSpecial(x)
	}
	return logWide(x).roundedProduct(wide{log2eHi, log2eLo})
}

// Log10 returns the decimal logarithm of x, which is exact for a power of ten.
func Log10(x float64) float64 {
	if x < 0 {
		return math.Float64frombits(quietNaNBits) // glibc's has no sign, on any processor
	}
	if !isOrdinary(x) {
		return logSpecial(x)
	}
	return logWide(x).roundedProduct(wide{log10eHi, log10eLo})
}

func logSpecial(x float64) float64 {
	switch {
	case x == 0:
		return math.Inf(-1)
	case x < 0:
		return invalid(x)
	}
	return x
}
