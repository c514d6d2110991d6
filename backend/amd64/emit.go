package amd64

import (
	"encoding/binary"
	"fmt"

	"github.com/twitchyliquid64/golang-asm/obj"
	"github.com/twitchyliquid64/golang-asm/obj/x86"

	"github.com/luajitgo/luajitgo/backend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/ir"
)

// emitter encodes one trace at a time.
type emitter struct {
	assembler
	features Features
	// at is the address of the code, and prelude the start of the state's pages.
	at, prelude gcrt.Addr
	// cold holds the rare paths, which follow the trace.
	cold  []rarePath
	jumps []exitJump
	pool  backend.Pool
}

// rarePath is code out of line for a step. Its jump's displacement is at field.
type rarePath struct {
	field label
	step  *backend.Step
	// write is given the place that the trace had reached after the jump.
	write func(e *emitter, s *backend.Step, back label)
}

type exitJump struct {
	exit  *backend.Exit
	field label
}

func field(offset int32) arg { return mem(contextReg, offset) }

func (t *Target) begin(at, prelude gcrt.Addr) *emitter {
	e := &t.emitter
	*e = emitter{assembler{code: e.code[:0]}, t.Features, at, prelude, e.cold[:0], e.jumps[:0], e.pool.Emptied()}
	return e
}

// Prelude implements [backend.Target]. It is where every exit's stub goes, with
// its request in AX.
func (t *Target) Prelude() ([]byte, error) {
	e := t.begin(0, 0)
	e.save(allocatable)
	e.op(x86.AMOVQ, reg(ax), field(gcrt.ContextRequest))
	e.op(x86.AMOVQ, reg(baseReg), field(gcrt.ContextBase))
	e.op(obj.ARET, none, none)
	return e.code, e.err
}

// Emit implements [backend.Target].
func (t *Target) Emit(p *backend.Program, at, prelude gcrt.Addr) ([]byte, error) {
	e := t.begin(at, prelude)
	straight, loop := p.Parts()
	e.steps(straight)
	if loop != nil {
		e.loop(loop)
	}
	for _, path := range e.cold {
		e.aim(path.field, e.here())
		path.write(e, path.step, path.field+4)
	}
	for _, exit := range p.Exits {
		exit.Stub = at + gcrt.Addr(e.here())
		const loadAX = 0xB8
		e.code = binary.LittleEndian.AppendUint32(append(e.code, loadAX), uint32(backend.MakeRequest(backend.RequestExit, exit.Number)))
		e.jumpOut(prelude)
	}
	e.code = e.pool.AppendTo(e.code, func(use, constant int) { e.aim(label(use), label(constant)) })
	p.ReserveJumps(len(e.jumps))
	for _, j := range e.jumps {
		e.aim(j.field, label(j.exit.Stub-at))
		p.AddJump(j.exit, at+gcrt.Addr(j.field))
	}
	return e.code, e.err
}

func (e *emitter) steps(steps []backend.Step) {
	for i := range steps {
		if s := &steps[i]; s.Inst == nil {
			e.move(s.Dst, s.A)
		} else if lower := lowerings[s.Inst.Op]; lower != nil {
			lower(e, s)
		} else {
			e.err = fmt.Errorf("amd64 has no %v", s.Inst.Op)
		}
	}
}

func (e *emitter) loop(l *backend.Loop) {
	if l.Vector != nil && e.features.AVX2 {
		e.vector(l.Vector)
	}
	entry := e.farJump(always)
	e.align()
	top := e.here()
	e.steps(l.Tail)
	e.aim(entry, e.here())
	e.steps(l.Body)
	if l.Latch == nil {
		e.jumpBack(always, top)
		return
	}
	e.jumpBack(e.compareFor(l.Latch), top)
	e.exitIf(always, l.Latch.Exit)
}

// align pads code that never runs to a line of the caches that feed the decoder.
func (e *emitter) align() {
	const line = 64
	e.pad(int(-(e.at + gcrt.Addr(e.here())) % line))
}

// Lowers reports whether the target has code for op.
func Lowers(op ir.Op) bool { return lowerings[op] != nil }

func (e *emitter) exitIf(c condition, exit *backend.Exit) {
	e.jumps = append(e.jumps, exitJump{exit, e.farJump(c)})
}

// jumpOut jumps to an address within the state's pages.
func (e *emitter) jumpOut(target gcrt.Addr) { e.aim(e.farJump(always), label(target-e.at)) }

