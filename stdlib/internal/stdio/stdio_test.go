package stdio

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"
)

func newSet(t *testing.T, stdin io.Reader) (*Set, *bytes.Buffer) {
	var out bytes.Buffer
	s := new(Set)
	s.Init(stdin, &out, &out)
	t.Cleanup(func() { s.CloseAll() })
	return s, &out
}

func open(t *testing.T, s *Set, name, mode string) *File {
	t.Helper()
	f, err := s.Open(name, mode)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func write(f *File, text string) error {
	return errors.Join(f.Put(text), f.EndWrite())
}

// gathered collects a spilled result.
type gathered []byte

func (g *gathered) spill(part []byte) { *g = append(*g, part...) }

func needShell(t *testing.T) {
	if runtime.GOOS == "windows" || !new(Set).HasShell() {
		t.Skip("no POSIX shell")
	}
}

// TestAgainstModel mixes every operation on one file, beside a slice that has
// no buffers to get wrong.
func TestAgainstModel(t *testing.T) {
	name := filepath.Join(t.TempDir(), "f")
	s, _ := newSet(t, nil)
	f := open(t, s, name, "w+")
	rng := rand.New(rand.NewPCG(1, 2))
	var model []byte
	pos := 0
	for step := range 4000 {
		size := rng.IntN(1 << rng.IntN(19))
		var got gathered
		switch rng.IntN(6) {
		case 0:
			data := bytes.Repeat([]byte{byte('a' + step%26)}, size)
			data = append(data, '\n')
			if err := write(f, string(data)); err != nil {
				t.Fatal(err)
			}
			model = append(model, make([]byte, max(0, pos+len(data)-len(model)))...)
			pos += copy(model[pos:], data)
		case 1:
			last, ok, err := f.ReadBytes(uint64(size), got.spill)
			got.spill(last)
			want := model[pos:min(pos+size, len(model))]
			if err != nil || ok != (pos < len(model)) || !bytes.Equal(got, want) {
				t.Fatalf("step %d: read %d gave %d bytes, %v, %v", step, size, len(got), ok, err)
			}
			pos += len(want)
		case 2:
			last, ok, err := f.ReadLine(true, got.spill)
			got.spill(last)
			want := model[pos : pos+bytes.IndexByte(model[pos:], '\n')+1]
			if err != nil || ok != (len(want) > 0) || !bytes.Equal(got, want) {
				t.Fatalf("step %d: line of %d bytes, want %d (%v)", step, len(got), len(want), err)
			}
			pos += len(want)
		case 3:
			target := rng.IntN(len(model) + 1)
			if got, err := f.Seek(int64(target-pos), io.SeekCurrent); err != nil || got != int64(target) {
				t.Fatalf("step %d: seek gave %d, %v; want %d", step, got, err, target)
			}
			pos = target
		case 4:
			if got, _ := f.Seek(0, io.SeekCurrent); got != int64(pos) {
				t.Fatalf("step %d: at %d, want %d", step, got, pos)
			}
		}
	}
	s.CloseAll()
	if got, _ := os.ReadFile(name); !bytes.Equal(got, model) {
		t.Error("the file differs from the model")
	}
}

func TestBufferingModes(t *testing.T) {
	for mode, want := range map[Buffering]string{Unbuffered: "a\nb", LineBuffered: "a\n", FullyBuffered: ""} {
		s, out := newSet(t, nil)
		s.Stdout.SetBuffering(mode)
		write(&s.Stdout, "a\nb")
		if out.String() != want {
			t.Errorf("mode %d wrote %q, want %q", mode, out, want)
		}
		if s.CloseAll(); out.String() != "a\nb" {
			t.Errorf("mode %d left %q at exit", mode, out)
		}
	}
}

func TestNumerals(t *testing.T) {
	for _, c := range []struct{ in, numeral, rest string }{
		{" \n-12.5e+3x", "-12.5e+3", "x"},
		{"0x1.8p1,", "0x1.8p1", ","},
		{".e+", ".", "e+"},
		{"--1", "-", "-1"},
		{"0xg", "0x", "g"},
		{"", "", ""},
		{strings.Repeat("1", 203), "", "111"},
	} {
		s, _ := newSet(t, iotest.OneByteReader(strings.NewReader(c.in)))
		_, _ = s.Stdin.SkipSpace(func(int) {})
		numeral, err := s.Stdin.ReadNumeral()
		got := string(numeral)
		rest, _ := s.Stdin.ReadAll(nil)
		if err != nil || got != c.numeral || string(rest) != c.rest {
			t.Errorf("%q: got %q then %q, %v", c.in, got, rest, err)
		}
	}
}

func TestFullDisk(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("needs /dev/full")
	}
	s, _ := newSet(t, nil)
	check := func(what string, err error) {
		t.Helper()
		if err == nil {
			t.Fatalf("%s succeeded", what)
		}
		if text, errno := Describe(err); text != "No space left on device" || errno != 28 {
			t.Errorf("%s: %s (%d)", what, text, errno)
		}
	}
	f := open(t, s, "/dev/full", "w")
	check("a large write", write(f, strings.Repeat("x", 5000)))
	if err := write(f, "x"); err != nil {
		t.Fatal("a small write was not buffered:", err)
	}
	check("flush", f.Flush())
	write(f, "x")
	s.FlushAll()
	check("the write after a quiet flush", write(f, "x"))
	write(f, "x")
	_, err := f.Close()
	check("close", err)
}

func TestCommands(t *testing.T) {
	needShell(t)
	s, out := newSet(t, nil)
	for line, want := range map[string]ExitStatus{"true": {}, "exit 3": {Code: 3}, "kill -9 $$": {true, 9}} {
		if got, err := s.Execute(line); err != nil || got != want {
			t.Errorf("%s: %v, %v", line, got, err)
		}
	}
	f, err := s.Pipe("tr a-z A-Z", true)
	if err != nil {
		t.Fatal(err)
	}
	write(f, "abc")
	if status, err := f.Close(); err != nil || !status.Success() || out.String() != "ABC" {
		t.Errorf("got %q, %v, %v", out, status, err)
	}
}

func TestPollStopsWaiting(t *testing.T) {
	needShell(t)
	s, _ := newSet(t, nil)
	calls := 0
	s.Poll = func() {
		if calls++; calls > 2 {
			panic("late")
		}
	}
	f, err := s.Pipe("exec sleep 60", false)
	if err != nil {
		t.Fatal(err)
	}
	for _, wait := range []func(){func() { f.ReadLine(false, nil) }, func() { f.Close() }} {
		func() {
			defer func() {
				if cause := recover(); cause != "late" {
					t.Errorf("ended with %v", cause)
				}
			}()
			wait()
		}()
	}
}
