package resolve

import (
	"cmp"
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
)

// namedTriggers are those that a node can throw or catch by name.
var namedTriggers = map[diagram.Trigger]nets.Markers{
	diagram.Message: nets.MessageTrigger, diagram.Signal: nets.SignalTrigger,
	diagram.Error: nets.ErrorTrigger, diagram.Escalation: nets.EscalationTrigger,
}

// addReferences adds to a node's work what it calls, throws, catches and is implemented by.
func (p *process) addReferences(w *nets.Work, n *Node) {
	w.Calls = distinct([]string{n.CalledElement, n.Decision})
	w.Implementation = slices.Clone(n.Implementations)
	for _, t := range n.Triggers {
		p.addTrigger(w, n, namedTriggers[t.Trigger], referenceName(t.Declared, cmp.Or(t.Ref, t.Code)))
	}
	p.addTrigger(w, n, nets.MessageTrigger, referenceName(p.file.Declarations[n.MessageRef], n.MessageRef))
	if operation := p.file.Declarations[n.OperationRef]; operation != nil {
		w.Implementation = append(w.Implementation, operation.Name)
	}
	w.Implementation = distinct(w.Implementation)
}

func (p *process) addTrigger(w *nets.Work, n *Node, kind nets.Markers, name string) {
	list := &w.Catches
	if n.IsThrow() || n.Type == "sendTask" {
		list = &w.Throws
	}
	if t := (nets.Trigger{Kind: kind, Name: name}); kind != 0 && name != "" && !slices.Contains(*list, t) {
		*list = append(*list, t)
	}
}

// referenceName returns the name of a message, signal, error or escalation. One without a
// name goes by its code, or else by the reference, as some engines declare nothing.
func referenceName(declared *diagram.Declaration, reference string) string {
	if declared == nil {
		return reference
	}
	return cmp.Or(declared.Name, declared.Code, reference)
}
