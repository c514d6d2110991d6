// Game simulates thousands of scripted entities without a display, once with
// the JIT and once without, and prints the frame times.
//
//	go run ./examples/game [-entities 10000] [-frames 240] [-gif swarm.gif]
//
// world.go is the part to read: entities that live in Go, private globals for
// each, behaviours as coroutines, calls into Go and a hot reload.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"github.com/luajitgo/luajitgo"
)

// collectorBudget is the part of each frame that is offered to the collector.
const collectorBudget = 500 * time.Microsecond

type settings struct {
	entities, frames int
	gif              string
}

func main() {
	var s settings
	flag.IntVar(&s.entities, "entities", 10000, "how many entities to simulate")
	flag.IntVar(&s.frames, "frames", 240, "how many frames, of 1/60 s each")
	flag.StringVar(&s.gif, "gif", "", "write an animation to this `file`")
	flag.Parse()
	if _, err := compare(context.Background(), s, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "game:", err)
		os.Exit(1)
	}
}

// A result is what one run measured, and where it left the entities.
type result struct {
	frames    []time.Duration // sorted
	positions [][2]float64
	stats     luajitgo.Stats
}

func (r *result) milliseconds(percentile int) float64 {
	return r.frames[(len(r.frames)-1)*percentile/100].Seconds() * 1000
}

// compare plays the game both ways, and returns the run with the JIT.
func compare(ctx context.Context, s settings, out io.Writer) (*result, error) {
	if s.entities < 1 || s.frames < 1 {
		return nil, errors.New("-entities and -frames must be positive")
	}
	source, err := scripts.ReadFile("scripts/entity.lua")
	if err != nil {
		return nil, err
	}
	script, err := luajitgo.Compile("entity.lua", string(source), luajitgo.Lua54)
	if err != nil {
		return nil, err
	}
	var animation *film
	if s.gif != "" {
		animation = new(film)
	}
	on, err := play(ctx, script, s, true, animation)
	if err != nil {
		return nil, err
	}
	off, err := play(ctx, script, s, false, nil)
	if err != nil {
		return nil, err
	}

	fmt.Fprintf(out, "%d entities, %d frames, steering reloaded at frame %d\n\n", s.entities, s.frames, s.frames/2)
	fmt.Fprintln(out, "frame, ms     p50     p90     p99   worst   traces  GC pause  heap, MiB")
	for i, r := range []*result{on, off} {
		fmt.Fprintf(out, "%-9s %7.2f %7.2f %7.2f %7.2f %8d %9.2f %10.1f\n", []string{"JIT on", "JIT off"}[i],
			r.milliseconds(50), r.milliseconds(90), r.milliseconds(99), r.milliseconds(100),
			r.stats.JIT.Traces, r.stats.GCMaxPause.Seconds()*1000, float64(r.stats.HeapBytes)/(1<<20))
	}
	if why := on.stats.JIT.Unavailable; why != nil {
		fmt.Fprintln(out, "\nThe JIT is unavailable here:", why)
	}
	if !slices.Equal(on.positions, off.positions) {
		return nil, errors.New("the two runs left the entities in different places")
	}
	fmt.Fprintln(out, "\nBoth runs left every entity in the same place.")
	if animation != nil {
		err = animation.save(s.gif)
	}
	return on, err
}

func play(ctx context.Context, script *luajitgo.Chunk, s settings, jit bool, animation *film) (*result, error) {
	w, err := newWorld(ctx, script, s.entities, jit)
	if err != nil {
		return nil, err
	}
	defer w.lua.Close(ctx)
	r := new(result)
	for frame := range s.frames {
		start := time.Now()
		if frame == s.frames/2 {
			err = w.reload(ctx, "storm")
		}
		if err = errors.Join(err, w.step(ctx), w.lua.CollectFor(ctx, collectorBudget)); err != nil {
			return nil, fmt.Errorf("frame %d: %w", frame, err)
		}
		r.frames = append(r.frames, time.Since(start))
		if animation != nil && frame%framesPerPicture == 0 {
			animation.shoot(w.entities)
		}
	}
	slices.Sort(r.frames)
	for _, e := range w.entities {
		r.positions = append(r.positions, [2]float64{e.Pos.X, e.Pos.Y})
	}
	r.stats = w.lua.Stats()
	return r, nil
}
