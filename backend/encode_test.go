package backend_test

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/arch/arm64/arm64asm"
	"golang.org/x/arch/x86/x86asm"

	"github.com/luajitgo/luajitgo/backend"
	"github.com/luajitgo/luajitgo/backend/amd64"
	"github.com/luajitgo/luajitgo/backend/arm64"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/ir"
)

var update = flag.Bool("update", false, "rewrite the listings in testdata")

// An encoder is a target and its disassembler, both of which run anywhere.
type encoder struct {
	name   string
	target backend.Target
	decode func(code []byte) (text string, size int, err error)
	// forbidden matches an instruction that writes a register of Go or the
	// system, or that fuses a product with a sum.
	forbidden *regexp.Regexp
}

var encoders = []encoder{
	{"amd64", &amd64.Target{Features: amd64.Features{Round: true}}, func(code []byte) (string, int, error) {
		inst, err := x86asm.Decode(code, 64)
		return x86asm.IntelSyntax(inst, 0, nil), inst.Len, err
	}, regexp.MustCompile(`\b(rbp|ebp)\b|^(mov|add|sub|lea)\w* (rsp|r14)|^(push|pop|call|vfn?m)`)},
	{"arm64", arm64.New(), func(code []byte) (string, int, error) {
		inst, err := arm64asm.Decode(code)
		return strings.TrimSpace(arm64asm.GNUSyntax(inst)), 4, err
	}, regexp.MustCompile(`\b[wx](18|27|29|30)\b|[^\[]\b[wx]28\b|^([^c]|c[^m]).*\bsp\b|^(blr?|fn?m(add|sub)) `)},
}

func (e encoder) disassemble(t *testing.T, code []byte, err error) (lines []string) {
	t.Helper()
	for err == nil && len(code) > 0 {
		var text string
		var size int
		if text, size, err = e.decode(code); err == nil {
			lines, code = append(lines, text), code[size:]
		}
		if e.forbidden.MatchString(text) {
			t.Errorf("forbidden instruction: %s", text)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return lines
}

func (e encoder) list(t *testing.T, step backend.Step) []string {
	t.Helper()
	const prelude gcrt.Addr = 0x10000
	p := &backend.Program{Steps: []backend.Step{step}}
	if step.Exit != nil {
		p.Exits = []*backend.Exit{step.Exit}
	}
	code, err := e.target.Emit(p, prelude+0x100, prelude)
	if step.Inst != nil && (step.Inst.Op == ir.OpFNeg || step.Inst.Op == ir.OpFAbs) && e.name == "amd64" {
		code = bytes.TrimRight(code[:len(code)-8], "\x00") // without the pool
	}
	return e.disassemble(t, code, err)
}

// sample returns a step of op with four operands, of which it may use fewer.
func sample(op ir.Op, cond ir.Cond) backend.Step {
	const dst, a, b, c, d = 3, 6, 7, 8, 9
	in := &ir.Inst{Op: op, Cond: cond, Imm: 48, Place: ir.Place{Width: 8, Scale: 8, Offset: 24, Key: 3}}
	var from, to backend.Reg
	if op.Result() == ir.Float {
		from, to = backend.FirstFloat, backend.FirstFloat
	}
	switch {
	case op == ir.OpToFloat, op == ir.OpBitsFloat:
		from = 0
	case op == ir.OpToInt, op == ir.OpFloatBits, cond.IsFloat():
		from = backend.FirstFloat
	}
	s := backend.Step{Inst: in, Dst: backend.Register(to + dst), A: backend.Register(from + a), B: backend.Register(from + b), C: backend.Register(c), D: backend.Register(d)}
	if op == ir.OpGuard || op == ir.OpPoll {
		s.Exit = &backend.Exit{Number: 5}
	}
	return s
}

func TestEveryOpEncodesAndSparesReservedRegisters(t *testing.T) {
	for _, e := range encoders {
		t.Run(e.name, func(t *testing.T) {
			code, err := e.target.Prelude()
			e.disassemble(t, code, err)
			for op := range ir.NumOps {
				if !amd64.Lowers(op) || op == ir.OpFMA {
					continue
				}
				s := sample(op, ir.Eq)
				if s.Live = e.target.Registers().Allocatable; len(e.list(t, s)) == 0 {
					t.Errorf("%v has no code", op)
				}
			}
		})
	}
}

// The listings leave out the ops that know the heap's layout, which changes, and
// OpFMA, which the disassembler for amd64 does not know.
func TestListings(t *testing.T) {
	for _, e := range encoders {
		t.Run(e.name, func(t *testing.T) {
			var got strings.Builder
			show := func(name any, s backend.Step) {
				fmt.Fprintf(&got, "%-20v %s\n", name, strings.Join(e.list(t, s), "; "))
			}
			for op := range ir.NumOps {
				if op.Pure() && op != ir.OpFindSlot && op != ir.OpFMA || op == ir.OpLoad || op == ir.OpStore {
					show(op, sample(op, ir.Eq))
				}
			}
			for cond := range ir.NumConds {
				show("guard "+cond.String(), sample(ir.OpGuard, cond))
			}
			for _, k := range []int64{0, 1, -1, 0x123000, -0x10002, 0xFFFFFFFF, 0x7F0000001234, 0x5555555555555555, -0x123456789ABCDEF} {
				show(fmt.Sprintf("%#x", k), backend.Step{Dst: backend.Register(3), A: backend.Operand{Kind: backend.Constant, Bits: k}})
			}
			path := "testdata/" + e.name + ".txt"
			if *update {
				if err := os.WriteFile(path, []byte(got.String()), 0o644); err != nil {
					t.Fatal(err)
				}
			}
			want, err := os.ReadFile(path)
			if err != nil || strings.ReplaceAll(string(want), "\r", "") != got.String() {
				t.Errorf("the listing differs from %s (%v); run with -update, and read the difference:\n%s", path, err, &got)
			}
		})
	}
}
