package output

import (
	"cmp"
	"io"
	"sync"

	"golang.org/x/sys/cpu"
)

// An encoder gathers rows in one format, and writes them out in batches.
type encoder interface {
	// add reports whether the batch is now large enough to write.
	add(row []string) (full bool, err error)
	// flush writes the batch, and starts another.
	flush() error
}

// encode passes rows through encoders. Rows that come in parts are encoded on
// several threads, each part as one batch, and the batches are written in order.
// At most one part for each thread waits in memory, and one more.
func encode(rows Rows, newEncoder func() encoder) error {
	if rows.Parts != nil && rows.Threads > 1 {
		return encodeParts(rows, newEncoder)
	}
	e := newEncoder()
	for row := range rows.All {
		full, err := e.add(row)
		if full && err == nil {
			err = e.flush()
		}
		if err != nil {
			return err
		}
	}
	return e.flush()
}

// room returns the bytes that an encoder should start with. A buffer that grows to
// this size touches five times the memory, and page faults cost more than encoding.
func (r Rows) room() int {
	if r.Parts == nil {
		return 0 // most answers are short
	}
	return 256 << 10
}

// A job is an encoder at work on a part.
type job struct {
	encoder encoder
	done    sync.WaitGroup
	err     error
}

func (j *job) start(part Part) {
	j.done.Go(func() {
		var errAdd error
		errRead := part(func(row []string) bool {
			_, err := j.encoder.add(row)
			if err != nil {
				errAdd = err
			}
			return err == nil
		})
		j.err = cmp.Or(errRead, errAdd)
	})
}

func (j *job) finish() error {
	j.done.Wait()
	if j.err != nil {
		return j.err
	}
	return j.encoder.flush()
}

func encodeParts(rows Rows, newEncoder func() encoder) error {
	var running []*job // the oldest first
	defer func() {
		for _, j := range running {
			j.done.Wait() // they read an index, which the caller may close next
		}
	}()
	for part := range rows.Parts {
		var next *job
		if len(running) <= rows.Threads {
			next = &job{encoder: newEncoder()}
		} else {
			next, running = running[0], running[1:]
			if err := next.finish(); err != nil {
				return err
			}
		}
		running = append(running, next)
		next.start(part)
	}
	for _, j := range running {
		if err := j.finish(); err != nil {
			return err
		}
	}
	return nil
}

// A lineEncoder is the encoder of a format that is text.
type lineEncoder struct {
	w         io.Writer
	appendRow func(out []byte, row []string) []byte
	text      []byte
	_         cpu.CacheLinePad // from the encoder of another thread
}

// linesBytes is the size of a batch of lines, which is what a pipe holds on Linux.
const linesBytes = 64 << 10

// encodeLines writes what appendRow makes of each row. That function must be safe for concurrent use.
func encodeLines(w io.Writer, rows Rows, appendRow func(out []byte, row []string) []byte) error {
	return encode(rows, func() encoder {
		return &lineEncoder{w: w, appendRow: appendRow, text: make([]byte, 0, rows.room())}
	})
}

func (e *lineEncoder) add(row []string) (full bool, err error) {
	e.text = e.appendRow(e.text, row)
	return len(e.text) >= linesBytes, nil
}

func (e *lineEncoder) flush() error {
	_, err := e.w.Write(e.text)
	e.text = e.text[:0]
	return err
}
