package page

import (
	"strconv"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing/svg"
)

// An Element is part of a page. Pages are built from the same trees as drawings, which escape all text.
type Element = svg.Element

// Tag returns an element with the children that are not nil.
func Tag(name, class string, children ...*Element) *Element {
	return svg.New(name, class).Add(children...)
}

// Text returns an element that holds a text.
func Text(name, class, content string) *Element {
	return svg.New(name, class).Say(display.Block(content))
}

// Facts returns a list of names and their values.
func Facts(facts ...[2]string) *Element {
	list := Tag("dl", "")
	for _, fact := range facts {
		list.Add(Text("dt", "", fact[0]), Text("dd", "", fact[1]))
	}
	return list
}

// Notices returns a paragraph that stands out for each line.
func Notices(lines []string) (elements []*Element) {
	for _, line := range lines {
		elements = append(elements, Text("p", "notice", line))
	}
	return elements
}

// Trace returns the numbered steps of a run.
func Trace(labels []string) *Element {
	if len(labels) == 0 {
		return Text("p", "muted", "The run has no visible step.")
	}
	steps := Tag("ol", "trace")
	for i, label := range labels {
		steps.Add(Tag("li", "", Text("b", "", strconv.Itoa(i+1)), Text("span", "", display.Label(label))))
	}
	return steps
}
