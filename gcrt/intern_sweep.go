package gcrt

// A minor collection drops the dead among the young strings. A major cycle has
// them all to look at, so a large table is swept after the cycle, in slices.
//
// Meanwhile the memory of dead strings is in use again, and their entries
// dangle. Those are the entries of the previous epoch that their block's live
// bitmap lacks. The sweep ends before the next major cycle overwrites that.
type stringSweep struct {
	epoch internEntry // zero or one
	// unswept counts the groups left, which are the first.
	unswept int
	// made is how many strings were young when the cycle ended.
	made int
}

// The table cannot grow during a sweep, so each new string takes that
// groupsPerString further. One sweep can follow another with no string between,
// and at sweepLoad strings for each group the rest is swept at once.
const (
	groupsPerString = 2
	sweepLoad       = groupLoad + 1
)

// A step sweeps groupsPerStep again for each debtPerSweepStep bytes that it is worth.
const debtPerSweepStep = 64 << 10

// groupsPerStep is so few under stress that every table is swept in slices.
var groupsPerStep = func() int {
	if Stress {
		return 16
	}
	return 4096
}()

func (t *stringTable) dangles(e internEntry) bool {
	if e&1 == t.epoch {
		return false
	}
	g := uint(e.str()%blockSize) / granule
	return At[block](e.str() &^ (blockSize - 1)).live[g/64]>>(g%64)&1 == 0
}

func (h *Heap) sweepStrings(kind cycleKind) {
	t := &h.strings
	young := t.young
	t.young = young[:0]
	switch {
	case kind == minor && h.Stats.Cycles > 0:
		for _, p := range young {
			if !markedSmall(p.entry.str()) {
				t.remove(p)
			}
		}
	case kind == steppedMajor && len(t.controls) > groupsPerStep:
		t.stringSweep = stringSweep{epoch: t.epoch ^ 1, unswept: len(t.controls), made: len(young)}
	default:
		for g, c := range t.controls {
			for held := c & slotHighs; held != 0; held &= held - 1 {
				slot := held.firstSlot()
				if entry := t.groups[g][slot]; !markedSmall(entry.str()) {
					t.remove(internPlace{entry, uint32(g), slot})
				}
			}
		}
		h.shrinkInterned(len(young))
	}
}

// sweepGroups takes the sweep, if there is one, n groups further.
func (h *Heap) sweepGroups(n int) {
	t := &h.strings
	if t.unswept == 0 {
		return
	}
	from := max(t.unswept-n, 0)
	for g := from; g < t.unswept; g++ {
		for held := t.controls[g] & slotHighs; held != 0; held &= held - 1 {
			slot := held.firstSlot()
			if entry := &t.groups[g][slot]; t.dangles(*entry) {
				t.remove(internPlace{*entry, uint32(g), slot})
			} else {
				*entry = *entry&^1 | t.epoch
			}
		}
	}
	if t.unswept = from; from == 0 {
		h.shrinkInterned(t.made)
	}
}

// shrinkInterned leaves room for as many new strings as the last cycle saw.
func (h *Heap) shrinkInterned(made int) {
	if n := len(h.strings.controls); n > minInternGroups && (h.strings.count+made)*8 < groupLoad*n {
		h.resizeInterned(n / 2)
	}
}
