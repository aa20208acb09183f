// This file spares the analysis of a net that equals an earlier one, as about two
// in five do in large collections. A quick fingerprint finds the candidate. The two
// nets are then compared by their whole encodings, with what cannot bear on behaviour
// left out, so a match is never a guess. A net without an equal costs only the fingerprint.

package update

import (
	"cmp"
	"context"
	"math/bits"
	"slices"
	"sync"
	"time"

	"github.com/cespare/xxhash/v2"

	"github.com/pqlc/pqlc/nets"
)

// An analysisCache remembers analyses by the fingerprints of their nets. It keeps the
// costly ones. The others are in two generations, of which the older is dropped when
// the newer is full, so the nets that are met often stay.
type analysisCache struct {
	mu                      sync.Mutex
	costly, newer, older    map[uint64]*cachedAnalysis
	costlyBytes, newerBytes int
}

const (
	// generationBytes holds about a thousand ordinary models.
	generationBytes = 8 << 20
	// An analysis counts as costly if it takes costlyTime, which is a hundred times the usual.
	costlyTime     = 5 * time.Millisecond
	maxCostlyBytes = 128 << 20
)

// An analysedNet is an analysis, and the net as it is stored: encoded with the spellings as the known texts.
type analysedNet struct {
	nets.Analysis
	encoded []byte
}

func (a *analysedNet) spellings() []string {
	if a.Relations == nil {
		return nil
	}
	return a.Relations.Spellings
}

// encode sets the encoding, unless the net is too malformed to have one.
func (a *analysedNet) encode(net *nets.Net) {
	a.encoded = nil
	if a.Relations != nil || net.Validate() == nil {
		a.encoded = net.Encode(make([]byte, 0, 8*(len(net.Places)+len(net.Transitions))), a.spellings())
	}
}

type cachedAnalysis struct {
	// done is closed once the analysis is set.
	done chan struct{}
	analysedNet

	once sync.Once
	key  string
}

// matches reports whether the analysis holds for a net. A reason quotes names, so
// they must be equal too unless the verdict is sound.
func (c *cachedAnalysis) matches(net *nets.Net) bool {
	named := c.Verdict != nets.Sound
	c.once.Do(func() {
		if own, err := nets.Decode(c.encoded, c.spellings()); err == nil {
			c.key = behaviourKey(own, named)
		}
	})
	return net.Validate() == nil && c.key == behaviourKey(net, named)
}

// analyse returns what the given function makes of a net, or has made of an equal one.
func (c *analysisCache) analyse(ctx context.Context, net *nets.Net, analyse func() nets.Analysis) (result analysedNet) {
	// There are about twenty matrices, with at most a row for each transition.
	key, n := fingerprint(net), len(net.Transitions)
	size := 2000 + 20*n*(12+n/8)
	entry, known := c.entry(key, size)
	if !known {
		defer close(entry.done)
		start := time.Now()
		entry.Analysis = analyse()
		if time.Since(start) >= costlyTime {
			c.keep(key, entry, size)
		}
		entry.encode(net)
		return entry.analysedNet
	}
	select {
	case <-entry.done:
		known = entry.matches(net)
	case <-ctx.Done():
		known = false
	}
	if known {
		result.Analysis = entry.Analysis
	} else {
		result.Analysis = analyse()
	}
	result.encode(net)
	return result
}

// entry returns the entry for a fingerprint, and makes one if there is none.
func (c *analysisCache) entry(key uint64, size int) (entry *cachedAnalysis, known bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if entry = cmp.Or(c.costly[key], c.newer[key]); entry != nil {
		return entry, true
	}
	if entry, known = c.older[key]; !known {
		entry = &cachedAnalysis{done: make(chan struct{})}
	}
	c.newerBytes += size
	if c.newer == nil || c.newerBytes > generationBytes {
		c.older, c.newer, c.newerBytes = c.newer, map[uint64]*cachedAnalysis{}, size
	}
	c.newer[key] = entry
	return entry, known
}

func (c *analysisCache) keep(key uint64, entry *cachedAnalysis, size int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.costly == nil {
		c.costly = map[uint64]*cachedAnalysis{}
	}
	if c.costlyBytes+size <= maxCostlyBytes {
		c.costly[key], c.costlyBytes = entry, c.costlyBytes+size
	}
}

// fingerprint hashes a net's labels, arcs and roles.
func fingerprint(net *nets.Net) (hash uint64) {
	mix := func(value uint64) { hash = (bits.RotateLeft64(hash, 27) ^ value) * 0x9e3779b97f4a7c15 }
	for i := range net.Transitions {
		t := &net.Transitions[i]
		for _, arcs := range [...][]nets.Arc{t.In, t.Out} {
			mix(xxhash.Sum64String(t.Label))
			for _, arc := range arcs {
				mix(uint64(arc.Place)<<32 | uint64(arc.Weight))
			}
		}
		if node := net.Diagram.Node(t.Node); node != nil && node.Work != nil {
			for _, role := range node.Work.Roles {
				mix(xxhash.Sum64String(role))
			}
		}
	}
	return hash
}

// behaviourKey encodes a net without its layout and, unless named is set, without the names of its nodes.
func behaviourKey(net *nets.Net, named bool) string {
	bare := *net
	bare.Places, bare.Transitions = slices.Clone(net.Places), slices.Clone(net.Transitions)
	for i := 0; i < len(bare.Places) && !named; i++ {
		bare.Places[i].Name = ""
	}
	for i := range bare.Transitions {
		bare.Transitions[i].Line = 0
		if !named {
			bare.Transitions[i].Name, bare.Transitions[i].Wording = "", ""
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
