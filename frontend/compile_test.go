package frontend

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite the golden listings")

func mustCompile(t testing.TB, d Dialect, source string) *Proto {
	t.Helper()
	p, err := Compile(source, "=test", Options{Dialect: d})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func listing(p *Proto) string {
	text := fmt.Sprintf("function at line %d: %d parameters, %d registers, table=%v, locals %v\n",
		p.LineDefined, p.NumParams, p.MaxStack, p.NeedsArg || p.VarargTable, p.Locals)
	for pc := range p.Code {
		text += fmt.Sprintf("%3d [%d] %s\n", pc, p.Line(pc), p.Disassemble(pc))
	}
	for _, inner := range p.Protos {
		text += listing(inner)
	}
	return text
}

// TestListings compares each testdata/listings/NAME.VERSION.lua with its golden listing.
func TestListings(t *testing.T) {
	eachDialect(t, func(t *testing.T, d Dialect) {
		paths, _ := filepath.Glob("testdata/listings/*." + d.String() + ".lua")
		if len(paths) == 0 {
			t.Fatal("no scripts")
		}
		for _, path := range paths {
			source, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			p := mustCompile(t, d, string(source))
			checkRoundTrip(t, p)
			golden := strings.TrimSuffix(path, "lua") + "txt"
			if *update {
				os.WriteFile(golden, []byte(listing(p)), 0o666)
			}
			if want, _ := os.ReadFile(golden); listing(p) != string(want) {
				t.Errorf("%s compiles to\n%s", path, listing(p))
			}
		}
	})
}

// numbered repeats format for each number from 1 to n.
func numbered(format string, n int) string {
	var text strings.Builder
	for i := 1; i <= n; i++ {
		fmt.Fprintf(&text, format, i)
	}
	return text.String()
}

var errorCases = []struct {
	d            Dialect
	source, want string
}{
	{Lua54, "x = {4\n\n", "test:3: '}' expected (to close '{' at line 1) near <eof>"},
	{Lua54, "x = 1\r\ny = 2\n\rz = 3\r\r)", "test:5: unexpected symbol near ')'"},
	{Lua54, "x = 3x", "test:1: malformed number near '3x'"},
	{Lua54, `x = "a\65\q"`, `test:1: invalid escape sequence near '"aA\q'`},
	{Lua54, `x = "\256b"`, `test:1: decimal escape too large near '"\256b'`},
	{Lua54, `x = "\u{80000000}"`, `test:1: UTF-8 value too large near '"\u{80000000'`},
	{Lua54, `x = "\`, "test:1: unfinished string near <eof>"},
	{Lua54, "--[=[\n]]", "test:2: unfinished long comment (starting at line 1) near <eof>"},
	{Lua54, "\xe9 = 1", `test:1: unexpected symbol near '<\233>'`},
	{Lua54, "local k <const> = 1; function f() k = 2 end", "test:1: attempt to assign to const variable 'k'"},
	{Lua54, "local k <x>", "test:1: unknown attribute 'x'"},
	{Lua54, "local a <close>, b <close>", "test:1: multiple to-be-closed variables in local list"},
	{Lua54, "goto l; local a; ::l:: f()", "test:1: <goto l> at line 1 jumps into the scope of local 'a'"},
	{Lua54, "::l:: function f() goto l end", "test:1: no visible label 'l' for <goto> at line 1"},
	{Lua54, "goto\nl\n", "test:3: no visible label 'l' for <goto> at line 2"},
	{Lua54, "::l::\ndo ::l:: end", "test:2: label 'l' already defined on line 1"},
	{Lua54, "break\n", "test:2: break outside loop at line 1"},
	{Lua54, "function f() return ... end", "test:1: cannot use '...' outside a vararg function near '...'"},
	{Lua54, "local a" + strings.Repeat(",a", 200), "test:1: too many local variables (limit is 200) in main function near <eof>"},
	{Lua54, "f(1" + strings.Repeat(",1", 260) + ")", "test:1: function or expression needs too many registers near '1'"},
	{Lua54, numbered("local a%d ", 150) + "function f() " + numbered("local b%d ", 150) + "\nfunction g() " + numbered("a%d = b%[1]d ", 150),
		"test:2: too many upvalues (limit is 255) in function at line 2 near 'a129'"},
	{Lua54, "for i = 1, 2 do " + strings.Repeat("x = 1 ", 1<<17) + "end", "test:1: control structure too long near 'end'"},
	{Lua54, "return " + strings.Repeat("(", 1e6), "C stack overflow"},
	{Lua54, strings.Repeat("do ", 1e6), "C stack overflow"},
	{Lua54, strings.Repeat("::a::", 1e6), "C stack overflow"},
	{Lua54, strings.Repeat("a,", 1e6), "C stack overflow"},
	{Lua54, "return " + strings.Repeat("-a^", 1e6), "C stack overflow"},

	{Lua51, "x = ", "test:1: unexpected symbol near '<eof>'"},
	{Lua51, "x = a // b", "test:1: unexpected symbol near '/'"},
	{Lua51, "x = a & b", "test:1: unexpected symbol near '&'"},
	{Lua51, "x = 1;;", "test:1: unexpected symbol near ';'"},
	{Lua51, "x y", "test:1: '=' expected near 'y'"},
	{Lua51, "f\n(1)", "test:2: ambiguous syntax (function call x new statement) near '('"},
	{Lua51, "break x", "test:1: no loop to break near 'x'"},
	{Lua51, "while x do break f() end", "test:1: 'end' expected near 'f'"},
	{Lua51, "x = [[ [[ ]]", "test:1: nesting of [[...]] is deprecated near '['"},
	{Lua51, "\x01", "test:1: unexpected symbol near 'char(1)'"},
	{Lua51, numbered("local a%d ", 61) + "function f() " + numbered("a%d = 1 ", 61), "test:1: function at line 1 has more than 60 upvalues"},
	{Lua51, "x = " + strings.Repeat("{", 1e6), "test:1: chunk has too many syntax levels"},
	{Lua51, "goto l", "test:1: undefined label 'l'"},
	{Lua51, "::l:: ::l::", "test:1: duplicate label 'l'"},
	{Lua51, "goto l local a ::l:: f()", "test:1: <goto l> jumps into the scope of local 'a'"},

	{Lua55, "for i = 1, 2 do i = 3 end", "test:1: attempt to assign to const variable 'i'"},
	{Lua55, "function f(...t) t = 1 end", "test:1: attempt to assign to const variable 't'"},
	{Lua55, "global <const> *\nfunction f()\nend", "test:2: attempt to assign to const variable 'f'"},
	{Lua55, "global none\nlocal x = b\n", "test:2: variable 'b' not declared"},
	{Lua55, "global x <close>", "test:1: global variables cannot be to-be-closed"},
	{Lua55, "global _ENV, a; a = 1", "test:1: _ENV is global when accessing variable 'a'"},
	{Lua55, "goto l; global *; ::l:: f()", "test:1: <goto l> at line 1 jumps into the scope of '*'"},
	{Lua55, "goto\nl\n", "test:2: no visible label 'l' for <goto> at line 1"},
	{Lua55, "break", "test:1: break outside loop near 'break'"},
	{Lua55, "return 1" + strings.Repeat(",1", 254), "test:1: too many returns (limit is 255) in main function near <eof>"},
	{Lua55, "f(1" + strings.Repeat(",1", 260) + ")", "test:1: too many registers (limit is 255) in main function near '1'"},
	{Lua55, "local a" + strings.Repeat(",a", 200), "test:1: too many local variables (limit is 200) in main function near <eof>"},
	{Lua55, "local a" + strings.Repeat(",a", 300) + " = f()", "test:1: too many registers (limit is 255) in main function near <eof>"},
}

func TestErrors(t *testing.T) {
	for _, c := range errorCases {
		_, err := Compile(c.source, "=test", Options{Dialect: c.d})
		var e *Error
		if !errors.As(err, &e) || e.Message != c.want || e.Incomplete != strings.Contains(c.want, "<eof>") {
			t.Errorf("%v, %.60q: got %#v, want %s", c.d, c.source, err, c.want)
		}
	}
}

func TestErrorsMatchReference(t *testing.T) {
	eachDialect(t, func(t *testing.T, d Dialect) {
		var sources []string
		for _, c := range errorCases {
			if c.d == d {
				sources = append(sources, c.source)
			}
		}
		compareWithReference(t, d, sources)
	})
}

func TestDepthOption(t *testing.T) {
	source := strings.Repeat("do ", 150) + strings.Repeat("end ", 150)
	for depth, wantError := range map[int]bool{49: false, 50: true} {
		if _, err := Compile(source, "", Options{Depth: depth}); (err != nil) != wantError {
			t.Errorf("depth %d: %v", depth, err)
		}
	}
}

// The register that 5.4's loops have and the others' lack must not cost a variable.
func TestSpareLoopRegisterIsNotCounted(t *testing.T) {
	mustCompile(t, Lua51, numbered("local a%d ", 196)+"for k in f do end")
	mustCompile(t, Lua55, numbered("local a%d ", 197)+"for i = 1, 2 do end")
}

func TestGlobalAfterManyConstants(t *testing.T) {
	p := mustCompile(t, Lua51, "local t = {"+numbered("%d.5,", 140000)+"'late'} late = t")
	checkRoundTrip(t, p)
	if name := p.Constants[p.Code[indexOf(p.Code, OpSetGlobal)].Bx()]; name.Str != "late" {
		t.Errorf("assigns to %v", name)
	}
}

// hugeSources give programs of n similar parts, of the kinds that tempt a compiler into quadratic work.
var hugeSources = map[string]func(n int) string{
	"records":    func(n int) string { return "return {" + numbered("{id=%d,name='n%[1]d',%[1]d.5},\n", n) + "}" },
	"or":         func(n int) string { return "return " + numbered("x == %d or ", n) + "y" },
	"elseif":     func(n int) string { return "if x then " + numbered("elseif x == %d then f() ", n) + "end" },
	"gotos":      func(n int) string { return numbered("goto l%d ", n) + numbered("::l%d:: f() ", n) },
	"breaks":     func(n int) string { return "while x do " + numbered("if x == %d then break end ", n) + "end" },
	"sum":        func(n int) string { return "return x" + numbered(" + x.f%d", n) },
	"statements": func(n int) string { return numbered("do local a = %d; x = a end\n", n) },
}

func TestHugeSources(t *testing.T) {
	allocated := func(source string) float64 {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		p := mustCompile(t, Lua54, source)
		runtime.ReadMemStats(&after)
		checkRoundTrip(t, p)
		return float64(after.TotalAlloc - before.TotalAlloc)
	}
	for name, generate := range hugeSources {
		if ratio := allocated(generate(80000)) / allocated(generate(10000)); ratio > 16 {
			t.Errorf("%s: 8 times the source allocates %.0f times as much", name, ratio)
		}
	}
}

func BenchmarkCompile(b *testing.B) {
	for name, generate := range hugeSources {
		for _, n := range []int{20000, 200000} {
			source := generate(n)
			b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
				b.SetBytes(int64(len(source)))
				for b.Loop() {
					mustCompile(b, Lua54, source)
				}
			})
		}
	}
}

// However a text is cut into pieces, it compiles to the same code or error.
func TestPiecesCompileAsTheWhole(t *testing.T) {
	const common = "local a, s = 1e+3, [==[\r\n[x] ]=] ]==] .. '\\255\\\r\n' --[=[ c\n\r]] ]=]\r\n-- d\n::top:: if a ~= ... then goto top end "
	const since54 = "local k <const> = 0x.8p-1 // 2 >> 1 .. '\\x41\\u{20AC}\\z \n ' do goto last local l ::last:: end local kk; kk = 1 "
	valid := map[Dialect]string{Lua51: common, Lua54: common + since54, Lua55: common + since54 + "global g, gg; gg = g "}
	eachDialect(t, func(t *testing.T, d Dialect) {
		outcome := func(source string, more Reader) string {
			p, err := Compile(source, "=test", Options{Dialect: d, More: more})
			if err != nil {
				return fmt.Sprintf("%#v", err)
			}
			return string(Dump(p, false))
		}
		valid := valid[d] + "return {a = a, s, 12345678901234567, 5}"
		mustCompile(t, d, valid)
		sources := randomPrograms(d, 30)
		for n := range len(valid) + 1 {
			sources = append(sources, valid[:n], valid[:n]+" 'x' y", valid[:n]+"\\q")
		}
		for _, source := range sources {
			for _, size := range []int{1, 2, 7} {
				if got, want := outcome("", pieces(source, size)), outcome(source, nil); got != want {
					t.Fatalf("%q in pieces of %d:\n got %q\nwant %q", source, size, got, want)
				}
			}
		}
		dumped := outcome(valid, nil)
		p, err := UndumpPieces("", pieces(dumped, 1), "=test", d)
		if err != nil || string(Dump(p, false)) != dumped {
			t.Errorf("a binary chunk in pieces: %v", err)
		}
	})
}

func pieces(text string, size int) Reader {
	return func(Held) (piece string) {
		n := min(size, len(text))
		piece, text = text[:n], text[n:]
		return piece
	}
}

func BenchmarkCompileExpression(b *testing.B) {
	b.ReportAllocs()
	for b.Loop() {
		_, _ = Compile("return price * 1.2 + fee(3)", "=formula", Options{})
	}
}
