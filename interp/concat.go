package interp

import "github.com/luajitgo/luajitgo/gcrt"

// Joinable reports whether concatenation takes a value of this tag as it is.
func Joinable(tag gcrt.Tag) bool {
	return tag == gcrt.TagString || tag == gcrt.TagInt || tag == gcrt.TagFloat
}

// concat concatenates the slots from first to end into first, from the right,
// and goes to the next instruction. It may start a metamethod instead.
func (m *Machine) concat(first, end gcrt.Addr) {
	for end-first > slotSize {
		from := end
		for from > first && Joinable(slot(from-slotSize).Tag) {
			from -= slotSize
		}
		if end-from > slotSize {
			var work Work
			if m.budgeted() {
				work = m.JoinWork(slots(from, end))
			}
			slot(from).Set(m.Join(slots(from, end)).Value())
			m.Spend(work) // afterwards, since a join that is refused memory is made again
			end = from + slotSize
			m.concatEnd = end - m.Base
			continue
		}
		left := end - 2*slotSize
		a, b := slot(left).Get(), slot(left+slotSize).Get()
		handler := m.binaryMeta(a, b, gcrt.EventConcat)
		if handler.IsNil() {
			if Joinable(a.Tag) {
				a, left = b, left+slotSize
			}
			fault := m.operandFault(a, origin(left-m.Base), "concatenate")
			m.concatEnd = 0
			m.Fail(fault)
			return
		}
		m.callMeta(end, ContConcat, handler, a, b)
		m.concatEnd = 0
		return
	}
	m.concatEnd = 0
	m.PC += InstSize
}

// reopenConcat makes the OpConcat at PC go on with the operands below end, as
// if a metamethod had just returned the last of them. The frame that this takes
// lies within the stack's spare slots.
func (m *Machine) reopenConcat(end gcrt.Addr) {
	last := slot(end - slotSize).Get()
	slot(end).Tag = gcrt.TagNil
	m.pushFrame(end+slotSize, Stub(ContConcat))
	slot(m.Base).Set(last)
	m.Top, m.PC = m.Base+slotSize, m.PC+InstSize
}

// Join concatenates strings and numbers.
func (m *Machine) Join(values []gcrt.Value) *gcrt.String {
	const buffered = 256
	total := 0
	for i := range values {
		if values[i].Tag == gcrt.TagString {
			total += values[i].Str().Len()
		}
	}
	buf := m.scratch[:0]
	if total <= buffered {
		for i := range values {
			if v := values[i].Get(); v.Tag == gcrt.TagString {
				buf = append(buf, v.Str().View()...)
			} else {
				buf = m.AppendNumber(buf, v)
			}
		}
		if cap(buf) != cap(m.scratch) {
			m.scratch = buf
		}
		return m.NewStringBytes(buf)
	}
	// Long pieces are copied once, so the numbers are formatted twice.
	var digits [48]byte
	for i := range values {
		if values[i].Tag != gcrt.TagString {
			total += len(m.AppendNumber(digits[:0], values[i]))
		}
	}
	var s *gcrt.String
	var to []byte
	if first := values[0].Get(); first.Tag == gcrt.TagString {
		s, to = m.Lengthen(first.Str(), total-first.Str().Len())
		values = values[1:]
	} else {
		s, to = m.NewLongString(total)
	}
	for i := range values {
		if v := values[i].Get(); v.Tag == gcrt.TagString {
			to = to[copy(to, v.Str().View()):]
		} else {
			to = to[copy(to, m.AppendNumber(digits[:0], v)):]
		}
	}
	return s
}
