package luajitgo

import (
	"context"
	"time"
)

// Collect runs a full collection and the finalizers that it finds due. Values
// that Go has dropped are freed once Go's own collector has noticed.
func (s *State) Collect(ctx context.Context) error {
	return s.perform(ctx, func() {
		s.host.Collect()
	})
}

// CollectFor does up to about budget of the collector's coming work, so that
// less falls on the calls that follow: a game offers it the slack of each
// frame. It returns at once if there is too little garbage to be worth it.
func (s *State) CollectFor(ctx context.Context, budget time.Duration) error {
	return s.perform(ctx, func() {
		if budget > 0 && !s.m.Finalizing() {
			s.m.CollectFor(budget)
		}
	})
}
