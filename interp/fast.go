package interp

import (
	"math"
	"unsafe"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/number"
)

func at(base gcrt.Addr, offset uint16) *gcrt.Value {
	return (*gcrt.Value)(unsafe.Add(base.Pointer(), offset))
}

func (in *Inst) skip(n int) *Inst { return (*Inst)(unsafe.Add(unsafe.Pointer(in), n*InstSize)) }

func (in *Inst) jump() *Inst { return (*Inst)(unsafe.Add(unsafe.Pointer(in), in.X)) }

func (in *Inst) addr() gcrt.Addr { return gcrt.Addr(uintptr(unsafe.Pointer(in))) }

func (in *Inst) branch(result bool) *Inst {
	if result == (in.C != 0) {
		return in.jump()
	}
	return in.skip(2)
}

// floorMod and floorDiv take a positive divisor.
func floorMod(a, b int64) int64 {
	r := a % b
	return r + b&(r>>63)
}

func floorDiv(a, b int64) int64 { return a/b + a%b>>63 }

// fast runs the common cases of instructions, until one needs something else.
//
// It is one function so that dispatch is one jump. Go keeps pc and base in
// registers only if neither is live across a call: every call here happens at
// a label at the end, with both saved in the machine and loaded again after.
// The cases are repetitive for the same reason.
func (m *Machine) fast() stop {
	var (
		pc     *Inst
		base   gcrt.Addr
		t      *gcrt.Table
		key    uint64
		stored gcrt.Value
	)
reload:
	pc, base = InstAt(m.PC), m.Base
	for {
		switch pc.Op {
		case OpMove:
			at(base, pc.A).Set(at(base, pc.B).Get())
			pc = pc.skip(1)
		case OpLoadK:
			at(base, pc.A).Set(pc.Constant(gcrt.Tag(pc.B)))
			pc = pc.skip(1)
		case OpFalseSkip:
			at(base, pc.A).Tag = gcrt.TagFalse
			pc = pc.skip(2)
		case OpLoadNil:
			for r := pc.A; r <= pc.B; r += slotSize {
				at(base, r).Tag = gcrt.TagNil
			}
			pc = pc.skip(1)
		case OpGetUpval:
			at(base, pc.A).Set(upvalueAt(base, pc.B).Get())
			pc = pc.skip(1)
		case OpSetUpval:
			if !upvalueAt(base, pc.B).TryAssign(at(base, pc.A).Get()) {
				goto slow
			}
			pc = pc.skip(1)

		case OpGetTabUp:
			object := slot(upvalueAt(base, pc.B).Place)
			if object.Tag != gcrt.TagTable {
				goto slow
			}
			if t = object.Table(); t.Shape != gcrt.ShapeID(pc.X) {
				goto field
			}
			v := t.Slot(int(uint32(pc.Y)))
			if v.IsNil() && t.Meta != 0 {
				goto field
			}
			at(base, pc.A).Set(v)
			pc = pc.skip(1)
		case OpGetField:
			object := at(base, pc.B)
			if object.Tag != gcrt.TagTable {
				goto slow
			}
			if t = object.Table(); t.Shape != gcrt.ShapeID(pc.X) {
				goto field
			}
			v := t.Slot(int(uint32(pc.Y)))
			if v.IsNil() && t.Meta != 0 {
				goto field
			}
			at(base, pc.A).Set(v)
			pc = pc.skip(1)
		case OpSelf:
			object := at(base, pc.B).Get()
			at(base, pc.A+slotSize).Set(object)
			if object.Tag == gcrt.TagTable {
				t = object.Table()
				goto method
			}
			if object.Tag == gcrt.TagString {
				goto stringMethod
			}
			goto slow
		case OpGetTable:
			object, k := at(base, pc.B), at(base, pc.C)
			if object.Tag != gcrt.TagTable {
				goto slow
			}
			if t = object.Table(); k.Tag != gcrt.TagInt || k.Bits-1 >= uint64(t.Len) {
				goto lookup
			}
			v := t.Element(int(k.Bits - 1))
			if v.IsNil() && t.Meta != 0 {
				goto slow
			}
			at(base, pc.A).Set(v)
			pc = pc.skip(1)
		case OpGetI:
			object := at(base, pc.B)
			if object.Tag != gcrt.TagTable || pc.K-1 >= uint64(object.Table().Len) {
				goto slow
			}
			v := object.Table().Element(int(pc.K - 1))
			if v.IsNil() && object.Table().Meta != 0 {
				goto slow
			}
			at(base, pc.A).Set(v)
			pc = pc.skip(1)

		case OpSetTabUp, OpSetField:
			object := at(base, pc.A)
			if pc.Op == OpSetTabUp {
				object = slot(upvalueAt(base, pc.A).Place)
			}
			if t = object.Table(); object.Tag != gcrt.TagTable || t.Shape != gcrt.ShapeID(pc.X) {
				goto slow
			}
			i := uintptr(uint8(pc.B))
			if pc.X != pc.Y || *gcrt.TagAt(t.Slots, i) == gcrt.TagNil {
				if i >= uintptr(t.SlotCap) || !m.Lacks(t.Meta, gcrt.EventNewIndex) {
					goto slow
				}
				t.Shape = gcrt.ShapeID(pc.Y)
			}
			stored = operand(base, pc.C).Get()
			*gcrt.BitsAt(t.Slots, i), *gcrt.TagAt(t.Slots, i) = stored.Bits, stored.Tag
			pc = pc.skip(1)
			if t.GC&gcrt.Armed != 0 && stored.Tag.IsObject() {
				goto barrier
			}
		case OpSetTable, OpSetI:
			object := at(base, pc.A)
			if t, key = object.Table(), pc.K-1; object.Tag != gcrt.TagTable {
				goto slow
			}
			if pc.Op == OpSetTable {
				k := at(base, pc.B)
				if key = k.Bits - 1; k.Tag != gcrt.TagInt {
					goto slow
				}
			}
			stored = operand(base, pc.C).Get()
			if stored.IsNil() || t.Kind != stored.Tag && t.Kind != gcrt.Mixed {
				goto slow
			}
			if key >= uint64(t.Len) {
				if key != uint64(t.Len) || t.Len == t.Cap || t.Meta != 0 || t.Flags&gcrt.Sparse != 0 {
					goto slow
				}
				t.Len++
			} else if t.Meta != 0 && t.Kind == gcrt.Mixed && *gcrt.TagAt(t.Array, uintptr(key)) == gcrt.TagNil {
				goto slow
			}
			if *gcrt.BitsAt(t.Array, uintptr(key)) = stored.Bits; t.Kind == gcrt.Mixed {
				*gcrt.TagAt(t.Array, uintptr(key)) = stored.Tag
			}
			pc = pc.skip(1)
			if t.GC&gcrt.Armed != 0 && stored.Tag.IsObject() {
				goto barrier
			}

		case opAdd:
			b, c := at(base, pc.B), at(base, pc.C)
			if b.Tag == gcrt.TagInt && c.Tag == gcrt.TagInt {
				at(base, pc.A).Set(gcrt.Int(b.Int() + c.Int()))
			} else if b.Tag == gcrt.TagFloat && c.Tag == gcrt.TagFloat {
				at(base, pc.A).Set(gcrt.Float(b.Float() + c.Float()))
			} else if b.IsNumber() && c.IsNumber() {
				at(base, pc.A).Set(gcrt.Float(b.Number() + c.Number()))
			} else {
				goto slow
			}
			pc = pc.skip(2)
		case opSub:
			b, c := at(base, pc.B), at(base, pc.C)
			if b.Tag == gcrt.TagInt && c.Tag == gcrt.TagInt {
				at(base, pc.A).Set(gcrt.Int(b.Int() - c.Int()))
			} else if b.Tag == gcrt.TagFloat && c.Tag == gcrt.TagFloat {
				at(base, pc.A).Set(gcrt.Float(b.Float() - c.Float()))
			} else if b.IsNumber() && c.IsNumber() {
				at(base, pc.A).Set(gcrt.Float(b.Number() - c.Number()))
			} else {
				goto slow
			}
			pc = pc.skip(2)
		case opMul:
			b, c := at(base, pc.B), at(base, pc.C)
			if b.Tag == gcrt.TagInt && c.Tag == gcrt.TagInt {
				at(base, pc.A).Set(gcrt.Int(b.Int() * c.Int()))
			} else if b.Tag == gcrt.TagFloat && c.Tag == gcrt.TagFloat {
				at(base, pc.A).Set(gcrt.Float(b.Float() * c.Float()))
			} else if b.IsNumber() && c.IsNumber() {
				at(base, pc.A).Set(gcrt.Float(b.Number() * c.Number()))
			} else {
				goto slow
			}
			pc = pc.skip(2)
		case opDiv:
			b, c := at(base, pc.B), at(base, pc.C)
			if b.Tag == gcrt.TagFloat && c.Tag == gcrt.TagFloat {
				at(base, pc.A).Set(gcrt.Float(b.Float() / c.Float()))
			} else if b.IsNumber() && c.IsNumber() {
				at(base, pc.A).Set(gcrt.Float(b.Number() / c.Number()))
			} else {
				goto slow
			}
			pc = pc.skip(2)
		case opMod:
			b, c := at(base, pc.B), at(base, pc.C)
			if b.Tag != gcrt.TagInt || c.Tag != gcrt.TagInt || c.Int() <= 0 {
				goto slow
			}
			at(base, pc.A).Set(gcrt.Int(floorMod(b.Int(), c.Int())))
			pc = pc.skip(2)
		case opIDiv:
			b, c := at(base, pc.B), at(base, pc.C)
			if b.Tag != gcrt.TagInt || c.Tag != gcrt.TagInt || c.Int() <= 0 {
				goto slow
			}
			at(base, pc.A).Set(gcrt.Int(floorDiv(b.Int(), c.Int())))
			pc = pc.skip(2)
		case opBAnd:
			b, c := at(base, pc.B), at(base, pc.C)
			if b.Tag != gcrt.TagInt || c.Tag != gcrt.TagInt {
				goto slow
			}
			at(base, pc.A).Set(gcrt.Int(b.Int() & c.Int()))
			pc = pc.skip(2)
		case opBOr:
			b, c := at(base, pc.B), at(base, pc.C)
			if b.Tag != gcrt.TagInt || c.Tag != gcrt.TagInt {
				goto slow
			}
			at(base, pc.A).Set(gcrt.Int(b.Int() | c.Int()))
			pc = pc.skip(2)
		case opBXor:
			b, c := at(base, pc.B), at(base, pc.C)
			if b.Tag != gcrt.TagInt || c.Tag != gcrt.TagInt {
				goto slow
			}
			at(base, pc.A).Set(gcrt.Int(b.Int() ^ c.Int()))
			pc = pc.skip(2)
		case opShl:
			b, c := at(base, pc.B), at(base, pc.C)
			if b.Tag != gcrt.TagInt || c.Tag != gcrt.TagInt || c.Bits > 63 {
				goto slow
			}
			at(base, pc.A).Set(gcrt.Int(b.Int() << c.Bits))
			pc = pc.skip(2)
		case opShr:
			b, c := at(base, pc.B), at(base, pc.C)
			if b.Tag != gcrt.TagInt || c.Tag != gcrt.TagInt || c.Bits > 63 {
				goto slow
			}
			at(base, pc.A).Set(gcrt.Int(int64(b.Bits >> c.Bits)))
			pc = pc.skip(2)
		case opAddInt:
			if b := at(base, pc.B); b.Tag == gcrt.TagInt {
				at(base, pc.A).Set(gcrt.Int(b.Int() + int64(pc.K)))
			} else if b.Tag == gcrt.TagFloat {
				at(base, pc.A).Set(gcrt.Float(b.Float() + float64(int64(pc.K))))
			} else {
				goto slow
			}
			pc = pc.skip(2)
		case opMulInt:
			if b := at(base, pc.B); b.Tag == gcrt.TagInt {
				at(base, pc.A).Set(gcrt.Int(b.Int() * int64(pc.K)))
			} else if b.Tag == gcrt.TagFloat {
				at(base, pc.A).Set(gcrt.Float(b.Float() * float64(int64(pc.K))))
			} else {
				goto slow
			}
			pc = pc.skip(2)
		case opModInt:
			if b := at(base, pc.B); b.Tag == gcrt.TagInt {
				at(base, pc.A).Set(gcrt.Int(floorMod(b.Int(), int64(pc.K))))
			} else {
				goto slow
			}
			pc = pc.skip(2)
		case opIDivInt:
			if b := at(base, pc.B); b.Tag == gcrt.TagInt {
				at(base, pc.A).Set(gcrt.Int(floorDiv(b.Int(), int64(pc.K))))
			} else {
				goto slow
			}
			pc = pc.skip(2)
		case opBAndInt:
			if b := at(base, pc.B); b.Tag == gcrt.TagInt {
				at(base, pc.A).Set(gcrt.Int(b.Int() & int64(pc.K)))
			} else {
				goto slow
			}
			pc = pc.skip(2)
		case opShrInt:
			if b := at(base, pc.B); b.Tag == gcrt.TagInt {
				at(base, pc.A).Set(gcrt.Int(number.ShiftLeft(b.Int(), -int64(pc.K))))
			} else {
				goto slow
			}
			pc = pc.skip(2)
		case opAddFloat:
			b := at(base, pc.B)
			if !b.IsNumber() {
				goto slow
			}
			at(base, pc.A).Set(gcrt.Float(b.Number() + math.Float64frombits(pc.K)))
			pc = pc.skip(2)
		case opSubFloat:
			b := at(base, pc.B)
			if !b.IsNumber() {
				goto slow
			}
			at(base, pc.A).Set(gcrt.Float(b.Number() - math.Float64frombits(pc.K)))
			pc = pc.skip(2)
		case opMulFloat:
			b := at(base, pc.B)
			if !b.IsNumber() {
				goto slow
			}
			at(base, pc.A).Set(gcrt.Float(b.Number() * math.Float64frombits(pc.K)))
			pc = pc.skip(2)
		case opDivFloat:
			b := at(base, pc.B)
			if !b.IsNumber() {
				goto slow
			}
			at(base, pc.A).Set(gcrt.Float(b.Number() / math.Float64frombits(pc.K)))
			pc = pc.skip(2)
		case opAddDual:
			b, c := at(base, pc.B), at(base, pc.C)
			if b.Tag == gcrt.TagInt && c.Tag == gcrt.TagInt && number.IsDual(b.Int()+c.Int()) {
				at(base, pc.A).Set(gcrt.Int(b.Int() + c.Int()))
			} else if b.IsNumber() && c.IsNumber() {
				at(base, pc.A).Set(gcrt.Float(b.Number() + c.Number()))
			} else {
				goto slow
			}
			pc = pc.skip(2)
		case opSubDual:
			b, c := at(base, pc.B), at(base, pc.C)
			if b.Tag == gcrt.TagInt && c.Tag == gcrt.TagInt && number.IsDual(b.Int()-c.Int()) {
				at(base, pc.A).Set(gcrt.Int(b.Int() - c.Int()))
			} else if b.IsNumber() && c.IsNumber() {
				at(base, pc.A).Set(gcrt.Float(b.Number() - c.Number()))
			} else {
				goto slow
			}
			pc = pc.skip(2)
		case opMulDual:
			b, c := at(base, pc.B), at(base, pc.C)
			if b.Tag == gcrt.TagInt && c.Tag == gcrt.TagInt && isDualProduct(float64(b.Int())*float64(c.Int())) {
				at(base, pc.A).Set(gcrt.Int(b.Int() * c.Int()))
			} else if b.IsNumber() && c.IsNumber() {
				at(base, pc.A).Set(gcrt.Float(b.Number() * c.Number()))
			} else {
				goto slow
			}
			pc = pc.skip(2)
		case opAddIntDual:
			if b, k := at(base, pc.B), int64(pc.K); b.Tag == gcrt.TagInt && number.IsDual(b.Int()+k) {
				at(base, pc.A).Set(gcrt.Int(b.Int() + k))
			} else if b.IsNumber() {
				at(base, pc.A).Set(gcrt.Float(b.Number() + float64(k)))
			} else {
				goto slow
			}
			pc = pc.skip(2)
		case opMulIntDual:
			if b, k := at(base, pc.B), int64(pc.K); b.Tag == gcrt.TagInt && isDualProduct(float64(b.Int())*float64(k)) {
				at(base, pc.A).Set(gcrt.Int(b.Int() * k))
			} else if b.IsNumber() {
				at(base, pc.A).Set(gcrt.Float(b.Number() * float64(k)))
			} else {
				goto slow
			}
			pc = pc.skip(2)
		case OpUnm:
			if b := at(base, pc.B); b.Tag == gcrt.TagInt && (b.Bits != 0 || !m.DualNumbers) {
				at(base, pc.A).Set(gcrt.Int(-b.Int()))
			} else if b.Tag == gcrt.TagFloat {
				at(base, pc.A).Set(gcrt.Float(-b.Float()))
			} else {
				goto slow
			}
			pc = pc.skip(1)
		case OpNot:
			at(base, pc.A).Tag = gcrt.Bool(!at(base, pc.B).Truthy()).Tag
			pc = pc.skip(1)
		case OpLen:
			b := at(base, pc.B)
			if t = b.Table(); b.Tag == gcrt.TagString {
				at(base, pc.A).Set(gcrt.Int(int64(b.Str().Len())))
			} else if b.Tag == gcrt.TagTable && t.Meta == 0 && (t.Len == 0 || !t.Element(int(t.Len-1)).IsNil()) {
				at(base, pc.A).Set(gcrt.Int(int64(t.Len)))
			} else {
				goto slow
			}
			pc = pc.skip(1)

		case OpJump:
			pc = pc.jump()
		case OpEq:
			switch a, b := at(base, pc.A), at(base, pc.B); {
			case a.Tag != b.Tag:
				if a.IsNumber() && b.IsNumber() {
					goto slow
				}
				pc = pc.branch(false)
			case a.Tag == gcrt.TagFloat:
				pc = pc.branch(a.Float() == b.Float())
			case a.Bits == b.Bits || !a.Tag.HasPayload():
				pc = pc.branch(true)
			case a.Tag == gcrt.TagInt, a.Tag == gcrt.TagString && a.Str().IsShort(),
				a.Tag == gcrt.TagTable && m.Lacks(a.Table().Meta, gcrt.EventEq) && m.Lacks(b.Table().Meta, gcrt.EventEq):
				pc = pc.branch(false)
			default:
				goto slow
			}
		case opEqInt:
			if a := at(base, pc.A); a.Tag != gcrt.TagFloat {
				pc = pc.branch(a.Tag == gcrt.TagInt && a.Bits == pc.K)
			} else {
				goto slow
			}
		case opEqShort:
			a := at(base, pc.A)
			pc = pc.branch(a.Bits == pc.K && a.Tag == gcrt.TagString)
		case opEqTag:
			pc = pc.branch(at(base, pc.A).Tag == gcrt.Tag(pc.B))
		case OpLt:
			if a, b := at(base, pc.A), at(base, pc.B); a.Tag == gcrt.TagInt && b.Tag == gcrt.TagInt {
				pc = pc.branch(a.Int() < b.Int())
			} else if a.Tag == gcrt.TagFloat && b.Tag == gcrt.TagFloat {
				pc = pc.branch(a.Float() < b.Float())
			} else {
				goto slow
			}
		case OpLe:
			if a, b := at(base, pc.A), at(base, pc.B); a.Tag == gcrt.TagInt && b.Tag == gcrt.TagInt {
				pc = pc.branch(a.Int() <= b.Int())
			} else if a.Tag == gcrt.TagFloat && b.Tag == gcrt.TagFloat {
				pc = pc.branch(a.Float() <= b.Float())
			} else {
				goto slow
			}
		case OpLtK:
			if a := at(base, pc.A); a.Tag == gcrt.TagInt {
				pc = pc.branch(a.Int() < int64(pc.K))
			} else if a.Tag == gcrt.TagFloat {
				pc = pc.branch(a.Float() < float64(int64(pc.K)))
			} else {
				goto slow
			}
		case OpLeK:
			if a := at(base, pc.A); a.Tag == gcrt.TagInt {
				pc = pc.branch(a.Int() <= int64(pc.K))
			} else if a.Tag == gcrt.TagFloat {
				pc = pc.branch(a.Float() <= float64(int64(pc.K)))
			} else {
				goto slow
			}
		case OpGtK:
			if a := at(base, pc.A); a.Tag == gcrt.TagInt {
				pc = pc.branch(a.Int() > int64(pc.K))
			} else if a.Tag == gcrt.TagFloat {
				pc = pc.branch(a.Float() > float64(int64(pc.K)))
			} else {
				goto slow
			}
		case OpGeK:
			if a := at(base, pc.A); a.Tag == gcrt.TagInt {
				pc = pc.branch(a.Int() >= int64(pc.K))
			} else if a.Tag == gcrt.TagFloat {
				pc = pc.branch(a.Float() >= float64(int64(pc.K)))
			} else {
				goto slow
			}
		case OpTest:
			pc = pc.branch(at(base, pc.A).Truthy())
		case OpTestSet:
			if b := at(base, pc.B).Get(); b.Truthy() == (pc.C != 0) {
				at(base, pc.A).Set(b)
				pc = pc.jump()
			} else {
				pc = pc.skip(2)
			}

		case OpCall:
			fn, top := at(base, pc.A), m.Top
			callee := base + gcrt.Addr(pc.A) + slotSize
			if pc.B != 0 {
				top = callee - slotSize + gcrt.Addr(pc.B)
				m.Top = top
			}
			if fn.Tag != gcrt.TagClosure {
				if fn.Tag == gcrt.TagNative {
					goto native
				}
				goto slow
			}
			p := fn.Closure().Prototype()
			if callee+gcrt.Addr(p.FrameBytes) > m.Limit {
				goto slow
			}
			for ; top < callee+gcrt.Addr(p.FixedBytes); top += slotSize {
				slot(top).Tag = gcrt.TagNil
				m.Top = top + slotSize
			}
			*LinkOf(callee) = MakeLink(pc.skip(1).addr(), gcrt.TagClosure)
			base, pc = callee, InstAt(p.Code)
			if p.Heat--; p.Heat <= 0 || m.Interrupts() != 0 {
				m.PC, m.Base, m.heat = pc.addr(), base, gcrt.AddrOf(&p.Heat)
				return stopTick
			}
		case OpTailCall:
			fn := at(base, pc.A)
			if fn.Tag != gcrt.TagClosure || pc.Y != 0 || pc.B == 0 || *LinkOf(base)&LinkTailsFull == LinkTailsFull {
				goto slow
			}
			p, size := fn.Closure().Prototype(), pc.B-slotSize
			if base+gcrt.Addr(p.FrameBytes) > m.Limit || uint32(size) < p.FixedBytes {
				goto slow
			}
			slot(base - slotSize).Bits = fn.Bits
			*LinkOf(base) = *LinkOf(base) | LinkTail + Link(pc.X)
			for r := uint16(0); r < size; r += slotSize {
				at(base, r).Set(at(base, pc.A+slotSize+r).Get())
			}
			m.Top, pc = base+gcrt.Addr(size), InstAt(p.Code)
			if p.Heat--; p.Heat <= 0 || m.Interrupts() != 0 {
				m.PC, m.Base, m.heat = pc.addr(), base, gcrt.AddrOf(&p.Heat)
				return stopTick
			}
		case opReturn0:
			call := InstAt(LinkOf(base).Target()).skip(-1)
			if call.C > 2 {
				goto slow
			}
			base -= slotSize
			slot(base).Tag, m.Top = gcrt.TagNil, base
			base, pc = base-gcrt.Addr(call.A), call.skip(1)
		case opReturn1:
			call := InstAt(LinkOf(base).Target()).skip(-1)
			if call.C > 2 {
				goto slow
			}
			slot(base - slotSize).Set(at(base, pc.A).Get())
			m.Top = base
			base, pc = base-slotSize-gcrt.Addr(call.A), call.skip(1)

		case OpLoop:
			if pc.Y--; pc.Y <= 0 || m.Interrupts() != 0 {
				goto tick
			}
			pc = pc.jump()
		case OpForPrep:
			r := (*[4]gcrt.Value)(unsafe.Pointer(at(base, pc.A)))
			if r[0].Tag != gcrt.TagInt || r[1].Tag != gcrt.TagInt || r[2].Tag != gcrt.TagInt || r[2].Bits != 1 {
				goto slow
			}
			if r[0].Int() > r[1].Int() {
				pc = pc.jump()
			} else {
				r[3].Set(r[0].Get())
				pc = pc.skip(1)
			}
		case OpForLoop:
			r := (*[4]gcrt.Value)(unsafe.Pointer(at(base, pc.A)))
			if r[2].Tag != gcrt.TagInt {
				goto floatLoop
			}
			if r[0].Bits == r[1].Bits {
				pc = pc.skip(1)
				continue
			}
			index := gcrt.Int(r[0].Int() + r[2].Int())
			r[0].Set(index)
			r[3].Set(index)
			if pc.Y--; pc.Y <= 0 || m.Interrupts() != 0 {
				goto tick
			}
			pc = pc.jump()
		case OpTForCall:
			r := (*[6]gcrt.Value)(unsafe.Pointer(at(base, pc.B)))
			if r[3].Tag == gcrt.TagCursor {
				goto traverse
			}
			if r[0].Tag != gcrt.TagNative || r[0].Native().Builtin != BuiltinIPairsStep || r[1].Tag != gcrt.TagTable ||
				r[2].Tag != gcrt.TagInt || r[2].Bits >= uint64(r[1].Table().Len) || pc.C > 3 {
				goto slow
			}
			v := r[1].Table().Element(int(r[2].Bits))
			if v.IsNil() {
				goto slow
			}
			r[4].Set(gcrt.Int(r[2].Int() + 1))
			r[5].Set(v)
			pc = pc.skip(1)
		case OpTForLoop:
			k := at(base, pc.A+4*slotSize).Get()
			if k.IsNil() {
				pc = pc.skip(1)
				continue
			}
			at(base, pc.A+2*slotSize).Set(k)
			if pc.Y--; pc.Y <= 0 || m.Interrupts() != 0 {
				goto tick
			}
			pc = pc.jump()
		case OpTrace:
			m.PC, m.Base = pc.addr(), base
			return stopTrace
		default:
			goto slow
		}
	}

slow:
	m.PC, m.Base = pc.addr(), base
	return stopSlow
tick:
	m.PC, m.Base, m.heat = pc.jump().addr(), base, gcrt.AddrOf(&pc.Y)
	return stopTick
barrier:
	m.PC, m.Base = pc.addr(), base
	m.TableBarrier(t, stored)
	goto reload
field:
	m.PC, m.Base = pc.addr(), base
	if v, ok := m.loadField(pc, t); ok {
		stored = v
		goto loaded
	}
	return stopSlow
method:
	m.PC, m.Base = pc.addr(), base
	pc.noteShape(t.Shape)
	if v, ok := m.Inherited(t, pc.Key()); ok {
		stored = v
		goto loaded
	}
	return stopSlow
stringMethod:
	m.PC, m.Base = pc.addr(), base
	if v := m.Metamethod(m.metatables[gcrt.TagString], gcrt.EventIndex); v.Tag == gcrt.TagTable {
		pc, base, t = InstAt(m.PC), m.Base, v.Table()
		goto method
	}
	return stopSlow
lookup:
	m.PC, m.Base = pc.addr(), base
	if KeyWork(at(base, pc.C).Get()) >= StepWork {
		return stopSlow
	}
	if stored = m.Get(t, at(base, pc.C).Get()); stored.IsNil() && m.register(InstAt(m.PC).B).Table().Meta != 0 {
		return stopSlow
	}
loaded:
	m.register(InstAt(m.PC).A).Set(stored)
	m.PC += InstSize
	goto reload
traverse:
	m.PC, m.Base = pc.addr(), base
	if !m.traverse(pc, base) {
		return stopSlow
	}
	m.PC += InstSize
	goto reload
floatLoop:
	m.PC, m.Base = pc.addr(), base
	if !stepLoop(m.registers(pc.A)) {
		m.PC += InstSize
		goto reload
	}
	pc, base = InstAt(m.PC), m.Base
	pc.Y--
	goto tick
native:
	m.PC, m.Base = pc.addr(), base
	m.callNative(base+gcrt.Addr(pc.A), MakeLink(pc.skip(1).addr(), gcrt.TagNative))
	if m.hooks != 0 {
		return stopAgain
	}
	goto reload
}
