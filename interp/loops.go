package interp

import (
	"math"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/number"
)

// A numeric loop keeps its index, its limit and its step in three registers.
// An integer loop's limit is the last value that the index takes, so that the
// test is for equality and cannot overflow.

// LastIndex returns the last index of an integer loop that runs at least once.
func LastIndex(start, limit, step int64) int64 {
	if step > 0 {
		return limit - int64(uint64(limit-start)%uint64(step))
	}
	return limit + int64(uint64(start-limit)%uint64(-step))
}

// loopNumber converts a loop's control value, unless there is a fault already.
func (m *Machine) loopNumber(v gcrt.Value, what string, fault *gcrt.Value) gcrt.Value {
	if !fault.IsNil() {
		return v
	}
	m.Spend(NumeralWork(v))
	n, ok := m.ToNumber(v)
	if !ok {
		*fault = m.fault("bad 'for' ", what, " (number expected, got ", m.TypeName(v), ")")
	}
	return n
}

// prepareLoop readies the loop at r, and reports whether it runs.
func (m *Machine) prepareLoop(r *[4]gcrt.Value) (runs bool, fault gcrt.Value) {
	if m.Rules.FloatsOnly {
		return m.prepareLoop51(r)
	}
	if r[0].Tag != gcrt.TagInt || r[2].Tag != gcrt.TagInt {
		return m.prepareFloatLoop(r)
	}
	return m.prepareIntegerLoop(r)
}

func (m *Machine) prepareIntegerLoop(r *[4]gcrt.Value) (runs bool, fault gcrt.Value) {
	start, step := r[0].Int(), r[2].Int()
	if step == 0 {
		return false, m.fault("'for' step is zero")
	}
	limit, ok := clipLimit(m.loopNumber(r[1].Get(), "limit", &fault), step)
	if !fault.IsNil() || !ok || step > 0 && start > limit || step < 0 && start < limit {
		return false, fault
	}
	r[1], r[3] = gcrt.Int(LastIndex(start, limit, step)), gcrt.Int(start)
	return true, gcrt.Nil
}

func (m *Machine) prepareFloatLoop(r *[4]gcrt.Value) (runs bool, fault gcrt.Value) {
	limit := m.loopNumber(r[1].Get(), "limit", &fault).Number()
	step := m.loopNumber(r[2].Get(), "step", &fault).Number()
	start := m.loopNumber(r[0].Get(), "initial value", &fault).Number()
	if !fault.IsNil() {
		return false, fault
	}
	if step == 0 {
		return false, m.fault("'for' step is zero")
	}
	r[0], r[1], r[2], r[3] = gcrt.Float(start), gcrt.Float(limit), gcrt.Float(step), gcrt.Float(start)
	if step > 0 {
		return !(limit < start), gcrt.Nil
	}
	return !(start < limit), gcrt.Nil
}

// clipLimit returns the integer limit of a loop. It fails if no index is within it.
func clipLimit(limit gcrt.Value, step int64) (int64, bool) {
	if limit.Tag == gcrt.TagInt {
		return limit.Int(), true
	}
	rounded := math.Floor(limit.Float())
	if step < 0 {
		rounded = math.Ceil(limit.Float())
	}
	if n, ok := number.FloatToInt(rounded); ok {
		return n, true
	}
	if rounded > 0 {
		return math.MaxInt64, step > 0
	}
	return math.MinInt64, step < 0
}

// stepLoop advances the loop at r, and reports whether it goes on.
func stepLoop(r *[4]gcrt.Value) bool {
	var next gcrt.Value
	if r[2].Tag == gcrt.TagInt {
		if r[0].Bits == r[1].Bits {
			return false
		}
		next = gcrt.Int(r[0].Int() + r[2].Int())
	} else {
		step, limit := r[2].Float(), r[1].Float()
		index := r[0].Float() + step
		if step > 0 && !(index <= limit) || !(step > 0) && !(limit <= index) {
			return false
		}
		next = gcrt.Float(index)
	}
	r[0].Set(next)
	r[3].Set(next)
	return true
}

// IsTraversal reports whether a generic loop with these first four registers
// is a plain traversal with next, which keeps a cursor in the fourth.
func IsTraversal(r *[4]gcrt.Value) bool {
	return r[0].Tag == gcrt.TagNative && r[0].Native().Builtin == BuiltinNext &&
		r[1].Tag == gcrt.TagTable && r[2].IsNil() && r[3].IsNil()
}

// prepareIterator is OpTForPrep.
func (m *Machine) prepareIterator(in *Inst) {
	if r := m.registers(in.A); IsTraversal(r) {
		r[3].Set(gcrt.Value{Tag: gcrt.TagCursor})
	} else if r[3].Truthy() && !m.Rules.NoLoopClosing {
		m.markToClose(in.A + 3*slotSize)
	}
	m.PC += gcrt.Addr(in.X)
}

// traverse is the OpTForCall of a plain traversal. It reports false for any
// other loop.
func (m *Machine) traverse(in *Inst, base gcrt.Addr) bool {
	r := gcrt.At[[6]gcrt.Value](base + gcrt.Addr(in.B))
	if r[3].Tag != gcrt.TagCursor || r[1].Tag != gcrt.TagTable {
		return false
	}
	key, v, next := m.Advance(r[1].Table(), gcrt.Cursor(r[3].Bits))
	r[3].Bits = uint64(next)
	r[4].Set(key)
	r[5].Set(v)
	for i := gcrt.Addr(2); i+1 < gcrt.Addr(in.C); i++ {
		slot(base + gcrt.Addr(in.A) + i*slotSize).Tag = gcrt.TagNil
	}
	return true
}
