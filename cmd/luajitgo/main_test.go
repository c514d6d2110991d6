package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/luajitgo/luajitgo"
)

// command is this test binary under the name that makes it act as luajitgo. It
// is empty where processes cannot be started.
var command string

// commandNames has the dialect of each name under which this binary acts as the command.
var commandNames = map[string]string{"luajitgo": "5.4", "lua5.4": "5.4", "lua5.1": "5.1", "luajit": "5.1", "lua5.5": "5.5"}

func TestMain(m *testing.M) {
	if _, ok := commandNames[strings.TrimSuffix(filepath.Base(os.Args[0]), ".exe")]; ok {
		main()
	}
	dir, err := os.MkdirTemp("", "luajitgo")
	if err == nil {
		defer os.RemoveAll(dir)
		command, err = install(filepath.Join(dir, "luajitgo"))
	}
	if err != nil {
		fmt.Println("the command cannot be run here:", err)
	}
	m.Run()
}

// install links this binary to path, and returns the name to run it by.
func install(path string) (string, error) {
	self, err := os.Executable()
	if err != nil {
		return "", err
	}
	if runtime.GOOS == "windows" {
		path += ".exe"
		err = os.Link(self, path)
	} else {
		err = os.Symlink(self, path)
	}
	if err == nil {
		err = exec.Command(path, "--version").Run()
	}
	if err != nil {
		return "", err
	}
	return path, nil
}

// An invocation is one run of a program; of luajitgo, unless another is named.
type invocation struct {
	program, dir, stdin string
	args, env           []string
}

type outcome struct {
	stdout, stderr string
	status         int
}

func (in invocation) prepare(t *testing.T) *exec.Cmd {
	t.Helper()
	if command == "" {
		t.Skip("the command cannot be run here")
	}
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, cmp.Or(in.program, command), in.args...)
	cmd.Dir, cmd.WaitDelay = in.dir, time.Second
	cmd.Env = append(slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "LUA_") }), in.env...)
	return cmd
}

// run shows the program's path as "lua".
func (in invocation) run(t *testing.T) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	cmd := in.prepare(t)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(in.stdin), &stdout, &stderr
	if err := cmd.Run(); cmd.ProcessState == nil {
		t.Fatal(err)
	}
	return outcome{stdout.String(), strings.ReplaceAll(stderr.String(), command, "lua"), cmd.ProcessState.ExitCode()}
}

func lua(t *testing.T, args ...string) outcome {
	t.Helper()
	return invocation{args: args}.run(t)
}

func (o outcome) expect(t *testing.T, status int, stdout, inStderr string) {
	t.Helper()
	if o.status != status || o.stdout != stdout || !strings.Contains(o.stderr, inStderr) || strings.Contains(o.stderr, "goroutine ") {
		t.Errorf("got status %d, output %q and errors %q\nwant status %d, output %q and errors with %q",
			o.status, o.stdout, o.stderr, status, stdout, inStderr)
	}
}

// A mode is a setting of the JIT under which everything must behave alike.
type mode struct {
	name  string
	flags []string
}

func inEachMode(t *testing.T, test func(*testing.T, mode)) {
	for _, m := range []mode{{"default", nil}, {"joff", []string{"-joff"}}, {"eager", []string{"-Ohotloop=1", "-Ohotexit=1"}}} {
		t.Run(m.name, func(t *testing.T) {
			t.Parallel()
			test(t, m)
		})
	}
}

// run also checks that machine code ran, or did not, as the mode demands.
func (m mode) run(t *testing.T, in invocation) outcome {
	t.Helper()
	in.args = slices.Concat(m.flags, []string{"--stats"}, in.args)
	o := in.run(t)
	start := strings.LastIndex(o.stderr, `{"traces"`)
	var stats map[string]float64
	if start < 0 || json.Unmarshal([]byte(o.stderr[start:]), &stats) != nil {
		t.Fatalf("status %d, and no statistics at the end of:\n%s", o.status, tail(o.stderr))
	}
	o.stderr = o.stderr[:start]
	switch {
	case stats["internal_errors"] != 0:
		t.Errorf("the JIT had %v internal errors", stats["internal_errors"])
	case m.name == "joff" && stats["traces"] != 0:
		t.Error("-joff compiled traces")
	case m.name == "eager" && stats["entries"] == 0 && hasJIT(t):
		t.Error("no compiled code ran")
	}
	return o
}

func hasJIT(t *testing.T) bool {
	s, err := luajitgo.New(luajitgo.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close(t.Context())
	return s.Stats().JIT.Unavailable == nil
}

func tail(s string) string { return s[max(0, len(s)-3000):] }

func writeFile(t *testing.T, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// sameText reports the first line that differs.
func sameText(t *testing.T, got, want string) {
	t.Helper()
	g, w := append(strings.Split(got, "\n"), "(the end)"), append(strings.Split(want, "\n"), "(the end)")
	for i := range min(len(g), len(w)) {
		if g[i] != w[i] {
			t.Fatalf("line %d:\n got %q\nwant %q", i+1, g[i], w[i])
		}
	}
}
