package ir

// SnapID names a snapshot of a trace. Zero is none.
type SnapID int32

// Slot is the number of a stack slot, relative to [Base].
type Slot int32

// NoTop says that the interpreter's Top needs no restoring.
const NoTop Slot = -1 << 30

// Position is where the interpreter resumes at an exit.
type Position struct {
	PC        uint64
	Base, Top Slot
	// Uncounted is the instructions that have run and that a count hook has yet to hear of.
	Uncounted int32
}

// Snapshot is the state that the interpreter resumes in at an exit.
type Snapshot struct {
	Position
	// Entries lists, in order, the live slots that differ from the stack.
	// Snapshots may share the slice, so a pass that changes it copies it.
	Entries []Entry
	// Objects describes the allocations that were sunk, to be made at the exit.
	Objects []Object
}

// Entry is the value of a slot. Bits is None if the tag is known to have no payload.
type Entry struct {
	Slot      Slot
	Tag, Bits Ref
	// Link says that Tag is a whole word: the slot opens a frame.
	Link bool
}

// Object is a sunk allocation.
type Object struct {
	ID   uint32
	Size int32
	// IsView says that it is to be looked up, not made; see [Inst.IsView].
	IsView bool
	Fields []Field
}

// Field is a store into a sunk allocation.
type Field struct {
	Place
	Value Ref
}

// EachRef calls visit with every reference in s, None included: each entry's
// tag and payload, then each object's fields.
func (s *Snapshot) EachRef(visit func(Ref)) {
	for i := range s.Entries {
		visit(s.Entries[i].Tag)
		visit(s.Entries[i].Bits)
	}
	for i := range s.Objects {
		for j := range s.Objects[i].Fields {
			visit(s.Objects[i].Fields[j].Value)
		}
	}
}

// AddSnapshot adds s to t.
func (t *Trace) AddSnapshot(s Snapshot) SnapID {
	t.Snapshots = append(t.Snapshots, s)
	return SnapID(len(t.Snapshots) - 1)
}

// CopyEntries returns a copy that is good until t is reset.
func (t *Trace) CopyEntries(entries []Entry) []Entry {
	if cap(t.entries)-len(t.entries) < len(entries) {
		t.entries = make([]Entry, 0, max(2*cap(t.entries), len(entries), 256))
	}
	start := len(t.entries)
	t.entries = append(t.entries, entries...)
	return t.entries[start:len(t.entries):len(t.entries)]
}
