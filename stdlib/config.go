package stdlib

import (
	"io"
	"io/fs"
	"os"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib/internal/stdio"
)

// Config is one state's link to the world outside it. The zero value is the
// process's own streams and files. It must not be shared, copied or changed
// once the libraries are open.
type Config struct {
	// A nil stream is the process's own.
	Stdin          io.Reader
	Stdout, Stderr io.Writer
	// Modules, if set, is where require looks in place of the file system.
	Modules fs.FS
	// IgnoreEnvironment disregards LUA_PATH and LUA_CPATH.
	IgnoreEnvironment bool
	// Sandbox leaves out all that reaches files or processes, and makes every
	// loader refuse binary chunks.
	Sandbox bool
	// FFI gives the LuaJIT dialect the module ffi, unless the state is a sandbox.
	FFI bool
	// TextOnly makes every loader refuse binary chunks.
	TextOnly bool
	// Exit is os.exit, and must not return. If it is nil, os.exit flushes all
	// files and ends the process.
	Exit func(m *interp.Machine, code int, closeState bool)

	files    stdio.Set
	ready    bool
	warnings warnings
	chunks   chunkLedger
	c        C // see AttachC
}

// streams returns the state's files.
func (c *Config) streams() *stdio.Set {
	if !c.ready {
		c.attachStreams()
	}
	return &c.files
}

func (c *Config) attachStreams() {
	stdin, stdout, stderr := c.Stdin, c.Stdout, c.Stderr
	if stdin == nil {
		stdin = os.Stdin
	}
	if stdout == nil {
		stdout = os.Stdout
	}
	if stderr == nil {
		stderr = os.Stderr
	}
	c.files.Init(stdin, stdout, stderr)
	c.ready = true
}

// print is the function print. As the reference does, it flushes each line and
// ignores a failure to write.
func (c *Config) print(m *interp.Machine) int {
	out, work := &c.streams().Stdout, meter{m, flushWork}
	for i := 1; i <= m.Size(); i++ {
		v := m.Arg(i)
		if !v.IsNumber() || m.MetatableOf(v) != 0 {
			v = m.ToString(v).Value()
		}
		work.add(textWork(v))
		if i > 1 {
			_ = out.Put("\t")
		}
		_ = writeValue(m, out, v)
	}
	_ = out.Put("\n")
	_ = out.Flush()
	return 0
}

// writeValue buffers a string or a number.
func writeValue(m *interp.Machine, f *stdio.File, v gcrt.Value) error {
	if v.Tag == gcrt.TagString {
		return f.Put(v.Str().View())
	}
	return f.PutBytes(m.AppendNumber(f.Scratch(), v))
}

// writeError writes to standard error at once.
func (c *Config) writeError(text string) {
	stderr := &c.streams().Stderr
	_ = stderr.Put(text) // there is nowhere left to report a failure
	_ = stderr.Flush()
}

// ReadLine reads a line of standard input, without its end, through the buffer
// that io.read uses. It reports false at the end of the input.
func (c *Config) ReadLine(m *interp.Machine) (string, bool) {
	text := newGatherer(m)
	last, ok, _ := c.watchedStreams(m).Stdin.ReadLine(false, text.spill)
	return text.goString(last), ok
}

// watchedStreams is streams for operations that can wait, which then heed the
// machine's interrupts.
func (c *Config) watchedStreams(m *interp.Machine) *stdio.Set {
	files := c.streams()
	if files.Poll == nil {
		files.Poll = func() {
			// Steps are not counted here, since they would depend on timing.
			if m.Interrupts()&interp.InterruptHost != 0 {
				m.Poll()
			}
		}
	}
	return files
}

// HasUnflushedFiles reports whether FlushFiles may have work to do.
func (c *Config) HasUnflushedFiles() bool { return c.files.Dirty() }

// FlushFiles writes out what every open file holds. A failure is reported to
// the script's next use of that file.
func (c *Config) FlushFiles() { c.files.FlushAll() }

// CloseFiles flushes and closes every file, and returns the first failure.
func (c *Config) CloseFiles() error {
	if !c.ready {
		return nil
	}
	return c.files.CloseAll()
}
