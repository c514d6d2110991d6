package frontend

import (
	"slices"
	"strings"
	"testing"
)

// checkRoundTrip also shows that the compiler's output passes the verifier.
func checkRoundTrip(t *testing.T, p *Proto) {
	t.Helper()
	back, err := Undump(string(Dump(p, false)), "=test", p.Dialect)
	if err != nil {
		t.Fatal(err)
	}
	if d := difference(back, p); d != "" {
		t.Fatalf("after a round trip: %.600s", d)
	}
}

func TestRoundTrip(t *testing.T) {
	eachDialect(t, func(t *testing.T, d Dialect) {
		valid := 0
		for _, source := range randomPrograms(d, 600) {
			if p, err := Compile(source, "=test", Options{Dialect: d}); err == nil {
				valid++
				checkRoundTrip(t, p)
			}
		}
		if valid < 100 {
			t.Errorf("only %d programs compiled", valid)
		}
	})
}

func TestStrippedAndEmptyNames(t *testing.T) {
	p, _ := Compile("local x; return function() return x end", "", Options{})
	for strip, want := range map[bool]string{false: "", true: "=?"} {
		back, err := Undump(string(Dump(p, strip)), "", Lua54)
		if err != nil {
			t.Fatal(err)
		}
		inner := back.Protos[0]
		if inner.ChunkName() != want || strip != (inner.Line(0) == -1) || strip != (inner.UpvalueName(0) == "?") {
			t.Errorf("strip=%v: got %+v", strip, inner)
		}
		checkRoundTrip(t, back)
	}
}

func TestOwnFormatSharesStrings(t *testing.T) {
	p := mustCompile(t, Lua55, `return function() return "needle" end, function() return "needle" end`)
	if n := strings.Count(string(Dump(p, false)), "needle"); n != 1 {
		t.Errorf("the string was written %d times", n)
	}
}

func TestTruncatedChunks(t *testing.T) {
	eachDialect(t, func(t *testing.T, d Dialect) {
		chunk := string(Dump(mustCompile(t, d, "local a = 1.5 return function(...) return a, 'text', ... end"), false))
		want := "file: bad binary format (truncated chunk)"
		if d == Lua51 {
			want = "file: unexpected end in precompiled chunk"
		}
		for n := range len(chunk) {
			if _, err := Undump(chunk[:n], "@file", d); err == nil || err.Error() != want {
				t.Fatalf("first %d bytes: %v", n, err)
			}
		}
	})
}

