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
	if s := m.joinShort(values); s != nil {
		return s
	}
	total := 0
	for i := range values {
		if values[i].Tag == gcrt.TagString {
			total += values[i].Str().Len()
		}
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
		s, to = m.engine().Lengthen(first.Str(), total-first.Str().Len())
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

// joinShort is Join, unless the result is long. Then it returns nil.
func (m *Machine) joinShort(values []gcrt.Value) *gcrt.String {
	// A numeral or a short string always fits after the longest start.
	const longest, spare = 256, 48
	if len(values) == 2 && values[0].Tag == gcrt.TagString && values[1].Tag == gcrt.TagString {
		if a, b := values[0].Str(), values[1].Str(); a.Len() == 0 {
			return b
		} else if b.Len() == 0 {
			return a
		}
	}
	if m.scratch == nil {
		m.scratch = make([]byte, longest+spare)
	}
	buf, n := (*[longest + spare]byte)(m.scratch), 0
	for i := range values {
		switch v := values[i].Get(); {
		case v.Tag != gcrt.TagString:
			n = len(m.AppendNumber(buf[:n], v))
		case v.Str().IsShort():
			n += v.Str().CopyShort((*[spare]byte)(buf[n:]))
		case v.Str().Len() <= longest-n:
			n += copy(buf[n:], v.Str().View())
		default:
			return nil
		}
		if n > longest {
			return nil
		}
	}
	return m.NewStringBytes(buf[:n])
}
