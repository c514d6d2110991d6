package arm64

import (
	"fmt"
	"math/bits"

	"github.com/twitchyliquid64/golang-asm/obj"
	a64 "github.com/twitchyliquid64/golang-asm/obj/arm64"

	"github.com/luajitgo/luajitgo/backend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/ir"
)

// emitter encodes one trace at a time.
type emitter struct {
	assembler
	// at is the address of the code, and prelude the start of the state's pages.
	at, prelude gcrt.Addr
	// cold holds the rare paths, which follow the trace.
	cold  []rarePath
	jumps []exitJump
	pool  backend.Pool
}

// rarePath is code out of line for a step.
type rarePath struct {
	jump, back label
	step       *backend.Step
	write      func(e *emitter, s *backend.Step, back label)
}

type exitJump struct {
	exit *backend.Exit
	jump label
}

func (t *Target) begin(at, prelude gcrt.Addr, long bool) *emitter {
	e := &t.emitter
	*e = emitter{assembler{code: e.code[:0], long: long}, at, prelude, e.cold[:0], e.jumps[:0], e.pool.Emptied()}
	return e
}

// field is a word of the context, all of which a load can reach.
func field(offset int32) arg { return mem(contextReg, int64(offset)) }

// Prelude implements [backend.Target]. It is where every exit's stub goes, with
// its number in tmp2.
func (t *Target) Prelude() ([]byte, error) {
	e := t.begin(0, 0, false)
	e.transfer(outward, allocatable)
	numberShift := bits.TrailingZeros32(uint32(backend.MakeRequest(0, 1)))
	e.op3(a64.ALSL, reg(tmp2), reg(tmp2), imm(int64(numberShift)))
	e.add(tmp2, tmp2, int64(backend.RequestExit))
	e.store(8, backend.Register(tmp2), field(gcrt.ContextRequest))
	e.store(8, backend.Register(baseReg), field(gcrt.ContextBase))
	e.ret()
	return e.code, e.err
}

// Emit implements [backend.Target].
func (t *Target) Emit(p *backend.Program, at, prelude gcrt.Addr) ([]byte, error) {
	e := t.begin(at, prelude, false)
	e.program(p)
	if e.tooFar {
		t.begin(at, prelude, true).program(p)
	}
	p.ReserveJumps(len(e.jumps) + len(p.Exits))
	for i, j := range e.jumps {
		p.AddJump(j.exit, at+gcrt.Addr(j.jump))
		if i+1 == len(e.jumps) || e.jumps[i+1].exit != j.exit {
			p.AddJump(j.exit, j.exit.Stub)
		}
	}
	return e.code, e.err
}

func (e *emitter) program(p *backend.Program) {
	straight, loop := p.Parts()
	e.steps(straight)
	if loop != nil {
		e.loop(loop)
	}
	for _, path := range e.cold {
		e.land(path.jump)
		path.write(e, path.step, path.back)
	}
	// Each stub opens with a NOP for Retarget.
	for _, exit := range p.Exits {
		exit.Stub = e.at + gcrt.Addr(e.raw(nop))
		e.constant(tmp2, int64(exit.Number))
		e.jumpOut(e.prelude)
	}
	for _, j := range e.jumps {
		e.aim(j.jump, label(j.exit.Stub-e.at))
	}
	e.code = e.pool.AppendTo(e.code, func(use, constant int) { e.aim(label(use), label(constant)) })
}

func (e *emitter) steps(steps []backend.Step) {
	for i := 0; i < len(steps); i++ {
		if s := &steps[i]; s.Inst == nil {
			e.move(s.Dst, s.A)
		} else if i+1 < len(steps) && e.combine(s, &steps[i+1]) {
			i++
		} else if lower := lowerings[s.Inst.Op]; lower != nil {
			lower(e, s)
		} else {
			e.err = fmt.Errorf("arm64 has no %v", s.Inst.Op)
		}
	}
}

func (e *emitter) loop(l *backend.Loop) {
	const alignment = 32
	if l.Vector != nil {
		e.vector(l.Vector)
	}
	entry := e.jump()
	for (e.at+gcrt.Addr(e.here()))%alignment != 0 {
		e.raw(nop)
	}
	top := e.here()
	e.steps(l.Tail)
	e.land(entry)
	e.steps(l.Body)
	if l.Latch == nil {
		e.aim(e.jump(), top)
		return
	}
	e.aim(e.jumpUnless(l.Latch.Inst.Cond.If(false), l.Latch.A.Reg, l.Latch.B), top)
	e.exitBy(e.jump(), l.Latch.Exit)
}

