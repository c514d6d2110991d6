package gcrt

// CountOutside brings collections nearer on behalf of memory in Go's heap that
// some new object keeps. Go needs about twice its size to free it afterwards,
// and a part of such objects will have grown old.
func (h *Heap) CountOutside(bytes int64) {
	h.majorAt -= 2 * bytes
	h.Hasten(2 * bytes)
}
