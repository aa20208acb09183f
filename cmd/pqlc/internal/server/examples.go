package server

import (
	"fmt"
	"strings"

	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

// An example is a query about the collection's own labels that some model matches.
type example struct {
	Title string `json:"title"`
	Query string `json:"query"`
}

// Examples come from the first models with a modest number of labels, so that
// they take a few milliseconds on any index.
const (
	sampledModels = 300
	visitedModels = 5000
	sampledLabels = 64
)

// A template makes an example of a pair of labels that fits it. Its texts have a verb for each label that they use.
type template struct {
	title, condition string
	fits             func(r *nets.Relations, x, y int) bool
}

func templates() []template {
	has := func(bits []uint64, label int) bool { return bits[label/64]>>(label%64)&1 != 0 }
	occurs := func(r *nets.Relations, x, y int) bool { return x == y && has(r.Occurs, x) }
	precedes := func(r *nets.Relations, x, y int) bool {
		return r.Holds(nets.CausalPair, x, y) && !r.Holds(nets.NonCausalPair, x, y)
	}
	differ := func(relation nets.Relation) func(*nets.Relations, int, int) bool {
		return func(r *nets.Relations, x, y int) bool { return x != y && r.Holds(relation, x, y) }
	}
	return []template{
		{"%[1]s comes before %[2]s", "CanCooccur(%[1]s, %[2]s)\n  AND TotalCausal(%[1]s, %[2]s)", precedes},
		{"%[1]s and %[2]s can run side by side", "ExistConcurrent(%[1]s, %[2]s)", differ(nets.ConcurrentPair)},
		{"%[1]s or %[2]s, never both", "Conflict(%[1]s, %[2]s)", differ(nets.Exclusive)},
		{"%[1]s can be skipped", "CanOccur(%[1]s) AND NOT AlwaysOccurs(%[1]s)", func(r *nets.Relations, x, y int) bool {
			return occurs(r, x, y) && !has(r.Always, x)
		}},
		{"Something like %[1]s can happen", "CanOccur(~%[1]s)", occurs},
		{"%[1]s can be repeated", "Executes(<*, %[1]s, *, %[1]s, *>)", func(r *nets.Relations, x, y int) bool {
			return x == y && r.Holds(nets.CausalPair, x, x)
		}},
	}
}

func examples(ix *index.Index) []example {
	sample, uses := sampleOf(ix)
	var all []example
	for _, t := range templates() {
		var best [2]string
		most := 0
		for _, r := range sample {
			counts := make([]int, len(r.Labels))
			for i, label := range r.Labels {
				counts[i] = uses[label]
			}
			for x := range counts {
				for y := range counts {
					if counts[x]*counts[y] > most && t.fits(r, x, y) {
						best, most = [2]string{r.Spellings[x], r.Spellings[y]}, counts[x]*counts[y]
					}
				}
			}
		}
		if most == 0 {
			continue
		}
		x, y := strings.Join(strings.Fields(best[0]), " "), strings.Join(strings.Fields(best[1]), " ")
		all = append(all, example{
			Title: fmt.Sprintf(t.title, "“"+x+"”", "“"+y+"”"),
			Query: "SELECT \"Name\", \"Path\" FROM *\nWHERE " + fmt.Sprintf(t.condition, grammar.Quote(x), grammar.Quote(y)),
		})
	}
	return append(all, example{Title: "Every model, with its attributes", Query: "SELECT * FROM *"})
}

// sampleOf returns the relations of some sound models, and how many of them have each label.
func sampleOf(ix *index.Index) (sample []*nets.Relations, uses map[string]int) {
	uses = map[string]int{}
	visited := 0
	for m := range ix.Models("/") {
		if visited++; visited > visitedModels || len(sample) == sampledModels {
			break
		}
		if m.Verdict() != nets.Sound {
			continue
		}
		if r := m.Relations(); len(r.Labels) <= sampledLabels {
			sample = append(sample, r)
			for _, label := range r.Labels {
				uses[label]++
			}
		}
	}
	return sample, uses
}
