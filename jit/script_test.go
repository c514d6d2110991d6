package jit_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/ir"
	"github.com/luajitgo/luajitgo/test/difftest"
)

var update = flag.Bool("update", false, "rewrite the golden files")

var hasJIT = sync.OnceValue(difftest.HasJIT)

func needJIT(t *testing.T) {
	t.Helper()
	if !hasJIT() {
		t.Skip("no JIT on this machine")
	}
}

// eachScript runs test on every Lua file that pattern matches. A name that ends
// in a version, as in "name.5.1.lua", selects that dialect.
func eachScript(t *testing.T, pattern string, test func(t *testing.T, path string, script difftest.Script)) {
	paths, _ := filepath.Glob(pattern)
	if len(paths) == 0 {
		t.Fatalf("nothing matches %s", pattern)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			script := difftest.Script{Name: filepath.Base(path), Source: read(t, path), Dialect: frontend.Lua54}
			for d := range difftest.Dialects {
				if strings.HasSuffix(path, "."+d.String()+".lua") {
					script.Dialect = d
				}
			}
			test(t, strings.TrimSuffix(path, ".lua"), script)
		})
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

func checkGolden(t *testing.T, path, got string) {
	t.Helper()
	if *update {
		if err := os.WriteFile(path, []byte(got), 0o666); err != nil {
			t.Fatal(err)
		}
	} else if want := read(t, path); got != want {
		t.Errorf("%s, which -update rewrites, differs: %s", path, difftest.FirstDifference(want, got))
	}
}

var memoryDirective = regexp.MustCompile(`(?m)^-- memory: (\d+) KiB$`)

// run obeys the script's "-- memory: N KiB" line, if it has one.
func run(script difftest.Script, mode difftest.Mode) difftest.Result {
	s := difftest.NewState(script.Dialect, mode)
	defer s.Close()
	if match := memoryDirective.FindStringSubmatch(script.Source); match != nil {
		kib, _ := strconv.ParseInt(match[1], 10, 32)
		s.SetLimit(kib << 10)
	}
	return s.Run(script.Name, script.Source, 5*difftest.RunLimit)
}

func expectCompiled(t *testing.T, name, want string, got difftest.Result) {
	t.Helper()
	if got.Output != want {
		t.Errorf("%s: %s", name, difftest.FirstDifference(want, got.Output))
	} else if got.Stats.Entries == 0 && hasJIT() {
		t.Errorf("%s: no compiled code ran", name)
	}
}

// checkModes returns the interpreter's output, having compared every mode's with it.
func checkModes(t *testing.T, script difftest.Script) string {
	want := run(script, difftest.Interpreter)
	if want.Failed {
		t.Fatalf("the interpreter failed:\n%s", want.Output)
	}
	for _, mode := range difftest.Compiled {
		expectCompiled(t, mode.Name, want.Output, run(script, mode))
	}
	return want.Output
}

// TestScripts expects NAME.lua to print NAME.out. Under stress it leaves out
// those that say "-- heavy".
func TestScripts(t *testing.T) {
	eachScript(t, "testdata/scripts/*.lua", func(t *testing.T, path string, script difftest.Script) {
		if (gcrt.Stress || testing.Short()) && strings.Contains(script.Source, "\n-- heavy\n") {
			t.Skip("allocates too much")
		}
		checkGolden(t, path+".out", checkModes(t, script))
	})
}

// Shapes are numbered in the order that they are made, the libraries' first.
var shapeNumber = regexp.MustCompile(`\d+ \(shape\)`)

// TestIR expects the optimised traces of NAME.lua to be NAME.ir.
func TestIR(t *testing.T) {
	if needJIT(t); gcrt.Stress {
		t.Skip("collections change what is recorded")
	}
	eachScript(t, "testdata/ir/*.lua", func(t *testing.T, path string, script difftest.Script) {
		var listings strings.Builder
		mode := difftest.Compiled[0]
		mode.Test.OnTrace = func(_ *ir.Trace, _ string, line int, listing func() string) {
			fmt.Fprintf(&listings, "-- trace at line %d\n%s", line, listing())
		}
		expectCompiled(t, "listed", checkModes(t, script), run(script, mode))
		checkGolden(t, path+".ir", shapeNumber.ReplaceAllString(listings.String(), "N (shape)"))
	})
}

func TestBenchmarkSuite(t *testing.T) {
	if testing.Short() || gcrt.Stress {
		t.Skip("takes some seconds")
	}
	eachScript(t, "../bench/suite/*.lua", func(t *testing.T, path string, script difftest.Script) {
		want := read(t, filepath.Join("../bench/testdata/suite", filepath.Base(path)+".out"))
		if got := run(script, difftest.Interpreter).Output; got != want {
			t.Errorf("interpreter: %s", difftest.FirstDifference(want, got))
		}
		for _, mode := range difftest.Compiled {
			mode.Test.ForceExits *= 50
			expectCompiled(t, mode.Name, want, run(script, mode))
		}
	})
}
