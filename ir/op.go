package ir

// Op is an operation.
type Op uint8

// The operations. The table below defines them.
const (
	OpNop Op = iota
	OpPinned
	OpConst
	OpInherit
	OpSunk
	OpAdd
	OpSub
	OpMul
	OpMulHigh
	OpDiv
	OpAnd
	OpOr
	OpXor
	OpShl
	OpShr
	OpSar
	OpRol
	OpRol32
	OpMin
	OpMax
	OpNeg
	OpSext32
	OpSelect
	OpInner
	OpFAdd
	OpFSub
	OpFMul
	OpFDiv
	OpFMA
	OpFMin
	OpFMax
	OpFNeg
	OpFAbs
	OpSqrt
	OpFloor
	OpCeil
	OpToSingle
	OpToFloat
	OpToInt
	OpFloatBits
	OpBitsFloat
	OpLoad
	OpStore
	OpFindEntry
	OpFindSlot
	OpAlloc
	OpBarrier
	OpCall
	OpGuard
	OpPoll
	OpExec
	OpLoop
	OpRepeat
	OpJump
	NumOps
)

type traits uint8

const (
	pure        traits = 1 << iota // depends on its operands alone
	commutative                    // in A and B
	effect                         // stays even if its value is unused
	exits                          // needs a snapshot
	optional                       // operands may be None
	last                           // ends the trace
)

type operands [4]Type

type opDef struct {
	name   string
	in     operands
	out    Type
	traits traits
	doc    string
}

var (
	ints   = operands{Int, Int}
	floats = operands{Float, Float}
)

var ops = [NumOps]opDef{
	OpNop:     {name: "nop", doc: "nothing"},
	OpPinned:  {name: "pinned", out: Int, doc: "Base or Context, which have registers of their own"},
	OpConst:   {name: "const", out: either, doc: "the bits in Imm"},
	OpInherit: {name: "inherit", out: either, doc: "what the parent trace left in location Imm"},
	OpSunk:    {name: "sunk", out: Int, doc: "in snapshots only: Offset into the Object with ID Key"},

	OpAdd:     {"add", ints, Int, pure | commutative, "a + b, wrapping"},
	OpSub:     {"sub", ints, Int, pure, "a - b, wrapping"},
	OpMul:     {"mul", ints, Int, pure | commutative, "a * b, wrapping"},
	OpMulHigh: {"mulhigh", ints, Int, pure | commutative, "the high word of a * b, unsigned"},
	OpDiv:     {"div", ints, Int, pure, "a / b, unsigned; an earlier guard says that b is not zero"},
	OpAnd:     {"and", ints, Int, pure | commutative, "a & b"},
	OpOr:      {"or", ints, Int, pure | commutative, "a | b"},
	OpXor:     {"xor", ints, Int, pure | commutative, "a ^ b"},
	OpShl:     {"shl", ints, Int, pure, "a << b, for b from 0 to 63"},
	OpShr:     {"shr", ints, Int, pure, "a >> b, unsigned, likewise"},
	OpSar:     {"sar", ints, Int, pure, "a >> b, signed, likewise"},
	OpRol:     {"rol", ints, Int, pure, "a rotated left by b, likewise"},
	OpRol32:   {"rol32", ints, Int, pure, "the low 32 bits of a rotated left by b modulo 32, zero-extended"},
	OpMin:     {"min", ints, Int, pure | commutative, "the lesser of a and b"},
	OpMax:     {"max", ints, Int, pure | commutative, "the greater of a and b"},
	OpNeg:     {"neg", operands{Int}, Int, pure, "-a, wrapping"},
	OpSext32:  {"sext32", operands{Int}, Int, pure, "the low 32 bits of a, sign-extended"},
	OpSelect:  {"select", operands{either, either, either, either}, either, pure, "c if Cond, which is no equality of floats, holds of a and b, otherwise d"},
	OpInner:   {"inner", operands{Int}, Int, pure, "a + Offset, which may be settled later; an address in Base or an allocation, or a count"},

	// Addition and multiplication do not commute: the first NaN gives its sign.
	OpFAdd:      {"fadd", floats, Float, pure, "a + b"},
	OpFSub:      {"fsub", floats, Float, pure, "a - b"},
	OpFMul:      {"fmul", floats, Float, pure, "a * b"},
	OpFDiv:      {"fdiv", floats, Float, pure, "a / b"},
	OpFMA:       {"fma", operands{Float, Float, Float}, Float, pure, "a * b + c, rounded once; no operand is a NaN"},
	OpFMin:      {"fmin", floats, Float, pure, "a if a < b, otherwise b"},
	OpFMax:      {"fmax", floats, Float, pure, "a if a > b, otherwise b"},
	OpFNeg:      {"fneg", operands{Float}, Float, pure, "a with its sign flipped"},
	OpFAbs:      {"fabs", operands{Float}, Float, pure, "a with its sign cleared"},
	OpSqrt:      {"sqrt", operands{Float}, Float, pure, "the square root of a"},
	OpFloor:     {"floor", operands{Float}, Float, pure, "a rounded down"},
	OpCeil:      {"ceil", operands{Float}, Float, pure, "a rounded up"},
	OpToSingle:  {"tosingle", operands{Float}, Float, pure, "a rounded to a float32"},
	OpToFloat:   {"tofloat", operands{Int}, Float, pure, "the float nearest to a"},
	OpToInt:     {"toint", operands{Float}, Int, pure, "a truncated, or the least integer if that does not fit"},
	OpFloatBits: {"floatbits", operands{Float}, Int, pure, "the bits of a"},
	OpBitsFloat: {"bitsfloat", operands{Int}, Float, pure, "the float with the bits of a"},

	OpLoad:      {"load", ints, either, optional, "the Place at a + b*Scale + Offset, widened as it says"},
	OpStore:     {"store", operands{Int, Int, either}, Void, effect | optional, "put c in that Place"},
	OpFindEntry: {"findentry", operands{Int, Int, Int}, Int, 0, "dictionary a's entry for the key with payload b, tag Key and hash c, or Imm"},
	OpFindSlot:  {"findslot", operands{Int, Int, Int}, Int, pure, "shape a's slot for string b with hash c, or a negative number; Imm is the cache"},
	OpAlloc:     {"alloc", operands{}, Int, 0, "Imm new bytes, undefined until stored; with a Key, a view"},
	OpBarrier:   {"barrier", operands{Int, Int, Int}, Void, effect | optional, "log that object a got payload b, if any, with tag c, if unknown"},
	OpCall:      {"call", operands{either, either, either}, either, optional, "helper Key of a, b and c; it writes the Classes in Imm, and exits if memory fails"},

	OpGuard:  {"guard", operands{either, either}, Void, effect | exits, "exit unless Cond holds of a and b"},
	OpPoll:   {"poll", operands{Int}, Void, effect | exits | optional, "count Imm sunk allocations; exit if Go or an interrupt bit in Key waits; see PollPeriod"},
	OpExec:   {"exec", operands{}, Void, effect, "have the interpreter run site Imm on a flushed stack; it may not come back"},
	OpLoop:   {"loop", operands{}, Void, effect, "where OpRepeat goes; Imm may be VectorLoop"},
	OpRepeat: {"repeat", operands{}, Void, effect | last, "update the phis and go round"},
	OpJump:   {"jump", operands{Int, Int, Int}, Void, effect | last, "with Base = b + Offset, go to the code at a, or if that is zero to the interpreter at c"},
}

