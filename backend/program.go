package backend

import (
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/ir"
)

// OperandKind says where an operand is.
type OperandKind uint8

// The kinds of operand. Only a move has one in a spill slot.
const (
	NoOperand OperandKind = iota
	InRegister
	InSpill
	Constant
)

// Operand is a register, an index of Context.Spills in Bits, or a constant's bits.
type Operand struct {
	Kind OperandKind
	Reg  Reg
	Bits int64
}

// Register returns r as an operand.
func Register(r Reg) Operand { return Operand{Kind: InRegister, Reg: r} }

// Is reports whether o is the register r.
func (o Operand) Is(r Reg) bool { return o.Kind == InRegister && o.Reg == r }

// SpillOffset returns the offset of a spilled operand in the context.
func (o Operand) SpillOffset() int32 { return gcrt.ContextSpills + 8*int32(o.Bits) }

// Step is an instruction with its operands placed, or a move from A to Dst if
// Inst is nil. A move may be between any two kinds of operand, and never
// between an integer and a float register.
//
// Dst may be the register of an operand that is not needed afterwards, except
// for OpFindEntry and OpFindSlot, which can use Dst as a scratch register.
type Step struct {
	Inst            *ir.Inst
	Dst, A, B, C, D Operand
	// Fused is the load that a guard reads from A and B, to compare with C.
	Fused *ir.Inst
	// Live holds the registers that must survive a return to Go. If the step has
	// a Dst, an operand that is not among them is dead afterwards.
	Live RegSet
	Exit *Exit
}

// Program is a trace with its registers allocated.
type Program struct {
	// Steps has no OpLoop or OpRepeat. If the trace loops, the steps from
	// LoopStart on repeat.
	Steps     []Step
	Loops     bool
	LoopStart int
	// Vector says that the loop is an [ir.VectorLoop].
	Vector bool
	Exits  []*Exit

	jumps []gcrt.Addr
}

// Loop is the repeating steps, turned so that the last guard also closes the
// loop. Code enters at Body, and goes from Latch to Tail for as long as that
// guard holds. Without a Latch there is no Tail, and Body repeats.
type Loop struct {
	Tail, Body []Step
	Latch      *Step
	// Vector, if not nil, can run before the loop, and do most of its iterations.
	Vector *Vector
}

// Parts returns the steps that run once, and the loop that follows them, if any.
func (p *Program) Parts() ([]Step, *Loop) {
	if !p.Loops {
		return p.Steps, nil
	}
	straight, body := p.Steps[:p.LoopStart], p.Steps[p.LoopStart:]
	for i := len(body) - 1; i >= 0; i-- {
		// Equality of floats takes amd64 two jumps.
		if in := body[i].Inst; in != nil && in.Op == ir.OpGuard && in.Cond|1 != ir.NotFEq {
			loop := &Loop{Tail: body[i+1:], Body: body[:i], Latch: &body[i]}
			if p.Vector {
				loop.Vector = vectorOf(loop)
			}
			return straight, loop
		}
	}
	return straight, &Loop{Body: body}
}

// ReserveJumps makes room for n calls of AddJump.
func (p *Program) ReserveJumps(n int) { p.jumps = make([]gcrt.Addr, 0, n) }

// AddJump adds a site to an exit's Jumps. Exits share one array for as long as
// the jumps of each come together.
func (p *Program) AddJump(e *Exit, site gcrt.Addr) {
	n := len(p.jumps)
	first := n - len(e.Jumps)
	if len(e.Jumps) > 0 && (first < 0 || &p.jumps[first] != &e.Jumps[0]) {
		e.Jumps = append(e.Jumps, site)
		return
	}
	p.jumps = append(p.jumps, site)
	e.Jumps = p.jumps[first : n+1 : n+1]
}

// Location is where a value is at an exit.
type Location uint32

// LocationKind says how to read a location's index.
type LocationKind uint8

// The kinds of location.
const (
	Nowhere    LocationKind = iota
	AtRegister              // an index of Context.Registers
	AtSpill                 // an index of Context.Spills
	AtConstant              // an index of Exit.Constants
	AtIndex                 // a small constant: the index itself
	AtObject                // an index of Sunk.Objects, and an offset into it
	AtBase                  // the trace's base
)

const (
	locationFloat   Location = 1 << 3
	locationShift            = 4
	objectIndexBits          = 12
)

func locate(kind LocationKind, index int, typ ir.Type) Location {
	l := Location(index)<<locationShift | Location(kind)
	if typ == ir.Float {
		l |= locationFloat
	}
	return l
}

// Kind returns l's kind.
func (l Location) Kind() LocationKind { return LocationKind(l & 7) }

// Index returns l's index.
func (l Location) Index() int { return int(l >> locationShift) }

// Object returns the object and the offset of an AtObject location.
func (l Location) Object() (index int, offset int32) {
	return l.Index() & (1<<objectIndexBits - 1), int32(l.Index() >> objectIndexBits)
}

// Type returns the type of the value at l.
func (l Location) Type() ir.Type {
	if l&locationFloat != 0 {
		return ir.Float
	}
	return ir.Int
}

// Exit is a way out of a trace, with its snapshot's values placed. Traces have
// many and take few, so it is kept small.
type Exit struct {
	ir.Position
	Slots     []SlotPlace
	Sunk      *Sunk // or nil
	Constants *[]uint64
	Reason    ir.Reason
	// Hoisted says that a loop that takes the exit would take it in every
	// iteration, and InLoop that the exit follows the first iteration.
	Hoisted, InLoop bool
	Number          int
	// Jumps holds the addresses of the jumps that take the exit, and Stub where
	// they go until a side trace is linked.
	Jumps []gcrt.Addr
	Stub  gcrt.Addr
}

// SlotPlace is an [ir.Entry] at an exit.
type SlotPlace struct {
	Slot      int16
	Link      bool
	Tag, Bits Location
}

// Sunk is the objects that an exit must make.
type Sunk struct {
	// The references in Objects mean nothing here. Fields has their places, in order.
	Objects []ir.Object
	Fields  []Location
}
