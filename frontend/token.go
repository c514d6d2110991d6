package frontend

// tokenKind is a class of token. Below 256 it is the byte that the token consists of.
type tokenKind uint16

const (
	tokAnd tokenKind = iota + 256
	tokBreak
	tokDo
	tokElse
	tokElseif
	tokEnd
	tokFalse
	tokFor
	tokFunction
	tokGoto
	tokIf
	tokIn
	tokLocal
	tokNil
	tokNot
	tokOr
	tokRepeat
	tokReturn
	tokThen
	tokTrue
	tokUntil
	tokWhile

	tokFloorDiv
	tokConcat
	tokEllipsis
	tokEq
	tokGe
	tokLe
	tokNe
	tokLabel
	tokShl
	tokShr
	tokSar
	tokAndSign
	tokOrSign
	tokNeSign
	tokNavigate
	tokCoalesce
	tokArrow

	tokEOF
	tokNumber
	tokName
	tokString

	numTokenKinds = iota + 256
)

var spellings = [numTokenKinds]string{
	tokAnd: "and", tokBreak: "break", tokDo: "do", tokElse: "else", tokElseif: "elseif",
	tokEnd: "end", tokFalse: "false", tokFor: "for", tokFunction: "function", tokGoto: "goto",
	tokIf: "if", tokIn: "in", tokLocal: "local", tokNil: "nil", tokNot: "not", tokOr: "or",
	tokRepeat: "repeat", tokReturn: "return", tokThen: "then", tokTrue: "true",
	tokUntil: "until", tokWhile: "while",
	tokFloorDiv: "//", tokConcat: "..", tokEllipsis: "...", tokEq: "==", tokGe: ">=",
	tokLe: "<=", tokNe: "~=", tokShl: "<<", tokShr: ">>", tokLabel: "::",
	tokSar: "~>>", tokAndSign: "&&", tokOrSign: "||", tokNeSign: "!=", tokNavigate: "?.", tokCoalesce: "??", tokArrow: "->",
	tokEOF: "<eof>", tokNumber: "<number>", tokName: "<name>", tokString: "<string>",
}

type token struct {
	kind       tokenKind
	start, end int     // offsets in the window, until the next token is scanned
	value      literal // of a number, name or string
}

// literal is a value known at compile time. Equal values are equal literals.
type literal struct {
	kind ConstKind
	bits uint64  // of an integer or float
	sym  *symbol // of a string
}

// symbol is the one record that a compilation keeps for each distinct name or
// string. It holds all that the text currently means, so that after scanning
// nothing is looked up by name.
type symbol struct {
	text     string
	variable *variable    // innermost declaration in scope
	label    *label       // innermost label in scope, perhaps of an enclosing function
	waiting  *pendingGoto // latest goto that has yet to find this label
	slot     int32        // where the text was last put in some function's constants
	hash     uint32
	next     *symbol // in its bucket
}

// keyword returns the reserved word that word spells in Lua 5.4, or tokName.
func keyword(word string) tokenKind {
	switch word {
	case "and":
		return tokAnd
	case "break":
		return tokBreak
	case "do":
		return tokDo
	case "else":
		return tokElse
	case "elseif":
		return tokElseif
	case "end":
		return tokEnd
	case "false":
		return tokFalse
	case "for":
		return tokFor
	case "function":
		return tokFunction
	case "goto":
		return tokGoto
	case "if":
		return tokIf
	case "in":
		return tokIn
	case "local":
		return tokLocal
	case "nil":
		return tokNil
	case "not":
		return tokNot
	case "or":
		return tokOr
	case "repeat":
		return tokRepeat
	case "return":
		return tokReturn
	case "then":
		return tokThen
	case "true":
		return tokTrue
	case "until":
		return tokUntil
	case "while":
		return tokWhile
	}
	return tokName
}
