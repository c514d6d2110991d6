// Package backend turns traces into machine code, doing all that the targets
// share: register allocation, exits, and executable pages. It is machinery,
// with no stable API.
//
// Machine code is a leaf: a target's Enter jumps to it, it never moves the stack
// pointer or calls anything, and it returns to Go with a [Request] in the
// context. To call a helper it saves its live registers in the context and
// returns, and Go enters it again at Context.Continue. So the runtime never meets
// a frame that it does not know, and the code holds no Go pointers.
package backend

import (
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/ir"
)

// Reg is a register: 0 to 31 are the integer ones, 32 to 63 the float ones, in
// the target's own numbering. It is also an index of Context.Registers.
type Reg uint8

// FirstFloat is the first float register.
const FirstFloat Reg = 32

// IsFloat reports whether r is a float register.
func (r Reg) IsFloat() bool { return r >= FirstFloat }

// RegSet is a set of registers.
type RegSet uint64

// Set returns the set of just r.
func (r Reg) Set() RegSet { return 1 << r }

// Registers describes a target's registers.
type Registers struct {
	// Allocatable leaves out the pinned ones and the target's scratch ones.
	Allocatable   RegSet
	Base, Context Reg
}

// Target is an instruction set.
type Target interface {
	Registers() Registers
	// Supports reports whether this CPU has op. Only OpFloor, OpCeil and OpFMA may be missing.
	Supports(op ir.Op) bool
	// Immediate reports whether operand number i of in can be the integer k
	// itself. The allocator puts other constants in registers.
	Immediate(in *ir.Inst, i int, k int64) bool
	// FloatFromMemory reports whether operand number i of in can be a float
	// constant that the instruction reads from memory.
	FloatFromMemory(in *ir.Inst, i int) bool
	// Fuses reports whether a guard can read its first operand straight from
	// the memory of load, to compare it with other.
	Fuses(load, guard, other *ir.Inst) bool
	// Prelude returns the code at the start of a state's pages, which exits share.
	Prelude() ([]byte, error)
	// Emit encodes p to run at the address at, with the prelude at prelude.
	// It fills in each exit's Stub and Jumps. The code, like the prelude's, is
	// good until the next call.
	Emit(p *Program, at, prelude gcrt.Addr) ([]byte, error)
	// Retarget returns the bytes that make the jump at site go to target.
	Retarget(site, target gcrt.Addr) []byte
	// Flush makes code that was just written visible to every core.
	Flush(at gcrt.Addr, size int)
}

// Request is what machine code returns for: a kind, and a number above it.
type Request uint32

// RequestKind is the low byte of a request.
type RequestKind uint8

// The kinds of request. With all of them, Context.Base is the trace's base.
const (
	// RequestExit leaves by the exit with that number; Registers holds them all.
	RequestExit RequestKind = iota
	// RequestDispatch goes on at Context.PC.
	RequestDispatch
	// RequestExec is the OpExec of that site.
	RequestExec
	// RequestRefill needs that many bytes at the allocation cursor.
	RequestRefill
	// RequestDrain needs the barrier's log drained.
	RequestDrain
	// RequestYield lets Go preempt the goroutine, from the poll with that exit.
	// The trace goes on unless it has an interrupt to answer: leaving it would
	// make what gets hot depend on timing.
	RequestYield
	// RequestSlot is an OpFindSlot that missed the cache, with its shape and
	// key in Args. The result goes to Args[0].
	RequestSlot
	// RequestHelper and the kinds after it are the helpers of OpCall, with
	// the same convention. The number is the exit to take if memory fails.
	RequestHelper
)

// MaxRequestNumber is the largest number in a request.
const MaxRequestNumber = 1<<23 - 1

// MakeRequest returns a request.
func MakeRequest(kind RequestKind, number int) Request { return Request(number)<<8 | Request(kind) }

// Kind returns r's kind.
func (r Request) Kind() RequestKind { return RequestKind(r) }

// Number returns r's number.
func (r Request) Number() int { return int(r >> 8) }
