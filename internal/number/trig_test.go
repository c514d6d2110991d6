package number

import (
	"fmt"
	"math"
	"testing"

	"github.com/luajitgo/luajitgo/internal/number/bigmath"
)

func TestSineAndCosineAccuracy(t *testing.T) {
	r, quarter := newRand(), bigmath.New(0).Quo(bigmath.Pi(), bigmath.New(2))
	for i := range 6000 {
		x := math.Ldexp(r.Float64()-0.5, 31-r.IntN(45))
		switch i % 3 {
		case 0: // where the result is nearly zero
			x = float64(r.Int64N(1<<r.IntN(29))) * (math.Pi / 2)
		case 1:
			x = 14*r.Float64() - 7
		}
		if x != 0 {
			checkUlps(t, fmt.Sprintf("Sin(%v)", x), Sin(x), bigmath.Sin(bigmath.New(x)))
		}
		checkUlps(t, fmt.Sprintf("Cos(%v)", x), Cos(x), bigmath.Sin(bigmath.New(0).Add(bigmath.New(x), quarter)))
	}
}

func TestSineAndCosineAtTheEdges(t *testing.T) {
	nan, minusZero := math.NaN(), math.Copysign(0, -1)
	for _, c := range [][3]float64{{0, 0, 1}, {minusZero, minusZero, 1}, {5e-324, 5e-324, 1}, {-1e-200, -1e-200, 1},
		{math.Pi, 1.2246467991473532e-16, -1}, {math.Inf(1), nan, nan}, {nan, nan, nan}} {
		if !sameFloat(Sin(c[0]), c[1]) || !sameFloat(Cos(c[0]), c[2]) {
			t.Errorf("%v gives %v and %v", c[0], Sin(c[0]), Cos(c[0]))
		}
	}
}
