package server

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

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

const selectWhere = "SELECT \"Name\", \"Path\" FROM *\nWHERE "

// A template makes an example of a pair of labels that fits it. Its texts are formats, with the labels as arguments.
type template struct {
	title, query string
	fits         func(r *nets.Relations, x, y int) bool
}

func templates() []template {
	has := func(bits []uint64, label int) bool { return bits[label/64]>>(label%64)&1 != 0 }
	occurs := func(r *nets.Relations, x, y int) bool { return x == y && has(r.Occurs, x) }
	precedes := func(r *nets.Relations, x, y int) bool {
		return has(r.Always, x) && r.Holds(nets.CausalPair, x, y) && !r.Holds(nets.NonCausalPair, x, y)
	}
	differ := func(relation nets.Relation) func(*nets.Relations, int, int) bool {
		return func(r *nets.Relations, x, y int) bool { return x != y && r.Holds(relation, x, y) }
	}
	return []template{
		{"Every %[2]s has an earlier %[1]s", selectWhere + "CanOccur(%[2]s)\n  AND Precedence(%[1]s, %[2]s)", precedes},
		{"Audit: every %[2]s needs an earlier %[1]s", "RULE \"In this order\" FROM *\nREQUIRE Precedence(%[1]s, %[2]s);", precedes},
		{"What always comes before %[2]s", "SELECT \"Name\",\n  GetTasksPrecedence(GetTasks(), {%[2]s}, ALL) AS \"Before\"\nFROM * WHERE CanOccur(%[2]s)", precedes},
		{"%[1]s and %[2]s can run side by side", selectWhere + "ExistConcurrent(%[1]s, %[2]s)", differ(nets.ConcurrentPair)},
		{"%[1]s or %[2]s, never both", selectWhere + "Conflict(%[1]s, %[2]s)", differ(nets.Exclusive)},
		{"%[1]s can be skipped", selectWhere + "CanOccur(%[1]s) AND NOT AlwaysOccurs(%[1]s)", func(r *nets.Relations, x, y int) bool {
			return occurs(r, x, y) && !has(r.Always, x)
		}},
		{"Something like %[1]s can happen", selectWhere + "CanOccur(~%[1]s)", occurs},
		{"%[1]s can be repeated", selectWhere + "Executes(<*, %[1]s, *, %[1]s, *>)", func(r *nets.Relations, x, y int) bool {
			return x == y && r.Holds(nets.CausalPair, x, x)
		}},
	}
}

// A sample is the relations of some sound models, and how many of them have each label that reads as a name.
type sample struct {
	models    []*nets.Relations
	uses      map[string]int
	spellings map[string]string
}

func sampleOf(ctx context.Context, ix *index.Index) sample {
	s, visited := sample{uses: map[string]int{}, spellings: map[string]string{}}, 0
	for m := range ix.Models("/") {
		if visited++; visited > visitedModels || len(s.models) == sampledModels || ctx.Err() != nil {
			break
		}
		if m.Verdict() != nets.Sound {
			continue
		}
		r := m.Relations()
		if len(r.Labels) > sampledLabels || !slices.ContainsFunc(r.Labels, readsAsName) {
			continue
		}
		s.models = append(s.models, r)
		for i, label := range r.Labels {
			if readsAsName(label) {
				s.uses[label]++
				s.spellings[label] = strings.Join(strings.Fields(r.Spellings[i]), " ")
			}
		}
	}
	return s
}

// readsAsName reports whether a label suits an example. "a", "t12", "task 3", "start" and a page of text do not.
func readsAsName(label string) bool {
	const shortestWord, longestName = 3, 80
	words := strings.FieldsFunc(label, func(r rune) bool { return !unicode.IsLetter(r) })
	return len(label) <= longestName && slices.ContainsFunc(words, func(word string) bool {
		return len(word) >= shortestWord && !slices.Contains([]string{"start", "end", "task", "event", "activity", "transition", "tau"}, word)
	})
}

// maxCommonLabels is as many as a list to choose from can show.
const maxCommonLabels = 200

func (s sample) commonLabels() []string {
	labels := slices.SortedFunc(maps.Keys(s.uses), func(a, b string) int { return cmp.Or(s.uses[b]-s.uses[a], strings.Compare(a, b)) })
	labels = labels[:min(len(labels), maxCommonLabels)]
	for i, label := range labels {
		labels[i] = s.spellings[label]
	}
	return list(labels)
}

func (s sample) examples() (all []example) {
	for _, t := range templates() {
		if x, y, found := s.commonest(t.fits); found {
			all = append(all, example{fmt.Sprintf(t.title, "“"+x+"”", "“"+y+"”"), fmt.Sprintf(t.query, grammar.Quote(x), grammar.Quote(y))})
		}
	}
	return append(all,
		example{"The commonest tasks", "SELECT GetTasks() AS \"Task\", COUNT(*) FROM *\nGROUP BY \"Task\" ORDER BY COUNT(*) DESC"},
		example{"Every model, with its attributes", "SELECT * FROM *"})
}

// commonest returns the pair of labels that fits in some model, and whose uses have the greatest product.
func (s sample) commonest(fits func(r *nets.Relations, x, y int) bool) (first, second string, found bool) {
	most := 0
	for _, r := range s.models {
		counts := make([]int, len(r.Labels))
		for i, label := range r.Labels {
			counts[i] = s.uses[label]
		}
		for x := range counts {
			for y := range counts {
				if counts[x]*counts[y] > most && fits(r, x, y) {
					first, second, most = s.spellings[r.Labels[x]], s.spellings[r.Labels[y]], counts[x]*counts[y]
				}
			}
		}
	}
	return first, second, most > 0
}
