package interp

import (
	"fmt"

	"github.com/luajitgo/luajitgo/gcrt"
)

func (m *Machine) register(offset uint16) *gcrt.Value { return slot(m.Base + gcrt.Addr(offset)) }

func (m *Machine) registers(offset uint16) *[4]gcrt.Value {
	return gcrt.At[[4]gcrt.Value](m.Base + gcrt.Addr(offset))
}

func upvalueAt(base gcrt.Addr, operand uint16) *gcrt.Upvalue { return upvalue(cellAt(base, operand)) }

// operand returns RK(c).
func operand(base gcrt.Addr, c uint16) *gcrt.Value {
	if c&ConstOperand != 0 {
		base = slot(base-slotSize).Closure().Proto + gcrt.ProtoValues - ConstOperand
	}
	return slot(base + gcrt.Addr(c))
}

// step executes the instruction at PC, which is not an OpLeave. One that calls
// a Lua function or a metamethod only starts it.
func (m *Machine) step() {
	in := InstAt(m.PC)
	ra := m.register(in.A)
	switch in.Base {
	case OpNop:
	case OpMove:
		ra.Set(m.register(in.B).Get())
	case OpLoadK:
		ra.Set(in.Constant(gcrt.Tag(in.B)))
	case OpFalseSkip:
		ra.Tag = gcrt.TagFalse
		m.PC += InstSize
	case OpLoadNil:
		for r := in.A; r <= in.B; r += slotSize {
			m.register(r).Tag = gcrt.TagNil
		}
	case OpGetUpval:
		ra.Set(upvalueAt(m.Base, in.B).Get())
	case OpSetUpval:
		m.engine().Assign(upvalueAt(m.Base, in.B), ra.Get())
	case OpNewTable:
		m.stepNewTable(in)
		return
	case OpNot:
		ra.Set(gcrt.Bool(!m.register(in.B).Truthy()))
	case OpTBC:
		m.markToClose(in.A)
	case OpSetList:
		m.setList(in)
		return
	case OpClosure:
		m.stepClosure(in)
		return
	case OpVararg:
		m.copyVarargs(in)
		return
	case OpVarargTable:
		m.unpackVarargs(in)
	case OpGetVararg:
		ra.Set(varargField(varargs(m.Base), m.register(in.C).Get()))
	case OpBits32:
		m.stepBits32(in)
		return
	case OpCheckUndefined:
		m.checkUndefined(in)
	case OpGetTabUp, OpGetLongName, OpGetField, OpGetTable, OpGetI, OpSelf, OpSelfAny:
		m.stepIndex(in)
		return
	case OpSetTabUp, OpSetLongName, OpSetField, OpSetTable, OpSetI:
		m.stepStore(in)
		return
	case OpArith, OpArithK, OpKArith, OpMeta, OpMetaK, OpUnm, OpBNot, OpLen, OpConcat:
		m.stepOperator(in)
		return
	case OpEq, OpLt, OpLe, OpEqK, OpLtK, OpLeK, OpGtK, OpGeK, OpTest, OpTestSet:
		m.stepTest(in)
		return
	default:
		m.stepControl(in)
		return
	}
	m.PC += InstSize
}

// maxLearnedElements is the largest array that a site learns to make room for.
const maxLearnedElements = 8

// learnSize updates an OpNewTable from what its last table has grown to.
func (m *Machine) learnSize(in *Inst) {
	if in.K == 0 || in.Y != int32(m.Stats.Cycles) {
		return
	}
	last := gcrt.At[gcrt.Table](gcrt.Addr(in.K))
	if n := m.NumSlots(last); n > int(in.B) {
		in.B = uint16(min(n, gcrt.MaxInlineSlots))
	}
	if n := last.Len; in.X == 0 && n > 0 {
		in.C = uint16(max(4, min(last.Cap, maxLearnedElements)))
	} else {
		in.C = 0
	}
}

// TableSize returns the room that an OpNewTable makes.
func (in *Inst) TableSize() (elements, keys int) { return int(in.X) + int(in.C), int(in.B) }

