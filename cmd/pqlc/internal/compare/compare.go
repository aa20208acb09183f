// Package compare says how the behaviour of two models, or of two collections,
// differs: in labels, in the relations between them, and by a shortest trace that
// only one has.
//
// Everything that it reports follows from the traces, so a model that is only
// drawn differently has no difference. The traces cost a search of both nets.
// The relations are read from their matrices.
package compare

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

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

	// Reworded lists the tasks that have only got another label. The fields above
	// count each as a removed and an added label, since its traces do differ.
	Reworded []Rewording
	// ApartFromWording is the difference if each reworded task counts as one task. It is nil without one.
	ApartFromWording *Difference
}

// Remainder returns what differs besides the reworded tasks.
func (d *Difference) Remainder() *Difference { return cmp.Or(d.ApartFromWording, d) }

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
	return compareModels(ctx, old, new, budget, 0)
}

func compareModels(ctx context.Context, old, new Model, budget nets.Budget, timeout time.Duration) (Difference, error) {
	d, err := compareAs(ctx, old, new, nil, budget, timeout)
	if err != nil || len(d.Added) == 0 || len(d.Removed) == 0 {
		return d, err
	}
	reworded, newLabels := findRewordings(ctx, old, new)
	if len(reworded) == 0 {
		return d, ctx.Err()
	}
	rest, err := compareAs(ctx, old, new, newLabels, budget, timeout)
	d.Reworded, d.ApartFromWording = reworded, &rest
	return d, err
}

// compareAs compares two models as if the old one had the values of newLabels in place of its keys.
func compareAs(ctx context.Context, old, new Model, newLabels map[string]string, budget nets.Budget, timeout time.Duration) (Difference, error) {
	var d Difference
	if err := d.compareRelations(ctx, old.Relations, new.Relations, newLabels); err != nil {
		return Difference{}, err
	}
	if timeout > 0 {
		var stop context.CancelFunc
		ctx, stop = context.WithTimeout(ctx, timeout)
		defer stop()
	}
	x, y := nets.NewExplorer(relabelled(old.Net, newLabels), budget), nets.NewExplorer(new.Net, budget)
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
