package numsort

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSort(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, element := range map[string]func(i, n int) int{
		"random":     func(_, _ int) int { return random.Int() - 1<<30 },
		"few values": func(_, _ int) int { return random.IntN(3) },
		"descending": func(i, _ int) int { return -i },
		"organ pipe": func(i, n int) int { return min(i, n-i) },
	} {
		for _, n := range []int{0, 1, 16, 17, 129, 20_000} {
			ints, floats, visited := make([]int64, n), make([]float64, n), 0
			for i := range n {
				ints[i] = int64(element(i, n))
				floats[i] = float64(ints[i]) / 4
			}
			wantInts, wantFloats := slices.Sorted(slices.Values(ints)), slices.Sorted(slices.Values(floats))
			Sort(ints, func(n int) { visited += n })
			Sort(floats, func(int) {})
			if !slices.Equal(ints, wantInts) || !slices.Equal(floats, wantFloats) {
				t.Errorf("%s, %d elements: not sorted", name, n)
			}
			if visited < n {
				t.Errorf("%s, %d elements: spent for only %d", name, n, visited)
			}
		}
	}
}
