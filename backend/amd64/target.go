// Package amd64 selects and encodes amd64 instructions for traces. It is
// machinery, with no stable API.
//
// R12 is the trace's base and R13 the context. AX and X15 are scratch. SP, BP
// and R14, the goroutine, are Go's and are only read.
package amd64

import (
	"encoding/binary"

	"golang.org/x/sys/cpu"

	"github.com/luajitgo/luajitgo/backend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/ir"
)

const (
	ax, cx, dx backend.Reg = 0, 1, 2
	sp, bp     backend.Reg = 4, 5
	baseReg    backend.Reg = 12
	contextReg backend.Reg = 13
	goroutine  backend.Reg = 14
	x15                    = backend.FirstFloat + 15

	allocatable backend.RegSet = (0xFFFF<<backend.FirstFloat | 0xFFFF) &^
		(1<<ax | 1<<sp | 1<<bp | 1<<baseReg | 1<<contextReg | 1<<goroutine | 1<<x15)

	// stackGuard is the offset in a goroutine of the bound that every Go
	// function compares SP with, and that the runtime raises to preempt it.
	stackGuard = 16
)

// Features says which instructions the code may use beyond SSE2.
type Features struct {
	// Round is SSE4.1.
	Round bool
	// AVX2 includes BMI2 and FMA.
	AVX2 bool
}

// Target is the amd64 back end of one state.
type Target struct {
	Features
	emitter emitter
}

// New returns a back end for this CPU.
func New() *Target {
	return &Target{Features: Features{Round: cpu.X86.HasSSE41, AVX2: cpu.X86.HasAVX2 && cpu.X86.HasBMI2 && cpu.X86.HasFMA}}
}

// Registers implements [backend.Target].
func (*Target) Registers() backend.Registers {
	return backend.Registers{Allocatable: allocatable, Base: baseReg, Context: contextReg}
}

// Supports implements [backend.Target].
func (t *Target) Supports(op ir.Op) bool {
	return (t.Round || op != ir.OpFloor && op != ir.OpCeil) && (t.AVX2 || op != ir.OpFMA)
}

// FloatFromMemory implements [backend.Target].
func (*Target) FloatFromMemory(in *ir.Inst, i int) bool {
	switch in.Op {
	case ir.OpFAdd, ir.OpFSub, ir.OpFMul, ir.OpFDiv, ir.OpFMin, ir.OpFMax, ir.OpFMA:
		return i > 0
	case ir.OpGuard, ir.OpSelect:
		return i == 0
	}
	return false
}

func fits32(k int64) bool { return k == int64(int32(k)) }

// Immediate implements [backend.Target].
func (*Target) Immediate(in *ir.Inst, i int, k int64) bool {
	switch in.Op {
	case ir.OpAdd, ir.OpMul, ir.OpAnd, ir.OpOr, ir.OpXor, ir.OpShl, ir.OpShr, ir.OpSar, ir.OpRol, ir.OpRol32:
		return i == 1 && (fits32(k) || in.Op == ir.OpAnd && k == 0xFFFFFFFF)
	case ir.OpSub:
		return i == 0
	case ir.OpMulHigh:
		return i == 1
	case ir.OpGuard:
		// A wide constant is mostly an address that is compared with once. In AX it evicts nothing.
		return i > 0 && (fits32(k) || in.Cond == ir.Eq)
	case ir.OpSelect:
		return i == 1 && fits32(k)
	case ir.OpStore:
		return i == 2
	case ir.OpFindEntry, ir.OpFindSlot:
		return i == 2
	case ir.OpCall, ir.OpJump, ir.OpBarrier:
		return in.Op != ir.OpBarrier || i == 1
	}
	return false
}

// Fuses implements [backend.Target]. A narrow load is compared at its own width,
// which suits only an unsigned test against a constant that fits it.
func (*Target) Fuses(load, guard, other *ir.Inst) bool {
	signed := guard.Cond >= ir.Lt && guard.Cond <= ir.Gt
	return load.Type == ir.Int && (load.Width == 8 ||
		load.Width != 2 && !load.Signed && !signed && other.Op == ir.OpConst && other.Imm < 1<<(8*load.Width-1))
}

// Retarget implements [backend.Target]. A site is the displacement of a jump.
func (*Target) Retarget(site, target gcrt.Addr) []byte {
	return binary.LittleEndian.AppendUint32(nil, uint32(target-site-4))
}

// Flush implements [backend.Target]. Instruction caches are coherent on amd64.
func (*Target) Flush(gcrt.Addr, int) {}
