package bpmn

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
)

// A scope is a pool's process, or the body of a node.
type scope struct {
	// owner is nil for a pool. pool is the outermost scope, which may be this one.
	owner *node
	pool  *scope
	nodes []*node
	// handlers are the event subprocesses that watch the scope.
	handlers []*node

	// starts are alternatives. With none, all of sources begin together.
	starts, sources []*node
	// onDemand says that a pool runs once for each message to one of its starts.
	onDemand bool
	// compensable says that a pool keeps records of completed activities.
	compensable bool
	// branches says that the scope's own nodes may hold several tokens at once, and
	// concurrent that they or the subprocesses among them may. A scope that is not
	// concurrent needs none of the net's extensions.
	branches, concurrent bool

	// first are the places that an instance marks when it starts. Starts take from first[0].
	first []int32
	// The places inside. Tokens that have reached an end lie on sinks, or on
	// arriving on their way there. flags hold state, and active all other tokens.
	active, sinks, arriving, flags []int32
	// raised are the places, besides those of the first tokens, that are marked from the start.
	raised []int32
	// renewed are those of them that are marked again when a handler has emptied the scope.
	renewed []int32
	// ready are those of the nodes of an ad-hoc subprocess.
	ready []int32
	// records are those of all the activities of a pool.
	records []int32
	// done is marked when an instance is over, if the scope has an owner or gathers.
	done int32
	// alive is marked for as long as an instance exists, if the scope gathers.
	alive int32

	// Each of these flags is one place or none. interrupted shows that a handler
	// has stopped the scope. ended and going are explained in underway.go.
	interrupted, ended, going []int32
	// merged is the sink, if any, for the ends that several tokens can come to.
	merged []int32
}

// gathers reports whether the scope has several tokens that must be cleared away together, at its end or before.
func (s *scope) gathers() bool {
	return s.concurrent && (s.owner != nil || len(s.handlers) > 0 || s.compensable)
}

// endsAtOnce reports whether a subprocess is over when a token ends, as it has no other outside its own subprocesses.
func (s *scope) endsAtOnce() bool { return s.owner != nil && !s.branches }

// isFollowed reports whether anything can come after the scope's tokens, and so needs them as causes.
func (s *scope) isFollowed() bool {
	return s.owner != nil || slices.ContainsFunc(s.handlers, func(h *node) bool { return h.interrupts })
}

// allowsOthersMeanwhile reports whether another token or a watcher may move while a task of the scope runs.
func (s *scope) allowsOthersMeanwhile() bool {
	return s.branches || s.owner != nil && (slices.ContainsFunc(s.owner.boundaries, (*node).isSpontaneous) || s.owner.scope.allowsOthersMeanwhile())
}

func (s *scope) isAdHoc() bool {
	return s.owner != nil && s.owner.element.Name == "adHocSubProcess"
}

// holder returns the node of the graph that holds the scope's own places, or zero.
func (s *scope) holder() nets.NodeID {
	if s.owner == nil {
		return 0
	}
	return s.owner.id
}

// tokens returns the places of the scope but for its flags.
func (s *scope) tokens() []int32 { return slices.Concat(s.active, s.sinks, s.arriving) }
