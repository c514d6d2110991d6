package main

// operation says how the fast loop runs an Op: with which template of
// handlers.tmpl, and what that fills in.
type operation struct {
	Op, Template string
	// Skips says that the instruction after it is passed over.
	Skips bool

	Object, Key, Value, Operator string
	// Miss is the label for the other cases, among them those where Needs is false.
	Miss, Needs string
}

const (
	registerC = "at(base, pc.C).Get()"
	constantC = "slot(wordAt(wordAt(base-slotSize)+gcrt.Addr(gcrt.ClosureProto)) + gcrt.ProtoValues - ConstOperand + gcrt.Addr(pc.C)).Get()"
)

func integers(op, value, needs string) operation {
	return operation{Op: op, Template: "Integers", Skips: true, Value: value, Needs: needs}
}

func withInt(op, value string) operation {
	return operation{Op: op, Template: "WithInt", Skips: true, Value: value, Miss: "step"}
}

func withFloat(op, operator string) operation {
	return operation{Op: op, Template: "WithFloat", Skips: true, Operator: operator}
}

func orderK(op, operator string) operation {
	return operation{Op: op, Template: "Test", Skips: true, Value: "flag(a.Int() " + operator + " int64(pc.K))",
		Needs: "a.Tag == gcrt.TagInt", Miss: "floatOrderK"}
}

func method(op, name string) operation { return operation{Op: op, Template: "Method", Value: name} }

func stepped(op string) operation { return operation{Op: op, Template: "Goto", Miss: "step"} }

