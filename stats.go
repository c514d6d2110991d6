package luajitgo

import (
	"time"
)

// Stats describes a state's work so far.
type Stats struct {
	// HeapBytes is the size of the Lua objects, live or not yet collected.
	HeapBytes int64
	// GCCycles counts collections, minor and major.
	GCCycles int64
	// GCTime is the time spent collecting, and GCMaxPause the longest stretch.
	GCTime, GCMaxPause time.Duration
	// Steps counts the steps taken under [Options.MaxSteps].
	Steps int64

	JIT JITStats
}

// JITStats describes the JIT compiler's work so far.
type JITStats struct {
	// Unavailable says why this machine runs the interpreter alone, or is nil.
	Unavailable error
	// Traces counts the traces compiled, and Aborts the attempts given up.
	Traces, Aborts int64
	// Entries counts the passages from the interpreter to machine code, and
	// Exits the failed guards that led back.
	Entries, Exits int64
	// Flushes counts the times that all machine code was discarded.
	Flushes int64
	// InternalErrors counts the traces dropped for a fault in the compiler.
	// Scripts still run correctly, but any is worth a bug report.
	InternalErrors int64
	// CodeBytes is the size of the machine code.
	CodeBytes   int64
	CompileTime time.Duration
}

// Stats returns the state's statistics. It may be called after Close.
func (s *State) Stats() Stats {
	gc, j := s.m.Stats, s.host.JIT.Stats()
	return Stats{
		HeapBytes: s.m.Bytes(), GCCycles: gc.Cycles, GCTime: gc.Total, GCMaxPause: gc.MaxPause, Steps: s.stepsTaken(),
		JIT: JITStats{
			Unavailable: s.host.JIT.Unavailable(),
			Traces:      j.Traces, Aborts: j.Aborts, Entries: j.Entries, Exits: j.Exits, Flushes: j.Flushes,
			InternalErrors: j.InternalErrors, CodeBytes: j.CodeBytes, CompileTime: j.CompileTime,
		},
	}
}
