package backend

import (
	"errors"
	"math/bits"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/ir"
)

// ErrTooManyValues says that a trace needs more spill slots than there are.
var ErrTooManyValues = errors.New("too many live values")

// Allocator assigns registers in one forward pass. When it runs out, it evicts
// the value whose next use is furthest, which is optimal for a straight line.
// Going forward, a side trace starts with its parent's registers as they are.
//
// A loop is allocated twice if need be: the invariants that the first attempt
// had to evict start the second in memory, so the back edge need not reload them.
type Allocator struct {
	target Target
	regs   Registers
	t      *ir.Trace
	usage  []usage
	uses   []use

	state
	places []place
	at     ir.Ref
	out    Program

	// header is where each value is as the loop starts.
	header []placed
	// banned holds the invariants that do not get a register there.
	banned    []bool
	reloaded  bool
	constants *[]uint64
	// slots holds those of all exits, and starts where each exit's are.
	slots     []SlotPlace
	starts    []int
	exits     []*Exit // reused
	firstExit int
	// lastExit serves the next guard too, if it is alike and nothing has moved.
	lastExit *Exit
	lastSnap ir.SnapID
	err      error
}

type state struct {
	holder [64]ir.Ref
	free   RegSet
	spills [gcrt.NumSpills]ir.Ref
	// soonest is at most the last use of any value in a register.
	soonest ir.Ref
	// locked holds the registers that the current instruction reads.
	locked RegSet
}

// place is where a value is now: in a register, a spill slot, or both.
type place struct {
	reg              Reg
	inReg            bool
	spill            int16 // one more than its index
	cursor, constant int32 // its next use; one more than its index in constants
}

type placed struct {
	value ir.Ref
	at    Operand
}

// NewAllocator returns an allocator for a target.
func NewAllocator(target Target) *Allocator {
	return &Allocator{target: target, regs: target.Registers()}
}

// Allocate places t's values, numbering its exits from firstExit. The steps
// and exits are good until the next call.
func (a *Allocator) Allocate(t *ir.Trace, firstExit int) (*Program, error) {
	a.t, a.firstExit = t, firstExit
	a.analyse()
	a.banned = append(a.banned[:0], make([]bool, t.End())...)
	for attempt := 0; ; attempt++ {
		a.run()
		if !a.reloaded || attempt == 1 {
			a.keepSlots()
			return &a.out, a.err
		}
	}
}

func (a *Allocator) run() {
	t := a.t
	a.state = state{free: a.regs.Allocatable}
	a.out, a.slots, a.starts = Program{Steps: a.out.Steps[:0]}, a.slots[:0], a.starts[:0]
	a.constants, a.lastExit, a.err, a.reloaded, a.header = new([]uint64), nil, nil, false, a.header[:0]
	a.places = append(a.places[:0], make([]place, t.End())...)
	for r := range a.places {
		a.places[r].cursor = a.usage[r].first
		if in := t.At(ir.Ref(r)); in.Op == ir.OpInherit {
			if from := Location(in.Imm); from.Kind() == AtRegister {
				a.assign(ir.Ref(r), Reg(from.Index()))
			} else {
				a.places[r].spill, a.spills[from.Index()] = int16(from.Index()+1), ir.Ref(r)
			}
		}
	}
	for a.at = ir.First; a.at < t.End(); a.at++ {
		switch in := t.At(a.at); {
		case in.Op == ir.OpLoop:
			a.enterLoop()
		case in.Op == ir.OpRepeat:
			a.closeLoop()
		case in.Op != ir.OpNop && in.Op != ir.OpInherit && t.Varies(a.at) && !a.usage[a.at].fused:
			a.instruction(in)
		}
	}
}

func (a *Allocator) class(r ir.Ref) RegSet {
	if a.t.At(r).Type == ir.Float {
		return a.regs.Allocatable &^ (FirstFloat.Set() - 1)
	}
	return a.regs.Allocatable & (FirstFloat.Set() - 1)
}

