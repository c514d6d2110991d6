package backend

import (
	"encoding/binary"
	"slices"
)

// Pool gathers the float constants that a trace reads from the end of its code.
type Pool struct {
	constants []int64
	uses      []poolUse
}

type poolUse struct{ at, index int }

// Emptied returns an empty pool with p's memory.
func (p *Pool) Emptied() Pool { return Pool{p.constants[:0], p.uses[:0]} }

// Use notes that the code at an offset needs a constant.
func (p *Pool) Use(at int, bits int64) {
	i := slices.Index(p.constants, bits)
	if i < 0 {
		i, p.constants = len(p.constants), append(p.constants, bits)
	}
	p.uses = append(p.uses, poolUse{at, i})
}

// AppendTo calls aim with the offsets of each use and its constant, and then
// appends the constants to code.
func (p *Pool) AppendTo(code []byte, aim func(use, constant int)) []byte {
	if len(p.uses) == 0 {
		return code
	}
	padding := -len(code) & 7
	for _, u := range p.uses {
		aim(u.at, len(code)+padding+8*u.index)
	}
	code = append(code, make([]byte, padding)...)
	for _, bits := range p.constants {
		code = binary.LittleEndian.AppendUint64(code, uint64(bits))
	}
	return code
}
