package arm64

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math/bits"

	"github.com/twitchyliquid64/golang-asm/obj"
	a64 "github.com/twitchyliquid64/golang-asm/obj/arm64"

	"github.com/luajitgo/luajitgo/backend"
	"github.com/luajitgo/luajitgo/backend/internal/goasm"
)

// assembler is the one place that knows golang-asm, which encodes each
// instruction once. Operands are in Arm's order: destination, then sources.
//
// Each operand must fit its instruction. golang-asm would make up for one that
// does not with R27 and a literal pool, so the assembler refuses what it expanded.
type assembler struct {
	code []byte
	err  error
	// tooFar says that a conditional jump fell short. With long set, each is a B
	// that the opposite condition skips.
	tooFar, long bool
}

var (
	arch      = goasm.Arch{Link: &a64.Linkarm64}
	encodings goasm.Cache[form, instruction]
)

// A form is an operation with its operands, which include up to two more registers.
type form struct {
	to, from      arg
	as            obj.As
	second, third int16
}

func (a *assembler) put(f form) {
	hash := uint64(f.as)<<48 ^ uint64(f.to.reg)<<40 ^ uint64(f.from.reg)<<32 ^ uint64(f.second)<<24 ^ uint64(f.from.offset+f.to.offset)
	word := encodings.Find(f, hash)
	if word == nil {
		made, err := f.encode()
		if err != nil {
			a.err = cmp.Or(a.err, err)
			return
		}
		word = encodings.Add(f, hash, made)
	}
	a.raw(*word)
}

func (f form) encode() (instruction, error) {
	p := obj.Prog{As: f.as, Reg: f.second}
	f.from.set(&p.From)
	f.to.set(&p.To)
	if f.third != 0 {
		p.RestArgs = []obj.Addr{{Type: obj.TYPE_REG, Reg: f.third}}
	}
	code, err := arch.Encode(nil, p)
	if err != nil {
		return 0, err
	}
	if len(code) != instructionSize {
		return 0, fmt.Errorf("encoding arm64: %v with %v and %v is more than one instruction", f.as, f.to, f.from)
	}
	return instruction(binary.LittleEndian.Uint32(code)), nil
}

// arg is a register, a constant or a place in memory.
type arg struct {
	kind       obj.AddrType
	reg, index int16
	offset     int64
}

var (
	none         arg
	stackPointer = arg{kind: obj.TYPE_REG, reg: a64.REGSP}
)

func number(r backend.Reg) int16 {
	if r.IsFloat() {
		return a64.REG_F0 + int16(r-backend.FirstFloat)
	}
	return a64.REG_R0 + int16(r)
}

func reg(r backend.Reg) arg { return arg{kind: obj.TYPE_REG, reg: number(r)} }

// pair is r and the register after it.
func pair(r backend.Reg) arg {
	return arg{kind: obj.TYPE_REGREG, reg: number(r), offset: int64(number(r + 1))}
}

func imm(k int64) arg { return arg{kind: obj.TYPE_CONST, offset: k} }

// shiftKind is a way to shift an operand.
type shiftKind int64

const (
	left        shiftKind = a64.SHIFT_LL
	right       shiftKind = a64.SHIFT_LR
	rightSigned shiftKind = a64.SHIFT_AR
)

func shifted(r backend.Reg, kind shiftKind, count int) arg {
	return arg{kind: obj.TYPE_SHIFT, offset: int64(kind) | int64(r)<<16 | int64(count)<<10}
}

// scaled is r times a power of two.
func scaled(r backend.Reg, scale uint8) arg { return shifted(r, left, bits.TrailingZeros8(scale)) }

func mem(base backend.Reg, offset int64) arg {
	return arg{kind: obj.TYPE_MEM, reg: number(base), offset: offset}
}

// indexed is base + index*scale, where scale is 1 or the width of the access.
func indexed(base, index backend.Reg, scale uint8) arg {
	m := arg{kind: obj.TYPE_MEM, reg: number(base), index: number(index)}
	if scale > 1 {
		m.index = a64.REG_LSL + int16(index) + int16(bits.TrailingZeros8(scale))<<5
	}
	return m
}

func (m arg) set(to *obj.Addr) {
	to.Type, to.Reg, to.Index, to.Offset = m.kind, m.reg, m.index, m.offset
}

// isAddend reports whether ADD or SUB can add k: 12 bits, maybe shifted by 12.
func isAddend(k int64) bool {
	k = max(k, -k)
	return k&^0xFFF == 0 || k&^0xFFF000 == 0
}

// isMask reports whether a logical instruction can hold k: a rotated run of
// ones within a pattern that repeats to fill the word.
func isMask(k int64) bool {
	x := uint64(k)
	runs := bits.OnesCount64(x^bits.RotateLeft64(x, 1)) / 2
	return bits.OnesCount(uint(runs)) == 1 && bits.RotateLeft64(x, 64/runs) == x
}

// isOffset reports whether a load or store of this width can hold the offset.
func isOffset(offset int64, width uint8) bool {
	size := int64(width)
	return -256 <= offset && offset < 256 || offset > 0 && offset%size == 0 && offset/size < 1<<12
}

// op adds an instruction with one source.
func (a *assembler) op(as obj.As, to, from arg) { a.put(form{as: as, to: to, from: from}) }