// Lowers reports whether the target has code for op.
func Lowers(op ir.Op) bool { return lowerings[op] != nil }

// exitBy makes a conditional jump take an exit.
func (e *emitter) exitBy(jump label, exit *backend.Exit) {
	e.jumps = append(e.jumps, exitJump{exit, jump})
}

// jumpOut jumps to an address within the state's pages.
func (e *emitter) jumpOut(target gcrt.Addr) { e.aim(e.jump(), label(target-e.at)) }

// rarely makes a jump go to a path out of line, which is given the place that
// the trace has now reached.
func (e *emitter) rarely(jump label, s *backend.Step, write func(e *emitter, s *backend.Step, back label)) {
	e.cold = append(e.cold, rarePath{jump, e.here(), s, write})
}

// jumpOnMask jumps if whether r has any bit of mask is as given. It may use tmp2.
func (e *emitter) jumpOnMask(r backend.Reg, mask int64, hasAny bool) label {
	switch {
	case bits.OnesCount64(uint64(mask)) == 1:
		return e.jumpOnBit(r, bits.TrailingZeros64(uint64(mask)), hasAny)
	case isMask(mask):
		e.op3(a64.ATST, none, reg(r), imm(mask))
	default:
		e.constant(tmp2, mask)
		e.op3(a64.ATST, none, reg(r), reg(tmp2))
	}
	if hasAny {
		return e.jumpIf(notEqual)
	}
	return e.jumpIf(equal)
}

// constant loads k, 16 bits at a time, onto a ground of zeros or of ones.
func (e *emitter) constant(to backend.Reg, k int64) {
	ground, first := int64(0), movz
	if pieces(^k) < pieces(k) {
		ground, first = -1, movn
	}
	if pieces(k^ground) > 1 && isMask(k) {
		e.op(a64.AMOVD, reg(to), imm(k))
		return
	}
	lowest := bits.TrailingZeros64(uint64(k^ground)) / 16 % 4
	e.movePiece(first, to, lowest, uint16((k^ground)>>(16*lowest)))
	for quarter := lowest + 1; quarter < 4; quarter++ {
		if piece := uint16(k >> (16 * quarter)); piece != uint16(ground) {
			e.movePiece(movk, to, quarter, piece)
		}
	}
}

// pieces counts the 16-bit quarters of k that are not zero.
func pieces(k int64) (n int) {
	for x := uint64(k); x != 0; x >>= 16 {
		if uint16(x) != 0 {
			n++
		}
	}
	return n
}

// value is the constant k. golang-asm would take a constant zero for R0.
func value(k int64) arg {
	if k == 0 {
		return reg(zero)
	}
	return imm(k)
}

// place is an operand in a register, or a constant.
func place(o backend.Operand) arg {
	if o.Kind == backend.Constant {
		return value(o.Bits)
	}
	return reg(o.Reg)
}

// add sets to = from + k. It uses tmp2 if k is large.
func (e *emitter) add(to, from backend.Reg, k int64) {
	switch {
	case k == 0:
		e.move(backend.Register(to), backend.Register(from))
	case !isAddend(k):
		e.constant(tmp2, k)
		e.op3(a64.AADD, reg(to), reg(from), reg(tmp2))
	case k > 0:
		e.op3(a64.AADD, reg(to), reg(from), imm(k))
	default:
		e.op3(a64.ASUB, reg(to), reg(from), imm(-k))
	}
}

// compare sets the flags for r - k, where k is an addend.
func (e *emitter) compare(r backend.Reg, k int64) {
	if k < 0 {
		e.op3(a64.ACMN, none, reg(r), imm(-k))
	} else {
		e.op3(a64.ACMP, none, reg(r), value(k))
	}
}