func (m *Machine) stepNewTable(in *Inst) {
	m.learnSize(in)
	t := m.NewTable(in.TableSize())
	in.K, in.Y = uint64(gcrt.AddrOf(t)), int32(m.Stats.Cycles)
	m.register(in.A).Set(t.Value())
	m.PC += 2 * InstSize
}

func (m *Machine) setList(in *Inst) {
	end := m.Top
	if in.B != 0 {
		end = m.Base + gcrt.Addr(in.B)
	}
	t := m.register(in.A).Get()
	if t.Tag != gcrt.TagTable {
		m.Throw(m.operandFault(t, nowhere, "index"))
	}
	m.SetList(t.Table(), int(in.K), slots(m.Base+gcrt.Addr(in.A)+slotSize, end))
	m.PC += InstSize
}

func (m *Machine) stepIndex(in *Inst) {
	var object, key gcrt.Value
	from := origin(in.B)
	if in.Base == OpGetTabUp || in.Base == OpGetLongName {
		object, from = upvalueAt(m.Base, in.B).Get(), upvalueOrigin(in.B)
	} else {
		object = m.register(in.B).Get()
	}
	switch in.Base {
	case OpGetTable, OpSelfAny:
		key = operand(m.Base, in.C).Get()
	case OpGetI:
		key = in.Constant(gcrt.TagInt)
	default:
		key = in.Constant(gcrt.TagString)
	}
	if in.Base == OpSelf || in.Base == OpSelfAny {
		m.register(in.A + slotSize).Set(object)
	}
	switch v, handler, fault := m.resolveIndex(object, key, from); {
	case !fault.IsNil():
		m.Fail(fault)
	case !handler.IsNil():
		m.callMeta(m.frameEnd(), ContStore, handler, v, key)
	default:
		m.register(in.A).Set(v)
		m.PC += InstSize
	}
}

func (m *Machine) stepStore(in *Inst) {
	var object, key gcrt.Value
	from := origin(in.A)
	if in.Base == OpSetTabUp || in.Base == OpSetLongName {
		object, from = upvalueAt(m.Base, in.A).Get(), upvalueOrigin(in.A)
	} else {
		object = m.register(in.A).Get()
	}
	switch in.Base {
	case OpSetTable:
		key = m.register(in.B).Get()
	case OpSetI:
		key = in.Constant(gcrt.TagInt)
	default:
		key = in.Constant(gcrt.TagString)
	}
	v := operand(m.Base, in.C).Get()
	switch target, handler, fault := m.resolveStore(object, key, v, from); {
	case !fault.IsNil():
		m.Fail(fault)
		return
	case target.IsNil():
	case !handler.IsNil():
		m.callMeta(m.frameEnd(), ContDiscard, handler, target, key, v)
		return
	case in.Base == OpSetTabUp || in.Base == OpSetField:
		m.storeField(in, target.Table(), v)
	default:
		m.Set(target.Table(), key, v)
		m.Spend(KeyWork(key))
	}
	m.PC += InstSize
}

// storeField does t[K] = v without metamethods, and fills the inline cache.
func (m *Machine) storeField(in *Inst, t *gcrt.Table, v gcrt.Value) {
	before := t.Shape
	if before != gcrt.ShapeID(in.X) && in.B < 0xFF00 {
		in.B += 0x100
	}
	m.SetShort(t, in.Key(), v, gcrt.LiteralKey)
	if t.IsDict() || before&gcrt.Watched != 0 && !m.engine().Unstable(gcrt.Addr(in.K)) {
		return
	}
	if i := m.SlotOf(t.Shape, in.Key()); i >= 0 {
		in.X, in.Y, in.B = int32(before), int32(t.Shape), in.B&^0xFF|uint16(i)
	}
}

// Operands returns the operands of an arithmetic instruction, in order.
func (in *Inst) Operands(base gcrt.Addr) (a, b gcrt.Value) {
	k := in.Constant(gcrt.Tag(in.Y))
	switch r := func(offset uint16) gcrt.Value { return slot(base + gcrt.Addr(offset)).Get() }; {
	case in.Base == OpArith:
		return r(in.B), r(in.C)
	case in.Base == OpArithK:
		return r(in.B), k
	case in.Base == OpKArith:
		return k, r(in.B)
	case in.Base == OpMeta:
		return r(in.A), r(in.B)
	case in.C != 0:
		return k, r(in.A)
	default:
		return r(in.A), k
	}
}

