package compare

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/nets"
)

// process returns a model of steps that spaces separate. A step is branches
// that "|" makes a choice and "&" concurrent, each of tasks that "," puts in
// sequence. The task "-" is silent, and a step that ends in "+" can be repeated.
func process(t *testing.T, steps string) Model {
	n := &nets.Net{Places: make([]nets.Place, 1)}
	place := func() []nets.Arc {
		n.Places = append(n.Places, nets.Place{})
		return []nets.Arc{{Place: int32(len(n.Places) - 1), Weight: 1}}
	}
	add := func(label string, in, out []nets.Arc) []nets.Arc {
		n.Transitions = append(n.Transitions, nets.Transition{Label: strings.Trim(label, "-"), In: in, Out: out})
		return out
	}
	sequence := func(tasks string, at []nets.Arc) []nets.Arc {
		for task := range strings.SplitSeq(tasks, ",") {
			at = add(task, at, place())
		}
		return at
	}
	at := []nets.Arc{{Place: 0, Weight: 1}}
	for step := range strings.FieldsSeq(steps) {
		step, repeats := strings.CutSuffix(step, "+")
		from, to := add("", at, place()), place()
		for alternative := range strings.SplitSeq(step, "|") {
			var heads, tails []nets.Arc
			for branch := range strings.SplitSeq(alternative, "&") {
				head := place()
				heads, tails = append(heads, head...), append(tails, sequence(branch, head)...)
			}
			add("", from, heads)
			add("", tails, to)
		}
		if repeats {
			add("", to, from)
		}
		at = add("", to, place())
	}
	analysis := nets.Analyze(t.Context(), n, nets.Budget{})
	if analysis.Verdict != nets.Sound {
		t.Fatalf("%s is %v: %s", steps, analysis.Verdict, analysis.Reason)
	}
	return Model{Net: n, Relations: analysis.Relations}
}

func texts(changes []Change) string {
	var all []string
	for _, change := range changes {
		all = append(all, change.Text)
	}
	return strings.Join(all, "; ")
}

func TestOnlyTellingChangesAreTold(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"order pay ship bill", "order pay|- ship bill", "ship no longer needs an earlier pay; pay can now be skipped"},
		{"order pay|- ship bill", "order pay ship bill", "ship now needs an earlier pay; pay can no longer be skipped"},
		{"a b c d e", "a b,c,d|- e", "e no longer needs an earlier d; b, c and d can now be skipped"},
		{"a b c d", "a c b d", "c now comes before b, not after it"},
		{"a b c d", "b c d a", "b now comes before a, not after it; d now comes before a, not after it"},
		{"a b c d e f", "a b,c&d,e f", "d no longer needs an earlier c, and can come before it"},
		{"a b,c&d,e f", "a b c d e f", "d now needs an earlier c"},
		{"a b,c&d,e f", "a b,c|d,e f", "b and d now exclude each other; f no longer needs an earlier c; f no longer needs an earlier e; b, d, c and e can now be skipped"},
		{"a b,c|d,e|-", "a b,c|- d,e|-", "b and d can now both occur"},
		{"a b c d", "a b,c+ d", "b and c can now be repeated"},
		{"a b+ c", "a b c", "b can no longer be repeated"},
		{"a|- b|-", "a&b|a|b|-", "b can now come before a"},
		{"a,b|b|-", "a|- b|-", "a no longer needs a later b"},
		{"a&b|-", "a&b|a|-", "a can now occur without b"},
		{"a b c", "a x c", ""},
	} {
		d, err := Models(t.Context(), process(t, c.old), process(t, c.new), nets.Budget{})
		if got := texts(d.Changes); got != c.want || err != nil || d.Same {
			t.Errorf("from %s to %s (same %v, %v):\n got %s\nwant %s", c.old, c.new, d.Same, err, got, c.want)
		}
	}
}

func TestLabelsAndShortestTraces(t *testing.T) {
	d, err := Models(t.Context(), process(t, "a Old|b+ c"), process(t, "A b|New,b+ C"), nets.Budget{})
	if got := fmt.Sprint(d.Added, d.Removed, d.OnlyOld.Labels, d.OnlyNew.Labels, err); got != "[New] [Old] [a Old c] [A New b C] <nil>" {
		t.Errorf("got %s", got)
	}
}

func TestRewordingNeedsTwoSigns(t *testing.T) {
	for _, c := range []struct{ why, old, new, newIDs, want string }{
		{"id and place", "a ship c", "a send c", "t", `["ship" is now "send"] true []`},
		{"spelling and place", "a shipping c", "a shipped c", "u", `["shipping" is now "shipped"] true []`},
		{"id and spelling", "a shipping c", "c shipped a", "t", `["shipping" is now "shipped"] false [shipped now comes before a, not after it c now comes before shipped, not after it]`},
		{"place alone", "a ship c", "a send c", "u", `[] false []`},
		{"id alone", "ship", "send", "t", `[] false []`},
		{"spelling alone", "shipping a", "a shipped", "u", `[] false []`},
		{"the likest of two", "a billing&billed", "a billeds&billings", "u", `["billed" is now "billeds" "billing" is now "billings"] true []`},
	} {
		d, err := Models(t.Context(), withIDs(process(t, c.old), "t"), withIDs(process(t, c.new), c.newIDs), nets.Budget{})
		if got := fmt.Sprint(d.Reworded, " ", d.Remainder().Same, " ", d.Remainder().Changes); got != c.want || d.Same || err != nil {
			t.Errorf("%s (same %v, %v):\n got %s\nwant %s", c.why, d.Same, err, got, c.want)
		}
	}
}

func TestMarksFollowARewordedTask(t *testing.T) {
	d, err := Models(t.Context(), process(t, "a b c Shipping gone"), process(t, "New b a c Shipped"), nets.Budget{})
	old, new := d.Marks()
	const want = "map[a:reordered b:reordered gone:removed shipping:reworded] map[a:reordered b:reordered new:added shipped:reworded] <nil>"
	if got := fmt.Sprint(old.Edits, new.Edits, err); got != want || len(old.Run.Events) == 0 || len(new.Run.Events) == 0 {
		t.Errorf("got %s, and runs of %d and %d events", got, len(old.Run.Events), len(new.Run.Events))
	}
}

func TestARedrawnModelHasNoDifference(t *testing.T) {
	for old, new := range map[string]string{"a b&c d": "a - c,b|b,c d", "a b|c": "a,c|A,B", "a+": "a a|-+"} {
		if d, err := Models(t.Context(), process(t, old), process(t, new), nets.Budget{}); !d.Same || d.Differs() || err != nil {
			t.Errorf("from %s to %s: %+v, %v", old, new, d, err)
		}
	}
}

func TestRelationsOutlastTheBudgetButNotCancelling(t *testing.T) {
	old, new := process(t, "a b c"), process(t, "a c b")
	d, err := Models(t.Context(), old, new, nets.Budget{Memory: 100})
	if err != nil || d.Same || !d.Differs() || !strings.Contains(d.Undecided, "memory budget") || len(d.Changes) != 1 {
		t.Errorf("got %+v, %v", d, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Models(ctx, old, new, nets.Budget{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelling gives %v", err)
	}
}
