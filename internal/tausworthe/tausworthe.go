// Package tausworthe is the generator behind math.random in the LuaJIT dialect:
// L'Ecuyer's combination of four shift registers with a period of about 2²²³
// ("Tables of maximally-equidistributed combined LFSR generators", 1999), seeded
// so that a seed gives LuaJIT's sequence. It is machinery, with no stable API.
package tausworthe

import "math"

// Generator is the state of one sequence. It must be seeded before use.
type Generator [4]uint64

// Register is the recurrence of one word of a Generator. Its K high bits are the
// state, Q is the middle exponent of its trinomial, and one step shifts it by S.
type Register struct{ K, Q, S uint8 }

// Registers are the parameters of the four words.
var Registers = [4]Register{{63, 31, 18}, {58, 19, 28}, {55, 24, 7}, {47, 21, 8}}

// Mask selects the bits that are state.
func (r Register) Mask() uint64 { return math.MaxUint64 << (64 - r.K) }

func (r Register) next(z uint64) uint64 { return (z&r.Mask())<<r.S ^ (z<<r.Q^z)>>(r.K-r.S) }

// Seed starts the sequence of math.randomseed(x).
func (g *Generator) Seed(x float64) {
	for i, r := range Registers {
		x = float64(x*math.Pi) + math.E // the conversion rules out a fused operation
		g[i] = math.Float64bits(x)
		if g[i]&r.Mask() == 0 { // a register of zeros would stay so
			g[i] += -r.Mask()
		}
	}
	for range 10 {
		g.Float()
	}
}

// Float returns a multiple of 2⁻⁵² in [0, 1).
func (g *Generator) Float() float64 {
	var sum uint64
	for i, r := range &Registers {
		g[i] = r.next(g[i])
		sum ^= g[i]
	}
	return float64(int64(sum&(1<<52-1))) * 0x1p-52
}
