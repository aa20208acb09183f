package runtime

import (
	"context"
	"slices"
	"sync"

	"github.com/pqlc/pqlc/runtime/internal/register"
)

// A machine is the scratch state of one run. Machines are pooled apart from
// plans, so that a plan never changes and a new one starts with warm buffers.
type machine struct {
	ctx   context.Context
	plan  *Plan
	graph *graph
	// scope holds the models that the query ranges over.
	scope     []uint64
	scopeSize int
	// err is the first failure. Once it is set, every node evaluates to the empty set.
	err error

	pool register.Pool
	// kept holds the values of the shared nodes listed in keptNodes.
	kept      []keptSet
	keptNodes []int
	// inputs is a stack of the sets that the filters in progress read.
	inputs []register.Set
	bits   []uint8

	pass    pass
	workers []*worker
	profile profiler
}

type keptSet struct {
	register.Set
	valid bool
}

var machines = sync.Pool{New: func() any { return new(machine) }}

func (m *machine) start(ctx context.Context, p *Plan, g *graph) {
	m.ctx, m.plan, m.graph = ctx, p, g
	m.scope, m.scopeSize = g.segment.Scope(p.options.Unsound)
	m.pool.Resize(g.segment.Len())
	if len(m.kept) < len(g.nodes) {
		m.kept = make([]keptSet, len(g.nodes))
	}
}

// finish frees what the run kept, and returns its failure.
func (m *machine) finish() error {
	for _, number := range m.keptNodes {
		m.pool.Release(m.kept[number].Set)
		m.kept[number] = keptSet{}
	}
	for _, w := range m.workers {
		w.explorer = nil
	}
	err := m.err
	m.keptNodes, m.ctx, m.plan, m.graph, m.scope, m.err, m.profile = m.keptNodes[:0], nil, nil, nil, nil, nil, profiler{}
	return err
}

// eval returns a set that is right about the candidates that are in scope, and
// may say anything about other models. The caller consumes the result.
func (m *machine) eval(r ref, candidates register.Set) register.Set {
	var s register.Set
	switch number := r.node(); {
	case number == 0:
		s = register.All
	case m.err != nil:
	case m.graph.nodes[number].shared:
		if !m.kept[number].valid {
			value := m.evalNode(&m.graph.nodes[number], register.All)
			m.kept[number], m.keptNodes = keptSet{value, true}, append(m.keptNodes, number)
		}
		s = m.kept[number].Borrow()
	default:
		s = m.evalNode(&m.graph.nodes[number], candidates.Borrow())
	}
	if r.negated() {
		return s.Not()
	}
	return s
}

func (m *machine) evalNode(n *node, candidates register.Set) register.Set {
	switch n.kind {
	case postingNode:
		return m.pool.Posting(&n.posting)
	case rareNode:
		return m.evalRare(n)
	case labelledNode:
		return register.Bitmap(m.graph.segment.Labelled())
	case rangeNode:
		return m.pool.Range(n.within.Start, n.within.End)
	case andNode:
		return m.evalAnd(n, candidates)
	case filterNode:
		return m.evalFilter(n, candidates)
	}
	return m.evalObserved(n, candidates)
}

// evalRare reads so few models that setting up a pass would cost more than it.
func (m *machine) evalRare(n *node) register.Set {
	models := m.pool.Own(m.pool.Posting(&n.posting))
	list, _, _ := models.Stored()
	m.bits = slices.Grow(m.bits[:0], len(list))[:len(list)]
	n.cell.read(m.graph.segment, list, m.bits)
	kept := 0
	for i, model := range list {
		list[kept] = model
		kept += int(m.bits[i])
	}
	return models.Truncate(kept)
}

// cancelInterval is the number of operands between two looks at the context.
const cancelInterval = 64

func (m *machine) evalAnd(n *node, candidates register.Set) register.Set {
	// Starting from the candidates costs a pass over them, unless they are few.
	undecided := register.All
	if n.costly || candidates.Sparse() {
		undecided = candidates
	}
	for i, arg := range n.args {
		if i%cancelInterval == cancelInterval-1 && m.err == nil {
			m.err = m.ctx.Err()
		}
		if undecided = m.narrow(undecided, arg); undecided.KnownEmpty() {
			break
		}
	}
	return undecided
}

// narrow consumes a set and returns its intersection with r.
func (m *machine) narrow(s register.Set, r ref) register.Set {
	if r == everyModel {
		return s
	}
	// A shared posting is made into a set once, unless a few look-ups will do.
	if n := &m.graph.nodes[r.node()]; n.kind == postingNode && r != noModel && (!n.shared || s.Few()) {
		return m.pool.AndPosting(s, &n.posting, r.negated())
	}
	return m.pool.And(s, m.eval(r, s))
}

func (m *machine) evalFilter(n *node, candidates register.Set) register.Set {
	if !n.costly && !candidates.Sparse() {
		candidates = register.All
	}
	models := m.pool.Own(m.pool.Thin(m.pool.And(m.narrow(candidates, n.args[0]), register.Bitmap(m.scope))))
	if models.KnownEmpty() {
		return models
	}
	base := len(m.inputs)
	for _, input := range n.args[1:] {
		value := m.eval(input, models)
		m.inputs = append(m.inputs, m.pool.Own(value)) // the value may be a view of models, which is about to change
	}
	if m.err == nil {
		models = m.keepPassing(models, n.test, m.inputs[base:])
	}
	for _, input := range m.inputs[base:] {
		m.pool.Release(input)
	}
	m.inputs = m.inputs[:base]
	return models
}
