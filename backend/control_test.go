//go:build amd64 || arm64

package backend_test

import (
	"math"
	"runtime"
	"sync/atomic"
	"testing"
	"time"

	"github.com/luajitgo/luajitgo/backend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/ir"
)

// guardKinds adds a guard for each kind of branch that a target may choose.
// With cell 0 holding i, only the one at index i fails.
func (m *machine) guardKinds() (kinds int) {
	x := m.input(ir.Int, 0)
	m.guard(ir.Ne, x, m.constant(ir.Int, 0))
	m.guard(ir.Ne, x, m.constant(ir.Int, 1))
	m.guard(ir.NotClear, x, m.constant(ir.Int, 1))
	m.guard(ir.NotFEq, m.Append(ir.Inst{Op: ir.OpToFloat, Type: ir.Float, A: x}), m.constant(ir.Float, math.Float64bits(3)))
	return 4
}

// The distances straddle the reach of arm64's TBZ and B.cond, and end at the
// capacity. Patches also fall on pages far from the new code, whatever their size.
func TestExitsLinkAtAnyDistance(t *testing.T) {
	for name, filler := range map[string]int{"small trace": 0, "over 32 KiB": 12_000, "over 1 MiB": 300_000} {
		t.Run(name, func(t *testing.T) {
			m := newMachine(t)
			m.exits = math.MaxUint16 - 1 // so that some numbers take two instructions
			kinds := m.guardKinds()
			x := m.input(ir.Int, 0)
			for range filler {
				m.output(1, x)
			}
			root := m.compile(0)
			if root.size < 4*filler {
				t.Fatalf("the trace has only %d bytes", root.size)
			}
			expect := func(want func(*backend.Exit) backend.Request, pc gcrt.Addr) {
				t.Helper()
				for i := range kinds {
					*m.cell(0), m.ctx.PC = uint64(i), 0
					if got := m.run(root); got != want(root.exits[i]) || m.ctx.PC != pc {
						t.Fatalf("guard %d: got request %#x and PC %d, want %#x and %d", i, got, m.ctx.PC, want(root.exits[i]), pc)
					}
				}
			}
			near := m.compile(7)
			for _, distance := range []int{0, 32<<10 - 64, 32 << 10, 1<<20 - 64, 1 << 20, backend.Capacity - 4096} {
				m.must(m.pages.Add(make([]byte, max(distance-int(m.pages.Next()-root.at), 1))))
				// The side trace jumps all the way back.
				side := m.compileJump(near.at, 0)
				for _, e := range root.exits {
					m.link(e, side.at)
				}
				expect(func(*backend.Exit) backend.Request { return finished }, 7)
				for _, e := range root.exits {
					m.link(e, e.Stub)
				}
				expect(func(e *backend.Exit) backend.Request { return backend.MakeRequest(backend.RequestExit, e.Number) }, 0)
			}
			// The last trace's exits reach the prelude, at the other end.
			m.guardKinds()
			root = m.compile(0)
			expect(func(e *backend.Exit) backend.Request { return backend.MakeRequest(backend.RequestExit, e.Number) }, 0)
			if err := m.pages.Add(make([]byte, 4096)); err != backend.ErrFull {
				t.Errorf("adding past the capacity: got %v", err)
			}
		})
	}
}

