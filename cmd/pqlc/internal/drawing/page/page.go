// Package page is the frame and the style of the HTML files that pqlc writes.
// Such a file has no script, and refers to nothing outside itself, so it can be
// filed, mailed or printed.
package page

import (
	"bufio"
	"context"
	_ "embed"
	"errors"
	"io"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing/layout"
	"github.com/pqlc/pqlc/nets"
)

//go:embed page.css
var sharedStyle string

// A Writer streams a page. It keeps the first error, and then writes no more.
type Writer struct {
	ctx context.Context
	out *bufio.Writer
	err error
	// drawn is the bytes of the drawings so far.
	drawn int
}

// Start writes the head of a page. The style is added to the one that all pages share.
func Start(ctx context.Context, w io.Writer, title, style string) *Writer {
	page := &Writer{ctx: ctx, out: bufio.NewWriter(w)}
	page.markup(`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
`)
	page.Write(Text("title", "", title))
	page.markup("<style>\n" + sharedStyle + style + drawing.Style + "</style></head><body>\n")
	return page
}

// End completes the page, and returns the first error.
func (w *Writer) End() error {
	w.markup("</body></html>\n")
	return errors.Join(w.err, w.out.Flush())
}

// Fail keeps an error, which may be nil, unless there is an earlier one.
func (w *Writer) Fail(err error) {
	if w.err == nil {
		w.err = err
	}
}

// Failed reports whether there has been an error, so that a long page can stop at it.
func (w *Writer) Failed() bool { return w.err != nil }

// markup writes HTML as it is. It must hold none of a user's text.
func (w *Writer) markup(html string) {
	if w.err == nil {
		_, w.err = w.out.WriteString(html)
	}
	w.Fail(w.ctx.Err())
}

// Write writes the elements that are not nil.
func (w *Writer) Write(elements ...*Element) {
	for _, e := range elements {
		if e != nil {
			w.markup(e.XML() + "\n")
		}
	}
}

// maxDrawn bounds the bytes of a page's drawings at what a browser still opens:
// some two thousand of them.
const maxDrawn = 48 << 20

// Figure returns a drawing of a net, or a line that says why there is none.
func (w *Writer) Figure(net *nets.Net, marks drawing.Marks) *Element {
	if w.drawn > maxDrawn {
		return Text("p", "muted", "This page has no room for more drawings.")
	}
	picture, err := drawing.Picture(w.ctx, net, marks)
	if errors.Is(err, layout.ErrTooLarge) {
		return Text("p", "muted", "The model is too large to draw.")
	} else if err != nil {
		w.Fail(err)
		return nil
	}
	w.drawn += len(picture.XML())
	return Tag("figure", "", picture)
}
