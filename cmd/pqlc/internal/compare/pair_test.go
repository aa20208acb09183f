package compare

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

// collection takes each model as "path steps", or as "path=prefix steps" for one whose nodes have ids with that prefix.
func collection(t *testing.T, models []string) Collection {
	var sources []index.Source
	for _, model := range models {
		head, steps, _ := strings.Cut(model, " ")
		path, prefix, drawn := strings.Cut(head, "=")
		m := process(t, steps)
		if drawn {
			m = withIDs(m, prefix)
		}
		sources = append(sources, index.Source{Path: path, Net: m.Net})
	}
	ix, _, err := index.FromNets(t.Context(), slices.Values(sources), index.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { ix.Close() })
	return Collection{Index: ix, Location: "/"}
}

// withIDs draws each transition as a node whose id is a prefix and its number.
func withIDs(m Model, prefix string) Model {
	m.Net.Diagram = &nets.Diagram{}
	for i := range m.Net.Transitions {
		m.Net.Diagram.Nodes = append(m.Net.Diagram.Nodes, nets.Node{ID: fmt.Sprint(prefix, i)})
		m.Net.Transitions[i].Node = nets.NodeID(i + 1)
	}
	return m
}

func TestPairs(t *testing.T) {
	for _, c := range []struct{ why, old, new, want string }{
		{"equal nets with other labels", "/m a b", "/m a c", "changed /m"},
		{"equal nets and labels", "/m a b", "/m A b", "unchanged /m"},
		{"renamed", "/m a b", "/n a b", "renamed /n /m"},
		{"renamed and edited", "/m a b c d", "/n a b c x", "changed /n /m"},
		{"too little in common", "/m a b c", "/n a x y", "removed /m; added /n"},
		{"ids that a tool made up", "/m=Activity_0x1 a b", "/n=Activity_0x1 x y", "changed /n /m"},
		{"ids that any file has", "/m=t a b", "/n=t x y", "removed /m; added /n"},
		{"the likest wins", "/k a b c x;/m a b c d", "/n a b c d", "removed /k; renamed /n /m"},
		{"copies keep their names", "/1/k a;/1/m a", "/2/m a;/3/k a", "renamed /2/m /1/m; renamed /3/k /1/k"},
		{"a path comes before content", "/m a b", "/m x y;/n a b", "changed /m; added /n"},
	} {
		old, new := collection(t, strings.Split(c.old, ";")), collection(t, strings.Split(c.new, ";"))
		pairs, errMatch := Match(t.Context(), old, new)
		results, err := Pairs(t.Context(), old, new, pairs, Limits{})
		var lines []string
		for _, r := range results {
			lines = append(lines, strings.TrimSpace(fmt.Sprintln(r.Status, r.Path, r.OldPath)))
		}
		if got := strings.Join(lines, "; "); got != c.want || errMatch != nil || err != nil {
			t.Errorf("%s: got %s (%v, %v), want %s", c.why, got, errMatch, err, c.want)
		}
	}
}
