package stdlib

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"strings"
	"sync"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/interp"
)

// searchPaths returns the initial package.path and package.cpath.
func (c *Config) searchPaths(d frontend.Dialect) (path, cpath string) {
	if c.Modules != nil {
		return "?.lua;?/init.lua", ""
	}
	if c.Sandbox {
		return "", ""
	}
	p := &pathsByDialect()[d.Version()]
	if c.IgnoreEnvironment {
		return p.lua.fallback, p.c.fallback
	}
	return p.lua.fromEnvironment(c), p.c.fromEnvironment(c)
}

// A pathSetting is a default path and the variables that override it.
type pathSetting struct {
	fallback  string
	variables [2]string // the versioned one first
}

type dialectPaths struct{ lua, c pathSetting }

var pathsByDialect = sync.OnceValue(func() (all []dialectPaths) {
	for d := frontend.Lua54; d <= frontend.Lua55; d++ {
		lua, c := defaultPaths(d.String())
		if d == frontend.Lua51 {
			lua, c = currentFolderFirst(lua), currentFolderFirst(c)
		}
		suffix := "_" + strings.ReplaceAll(d.String(), ".", "_")
		all = append(all, dialectPaths{
			pathSetting{lua, [2]string{"LUA_PATH" + suffix, "LUA_PATH"}},
			pathSetting{c, [2]string{"LUA_CPATH" + suffix, "LUA_CPATH"}},
		})
	}
	return all
})

// currentFolderFirst orders a path as Lua 5.1 does, which has no "./?/init.lua".
func currentFolderFirst(path string) string {
	others, current, _ := strings.Cut(path, ";."+string(filepath.Separator))
	current, _, _ = strings.Cut(current, ";")
	return "." + string(filepath.Separator) + current + ";" + others
}

// defaultPaths lists where LuaRocks and the system's packages install modules.
func defaultPaths(version string) (lua, c string) {
	luaDirs := []string{"/usr/local/share/lua/" + version, "/usr/local/lib/lua/" + version, "/usr/share/lua/" + version, "."}
	cDirs, extension := []string{"/usr/local/lib/lua/" + version}, ".so"
	switch runtime.GOOS {
	case "linux":
		cpu := runtime.GOARCH
		switch cpu {
		case "amd64":
			cpu = "x86_64"
		case "arm64":
			cpu = "aarch64"
		}
		cDirs = append(cDirs, "/usr/lib/"+cpu+"-linux-gnu/lua/"+version, "/usr/lib/lua/"+version)
	case "darwin":
		luaDirs[2] = "/opt/homebrew/share/lua/" + version
		cDirs = append(cDirs, "/opt/homebrew/lib/lua/"+version)
	case "windows":
		self, _ := os.Executable() // failing that, the paths are relative
		home := filepath.Dir(self)
		luaDirs = []string{home + `\lua`, home, home + `\..\share\lua\` + version, "."}
		cDirs, extension = []string{home, home + `\..\lib\lua\` + version}, ".dll"
	}
	const sep = string(filepath.Separator)
	for _, dir := range luaDirs {
		lua += ";" + dir + sep + "?.lua;" + dir + sep + "?" + sep + "init.lua"
	}
	for _, dir := range cDirs {
		c += dir + sep + "?" + extension + ";"
	}
	return lua[1:], c + cDirs[0] + sep + "loadall" + extension + ";." + sep + "?" + extension
}

// fromEnvironment returns the path, in which ";;" stands for the default.
func (p *pathSetting) fromEnvironment(c *Config) string {
	for _, name := range p.variables {
		value, set := c.getenv(name)
		if !set {
			continue
		}
		before, after, found := strings.Cut(value, ";;")
		if !found {
			return value
		}
		if before != "" {
			before += ";"
		}
		if after != "" {
			after = ";" + after
		}
		return before + p.fallback + after
	}
	return p.fallback
}

// searchPath returns the first readable file among the templates. If there is
// none, it pushes the list of those it tried. Its arguments must be rooted.
func (c *Config) searchPath(m *interp.Machine, name, templates, sep, replacement string) (file string, found bool) {
	if sep != "" {
		name = replaceWithinLimit(m, name, sep, replacement)
	}
	files := replaceWithinLimit(m, templates, "?", name)
	for file := range strings.SplitSeq(files, ";") {
		if c.readable(m, file) {
			return strings.Clone(file), true
		}
	}
	m.PushString("no file '" + replaceWithinLimit(m, files, ";", "'\n\tno file '") + "'")
	return "", false
}

// replaceWithinLimit is strings.ReplaceAll, whose result can be quadratic.
func replaceWithinLimit(m *interp.Machine, s, old, new string) string {
	const maxSearchBytes = 64 << 20
	size := int64(len(s)) + int64(strings.Count(s, old))*int64(len(new))
	if size > maxSearchBytes {
		m.Errorf("module search path is too long")
	}
	m.Spend(interp.ScanWork * interp.Work(size))
	m.Reserve(size)
	return strings.ReplaceAll(s, old, new)
}

func (c *Config) readable(m *interp.Machine, file string) bool {
	if c.Modules != nil {
		m.Spend(fileWork)
		info, err := fs.Stat(c.Modules, moduleFile(file))
		return err == nil && !info.IsDir()
	}
	f, err := c.open(m, file, "r")
	if err != nil {
		return false
	}
	_, _ = f.Close() // it was not written
	return true
}

func (c *Config) readModule(file string) (string, error) {
	data, err := fs.ReadFile(c.Modules, moduleFile(file))
	return string(data), err
}

// moduleFile spells a file's name as fs.FS wants it. A name that would lead
// outside becomes one that no careless implementation can resolve.
func moduleFile(file string) string {
	if file = path.Clean(filepath.ToSlash(strings.Clone(file))); !fs.ValidPath(file) {
		return "."
	}
	return file
}
