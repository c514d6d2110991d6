package interp

import "github.com/luajitgo/luajitgo/gcrt"

// A Shortcut is a library function cut down to one call site of compiled code,
// which knows the types of the arguments and perhaps the pattern or format. It
// needs no frame, so the trace need not bring the stack up to date.
//
// It must give what the function would. It never collects, raises an error,
// spends steps or runs other code, so it is not used under a step budget.
type Shortcut struct {
	// Run takes its operands from Scratch, and leaves there the first of its
	// results, as many as are wanted. It returns how many it has, or [Declined].
	// If it declines or is refused memory, it has had no effect.
	Run func(*Machine) int
	// Iterates says that the only operand is the function itself, whose state Run
	// advances. Otherwise the operands are the arguments, and Run has no effect.
	Iterates bool
}

// Declined is the result of a Shortcut that leaves a call to its function.
const Declined = -1

// A CallSite is what the JIT knows of a call.
type CallSite struct {
	Builtin gcrt.Builtin
	// Args holds the arguments of one call. Others will have the same types, and
	// the same first and second value where Constant says so.
	Args     []gcrt.Value
	Constant [2]bool
	// Wanted is the number of results that are used, or all that Scratch holds.
	Wanted int
}

// HasShortcuts reports whether Machine.FindShortcut is to be asked about b.
func HasShortcuts(b gcrt.Builtin) bool { return BuiltinFind <= b && b <= BuiltinUpper }
