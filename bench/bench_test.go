package bench

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"
)

const standInVariable = "BENCH_TEST_STAND_IN"

// TestMain lets the test binary stand in for every engine, so that the harness
// is tested on a machine that has only Go.
func TestMain(m *testing.M) {
	if os.Getenv(standInVariable) != "" {
		os.Exit(standIn(os.Args[1:]))
	}
	os.Exit(m.Run())
}

// standIn runs a script of lines "ENGINE VERB TEXT", where ENGINE may be "*".
func standIn(args []string) int {
	me := strings.TrimSuffix(filepath.Base(os.Args[0]), ".exe")
	if args[0] == "-joff" {
		me, args = me+"-joff", args[1:]
	}
	if args[0] == "--lua=5.1" {
		me, args = me+"-5.1", args[1:]
	}
	if args[0] == "-e" {
		args = args[2:]
	}
	if args[0] == "-v" {
		fmt.Println("Stand-in 1.0 -- Copyright nobody")
		return 0
	}
	script, err := os.ReadFile(args[0])
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	for line := range strings.Lines(string(script)) {
		who, rest, _ := strings.Cut(strings.TrimSpace(line), " ")
		verb, text, _ := strings.Cut(rest, " ")
		if who != "*" && who != me {
			continue
		}
		switch verb {
		case "print":
			fmt.Println(text)
		case "expect":
			if input, _ := io.ReadAll(os.Stdin); string(input) != text+"\n" {
				return 1
			}
		case "sleep":
			time.Sleep(time.Second / 2)
		case "pid":
			fmt.Println(os.Getpid())
		case "fail":
			fmt.Fprintln(os.Stderr, text+"\nstack traceback:")
			return 1
		case "hang":
			time.Sleep(time.Minute)
		case "allocate":
			held := bytes.Repeat([]byte{1}, 128<<20)
			runtime.KeepAlive(held)
		case "log":
			log, _ := os.ReadFile(text)
			os.WriteFile(text, append(log, me+" "...), 0o666)
		}
	}
	return 0
}

// install makes the test binary luajitgo and the given peers, and nothing else a command.
func install(t *testing.T, peers ...EngineName) Config {
	t.Helper()
	if runtime.GOARCH == "wasm" {
		t.Skip("no processes on wasm")
	}
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	binary, err := os.ReadFile(self)
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	path := func(name EngineName) string {
		if runtime.GOOS == "windows" {
			name += ".exe"
		}
		return filepath.Join(dir, string(name))
	}
	for _, name := range append(peers, JIT) {
		if err := os.WriteFile(path(name), binary, 0o777); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("PATH", dir)
	t.Setenv(standInVariable, "1")
	t.Setenv("GORACE", "atexit_sleep_ms=0")
	if err := exec.Command(path(JIT), "-v").Run(); err != nil {
		t.Skipf("the test binary cannot start itself, as under an emulator: %v", err)
	}
	return Config{Self: path(JIT), Runs: 2}
}

func writeFile(t *testing.T, path, text string) string {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(text), 0o666)); err != nil {
		t.Fatal(err)
	}
	return path
}

func script(t *testing.T, text string) string {
	return writeFile(t, filepath.Join(t.TempDir(), "script.lua"), text)
}

// measure returns the report that Main writes, and Main's error.
func measure(ctx context.Context, t *testing.T, cfg Config) (*Report, error) {
	t.Helper()
	var out bytes.Buffer
	cfg.JSON, cfg.Stdout = true, &out
	mainErr := Main(ctx, cfg)
	r, err := ReadReport(&out)
	if err != nil {
		t.Fatalf("%v; Main returned %v", err, mainErr)
	}
	return r, mainErr
}

