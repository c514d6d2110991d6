//go:build amd64 || arm64

package backend_test

import (
	"bytes"
	"encoding/binary"
	"math"
	"testing"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/ir"
	"github.com/luajitgo/luajitgo/opt"
)

// edges holds the values at which an encoding or a result changes.
var edges = map[ir.Type][]uint64{
	ir.Int: bitsOf(func(i int64) uint64 { return uint64(i) },
		0, 1, -1, 2, 3, 63, 127, 128, -128, 255, 256, 4095, 4096, -4095, -4096, 4097, 0x123000, 0xFFF000, 0x1000000,
		0xFFFF, 0x10001, -0x10001, math.MaxInt32, math.MinInt32, 1<<31, math.MaxUint32, 1<<32, 1<<53+1,
		0x5555555555555555, 0x00FF00FF00FF00FF, 0x123456789ABCDEF, -0x1234FFFF0001, 0x7F0000001234, math.MaxInt64, math.MinInt64),
	ir.Float: bitsOf(math.Float64bits,
		0, math.Copysign(0, -1), 1, -1, 0.5, -0.5, 1.5, -2.5, 0.1, 1+0x1p-52, 0x1p52-0.5, 0x1p53, 0x1p63-1024, 0x1p63, -0x1p63,
		-0x1p63-2048, 0x1p64, math.MaxFloat64, math.SmallestNonzeroFloat64, math.Inf(1), math.Inf(-1), math.NaN(), math.Copysign(math.NaN(), -1)),
	ir.Void: {0},
}

func bitsOf[T any](bits func(T) uint64, values ...T) (all []uint64) {
	for _, v := range values {
		all = append(all, bits(v))
	}
	return all
}

// A form is a way to give an instruction its operands.
type form uint8

const (
	bothDie    form = iota // so the result can take either register
	firstLives             // so it takes the second's
	bothLive
	sameTwice
	constantFirst
	constantSecond
	numForms
)

// eachForm builds the trace of an instruction in every form, and calls check
// with a function that runs it, for every pair of edge values. It makes sure
// that the operands, and the values that crowd the registers, survive.
func (m *machine) eachForm(types [2]ir.Type, build func(a, b ir.Ref), check func(f form, a, b uint64, run func() bool)) {
	const first, second, survivors = 0, 1, 3
	for f := range numForms {
		if types[1] == ir.Void && f != bothDie && f != firstLives && f != constantFirst {
			continue
		}
		// Values that come first push the operands into other registers.
		crowd := int(f) % 3
		var code compiled
		compile := func(a, b uint64) {
			var kept []ir.Ref
			for range crowd {
				kept = append(kept, m.input(types[0], first))
			}
			x, y := ir.None, ir.None
			switch {
			case f == constantSecond:
				y = m.constant(types[1], b)
			case f != sameTwice && types[1] != ir.Void:
				y = m.input(types[1], second)
			}
			if f == constantFirst {
				x = m.constant(types[0], a)
			} else if x = m.input(types[0], first); f == sameTwice {
				y = x
			}
			build(x, y)
			if f == firstLives || f == bothLive {
				kept = append(kept, x)
			}
			for i, r := range kept {
				m.output(cell(survivors+i), r)
			}
			if f == bothLive {
				m.output(second, y)
			}
			code = m.compile(0)
		}
		outer, inner := edges[types[0]], edges[types[1]]
		if f == constantSecond {
			outer, inner = inner, outer
		}
		for i, p := range outer {
			for j, q := range inner {
				a, b := p, q
				if f == constantSecond {
					a, b = q, p
				} else if f == sameTwice {
					b = a
				}
				if j == 0 && (i == 0 || f >= constantFirst) {
					compile(a, b)
				}
				check(f, a, b, func() bool {
					*m.cell(first), *m.cell(second) = a, b
					if m.run(code) != finished {
						return false
					}
					n := crowd
					if f == firstLives || f == bothLive {
						n++
					}
					for i := range n {
						if *m.cell(cell(survivors + i)) != a || *m.cell(second) != b {
							m.Fatalf("form %d of %#x and %#x spoils a live value", f, a, b)
						}
					}
					return true
				})
			}
		}
	}
}

