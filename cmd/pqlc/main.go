// Command pqlc indexes process models and answers PQL queries about their behaviour.
//
// Run "pqlc --help" for its commands.
package main

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"syscall"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
)

// commands has a field for each command. Each has a method
// Run(*console.Console) error, and a method Help that gives an example.
type commands struct {
	Query   queryCmd   `cmd:"" group:"Ask" help:"Answer queries."`
	Explain explainCmd `cmd:"" group:"Ask" help:"Show a query's program and the labels that its tasks stand for."`
	Why     whyCmd     `cmd:"" group:"Ask" help:"Show why one model does or does not match a query."`
	Audit   auditCmd   `cmd:"" group:"Ask" help:"Check rules against every model, and fail if one is violated."`
	Shell   shellCmd   `cmd:"" group:"Ask" help:"Type queries, with history and completion."`
	Serve   serveCmd   `cmd:"" group:"Ask" help:"Serve a query editor that draws the models, and a JSON API."`

	Diff    diffCmd    `cmd:"" group:"Compare" help:"Show how the behaviour of two models, folders or indexes differs."`
	Similar similarCmd `cmd:"" group:"Compare" help:"List the models that behave most like one, or those that are equal."`

	Compile compileCmd `cmd:"" group:"Compile" help:"Compile a query file to a plan, or to Go."`
	Run     runCmd     `cmd:"" group:"Compile" help:"Answer the queries of a compiled plan."`
	Fmt     fmtCmd     `cmd:"" group:"Compile" help:"Lay out query files in the standard way."`

	Check  checkCmd  `cmd:"" group:"Inspect" help:"Say which models are sound, and why the others are not."`
	Bench  benchCmd  `cmd:"" group:"Inspect" help:"Time queries and plans, and generate collections to time them on."`
	Ls     lsCmd     `cmd:"" group:"Inspect" help:"List the models of the index, with their verdicts."`
	Show   showCmd   `cmd:"" group:"Inspect" help:"Show a model's attributes, labels and relations."`
	Labels labelsCmd `cmd:"" group:"Inspect" help:"List labels, or find those that are like a text."`
	Export exportCmd `cmd:"" group:"Inspect" help:"Write the Petri net that was analysed for a model."`
	Stats  statsCmd  `cmd:"" group:"Inspect" help:"Count what the index holds."`

	Index   indexCmd   `cmd:"" group:"Maintain" help:"Analyse model files and store them in the index."`
	Status  statusCmd  `cmd:"" group:"Maintain" help:"List what has changed in the model files since they were indexed."`
	Rm      rmCmd      `cmd:"" group:"Maintain" help:"Remove models from the index. Their files stay."`
	Mv      mvCmd      `cmd:"" group:"Maintain" help:"Move a model or a folder within the index."`
	Merge   mergeCmd   `cmd:"" group:"Maintain" help:"Copy in the models of other indexes, without analysing them again."`
	Compact compactCmd `cmd:"" group:"Maintain" help:"Merge the index's segments, and drop what was deleted."`
	Verify  verifyCmd  `cmd:"" group:"Maintain" help:"Compare every byte of the index with its checksum."`
	Reset   resetCmd   `cmd:"" group:"Maintain" help:"Empty the index."`

	Completion completionCmd `cmd:"" group:"Set up" help:"Print a Tab completion script for bash, zsh or fish."`
}

// The exit statuses. The last two are what a shell reports for SIGINT and SIGPIPE.
const (
	exitDone        = 0
	exitFindings    = 1
	exitFailed      = 2
	exitInterrupted = 130
	exitClosedPipe  = 141
)

// errFindings ends a command that has done its work, and has reported something amiss.
var errFindings = errors.New("done, with findings")

func main() {
	os.Exit(run(os.Args[1:], console.New(os.Stdin, os.Stdout, os.Stderr)))
}

// run carries out a command line and returns its exit status.
func run(args []string, c *console.Console) int {
	err := dispatch(args, c)
	if flushErr := c.Out.Flush(); flushErr != nil && (err == nil || err == errFindings) {
		err = flushErr
	}
	switch {
	case err == nil:
		return exitDone
	case err == errFindings:
		return exitFindings
	case errors.Is(err, syscall.EPIPE):
		return exitClosedPipe
	case errors.Is(err, context.Canceled):
		c.Notef("pqlc: interrupted")
		return exitInterrupted
	}
	c.Report(err)
	return exitFailed
}

// interruptible returns a context that the first Ctrl-C or SIGTERM ends; the
// second ends the process. It is for commands that have something to clean up.
// The others leave signals alone, and so stop at once.
func interruptible() (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}

// relaxCollector halves the collections of a command that makes much garbage
// and keeps little, unless the user has set GOGC. A still larger heap loses
// more to page faults and cache misses than it saves.
func relaxCollector() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(200)
	}
}

// delayFirstCollection spares most queries the one collection that they would
// meet, which takes as long as binding hundreds of locations. Later ones come as usual.
func delayFirstCollection() {
	if os.Getenv("GOGC") == "" {
		usual := debug.SetGCPercent(300)
		runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
	}
}

// raiseHeapFloor is for a command whose heap may grow large. It adds a fixed
// amount to the live heap until drop is called, so that collections are rare
// while the heap is small, and a large heap grows no further than it would.
func raiseHeapFloor() (drop func()) {
	ballast := make([]byte, 32<<20) // counts as live, but is never touched and so never resident
	return func() { runtime.KeepAlive(ballast) }
}
