package interp

import (
	"math/bits"

	"github.com/luajitgo/luajitgo/gcrt"
)

// Registers is a set of register numbers.
type Registers [4]uint64

// Has reports whether r is in the set.
func (s *Registers) Has(r int) bool { return r < 256 && s[r/64]>>(r%64)&1 != 0 }

// Add puts the registers from up to, but not including, to in the set.
func (s *Registers) Add(from, to int) {
	for r := from; r < min(to, 256); r++ {
		s[r/64] |= 1 << (r % 64)
	}
}

// End returns one more than the highest register in the set.
func (s *Registers) End() int {
	for w := len(s) - 1; w >= 0; w-- {
		if s[w] != 0 {
			return 64*w + bits.Len64(s[w])
		}
	}
	return 0
}

func (s *Registers) union(t Registers) {
	for w := range s {
		s[w] |= t[w]
	}
}

// Effect is what an instruction does to its frame, and where it goes.
type Effect struct {
	// Reads leaves out the values up to Top of an open-ended instruction,
	// which do not fit the frame; Sets leaves out what it only may write.
	Reads, Sets, MayWrite Registers
	// Next holds the instructions that can follow, or -1.
	Next [2]int
}

// EffectAt returns the effect of instruction i.
func (f *Function) EffectAt(i int) Effect {
	in := InstAt(f.PC(i))
	a, b, c := int(in.A/slotSize), int(in.B/slotSize), int(in.C/slotSize)
	target, frame := i+int(in.X)/InstSize, int(f.Source.MaxStack)
	e := Effect{Next: [2]int{i + 1, -1}}
	read := func(regs ...int) {
		for _, r := range regs {
			e.Reads.Add(r, r+1)
		}
	}
	readC := func() {
		if in.C&ConstOperand == 0 {
			read(c)
		}
	}
	// upTo returns the end of a list of registers that may be open-ended.
	upTo := func(open bool, end int) int {
		if open && i > 0 {
			return int(InstAt(f.PC(i-1)).A / slotSize)
		}
		return end
	}
	sets := 0
	switch in.Base {
	case OpMove, OpGetField, OpGetI, OpUnm, OpBNot, OpNot, OpLen:
		read(b)
		sets = 1
	case OpLoadK, OpGetUpval, OpGetTabUp, OpGetLongName, OpNewTable:
		sets = 1
	case OpFalseSkip:
		sets, e.Next[0] = 1, i+2
	case OpLoadNil:
		sets = b - a + 1
	case OpSetUpval, OpTBC, OpCheckUndefined:
		read(a)
	case OpGetTable:
		read(b, c)
		sets = 1
	case OpBits32:
		read(b)
		readC()
		sets = 1
	case OpGetVararg:
		read(c)
		sets = 1
	case OpSetTabUp, OpSetLongName:
		readC()
	case OpSetTable:
		read(a, b)
		readC()
	case OpSetField, OpSetI:
		read(a)
		readC()
	case OpSelf, OpSelfAny:
		if read(b); in.Base == OpSelfAny {
			readC()
		}
		sets = 2
	case OpArith, OpArithK, OpKArith:
		if read(b); in.Base == OpArith {
			read(c)
		}
		sets, e.Next[0] = 1, i+2
	case OpMeta, OpMetaK:
		if read(a); in.Base == OpMeta {
			read(b)
		}
		a, sets = int(InstAt(f.PC(i-1)).A/slotSize), 1
	case OpConcat:
		e.Reads.Add(a, b)
		sets = b - a
	case OpJump, OpLoop:
		e.Next[0] = target
	case OpEq, OpLt, OpLe:
		read(a, b)
		e.Next = [2]int{i + 2, target}
	case OpEqK, OpLtK, OpLeK, OpGtK, OpGeK, OpTest:
		read(a)
		e.Next = [2]int{i + 2, target}
	case OpTestSet:
		read(b)
		e.MayWrite.Add(a, a+1)
		e.Next = [2]int{i + 2, target}
	case OpCall, OpTailCall:
		e.Reads.Add(a, upTo(b == 0, a+b))
		if sets = frame - a; in.Base == OpTailCall {
			e.Next[0] = -1
		}
	case OpReturn:
		e.Reads.Add(a, upTo(in.Y&ReturnToTop != 0, a+b))
		e.Next[0] = -1
	case OpForPrep:
		e.Reads.Add(a, a+3)
		sets, e.Next[1] = 4, target
	case OpForLoop:
		e.Reads.Add(a, a+3)
		e.MayWrite.Add(a, a+1)
		a, sets, e.Next[1] = a+3, 1, target
	case OpTForPrep:
		e.Reads.Add(a, a+4)
		e.Next[0] = target
	case OpTForCall:
		e.Reads.Add(b, b+4)
		sets = frame - a
	case OpTForLoop:
		read(a + 4)
		e.MayWrite.Add(a+2, a+3)
		e.Next[1] = target
	case OpSetList:
		e.Reads.Add(a, upTo(b == 0, b))
	case OpClosure:
		e.Reads = f.Captures(in)
		e.Reads[a/64] &^= 1 << (a % 64)
		sets = 1
	case OpVararg, OpVarargTable:
		if in.Base == OpVarargTable {
			read(b)
		}
		if sets = int(in.C) - 1; sets < 0 {
			sets = frame - a
		}
	case OpVarargPrep:
		e.Reads.Add(0, int(f.Source.NumParams))
		sets = int(flag(VarargLocal(in.C) != VarargNoLocal))
	}
	e.Sets.Add(a, a+sets)
	e.MayWrite.union(e.Sets)
	return e
}

