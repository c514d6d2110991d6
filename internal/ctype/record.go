package ctype

import "runtime"

// Record is the definition of a struct, a union or an enum.
type Record struct {
	// Fields has those that take room, in order. One without a name is a struct or
	// a union whose members count as this one's.
	Fields []Field

	// members has every name: of fields, of those of unnamed ones, and of constants.
	members map[string]*Field
	tag     string
	id      ID
	// size is Unknown until the definition ends. It leaves out a variable array.
	size, align                         int64
	union, unsigned, variable, hasConst bool
	defining                            bool
}

// Field is a member of a struct, or a constant of a struct or an enum.
type Field struct {
	Name   string
	Type   *Type
	Offset int64
	// Bits is the width of a bit field, which starts Shift bits past Offset. Only a
	// packed one can end beyond the size of its type.
	Shift, Bits uint8
	IsConstant  bool
	Value       int64
}

// Member returns the field or the constant with a name, or nil.
func (r *Record) Member(name string) *Field { return r.members[name] }

// layout places the fields of a record one by one.
type layout struct {
	*Record
	// next and end count bits: where the next field may start, and where the furthest ends.
	next, end int64
	// packed is the record's attribute, and pack the limit set by #pragma pack, or zero.
	packed bool
	pack   int64
}

// declaredField is a field before its place is known.
type declaredField struct {
	Field
	attributes
	isBitField bool
}

func roundUp(n, unit int64) int64 { return (n + unit - 1) / unit * unit }

func (l *layout) alignOf(f *declaredField) int64 {
	align := max(f.Type.Align(), f.align)
	if l.packed && (!f.isBitField || f.Bits != 0) || f.packed {
		align = max(f.align, 1)
	}
	if l.pack != 0 {
		align = min(align, l.pack)
	}
	return align
}

func (l *layout) place(f *declaredField) {
	align, size := l.alignOf(f), max(f.Type.Size(), 0)
	if l.union {
		l.next = 0
	}
	width := 8 * size
	if f.isBitField {
		width = int64(f.Bits)
	}
	straddles := !l.packed && !f.packed && l.next%(8*align)+width > 8*size
	if !f.isBitField || width == 0 || f.align != 0 || straddles {
		l.next = roundUp(l.next, 8*align)
	}
	f.Offset = l.next / 8
	if f.isBitField {
		f.Offset -= f.Offset % size
		if l.next-8*f.Offset+width > 8*size {
			f.Offset = l.next / 8
		}
		f.Shift = uint8(l.next - 8*f.Offset)
	}
	l.next += width
	l.end = max(l.end, l.next)
	isPadding := f.isBitField && f.Name == ""
	if !isPadding || runtime.GOARCH == "arm64" && runtime.GOOS != "darwin" {
		l.align = max(l.align, align)
	}
	if !isPadding {
		l.Fields = append(l.Fields, f.Field)
		l.hasConst = l.hasConst || !f.Type.Assignable()
	}
}

// index names the fields that have been placed. The first of two with one name wins.
func (s *Scope) index(r *Record) {
	for i := range r.Fields {
		f := &r.Fields[i]
		if f.Name != "" {
			s.addMember(r, f)
			continue
		}
		for _, inner := range f.Type.Record.members {
			lifted := *inner
			lifted.Offset += f.Offset
			lifted.Type = s.Qualified(inner.Type, f.Type.Qualifiers)
			s.addMember(r, &lifted)
		}
	}
}

func (s *Scope) addMember(r *Record, f *Field) {
	if r.members == nil {
		r.members = map[string]*Field{}
	}
	if r.members[f.Name] == nil && s.names < maxNames {
		r.members[f.Name] = f
		s.names++
	}
}
