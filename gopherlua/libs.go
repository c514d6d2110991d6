package lua

import (
	"math"
	"os"
	"runtime"
	"slices"
	"strings"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib"
)

// The names of the libraries.
const (
	BaseLibName      = ""
	LoadLibName      = "package"
	TabLibName       = "table"
	IoLibName        = "io"
	OsLibName        = "os"
	StringLibName    = "string"
	MathLibName      = "math"
	DebugLibName     = "debug"
	ChannelLibName   = "channel"
	CoroutineLibName = "coroutine"
)

// OpenLibs opens every library.
func (ls *LState) OpenLibs() {
	for _, open := range [...]LGFunction{OpenPackage, OpenBase, OpenTable, OpenIo, OpenOs,
		OpenString, OpenMath, OpenDebug, OpenChannel, OpenCoroutine} {
		ls.Pop(open(ls))
	}
}

// openLibrary opens one of the engine's libraries, and pushes its table. As with
// RegisterModule, one that is loaded already stays as it is, and the result is nil.
func (ls *LState) openLibrary(name string) *LTable {
	w := ls.w
	w.collectIfDue()
	fresh := w.m.Field(w.m.Loaded, name).Tag != gcrt.TagTable
	if fresh {
		i := slices.IndexFunc(stdlib.Libraries[:], func(l stdlib.Library) bool { return l.Name == name })
		stdlib.Libraries[i].Open(w.m, &w.Library)
	}
	lib := w.liftTable(w.m.Field(w.m.Loaded, name))
	if ls.Push(lib); !fresh {
		return nil
	}
	return lib
}

func (w *world) setNative(lib *LTable, name string, fn interp.Native) {
	w.m.SetField(lib.raw().Table(), name, w.m.NewFunction(fn, interp.BuiltinNone))
}

// OpenBase opens the basic functions.
func OpenBase(L *LState) int {
	if lib := L.openLibrary("_G"); lib != nil {
		lib.RawSetString("_GOPHER_LUA_VERSION", LString(PackageName+" "+PackageVersion))
	}
	return 1
}

// OpenPackage opens package, require and module.
func OpenPackage(L *LState) int {
	if lib := L.openLibrary(LoadLibName); lib != nil {
		path := LuaPathDefault
		if given := os.Getenv(LuaPath); given != "" {
			path = strings.ReplaceAll(given, ";;", ";"+path+";")
		}
		lib.RawSetString("path", LString(path))
		lib.RawSetString("cpath", LString(""))
		// Only the loaders for package.preload and package.path remain.
		loaders := lib.RawGetString("loaders").(*LTable)
		for loaders.Len() > 2 {
			loaders.Remove(-1)
		}
		L.G.Registry.RawSetString("_LOADERS", loaders)
	}
	return 1
}

func defaultPath() string {
	if runtime.GOOS == "windows" {
		return `.\?.lua`
	}
	return "./?.lua;/usr/local/share/lua/5.1/?.lua;/usr/local/share/lua/5.1/?/init.lua"
}

// OpenOs opens os, with setenv.
func OpenOs(L *LState) int {
	if lib := L.openLibrary(OsLibName); lib != nil {
		L.w.setNative(lib, "setenv", setEnvironmentVariable)
	}
	return 1
}

func setEnvironmentVariable(m *interp.Machine) int {
	if err := os.Setenv(strings.Clone(m.CheckString(1)), strings.Clone(m.CheckString(2))); err != nil {
		m.Push(gcrt.Nil)
		m.PushString(err.Error())
		return 2
	}
	return m.Return(gcrt.Bool(true))
}

// OpenCoroutine opens coroutine. Unlike Lua 5.1's, it takes Go functions too.
func OpenCoroutine(L *LState) int {
	if lib := L.openLibrary(CoroutineLibName); lib != nil {
		L.w.setNative(lib, "create", createCoroutine)
		L.w.setNative(lib, "wrap", wrapCoroutine)
	}
	return 1
}

func createCoroutine(m *interp.Machine) int {
	return m.Return(m.NewCoroutine(m.CheckFunction(1)).Value())
}

func wrapCoroutine(m *interp.Machine) int {
	return m.Return(m.Wrap(m.NewCoroutine(m.CheckFunction(1))))
}

// OpenTable opens table.
func OpenTable(L *LState) int { L.openLibrary(TabLibName); return 1 }

// OpenIo opens io.
func OpenIo(L *LState) int { L.openLibrary(IoLibName); return 1 }

// OpenString opens string.
func OpenString(L *LState) int { L.openLibrary(StringLibName); return 1 }

// OpenMath opens math. Its huge is finite, as hosts that encode it expect.
func OpenMath(L *LState) int {
	if lib := L.openLibrary(MathLibName); lib != nil {
		lib.RawSetString("huge", LNumber(math.MaxFloat64))
	}
	return 1
}

// OpenDebug opens debug.
func OpenDebug(L *LState) int { L.openLibrary(DebugLibName); return 1 }