// operations lists all that the loop runs. It returns to its caller for any other.
var operations = []operation{
	{Op: "OpMove", Template: "Move"},
	{Op: "OpLoadK", Template: "LoadK"},
	{Op: "OpFalseSkip", Template: "FalseSkip", Skips: true},
	{Op: "OpLoadNil", Template: "LoadNil"},
	{Op: "OpGetUpval", Template: "GetUpval"},
	{Op: "OpSetUpval", Template: "SetUpval"},

	{Op: "OpGetTabUp", Template: "GetField", Object: "slot(upvalue(cellAt(base, pc.B)).Place)"},
	{Op: "OpGetField", Template: "GetField", Object: "at(base, pc.B)"},
	{Op: "OpSelf", Template: "Self"},
	{Op: "OpGetTable", Template: "GetElement", Key: "at(base, pc.C)", Miss: "lookup"},
	{Op: "OpGetI", Template: "GetElement", Miss: "lookupConstant"},

	{Op: "OpSetTabUp", Template: "SetField", Object: "slot(upvalue(cellAt(base, pc.A)).Place)", Value: registerC},
	{Op: "opSetTabUpK", Template: "SetField", Object: "slot(upvalue(cellAt(base, pc.A)).Place)", Value: constantC},
	{Op: "OpSetField", Template: "SetField", Object: "at(base, pc.A)", Value: registerC},
	{Op: "opSetFieldK", Template: "SetField", Object: "at(base, pc.A)", Value: constantC},
	{Op: "OpSetTable", Template: "SetElement", Key: "at(base, pc.B)", Value: registerC, Miss: "storeByKey"},
	{Op: "opSetTableK", Template: "SetElement", Key: "at(base, pc.B)", Value: constantC, Miss: "storeByKey"},
	{Op: "OpSetI", Template: "SetElement", Value: registerC},
	{Op: "opSetIK", Template: "SetElement", Value: constantC},

	{Op: "opAdd", Template: "AddOrSub", Skips: true, Operator: "+"},
	{Op: "opSub", Template: "AddOrSub", Skips: true, Operator: "-"},
	{Op: "opMul", Template: "MulOrDiv", Skips: true, Operator: "*", Miss: "product"},
	{Op: "opDiv", Template: "MulOrDiv", Skips: true, Operator: "/", Miss: "mixedArith"},
	integers("opMod", "floorMod(b.Int(), c.Int())", "c.Int() > 0"),
	integers("opIDiv", "floorDiv(b.Int(), c.Int())", "c.Int() > 0"),
	integers("opBAnd", "b.Int() & c.Int()", ""),
	integers("opBOr", "b.Int() | c.Int()", ""),
	integers("opBXor", "b.Int() ^ c.Int()", ""),
	integers("opShl", "b.Int() << c.Bits", "c.Bits < 64"),
	integers("opShr", "int64(b.Bits >> c.Bits)", "c.Bits < 64"),
	{Op: "opAddInt", Template: "AddInt", Skips: true, Operator: "+"},
	{Op: "opSubInt", Template: "AddInt", Skips: true, Operator: "-"},
	{Op: "opMulInt", Template: "WithInt", Skips: true, Value: "b.Int() * k", Needs: "m.integers.bias == 0", Miss: "productWithInt"},
	withInt("opModInt", "floorMod(b.Int(), k)"),
	withInt("opIDivInt", "floorDiv(b.Int(), k)"),
	withInt("opBAndInt", "b.Int() & k"),
	withInt("opBOrInt", "b.Int() | k"),
	withInt("opBXorInt", "b.Int() ^ k"),
	withInt("opShrInt", "int64(b.Bits >> (k & 63))"),
	withInt("opShlInt", "b.Int() << (-k & 63)"),
	withFloat("opAddFloat", "+"),
	withFloat("opSubFloat", "-"),
	withFloat("opMulFloat", "*"),
	withFloat("opDivFloat", "/"),
	{Op: "opSquare", Template: "Square", Skips: true},
	{Op: "OpUnm", Template: "Unm"},
	{Op: "OpNot", Template: "Not"},
	{Op: "OpLen", Template: "Len"},

	{Op: "OpJump", Template: "Jump"},
	{Op: "OpEq", Template: "Eq", Skips: true},
	{Op: "OpLt", Template: "Order", Skips: true, Operator: "<"},
	{Op: "OpLe", Template: "Order", Skips: true, Operator: "<="},
	{Op: "opEqInt", Template: "Test", Skips: true, Value: "flag(a.Tag == gcrt.TagInt) & flag(a.Bits == pc.K)",
		Needs: "a.Tag != gcrt.TagFloat && a.Tag != gcrt.TagUserdata", Miss: "otherEqInt"},
	{Op: "opEqFloat", Template: "Test", Skips: true, Value: "flag(a.Tag == gcrt.TagFloat) & flag(floatIn(a) == pc.float())",
		Needs: "a.Tag != gcrt.TagInt && a.Tag != gcrt.TagUserdata", Miss: "step"},
	{Op: "opEqShort", Template: "Test", Skips: true, Value: "flag(a.Tag == gcrt.TagString) & flag(a.Bits == pc.K)",
		Needs: "a.Tag != gcrt.TagUserdata", Miss: "userdataEqK"},
	{Op: "opEqTag", Template: "Test", Skips: true, Value: "flag(a.Tag == gcrt.Tag(pc.B))",
		Needs: "a.Tag != gcrt.TagUserdata", Miss: "userdataEqK"},
	orderK("OpLtK", "<"),
	orderK("OpLeK", "<="),
	orderK("OpGtK", ">"),
	orderK("OpGeK", ">="),
	{Op: "OpTest", Template: "Test", Skips: true, Value: "flag(a.Truthy())"},
	{Op: "OpTestSet", Template: "TestSet", Skips: true},

	{Op: "OpCall", Template: "Call", Value: "m.Top"},
	{Op: "opCallFixed", Template: "Call", Value: "fn + gcrt.Addr(pc.B)"},
	{Op: "OpTailCall", Template: "TailCall"},
	{Op: "opReturn0", Template: "Return"},
	{Op: "opReturn1", Template: "Return", Value: "A"},
	{Op: "OpReturn", Template: "ReturnMany"},
	{Op: "OpLoop", Template: "Loop"},
	{Op: "OpForPrep", Template: "ForPrep"},
	{Op: "OpForLoop", Template: "ForLoop"},
	{Op: "OpTForCall", Template: "TForCall"},
	{Op: "OpTForLoop", Template: "TForLoop"},

	method("OpNewTable", "stepNewTable"),
	method("OpTForPrep", "prepareIterator"),
	method("OpVarargPrep", "prepareVarargs"),
	method("OpClosure", "stepClosure"),
	method("OpSetList", "setList"),
	method("OpVararg", "copyVarargs"),
	method("OpMeta", "stepMeta"),
	method("OpMetaK", "stepMeta"),
	method("OpResume", "resume"),
	stepped("OpArith"), stepped("OpArithK"), stepped("OpKArith"), stepped("OpEqK"), stepped("OpConcat"),
	stepped("OpClose"), stepped("OpProtected"),
}
