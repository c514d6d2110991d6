package frontend

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
)

// Dump returns p as a binary chunk, without debug information if strip is set.
// chunk.go describes the format.
func Dump(p *Proto, strip bool) []byte {
	w := chunkWriter{strip: strip, out: make([]byte, 0, 128+len(p.Source)+12*len(p.Code))}
	if p.Dialect != Lua54 {
		w.written = map[string]int{}
	}
	for _, field := range headers[p.Dialect.Version()] {
		w.out = append(w.out, field.bytes...)
	}
	w.bytes(byte(len(p.Upvalues)))
	revision := len(w.out) - 2
	w.function(p, nil)
	if p.Dialect == LuaJIT && p.needsLuaJIT() {
		w.out[revision] = luaJITRevision[0]
	}
	return w.out
}

// needsLuaJIT reports whether p, or a function in it, has what Lua 5.1 cannot run.
func (p *Proto) needsLuaJIT() bool {
	return slices.ContainsFunc(p.Code, func(i Instruction) bool { return !Lua51.has(i.Op()) }) ||
		slices.ContainsFunc(p.Constants, func(k Constant) bool { return k.Kind.IsCData() }) ||
		slices.ContainsFunc(p.Protos, (*Proto).needsLuaJIT)
}

type chunkWriter struct {
	out     []byte
	strip   bool
	written map[string]int // nil if the format does not share strings
}

func (w *chunkWriter) bytes(b ...byte) { w.out = append(w.out, b...) }

func bit(set bool, mask byte) byte {
	if set {
		return mask
	}
	return 0
}

// size writes n in groups of 7 bits, highest first, and marks the last.
func (w *chunkWriter) size(n int) {
	for shift := (bits.Len(uint(n)) - 1) / 7 * 7; shift > 0; shift -= 7 {
		w.bytes(byte(n>>shift) & 0x7f)
	}
	w.out = append(w.out, byte(n)|0x80)
}

// optionalString writes a size of 0 for no string, and otherwise its length plus 1.
func (w *chunkWriter) optionalString(s string, present bool) {
	var index int
	var seen bool
	if w.written != nil {
		index, seen = w.written[s]
	}
	switch {
	case !present:
		w.size(0)
		return
	case seen:
		w.size(2*index + 1)
		return
	case w.written != nil:
		w.written[s] = len(w.written)
		w.size(2 * (len(s) + 1))
	default:
		w.size(len(s) + 1)
	}
	w.out = append(w.out, s...)
}

func (w *chunkWriter) function(p, parent *Proto) {
	inherits := parent != nil && !parent.SourceStripped && parent.Source == p.Source
	w.optionalString(p.Source, !w.strip && !p.SourceStripped && !inherits)
	w.size(p.LineDefined)
	w.size(p.LastLineDefined)
	flags := bit(p.IsVararg, flagVararg) | bit(p.NeedsArg, flagNeedsArg) | bit(p.VarargTable, flagVarargTable)
	w.bytes(p.NumParams, flags, p.MaxStack)

	w.size(len(p.Code))
	for _, i := range p.Code {
		w.out = binary.LittleEndian.AppendUint32(w.out, uint32(i))
	}
	w.size(len(p.Constants))
	for _, k := range p.Constants {
		w.constant(k)
	}
	w.size(len(p.Upvalues))
	for _, u := range p.Upvalues {
		w.bytes(bit(u.InStack, 1), u.Index, byte(u.Kind))
	}
	w.size(len(p.Protos))
	for _, inner := range p.Protos {
		w.function(inner, p)
	}
	if w.strip {
		p = &Proto{}
	}
	w.debugInfo(p)
}

func (w *chunkWriter) constant(k Constant) {
	switch k.Kind {
	case ConstNil:
		w.bytes(byte(tagNil))
	case ConstFalse:
		w.bytes(byte(tagFalse))
	case ConstTrue:
		w.bytes(byte(tagTrue))
	case ConstInt:
		w.number(tagInt, uint64(k.Int))
	case ConstInt64:
		w.number(tagInt64, uint64(k.Int))
	case ConstUint64:
		w.number(tagUint64, uint64(k.Int))
	case ConstImaginary:
		w.number(tagImaginary, math.Float64bits(k.Float))
	case ConstFloat:
		w.number(tagFloat, math.Float64bits(k.Float))
	case ConstString:
		tag := tagShortString
		if len(k.Str) > MaxShortString {
			tag = tagLongString
		}
		w.bytes(byte(tag))
		w.optionalString(k.Str, true)
	}
}

func (w *chunkWriter) number(tag constantTag, bits uint64) {
	w.out = binary.LittleEndian.AppendUint64(append(w.out, byte(tag)), bits)
}

func (w *chunkWriter) debugInfo(p *Proto) {
	w.size(len(p.Lines))
	var absolute []int
	previous, run := p.LineDefined, 0
	for pc, line := range p.Lines {
		step := int(line) - previous
		if step <= absoluteLine || step >= -absoluteLine || run == maxRelativeLines {
			absolute = append(absolute, pc)
			step, run = absoluteLine, 0
		}
		w.out = append(w.out, byte(step))
		previous = int(line)
		run++
	}
	w.size(len(absolute))
	for _, pc := range absolute {
		w.size(pc)
		w.size(int(p.Lines[pc]))
	}

	w.size(len(p.Locals))
	for _, v := range p.Locals {
		w.optionalString(v.Name, true)
		w.size(v.StartPC)
		w.size(v.EndPC)
	}
	w.size(len(p.Upvalues))
	for _, u := range p.Upvalues {
		w.optionalString(u.Name, u.Name != "")
	}
}