// rarely jumps on a condition to a path out of line.
func (e *emitter) rarely(c condition, s *backend.Step, write func(e *emitter, s *backend.Step, back label)) {
	e.cold = append(e.cold, rarePath{e.farJump(c), s, write})
}

func place(o backend.Operand) arg {
	switch o.Kind {
	case backend.InSpill:
		return field(o.SpillOffset())
	case backend.Constant:
		return imm(o.Bits)
	}
	return reg(o.Reg)
}

func isFloat(o backend.Operand) bool { return o.Kind == backend.InRegister && o.Reg.IsFloat() }

// move may change the flags if it loads a constant.
func (e *emitter) move(to, from backend.Operand) {
	switch {
	case to == from:
	case to.Kind == backend.InSpill:
		e.store(8, from, place(to))
	case !isFloat(to) && from.Kind == backend.Constant && from.Bits == 0:
		e.op(x86.AXORL, place(to), place(to))
	case !isFloat(to):
		e.op(x86.AMOVQ, place(from), place(to))
	case from.Kind == backend.InRegister:
		e.op(x86.AMOVAPS, place(from), place(to))
	case from.Kind == backend.InSpill:
		e.op(x86.AMOVSD, place(from), place(to))
	case from.Bits == 0:
		e.op(x86.AXORPS, place(to), place(to))
	default:
		e.floatOp(x86.AMOVSD, from, none, place(to))
	}
}

// floatOp adds an instruction whose first source may be a float constant.
func (e *emitter) floatOp(as obj.As, from backend.Operand, middle, to arg) {
	if from.Kind != backend.Constant {
		e.op3(as, place(from), middle, to)
		return
	}
	e.op3(as, nearCode, middle, to)
	e.pool.Use(int(e.here())-4, from.Bits)
}

// store writes any operand to memory that AX does not address.
func (e *emitter) store(width uint8, from backend.Operand, to arg) {
	source := place(from)
	switch {
	case isFloat(from) && width == 4:
		e.op(x86.AMOVAPS, source, reg(x15))
		e.op(x86.ACVTSD2SS, reg(x15), reg(x15))
		e.op(x86.AMOVSS, reg(x15), to)
	case isFloat(from):
		e.op(x86.AMOVSD, source, to)
	case width == 1 && from.Kind == backend.Constant:
		e.op(x86.AMOVB, imm(int64(int8(from.Bits))), to)
	case width == 1:
		e.op(x86.AMOVB, source, to)
	case width == 2 && from.Kind == backend.Constant:
		e.op(x86.AMOVW, imm(int64(int16(from.Bits))), to)
	case width == 2:
		e.op(x86.AMOVW, source, to)
	case width == 4:
		e.op(x86.AMOVL, low32(from), to)
	case from.Kind == backend.InSpill || from.Kind == backend.Constant && !fits32(from.Bits):
		e.op(x86.AMOVQ, source, reg(ax))
		e.op(x86.AMOVQ, reg(ax), to)
	default:
		e.op(x86.AMOVQ, source, to)
	}
}

func saved(r backend.Reg) arg { return field(gcrt.ContextRegisters + 8*int32(r)) }

func (e *emitter) save(live backend.RegSet) {
	live.Each(func(r backend.Reg) { e.store(8, backend.Register(r), saved(r)) })
}

func (e *emitter) fetch(from arg, to backend.Reg) {
	if to.IsFloat() {
		e.op(x86.AMOVSD, from, reg(to))
	} else {
		e.op(x86.AMOVQ, from, reg(to))
	}
}

func (e *emitter) request(kind backend.RequestKind, number int) {
	e.op(x86.AMOVQ, imm(int64(backend.MakeRequest(kind, number))), field(gcrt.ContextRequest))
	e.op(x86.AMOVQ, reg(baseReg), field(gcrt.ContextBase))
}

// callGo returns to Go with a request, and goes on when Go enters again.
func (e *emitter) callGo(kind backend.RequestKind, number int, live backend.RegSet, args ...backend.Operand) {
	for i, o := range args {
		if o.Kind != backend.NoOperand {
			e.store(8, o, field(gcrt.ContextArgs+8*int32(i)))
		}
	}
	e.save(live)
	e.request(kind, number)
	e.op(x86.ALEAQ, nearCode, reg(ax))
	resume := e.here() - 4
	e.op(x86.AMOVQ, reg(ax), field(gcrt.ContextContinue))
	e.op(obj.ARET, none, none)
	e.aim(resume, e.here())
	live.Each(func(r backend.Reg) { e.fetch(saved(r), r) })
}
