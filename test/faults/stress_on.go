//go:build stress

package faults

import (
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

var stressFaults = []fault{{"refusal of allocation", func(m *interp.Machine, _ *Probe, n int64) func() bool {
	m.FailAllocation(n)
	return func() bool { return m.FailAllocation(0) }
}}}

func memoryInUse() int64       { return gcrt.MemoryInUse() }
func verify(m *interp.Machine) { m.Verify() }
