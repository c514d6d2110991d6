package frontend

import (
	"encoding/binary"
	"fmt"
	"math"
	"strings"
)

// Undump reads a binary chunk of dialect d, and verifies its structure. Bytes
// after its end are ignored. Its errors are of type [*Error].
func Undump(chunk, chunkName string, d Dialect) (*Proto, error) {
	return UndumpPieces(chunk, nil, chunkName, d)
}

// UndumpPieces is Undump for a chunk that more continues, unless that is nil.
// It asks for no piece after the chunk's end.
func UndumpPieces(chunk string, more Reader, chunkName string, d Dialect) (_ *Proto, err error) {
	if d >= NumDialects {
		return nil, &Error{Message: fmt.Sprintf("unknown dialect %d", d)}
	}
	defer catch(&err)
	r := chunkReader{name: chunkName, dialect: d}
	r.open(chunk, more)
	if d != Lua54 && r.has(2) && strings.HasPrefix(r.src, "\x1bLJ") { // 5.4 keeps the reference's words
		r.fail("bad header", "chunk from LuaJIT")
	}
	for _, field := range headers[d.Version()] {
		switch found := r.take(len(field.bytes)); {
		case found == field.bytes:
		case field.bytes == ownRevision && found == luaJITRevision && d.Version() == Lua51:
			if d != LuaJIT {
				r.fail("bad header", "chunk from the LuaJIT dialect")
			}
		default:
			r.fail("bad header", field.mismatch)
		}
	}
	upvalues := int(r.byte())
	p := r.function(&Proto{SourceStripped: true}, 0)
	r.require(upvalues == len(p.Upvalues), "wrong number of upvalues")
	if err := verify(p); err != nil {
		r.fail("bad code", err.Error())
	}
	return p, nil
}

type chunkReader struct {
	window
	pos     int
	texts   textStore
	name    string
	dialect Dialect
	strings []string // those read so far, if the format shares them
}

// fail refuses the chunk for a reason. Lua 5.1 knows only a class of reasons,
// so there the reason follows its message.
func (r *chunkReader) fail(class, reason string) {
	name, _, _ := strings.Cut(r.name, "\x00")
	if IsBinary(name) {
		name = "binary string"
	} else if strings.HasPrefix(name, "@") || strings.HasPrefix(name, "=") {
		name = name[1:]
	}
	message := name + ": bad binary format (" + reason + ")"
	switch r.dialect.Rules().Messages {
	case MessagesLuaJIT:
		adjective := "malformed"
		if class == "bad header" {
			adjective = "incompatible"
		}
		message = name + ": cannot load " + adjective + " bytecode (" + reason + ")"
	case Messages51:
		message = name + ": " + class + " in precompiled chunk"
		if reason != truncated {
			message += " (" + reason + ")"
		}
	}
	panic(&Error{Message: message})
}

const truncated = "truncated chunk"

func (r *chunkReader) require(ok bool, reason string) {
	if !ok {
		r.fail("bad code", reason)
	}
}

func (r *chunkReader) take(n int) string {
	r.expect(n)
	r.pos += n
	return r.src[r.pos-n : r.pos]
}

// expect fails unless n more bytes follow.
func (r *chunkReader) expect(n int) {
	if n > len(r.src)-r.pos && (n > math.MaxInt-r.pos || !r.reach(r.pos+n-1)) {
		r.fail("unexpected end", truncated)
	}
}

func (r *chunkReader) byte() byte {
	if r.pos >= len(r.src) {
		r.expect(1)
	}
	r.pos++
	return r.src[r.pos-1]
}

// littleEndian reads an unsigned number of n bytes.
func (r *chunkReader) littleEndian(n int) (value uint64) {
	for i, b := range []byte(r.take(n)) {
		value |= uint64(b) << (8 * i)
	}
	return value
}

func (r *chunkReader) sizeUpTo(limit int) int {
	if r.pos < len(r.src) && r.src[r.pos]&0x80 != 0 {
		r.pos++
		return int(r.src[r.pos-1] & 0x7f)
	}
	for n := 0; ; {
		b := r.byte()
		r.require(n <= limit>>7, "integer overflow")
		if n = n<<7 | int(b&0x7f); b&0x80 != 0 {
			return n
		}
	}
}

func (r *chunkReader) int() int { return r.sizeUpTo(math.MaxInt32) }

// list reads a count, and returns room for that many items. Each takes at least itemBytes of the
// chunk, so a false count cannot claim memory out of proportion to it.
func list[T any](r *chunkReader, itemBytes int) []T {
	n := r.int()
	if r.expect(n * itemBytes); n == 0 {
		return nil
	}
	return make([]T, n)
}