// op3 adds an instruction with two sources, the first a register. A comparison
// has none for its destination.
func (a *assembler) op3(as obj.As, to, first, second arg) {
	a.put(form{as: as, to: to, from: second, second: first.reg})
}

// accumulate adds an instruction that combines sum with the product of x and y.
func (a *assembler) accumulate(as obj.As, to, sum, x, y arg) { a.put(form{to, y, as, sum.reg, x.reg}) }

// condition is a state of the flags. They are in the order of their encodings.
type condition int16

const (
	equal      condition = a64.COND_EQ
	notEqual   condition = a64.COND_NE
	notBelow   condition = a64.COND_HS
	below      condition = a64.COND_LO
	negative   condition = a64.COND_MI
	positive   condition = a64.COND_PL
	overflow   condition = a64.COND_VS
	noOverflow condition = a64.COND_VC
	above      condition = a64.COND_HI
	notAbove   condition = a64.COND_LS
	notLess    condition = a64.COND_GE
	less       condition = a64.COND_LT
	more       condition = a64.COND_GT
	notMore    condition = a64.COND_LE
)

// overflowFlag is V among the four flags, for a conditional comparison.
const overflowFlag = 1

// conditional adds a selection, or a comparison whose to is the flags that it
// sets unless c holds.
func (a *assembler) conditional(as obj.As, to, first, second arg, c condition) {
	a.put(form{to, arg{kind: obj.TYPE_REG, reg: int16(c)}, as, first.reg, second.reg})
}

// instruction is an encoded instruction. Those that hold a distance or a piece
// of an address would seldom repeat, and are put together here.
type instruction uint32

const (
	instructionSize = 4

	nop          instruction = 0xD503201F
	branch       instruction = 0x14000000
	branchIf     instruction = 0x54000000
	branchOnZero instruction = 0xB4000000
	branchOnBit  instruction = 0x36000000
	// opposite turns a branch on zero, or on a clear bit, into the other kind.
	opposite      instruction = 1 << 24
	loadFloatNear instruction = 0x5C000000
	adr           instruction = 0x10000000
	movn          instruction = 0x92800000
	movz          instruction = 0xD2800000
	movk          instruction = 0xF2800000
)

// label is the offset of an instruction: a target, or a jump that needs one
// from aim or land.
type label int32

func (a *assembler) here() label { return label(len(a.code)) }

func (a *assembler) raw(word instruction) label {
	a.code = binary.LittleEndian.AppendUint32(a.code, uint32(word))
	return a.here() - instructionSize
}

func (a *assembler) jump() label { return a.raw(branch) }

// either adds a conditional jump, given also with the opposite condition.
func (a *assembler) either(word, negated instruction) label {
	if !a.long {
		return a.raw(word)
	}
	a.raw(negated.pointed(2 * instructionSize))
	return a.jump()
}

func (a *assembler) jumpIf(c condition) label {
	word := branchIf | instruction(c-equal)
	return a.either(word, word^1)
}

// jumpOn jumps if whether r is zero is as given.
func (a *assembler) jumpOn(r backend.Reg, isZero bool) label {
	word := branchOnZero | instruction(r)
	if !isZero {
		word |= opposite
	}
	return a.either(word, word^opposite)
}

// jumpOnBit jumps if whether a bit of r is set is as given.
func (a *assembler) jumpOnBit(r backend.Reg, bit int, isSet bool) label {
	word := branchOnBit | instruction(bit>>5)<<31 | instruction(bit&31)<<19 | instruction(r)
	if isSet {
		word |= opposite
	}
	return a.either(word, word^opposite)
}

func (a *assembler) jumpTo(r backend.Reg) { a.op(a64.AB, mem(r, 0), none) }

func (a *assembler) ret() { a.op(obj.ARET, reg(linkReg), none) }

// aim points a jump at a target, which may lie outside the code.
func (a *assembler) aim(jump, target label) {
	word := instruction(binary.LittleEndian.Uint32(a.code[jump:]))
	aimed := word.pointed(int64(target - jump))
	a.tooFar = a.tooFar || aimed == word && target != jump
	binary.LittleEndian.PutUint32(a.code[jump:], uint32(aimed))
}

// land makes jumps go to the next instruction.
func (a *assembler) land(jumps ...label) {
	for _, j := range jumps {
		a.aim(j, a.here())
	}
}

// addressAfter puts in r the address that lies n instructions past this one.
func (a *assembler) addressAfter(r backend.Reg, n int) {
	a.raw(adr | instruction(n+1)<<5 | instruction(r))
}

// movePiece adds a MOVZ, MOVN or MOVK of a 16-bit quarter.
func (a *assembler) movePiece(kind instruction, r backend.Reg, quarter int, k uint16) {
	a.raw(kind | instruction(quarter)<<21 | instruction(k)<<5 | instruction(r))
}

// pointed returns a jump with another distance, or as it is if it cannot reach.
func (word instruction) pointed(distance int64) instruction {
	shift, width := 5, 19 // B.cond, CBZ, CBNZ, and a load from the pool
	switch {
	case word&0xFC000000 == branch:
		shift, width = 0, 26
	case word&0x7E000000 == branchOnBit:
		width = 14
	}
	steps := distance / instructionSize
	if reach := int64(1) << (width - 1); steps < -reach || steps >= reach {
		return word
	}
	field := instruction(1<<width-1) << shift
	return word&^field | instruction(steps)<<shift&field
}
