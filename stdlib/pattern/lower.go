package pattern

// lower picks the cheapest form of each repetition, last first, so that each
// knows what may follow it. Then it decides how a search skips ahead.
func (p *Program) lower() {
	// These two describe the program from the instruction at hand to its end.
	// viable holds every byte before which that may succeed or report a fault,
	// and says nothing about the end of the subject. If certain, it never fails.
	viable, certain := allBytes(), true
	repeats := false
	p.head, p.leads = len(p.code)-1, false
	for i := len(p.code) - 2; i >= 0; i-- {
		in := &p.code[i]
		op := in.op
		switch op {
		case opMark:
			continue
		case opByte, opLiteral, opBalanced:
			viable, certain = oneByte(in.a), false
		case opOne:
			viable, certain = in.set.load(), false
		case opFrontier:
			viable, certain = in.set.load().intersection(viable), false
		case opAtEnd:
			viable, certain = byteSet{}, false
		case opRepeated:
			viable, certain, repeats = allBytes(), false, true
		default:
			in.follow.store(viable)
			in.chooseRepetition(certain)
			if in.a > 0 {
				viable, certain = byteSet{}, false
			}
			viable = viable.union(in.set.load())
		}
		// A back reference makes the outcome depend on where the attempt began.
		p.head, p.leads = i, (op == opGreedy || op == opLazy) && !repeats
	}
	p.first.store(viable)
	switch head := &p.code[p.head]; head.op {
	case opByte, opLiteral, opBalanced, opOne:
		p.needsByte = true
	default:
		p.needsByte = head.op != opRepeated && head.a > 0
	}
	if p.hint = startAnywhere; p.anchored {
		return
	}
	if c, single := viable.only(); p.code[p.head].op == opLiteral {
		p.hint = startAtPrefix
	} else if single {
		p.hint, p.firstByte = startAtByte, c
	} else if viable != allBytes() {
		p.hint = startAtMember
	}
}

// chooseRepetition gives a repetition its cheapest opcode.
//
// Stopping short of the longest run leaves a member of the set next in the
// subject. If no member may follow, only the longest run can succeed, whether
// the repetition is greedy or lazy, and it needs no choice point. Nor does a '*'
// or '+' before what is certain to match. A '?' keeps its choice point then, so
// that a long chain of them is too complex, as in the reference.
func (in *instruction) chooseRepetition(certain bool) {
	set, follow := in.set.load(), in.follow.load()
	onlyLongest := set.intersection(follow).isEmpty() || certain && in.op == opGreedy
	switch {
	case onlyLongest && in.op == opOptional:
		in.op = opSkipOne
	case onlyLongest:
		in.op = opSkipRun
		if stop, ok := set.complement().only(); ok {
			in.op, in.b = opSkipTo, stop
		}
	case in.op == opLazy && set == allBytes():
		if stop, ok := follow.only(); ok {
			in.op, in.b = opLazyTo, stop
		}
	}
}
