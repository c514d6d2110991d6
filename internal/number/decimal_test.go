package number

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestAppendIntAgreesWithStrconv(t *testing.T) {
	edges := []int64{math.MinInt64, math.MaxInt64}
	for i := range 63 {
		edges = append(edges, 1<<i, int64(powersOfTen[i%19]))
	}
	for _, edge := range edges {
		for _, n := range [...]int64{edge - 1, edge, edge + 1, -edge} {
			if got := string(AppendInt([]byte("x"), n)); got != "x"+strconv.FormatInt(n, 10) {
				t.Errorf("%d: got %s", n, got)
			}
		}
	}
}

func TestUsualFloatsAgreeWithStrconv(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 300_000 {
		// Short decimals, ties and powers of ten, and their neighbours.
		f := float64(random.Uint64()>>random.IntN(64)) / math.Pow(10, float64(random.IntN(22)))
		switch random.IntN(4) {
		case 0:
			f = math.Pow(10, float64(random.IntN(24)-5)) - float64(random.IntN(3))/2
		case 1:
			f = math.Ldexp(float64(random.IntN(1e6)), -random.IntN(20))
		}
		f = math.Float64frombits(math.Float64bits(f) + uint64(random.IntN(3)-1) ^ uint64(random.IntN(2))<<63)
		precision, verb := 1+random.IntN(20), "fg"[random.IntN(2)]
		if verb == 'f' {
			precision--
		}
		if got, want := AppendFloatC(nil, f, verb, precision, false), strconv.FormatFloat(f, verb, precision, 64); f == f && string(got) != want {
			t.Fatalf("%%.%d%c of %x: got %s, want %s", precision, verb, f, got, want)
		}
	}
}