// There are more values than registers, so some are in spill slots.
func TestValuesSurviveHelpersAndReachExits(t *testing.T) {
	for _, count := range []int{1, 2, 3, 6, 90} {
		m := newMachine(t)
		var s ir.Snapshot
		x := m.input(ir.Int, 0)
		for i := range count {
			v := m.Append(ir.Inst{Op: ir.OpAdd, Type: ir.Int, A: x, B: m.constant(ir.Int, uint64(i))})
			s.Entries = append(s.Entries, ir.Entry{Slot: ir.Slot(i), Tag: v, Bits: m.Append(ir.Inst{Op: ir.OpBitsFloat, Type: ir.Float, A: v})})
		}
		result := m.Append(ir.Inst{Op: ir.OpCall, Type: ir.Int, A: x, B: m.constant(ir.Float, math.Float64bits(0.1)), Place: ir.Place{Key: 2}})
		m.Append(ir.Inst{Op: ir.OpGuard, Cond: ir.Ne, A: result, B: m.constant(ir.Int, 42), Snap: m.AddSnapshot(s)})
		code := m.compile(0)
		m.guard(ir.Ne, ir.Base, ir.Base)
		dump := m.compile(0)

		const start = 1000
		*m.cell(0) = start
		if got := m.run(code); got.Kind() != backend.RequestHelper+2 || m.ctx.Args[0] != start || m.ctx.Args[1] != math.Float64bits(0.1) {
			t.Fatalf("the call made request %#x with %#x", got, m.ctx.Args)
		}
		// Another trace fills the registers with other values.
		saved := *m.ctx
		for _, typ := range []ir.Type{ir.Int, ir.Float} {
			var junk []ir.Ref
			for range 32 {
				junk = append(junk, m.input(typ, 1))
			}
			for _, r := range junk {
				m.output(1, r)
			}
		}
		m.run(m.compileJump(dump.at, 0))
		*m.ctx, m.ctx.Args[0] = saved, 42
		if got := m.resume(); got != backend.MakeRequest(backend.RequestExit, code.exits[0].Number) {
			t.Fatalf("after the call came request %#x", got)
		}
		var locations []backend.Location
		for _, s := range code.exits[0].Slots {
			locations = append(locations, s.Tag, s.Bits)
		}
		for i, l := range locations {
			from := m.ctx.Registers[:]
			if l.Kind() == backend.AtSpill {
				from = m.ctx.Spills[:]
			}
			if got := from[l.Index()]; got != uint64(start+i/2) {
				t.Fatalf("value %d of %d is %d", i, 2*count, got)
			}
		}
	}
}

// spin compiles a loop that only polls.
func (m *machine) spin(sunk uint64, interrupts gcrt.Interrupt) compiled {
	m.Loop = m.Append(ir.Inst{Op: ir.OpLoop})
	m.Append(ir.Inst{Op: ir.OpPoll, Imm: sunk, Place: ir.Place{Key: uint32(interrupts)}, Snap: m.AddSnapshot(ir.Snapshot{})})
	m.Append(ir.Inst{Op: ir.OpRepeat})
	return m.install()
}

// This pins the offset of the stack guard. Were it wrong, the loop would hold up
// the collection until the interrupt.
func TestPollYieldsToGo(t *testing.T) {
	m := newMachine(t)
	loop := m.spin(0, 1)
	var collected atomic.Bool
	go func() {
		time.Sleep(10 * time.Millisecond)
		runtime.GC()
		collected.Store(true)
	}()
	defer time.AfterFunc(time.Minute, func() { m.ctx.Raise(1) }).Stop()
	for !collected.Load() {
		if m.run(loop); m.ctx.Interrupts() != 0 {
			t.Fatal("Go could not preempt the loop")
		}
	}
}

func TestPollSeesInterruptsAndSunkAllocations(t *testing.T) {
	for _, mask := range []gcrt.Interrupt{2, 3, 6, 0x12} {
		m := newMachine(t)
		loop := m.spin(5000, mask)
		m.ctx.Raise(^mask)
		for m.ctx.Sunk = 12_000; m.ctx.Sunk >= 0; {
			m.run(loop)
		}
		if m.ctx.Sunk != -3000 {
			t.Errorf("mask %#x: the count stopped at %d", mask, m.ctx.Sunk)
		}
		m.ctx.Sunk = 5000 * 1000
		if m.run(loop); m.ctx.Sunk == 5000*999 {
			if m.run(loop); m.ctx.Sunk == 5000*998 { // Go may have asked once
				t.Errorf("mask %#x: the loop stops for other bits", mask)
			}
		}
		m.ctx.Raise(2)
		m.ctx.Sunk = 12_000
		if m.run(loop); m.ctx.Sunk != 7000 {
			t.Errorf("mask %#x: with an interrupt, the count stopped at %d", mask, m.ctx.Sunk)
		}
	}
}