// operandTypes asks the verifier what an arithmetic op takes.
func operandTypes(op ir.Op) (types [2]ir.Type, ok bool) {
	for _, types := range [][2]ir.Type{{ir.Int}, {ir.Float}, {ir.Int, ir.Int}, {ir.Float, ir.Float}} {
		var t ir.Trace
		t.Reset()
		in := ir.Inst{Op: op, Type: op.Result(), A: t.Append(ir.Inst{Op: ir.OpConst, Type: types[0]})}
		if types[1] != ir.Void {
			in.B = in.A
		}
		t.Append(in)
		if t.Append(ir.Inst{Op: ir.OpJump, A: ir.Base, B: ir.Base, C: ir.Base}); ir.Verify(&t) == nil {
			return types, true
		}
	}
	return types, false
}

func isNaN(bits uint64) bool { return math.IsNaN(math.Float64frombits(bits)) }

func TestArithmeticMatchesEvaluate(t *testing.T) {
	for op := range ir.NumOps {
		if _, ok := opt.Evaluate(op, 1, 1); !ok {
			continue
		}
		t.Run(op.String(), func(t *testing.T) {
			m := newMachine(t)
			types, ok := operandTypes(op)
			if !ok {
				t.Fatal("no operands suit it")
			} else if !m.target.Supports(op) {
				t.Skip("this CPU lacks it")
			}
			const result = 2
			m.eachForm(types, func(a, b ir.Ref) {
				m.output(result, m.Append(ir.Inst{Op: op, Type: op.Result(), A: a, B: b}))
			}, func(f form, a, b uint64, run func() bool) {
				want, defined := opt.Evaluate(op, a, b)
				if !defined || b > 63 && (op == ir.OpShl || op == ir.OpShr || op == ir.OpSar || op == ir.OpRol) {
					return
				}
				ran := run()
				// Go may swap the operands of a sum or product, and so pick the other NaN.
				got, either := *m.cell(result), (op == ir.OpFAdd || op == ir.OpFMul) && isNaN(a) && isNaN(b)
				if !ran || got != want && !(either && got == a) {
					t.Fatalf("form %d of %#x and %#x gives %#x, want %#x", f, a, b, got, want)
				}
			})
		})
	}
}

func TestSelectionsMatchHolds(t *testing.T) {
	for cond := range ir.NumConds {
		if cond|1 == ir.NotFEq {
			continue
		}
		m, typ := newMachine(t), ir.Int
		if cond.IsFloat() {
			typ = ir.Float
		}
		const result = 2
		// The result may take the register of either choice, or of neither.
		for variant := range 6 {
			lives, choice := variant%3, [...]ir.Type{ir.Int, ir.Float}[variant/3]
			m.eachForm([2]ir.Type{typ, typ}, func(a, b ir.Ref) {
				choices := [2]ir.Ref{m.constant(choice, 0), m.constant(choice, 1)}
				m.output(result, m.Append(ir.Inst{Op: ir.OpSelect, Type: choice, Cond: cond, A: a, B: b, C: choices[1], D: choices[0]}))
				if lives < 2 {
					m.Append(ir.Inst{Op: ir.OpSelect, Type: choice, A: ir.Base, B: ir.Base, C: choices[lives], D: choices[lives]})
				}
			}, func(f form, a, b uint64, run func() bool) {
				if want := opt.Holds(cond, a, b); !run() || *m.cell(result) > 1 || (*m.cell(result) == 1) != want {
					t.Fatalf("form %d of %#x %v %#x gives %d", f, a, cond, b, *m.cell(result))
				}
			})
		}
	}
}

