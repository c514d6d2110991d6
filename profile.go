package luajitgo

import (
	"errors"
	"io"
	"time"

	"github.com/luajitgo/luajitgo/internal/profile"
)

// A Profile says where a state spent its time: in which Lua functions and lines,
// and in which part of the engine.
type Profile struct{ samples *profile.Profile }

// StartProfile samples the state's calls about every millisecond, until
// [State.StopProfile]. It measures elapsed time, so waiting in a Go function
// counts, and the time between calls does not. Starting and stopping discard the
// compiled code. It fails if a profile has been started and not stopped.
func (s *State) StartProfile() error {
	if err := s.usable(); err != nil {
		return err
	}
	if s.sampler != nil {
		return errors.New("luajitgo: the state is already being profiled")
	}
	s.sampler = profile.Start(s.m, func() time.Duration { return s.host.JIT.Stats().CompileTime })
	return nil
}

// StopProfile returns the profile that [State.StartProfile] began, or nil if
// there is none. It may be called after Close.
func (s *State) StopProfile() *Profile {
	if !s.closed {
		s.mustBeOpen()
	}
	if s.sampler == nil {
		return nil
	}
	p := &Profile{s.sampler.Stop()}
	s.sampler = nil
	return p
}

// WritePprof writes the profile in the format that "go tool pprof" reads. Each
// sample has the label "tier": traces, interpreter, Go functions, collector or compiler.
func (p *Profile) WritePprof(w io.Writer) error {
	_, err := w.Write(p.samples.Pprof())
	return err
}

// WriteSummary writes each tier's share of the time, and the hottest lines. It
// is for people: its format may change.
func (p *Profile) WriteSummary(w io.Writer) error {
	_, err := io.WriteString(w, p.samples.Summary())
	return err
}
