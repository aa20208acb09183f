package stored

import (
	"context"
	"errors"
	"fmt"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/facts"
)

// A Decider decides facts about tasks of any number of labels. It serves one
// goroutine, and its zero value is ready for use. It must not be copied afterwards.
type Decider struct {
	// The last net that was decoded is kept, since one model is often asked about many times in a row.
	model    index.Model
	net      *nets.Net
	explorer *nets.Explorer
	rules    ruleSearcher
}

// Forget lets go of the index.
func (d *Decider) Forget() { d.model, d.net, d.explorer = index.Model{}, nil, nil }

// longBound is the number of labels from which a bound may take long enough to look at the context first.
const longBound = 64

// Decide returns a fact about the tasks whose occurring labels are in the
// slots xs and ys: from the stored facts if they suffice, or else from the net.
func (d *Decider) Decide(ctx context.Context, v *View, fact facts.Fact, xs, ys Slots) (bool, error) {
	if len(v.Labels) > longBound && ctx.Err() != nil {
		return false, ctx.Err()
	}
	if bound := v.Bound(fact, xs, ys); bound != Open {
		return bound == True, nil
	}
	if _, isRule := templates[fact]; isRule {
		violated, err := d.rules.violated(ctx, v, fact, xs, ys)
		return !violated, err
	}
	_, explorer, err := d.Explore(v)
	if err != nil {
		return false, err
	}
	holds, _, err := explorer.Decide(ctx, nets.Relation(fact), v.Texts(xs), v.Texts(ys))
	return holds, v.Undecided(err)
}

// Explore returns a model's net and an explorer of it.
func (d *Decider) Explore(v *View) (*nets.Net, *nets.Explorer, error) {
	if model := v.Segment.Model(int(v.Model)); model != d.model {
		net, err := model.Net()
		if err != nil {
			return nil, nil, err
		}
		if net == nil {
			return nil, nil, v.Undecided(errNoNet)
		}
		d.model, d.net, d.explorer = model, net, nets.NewExplorer(net, nets.Budget{})
	}
	return d.net, d.explorer, nil
}

// Finds puts a search to the model's stored net. Numbers has the number by which the search knows each slot.
func (v *View) Finds(ctx context.Context, search *nets.Search, numbers []uint32) (bool, error) {
	encoded := v.Segment.EncodedNet(int(v.Model))
	if len(encoded) == 0 {
		return false, v.Undecided(errNoNet)
	}
	found, err := search.Finds(ctx, encoded, numbers)
	return found, v.Undecided(err)
}

var errNoNet = errors.New("its net is not stored")

// Undecided adds the model's path to the error of a search of its net. It returns nil for nil.
func (v *View) Undecided(cause error) error {
	if cause == nil {
		return nil
	}
	return fmt.Errorf("model %q cannot be decided: %w", v.Segment.Model(int(v.Model)).Path(), cause)
}
