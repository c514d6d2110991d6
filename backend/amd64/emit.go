package amd64

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/twitchyliquid64/golang-asm/obj"
	"github.com/twitchyliquid64/golang-asm/obj/x86"

	"github.com/luajitgo/luajitgo/backend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/ir"
)

// emitter encodes one trace.
type emitter struct {
	*assembler
	loop label
	// cold holds the rare paths, which follow the trace.
	cold    []func()
	jumps   []exitJump
	detours []detour
}

// detour is the displacement of a jump to a rare path.
type detour struct{ field, path label }

type exitJump struct {
	exit  *backend.Exit
	field label
}

func field(offset int32) arg { return mem(contextReg, offset) }

// Prelude implements [backend.Target]. It is where every exit's stub goes, with
// its request in AX.
func (t *Target) Prelude() ([]byte, error) {
	e := emitter{assembler: &t.asm}
	e.begin()
	defer e.end()
	e.save(allocatable)
	e.op(x86.AMOVQ, reg(ax), field(gcrt.ContextRequest))
	e.op(x86.AMOVQ, reg(baseReg), field(gcrt.ContextBase))
	e.op(obj.ARET, none, none)
	return e.assemble()
}

// Emit implements [backend.Target].
func (t *Target) Emit(p *backend.Program, at, prelude gcrt.Addr) ([]byte, error) {
	e := emitter{assembler: &t.asm, jumps: make([]exitJump, 0, len(p.Exits)+len(p.Exits)/2)}
	e.begin()
	defer e.end()
	for i := range p.Steps {
		if s := &p.Steps[i]; s.Inst == nil {
			e.move(s.Dst, s.A)
		} else if lower := lowerings[s.Inst.Op]; lower != nil {
			lower(&e, s)
		} else {
			return nil, fmt.Errorf("amd64 has no %v", s.Inst.Op)
		}
	}
	for _, path := range e.cold {
		path()
	}
	code, err := e.assemble()
	if err != nil {
		return nil, err
	}
	for _, d := range e.detours {
		binary.LittleEndian.PutUint32(code[d.field.Pc:], uint32(d.path.Pc-d.field.Pc-4))
	}
	// Each stub is MOVL $request, AX; JMP prelude.
	code = slices.Grow(code, 10*len(p.Exits))
	for _, exit := range p.Exits {
		exit.Stub = at + gcrt.Addr(len(code))
		code = binary.LittleEndian.AppendUint32(append(code, 0xB8), uint32(backend.MakeRequest(backend.RequestExit, exit.Number)))
		code = binary.LittleEndian.AppendUint32(append(code, 0xE9), uint32(prelude-exit.Stub-10))
	}
	for _, j := range e.jumps {
		site := at + gcrt.Addr(j.field.Pc)
		binary.LittleEndian.PutUint32(code[j.field.Pc:], uint32(j.exit.Stub-site-4))
		j.exit.Jumps = append(j.exit.Jumps, site)
	}
	return code, nil
}

// Lowers reports whether the target has code for op.
func Lowers(op ir.Op) bool { return lowerings[op] != nil }

func (e *emitter) exitIf(c condition, exit *backend.Exit) {
	e.jumps = append(e.jumps, exitJump{exit, e.farJump(c)})
}

// rarely jumps on a condition to a path out of line. Short jumps that turn out
// too short would make golang-asm start again, so this one is far from the start.
func (e *emitter) rarely(c condition, path func()) {
	field := e.farJump(c)
	e.cold = append(e.cold, func() {
		e.detours = append(e.detours, detour{field, e.here()})
		path()
	})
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

// move may change the flags: golang-asm loads zero with XORL.
func (e *emitter) move(to, from backend.Operand) {
	switch {
	case to == from:
	case to.Kind == backend.InSpill:
		e.store(8, from, place(to))
	case !isFloat(to):
		e.op(x86.AMOVQ, place(from), place(to))
	case from.Kind == backend.InRegister:
		e.op(x86.AMOVAPS, place(from), place(to))
	case from.Kind == backend.InSpill:
		e.op(x86.AMOVSD, place(from), place(to))
	case from.Bits == 0:
		e.op(x86.AXORPS, place(to), place(to))
	default:
		e.op(x86.AMOVQ, place(from), reg(ax))
		e.op(x86.AMOVQ, reg(ax), place(to))
	}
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
	const storeAndReturn = 4 + 1 // bytes, with ContextContinue below 128
	e.addressAfter(storeAndReturn)
	e.op(x86.AMOVQ, reg(ax), field(gcrt.ContextContinue))
	e.op(obj.ARET, none, none)
	live.Each(func(r backend.Reg) { e.fetch(saved(r), r) })
}
