// Package resolve is the second stage of reading BPMN. It turns the processes of
// a diagram into a [Model], in which references have become pointers: flows and
// links lead to nodes, calls hold their processes, throws know their catchers,
// and messages their receivers.
//
// Whatever the reader assumes or simplifies is decided here, and noted on the
// model. Questions about where tokens can meet are answered from the structure
// alone. They err towards "they can", which costs time in the analysis and
// never exactness.
package resolve

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/drawing"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
)

// A Model is one process, or the pools of one collaboration, ready to become a net.
type Model struct {
	// Diagram is what the modeller drew. Several of the Nodes may be drawn as one of its nodes.
	Diagram *nets.Diagram
	// Nodes, Flows and Scopes are in the order of their IDs.
	Nodes  []*Node
	Flows  []*Flow
	Scopes []*Scope
	// Pools are the outermost scopes.
	Pools     []*Scope
	Mailboxes []*Mailbox
	// LabelsCompletion says that an activity's label marks its normal completion, and not its start.
	LabelsCompletion bool
	Notes            flow.Notes
	noted            []noted
	// Budget bounds all work on the model, that of the next stage too.
	*flow.Budget
}

// Links are as in [reading.Model]. A model that is refused has them too.
type Links struct {
	Defines, Needs, Calls []string
	Joinable              bool
	// Callees are the processes that the model inlines or has given up.
	Callees map[reading.Detail]Callee
}

// A resolver reads the processes of one model, with those that they call.
type resolver struct {
	*Model
	options reading.Options
	details *reading.Details
	links   Links
	// shapes and lines are the figures of the nodes and the edges of the diagram.
	shapes, lines []*drawing.Figure
	// followed counts the calls that have been inlined.
	followed int
}

// Pools resolves processes of a file as one model, with the details that it is to keep.
func Pools(f *File, pools []*diagram.Process, options reading.Options, details *reading.Details) (*Model, Links, error) {
	m := &Model{Diagram: &nets.Diagram{}, LabelsCompletion: options.Completed, Budget: &flow.Budget{}}
	r := &resolver{Model: m, options: options, details: details, links: Links{Defines: ExportKeys(f.File)}}
	for _, p := range pools {
		r.links.Defines = append(r.links.Defines, ProcessKeys(p)...)
	}
	err := r.resolve(f, pools)
	if err != nil && options.EndToEnd && details.Met != nil {
		r.needEveryCallee(f)
	}
	r.links.Needs, r.links.Calls = distinct(r.links.Needs), distinct(r.links.Calls)
	if err != nil {
		return nil, r.links, err
	}
	drawing.Draw(m.Diagram, r.shapes, r.lines)
	return m, r.links, nil
}

func (r *resolver) resolve(f *File, pools []*diagram.Process) error {
	// The first steps add nodes and flows.
	var own []*Node
	for _, pool := range pools {
		p := r.newProcess(f, pool, nil)
		r.Pools = append(r.Pools, r.newScope(nil))
		if err := p.fill(r.Pools[len(r.Pools)-1]); err != nil {
			return err
		}
		own = append(own, p.nodes...)
	}
	if r.options.EndToEnd {
		r.connectMessageFlows(f, own)
	}
	for _, s := range r.Pools {
		r.splitEventSubprocesses(s)
		r.expandInstances(s)
	}
	r.connectSignals()
	// A compensation asks which activities can repeat, which depends on the starts. It then adds scopes that need theirs.
	for _, step := range [...]func() error{r.findStarts, r.expandCompensations, r.findStarts} {
		if err := step(); err != nil {
			return err
		}
	}
	r.number()

	// The others find out how they behave together. Each builds on those before it.
	r.findCatchers()
	r.findShadowedCatchers()
	r.findComplexJoins()
	r.findSerialPaths()
	r.dropUnmetQuantities()
	r.noteWaiting()
	r.boundReminders()
	r.boundSignals()
	for _, s := range r.Pools {
		s.findConcurrency()
	}
	r.findOverlaps()
	r.findEnds()
	r.findInterruptible()
	r.noteCompensations()
	r.resolveConditions()
	r.recordEffects()
	if len(pools) == 1 {
		r.recordOtherPools(f, pools[0], own)
	}
	return r.err()
}

// err reports whether the model has outgrown its limits.
func (m *Model) err() error { return m.Check(len(m.Nodes)) }

// distinct sorts texts, and leaves out those that are empty or repeated.
func distinct(texts []string) []string {
	slices.Sort(texts)
	return slices.DeleteFunc(slices.Compact(texts), func(text string) bool { return text == "" })
}

// Set returns the items as a set.
func Set[T comparable](items []T) map[T]bool {
	set := make(map[T]bool, len(items))
	for _, item := range items {
		set[item] = true
	}
	return set
}

// Those returns the items that pass a test, in a new slice.
func Those[T any](items []T, test func(T) bool) []T {
	var passed []T
	for _, item := range items {
		if test(item) {
			passed = append(passed, item)
		}
	}
	return passed
}
