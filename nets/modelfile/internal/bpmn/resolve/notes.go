package resolve

// The assumptions, as a model's notes report them.
const (
	noteMessage             = "message flows are left out, so an awaited message always comes"
	noteOutside             = "a pool whose content is not drawn, or not named by the message flow, always sends and always listens"
	noteStartsOnMessage     = "each message to a start begins an instance of its pool, one after the other"
	noteReplaces            = "should a reminder send its message again before the last is received, the two count as one"
	notePaced               = "a reminder comes again only once its messages have been received"
	noteCondition           = "conditions are not evaluated, so each may be true or false unless another rules that out"
	noteManyChoices         = "the conditions of a split can hold in too many combinations to tell which cannot"
	noteCycle               = "a cycle timer fires any number of times"
	noteSignal              = "signals are left out, so an event does not wait for its throw"
	noteSignalGivenUp       = "an event does not wait for the throw of its signal, as the model cannot be queried if it does"
	noteSignalReplaces      = "should a signal be thrown again before it is caught, the two count as one"
	noteCallGivenUp         = "a call stays one step, as the model cannot be queried with its process inlined"
	noteOverlapGivenUp      = "parallel instances run one after the other, as the model cannot be queried if they overlap"
	noteTrigger             = "time, signals and data are left out, so an awaited event may come at any moment"
	noteCall                = "a called process is not followed, and the call is one step"
	noteUnresolved          = "a call that does not name exactly one process among the files read is one step"
	noteRecursive           = "a recursive call is one step"
	noteCallByName          = "a call is matched to its process by name"
	noteLoop                = "a loop or a multi-instance without a literal count of up to 10 runs any number of times"
	noteTwoAtATime          = "parallel instances overlap two at a time"
	noteCompletionCondition = "a completion condition is not evaluated, so any instance that completes may cut off the rest"
	noteOverlapTooCostly    = "parallel instances run one after the other, as their overlap would have too many states to analyse"
	noteNoInstances         = "an activity with a cardinality of zero does not run"
	noteComplexJoin         = "the activation condition of a complex gateway is not evaluated, so it may fire after any of its flows"
	noteComplexJoinInLoop   = "the next round of a loop waits until its complex gateway has had all the tokens of the last"
	noteSeveralCompletions  = "after several completions of an activity, its compensation handler runs twice or more"
	noteLastRoundOnly       = "an activity that is compensated both inside its subprocess and outside is compensated only for the last round"
	noteCollection          = "a collection may be empty, or a computed cardinality zero, so its activity may not run"
	noteSkip                = "a skip expression is not evaluated, so its task may not run"
	noteQuantity            = "quantities are ignored where only one token can come"
	noteAdHoc               = "the activities of an ad-hoc subprocess run in any order that its flows allow, each any number of times"
	noteOnce                = "an event that does not interrupt comes at most once an instance"
	noteSerial              = "the instances that an event starts run one after the other"
	noteThrowWaits          = "an escalation that is thrown again waits until its catcher has taken the last one from the same throw"
	noteForkWaits           = "an end that a loop comes to again and again occurs before the loop forks again"
	noteUndefined           = "an event definition that is nowhere declared is left out"
	noteOverlap             = "should two tokens enter at once, the instances run one after the other"
	noteBareSplit           = "an inclusive gateway without conditions takes any of its flows, as the process is not executable"
	noteAllBranches         = "an inclusive gateway without conditions takes all of its flows, as the process is executable"
	noteDefault             = "a flow beside a default flow counts as conditional"
	noteDocked              = "a flow with a loose end is docked at the only node near it"
	noteOnlyLink            = "a link without a name leads to the only catching link without one"
	noteLinkEnd             = "a link that nothing catches is an end"
	noteLinkStart           = "a link that nothing throws comes from another diagram, and is one of the starts"
	noteEmptyHandler        = "an event subprocess whose content is not drawn is one step that may occur, and is taken not to interrupt"
	noteImplicitEnd         = "a node without an outgoing flow is an end"
	noteUncaught            = "an error that nothing catches ends the whole process"
	noteByName              = "a throw is matched to its catcher by name"
	noteUndrawn             = "a throw that is not drawn may come from any task or call that the catcher covers"
	noteNoHandler           = "a compensation without a handler does nothing"
	noteCompensate          = "a compensation runs the handler of each completed activity, all side by side, and waits for them"
	noteCompletesAtOnce     = "for a compensation, a task has completed as soon as it has started"
	noteBackground          = "a compensation that does not wait runs the handler of each completed activity, all side by side, and its process or subprocess waits for them"
	noteBackgroundAgain     = "a compensation that does not wait is thrown again only once its earlier handlers have ended"
)

func (m *Model) note(text string, n *Node) { m.noteTouching(text, n, nil) }

func (m *Model) noteIf(applies bool, text string, n *Node) {
	if applies {
		m.note(text, n)
	}
}
