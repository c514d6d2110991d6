package interp

// traits are the facts about an operation that code outside its own
// implementation relies on. opTraits is their one list.
type traits uint8

const (
	// retries: it allocates, and has had no effect when memory is refused (but see
	// concatEnd), so it can run again after a collection. Calls do not: a __call
	// has moved their arguments by then.
	retries traits = 1 << iota
	// readsStrings: it can take as long as a string is, so a run of these with no
	// loop or call between must still heed a deadline.
	readsStrings
	// cachesShape: its X holds shapes.
	cachesShape
	// jumpsBack: it ticks, and its Y is its heat.
	jumpsBack
	// uncounted: hooks do not see it, since the reference runs it as a part of
	// another instruction or before the function starts.
	uncounted
)

var opTraits = [256]traits{
	OpGetTabUp:    cachesShape,
	OpGetField:    cachesShape,
	OpSelf:        cachesShape,
	OpGetTable:    readsStrings,
	OpSetTabUp:    retries | cachesShape,
	OpSetLongName: retries,
	OpSetField:    retries | cachesShape,
	OpSetTable:    retries | readsStrings,
	OpSetI:        retries,
	OpNewTable:    retries,
	OpSetList:     retries,
	OpArith:       readsStrings,
	OpArithK:      readsStrings,
	OpKArith:      readsStrings,
	OpUnm:         readsStrings,
	OpConcat:      retries | readsStrings,
	OpEq:          readsStrings,
	OpEqK:         readsStrings,
	OpLt:          readsStrings,
	OpLe:          readsStrings,
	OpTBC:         retries,
	OpLoop:        jumpsBack,
	OpForPrep:     readsStrings,
	OpForLoop:     jumpsBack,
	OpTForPrep:    retries,
	OpTForLoop:    jumpsBack | uncounted,
	OpClosure:     retries,
	OpVararg:      retries,
	OpVarargTable: retries,
	OpVarargPrep:  retries | uncounted,
	OpNop:         uncounted,
}

func (op Op) has(t traits) bool { return opTraits[op]&t != 0 }