func TestVerdicts(t *testing.T) {
	cfg := install(t, Lua54, LuaJIT)
	cfg.Engines = []string{"jit", "joff", "lua5.4", "luajit"}
	for _, c := range []struct {
		name, script, statuses string
		check                  Check
		ratios                 int
		err                    string
	}{
		{"all agree", "* print 1", "ok ok ok ok", CheckOutput, 5, ""},
		{"a peer cannot run it", "luajit fail unexpected symbol\n* print 1", "ok ok ok failed", CheckOutput, 3, ""},
		{"another dialect differs", "luajit print 1\n* print 2", "ok ok ok differs", CheckOutput, 3, ""},
		{"our dialect differs", "lua5.4 print 1\n* print 2", "ok ok differs ok", CheckOutput, 2, "on lua5.4: output differs"},
		{"the JIT is wrong", "* print 0\nluajitgo print 1\n* print 2", "differs ok ok ok", CheckOutput, 2, `line 2 is "1", not "2"`},
		{"the JIT is erratic", "luajitgo pid", "differs ok ok ok", CheckOutput, 2, "on luajitgo: output differs"},
		{"the JIT fails", "luajitgo fail boom", "failed ok ok ok", CheckOutput, 2, "on luajitgo: boom"},
		{"nothing runs it", "* fail boom", "failed failed failed failed", CheckOutput, 0, "boom"},
		{"it never prints the same", "* pid", "ok ok ok ok", CheckNone, 5, ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			cfg.Files, cfg.Runs = []string{script(t, c.script)}, 1
			r, err := measure(t.Context(), t, cfg)
			if (err == nil) != (c.err == "") || err != nil && !strings.Contains(err.Error(), c.err) {
				t.Errorf("error %v, want %q", err, c.err)
			}
			w := r.Groups[0].Workloads[0]
			var statuses []string
			for _, result := range w.Results {
				statuses = append(statuses, string(result.Status))
			}
			if got := strings.Join(statuses, " "); got != c.statuses || w.Check != c.check || len(w.Ratios) != c.ratios {
				t.Errorf("got %q, check %q, %d ratios; want %q, %q, %d", got, w.Check, len(w.Ratios), c.statuses, c.check, c.ratios)
			}
		})
	}
}

func TestEnginesAlternate(t *testing.T) {
	cfg := install(t, Lua54)
	log := filepath.Join(t.TempDir(), "log")
	cfg.Files = []string{script(t, "* log "+log)}
	r, err := measure(t.Context(), t, cfg)
	if err != nil {
		t.Fatal(err)
	}
	const want = "luajitgo luajitgo-joff lua5.4 luajitgo-joff lua5.4 luajitgo "
	if got, _ := os.ReadFile(log); string(got) != want {
		t.Errorf("ran %q, want %q", got, want)
	}
	if !slices.Equal(r.Notes, []string{"skipped luajit: it is not installed"}) || r.Engines[2].Version != "Stand-in 1.0" {
		t.Errorf("notes %q, engines %v", r.Notes, r.Engines)
	}
}

func TestSuiteAndFiles(t *testing.T) {
	cfg := install(t)
	var stdout, stderr strings.Builder
	dir := t.TempDir()
	cfg.Only, cfg.Stdout, cfg.Stderr = "^(vectors|suite/trees)$", &stdout, &stderr
	cfg.JSONFile, cfg.SVG = filepath.Join(dir, "r.json"), filepath.Join(dir, "r.svg")
	if err := Main(t.Context(), cfg); err != nil {
		t.Fatal(err)
	}
	if want := "[1/2] trees ....\n[2/2] vectors ....\n"; stderr.String() != want {
		t.Errorf("progress %q, want %q", stderr.String(), want)
	}
	json, _ := os.ReadFile(cfg.JSONFile)
	svg, _ := os.ReadFile(cfg.SVG)
	for _, text := range []string{stdout.String(), string(json), string(svg)} {
		if !strings.Contains(text, "vectors") || !strings.Contains(text, "geometric") {
			t.Errorf("incomplete results:\n%s", text)
		}
	}
}

func TestOutside(t *testing.T) {
	cfg := install(t)
	cfg.Outside, cfg.SuitesDir, cfg.Only = true, t.TempDir(), "Sieve|Teal|polyline"
	writeFile(t, filepath.Join(cfg.SuitesDir, "are-we-fast-yet/benchmarks/Lua/harness.lua"), "* pid")
	r, err := measure(t.Context(), t, cfg)
	if err != nil {
		t.Fatal(err)
	}
	if len(r.Groups) != 2 || r.Groups[0].Workloads[0].Check != CheckSelf || len(r.Groups[0].Means) != 1 || r.Groups[1].Means != nil {
		t.Errorf("groups %+v", r.Groups)
	}
	if !strings.Contains(strings.Join(r.Notes, "\n"), "skipped tl: no file") {
		t.Errorf("notes %q", r.Notes)
	}
}

