package main

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/luajitgo/luajitgo"
	"github.com/luajitgo/luajitgo/bench"
)

const usageText = `usage: %s [options] [script [args]]
Available options are:
  -e stat   execute string 'stat'
  -i        enter interactive mode after executing 'script'
  -l mod    require library 'mod' into global 'mod'
  -l g=mod  require library 'mod' into global 'g'
  -v        show version information
  -E        ignore environment variables
  -W        turn warnings on
  --        stop handling options
  -         stop handling options and execute stdin
  --help    show these options, and those for the JIT, limits and benchmarks
`

const moreUsageText = `  --version          show version information and exit
  --lua=VERSION      choose 5.1, 5.4 (the default), 5.5 or luajit
JIT compiler:
  -joff, -jon        turn it off or on (the default)
  -jv                log each trace and abort to standard error
  -jdump             dump each trace's bytecode, IR and machine code there
  -Ohotloop=N        compile a loop or function after N runs
  -Ohotexit=N        compile a side exit after N runs
  --stats            end standard error with statistics, as one line of JSON
Profiling:
  --profile          write the hottest lines to standard error at the end
  --profile=FILE     write a profile that "go tool pprof" opens
Limits:
  --sandbox          no files, processes, debug library or binary chunks
  --timeout=TIME     stop after a time such as 200ms or 1m
  --max-memory=SIZE  cap Lua's memory at a size such as 512K, 32M or 1G
  --max-steps=N      stop after N steps, the same on every run
Benchmarks:
  --bench [FILE...]  time the files, or the built-in suite, beside lua5.4 and luajit
  --outside[=DIR]    time the outside workloads in DIR (default $LUA_SUITES)
  --only=REGEXP      time only the workloads that match
  --engines=A,B      choose from jit, joff, lua5.4, luajit and luajit-joff
  --runs=N           take N samples of each
  --json[=FILE]      write JSON in place of the table, or also to FILE
  --svg=FILE         also draw a chart
`

// An action is one of the options that take effect in the order given.
type action struct {
	kind actionKind
	text string
}

type actionKind uint8

const (
	execute    actionKind = iota // -e
	require                      // -l
	warnings                     // -W
	jitCommand                   // -j
	optimise                     // -O
)

// options is a parsed command line.
type options struct {
	actions     []action
	script      int // index in the command line of the script's name, or 0
	interactive bool
	banner      bool
	help        bool
	version     bool

	state   luajitgo.Options
	jitLog  bool
	jitDump bool
	jitFile string
	stats   bool
	timeout time.Duration

	profile     bool
	profilePath string

	// bytecode is the command line from LuaJIT's -b on.
	bytecode []string

	benchmark   bool
	bench       bench.Config
	benchOption string // one that is meaningless without --bench
}

// parseOptions reads a command line, the program's name included. Options end
// at the script's name, except after --bench, where files and options mix.
func parseOptions(args []string) (*options, error) {
	o := &options{}
	o.state.Dialect, o.state.FFI = dialectOfCommand(args[0]), true
	for i := 1; i < len(args); i++ {
		arg := args[i]
		switch {
		case arg == "--" && o.benchmark:
			o.bench.Files = append(o.bench.Files, args[i+1:]...)
			return o, o.check()
		case arg == "--":
			if i+1 < len(args) {
				o.script = i + 1
			}
			return o, o.check()
		case arg == "-" || !strings.HasPrefix(arg, "-"):
			if !o.benchmark {
				o.script = i
				return o, o.check()
			}
			o.bench.Files = append(o.bench.Files, arg)
		case arg[1] == 'b' && o.state.Dialect == luajitgo.LuaJIT:
			o.bytecode = args[i:]
			return o, o.check()
		case arg == "-j" && o.state.Dialect == luajitgo.LuaJIT && i+1 < len(args):
			i++
			if err := o.set(arg + args[i]); err != nil {
				return nil, err
			}
		case arg[1] == 'e' || arg[1] == 'l':
			a := action{execute, arg[2:]}
			if arg[1] == 'l' {
				a.kind = require
			}
			if a.text == "" {
				if i++; i == len(args) || strings.HasPrefix(args[i], "-") {
					return nil, fmt.Errorf("'%s' needs argument", arg)
				}
				a.text = args[i]
			}
			o.actions = append(o.actions, a)
		default:
			if err := o.set(arg); err != nil {
				return nil, err
			}
		}
	}
	return o, o.check()
}

