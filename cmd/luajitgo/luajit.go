package main

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/luajitgo/luajitgo"
)

// This file has the forms of -j and -O that only the LuaJIT dialect takes.

const luaJITUsageText = `With --lua=luajit, or under the name luajit:
  -b ...             save or list a binary chunk; -b alone explains
  -j cmd[=A,B]       call jit.cmd, or else start of the module jit.cmd
  -jp                the same as --profile
  -O[A,B]            call jit.opt.start
`

// setLuaJIT applies a -j or an -O that [options.set] does not know.
func (o *options) setLuaJIT(arg string) {
	if settings, ok := strings.CutPrefix(arg, "-O"); ok {
		o.actions = append(o.actions, action{optimise, settings})
		return
	}
	// The letters that choose what LuaJIT's tools show have no meaning here.
	command, value, _ := strings.Cut(arg[len("-j"):], "=")
	_, file, _ := strings.Cut(value, ",")
	switch command {
	case "v":
		o.jitLog, o.jitFile = true, value
	case "dump":
		o.jitDump, o.jitFile = true, file
	case "p":
		o.profile, o.profilePath = true, file
	default:
		o.actions = append(o.actions, action{jitCommand, arg[len("-j"):]})
	}
}

// jitOutput returns where -jv and -jdump write.
func (o *options) jitOutput() (*os.File, error) {
	switch o.jitFile {
	case "":
		return os.Stderr, nil
	case "-":
		return os.Stdout, nil
	}
	return os.Create(o.jitFile)
}

// runJITCommand carries out "-j command=list".
func (r *runner) runJITCommand(ctx context.Context, text string) error {
	command, list, _ := strings.Cut(text, "=")
	if jit := r.lua.Globals().Get("jit").Table(); jit != nil && jit.Get(command).Function() != nil {
		return callWithList(ctx, jit.Get(command), list)
	}
	return r.startModule(ctx, "jit."+command, list)
}

// startModule calls a module's function start.
func (r *runner) startModule(ctx context.Context, name, list string) error {
	module, err := r.callGlobal(ctx, "require", luajitgo.String(name))
	if err != nil {
		return err
	}
	if module.Table() == nil || module.Table().Get("start").Function() == nil {
		return fmt.Errorf("module '%s' has no function 'start'", name)
	}
	return callWithList(ctx, module.Table().Get("start"), list)
}

// callWithList passes the parts of a list with commas, and nil for an empty one.
func callWithList(ctx context.Context, fn luajitgo.Value, list string) error {
	var args []luajitgo.Value
	for part := range strings.SplitSeq(list, ",") {
		if part != "" {
			args = append(args, luajitgo.String(part))
		} else if list != "" {
			args = append(args, luajitgo.Value{})
		}
	}
	_, err := fn.Function().Call(ctx, args...)
	return err
}
