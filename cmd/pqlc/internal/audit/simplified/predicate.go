package simplified

// A sensitivity says what the truth of a predicate depends on.
type sensitivity struct {
	// evidence says what it takes to see that the predicate holds. To see that it fails takes the opposite.
	evidence evidence
	// seesRepeats says that it can change if a task that occurs does so more often, and
	// seesOverlaps that it can change if the instances of some steps run side by side.
	seesRepeats, seesOverlaps bool
	// seesNeighbours says that it can change if any step comes next to one of its tasks.
	seesNeighbours bool
	// brokenBy and mendedBy are the tasks of which further events can make it false, and true.
	brokenBy, mendedBy tasks
	// needsBoth says that it fails only where both of its tasks occur.
	needsBoth bool
	// composes says that it holds in a process that is made of two in which it holds.
	composes bool
}

type evidence uint8

const (
	allRuns evidence = iota
	oneRun
	// oneRunAndAll is for a predicate that says both that something can happen and that something else cannot.
	oneRunAndAll
)

// tasks is a set of the arguments of a predicate.
type tasks uint8

const (
	first tasks = 1 << iota
	second
	both = first | second
)

// has counts each step of a pattern after the first as the second.
func (t tasks) has(position int) bool { return t>>min(position, 1)&1 != 0 }

// The sensitivities that several predicates share.
var (
	alternating = sensitivity{seesRepeats: true, seesOverlaps: true, brokenBy: both, mendedBy: both}
	chained     = sensitivity{seesRepeats: true, seesOverlaps: true, seesNeighbours: true, brokenBy: both, mendedBy: both}
	everyPair   = sensitivity{seesRepeats: true, seesOverlaps: true, brokenBy: both, needsBoth: true}
	somePair    = sensitivity{evidence: oneRun, seesRepeats: true, seesOverlaps: true, mendedBy: both}
	// anything stands for a pattern, and for a predicate that has no row of its own.
	anything = sensitivity{evidence: oneRunAndAll, seesRepeats: true, seesOverlaps: true, seesNeighbours: true, brokenBy: both, mendedBy: both}
)

// executes is the name under which a pattern is listed beside the predicates.
const executes = "Executes"

var sensitivities = map[string]sensitivity{
	"CanOccur":     {evidence: oneRun, mendedBy: first},
	"AlwaysOccurs": {mendedBy: first},
	"CanConflict":  {evidence: oneRun, brokenBy: second, mendedBy: first},
	"CanCooccur":   {evidence: oneRun, mendedBy: both},
	"Conflict":     {evidence: oneRunAndAll, brokenBy: both, mendedBy: both},
	"Cooccur":      {evidence: oneRunAndAll, brokenBy: both, mendedBy: both},
	"SameRole":     {evidence: oneRun, seesRepeats: true, mendedBy: both},

	"TotalCausal":          everyPair,
	"TotalConcurrent":      everyPair,
	"TotalExistCausal":     {seesRepeats: true, seesOverlaps: true, brokenBy: both, mendedBy: both, needsBoth: true},
	"TotalExistConcurrent": {seesRepeats: true, seesOverlaps: true, brokenBy: both, mendedBy: both, needsBoth: true},
	"ExistTotalCausal":     {evidence: oneRun, seesOverlaps: true, brokenBy: both, mendedBy: both},
	"ExistTotalConcurrent": {evidence: oneRun, seesOverlaps: true, brokenBy: both, mendedBy: both},
	"ExistCausal":          somePair,
	"ExistConcurrent":      somePair,

	"Precedence":          {brokenBy: second, mendedBy: first, composes: true},
	"Response":            {brokenBy: first, mendedBy: second, composes: true},
	"Succession":          {brokenBy: both, mendedBy: both, composes: true},
	"RespondedExistence":  {brokenBy: first, mendedBy: second, composes: true},
	"CoExistence":         {brokenBy: both, mendedBy: both, composes: true},
	"AlternatePrecedence": alternating,
	"AlternateResponse":   alternating,
	"AlternateSuccession": alternating,
	"ChainPrecedence":     chained,
	"ChainResponse":       chained,
	"ChainSuccession":     chained,
	"NotSuccession":       everyPair,
	"NotChainSuccession":  {seesRepeats: true, seesOverlaps: true, brokenBy: both, mendedBy: both, needsBoth: true},
	"NotCoExistence":      {brokenBy: both, needsBoth: true},
	"Choice":              {mendedBy: both},
	"ExclusiveChoice":     {brokenBy: both, mendedBy: both},
	"Init":                {seesNeighbours: true, mendedBy: first},
	"End":                 {seesNeighbours: true, mendedBy: first},
	"AtLeast":             {seesRepeats: true, mendedBy: first},
	"AtMost":              {seesRepeats: true, brokenBy: first},
	"Exactly":             {seesRepeats: true, brokenBy: first, mendedBy: first},

	executes: {evidence: oneRun, seesRepeats: true, seesOverlaps: true, seesNeighbours: true, brokenBy: both, mendedBy: both},
}