func (r *chunkReader) optionalString() (s string, present bool) {
	n := r.sizeUpTo(math.MaxInt)
	shares := r.dialect != Lua54
	if shares {
		isReference := n&1 == 1
		if n /= 2; isReference {
			r.require(n < len(r.strings), "invalid string index")
			return r.strings[n], true
		}
	}
	if n == 0 {
		return "", false
	}
	s = r.take(n - 1)
	s = r.texts.keep(s, len(r.src)-r.pos)
	if shares {
		r.strings = append(r.strings, s)
	}
	return s, true
}

// minFunctionBytes is the size of a function whose lists are all empty.
const minFunctionBytes = 14

func (r *chunkReader) function(parent *Proto, depth int) *Proto {
	r.require(depth <= maxDepth, "functions nested too deeply")
	r.held.Functions++
	p := &Proto{Dialect: r.dialect, Source: parent.Source, SourceStripped: parent.SourceStripped}
	if source, ok := r.optionalString(); ok {
		p.Source, p.SourceStripped = source, false
	}
	p.LineDefined, p.LastLineDefined = r.int(), r.int()
	p.NumParams = r.byte()
	flags := r.byte()
	r.require(flags < flagVarargTable<<1, "invalid function flags")
	p.IsVararg, p.NeedsArg, p.VarargTable = flags&flagVararg != 0, flags&flagNeedsArg != 0, flags&flagVarargTable != 0
	p.MaxStack = r.byte()

	code := r.take(4 * r.int())
	p.Code = make([]Instruction, len(code)/4)
	for pc := range p.Code {
		p.Code[pc] = Instruction(binary.LittleEndian.Uint32([]byte(code[4*pc : 4*pc+4])))
	}
	p.Constants = list[Constant](r, 1)
	for i := range p.Constants {
		r.constant(&p.Constants[i])
	}
	p.Upvalues = list[UpvalueDesc](r, 3)
	for i := range p.Upvalues {
		u := &p.Upvalues[i]
		u.InStack, u.Index, u.Kind = r.byte() != 0, r.byte(), VarKind(r.byte())
	}
	p.Protos = list[*Proto](r, minFunctionBytes)
	for i := range p.Protos {
		p.Protos[i] = r.function(p, depth+1)
	}

	p.Lines = r.lines(p.LineDefined)
	p.Locals = list[LocalVar](r, 3)
	for i := range p.Locals {
		v := &p.Locals[i]
		v.Name, v.StartPC, v.EndPC = r.debugName(), r.int(), r.int()
	}
	names := r.int()
	r.expect(names)
	r.require(names == 0 || names == len(p.Upvalues), "wrong number of upvalue names")
	for i := range names {
		p.Upvalues[i].Name = r.debugName()
	}
	return p
}

func (r *chunkReader) debugName() string {
	name, _ := r.optionalString()
	return name
}

func (r *chunkReader) constant(k *Constant) {
	switch constantTag(r.byte()) {
	case tagNil:
		k.Kind = ConstNil
	case tagFalse:
		k.Kind = ConstFalse
	case tagTrue:
		k.Kind = ConstTrue
	case tagInt:
		k.Kind, k.Int = ConstInt, int64(r.littleEndian(8))
	case tagFloat:
		k.Kind, k.Float = ConstFloat, math.Float64frombits(r.littleEndian(8))
	case tagInt64:
		k.Kind, k.Int = ConstInt64, int64(r.littleEndian(8))
	case tagUint64:
		k.Kind, k.Int = ConstUint64, int64(r.littleEndian(8))
	case tagImaginary:
		k.Kind, k.Float = ConstImaginary, math.Float64frombits(r.littleEndian(8))
	case tagShortString, tagLongString:
		s, ok := r.optionalString()
		r.require(ok, "bad format for constant string")
		k.Kind, k.Str = ConstString, s
	default:
		r.fail("bad constant", "invalid constant")
	}
	if k.Kind.IsCData() && r.dialect != LuaJIT {
		r.fail("bad constant", "invalid constant")
	}
}

func (r *chunkReader) lines(line int) []int32 {
	const invalid = "invalid line information"
	type anchor struct{ pc, line int }
	steps := r.take(r.int())
	anchors := list[anchor](r, 2)
	for i := range anchors {
		anchors[i] = anchor{r.int(), r.int()}
	}
	if steps == "" {
		return nil
	}
	lines := make([]int32, len(steps))
	for pc := range lines {
		if step := int(int8(steps[pc])); step != absoluteLine {
			r.require(step <= math.MaxInt32-line && line+step >= 0, invalid)
			line += step
		} else {
			r.require(len(anchors) > 0 && anchors[0].pc == pc, invalid)
			line, anchors = anchors[0].line, anchors[1:]
		}
		lines[pc] = int32(line)
	}
	return lines
}
