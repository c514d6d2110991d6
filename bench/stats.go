package bench

import (
	"cmp"
	"math"
	"slices"
)

// summarise derives r's figures from its samples, of which there is at least one.
func (r *Result) summarise() {
	var seconds []float64
	for _, s := range r.Samples {
		seconds = append(seconds, s.Seconds)
		r.PeakBytes = max(r.PeakBytes, s.PeakBytes)
	}
	slices.Sort(seconds)
	n := len(seconds)
	r.MinSeconds, r.MaxSeconds = seconds[0], seconds[n-1]
	r.MedianSeconds = (seconds[(n-1)/2] + seconds[n/2]) / 2
}

// spread is half the range of the samples, as a share of their median.
func (r Result) spread() float64 {
	if r.MedianSeconds == 0 {
		return 0
	}
	return (r.MaxSeconds - r.MinSeconds) / 2 / r.MedianSeconds
}

// baseline is the engine that the chart scales to: lua5.4, or else the last.
func (r *Report) baseline() EngineName {
	var name EngineName
	for _, e := range r.Engines {
		if name = e.Name; name == Lua54 {
			break
		}
	}
	return name
}

// pairs lists the comparisons worth making: the first engine with every other,
// and those with the baseline. Beside LuaJIT, its interpreter counts only where it is faster.
func (r *Report) pairs() []Pair {
	var first, rest []Pair
	for i, e := range r.Engines {
		if i == 0 {
			continue
		}
		if e.Name == LuaJITInterpreter && i > 1 && r.Engines[i-1].Name == LuaJIT {
			first = append(first, Pair{r.Engines[0].Name, LuaJITBest})
		} else {
			first = append(first, Pair{r.Engines[0].Name, e.Name})
		}
		if base := r.baseline(); e.Name != base && base != r.Engines[0].Name {
			rest = append(rest, Pair{e.Name, base})
		}
	}
	return append(first, rest...)
}

// compare derives g's ratios and means from its results.
func (g *Group) compare(pairs []Pair) {
	for _, p := range pairs {
		var logs float64
		count := 0
		for i := range g.Workloads {
			w := &g.Workloads[i]
			top, bottom := w.trustedTime(p.Engine), w.trustedTime(p.Baseline)
			if w.Check == CheckFigures || top <= 0 || bottom <= 0 {
				continue
			}
			w.Ratios = append(w.Ratios, Ratio{p, top / bottom})
			logs += math.Log(top / bottom)
			count++
		}
		if count > 0 {
			g.Means = append(g.Means, Mean{Ratio{p, math.Exp(logs / float64(count))}, count})
		}
	}
}

// trustedTime returns an engine's median, or 0 if it has none that counts.
func (w Workload) trustedTime(name EngineName) float64 {
	if name == LuaJITBest {
		on, off := w.trustedTime(LuaJIT), w.trustedTime(LuaJITInterpreter)
		return cmp.Or(min(on, off), on, off)
	}
	for _, r := range w.Results {
		if r.Engine == name && r.Status == StatusOK {
			return r.MedianSeconds
		}
	}
	return 0
}

func (w Workload) ratio(p Pair) (float64, bool) {
	for _, r := range w.Ratios {
		if r.Pair == p {
			return r.Value, true
		}
	}
	return 0, false
}

func (g Group) mean(p Pair) (Mean, bool) {
	for _, m := range g.Means {
		if m.Pair == p {
			return m, true
		}
	}
	return Mean{}, false
}
