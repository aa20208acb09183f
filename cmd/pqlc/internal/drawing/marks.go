package drawing

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
)

// Marks say what to point out in a net. Any of them may be empty.
type Marks struct {
	Run nets.Run
	// Marked are positions in the run's trace, whose tasks stand out.
	Marked []int
	// Labels make the tasks that have them stand out.
	Labels []string
	// Culprits are the positions in Run.Events of the events at fault.
	Culprits []int
	// Site is where a defect lies.
	Site nets.Site
	// Edits say, by normalised label, how tasks differ from those of another version.
	Edits map[string]Edit
}

// An Edit is how a task differs between two versions of a model.
type Edit string

// The edits.
const (
	Added   Edit = "added"
	Removed Edit = "removed"
	// Reordered tasks have another order, or differ in whether they can be skipped, repeated or combined.
	Reordered Edit = "reordered"
	Reworded  Edit = "reworded"
)

// Sign returns the character that marks the edit where colours cannot be told apart. It is empty for an unknown edit.
func (e Edit) Sign() string {
	return map[Edit]string{Added: "+", Removed: "−", Reordered: "↔", Reworded: "≈"}[e]
}

// MarksOf returns the marks that show a run as evidence.
func MarksOf(e runtime.Evidence) Marks {
	marks := Marks{Run: e.Run, Marked: e.Marked}
	if e.Culprit >= 0 {
		marks.Culprits = []int{e.Culprit}
	}
	return marks
}

// MarksOfDefect returns the marks that show why a net is unsound.
func MarksOfDefect(a nets.Analysis) Marks { return Marks{Run: a.Witness, Site: a.Site} }

// A Highlight is [Marks] as positions in a drawing. One that is out of range marks nothing.
type Highlight struct {
	Trail
	Tasks  []int    `json:"tasks"`
	Blamed []int    `json:"blamed"`
	Stuck  []Tokens `json:"stuck"`
	// Edited has the edit of each node that has one.
	Edited map[int]Edit `json:"edited,omitempty"`
}

// Tokens are stuck on an edge, or at a node if Edge is -1.
type Tokens struct {
	Node  int   `json:"node"`
	Edge  int   `json:"edge"`
	Count int32 `json:"count"`
}

// Highlight finds marks in the graph.
func (g *Graph) Highlight(marks Marks) Highlight {
	h := Highlight{Trail: g.Trail(marks.Run), Tasks: []int{}, Blamed: []int{}, Stuck: []Tokens{}, Edited: map[int]Edit{}}
	for _, step := range marks.Marked {
		if 0 <= step && step < len(h.Steps) {
			h.Tasks = append(h.Tasks, h.Steps[step])
		}
	}
	labels := map[string]bool{}
	for _, label := range marks.Labels {
		labels[nets.Normalize(label)] = true
	}
	for i, n := range g.nodes {
		if n.Label != "" && labels[n.Label] {
			h.Tasks = append(h.Tasks, i)
		}
		if edit, edited := marks.Edits[n.Label]; edited {
			h.Edited[i] = edit
		}
	}
	for _, event := range marks.Culprits {
		h.Blamed = append(h.Blamed, g.transitionNode(marks.Run.Events[event].Transition))
	}
	for _, t := range marks.Site.Transitions {
		h.Blamed = append(h.Blamed, g.transitionNode(t))
	}
	for _, p := range marks.Site.Places {
		h.Blamed = append(h.Blamed, g.placeNode(p))
	}
	for _, a := range marks.Site.Tokens {
		tokens := Tokens{Node: g.placeNode(a.Place), Edge: none, Count: a.Weight}
		if edge, ok := g.edgeAt[[2]int{g.lastToMark(marks.Run, a.Place), tokens.Node}]; ok && g.net.Notation != nets.PetriNet {
			tokens.Edge, h.Edges = edge, append(h.Edges, edge)
		}
		if tokens.Node != none {
			h.Stuck, h.Blamed = append(h.Stuck, tokens), append(h.Blamed, tokens.Node)
		}
	}
	return h
}

// lastToMark returns the node that last put a token on a place, through helpers if need be.
func (g *Graph) lastToMark(run nets.Run, place int32) int {
	for _, event := range slices.Backward(run.Events) {
		t := &g.net.Transitions[event.Transition]
		if !slices.ContainsFunc(t.Out, func(a nets.Arc) bool { return a.Place == place }) || t.AnyOut && !slices.Contains(event.Out, place) {
			continue
		}
		for g.transitionNode(event.Transition) == none && len(event.Causes) > 0 {
			event = run.Events[event.Causes[len(event.Causes)-1]]
		}
		return g.transitionNode(event.Transition)
	}
	return none
}
