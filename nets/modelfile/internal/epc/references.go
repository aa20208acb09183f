package epc

import (
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// References returns the links of a file's functions and process interfaces, and its chains as their targets.
// Others are the IDs of the file's models that are no chains, to which a link may lead as well.
func (format Format) References(root *xmltree.Element, others []string) (r reading.References) {
	for _, id := range others {
		r.Targets = append(r.Targets, reading.Target{Kind: reading.Call, Key: keyPrefix + id})
	}
	for _, c := range format(root) {
		for _, key := range c.keys() {
			r.Targets = append(r.Targets, reading.Target{Kind: reading.Call, Key: key})
		}
		for i := range c.nodes {
			n := &c.nodes[i]
			for _, id := range n.links {
				r.Uses = append(r.Uses, reading.Use{
					Kind: reading.Call, Name: id, Keys: []string{keyPrefix + id},
					Model: c.ID, Node: n.ID, Title: flow.Title(n.kind.String(), n.ID, n.Name), Line: int(n.Line),
				})
			}
		}
	}
	return r
}
