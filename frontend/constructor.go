package frontend

import "math/bits"

// tableBuilder tracks a table constructor. Items without a key wait in the
// registers above the table, and an OpSetList stores each batch of them.
type tableBuilder struct {
	table         int // its register
	keyed, stored int
	waiting       int
	// last is the latest item if it is not yet in its register: only what
	// follows a call or "..." says how many values it contributes.
	last operand
}

func (f *function) constructor(e *operand) {
	line := f.line
	pc := f.emitABC(OpNewTable, 0, 0, 0)
	f.emit(encodeAx(OpExtraArg, 0))
	var b tableBuilder
	b.table = f.reserve(1)
	batch := f.batchSize()

	f.expect('{')
	for more := true; more && f.tok.kind != '}'; more = f.accept(',') || f.accept(';') {
		if b.last.form != formAbsent {
			f.push(&b.last)
			b.last.form = formAbsent
			if b.waiting == batch {
				f.storeBatch(&b, b.waiting)
			}
		}
		if f.tok.kind == '[' || f.tok.kind == tokName && f.peek() == '=' {
			f.keyedItem(b.table)
			b.keyed++
		} else {
			f.expression(&b.last)
			b.waiting++
		}
	}
	f.expectClosing('}', '{', line)

	if b.last.isMultiple() {
		f.spread(&b.last, allValues)
		b.waiting--
		f.storeBatch(&b, 0)
	} else if b.waiting > 0 {
		if b.last.form != formAbsent {
			f.push(&b.last)
		}
		f.storeBatch(&b, b.waiting)
	}

	hashSize := 0
	if b.keyed > 0 {
		hashSize = bits.Len(uint(b.keyed-1)) + 1
	}
	f.proto.Code[pc], f.proto.Code[pc+1] = withWideC(encodeABC(OpNewTable, b.table, hashSize, 0), b.stored)
	e.set(formRegister, b.table)
}

func (f *function) batchSize() int {
	switch free := f.maxRegisters - f.top; {
	case !f.adaptiveBatches:
		return 50
	case free >= 160:
		return free / 5
	case free >= 80:
		return 10
	}
	return 1
}

// withWideC puts the low byte of n in i's C, and the rest in an OpExtraArg that k announces.
func withWideC(i Instruction, n int) (_, extra Instruction) {
	return i.withC(n & maxOperand).withK(n > maxOperand), encodeAx(OpExtraArg, n>>8)
}

// storeBatch stores count waiting items, or all up to the top of the stack if count is 0.
func (f *function) storeBatch(b *tableBuilder, count int) {
	i, extra := withWideC(encodeABC(OpSetList, b.table, count, 0), b.stored)
	if f.emit(i); i.K() {
		f.emit(extra)
	}
	b.stored += b.waiting
	b.waiting = 0
	f.top = b.table + 1
}

func (f *function) keyedItem(tableRegister int) {
	top := f.top
	var key operand
	if f.tok.kind == tokName {
		key.setLiteral(stringLiteral(f.expectName()))
	} else {
		f.bracketedKey(&key)
	}
	f.expect('=')
	var target operand
	target.set(formRegister, tableRegister)
	f.index(&target, &key)
	var value operand
	f.expression(&value)
	f.store(&target, &value)
	f.top = top
}
