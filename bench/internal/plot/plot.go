// Package plot draws charts as SVG.
package plot

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"github.com/pqlc/pqlc/bench/internal/timing"
)

// A Chart shows positive figures on a logarithmic axis. With Categories it is a
// row of dots for each, and otherwise a line for each series over the values of X.
type Chart struct {
	// Name is that of the file, without its extension.
	Name       string    `json:"name"`
	Title      string    `json:"title"`
	Categories []string  `json:"categories,omitempty"`
	XLabel     string    `json:"x_label,omitempty"`
	X          []float64 `json:"x,omitempty"`
	// Measure says what the figures are. They are times in seconds.
	Measure string   `json:"measure"`
	Series  []Series `json:"series"`
}

// A Series has a time for each category or each X of its chart. Zero is not drawn.
type Series struct {
	Name    string    `json:"name"`
	Seconds []float64 `json:"seconds"`
}

// Add appends a time to the named series, which it creates if need be.
func (c *Chart) Add(series string, seconds float64) {
	for i := range c.Series {
		if s := &c.Series[i]; s.Name == series {
			s.Seconds = append(s.Seconds, seconds)
			return
		}
	}
	c.Series = append(c.Series, Series{series, []float64{seconds}})
}

// Save writes the chart into a folder, which it creates if need be.
func (c *Chart) Save(dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, c.Name+".svg"), c.SVG(), 0o666)
}

// Sizes in pixels.
const (
	width, margin  = 760.0, 24.0
	rowHeight      = 22.0
	linesHeight    = 280.0
	characterWidth = 7.0
)

// colours are Okabe and Ito's, which colour-blind readers can tell apart. Shapes differ too.
var (
	colours = [...]string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#999999", "#8c564b"}
	shapes  = [...]string{"m-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0", "m-4-4h8v8h-8z", "m0-5.5l5.5 5.5-5.5 5.5-5.5-5.5z", "m0-5l5 9h-10z"}
)

type canvas struct{ bytes.Buffer }

// SVG draws the chart.
func (c *Chart) SVG() []byte {
	var body, whole canvas
	fmt.Fprintf(&body, `<text x="%g" y="30" font-size="15" font-weight="600">%s</text>`+"\n", margin, escape(c.Title))
	top, height := body.legend(c.Series), 0.0
	if len(c.Categories) > 0 {
		height = body.dots(c, top)
	} else {
		height = body.lines(c, top)
	}
	fmt.Fprintf(&whole, `<svg xmlns="http://www.w3.org/2000/svg" width="%g" height="%g" viewBox="0 0 %[1]g %[2]g" role="img"`+
		` font-family="system-ui, sans-serif" font-size="12" fill="#222">`+"\n", width, height)
	fmt.Fprintf(&whole, "<title>%s</title>\n"+`<rect width="100%%" height="100%%" fill="#fff"/>`+"\n%s</svg>\n", escape(c.Title), body.Bytes())
	return whole.Bytes()
}

// legend returns where the plot begins below it.
func (v *canvas) legend(series []Series) (top float64) {
	x, y := margin, 54.0
	for i, s := range series {
		room := textWidth(s.Name) + 36
		if x > margin && x+room > width {
			x, y = margin, y+20
		}
		v.mark(i, x+5, y, s.Name)
		v.text(x+16, y+4, "start", s.Name)
		x += room
	}
	return y + 24
}

func (v *canvas) dots(c *Chart, top float64) (height float64) {
	names, left := make([]string, len(c.Categories)), margin
	for i, name := range c.Categories {
		names[i] = name
		if utf8.RuneCountInString(name) > 32 {
			names[i] = "…" + string([]rune(name)[utf8.RuneCountInString(name)-31:])
		}
		left = max(left, margin+textWidth(names[i])+12)
	}
	right, bottom := width-2*margin, top+rowHeight*float64(len(names))
	ticks, place := c.timeAxis(left, right)
	for _, tick := range ticks {
		v.rule(place(tick), top, place(tick), bottom, "#ddd")
		v.text(place(tick), bottom+16, "middle", timing.Duration(tick))
	}
	v.text((left+right)/2, bottom+36, "middle", c.Measure)
	for row, name := range names {
		y := top + rowHeight*(float64(row)+0.5)
		v.rule(left, y, right, y, "#f0f0f0")
		v.text(left-12, y+4, "end", name)
		for i, s := range c.Series {
			if seconds := s.Seconds[row]; seconds > 0 {
				v.mark(i, place(seconds), y, s.Name+": "+timing.Duration(seconds))
			}
		}
	}
	return bottom + 52
}

