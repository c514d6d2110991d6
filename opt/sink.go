package opt

import (
	"cmp"
	"slices"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/ir"
)

// sinkAllocs delays each allocation, and the stores into it, until something
// needs the object itself. Loads from it have been forwarded already, so often
// nothing does. An exit before that point describes the object in its snapshot.
//
// An object can stay sunk from one iteration to the next if its counterpart in
// the loop's body stays sunk too. The pass assumes so, and starts again with
// the object made before the loop if that turns out wrong.
func sinkAllocs(b *Builder) {
	if b.sinker == nil {
		b.sinker = &sinker{pinned: map[ir.Ref]bool{}}
	}
	s := b.sinker
	clear(s.pinned)
	for s.in = b.Trace; !s.run(); {
	}
	b.Trace, s.out = s.out, s.in
}

// zeroed returns n zero elements, in the memory of old if that is enough.
func zeroed[T any](old []T, n ir.Ref) []T { return append(old[:0], make([]T, n)...) }

// sunk is an allocation, which is real once made is set.
type sunk struct {
	id     uint32
	size   int32
	isView bool
	fields []ir.Field // their values are references of the input
	made   ir.Ref
}

type sinker struct {
	in, out ir.Trace
	to      []ir.Ref // what each instruction of the input became
	names   []ir.Ref // and the OpSunk for it
	objects []*sunk  // by the input's references
	order   []ir.Ref // the allocations
	// pinned holds the allocations that must be real before the loop.
	pinned map[ir.Ref]bool
	retry  bool
	// lastIn is the snapshot converted last, and lastOut the result, which
	// stands until an object changes.
	lastIn, lastOut ir.SnapID
}

func (s *sinker) run() bool {
	s.out.Reset()
	s.to, s.names, s.objects = zeroed(s.to, s.in.End()), zeroed(s.names, s.in.End()), zeroed(s.objects, s.in.End())
	s.to[ir.Base], s.to[ir.Context] = ir.Base, ir.Context
	s.order, s.retry, s.lastIn = s.order[:0], false, 0
	for r := ir.First; r < s.in.End(); r++ {
		s.convert(r)
	}
	s.countSunk()
	return !s.retry
}

// pending returns the sunk allocation that r points into, or None.
func (s *sinker) pending(r ir.Ref) (object ir.Ref, offset int32) {
	if in := s.in.At(r); in.Op == ir.OpInner {
		r, offset = in.A, in.Offset
	}
	if o := s.objects[r]; o != nil && o.made == ir.None {
		return r, offset
	}
	return ir.None, 0
}

func (s *sinker) inBody(object ir.Ref) bool { return s.out.Loop != ir.None && object < s.in.Loop }

func (s *sinker) convert(r ir.Ref) {
	in := *s.in.At(r)
	switch in.Op {
	case ir.OpNop, ir.OpConst:
		return
	case ir.OpAlloc:
		s.order = append(s.order, r)
		s.objects[r] = &sunk{id: uint32(len(s.order)), size: int32(in.Imm), isView: in.IsView(), fields: make([]ir.Field, 0, in.Imm/4)}
		return
	case ir.OpInner:
		if object, _ := s.pending(r); object != ir.None {
			return
		}
	case ir.OpStore:
		if object, _ := s.pending(in.A); object != ir.None && s.objects[object].admits(&in) && !s.inBody(object) {
			s.objects[object].set(ir.Field{Place: in.Place, Value: in.C})
			s.lastIn = 0
			return
		}
	case ir.OpLoop:
		s.enterLoop()
	case ir.OpRepeat:
		s.closeLoop()
	}
	for _, operand := range in.Operands() {
		*operand = s.real(*operand)
	}
	if in.Snap != 0 {
		in.Snap = s.snapshot(in.Snap)
	}
	s.to[r] = s.out.Append(in)
	if in.Op == ir.OpLoop {
		s.out.Loop = s.to[r]
	}
}

