package register

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

// The postings of an index have containers of each kind, and gaps between them.
func TestPostingsInEveryForm(t *testing.T) {
	const models = 2<<16 + 6000
	sequence := func(labels string) *nets.Net {
		n := &nets.Net{Places: make([]nets.Place, len(labels)+1), Initial: []nets.Arc{{Weight: 1}}}
		for i, label := range labels {
			in, out := []nets.Arc{{Place: int32(i), Weight: 1}}, []nets.Arc{{Place: int32(i + 1), Weight: 1}}
			n.Transitions = append(n.Transitions, nets.Transition{Label: string(label), In: in, Out: out})
		}
		return n
	}
	// Each label is in one of so many models of each container, or in none.
	periods := map[rune][3]int{
		'a': {2, 3, 1}, 'b': {0, 5, 0}, 'c': {20, 0, 1}, 'd': {700, 900, 0}, 'e': {0, 30, 40}, 'f': {0, 0, 1}, 'g': {30_000, 0, 5000}, 'h': {3001, 2999, 0},
	}
	has := func(label rune, model int) bool {
		period := periods[label][model>>16]
		return period > 0 && model%period == 0
	}
	ix, _, err := index.FromNets(t.Context(), func(yield func(index.Source) bool) {
		made := map[string]*nets.Net{}
		for model := range models {
			labels := "z"
			for _, label := range "abcdefgh" {
				if has(label, model) {
					labels += string(label)
				}
			}
			if made[labels] == nil {
				made[labels] = sequence(labels)
			}
			if !yield(index.Source{Path: fmt.Sprintf("/%06d", model), Net: made[labels]}) {
				return
			}
		}
	}, index.Options{})
	if err != nil || len(ix.Segments()) != 1 {
		t.Fatalf("got %v, or several segments", err)
	}
	defer ix.Close()
	postings, members := map[rune]*index.Posting{}, map[rune]*bitset.BitSet{}
	for label := range periods {
		number, _ := ix.Segments()[0].FindLabel(string(label))
		postings[label], members[label] = new(ix.Segments()[0].Posting(number)), bitset.New(models)
		for model := range models {
			members[label].SetTo(uint(model), has(label, model))
		}
	}

	var p Pool
	p.Resize(models)
	random := rand.New(rand.NewPCG(1, 1))
	for range 600 {
		s, want, text := All, bitset.New(models).SetAll(), ""
		for range 1 + random.IntN(3) {
			if random.IntN(4) == 0 {
				s, want, text = s.Not(), want.Complement(), "not("+text+")"
			}
			label, complemented := 'a'+random.Int32N(8), random.IntN(2) == 0
			text += fmt.Sprintf(" %c:%t", label, !complemented)
			if complemented {
				want.InPlaceDifference(members[label])
			} else {
				want.InPlaceIntersection(members[label])
			}
			if got := p.CountAndPosting(s.Borrow(), postings[label], complemented, models); got != int(want.Count()) {
				t.Fatalf("%s counts %d, want %d", text, got, want.Count())
			}
			s = p.AndPosting(s, postings[label], complemented)
		}
		if list, _, _ := s.Stored(); !slices.IsSorted(list) || s.CountIn(nil, models) != int(want.Count()) || s.CountIn(want, int(want.Count())) != int(want.Count()) {
			t.Fatalf("%s has other models than it should", text)
		}
		p.Release(s)
		if p.Held() != 0 {
			t.Fatalf("%s leaves %d bytes held", text, p.Held())
		}
	}
}
