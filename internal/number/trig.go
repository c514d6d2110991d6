package number

import "math"

// Sines and cosines come from a table around the circle, and short series for
// the rest of the angle. The error stays under 0.52 ulp, on every processor.

// MaxTabledAngle bounds the angles for which the three floats of a step are enough.
const MaxTabledAngle = 0x1p30

// Sin returns the sine of x.
func Sin(x float64) float64 {
	if size := math.Abs(x); size > 0 && size < MaxTabledAngle {
		return tabledSin(x, 0)
	}
	return math.Sin(x)
}

// Cos returns the cosine of x.
func Cos(x float64) float64 {
	if math.Abs(x) < MaxTabledAngle {
		return tabledSin(x, sinSteps/4)
	}
	return math.Cos(x)
}

// tabledSin returns the sine of x plus some steps, up to a quarter of a turn.
func tabledSin(x float64, ahead uint64) float64 {
	// x = n steps + r + rest, where |r| < 2^-5. The first difference is exact.
	shifted := math.FMA(x, sinSteps/(2*math.Pi), Rounder)
	n, whole := math.Float64bits(shifted)%sinSteps+ahead, shifted-Rounder
	first, second := math.FMA(whole, -sinStep, x), float64(whole*sinStepRestHi)
	r := first - second
	rest := math.FMA(whole, -sinStepRestLo, first-r-second-math.FMA(whole, sinStepRestHi, -second))

	square := float64(r * r)
	odd := math.FMA(float64(r*square), math.FMA(square, math.FMA(square, -1.0/5040, 1.0/120), -1.0/6), rest)
	even := float64(square * math.FMA(square, math.FMA(square, math.FMA(square, 1.0/40320, -1.0/720), 1.0/24), -0.5))
	sin, cos := sinTable[n], sinTable[n+sinSteps/4]
	head := math.FMA(cos.hi, r, sin.hi)
	small := math.FMA(cos.hi, r, sin.hi-head) + math.FMA(cos.lo, r, sin.lo)
	return head + math.FMA(sin.hi, even, math.FMA(cos.hi, odd, small))
}
