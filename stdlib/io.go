package stdlib

import (
	"strings"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib/internal/stdio"
)

// fileType is the registry's key for the files' metatable, and their __name.
const fileType = "FILE*"

// A defaultFile is the registry's key for io.input or io.output.
type defaultFile string

const (
	defaultInput  defaultFile = "_IO_input"
	defaultOutput defaultFile = "_IO_output"
)

func openIO(m *interp.Machine, c *Config) *gcrt.Table {
	meta := exportTable(m, 2, []export{
		{"__gc", releaseFile, interp.BuiltinNone},
		{"__close", releaseFile, interp.BuiltinNone},
		{"__tostring", fileToString, interp.BuiltinNone},
	})
	m.SetField(meta, "__name", m.NewString(fileType).Value())
	m.SetField(meta, "__index", exportTable(m, 0, []export{
		{"read", fileRead, interp.BuiltinNone},
		{"write", fileWrite, interp.BuiltinNone},
		{"lines", fileLines, interp.BuiltinNone},
		{"flush", fileFlush, interp.BuiltinNone},
		{"seek", fileSeek, interp.BuiltinNone},
		{"close", fileClose, interp.BuiltinNone},
		{"setvbuf", fileSetBuffering, interp.BuiltinNone},
	}).Value())
	m.SetField(m.Registry, fileType, meta.Value())

	lib := exportDictionary(m, 3, []export{
		{"close", ioClose, interp.BuiltinNone},
		{"flush", ioFlush, interp.BuiltinNone},
		{"input", c.ioInput, interp.BuiltinNone},
		{"lines", c.ioLines, interp.BuiltinNone},
		{"open", c.ioOpen, interp.BuiltinNone},
		{"output", c.ioOutput, interp.BuiltinNone},
		{"popen", c.ioPopen, interp.BuiltinNone},
		{"read", ioRead, interp.BuiltinNone},
		{"tmpfile", c.ioTmpfile, interp.BuiltinNone},
		{"type", ioType, interp.BuiltinNone},
		{"write", ioWrite, interp.BuiltinNone},
	})
	files := c.watchedStreams(m)
	stdin, stdout := newFile(m, &files.Stdin), newFile(m, &files.Stdout)
	m.SetField(lib, "stdin", stdin)
	m.SetField(lib, "stdout", stdout)
	m.SetField(lib, "stderr", newFile(m, &files.Stderr))
	m.SetField(m.Registry, string(defaultInput), stdin)
	m.SetField(m.Registry, string(defaultOutput), stdout)
	return lib
}

// newFile wraps f. Should memory run out here, f stays in its Set until the state closes.
func newFile(m *interp.Machine, f *stdio.File) gcrt.Value { return newObject(m, f, fileType) }

// get returns the default file, which must be open.
func (d defaultFile) get(m *interp.Machine) (gcrt.Value, *stdio.File) {
	v := m.Field(m.Registry, string(d))
	f, ok := fileOf(m, v)
	if !ok || f.Closed() {
		m.Errorf("%s %s file is closed", m.Wording("standard", "default"), strings.TrimPrefix(string(d), "_IO_"))
	}
	return v, f
}

// withDescriptor runs an operation that needs a file descriptor. Scripts leave
// files to the collector, which sees only a few bytes in each, so it is run
// when there are none left.
func withDescriptor[T any](m *interp.Machine, open func() (T, error)) (T, error) {
	m.Spend(fileWork)
	f, err := open()
	if err != nil && stdio.OutOfDescriptors(err) && !m.Stopped() && !m.Finalizing() {
		m.Collect()
		return open()
	}
	return f, err
}

func (c *Config) open(m *interp.Machine, name, mode string) (*stdio.File, error) {
	m.Spend(interp.ScanWork.Times(len(name)))
	name = strings.Clone(name)
	return withDescriptor(m, func() (*stdio.File, error) { return c.files.Open(name, mode) })
}

