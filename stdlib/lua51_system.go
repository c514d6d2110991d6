package stdlib

import (
	"runtime"
	"strings"
	"syscall"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib/internal/stdio"
	"github.com/luajitgo/luajitgo/stdlib/internal/sysfs"
)

func adaptIO51(m *interp.Machine, c *Config, t *gcrt.Table) {
	// Files have their methods in the metatable itself.
	meta := m.Field(m.Registry, fileType).Table()
	methods := m.Field(meta, "__index").Table()
	for name, fn, c := m.Advance(methods, 0); !name.IsNil(); name, fn, c = m.Advance(methods, c) {
		m.Set(meta, name, fn)
	}
	m.SetField(meta, "__index", meta.Value())
	removeFields(m, meta, "__name", "__close")
	setExports(m, t, []export{{name: "lines", fn: c.ioLines51}, {name: "open", fn: c.ioOpen51}})
}

func (c *Config) ioLines51(m *interp.Machine) int {
	if c.ioLines(m) > 1 {
		m.SetSize(m.Size() - 3)
	}
	return 1
}

// ioOpen51 leaves the mode to the C library, which reads only its first letter
// and a plus sign.
func (c *Config) ioOpen51(m *interp.Machine) int {
	name, mode := m.CheckString(1), m.OptString(2, "r")
	plain := mode[:min(len(mode), 1)]
	if strings.Contains(mode, "+") {
		plain += "+"
	}
	if !stdio.ValidMode(plain) {
		return systemFailure(m, name+": ", syscall.EINVAL)
	}
	m.SetSize(1)
	m.PushString(plain)
	return c.ioOpen(m)
}

func adaptOS51(m *interp.Machine, c *Config, t *gcrt.Table) {
	setExports(m, t, []export{{name: "difftime", fn: osDifftime51}})
	if !c.Sandbox {
		setExports(m, t, []export{{name: "execute", fn: c.osExecute51}, {name: "rename", fn: osRename51}})
	}
}

func osDifftime51(m *interp.Machine) int {
	return m.Return(interp.Narrowed(float64(m.CheckInt(1)) - float64(m.OptInt(2, 0))))
}

func osRename51(m *interp.Machine) int {
	from := checkPath(m, 1)
	return systemResult(m, from+": ", sysfs.Rename(from, checkPath(m, 2)))
}

// osExecute51 returns what C's system does.
func (c *Config) osExecute51(m *interp.Machine) int {
	files := c.watchedStreams(m)
	if m.Arg(1).IsNil() {
		if files.HasShell() {
			return m.Return(gcrt.Int(1))
		}
		return m.Return(gcrt.Int(0))
	}
	status, err := files.Execute(checkCommand(m))
	switch {
	case err != nil:
		status.Code = -1
	case !status.Signaled && runtime.GOOS != "windows":
		status.Code <<= 8
	}
	return m.Return(gcrt.Int(int64(status.Code)))
}
