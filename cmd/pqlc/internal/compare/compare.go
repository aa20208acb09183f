// Package compare says how the behaviour of two models, or of two collections,
// differs: in labels, in the relations between them, and by a shortest trace that
// only one has.
//
// Everything that it reports follows from the traces, so a model that is only
// drawn differently has no difference. The traces cost a search of both nets.
// The relations are read from their matrices.
package compare

import (
	"context"
	"errors"
	"fmt"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

// A Model is one side of a comparison.
type Model struct {
	Path      string
	Net       *nets.Net
	Relations *nets.Relations
}

// Stored reads a model of an index, which must have a run.
func Stored(m index.Model) (Model, error) {
	if !m.Queryable() {
		return Model{}, fmt.Errorf("%s cannot be compared, as it is %s: %s", m.Path(), m.Verdict(), m.Reason())
	}
	net, err := m.Net()
	if err != nil {
		return Model{}, err
	}
	relations := m.Relations()
	if net == nil || len(relations.PairFacts) == 0 {
		return Model{}, fmt.Errorf("%s cannot be compared, as the order of its tasks is not stored; index it again", m.Path())
	}
	return Model{m.Path(), net, relations}, nil
}

// A Difference is how a new model behaves otherwise than an old one.
type Difference struct {
	// Same says that the traces are known to be equal.
	Same bool
	// Undecided names the budget that ran out while the traces were compared, if
	// one did. A missing trace then proves nothing, and the rest still holds.
	Undecided string
	// OnlyOld and OnlyNew are a shortest trace that the other model lacks, or nil.
	OnlyOld, OnlyNew *Trace
	// Added and Removed are the labels that can occur in only one model, as it spells them.
	Added, Removed []string
	// Changes has the telling ones first, and none that follows from another.
	Changes []Change
	// MoreChanges counts those that were left out for their number.
	MoreChanges int
}

// Differs reports whether the traces are known to differ.
func (d *Difference) Differs() bool {
	return d.OnlyOld != nil || d.OnlyNew != nil || len(d.Added)+len(d.Removed)+len(d.Changes) > 0
}

// A Trace is the labels of a run, as its model spells them.
type Trace struct {
	Labels []string
	Run    nets.Run
}

// Models compares two models. If the budget or the time runs out during the search
// for traces, the difference says so and is no error.
func Models(ctx context.Context, old, new Model, budget nets.Budget) (Difference, error) {
	return compareModels(ctx, old, new, Limits{Budget: budget})
}

func compareModels(ctx context.Context, old, new Model, limits Limits) (Difference, error) {
	var d Difference
	if err := d.compareRelations(ctx, old.Relations, new.Relations); err != nil {
		return Difference{}, err
	}
	if limits.Time > 0 {
		var stop context.CancelFunc
		ctx, stop = context.WithTimeout(ctx, limits.Time)
		defer stop()
	}
	x, y := nets.NewExplorer(old.Net, limits.Budget), nets.NewExplorer(new.Net, limits.Budget)
	var errOld, errNew error
	d.OnlyOld, errOld = onlyIn(ctx, old.Net, x, y)
	d.OnlyNew, errNew = onlyIn(ctx, new.Net, y, x)
	for _, err := range []error{errNew, errOld} {
		if errors.Is(err, nets.ErrBudget) {
			d.Undecided = err.Error()
		} else if err != nil {
			return Difference{}, err
		}
	}
	d.Same = d.Undecided == "" && !d.Differs()
	return d, nil
}

func onlyIn(ctx context.Context, net *nets.Net, own, other *nets.Explorer) (*Trace, error) {
	run, found, err := own.TraceNotIn(ctx, other)
	if !found {
		return nil, err
	}
	return &Trace{net.Trace(run), run}, nil
}