func TestForeignChunks(t *testing.T) {
	ours := func(d Dialect) string { return string(Dump(mustCompile(t, d, "return 1"), false)) }
	unmarked := func(d Dialect) string { return strings.Replace(ours(d), ownMark, "", 1) }
	for _, c := range []struct {
		chunk string
		d     Dialect
		want  string
	}{
		{ours(Lua55), Lua54, "binary string: bad binary format (version mismatch)"},
		{ours(Lua54), Lua51, "binary string: bad header in precompiled chunk (version mismatch)"},
		{"\x1bLJ\x02\x00\x00", Lua54, "binary string: bad binary format (not a binary chunk)"},
		{strings.Replace(ours(Lua54), "\r\n", "\n", 1), Lua54, "binary string: bad binary format (corrupted chunk)"},
		{"\x1bLJ\x02\x00\x00", Lua51, "binary string: bad header in precompiled chunk (chunk from LuaJIT)"},
		{strings.Replace(ours(Lua55), ownMark+ownRevision, ownMark+"\x02", 1), Lua55, "binary string: bad binary format (chunk from a later release of luajitgo)"},
		{unmarked(Lua55), Lua55, "binary string: bad binary format (chunk from another implementation)"},
		{unmarked(Lua51), Lua51, "binary string: bad header in precompiled chunk (chunk from another implementation)"},
	} {
		if _, err := Undump(c.chunk, c.chunk, c.d); err == nil || err.Error() != c.want {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestVerifierRefuses(t *testing.T) {
	const source = `local a, t = ..., {1, ...}
		if a < t then a = a + 2.5 end
		for i = 1, 2 do t.x = i end
		for k in a do t = k .. k end
		return function() return a end, a:m(...)`
	type change = func(Instruction) Instruction
	become := func(i Instruction) change { return func(Instruction) Instruction { return i } }
	jumpTo := func(op Opcode) change {
		code := mustCompile(t, Lua54, source).Code
		return become(encodeAx(OpJmp, indexOf(code, op)-indexOf(code, OpJmp)-1+biasJump))
	}
	nop := become(encodeABC(OpMove, 0, 0, 0))
	for _, c := range []struct {
		op     Opcode
		change change
		want   string
	}{
		{OpMove, func(i Instruction) Instruction { return i.withA(200) }, "out of range"},
		{OpAddK, func(i Instruction) Instruction { return i.withC(1) }, "wrong kind"},
		{OpSetField, func(i Instruction) Instruction { return i.withB(0) }, "wrong kind"},
		{OpSelf, func(i Instruction) Instruction { return i.withC(0) }, "invalid operand"},
		{OpClosure, become(encodeABx(OpClosure, 0, 1)), "out of range"},
		{OpMove, become(encodeABC(OpGetUpval, 0, 1, 0)), "out of range"},
		{OpConcat, func(i Instruction) Instruction { return i.withB(100) }, "exceed the frame"},
		{OpMove, become(encodeABx(OpGetGlobal, 0, 1)), "unknown opcode"},
		{OpMove, become(127), "unknown opcode"},
		{OpVarargPrep, nop, "vararg flags"},
		{OpJmp, nop, "must follow"},
		{OpMMBinK, nop, "must follow"},
		{OpMMBinK, func(i Instruction) Instruction { return i.withC(int(EventMul)) }, "must follow"},
		{OpExtraArg, nop, "must follow"},
		{OpSetList, nop, "must follow"},
		{OpNewTable, func(i Instruction) Instruction { return i.withB(30) }, "must follow"},
		{OpAddK, nop, "must precede"},
		{OpTForCall, nop, "must precede"},
		{OpForLoop, nop, "unmatched"},
		{OpForPrep, nop, "unmatched"},
		{OpJmp, become(encodeAx(OpJmp, 0)), "out of the code"},
		{OpJmp, jumpTo(OpMMBinK), "cannot start there"},
		{OpJmp, jumpTo(OpSetList), "cannot start there"},
		{OpJmp, jumpTo(OpVarargPrep), "cannot start there"},
		{OpJmp, jumpTo(OpForLoop), "into a for loop"},
		{OpReturn, func(i Instruction) Instruction { return i.withK(false) }, "does not unwind"},
		{OpReturn, func(i Instruction) Instruction { return i.withC(0) }, "does not unwind"},
	} {
		p := mustCompile(t, Lua54, source)
		pc := indexOf(p.Code, c.op)
		p.Code[pc] = c.change(p.Code[pc])
		if _, err := Undump(string(Dump(p, false)), "=test", Lua54); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("changed %v: got %v, want %q", c.op, err, c.want)
		}
	}
	for want, damage := range map[string]func(*Proto){
		"end in a return":  func(p *Proto) { p.Code[len(p.Code)-1] = 0 },
		"missing variable": func(p *Proto) { p.Protos[0].Upvalues[0].Index = 200 },
		"lines":            func(p *Proto) { p.Lines = p.Lines[1:] },
		"local variables":  func(p *Proto) { p.Locals = slices.Repeat(p.Locals, 50) },
		"parameters":       func(p *Proto) { p.Protos[0].NumParams = 9 },
	} {
		p := mustCompile(t, Lua54, source)
		damage(p)
		if _, err := Undump(string(Dump(p, false)), "=test", Lua54); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func indexOf(code []Instruction, op Opcode) int {
	return slices.IndexFunc(code, func(i Instruction) bool { return i.Op() == op })
}
