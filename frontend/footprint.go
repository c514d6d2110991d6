package frontend

import "unsafe"

// Footprint estimates the bytes of Go memory that a main function keeps alive,
// with the functions nested in it. It counts a shared string at each use.
func (p *Proto) Footprint() int64 { return p.footprintWithin("") }

func (p *Proto) footprintWithin(source string) int64 {
	size := int64(unsafe.Sizeof(*p)) + sliceBytes(p.Code) + sliceBytes(p.Lines) +
		sliceBytes(p.Constants) + sliceBytes(p.Upvalues) + sliceBytes(p.Protos) + sliceBytes(p.Locals)
	if unsafe.StringData(p.Source) != unsafe.StringData(source) {
		size += int64(len(p.Source))
	}
	for i := range p.Constants {
		size += int64(len(p.Constants[i].Str))
	}
	for i := range p.Upvalues {
		size += int64(len(p.Upvalues[i].Name))
	}
	for i := range p.Locals {
		size += int64(len(p.Locals[i].Name))
	}
	for _, inner := range p.Protos {
		size += inner.footprintWithin(p.Source)
	}
	return size
}

func sliceBytes[T any](s []T) int64 { return int64(cap(s)) * int64(unsafe.Sizeof(s[0])) }
