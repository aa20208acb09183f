package translate

import (
	"fmt"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/resolve"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
)

// places has every place of a net. They come before any transition, since OR-joins
// and interruptions list the places of whole regions.
type places struct {
	model  *resolve.Model
	graph  *flow.Graph
	nodes  []nodePlaces
	scopes []scopePlaces
	// inTransit has the place of each message flow, and mailboxes the distinct ones of each mailbox.
	inTransit map[*resolve.MessageFlow]int32
	mailboxes map[*resolve.Mailbox][]int32
}

// An optional is one place, or none where the model can do without it.
type optional = []int32

// nodePlaces are the places of a node besides its inputs. Each comment says what a token there means.
type nodePlaces struct {
	// hasTwoSteps says that the node has one transition for its start and another for its completion.
	hasTwoSteps bool
	// mayComplete: the node has started, and all that it holds has ended.
	mayComplete int32
	// ended: a token has ended at the node. Without this place such a token is dropped.
	ended optional
	// joinChecks are on the flows into an end where a join may be missing.
	joinChecks []joinCheck

	// roundsLeft: the loop may run a further round, and must unless it may stop early.
	roundsLeft optional
	// isActivated: the complex join may fire. awaitsReset: it has fired, and swallows the tokens that come late.
	isActivated, awaitsReset optional

	// subscribed: the non-interrupting handler may fire.
	subscribed optional
	// expires says that a silent step takes the token from subscribed, and not the end of what the handler covers.
	expires bool
	// hasOccurred: the non-interrupting handler has fired in this instance of its scope.
	hasOccurred optional
	// notRunning: no instance of the event subprocess exists.
	notRunning optional
	// thrown: this event has thrown an escalation that its catcher has yet to take.
	thrown optional

	// hasCompleted: the activity has completed, and has not been compensated since.
	hasCompleted optional
	// hasCompletedAgain: it has done so several times. hasJustCompleted: a completion has yet to be counted.
	hasCompletedAgain, hasJustCompleted optional
	// toCheck: a compensation has been thrown, and has yet to find out whether this handler must run.
	toCheck optional

	// ready: the node of an ad-hoc subprocess is not running, and so may start.
	ready optional
}

// scopePlaces are the places of a scope. Where a comment has a colon, it says what a token there means.
type scopePlaces struct {
	// first are marked when an instance begins. Start events take from first[0].
	first []int32
	// These list the places inside, in its subprocesses too. Tokens that have ended lie
	// on the sinks, and all others on the active places. The flags hold state.
	active, sinks, flags []int32
	// setAtStart are the flags and sinks that are marked when an instance starts, and
	// setAtInterruption those that are marked again when an event subprocess has emptied the scope.
	setAtStart, setAtInterruption []int32
	// ownTokens are the active places that no node holds: those called ready, and instancesLeft.
	ownTokens []int32
	// completions are the places that show the completions of all activities of a pool.
	completions []int32

	// isOver: all tokens of an instance have ended. A pool has this place only if it [hasCompletionStep].
	isOver int32
	// exists: there is an instance. A scope has this place only if it [hasCompletionStep].
	exists int32
	// allEnded is a sink whose one token stands for any number that have ended.
	allEnded optional
	// justEnded: a token has ended, and has yet to be merged into allEnded.
	justEnded optional

	// instancesLeft: a parallel instance has yet to start. If their number is open, the token stands for any number.
	instancesLeft optional
	// beforeFirstInstance: no instance has started. isCutOff: one has met the completion condition.
	beforeFirstInstance, isCutOff optional

	// isInterrupted: an event subprocess has stopped this instance.
	isInterrupted optional
	// mayBeOver: a token has ended, and no other has been found since that has not.
	mayBeOver optional
	// hasLiveToken: a token that has not ended has been found since the last one did.
	hasLiveToken optional
}

func (p *places) at(n *node) *nodePlaces   { return &p.nodes[n.ID-1] }
func (p *places) in(s *scope) *scopePlaces { return &p.scopes[s.ID] }

// on returns the places of flows.
func (p *places) on(flows ...*resolve.Flow) []int32 {
	places := make([]int32, len(flows))
	for i, f := range flows {
		places[i] = p.graph.Place(f.ID)
	}
	return places
}

func newPlaces(m *resolve.Model) *places {
	p := &places{
		model: m, graph: flow.Over(nets.BPMN, m.Diagram, m.Budget), nodes: make([]nodePlaces, len(m.Nodes)), scopes: make([]scopePlaces, len(m.Scopes)),
		inTransit: map[*resolve.MessageFlow]int32{}, mailboxes: map[*resolve.Mailbox][]int32{},
	}
	for _, n := range m.Nodes {
		p.graph.AddNodeFor(n.Drawn, holder(n.Scope), n.Title)
	}
	for _, f := range m.Flows {
		p.graph.AddJump(f.From.ID, f.To.ID)
	}
	for _, s := range m.Scopes {
		p.addJoinChecks(s)
	}
	p.separateFlowsIntoEnds()
	p.graph.Wire()
	for _, mailbox := range m.Mailboxes {
		p.addMailboxPlaces(mailbox)
	}
	for _, n := range m.Nodes {
		p.addHandlerPlaces(n)
		p.addActivityPlaces(n)
		p.addCompensationPlaces(n)
		p.addInputs(n)
		p.addComplexJoinPlaces(n)
	}
	for _, s := range m.Scopes {
		p.addInstancePlaces(s)
		p.addFirstPlaces(s)
		p.addEventSubprocessFlags(s)
	}
	for _, n := range m.Nodes {
		p.addEndPlaces(n)
	}
	for _, s := range m.Scopes {
		p.completeLists(s)
	}
	return p
}

func (p *places) addInputs(n *node) {
	if hasQueues(n) {
		p.addQueues(n)
	} else if hasInput(n) {
		p.graph.Inputs(n.ID)
	}
}

// hasInput reports whether tokens come to a node through places in front of it.
func hasInput(n *node) bool {
	if n.IsEventHandler() {
		return !n.HasExternalTrigger() || n.Throws != nil || n.IsEventSubprocess && n.Interrupts
	}
	return !n.IsStart && !n.IsBackground
}

// addFlag adds a place that holds some state of a scope's instance, and goes with it.
// The meaning of its token has %s for the title of the node, where it is drawn.
func (p *places) addFlag(s *scope, meaning string, n *node) optional {
	place := p.graph.AddPlaceIn(holder(s), "showing that "+fmt.Sprintf(meaning, n.Title), n.ID)
	p.in(s).flags = append(p.in(s).flags, place)
	return optional{place}
}

// setFromStart makes places marked in each new instance of a scope, and after its interruption.
func (s *scopePlaces) setFromStart(places ...int32) {
	s.setAtStart, s.setAtInterruption = append(s.setAtStart, places...), append(s.setAtInterruption, places...)
}

// completeLists adds to the lists of a scope what is known only once all places are there.
func (p *places) completeLists(s *scope) {
	in := p.in(s)
	for _, n := range s.Nodes {
		in.active = append(in.active, p.graph.Held(n.ID)...)
	}
	if s.Starts == nil {
		in.first = append(in.first, in.setAtStart...)
	}
	if hasCompletionStep(s) && !s.StartsOnMessage {
		in.first = append(in.first, in.exists)
	}
}

// holder returns the node of the graph that holds a scope's own places, or zero.
func holder(s *scope) nets.NodeID {
	if s.Owner == nil {
		return 0
	}
	return s.Owner.ID
}
