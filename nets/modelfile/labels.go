package modelfile

import "github.com/pqlc/pqlc/nets"

// hideLabels makes silent the transitions that the options ask to hide.
func hideLabels(net *nets.Net, options Options) {
	for i := range net.Transitions {
		t := &net.Transitions[i]
		if t.Label == "" {
			continue
		}
		if options.ActivitiesOnly && isEvent(net.Diagram.Node(t.Node)) || options.Silent != nil && options.Silent.MatchString(t.Label) {
			t.Name, t.Label = t.Label, ""
		}
	}
}

func isEvent(n *nets.Node) bool {
	return n != nil && nets.StartEvent <= n.Shape && n.Shape <= nets.TerminateEvent
}
