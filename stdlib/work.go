package stdlib

import (
	"math/bits"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib/pattern"
)

// What the libraries do beyond the units of [interp.Work].
const (
	compareWork    interp.Work = 64                                     // a comparison of a sort, with its exchanges
	numberWork     interp.Work = 128                                    // a number that becomes text
	conversionWork interp.Work = 128                                    // an item of a format, or a replacement
	sourceWork     interp.Work = 64                                     // a byte of a chunk that is compiled
	readWork                   = 2 * interp.CopyWork                    // a byte that is read from a file
	loadWork                   = 2 * interp.StepWork                    // a chunk, however short
	matchWork                  = interp.StepWork / pattern.WorkPerSpend // a unit of the matcher
	patternWork    interp.Work = 16                                     // a byte of a pattern, which may have to be compiled
	flushWork                  = interp.StepWork
	fileWork                   = 16 * interp.StepWork // a system call that takes a name
	commandWork                = 2048 * interp.StepWork
)

// A meter adds up the work of a loop whose turns are each less than a step.
// Spending is also what lets a deadline stop the loop.
type meter struct {
	m       *interp.Machine
	pending interp.Work
}

func (t *meter) add(w interp.Work) {
	if t.pending += w; t.pending >= interp.StepWork {
		t.settle()
	}
}

func (t *meter) settle() {
	due := t.pending
	t.pending %= interp.StepWork
	t.m.Spend(due)
}

// textWork is the work of appending a string or a number.
func textWork(v gcrt.Value) interp.Work {
	if v.Tag == gcrt.TagString {
		return interp.ValueWork + interp.CopyWork.Times(v.Str().Len())
	}
	return numberWork
}

// collectionWork is the work of marking a heap of that size. The size is rounded
// up coarsely, because compiled code changes it a little.
func collectionWork(bytes int64) interp.Work {
	const smallest, bytesPerWork = 1 << 20, 2
	return 1 << bits.Len64(uint64(max(bytes, smallest)-1)) / bytesPerWork
}

// toNumber is [interp.Machine.ToNumber], paid for.
func toNumber(m *interp.Machine, v gcrt.Value) (gcrt.Value, bool) {
	m.Spend(interp.NumeralWork(v))
	return m.ToNumber(v)
}

// toInteger is [interp.Machine.ToInteger], paid for.
func toInteger(m *interp.Machine, v gcrt.Value) (int64, bool) {
	m.Spend(interp.NumeralWork(v))
	return m.ToInteger(v)
}

// checkScanned returns argument i, a string that the caller goes through byte by byte.
func checkScanned(m *interp.Machine, i int) string {
	s := m.CheckString(i)
	m.Spend(interp.ScanWork.Times(len(s)))
	return s
}