func (m *Machine) stepOperator(in *Inst) {
	ra := m.register(in.A)
	switch in.Base {
	case OpArith, OpArithK, OpKArith:
		a, b := in.Operands(m.Base)
		v, fault := m.arith(in.Event(), a, b)
		if !fault.IsNil() {
			m.Fail(fault)
			return
		}
		if !v.IsNil() {
			ra.Set(v)
			m.PC += InstSize
		}
	case OpMeta, OpMetaK:
		m.stepMeta(in)
		return
	case OpUnm, OpBNot:
		v := m.register(in.B).Get()
		i, integral := exactInteger(v)
		switch {
		case in.Base == OpBNot && integral:
			ra.Set(gcrt.Int(^i))
		case v.Tag == gcrt.TagInt && m.DualNumbers:
			ra.Set(Narrowed(-v.Number()))
		case in.Base == OpUnm && v.Tag == gcrt.TagInt:
			ra.Set(gcrt.Int(-i))
		case in.Base == OpUnm && v.Tag == gcrt.TagFloat:
			ra.Set(gcrt.Float(-v.Float()))
		default:
			m.arithMeta(gcrt.EventUnm+gcrt.Event(in.Base-OpUnm), ContStore, v, v, origin(in.B), origin(in.B))
			return
		}
	case OpLen:
		v := m.register(in.B).Get()
		length, handler, fault := m.resolveLength(v, origin(in.B))
		if !fault.IsNil() {
			m.Fail(fault)
			return
		}
		if !handler.IsNil() {
			m.callMeta(m.frameEnd(), ContStore, handler, v, m.lengthOperand(v))
			return
		}
		ra.Set(length)
	case OpConcat:
		m.concat(m.Base+gcrt.Addr(in.A), m.Base+gcrt.Addr(in.B))
		return
	}
	m.PC += InstSize
}

func (m *Machine) stepMeta(in *Inst) {
	a, b := in.Operands(m.Base)
	fromA, fromB := origin(in.A), origin(in.B)
	if in.Base == OpMetaK {
		if fromB = nowhere; in.C != 0 {
			fromA, fromB = fromB, fromA
		}
	}
	m.arithMeta(in.Event(), ContArith, a, b, fromA, fromB)
}

func (m *Machine) arithMeta(e gcrt.Event, cont Continuation, a, b gcrt.Value, fromA, fromB origin) {
	if eitherIsCData(a, b) {
		m.operateOnCData(e, cont, a, b)
		return
	}
	if m.Rules.FloatsOnly && m.arithOnStrings(e, cont, a, b) {
		return
	}
	handler := m.binaryMeta(a, b, e)
	if handler.IsNil() {
		m.Fail(m.arithFault(e, a, b, fromA, fromB))
		return
	}
	m.callMeta(m.frameEnd(), cont, handler, a, b)
}

// Branch returns where a test at pc goes for the given result.
func (in *Inst) Branch(pc gcrt.Addr, result bool) gcrt.Addr {
	if result == (in.C != 0) {
		return pc + gcrt.Addr(in.X)
	}
	return pc + 2*InstSize
}

func (m *Machine) branch(in *Inst, result bool) { m.PC = in.Branch(m.PC, result) }

func (m *Machine) stepTest(in *Inst) {
	a := m.register(in.A).Get()
	switch in.Base {
	case OpTest:
		m.branch(in, a.Truthy())
	case OpTestSet:
		b := m.register(in.B).Get()
		if b.Truthy() == (in.C != 0) {
			m.register(in.A).Set(b)
		}
		m.branch(in, b.Truthy())
	case OpEq, OpEqK:
		b := in.Constant(gcrt.Tag(in.B))
		if in.Base == OpEq {
			b = m.register(in.B).Get()
		}
		if equal, handler := m.resolveEqual(a, b); handler.IsNil() {
			m.branch(in, equal)
		} else {
			m.callMeta(m.frameEnd(), ContTest, handler, a, b)
		}
	case OpLt, OpLe:
		m.order(in, a, m.register(in.B).Get(), in.Base == OpLe)
	case OpLtK, OpLeK:
		m.order(in, a, in.Comparand(), in.Base == OpLeK)
	case OpGtK, OpGeK:
		m.order(in, in.Comparand(), a, in.Base == OpGeK)
	}
}

