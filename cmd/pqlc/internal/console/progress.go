package console

import (
	"fmt"
	"strings"
	"time"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/display"
	"github.com/pqlc/pqlc/index"
)

const (
	// redrawInterval is also the wait before the first drawing, so that quick work shows none.
	redrawInterval = 100 * time.Millisecond
	barWidth       = 30
)

// A Bar shows the progress of indexing on standard error, if that is a terminal.
type Bar struct {
	console *Console
	stage   index.Stage
	// since is when the bar was last drawn, or the work began.
	since time.Time
	// shown is the width of the line on the screen.
	shown int
}

// NewBar returns a bar that shows nothing yet.
func (c *Console) NewBar() *Bar { return &Bar{console: c} }

// Update is a function for [index.Options.Progress].
func (b *Bar) Update(p index.Progress) {
	if p.Stage == index.Waiting {
		b.Clear()
		b.console.Notef("waiting for another writer of the index")
		return
	}
	if b.console.errFile == nil {
		return
	}
	if b.since.IsZero() {
		b.since = time.Now()
	}
	if time.Since(b.since) >= redrawInterval || b.shown > 0 && p.Stage != b.stage {
		b.draw(describe(p))
		b.since, b.stage = time.Now(), p.Stage
	}
}

func describe(p index.Progress) string {
	if p.Stage == index.Storing {
		return "storing"
	}
	filled := min(barWidth*p.Done/max(p.Total, 1), barWidth)
	bar := display.Pad(strings.Repeat("=", filled), barWidth)
	return fmt.Sprintf("analysing [%s] %s of %s", bar, display.Number(p.Done), display.Count(p.Total, "file"))
}

func (b *Bar) draw(line string) {
	if width := columns(b.console.errFile); width > 0 {
		line = line[:min(len(line), width-1)]
	}
	fmt.Fprint(b.console.Err, "\r", display.Pad(line, b.shown))
	b.shown = max(b.shown, len(line))
}

// Clear takes the bar off the screen. It can then show other work.
func (b *Bar) Clear() {
	if b.shown > 0 {
		fmt.Fprint(b.console.Err, "\r", strings.Repeat(" ", b.shown), "\r")
	}
	b.shown, b.since = 0, time.Time{}
}
