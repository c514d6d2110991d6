package interp_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/test/difftest"
)

// stepper takes a JIT's place, and runs every instruction with Step.
type stepper struct {
	interp.Compiler
	m     interp.Controls
	steps int
}

func (s *stepper) Hot(heat *int32) {
	*heat = 1
	for interp.InstAt(s.m.PC).Base != interp.OpLeave {
		s.steps++
		s.m.Step()
	}
}

func (*stepper) Recover() bool { return false }
func (*stepper) Flush()        {}
func (*stepper) Close()        {}

// loops lists the three ways in which the interpreter runs an instruction. Each
// readies a machine, and returns a check that the way was taken.
var loops = map[string]func(*interp.Machine) (taken func() bool){
	"fast": func(*interp.Machine) func() bool { return func() bool { return true } },
	"hooked": func(m *interp.Machine) func() bool {
		calls := 0
		m.SetHook(m.Main, m.NewFunction(func(*interp.Machine) int { calls++; return 0 }, interp.BuiltinNone), interp.HookCount, 13)
		return func() bool { return calls > 0 }
	},
	"stepped": func(m *interp.Machine) func() bool {
		s := &stepper{m: interp.ControlsOf(m)}
		m.JIT = s
		s.m.SetHeat(1, 1)
		return func() bool { return s.steps > 0 }
	},
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

func expectInEachLoop(t *testing.T, script difftest.Script, want string) {
	t.Helper()
	for name, ready := range loops {
		s := difftest.NewState(script.Dialect, difftest.Mode{StressPeriod: 1009})
		taken := ready(s.Machine)
		if got := s.Run(script.Name, script.Source, difftest.RunLimit); got.Output != want {
			t.Errorf("%s: %s", name, difftest.FirstDifference(want, got.Output))
		} else if !taken() {
			t.Errorf("%s: that loop did not run", name)
		}
		s.Close()
	}
}

// TestScripts expects NAME.lua to print NAME.out, which is from the reference.
func TestScripts(t *testing.T) {
	outputs, _ := filepath.Glob("testdata/*.out")
	if len(outputs) == 0 {
		t.Fatal("no scripts")
	}
	for _, output := range outputs {
		name := strings.TrimSuffix(filepath.Base(output), "out") + "lua"
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			expectInEachLoop(t, difftest.Script{Name: name, Source: read(t, "testdata/"+name), Dialect: frontend.Lua54}, read(t, output))
		})
	}
}

// TestOperands gives each instruction every kind of operand.
func TestOperands(t *testing.T) {
	if gcrt.Stress {
		t.Skip("allocates too much")
	}
	for d := range difftest.Dialects {
		t.Run(d.String(), func(t *testing.T) {
			t.Parallel()
			script := difftest.Script{Name: "operands.lua", Source: read(t, "testdata/operands.lua"), Dialect: d}
			want := difftest.Run(script, difftest.Interpreter, difftest.RunLimit)
			if want.Failed {
				t.Fatal(want.Output[max(0, len(want.Output)-2000):])
			}
			expectInEachLoop(t, script, want.Output)
			reference := difftest.FindReference(d)
			if reference == "" {
				t.Logf("lua%v is not installed, so the loops are only compared with each other", d)
				return
			}
			outputs, err := reference.Run([]difftest.Script{script}, time.Minute)
			if err != nil {
				t.Fatal(err)
			}
			if outputs[0] != want.Output {
				t.Errorf("the reference differs: %s", difftest.FirstDifference(outputs[0], want.Output))
			}
		})
	}
}
