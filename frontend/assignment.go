package frontend

import "slices"

func (f *function) callOrAssignment() {
	var room [3]operand
	e := &room[0]
	skips := f.chain(e, chainStatement)
	isAssignment := f.tok.kind == '=' || f.tok.kind == ','
	if f.oldStatements {
		isAssignment = e.form != formCall
	}
	switch {
	case !skips.isEmpty() && isAssignment && f.tok.kind == ',':
		f.failNear("syntax error")
	case f.newSyntax && e.isAssignable() && f.compoundOperator() != nil:
		f.compoundAssignment(e, f.compoundOperator())
	case isAssignment:
		f.assignment(room[:1])
	case e.form == formCall:
		f.spread(e, 0)
	default:
		f.failNear("syntax error")
	}
	if !skips.isEmpty() {
		f.landHere(skips)
	}
}

// assignment evaluates the targets' tables and keys and then the values, left
// to right, and stores right to left. It is given the first target.
func (f *function) assignment(targets []operand) {
	f.admitTarget(&targets[0])
	depth := f.depth
	for f.accept(',') {
		var next operand
		f.chain(&next, chainTarget)
		f.preserve(targets, &next)
		// The reference recurses on each target, which makes this a limit of the language.
		if f.oldMessages {
			f.checkLimit(len(targets), maxDepth-depth, "variables in assignment")
		} else {
			f.nest()
		}
		f.admitTarget(&next)
		targets = append(targets, next)
	}
	f.expect('=')
	var last operand
	count := f.expressionList(&last)
	f.depth = depth

	if count == len(targets) {
		// The last value can go straight to its target.
		f.store(&targets[count-1], &last)
		targets = targets[:count-1]
	} else {
		f.fitList(&last, count, len(targets))
	}
	for i := range slices.Backward(targets) {
		f.storeTop(&targets[i])
	}
}

// admitTarget checks that e can be assigned to.
func (f *function) admitTarget(e *operand) {
	if !e.isAssignable() {
		f.failNear("syntax error")
	}
	f.checkWritable(e)
	if e.form == formPlace && e.read == OpGetTabUp && !f.lateUpvalue {
		reg := f.reserve(1)
		f.emitABC(OpGetUpval, reg, e.index, 0)
		e.setPlace(OpGetField, reg, e.key)
	}
}

// storeTop pops the topmost register into target.
func (f *function) storeTop(target *operand) {
	var value operand
	value.set(formRegister, f.top-1)
	f.store(target, &value)
}

// preserve copies the variable next if earlier targets use it as a table or
// key: it is assigned before them, and they must see its old value.
func (f *function) preserve(earlier []operand, next *operand) {
	spare, used := f.top, false
	for i := range earlier {
		t := &earlier[i]
		if t.form != formPlace {
			continue
		}
		if next.isUpvalue() && t.read == OpGetTabUp && t.index == next.index {
			t.read, t.index, used = OpGetField, spare, true
		}
		if next.form == formLocal {
			table, key := t.placeRegisters()
			if table == next.index {
				t.index, used = spare, true
			}
			if key == next.index {
				t.key, used = spare, true
			}
		}
	}
	if used {
		copied := *next
		f.push(&copied)
	}
}