func (m *Machine) order(in *Inst, a, b gcrt.Value, orEqual bool) {
	if less, ok := RawLess(a, b, orEqual); ok {
		m.Spend(OrderWork(a, b))
		m.branch(in, less)
		return
	}
	if eitherIsCData(a, b) {
		m.orderCData(in, a, b, orEqual)
	} else if handler := m.comparisonMeta(a, b, gcrt.EventLe); orEqual && !handler.IsNil() {
		m.callMeta(m.frameEnd(), ContTest, handler, a, b)
	} else if !orEqual && !m.comparisonMeta(a, b, gcrt.EventLt).IsNil() {
		m.callMeta(m.frameEnd(), ContTest, m.comparisonMeta(a, b, gcrt.EventLt), a, b)
	} else if handler = m.comparisonMeta(b, a, gcrt.EventLt); orEqual && !handler.IsNil() && !m.Rules.NoLeFromLt {
		// Before Lua 5.5, a <= b falls back on not (b < a).
		m.callMeta(m.frameEnd(), ContTestNot, handler, b, a)
	} else {
		m.Fail(m.orderFault(a, b))
	}
}

func (m *Machine) jumpBack(in *Inst) {
	m.PC += gcrt.Addr(in.X)
	m.tick()
}

func (m *Machine) stepControl(in *Inst) {
	a := m.Base + gcrt.Addr(in.A)
	switch in.Base {
	case OpJump:
		m.PC += gcrt.Addr(in.X)
	case OpLoop:
		m.jumpBack(in)
	case OpClose:
		if !m.closeNext(a, m.frameEnd(), gcrt.Nil) {
			m.PC += InstSize
		}
	case OpCall, OpTailCall:
		if in.B != 0 {
			m.Top = a + gcrt.Addr(in.B)
		}
		if in.Base == OpCall {
			m.call(a)
		} else {
			m.tailCall(a, in.Y)
		}
	case OpReturn:
		m.stepReturn(in)
	case OpForPrep:
		switch runs, fault := m.prepareLoop(m.registers(in.A)); {
		case !fault.IsNil():
			m.Fail(fault)
		case runs:
			m.PC += InstSize
		default:
			m.PC += gcrt.Addr(in.X)
		}
	case OpForLoop:
		if stepLoop(m.registers(in.A)) {
			m.jumpBack(in)
		} else {
			m.PC += InstSize
		}
	case OpTForPrep:
		m.prepareIterator(in)
	case OpTForCall:
		if r := m.registers(in.B); m.hooks&(HookCall|HookReturn) != 0 && r[3].Tag == gcrt.TagCursor {
			r[3].Tag = gcrt.TagNil // a hook must see the calls of next
		}
		if m.traverse(in, m.Base) {
			m.PC += InstSize
			return
		}
		for i := range gcrt.Addr(3) {
			slot(a + i*slotSize).Set(m.registers(in.B)[i].Get())
		}
		m.Top = a + 3*slotSize
		m.call(a)
	case OpTForLoop:
		if key := slot(a + 4*slotSize).Get(); key.IsNil() {
			m.PC += InstSize
		} else {
			slot(a + 2*slotSize).Set(key)
			m.jumpBack(in)
		}
	case OpVarargPrep:
		m.prepareVarargs(in)
	case OpResume:
		m.resume(in)
	case OpProtected:
		m.Insert(int(in.A/slotSize)+1, gcrt.Bool(true))
		m.leave(m.Base+gcrt.Addr(in.A), m.Top)
	case OpForward:
		m.forward()
	case OpUnwind:
		m.finishUnwinding(in)
	case OpFinish:
		m.handBack(gcrt.ThreadDead, m.Size())
	default:
		panic(fmt.Sprintf("interp: cannot step op %d", in.Base))
	}
}
