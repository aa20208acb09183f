package runtime_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

var folders = []string{"/a", "/a/b", "/ab"}

// A collection is random nets, both in an index and ready for the naive evaluator.
type collection struct {
	index  *index.Index
	models []*naiveModel
	labels []string
	// vocabulary is the number of labels to draw from.
	vocabulary int
}

// label draws from a skewed vocabulary, so that some labels and pairs are
// frequent enough to be transposed and others are rare. Labels share words.
func (c *collection) label(random *rand.Rand) string {
	words := []string{"stock", "order", "cash", "fee", "claim", "loan", "risk", "bid"}
	switch n := random.IntN(1 + random.IntN(1+random.IntN(c.vocabulary))); n % 3 {
	case 0:
		return fmt.Sprintf("w%d %s", n/3, words[n/3%len(words)])
	case 1:
		return fmt.Sprintf("w%d %s twice", n/3, words[n/3%len(words)])
	default:
		return fmt.Sprint("x", n)
	}
}

// similar scores every label: the words engine, for words that are their own stems.
func (c *collection) similar(label string, threshold float64) naiveTask {
	task, words := []string{label}, strings.Fields(label)
	for _, other := range c.labels {
		common := len(slices.DeleteFunc(strings.Fields(other), func(word string) bool { return !slices.Contains(words, word) }))
		if float64(common)/math.Sqrt(float64(len(words)*len(strings.Fields(other)))) >= threshold-1e-9 {
			task = append(task, other)
		}
	}
	return taskOf(task)
}

type netMaker struct {
	*rand.Rand
	net   nets.Net
	label func() string
}

func (n *netMaker) place() int32 {
	n.net.Places = append(n.net.Places, nets.Place{})
	return int32(len(n.net.Places) - 1)
}

func (n *netMaker) transition(label string, in, out []int32) {
	arcs := func(places []int32) (arcs []nets.Arc) {
		for _, place := range places {
			arcs = append(arcs, nets.Arc{Place: place, Weight: 1})
		}
		return arcs
	}
	n.net.Transitions = append(n.net.Transitions, nets.Transition{Label: label, In: arcs(in), Out: arcs(out)})
}

// block joins two places by a sequence, a choice, parallel branches or a loop of so many tasks.
func (n *netMaker) block(from, to int32, size int) {
	if size <= 1 {
		n.transition([]string{n.label(), ""}[n.IntN(8)/7], []int32{from}, []int32{to})
		return
	}
	first := 1 + n.IntN(size-1)
	switch n.IntN(8) {
	case 0, 1:
		n.block(from, to, first)
		n.block(from, to, size-first)
	case 2, 3:
		starts, ends := []int32{n.place(), n.place()}, []int32{n.place(), n.place()}
		n.transition("", []int32{from}, starts)
		n.block(starts[0], ends[0], first)
		n.block(starts[1], ends[1], size-first)
		n.transition("", ends, []int32{to})
	case 4:
		head, tail := n.place(), n.place()
		n.transition("", []int32{from}, []int32{head})
		n.block(head, tail, first)
		n.block(tail, head, size-first)
		n.transition("", []int32{tail}, []int32{to})
	default:
		middle := n.place()
		n.block(from, middle, first)
		n.block(middle, to, size-first)
	}
}

// allSound is the size up to which a collection has no unsound model, which lets the runtime skip its scope.
const allSound = 20

// randomNet is sound, or has a deadlock or a dead task. The first few have so
// many labels that their matrix rows take each of the strides.
func (c *collection) randomNet(random *rand.Rand, number int) *nets.Net {
	n := &netMaker{Rand: random, label: func() string { return c.label(random) }}
	start, end := n.place(), n.place()
	n.net.Initial = []nets.Arc{{Place: start, Weight: 1}}
	if extra := []int{10, 25, 45, 66}; number < len(extra) {
		for i := range extra[number] {
			next := n.place()
			n.transition(fmt.Sprint("x", 3*i+2), []int32{start}, []int32{next})
			start = next
		}
	}
	n.block(start, end, 1+n.IntN(8))
	if number >= allSound && n.IntN(5) == 0 {
		left, right := n.place(), n.place()
		n.transition(n.label(), []int32{start}, []int32{left})
		n.transition(n.label(), []int32{start}, []int32{right})
		n.transition(n.label(), []int32{left, right}, []int32{end})
	}
	return &n.net
}

// newCollection stores the nets in memory. Each gets so many paths, which
// makes an index large at no cost to the naive evaluator.
func newCollection(t testing.TB, seed uint64, count, copies int) *collection {
	return collect(t, seed, count, copies, &collection{vocabulary: 40})
}

// collect fills a collection. After the first few, every other net is that of a BPMN diagram or an EPC.
func collect(t testing.TB, seed uint64, count, copies int, c *collection) *collection {
	random := rand.New(rand.NewPCG(seed, 0))
	var sources []index.Source
	for number := range count {
		net := c.randomNet(random, number)
		if number >= allSound && number%2 == 1 {
			net = c.randomDiagram(t, random, number%4 == 1)
		}
		model := naiveModel{net: net, explorer: nets.NewExplorer(net, nets.Budget{}), known: map[string]bool{}, owned: map[naiveTask]naiveTask{}}
		model.sound = nets.Analyze(context.Background(), net, nets.Budget{}).Verdict == nets.Sound
		for _, transition := range net.Transitions {
			if transition.Label != "" && !slices.Contains(model.labels, transition.Label) {
				model.labels = append(model.labels, transition.Label)
			}
		}
		c.labels = append(c.labels, model.labels...)
		for i := range copies {
			model := model
			model.path = fmt.Sprintf("%s/%d-%d.pnml", folders[number%len(folders)], i, number)
			sources, c.models = append(sources, index.Source{Path: model.path, Net: net}), append(c.models, &model)
		}
	}
	slices.Sort(c.labels)
	c.labels = slices.Compact(c.labels)
	var err error
	if c.index, _, err = index.FromNets(context.Background(), slices.Values(sources), index.Options{}); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { c.index.Close() })
	return c
}

func (c *collection) queries(seed uint64) *queryMaker {
	return &queryMaker{Rand: rand.New(rand.NewPCG(seed, 1)), collection: c}
}

// answer evaluates a query naively, once for all copies of a net.
func (c *collection) answer(query naiveCondition, unsound bool) (paths []string) {
	holds := map[*nets.Explorer]bool{}
	for _, model := range c.models {
		if !model.sound && !unsound {
			continue
		}
		if _, ok := holds[model.explorer]; !ok {
			holds[model.explorer] = query.value(model)
		}
		if holds[model.explorer] {
			paths = append(paths, model.path)
		}
	}
	slices.Sort(paths)
	return paths
}
