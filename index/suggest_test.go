package index_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

// suggestionsFor returns those for the first of some terms.
func suggestionsFor(t *testing.T, ix *index.Index, terms ...string) []index.Suggestion {
	t.Helper()
	var tasks [][]string
	for _, term := range terms {
		tasks = append(tasks, []string{term})
	}
	found, err := ix.Suggest(t.Context(), tasks)
	must(t, err)
	return found[0]
}

func scoreOf(suggestions []index.Suggestion, label string) float64 {
	if at := slices.IndexFunc(suggestions, func(s index.Suggestion) bool { return s.Label == label }); at >= 0 {
		return suggestions[at].Score
	}
	return 0
}

// loadProcesses indexes a file for each process of [indextest.BPMN], under a glossary with the given rows.
func loadProcesses(t *testing.T, rows string, processes ...string) *index.Index {
	t.Helper()
	content := files{}
	for i, process := range processes {
		content[fmt.Sprint(i, ".bpmn")] = strings.ReplaceAll(bpmn("p", process), "~", " ")
	}
	glossary, err := index.ParseGlossary("", []byte("term,label,decision\n"+rows))
	must(t, err)
	ix, _, err := index.Load(t.Context(), []string{content.Write(t, t.TempDir())}, index.Options{Glossary: glossary})
	must(t, err)
	t.Cleanup(func() { ix.Close() })
	return ix
}

func TestSuggestionsFindAWordingByItsPlace(t *testing.T) {
	usual := "Clerk.Note~need Buyer.Get~offers Boss.Choose~supplier Clerk.File~contract"
	ix := loadProcesses(t, "", usual, usual, usual+" Clerk.Get~signature",
		"Clerk.Note~need Buyer.Invite~bidders Boss.Choose~supplier Clerk.File~contract Clerk.Tidy~desk",
		"Clerk.Note~need Buyer.Get~ofers Boss.Choose~supplier")
	found := suggestionsFor(t, ix, "get offers", "choose supplier")
	if len(found) < 2 || found[0].Spelling != "Get ofers" || found[1].Spelling != "Invite bidders" {
		t.Fatalf("the suggestions are %v", found)
	}
	expect(t, "the reason", found[1].Why,
		`like the term, it comes after "Note need" and comes before "Choose supplier" and is done by "Buyer"; its models lack the term`)
	for _, other := range []string{"get signature", "tidy desk", "choose supplier", "get offers"} {
		if score := scoreOf(found, other); score > 0.1 {
			t.Errorf("%q scores %v", other, score)
		}
	}
}

func TestSuggestionsLearnFromDecisions(t *testing.T) {
	processes := []string{"Ship~goods", "Dispatch~parcel", "Dispatch~parcels", "Ship~invoice", "Ship~invoices"}
	before := suggestionsFor(t, loadProcesses(t, "", processes...), "ship goods")
	after := suggestionsFor(t, loadProcesses(t, "Ship goods,Dispatch parcel,yes\nShip goods,Ship invoice,no\n", processes...), "ship goods")
	if was, is := scoreOf(before, "dispatch parcels"), scoreOf(after, "dispatch parcels"); was > 0.3 || is < 0.7 {
		t.Errorf("a label like an accepted one goes from %v to %v", was, is)
	}
	if was, is := scoreOf(before, "ship invoices"), scoreOf(after, "ship invoices"); is > was/2 {
		t.Errorf("a label like a refused one goes from %v to %v", was, is)
	}
	if scoreOf(after, "ship invoice")+scoreOf(after, "dispatch parcel") != 0 {
		t.Errorf("a decided label is suggested again: %v", after)
	}
}

func TestSuggestionsForgiveTyposInTheTellingWord(t *testing.T) {
	for _, typo := range []string{"pya invoce", "p\u0430y invoice"} {
		ix := loadProcesses(t, "", "Approve~invoice Pay~invoice", strings.ReplaceAll(typo, " ", "~")+" Approve~invoice")
		if score := scoreOf(suggestionsFor(t, ix, "pay invoice", "approve invoice"), typo); score < 0.3 {
			t.Errorf("%q scores %v", typo, score)
		}
	}
}

func TestALabelThatMeetsItsTermIsNoSuggestion(t *testing.T) {
	for together, want := range map[int]bool{0: true, 3: false} {
		processes := slices.Concat(slices.Repeat([]string{"Ship~goods~back"}, 9), slices.Repeat([]string{"Ship~goods"}, 4-together),
			slices.Repeat([]string{"Ship~goods Ship~goods~back"}, together))
		if found := suggestionsFor(t, loadProcesses(t, "", processes...), "ship goods"); (len(found) > 0) != want {
			t.Errorf("with %d models that have both labels, the suggestions are %v", together, found)
		}
	}
}

func TestSuggestionsReachTheEndOfALargeIndex(t *testing.T) {
	const models = 5200
	last := map[int][]string{
		models - 1: {"note need", "get ofers", "choose supplier"},
		models - 2: {"note need", "invite bidders", "choose supplier"},
		models - 3: {"note need", "get offers", "choose supplier"},
		models - 4: {"note need", "get offers", "choose supplier"},
	}
	ix, _, err := index.FromNets(t.Context(), func(yield func(index.Source) bool) {
		for i := range models {
			labels, special := last[i]
			if !special {
				labels = []string{fmt.Sprint("file report ", i)}
			}
			net := &nets.Net{Places: make([]nets.Place, len(labels)+1), Initial: []nets.Arc{{Weight: 1}}}
			for at, label := range labels {
				net.Transitions = append(net.Transitions, nets.Transition{
					Label: label, In: []nets.Arc{{Place: int32(at), Weight: 1}}, Out: []nets.Arc{{Place: int32(at + 1), Weight: 1}},
				})
			}
			if !yield(index.Source{Path: fmt.Sprintf("%05d", i), Net: net}) {
				return
			}
		}
	}, index.Options{})
	must(t, err)
	defer ix.Close()
	found := suggestionsFor(t, ix, "get offers", "choose supplier")
	if scoreOf(found, "get ofers") < 0.5 || scoreOf(found, "invite bidders") < 0.1 {
		t.Errorf("the suggestions are %v", found)
	}
}
