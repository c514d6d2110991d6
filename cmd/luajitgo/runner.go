package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/luajitgo/luajitgo"
	"github.com/luajitgo/luajitgo/capi"
)

// A runner carries out a command line in one state.
type runner struct {
	*options
	args  []string
	lua   *luajitgo.State
	ctrlC *interrupter
	// prefix starts each error message.
	prefix       string
	stopDevTools func()
	profileFile  *os.File
}

func runLua(args []string, o *options) (status int) {
	r := &runner{options: o, args: args, prefix: args[0] + ": ", ctrlC: catchInterrupts(), stopDevTools: startDevTools()}
	o.state.OnExit = func(code int) {
		if !r.finish(r.lua.Stats()) && code == 0 {
			code = 1
		}
		capi.Exit(code)
	}
	jitOutput, err := o.jitOutput()
	if err != nil {
		r.report(err)
		return 1
	}
	if o.jitLog {
		o.state.JIT.Log = jitOutput
	}
	if o.jitDump {
		o.state.JIT.Dump, o.state.JIT.Disassemble = jitOutput, disassemble
	}
	if r.lua, err = luajitgo.New(o.state); err != nil {
		r.report(err)
		return 1
	}
	_ = capi.Enable(r.lua) // where it cannot be, require says why
	if err := r.lua.Stats().JIT.Unavailable; err != nil && (o.jitLog || o.jitDump) {
		fmt.Fprintf(os.Stderr, "%sthe JIT is unavailable: %v\n", r.prefix, err)
	}
	if err := r.startProfile(); err != nil {
		r.report(err)
		return 1
	}

	ctx, cancel := r.limit()
	defer cancel()
	interactive := o.interactive || !o.runsCode() && isTerminal(os.Stdin)
	if o.banner || interactive {
		fmt.Println(banner(o.state.Dialect))
	}
	var session *repl
	if interactive {
		session = newREPL(r)
	}
	err = r.enter(ctx, r.runAll)
	if err == nil && interactive {
		session.run()
		ctx, cancel = r.limit()
		defer cancel()
	}
	stats := r.lua.Stats() // taken while there is a heap, written after the finalizers
	defer func() {
		if !r.finish(stats) {
			status = 1
		}
	}()
	// Like the reference, say nothing of output that is refused this late.
	if stopped, ok := errors.AsType[*luajitgo.Error](r.lua.Close(ctx)); ok && err == nil {
		r.report(stopped)
		return 1
	}
	if err != nil {
		return 1
	}
	return 0
}

// runsCode reports whether the options leave nothing to read from standard input.
func (o *options) runsCode() bool {
	for _, a := range o.actions {
		if a.kind == execute {
			return true
		}
	}
	return o.script != 0 || o.banner
}

// finish does what must precede any exit, and reports whether it could.
func (r *runner) finish(stats luajitgo.Stats) (ok bool) {
	r.stopDevTools()
	err := r.writeProfile()
	if err != nil {
		r.report(err)
	}
	if r.stats {
		writeStats(os.Stderr, stats)
	}
	return err == nil
}

func (r *runner) limit() (context.Context, context.CancelFunc) {
	if r.timeout == 0 {
		return context.Background(), func() {}
	}
	return context.WithTimeout(context.Background(), r.timeout)
}

// enter runs body inside a Go function that Lua calls, and reports its error.
// The reference runs scripts under such a frame, and scripts count stack levels
// to learn whether they are the main program.
func (r *runner) enter(ctx context.Context, body func(context.Context) error) error {
	var failure error
	main, err := r.lua.ValueOf(func(luajitgo.Call) error {
		// Reporting here, before output is flushed, keeps the reference's order.
		if failure = body(ctx); failure != nil {
			r.report(failure)
		}
		return nil
	})
	if err == nil {
		r.ctrlC.arm(r.lua)
		_, err = main.Function().Call(ctx)
		r.ctrlC.disarm()
	}
	if failure == nil && err != nil {
		r.report(err)
		return err
	}
	return failure
}

