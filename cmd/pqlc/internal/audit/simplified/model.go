package simplified

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/nets"
)

// spellings has the spelling of each of some normalised labels.
type spellings map[string]string

// A Model is what the doubts need to know of a net. It is much smaller than the net, and serves every rule.
type Model struct {
	labels spellings
	sites  []site
	// uncaught are the names of the errors in which the model can end.
	uncaught []string
	// These three are kept only if a site hides steps. They give each node's flows, its label, and the nodes inside it.
	outline *outline
	labelOf map[nets.NodeID]string
	inside  map[nets.NodeID][]nets.NodeID
	// HasConditions says that conditions stand at more than one split, and so may contradict each other.
	HasConditions bool
}

// A site is a simplification, with the part of the model that it touches.
type site struct {
	nets.Simplification
	// title is the words for its node.
	title string
	// nodes are those that it touches, with all that is inside them, and labels are theirs.
	nodes  map[nets.NodeID]bool
	labels spellings
	// isSilent says that its node has no label.
	isSilent bool
}

// NewModel summarises a net.
func NewModel(net *nets.Net) *Model {
	m := &Model{labels: spellings{}}
	labelOf := map[nets.NodeID]string{}
	for i := range net.Transitions {
		if t := &net.Transitions[i]; t.Label != "" {
			labelOf[t.Node] = nets.Normalize(t.Label)
			m.labels[labelOf[t.Node]] = t.Label
		}
	}
	inside := map[nets.NodeID][]nets.NodeID{}
	if d := net.Diagram; d != nil {
		for i := range d.Nodes {
			if parent := d.Nodes[i].Parent; parent != 0 {
				inside[parent] = append(inside[parent], nets.NodeID(i+1))
			}
		}
		hidesSteps := slices.ContainsFunc(net.Simplifications, func(s nets.Simplification) bool { return s.Kind == nets.HiddenSteps })
		if hidesSteps {
			m.outline, m.uncaught = newOutline(d)
			m.labelOf, m.inside = labelOf, inside
		} else if slices.ContainsFunc(d.Nodes, func(n nets.Node) bool { return n.Markers&nets.ErrorTrigger != 0 }) {
			_, m.uncaught = newOutline(d)
		}
		var split nets.NodeID
		for i := range d.Edges {
			if e := &d.Edges[i]; e.Condition != "" {
				split, m.HasConditions = e.From, m.HasConditions || split != 0 && split != e.From
			}
		}
	}
	for _, s := range net.Simplifications {
		at := site{Simplification: s, title: title(net.Diagram.Node(s.Node)), labels: m.labels, isSilent: labelOf[s.Node] == ""}
		if s.Node != 0 {
			at.nodes, at.labels = map[nets.NodeID]bool{}, spellings{}
			for pending := append([]nets.NodeID{s.Node}, s.Others...); len(pending) > 0; pending = pending[1:] {
				if id := pending[0]; !at.nodes[id] {
					at.nodes[id], pending = true, append(pending, inside[id]...)
					if label := labelOf[id]; label != "" {
						at.labels[label] = m.labels[label]
					}
				}
			}
		}
		m.sites = append(m.sites, at)
	}
	return m
}

// IsPlain reports whether nothing in the model can give rise to a doubt.
func (m *Model) IsPlain() bool { return len(m.sites) == 0 && !m.HasConditions }

func title(n *nets.Node) string {
	switch {
	case n == nil:
		return ""
	case n.Name != "":
		return quote(n.Name)
	case n.Line > 0 && n.File == "":
		return fmt.Sprintf("the %s on line %d", typeInWords(n), n.Line)
	}
	return "the " + typeInWords(n) + " " + display.OneLine(n.ID)
}

var wordStart = regexp.MustCompile(`[A-Z]`)

// typeInWords spells a type such as boundaryEvent as words.
func typeInWords(n *nets.Node) string {
	return strings.ToLower(wordStart.ReplaceAllString(cmp.Or(n.Type, "node"), " $0"))
}

func quote(label string) string { return `"` + display.OneLine(label) + `"` }

// message returns that of a doubt. The detail, if any, follows the name of the node.
func (s *site) message(detail string) string {
	text := s.Note
	if s.title != "" {
		text += ": " + s.title
	}
	return text + detail + ". To settle it, " + s.Remedy
}
