package interp

import "github.com/luajitgo/luajitgo/gcrt"

// In Lua 5.1 each tail call leaves a level on the stack, which hooks, error
// levels and the debug library count. A frame's link counts them in six bits.
// Once the top one is set, the rest of the count is in a table of the thread.
// A tail call that would carry into or out of that bit is left to Step.
const (
	// LinkOneTail is the unit of the count.
	LinkOneTail Link = 1 << 10
	// LinkTailsFull are the bits that are all set when Step must count.
	LinkTailsFull = (tailBatch - 1) * LinkOneTail

	tailBatch   = 32
	linkSpilled = tailBatch * LinkOneTail
)

// countTailCall returns the link of the frame at home after another tail call.
func (m *Machine) countTailCall(home gcrt.Addr) Link {
	t, link := m.Thread(), *LinkOf(home)
	if link&LinkTailsFull != LinkTailsFull {
		return link + LinkOneTail
	}
	counts := m.tailCounts.get(m, t.Value())
	if counts.IsNil() {
		counts = m.NewTable(0, 0).Value()
		m.tailCounts.set(m, t.Value(), counts)
	}
	m.SetInt(counts.Table(), int64(home-t.Stack), gcrt.Int(m.tailCalls(t, home)+1))
	return link&^LinkTailsFull | linkSpilled
}

// tailCalls returns how many tail calls led to the frame of t at home.
func (m *Machine) tailCalls(t *gcrt.Thread, home gcrt.Addr) int64 {
	link := *LinkOf(home)
	if link&LinkTail == 0 || !m.Rules.TailLevels { // Lua 5.5 has another count in these bits
		return 0
	}
	n := int64(link & LinkTailsFull / LinkOneTail)
	if link&linkSpilled != 0 {
		n += m.GetInt(m.tailCounts.get(m, t.Value()).Table(), int64(home-t.Stack)).Int()
	}
	return n
}

// LostLevels returns how many levels of tail calls lie between f and its
// caller. Only Lua 5.1 has any.
func (f Frame) LostLevels() int64 { return f.m.tailCalls(f.thread, f.at.home()) }

// Level is [Machine.Frame], but counts levels as scripts do. If the level is one
// that a tail call left, it sets lost, and the frame is the next newer one.
func (m *Machine) Level(t *gcrt.Thread, level int) (f Frame, lost, ok bool) {
	if !m.Rules.TailLevels {
		f, ok = m.Frame(t, level)
		return f, false, ok
	}
	left := int64(level)
	for f, ok = m.Frame(t, 0); ok && left > 0; f, ok = f.Caller() {
		if left -= f.LostLevels(); left <= 0 {
			return f, true, true
		}
		left--
	}
	return f, false, ok && left == 0
}

// hookTailReturns reports the end of the levels that the returning frame's tail
// calls left, and returns how far the stack moved.
func (m *Machine) hookTailReturns(end gcrt.Addr) (moved gcrt.Addr) {
	for n := m.tailCalls(m.Thread(), position{base: m.Base}.home()); n > 0 && m.hooks&HookReturn != 0; n-- {
		moved += m.callHook(eventTailReturn, -1, end+moved)
	}
	return moved
}