func (v *canvas) lines(c *Chart, top float64) (height float64) {
	left, right, bottom := margin+70, width-margin, top+linesHeight
	ticks, place := c.timeAxis(bottom, top)
	for _, tick := range ticks {
		v.rule(left, place(tick), right, place(tick), "#ddd")
		v.text(left-8, place(tick)+4, "end", timing.Duration(tick))
	}
	fmt.Fprintf(v, `<text transform="translate(%g %g) rotate(-90)" text-anchor="middle">%s</text>`+"\n", margin+4, (top+bottom)/2, escape(c.Measure))
	across := xAxis(c.X, left+32, right-32)
	for _, x := range c.X {
		v.rule(across(x), bottom, across(x), bottom+4, "#999")
		v.text(across(x), bottom+18, "middle", timing.Number(x))
	}
	v.text((left+right)/2, bottom+38, "middle", c.XLabel)
	for i, s := range c.Series {
		var points []string
		for at, seconds := range s.Seconds {
			if seconds > 0 {
				points = append(points, fmt.Sprintf("%.1f,%.1f", across(c.X[at]), place(seconds)))
				v.mark(i, across(c.X[at]), place(seconds), s.Name+": "+timing.Duration(seconds))
			}
		}
		fmt.Fprintf(v, `<polyline points="%s" fill="none" stroke="%s" stroke-width="1.5"/>`+"\n", strings.Join(points, " "), colours[i%len(colours)])
	}
	return bottom + 54
}

// timeAxis spans whole powers of ten around the chart's times.
func (c *Chart) timeAxis(from, to float64) (ticks []float64, place func(float64) float64) {
	low, high := math.Inf(1), math.Inf(-1)
	for _, s := range c.Series {
		for _, seconds := range s.Seconds {
			if seconds > 0 {
				low, high = min(low, math.Floor(math.Log10(seconds))), max(high, math.Floor(math.Log10(seconds))+1)
			}
		}
	}
	for power := low; power <= high; power++ {
		ticks = append(ticks, math.Pow(10, power))
	}
	return ticks, func(seconds float64) float64 { return from + (to-from)*(math.Log10(seconds)-low)/(high-low) }
}

// xAxis places ascending values, logarithmically if they span a factor of four or more.
func xAxis(values []float64, from, to float64) func(float64) float64 {
	if len(values) < 2 {
		return func(float64) float64 { return (from + to) / 2 }
	}
	low, high := values[0], values[len(values)-1]
	if low > 0 && high >= 4*low {
		return func(x float64) float64 { return from + (to-from)*math.Log(x/low)/math.Log(high/low) }
	}
	return func(x float64) float64 { return from + (to-from)*(x-low)/(high-low) }
}

func (v *canvas) rule(x1, y1, x2, y2 float64, colour string) {
	fmt.Fprintf(v, `<path d="M%.1f %.1fL%.1f %.1f" stroke="%s"/>`+"\n", x1, y1, x2, y2, colour)
}

func (v *canvas) text(x, y float64, anchor, text string) {
	fmt.Fprintf(v, `<text x="%.1f" y="%.1f" text-anchor="%s">%s</text>`+"\n", x, y, anchor, escape(text))
}

func (v *canvas) mark(series int, x, y float64, tip string) {
	fmt.Fprintf(v, `<path d="M%.1f %.1f%s" fill="%s" fill-opacity=".85"><title>%s</title></path>`+"\n",
		x, y, shapes[series%len(shapes)], colours[series%len(colours)], escape(tip))
}

func textWidth(text string) float64 { return characterWidth * float64(utf8.RuneCountInString(text)) }

func escape(text string) string {
	var escaped strings.Builder
	xml.EscapeText(&escaped, []byte(text)) // a Builder cannot fail
	return escaped.String()
}
