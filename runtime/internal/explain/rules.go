package explain

import (
	"fmt"
	"slices"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime/internal/predicate"
)

// ruleEvidence returns a run that breaks an order rule, with the event at fault.
func (e *explainer) ruleEvidence(in *ir.Instruction, tasks []*modelTask) []Evidence {
	x, y := tasks[0], tasks[len(tasks)-1]
	rule := predicate.Rule(in, e.model.Texts(x.occurring), e.model.Texts(y.occurring))
	run, violated, err := e.explorer.Violation(e.meter.Context, rule)
	e.meter.Fail(e.model.Undecided(err))
	if !violated {
		return nil
	}
	evidence := e.evidence(run, tasks)
	t := trace{labels: evidence.Trace, x: x, y: y}
	at, remark := t.fault(rule)
	evidence.Remark = remark
	if at >= 0 {
		evidence.Culprit = e.visible(run)[at]
	}
	return []Evidence{evidence}
}

// A trace is the visible labels of a run, and the tasks of a rule that it breaks.
type trace struct {
	labels []string
	x, y   *modelTask
}

// fault returns the position of the first event that breaks a rule, or -1 if
// the fault is that an event is missing, and says what is wrong.
func (t *trace) fault(rule nets.Rule) (at int, remark string) {
	xs, ys := t.events(t.x), t.events(t.y)
	switch rule.Template {
	case nets.Precedence, nets.Response, nets.Succession:
		return t.unanswered(rule.Template != nets.Response, rule.Template != nets.Precedence, anywhere)
	case nets.AlternatePrecedence, nets.AlternateResponse, nets.AlternateSuccession:
		return t.unanswered(rule.Template != nets.AlternateResponse, rule.Template != nets.AlternatePrecedence, beforeRepeat)
	case nets.ChainPrecedence, nets.ChainResponse, nets.ChainSuccession:
		return t.unanswered(rule.Template != nets.ChainResponse, rule.Template != nets.ChainPrecedence, adjacent)
	case nets.NotSuccession:
		at = ys[slices.IndexFunc(ys, func(y int) bool { return y > xs[0] })]
		return at, fmt.Sprintf("%s comes later than %s", t.quoted(at), t.quoted(xs[0]))
	case nets.NotChainSuccession:
		at = ys[slices.IndexFunc(ys, func(y int) bool { return slices.Contains(xs, y-1) })]
		return at, fmt.Sprintf("%s comes directly after %s", t.quoted(at), t.quoted(at-1))
	case nets.Init:
		return t.atEnd(0, "starts")
	case nets.End:
		return t.atEnd(len(t.labels)-1, "ends")
	case nets.AtLeast, nets.AtMost, nets.Exactly:
		at = -1
		if len(xs) > rule.Count {
			at = xs[rule.Count]
		}
		return at, t.x.text + " " + occursTimes(len(xs))
	}
	// The other rules ask only which of the two tasks occur.
	switch {
	case len(xs) > 0 && len(ys) > 0:
		return max(xs[0], ys[0]), fmt.Sprintf("both %s and %s occur", t.quoted(xs[0]), t.quoted(ys[0]))
	case len(xs) > 0:
		return xs[0], fmt.Sprintf("%s occurs without %s", t.quoted(xs[0]), t.y.text)
	case len(ys) > 0:
		return ys[0], fmt.Sprintf("%s occurs without %s", t.quoted(ys[0]), t.x.text)
	}
	return -1, fmt.Sprintf("neither %s nor %s occurs", t.x.text, t.y.text)
}

// A reach is how far from an event the other task may be.
type reach uint8

const (
	anywhere reach = iota
	beforeRepeat
	adjacent
)

// unanswered finds the first Y without an earlier X within reach, if back is
// set, or the first X without a later Y, if ahead is.
func (t *trace) unanswered(back, ahead bool, r reach) (at int, remark string) {
	for at, label := range t.labels {
		if back && t.y.has(label) {
			if remark := t.look(at, -1, t.y, t.x, r); remark != "" {
				return at, remark
			}
		}
		if ahead && t.x.has(label) {
			if remark := t.look(at, +1, t.x, t.y, r); remark != "" {
				return at, remark
			}
		}
	}
	return -1, ""
}

// look goes from an event of the trigger in one direction, and says what is wrong if it meets no target.
func (t *trace) look(from, step int, trigger, target *modelTask, r reach) string {
	later, before := "later", "before"
	if step < 0 {
		later, before = "earlier", "after"
	}
	for at := from + step; 0 <= at && at < len(t.labels); at += step {
		switch {
		case target.has(t.labels[at]):
			return ""
		case r == adjacent:
			return fmt.Sprintf("%s comes directly %s %s, not %s", t.quoted(from), before, t.quoted(at), target.text)
		case r == beforeRepeat && trigger.has(t.labels[at]):
			return fmt.Sprintf("%s comes twice with no %s between", trigger.text, target.text)
		}
	}
	return fmt.Sprintf("%s has no %s %s", t.quoted(from), later, target.text)
}

func (t *trace) atEnd(at int, verb string) (int, string) {
	if len(t.labels) == 0 {
		return -1, "the run has no visible event"
	}
	return at, fmt.Sprintf("the run %s with %s", verb, t.quoted(at))
}

func (t *trace) events(of *modelTask) (positions []int) {
	for at, label := range t.labels {
		if of.has(label) {
			positions = append(positions, at)
		}
	}
	return positions
}

func (t *trace) quoted(at int) string { return quote(t.labels[at]) }

func occursTimes(n int) string {
	if words := []string{"does not occur", "occurs once", "occurs twice"}; n < len(words) {
		return words[n]
	}
	return fmt.Sprintf("occurs %d times", n)
}
