package frontend

import "strconv"

// Opcode is an operation of the bytecode. Those up to OpExtraArg are Lua 5.4's,
// in its numbering.
//
// Below, R is the registers, K the constants and U the upvalues. RK(C) is K[C]
// if k is set and R[C] otherwise. A count of zero in B or C of a call, return,
// list or vararg instruction means "up to the top of the stack". A binary
// operation that succeeds skips the OpMMBin form that follows it.
type Opcode uint8

// The opcodes.
const (
	OpMove       Opcode = iota // R[A] = R[B]
	OpLoadI                    // R[A] = sBx
	OpLoadF                    // R[A] = float(sBx)
	OpLoadK                    // R[A] = K[Bx]
	OpLoadKX                   // R[A] = K[extra]
	OpLoadFalse                // R[A] = false
	OpLFalseSkip               // R[A] = false; pc++
	OpLoadTrue                 // R[A] = true
	OpLoadNil                  // R[A], ..., R[A+B] = nil
	OpGetUpval                 // R[A] = U[B]
	OpSetUpval                 // U[B] = R[A]
	OpGetTabUp                 // R[A] = U[B][K[C]], a short string key
	OpGetTable                 // R[A] = R[B][R[C]]
	OpGetI                     // R[A] = R[B][C]
	OpGetField                 // R[A] = R[B][K[C]], a short string key
	OpSetTabUp                 // U[A][K[B]] = RK(C), a short string key
	OpSetTable                 // R[A][R[B]] = RK(C)
	OpSetI                     // R[A][B] = RK(C)
	OpSetField                 // R[A][K[B]] = RK(C), a short string key
	OpNewTable                 // R[A] = {}, with room for 2^(B-1) keys and C + 256*extra items
	OpSelf                     // R[A+1] = R[B]; R[A] = R[B][RK(C)], a string key
	OpAddI                     // R[A] = R[B] + sC
	OpAddK                     // R[A] = R[B] + K[C]
	OpSubK                     // R[A] = R[B] - K[C]
	OpMulK                     // R[A] = R[B] * K[C]
	OpModK                     // R[A] = R[B] % K[C]
	OpPowK                     // R[A] = R[B] ^ K[C]
	OpDivK                     // R[A] = R[B] / K[C]
	OpIDivK                    // R[A] = R[B] // K[C]
	OpBAndK                    // R[A] = R[B] & K[C]
	OpBOrK                     // R[A] = R[B] | K[C]
	OpBXorK                    // R[A] = R[B] ~ K[C]
	OpShrI                     // R[A] = R[B] >> sC
	OpShlI                     // R[A] = sC << R[B]
	OpAdd                      // R[A] = R[B] + R[C]
	OpSub                      // R[A] = R[B] - R[C]
	OpMul                      // R[A] = R[B] * R[C]
	OpMod                      // R[A] = R[B] % R[C]
	OpPow                      // R[A] = R[B] ^ R[C]
	OpDiv                      // R[A] = R[B] / R[C]
	OpIDiv                     // R[A] = R[B] // R[C]
	OpBAnd                     // R[A] = R[B] & R[C]
	OpBOr                      // R[A] = R[B] | R[C]
	OpBXor                     // R[A] = R[B] ~ R[C]
	OpShl                      // R[A] = R[B] << R[C]
	OpShr                      // R[A] = R[B] >> R[C]
	OpMMBin                    // finish the previous instruction by Event C on R[A], R[B]
	OpMMBinI                   // the same on R[A], sB; k swaps them
	OpMMBinK                   // the same on R[A], K[B]; k swaps them
	OpUnm                      // R[A] = -R[B]
	OpBNot                     // R[A] = ~R[B]
	OpNot                      // R[A] = not R[B]
	OpLen                      // R[A] = #R[B]
	OpConcat                   // R[A] = R[A] .. ... .. R[A+B-1]
	OpClose                    // close the upvalues and variables from R[A] up
	OpTBC                      // mark R[A] as to be closed
	OpJmp                      // pc += sJ
	OpEq                       // if (R[A] == R[B]) != k then pc++
	OpLt                       // if (R[A] < R[B]) != k then pc++
	OpLe                       // if (R[A] <= R[B]) != k then pc++
	OpEqK                      // if (R[A] == K[B]) != k then pc++
	OpEqI                      // if (R[A] == sB) != k then pc++
	OpLtI                      // if (R[A] < sB) != k then pc++; C = 1 if sB stands for a float
	OpLeI                      // if (R[A] <= sB) != k then pc++; C likewise
	OpGtI                      // if (R[A] > sB) != k then pc++; C likewise
	OpGeI                      // if (R[A] >= sB) != k then pc++; C likewise
	OpTest                     // if truth(R[A]) != k then pc++
	OpTestSet                  // if truth(R[B]) != k then pc++ else R[A] = R[B]
	OpCall                     // R[A], ..., R[A+C-2] = R[A](R[A+1], ..., R[A+B-1])
	OpTailCall                 // return R[A](R[A+1], ..., R[A+B-1]); k and C as for OpReturn
	OpReturn                   // return R[A], ..., R[A+B-2]; k closes first; C = NumParams+1 if vararg
	OpReturn0                  // return
	OpReturn1                  // return R[A]
	OpForLoop                  // step R[A]; if the loop goes on then R[A+3] = R[A]; pc -= Bx
	OpForPrep                  // check R[A], R[A+1], R[A+2]; if the loop is empty then pc += Bx+1
	OpTForPrep                 // mark R[A+3] as to be closed; pc += Bx
	OpTForCall                 // R[A+4], ..., R[A+3+C] = R[A](R[A+1], R[A+2])
	OpTForLoop                 // if R[A+4] != nil then R[A+2] = R[A+4]; pc -= Bx
	OpSetList                  // R[A][C+i] = R[A+i] for i in 1..B; k adds 256*extra to C
	OpClosure                  // R[A] = a closure of Protos[Bx]
	OpVararg                   // R[A], ..., R[A+C-2] = the extra arguments
	OpVarargPrep               // set aside the arguments after the first A
	OpExtraArg                 // Ax is the "extra" of the previous instruction
	OpGetGlobal                // 5.1: R[A] = environment[K[Bx]], a string key
	OpSetGlobal                // 5.1: environment[K[Bx]] = R[A], a string key
	OpErrNNil                  // 5.5: raise "global 'K[Bx-1]' already defined" unless R[A] is nil
	OpGetVarg                  // 5.5: R[A] = the extra argument number R[C], or their count for "n"
	OpAnd32                    // LuaJIT: R[A] = bit.band(R[B], RK(C)); these take no strings, and have no metamethods
	OpOr32                     // LuaJIT: R[A] = bit.bor(R[B], RK(C))
	OpXor32                    // LuaJIT: R[A] = bit.bxor(R[B], RK(C))
	OpShl32                    // LuaJIT: R[A] = bit.lshift(R[B], RK(C))
	OpShr32                    // LuaJIT: R[A] = bit.rshift(R[B], RK(C))
	OpSar32                    // LuaJIT: R[A] = bit.arshift(R[B], RK(C))

	// NumOpcodes is one more than the highest opcode.
	NumOpcodes = iota
)