// set applies an option that is one word long.
func (o *options) set(arg string) error {
	name, value, hasValue := strings.Cut(arg, "=")
	if !hasValue && o.setFlag(name) {
		return nil
	}
	// A single threshold goes the way of every dialect, which --bench passes on.
	isThreshold := (name == "-Ohotloop" || name == "-Ohotexit") && !strings.Contains(value, ",")
	if o.state.Dialect == luajitgo.LuaJIT && (arg[1] == 'j' && arg != "-j" || arg[1] == 'O' && !isThreshold) {
		o.setLuaJIT(arg)
		return nil
	}
	var err error
	switch name {
	case "--lua":
		o.state.Dialect, err = parseDialect(value)
		o.bench.SelfArgs = append(o.bench.SelfArgs, arg)
	case "-Ohotloop":
		o.state.JIT.HotLoop, err = parseSmallCount(value)
		o.bench.SelfArgs = append(o.bench.SelfArgs, arg)
	case "-Ohotexit":
		o.state.JIT.HotExit, err = parseSmallCount(value)
		o.bench.SelfArgs = append(o.bench.SelfArgs, arg)
	case "--profile":
		o.profile = true
		o.profilePath, err = parseText(value)
	case "--timeout":
		if o.timeout, err = time.ParseDuration(value); err != nil || o.timeout <= 0 {
			err = errors.New("a positive time with its unit, such as 200ms")
		}
	case "--max-memory":
		o.state.MaxMemory, err = parseSize(value)
		o.bench.SelfArgs = append(o.bench.SelfArgs, arg)
	case "--max-steps":
		if o.state.MaxSteps, err = strconv.ParseInt(value, 10, 64); err != nil || o.state.MaxSteps <= 0 {
			err = errors.New("a positive whole number")
		}
		o.bench.SelfArgs = append(o.bench.SelfArgs, arg)
	case "--outside":
		o.benchmark, o.bench.Outside = true, true
		o.bench.SuitesDir, err = parseText(value)
	case "--only":
		o.benchOption = name
		o.bench.Only, err = parseText(value)
	case "--engines":
		o.benchOption, o.bench.Engines = name, strings.Split(value, ",")
		_, err = parseText(value)
	case "--runs":
		o.benchOption = name
		o.bench.Runs, err = parseSmallCount(value)
	case "--json":
		o.benchOption = name
		o.bench.JSONFile, err = parseText(value)
	case "--svg":
		o.benchOption = name
		o.bench.SVG, err = parseText(value)
	default:
		return fmt.Errorf("unrecognized option '%s'", arg)
	}
	if err != nil {
		return fmt.Errorf("bad option '%s': after '%s=' comes %w", arg, name, err)
	}
	return nil
}

func (o *options) setFlag(name string) (known bool) {
	switch name {
	case "-i":
		o.interactive, o.banner = true, true
	case "-v":
		o.banner = true
	case "-E":
		o.state.IgnoreEnvironment = true
	case "-W":
		o.actions = append(o.actions, action{kind: warnings})
	case "--help":
		o.help = true
	case "--version":
		o.version = true
	case "-joff", "-jon":
		o.state.JIT.Off = name == "-joff"
	case "-jv":
		o.jitLog = true
	case "-jdump":
		o.jitDump = true
	case "--stats":
		o.stats = true
	case "--profile":
		o.profile, o.profilePath = true, ""
	case "--sandbox":
		o.state.Sandbox = true
		o.bench.SelfArgs = append(o.bench.SelfArgs, name)
	case "--bench":
		o.benchmark = true
	case "--outside":
		o.benchmark, o.bench.Outside = true, true
	case "--json":
		o.benchOption, o.bench.JSON = name, true
	default:
		return false
	}
	return true
}

func (o *options) check() error {
	switch {
	case o.benchOption != "" && !o.benchmark:
		return fmt.Errorf("'%s' needs '--bench' before any file", o.benchOption)
	case o.bytecode != nil && (len(o.actions) > 0 || o.interactive || o.benchmark):
		return errors.New("'-b' runs nothing, and cannot follow an option that does")
	case o.benchmark && o.profile:
		return errors.New("'--profile' cannot be combined with '--bench'")
	case o.benchmark && (len(o.actions) > 0 || o.interactive):
		return errors.New("'--bench' times files, and cannot be combined with '-e', '-l', '-W' or '-i'")
	}
	return nil
}

// dialectOfCommand lets a link named after another interpreter stand in for it.
func dialectOfCommand(path string) luajitgo.Dialect {
	switch strings.TrimSuffix(filepath.Base(path), ".exe") {
	case "luajit":
		return luajitgo.LuaJIT
	case "lua5.1":
		return luajitgo.Lua51
	case "lua5.5":
		return luajitgo.Lua55
	}
	return luajitgo.Lua54
}

// The errors of the value parsers say what was expected.

func parseDialect(s string) (luajitgo.Dialect, error) {
	for _, d := range []luajitgo.Dialect{luajitgo.Lua51, luajitgo.Lua54, luajitgo.Lua55, luajitgo.LuaJIT} {
		if s == d.String() {
			return d, nil
		}
	}
	return 0, errors.New("5.1, 5.4, 5.5 or luajit")
}

func parseText(s string) (string, error) {
	if s == "" {
		return "", errors.New("a value")
	}
	return s, nil
}

func parseSmallCount(s string) (int, error) {
	n, err := strconv.ParseUint(s, 10, 16)
	if err != nil || n == 0 {
		return 0, fmt.Errorf("a whole number from 1 to %d", math.MaxUint16)
	}
	return int(n), nil
}

// parseSize reads bytes, or powers of 1024 written as 32M, 32MB or 32MiB.
func parseSize(s string) (int64, error) {
	digits := strings.TrimRight(s, "kKmMgGibB")
	shift, known := 0, true
	switch strings.ToUpper(s[len(digits):]) {
	case "", "B":
	case "K", "KB", "KIB":
		shift = 10
	case "M", "MB", "MIB":
		shift = 20
	case "G", "GB", "GIB":
		shift = 30
	default:
		known = false
	}
	n, err := strconv.ParseInt(digits, 10, 64)
	if !known || err != nil || n <= 0 || n > math.MaxInt64>>shift {
		return 0, errors.New("a positive size, such as 512K, 32M or 1G")
	}
	return n << shift, nil
}
