//go:build !stress

package gcrt

// Stress reports whether the build has the collector's test modes.
const Stress = false

const stressShift = 0

type faults struct{}

// SetStress does nothing without the stress tag.
func (h *Heap) SetStress(allocations, cycles int64) { _ = h.faults }

// Unstressed runs f.
func (*Heap) Unstressed(f func()) { f() }

func (*Heap) countAllocation() bool    { return false }
func (*Heap) verify()                  {}
func poison(Addr)                      {}
func poisonBytes(Addr, int)            {}
func (*Heap) verifying(Addr, Tag) bool { return false }
func (*Heap) stressDividesCycle() bool { return false }
func (*Heap) stressWork() work         { return 0 }
