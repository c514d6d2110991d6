package stdlib

import (
	"io"
	"os"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib/internal/stdio"
	"github.com/luajitgo/luajitgo/stdlib/internal/sysfs"
)

// The registry's keys for the metatables of lfs, as LuaFileSystem names them.
const (
	directoryType = "directory metatable"
	lockType      = "lock metatable"
)

// preloadLFS is the loader of a module with the interface of LuaFileSystem 1.8.
func preloadLFS(m *interp.Machine) int {
	defineType(m, directoryType, directoryClose, []export{{"next", directoryNext, interp.BuiltinNone}, {"close", directoryClose, interp.BuiltinNone}})
	defineType(m, lockType, lockFree, []export{{"free", lockFree, interp.BuiltinNone}})
	lib := exportTable(m, 2, []export{
		{"attributes", lfsAttributes, interp.BuiltinNone},
		{"chdir", lfsChdir, interp.BuiltinNone},
		{"currentdir", lfsCurrentDir, interp.BuiltinNone},
		{"dir", lfsDir, interp.BuiltinNone},
		{"link", lfsLink, interp.BuiltinNone},
		{"lock", lfsLock, interp.BuiltinNone},
		{"lock_dir", lfsLockDir, interp.BuiltinNone},
		{"mkdir", lfsMkdir, interp.BuiltinNone},
		{"rmdir", lfsRmdir, interp.BuiltinNone},
		{"setmode", lfsSetMode, interp.BuiltinNone},
		{"symlinkattributes", lfsSymlinkAttributes, interp.BuiltinNone},
		{"touch", lfsTouch, interp.BuiltinNone},
		{"unlock", lfsUnlock, interp.BuiltinNone},
	})
	m.SetField(lib, "_VERSION", m.NewString("LuaFileSystem 1.8.0").Value())
	m.SetField(lib, "_DESCRIPTION", m.NewString("luajitgo's built-in file-system library").Value())
	// Scripts written for LuaFileSystem rely on the global.
	m.Push(lib.Value())
	m.SetIndex(m.Globals.Value(), m.NewString("lfs").Value(), lib.Value())
	return 1
}

func defineType(m *interp.Machine, name string, release interp.Native, methods []export) {
	meta := exportTable(m, 2, []export{{"__gc", release, interp.BuiltinNone}, {"__close", release, interp.BuiltinNone}})
	m.SetField(meta, "__name", m.NewString(name).Value())
	m.SetField(meta, "__index", exportTable(m, 0, methods).Value())
	m.SetField(m.Registry, name, meta.Value())
}

// briefResult is systemResult for the functions that return no errno.
func briefResult(m *interp.Machine, err error) int {
	if err == nil {
		return m.Return(gcrt.Bool(true))
	}
	systemFailure(m, "", err)
	m.Pop()
	return 2
}

func lfsAttributes(m *interp.Machine) int        { return fileAttributes(m, true) }
func lfsSymlinkAttributes(m *interp.Machine) int { return fileAttributes(m, false) }

func fileAttributes(m *interp.Machine, follow bool) int {
	name, request := checkPath(m, 1), m.Arg(2)
	if !follow && request.Tag == gcrt.TagString && request.Str().View() == "target" {
		target, err := os.Readlink(name)
		if err != nil {
			return systemFailure(m, "could not obtain link target: ", err)
		}
		return m.Return(m.NewString(target).Value())
	}
	a, err := sysfs.Stat(name, follow)
	if err != nil {
		return systemFailure(m, "cannot obtain information from file '"+name+"': ", err)
	}
	fields := [...]struct {
		name  string
		value gcrt.Value
	}{
		{"mode", m.NewString(a.Kind()).Value()}, {"permissions", m.NewString(a.Permissions()).Value()},
		{"dev", m.Integer(a.Dev)}, {"ino", m.Integer(a.Ino)}, {"nlink", m.Integer(a.Nlink)},
		{"uid", m.Integer(a.UID)}, {"gid", m.Integer(a.GID)}, {"rdev", m.Integer(a.Rdev)},
		{"access", m.Integer(a.Access)}, {"modification", m.Integer(a.Modification)}, {"change", m.Integer(a.Change)},
		{"size", m.Integer(a.Size)}, {"blocks", m.Integer(a.Blocks)}, {"blksize", m.Integer(a.BlockSize)},
	}
	if request.Tag == gcrt.TagString || request.IsNumber() {
		for _, f := range fields {
			if f.name == m.CheckString(2) {
				return m.Return(f.value)
			}
		}
		m.Errorf("invalid attribute name '%s'", m.CheckString(2))
	}
	if request.Tag != gcrt.TagTable {
		request = m.NewTable(0, len(fields)+1).Value()
	}
	for _, f := range fields {
		m.SetField(request.Table(), f.name, f.value)
	}
	if a.Mode&os.ModeSymlink != 0 {
		if target, err := os.Readlink(name); err == nil {
			m.SetField(request.Table(), "target", m.NewString(target).Value())
		}
	}
	return m.Return(request)
}

