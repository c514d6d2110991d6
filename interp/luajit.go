package interp

import (
	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/number"
)

// This file holds what only the LuaJIT dialect has.

func (m *Machine) stepBits32(in *Inst) {
	a, b := m.register(in.B).Get(), operand(m.Base, in.C).Get()
	if !a.IsNumber() || !b.IsNumber() {
		m.stepBitsOfOthers(in, a, b)
		return
	}
	result := frontend.Operation32(frontend.Opcode(in.X), number.ToBit(a.Number()), number.ToBit(b.Number()))
	m.register(in.A).Set(gcrt.Int(int64(result)))
	m.PC += InstSize
}

// stepBitsOfOthers is OpBits32 for operands that are not both numbers.
func (m *Machine) stepBitsOfOthers(in *Inst, a, b gcrt.Value) {
	if eitherIsCData(a, b) {
		operands := m.Scratch[:2]
		if operands[0], operands[1] = a, b; gcrt.Builtin(in.Y) == BuiltinBNot {
			operands = operands[:1]
		}
		m.register(in.A).Set(m.CRules.Bitwise(gcrt.Builtin(in.Y), operands))
		m.PC += InstSize
		return
	}
	from := origin(in.B)
	if a.IsNumber() {
		a, from = b, origin(in.C)
		if in.C&ConstOperand != 0 {
			from = nowhere
		}
	}
	m.Fail(m.operandFault(a, from, "perform arithmetic on"))
}

// SetCompilable allows or forbids compiling p itself, or the functions inside it
// at any depth, or both.
func (m *Machine) SetCompilable(p *gcrt.Proto, allowed, itself, inner bool) {
	if m.markCompilable(p, allowed, itself, inner) && m.JIT != nil {
		m.FlushJIT()
		m.JIT.SetEnabled(m.JIT.Enabled()) // sites that were given up can get hot again
	}
}

// markCompilable reports whether the JIT has met a function that it changed.
func (m *Machine) markCompilable(p *gcrt.Proto, allowed, itself, inner bool) (stale bool) {
	f := m.FunctionOf(p)
	if itself && f.Interpreted == allowed {
		f.Interpreted, stale = !allowed, f.Compiled != nil
	}
	if !inner {
		return stale
	}
	m.Spend(ValueWork.Times(len(f.Source.Code)))
	for i := range f.Source.Code {
		if in := InstAt(f.PC(i)); in.Base == OpClosure {
			stale = m.markCompilable(m.child(p, in), allowed, true, true) || stale
		}
	}
	return stale
}
