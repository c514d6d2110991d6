package gcrt

// A tableCursor goes through a table a slice at a time, while the script may
// change the table between slices. What is stored meanwhile is the barrier's
// business; what is moved within the table is that of Settle and rewind.
type tableCursor struct {
	table Addr // zero between tables
	next  Cursor
}

type indexRange struct{ from, to int }

// nextSlice returns the table, and its next elements and entries. After the last
// of them the cursor has no table.
func (c *tableCursor) nextSlice() (t *Table, elements, entries indexRange) {
	t = At[Table](c.table)
	if c.next < Cursor(t.Len) && t.Kind >= TagString {
		elements = indexRange{int(c.next), min(int(c.next)+sliceLength, int(t.Len))}
		if c.next = Cursor(elements.to); elements.to < int(t.Len) {
			return t, elements, entries
		}
	}
	if t.IsDict() {
		used := int(t.dict().used)
		entries.from = min(int(max(c.next, PastArray)-PastArray), used)
		entries.to = min(entries.from+sliceLength, used)
		if c.next = PastArray + Cursor(entries.to); entries.to < used {
			return t, elements, entries
		}
	}
	*c = tableCursor{}
	return t, elements, entries
}

// tableQueue holds tables to go through, one after another.
type tableQueue struct {
	tableCursor
	queued list[Addr]
}

func (q *tableQueue) push(t *Table) { q.queued.push(AddrOf(t)) }

// ready reports whether there is a slice left.
func (q *tableQueue) ready() bool {
	if q.table == 0 && q.queued.len() > 0 {
		q.table = q.queued.pop()
	}
	return q.table != 0
}

func (q *tableQueue) reset() {
	q.tableCursor = tableCursor{}
	q.queued.truncate(0)
}

// Settle must precede any change that moves all of t's values without a barrier:
// it finishes what the collector has begun to do with t.
func (h *Heap) Settle(t *Table) {
	for h.large.table == AddrOf(t) {
		h.markSlice()
	}
	for h.unscanned.table == AddrOf(t) {
		h.scanWeakSlice()
	}
	if h.awaitsClearing(t) {
		h.DrainLog()
		h.clearWeakTable(t)
	}
}

// rewind is the alternative to Settle when values move down within t, from below
// end to from on, by at most distance: the collector goes back for them.
func (h *Heap) rewind(t *Table, from, end, distance Cursor) {
	for _, c := range [...]*tableCursor{&h.large.tableCursor, &h.unscanned.tableCursor, &h.clearing} {
		if c.table == AddrOf(t) && from < c.next && c.next < end {
			c.next = max(from+distance, c.next) - distance
		}
	}
}
