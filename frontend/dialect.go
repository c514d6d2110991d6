package frontend

// Dialect is a version of the Lua language.
type Dialect uint8

// The dialects. The zero value is the default.
const (
	Lua54 Dialect = iota
	Lua51
	Lua55
	LuaJIT

	// NumDialects is how many there are.
	NumDialects = iota
)

// String returns the version number, such as "5.4", or "luajit".
func (d Dialect) String() string {
	return [NumDialects]string{Lua54: "5.4", Lua51: "5.1", Lua55: "5.5", LuaJIT: "luajit"}[d]
}

// Version returns the version of Lua that d is, or extends.
func (d Dialect) Version() Dialect { return d.Rules().Version }

// Rules returns the description of d, which must not be changed.
func (d Dialect) Rules() *Rules { return &descriptions[d] }

// Rules describes how a dialect runs; syntax.go, how it compiles. The engine and
// the libraries test these fields, and never which dialect they are in. Each
// field says how a dialect departs from Lua 5.4, whose description is all zeros.
type Rules struct {
	// Version is the Lua that the dialect is, or extends. It names _VERSION, the
	// module paths and the C API, and selects whole library functions.
	Version Dialect
	// LuaJITLibraries adds LuaJIT's modules, and its forms of library functions.
	LuaJITLibraries bool

	// Numbers.
	FloatsOnly     bool // there is no integer type; arithmetic and for loops convert strings
	LoopsStepBack  bool // a for loop reaches its first index by a step back and one forward, which may round
	ShortestFloats bool // a float is written with as many digits as it needs
	UnsignedNaN    bool // NaN is never written "-nan"
	DegDivides     bool // math.deg divides, which rounds differently
	BinaryNumerals bool // a string may be "0b101", and a NUL does not end a numeral

	// Calls.
	Environments     bool // functions, threads and userdata have environments, and there is no _ENV
	TailLevels       bool // each tail call leaves a level on the stack
	PlainTailEvents  bool // a hook sees a tail call as any other call
	SeamlessTails    bool // a tail call leaves no trace, even that of a Go function
	NoLoopClosing    bool // a generic for closes nothing, and calls its iterator only from its end
	NoCallChains     bool // __call must be a function
	CountsCallChains bool // a frame knows how many arguments __call has added
	NoVarargLocals   bool // debug.getlocal takes no negative index

	// Metamethods.
	SharedComparisons bool // operands compare only if they have one type and one handler
	NoLeFromLt        bool // a <= b does not fall back on not (b < a)
	RawTableLength    bool // # ignores a table's __len
	UnaryLength       bool // __len gets nil as its second argument
	RawLists          bool // ipairs and the table library take only tables, and ignore metamethods
	CloseOmitsNil     bool // __close gets a second argument only after an error
	PairsCloses       bool // pairs returns a fourth value

	// The collector.
	OldCollector    bool // 5.1's steps, weak tables and finalizers
	FinalizersRaise bool // an error in __gc goes to whoever caused the collection

	// Errors.
	Messages       Messages
	NoTypeNames    bool // __name means nothing
	NoEventNames   bool // a metamethod's frame has no name
	NumberErrors   bool // error gives a number a position, as it does a string
	NilErrorIsText bool // nil as an error becomes "<no error object>"

	// Details of the library functions that the dialects share.
	OldPatterns     bool // an empty match may follow a match; a start is clamped; gmatch has none
	OldDates        bool // os.date takes any conversion; os.time truncates; both fail with nil
	OldFiles        bool // write and close return true; numbers are read as by scanf
	OldModules      bool // package.loaders and package.preload; a C module's name follows its hyphen
	OldFormats      bool // string.format takes any flag with any verb, and converts as C does
	FormatsOnlyText bool // %s takes only strings and numbers
	OldDebug        bool // getinfo has no 'r' or 't'; gethook always has three results
	HidesGoUpvalues bool // the debug library does not reach the upvalues of Go and C functions
	NoGlobalLinks   bool // package.loadlib gives "*" no meaning
	LongResults     bool // pack and rep are bounded only by memory
	WriteCounts     bool // a failed write says how much it wrote
	ReservesModeB   bool // load refuses the mode letter B
}

// Messages is a style of error messages and tracebacks.
type Messages uint8

// The styles. LuaJIT's is 5.1's, except where the code asks for it by name.
const (
	Messages54 Messages = iota
	Messages55
	Messages51
	MessagesLuaJIT
)

// Old reports whether the style is Lua 5.1's, or derives from it.
func (m Messages) Old() bool { return m >= Messages51 }

var descriptions = [NumDialects]Rules{
	Lua54: {},
	Lua55: {
		Version: Lua55, Messages: Messages55,
		ShortestFloats: true, CountsCallChains: true, NoLeFromLt: true, CloseOmitsNil: true, PairsCloses: true,
		NilErrorIsText: true, LongResults: true, WriteCounts: true, ReservesModeB: true,
	},
	Lua51: {
		Version: Lua51, Messages: Messages51,
		FloatsOnly: true, Environments: true, PlainTailEvents: true, NoLoopClosing: true, NoCallChains: true,
		SharedComparisons: true, RawTableLength: true, UnaryLength: true, RawLists: true,
		OldCollector: true, NoTypeNames: true, NumberErrors: true,
		OldPatterns: true, OldDates: true, OldFiles: true, OldModules: true, OldFormats: true, OldDebug: true,

		TailLevels: true, NoVarargLocals: true, FinalizersRaise: true, NoEventNames: true,
		LoopsStepBack: true, DegDivides: true, FormatsOnlyText: true, HidesGoUpvalues: true, NoGlobalLinks: true,
	},
	LuaJIT: {
		Version: Lua51, Messages: MessagesLuaJIT,
		FloatsOnly: true, Environments: true, PlainTailEvents: true, NoLoopClosing: true, NoCallChains: true,
		SharedComparisons: true, RawTableLength: true, UnaryLength: true, RawLists: true,
		OldCollector: true, NoTypeNames: true, NumberErrors: true,
		OldPatterns: true, OldDates: true, OldFiles: true, OldModules: true, OldFormats: true, OldDebug: true,

		LuaJITLibraries: true, UnsignedNaN: true, BinaryNumerals: true, SeamlessTails: true,
	},
}
