package nets

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

// shortestNotIn returns the length of a shortest trace that the other language lacks, or -1.
func (l *naiveLanguage) shortestNotIn(other *naiveLanguage) int {
	type pair struct {
		own, other []int
		length     int
	}
	seen := map[string]bool{}
	for queue := []pair{{l.starts, other.starts, 0}}; len(queue) > 0; queue = queue[1:] {
		p := queue[0]
		if l.accepts(p.own) && !other.accepts(p.other) {
			return p.length
		}
		for _, label := range alphabet {
			next := pair{l.after(p.own, label), other.after(p.other, label), p.length + 1}
			if len(next.own) == 0 {
				continue
			}
			if key := fmt.Sprint(next.own, next.other); !seen[key] {
				seen[key], queue = true, append(queue, next)
			}
		}
	}
	return -1
}

// varied returns a copy of the net with one small change, which may keep its traces.
func varied(n *Net, r *rand.Rand) *Net {
	g := &generator{Rand: r, labels: len(alphabet)}
	copied, _ := Decode(n.Encode(nil, nil), nil) // it is valid
	g.net = *copied
	transitions := g.net.Transitions
	t, other := &transitions[r.IntN(len(transitions))], &transitions[r.IntN(len(transitions))]
	switch r.IntN(8) {
	case 0:
		t.Label = alphabet[r.IntN(len(alphabet))]
	case 1:
		t.Label, other.Label = other.Label, t.Label
	case 2:
		twin := *t
		twin.Label = []string{"", t.Label, other.Label}[r.IntN(3)]
		g.net.Transitions = append(transitions, twin)
	case 3:
		*t, *other = *other, *t
	case 4:
		t.Inhibitors = append(t.Inhibitors, g.anyPlace())
	case 5: // a stop on an arc, which may or may not lead on to where the arc went
		if len(t.Out) > 0 {
			stop, onwards := g.place(), arcsTo(t.Out[0].Place, g.anyPlace())
			t.Out[0].Place = stop
			g.transition(arcsTo(stop), onwards[r.IntN(len(onwards)):][:1]).Label = []string{"", "", t.Label}[r.IntN(3)]
		}
	default:
		g.mutate()
	}
	return &g.net
}

func TestRandomDifferencesAgreeWithTheSubsetConstruction(test *testing.T) {
	included, different := 0, 0
	check := func(t *trial, own, other *naiveLanguage) {
		run, found, err := t.explorer.TraceNotIn(t.Context(), NewExplorer(other.net, smallBudget))
		want, trace := own.shortestNotIn(other), t.net.Trace(run)
		if err != nil || found != (want >= 0) || found && (len(trace) != want || other.has(trace)) {
			t.failf("TraceNotIn = %v, %v, %v; want length %d; the other net is\n%s", trace, found, err, want, describe(other.net))
		}
		included += bitIf(!found, 1)
		if found {
			t.admit(run)
			different++
		}
	}
	forRandomNets(test, 3, func(t *trial, language *naiveLanguage, random *rand.Rand) {
		for range 3 {
			n := varied(t.net, random)
			if len(language.final) > 300 || n.Validate() != nil {
				continue
			}
			if v := newNaive(n); !v.overflowed && len(v.counted) > 0 {
				other := newNaiveLanguage(v)
				check(t, language, other)
				check(&trial{T: test, seed: t.seed, net: n, naive: v, explorer: NewExplorer(n, smallBudget)}, other, language)
			}
		}
	})
	if min(included, different) < int(*seeds/20) {
		test.Errorf("%d nets have no trace of their own and %d have, which covers too little", included, different)
	}
}

func TestDifferencesScaleToVeryConcurrentNets(t *testing.T) {
	const width = 40
	for name, c := range map[string]struct {
		net      *Net
		shortest int
	}{
		"parallel":  {branches(width, 2, false), 2*width - 1},
		"inclusive": {framed(branches(width, 2, true)), 4},
		"starts":    {starts(width), 0},
	} {
		t.Run(name, func(t *testing.T) {
			// The other net lists its transitions backwards, and can skip one task.
			other := *c.net
			other.Transitions = slices.Clone(other.Transitions)
			twin := other.Transitions[width/2]
			twin.Label = ""
			other.Transitions = append(other.Transitions, twin)
			slices.Reverse(other.Transitions)
			x, y := NewExplorer(c.net, smallBudget), NewExplorer(&other, smallBudget)
			if run, found, err := x.TraceNotIn(t.Context(), y); found || err != nil {
				t.Errorf("the net with the option lacks %v, %v", c.net.Trace(run), err)
			}
			if run, found, err := y.TraceNotIn(t.Context(), x); !found || err != nil || len(other.Trace(run)) != c.shortest {
				t.Errorf("the option gives %v, %v, %v; want %d events", other.Trace(run), found, err, c.shortest)
			}
		})
	}
}

func TestAnOrSplitHasTracesThatAnAndSplitLacks(t *testing.T) {
	split := func(inclusive bool) *Explorer {
		b := newBuilder()
		left, right := b.place(), b.place()
		b.add("", arcsTo(0), arcsTo(left, right)).AnyOut = inclusive
		b.add("pay", arcsTo(left), arcsTo(1))
		b.add("ship", arcsTo(right), arcsTo(b.place()))
		return NewExplorer(&b.Net, smallBudget)
	}
	or, and := split(true), split(false)
	if run, found, err := or.TraceNotIn(t.Context(), and); !found || err != nil || len(or.net.Trace(run)) != 1 {
		t.Errorf("the OR-split alone has %v, %v, %v; want a trace of one task", or.net.Trace(run), found, err)
	}
	if run, found, err := and.TraceNotIn(t.Context(), or); found || err != nil {
		t.Errorf("the AND-split alone has %v, %v", and.net.Trace(run), err)
	}
}
