package audit

import (
	"context"
	"fmt"
	"strconv"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile"
)

// CheckReferences returns the broken references of an index's models as the report of two
// rules. A throw is only a warning, since a system that is not modelled may catch it.
func CheckReferences(ix *index.Index, broken []modelfile.BrokenReference) (*Report, error) {
	calls, throws := brokenReferences{}, brokenReferences{}
	for _, reference := range broken {
		model, found := ix.Model(reference.Path)
		if !found {
			return nil, fmt.Errorf("%s changed while it was being read; run the check again", reference.File)
		}
		if reference.Kind == modelfile.CallReference {
			calls[model] = append(calls[model], reference)
		} else {
			throws[model] = append(throws[model], reference)
		}
	}
	callRule := Rule{Name: "Calls lead to a process", Text: "Each call names exactly one process among the files that were read."}
	throwRule := Rule{
		Name: "Messages and signals are caught", Severity: ir.SeverityWarning,
		Text: "Each message or signal that a model throws is caught in one of the files that were read.",
	}
	// A file that cannot be read may hide a broken call, so it fails the first rule.
	return checkReport(ReferenceCheck, ix, builtIn(ix, callRule, referenceCheck{calls, Violated}), builtIn(ix, throwRule, referenceCheck{throws, OutOfScope})), nil
}

type brokenReferences map[index.Model][]modelfile.BrokenReference

// A referenceCheck is violated by the models that have a broken reference of one kind.
type referenceCheck struct {
	broken       brokenReferences
	ifUnreadable Outcome
}

func (r referenceCheck) outcome(model index.Model) Outcome {
	switch {
	case len(r.broken[model]) > 0:
		return Violated
	case model.Verdict() == nets.Unreadable:
		return r.ifUnreadable
	}
	return Satisfied
}

func (r referenceCheck) reasons(model index.Model) (lines []string) {
	if len(r.broken[model]) == 0 {
		return soundness{}.reasons(model)
	}
	for _, reference := range r.broken[model] {
		lines = append(lines, reference.Reason)
	}
	return lines
}

func (r referenceCheck) faults(ctx context.Context, model index.Model) (faults []*Counterexample, err error) {
	if len(r.broken[model]) == 0 {
		return soundness{}.faults(ctx, model)
	}
	net, err := model.Net()
	for _, reference := range r.broken[model] {
		subject := "\x00" + reference.Node + "\x00" + strconv.Quote(reference.Name)
		c := &Counterexample{Net: net, Summary: reference.Reason, Subject: subject, Element: Element{Line: reference.Line}}
		for i := 0; net != nil && i < len(net.Transitions); i++ {
			if node := net.Diagram.Node(net.Transitions[i].Node); node != nil && node.ID == reference.Node {
				c.Node, c.Site.Transitions = node, append(c.Site.Transitions, int32(i))
			}
		}
		faults = append(faults, c)
	}
	return faults, err
}
