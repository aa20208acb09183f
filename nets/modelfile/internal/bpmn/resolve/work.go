package resolve

import (
	"cmp"
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
)

// work returns who performs a node, on what, and what it refers to, or nil if the file does not say.
func (p *process) work(n *Node) *nets.Work {
	n.lane = p.laneOf(n)
	if n.IsGateway() {
		return nil
	}
	roles := p.performers(n)
	if len(roles) == 0 {
		roles = distinct([]string{cmp.Or(n.lane, p.pool)})
	}
	w := &nets.Work{Roles: roles, Pool: p.pool}
	w.Reads, w.Writes = p.data(n)
	n.writtenData = slices.Concat(w.Writes, p.outputVariables(n))
	p.addReferences(w, n)
	if len(w.Roles)+len(w.Reads)+len(w.Writes)+len(w.Calls)+len(w.Throws)+len(w.Catches)+len(w.Implementation) == 0 {
		return nil
	}
	return w
}

func (p *process) performers(n *Node) []string {
	var roles []string
	for _, performer := range n.Performers {
		names := slices.Clone(performer.Assignees)
		for _, resource := range p.declarations(p.file, performer.Resource) {
			names = append(names, resource.Name)
		}
		if names = distinct(names); len(names) == 0 {
			names = []string{performer.Name}
		}
		roles = append(roles, names...)
	}
	return distinct(roles)
}

// data returns the names of the data objects and stores that a node reads and writes.
func (p *process) data(n *Node) (reads, writes []string) {
	for _, id := range n.Inputs {
		reads = append(reads, p.dataName(id))
	}
	for _, id := range n.Outputs {
		writes = append(writes, p.dataName(id))
	}
	for _, a := range p.file.associations[n.Key()] {
		own := slices.Index(a.Ends[:], n.Key())
		if a.Arrowheads[own] {
			reads = append(reads, p.dataName(a.Ends[1-own]))
		}
		if a.Arrowheads[1-own] {
			writes = append(writes, p.dataName(a.Ends[1-own]))
		}
	}
	return distinct(reads), distinct(writes)
}

// outputVariables returns the names that an engine has for a node's outputs: that of
// a process's property, or of the data object behind a reference with a name of its own.
func (p *process) outputVariables(n *Node) (names []string) {
	for _, id := range n.Outputs {
		if target := p.drawn.Others[cmp.Or(p.file.Data[id].Object, id)]; target != nil {
			names = append(names, target.Name)
		}
	}
	return names
}

// dataName returns the name of a data object or store, or "" for anything else.
func (p *process) dataName(id string) string {
	data := p.file.Data[id]
	if data.Name != "" || data.Store == "" {
		return cmp.Or(data.Name, p.file.Data[data.Object].Name)
	}
	if stores := p.declarations(p.file, data.Store); stores != nil {
		return stores[0].Name
	}
	return ""
}

// lanes are those of a process, and of the subprocesses that have been added so far.
type lanes struct {
	// listing has the name of the innermost named lane of each node that a lane lists.
	listing map[string]string
	named   []*diagram.Lane
}

func (l *lanes) add(lanes []*diagram.Lane) {
	if l.listing == nil {
		l.listing = map[string]string{}
	}
	for _, lane := range lanes {
		for _, id := range lane.Nodes {
			l.listing[id] = cmp.Or(lane.Name, l.listing[id])
		}
		if lane.Name != "" {
			l.named = append(l.named, lane)
		}
	}
}

// laneOf returns the name of a node's lane. Some tools list no nodes in lanes,
// and few list boundary events or the content of subprocesses.
func (p *process) laneOf(n *Node) string {
	name, isListed := p.lanes.listing[n.Key()]
	switch {
	case name != "":
		return name
	case n.Host != nil:
		return n.Host.lane
	case !isListed && p.Spend(len(p.lanes.named)):
		for _, lane := range slices.Backward(p.lanes.named) {
			if lane.Figure.Encloses(n.Figure) {
				return lane.Name
			}
		}
	}
	owner := n.Scope.Owner
	// A called process that has a pool and lanes of its own says all there is to say.
	if owner == nil || n.Scope == p.scopes[nil] && p.file.PoolName(p.drawn) != "" && p.lanes.named != nil {
		return ""
	}
	return owner.lane
}
