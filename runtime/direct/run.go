package direct

import (
	"cmp"
	"sync"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime/internal/atom"
	"github.com/pqlc/pqlc/runtime/internal/register"
	"github.com/pqlc/pqlc/runtime/internal/scan"
)

// A run is the scratch state of a query on one segment.
type run struct {
	scan.Scanner
	query *Query
	spare []*Models
	// held and postponed last to the end of the run.
	postponed []*Models
	held      []register.Set
	reader    atom.Reader
	// withAll is the first task to be looked up that has every label. Others like it take its labels.
	withAll *Task
}

var runs = sync.Pool{New: func() any { return new(run) }}

// visit lends use all models of a segment.
func (q *Query) visit(segment *index.Segment, use func(*Models)) error {
	r := runs.Get().(*run)
	r.query = q
	r.Start(q.ctx, scan.Options{Index: q.index, Threads: q.options.Threads, Unsound: q.options.Unsound, Memory: q.options.Memory}, segment)
	r.reader = atom.Reader{Segment: segment, Unsound: q.options.Unsound}
	m := r.all(nil)
	use(m)
	m.release()
	for _, set := range r.held {
		r.Release(set)
	}
	for _, m := range r.postponed {
		m.release()
	}
	r.query, r.reader.Segment, r.withAll, r.held, r.postponed = nil, nil, nil, r.held[:0], r.postponed[:0]
	err := r.Finish()
	runs.Put(r) // not deferred: a run that panicked is in no state to be reused
	return err
}

func (r *run) fail(err error) { r.Err = cmp.Or(r.Err, err) }

func (r *run) all(parent *Models) *Models {
	var m *Models
	if last := len(r.spare) - 1; last >= 0 {
		m, r.spare = r.spare[last], r.spare[:last]
	} else {
		m = &Models{run: r}
	}
	m.parent, m.set, m.started = parent, register.All, false
	return m
}