// admits reports whether a snapshot can describe what a store leaves. Fields must
// not overlap in part, which only those of foreign memory can.
func (o *sunk) admits(store *ir.Inst) bool {
	if store.B != ir.None || store.Class != ir.Foreign {
		return store.B == ir.None
	}
	from, to := store.Offset, store.Offset+int32(store.Width)
	return from >= 0 && to <= o.size && from%int32(store.Width) == 0 && !slices.ContainsFunc(o.fields, func(f ir.Field) bool {
		return f.Offset < to && from < f.Offset+int32(f.Width) && f.Width != store.Width
	})
}

func (o *sunk) set(f ir.Field) {
	i, found := slices.BinarySearchFunc(o.fields, f, func(a, b ir.Field) int { return cmp.Compare(a.Offset, b.Offset) })
	if found {
		o.fields[i] = f
	} else {
		o.fields = slices.Insert(o.fields, i, f)
	}
}

// real returns r in the output, making its object if that is still sunk.
func (s *sinker) real(r ir.Ref) ir.Ref {
	if r == ir.None || s.to[r] != ir.None {
		return s.to[r]
	}
	switch in := *s.in.At(r); in.Op {
	case ir.OpAlloc:
		s.make(r)
	case ir.OpInner:
		in.A = s.real(in.A)
		if s.to[r] == ir.None {
			s.to[r] = s.out.Append(in)
		}
	case ir.OpConst:
		s.to[r] = s.out.Append(in)
	}
	return s.to[r]
}

func (s *sinker) make(r ir.Ref) {
	if s.inBody(r) {
		s.pinned[r], s.retry = true, true
	}
	o := s.objects[r]
	if o.isView {
		o.made = s.lookUp(s.in.At(r), o)
		s.to[r], s.lastIn = o.made, 0
		return
	}
	o.made = s.out.Append(*s.in.At(r))
	s.to[r], s.lastIn = o.made, 0
	for fields := o.fields; len(fields) > 0; {
		f, n := fields[0], 1
		if word, count := s.constantWord(fields); count > 1 {
			f.Width, n = 8, count
			f.Value = s.out.Append(ir.Inst{Op: ir.OpConst, Type: ir.Int, Imm: word})
		} else {
			f.Value = s.real(f.Value)
		}
		s.out.Append(ir.Inst{Op: ir.OpStore, Place: f.Place, A: o.made, C: f.Value})
		fields = fields[n:]
	}
}

// lookUp adds the call that finds or makes a view.
func (s *sinker) lookUp(alloc *ir.Inst, view *sunk) ir.Ref {
	call := ir.Inst{Op: ir.OpCall, Type: ir.Int, Place: ir.Place{Key: alloc.Key}}
	for _, f := range view.fields {
		switch f.Offset {
		case gcrt.ViewAddress:
			call.A = s.real(f.Value)
		case gcrt.ViewClass:
			call.B = s.real(f.Value)
		}
	}
	return s.out.Append(call)
}

// constantWord merges the leading constant fields that share a word, if the
// first starts it. The bytes between are undefined anyway, and later fields are
// stored after it.
func (s *sinker) constantWord(fields []ir.Field) (word uint64, count int) {
	if fields[0].Offset%8 != 0 {
		return 0, 0
	}
	for _, f := range fields {
		if f.Offset/8 != fields[0].Offset/8 || !s.in.IsConst(f.Value) {
			break
		}
		word |= f.Stored(s.in.At(f.Value).Type, s.in.At(f.Value).Imm) << (8 * (f.Offset % 8))
		count++
	}
	return word, count
}

func (s *sinker) enterLoop() {
	for _, r := range s.order {
		if s.pinned[r] {
			s.real(r)
		}
	}
	for r := ir.First; r < s.in.Loop; r++ {
		if in := s.in.At(r); in.Op == ir.OpInner && s.to[in.A] != ir.None {
			s.real(r)
		}
	}
	s.lastIn = 0
}

