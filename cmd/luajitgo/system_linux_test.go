package main

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

func TestGoVariablesDoNotMatter(t *testing.T) {
	env := []string{"GOARM=7,softfloat", "GOMIPS=x", "GOMIPS64=hardfloat,softfloat", "GOPPC64=power10", "GOWASM=signext,new", "GOOS=android", "GOARCH=z80"}
	const script = `local n = 0 for i = 1, 1000 do n = n + i end print(n, os.getenv"GOARM") os.execute"tr '\\0' ' ' </proc/$$/environ"`
	got := invocation{env: env, args: []string{"-e", script}}.run(t)
	if got.status != 0 || !strings.HasPrefix(got.stdout, "500500\t7,softfloat\n") || !strings.Contains(got.stdout, strings.Join(env, " ")) {
		t.Errorf("got %+v", got)
	}
}

func TestSignalsEndTheCommand(t *testing.T) {
	for _, s := range append(fatalSignals[:], syscall.SIGIO, syscall.SIGPWR, 40) {
		cmd := invocation{args: []string{"-e", fmt.Sprintf("os.execute'kill -%d $PPID' os.execute'sleep 1'", s)}}.prepare(t)
		if _ = cmd.Run(); cmd.ProcessState.Sys().(syscall.WaitStatus).Signal() != s {
			t.Errorf("%v: %v", s, cmd.ProcessState)
		}
	}
}

func TestFlushGivesInputBack(t *testing.T) {
	const script = "print(io.read()) io.stdin:flush() os.execute'head -c 2' print(io.read())"
	input, err := os.Open(writeFile(t, t.TempDir(), "input", "a\nb\nc\n"))
	if err != nil {
		t.Fatal(err)
	}
	defer input.Close()
	cmd := invocation{args: []string{"-e", script}}.prepare(t)
	cmd.Stdin = input
	if got, err := cmd.Output(); err != nil || string(got) != "a\nb\nc\n" {
		t.Errorf("got %q, %v", got, err)
	}
	// A pipe cannot take it back, and must not lose it.
	invocation{args: []string{"-e", script}, stdin: "a\nb\n"}.run(t).expect(t, 0, "a\nb\n", "")
}

func TestTemporaryFilesNeedNoTMPDIR(t *testing.T) {
	const script = "local name = os.tmpname() print(name:match'.*/', os.remove(name), io.type(io.tmpfile()))"
	dir := t.TempDir()
	invocation{env: []string{"TMPDIR=" + dir}, args: []string{"-e", script}}.run(t).expect(t, 0, dir+"/\ttrue\tfile\n", "")
	invocation{env: []string{"TMPDIR=" + dir + "/none"}, args: []string{"-e", script}}.run(t).expect(t, 0, "/tmp/\ttrue\tfile\n", "")
}

func TestTouch(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, dir, "f", "")
	invocation{dir: dir, args: []string{"-llfs", "-e", `
		local function touch(...)
			assert(lfs.touch("f", ...))
			return lfs.attributes("f", "access"), lfs.attributes("f", "modification")
		end
		print(touch(nil, 5)) print(touch(7)) print(touch(-1, 0)) print(touch() > 1e9, touch(1e10) > 2e9)`}}.
		run(t).expect(t, 0, "0\t5\n7\t7\n-1\t0\ntrue\ttrue\n", "")
}

// Anyone who may write to a file may set its times to now.
func TestTouchAnotherUsersFile(t *testing.T) {
	if os.Getuid() != 0 || command == "" {
		t.Skip("needs to change user")
	}
	const nobody = 65534
	path := filepath.Join(t.TempDir(), "f")
	f, err := os.Create(path)
	if err != nil || f.Chmod(0o666) != nil {
		t.Fatal(err)
	}
	defer f.Close()
	program, err := os.Open(command)
	if err != nil {
		t.Fatal(err)
	}
	defer program.Close()
	// The descriptors reach both files past folders that only root may enter.
	cmd := exec.CommandContext(t.Context(), "/proc/self/fd/4", "-e", "print(require'lfs'.touch'/proc/self/fd/3')")
	cmd.Args[0], cmd.Dir, cmd.ExtraFiles = "luajitgo", "/", []*os.File{f, program}
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
	if got, err := cmd.CombinedOutput(); cmd.ProcessState == nil {
		t.Skip(err)
	} else if string(got) != "true\n" {
		t.Errorf("got %q", got)
	}
}

// openTerminal returns the two ends of a pseudo-terminal.
func openTerminal(t *testing.T) (keyboard, terminal *os.File) {
	fd, err := unix.Open("/dev/ptmx", unix.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if err != nil {
		t.Skip(err)
	}
	keyboard = os.NewFile(uintptr(fd), "ptmx")
	t.Cleanup(func() { keyboard.Close() })
	n, err := unix.IoctlGetInt(fd, unix.TIOCGPTN)
	if err != nil || unix.IoctlSetPointerInt(fd, unix.TIOCSPTLCK, 0) != nil || unix.IoctlSetWinsize(fd, unix.TIOCSWINSZ, &unix.Winsize{Row: 24, Col: 200}) != nil {
		t.Fatal("cannot set up a terminal: ", err)
	}
	if terminal, err = os.OpenFile(fmt.Sprint("/dev/pts/", n), os.O_RDWR|unix.O_NOCTTY, 0); err != nil {
		t.Skip(err)
	}
	return keyboard, terminal
}

func TestREPLLeavesTypedAheadInputAlone(t *testing.T) {
	keyboard, terminal := openTerminal(t)
	cmd := invocation{env: []string{"TERM=xterm"}}.prepare(t)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = terminal, terminal, terminal
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	terminal.Close()
	_ = keyboard.SetDeadline(time.Now().Add(2 * time.Minute))
	var screen []byte
	await := func(text string) {
		t.Helper()
		for buf := make([]byte, 4096); !strings.Contains(string(screen), text); {
			n, err := keyboard.Read(buf)
			if screen = append(screen, buf[:n]...); err != nil {
				t.Fatalf("no %q in %q: %v", text, screen, err)
			}
		}
	}
	await("\r> ")
	_, _ = io.WriteString(keyboard, "print(io.read():upper() .. '!')\rhello\ros.execute'read x; echo $x$x'\rho\r6 * 7\r")
	await("HELLO!")
	await("hoho")
	await("42\r\n")
	_, _ = io.WriteString(keyboard, "os.exit(0)\r")
	if err := cmd.Wait(); err != nil {
		t.Error(err)
	}
}
