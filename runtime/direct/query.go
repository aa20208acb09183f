// Package direct is what the Go of `pqlc compile --emit go` calls. It is meant
// for generated code; a program that has a query as text should use package runtime.
//
// Generated code has no program to decode or bind. It narrows a set of [Models]
// by one stored fact after another, and computes sets of labels on a [Block] of
// models by one call for each row, column or product of a matrix. The registers
// and kernels under those calls are the runtime's own. Two things depend on the
// index, and so are left to this package: which postings hold a fact, and the
// order in which they are read. [Executes] and the counts search nets.
package direct

import (
	"cmp"
	"context"
	"runtime/debug"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime"
	"github.com/pqlc/pqlc/runtime/internal/budget"
	"github.com/pqlc/pqlc/runtime/internal/check"
	"github.com/pqlc/pqlc/runtime/internal/register"
	"github.com/pqlc/pqlc/runtime/internal/task"
)

// A Query is one question to an index. It is described by its other methods,
// and then asked once, by [Query.Count], [Query.Paths] or [Query.Rows], which
// report the first fault of any of them. It serves one goroutine.
type Query struct {
	ctx     context.Context
	index   *index.Index
	options runtime.Options
	err     error

	where func(*Models)
	// checks fail if the index lacks something that the query names.
	checks   []func() error
	written  []ir.Task
	resolved []task.Task
	table    *shape

	// room is for the next tasks, to spare an allocation for each. It starts in the query itself.
	room  []Task
	first struct {
		tasks   [2]Task
		written [2]ir.Task
	}
}

// New starts a query.
func New(ctx context.Context, ix *index.Index, options runtime.Options) *Query {
	q := &Query{ctx: ctx, index: ix, options: options, err: check.Options(options.Threshold, options.Threads, options.Memory)}
	q.options.Memory = cmp.Or(options.Memory, runtime.DefaultMemory)
	q.room, q.written = q.first.tasks[:], q.first.written[:0]
	return q
}

// Need names the facts that an index of an older format has to work out before they are read.
func (q *Query) Need(needed ...Fact) {
	for _, segment := range q.index.Segments() {
		needsWork := func(fact Fact) bool { return !segment.Stores(fact.stored()) || fact.stored().AboutRoles() }
		if !slices.ContainsFunc(needed, needsWork) {
			continue
		}
		columns := make([]index.Fact, len(needed))
		for i, fact := range needed {
			columns[i] = fact.stored()
		}
		q.checks = append(q.checks, func() error {
			_, err := q.index.Prepare(q.ctx, columns...)
			return err
		})
		return
	}
}

// Where gives the query its condition: a function that narrows all models to the answer.
func (q *Query) Where(narrow func(*Models)) { q.where = narrow }

// resolve checks the query against the index, and finds the labels of its tasks.
func (q *Query) resolve() (err error) {
	for _, check := range q.checks {
		q.err = cmp.Or(q.err, check())
	}
	if err := cmp.Or(q.err, q.ctx.Err()); err != nil {
		return err
	}
	options := task.Options{Similarity: q.options.Similarity, Threshold: runtime.DefaultThreshold}
	if options.Similarity == nil {
		options.Similarity = index.Words
	}
	if q.options.Threshold != nil {
		options.Threshold = *q.options.Threshold
	}
	meter := q.meter()
	q.resolved, err = task.Resolve(&meter, q.index, q.written, options)
	return err
}

func (q *Query) meter() budget.Meter {
	return budget.Meter{Context: q.ctx, Stage: "binding it", Limit: q.options.Memory}
}

// ask lends use the answer in each segment.
func (q *Query) ask(use func(*Models)) error {
	if err := q.resolve(); err != nil {
		return err
	}
	for _, segment := range q.index.Segments() {
		err := q.visit(segment, func(m *Models) {
			q.where(m)
			use(m)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// Count returns the number of matching models, or of those that LIMIT keeps.
func (q *Query) Count() (count int, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer q.index.Recover(&err)
	if err := q.ask(func(m *Models) { count += m.count() }); err != nil {
		return 0, err
	}
	if t := q.table; t != nil && t.Limit != nil && !t.Grouped() {
		count = min(count, *t.Limit)
	}
	return count, nil
}

// Paths returns the paths of the matching models. They are sorted, unless the
// query has a row for each model and an ORDER BY; such rows also heed LIMIT.
func (q *Query) Paths() (paths []string, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer q.index.Recover(&err)
	if t := q.table; t != nil && !t.Grouped() && (t.Limit != nil || len(t.OrderBy) > 0) {
		return q.pathsOfRows()
	}
	err = q.ask(func(m *Models) {
		models := m.bitmap()
		paths = slices.Grow(paths, int(models.GetCardinality()))
		for model := range roaring.Values(models) {
			paths = append(paths, m.run.Segment.Model(int(model)).Path())
		}
	})
	if err != nil {
		return nil, err
	}
	if len(q.index.Segments()) > 1 {
		slices.Sort(paths)
	}
	return paths, nil
}

// bitmap returns the models that are in scope.
func (m *Models) bitmap() *roaring.Bitmap {
	m.read()
	models := m.run.And(m.set, m.run.Scope())
	m.set = register.Set{}
	defer m.run.Release(models)
	list, words, _ := models.Stored()
	if words != nil {
		return roaring.FromDense(words, true)
	}
	return roaring.BitmapOf(list...)
}
