package frontend

import (
	"math"
	"unsafe"

	"github.com/luajitgo/luajitgo/internal/number"
)

// allValues, as a count, means all that a call or "..." yields.
const allValues = -1

func (f *function) pc() int { return len(f.proto.Code) }

// grown returns a list of the function with room for one more element. A huge
// one is most likely data, which will go on as it began to the end of the source.
// Guessing that spares copying it many times over.
func grown[T any](f *function, s []T) []T {
	if len(s) < cap(s) {
		return s
	}
	more := max(len(s), 16)
	if len(s) >= maxKept && f.read == nil {
		const mostFactor = 16
		rest := float64(len(f.src)-f.pos) / float64(f.dropped+f.pos)
		more = int(float64(len(s)) * min(1.05*rest+0.125, mostFactor))
	}
	return append(make([]T, 0, len(s)+more), s...)
}

// emit appends i and returns its pc.
func (f *function) emit(i Instruction) int {
	p := f.proto
	if len(p.Code) == cap(p.Code) {
		p.Code, p.Lines = grown(f, p.Code), grown(f, p.Lines)
	}
	p.Code = append(p.Code, i)
	p.Lines = append(p.Lines, int32(f.consumedLine))
	return len(p.Code) - 1
}

func (f *function) emitABC(op Opcode, a, b, c int) int { return f.emit(encodeABC(op, a, b, c)) }

// setLine moves the latest instruction to another line.
func (f *function) setLine(line int) { f.proto.Lines[f.pc()-1] = int32(line) }

// unemit drops the latest instruction.
func (f *function) unemit() {
	p := f.proto
	p.Code, p.Lines = p.Code[:len(p.Code)-1], p.Lines[:len(p.Lines)-1]
}

// mergeable returns the latest instruction if it is an op that every path to
// the next one passes through, and otherwise nil.
func (f *function) mergeable(op Opcode) *Instruction {
	if pc := f.pc(); pc > 0 && pc > f.joinPC && f.proto.Code[pc-1].Op() == op {
		return &f.proto.Code[pc-1]
	}
	return nil
}

// emitNils sets count registers from first to nil.
func (f *function) emitNils(first, count int) {
	end := first + count
	if i := f.mergeable(OpLoadNil); i != nil && first <= i.A()+i.B()+1 && i.A() <= end {
		first, end = min(first, i.A()), max(end, i.A()+i.B()+1)
		*i = encodeABC(OpLoadNil, first, end-first-1, 0)
		return
	}
	f.emitABC(OpLoadNil, first, count-1, 0)
}

func (f *function) emitLiteral(reg int, v literal) {
	n, isWhole := v.wholeValue()
	switch isSmall := isWhole && -biasBx <= n && n <= maxBx-biasBx; {
	case v.kind == ConstNil:
		f.emitNils(reg, 1)
	case v.kind == ConstFalse:
		f.emitABC(OpLoadFalse, reg, 0, 0)
	case v.kind == ConstTrue:
		f.emitABC(OpLoadTrue, reg, 0, 0)
	case isSmall && v.kind == ConstInt:
		f.emit(encodeABx(OpLoadI, reg, int(n)+biasBx))
	case isSmall:
		f.emit(encodeABx(OpLoadF, reg, int(n)+biasBx))
	case v.kind.IsCData(): // an object, with an identity of its own
		f.emitConstant(reg, f.addConstant(v))
	default:
		f.emitConstant(reg, f.slot(v))
	}
}

func (f *function) emitConstant(reg, slot int) {
	if slot <= maxBx {
		f.emit(encodeABx(OpLoadK, reg, slot))
		return
	}
	f.emit(encodeABx(OpLoadKX, reg, 0))
	f.emit(encodeAx(OpExtraArg, slot))
}

func (f *function) emitReturn(first, count int) {
	f.checkLimit(count+1, maxOperand, "returns")
	op := OpReturn
	switch count {
	case 0:
		op = OpReturn0
	case 1:
		op = OpReturn1
	}
	f.emitABC(op, first, count+1, 0)
}

