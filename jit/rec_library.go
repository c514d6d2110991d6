package jit

import (
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/ir"
)

// This file records the functions of string and table.

func (r *recorder) stringLen(arguments []value) []value {
	if !r.is(&arguments[0], gcrt.TagString) {
		return nil
	}
	return r.intResult(r.stringLength(arguments[0]))
}

// position turns a string index that may count from the end into one that does not.
func (r *recorder) position(s, i value) value {
	if !r.observe(ir.Lt, i.bits, r.b.Int(0), i.now.Int() < 0) {
		return i
	}
	sum := value{i.tag, r.b.Op(ir.OpAdd, i.bits, r.stringLength(s)), gcrt.Int(i.now.Int() + int64(s.now.Str().Len()))}
	return r.plus(sum, 1)
}

// byteAt returns byte i of s, from one, if s has it.
func (r *recorder) byteAt(s, i value) (ir.Ref, bool) {
	index := r.plus(i, -1)
	if !r.inBounds(index.bits, r.stringLength(s), index.now.Bits, uint64(s.now.Str().Len())) {
		return ir.None, false
	}
	holder, isPrefix := s.bits, s.now.Str().IsPrefix()
	if !r.isConstant(s) {
		r.observe(ir.Ne, r.load(s.bits, fixed(gcrt.StringIsPrefix, 1)), r.b.Int(0), isPrefix)
	}
	if isPrefix {
		holder = r.load(s.bits, fixed(gcrt.StringBuffer, 8))
	}
	return r.loadAt(holder, index.bits, ir.Place{Class: ir.Fixed, Width: 1, Scale: 1, Offset: gcrt.StringBytes}), true
}

func (r *recorder) stringByte(arguments []value) []value {
	const most = 8
	s := &arguments[0]
	first, ok := r.intArgument(arguments, 1, r.integerConstant(1))
	last, okLast := r.intArgument(arguments, 2, first)
	if !r.is(s, gcrt.TagString) || !ok || !okLast {
		return nil
	}
	if first.bits == last.bits {
		if first.now.Int() <= 0 {
			first = r.position(*s, first)
		}
		if c, ok := r.byteAt(*s, first); ok {
			return r.intResult(c)
		}
		r.guardInt(ir.Ge, first.bits, min(first.now.Int(), 0), ir.ReasonPath)
		if first.now.Int() < 0 {
			return nil
		}
		return []value{}
	}
	span := last.now.Int() - first.now.Int()
	if first.now.Int() < 1 || last.now.Int() < first.now.Int() || last.now.Int() > int64(s.now.Str().Len()) ||
		span >= most || !r.fewTargets(ir.ReasonValue) {
		return nil
	}
	r.guardEq(r.b.Op(ir.OpSub, last.bits, first.bits), span, ir.ReasonValue)
	var results []value
	for i := range span + 1 {
		c, _ := r.byteAt(*s, r.plus(first, i))
		results = append(results, r.result(gcrt.TagInt, c))
	}
	return results
}

// character returns the string of one byte.
func (r *recorder) character(c ir.Ref) []value {
	table := r.m.Chars()
	r.name(table, func() string { return "chars" })
	return []value{r.result(gcrt.TagString, r.loadAt(r.address64(table), c, ir.Place{Class: ir.Fixed, Width: 8, Scale: 8}))}
}

func (r *recorder) stringChar(arguments []value) []value {
	c := &arguments[0]
	if len(arguments) > 1 || !r.is(c, gcrt.TagInt) || !r.observe(ir.Below, c.bits, r.b.Int(256), c.now.Bits < 256) {
		return nil
	}
	return r.character(c.bits)
}

func (r *recorder) stringSub(arguments []value) []value {
	s := &arguments[0]
	first, ok := r.intArgument(arguments, 1, value{})
	last, okLast := r.intArgument(arguments, 2, r.integerConstant(-1))
	if !r.is(s, gcrt.TagString) || !ok || !okLast {
		return nil
	}
	if first.bits == last.bits || first.now.Bits == last.now.Bits && !r.isConstant(last) && r.b.At(last.bits).Op != ir.OpAdd && !r.polymorphic(ir.ReasonValue) {
		r.guard(ir.Eq, first.bits, last.bits, ir.ReasonValue)
		if first.now.Int() > 0 {
			if c, ok := r.byteAt(*s, first); ok {
				return r.character(c)
			}
		}
	}
	from := r.b.OpInt(ir.OpAdd, r.b.OpInt(ir.OpMax, r.position(*s, first).bits, 1), -1)
	to := r.b.Op(ir.OpMin, r.position(*s, last).bits, r.stringLength(*s))
	return []value{r.result(gcrt.TagString, r.help(helpSubstring, s.bits, from, to))}
}

// plainList reports whether the table functions can ignore v's metatable.
func (r *recorder) plainList(v *value) bool {
	return r.is(v, gcrt.TagTable) && r.metamethod(*v, gcrt.EventLen).now.IsNil() &&
		r.metamethod(*v, gcrt.EventNewIndex).now.IsNil()
}

func (r *recorder) tableInsert(arguments []value) []value {
	if len(arguments) != 2 || !r.plainList(&arguments[0]) {
		return nil
	}
	r.rawSet(arguments[0], r.plus(r.rawLength(arguments[0]), 1), arguments[1], gcrt.ComputedKey)
	return []value{}
}

func (r *recorder) tableRemove(arguments []value) []value {
	t := &arguments[0]
	if len(arguments) > 2 || !r.plainList(t) {
		return nil
	}
	last := r.rawLength(*t)
	position, ok := r.intArgument(arguments, 1, last)
	if !ok || !r.observe(ir.Eq, position.bits, last.bits, position.now.Int() == last.now.Int()) {
		return nil
	}
	if _, ok := r.inArray(*t, last); !ok {
		return nil
	}
	// The element at a border is not nil, so __index has no say.
	v := r.rawGet(*t, last)
	r.rawSet(*t, last, r.constant(gcrt.Nil), gcrt.ComputedKey)
	return []value{v}
}

func (r *recorder) tableUnpack(arguments []value) []value {
	const most = 16
	t := &arguments[0]
	if !r.plainList(t) || !r.metamethod(*t, gcrt.EventIndex).now.IsNil() || !r.fewTargets(ir.ReasonValue) {
		return nil
	}
	first, ok := r.intArgument(arguments, 1, r.integerConstant(1))
	var length value
	if len(arguments) < 3 || arguments[2].now.IsNil() {
		length = r.rawLength(*t)
	}
	last, okLast := r.intArgument(arguments, 2, length)
	if !ok || !okLast || first.now.Bits >= 1<<31 || last.now.Bits >= 1<<31 || last.now.Int()-first.now.Int() >= most {
		return nil
	}
	from, to := r.same(first, ir.ReasonValue).now.Int(), r.same(last, ir.ReasonValue).now.Int()
	results := []value{}
	for i := from; i <= to; i++ {
		results = append(results, r.rawGet(*t, r.integerConstant(i)))
	}
	return results
}
