// Package svg builds pictures, and pages around them, as trees of elements.
// A tree is written as XML for files, and as JSON for the workbench, which never
// parses markup. Either way, a user's text stays text.
package svg

import (
	"encoding/xml"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

// An Element has text or children.
type Element struct {
	Tag        string            `json:"tag"`
	Attributes map[string]string `json:"attributes,omitempty"`
	Text       string            `json:"text,omitempty"`
	Children   []*Element        `json:"children,omitempty"`
}

// New returns an element with the given classes, of which any may be empty.
func New(tag string, classes ...string) *Element {
	e := &Element{Tag: tag, Attributes: map[string]string{}}
	if class := strings.Join(strings.Fields(strings.Join(classes, " ")), " "); class != "" {
		e.Set("class", class)
	}
	return e
}

// Set sets an attribute, and returns the element.
func (e *Element) Set(name, value string) *Element {
	e.Attributes[name] = value
	return e
}

// Numbers sets each of the space-separated attributes to a value in turn.
func (e *Element) Numbers(names string, values ...float64) *Element {
	for i, name := range strings.Fields(names) {
		e.Set(name, Number(values[i]))
	}
	return e
}

// Add appends the children that are not nil.
func (e *Element) Add(children ...*Element) *Element {
	for _, child := range children {
		if child != nil {
			e.Children = append(e.Children, child)
		}
	}
	return e
}

// Say sets the text.
func (e *Element) Say(text string) *Element {
	e.Text = text
	return e
}

// Transform appends a step, such as translate or scale, to the element's transform.
func (e *Element) Transform(function string, values ...float64) *Element {
	step := Format(function+"("+strings.TrimSpace(strings.Repeat("# ", len(values)))+")", values...)
	return e.Set("transform", strings.TrimSpace(e.Attributes["transform"]+" "+step))
}

// Path returns a path. Each # of its data stands for the next value.
func Path(class, data string, values ...float64) *Element {
	return New("path", class).Set("d", Format(data, values...))
}

// Format replaces each # with the next value.
func Format(text string, values ...float64) string {
	var out strings.Builder
	for _, v := range values {
		before, after, _ := strings.Cut(text, "#")
		out.WriteString(before + Number(v))
		text = after
	}
	return out.String() + text
}

// Number writes a length to a hundredth of a pixel.
func Number(v float64) string {
	v = math.Round(v*100) / 100
	if v == 0 || math.IsNaN(v) || math.IsInf(v, 0) {
		return "0"
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}

// XML returns the element as markup. Every element has an end tag, so that it reads the same as HTML.
func (e *Element) XML() string {
	var out strings.Builder
	e.write(&out)
	return out.String()
}

func (e *Element) write(out *strings.Builder) {
	escape := func(text string) { xml.EscapeText(out, []byte(text)) } // a Builder cannot fail
	out.WriteString("<" + e.Tag)
	for _, name := range slices.Sorted(maps.Keys(e.Attributes)) {
		out.WriteString(" " + name + `="`)
		escape(e.Attributes[name])
		out.WriteByte('"')
	}
	out.WriteByte('>')
	escape(e.Text)
	for _, child := range e.Children {
		child.write(out)
	}
	out.WriteString("</" + e.Tag + ">")
}
