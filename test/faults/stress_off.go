//go:build !stress

package faults

import "github.com/luajitgo/luajitgo/interp"

var stressFaults []fault

func memoryInUse() int64       { return 0 }
func verify(m *interp.Machine) { m.Heap.Collect() }