// PollPeriod thins out polls: one that has an operand does nothing unless that
// is a multiple of it.
const PollPeriod = 1024

// VectorLoop says that a loop's iterations may run side by side, if no two
// accesses that clash are to one array.
const VectorLoop = 1

// Clashes reports whether two accesses of a vector loop must be to different arrays.
func (in *Inst) Clashes(other *Inst) bool {
	return in.Offset != other.Offset && (in.Op == OpStore || other.Op == OpStore)
}

func (op Op) String() string { return ops[op].name }

// Doc describes op in one line.
func (op Op) Doc() string { return ops[op].doc }

// Result returns the type of op's value, if it always has the same.
func (op Op) Result() Type { return ops[op].out }

// Pure reports whether op's value depends on its operands alone.
func (op Op) Pure() bool { return ops[op].traits&pure != 0 }

// Commutative reports whether A and B can be swapped.
func (op Op) Commutative() bool { return ops[op].traits&commutative != 0 }

// HasEffect reports whether in must stay even if its value is unused.
func (in *Inst) HasEffect() bool {
	return ops[in.Op].traits&effect != 0 || in.Op == OpCall && (in.Imm != 0 || in.Snap != 0)
}

// IsView reports whether in allocates a view of foreign memory. Its stores only
// describe it: sinking replaces them with a call of helper Key, which takes the
// view's address and class, and may return an object that already exists.
func (in *Inst) IsView() bool { return in.Op == OpAlloc && in.Key != 0 }

// Cond is a relation that a guard tests.
type Cond uint8

// Each condition is followed by its negation. The float ones are false of NaN,
// and their negations true.
const (
	Eq Cond = iota
	Ne
	Lt
	Ge
	Le
	Gt
	Below // unsigned <
	NotBelow
	Above // unsigned >
	NotAbove
	Clear // a & b == 0
	NotClear
	FEq
	NotFEq
	FLt
	NotFLt
	FLe
	NotFLe
	NumConds
)

var condNames = [NumConds]string{"==", "!=", "<", ">=", "<=", ">", "<u", ">=u", ">u", "<=u", "clear", "any",
	"==f", "!==f", "<f", "!<f", "<=f", "!<=f"}

func (c Cond) String() string { return condNames[c] }

// If returns c if holds is true, and its negation otherwise.
func (c Cond) If(holds bool) Cond {
	if holds {
		return c
	}
	return c ^ 1
}

// IsFloat reports whether c compares floats.
func (c Cond) IsFloat() bool { return c >= FEq }

var swapped = [FEq]Cond{Eq: Eq, Ne: Ne, Lt: Gt, Ge: Le, Le: Ge, Gt: Lt,
	Below: Above, NotBelow: NotAbove, Above: Below, NotAbove: NotBelow, Clear: Clear, NotClear: NotClear}

// Swapped returns the integer condition that holds of b and a when c does of a and b.
func (c Cond) Swapped() Cond { return swapped[c] }

// Reason says what kind of assumption a guard checks, which decides what the
// JIT does when it fails often.
type Reason uint8

// The reasons.
const (
	ReasonPath   Reason = iota // the program takes another path
	ReasonType                 // a value has another type
	ReasonShape                // a table has another shape or metatable
	ReasonValue                // a callee or a count differs
	ReasonStack                // the stack must grow
	ReasonPoll                 // something waits for the trace to stop
	ReasonResume               // the interpreter must take over, as when memory or fuel runs out
	ReasonCold                 // a side trace has run often enough for its loop to be reviewed
	ReasonForced               // a test failed the guard on purpose
	NumReasons
)

var reasonNames = [NumReasons]string{"path", "type", "shape", "value", "stack", "poll", "resume", "cold", "forced"}

func (r Reason) String() string { return reasonNames[r] }
