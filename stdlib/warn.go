package stdlib

import "strings"

// warnings is the state of [Config.Warn].
type warnings struct {
	on, continued bool
	unlabelled    bool // as in LuaJIT, whose only warnings are errors in finalizers
}

// Warn is the warning function of a state. It writes to standard error between
// the control messages "@on" and "@off".
func (c *Config) Warn(message string, more bool) {
	w := &c.warnings
	first := !w.continued
	w.continued = more
	if first && !more && strings.HasPrefix(message, "@") {
		w.on = message == "@on" || w.on && message != "@off"
		return
	}
	if !w.on {
		return
	}
	if first && !w.unlabelled {
		c.writeError("Lua warning: ")
	}
	if c.writeError(message); !more {
		c.writeError("\n")
	}
}
