// Package frontend turns Lua source and binary chunks into prototypes.
// It is machinery, with no stable API.
//
// A [Proto] is immutable once [Compile] or [Undump] returns it, so states may
// share it, and it keeps no reference to the text it came from. Both functions
// return only bytecode that meets the structural rules listed in verify.go.
//
// All dialects compile to Lua 5.4's instruction set and register layouts,
// plus the opcodes after [OpExtraArg]. For 5.4 the code is that of luac 5.4.8.
// syntax.go holds what differs for the others.
package frontend

// Proto is a compiled function.
type Proto struct {
	Dialect Dialect
	// Source is the chunk name. It is empty if SourceStripped is set.
	Source         string
	SourceStripped bool

	LineDefined, LastLineDefined int // both 0 for a main chunk

	NumParams uint8
	IsVararg  bool
	// NeedsArg (5.1) asks OpVarargPrep to put the extra arguments, with their
	// count as field "n", in a new table in register NumParams. In 5.1 and 5.5,
	// OpVarargPrep sets that register to nil when no table is asked for.
	NeedsArg bool
	// VarargTable (5.5) asks for the same table. OpVararg then reads from it.
	VarargTable bool
	MaxStack    uint8

	Code      []Instruction
	Constants []Constant
	Upvalues  []UpvalueDesc
	Protos    []*Proto

	Lines  []int32    // one for each instruction; nil when stripped
	Locals []LocalVar // in order of StartPC; nil when stripped
}

// ConstKind is the type of a [Constant].
type ConstKind uint8

// The kinds of constant.
const (
	ConstNil ConstKind = iota
	ConstFalse
	ConstTrue
	ConstInt
	ConstFloat
	ConstString
	// The literals of C data in the LuaJIT dialect: 1LL and 1ULL, whose bits are
	// in Int, and 1i, whose imaginary part is Float.
	ConstInt64
	ConstUint64
	ConstImaginary
)

// IsCData reports whether k is a kind of C data.
func (k ConstKind) IsCData() bool { return k >= ConstInt64 }

// Constant is a literal value. The fields that Kind does not select are zero.
type Constant struct {
	Kind  ConstKind
	Int   int64
	Float float64
	Str   string
}

// MaxShortString is the length of the longest key of OpGetField and its kin.
const MaxShortString = 40

// VarKind says how a variable was declared.
type VarKind uint8

// The kinds of variable, in the numbering of Lua 5.4's binary chunks.
const (
	VarRegular VarKind = iota
	VarConst           // never assigned after its declaration
	VarToClose         // constant, and closed when it leaves scope
)

// UpvalueDesc tells OpClosure where to find one upvalue.
type UpvalueDesc struct {
	Name    string // empty when stripped
	InStack bool   // Index is a register of the enclosing function, not one of its upvalues
	Index   uint8
	Kind    VarKind
}

// LocalVar is a variable that holds a register while StartPC <= pc < EndPC.
type LocalVar struct {
	Name           string
	StartPC, EndPC int
}

// ChunkName returns Source, or "=?" if that was stripped.
func (p *Proto) ChunkName() string {
	if p.SourceStripped {
		return "=?"
	}
	return p.Source
}

// Line returns the source line of the instruction at pc, or -1 if it is unknown.
func (p *Proto) Line(pc int) int {
	if pc < 0 || pc >= len(p.Lines) {
		return -1
	}
	return int(p.Lines[pc])
}

// LocalName returns the name of the nth variable that is active at pc, which
// lives in register n-1, or "" if there is none.
func (p *Proto) LocalName(n, pc int) string {
	for i := range p.Locals {
		v := &p.Locals[i]
		if v.StartPC > pc {
			break
		}
		if pc < v.EndPC {
			if n--; n == 0 {
				return v.Name
			}
		}
	}
	return ""
}
