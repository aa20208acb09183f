package svg

import (
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"
)

// SVG does not wrap text, so lines are broken here, by the widths of Arial,
// which Helvetica and Liberation Sans share.

const (
	fontSize, smallestFont = 12, 9
	leading                = 1.17
	// maxLetters is more than any shape shows.
	maxLetters = 600
)

// widths has those of the printable ASCII characters, in thousandths of the font size.
var widths = [...]uint16{
	278, 278, 355, 556, 556, 889, 667, 191, 333, 333, 389, 584, 278, 333, 278, 278,
	556, 556, 556, 556, 556, 556, 556, 556, 556, 556, 278, 278, 584, 584, 584, 556,
	1015, 667, 667, 722, 722, 667, 611, 778, 722, 278, 500, 667, 556, 833, 722, 778,
	667, 778, 722, 667, 611, 722, 667, 944, 667, 667, 611, 278, 278, 278, 469, 556,
	333, 556, 556, 500, 556, 556, 278, 556, 556, 222, 222, 500, 222, 833, 556, 556,
	556, 556, 333, 500, 278, 556, 500, 722, 500, 500, 500, 334, 260, 334, 584,
}

// Width returns the width of a line at the usual font size.
func Width(line string) (width float64) {
	for _, r := range strings.TrimRight(line, " ") {
		if ' ' <= r && r <= '~' {
			width += float64(widths[r-' ']) / 1000
		} else {
			width += min(1, 0.6*float64(runewidth.RuneWidth(r)))
		}
	}
	return width * fontSize
}

// A Frame is the room for a text.
type Frame struct {
	// X is the middle of each line, or its start or end if the text's class says so.
	X, Y, Width, Height float64
	// Hang is the share of the text's height that lies below Y.
	Hang float64
}

// Text fits a text into a frame, in smaller type or cut short if need be. It is nil for no text.
func Text(class, text string, f Frame) *Element {
	letters := []rune(strings.Join(strings.Fields(text), " "))
	if len(letters) == 0 {
		return nil
	}
	// The modeller's own line breaks stand if they fit.
	lines, size := strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' }), float64(fontSize)
	if len(letters) > maxLetters || len(lines) < 2 || len(lines) > f.lines(size) || slices.ContainsFunc(lines, func(line string) bool { return Width(line) > f.Width }) {
		lines, size = f.fit(string(letters[:min(len(letters), maxLetters)]))
	}
	const baseline = 0.8 // of a line's height
	e, top := New("text", class).Numbers("font-size", size), f.Y-(1-f.Hang)*float64(len(lines))*size*leading
	for i, line := range lines {
		e.Add(New("tspan").Numbers("x y", f.X, top+(float64(i)+baseline)*size*leading).Say(strings.TrimRight(line, " ")))
	}
	return e
}

func (f Frame) lines(size float64) int { return max(1, int(f.Height/(size*leading))) }

func (f Frame) fit(text string) (lines []string, size float64) {
	for size = fontSize; ; size-- {
		room, most := f.Width*fontSize/size, f.lines(size)
		lines, whole := wrap(text, room)
		if len(lines) <= most && (whole || size == smallestFont) {
			return lines, size
		} else if size == smallestFont {
			return append(lines[:most-1], shorten(strings.Join(lines[most-1:], ""), room)), size
		}
	}
}

// wrap breaks a text at spaces and after punctuation. It reports whether no word had to be broken.
func wrap(text string, width float64) (lines []string, whole bool) {
	line := ""
	add := func(piece string) {
		if line != "" && Width(line+piece) > width {
			lines, line = append(lines, line), ""
		}
		line += piece
	}
	for whole = true; text != ""; {
		end := strings.IndexAny(text, " ./_-") + 1
		if end == 0 {
			end = len(text)
		}
		if word := text[:end]; Width(word) <= width {
			add(word)
		} else {
			whole = false
			for _, r := range word {
				add(string(r))
			}
		}
		text = text[end:]
	}
	return append(lines, line), whole
}

func shorten(text string, width float64) string {
	line := ""
	for _, r := range text {
		if line != "" && Width(line+string(r)+"…") > width {
			break
		}
		line += string(r)
	}
	return strings.TrimRight(line, " ") + "…"
}
