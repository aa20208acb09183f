package workload

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/pqlc/pqlc/bench/internal/interpret"
	"github.com/pqlc/pqlc/bench/internal/query"
	"github.com/pqlc/pqlc/index"
)

// Labels drawn at random make nearly every answer empty or everything. So a
// query takes its labels from one model, its anchor, and is drawn again until
// having those labels changes its truth there. The search is bounded, and ends
// with its last draw where no model fits.
const (
	anchorsPerQuery = 100
	drawsPerLeaf    = 12
)

type drawer struct {
	random    *rand.Rand
	maxModels int
	// words lists the non-empty words of the bitmaps of models that can be anchors.
	words  []modelWord
	anchor anchor
	// labels has the number of each placeholder's label, and lacking is scratch for as many.
	labels, lacking []uint32
	// ranked has the labels, commonest first, once they are needed.
	ranked []candidate
}

type source struct {
	segment *index.Segment
	machine *interpret.Machine
}

type modelWord struct {
	*source
	first  int
	models uint64
}

type anchor struct {
	*source
	model  int
	labels []candidate
}

type candidate struct {
	label  uint32
	models int
}

func newDrawer(ix *index.Index, random *rand.Rand, maxModels int) *drawer {
	d := &drawer{random: random, maxModels: maxModels}
	for _, segment := range ix.Segments() {
		from := &source{segment, interpret.NewMachine(segment)}
		sound, _ := segment.Scope(false)
		for i, labelled := range segment.Labelled() {
			if models := labelled & sound[i]; models != 0 {
				d.words = append(d.words, modelWord{from, i << 6, models})
			}
		}
	}
	return d
}

// fill returns a label for each placeholder. It fails if it meets no model with a label to give.
func (d *drawer) fill(shape *query.Shape) (labels []string, ok bool) {
	if len(d.words) == 0 {
		return nil, false
	}
	leaves, needed := leavesOf(shape.Where), 1
	for _, leaf := range leaves {
		for _, group := range leaf.groups {
			needed = max(needed, len(group))
		}
	}
	d.labels, d.lacking = make([]uint32, shape.Placeholders), make([]uint32, shape.Placeholders)
	var from *index.Segment
	for range anchorsPerQuery {
		// An anchor too small for distinct labels serves only until there is another.
		d.chooseAnchor()
		roomy := len(d.anchor.labels) >= needed
		if len(d.anchor.labels) == 0 || !roomy && from != nil {
			continue
		}
		from = d.anchor.segment
		if distinct := d.drawLeaves(leaves); shape.Placeholders == 0 || roomy && distinct && d.matters(shape.Where) {
			break
		}
	}
	if from == nil {
		return nil, false
	}
	for _, label := range d.labels {
		labels = append(labels, from.Label(label))
	}
	return labels, true
}

func (d *drawer) chooseAnchor() {
	word := d.words[d.random.IntN(len(d.words))]
	for range d.random.IntN(bits.OnesCount64(word.models)) {
		word.models &= word.models - 1
	}
	a := anchor{word.source, word.first + bits.TrailingZeros64(word.models), d.anchor.labels[:0]}
	offsets, labels := a.segment.Slots()
	for _, label := range labels[offsets[a.model]:offsets[a.model+1]] {
		if posting := a.segment.Posting(label); d.maxModels == 0 || posting.Len() <= d.maxModels {
			a.labels = append(a.labels, candidate{label, posting.Len()})
		}
	}
	d.anchor = a
}

// A leaf is a condition without NOT, AND or OR.
type leaf struct {
	condition    *query.Node
	placeholders []int
	// groups are the placeholders that get distinct labels: those of one predicate or literal set.
	groups [][]int
}

func leavesOf(n *query.Node) (leaves []leaf) {
	if n.Kind != query.Not && n.Kind != query.And && n.Kind != query.Or {
		return []leaf{{n, n.Placeholders(), groupsOf(n)}}
	}
	for _, arg := range n.Args {
		leaves = append(leaves, leavesOf(arg)...)
	}
	return leaves
}

func groupsOf(n *query.Node) (groups [][]int) {
	switch n.Kind {
	case query.Task, query.Tasks, query.Construction, query.Predicate:
		return [][]int{n.Placeholders()}
	}
	for _, arg := range n.Args {
		groups = append(groups, groupsOf(arg)...)
	}
	return groups
}

// drawLeaves draws labels for each leaf, and reports whether no two leaves have
// the same ones. The optimiser would merge such leaves, and so have less to do.
func (d *drawer) drawLeaves(leaves []leaf) (distinct bool) {
	distinct = true
	for i, current := range leaves {
		repeats := func(earlier leaf) bool {
			return slices.EqualFunc(earlier.placeholders, current.placeholders, func(a, b int) bool { return d.labels[a] == d.labels[b] })
		}
		for range drawsPerLeaf {
			for _, group := range current.groups {
				d.drawGroup(group)
			}
			if !slices.ContainsFunc(leaves[:i], repeats) && d.matters(current.condition) {
				break
			}
		}
		distinct = distinct && !slices.ContainsFunc(leaves[:i], repeats)
	}
	return distinct
}

// drawGroup draws without replacement while the anchor's labels last. Each draw
// is the commoner of two, since common labels are the costly ones for an index.
func (d *drawer) drawGroup(placeholders []int) {
	var rest []candidate
	for _, placeholder := range placeholders {
		if len(rest) == 0 {
			rest = d.anchor.labels
		}
		chosen := d.random.IntN(len(rest))
		if other := d.random.IntN(len(rest)); rest[other].models > rest[chosen].models {
			chosen = other
		}
		rest[0], rest[chosen] = rest[chosen], rest[0]
		d.labels[placeholder], rest = rest[0].label, rest[1:]
	}
}

// matters reports whether the condition's truth in the anchor depends on the anchor's having the labels.
func (d *drawer) matters(condition *query.Node) bool {
	for i, label := range d.labels {
		d.lacking[i] = interpret.Absent + uint32(slices.Index(d.labels, label))
	}
	holds := func(labels []uint32) bool {
		d.anchor.machine.SetTasks(labels)
		return d.anchor.machine.Holds(condition, d.anchor.model)
	}
	return holds(d.labels) != holds(d.lacking)
}
