package translate

import "github.com/pqlc/pqlc/nets/modelfile/internal/flow"

// Complex gateways are in complexgateway.go. Exclusive, parallel and inclusive gateways
// need nothing of their own: sequenceflow.go has their splits and joins.

// addEventBasedGateway takes a branch that awaits a message only if the message
// is there, and leaves the message for the node that receives it.
func (t transitions) addEventBasedGateway(n *node, takes []flow.Take) {
	for _, f := range n.Out {
		branch := takes
		if f.To.Inbox.IsAwaited() {
			branch = nil
			for _, place := range t.mailboxes[f.To.Inbox] {
				branch = append(branch, effect{marks: []int32{place}}.on(t.needing([]int32{place}, takes))...)
			}
		}
		t.graph.Add(occurrence(n), branch, []flow.Put{{Places: t.on(f), Replaces: n.Scope.IsAdHoc()}})
	}
}
