//go:build amd64 || arm64

package backend_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/luajitgo/luajitgo/backend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/ir"
	"github.com/luajitgo/luajitgo/opt"
)

// A tangle is a random loop with more values than registers. Its variables are
// computed, swapped, copied or set to constants, so that the back edge has to
// move them in cycles between registers and spill slots.
type tangle struct {
	*machine
	random *rand.Rand
	values map[ir.Ref]uint64 // what each has, by plain evaluation
	pools  [ir.Float + 1][]ir.Ref
}

var tangleOps = [...][]ir.Op{
	ir.Int:   {ir.OpAdd, ir.OpSub, ir.OpMul, ir.OpXor, ir.OpMulHigh, ir.OpMin},
	ir.Float: {ir.OpFAdd, ir.OpFSub, ir.OpFMin, ir.OpFMax},
}

func (g *tangle) pick(typ ir.Type) ir.Ref { return g.pools[typ][g.random.IntN(len(g.pools[typ]))] }

func (g *tangle) grow(n int) {
	for range n {
		typ := ir.Int + ir.Type(g.random.IntN(2))
		op := tangleOps[typ][g.random.IntN(len(tangleOps[typ]))]
		g.pools[typ] = append(g.pools[typ], g.Append(ir.Inst{Op: op, Type: typ, A: g.pick(typ), B: g.pick(typ)}))
	}
}

func (g *tangle) evaluate(from, to ir.Ref) {
	for r := from; r < to; r++ {
		if in := g.At(r); in.Op == ir.OpConst {
			g.values[r] = in.Imm
		} else if in.Op.Pure() {
			g.values[r], _ = opt.Evaluate(in.Op, g.values[in.A], g.values[in.B])
		}
	}
}

// build returns the values in the snapshot of the loop's one exit.
func (g *tangle) build(iterations uint64) (watched []ir.Ref) {
	for c := range cell(8) {
		typ, bits := ir.Int, g.random.Uint64()
		if c%2 == 1 {
			typ, bits = ir.Float, math.Float64bits(g.random.Float64())
		}
		r := g.input(typ, c)
		*g.cell(c), g.values[r] = bits, bits
		g.pools[typ] = append(g.pools[typ], r, g.constant(typ, bits^0xFFFF))
	}
	counter, one := g.input(ir.Int, 8), g.constant(ir.Int, 1)
	*g.cell(8), g.values[counter] = iterations, iterations
	g.grow(g.random.IntN(110))
	g.Loop = g.Append(ir.Inst{Op: ir.OpLoop})
	g.grow(g.random.IntN(50))
	var snapshot ir.Snapshot
	for r := ir.First; r < g.End(); r++ {
		if g.At(r).Type != ir.Void && (r < g.Loop || g.random.IntN(3) == 0) {
			snapshot.Entries = append(snapshot.Entries, ir.Entry{Slot: ir.Slot(r), Tag: r})
			watched = append(watched, r)
		}
	}
	g.Append(ir.Inst{Op: ir.OpGuard, Cond: ir.Ne, A: counter, B: one, Snap: g.AddSnapshot(snapshot)})
	g.grow(g.random.IntN(20))
	g.Next, g.Phis = make([]ir.Ref, g.Loop), []ir.Ref{counter}
	for r := ir.First; r < g.Loop; r++ {
		if g.Next[r] = r; g.Varies(r) && r != counter && g.random.IntN(4) > 0 {
			if g.Next[r] = g.pick(g.At(r).Type); g.Next[r] != r {
				g.Phis = append(g.Phis, r)
			}
		}
	}
	g.Next[counter] = g.Append(ir.Inst{Op: ir.OpSub, Type: ir.Int, A: counter, B: one})
	g.Append(ir.Inst{Op: ir.OpRepeat})

	g.evaluate(ir.First, g.End())
	for range iterations - 1 {
		next := map[ir.Ref]uint64{}
		for _, phi := range g.Phis {
			next[phi] = g.values[g.Next[phi]]
		}
		for phi, v := range next {
			g.values[phi] = v
		}
		g.evaluate(g.Loop, g.End())
	}
	return watched
}

func (m *machine) valueAt(e *backend.Exit, l backend.Location) uint64 {
	switch l.Kind() {
	case backend.AtRegister:
		return m.ctx.Registers[l.Index()]
	case backend.AtSpill:
		return m.ctx.Spills[l.Index()]
	case backend.AtIndex:
		return uint64(l.Index())
	}
	return (*e.Constants)[l.Index()]
}

func TestLoopsUnderPressure(t *testing.T) {
	m, spilled := newMachine(t), 0
	for seed := range uint64(400) {
		g := tangle{machine: m, random: rand.New(rand.NewPCG(seed, 0)), values: map[ir.Ref]uint64{}}
		watched := g.build(1 + seed%5)
		loop := m.install()
		exit := loop.exits[0]
		if got := m.run(loop); got != backend.MakeRequest(backend.RequestExit, exit.Number) {
			t.Fatalf("seed %d: request %#x", seed, got)
		}
		for i, r := range watched {
			l := exit.Slots[i].Tag
			if l.Kind() == backend.AtSpill {
				spilled++
			}
			if got := m.valueAt(exit, l); got != g.values[r] {
				t.Fatalf("seed %d: value %d is %#x, want %#x", seed, r, got, g.values[r])
			}
		}
	}
	if spilled == 0 {
		t.Error("nothing was spilled")
	}
}

func TestTooManyValuesIsAnError(t *testing.T) {
	m := newMachine(t)
	var live []ir.Ref
	for range gcrt.NumSpills + gcrt.NumSavedRegisters {
		live = append(live, m.input(ir.Int, 0))
	}
	for _, r := range live {
		m.output(1, r)
	}
	zero := m.constant(ir.Int, 0)
	m.Append(ir.Inst{Op: ir.OpJump, A: zero, B: ir.Base, C: zero})
	if _, err := backend.NewAllocator(m.target).Allocate(&m.Trace, 0); !errors.Is(err, backend.ErrTooManyValues) {
		t.Errorf("got %v", err)
	}
}
