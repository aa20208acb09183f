package console

import (
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/pqlc/pqlc/index"
)

const (
	// redrawInterval is also the wait before the first drawing, so that quick work shows none.
	redrawInterval = 100 * time.Millisecond
	barWidth       = 30
	// unknownTotal makes the library draw a spinner.
	unknownTotal = -1
)

// A Bar shows the progress of indexing on standard error, if that is a terminal.
type Bar struct {
	console *Console
	began   time.Time
	// shown is nil while nothing is on the screen. Otherwise it is drawn for stage.
	shown *progressbar.ProgressBar
	stage index.Stage
}

// NewBar returns a bar that shows nothing yet.
func (c *Console) NewBar() *Bar { return &Bar{console: c} }

// Update is a function for [index.Options.Progress].
func (b *Bar) Update(p index.Progress) {
	switch {
	case p.Stage == index.Waiting:
		b.Clear()
		b.console.Notef("waiting for another writer of the index")
	case b.console.errFile == nil:
	case b.began.IsZero():
		b.began = time.Now()
	case time.Since(b.began) >= redrawInterval:
		b.draw(p)
	}
}

func (b *Bar) draw(p index.Progress) {
	description, total := "analysing files", p.Total
	if p.Stage == index.Storing {
		description, total = "storing", 0
	}
	if total == 0 {
		total = unknownTotal
	}
	if b.shown == nil || b.stage != p.Stage || total != unknownTotal && b.shown.GetMax() != total {
		b.erase()
		b.stage, b.shown = p.Stage, progressbar.NewOptions(total,
			progressbar.OptionSetWriter(b.console.errFile),
			progressbar.OptionSetDescription(description),
			progressbar.OptionSetWidth(barWidth),
			progressbar.OptionShowCount(),
			progressbar.OptionThrottle(redrawInterval),
			progressbar.OptionSetSpinnerChangeInterval(0), // or a goroutine would draw over later output
			progressbar.OptionSetRenderBlankState(true),
		)
	}
	b.shown.Set(p.Done) // a bar that cannot be drawn is no reason to stop
}

func (b *Bar) erase() {
	if b.shown != nil {
		b.shown.Clear()
		b.shown = nil
	}
}

// Clear takes the bar off the screen. It can then show other work.
func (b *Bar) Clear() {
	b.erase()
	b.began = time.Time{}
}
