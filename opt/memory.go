package opt

import "github.com/luajitgo/luajitgo/ir"

// split returns the object that the address r is in, and its offset there.
func (b *Builder) split(r ir.Ref) (ir.Ref, int32) {
	if in := b.At(r); in.Op == ir.OpInner {
		return in.A, in.Offset
	}
	return r, 0
}

// escape notes that pointers the builder cannot follow may now reach r's object.
func (b *Builder) escape(r ir.Ref) {
	object, _ := b.split(r)
	b.facts[object].escaped = true
}

// private reports whether r is an allocation that only its own name reaches.
func (b *Builder) private(r ir.Ref) bool { return b.At(r).Op == ir.OpAlloc && !b.facts[r].escaped }

// distinct reports whether x and y surely are different objects, since one is
// an allocation that the other is older than or cannot have got hold of.
func (b *Builder) distinct(x, y ir.Ref) bool {
	newer := func(x, y ir.Ref) bool {
		return b.At(x).Op == ir.OpAlloc && (y < x || b.At(y).Op == ir.OpAlloc || b.IsConst(y) || b.private(x))
	}
	return x != y && (newer(x, y) || newer(y, x))
}

// maxOffset keeps the constant parts of an address far from overflowing.
const maxOffset = 1 << 24

// normalise moves the constant parts of an address into its offset.
func (b *Builder) normalise(in *ir.Inst) {
	object, offset := b.split(in.A)
	in.A, in.Offset = object, in.Offset+offset
	if in.B == ir.None {
		in.Scale = 0
		return
	}
	index, addend := ir.None, in.B
	if def := b.definition(in.B); def.Op == ir.OpAdd {
		index, addend = def.A, def.B
	}
	if k, ok := b.IntOf(addend); ok && -maxOffset < k && k < maxOffset && -maxOffset < in.Offset && in.Offset < maxOffset {
		in.B, in.Offset = b.Known(index), in.Offset+int32(k)*int32(in.Scale)
		if in.B == ir.None || b.IsConst(in.B) {
			b.normalise(in)
		}
	}
}

type overlap uint8

const (
	disjoint overlap = iota
	possible
	same
)

// alias compares two accesses of one class.
func (b *Builder) alias(x, y *ir.Inst) overlap {
	switch {
	case x.Key != y.Key && x.Key != 0 && y.Key != 0:
		return disjoint
	case b.Known(x.A) != b.Known(y.A) && x.Class == ir.Foreign:
		// Any sum can be an address here, so an allocation is apart only from others, and
		// from addresses that cannot have been computed from its own.
		if b.At(x.A).Op == ir.OpAlloc && b.At(y.A).Op == ir.OpAlloc || b.private(x.A) || b.private(y.A) {
			return disjoint
		}
	case b.Known(x.A) != b.Known(y.A):
		if b.distinct(x.A, y.A) || b.IsConst(x.A) && b.IsConst(y.A) && x.Offset == y.Offset && x.B == ir.None && y.B == ir.None {
			return disjoint
		}
	case x.Scale == y.Scale:
		indexX, offsetX := b.indexOf(x)
		indexY, offsetY := b.indexOf(y)
		switch {
		case indexX != indexY:
		case offsetX == offsetY && x.Width == y.Width:
			return same
		case offsetX+int64(x.Width) <= offsetY || offsetY+int64(y.Width) <= offsetX:
			return disjoint
		}
	}
	return possible
}

// indexOf returns an access's index and offset, with a constant moved from the
// one to the other. Within an iteration normalise has done that. Here it shows
// that a[i-1] is what the previous iteration called a[i].
func (b *Builder) indexOf(in *ir.Inst) (ir.Ref, int64) {
	if def := b.At(in.B); def.Op == ir.OpAdd && b.IsConst(def.B) && b.Within(def.B, -maxOffset, maxOffset) {
		return def.A, int64(in.Offset) + int64(b.At(def.B).Imm)*int64(in.Scale)
	}
	return in.B, int64(in.Offset)
}

// stackBuckets is the number of chains that the words of the stack are spread over.
const stackBuckets = 128

// chainOf returns the chain with every access that in may overlap. One to the stack
// is at a fixed offset, within one word.
func (b *Builder) chainOf(in *ir.Inst) *ir.Ref {
	if in.Class == ir.Stack {
		return &b.byWord[in.Offset>>3&(stackBuckets-1)]
	}
	return &b.byClass[in.Class]
}

// searchLimit bounds the accesses that one is compared with, which keeps long
// traces linear.
const searchLimit = 200

// content returns the value that in's place is known to hold, or None.
func (b *Builder) content(in *ir.Inst) (value ir.Ref, stored bool) {
	since := b.exec
	if !b.private(in.A) || in.Class == ir.Foreign {
		since = max(since, b.fences[in.Class])
	}
	for r, n := *b.chainOf(in), 0; r > since && n < searchLimit; r, n = b.facts[r].previous, n+1 {
		old := b.At(r)
		switch overlap := b.alias(in, old); {
		case overlap == same && old.Op == ir.OpLoad:
			return b.Known(r), false
		case overlap == same:
			return b.Known(old.C), true
		case overlap == possible && old.Op == ir.OpStore && in.Class != ir.Fixed:
			return ir.None, false
		}
	}
	return ir.None, false
}

func (b *Builder) load(in ir.Inst) ir.Ref {
	b.normalise(&in)
	value, stored := b.content(&in)
	if value == ir.None || in.Width < 8 && b.At(value).Type != in.Type {
		// What comes out may point into the object, or to one stored in it.
		if in.Width == 8 && in.Type == ir.Int {
			b.escape(in.A)
		}
		return b.add(in, b.chainOf(&in))
	}
	if stored {
		b.fired("forward store")
	} else {
		b.fired("forward load")
	}
	if in.Class == ir.Foreign {
		value = b.Narrow(value, in.Place)
	}
	return b.As(in.Type, value)
}

// store adds a store, unless the place holds its value.
func (b *Builder) store(in ir.Inst) {
	b.normalise(&in)
	// A float32 is converted on its way, which can also change a NaN.
	converts := in.Width < 8 && b.At(in.C).Type == ir.Float
	switch def := b.definition(in.C); {
	case in.Width == 8 && (def.Op == ir.OpFloatBits || def.Op == ir.OpBitsFloat), converts && def.Op == ir.OpToSingle:
		in.C = def.A
	}
	if value, _ := b.content(&in); value == in.C && !converts {
		b.fired("redundant store")
		return
	}
	if object, _ := b.split(in.C); object != in.A {
		b.escape(in.C)
	}
	b.add(in, b.chainOf(&in))
}
