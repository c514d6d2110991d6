package lua

import (
	"unsafe"

	"github.com/luajitgo/luajitgo/gcrt"
)

// nameCache has the engine's strings for recent field names, which hosts spell
// out on every access. It keeps nothing alive, so it is emptied as the engine collects.
type nameCache [64]recentName

// A recentName is a short string, and its slot in the last shape to have had it.
type recentName struct {
	text  gcrt.Addr
	shape gcrt.ShapeID
	// slot counts from one. Zero says that there is no such shape.
	slot, length uint16
}

// place takes a key that is not empty.
func (c *nameCache) place(key string) *recentName {
	n := uint(len(key))
	return &c[(n+uint(key[0])*5+uint(key[n-1])*11)%uint(len(c))]
}

func (n *recentName) is(key string) bool {
	return int(n.length) == len(key) && unsafe.String((*byte)((n.text+gcrt.StringBytes).Pointer()), len(key)) == key
}

// name returns key as a string of the engine. It does not collect.
func (w *world) name(key string) *gcrt.String {
	if key == "" || len(key) > gcrt.MaxShort {
		return w.m.NewString(key)
	}
	recent := w.names.place(key)
	if !recent.is(key) {
		*recent = recentName{text: gcrt.AddrOf(w.m.NewString(key)), length: uint16(len(key))}
	}
	return gcrt.At[gcrt.String](recent.text)
}

// field returns t[key], and notes where it was. It does not collect.
func (w *world) field(t *gcrt.Table, key string) gcrt.Value {
	name := w.name(key)
	v := w.m.Get(t, name.Value())
	if !v.IsNil() && key != "" && name.IsShort() {
		if slot := w.m.SlotOf(t.Shape, name); slot >= 0 {
			recent := w.names.place(key)
			recent.shape, recent.slot = t.Shape, uint16(slot+1)
		}
	}
	return v
}
