package bench

import (
	"encoding/json"
	"fmt"
	"io"
	"time"
)

// The JSON form of a [Report] is a promise to tools. Within one version, fields
// keep their names, units and meanings. New fields, engines, groups, checks and
// statuses may appear, so readers ignore the fields that they do not know, and
// treat an unknown status as not "ok". Any other change raises the version.
const (
	FormatName    = "luajitgo-bench"
	FormatVersion = 1
)

// A Report holds the measurements of one invocation.
type Report struct {
	Format      string    `json:"format"`  // FormatName
	Version     int       `json:"version"` // FormatVersion
	Started     time.Time `json:"started"` // RFC 3339
	Machine     Machine   `json:"machine"`
	Runs        int       `json:"runs"`                  // samples asked for, per workload and engine
	Interrupted bool      `json:"interrupted,omitempty"` // some workloads were never reached
	Engines     []Engine  `json:"engines"`
	Groups      []Group   `json:"groups"`
	Notes       []string  `json:"notes,omitempty"` // for people: what was skipped, and why
}

// A Machine is where the measurements were taken.
type Machine struct {
	OS    string `json:"os"`   // as GOOS
	Arch  string `json:"arch"` // as GOARCH
	CPU   string `json:"cpu,omitempty"`
	Cores int    `json:"cores"`
}

// An Engine is one of the things compared.
type Engine struct {
	Name    EngineName `json:"name"`
	Version string     `json:"version,omitempty"` // its banner
	Options []string   `json:"options,omitempty"` // given before the script
}

// A GroupName identifies a set of workloads.
type GroupName string

// The groups.
const (
	GroupSuite     GroupName = "suite"     // the embedded suite
	GroupFiles     GroupName = "files"     // the user's scripts
	GroupAWFY      GroupName = "awfy"      // Are We Fast Yet
	GroupLuaJIT    GroupName = "luajit"    // LuaJIT's own benchmarks, as Lua 5.1
	GroupPrograms  GroupName = "programs"  // real programs
	GroupIdioms    GroupName = "idioms"    // everyday Lua on which a JIT tends to lose
	GroupLibrary   GroupName = "library"   // idioms that spend their time in the libraries
	GroupDebugging GroupName = "debugging" // idioms with hooks, errors and the debug library
	GroupCData     GroupName = "cdata"     // loops over the FFI's C data
	GroupHeap      GroupName = "heap"      // probes of object size and collector pauses
	GroupPauses    GroupName = "pauses"    // scenes in which a frame can stall
)

// A Group is a set of workloads that are averaged together.
type Group struct {
	Name      GroupName  `json:"name"`
	Title     string     `json:"title"`
	Workloads []Workload `json:"workloads"`
	Means     []Mean     `json:"geometric_means,omitempty"`
}

// A Check says how a workload's results were verified.
type Check string

// The checks. Under each of them a run must also exit with status 0.
const (
	CheckOutput  Check = "output"  // standard output was compared across runs and engines
	CheckSelf    Check = "self"    // the program verifies its own result
	CheckFigures Check = "figures" // the output is the measurement, and times are not compared
	CheckNone    Check = "none"    // the output changes from run to run on one engine
)

// A Workload is one program's results, in the order of [Report.Engines].
type Workload struct {
	Name    string   `json:"name"`
	Check   Check    `json:"check"`
	Legend  string   `json:"legend,omitempty"` // what [Sample.Figures] mean
	Results []Result `json:"results"`
	Ratios  []Ratio  `json:"ratios,omitempty"` // only between results that are "ok"
}

// A Status is the verdict on an engine's runs of a workload.
type Status string

// The statuses.
const (
	StatusOK      Status = "ok"
	StatusDiffers Status = "differs" // it ran and was timed, but printed something else
	StatusSkipped Status = "skipped" // the workload is not meant for this engine
	StatusFailed  Status = "failed"  // a run failed; there are no figures
)

// A Result sums up one engine's runs of a workload.
type Result struct {
	Engine        EngineName `json:"engine"`
	Status        Status     `json:"status"`
	Detail        string     `json:"detail,omitempty"` // for people: why the status is not "ok"
	MedianSeconds float64    `json:"median_seconds,omitempty"`
	MinSeconds    float64    `json:"min_seconds,omitempty"`
	MaxSeconds    float64    `json:"max_seconds,omitempty"`
	PeakBytes     int64      `json:"peak_bytes,omitempty"` // the largest among the samples
	Samples       []Sample   `json:"samples,omitempty"`    // in the order taken
}

// A Sample is one process, from start to exit.
type Sample struct {
	Seconds    float64 `json:"seconds"`              // wall clock
	CPUSeconds float64 `json:"cpu_seconds"`          // user and system, over all threads
	PeakBytes  int64   `json:"peak_bytes,omitempty"` // resident memory; absent where unknown
	Figures    string  `json:"figures,omitempty"`    // what it printed, under CheckFigures
}

// A Pair names the two sides of a comparison. The baseline may be [LuaJITBest].
type Pair struct {
	Engine   EngineName `json:"engine"`
	Baseline EngineName `json:"baseline"`
}

// A Ratio is the engine's median time over the baseline's: below 1 is faster.
type Ratio struct {
	Pair
	Value float64 `json:"ratio"`
}

// A Mean is the geometric mean of a group's ratios for one pair.
type Mean struct {
	Ratio
	Workloads int `json:"workloads"` // how many had that ratio
}

// WriteJSON writes r in the current format.
func (r *Report) WriteJSON(w io.Writer) error {
	enc := json.NewEncoder(w)
	enc.SetIndent("", "  ")
	enc.SetEscapeHTML(false)
	return enc.Encode(r)
}

// ReadReport reads what WriteJSON wrote. It refuses other documents and other
// versions by name.
func ReadReport(in io.Reader) (*Report, error) {
	data, err := io.ReadAll(in)
	if err != nil {
		return nil, err
	}
	// The header comes first, because another version's body may not decode.
	var header struct {
		Format  string `json:"format"`
		Version int    `json:"version"`
	}
	if err := json.Unmarshal(data, &header); err != nil {
		return nil, fmt.Errorf("not a benchmark report: %w", err)
	}
	if header.Format != FormatName {
		return nil, fmt.Errorf("not a benchmark report: its format is %q, not %q", header.Format, FormatName)
	}
	if header.Version != FormatVersion {
		return nil, fmt.Errorf("benchmark report has format version %d; this build reads version %d", header.Version, FormatVersion)
	}
	r := new(Report)
	if err := json.Unmarshal(data, r); err != nil {
		return nil, fmt.Errorf("damaged benchmark report: %w", err)
	}
	return r, nil
}
