package luajitgo

import "github.com/luajitgo/luajitgo/stdlib"

func libraryBit(name string) Libraries {
	switch name {
	case "package", "ffi":
		return LibPackage
	case "coroutine":
		return LibCoroutine
	case "table":
		return LibTable
	case "io":
		return LibIO
	case "os":
		return LibOS
	case "string":
		return LibString
	case "math":
		return LibMath
	case "utf8":
		return LibUTF8
	case "debug":
		return LibDebug
	case "bit":
		return LibBit
	case "lfs":
		return LibLFS
	case "jit":
		return LibJIT
	}
	return LibBase
}

func (s *State) openLibraries(selected Libraries) {
	for _, library := range stdlib.Libraries {
		if selected&libraryBit(library.Name) != 0 {
			library.Open(s.m, &s.host.Library)
		}
	}
	s.natives[nativeRequire] = s.m.Field(s.m.Globals, "require")
	if s.host.Library.Sandbox {
		s.seal()
	}
}
