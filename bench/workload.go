package bench

import (
	"cmp"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

//go:embed suite/*.lua drivers/*.lua
var embedded embed.FS

// A workload is one command line, the same for every engine.
type workload struct {
	name   string
	dir    string   // working folder; ours if empty
	args   []string // the script and its arguments
	check  Check
	legend string // what the printed figures mean, for CheckFigures
	user   bool   // the user's script: it keeps the user's LUA_* variables, and need not be portable
	lua51  bool   // it needs Lua 5.1, whatever the other workloads run as
	cdata  bool   // it needs the LuaJIT dialect, likewise
	// inputFrom is the arguments of a program that prints input, which the workload reads.
	inputFrom []string
	input     []byte
	missing   string // why it cannot run, if it cannot
}

// A group is a set of workloads with one geometric mean.
type group struct {
	name      GroupName
	title     string
	workloads []workload
}

// selectWorkloads lists what cfg asks for, with a note for each thing that is
// not there. It unpacks the embedded programs into scratch.
func selectWorkloads(cfg Config, scratch string) (groups []group, notes []string, err error) {
	only, err := regexp.Compile(cfg.Only)
	if err != nil {
		return nil, nil, fmt.Errorf("bad pattern for workload names: %w", err)
	}
	if err := os.CopyFS(scratch, embedded); err != nil {
		return nil, nil, fmt.Errorf("unpacking the embedded programs: %w", err)
	}
	var all []group
	if len(cfg.Files) > 0 || !cfg.Outside {
		g, err := scripts(cfg.Files, scratch)
		if err != nil {
			return nil, nil, err
		}
		all = append(all, g)
	}
	if cfg.Outside {
		trees := cmp.Or(cfg.SuitesDir, os.Getenv("LUA_SUITES"))
		drivers, err := filepath.Abs(filepath.Join(scratch, "drivers"))
		if err != nil {
			return nil, nil, err
		}
		all = append(all, outsideGroups(trees, systemModules, drivers)...)
	}

	var names []string
	for _, g := range all {
		g.workloads = slices.DeleteFunc(g.workloads, func(w workload) bool {
			names = append(names, w.name)
			if !only.MatchString(w.name) && !only.MatchString(string(g.name)+"/"+w.name) {
				return true
			}
			if w.missing != "" && !slices.Contains(notes, w.missing) {
				notes = append(notes, w.missing)
			}
			return w.missing != ""
		})
		if len(g.workloads) > 0 {
			groups = append(groups, g)
		}
	}
	switch {
	case len(groups) > 0:
		return groups, notes, nil
	case len(notes) > 0:
		return nil, nil, errors.New("nothing to run: " + strings.Join(notes, "; "))
	}
	return nil, nil, fmt.Errorf("%q matches none of the workloads: %s", cfg.Only, strings.Join(names, ", "))
}

// scripts returns the user's files, or the suite when there are none.
func scripts(files []string, scratch string) (group, error) {
	if len(files) == 0 {
		return suite(filepath.Join(scratch, "suite"))
	}
	g := group{name: GroupFiles, title: "Scripts"}
	for _, file := range files {
		info, err := os.Stat(file)
		if err != nil {
			return g, fmt.Errorf("cannot benchmark %s: %w", file, errors.Unwrap(err))
		}
		if !info.Mode().IsRegular() {
			return g, fmt.Errorf("cannot benchmark %s: not a regular file", file)
		}
		arg := file
		if strings.HasPrefix(arg, "-") {
			arg = "." + string(filepath.Separator) + arg
		}
		g.workloads = append(g.workloads, workload{name: file, args: []string{arg}, check: CheckOutput, user: true})
	}
	return g, nil
}

func suite(dir string) (group, error) {
	g := group{name: GroupSuite, title: "Suite"}
	entries, err := fs.ReadDir(embedded, "suite")
	for _, e := range entries {
		name := strings.TrimSuffix(e.Name(), ".lua")
		g.workloads = append(g.workloads, workload{name: name, dir: dir, args: []string{e.Name()}, check: CheckOutput})
	}
	return g, err
}
