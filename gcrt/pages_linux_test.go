package gcrt

import (
	"bytes"
	"os"
	"testing"
)

// Linux allows a process 65,530 mappings, and Go's runtime dies without another.
func TestMappingsDoNotGrowWithObjects(t *testing.T) {
	mappings := func() int {
		list, err := os.ReadFile("/proc/self/maps")
		if err != nil {
			t.Skip(err)
		}
		return bytes.Count(list, []byte("\n"))
	}
	h, before := newRootedHeap(t), mappings()
	for i := range 10000 {
		if s, _ := h.NewLongString(maxSmall + 100); i%2 == 0 {
			h.roots = append(h.roots, s.Value())
		}
	}
	h.Collect()
	h.Trim()
	if added := mappings() - before; added > 50 {
		t.Errorf("5000 large objects with holes between them take %d mappings", added)
	}
	pool.Lock()
	defer pool.Unlock()
	if pool.warm.bytes > 4<<20 {
		t.Errorf("%d bytes of the holes stay resident", pool.warm.bytes)
	}
}
