// Package arm64 selects and encodes arm64 instructions for traces. It is
// machinery, with no stable API. It uses nothing beyond Armv8.0-A.
//
// R25 is the trace's base and R26 the context. R16, R17 and F31 are scratch.
// These are never written:
//   - R18, which macOS and Windows reserve and may change at any time;
//   - R27, golang-asm's temporary;
//   - R28, the goroutine, which Go's signal handlers read;
//   - R29 and R30, so that the frame chain holds and RET returns to Go;
//   - SP, which thus keeps the 16-byte alignment that the hardware checks.
//
// Go's ABI0 makes every other register the caller's to save.
package arm64

import (
	"encoding/binary"

	"github.com/luajitgo/luajitgo/backend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/ir"
)

const (
	tmp, tmp2  backend.Reg = 16, 17
	baseReg    backend.Reg = 25
	contextReg backend.Reg = 26
	goroutine  backend.Reg = 28
	linkReg    backend.Reg = 30
	zero       backend.Reg = 31
	floatTmp               = backend.FirstFloat + 31

	// R0 to R15, R19 to R24, and F0 to F30.
	allocatable backend.RegSet = 0x7FFFFFFF<<backend.FirstFloat | 0x3F<<19 | 0xFFFF

	// stackGuard is the offset in a goroutine of the bound that every Go
	// function compares SP with, and that the runtime raises to preempt it.
	stackGuard = 16
)

// A B instruction must reach from anywhere in a state's pages to anywhere else.
const _ uint = 128<<20 - backend.Capacity

// Target is the arm64 back end of one state.
type Target struct{ emitter emitter }

// New returns a back end.
func New() *Target { return new(Target) }

// Registers implements [backend.Target].
func (*Target) Registers() backend.Registers {
	return backend.Registers{Allocatable: allocatable, Base: baseReg, Context: contextReg}
}

// Supports implements [backend.Target].
func (*Target) Supports(ir.Op) bool { return true }

// Immediate implements [backend.Target]. A constant that would take instructions
// of its own is better off in a register, where it is shared and leaves loops.
func (*Target) Immediate(in *ir.Inst, i int, k int64) bool {
	switch in.Op {
	case ir.OpAdd:
		return i == 1 && isAddend(k)
	case ir.OpAnd, ir.OpOr:
		return i == 1 && isMask(k)
	case ir.OpXor:
		return i == 1 && (isMask(k) || k == -1)
	case ir.OpShl, ir.OpShr, ir.OpSar, ir.OpRol, ir.OpRol32:
		return i == 1
	case ir.OpSub, ir.OpMin, ir.OpMax:
		return k == 0
	case ir.OpGuard, ir.OpSelect:
		if i > 1 {
			return k == 0
		}
		if in.Cond == ir.Clear || in.Cond == ir.NotClear {
			return i == 1 && isMask(k)
		}
		return i == 1 && isAddend(k)
	case ir.OpStore:
		return i == 2 && k == 0
	case ir.OpBarrier:
		return i == 1
	case ir.OpCall, ir.OpJump:
		return true
	}
	return false
}

// FloatFromMemory implements [backend.Target]. No arithmetic reads memory.
func (*Target) FloatFromMemory(*ir.Inst, int) bool { return false }

// Fuses implements [backend.Target]. No comparison reads memory.
func (*Target) Fuses(_, _, _ *ir.Inst) bool { return false }

// Retarget implements [backend.Target].
//
// An exit's sites are its conditional branches and the NOP that opens its stub.
// The NOP becomes a B, which reaches any trace. A conditional branch reaches
// only 1 MiB, or 32 KiB if it tests a bit: where that is not enough it stays as
// it is, pointing at the stub. So an exit must go back to its stub between one
// side trace and the next.
func (*Target) Retarget(site, target gcrt.Addr) []byte {
	word := *gcrt.At[instruction](site)
	switch distance := int64(target - site); {
	case distance == 0:
		word = nop
	case word == nop:
		word = branch.pointed(distance)
	default:
		word = word.pointed(distance)
	}
	return binary.LittleEndian.AppendUint32(nil, uint32(word))
}

// Flush implements [backend.Target].
func (*Target) Flush(at gcrt.Addr, size int) { publish(at, at+gcrt.Addr(size)) }
