package frontend

// rules is the half of [Rules] that only this package reads: every way in which
// the dialects compile differently. The scanner
// and the compiler consult these fields, and never the dialect itself.
type rules struct {
	// Lexical rules.
	integers          bool // integers are a type, not just a form of small whole floats; there are // and the bitwise operators
	oldStrings        bool // no \x, \z or \u; any other escaped byte stands for itself; [[ may not nest
	plainEscapeErrors bool // one message for every bad escape; \u takes only Unicode's characters
	wideNames         bool // bytes above 127 are letters
	richNumerals      bool // binary, underscores, and the suffixes LL, ULL and i
	skipsHeader       bool // any chunk may start with a byte order mark and a '#' line
	softGoto          bool // "goto" is a name, unless it starts a statement and a name follows

	// Grammar.
	operators          *operatorTable
	newSyntax          bool // LuaJIT's additions, in luajit_syntax.go
	attributes         bool // local x <const>, <close>
	leadingAttribute   bool // local <const> x, y
	globalDeclarations bool // the global statement
	oldStatements      bool // ';' only ends a statement; break ends its block; a call's '(' may not start a line
	labelsShadow       bool // an inner block may reuse a label's name
	readOnlyLoopVar    bool // a for loop's first variable is constant

	// Meaning.
	envUpvalue  bool // globals are fields of _ENV, not of the function's environment
	closesLoops bool // a generic for takes a fourth value, and closes it
	lateUpvalue bool // in up[k] and up.f = v, the upvalue is read last
	argTable    bool // a vararg function has a local "arg"
	namedVararg bool // a vararg function has a local for its vararg table

	// Shape of the code, which shows in hooks, local names and messages.
	fusesBreak      bool // "if c then break" is one conditional jump
	testsAfterThen  bool // an if's test takes the line of its "then"
	operatorLines   bool // an operation takes its operator's line, not that of its last operand
	silentEntryNils bool // setting a function's first locals to nil has no line of its own
	narrowSelf      bool // OpSelf takes only a short constant key
	adaptiveBatches bool // constructors store items sooner as registers run out

	// The hidden variables of the for loops. 5.4's register layout has one that
	// a dialect may lack; such a spare one does not count toward maxLocals.
	numericFor, genericFor           []string
	spareNumericFor, spareGenericFor int

	// Limits and messages.
	maxUpvalues, maxRegisters int
	registersMessage          string // if empty, worded as the other limits are
	limitsLocalRegisters      bool   // maxLocals counts registers in use, not declarations
	oldMessages               bool   // 5.1's quoting of tokens and wording of limits
	blamesConsumedLine        bool   // an error about meaning cites the line of the token before
	blamesGotoLine            bool   // an error about a jump cites its line
	strayBreakMessage         string // given at once; if empty, a stray break is an unresolved goto
	// Formats over: the label, the line of the goto or earlier label, the variable.
	noLabelFormat, duplicateLabelFormat, intoScopeFormat string
}

const forState = "(for state)"

var dialectRules = [...]rules{
	Lua54: {
		operators: &binaryOperators, integers: true, attributes: true,
		envUpvalue: true, closesLoops: true, lateUpvalue: true,
		fusesBreak: true, testsAfterThen: true, operatorLines: true,
		numericFor: []string{forState, forState, forState},
		genericFor: []string{forState, forState, forState, forState},

		maxUpvalues: 255, maxRegisters: 254,
		registersMessage:     "function or expression needs too many registers",
		noLabelFormat:        "no visible label '%[1]s' for <goto> at line %[2]d",
		duplicateLabelFormat: "label '%[1]s' already defined on line %[2]d",
		intoScopeFormat:      "<goto %[1]s> at line %[2]d jumps into the scope of local '%[3]s'",
	},
	Lua51: {
		operators: &operators51, oldStrings: true, softGoto: true, oldStatements: true, labelsShadow: true,
		argTable: true, silentEntryNils: true,
		numericFor:      []string{"(for index)", "(for limit)", "(for step)"},
		genericFor:      []string{"(for generator)", forState, "(for control)", "(for unused)"},
		spareGenericFor: 1,

		maxUpvalues: 60, maxRegisters: 254, oldMessages: true,
		registersMessage:  "function or expression too complex",
		strayBreakMessage: "no loop to break",
		// goto is LuaJIT's, and so are these.
		noLabelFormat:        "undefined label '%[1]s'",
		duplicateLabelFormat: "duplicate label '%[1]s'",
		intoScopeFormat:      "<goto %[1]s> jumps into the scope of local '%[3]s'",
	},
	LuaJIT: {
		plainEscapeErrors: true, wideNames: true, richNumerals: true, skipsHeader: true, softGoto: true,
		operators: &operatorsLuaJIT, newSyntax: true, oldStatements: true, labelsShadow: true,
		numericFor:      []string{"(for index)", "(for limit)", "(for step)"},
		genericFor:      []string{"(for generator)", forState, "(for control)", "(for unused)"},
		spareGenericFor: 1,

		maxUpvalues: 60, maxRegisters: 254, oldMessages: true, blamesGotoLine: true,
		registersMessage:     "function or expression too complex",
		noLabelFormat:        "undefined label '%[1]s'",
		duplicateLabelFormat: "duplicate label '%[1]s'",
		intoScopeFormat:      "<goto %[1]s> jumps into the scope of local '%[3]s'",
	},
	Lua55: {
		operators: &binaryOperators, integers: true, attributes: true, leadingAttribute: true,
		globalDeclarations: true, readOnlyLoopVar: true,
		envUpvalue: true, closesLoops: true, lateUpvalue: true, namedVararg: true,
		operatorLines: true, narrowSelf: true, adaptiveBatches: true,
		numericFor:      []string{forState, forState, "(for step)"},
		genericFor:      []string{forState, forState, "(for control)", forState},
		spareNumericFor: 1, spareGenericFor: 1,

		maxUpvalues: 255, maxRegisters: 255, limitsLocalRegisters: true, blamesConsumedLine: true,
		strayBreakMessage:    "break outside loop",
		noLabelFormat:        "no visible label '%[1]s' for <goto> at line %[2]d",
		duplicateLabelFormat: "label '%[1]s' already defined on line %[2]d",
		intoScopeFormat:      "<goto %[1]s> at line %[2]d jumps into the scope of '%[3]s'",
	},
}
