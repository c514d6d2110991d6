package stdlib

import (
	"cmp"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// The release of LuaJIT whose documents the dialect follows.
const (
	LuaJITVersion       = "LuaJIT 2.1.1787165859"
	luaJITVersionNumber = 20199
)

// LuaJIT's names for Go's systems and architectures.
var (
	luaJITSystems = map[string]string{
		"linux": "Linux", "android": "Linux", "darwin": "OSX", "ios": "OSX", "windows": "Windows",
		"freebsd": "BSD", "netbsd": "BSD", "openbsd": "BSD", "dragonfly": "BSD",
		"solaris": "POSIX", "illumos": "POSIX", "aix": "POSIX",
	}
	luaJITArchitectures = map[string]string{"amd64": "x64", "386": "x86"}
)

// openJIT returns the jit library of the LuaJIT dialect.
func openJIT(m *interp.Machine, _ *Config) *gcrt.Table {
	t := exportDictionary(m, 5, []export{
		{name: "on", fn: func(m *interp.Machine) int { return switchJIT(m, true) }},
		{name: "off", fn: func(m *interp.Machine) int { return switchJIT(m, false) }},
		{name: "flush", fn: jitFlush},
		{name: "status", fn: jitStatus},
		{name: "attach", fn: refuseInternal("jit.attach")},
		{name: "security", fn: refuseInternal("jit.security")},
	})
	m.SetField(t, "version", m.NewString(LuaJITVersion).Value())
	m.SetField(t, "version_num", gcrt.Int(luaJITVersionNumber))
	m.SetField(t, "os", m.NewString(cmp.Or(luaJITSystems[runtime.GOOS], "Other")).Value())
	m.SetField(t, "arch", m.NewString(cmp.Or(luaJITArchitectures[runtime.GOARCH], runtime.GOARCH)).Value())
	opt := exportTable(m, 0, []export{{name: "start", fn: jitOptStart}}).Value()
	m.SetField(t, "opt", opt)
	m.SetField(m.Loaded, "jit.opt", opt)
	return t
}

// internalModules show LuaJIT's bytecode, IR and machine code, of which there is none here.
var internalModules = []string{"jit.util", "jit.profile", "jit.v", "jit.dump", "jit.p", "jit.zone", "jit.bc", "jit.bcsave", "jit.vmdef"}

func absentInternal(name string) string {
	return name + " is absent: it shows the internals of LuaJIT, and this is luajitgo"
}

func refuseInternal(name string) interp.Native {
	return func(m *interp.Machine) int {
		m.Errorf("%s", absentInternal(name))
		return 0
	}
}

// excuseInternal explains a failure to find one of internalModules.
func excuseInternal(m *interp.Machine, module string) {
	if slices.Contains(internalModules, module) || strings.HasPrefix(module, "jit.dis_") {
		m.PushString("\n\t" + absentInternal(module))
	}
}

// switchJIT is jit.on and jit.off. Given a function, or true for the caller, they
// apply to that alone; then a second argument of true adds the functions inside
// it, and false selects only those.
func switchJIT(m *interp.Machine, on bool) int {
	fn := m.Arg(1)
	if fn.IsNil() {
		return enableJIT(m, on)
	}
	if caller, ok := m.Frame(m.Thread(), 1); ok && fn.Tag == gcrt.TagTrue {
		fn = caller.Value
	}
	if fn.Tag != gcrt.TagClosure {
		m.TypeError(1, "function")
	}
	scope := m.Arg(2).Tag
	m.SetCompilable(fn.Closure().Prototype(), on, scope != gcrt.TagFalse, scope == gcrt.TagTrue || scope == gcrt.TagFalse)
	return 0
}

// The names that jit.opt.start knows. Two have a meaning here; the others tune
// parts of LuaJIT's own compiler.
var (
	optimisationFlags      = []string{"fold", "cse", "dce", "fwd", "dse", "narrow", "loop", "abc", "sink", "fuse", "fma"}
	optimisationParameters = []string{
		"hotloop", "hotexit", "maxtrace", "maxrecord", "maxirconst", "maxside", "maxsnap", "minstitch",
		"tryside", "instunroll", "loopunroll", "callunroll", "recunroll", "sizemcode", "maxmcode",
	}
)

func jitOptStart(m *interp.Machine) int {
	for i := 1; i <= m.Size(); i++ {
		setting := checkScanned(m, i)
		name, digits, hasValue := strings.Cut(setting, "=")
		value, err := strconv.ParseUint(cmp.Or(digits, "0"), 10, 31)
		switch {
		case !hasValue && isOptimisationFlag(name):
		case !hasValue || err != nil || !slices.Contains(optimisationParameters, name):
			m.Errorf("unknown or malformed optimization flag '%s'", setting)
		case name == "hotloop" && m.JIT != nil:
			m.JIT.SetThresholds(max(int(value), 1), 0)
		case name == "hotexit" && m.JIT != nil:
			m.JIT.SetThresholds(0, max(int(value), 1))
		}
	}
	return 0
}

// isOptimisationFlag reports whether s is a level, or sets or clears a flag.
func isOptimisationFlag(s string) bool {
	for _, prefix := range [...]string{"", "+", "-", "no", "no-"} {
		if flag, ok := strings.CutPrefix(s, prefix); ok && slices.Contains(optimisationFlags, flag) {
			return true
		}
	}
	return len(s) == 1 && s[0]-'0' <= 9
}
