package amd64

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"math"
	"math/bits"
	"slices"

	"github.com/twitchyliquid64/golang-asm/obj"
	"github.com/twitchyliquid64/golang-asm/obj/x86"

	"github.com/luajitgo/luajitgo/backend"
	"github.com/luajitgo/luajitgo/backend/internal/goasm"
)

// assembler is the one place that knows golang-asm. Operands are in Go's order:
// source, then destination.
//
// golang-asm encodes each form of an instruction once, with stand-ins for its
// displacement and its constant. Those come last, and are then written over.
type assembler struct {
	code []byte
	err  error
}

var (
	arch      = goasm.Arch{Link: &x86.Linkamd64}
	templates goasm.Cache[form, template]
)

// A form is an operation and the shapes of its operands.
type form uint64

// template is the code of a form.
type template struct {
	code                        [16]byte
	size, displacement, operand uint8
}

// shape is all that an operand's encoding depends on. From the lowest bit, it has
// a kind, a register, an index of standIns, an index register and a scale.
type shape uint32

const (
	isRegister shape = iota + 1
	isConstant
	isMemory

	kindMask                                         = 3
	registerShift, sizeShift, indexShift, scaleShift = 2, 8, 11, 15
	shapeBits                                        = 18
)

// The stand-ins have one number of each size that golang-asm tells apart. Only
// the lowest byte of each is 0x34 or 0xB4.
var standIns = [...]int64{0, 0x34, -0x4C, 0xB4, 0x1234, -0x124C, 0x80001234, 0x7700001234}

func sizeOf(k int64) shape {
	switch {
	case k < math.MinInt32 || k > math.MaxUint32:
		return 7
	case k < math.MinInt8:
		return 5
	case k < 0:
		return 2
	case k <= math.MaxInt8:
		return 1
	case k <= math.MaxUint8:
		return 3
	case k <= math.MaxInt32:
		return 4
	}
	return 6
}

// arg is a register, a constant or a place in memory.
type arg struct {
	shape
	displacement int32
	constant     int64
}

var none arg

func reg(r backend.Reg) arg { return arg{shape: isRegister | shape(r)<<registerShift} }

// lanes is a float register with all its four lanes.
func lanes(r backend.Reg) arg { return arg{shape: reg(r).shape | 1<<sizeShift} }

func imm(k int64) arg { return arg{shape: isConstant | sizeOf(k)<<sizeShift, constant: k} }

func mem(base backend.Reg, offset int32) arg {
	m := arg{shape: isMemory | shape(base)<<registerShift, displacement: offset}
	if offset != int32(int8(offset)) {
		m.shape |= 4 << sizeShift
	} else {
		m.shape |= 1 << sizeShift
	}
	return m
}

// nearCode is a place relative to the end of the instruction, which must end with
// its displacement. golang-asm has no such operand, but one bit sets it apart from BP's.
var nearCode = mem(bp, math.MaxInt32)

func (m arg) indexed(index backend.Reg, scale uint8) arg {
	m.shape |= shape(index)<<indexShift | shape(bits.Len8(scale))<<scaleShift
	return m
}

func number(r backend.Reg) int16 {
	if r.IsFloat() {
		return x86.REG_X0 + int16(r-backend.FirstFloat)
	}
	return x86.REG_AX + int16(r)
}

// standIn returns an operand of this shape.
func (s shape) standIn() obj.Addr {
	a := obj.Addr{Offset: standIns[s>>sizeShift&7]}
	base := number(backend.Reg(s >> registerShift & 63))
	switch s & kindMask {
	case isRegister:
		a = obj.Addr{Type: obj.TYPE_REG, Reg: base}
		if s>>sizeShift != 0 {
			a.Reg += x86.REG_Y0 - x86.REG_X0
		}
	case isConstant:
		a.Type = obj.TYPE_CONST
	case isMemory:
		a.Type, a.Reg = obj.TYPE_MEM, base
		if scale := s >> scaleShift; scale != 0 {
			a.Index, a.Scale = number(backend.Reg(s>>indexShift&15)), 1<<(scale-1)
		}
	}
	return a
}

func (a *assembler) op(as obj.As, from, to arg) { a.op3(as, from, none, to) }