// Each calls visit with the registers of s, in order.
func (s RegSet) Each(visit func(Reg)) {
	for ; s != 0; s &= s - 1 {
		visit(s.first())
	}
}

func (s RegSet) first() Reg { return Reg(bits.TrailingZeros64(uint64(s))) }

func (a *Allocator) assign(r ir.Ref, reg Reg) {
	a.places[r].reg, a.places[r].inReg, a.holder[reg] = reg, true, r
	a.free &^= reg.Set()
	a.soonest = min(a.soonest, a.usage[r].last)
}

func (a *Allocator) vacate(reg Reg) {
	a.places[a.holder[reg]].inReg = false
	a.free |= reg.Set()
}

// expire frees the registers of the values that nothing from the instruction
// at on needs. Spill slots are reclaimed when one is wanted.
func (a *Allocator) expire(at ir.Ref) {
	if a.soonest >= at {
		return
	}
	a.soonest = never
	for s := a.regs.Allocatable &^ a.free; s != 0; s &= s - 1 {
		if last := a.usage[a.holder[s.first()]].last; last < at {
			a.vacate(s.first())
		} else {
			a.soonest = min(a.soonest, last)
		}
	}
}

// nextUse returns the next instruction that reads r from a register.
func (a *Allocator) nextUse(r ir.Ref) ir.Ref {
	p := &a.places[r]
	for a.uses[p.cursor].at < a.at {
		p.cursor = a.uses[p.cursor].next
	}
	next, u := a.uses[p.cursor].at, &a.usage[r]
	switch {
	case next != never:
	case u.phi != ir.None && a.at > a.t.Loop:
		next = a.t.End()
	case u.invariant && u.firstInLoop != ir.None && !a.banned[r]:
		next = a.t.End() + u.firstInLoop - a.t.Loop
	}
	return next
}

// claim returns a free register for r, the hinted one if it can, evicting a
// value if it must.
func (a *Allocator) claim(r ir.Ref, hints RegSet) Reg {
	class := a.class(r)
	if choice := class & a.free; choice&hints != 0 {
		return (choice & hints).first()
	} else if choice != 0 {
		return choice.first()
	}
	var victim Reg
	furthest := int64(-1)
	for s := class &^ a.locked; s != 0; s &= s - 1 {
		held := a.holder[s.first()]
		distance := int64(a.nextUse(held) - a.at)
		// Evicting these costs no store.
		if a.t.IsConst(held) {
			distance *= 8
		} else if a.places[held].spill != 0 || a.usage[held].invariant {
			distance *= 2
		}
		if distance > furthest {
			victim, furthest = s.first(), distance
		}
	}
	a.evict(victim)
	return victim
}

func (a *Allocator) evict(reg Reg) {
	r := a.holder[reg]
	if a.places[r].spill == 0 && !a.t.IsConst(r) {
		a.spill(r)
	}
	a.vacate(reg)
	a.lastExit = nil
}

// spillSlot returns a free index of Context.Spills, for r. Those that the loop
// starts with stay reserved through it.
func (a *Allocator) spillSlot(r ir.Ref) int {
	for i, held := range a.spills {
		if u := &a.usage[held]; held == ir.None || u.last < a.at && !u.isPhi {
			a.spills[i] = r
			return i
		}
	}
	a.err = ErrTooManyValues
	return 0
}

func (a *Allocator) spill(r ir.Ref) {
	i := a.spillSlot(r)
	a.move(Operand{Kind: InSpill, Bits: int64(i)}, Register(a.places[r].reg))
	a.places[r].spill = int16(i + 1)
}

func (a *Allocator) move(to, from Operand) {
	a.out.Steps = append(a.out.Steps, Step{Dst: to, A: from})
}