// String returns the opcode's name as luac lists it.
func (op Opcode) String() string {
	if op >= NumOpcodes {
		return "OP" + strconv.Itoa(int(op))
	}
	return opcodes[op].name
}

// layout says how an instruction's bits divide into operands.
type layout uint8

const (
	layoutABC layout = iota
	layoutABx
	layoutAsBx
	layoutAx
	layoutSJ
)

// role says what an operand refers to.
type role uint8

const (
	roleUnused role = iota
	roleTarget      // a register that is written
	roleRegister
	roleStackLevel // a register, or the position after the last
	roleUnsigned
	roleSigned
	roleAnyConstant
	roleFieldName // a short string constant
	roleStringConstant
	roleNumberConstant
	roleIntConstant
	roleRegisterOrConstant
	roleUpvalueIndex
	roleProtoIndex
)

// follower says which instruction must come next.
type follower uint8

const (
	nextAny follower = iota
	nextExtraArg
	nextMetamethod
	nextJump
)

// opcodeInfo is what the compiler, verifier and printer know of an opcode.
// Where the layout has Bx or Ax, b or a describes it.
type opcodeInfo struct {
	name    string
	layout  layout
	a, b, c role
	next    follower
}

var opcodes = [NumOpcodes]opcodeInfo{
	OpMove:       {name: "MOVE", a: roleTarget, b: roleRegister},
	OpLoadI:      {name: "LOADI", layout: layoutAsBx, a: roleTarget, b: roleSigned},
	OpLoadF:      {name: "LOADF", layout: layoutAsBx, a: roleTarget, b: roleSigned},
	OpLoadK:      {name: "LOADK", layout: layoutABx, a: roleTarget, b: roleAnyConstant},
	OpLoadKX:     {name: "LOADKX", layout: layoutABx, a: roleTarget, next: nextExtraArg},
	OpLoadFalse:  {name: "LOADFALSE", a: roleTarget},
	OpLFalseSkip: {name: "LFALSESKIP", a: roleTarget},
	OpLoadTrue:   {name: "LOADTRUE", a: roleTarget},
	OpLoadNil:    {name: "LOADNIL", a: roleTarget, b: roleUnsigned},
	OpGetUpval:   {name: "GETUPVAL", a: roleTarget, b: roleUpvalueIndex},
	OpSetUpval:   {name: "SETUPVAL", a: roleRegister, b: roleUpvalueIndex},
	OpGetTabUp:   {name: "GETTABUP", a: roleTarget, b: roleUpvalueIndex, c: roleFieldName},
	OpGetTable:   {name: "GETTABLE", a: roleTarget, b: roleRegister, c: roleRegister},
	OpGetI:       {name: "GETI", a: roleTarget, b: roleRegister, c: roleUnsigned},
	OpGetField:   {name: "GETFIELD", a: roleTarget, b: roleRegister, c: roleFieldName},
	OpSetTabUp:   {name: "SETTABUP", a: roleUpvalueIndex, b: roleFieldName, c: roleRegisterOrConstant},
	OpSetTable:   {name: "SETTABLE", a: roleRegister, b: roleRegister, c: roleRegisterOrConstant},
	OpSetI:       {name: "SETI", a: roleRegister, b: roleUnsigned, c: roleRegisterOrConstant},
	OpSetField:   {name: "SETFIELD", a: roleRegister, b: roleFieldName, c: roleRegisterOrConstant},
	OpNewTable:   {name: "NEWTABLE", a: roleTarget, b: roleUnsigned, c: roleUnsigned, next: nextExtraArg},
	OpSelf:       {name: "SELF", a: roleTarget, b: roleRegister, c: roleRegisterOrConstant},
	OpAddI:       {name: "ADDI", a: roleTarget, b: roleRegister, c: roleSigned, next: nextMetamethod},
	OpAddK:       {name: "ADDK", a: roleTarget, b: roleRegister, c: roleNumberConstant, next: nextMetamethod},
	OpSubK:       {name: "SUBK", a: roleTarget, b: roleRegister, c: roleNumberConstant, next: nextMetamethod},
	OpMulK:       {name: "MULK", a: roleTarget, b: roleRegister, c: roleNumberConstant, next: nextMetamethod},
	OpModK:       {name: "MODK", a: roleTarget, b: roleRegister, c: roleNumberConstant, next: nextMetamethod},
	OpPowK:       {name: "POWK", a: roleTarget, b: roleRegister, c: roleNumberConstant, next: nextMetamethod},
	OpDivK:       {name: "DIVK", a: roleTarget, b: roleRegister, c: roleNumberConstant, next: nextMetamethod},
	OpIDivK:      {name: "IDIVK", a: roleTarget, b: roleRegister, c: roleNumberConstant, next: nextMetamethod},
	OpBAndK:      {name: "BANDK", a: roleTarget, b: roleRegister, c: roleIntConstant, next: nextMetamethod},
	OpBOrK:       {name: "BORK", a: roleTarget, b: roleRegister, c: roleIntConstant, next: nextMetamethod},
	OpBXorK:      {name: "BXORK", a: roleTarget, b: roleRegister, c: roleIntConstant, next: nextMetamethod},
	OpShrI:       {name: "SHRI", a: roleTarget, b: roleRegister, c: roleSigned, next: nextMetamethod},
	OpShlI:       {name: "SHLI", a: roleTarget, b: roleRegister, c: roleSigned, next: nextMetamethod},
	OpAdd:        {name: "ADD", a: roleTarget, b: roleRegister, c: roleRegister, next: nextMetamethod},
	OpSub:        {name: "SUB", a: roleTarget, b: roleRegister, c: roleRegister, next: nextMetamethod},
	OpMul:        {name: "MUL", a: roleTarget, b: roleRegister, c: roleRegister, next: nextMetamethod},
	OpMod:        {name: "MOD", a: roleTarget, b: roleRegister, c: roleRegister, next: nextMetamethod},
	OpPow:        {name: "POW", a: roleTarget, b: roleRegister, c: roleRegister, next: nextMetamethod},
	OpDiv:        {name: "DIV", a: roleTarget, b: roleRegister, c: roleRegister, next: nextMetamethod},
	OpIDiv:       {name: "IDIV", a: roleTarget, b: roleRegister, c: roleRegister, next: nextMetamethod},
	OpBAnd:       {name: "BAND", a: roleTarget, b: roleRegister, c: roleRegister, next: nextMetamethod},
	OpBOr:        {name: "BOR", a: roleTarget, b: roleRegister, c: roleRegister, next: nextMetamethod},
	OpBXor:       {name: "BXOR", a: roleTarget, b: roleRegister, c: roleRegister, next: nextMetamethod},
	OpShl:        {name: "SHL", a: roleTarget, b: roleRegister, c: roleRegister, next: nextMetamethod},
	OpShr:        {name: "SHR", a: roleTarget, b: roleRegister, c: roleRegister, next: nextMetamethod},
	OpMMBin:      {name: "MMBIN", a: roleRegister, b: roleRegister, c: roleUnsigned},
	OpMMBinI:     {name: "MMBINI", a: roleRegister, b: roleSigned, c: roleUnsigned},
	OpMMBinK:     {name: "MMBINK", a: roleRegister, b: roleNumberConstant, c: roleUnsigned},
	OpUnm:        {name: "UNM", a: roleTarget, b: roleRegister},
	OpBNot:       {name: "BNOT", a: roleTarget, b: roleRegister},
	OpNot:        {name: "NOT", a: roleTarget, b: roleRegister},
	OpLen:        {name: "LEN", a: roleTarget, b: roleRegister},
	OpConcat:     {name: "CONCAT", a: roleTarget, b: roleUnsigned},
	OpClose:      {name: "CLOSE", a: roleStackLevel},
	OpTBC:        {name: "TBC", a: roleRegister},
	OpJmp:        {name: "JMP", layout: layoutSJ},
	OpEq:         {name: "EQ", a: roleRegister, b: roleRegister, next: nextJump},
	OpLt:         {name: "LT", a: roleRegister, b: roleRegister, next: nextJump},
	OpLe:         {name: "LE", a: roleRegister, b: roleRegister, next: nextJump},
	OpEqK:        {name: "EQK", a: roleRegister, b: roleAnyConstant, next: nextJump},
	OpEqI:        {name: "EQI", a: roleRegister, b: roleSigned, c: roleUnsigned, next: nextJump},
	OpLtI:        {name: "LTI", a: roleRegister, b: roleSigned, c: roleUnsigned, next: nextJump},
	OpLeI:        {name: "LEI", a: roleRegister, b: roleSigned, c: roleUnsigned, next: nextJump},
	OpGtI:        {name: "GTI", a: roleRegister, b: roleSigned, c: roleUnsigned, next: nextJump},
	OpGeI:        {name: "GEI", a: roleRegister, b: roleSigned, c: roleUnsigned, next: nextJump},
	OpTest:       {name: "TEST", a: roleRegister, next: nextJump},
	OpTestSet:    {name: "TESTSET", a: roleTarget, b: roleRegister, next: nextJump},
	OpCall:       {name: "CALL", a: roleTarget, b: roleUnsigned, c: roleUnsigned},
	OpTailCall:   {name: "TAILCALL", a: roleTarget, b: roleUnsigned, c: roleUnsigned},
	OpReturn:     {name: "RETURN", a: roleStackLevel, b: roleUnsigned, c: roleUnsigned},
	OpReturn0:    {name: "RETURN0", a: roleStackLevel},
	OpReturn1:    {name: "RETURN1", a: roleRegister},
	OpForLoop:    {name: "FORLOOP", layout: layoutABx, a: roleTarget, b: roleUnsigned},
	OpForPrep:    {name: "FORPREP", layout: layoutABx, a: roleTarget, b: roleUnsigned},
	OpTForPrep:   {name: "TFORPREP", layout: layoutABx, a: roleRegister, b: roleUnsigned},
	OpTForCall:   {name: "TFORCALL", a: roleRegister, c: roleUnsigned},
	OpTForLoop:   {name: "TFORLOOP", layout: layoutABx, a: roleTarget, b: roleUnsigned},
	OpSetList:    {name: "SETLIST", a: roleRegister, b: roleUnsigned, c: roleUnsigned},
	OpClosure:    {name: "CLOSURE", layout: layoutABx, a: roleTarget, b: roleProtoIndex},
	OpVararg:     {name: "VARARG", a: roleTarget, c: roleUnsigned},
	OpVarargPrep: {name: "VARARGPREP", a: roleUnsigned},
	OpExtraArg:   {name: "EXTRAARG", layout: layoutAx, a: roleUnsigned},
	OpGetGlobal:  {name: "GETGLOBAL", layout: layoutABx, a: roleTarget, b: roleStringConstant},
	OpSetGlobal:  {name: "SETGLOBAL", layout: layoutABx, a: roleRegister, b: roleStringConstant},
	OpErrNNil:    {name: "ERRNNIL", layout: layoutABx, a: roleRegister, b: roleUnsigned},
	OpGetVarg:    {name: "GETVARG", a: roleTarget, b: roleRegister, c: roleRegister},
	OpAnd32:      {name: "AND32", a: roleTarget, b: roleRegister, c: roleRegisterOrConstant},
	OpOr32:       {name: "OR32", a: roleTarget, b: roleRegister, c: roleRegisterOrConstant},
	OpXor32:      {name: "XOR32", a: roleTarget, b: roleRegister, c: roleRegisterOrConstant},
	OpShl32:      {name: "SHL32", a: roleTarget, b: roleRegister, c: roleRegisterOrConstant},
	OpShr32:      {name: "SHR32", a: roleTarget, b: roleRegister, c: roleRegisterOrConstant},
	OpSar32:      {name: "SAR32", a: roleTarget, b: roleRegister, c: roleRegisterOrConstant},
}

