package modelfile

import (
	"context"
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
)

// Unreceived returns a note on the messages that some run of joined pools
// leaves unreceived, if there are any. It costs an analysis of the net.
func (m *Model) Unreceived(ctx context.Context, budget nets.Budget) []string {
	if m.Net == nil || len(m.Links.discards) == 0 {
		return nil
	}
	// The only labels of the probe are on the transitions that drop a message.
	probe := *m.Net
	probe.Transitions = slices.Clone(probe.Transitions)
	for i := range probe.Transitions {
		probe.Transitions[i].Label, probe.Transitions[i].Wording = "", ""
	}
	for _, i := range m.Links.discards {
		discard := &probe.Transitions[i]
		discard.Label = probe.Places[discard.In[0].Place].Name
	}
	relations := nets.Analyze(ctx, &probe, budget).Relations
	if relations == nil {
		return []string{"whether a message can be left unreceived could not be decided"}
	}
	var notes flow.Notes
	for i, whereabouts := range relations.Spellings {
		if relations.Occurs[i/64]>>(i%64)&1 != 0 {
			notes.Add("a message can be left unreceived", whereabouts)
		}
	}
	return notes.Strings()
}
