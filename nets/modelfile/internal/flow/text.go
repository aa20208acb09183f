package flow

import (
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// Title returns the words for an element: its kind, and its name or else its ID.
func Title(kind, id, name string) string {
	if name = quoted(name); name != "" {
		return kind + " " + name
	}
	return strings.TrimSpace(kind + " " + clip(id))
}

// quoted returns a name on one line and in quotes, or nothing for a blank one.
func quoted(name string) string {
	if name = strings.Join(strings.Fields(clip(name)), " "); name == "" {
		return ""
	}
	return `"` + name + `"`
}

// maxTitle is two lines of text. A title is repeated in the name of each place beside its node.
const maxTitle = 160

func clip(text string) string {
	if len(text) <= maxTitle {
		return text
	}
	return strings.ToValidUTF8(text[:maxTitle], "") + "…"
}

// ParsePoint reads two coordinates. What is not a sensible number counts as zero.
func ParsePoint(x, y string) nets.Point {
	return nets.Point{X: xmltree.Coordinate(x), Y: xmltree.Coordinate(y)}
}
