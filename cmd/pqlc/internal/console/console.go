// Package console holds the standard streams. Results go to a buffered
// standard output, and messages, made safe for a terminal, to standard error.
package console

import (
	"bufio"
	"fmt"
	"io"
	"os"

	"golang.org/x/term"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/grammar"
)

// A Console is the streams of one command. It is not safe for concurrent use.
type Console struct {
	In io.Reader
	// Out keeps its first error, so checking the last Flush checks every write.
	Out *bufio.Writer
	Err io.Writer

	// outFile and errFile are nil unless the stream is a terminal.
	outFile, errFile *os.File
}

// outputBuffer is the capacity of a pipe on Linux.
const outputBuffer = 64 << 10

// New returns a console on the given streams.
func New(in io.Reader, out, err io.Writer) *Console {
	return &Console{
		In: in, Out: bufio.NewWriterSize(out, outputBuffer), Err: err,
		outFile: terminal(out), errFile: terminal(err),
	}
}

// To returns a console whose results go elsewhere. The caller must flush them.
func (c *Console) To(out io.Writer) *Console { return New(c.In, out, c.Err) }

func terminal(w io.Writer) *os.File {
	if file, ok := w.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		return file
	}
	return nil
}

// IsTerminal reports whether standard output is a terminal.
func (c *Console) IsTerminal() bool { return c.outFile != nil }

// IsWatched reports whether standard error is a terminal, where a person reads the messages.
func (c *Console) IsWatched() bool { return c.errFile != nil }

// IsInteractive reports whether both standard input and standard output are terminals.
func (c *Console) IsInteractive() bool {
	in, ok := c.In.(*os.File)
	return ok && c.IsTerminal() && terminal(in) != nil
}

// Width returns the columns of standard output, or zero if it has no limit.
func (c *Console) Width() int { return columns(c.outFile) }

func columns(file *os.File) int {
	if file == nil {
		return 0
	}
	width, _, err := term.GetSize(int(file.Fd()))
	if err != nil {
		return 0
	}
	return width
}

// WakeWriter is for after Ctrl-C, and may be called while another goroutine writes.
// Linux then empties a terminal's queue, but leaves a thread that waits for room in
// it asleep for ever. Setting the terminal's mode, even to the same one, wakes it.
func (c *Console) WakeWriter() {
	if c.outFile == nil {
		return
	}
	fd := int(c.outFile.Fd())
	if mode, err := term.GetState(fd); err == nil {
		term.Restore(fd, mode) // fails only if the terminal is gone, and then the write fails too
	}
}

// Printf writes one safe line of results.
func (c *Console) Printf(format string, args ...any) {
	c.Out.WriteString(display.Text(fmt.Sprintf(format, args...)))
	c.Out.WriteByte('\n')
}

// Failure returns the first error in writing results, so that a long listing can stop at it.
func (c *Console) Failure() error {
	_, err := c.Out.Write(nil)
	return err
}

// Document writes a text that must reach a file or a pipe unchanged. For a
// terminal it is made safe.
func (c *Console) Document(text string) {
	if c.IsTerminal() {
		text = display.Block(text)
	}
	c.Out.WriteString(text)
}

// Notef writes one safe line to standard error.
func (c *Console) Notef(format string, args ...any) {
	c.message(display.Text(fmt.Sprintf(format, args...)))
}

// Warnf is Notef for something that may be a mistake.
func (c *Console) Warnf(format string, args ...any) { c.Notef("warning: "+format, args...) }

// Report writes an error, or each of several joined ones, to standard error.
func (c *Console) Report(err error) {
	switch err := err.(type) {
	case *grammar.Error:
		c.message(err.Error()) // several lines, and safe already
	case interface{ Unwrap() []error }:
		for _, err := range err.Unwrap() {
			c.Report(err)
		}
	default:
		c.Notef("pqlc: %v", err)
	}
}

// message comes after the results so far, in case both streams go to one place.
func (c *Console) message(text string) {
	c.Out.Flush()
	io.WriteString(c.Err, text+"\n")
}
