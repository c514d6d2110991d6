package frontend

import "iter"

// jumpSet is a set of OpJmp instructions that will get one target. It is a list
// through function.links with both ends at hand, numbered from 1, so the zero
// value is empty and a union takes constant time. A jump is in one set only.
type jumpSet struct{ first, last int32 }

type jumpLink struct {
	pc   int
	next int32
}

func (s jumpSet) isEmpty() bool { return s.first == 0 }

// setOf returns the set of the one jump at pc.
func (f *function) setOf(pc int) jumpSet {
	f.links = append(f.links, jumpLink{pc: pc})
	n := int32(len(f.links))
	return jumpSet{n, n}
}

// union consumes both of its arguments.
func (f *function) union(a, b jumpSet) jumpSet {
	if a.isEmpty() {
		return b
	}
	if b.isEmpty() {
		return a
	}
	f.links[a.last-1].next = b.first
	return jumpSet{a.first, b.last}
}

// members yields the pc of each jump in s.
func (f *function) members(s jumpSet) iter.Seq[int] {
	return func(yield func(int) bool) {
		for n := s.first; n != 0 && yield(f.links[n-1].pc); n = f.links[n-1].next {
		}
	}
}

// jump emits a jump whose target is still open.
func (f *function) jump() jumpSet { return f.setOf(f.emit(encodeAx(OpJmp, biasJump))) }

// branch emits a test and the open jump that it controls, and returns the jump's pc.
func (f *function) branch(test Instruction) int {
	f.emit(test)
	return f.emit(encodeAx(OpJmp, biasJump))
}

// join returns the next pc, for use as a jump target.
func (f *function) join() int {
	f.joinPC = f.pc()
	return f.joinPC
}

func (f *function) aim(pc, target int) {
	distance := target - (pc + 1)
	if distance < -biasJump || distance > maxAx-biasJump {
		f.failNear("control structure too long")
	}
	f.proto.Code[pc] = encodeAx(OpJmp, distance+biasJump)
}

// land sends the jumps of s to target, where no value is wanted of them.
func (f *function) land(s jumpSet, target int) {
	for pc := range f.members(s) {
		f.dropValue(pc)
		f.aim(pc, target)
	}
}

func (f *function) landHere(s jumpSet) { f.land(s, f.join()) }

// A jump out of "and" or "or" is emitted under OpTestSet, so that it can carry
// the tested value to the register that the whole expression ends up in. Any
// other conditional jump stands for true or false.

// carrier returns the OpTestSet that controls the jump at pc, or nil.
func (f *function) carrier(pc int) *Instruction {
	if pc > 0 && f.proto.Code[pc-1].Op() == OpTestSet {
		return &f.proto.Code[pc-1]
	}
	return nil
}

func (f *function) dropValue(pc int) {
	if test := f.carrier(pc); test != nil {
		*test = encodeABC(OpTest, test.B(), 0, 0).withK(test.K())
	}
}

func (f *function) allCarryValues(s jumpSet) bool {
	for pc := range f.members(s) {
		if f.carrier(pc) == nil {
			return false
		}
	}
	return true
}

// landValues sends each jump of s that carries a value to done, with the value
// in reg, and the others to loadBoolean.
func (f *function) landValues(s jumpSet, reg, done, loadBoolean int) {
	for pc := range f.members(s) {
		target := done
		switch test := f.carrier(pc); {
		case test == nil:
			target = loadBoolean
		case test.B() == reg:
			f.dropValue(pc)
		default:
			*test = test.withA(reg)
		}
		f.aim(pc, target)
	}
}

// invert makes the conditional jump at pc fire in the opposite case.
func (f *function) invert(pc int) {
	test := &f.proto.Code[pc-1]
	*test = test.withK(!test.K())
}

// shortenJump aims the jump at pc past the jumps that it leads to.
func (f *function) shortenJump(pc int) {
	const maxHops = 100 // jumps may form a cycle
	code, target := f.proto.Code, pc
	for hops := 0; hops < maxHops && code[target].Op() == OpJmp; hops++ {
		target += 1 + code[target].SJ()
	}
	f.aim(pc, target)
}