func (r *runner) report(err error) {
	text := err.Error()
	if e, ok := errors.AsType[*luajitgo.Error](err); !ok {
		text = strings.TrimPrefix(text, "luajitgo: ")
	} else if r.state.Dialect == luajitgo.Lua51 && text == "(error object is a nil value)" {
		return // programs such as busted end with error(), which the reference keeps quiet about
	} else if e.Traceback != "" && (e.Value.Type() <= luajitgo.TypeString || strings.HasPrefix(text, "(error object is a ")) {
		text += "\n" + e.Traceback // an object that describes itself gets none
	}
	fmt.Fprintln(os.Stderr, r.prefix+text)
}

// runAll runs everything but the REPL.
func (r *runner) runAll(ctx context.Context) error {
	if err := r.setArg(); err != nil {
		return err
	}
	if err := r.runInit(ctx); err != nil {
		return err
	}
	for _, a := range r.actions {
		if err := r.act(ctx, a); err != nil {
			return err
		}
	}
	switch {
	case r.script != 0:
		return r.runScript(ctx)
	case !r.runsCode() && !isTerminal(os.Stdin):
		return r.runFile(ctx, "")
	}
	return nil
}

// setArg numbers the command line from the script's name, or from the program's.
func (r *runner) setArg() error {
	arg, err := r.lua.NewTable()
	for i := 0; i < len(r.args) && err == nil; i++ {
		err = arg.Set(i-r.script, r.args[i])
	}
	if err != nil {
		return err
	}
	return r.lua.Globals().Set("arg", arg)
}

func (r *runner) runInit(ctx context.Context) error {
	if r.state.IgnoreEnvironment || r.state.Sandbox {
		return nil
	}
	for _, name := range []string{"LUA_INIT_" + strings.ReplaceAll(languageVersion(r.state.Dialect), ".", "_"), "LUA_INIT"} {
		if code, set := os.LookupEnv(name); !set {
			continue
		} else if file, isFile := strings.CutPrefix(code, "@"); isFile {
			return r.runNamedFile(ctx, file)
		} else {
			_, err := r.lua.Run(ctx, "="+name, code)
			return err
		}
	}
	return nil
}

func (r *runner) act(ctx context.Context, a action) (err error) {
	globals := r.lua.Globals()
	switch a.kind {
	case execute:
		_, err = r.lua.Run(ctx, "=(command line)", a.text)
	case jitCommand:
		err = r.runJITCommand(ctx, a.text)
	case optimise:
		err = r.startModule(ctx, "jit.opt", a.text)
	case warnings:
		_, err = r.callGlobal(ctx, "warn", luajitgo.String("@on"))
	case require:
		global, name, explicit := strings.Cut(a.text, "=")
		if !explicit {
			name = a.text
			global, _, _ = strings.Cut(name, "-") // a version suffix
		}
		var module luajitgo.Value
		if module, err = r.callGlobal(ctx, "require", luajitgo.String(name)); err == nil {
			err = globals.Set(global, module)
		}
	}
	return err
}

func (r *runner) callGlobal(ctx context.Context, name string, args ...luajitgo.Value) (luajitgo.Value, error) {
	v := r.lua.Globals().Get(name)
	if v.Function() == nil {
		return v, fmt.Errorf("attempt to call a %v value (global '%s')", v.Type(), name)
	}
	return v.Function().Call(ctx, args...)
}

func (r *runner) runScript(ctx context.Context) error {
	arg := r.lua.Globals().Get("arg").Table()
	if arg == nil {
		return errors.New("'arg' is not a table")
	}
	args := make([]luajitgo.Value, arg.Len())
	for i := range args {
		args[i] = arg.Get(i + 1)
	}
	name := r.args[r.script]
	if name == "-" && r.args[r.script-1] != "--" {
		return r.runFile(ctx, "", args...)
	}
	return r.runNamedFile(ctx, name, args...)
}

// runNamedFile does not take an empty name, such as an unset shell variable, for standard input.
func (r *runner) runNamedFile(ctx context.Context, name string, args ...luajitgo.Value) error {
	if name == "" {
		return errors.New("cannot open a file with an empty name")
	}
	return r.runFile(ctx, name, args...)
}

func (r *runner) runFile(ctx context.Context, name string, args ...luajitgo.Value) error {
	f, err := r.lua.LoadFile(ctx, name)
	if err == nil {
		_, err = f.Call(ctx, args...)
	}
	return err
}
