package interp

import (
	"unsafe"

	"github.com/luajitgo/luajitgo/gcrt"
)

// Inst is an instruction in a state's executable form of a function. There is
// one for each instruction of the bytecode, at the same index.
//
// Registers are byte offsets from the frame's base, and jumps are byte offsets
// from the instruction.
type Inst struct {
	// Op is what the fast loop dispatches on: Base, a specialisation of it, a
	// sequence that starts with that, or OpTrace. Base is the instruction's meaning.
	Op, Base Op
	A, B, C  uint16
	X, Y     int32
	K        uint64
}

// Sizes and offsets that machine code relies on.
const (
	InstSize = 24
	InstA    = int32(unsafe.Offsetof(Inst{}.A))
	InstC    = int32(unsafe.Offsetof(Inst{}.C))
	InstK    = int32(unsafe.Offsetof(Inst{}.K))

	slotSize = gcrt.ValueSize
	// ConstOperand is set in the C of a store whose value is a constant. The
	// rest of C is then its offset among the prototype's values.
	ConstOperand = 1
)

var _ [InstSize]byte = [unsafe.Sizeof(Inst{})]byte{}

// InstAt returns the instruction at pc.
func InstAt(pc gcrt.Addr) *Inst { return (*Inst)(pc.Pointer()) }

// Op is an operation of the executable form.
type Op uint8

// R is the registers, U the upvalues by the offset of their cell, and RK(C) a
// register or a constant. A test jumps by X if its result equals C, and skips
// the next instruction otherwise. So does an arithmetic instruction that
// succeeds. In a call, K is where machine code goes on after it, or zero.
const (
	OpNop        Op = iota
	OpMove          // R[A] = R[B]
	OpLoadK         // R[A] = K, with tag B
	OpFalseSkip     // R[A] = false; skip the next instruction
	OpLoadNil       // R[A] to R[B] = nil
	OpGetUpval      // R[A] = U[B]
	OpSetUpval      // U[B] = R[A]
	OpGetTabUp      // R[A] = U[B][K]; slot Y of shape X, or entry Y
	OpGetField      // R[A] = R[B][K]; slot Y of shape X, or entry Y
	OpGetTable      // R[A] = R[B][R[C]]
	OpGetI          // R[A] = R[B][K]
	OpSetTabUp      // U[A][K] = RK(C); slot B%256 of shape X, which becomes Y
	OpSetField      // R[A][K] = RK(C); slot B%256 of shape X, which becomes Y
	OpSetTable      // R[A][R[B]] = RK(C)
	OpSetI          // R[A][K] = RK(C)
	OpNewTable      // R[A] = {}, sized for B keys and X elements; K is the last one made
	OpSelf          // R[A+1] = R[B]; R[A] = R[B][K], for a short string; X and Y are a methodCache
	OpSelfAny       // R[A+1] = R[B]; R[A] = R[B][RK(C)]
	OpArith         // R[A] = R[B] op R[C], where X is the event
	OpArithK        // R[A] = R[B] op K, with tag Y
	OpKArith        // R[A] = K op R[B], with tag Y
	OpMeta          // the metamethod X for the previous instruction, of R[A] and R[B]
	OpMetaK         // the same, of R[A] and K with tag Y, swapped if C
	OpUnm           // R[A] = -R[B]
	OpBNot          // R[A] = ~R[B]
	OpNot           // R[A] = not R[B]
	OpLen           // R[A] = #R[B]
	OpConcat        // R[A] = R[A] .. up to the register before B
	OpClose         // close upvalues and variables from R[A] up
	OpTBC           // R[A] is to be closed
	OpJump          // jump forward by X
	OpLoop          // jump back by X; Y is its heat
	OpEq            // test R[A] == R[B]
	OpLt            // test R[A] < R[B]
	OpLe            // test R[A] <= R[B]
	OpEqK           // test R[A] == K, with tag B
	OpLtK           // test R[A] < K, an integer that stands for a value of tag B
	OpLeK           // test R[A] <= K, likewise
	OpGtK           // test R[A] > K, likewise
	OpGeK           // test R[A] >= K, likewise
	OpTest          // test R[A]
	OpTestSet       // test R[B]; R[A] = R[B] if it jumps
	OpCall          // call R[A] with the registers before A+B, or Top; want C-1 results, or all
	OpTailCall      // return R[A](...) likewise; close upvalues first if Y; add X to the link
	OpReturn        // return the B bytes from R[A], or up to Top if Y&ReturnToTop
	OpForPrep       // start a numeric loop at R[A], or jump by X
	OpForLoop       // step it, and jump back by X; Y is its heat
	OpTForPrep      // start a generic loop at R[A]; jump by X
	OpTForCall      // call the iterator at R[B] from R[A]; want C-1 results
	OpTForLoop      // if R[A+4] is not nil, keep it and jump back by X; Y is its heat
	OpSetList       // R[A][K+i] = R[A+i], for the registers before B, or Top
	OpClosure       // R[A] = a closure of value number X
	OpVararg        // R[A]... = C-1 of the extra arguments, or all
	OpVarargPrep    // move the function and its parameters above the extra arguments; set R[A] as VarargLocal C says

	// These are only in some dialects.

	OpGetLongName    // OpGetTabUp for a long string
	OpSetLongName    // OpSetTabUp for a long string
	OpVarargTable    // OpVararg from the table in R[B]
	OpGetVararg      // R[A] = field R[C] of the extra arguments
	OpCheckUndefined // raise that the global K, if any, is already defined unless R[A] is nil
	OpBits32         // R[A] = R[B] op RK(C), where X is the frontend's opcode and Y the like function of bit

	// These follow the call in a stub (see frame.go).

	OpResume    // finish the instruction that called a metamethod, as Continuation Y says
	OpProtected // return from pcall or xpcall with true and the results from R[A]
	OpForward   // return the results from R[A] as those of a Go function
	OpUnwind    // close variables after the error in R[A], then return it
	OpFinish    // end a coroutine
	OpLeave     // return to the Go caller

	// These are only ever an instruction's Op.

	OpTrace // compiled code starts here
	// The stores of a constant, in the order of OpSetTabUp to OpSetI.
	opSetTabUpK
	opSetFieldK
	opSetTableK
	opSetIK
	opAdd
	opSub
	opMul
	opDiv
	opMod
	opIDiv
	opBAnd
	opBOr
	opBXor
	opShl
	opShr
	opAddInt
	opSubInt
	opMulInt
	opModInt
	opIDivInt
	opBAndInt
	opBOrInt
	opBXorInt
	opShrInt
	opShlInt
	opAddFloat
	opSubFloat
	opMulFloat
	opDivFloat
	opSquare
	opEqInt
	opEqFloat
	opEqShort
	opEqTag
	opCallFixed
	opReturn0
	opReturn1
	// The fused sequences follow, in fast.go.
	numSingles
)

