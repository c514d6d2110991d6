// Luajitgo runs Lua programs, as the lua command does, with a tracing JIT.
//
// Usage:
//
//	luajitgo [options] [script [args]]
//
// "luajitgo --help" lists the options, and docs/command.md explains them.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"

	"github.com/luajitgo/luajitgo"
	"github.com/luajitgo/luajitgo/bench"
	"github.com/luajitgo/luajitgo/capi"
	"github.com/luajitgo/luajitgo/stdlib"
)

func main() {
	dieOfSignals()
	args := os.Args
	if len(args) == 0 || args[0] == "" {
		args = append([]string{"luajitgo"}, args[min(len(args), 1):]...)
	}
	capi.Exit(run(args))
}

// run returns the exit status.
func run(args []string) int {
	name := args[0]
	o, err := parseOptions(args)
	switch {
	case err != nil:
		fmt.Fprintf(os.Stderr, "%s: %v\n"+usageText, name, err, name)
		return 1
	case o.help:
		fmt.Printf(usageText+moreUsageText+luaJITUsageText, name)
	case o.version:
		fmt.Println(banner(o.state.Dialect))
	case o.bytecode != nil:
		err = runBytecodeJob(o.bytecode)
	case o.benchmark:
		err = runBenchmarks(o)
	default:
		return runLua(args, o)
	}
	if err != nil {
		fmt.Fprintf(os.Stderr, "%s: %v\n", name, err)
		return 1
	}
	return 0
}

// banner starts and ends as the reference's does, since build scripts read the
// language's version from it.
func banner(d luajitgo.Dialect) string {
	version := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		version = info.Main.Version
	}
	if d == luajitgo.LuaJIT {
		return fmt.Sprintf("%s -- luajitgo %s, a Go implementation of its language", stdlib.LuaJITVersion, version)
	}
	return fmt.Sprintf("Lua %v  luajitgo %s, a Go implementation of the language from PUC-Rio", d, version)
}

// languageVersion returns the number in _VERSION.
func languageVersion(d luajitgo.Dialect) string {
	if d == luajitgo.LuaJIT {
		d = luajitgo.Lua51
	}
	return d.String()
}

func runBenchmarks(o *options) (err error) {
	cfg := o.bench
	if cfg.Self, err = os.Executable(); err != nil {
		return fmt.Errorf("cannot find this executable to time it: %w", err)
	}
	cfg.Timeout, cfg.Stdout, cfg.Stderr = o.timeout, os.Stdout, os.Stderr
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	return bench.Main(ctx, cfg)
}