func lfsChdir(m *interp.Machine) int {
	name := checkPath(m, 1)
	if err := os.Chdir(name); err != nil {
		text, _ := stdio.Describe(err)
		m.Push(gcrt.Nil)
		m.PushString("Unable to change working directory to '" + name + "'\n" + text + "\n")
		return 2
	}
	return m.Return(gcrt.Bool(true))
}

func lfsCurrentDir(m *interp.Machine) int {
	m.Spend(flushWork)
	dir, err := sysfs.WorkingDir()
	if err != nil {
		return systemFailure(m, "get_dir getcwd() failed: ", err)
	}
	return m.Return(m.NewString(dir).Value())
}

func lfsMkdir(m *interp.Machine) int { return systemResult(m, "", os.Mkdir(checkPath(m, 1), 0o775)) }
func lfsRmdir(m *interp.Machine) int { return systemResult(m, "", sysfs.RemoveDir(checkPath(m, 1))) }

func lfsLink(m *interp.Machine) int {
	link := os.Link
	if m.Arg(3).Truthy() {
		link = os.Symlink
	}
	return systemResult(m, "", link(checkPath(m, 1), checkPath(m, 2)))
}

func lfsTouch(m *interp.Machine) int {
	name := checkPath(m, 1)
	if m.Size() == 1 {
		return systemResult(m, "", sysfs.Touch(name))
	}
	var access int64
	if !m.Arg(2).IsNil() {
		access = interp.Truncate(m.CheckFloat(2))
	}
	return systemResult(m, "", sysfs.SetTimes(name, access, m.OptInt(3, access)))
}

// lfsSetMode has nothing to do, since every file is binary.
func lfsSetMode(m *interp.Machine) int {
	checkFile(m)
	m.CheckOption(2, "", "binary", "text")
	m.Push(gcrt.Bool(true))
	m.PushString("binary")
	return 2
}

func lfsLock(m *interp.Machine) int {
	f, mode := checkFile(m), m.CheckString(2)
	kind, ok := map[string]sysfs.LockKind{"r": sysfs.Shared, "w": sysfs.Exclusive, "u": sysfs.Unlock}[mode[:min(len(mode), 1)]]
	if !ok {
		m.Errorf("lock: invalid mode")
	}
	return lockRange(m, f, kind, 3)
}

func lfsUnlock(m *interp.Machine) int { return lockRange(m, checkFile(m), sysfs.Unlock, 2) }

func lockRange(m *interp.Machine, f *stdio.File, kind sysfs.LockKind, startArg int) int {
	if f.OS() == nil {
		return briefResult(m, os.ErrInvalid)
	}
	return briefResult(m, sysfs.Lock(f.OS(), kind, m.OptInt(startArg, 0), m.OptInt(startArg+1, 0)))
}

// A directoryLock holds the name of its lock file until it is freed.
type directoryLock struct{ file string }

func lfsLockDir(m *interp.Machine) int {
	file, lock := m.CheckString(1)+"/lockfile.lfs", &directoryLock{}
	m.Push(newObject(m, lock, lockType))
	if err := sysfs.CreateLockFile(file); err != nil {
		return briefResult(m, err)
	}
	lock.file = file
	return 1
}

func lockFree(m *interp.Machine) int {
	if lock := checkObject[*directoryLock](m, lockType); lock.file != "" {
		_ = os.Remove(lock.file) // someone else may have broken the lock
		lock.file = ""
	}
	return 0
}

// A directory is a listing in progress. Its file is nil once it is closed.
type directory struct {
	file  *os.File
	names []string
}

func (d *directory) close() {
	if d.file != nil {
		d.file.Close()
	}
	*d = directory{}
}

func lfsDir(m *interp.Machine) int {
	name := checkPath(m, 1)
	file, err := withDescriptor(m, func() (*os.File, error) { return sysfs.OpenDir(name) })
	if err != nil {
		text, _ := stdio.Describe(err)
		m.Errorf("cannot open %s: %s", name, text)
	}
	listing := newObject(m, &directory{file, []string{".", ".."}}, directoryType)
	m.Push(m.NewFunction(directoryNext, interp.BuiltinNone))
	m.Push(listing)
	m.Push(gcrt.Nil)
	m.Push(listing) // the loop closes it
	return 4
}

func directoryNext(m *interp.Machine) int {
	d := checkObject[*directory](m, directoryType)
	if d.file == nil {
		m.ArgError(1, "closed directory")
	}
	if len(d.names) == 0 {
		var err error
		if d.names, err = d.file.Readdirnames(256); len(d.names) == 0 {
			if d.close(); err != io.EOF && !os.IsNotExist(err) {
				text, _ := stdio.Describe(err)
				m.Errorf("cannot read directory: %s", text)
			}
			return 0
		}
	}
	m.PushString(d.names[0])
	d.names = d.names[1:]
	return 1
}

func directoryClose(m *interp.Machine) int {
	checkObject[*directory](m, directoryType).close()
	return 0
}
