// Package peer defines the engines that pqlc is measured against, and checks their answers.
package peer

import (
	"context"
	"fmt"
	"slices"

	"github.com/pqlc/pqlc/bench/internal/query"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime"
)

// An Engine answers queries with exact labels over the sound models of an index.
type Engine interface {
	Name() string
	// Prepare does all that can be done before the first run. It is not timed.
	Prepare(context.Context, query.Query) (Statement, error)
}

// A Statement is a prepared query, for one goroutine.
type Statement interface {
	Count(context.Context) (int, error)
	Digest(context.Context) (Digest, error)
	Close() error
}

// A Digest stands for a set of models, which are numbered through the segments
// of the index in turn. SQL can compute it, and so need not return a million rows.
type Digest struct {
	Count, Sum int64
	// Squares adds up the squares of the numbers, each modulo [Modulus].
	Squares int64
}

// Modulus is a prime that keeps [Digest.Squares] from overflowing.
const Modulus = 1_000_000_007

// Add takes in a model.
func (d *Digest) Add(model int) {
	d.Count++
	d.Sum += int64(model)
	d.Squares += int64(model) * int64(model) % Modulus
}

// A Referee compares answers over one index.
type Referee struct {
	// models are in path order, as answers are.
	models []numbered
}

type numbered struct {
	model  index.Model
	number int
}

// NewReferee returns a referee for an index.
func NewReferee(ix *index.Index) *Referee {
	models := make([]numbered, 0, ix.Len())
	for _, segment := range ix.Segments() {
		for m := range segment.Len() {
			models = append(models, numbered{segment.Model(m), len(models)})
		}
	}
	slices.SortFunc(models, func(a, b numbered) int { return a.model.Compare(b.model) })
	return &Referee{models}
}

// Digest returns that of the plan's answer, and checks the plan's count against it.
func (r *Referee) Digest(ctx context.Context, plan *runtime.Plan) (digest Digest, err error) {
	answer, err := plan.Run(ctx)
	if err != nil {
		return Digest{}, err
	}
	rest := r.models
	for model := range answer.Models() {
		at := slices.IndexFunc(rest, func(n numbered) bool { return n.model == model })
		if at < 0 {
			return Digest{}, fmt.Errorf("pqlc's answer has %s twice or out of order", model.Path())
		}
		digest.Add(rest[at].number)
		rest = rest[at+1:]
	}
	count, err := plan.Count(ctx)
	if err == nil && int64(count) != digest.Count {
		err = fmt.Errorf("pqlc counts %d models and lists %d", count, digest.Count)
	}
	return digest, err
}

// Check fails unless the statement's answer has pqlc's digest.
func Check(ctx context.Context, statement Statement, ours Digest) error {
	theirs, err := statement.Digest(ctx)
	if err == nil && theirs != ours {
		err = fmt.Errorf("the answers differ: pqlc has %+v and the peer %+v", ours, theirs)
	}
	return err
}