// Captures returns the registers that an OpClosure captures.
func (f *Function) Captures(in *Inst) (s Registers) {
	for _, u := range f.Source.Protos[int(in.X)-len(f.Source.Constants)].Upvalues {
		if u.InStack {
			s.Add(int(u.Index), int(u.Index)+1)
		}
	}
	return s
}

// Live returns the registers whose values can be observed from instruction i
// on: by the function, by its closures, or through the debug library.
func (f *Function) Live(i int) *Registers {
	if f.live == nil {
		f.analyse()
	}
	return &f.live[i]
}

func (f *Function) analyse() {
	n := len(f.Source.Code)
	f.live = make([]Registers, n+2)
	// Without debug information, nothing tells where the scope of a captured
	// or to-be-closed variable ends, so these stay live throughout.
	var shared Registers
	loops := false
	for i := range n {
		in := InstAt(f.PC(i))
		loops = loops || in.Base.has(jumpsBack)
		switch in.Base {
		case OpClosure:
			shared.union(f.Captures(in))
		case OpTBC:
			shared.Add(int(in.A/slotSize), int(in.A/slotSize)+1)
		case OpTForPrep:
			shared.Add(int(in.A/slotSize)+3, int(in.A/slotSize)+4)
		}
	}
	for changed := true; changed; {
		changed = false
		for i := n - 1; i >= 0; i-- {
			e := f.EffectAt(i)
			var s Registers
			for _, next := range e.Next {
				if next >= 0 {
					s.union(f.live[next])
				}
			}
			for w := range s {
				s[w] = s[w]&^e.Sets[w] | e.Reads[w]
			}
			if s != f.live[i] {
				f.live[i], changed = s, loops
			}
		}
	}
	scopes := make([]int, n+1)
	for _, v := range f.Source.Locals {
		if 0 <= v.StartPC && v.StartPC < v.EndPC && v.EndPC <= n {
			scopes[v.StartPC]++
			scopes[v.EndPC]--
		}
	}
	active := 0
	for i := range n {
		active += scopes[i]
		f.live[i].Add(0, min(active, int(f.Source.MaxStack)))
		// A variable is closed after its scope has ended.
		if op := InstAt(f.PC(i)).Base; len(f.Source.Locals) == 0 || op == OpClose || op == OpReturn || op == OpJump {
			f.live[i].union(shared)
		}
	}
}

// liveTop returns the end of the live part of the running frame at a tick.
func (m *Machine) liveTop() gcrt.Addr {
	fn := slot(m.Base - slotSize)
	if fn.Tag == gcrt.TagFrame && InstAt(m.PC).Base == OpResume {
		return m.Base + slotSize // compiled code sets Top only for what reads it
	}
	if fn.Tag != gcrt.TagClosure {
		return m.Top
	}
	p := fn.Closure().Prototype()
	top := m.Base
	if in := InstAt(m.PC); in.ReadsTop() {
		top = m.Top
	}
	f := m.FunctionOf(p)
	if f.live == nil && m.PC == p.Code {
		// A chunk of data has no other tick, and analysing it costs as much as compiling.
		return max(top, m.Base+gcrt.Addr(p.FixedBytes))
	}
	return max(top, m.Base+gcrt.Addr(f.Live(f.Index(m.PC)).End())*slotSize)
}

// ReadsTop reports whether the instruction consumes the values up to Top.
func (in *Inst) ReadsTop() bool {
	switch in.Base {
	case OpCall, OpTailCall, OpSetList:
		return in.B == 0
	case OpReturn:
		return in.Y&ReturnToTop != 0
	}
	return in.Base == OpVarargPrep || in.Base > OpResume
}
