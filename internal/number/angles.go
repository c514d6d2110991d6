package number

import "math"

// pi is typed, so that constant expressions with it round as C's do.
const pi float64 = math.Pi

// The factors of math.deg and math.rad.
const (
	DegreesPerRadian = 180 / pi
	RadiansPerDegree = pi / 180
)

// Asin keeps its accuracy near ±1, where Go's cancels.
func Asin(x float64) float64 { return math.Atan2(x, math.Sqrt((1-x)*(1+x))) }

// Acos does likewise.
func Acos(x float64) float64 { return math.Atan2(math.Sqrt((1-x)*(1+x)), x) }
