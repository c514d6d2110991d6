package ctype

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

var spellings = [][2]string{
	{"unsigned long long int", "uint64_t"},
	{"int const volatile * const", "const volatile int *const"},
	{"int (*(*[1][2])[3][4])[5][6]", "int (*(*[1][2])[3][4])[5][6]"},
	{"complex float (*(void))[2]", "complex float (*())[2]"},
	{"int (__stdcall *)(int a[], ...)", "int (*)()"},
	{"short (&)[3]", "short (&)[3]"},
	{"double[?]", "double [?]"},
	{"in\\\nt /* a */ // b", "int"},
	{"int __attribute__((mode(V4HI)))", "short __attribute__((vector_size(8)))"},
	{"int[1 + 2 * 3 - (8 >> 1)]", "int [3]"},
	{"int[-1 < 0u ? 1 : 2]", "int [2]"},
	{"int[(uint8_t)257 + sizeof \"ab\" \"c\" + '\\x01']", "int [6]"},
	{"int[-7 / 2 + 7 % -4 + !0 + (1ull << 40 >> 39)]", "int [3]"},
	{"int[sizeof(((struct { short a[3]; } *)0)->a)]", "int [6]"},
}

func TestTypesAreReadAndWritten(t *testing.T) {
	for _, c := range spellings {
		s := NewScope()
		got, err := s.Parse(c[0])
		if err != nil || got.String() != c[1] {
			t.Errorf("%s is %v, %v; want %s", c[0], got, err, c[1])
		}
	}
}

var faults = [][2]string{
	{"struct a {\n int x;\n foo y;\n};", "declaration specifier expected near 'foo' at line 3"},
	{"int a;\nint b", "';' expected near '<eof>' at line 2"},
	{"/*\n*/ int a[1/0];", "division by zero at line 2"},
	{"int a[65536][65536];", tooLarge},
	{"struct a { struct a x; };", "size of field 'x' is unknown"},
	{"struct a { int x[?], y; };", "size of field 'x' is unknown"},
	{"struct a {}; union a;", "attempt to redefine 'a'"},
	{"struct a { char x : 9; };", "invalid bit field 'x'"},
	{"enum { A = 1ll << 32 };", "the value of 'A' does not fit in 32 bits"},
	{"#define A 1", "the preprocessor is not supported, apart from #pragma pack near 'define'"},
	{"int a[1.5];", "malformed number near '1.5'"},
	{"$ a;", "wrong number of type parameters"},
	{"int " + strings.Repeat("(", 1e6), "declaration has too many levels near '('"},
	{"int a[" + strings.Repeat("-", 1e6), "declaration has too many levels near '-'"},
	{"int a[" + strings.Repeat("1?1:", 1e5), "declaration has too many levels near '1'"},
	{strings.Repeat("struct {", 1e5), "declaration has too many levels near 'struct'"},
	{"int " + strings.Repeat("*", 200) + "a;", "declaration has too many levels near ';'"},
}

func TestFaultsNameTheirCauseAndLine(t *testing.T) {
	for _, c := range faults {
		if err := NewScope().Declare(c[0]); err == nil || err.Error() != c[1] {
			t.Errorf("%.40q gives %v, want %s", c[0], err, c[1])
		}
	}
}

func TestABadDeclarationAddsNothing(t *testing.T) {
	s := NewScope()
	const good = "struct early { int x; }; enum { A }; typedef int b;"
	if s.Declare("struct early;") != nil || s.Declare(good+"bad") == nil || s.Lookup("b") != nil {
		t.Fatal("the declarations before the fault were kept")
	}
	if err := s.Declare(good); err != nil {
		t.Fatal(err)
	}
}

func TestTheNumberOfTypesIsBounded(t *testing.T) {
	s := NewScope()
	for range maxTypes {
		if _, err := s.Parse("struct {}"); err != nil {
			return
		}
	}
	t.Fatal("no declaration was refused")
}

var layouts = []string{
	"struct { char a; double b; short z; }",
	"struct { char a : 7; int b : 7; char c : 7; int d : 10; char z; }",
	"struct { unsigned a : 16, : 0, c : 3; char z; }",
	"struct { char a; int : 5; char z; }",
	"struct { char a; uint64_t b : 60; uint64_t c : 5; char z; }",
	"struct __attribute__((packed)) { char a : 7; int b : 30; long c; char z; }",
	"struct { char a; int b __attribute__((packed, aligned(2))); char z; }",
	"struct { char a; union { short b; struct { char c; long z; }; }; } __attribute__((aligned(32)))",
	"struct { char a; long double b; _Complex float c; int z[]; }",
	"union { char a[5]; int z; }",
}

func TestLayoutsAreTheCCompilers(t *testing.T) {
	cc, err := exec.LookPath("cc")
	if err != nil || testing.Short() || os.Getenv("GOARCH") != "" {
		t.Skip("needs a C compiler for this target")
	}
	var source strings.Builder
	source.WriteString("#include <stddef.h>\n#include <stdint.h>\n")
	for i, declaration := range layouts {
		got, err := NewScope().Parse(declaration)
		if err != nil {
			t.Fatal(err)
		}
		fmt.Fprintf(&source, "typedef %s t%d;\n_Static_assert(sizeof(t%[2]d) == %d && _Alignof(t%[2]d) == %[4]d && offsetof(t%[2]d, z) == %[5]d, %[1]q);\n",
			declaration, i, got.Size(), got.Align(), got.Record.Member("z").Offset)
	}
	path := filepath.Join(t.TempDir(), "layouts.c")
	if err := os.WriteFile(path, []byte(source.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	if out, err := exec.Command(cc, "-fsyntax-only", path).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
}

func FuzzDeclare(f *testing.F) {
	for _, c := range append(spellings, faults[:12]...) {
		f.Add(c[0])
	}
	for _, declaration := range layouts {
		f.Add("#pragma pack(push, 2)\ntypedef " + declaration + " t; static const int n = sizeof(t); t *f(t) asm(\"g\");")
	}
	f.Fuzz(func(t *testing.T, source string) {
		s := NewScope()
		_, parseErr := s.Parse(source)
		for _, err := range []error{parseErr, s.Declare(source)} {
			if fault, ok := err.(*Error); err != nil && (!ok || fault.Line < 1 || fault.Line > 1+strings.Count(source, "\n")) {
				t.Fatalf("%#v has no line of the source", err)
			}
		}
		for _, typ := range s.types {
			size, align := typ.Size(), typ.Align()
			if size < Unknown || size > MaxSize || align < 1 || align&(align-1) != 0 || typ.String() == "" {
				t.Fatalf("%v has size %d and alignment %d", typ, size, align)
			}
			if typ.Kind != Struct || size == Unknown {
				continue
			}
			for _, field := range typ.Record.Fields {
				end := field.Offset + max(field.Type.Size(), 0)
				if field.Bits != 0 {
					end = field.Offset + (int64(field.Shift)+int64(field.Bits)+7)/8
				}
				if end > size {
					t.Fatalf("%s ends outside %v", field.Name, typ)
				}
			}
		}
	})
}
