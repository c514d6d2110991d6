package gcrt

import "unsafe"

// The C API does the commonest work on tables and strings itself, in
// capi/internal/cside/heap.c. A change to how the heap finds a key, hashes or finds a
// short string, lays out a table or grows a small one must be made there too.

// Internals has the addresses in a heap that C reads. It is struct internals there.
type Internals struct {
	Shapes, Lookups Addr // of slices
	Strings, Seed   Addr
	Phase, Events   Addr
}

// Internals returns the addresses for h.
func (h *Heap) Internals() Internals {
	return Internals{AddrOf(&h.shapes.all), AddrOf(&h.shapes.lookups), AddrOf(&h.strings), AddrOf(&h.strings.seed), AddrOf(&h.phase), AddrOf(&h.Events)}
}

// What C relies on beyond layout.go.
const (
	BlockSize     = blockSize
	BlockMarks    = unsafe.Offsetof(block{}.marks)
	ShapeSize     = unsafe.Sizeof(shape{})
	ShapeKeys     = unsafe.Offsetof(shape{}.keys)
	StringsPivot  = unsafe.Offsetof(stringTable{}.pivot)
	StringsGroups = unsafe.Offsetof(stringTable{}.groups)
	StringsMask   = unsafe.Offsetof(stringTable{}.mask)
	GroupSlots    = groupSlots
	SegmentGroups = segmentGroups
	UsedAsMeta    = usedAsMeta
	// From the phase SparingStrings on, an unmarked string needs the heap before it is used.
	SparingStrings = uint8(clearingKeys)
)
