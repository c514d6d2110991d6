// Package numsort sorts arrays of unboxed numbers. It is machinery, with no
// stable API.
//
// It is a quicksort whose partition has no data-dependent branch, which on
// unordered input is what costs most, and which can be interrupted.
package numsort

import (
	"math/bits"
	"slices"
)

// Number is an element type. Floats must not be NaN.
type Number interface{ int64 | float64 }

const insertionLength = 16

// Sort puts values in ascending order. Before each pass it tells spend about how
// many values that visits; values then holds a permutation of what it held at the start.
func Sort[T Number](values []T, spend func(visited int)) {
	spend(len(values))
	if !slices.IsSorted(values) {
		quicksort(values, 2*bits.Len(uint(len(values))), spend)
	}
}

// quicksort gives up on pivots after depth levels, which bounds its recursion too.
func quicksort[T Number](a []T, depth int, spend func(int)) {
	for ; len(a) > insertionLength; depth-- {
		spend(len(a))
		if depth == 0 {
			spend(len(a) * bits.Len(uint(len(a))))
			slices.Sort(a)
			return
		}
		step := len(a) / 8
		pivot := median(a[step], a[4*step], a[7*step])
		if len(a) > 128 {
			pivot = median(pivot, median(a[0], a[3*step], a[6*step]), median(a[2*step], a[5*step], a[len(a)-1]))
		}
		below := partition(a, pivot)
		if below == 0 {
			// The pivot is the least value, so its copies are in place once gathered.
			a = a[gather(a, pivot):]
			continue
		}
		quicksort(a[:below], depth-1, spend)
		a = a[below:]
	}
	spend(2 * len(a))
	for i := 1; i < len(a); i++ {
		v, j := a[i], i
		for ; j > 0 && v < a[j-1]; j-- {
			a[j] = a[j-1]
		}
		a[j] = v
	}
}

func median[T Number](a, b, c T) T { return max(min(a, b), min(max(a, b), c)) }

// partition moves the values below pivot to the front, and counts them.
func partition[T Number](a []T, pivot T) (n int) {
	for i, v := range a {
		a[i], a[n] = a[n], v
		n += count(v < pivot)
	}
	return n
}

// gather moves the values equal to pivot to the front, and counts them.
func gather[T Number](a []T, pivot T) (n int) {
	for i, v := range a {
		a[i], a[n] = a[n], v
		n += count(v == pivot)
	}
	return n
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}
