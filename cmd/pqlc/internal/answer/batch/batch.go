// Package batch answers a stream of lines, each a query or the values for one.
//
// One goroutine cuts the lines that have arrived into chunks, workers answer
// the chunks, and the caller's goroutine writes them in order. Output is
// flushed whenever it has caught up with the input, so that a program can send
// one query and wait for its answer.
package batch

import (
	"cmp"
	"context"
	"io"
	goruntime "runtime"
	"sync"
	"time"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime"
)

// A Batch says how to answer queries.
type Batch struct {
	Index   *index.Index
	Options runtime.Options
	// Name is what errors call the input.
	Name   string
	Parser Parser
	// Timeout, unless zero, is the time for each line.
	Timeout time.Duration
	// CountOnly gives a number for each query, instead of a JSON object with the paths.
	CountOnly bool
}

// A chunk is some consecutive lines and, once done is closed, their answers.
type chunk struct {
	lines []string
	// first is the number of the first line, counted from one.
	first int
	done  chan struct{}

	answers  []byte
	bad      []error
	warnings []string
	// fatal is a failure that is not the fault of a query.
	fatal error
}

const (
	// maxChunkLines is some hundred microseconds of work, against one to hand it over.
	maxChunkLines = 128
	// maxChunkPaths bounds the answers that wait in memory, when they list paths.
	maxChunkPaths = 1 << 16
	// chunksPerWorker may be under way at once, so that a slow one idles no worker.
	chunksPerWorker = 8
	// maxWarnings keeps a long run of unknown labels from flooding standard error.
	maxWarnings = 10
	// warnedLines are searched for unknown labels, which slows a query by a sixth.
	// A batch that a person wrote is shorter.
	warnedLines = 1000
)

// Run answers each line of the input, and returns the number of bad queries.
func (b *Batch) Run(ctx context.Context, in io.Reader, c *console.Console) (bad int, err error) {
	workers := cmp.Or(b.Options.Threads, goruntime.GOMAXPROCS(0))
	work, ordered := make(chan *chunk, workers*chunksPerWorker), make(chan *chunk, workers*chunksPerWorker)

	// The workers must have left the index before the caller closes it.
	var running sync.WaitGroup
	defer running.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	for range workers {
		running.Go(func() { newWorker(b).serve(ctx, work) })
	}

	var readErr error
	longest := b.chunkLines()
	go func() {
		defer close(ordered)
		readErr = distribute(ctx, in, workers, longest, ordered, work)
	}()
	if bad, err = b.write(ctx, ordered, c); err != nil {
		return bad, err
	}
	return bad, readErr
}

func (b *Batch) chunkLines() int {
	if b.CountOnly {
		return maxChunkLines
	}
	return min(maxChunkPaths/(b.Index.Len()+1)+1, maxChunkLines)
}

// distribute sends each chunk of the input first to the writer, then to the workers.
func distribute(ctx context.Context, in io.Reader, workers, longest int, ordered, work chan<- *chunk) error {
	next := 1
	for lines, err := range waitingLines(in) {
		if err != nil {
			return err
		}
		size := min(len(lines)/(workers*chunksPerWorker)+1, longest)
		for start := 0; start < len(lines); start += size {
			c := &chunk{lines: lines[start:min(start+size, len(lines))], first: next + start, done: make(chan struct{})}
			for _, to := range [...]chan<- *chunk{ordered, work} {
				select {
				case to <- c:
				case <-ctx.Done():
					return ctx.Err()
				}
			}
		}
		next += len(lines)
	}
	return nil
}

func (b *Batch) write(ctx context.Context, ordered <-chan *chunk, c *console.Console) (bad int, err error) {
	warned := map[string]bool{}
	for chunk := range ordered {
		select {
		case <-chunk.done:
		case <-ctx.Done():
			return bad, ctx.Err()
		}
		if _, err := c.Out.Write(chunk.answers); err != nil || chunk.fatal != nil {
			return bad, cmp.Or(err, chunk.fatal)
		}
		bad += len(chunk.bad)
		if b.CountOnly {
			for _, err := range chunk.bad {
				c.Report(err)
			}
		}
		for _, warning := range chunk.warnings {
			if !warned[warning] && len(warned) < maxWarnings {
				warned[warning] = true
				c.Warnf("%s", warning)
			}
		}
		if len(ordered) == 0 {
			if err := c.Out.Flush(); err != nil {
				return bad, err
			}
		}
	}
	return bad, nil
}
