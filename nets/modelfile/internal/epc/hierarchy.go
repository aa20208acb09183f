package epc

// This file inlines the chains that refine functions.
//
// The function becomes two transitions. The first marks a set of the inner
// chain's starts, and the second fires once all inner tokens have reached ends.
// Only the valid start sets are offered, since the inner chain's runs are those
// from valid sets. Finding them costs a search for each set, once for a chain.

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

const (
	// maxInlined bounds the elements of a model, which can double with each level of links.
	maxInlined = 20_000
	// maxStarts bounds the starts of an inlined chain: 255 sets to try.
	maxStarts = 8
	// workPerSet keeps the searches for all those sets within the work of one analysis.
	workPerSet = nets.DefaultWork >> maxStarts
)

// keyPrefix tells the keys of chains from those of other models.
const keyPrefix = "epc:"

// Keys returns the keys under which links can name the chains of a file.
func (format Format) Keys(root *xmltree.Element) (keys []string) {
	for _, c := range format.chains(root) {
		keys = append(keys, c.keys()...)
	}
	return keys
}

func (c *Chain) keys() []string {
	if c.ID == "" {
		return nil
	}
	return []string{keyPrefix + c.ID}
}

// A hierarchy resolves the links of the chains of one file.
type hierarchy struct {
	reading.Options
	format Format
	// files has the chains of each file by their IDs. The file being read is "".
	files     map[string]map[string][]*Chain
	startSets map[*Chain][][]nets.NodeID
}

func newHierarchy(format Format, chains []*Chain, options reading.Options) *hierarchy {
	return &hierarchy{options, format, map[string]map[string][]*Chain{"": byID(chains)}, map[*Chain][][]nets.NodeID{}}
}

func byID(chains []*Chain) map[string][]*Chain {
	found := make(map[string][]*Chain, len(chains))
	for _, c := range chains {
		found[c.ID] = append(found[c.ID], c)
	}
	return found
}

// A body is the chain inside a function.
type body struct {
	// The chain's nodes are those from offset+1 to offset+size.
	offset, size nets.NodeID
	// startSets are in the chain's own IDs.
	startSets [][]nets.NodeID
}

// followLinks inlines the chains that refine the functions of one that was just
// added. A process interface is no hierarchy link: it names the chain that comes
// before or after.
func (t *translation) followLinks(c *Chain, offset nets.NodeID, file string) error {
	t.open = append(t.open, c)
	defer func() { t.open = t.open[:len(t.open)-1] }()
	for i := range c.nodes {
		n, id := &c.nodes[i], offset+nets.NodeID(i+1)
		if len(n.links) == 0 {
			continue
		}
		if n.kind != Function {
			t.note(noteLink, id)
			continue
		}
		switch inner, innerFile := t.resolve(n.links, file); {
		case inner == nil || inner.Refused() || slices.ContainsFunc(t.open, inner.isSame):
			t.leaveOut(n, id, noteLink, "check the linked chain, or read the models with --end-to-end if it is among them")
		case !t.EndToEnd:
			t.joinable = true
			t.leaveOut(n, id, noteLink, "read the models with --end-to-end")
		case !t.keepsChain(inner, innerFile):
			const remedy = `mend the linked chain; "pqlc check" says what is wrong with it`
			t.leaveOut(n, id, noteGivenUp, remedy)
			t.notes.Record(t.graph.Title(id), nets.Simplification{Kind: nets.Guessed, Note: noteGivenUp, Remedy: remedy, Node: id})
		case t.startSetsOf(inner) == nil:
			note := fmt.Sprintf("a linked chain is not followed if it has more than %d starts, or no run from them is found", maxStarts)
			t.leaveOut(n, id, note, "check the linked chain")
		default:
			if err := t.inline(inner, id, innerFile); err != nil {
				return err
			}
		}
	}
	return nil
}

func (t *translation) keepsChain(c *Chain, file string) bool {
	name := file + "#" + c.ID
	if t.callees != nil {
		t.callees[reading.Detail{Kind: reading.InlinedCall, Name: name}] = func() *nets.Net {
			net, _ := (&translation{graph: flow.New(nets.EPC)}).net(c)
			return net
		}
	}
	return t.details.Keeps(reading.InlinedCall, name)
}

// leaveOut records that a function stays one step, without the chain that it links to.
func (t *translation) leaveOut(function *node, id nets.NodeID, note, remedy string) {
	s := nets.Simplification{Kind: nets.HiddenSteps, Note: note, Remedy: remedy, Node: id}
	for _, link := range function.links {
		s.Keys = append(s.Keys, keyPrefix+link)
	}
	t.notes.Record(t.graph.Title(id), s)
}

// isSame does not compare pointers, since a file is parsed a second time if a link leads back to it.
func (c *Chain) isSame(other *Chain) bool {
	return c.ID == other.ID && c.Name == other.Name && len(c.nodes) == len(other.nodes)
}