// operands returns i's operands in the order of opcodeInfo's roles.
func (i Instruction) operands() (a, b, c int) {
	switch opcodes[i.Op()].layout {
	case layoutABx:
		return i.A(), i.Bx(), 0
	case layoutAsBx:
		return i.A(), i.SBx(), 0
	case layoutAx:
		return i.Ax(), 0, 0
	case layoutSJ:
		return i.SJ(), 0, 0
	}
	return i.A(), i.B(), i.C()
}

// Event names a metamethod in operand C of the OpMMBin forms.
type Event uint8

// The events of the binary operators, in Lua 5.4's numbering.
const (
	EventAdd Event = iota + 6
	EventSub
	EventMul
	EventMod
	EventPow
	EventDiv
	EventIDiv
	EventBAnd
	EventBOr
	EventBXor
	EventShl
	EventShr
)

var eventNames = [...]string{
	EventAdd: "add", EventSub: "sub", EventMul: "mul", EventMod: "mod",
	EventPow: "pow", EventDiv: "div", EventIDiv: "idiv", EventBAnd: "band",
	EventBOr: "bor", EventBXor: "bxor", EventShl: "shl", EventShr: "shr",
}

// String returns the metamethod's name without its underscores.
func (e Event) String() string {
	if e < EventAdd || e > EventShr {
		return "?"
	}
	return eventNames[e]
}