// A target may make one instruction of two, unless the first's value lives on.
func TestPairsMatchEvaluate(t *testing.T) {
	m := newMachine(t)
	const a, c = 0x8123456789ABCDEF, 0x0F1E2D3C4B5A6978
	for _, inner := range []ir.Op{ir.OpMul, ir.OpShl, ir.OpShr, ir.OpSar} {
		for _, outer := range []ir.Op{ir.OpAdd, ir.OpSub, ir.OpAnd, ir.OpOr, ir.OpXor} {
			for _, b := range []uint64{0, 5, 63} {
				for variant := range 8 {
					// Each bit of variant: the inner value is the first operand, the second, or lives on.
					x, y, z := m.input(ir.Int, 0), m.constant(ir.Int, b), m.input(ir.Int, 1)
					middle := m.Append(ir.Inst{Op: inner, Type: ir.Int, A: x, B: y})
					value, _ := opt.Evaluate(inner, a, b)
					refs, values := [2]ir.Ref{z, middle}, [2]uint64{c, value}
					m.output(2, m.Append(ir.Inst{Op: outer, Type: ir.Int, A: refs[variant&1], B: refs[variant>>1&1]}))
					m.output(3, refs[variant>>2])
					*m.cell(0), *m.cell(1) = a, c
					m.run(m.compile(0))
					if want, _ := opt.Evaluate(outer, values[variant&1], values[variant>>1&1]); *m.cell(2) != want || *m.cell(3) != values[variant>>2] {
						t.Fatalf("%v by %d, then %v, variant %d: got %#x and %#x", inner, b, outer, variant, *m.cell(2), *m.cell(3))
					}
				}
			}
		}
	}
}

func TestGuardsMatchHolds(t *testing.T) {
	for cond := range ir.NumConds {
		t.Run(cond.String(), func(t *testing.T) {
			m, typ := newMachine(t), ir.Int
			if cond.IsFloat() {
				typ = ir.Float
			}
			m.eachForm([2]ir.Type{typ, typ}, func(a, b ir.Ref) { m.guard(cond, a, b) }, func(f form, a, b uint64, run func() bool) {
				if want := opt.Holds(cond, a, b); run() != want {
					t.Fatalf("form %d of %#x and %#x: want %v", f, a, b, want)
				}
			})
		})
	}
}

var narrowInts = []ir.Place{{Width: 1}, {Width: 2}, {Width: 4}, {Width: 1, Signed: true}, {Width: 2, Signed: true}, {Width: 4, Signed: true}}

// widen returns what an integer load of p makes of the low bytes of bits.
func widen(bits uint64, p ir.Place) uint64 {
	spare := 64 - 8*p.Width
	if p.Signed {
		return uint64(int64(bits) << spare >> spare)
	}
	return bits << spare >> spare
}

// A target may compare a narrow place without loading it.
func TestGuardsOnNarrowLoads(t *testing.T) {
	m := newMachine(t)
	for cond := range ir.FEq {
		for _, format := range narrowInts {
			for _, b := range []uint64{0, 1, 127, 128, 255, 256, math.MaxInt32, 1 << 31, math.MaxUint64} {
				place := cell(0).place()
				place.Width, place.Signed = format.Width, format.Signed
				m.guard(cond, m.Append(ir.Inst{Op: ir.OpLoad, Type: ir.Int, A: ir.Context, Place: place}), m.constant(ir.Int, b))
				code := m.compile(0)
				for _, a := range edges[ir.Int] {
					*m.cell(0) = a
					if want := opt.Holds(cond, widen(a, format), b); (m.run(code) == finished) != want {
						t.Fatalf("%+v of %#x %v %#x: want %v", format, a, cond, b, want)
					}
				}
			}
		}
	}
}

func TestFusedMultiplyAdd(t *testing.T) {
	m := newMachine(t)
	if !m.target.Supports(ir.OpFMA) {
		t.Skip("this CPU lacks it")
	}
	numbers := [3]float64{1 + 0x1p-52, 3 + 0x1p-51, -3}
	// Each operand is a constant, a value that dies or that lives on, or the one before it.
	for variant := range 4 * 4 * 4 {
		var refs [3]ir.Ref
		values := numbers
		for i := range refs {
			*m.cell(cell(i)) = math.Float64bits(values[i])
			switch kind := variant >> (2 * i) & 3; {
			case kind == 0:
				refs[i] = m.constant(ir.Float, math.Float64bits(values[i]))
			case kind == 3 && i > 0:
				refs[i], values[i] = refs[i-1], values[i-1]
			default:
				refs[i] = m.input(ir.Float, cell(i))
			}
		}
		m.output(3, m.Append(ir.Inst{Op: ir.OpFMA, Type: ir.Float, A: refs[0], B: refs[1], C: refs[2]}))
		for i, r := range refs {
			if variant>>(2*i)&3 == 2 {
				m.output(cell(i), r)
			}
		}
		m.run(m.compile(0))
		for i, want := range append(numbers[:], math.FMA(values[0], values[1], values[2])) {
			if got := math.Float64frombits(*m.cell(cell(i))); got != want {
				t.Errorf("variant %d: cell %d has %v, want %v", variant, i, got, want)
			}
		}
	}
}

