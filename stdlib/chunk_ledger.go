package stdlib

import (
	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// A chunkLedger holds the chunks that a state loads to its memory cap. Their
// bytecode and names are in Go's heap, where the cap does not see them.
//
// Each new chunk must fit beside the Lua heap and the chunks before it. The
// total is not charged to the heap: nothing says when a chunk dies, so its
// bytes would go on displacing other objects.
type chunkLedger struct {
	sizes map[*frontend.Proto]int64 // by main function; some may be garbage
	total int64
	// uncounted is the size of the chunks that the collector has not heard of.
	uncounted int64
}

// makeWay lets the chunks so far hasten the collector, just before another is
// compiled. A chunk that did so itself would be alive in that collection, and
// grow old. It is a collection point.
func (l *chunkLedger) makeWay(m *interp.Machine) {
	const large = 1 << 20
	bytes := l.uncounted
	m.CountOutside(bytes)
	if l.uncounted = 0; m.Interrupts()&gcrt.InterruptCollect != 0 {
		m.CollectDue()
	}
	// The usual steps are too small to free a large chunk before the next is made.
	if bytes > large && !m.Stopped() {
		m.StepBy(4 * bytes)
	}
}

// fits reports whether the cap has room for size more bytes. It is a collection point.
func (l *chunkLedger) fits(m *interp.Machine, size int64) bool {
	if m.Fits(l.total + size) {
		return true
	}
	m.Heap.Collect()
	l.forgetDead(m)
	return m.Fits(l.total + size)
}

// admit enters a chunk, if it fits. It is a collection point.
func (l *chunkLedger) admit(m *interp.Machine, main *frontend.Proto) bool {
	size := main.Footprint()
	l.uncounted += size
	if m.MemoryLimit() == 0 {
		return true
	}
	if !l.fits(m, size) {
		return false
	}
	if l.sizes == nil {
		l.sizes = map[*frontend.Proto]int64{}
	}
	l.sizes[main], l.total = size, l.total+size
	return true
}

// forgetDead keeps the chunks of which any function lives, since that keeps
// the whole chunk in Go's heap.
func (l *chunkLedger) forgetDead(m *interp.Machine) {
	live, total := map[*frontend.Proto]int64{}, int64(0)
	m.EachHandle(func(_ gcrt.Value, data any) {
		f, ok := data.(*interp.Function)
		if !ok {
			return
		}
		for f.Parent != nil {
			f = f.Parent
		}
		if size := l.sizes[f.Source]; size != 0 && live[f.Source] == 0 {
			live[f.Source], total = size, total+size
		}
	})
	l.sizes, l.total = live, total
}
