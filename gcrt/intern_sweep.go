package gcrt

// stringSweep drops dead strings from the table, before their memory is reused.
// A minor collection looks only at the young ones.
type stringSweep struct {
	listsYoung bool
	// swept counts the young strings that the sweep has passed, or else the groups.
	swept int
	// made counts the strings made since the last cycle. The table keeps room for
	// as many again: wanted, which is negative if it is not to shrink.
	made, wanted int
}

func (t *stringTable) startSweep() { t.swept = 0 }

func (t *stringTable) endCycle(major, generational bool) {
	t.wanted = -1
	if major {
		t.wanted = t.made
	}
	t.listsYoung, t.made = generational, 0
}

func (h *Heap) sweepStrings() (done bool) {
	t := &h.strings
	if t.listsYoung {
		for ; t.swept < h.youngStrings.len() && !h.spent(); t.swept++ {
			if a := *h.youngStrings.at(t.swept); !markedSmall(a) {
				t.drop(At[String](a))
			}
			h.work += 12
		}
		return t.swept == h.youngStrings.len()
	}
	// Growth moves strings only to a later segment, or within their own.
	for ; t.swept < int(t.groups) && !h.spent(); t.swept += segmentGroups {
		for g := uint32(t.swept); g < uint32(t.swept+segmentGroups); g++ {
			for held := *t.control(g) & slotHighs; held != 0; held &= held - 1 {
				slot := held.firstSlot()
				if entry := t.group(g)[slot]; !markedSmall(entry.str()) {
					t.remove(g, slot, entry.lowHash())
				}
			}
		}
		h.work += segmentGroups * 160
	}
	return t.swept == int(t.groups)
}

// drop removes s, which the table has. The only match in the last group of its
// search must be s, so the group itself seldom has to be read.
func (t *stringTable) drop(s *String) {
	for g := t.home(s.hash); ; g = beside(g, 1) {
		c := *t.control(g)
		for found := c.matches(fingerprint(s.hash)); found != 0; found &= found - 1 {
			slot := found.firstSlot()
			if c < onePassing && found&(found-1) == 0 || t.group(g)[slot].str() == AddrOf(s) {
				t.remove(g, slot, s.hash)
				return
			}
		}
	}
}
