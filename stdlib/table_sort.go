package stdlib

import (
	"math"
	"slices"
	"strings"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib/internal/numsort"
)

func tableSort(m *interp.Machine) int {
	l := checkMutableList(m)
	n := l.length()
	if n <= 1 {
		return 0
	}
	if n >= math.MaxInt32 {
		m.ArgError(1, "array too big")
	}
	if !m.Arg(2).IsNil() {
		m.CheckFunction(2)
	} else if l.inArray(1, n) && sortUnboxed(m, l.v.Table(), int(n)) {
		return 0
	}
	m.SetSize(sortOtherSlot)
	var s sorter
	s.list, s.order, s.work.m = l, m.Arg(2), m
	s.byKey = s.keys.recognise(m, s.order) && l.v.Tag == gcrt.TagTable && l.v.Table().Meta == 0
	s.sort(1, n)
	return 0
}

// sortUnboxed sorts the first n elements of an array of one kind, and reports
// whether it could. It takes only values that are either ordered or
// indistinguishable, so that every algorithm gives the same result.
func sortUnboxed(m *interp.Machine, t *gcrt.Table, n int) bool {
	work := meter{m: m}
	spend := func(visited int) { work.add(interp.SlotWork.Times(visited)) }
	switch t.Kind {
	case gcrt.TagInt:
		numsort.Sort(gcrt.Elements[int64](t)[:n], spend)
	case gcrt.TagFloat:
		floats := gcrt.Elements[float64](t)[:n]
		if slices.ContainsFunc(floats, func(f float64) bool { return f != f || f == 0 && math.Signbit(f) }) {
			return false
		}
		numsort.Sort(floats, spend)
	case gcrt.TagString:
		m.Settle(t)
		slices.SortFunc(gcrt.Elements[gcrt.Addr](t)[:n], func(a, b gcrt.Addr) int {
			work.add(compareWork + interp.OrderWork(gcrt.At[gcrt.String](a).Value(), gcrt.At[gcrt.String](b).Value()))
			return strings.Compare(gcrt.At[gcrt.String](a).View(), gcrt.At[gcrt.String](b).View())
		})
	default:
		return false
	}
	return true
}

// The frame slots that root what a sort holds while Lua code runs.
const (
	sortPivotSlot = 3 + iota
	sortHeldSlot
	sortOtherSlot
)

// sorter is Sedgewick's quicksort with the median of three. The manual leaves
// the order of equal elements open, but programs show it in their output, so
// this makes the same comparisons as the reference interpreter.
type sorter struct {
	list
	order gcrt.Value // a function, or nil for <
	work  meter
	// byKey says that keys stands for order. It lapses once Lua code has run.
	byKey bool
	keys  keyOrder
	// scatter chooses pivots once a split has been lopsided, and is zero until then.
	scatter uint64
}

func (s *sorter) less(a, b gcrt.Value) bool {
	m := s.m
	s.work.add(compareWork)
	if s.byKey && m.Thread().HookMask == 0 {
		if less, ok := s.keys.less(m, s.order, a, b); ok {
			if m.Interrupts() != 0 {
				m.Poll() // the step of the call
			}
			return less
		}
	}
	if s.byKey = false; s.order.IsNil() {
		return m.Less(a, b)
	}
	return m.Apply(s.order, a, b).Truthy()
}

// hold returns element i, rooted in a slot of the frame.
func (s *sorter) hold(slot int, i int64) gcrt.Value {
	var v gcrt.Value
	if t := s.v.Table(); s.v.Tag == gcrt.TagTable && uint64(i-1) < uint64(t.Len) {
		v = t.Element(int(i - 1))
	}
	if v.IsNil() {
		v = s.get(i)
	}
	s.m.SetArg(slot, v)
	return v
}

// exchange stores a at i and then b, which is rooted, at j.
func (s *sorter) exchange(i int64, a gcrt.Value, j int64, b gcrt.Value) {
	if t := s.v.Table(); s.v.Tag == gcrt.TagTable && t.Meta == 0 && uint64(max(i, j)-1) < uint64(t.Len) {
		if t.Kind == a.Tag && t.Kind == b.Tag && a.IsNumber() {
			elements := gcrt.Elements[int64](t)
			elements[i-1], elements[j-1] = a.Int(), b.Int()
			return
		}
		s.m.SetInt(t, i, a)
		s.m.SetInt(t, j, b)
		return
	}
	s.set(i, a)
	s.set(j, b)
}

// arrange exchanges elements i and j if j's is the lesser, and reports whether it did.
func (s *sorter) arrange(i, j int64) bool {
	a, b := s.hold(sortHeldSlot, i), s.hold(sortOtherSlot, j)
	inverted := s.less(b, a)
	if inverted {
		s.exchange(i, b, j, a)
	}
	return inverted
}

// sort recurses only into the shorter side, so its depth is logarithmic.
func (s *sorter) sort(first, last int64) {
	for first < last {
		if s.arrange(first, last); last-first == 1 {
			return
		}
		middle := s.pivotIndex(first, last)
		if !s.arrange(first, middle) {
			s.arrange(middle, last)
		}
		if last-first == 2 {
			return
		}
		split := s.partition(first, middle, last)
		shorter := min(split-first, last-split)
		if split-first < last-split {
			s.sort(first, split-1)
			first = split + 1
		} else {
			s.sort(split+1, last)
			last = split - 1
		}
		if (last-first)/128 > shorter {
			s.scatter |= 1
		}
	}
}

// pivotIndex returns the middle of the range, or once that has failed, some
// index in its central half. The choice is the same on every run.
func (s *sorter) pivotIndex(first, last int64) int64 {
	if s.scatter == 0 || last-first < 100 {
		return (first + last) / 2
	}
	s.scatter *= 0xd1342543de82ef95
	quarter := (last - first) / 4
	return first + quarter + int64(s.scatter>>33)%(2*quarter)
}

// partition splits a range around the element at middle, and returns where
// that ends up. The ends are in order with it, so only an inconsistent order
// lets a scan run past them.
func (s *sorter) partition(first, middle, last int64) int64 {
	pivot := s.hold(sortPivotSlot, middle)
	parked := last - 1
	s.exchange(middle, s.get(parked), parked, pivot)
	for up, down := first, parked; ; {
		up++
		high := s.hold(sortHeldSlot, up)
		for ; s.less(high, pivot); high = s.hold(sortHeldSlot, up) {
			if up++; up > parked {
				s.m.Errorf("invalid order function for sorting")
			}
		}
		down--
		low := s.hold(sortOtherSlot, down)
		for ; s.less(pivot, low); low = s.hold(sortOtherSlot, down) {
			if down < up {
				s.m.Errorf("invalid order function for sorting")
			}
			down--
		}
		if down < up {
			s.exchange(parked, high, up, pivot)
			return up
		}
		s.exchange(up, low, down, high)
	}
}
