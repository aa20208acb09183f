package stored

import (
	"context"
	"math"
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/facts"
)

// templates has the order rule that a fact comes to where its tasks occur. The
// other facts that a bound can leave open are relations of package nets.
var templates = map[facts.Fact]nets.Template{
	facts.Always:              nets.Choice, // of the task and itself
	facts.Complementary:       nets.Choice,
	facts.Requires:            nets.RespondedExistence,
	facts.Inseparable:         nets.CoExistence,
	facts.AlwaysStarts:        nets.Init,
	facts.AlwaysEnds:          nets.End,
	facts.Precedes:            nets.Precedence,
	facts.Responds:            nets.Response,
	facts.AlternatelyPrecedes: nets.AlternatePrecedence,
	facts.AlternatelyResponds: nets.AlternateResponse,
}

// A ruleSearcher searches stored nets for violations. Each model is asked about
// other labels, and setting up a search costs more than running it. So there is
// one for each fact, about stand-ins, and a model's labels are numbered as the
// stand-in for the tasks that they are in.
type ruleSearcher struct {
	searches [math.MaxUint8 + 1]*nets.Search
	// view is the model in hand, and tasks has inX and inY for each of its slots.
	view  View
	tasks []uint32
}

const (
	inX = 1 << iota
	inY
)

// The stand-ins are in capitals, which no normalised label is.
var standIns = [...]string{inX: "X", inY: "Y", inX | inY: "XY"}

func (r *ruleSearcher) violated(ctx context.Context, v *View, fact facts.Fact, xs, ys Slots) (bool, error) {
	if r.searches[fact] == nil {
		rule := nets.Rule{Template: templates[fact], X: []string{standIns[inX], standIns[inX|inY]}, Y: []string{standIns[inY], standIns[inX|inY]}}
		r.searches[fact] = nets.NewViolationSearch(rule, r.number, nets.Budget{})
	}
	r.view, r.tasks = *v, append(r.tasks[:0], make([]uint32, len(v.Labels))...)
	for slot := range xs.All() {
		r.tasks[slot] |= inX
	}
	for slot := range ys.All() {
		r.tasks[slot] |= inY
	}
	violated, err := v.Finds(ctx, r.searches[fact], r.tasks)
	r.view = (View{})
	if err != nil {
		r.searches[fact] = nil
	}
	return violated, err
}

// number is asked about the stand-ins, and about a label that the net spells in more than one way.
func (r *ruleSearcher) number(label string) (uint32, bool) {
	if i := slices.Index(standIns[:], label); i > 0 {
		return uint32(i), true
	}
	number, known := r.view.Segment.FindLabel(label)
	if slot, has := slices.BinarySearch(r.view.Labels, number); known && has {
		return r.tasks[slot], true
	}
	return 0, false
}
