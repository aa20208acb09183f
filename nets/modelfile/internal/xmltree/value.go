package xmltree

import (
	"strconv"
	"strings"
)

// IsTrue reports whether a text is a true flag, in any letter case.
func IsTrue(text string) bool {
	text = strings.TrimSpace(text)
	return text == "1" || strings.EqualFold(text, "true")
}

// IsFalse reports whether a text is a false flag. An empty one is neither true nor false.
func IsFalse(text string) bool {
	text = strings.TrimSpace(text)
	return text == "0" || strings.EqualFold(text, "false")
}

// Flag reads an attribute of the XML Schema type boolean.
func (e *Element) Flag(name string, byDefault bool) bool {
	if byDefault {
		return !IsFalse(e.Attr(name))
	}
	return IsTrue(e.Attr(name))
}

// LocalName strips the prefix, if any, from a qualified name.
func LocalName(name string) string {
	return strings.TrimSpace(name[strings.LastIndexByte(name, ':')+1:])
}

// maxCoordinate is far beyond any canvas, and small enough to add up safely.
const maxCoordinate = 1e9

// Coordinate reads a position or a size in a drawing. What is not a sensible number counts as zero.
func Coordinate(text string) float32 {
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
