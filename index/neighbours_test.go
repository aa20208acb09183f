package index_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/index/internal/store"
	"github.com/pqlc/pqlc/nets"
)

// profileSets spells out the three sets of the measure.
func profileSets(r *nets.Relations) (sets [3]map[string]bool) {
	for i := range sets {
		sets[i] = map[string]bool{}
	}
	for x, a := range r.Labels {
		sets[0][a] = true
		sets[2][fmt.Sprint(a, " always ", r.Always[x/64]>>(x%64)&1)] = true
		for y := x; y < len(r.Labels); y++ {
			pair := a + "," + r.Labels[y]
			sets[1][fmt.Sprint(pair, r.HoldsPair(nets.Follows, x, y), r.HoldsPair(nets.Follows, y, x))] = true
			if x != y {
				sets[2][fmt.Sprint(pair, r.Holds(nets.Requires, x, y), r.Holds(nets.Requires, y, x))] = true
			}
		}
	}
	return sets
}

func naiveScore(a, b [3]map[string]bool) (score float64) {
	for i, weight := range []float64{0.4, 0.4, 0.2} {
		union := maps.Clone(a[i])
		maps.Copy(union, b[i])
		score += weight * float64(len(a[i])+len(b[i])-len(union)) / float64(len(union))
	}
	return math.Round(score*1e9) / 1e9
}

func likeProcess(r *rand.Rand) string {
	label := func() string { return string(rune('a' + r.IntN(1+r.IntN(9)))) }
	var steps []string
	for range 1 + r.IntN(4) {
		steps = append(steps, []string{label(), label(), label() + "|" + label(), label() + "&" + label()}[r.IntN(4)])
	}
	if r.IntN(10) == 0 {
		steps = append(steps, "!")
	}
	return strings.Join(steps, " ")
}

// likeModels returns an index of several segments, some of whose models were replaced.
func likeModels(t *testing.T) *index.Index {
	random, p := rand.New(rand.NewPCG(1, 1)), newProject(t, nil)
	for _, models := range []int{120, 15} {
		content := files{}
		for range models {
			content[fmt.Sprintf("%03d.pnml", random.IntN(200))] = pnml(likeProcess(random))
		}
		p.write(content)
		_, err := index.Target{Folder: store.Disk(p.dir), Limits: tinyLimits, Dir: p.dir}.Update(index.Options{}, p.models)
		must(t, err)
	}
	return p.open()
}

func TestNeighboursRankAsScoringEveryModelDoes(t *testing.T) {
	ix := likeModels(t)
	models := slices.Collect(ix.Models("/"))
	var sets [][3]map[string]bool
	for _, m := range models {
		sets = append(sets, profileSets(m.Relations()))
	}
	type ranked struct {
		path  string
		score float64
	}
	for i, m := range models {
		options := index.NeighbourOptions{Top: 1 + i%12*(1+i%5), Unsound: i%2 == 0, Except: m.Path()}
		var got, want []ranked
		for j, other := range models {
			if score := naiveScore(sets[i], sets[j]); i != j && score > 0 && (options.Unsound || other.Verdict() == nets.Sound) {
				want = append(want, ranked{other.Path(), score})
			}
		}
		slices.SortStableFunc(want, func(a, b ranked) int { return cmp.Compare(b.score, a.score) })
		neighbours, err := ix.Neighbours(t.Context(), m.Relations(), options)
		must(t, err)
		for _, n := range neighbours {
			got = append(got, ranked{n.Model.Path(), math.Round(n.Score*1e9) / 1e9})
		}
		if want = want[:min(len(want), options.Top)]; !slices.Equal(got, want) {
			t.Fatalf("the neighbours of %s are\n%v, want\n%v", m.Path(), got, want)
		}
	}
}

func TestNeighboursShareMoreLabelsThanAByteCounts(t *testing.T) {
	var labels []string
	for i := range 300 {
		labels = append(labels, fmt.Sprint("t", i))
	}
	first := func(n int) string { return pnml(strings.Join(labels[:n], " ")) }
	p := newProject(t, files{"a.pnml": first(254), "b.pnml": first(256), "c.pnml": first(299), "d.pnml": first(300)})
	p.update(index.Options{}, "4 stored")
	ix := p.open()
	whole, _ := ix.Model("/d.pnml")
	neighbours, err := ix.Neighbours(t.Context(), whole.Relations(), index.NeighbourOptions{Top: 3})
	must(t, err)
	var shared []int
	for _, n := range neighbours {
		shared = append(shared, n.Shared)
	}
	if !slices.Equal(shared, []int{300, 299, 256}) || neighbours[0].Score != 1 {
		t.Errorf("the neighbours share %v labels, and the first scores %v", shared, neighbours[0].Score)
	}
}

func TestDuplicatesAreThoseThatComparingAllPairsFinds(t *testing.T) {
	ix := likeModels(t)
	for _, unsound := range []bool{false, true} {
		var want [][]string
		var known []*nets.Relations
		for m := range ix.Models("/") {
			if !unsound && m.Verdict() != nets.Sound {
				continue
			}
			r := m.Relations()
			at := slices.IndexFunc(known, func(other *nets.Relations) bool { return reflect.DeepEqual(r, other) })
			if at < 0 {
				at, known, want = len(known), append(known, r), append(want, nil)
			}
			want[at] = append(want[at], m.Path())
		}
		want = slices.DeleteFunc(want, func(group []string) bool { return len(group) < 2 })
		slices.SortStableFunc(want, func(a, b []string) int { return len(b) - len(a) })
		groups, err := ix.Duplicates(t.Context(), unsound)
		must(t, err)
		got := make([][]string, len(groups))
		for i, group := range groups {
			for _, m := range group {
				got[i] = append(got[i], m.Path())
			}
		}
		if len(want) < 2 || !reflect.DeepEqual(got, want) {
			t.Errorf("the duplicates are\n%v, want\n%v", got, want)
		}
	}
}

func TestNeighboursAndDuplicatesCanBeCancelled(t *testing.T) {
	p := newProject(t, files{"a.pnml": pnml("x y"), "b.pnml": pnml("x y")})
	p.update(index.Options{}, "2 stored")
	ix := p.open()
	m, _ := ix.Model("/a.pnml")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, errNeighbours := ix.Neighbours(ctx, m.Relations(), index.NeighbourOptions{})
	_, errDuplicates := ix.Duplicates(ctx, false)
	if !errors.Is(errNeighbours, context.Canceled) || !errors.Is(errDuplicates, context.Canceled) {
		t.Errorf("the errors are %v and %v", errNeighbours, errDuplicates)
	}
}