// closeLoop makes the objects that the next iteration takes as real ones, and
// checks those that it takes as sunk.
func (s *sinker) closeLoop() {
	s.out.Next = append(s.out.Next, make([]ir.Ref, s.out.Loop)...)
	for _, r := range s.in.Phis {
		if object, _ := s.pending(r); object == ir.None {
			s.real(s.in.Next[r])
		}
	}
	// Only snapshots can have used the fields of a sunk object.
	seen := map[ir.Ref]bool{}
	var stay []ir.Ref
	var carry func(r ir.Ref)
	carry = func(r ir.Ref) {
		if !s.in.Varies(r) || r > s.in.Loop || seen[r] {
			return
		}
		seen[r] = true
		object, _ := s.pending(r)
		if object == ir.None {
			s.real(s.in.Next[r])
			carry(s.in.Next[r])
			return
		}
		stay = append(stay, object)
		for _, f := range s.objects[object].fields {
			if inner, _ := s.pending(f.Value); inner == ir.None && s.in.At(s.in.Next[f.Value]).Op == ir.OpNop {
				s.pinned[object], s.retry = true, true
			} else {
				carry(f.Value)
			}
		}
	}
	for _, r := range s.in.Phis {
		carry(r)
	}
	for _, object := range stay {
		if next := s.objects[s.in.Next[object]]; next == nil || next.made != ir.None || len(next.fields) != len(s.objects[object].fields) {
			s.pinned[object], s.retry = true, true
		}
	}
	for r := ir.First; r < s.in.Loop; r++ {
		if to := s.to[r]; to != ir.None && to < s.out.Loop {
			if next := s.in.Next[r]; s.in.IsConst(next) {
				s.out.Next[to] = s.real(next)
			} else {
				s.out.Next[to] = s.to[next]
			}
		}
	}
}

func (s *sinker) snapshot(id ir.SnapID) ir.SnapID {
	if id == s.lastIn {
		return s.lastOut
	}
	snap := s.in.Snapshots[id]
	snap.Entries = s.out.CopyEntries(snap.Entries)
	var objects []*sunk
	describe := func(r ir.Ref) ir.Ref {
		object, offset := s.pending(r)
		if object == ir.None {
			return s.real(r)
		}
		o := s.objects[object]
		if !slices.Contains(objects, o) {
			objects = append(objects, o)
		}
		if s.names[r] == ir.None {
			s.names[r] = s.out.Append(ir.Inst{Op: ir.OpSunk, Type: ir.Int, Place: ir.Place{Key: o.id, Offset: offset}})
		}
		return s.names[r]
	}
	for i := range snap.Entries {
		e := &snap.Entries[i]
		e.Tag, e.Bits = s.real(e.Tag), describe(e.Bits)
	}
	for i := 0; i < len(objects); i++ {
		o := ir.Object{ID: objects[i].id, Size: objects[i].size, IsView: objects[i].isView, Fields: slices.Clone(objects[i].fields)}
		for j := range o.Fields {
			o.Fields[j].Value = describe(o.Fields[j].Value)
		}
		snap.Objects = append(snap.Objects, o)
	}
	s.lastIn, s.lastOut = id, s.out.AddSnapshot(snap)
	return s.lastOut
}

// countSunk has each part's first poll count the allocations that it no longer makes.
func (s *sinker) countSunk() {
	var polls [2]*ir.Inst
	part := func(r ir.Ref) int {
		if s.in.Loop != ir.None && r > s.in.Loop {
			return 1
		}
		return 0
	}
	for r := ir.First; r < s.in.End(); r++ {
		if s.in.At(r).Op == ir.OpPoll && polls[part(r)] == nil {
			polls[part(r)] = s.out.At(s.to[r])
		}
	}
	for _, r := range s.order {
		if poll := polls[part(r)]; poll != nil && s.objects[r].made == ir.None && !s.objects[r].isView {
			poll.Imm++
		}
	}
}
