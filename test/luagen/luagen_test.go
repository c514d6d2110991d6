package luagen

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

var (
	seeds = flag.Int("seeds", 100, "programs per dialect to run on the reference interpreters")
	first = flag.Uint64("first", 0, "first seed")
	keep  = flag.String("keep", "", "folder to leave the programs in")
)

var everyDialect = []Dialect{Lua54, Lua55, Lua51}

// reference finds an interpreter for d. Programs for 5.5 are also valid 5.4.
func reference(t *testing.T, d Dialect) string {
	t.Helper()
	path, err := exec.LookPath("lua" + d.String())
	if err != nil && d == Lua55 {
		path, err = exec.LookPath("lua5.4")
	}
	if err != nil {
		t.Skipf("lua%s is not installed", d)
	}
	return path
}

// checkPrograms runs each program in two processes, which differ in addresses,
// hash seeds, the chunk's name and the pace of the collector.
func checkPrograms(t *testing.T, lua string, programs []Program) {
	t.Helper()
	dir := t.TempDir()
	if *keep != "" {
		dir = filepath.Join(*keep, t.Name())
		if err := os.MkdirAll(dir, 0o777); err != nil {
			t.Fatal(err)
		}
	}
	for i, p := range programs {
		if err := os.WriteFile(filepath.Join(dir, fmt.Sprint(i+1, ".lua")), []byte(p.Source()), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	run := func(setup, name string) []string {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute+time.Duration(len(programs))*100*time.Millisecond)
		defer cancel()
		out, err := exec.CommandContext(ctx, lua, "-e", setup, "testdata/batch.lua", dir, fmt.Sprint(len(programs)), name).CombinedOutput()
		outputs := strings.Split("\n"+string(out), "\n=== ")[1:]
		if err != nil || len(outputs) != len(programs) {
			t.Fatalf("%s stopped after %d of %d programs: %v\n%s", lua, len(outputs), len(programs), err, out[max(0, len(out)-500):])
		}
		return outputs
	}
	a, b := run("", "@program.lua"), run(`if not pcall(collectgarbage, "setpause", 120) then collectgarbage("param", "pause", 120) end`, "=another-name (2)")
	for i, p := range programs {
		if _, message, failed := strings.Cut(a[i], "UNCAUGHT"); failed {
			t.Errorf("program %d, seed %d:%s", i+1, p.Seed, message)
		} else if a[i] != b[i] {
			t.Errorf("program %d, seed %d printed\n%s\nand then\n%s", i+1, p.Seed, a[i], b[i])
		}
	}
}

func TestProgramsRunAndRepeat(t *testing.T) {
	for _, d := range everyDialect {
		t.Run(d.String(), func(t *testing.T) {
			lua := reference(t, d)
			programs := make([]Program, *seeds)
			for i := range programs {
				programs[i] = Generate(*first+uint64(i), d)
			}
			checkPrograms(t, lua, programs)
		})
	}
}

func TestSeedDecidesProgram(t *testing.T) {
	for _, d := range everyDialect {
		seen := map[string]bool{}
		for seed := range uint64(30) {
			source := Generate(seed, d).Source()
			if source != Generate(seed, d).Source() {
				t.Fatalf("seed %d gave two programs for %s", seed, d)
			}
			if seen[source] || !strings.Contains(source, "checkpoint()") {
				t.Fatalf("seed %d gave a repeated or silent program for %s", seed, d)
			}
			seen[source] = true
		}
	}
}

// A rule whose holes can never be filled would go unnoticed otherwise.
func TestEveryRuleIsUsed(t *testing.T) {
	for _, d := range append(everyDialect, LuaJIT) {
		unused := map[string]bool{}
		tables := [][]rule{wrappers, detours, unyieldingDetours, reins[classFloat], reins[classNum]}
		for _, rules := range exprRules {
			tables = append(tables, rules)
		}
		for _, rules := range fragments {
			tables = append(tables, rules)
		}
		for _, rules := range tables {
			for _, r := range rules {
				if r.in&newGenerator(1, d).admitted != 0 {
					unused[r.text] = true
				}
			}
		}
		for _, topic := range append([]topic{{rules: sectionRules}}, topics...) {
			for _, r := range topic.rules {
				if r.in&newGenerator(1, d).admitted != 0 {
					unused[r.text] = true
				}
			}
		}
		for seed := uint64(0); seed < 3000 && len(unused) > 0; seed++ {
			g := newGenerator(seed, d)
			g.program()
			for text := range g.expanded {
				delete(unused, text)
			}
		}
		for text := range unused {
			t.Errorf("%s never uses the rule %s", d, text)
		}
	}
}
