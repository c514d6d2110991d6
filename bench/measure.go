package bench

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"strings"
	"time"
)

// maxFigureRuns bounds the runs of a workload whose every output is shown.
const maxFigureRuns = 3

type measurer struct {
	engines  []engine
	runs     int
	timeout  time.Duration
	progress io.Writer
}

// A series is what one engine did with one workload. A failure ends it.
type series struct {
	engine  engine
	runs    []run
	failure error
}

var errOtherDialect = errors.New("it is written for another version of Lua")

// measureAll always returns a report. The error lists the results that are
// faults, and the end of ctx.
func (m *measurer) measureAll(ctx context.Context, groups []group) (*Report, error) {
	report := &Report{
		Format: FormatName, Version: FormatVersion, Runs: m.runs,
		Started: time.Now().UTC().Truncate(time.Second),
		Machine: Machine{OS: runtime.GOOS, Arch: runtime.GOARCH, CPU: cpuModel(), Cores: runtime.NumCPU()},
	}
	for _, e := range m.engines {
		report.Engines = append(report.Engines, e.Engine)
	}
	total, started := 0, 0
	for _, g := range groups {
		total += len(g.workloads)
	}
	var faults []error
	for _, g := range groups {
		measured := Group{Name: g.name, Title: g.title}
		for _, w := range g.workloads {
			if ctx.Err() != nil {
				break
			}
			started++
			fmt.Fprintf(m.progress, "[%d/%d] %s ", started, total, w.name)
			result := m.measure(ctx, w)
			fmt.Fprintln(m.progress)
			if ctx.Err() != nil {
				break
			}
			measured.Workloads = append(measured.Workloads, result)
			faults = append(faults, m.faults(w, result)...)
		}
		if len(measured.Workloads) > 0 {
			measured.compare(report.pairs())
			report.Groups = append(report.Groups, measured)
		}
	}
	if ctx.Err() != nil {
		report.Interrupted = true
		faults = append(faults, fmt.Errorf("benchmark interrupted: %w", context.Cause(ctx)))
	}
	return report, errors.Join(faults...)
}

func (m *measurer) measure(ctx context.Context, w workload) Workload {
	all := make([]series, len(m.engines))
	for i, e := range m.engines {
		all[i].engine = e
		if (w.lua51 || w.cdata) && e.Name == Lua54 {
			all[i].failure = errOtherDialect
		} else if w.inputFrom != nil && w.input == nil {
			w.input, all[i].failure = command(ctx, e, w, w.inputFrom).Output()
		}
	}
	rounds := m.runs
	if w.check == CheckFigures {
		rounds = min(rounds, maxFigureRuns)
	}
	for round := range rounds {
		for turn := range all {
			// Each round starts with another engine, so that none always follows the same one.
			s := &all[(round+turn)%len(all)]
			if s.failure != nil {
				continue
			}
			r, err := execute(ctx, s.engine, w, m.timeout)
			if s.failure = err; err != nil {
				fmt.Fprint(m.progress, "x")
				continue
			}
			s.runs = append(s.runs, r)
			fmt.Fprint(m.progress, ".")
		}
	}

	result := Workload{Name: w.name, Check: w.check, Legend: w.legend}
	for _, s := range all {
		result.Results = append(result.Results, s.result(w.check))
	}
	if w.check == CheckOutput {
		m.compareOutputs(ctx, w, all, &result)
	}
	return result
}

func (s series) result(check Check) Result {
	r := Result{Engine: s.engine.Name, Status: StatusOK}
	if s.failure != nil {
		r.Status, r.Detail = StatusFailed, s.failure.Error()
		if s.failure == errOtherDialect {
			r.Status = StatusSkipped
		}
		return r
	}
	for _, run := range s.runs {
		if check == CheckFigures {
			run.Figures = strings.TrimSpace(run.output.head)
		}
		r.Samples = append(r.Samples, run.Sample)
	}
	r.summarise()
	return r
}

// compareOutputs holds every run to the output of the most trusted engine.
func (m *measurer) compareOutputs(ctx context.Context, w workload, all []series, result *Workload) {
	trust := []EngineName{Lua54, LuaJIT, LuaJITInterpreter, Interpreter, JIT}
	if w.user {
		// A user's script is written for luajitgo, and may notice a peer.
		trust = []EngineName{Interpreter, JIT, Lua54, LuaJIT, LuaJITInterpreter}
	}
	var reference *series
	for _, name := range trust {
		if i := slices.IndexFunc(all, func(s series) bool { return s.engine.Name == name && s.failure == nil }); i >= 0 {
			reference = &all[i]
			break
		}
	}
	if reference == nil {
		return
	}
	want := reference.runs[0].output
	differs := func(r run) bool { return r.output.digest != want.digest }
	if !slices.ContainsFunc(all, func(s series) bool { return slices.ContainsFunc(s.runs, differs) }) {
		return
	}
	if w.user {
		// A script that prints times or addresses disagrees even with itself.
		varies := slices.ContainsFunc(reference.runs, differs)
		if !varies {
			again, err := execute(ctx, reference.engine, w, m.timeout)
			varies = err == nil && differs(again)
		}
		if varies {
			result.Check = CheckNone
			return
		}
	}
	for i, s := range all {
		if at := slices.IndexFunc(s.runs, differs); at >= 0 && s.failure == nil {
			result.Results[i].Status = StatusDiffers
			result.Results[i].Detail = fmt.Sprintf("output differs from %s: %s", reference.engine.Name, want.difference(s.runs[at].output))
		}
	}
}

// faults returns an error for each result that has no excuse.
func (m *measurer) faults(w workload, result Workload) (errs []error) {
	someRan := slices.ContainsFunc(result.Results, func(r Result) bool { return r.Status == StatusOK })
	for i, r := range result.Results {
		e := m.engines[i]
		excused := w.user && someRan && (r.Status == StatusFailed && e.peer != "" || e.otherDialect)
		if r.Status != StatusOK && r.Status != StatusSkipped && !excused {
			errs = append(errs, fmt.Errorf("%s on %s: %s", w.name, e.Name, r.Detail))
		}
	}
	return errs
}

// cpuModel names the processor where the system tells, and is "" elsewhere.
func cpuModel() string {
	info, err := os.ReadFile("/proc/cpuinfo")
	if err != nil {
		return ""
	}
	_, rest, _ := strings.Cut(string(info), "model name")
	return strings.TrimLeft(firstLine(rest), ": ")
}