// Fusing would keep the low bits of the product, and give 2⁻¹⁰⁴.
func TestProductIsRoundedBeforeSum(t *testing.T) {
	m := newMachine(t)
	x := m.input(ir.Float, 0)
	square := m.Append(ir.Inst{Op: ir.OpFMul, Type: ir.Float, A: x, B: x})
	m.output(0, m.Append(ir.Inst{Op: ir.OpFAdd, Type: ir.Float, A: square, B: m.constant(ir.Float, math.Float64bits(-1-0x1p-51))}))
	*m.cell(0) = math.Float64bits(1 + 0x1p-52)
	if m.run(m.compile(0)); *m.cell(0) != 0 {
		t.Errorf("got %g", math.Float64frombits(*m.cell(0)))
	}
}

// An access is a value on its way through memory.
type access struct {
	ir.Place
	typ      ir.Type
	constant bool
	bits     uint64
}

// stored returns the bits that a leaves in memory, and loaded what comes back.
func (a access) result() (stored, loaded uint64) {
	if a.typ == ir.Float && a.Width == 4 {
		single := float32(math.Float64frombits(a.bits))
		return uint64(math.Float32bits(single)), math.Float64bits(float64(single))
	}
	return a.bits, widen(a.bits, a.Place)
}

func TestEveryAddressingMode(t *testing.T) {
	m := newMachine(t)
	memory := new([32]byte)
	escaped = append(escaped, memory)
	const at, index = 9, -5
	var accesses []access
	for _, v := range []access{{bits: 0x8899AABBCCDDEEFF}, {bits: 0xBFF9AABBCCDDEEFF, constant: true}, {bits: 7, constant: true}, {constant: true}} {
		for _, p := range append([]ir.Place{{Width: 8}}, narrowInts...) {
			accesses = append(accesses, access{p, ir.Int, v.constant, v.bits})
			if p.Width >= 4 && !p.Signed {
				accesses = append(accesses, access{p, ir.Float, v.constant, v.bits})
			}
		}
	}
	for _, offset := range []int32{0, 1, 8, -8, 255, 256, 257, -256, -257, 4095, 4096, 4100, -4096, 8190, 8192, 16380, 16384, 32760, 32768,
		-40000, 1<<24 + 8, math.MaxInt32, math.MinInt32} {
		for _, scale := range []uint8{0, 1, 2, 4, 8} {
			for _, a := range accesses {
				a.Class, a.Scale, a.Offset = ir.Foreign, scale, offset
				store := ir.Inst{Op: ir.OpStore, A: m.input(ir.Int, 0), C: m.input(a.typ, 2), Place: a.Place}
				if scale != 0 {
					store.B = m.input(ir.Int, 1)
				}
				if a.constant {
					store.C = m.constant(a.typ, a.bits)
				}
				m.Append(store)
				m.output(3, m.Append(ir.Inst{Op: ir.OpLoad, Type: a.typ, A: store.A, B: store.B, Place: a.Place}))
				m.output(4, store.C)

				stored, loaded := a.result()
				want := bytes.Repeat([]byte{0x5A}, len(memory))
				copy(memory[:], want)
				copy(want[at:], binary.LittleEndian.AppendUint64(nil, stored)[:a.Width])
				i := int64(index)
				*m.cell(0) = uint64(int64(gcrt.AddrOf(memory)) + at - int64(offset) - i*int64(scale))
				*m.cell(1), *m.cell(2) = uint64(i), a.bits
				m.run(m.compile(0))
				if !bytes.Equal(memory[:], want) || *m.cell(3) != loaded || *m.cell(4) != a.bits {
					t.Fatalf("%+v: stored %x, loaded %#x and kept %#x", a, *memory, *m.cell(3), *m.cell(4))
				}
			}
		}
	}
}
