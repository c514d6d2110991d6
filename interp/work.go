package interp

import "github.com/luajitgo/luajitgo/gcrt"

// Work estimates, in nanoseconds and on the high side, an operation whose time
// grows with its operands. Under a step budget each [StepWork] of it is a step.
//
// Step counts must not show whether the JIT ran, so an estimate depends only on
// what a script can see, never on how a value is stored. Less than a step is
// free and is not carried over. Compiled code may therefore do any operation
// that small without counting, and leaves the others to the interpreter.
type Work int64

// The units of work.
const (
	CopyWork  Work = 1  // a byte that is copied, or searched in bulk
	ScanWork  Work = 8  // a byte that a loop looks at
	SlotWork  Work = 8  // a value that is copied on the stack
	ValueWork Work = 32 // an element that is read or written
	StepWork  Work = 1024
)

// Times returns the work of n such units.
func (w Work) Times(n int) Work { return w * Work(n) }

// Spend counts the steps that w is worth. Like [Machine.Poll] it does not
// collect, but it may raise an error.
func (m *Machine) Spend(w Work) {
	if w >= StepWork {
		m.spendSteps(int64(w / StepWork))
	}
}

func (m *Machine) spendSteps(n int64) {
	if m.budgeted() {
		m.Fuel = max(m.Fuel-(n-1), 0)
	}
	m.Poll()
}

// compareWork is the work of comparing or hashing n bytes, a word at a time.
func compareWork(n int) Work { return Work(n / 8) }

// KeyWork is the work of finding a key in a table.
func KeyWork(key gcrt.Value) Work {
	if key.Tag != gcrt.TagString {
		return 0
	}
	return compareWork(key.Str().Len())
}

// OrderWork is the work of a < b.
func OrderWork(a, b gcrt.Value) Work { return min(KeyWork(a), KeyWork(b)) }

// EqualWork is the work of a == b. It is never more than [OrderWork].
func EqualWork(a, b gcrt.Value) Work {
	if a.Tag != gcrt.TagString || b.Tag != gcrt.TagString || a.Bits == b.Bits || a.Str().Len() != b.Str().Len() {
		return 0
	}
	return KeyWork(a)
}

// NumeralWork is the work of converting v to a number.
func NumeralWork(v gcrt.Value) Work {
	if v.Tag != gcrt.TagString {
		return 0
	}
	text := v.Str().View()
	// Rounding exactly at the ends of the range takes long arithmetic.
	if n := len(text); n >= 5 && (text[n-4]|0x20 == 'e' || text[n-5]|0x20 == 'e') && text[n-1]-'0' <= 9 && text[n-3]-'0' <= 9 {
		return ScanWork.Times(n) + 32*StepWork
	}
	return ScanWork.Times(len(text))
}

// JoinWork is the work of [Machine.Join].
func (m *Machine) JoinWork(values []gcrt.Value) Work {
	total := 0
	for i := range values {
		if values[i].Tag == gcrt.TagString {
			total += values[i].Str().Len()
		}
	}
	if first := values[0].Get(); first.Tag == gcrt.TagString {
		total = m.engine().LengthenCost(first.Str(), total-first.Str().Len())
	}
	return CopyWork.Times(total)
}
