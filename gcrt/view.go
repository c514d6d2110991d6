package gcrt

import "unsafe"

// A View is a userdata that stands for foreign memory, such as a Go struct: a
// class that says what is there, an address, and a handle that keeps the memory
// alive. There is at most one for a class and an address, so views compare as
// any userdata do. Go's heap does not move its objects.
//
// An inline view has a small value, free of pointers, in its own cell instead,
// and no handle.
type View struct {
	Userdata
	Address Addr
	// room is the bytes that follow in the cell. With Address, it reads as a [Block].
	room   int64
	Class  ClassID
	Inline bool
}

// ClassID names one of a state's kinds of view. The interpreter has the classes.
type ClassID uint32

// MaxInlineValue is the size of the largest value that a view can hold itself.
const MaxInlineValue = 64

// The offsets and the size that machine code relies on.
const (
	UserdataFormAt    = int32(unsafe.Offsetof(Userdata{}.Form))
	UserdataNumValues = int32(unsafe.Offsetof(Userdata{}.NumValues))
	UserdataHandle    = int32(unsafe.Offsetof(Userdata{}.Handle))
	ViewRoom          = int32(unsafe.Offsetof(View{}.room))
	ViewAddress       = int32(unsafe.Offsetof(View{}.Address))
	ViewClass         = int32(unsafe.Offsetof(View{}.Class))
	ViewInline        = int32(unsafe.Offsetof(View{}.Inline))
	ViewSize          = 48
)

var _ [ViewSize - unsafe.Sizeof(View{})]byte

type viewKey struct {
	address Addr
	class   uint64 // a whole word, so that the key hashes as plain bytes
}

// viewTable has every view that is not inline, and keeps none alive.
type viewTable struct {
	all map[viewKey]Addr
	// recent has some of them, since scripts name the same few again and again.
	recent [64]Addr
}

func (t *viewTable) recentView(key viewKey) *Addr {
	return &t.recent[(uint64(key.address)>>3+key.class*5)%uint64(len(t.recent))]
}

// find returns zero if there is no such view.
func (t *viewTable) find(key viewKey) Addr {
	recent := t.recentView(key)
	if *recent == 0 || At[View](*recent).Address != key.address || uint64(At[View](*recent).Class) != key.class {
		*recent = t.all[key]
	}
	return *recent
}

func (t *viewTable) forget(key viewKey, view Addr) {
	*t.recentView(key) = 0
	if t.all[key] == view {
		delete(t.all, key)
	}
}

// View returns v if it is a view, and otherwise nil.
func (v Value) View() *View {
	if v.Tag != TagUserdata || v.Userdata().Form != ViewForm {
		return nil
	}
	return At[View](v.Addr())
}

// InlineViewSize returns the size of a view that holds so many bytes.
func InlineViewSize(bytes int) int { return ViewSize + roundUp(bytes) }

func (v *View) size() int { return InlineViewSize(int(v.room)) }

// ViewOf returns the view of the given class at p. A new one gets the metatable.
func (h *Heap) ViewOf(class ClassID, meta *Table, p unsafe.Pointer) *View {
	if v := h.findView(class, p); v != nil {
		return v
	}
	return h.makeView(h.alloc(ViewSize), class, meta, p)
}

// RawViewOf is ViewOf on behalf of machine code. Like [Heap.AllocRaw], it cannot fail.
func (h *Heap) RawViewOf(class ClassID, meta *Table, p unsafe.Pointer) *View {
	if v := h.findView(class, p); v != nil {
		return v
	}
	return h.makeView(h.AllocRaw(ViewSize), class, meta, p)
}

func (h *Heap) findView(class ClassID, p unsafe.Pointer) *View {
	if h.views != nil {
		if a := h.views.find(viewKey{Addr(uintptr(p)), uint64(class)}); a != 0 && h.Revive(Value{uint64(a), TagUserdata}) {
			return At[View](a)
		}
	}
	return nil
}

func (h *Heap) makeView(cell Addr, class ClassID, meta *Table, p unsafe.Pointer) *View {
	v := At[View](cell)
	*v = View{Userdata: Userdata{Header: Header{Tag: TagUserdata}, Form: ViewForm, Meta: AddrOf(meta)}, Class: class}
	h.Relocate(v, p)
	return v
}

// NewInlineView returns a view with room for size bytes, which are zero.
func (h *Heap) NewInlineView(class ClassID, meta *Table, size int) *View {
	a := h.alloc(InlineViewSize(size))
	v := At[View](a)
	*v = View{Userdata{Header: Header{Tag: TagUserdata}, Form: ViewForm, Meta: AddrOf(meta)}, a + ViewSize, int64(size), class, true}
	clear(bytesAt(v.Address, size))
	return v
}

// Relocate makes a new or inline view the one for p, which has none of its class.
func (h *Heap) Relocate(v *View, p unsafe.Pointer) {
	if h.views == nil {
		h.views = &viewTable{all: map[viewKey]Addr{}}
	}
	views, class, self := h.views, uint64(v.Class), AddrOf(v)
	v.Address, v.Inline = Addr(uintptr(p)), false
	// The function is also what keeps p alive.
	v.Handle = h.newHandle(self, Release(func() { views.forget(viewKey{Addr(uintptr(p)), class}, self) }))
	key := viewKey{v.Address, class}
	views.all[key], *views.recentView(key) = self, self
}

// WasInline reports whether v was made to hold a value, rather than to point to one.
func (v *View) WasInline() bool { return v.room != 0 }