// where returns the best place that r is in now.
func (a *Allocator) where(r ir.Ref) Operand {
	switch p := &a.places[r]; {
	case r == ir.None:
		return Operand{}
	case r == ir.Base:
		return Register(a.regs.Base)
	case r == ir.Context:
		return Register(a.regs.Context)
	case p.inReg:
		return Register(p.reg)
	case a.t.IsConst(r):
		return Operand{Kind: Constant, Bits: int64(a.t.At(r).Imm)}
	default:
		return Operand{Kind: InSpill, Bits: int64(p.spill - 1)}
	}
}

// headerRegister returns the register that r has as the loop starts, as a set.
func (a *Allocator) headerRegister(r ir.Ref) RegSet {
	for _, h := range a.header {
		if h.value == r && h.at.Kind == InRegister {
			return h.at.Reg.Set()
		}
	}
	return 0
}

func (a *Allocator) load(r ir.Ref) Operand {
	from := a.where(r)
	if from.Kind == InSpill || from.Kind == Constant {
		reg := a.claim(r, a.headerRegister(r))
		a.move(Register(reg), from)
		a.assign(r, reg)
	}
	return a.where(r)
}

func (a *Allocator) instruction(in *ir.Inst) {
	step := Step{Inst: in}
	operands := a.operandsOf(in)
	if in.Op == ir.OpGuard && a.usage[in.A].fused {
		step.Fused = a.t.At(in.A)
	}
	a.expire(a.at)
	a.locked = 0
	for _, r := range operands {
		if a.places[r].inReg {
			a.locked |= a.places[r].reg.Set()
		}
	}
	for i, to := range [...]*Operand{&step.A, &step.B, &step.C, &step.D} {
		if r := operands[i]; r == ir.None {
			continue
		} else if a.immediate(in, i, r) {
			*to = Operand{Kind: Constant, Bits: int64(a.t.At(r).Imm)}
		} else if *to = a.load(r); to.Kind == InRegister {
			a.locked |= to.Reg.Set()
		}
	}
	// A helper's exit is taken after the call, from the registers saved for it.
	late := in.Snap != 0 && in.Type != ir.Void
	if in.Snap != 0 && !late {
		step.Exit = a.exit(in)
	}
	step.Live = a.regs.Allocatable &^ a.free
	if in.Op == ir.OpExec {
		step.Live.Each(a.vacate) // only constants are left
	}
	if in.Type != ir.Void {
		if in.Op != ir.OpFindEntry && in.Op != ir.OpFindSlot && !late {
			a.expire(a.at + 1)
			a.locked = 0
		}
		step.Dst = Register(a.claim(a.at, a.hint(&step)))
		if step.Live = a.regs.Allocatable &^ a.free; late {
			step.Exit = a.exit(in)
		}
		a.assign(a.at, step.Dst.Reg)
	}
	a.out.Steps = append(a.out.Steps, step)
}

// hint prefers the register that the next iteration wants the result in, then
// that of the first operand, and avoids those that the loop's variables want back.
func (a *Allocator) hint(step *Step) RegSet {
	free := a.free & a.class(a.at)
	if want := a.headerRegister(a.usage[a.at].phi) & free; want != 0 {
		return want
	}
	if step.D.Kind == InRegister && step.D.Reg.Set()&free != 0 {
		return step.D.Reg.Set()
	}
	if step.A.Kind == InRegister && step.A.Reg.Set()&free != 0 {
		return step.A.Reg.Set()
	}
	if step.B.Kind == InRegister && (step.Inst.Op.Commutative() || step.Inst.Op == ir.OpFMA) && step.B.Reg.Set()&free != 0 {
		return step.B.Reg.Set()
	}
	if step.C.Kind == InRegister && step.Inst.Op == ir.OpFMA && step.C.Reg.Set()&free != 0 {
		return step.C.Reg.Set()
	}
	for _, h := range a.header {
		if h.at.Kind == InRegister {
			free &^= h.at.Reg.Set()
		}
	}
	return free
}
