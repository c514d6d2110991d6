package bench

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// An EngineName identifies one way to run Lua.
type EngineName string

// The engines, in the order that results list them.
const (
	JIT         EngineName = "luajitgo"
	Interpreter EngineName = "luajitgo-joff"
	Lua54       EngineName = "lua5.4"
	LuaJIT      EngineName = "luajit"
	// LuaJITInterpreter is LuaJIT with -joff, which some large programs run faster on.
	LuaJITInterpreter EngineName = "luajit-joff"
)

// LuaJITBest is only ever a baseline: for each workload, the faster of LuaJIT's two modes.
const LuaJITBest EngineName = "luajit-best"

type engine struct {
	Engine
	path string // absolute, because workloads run in their own folders
	// peer is the command of an engine that is not luajitgo.
	peer EngineName
	// otherDialect excuses a different output from a user's script.
	otherDialect bool
}

func parseEngineName(s string) (EngineName, error) {
	switch name := EngineName(s); name {
	case "jit":
		return JIT, nil
	case "joff":
		return Interpreter, nil
	case JIT, Interpreter, Lua54, LuaJIT, LuaJITInterpreter:
		return name, nil
	}
	return "", fmt.Errorf("unknown engine %q: choose from %s (or jit), %s (or joff), %s, %s and %s", s, JIT, Interpreter, Lua54, LuaJIT, LuaJITInterpreter)
}

// findEngines locates the engines that cfg selects. A missing peer is a note,
// unless it was asked for by name.
func findEngines(ctx context.Context, cfg Config) (engines []engine, notes []string, err error) {
	var wanted []EngineName
	for _, s := range cfg.Engines {
		name, err := parseEngineName(s)
		if err != nil {
			return nil, nil, err
		}
		wanted = append(wanted, name)
	}
	selfIs54 := !slices.ContainsFunc(cfg.SelfArgs, func(arg string) bool {
		return strings.HasPrefix(arg, "--lua=") && arg != "--lua=5.4"
	})
	for _, e := range []engine{
		{Engine: Engine{Name: JIT, Options: cfg.SelfArgs}},
		{Engine: Engine{Name: Interpreter, Options: append(slices.Clone(cfg.SelfArgs), "-joff")}},
		{Engine: Engine{Name: Lua54}, peer: Lua54, otherDialect: !selfIs54},
		{Engine: Engine{Name: LuaJIT}, peer: LuaJIT, otherDialect: true},
		{Engine: Engine{Name: LuaJITInterpreter, Options: []string{"-joff"}}, peer: LuaJIT, otherDialect: true},
	} {
		if wanted != nil && !slices.Contains(wanted, e.Name) {
			continue
		}
		if e.path, err = locate(e, cfg.Self); err != nil {
			if e.peer == "" || wanted != nil {
				return nil, nil, fmt.Errorf("cannot run %s: %w", e.Name, err)
			}
			notes = slices.Compact(append(notes, fmt.Sprintf("skipped %s: %v", e.peer, err)))
			continue
		}
		e.Version = e.version(ctx)
		engines = append(engines, e)
	}
	return engines, notes, nil
}

func locate(e engine, self string) (string, error) {
	command := self
	if e.peer != "" {
		command = string(e.peer)
	}
	path, err := exec.LookPath(command)
	if err != nil {
		if e.peer != "" {
			return "", errors.New("it is not installed")
		}
		return "", err
	}
	// luajitgo can be installed under a peer's name.
	if e.peer != "" && sameFile(path, self) {
		return "", errors.New("it is luajitgo under another name")
	}
	return filepath.Abs(path)
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// version returns the engine's banner without its copyright, or "". Asking also
// brings the executable into the page cache before the first sample.
func (e engine) version(ctx context.Context) string {
	ctx, cancel := context.WithTimeout(ctx, 10*time.Second)
	defer cancel()
	out, err := exec.CommandContext(ctx, e.path, append(slices.Clone(e.Options), "-v")...).CombinedOutput()
	if err != nil {
		return ""
	}
	banner, _, _ := strings.Cut(firstLine(string(out)), "Copyright")
	return strings.TrimRight(banner, " -")
}

func firstLine(s string) string {
	line, _, _ := strings.Cut(strings.TrimSpace(s), "\n")
	return strings.TrimSpace(line)
}
