package jit

import (
	"slices"

	"github.com/luajitgo/luajitgo/backend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/ir"
)

// trace is a trace from the start of its recording on.
type trace struct {
	id int64
	// A root has an anchor, and a side trace an exit of its parent.
	anchor *anchor
	from   *exit
	root   *trace
	// chain counts the side traces in a row that start at this instruction.
	chain int
	// unswitches says that it follows a hoisted guard, so that its loop needs a
	// variant, which it and its own side traces then link to.
	unswitches bool
	variant    *anchor
	// early says that it stems from an exit in its root's first iteration. See
	// review.go for that, its tally, a root's bypasses, and forks.
	early    bool
	tally    tally
	bypasses []*trace
	forks    []fork
	// expects has the types that a loop's root guards its slots to have.
	expects []slotTag

	code         gcrt.Addr // zero until it is compiled
	size, weight int
	children     []*trace
	// treeSize is the weight of a root's side traces. Policy reads weights and
	// not sizes, so that every target compiles the same traces.
	treeSize int
	// extent is the slot up to which the stack has been checked.
	extent ir.Slot
	dead   bool

	// pollLines has the line that ran before each poll for samples, by its PC.
	pollLines map[gcrt.Addr]int

	// The trace dies with any of weak, and keeps strings and shapes.
	weak, strings []gcrt.Addr
	shapes        []gcrt.ShapeID
	goStrings     []string
	shortcuts     []*interp.Shortcut
	pins          []pin
	subjects      []gcrt.Addr
}

// pin is a constant table, and the instruction that guards on its identity.
type pin struct {
	site  *site
	table gcrt.Addr
}

type slotTag struct {
	slot int16
	tag  gcrt.Tag
}

// exit is a way out of a compiled trace.
type exit struct {
	count    int32
	attempts uint8
	linked   bool
	backend.Exit
	trace *trace
	// views is where the addresses of its sunk views are, once a direct call has asked.
	views *shortList[*uint64]
}

// execSite is an instruction that a trace leaves to the interpreter.
type execSite struct {
	trace     *trace
	pc        gcrt.Addr
	base, top ir.Slot
	// The trace goes on if the instruction ends up here. A zero thenPC says
	// that the trace ends with it.
	thenPC   gcrt.Addr
	thenBase ir.Slot
}

// depend has t discarded when subject changes.
func (j *JIT) depend(t *trace, subject gcrt.Addr) {
	if slices.Contains(t.subjects, subject) {
		return
	}
	if j.dependents == nil {
		j.dependents = map[gcrt.Addr][]*trace{}
	}
	t.subjects = append(t.subjects, subject)
	j.dependents[subject] = append(j.dependents[subject], t)
}

// Changed implements [gcrt.Observer].
func (j *JIT) Changed(subject gcrt.Addr) {
	traces, ok := j.dependents[subject]
	if !ok {
		return
	}
	delete(j.dependents, subject)
	for _, t := range traces {
		j.discard(t, "an assumption changed")
	}
}

// discard makes t and its side traces unreachable. If one is in an OpExec, it
// does not go on after it.
func (j *JIT) discard(t *trace, why string) {
	if t.dead {
		return
	}
	t.dead = true
	if t.code == 0 {
		return
	}
	j.logf("[discard %d: %s]", t.id, why)
	j.deadBytes += t.size
	for _, child := range t.children {
		j.discard(child, "its parent was discarded")
	}
	if t.anchor != nil {
		t.anchor.install(nil)
	} else if !t.from.trace.dead {
		t.from.linked, t.from.count = false, 0
		if err := j.code.pages.Write(j.retarget(t.from, t.from.Stub)...); err != nil {
			j.disable(err)
		}
	}
}

func (j *JIT) retarget(e *exit, to gcrt.Addr) []backend.Patch {
	patches := make([]backend.Patch, len(e.Jumps))
	for i, site := range e.Jumps {
		patches[i] = backend.Patch{At: site, Code: j.target.Retarget(site, to)}
	}
	return patches
}

// disable turns the JIT off for good, because the system refused something.
func (j *JIT) disable(cause error) {
	j.unavailable = cause
	j.logf("[off: %v]", cause)
	j.SetEnabled(false)
}

// Flush implements [interp.Compiler]. No trace has a frame, so the pages can go
// even while one is in an OpExec.
func (j *JIT) Flush() {
	if j.code.pages != nil {
		j.stats.Flushes++
		j.logf("[flush]")
	}
	for _, t := range j.traces {
		if !t.dead && t.code != 0 && t.anchor != nil {
			t.anchor.install(nil)
		}
		t.dead = true
	}
	j.code.release()
	j.m.Charge(-j.charged)
	j.traces, j.young, j.exits, j.execs, j.dependents = nil, nil, nil, nil, nil
	j.weight, j.deadBytes, j.charged = j.weight/2, 0, 0
}

func (j *JIT) unchecked(major bool) []*trace {
	if major {
		return j.traces
	}
	return j.young
}

// Marking implements [gcrt.Observer].
func (j *JIT) Marking(major bool) {
	j.directs.release()
	for _, t := range j.unchecked(major) {
		if t.dead {
			continue
		}
		for _, s := range t.strings {
			j.m.Mark(gcrt.At[gcrt.String](s).Value())
		}
		for _, shape := range t.shapes {
			j.m.MarkShape(shape)
		}
	}
}

// Swept implements [gcrt.Observer].
func (j *JIT) Swept(major bool) {
	for _, t := range j.unchecked(major) {
		if t.dead || !slices.ContainsFunc(t.weak, func(a gcrt.Addr) bool { return !j.m.Marked(a) }) {
			continue
		}
		for _, p := range t.pins {
			p.site.transient = p.site.transient || !j.m.Marked(p.table)
		}
		j.discard(t, "a constant was collected")
	}
	isDead := func(t *trace) bool { return t.dead }
	j.young = slices.DeleteFunc(j.young, func(t *trace) bool { return t.dead || t.code != 0 })
	if !major {
		return
	}
	j.traces = slices.DeleteFunc(j.traces, isDead)
	for subject, traces := range j.dependents {
		if j.dependents[subject] = slices.DeleteFunc(traces, isDead); len(j.dependents[subject]) == 0 {
			delete(j.dependents, subject)
		}
	}
}
