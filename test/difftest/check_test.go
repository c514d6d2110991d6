package difftest

import (
	"flag"
	"strings"
	"testing"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
)

var seeds = flag.Int("seeds", 0, "number of generated programs, in place of the usual")

func TestGeneratedPrograms(t *testing.T) {
	for d, count := range map[frontend.Dialect]int{frontend.Lua54: 240, frontend.Lua51: 90, frontend.Lua55: 30, frontend.LuaJIT: 48} {
		t.Run(d.String(), func(t *testing.T) {
			t.Parallel()
			full := count >= 200 && !testing.Short() && !gcrt.Stress
			if *seeds > 0 {
				count, full = *seeds, false
			} else if testing.Short() || gcrt.Stress {
				count /= 6
			}
			checker := Checker{Reference: FindReference(d), Coverage: NewCoverage()}
			if checker.Reference == "" {
				t.Logf("%s is not installed, so only the interpreter is the reference", ReferenceName(d))
			}
			err := checker.Check(Generate(d, 0, count), func(c Case, difference *Difference) {
				if difference != nil {
					t.Fatalf("%v\nshrink it with: go run ./test/difftest/cmd -lua %v -from %d -n 1", difference, d, c.Seed)
				}
			})
			if err != nil {
				t.Fatal(err)
			}
			if t.Log(checker.Coverage); !HasJIT() {
				return
			}
			for _, mode := range Compiled {
				if n := checker.Coverage.Compiled[mode.Name]; n < count*8/10 {
					t.Errorf("%s: only %d of %d programs ran compiled code of their own", mode.Name, n, count)
				}
			}
			// Gaps are news, but a new op or rule is not a fault.
			if ops, rules := checker.Coverage.Unreached(); full && len(ops)+len(rules) > 8 {
				t.Errorf("never reached: %q and %q", ops, rules)
			}
		})
	}
}

func TestDifferencesAreNoticed(t *testing.T) {
	if !HasJIT() {
		t.Skip("no JIT on this machine")
	}
	for source, want := range map[string]string{
		`print(require("jit").status())`:                          "default: line 1:\n  want false\n  got  true",
		`if require("jit").status() then for _ = 1, 9 do end end`: "steps, but the interpreter took",
		`error("no")`: "interpreter: error: program:1: no",
	} {
		checker, got := Checker{Coverage: NewCoverage()}, "nothing"
		err := checker.Check([]Case{{Script: Script{"program", source, frontend.Lua54}}}, func(_ Case, d *Difference) {
			if d != nil {
				got = d.String()
			}
		})
		if err != nil || !strings.Contains(got, want) {
			t.Errorf("%s: reported %q (%v), want %q", source, got, err, want)
		}
	}
}
