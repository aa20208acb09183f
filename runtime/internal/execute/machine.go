package execute

import (
	"context"

	"github.com/pqlc/pqlc/runtime/internal/graph"
	"github.com/pqlc/pqlc/runtime/internal/register"
	"github.com/pqlc/pqlc/runtime/internal/scan"
)

// A machine is the scratch state of one run. After a failure every node evaluates to the empty set.
type machine struct {
	scan.Scanner
	nodes graph.Nodes
	// kept holds the values of the shared nodes listed in keptNodes.
	kept      []keptSet
	keptNodes []int
	// inputs is a stack of the sets that the filters in progress read.
	inputs  []register.Set
	profile profiler
}

type keptSet struct {
	register.Set
	valid bool
}

func (m *machine) start(ctx context.Context, options scan.Options, g *graph.Graph) {
	m.Start(ctx, options, g.Segment)
	m.nodes = g.Nodes
	if len(m.kept) <= len(g.Nodes) {
		m.kept = make([]keptSet, 1+len(g.Nodes))
	}
}

// finish frees what the run kept, and returns its failure.
func (m *machine) finish() error {
	for _, number := range m.keptNodes {
		m.Release(m.kept[number].Set)
		m.kept[number] = keptSet{}
	}
	m.keptNodes, m.nodes, m.profile = m.keptNodes[:0], nil, profiler{}
	return m.Finish()
}

// eval returns a set that is right about the candidates that are in scope, and
// may say anything about other models. The caller consumes the result.
func (m *machine) eval(r graph.Ref, candidates register.Set) register.Set {
	var s register.Set
	switch number := r.Node(); {
	case number == 0:
		s = register.All
	case m.Err != nil:
	case m.nodes.At(r).Shared && !probes(m.nodes.At(r), candidates):
		if !m.kept[number].valid {
			value := m.evalNode(m.nodes.At(r), register.All)
			m.kept[number], m.keptNodes = keptSet{value, true}, append(m.keptNodes, number)
		}
		s = m.kept[number].Borrow()
	default:
		s = m.evalNode(m.nodes.At(r), candidates.Borrow())
	}
	if r.Negated() {
		return s.Not()
	}
	return s
}

func (m *machine) evalNode(n *graph.Node, candidates register.Set) register.Set {
	switch n.Kind {
	case graph.Present, graph.Valued, graph.Transposed:
		return m.Posting(&n.Posting)
	case graph.Computed:
		return n.Source.Read(&m.Scanner, within(n, candidates))
	case graph.Bitmap:
		return register.Bitmap(n.Bitmap)
	case graph.Labelled:
		return m.Labelled()
	case graph.Range:
		return m.Range(n.Range.Start, n.Range.End)
	case graph.And:
		return m.narrowAll(within(n, candidates), n.Args)
	case graph.Filter:
		return m.evalFilter(n, candidates)
	}
	return m.evalObserved(n, candidates)
}

// sharedUses is a guess at how often a shared node is read.
const sharedUses = 4

// probes reports whether looking the candidates up in a shared node's postings
// is so much less work than making its set that each user had better do so.
func probes(n *graph.Node, candidates register.Set) bool {
	if n.Kind == graph.Computed {
		return candidates.Sparse() && (1+candidates.Len())*scan.BoundCost*sharedUses < n.Work()
	}
	return n.Flat && candidates.Sparse() && candidates.Len()*len(n.Args) <= n.Work()
}

// within returns the set that a node starts from. A costly node always starts from the candidates.
func within(n *graph.Node, candidates register.Set) register.Set {
	if n.Costly || candidates.WorthStartingFrom(n.Work()) {
		return candidates
	}
	return register.All
}

// narrowAll consumes a set and returns its intersection with all operands.
func (m *machine) narrowAll(undecided register.Set, args []graph.Ref) register.Set {
	for _, arg := range args {
		if undecided.KnownEmpty() || !m.Proceeds() {
			break
		}
		undecided = m.narrow(undecided, arg)
	}
	return undecided
}

// narrow consumes a set and returns its intersection with r.
func (m *machine) narrow(s register.Set, r graph.Ref) register.Set {
	if r == graph.All {
		return s
	}
	if r != graph.None {
		switch n := m.nodes.At(r); {
		case n.IsPosting():
			return m.AndPosting(s, &n.Posting, r.Negated())
		case n.Kind == graph.Range && r.Negated():
			return m.WithoutRange(s, n.Range.Start, n.Range.End)
		}
	}
	return m.And(s, m.eval(r, s))
}

func (m *machine) evalFilter(n *graph.Node, candidates register.Set) register.Set {
	models := m.Candidates(m.narrow(within(n, candidates), n.Args[0]))
	if models.KnownEmpty() {
		return models
	}
	base := len(m.inputs)
	for _, input := range n.Args[1:] {
		value := m.eval(input, models)
		m.Proceeds()
		m.inputs = append(m.inputs, m.Own(value)) // the value may be a view of models, which is about to change
	}
	models = m.Keep(models, n.Test, m.inputs[base:]...)
	for _, input := range m.inputs[base:] {
		m.Release(input)
	}
	m.inputs = m.inputs[:base]
	return models
}