func TestPeakIsTheChildsOwn(t *testing.T) {
	if runtime.GOOS != "linux" && runtime.GOOS != "darwin" {
		t.Skip("peak memory is not measured here")
	}
	cfg := install(t)
	cfg.Files, cfg.Runs = []string{script(t, "luajitgo allocate")}, 1
	r, err := measure(t.Context(), t, cfg)
	if err != nil {
		t.Fatal(err)
	}
	if results := r.Groups[0].Workloads[0].Results; results[0].PeakBytes < 120<<20 || results[1].PeakBytes > 64<<20 {
		t.Errorf("peaks of %d and %d bytes, with and without 128 MiB", results[0].PeakBytes, results[1].PeakBytes)
	}
}

func TestTimeout(t *testing.T) {
	cfg := install(t)
	cfg.Files, cfg.Engines, cfg.Timeout = []string{script(t, "* hang")}, []string{"jit"}, 50*time.Millisecond
	if _, err := measure(t.Context(), t, cfg); err == nil || !strings.Contains(err.Error(), "still running after 50ms") {
		t.Errorf("error %v", err)
	}
}

type writerFunc func(string)

func (f writerFunc) Write(p []byte) (int, error) {
	f(string(p))
	return len(p), nil
}

func TestInterruptKeepsFinishedWork(t *testing.T) {
	cfg := install(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	cfg.Files = []string{script(t, "* print 1"), script(t, "* hang")}
	cfg.Stderr = writerFunc(func(s string) {
		if strings.HasPrefix(s, "[2/2]") {
			time.AfterFunc(50*time.Millisecond, cancel)
		}
	})
	r, err := measure(ctx, t, cfg)
	if !errors.Is(err, context.Canceled) || !r.Interrupted || len(r.Groups[0].Workloads) != 1 {
		t.Errorf("error %v, report %+v", err, r)
	}
}

func TestBadConfig(t *testing.T) {
	good := install(t)
	t.Setenv("LUA_SUITES", "")
	dir := t.TempDir()
	good.JSONFile, good.SVG = writeFile(t, filepath.Join(dir, "old.json"), "earlier results"), filepath.Join(dir, "new.svg")
	for want, spoil := range map[string]func(*Config){
		"cannot benchmark absent.lua": func(c *Config) { c.Files = []string{"absent.lua"} },
		"not a regular file":          func(c *Config) { c.Files = []string{dir} },
		"bad pattern":                 func(c *Config) { c.Only = "(" },
		"matches none":                func(c *Config) { c.Only = "nothing" },
		`unknown engine "python"`:     func(c *Config) { c.Engines = []string{"python"} },
		"cannot run luajit:":          func(c *Config) { c.Engines = []string{"luajit"} },
		"cannot run luajitgo:":        func(c *Config) { c.Self = filepath.Join(dir, "absent") },
		"must be positive":            func(c *Config) { c.Runs = -1 },
		"cannot write the results":    func(c *Config) { c.SVG = filepath.Join(dir, "absent", "r.svg") },
		"LUA_SUITES is not set":       func(c *Config) { c.Outside, c.Only = true, "awfy/" },
	} {
		cfg := good
		spoil(&cfg)
		if err := Main(t.Context(), cfg); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
	if old, _ := os.ReadFile(good.JSONFile); string(old) != "earlier results" || exists(good.SVG) {
		t.Error("a refused configuration touched the output files")
	}
}

func TestLuaJITsBenchmarks(t *testing.T) {
	cfg := install(t, Lua54, LuaJIT)
	cfg.Outside, cfg.SuitesDir, cfg.Only, cfg.Runs = true, t.TempDir(), "luajit/revcomp", 1
	for name, text := range map[string]string{
		"PARAM_x86.txt": "",
		"fasta.lua":     "* print acgt",
		"revcomp.lua":   "* expect acgt\nluajit sleep\nlua5.4 fail 5.4\nluajitgo fail 5.4",
	} {
		writeFile(t, filepath.Join(cfg.SuitesDir, "LuaJIT-test-cleanup", "bench", name), text)
	}
	r, err := measure(t.Context(), t, cfg)
	if err != nil {
		t.Fatal(err)
	}
	w := r.Groups[0].Workloads[0]
	if w.Results[2].Engine != Lua54 || w.Results[2].Status != StatusSkipped {
		t.Errorf("lua5.4's result is %+v", w.Results[2])
	}
	want := w.trustedTime(JIT) / min(w.trustedTime(LuaJIT), w.trustedTime(LuaJITInterpreter))
	if best, _ := w.ratio(Pair{JIT, LuaJITBest}); best != want || best == 0 {
		t.Errorf("the ratio to the faster mode is %v, want %v", best, want)
	}
}
