package stdlib

import (
	"os"
	"strings"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib/internal/stdio"
	"github.com/luajitgo/luajitgo/stdlib/internal/sysfs"
)

func openOS(m *interp.Machine, c *Config) *gcrt.Table {
	const harmless = 4
	functions := []export{
		{"clock", osClock, interp.BuiltinNone},
		{"date", osDate, interp.BuiltinNone},
		{"difftime", osDifftime, interp.BuiltinNone},
		{"time", osTime, interp.BuiltinNone},

		{"execute", c.osExecute, interp.BuiltinNone},
		{"exit", c.osExit, interp.BuiltinNone},
		{"getenv", c.osGetenv, interp.BuiltinNone},
		{"remove", osRemove, interp.BuiltinNone},
		{"rename", osRename, interp.BuiltinNone},
		{"setlocale", osSetlocale, interp.BuiltinNone},
		{"tmpname", osTmpname, interp.BuiltinNone},
	}
	if c.Sandbox {
		functions = functions[:harmless]
	}
	return exportDictionary(m, 0, functions)
}

// checkPath returns argument i on Go's heap, since package os keeps names in
// its files, errors and test logs.
func checkPath(m *interp.Machine, i int) string {
	m.Spend(fileWork)
	return strings.Clone(checkScanned(m, i))
}

// checkCommand is checkPath for a command in argument 1.
func checkCommand(m *interp.Machine) string {
	m.Spend(commandWork)
	return checkPath(m, 1)
}

func (c *Config) osExecute(m *interp.Machine) int {
	files := c.watchedStreams(m)
	if m.Arg(1).IsNil() {
		return m.Return(gcrt.Bool(files.HasShell()))
	}
	status, err := files.Execute(checkCommand(m))
	if err != nil {
		return systemFailure(m, "", err)
	}
	return commandResult(m, status)
}

func (c *Config) osExit(m *interp.Machine) int {
	code := 0
	if tag := m.Arg(1).Tag; tag == gcrt.TagFalse {
		code = 1
	} else if tag != gcrt.TagTrue {
		code = int(int32(m.OptInt(1, 0)))
	}
	closeState := m.Arg(2).Truthy()
	if c.Exit != nil {
		c.Exit(m, code, closeState)
	}
	if closeState {
		m.Finalize()
	}
	_ = c.CloseFiles() // the script chose the status
	os.Exit(code)
	return 0
}

func (c *Config) osGetenv(m *interp.Machine) int {
	if value, ok := c.getenv(checkScanned(m, 1)); ok {
		return m.Return(m.NewString(value).Value())
	}
	return m.Return(gcrt.Nil)
}

func osRemove(m *interp.Machine) int {
	name := checkPath(m, 1)
	return systemResult(m, name+": ", os.Remove(name))
}

func osRename(m *interp.Machine) int {
	return systemResult(m, "", sysfs.Rename(checkPath(m, 1), checkPath(m, 2)))
}

// osSetlocale knows only the C locale.
func osSetlocale(m *interp.Machine) int {
	locale := m.OptString(1, "")
	m.CheckOption(2, "all", "all", "collate", "ctype", "monetary", "numeric", "time")
	if locale == "" || locale == "C" || locale == "POSIX" {
		return m.Return(m.NewString("C").Value())
	}
	return m.Return(gcrt.Nil)
}

func osTmpname(m *interp.Machine) int {
	f, err := withDescriptor(m, stdio.CreateTemp)
	if err != nil {
		m.Errorf("unable to generate a unique filename (%v)", err)
	}
	f.Close()
	return m.Return(m.NewString(f.Name()).Value())
}
