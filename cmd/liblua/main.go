// Liblua builds shared libraries that stand in for those of Lua 5.1, 5.4 and 5.5, and of LuaJIT.
//
// Usage:
//
//	go run ./cmd/liblua DIR
//
// It needs Go and a C compiler for Linux; GOARCH and CC select another target.
// docs/c.md says what it writes into DIR, and how a program uses that.
package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
)

const (
	module = "github.com/luajitgo/luajitgo"
	// coreFile is the engine, which each version's library loads for its first state.
	coreFile = "libluajitgo.so"
)

func main() {
	if len(os.Args) != 2 || strings.HasPrefix(os.Args[1], "-") {
		fmt.Fprintln(os.Stderr, "usage: liblua DIR")
		os.Exit(2)
	}
	if err := build(os.Args[1]); err != nil {
		fmt.Fprintln(os.Stderr, "liblua:", err)
		os.Exit(1)
	}
}

// A builder builds in a scratch folder inside its destination, and then renames: a
// program that has an earlier build loaded keeps that.
type builder struct {
	source, scratch string
	// cc is the C compiler's command, with its flags.
	cc []string
}

func build(dir string) (err error) {
	var b builder
	if dir, err = filepath.Abs(dir); err != nil {
		return err
	}
	if err := b.findTools(); err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	if b.scratch, err = os.MkdirTemp(dir, ".build"); err != nil {
		return err
	}
	defer os.RemoveAll(b.scratch)

	var coreErr error
	var core sync.WaitGroup
	core.Go(func() { coreErr = b.buildCore() })
	err = b.buildVersions(dir)
	core.Wait()
	if err = errors.Join(coreErr, err); err != nil {
		return err
	}
	libraries, _ := filepath.Glob(filepath.Join(b.scratch, "lib*"))
	for _, library := range libraries {
		if err := os.Rename(library, filepath.Join(dir, filepath.Base(library))); err != nil {
			return err
		}
	}
	return nil
}

// run returns a command's output without its last newline.
func run(dir string, command ...string) (string, error) {
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "CGO_ENABLED=1")
	var stderr strings.Builder
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", strings.Join(command, " "), err, stderr.String())
	}
	return strings.TrimSuffix(string(out), "\n"), nil
}

func (b *builder) findTools() error {
	settings, err := run("", "go", "env", "GOOS", "CC", "CGO_CFLAGS")
	if err != nil {
		return err
	}
	system, cc, _ := strings.Cut(settings, "\n")
	if system != "linux" {
		return fmt.Errorf("the libraries can be built only for Linux, not for %s", system)
	}
	b.cc = strings.Fields(cc)
	if _, err := exec.LookPath(b.cc[0]); err != nil {
		return fmt.Errorf("a C compiler is needed; install one, or name it in CC: %w", err)
	}
	// "go run ...@version" has the source in the module cache, outside any module.
	query := module
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Sum != "" {
		query += "@" + info.Main.Version
	}
	if b.source, err = run("", "go", "list", "-m", "-f", "{{.Dir}}", query); err != nil || b.source == "" {
		return errors.Join(fmt.Errorf("cannot find the source of %s; run this command inside that", query), err)
	}
	return nil
}

func (b *builder) cSide(name string) string {
	return filepath.Join(b.source, "capi", "internal", "cside", name)
}

func (b *builder) compile(arguments ...string) (string, error) {
	return run(b.scratch, slices.Concat(b.cc, []string{"-fPIC", "-fno-strict-aliasing", "-fvisibility=hidden", "-fno-semantic-interposition"}, arguments)...)
}

// buildCore exports one function, so that the core's own copy of the C side stands in nobody's way.
func (b *builder) buildCore() error {
	script := filepath.Join(b.scratch, "core.map")
	if err := os.WriteFile(script, []byte("{ global: luajitgo_serve_request; local: *; };\n"), 0o666); err != nil {
		return err
	}
	_, err := run(b.source, "go", "build", "-buildmode=c-shared", "-o", filepath.Join(b.scratch, "core.so"),
		fmt.Sprintf(`-ldflags=-w "-extldflags=-Wl,-soname,%s '-Wl,--version-script=%s'"`, coreFile, script), "./capi/internal/core")
	if err != nil {
		return err
	}
	return os.Rename(filepath.Join(b.scratch, "core.so"), filepath.Join(b.scratch, coreFile))
}

// buildVersions compiles the C side once, apart from the file that knows its version.
func (b *builder) buildVersions(dir string) error {
	const versioned = "state.c"
	sources, _ := filepath.Glob(b.cSide("*.c"))
	sources = slices.DeleteFunc(sources, func(path string) bool { return filepath.Base(path) == versioned })
	if _, err := b.compile(append(sources, "-c", `-DLUAJITGO_CORE="`+coreFile+`"`)...); err != nil {
		return err
	}
	objects, _ := filepath.Glob(filepath.Join(b.scratch, "*.o"))
	for _, v := range append(versions, luaJIT) {
		if err := b.describe(v, dir); err != nil {
			return err
		}
		script, err := b.versionScript(v, dir)
		if err != nil {
			return err
		}
		soname := v.soname()
		_, err = b.compile(append(objects, b.cSide(versioned), fmt.Sprintf("-DLUAJITGO_VERSION=%d", v.number()), v.flag(), "-shared", "-o", soname,
			"-Wl,-soname,"+soname, "-Wl,--version-script="+script, "-Wl,-Bsymbolic-functions", "-Wl,-z,nodelete",
			"-Wl,-rpath,$ORIGIN", "-pthread", "-ldl", "-Wl,--no-as-needed", "-lm")...) // hosts and modules count on liblua for libm
		if err != nil {
			return err
		}
		if err := os.Symlink(soname, filepath.Join(b.scratch, "lib"+v.name()+".so")); err != nil {
			return err
		}
	}
	return nil
}