// op3 adds an instruction that may have a register for a second source.
func (a *assembler) op3(as obj.As, from, middle, to arg) {
	f := form(from.shape) | form(to.shape)<<shapeBits | form(middle.shape)<<(2*shapeBits) | form(as)<<48
	t := templates.Find(f, uint64(f))
	if t == nil {
		made, err := makeTemplate(as, from.shape, middle.shape, to.shape)
		if err != nil {
			a.err = cmp.Or(a.err, err)
			return
		}
		t = templates.Add(f, uint64(f), made)
	}
	const room = len(t.code) + 8
	n := len(a.code)
	a.code = slices.Grow(a.code, room)[:n+int(t.size)]
	out := a.code[n : n+room]
	*(*[len(t.code)]byte)(out) = t.code
	binary.LittleEndian.PutUint32(out[t.displacement:], uint32(from.displacement|to.displacement))
	binary.LittleEndian.PutUint64(out[t.operand:], uint64(from.constant|to.constant))
}

func makeTemplate(as obj.As, from, middle, to shape) (t template, err error) {
	p := obj.Prog{As: as, From: from.standIn(), To: to.standIn()}
	if middle != 0 {
		p.RestArgs = []obj.Addr{middle.standIn()}
	}
	if as == x86.AVBLENDVPD { // its mask is always in X15
		p.From, p.RestArgs = reg(x15).standIn(), []obj.Addr{p.From, middle.standIn()}
	}
	code, err := arch.Encode(t.code[:0], p)
	if err != nil {
		return t, err
	}
	// start returns where the number of an operand of this kind starts, if it ends at end.
	start := func(kind obj.AddrType, end uint8) uint8 {
		for _, operand := range [...]*obj.Addr{&p.From, &p.To} {
			if operand.Type == kind {
				return uint8(bytes.LastIndexByte(code[:end], byte(operand.Offset)))
			}
		}
		return end
	}
	t.size = uint8(len(code))
	t.operand = start(obj.TYPE_CONST, t.size)
	t.displacement = start(obj.TYPE_MEM, t.operand)
	if from == nearCode.shape {
		t.code[t.displacement-1] &^= 0x80
	}
	return t, nil
}

// label is an offset in the code.
type label int32

func (a *assembler) here() label { return label(len(a.code)) }

// condition is the low nibble of a conditional jump's opcode. Flipping its
// lowest bit negates it.
type condition uint8

const (
	below    condition = 0x2
	notBelow condition = 0x3
	equal    condition = 0x4
	notEqual condition = 0x5
	notAbove condition = 0x6
	above    condition = 0x7
	sign     condition = 0x8
	parity   condition = 0xA
	less     condition = 0xC
	notLess  condition = 0xD
	notMore  condition = 0xE
	more     condition = 0xF
	always   condition = 0x10
)

// setAL puts in AL whether c holds.
func (a *assembler) setAL(c condition) { a.code = append(a.code, 0x0F, 0x90|byte(c), 0xC0) }

// skip is a short jump forward, known by its end.
type skip label

func (a *assembler) skipIf(c condition) skip {
	opcode := 0x70 | byte(c)
	if c == always {
		opcode = 0xEB
	}
	a.code = append(a.code, opcode, 0)
	return skip(a.here())
}

// land makes a short jump go to the next instruction.
func (a *assembler) land(s skip) {
	distance := a.here() - label(s)
	if a.code[s-1] = byte(distance); distance > math.MaxInt8 {
		a.err = errors.New("encoding amd64: a short jump does not reach")
	}
}

// farJump adds a jump with a 32-bit displacement, and returns that field.
func (a *assembler) farJump(c condition) label {
	if c == always {
		a.code = append(a.code, 0xE9, 0, 0, 0, 0)
	} else {
		a.code = append(a.code, 0x0F, 0x80|byte(c), 0, 0, 0, 0)
	}
	return a.here() - 4
}

// aim points the displacement at field to a target, which may lie outside the code.
func (a *assembler) aim(field, target label) {
	binary.LittleEndian.PutUint32(a.code[field:], uint32(target-field-4))
}

func (a *assembler) jumpBack(c condition, target label) {
	if distance := target - a.here() - 2; distance >= math.MinInt8 {
		s := a.skipIf(c)
		a.code[s-1] = byte(distance)
	} else {
		a.aim(a.farJump(c), target)
	}
}

// pad adds n bytes that never run.
func (a *assembler) pad(n int) {
	const breakpoint = 0xCC
	for range n {
		a.code = append(a.code, breakpoint)
	}
}
