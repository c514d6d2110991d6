// Package bigmath computes logarithms, exponentials and sines slowly, to over
// 200 bits, for package number's table generator and tests.
package bigmath

import (
	"math"
	"math/big"
	"sync"
)

const precision = 256

// New returns x at the working precision.
func New(x float64) *big.Float { return new(big.Float).SetPrec(precision).SetFloat64(x) }

// Exp returns e^x, for |x| up to a few thousand.
func Exp(x *big.Float) *big.Float {
	const halvings = 24
	small := New(0).SetMantExp(x, -halvings)
	total, term := New(1), New(1)
	for n := 1.0; n < 22; n++ {
		total.Add(total, term.Quo(term.Mul(term, small), New(n)))
	}
	for range halvings {
		total.Mul(total, total)
	}
	return total
}

// Log returns ln x, for a finite x > 0.
func Log(x float64) *big.Float {
	fraction, exponent := math.Frexp(x)
	y := New(math.Log(2*fraction) + float64(exponent-1)*math.Ln2)
	// Each of Halley's steps triples the number of correct bits.
	for range 2 {
		e := Exp(y)
		step := New(0).Quo(New(0).Sub(New(x), e), New(0).Add(New(x), e))
		y.Add(y, step.Add(step, step))
	}
	return y
}

// Sin returns the sine of x, for |x| up to 2⁴⁰.
func Sin(x *big.Float) *big.Float {
	turn := New(0).Add(Pi(), Pi())
	turns, _ := New(0).Quo(x, turn).Int64()
	return sinBySeries(New(0).Sub(x, turn.Mul(turn, New(float64(turns)))))
}

func sinBySeries(x *big.Float) *big.Float {
	total, term, square := New(0).Set(x), New(0).Set(x), New(0).Mul(x, x)
	for n := 2.0; n < 110; n += 2 {
		total.Add(total, term.Quo(term.Mul(term, square), New(-n*(n+1))))
	}
	return total
}

// Pi returns π, which must not be changed.
var Pi = sync.OnceValue(func() *big.Float {
	pi := New(math.Pi)
	// Each step triples the number of correct bits.
	for range 2 {
		pi.Add(pi, sinBySeries(pi))
	}
	return pi
})