// mustOpen returns the file named by argument 1.
func (c *Config) mustOpen(m *interp.Machine, mode string) gcrt.Value {
	name := m.CheckString(1)
	f, err := c.open(m, name, mode)
	if err != nil {
		text, _ := stdio.Describe(err)
		if m.Rules.Messages.Old() {
			m.ArgError(1, name+": "+text)
		}
		m.Errorf("cannot open file '%s' (%s)", name, text)
	}
	return newFile(m, f)
}

func (c *Config) ioOpen(m *interp.Machine) int {
	name, mode := m.CheckString(1), m.OptString(2, "r")
	m.Spend(interp.ScanWork.Times(len(mode)))
	if !stdio.ValidMode(mode) {
		m.ArgError(2, "invalid mode")
	}
	f, err := c.open(m, name, mode)
	if err != nil {
		return systemFailure(m, name+": ", err)
	}
	return m.Return(newFile(m, f))
}

func (c *Config) ioPopen(m *interp.Machine) int {
	command, mode := checkCommand(m), m.OptString(2, "r")
	if mode != "r" && mode != "w" {
		m.ArgError(2, "invalid mode")
	}
	f, err := withDescriptor(m, func() (*stdio.File, error) { return c.files.Pipe(command, mode == "w") })
	if err != nil {
		return systemFailure(m, command+": ", err)
	}
	return m.Return(newFile(m, f))
}

func (c *Config) ioTmpfile(m *interp.Machine) int {
	m.Spend(2 * fileWork)
	f, err := withDescriptor(m, c.files.Temporary)
	if err != nil {
		return systemFailure(m, "", err)
	}
	return m.Return(newFile(m, f))
}

func (c *Config) ioInput(m *interp.Machine) int  { return c.redirect(m, defaultInput, "r") }
func (c *Config) ioOutput(m *interp.Machine) int { return c.redirect(m, defaultOutput, "w") }

func (c *Config) redirect(m *interp.Machine, which defaultFile, mode string) int {
	if v := m.Arg(1); v.Tag == gcrt.TagString || v.IsNumber() {
		m.SetField(m.Registry, string(which), c.mustOpen(m, mode))
	} else if !v.IsNil() {
		checkFile(m)
		m.SetField(m.Registry, string(which), v)
	}
	return m.Return(m.Field(m.Registry, string(which)))
}

func (c *Config) ioLines(m *interp.Machine) int {
	m.SetSize(max(m.Size(), 1))
	if m.Arg(1).IsNil() {
		m.SetArg(1, m.Field(m.Registry, string(defaultInput)))
		return fileLines(m)
	}
	checkLineFormats(m)
	m.SetArg(1, c.mustOpen(m, "r"))
	m.Push(m.NewFunction(nextLineThenClose, interp.BuiltinNone, m.Values()...))
	m.Push(gcrt.Nil)
	m.Push(gcrt.Nil)
	m.Push(m.Arg(1)) // the loop closes it
	return 4
}

func ioClose(m *interp.Machine) int {
	if m.Size() == 0 {
		m.Push(m.Field(m.Registry, string(defaultOutput)))
	}
	return fileClose(m)
}

func ioFlush(m *interp.Machine) int {
	_, f := defaultOutput.get(m)
	m.Spend(flushWork)
	return systemResult(m, "", f.Sync())
}

func ioRead(m *interp.Machine) int {
	v, f := defaultInput.get(m)
	formats := m.Size()
	m.Push(v) // a finalizer that runs during the read could change the default
	n, err := read(m, f, 1, formats)
	if err != nil {
		return systemFailure(m, "", err)
	}
	return n
}

func ioWrite(m *interp.Machine) int {
	v, f := defaultOutput.get(m)
	return write(m, v, f, 1)
}

func ioType(m *interp.Machine) int {
	switch f, ok := fileOf(m, m.CheckAny(1)); {
	case !ok:
		m.Push(gcrt.Nil)
	case f.Closed():
		m.PushString("closed file")
	default:
		m.PushString("file")
	}
	return 1
}
