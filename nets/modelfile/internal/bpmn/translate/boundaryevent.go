package translate

import "github.com/pqlc/pqlc/nets/modelfile/internal/flow"

// A boundary event fires in one of three ways. A drawn throw puts a token in front of it
// (errorevent.go). A non-interrupting one fires by its subscription (eventhandler.go).
// An interrupting one with an external trigger takes the tokens of its activity, as below.

// interruptingActivity returns the ways for a boundary event to stop its activity at any moment.
func (t transitions) interruptingActivity(event *node) []flow.Take {
	var takes []flow.Take
	host := event.Host
	if host.Body != nil {
		takes = t.interrupting(event, t.in(host.Body).active)
	}
	if host.Body == nil || host.OutlivesContent() {
		takes = append(takes, t.abandoning(host).on([]flow.Take{t.finish(host)})...)
	}
	return takes
}

// subscribing returns the effect of an activity's start on its non-interrupting boundary events.
func (t transitions) subscribing(activity *node) effect {
	var e effect
	for _, b := range activity.BoundaryEvents {
		e.marks = append(e.marks, t.at(b).subscribed...)
	}
	return e
}

// abandoning returns the effect of an activity's interruption on what it keeps outside its body.
func (t transitions) abandoning(activity *node) effect {
	return t.unsubscribing(activity.BoundaryEvents).and(effect{resets: t.at(activity).roundsLeft})
}
