package main

import (
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"
)

// TestCases runs each testdata/cases/NAME.lua in an empty folder, and expects
// NAME.out, which is the reference interpreter's output. A name can end in a
// dialect, such as ".5.1", or in ".unix".
func TestCases(t *testing.T) {
	paths, _ := filepath.Glob("testdata/cases/*.lua")
	if len(paths) == 0 {
		t.Fatal("no cases")
	}
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".lua")
		t.Run(name, func(t *testing.T) {
			args := []string{name + ".lua"}
			if _, variant, _ := strings.Cut(name, "."); variant == "unix" {
				needUnix(t)
			} else if variant != "" {
				args = append([]string{"--lua=" + variant}, args...)
			}
			inEachMode(t, func(t *testing.T, m mode) {
				dir := t.TempDir()
				writeFile(t, dir, name+".lua", readFile(t, path))
				o := m.run(t, invocation{dir: dir, args: args})
				if o.status != 0 {
					t.Errorf("status %d: %s", o.status, o.stderr)
				}
				sameText(t, o.stdout, readFile(t, strings.TrimSuffix(path, "lua")+"out"))
			})
		})
	}
}

func needUnix(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs a Unix system")
	}
}

// A suite is a folder of official tests under LUA_SUITES, and where it comes from.
type suite struct{ folder, origin string }

var (
	suite54 = suite{"lua-5.4/testes", "lua/lua v5.4.8"}
	suite55 = suite{"lua-5.5/testes", "lua/lua v5.5.0"}
	suite51 = suite{"luajit-tarantool/test/PUC-Rio-Lua-5.1-tests", "tarantool/luajit 5aed55ef"}
)

// copy returns a scratch copy of the tests, which write beside themselves.
func (s suite) copy(t *testing.T) string {
	source := filepath.Join(os.Getenv("LUA_SUITES"), s.folder)
	if _, err := os.Stat(filepath.Join(source, "all.lua")); err != nil || os.Getenv("LUA_SUITES") == "" {
		t.Skipf("set LUA_SUITES to a folder that has %s, from %s", s.folder, s.origin)
	}
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(source)); err != nil {
		t.Fatal(err)
	}
	return dir
}

func (o outcome) expectLine(t *testing.T, line string) {
	t.Helper()
	if o.status != 0 || !strings.Contains(o.stdout, "\n"+line+"\n") {
		t.Errorf("status %d, without %q after:\n%s\n%s", o.status, line, tail(o.stdout), tail(o.stderr))
	}
}

func TestOfficialSuite(t *testing.T) {
	inEachMode(t, func(t *testing.T, m mode) {
		m.run(t, invocation{dir: suite54.copy(t), args: []string{"-e", "_U=true", "all.lua"}}).expectLine(t, "final OK !!!")
	})
}

func TestOfficialSuite55(t *testing.T) {
	inEachMode(t, func(t *testing.T, m mode) {
		m.run(t, invocation{dir: suite55.copy(t), args: []string{"--lua=5.5", "-e", "_U=true", "all.lua"}}).expectLine(t, "final OK !!!")
	})
}

// TestOfficialSuite51 runs the files that need neither C nor the reference's
// command. A loop runs first, since some have nothing hot enough to compile.
func TestOfficialSuite51(t *testing.T) {
	needUnix(t)
	inEachMode(t, func(t *testing.T, m mode) {
		dir := suite51.copy(t)
		if err := os.MkdirAll(filepath.Join(dir, "libs", "P1"), 0o777); err != nil {
			t.Fatal(err)
		}
		for _, name := range strings.Fields(`attrib calls closure constructs db errors events files gc
			literals locals math nextvar pm sort strings vararg verybig`) {
			o := m.run(t, invocation{dir: dir, args: []string{"--lua=5.1", "-e", "for _ = 1, 1000 do end", name + ".lua"}})
			if o.status != 0 || !strings.Contains(o.stdout, "\n") {
				t.Errorf("%s: status %d after:\n%s\n%s", name, o.status, tail(o.stdout), tail(o.stderr))
			}
		}
	})
}

