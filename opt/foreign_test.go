package opt

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/luajitgo/luajitgo/ir"
)

// memory is what loads and stores of the class Foreign mean.
type memory [64]byte

func (m *memory) access(in *ir.Inst, typ ir.Type, base, index, value uint64) uint64 {
	at := m[base+index*uint64(in.Scale)+uint64(in.Offset):]
	single := typ == ir.Float && in.Width == 4
	if in.Op == ir.OpStore {
		if single {
			value = uint64(math.Float32bits(float32(math.Float64frombits(value))))
		}
		copy(at, binary.LittleEndian.AppendUint64(nil, value)[:in.Width])
		return 0
	}
	spare := 64 - 8*in.Width
	switch high := binary.LittleEndian.Uint64(at) << spare; {
	case single:
		return math.Float64bits(float64(math.Float32frombits(uint32(high >> spare))))
	case in.Signed:
		return uint64(int64(high) >> spare)
	default:
		return high >> spare
	}
}

// Random accesses through overlapping views are done as they come, and then as
// the builder left them. Every load, and the memory at the end, must agree.
func TestOverlappingViews(t *testing.T) {
	random, forwarded := rand.New(rand.NewPCG(3, 4)), 0
	for range 4000 {
		b := newBench()
		var want, got memory
		for i := range want {
			want[i] = byte(random.Uint32())
		}
		got = want
		values := map[ir.Ref]uint64{b.p: random.Uint64N(3), b.y: random.Uint64N(2), b.x: random.Uint64(), b.f: math.Float64bits(random.NormFloat64())}
		bases, stored := []ir.Ref{b.p, b.p, b.p, b.Int(0), b.Int(1)}, []ir.Ref{b.x, b.f}
		values[bases[4]] = 1
		loaded := map[ir.Ref]uint64{}
		for range 10 {
			in := ir.Inst{Op: ir.OpLoad, Type: ir.Int, A: bases[random.IntN(len(bases))],
				Place: ir.Place{Class: ir.Foreign, Width: 1 << random.IntN(4), Offset: 2 * random.Int32N(2), Signed: random.IntN(2) == 0}}
			if random.IntN(5) == 0 {
				in.B, in.Scale = b.y, 1<<random.IntN(4)
			}
			typ := ir.Int
			if random.IntN(2) == 0 {
				in.Op, in.Type, in.C = ir.OpStore, ir.Void, stored[random.IntN(len(stored))]
				typ = b.At(in.C).Type
			} else if random.IntN(3) == 0 {
				in.Type, typ = ir.Float, ir.Float
			}
			if typ == ir.Float {
				in.Width, in.Signed = max(in.Width, 4), false
			}
			result := want.access(&in, typ, values[in.A], values[in.B], values[in.C])
			if r := b.Emit(in); r != ir.None {
				if earlier, ok := values[r]; ok && earlier != result {
					t.Fatalf("%+v gives %#x, but was taken for %#x", in, result, earlier)
				}
				values[r], loaded[r], stored = result, result, append(stored, r)
			}
		}
		for r := ir.First; r < b.End(); r++ {
			switch in := b.At(r); in.Op {
			case ir.OpInherit:
			case ir.OpConst:
				values[r] = in.Imm
			case ir.OpLoad, ir.OpStore:
				values[r] = got.access(in, max(in.Type, b.At(in.C).Type), values[in.A], values[in.B], values[in.C])
			default:
				values[r], _ = Evaluate(in.Op, values[in.A], values[in.B])
			}
			if result, ok := loaded[r]; ok && values[r] != result {
				t.Fatalf("a load of %#x became %+v, which gives %#x", result, *b.At(r), values[r])
			}
		}
		if got != want {
			t.Fatalf("memory is %x, want %x", got, want)
		}
		forwarded += b.Fired["forward store"] + b.Fired["forward load"]
	}
	if forwarded < 500 {
		t.Errorf("only %d loads were forwarded", forwarded)
	}
}

func TestGoClobbersForeignMemory(t *testing.T) {
	field := ir.Place{Class: ir.Foreign, Width: 8}
	for name, call := range map[string]ir.Inst{"exec": {Op: ir.OpExec}, "helper": {Op: ir.OpCall, Imm: uint64(ir.Foreign.Set())}} {
		b := newBench()
		b.put(b.Int(4096), ir.None, field, b.Int(1))
		b.Emit(call)
		if b.IsConst(b.get(b.Int(4096), ir.None, field)) {
			t.Errorf("a store was forwarded across %s", name)
		}
	}
}
