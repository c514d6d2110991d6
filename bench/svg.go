package bench

import (
	"fmt"
	"io"
	"math"
	"strings"
	"unicode"
)

// The chart's geometry, in pixels.
const (
	chartWidth = 760
	plotLeft   = 170
	plotWidth  = 490
	barHeight  = 12
	rowGap     = 9
)

// maxScale caps the axis, so that one outlier does not flatten every other bar.
// A longer bar stops at the edge, and its label gives the value.
const maxScale = 3

// A bar is one engine's time, as a multiple of the baseline's.
type bar struct {
	engine EngineName
	length float64 // 0 if there is nothing to draw
	label  string
}

type chartRow struct {
	name string
	mean bool
	bars []bar
}

type chart struct {
	strings.Builder
	y int // top of the space that is still free
}

// WriteSVG draws each workload's times as multiples of the baseline engine's.
func (r *Report) WriteSVG(w io.Writer) error {
	c := chart{y: 26}
	title := fmt.Sprintf("Time relative to %s (shorter is faster)", r.baseline())
	c.text(16, c.y, `font-size="16" font-weight="bold"`, title)
	c.text(16, c.y+18, `fill="#555"`, r.method())
	c.y += 40
	for i, e := range r.Engines {
		c.rect(16+i*140, c.y-10, barHeight, e.Name)
		c.text(34+i*140, c.y, "", string(e.Name))
	}
	for _, g := range r.Groups {
		base, title := r.baseline(), g.Title
		if _, ok := g.mean(Pair{r.Engines[0].Name, LuaJIT}); ok && g.Name == GroupLuaJIT {
			base, title = LuaJIT, title+", relative to "+string(LuaJIT)
		}
		if rows := r.chartRows(g, base); len(rows) > 0 {
			c.group(title, rows)
		}
	}
	_, err := fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]d" height="%[2]d" viewBox="0 0 %[1]d %[2]d" font-family="sans-serif" font-size="12" role="img">
<title>%[3]s</title>
<rect width="%[1]d" height="%[2]d" fill="#fff"/>
%[4]s</svg>
`, chartWidth, c.y+12, escapeXML(title), c.String())
	return err
}

func (r *Report) chartRows(g Group, base EngineName) (rows []chartRow) {
	for _, w := range g.Workloads {
		if w.Check == CheckFigures {
			continue
		}
		row := chartRow{name: w.Name}
		for _, result := range w.Results {
			if result.Status == StatusSkipped {
				continue
			}
			b := bar{engine: result.Engine, label: string(result.Status)}
			if result.Status == StatusOK {
				b.label = fmt.Sprintf("%.3f s", result.MedianSeconds)
				if unit := w.trustedTime(base); unit > 0 {
					b.length = result.MedianSeconds / unit
					if result.Engine != base {
						b.label = fmt.Sprintf("%.2f", b.length)
					}
				}
			}
			row.bars = append(row.bars, b)
		}
		rows = append(rows, row)
	}
	if len(rows) < 2 || len(g.Means) == 0 {
		return rows
	}
	means := chartRow{name: "geometric mean", mean: true}
	for _, e := range r.Engines {
		if m, ok := g.mean(Pair{e.Name, base}); ok {
			means.bars = append(means.bars, bar{e.Name, m.Value, m.label(g)})
		} else if e.Name == base {
			means.bars = append(means.bars, bar{e.Name, 1, "1.00"})
		}
	}
	return append(rows, means)
}

func (c *chart) group(title string, rows []chartRow) {
	scale, height := 1.0, 0
	for _, row := range rows {
		height += len(row.bars)*barHeight + rowGap
		for _, b := range row.bars {
			scale = max(scale, min(math.Ceil(b.length*4)/4, maxScale))
		}
	}
	pixels := func(length float64) int { return int(math.Round(min(length, scale) / scale * plotWidth)) }

	c.y += 34
	c.text(16, c.y, `font-size="14" font-weight="bold"`, title)
	for tick := 0.0; tick <= scale; tick += 0.25 {
		x, colour := plotLeft+pixels(tick), "#e4e4e4"
		if tick == 1 {
			colour = "#888"
		}
		fmt.Fprintf(c, `<path d="M%d %dv%d" stroke="%s"/>`+"\n", x, c.y+6, height, colour)
		c.text(x, c.y, `font-size="10" fill="#555" text-anchor="middle"`, fmt.Sprint(tick))
	}
	c.y += 10
	for _, row := range rows {
		style := `text-anchor="end"`
		if row.mean {
			style += ` font-weight="bold"`
		}
		name := []rune(row.name)
		if len(name) > 22 {
			name = append([]rune("…"), name[len(name)-21:]...)
		}
		c.text(plotLeft-8, c.y+len(row.bars)*barHeight/2+4, style, string(name))
		for _, b := range row.bars {
			c.rect(plotLeft, c.y, pixels(b.length), b.engine)
			if b.length > scale {
				b.label = "» " + b.label
			}
			c.text(plotLeft+pixels(b.length)+4, c.y+barHeight-3, `font-size="10"`, b.label)
			c.y += barHeight
		}
		c.y += rowGap
	}
}

func (c *chart) text(x, y int, attributes, s string) {
	fmt.Fprintf(c, `<text x="%d" y="%d" %s>%s</text>`+"\n", x, y, attributes, escapeXML(s))
}

// rect draws a bar in the engine's colour. The colours stay apart for readers
// who cannot tell red from green.
func (c *chart) rect(x, y, width int, e EngineName) {
	colour := "#999"
	switch e {
	case JIT:
		colour = "#0072b2"
	case Interpreter:
		colour = "#8ccbf0"
	case LuaJIT:
		colour = "#e69f00"
	case LuaJITInterpreter:
		colour = "#f5d48a"
	}
	fmt.Fprintf(c, `<rect x="%d" y="%d" width="%d" height="%d" fill="%s"/>`+"\n", x, y, width, barHeight-1, colour)
}

// escapeXML does without encoding/xml, which slows the command's start.
func escapeXML(s string) string {
	s = strings.Map(func(r rune) rune {
		if r < ' ' || r == 0xFFFE || r == 0xFFFF {
			return unicode.ReplacementChar
		}
		return r
	}, s)
	return strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&#34;", "'", "&#39;").Replace(s)
}
