package bench

import (
	"fmt"
	"io"
	"strings"
	"unicode/utf8"
)

// WriteTable writes r for people.
func (r *Report) WriteTable(w io.Writer) error {
	var b strings.Builder
	fmt.Fprintf(&b, "%s.\n", r.method())
	for _, e := range r.Engines {
		if e.Version != "" && e.Name != Interpreter && e.Name != LuaJITInterpreter {
			fmt.Fprintf(&b, "%s: %s\n", e.Name, e.Version)
		}
	}
	var notes []string
	for _, g := range r.Groups {
		r.writeTimes(&b, g)
		r.writeRatios(&b, g)
		for _, load := range g.Workloads {
			if load.Check == CheckFigures {
				writeFigures(&b, load)
			}
			notes = append(notes, load.notes()...)
		}
	}
	notes = append(notes, r.Notes...)
	if r.Interrupted {
		notes = append(notes, "interrupted before every workload had run")
	}
	if len(notes) > 0 {
		fmt.Fprintf(&b, "\nNotes\n  %s\n", strings.Join(notes, "\n  "))
	}
	_, err := io.WriteString(w, b.String())
	return err
}

func (r *Report) method() string {
	runs := fmt.Sprintf("median of %d runs", r.Runs)
	if r.Runs == 1 {
		runs = "one run"
	}
	m := r.Machine
	return fmt.Sprintf("Whole process, %s, on %s", runs, strings.TrimSpace(fmt.Sprintf("%d-core %s/%s %s", m.Cores, m.OS, m.Arch, m.CPU)))
}

func (r *Report) writeTimes(b *strings.Builder, g Group) {
	rows := [][]string{{""}}
	for _, e := range r.Engines {
		rows[0] = append(rows[0], string(e.Name))
	}
	for _, w := range g.Workloads {
		if w.Check == CheckFigures {
			continue
		}
		row := []string{w.Name}
		for _, result := range w.Results {
			row = append(row, result.cell())
		}
		rows = append(rows, row)
	}
	if len(rows) > 1 {
		fmt.Fprintf(b, "\n%s: median seconds, spread (half the range) and peak MiB\n", g.Title)
		writeColumns(b, rows)
	}
}

func (r Result) cell() string {
	if len(r.Samples) == 0 {
		return string(r.Status)
	}
	mark := ""
	if r.Status != StatusOK {
		mark = "!"
	}
	spread := "-"
	if len(r.Samples) > 1 {
		spread = fmt.Sprintf("±%.0f%%", 100*r.spread())
	}
	return fmt.Sprintf("%s%.3f %4s %6s", mark, r.MedianSeconds, spread, mebibytes(r.PeakBytes))
}

func mebibytes(n int64) string {
	if n == 0 {
		return "-"
	}
	return fmt.Sprintf("%.1f", float64(n)/(1<<20))
}

func (r *Report) writeRatios(b *strings.Builder, g Group) {
	if len(g.Means) == 0 {
		return
	}
	rows := [][]string{{"time of"}, {"over that of"}}
	for _, w := range g.Workloads {
		rows = append(rows, []string{w.Name})
	}
	rows = append(rows, []string{"geometric mean"})
	for _, m := range g.Means {
		column := []string{string(m.Engine), string(m.Baseline)}
		for _, w := range g.Workloads {
			cell := "-"
			if ratio, ok := w.ratio(m.Pair); ok {
				cell = fmt.Sprintf("%.2f", ratio)
			}
			column = append(column, cell)
		}
		column = append(column, m.label(g))
		for i := range rows {
			rows[i] = append(rows[i], column[i])
		}
	}
	fmt.Fprintf(b, "\n%s: ratios (below 1 is faster)\n", g.Title)
	writeColumns(b, rows)
}

// label owns up to a mean that leaves some of g's workloads out.
func (m Mean) label(g Group) string {
	if m.Workloads < len(g.Workloads) {
		return fmt.Sprintf("%.2f (%d of %d)", m.Value, m.Workloads, len(g.Workloads))
	}
	return fmt.Sprintf("%.2f", m.Value)
}

func writeFigures(b *strings.Builder, w Workload) {
	fmt.Fprintf(b, "\n%s: %s\n", w.Name, w.Legend)
	var rows [][]string
	for _, r := range w.Results {
		for _, s := range r.Samples {
			row := append([]string{string(r.Engine)}, strings.Fields(s.Figures)...)
			rows = append(rows, append(row, fmt.Sprintf("(%.2f s, peak %s MiB)", s.Seconds, mebibytes(s.PeakBytes))))
		}
	}
	writeColumns(b, rows)
}

func (w Workload) notes() (notes []string) {
	if w.Check == CheckNone {
		notes = append(notes, w.Name+" prints something else on each run, so outputs were not compared")
	}
	for _, r := range w.Results {
		if r.Status != StatusOK && r.Status != StatusSkipped {
			notes = append(notes, fmt.Sprintf("%s on %s: %s", w.Name, r.Engine, r.Detail))
		}
	}
	return notes
}

// writeColumns aligns the first column to the left and the rest to the right.
func writeColumns(b *strings.Builder, rows [][]string) {
	var widths []int
	for _, row := range rows {
		for i, cell := range row {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	for _, row := range rows {
		fmt.Fprintf(b, "  %-*s", widths[0], row[0])
		for i, cell := range row[1:] {
			fmt.Fprintf(b, "   %*s", widths[i+1], cell)
		}
		b.WriteByte('\n')
	}
}