// move leaves the flags alone, and may use tmp2.
func (e *emitter) move(to, from backend.Operand) {
	switch {
	case to == from:
	case to.Kind == backend.InSpill:
		e.store(8, from, field(to.SpillOffset()))
	case from.Kind == backend.InSpill:
		e.fetch(8, to.Reg, field(from.SpillOffset()))
	case to.Reg.IsFloat() && from.Kind == backend.Constant && from.Bits != 0 && !e.long:
		e.pool.Use(int(e.raw(loadFloatNear|instruction(to.Reg-backend.FirstFloat))), from.Bits)
	case to.Reg.IsFloat():
		e.op(a64.AFMOVD, reg(to.Reg), reg(e.inRegister(from)))
	case from.Kind == backend.Constant:
		e.constant(to.Reg, from.Bits)
	default:
		e.op(a64.AMOVD, reg(to.Reg), reg(from.Reg))
	}
}

// inRegister returns a register that holds o: its own, or else zero or tmp2.
func (e *emitter) inRegister(o backend.Operand) backend.Reg {
	switch {
	case o.Kind == backend.InRegister:
		return o.Reg
	case o.Kind == backend.Constant && o.Bits == 0:
		return zero
	}
	e.move(backend.Register(tmp2), o)
	return tmp2
}

// direction is the instructions that move registers to memory, or from it.
type direction struct {
	loads                  bool
	byWidth                [9]obj.As
	float, pair, floatPair obj.As
}

var (
	inward  = &direction{true, [9]obj.As{1: a64.AMOVBU, 2: a64.AMOVHU, 4: a64.AMOVWU, 8: a64.AMOVD}, a64.AFMOVD, a64.ALDP, a64.AFLDPD}
	outward = &direction{false, [9]obj.As{1: a64.AMOVB, 2: a64.AMOVH, 4: a64.AMOVW, 8: a64.AMOVD}, a64.AFMOVD, a64.ASTP, a64.AFSTPD}
)

// pairWidth is the width of an access to a register and the one after it.
const pairWidth = 16

func (e *emitter) access(d *direction, width uint8, r backend.Reg, m arg) {
	as, held := d.float, reg(r)
	switch {
	case width == pairWidth && r.IsFloat():
		as, held = d.floatPair, pair(r)
	case width == pairWidth:
		as, held = d.pair, pair(r)
	case !r.IsFloat():
		as = d.byWidth[width]
	}
	if d.loads {
		e.op(as, held, m)
	} else {
		e.op(as, m, held)
	}
}

// fetch loads a register, zero-extended.
func (e *emitter) fetch(width uint8, to backend.Reg, from arg) { e.access(inward, width, to, from) }

// store writes any operand to memory that tmp2 does not address.
func (e *emitter) store(width uint8, from backend.Operand, to arg) {
	e.access(outward, width, e.inRegister(from), to)
}

// transfer saves registers in the context, or fetches them. Neighbours go in
// pairs, whose offsets are too short to start from the context's own register.
func (e *emitter) transfer(d *direction, live backend.RegSet) {
	pairs := bits.OnesCount64(uint64(live&(live>>1))) > 1
	if pairs {
		e.add(tmp, contextReg, int64(gcrt.ContextRegisters))
	}
	var done backend.RegSet
	live.Each(func(r backend.Reg) {
		switch next := r.Set() << 1; {
		case done == r.Set():
		case pairs && live&next != 0:
			e.access(d, pairWidth, r, mem(tmp, 8*int64(r)))
			done = next
		default:
			e.access(d, 8, r, field(gcrt.ContextRegisters+8*int32(r)))
		}
	})
}

func (e *emitter) request(kind backend.RequestKind, number int) {
	e.constant(tmp2, int64(backend.MakeRequest(kind, number)))
	e.store(8, backend.Register(tmp2), field(gcrt.ContextRequest))
	e.store(8, backend.Register(baseReg), field(gcrt.ContextBase))
}

// callGo returns to Go with a request, and goes on when Go enters again.
func (e *emitter) callGo(kind backend.RequestKind, number int, live backend.RegSet, args ...backend.Operand) {
	for i, o := range args {
		if o.Kind != backend.NoOperand {
			e.store(8, o, field(gcrt.ContextArgs+8*int32(i)))
		}
	}
	e.transfer(outward, live)
	e.request(kind, number)
	const storeAndReturn = 2
	e.addressAfter(tmp, storeAndReturn)
	e.store(8, backend.Register(tmp), field(gcrt.ContextContinue))
	e.ret()
	e.transfer(inward, live)
}