// The flags in the Y of OpReturn and OpTailCall.
const (
	ReturnCloses = 1 << iota // the function may have upvalues or variables to close
	ReturnToTop
	ReturnVararg // the function takes varargs
)

// Constant returns K with the given tag.
func (in *Inst) Constant(tag gcrt.Tag) gcrt.Value { return gcrt.Value{Bits: in.K, Tag: tag} }

// Key returns the string in K.
func (in *Inst) Key() *gcrt.String { return (*gcrt.String)(gcrt.Addr(in.K).Pointer()) }

// Event returns the event of an arithmetic instruction.
func (in *Inst) Event() gcrt.Event { return gcrt.Event(in.X) }

// Comparand returns the constant that OpLtK and its kin compare with.
func (in *Inst) Comparand() gcrt.Value {
	if gcrt.Tag(in.B) == gcrt.TagFloat {
		return gcrt.Float(float64(int64(in.K)))
	}
	return in.Constant(gcrt.TagInt)
}

// noteShape counts, in the high byte of a load's C, the times that its table has
// had another shape than the last, of which the low byte is a digest.
func (in *Inst) noteShape(shape gcrt.ShapeID) {
	if uint8(in.C) != uint8(shape) && in.C < 0xFF00 {
		in.C = in.C&0xFF00 + 0x100 | uint16(uint8(shape))
	}
}

// ShapeChanges returns about how often a field access has met another shape
// than the time before, up to 255.
func (in *Inst) ShapeChanges() int {
	switch in.Base {
	case OpGetTabUp, OpGetField, OpSelf:
		return int(in.C >> 8)
	case OpSetTabUp, OpSetField:
		return int(in.B >> 8)
	}
	return 0
}