// resolve returns the chain that a node's links name, or nil unless there is exactly
// one. It looks in the node's own file first, and then in the others.
func (t *translation) resolve(links []string, file string) (chain *Chain, in string) {
	var found []*Chain
	for _, id := range links {
		found = append(found, t.files[file][id]...)
	}
	in = file
	if len(found) == 0 {
		for _, id := range links {
			for _, other := range t.searchOtherFiles(id) {
				if chains := t.files[other][id]; len(chains) > 0 {
					found, in = append(found, chains...), other
				}
			}
		}
	}
	if len(found) != 1 {
		return nil, ""
	}
	return found[0], in
}

// searchOtherFiles reads the other files that may define a chain, and returns their paths.
func (t *translation) searchOtherFiles(id string) (paths []string) {
	key := keyPrefix + id
	if !t.EndToEnd {
		t.calls = append(t.calls, key)
		return nil
	}
	t.needs = append(t.needs, key)
	if t.Find == nil {
		return nil
	}
	for _, file := range t.Find(key) {
		if t.files[file.Path] == nil {
			t.files[file.Path] = byID(t.format.chains(file.Root))
		}
		paths = append(paths, file.Path)
	}
	return paths
}

func (h *hierarchy) startSetsOf(c *Chain) [][]nets.NodeID {
	sets, known := h.startSets[c]
	if !known {
		sets = c.validStartSets()
		h.startSets[c] = sets
	}
	return sets
}

func (t *translation) inline(inner *Chain, function nets.NodeID, file string) error {
	if len(t.steps)+len(t.resources)+len(t.relations)+len(inner.nodes)+len(inner.arcs) > maxInlined {
		return reading.Refuse(nets.Undecided, "with the chains that it links to, the model has more than the limit of %d elements", maxInlined)
	}
	t.step(function).body = &body{t.graph.Len(), nets.NodeID(len(inner.nodes)), t.startSetsOf(inner)}
	t.graph.Node(function).Markers |= nets.Collapsed
	return t.add(inner, function, file)
}

// validStartSets returns the sets of starts from which the chain can always
// complete, or nil if they cannot be found.
func (c *Chain) validStartSets() (sets [][]nets.NodeID) {
	alone := translation{graph: flow.New(nets.EPC)}
	net, err := alone.net(c)
	if err != nil || len(net.Starts) > maxStarts {
		return nil
	}
	var starts []nets.NodeID
	for _, place := range net.Starts {
		starts = append(starts, net.Places[place].Node)
	}
	if len(starts) == 1 {
		return [][]nets.NodeID{starts}
	}
	// With only the starts visible, a trace is a start set, in any order.
	for i := range net.Transitions {
		t := &net.Transitions[i]
		t.Label = ""
		if slices.Contains(starts, t.Node) {
			t.Label = strconv.Itoa(int(t.Node))
		}
	}
	explorer := nets.NewExplorer(net, nets.Budget{Work: workPerSet})
	for members := 1; members < 1<<len(starts); members++ {
		var set []nets.NodeID
		var trace []nets.Step
		for i, start := range starts {
			if members>>i&1 == 1 {
				set, trace = append(set, start), append(trace, nets.Step{Task: []string{strconv.Itoa(int(start))}})
			}
		}
		_, valid, err := explorer.Executes(context.Background(), trace)
		if err != nil {
			return nil
		}
		if valid {
			sets = append(sets, set)
		}
	}
	return sets
}

// enterAndLeave adds the transitions of a function that has a body.
func (t *translation) enterAndLeave(occurrence nets.Transition, b *body, puts []flow.Put) {
	g := t.graph
	entries := make([]flow.Put, len(b.startSets))
	for i, set := range b.startSets {
		for _, start := range set {
			entries[i].Places = append(entries[i].Places, g.Inputs(b.offset+start)...)
		}
	}
	var exit flow.Take
	var active []int32
	for id := b.offset + 1; id <= b.offset+b.size; id++ {
		ends := t.step(id).ends
		exit.Places = append(exit.Places, ends...)
		active = append(active, slices.DeleteFunc(slices.Clone(g.Held(id)), func(p int32) bool { return slices.Contains(ends, p) })...)
	}
	if len(exit.Places) > 1 {
		// The exit is an OR-join with no upstream places, so it takes a token from each end that has one.
		exit.Upstream, exit.Inhibitors = make([][]int32, len(exit.Places)), active
	}

	enter, leave := occurrence, occurrence
	if t.Completed {
		enter.Label, enter.Name = "", "start of "+occurrence.Name
	} else {
		leave.Label, leave.Name = "", "end of "+occurrence.Name
	}
	g.Add(enter, g.Join(occurrence.Node), entries)
	if len(exit.Places) > 0 {
		g.Add(leave, []flow.Take{exit}, puts)
	}
}
