package difftest

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/test/luagen"
)

var (
	cdataFirst = flag.Uint64("cdata.first", 1, "the first seed of TestCData")
	cdataCount = flag.Uint64("cdata.count", 12, "how many programs TestCData runs")
	cdataPeer  = flag.String("cdata.luajit", "", "a LuaJIT with the syntax of 2026, whose interpreter TestCData also compares with")
)

// A program can declare its types only once, so each has a process of the reference to itself.
func TestCData(t *testing.T) {
	checker := Checker{Coverage: NewCoverage()}
	for seed := *cdataFirst; seed < *cdataFirst+*cdataCount; seed++ {
		one := Case{Script: Script{"program", luagen.GenerateCData(seed), frontend.LuaJIT}, Seed: seed}
		fail := func(what any) {
			path := filepath.Join(os.TempDir(), "cdata.lua")
			t.Fatalf("seed %d, in %s (%v): %v", seed, path, os.WriteFile(path, []byte(one.Source), 0o600), what)
		}
		if *cdataPeer != "" {
			want, err := exec.Command(*cdataPeer, "-joff", "-e", one.Source).CombinedOutput()
			if got := Run(one.Script, Interpreter, RunLimit).Output; err != nil || got != string(want) {
				fail(&Difference{ReferenceMode, FirstDifference(string(want), got)})
			}
		}
		if err := checker.Check([]Case{one}, func(_ Case, d *Difference) {
			if d != nil {
				fail(d)
			}
		}); err != nil {
			t.Fatal(err)
		}
	}
	if HasJIT() && checker.Coverage.Compiled["default"] != checker.Coverage.Programs {
		t.Errorf("compiled code ran in only %d programs", checker.Coverage.Compiled["default"])
	}
}