// TestOfficialSuiteUnportable runs the files that _U cuts short or skips.
func TestOfficialSuiteUnportable(t *testing.T) {
	needUnix(t)
	for file, last := range map[string]string{"attrib.lua": "OK", "files.lua": "Lua 5.4", "strings.lua": "OK", "literals.lua": "OK"} {
		t.Run(file, func(t *testing.T) {
			inEachMode(t, func(t *testing.T, m mode) {
				dir := suite54.copy(t)
				if err := os.MkdirAll(filepath.Join(dir, "libs", "P1"), 0o777); err != nil {
					t.Fatal(err)
				}
				// Where C modules load, attrib.lua wants its own built. cmd/liblua's tests do that.
				const noModules = `function package.loadlib() return nil, "no C modules", "absent" end`
				m.run(t, invocation{dir: dir, args: []string{"-e", noModules, file}}).expectLine(t, last)
			})
		})
	}
}

// TestOfficialCommandTests runs main.lua without the two parts that
// docs/compatibility.md explains: a C module, and a search that resists Ctrl-C.
func TestOfficialCommandTests(t *testing.T) {
	needUnix(t)
	dir := suite54.copy(t)
	source := readFile(t, filepath.Join(dir, "main.lua"))
	for _, part := range []string{`(?s)RUN\("env LUA_CPATH='./libs.*?checkout\("true\\n"\)`, `assert\(n >= 2\)`} {
		cut := regexp.MustCompile(part).ReplaceAllString(source, "")
		if cut == source {
			t.Fatalf("main.lua has no %s", part)
		}
		source = cut
	}
	writeFile(t, dir, "main.lua", source)
	invocation{dir: dir, args: []string{"main.lua"}}.run(t).expectLine(t, "OK")
}

// TestDebianPrograms compares real programs under the reference and luajitgo.
func TestDebianPrograms(t *testing.T) {
	for _, version := range []string{"5.4", "5.1"} {
		t.Run(version, func(t *testing.T) { testDebianPrograms(t, version) })
	}
}

func testDebianPrograms(t *testing.T, version string) {
	const old = "/usr/share/lua/5.1/"
	current, reference := "/usr/share/lua/"+version+"/", "/usr/bin/lua"+version
	// Debian installs luacheck and markdown for 5.1 only.
	env := []string{"LUA_PATH=;;" + old + "?.lua;" + old + "?/init.lua"}
	for _, p := range []struct {
		packages string
		needs    []string
		args     []string
	}{
		{"lua-check lua-penlight", []string{"/usr/bin/luacheck", current + "pl"},
			[]string{"/usr/bin/luacheck", "--no-config", "--no-cache", "--no-color", "--std=min", "--codes", current + "pl"}},
		{"lua-penlight", []string{current + "pl"}, []string{"testdata/programs/penlight.lua"}},
		{"lua-dkjson", []string{current + "dkjson.lua"}, []string{"testdata/programs/dkjson.lua"}},
		{"lua-markdown", []string{old + "markdown.lua"}, []string{"testdata/programs/markdown.lua", old + "markdown.lua"}},
	} {
		t.Run(strings.Fields(p.packages)[0], func(t *testing.T) {
			for _, file := range append(p.needs, reference) {
				if _, err := os.Stat(file); err != nil {
					t.Skip("needs Debian's lua"+version, p.packages)
				}
			}
			want := invocation{program: reference, args: p.args, env: env}.run(t)
			if len(want.stdout) < 1000 || want.stderr != "" {
				t.Fatalf("%s itself failed: %s%s", reference, want.stdout, want.stderr)
			}
			inEachMode(t, func(t *testing.T, m mode) {
				got := m.run(t, invocation{args: append([]string{"--lua=" + version}, p.args...), env: env})
				if got.status != want.status || got.stderr != "" {
					t.Errorf("status %d, want %d: %s", got.status, want.status, got.stderr)
				}
				sameText(t, got.stdout, want.stdout)
			})
		})
	}
}