// needRoom makes sure that the frame has n registers above top.
func (f *function) needRoom(n int) {
	size := f.top + n
	if size <= int(f.proto.MaxStack) {
		return
	}
	if size > f.maxRegisters && f.registersMessage != "" {
		f.failNear("%s", f.registersMessage)
	}
	f.checkLimit(size, f.maxRegisters, "registers")
	f.proto.MaxStack = uint8(size)
}

// reserve takes n registers and returns the first.
func (f *function) reserve(n int) int {
	f.needRoom(n)
	f.top += n
	return f.top - n
}

// release gives back reg, unless a variable has it. An instruction's temporary
// operands are the topmost registers, so they may be released in any order.
func (f *function) release(reg int) {
	if reg >= f.variableTop {
		f.top--
	}
}

func intLiteral(i int64) literal        { return literal{kind: ConstInt, bits: uint64(i)} }
func floatLiteral(x float64) literal    { return literal{kind: ConstFloat, bits: math.Float64bits(x)} }
func stringLiteral(sym *symbol) literal { return literal{kind: ConstString, sym: sym} }

func (v literal) isNumber() bool { return v.kind == ConstInt || v.kind == ConstFloat }
func (v literal) isTruthy() bool { return v.kind != ConstNil && v.kind != ConstFalse }

// float returns a number as a float.
func (v literal) float() float64 {
	if v.kind == ConstInt {
		return float64(int64(v.bits))
	}
	return math.Float64frombits(v.bits)
}

// wholeValue returns the integer that v equals, if any. No literal is -0.0.
func (v literal) wholeValue() (int64, bool) {
	if v.kind == ConstFloat {
		return number.FloatToInt(v.float())
	}
	return int64(v.bits), v.kind == ConstInt
}

// is reports whether k was made from v. A text has one symbol, so one address.
func (v literal) is(k *Constant) bool {
	switch {
	case k.Kind != v.kind:
		return false
	case v.kind == ConstString:
		return len(k.Str) == len(v.sym.text) && unsafe.StringData(k.Str) == unsafe.StringData(v.sym.text)
	}
	return uint64(k.Int)|math.Float64bits(k.Float) == v.bits
}

func (v literal) copyTo(k *Constant) {
	switch k.Kind = v.kind; v.kind {
	case ConstInt, ConstInt64, ConstUint64:
		k.Int = int64(v.bits)
	case ConstFloat, ConstImaginary:
		k.Float = v.float()
	case ConstString:
		k.Str = v.sym.text
	}
}

// slot returns the index of v among the function's constants, adding it if
// need be. Like luac it remembers one index for each value in the whole chunk,
// so a constant that a nested function uses may be added again after it.
func (f *function) slot(v literal) int {
	var last *int32
	if v.sym != nil {
		last = &v.sym.slot
	} else {
		last = &f.otherSlots.find(v.kind, v.bits).slot
	}
	if slot := int(*last); slot >= len(f.proto.Constants) || !v.is(&f.proto.Constants[slot]) {
		*last = int32(f.addConstant(v))
	}
	return int(*last)
}

// globalSlotReserve is how many of the constants that Bx can reach are kept for
// the names of globals, since OpGetGlobal and OpSetGlobal have no wide form.
const globalSlotReserve = 1 << 15

func (f *function) addConstant(v literal) int {
	p := f.proto
	if !f.envUpvalue && len(p.Constants) == maxBx+1-globalSlotReserve {
		f.nextGlobalSlot, f.globalSlotsEnd = len(p.Constants), maxBx+1
		p.Constants = append(p.Constants, make([]Constant, globalSlotReserve)...)
	}
	if len(p.Constants) == maxAx {
		failCapacity(maxAx, "constants")
	}
	p.Constants = append(grown(f, p.Constants), Constant{})
	v.copyTo(&p.Constants[len(p.Constants)-1])
	return len(p.Constants) - 1
}

// globalSlot is slot for the name of a 5.1 global: its result fits Bx.
func (f *function) globalSlot(name *symbol) int {
	v := stringLiteral(name)
	if slot := f.slot(v); slot <= maxBx {
		return slot
	}
	if f.nextGlobalSlot == f.globalSlotsEnd {
		f.fail("constant table overflow")
	}
	name.slot = int32(f.nextGlobalSlot)
	f.nextGlobalSlot++
	v.copyTo(&f.proto.Constants[name.slot])
	return int(name.slot)
}
