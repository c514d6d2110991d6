// Package difftest runs Lua programs in several ways and compares what they
// print. It is machinery, with no stable API.
package difftest

import (
	"fmt"
	"runtime/debug"
	"strings"
	"time"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/jit"
	"github.com/luajitgo/luajitgo/stdlib"
)

// Script is a program to run.
type Script struct {
	Name, Source string
	Dialect      frontend.Dialect
}

// Mode is a way to run a program.
type Mode struct {
	Name string
	// JIT is nil for the interpreter alone.
	JIT         *jit.Options
	Test        jit.TestMode
	Incremental bool
	// CountSteps runs under a step budget, which changes the compiled code.
	CountSteps bool
	// HookPeriod, if not zero, runs under a count hook, which changes it too.
	HookPeriod int32
	// StressPeriod is the allocations between collection steps under the stress
	// tag. It is a prime, so that steps do not keep to one place in a loop.
	StressPeriod int64
}

// Interpreter is the mode that the others are compared with.
var Interpreter = Mode{Name: "interpreter", CountSteps: true, StressPeriod: 997}

// Compiled lists the modes that use the JIT.
var Compiled = []Mode{
	{Name: "default", JIT: &jit.Options{}, StressPeriod: 211},
	{Name: "eager", JIT: &jit.Options{HotLoop: 1, HotExit: 1}, Incremental: true, StressPeriod: 13},
	{Name: "forced", JIT: &jit.Options{HotLoop: 5, HotExit: 2}, Test: jit.TestMode{ForceExits: 200, Baseline: true}, StressPeriod: 101},
}

// Result is what a run did.
type Result struct {
	// Output ends with any error, of the script or the VM; then Failed is set.
	Output string
	Failed bool
	Steps  int64
	// Hooks is a digest of the instructions that the count hook came before.
	Hooks uint64
	Stats jit.Stats
}

// State is a Lua state in some mode, which collects its output and its faults.
type State struct {
	*interp.Machine
	// JIT is nil in the interpreter's mode.
	JIT *jit.JIT

	mode   Mode
	config stdlib.Config
	output strings.Builder
	faults []error
	hooks  uint64
}

// NewState returns a state with all libraries open.
func NewState(dialect frontend.Dialect, mode Mode) *State {
	m := interp.New(dialect)
	s := &State{Machine: m, mode: mode}
	s.config = stdlib.Config{Stdin: strings.NewReader(""), Stdout: &s.output, Stderr: &s.output, IgnoreEnvironment: true, FFI: true}
	m.OnInterrupt = func(m *interp.Machine) {
		m.Raise(interp.InterruptHost)
		m.Abort(m.NewString("timed out").Value())
	}
	m.SetStress(mode.StressPeriod, 1)
	stdlib.OpenAll(m, &s.config)
	if m.SetGenerational(!mode.Incremental); mode.JIT != nil {
		options := *mode.JIT
		options.Test = &s.mode.Test
		options.Test.OnInternalError = func(err error) { s.faults = append(s.faults, err) }
		s.JIT = jit.Attach(m, options)
	}
	return s
}

// HasJIT reports whether this machine can run compiled code.
func HasJIT() bool {
	s := NewState(frontend.Lua54, Compiled[0])
	defer s.Close()
	s.Run("probe", "for _ = 1, 1000 do end", time.Minute)
	return s.JIT.Unavailable() == nil
}

// Run runs a chunk for at most the given time. After a panic, which it reports
// in the output, the state is good only for closing.
func (s *State) Run(name, source string, limit time.Duration) (result Result) {
	const budget = 1 << 60
	m := s.Machine
	if s.mode.CountSteps {
		m.SetStepBudget(budget)
	}
	defer time.AfterFunc(limit, func() { m.Raise(interp.InterruptHost) }).Stop()
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			s.faults = append(s.faults, fmt.Errorf("panic: %v\n%s", cause, debug.Stack()))
		}
		s.config.FlushFiles()
		for _, fault := range s.faults {
			fmt.Fprintln(&s.output, fault)
		}
		result = Result{Output: s.output.String(), Failed: len(s.faults) > 0, Hooks: s.hooks}
		if s.mode.CountSteps {
			result.Steps = budget - m.Fuel
		}
		if s.JIT != nil {
			result.Stats = s.JIT.Stats()
		}
		s.output.Reset()
		s.faults = nil
	}()
	status := m.Protect(func() {
		fn, err := s.config.LoadChunk(m, source, "="+name, "t", m.Globals.Value())
		if err != nil {
			m.Errorf("%s", err)
		}
		m.Push(fn)
		if s.mode.HookPeriod != 0 {
			m.SetHook(m.Main, m.NewFunction(s.noteHook, interp.BuiltinNone), interp.HookCount, s.mode.HookPeriod)
		}
		m.Call(0, 0)
	})
	if status != interp.OK {
		message := "an error value"
		if cause := m.Pop(); cause.Tag == gcrt.TagString {
			message = cause.Str().View()
		}
		s.faults = append(s.faults, fmt.Errorf("error: %s", message))
	}
	return result
}

func (s *State) noteHook(m *interp.Machine) int {
	f, _ := m.Frame(m.Thread(), 1)
	s.hooks = (s.hooks*31+uint64(f.Line()))*31 + uint64(f.Index())
	return 0
}

// Run runs a script in a new state.
func Run(script Script, mode Mode, limit time.Duration) Result {
	s := NewState(script.Dialect, mode)
	defer s.Close()
	return s.Run(script.Name, script.Source, limit)
}

// FirstDifference returns the first line in which two outputs differ.
func FirstDifference(want, got string) string {
	wants, gots := strings.Split(want, "\n"), strings.Split(got, "\n")
	for i := range min(len(wants), len(gots)) {
		if wants[i] != gots[i] {
			return fmt.Sprintf("line %d:\n  want %s\n  got  %s", i+1, wants[i], strings.Join(gots[i:min(i+24, len(gots))], "\n       "))
		}
	}
	return fmt.Sprintf("want %d lines, got %d", len(wants), len(gots))
}
