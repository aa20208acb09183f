// This file spares the analysis of a net that equals an earlier one, as about two
// in five do in large collections. Nets are compared by their whole encodings, with
// what cannot bear on behaviour left out, so a match is never a guess. The cost is
// one more encoding for each model, and a second for each that is not sound.

package index

import (
	"context"
	"slices"
	"sync"

	"github.com/pqlc/pqlc/nets"
)

// An analysisCache remembers the latest analyses. It has two generations, and drops
// the older when the newer is full, so the nets that are met often stay.
type analysisCache struct {
	mu           sync.Mutex
	newer, older map[string]*cachedAnalysis
	newerBytes   int
}

// generationBytes holds some thousands of ordinary models.
const generationBytes = 16 << 20

type cachedAnalysis struct {
	// done is closed once analysis is set.
	done     chan struct{}
	analysis nets.Analysis
	// named is the key with names, which a reason quotes. It is empty for a sound net.
	named string
}

// analyse returns what the given function makes of a net, or has made of an equal one.
func (c *analysisCache) analyse(ctx context.Context, net *nets.Net, analyse func() nets.Analysis) nets.Analysis {
	if net.Validate() != nil { // only a valid net can be encoded
		return analyse()
	}
	entry, known := c.entry(behaviourKey(net, false), len(net.Transitions))
	if !known {
		defer close(entry.done)
		if entry.analysis = analyse(); entry.analysis.Verdict != nets.Sound {
			entry.named = behaviourKey(net, true)
		}
		return entry.analysis
	}
	select {
	case <-entry.done:
		if entry.named == "" || entry.named == behaviourKey(net, true) {
			return entry.analysis
		}
	case <-ctx.Done():
	}
	return analyse()
}

// entry returns the entry for a key, and makes one if there is none.
func (c *analysisCache) entry(key string, transitions int) (entry *cachedAnalysis, known bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if entry, known = c.newer[key]; known {
		return entry, true
	}
	if entry, known = c.older[key]; !known {
		entry = &cachedAnalysis{done: make(chan struct{})}
	}
	// There are about twenty matrices, with at most a row for each transition.
	size := 1000 + len(key) + 20*transitions*(8+transitions/8)
	if c.newerBytes += size; c.newer == nil || c.newerBytes > generationBytes {
		c.older, c.newer, c.newerBytes = c.newer, map[string]*cachedAnalysis{}, size
	}
	c.newer[key] = entry
	return entry, known
}

// behaviourKey encodes a net without its layout and, unless named is set, without the names of its nodes.
func behaviourKey(net *nets.Net, named bool) string {
	bare := *net
	bare.Places, bare.Transitions = slices.Clone(net.Places), slices.Clone(net.Transitions)
	for i := 0; i < len(bare.Places) && !named; i++ {
		bare.Places[i].Name = ""
	}
	for i := range bare.Transitions {
		if bare.Transitions[i].Line = 0; !named {
			bare.Transitions[i].Name = ""
		}
	}
	if net.Diagram != nil {
		bare.Diagram = &nets.Diagram{Nodes: make([]nets.Node, len(net.Diagram.Nodes)), Edges: make([]nets.Edge, len(net.Diagram.Edges))}
		for i, node := range net.Diagram.Nodes {
			node.At, node.Size, node.Caption, node.Line = nets.Point{}, nets.Point{}, nets.Box{}, 0
			if !named {
				node.ID, node.Name = "", ""
			}
			bare.Diagram.Nodes[i] = node
		}
		for i, edge := range net.Diagram.Edges {
			bare.Diagram.Edges[i] = nets.Edge{From: edge.From, To: edge.To}
		}
	}
	return string(bare.Encode(nil, nil))
}
