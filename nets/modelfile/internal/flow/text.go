package flow

import (
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/nets"
)

// Title returns the words for an element: its kind, and its name or else its ID.
func Title(kind, id, name string) string {
	if name = strings.Join(strings.Fields(clip(name)), " "); name != "" {
		return kind + ` "` + name + `"`
	}
	return strings.TrimSpace(kind + " " + clip(id))
}

// maxTitle is two lines of text. A title is repeated in the name of each place beside its node.
const maxTitle = 160

func clip(text string) string {
	if len(text) <= maxTitle {
		return text
	}
	return strings.ToValidUTF8(text[:maxTitle], "") + "…"
}

// maxCoordinate is far beyond any canvas, and small enough to add up safely.
const maxCoordinate = 1e9

// ParsePoint reads two coordinates. What is not a sensible number counts as zero.
func ParsePoint(x, y string) nets.Point {
	return nets.Point{X: coordinate(x), Y: coordinate(y)}
}

func coordinate(text string) float32 {
	if text == "" {
		return 0
	}
	// Some tools write the decimal comma of their locale.
	v, err := strconv.ParseFloat(strings.Replace(strings.TrimSpace(text), ",", ".", 1), 32)
	if err != nil || !(v > -maxCoordinate && v < maxCoordinate) {
		return 0
	}
	return float32(v)
}
