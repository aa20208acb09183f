package nets

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// obeys is the table of order rules, word for word.
func obeys(trace []string, r Rule) bool {
	var xs, ys []int
	for at, label := range trace {
		if slices.Contains(r.X, label) {
			xs = append(xs, at)
		}
		if slices.Contains(r.Y, label) {
			ys = append(ys, at)
		}
	}
	each := func(events, others []int, fits func(event, other int) bool) bool {
		return !slices.ContainsFunc(events, func(event int) bool {
			return !slices.ContainsFunc(others, func(other int) bool { return fits(event, other) })
		})
	}
	none := func(fits func(x, y int) bool) bool {
		return !slices.ContainsFunc(xs, func(x int) bool { return slices.ContainsFunc(ys, func(y int) bool { return fits(x, y) }) })
	}
	between := func(events []int, from, to int) bool {
		return slices.ContainsFunc(events, func(at int) bool { return from < at && at < to })
	}
	both := func(a, b Template) bool {
		return obeys(trace, Rule{a, r.X, r.Y, r.Count}) && obeys(trace, Rule{b, r.X, r.Y, r.Count})
	}
	hasX, hasY := len(xs) > 0, len(ys) > 0
	switch r.Template {
	case Precedence:
		return each(ys, xs, func(y, x int) bool { return x < y })
	case Response:
		return each(xs, ys, func(x, y int) bool { return x < y })
	case AlternatePrecedence:
		return each(ys, xs, func(y, x int) bool { return x < y && !between(ys, x, y) })
	case AlternateResponse:
		return each(xs, ys, func(x, y int) bool { return x < y && !between(xs, x, y) })
	case ChainPrecedence:
		return each(ys, xs, func(y, x int) bool { return x+1 == y })
	case ChainResponse:
		return each(xs, ys, func(x, y int) bool { return x+1 == y })
	case Succession:
		return both(Precedence, Response)
	case AlternateSuccession:
		return both(AlternatePrecedence, AlternateResponse)
	case ChainSuccession:
		return both(ChainPrecedence, ChainResponse)
	case NotSuccession:
		return none(func(x, y int) bool { return x < y })
	case NotChainSuccession:
		return none(func(x, y int) bool { return x+1 == y })
	case RespondedExistence:
		return !hasX || hasY
	case CoExistence:
		return hasX == hasY
	case NotCoExistence:
		return !hasX || !hasY
	case Choice:
		return hasX || hasY
	case ExclusiveChoice:
		return hasX != hasY
	case Init:
		return slices.Contains(xs, 0)
	case End:
		return slices.Contains(xs, len(trace)-1)
	case AtLeast:
		return len(xs) >= r.Count
	case AtMost:
		return len(xs) <= r.Count
	}
	return len(xs) == r.Count
}

// matchesWithGaps tries every way to divide the trace among the steps.
func matchesWithGaps(trace []string, pattern []Step) bool {
	switch {
	case len(pattern) == 0:
		return len(trace) == 0
	case pattern[0].Wildcard:
		return matchesWithGaps(trace, pattern[1:]) || len(trace) > 0 && pattern[0].fits(trace[0]) && matchesWithGaps(trace[1:], pattern)
	}
	return len(trace) > 0 && pattern[0].fits(trace[0]) && matchesWithGaps(trace[1:], pattern[1:])
}

func (s Step) fits(label string) bool {
	if s.Wildcard || s.Any {
		return !slices.Contains(s.Except, label)
	}
	return slices.Contains(s.Task, label)
}

func randomGaps(r *rand.Rand) (pattern []Step) {
	for range r.IntN(7) {
		step := [...]Step{{Wildcard: true}, {Wildcard: true}, {Any: true}, {Task: randomTask(r)}, {Task: randomTask(r)}}[r.IntN(5)]
		if r.IntN(2) == 0 {
			step.Except = randomTask(r)
		}
		pattern = append(pattern, step)
	}
	return pattern
}

// store encodes a net as an index does. A label's number is its place in the alphabet.
func store(n *Net) (encoded []byte, labels []uint32) {
	var known []string
	for number, label := range alphabet {
		if slices.ContainsFunc(n.Transitions, func(t Transition) bool { return t.Label == label }) {
			known, labels = append(known, label), append(labels, uint32(number))
		}
	}
	return n.Encode(nil, known), labels
}

func numberInAlphabet(label string) (uint32, bool) {
	at := slices.Index(alphabet, label)
	return uint32(at), at >= 0
}

// checkSearch needs no complete list of traces: a run that is found must be one
// of the net's and show what is sought, and no shorter listed trace may.
func (t *trial) checkSearch(question any, listed [][]string, isSought func([]string) bool, search *Search, run Run, found bool) {
	t.Helper()
	if found {
		t.admit(run)
		if !isSought(t.net.Trace(run)) {
			t.failf("%v: the trace %v does not show it", question, t.net.Trace(run))
		}
	}
	if at := slices.IndexFunc(listed, isSought); at >= 0 && (!found || len(listed[at]) < len(t.net.Trace(run))) {
		t.failf("%v: found is %v with the trace %v, yet there is %v", question, found, t.net.Trace(run), listed[at])
	}
	encoded, labels := store(t.net)
	if stored, err := search.Finds(t.Context(), encoded, labels); stored != found || err != nil {
		t.failf("%v: the stored net gives %v, %v; want %v", question, stored, err, found)
	}
}

func TestRandomRulesAndGapsAgreeWithListedTraces(test *testing.T) {
	var outcomes [len(templateNames) + 1][2]int
	count := func(question Template, found bool) { outcomes[question][bitIf(found, 1)]++ }
	forRandomNets(test, 2, func(t *trial, language *naiveLanguage, random *rand.Rand) {
		listed := language.list()
		for template := range Template(len(templateNames)) {
			rule := Rule{template, randomTask(random), randomTask(random), random.IntN(4)}
			if random.IntN(30) == 0 {
				rule.X = nil
			}
			run, violated, err := t.explorer.Violation(t.Context(), rule)
			if err != nil {
				t.failf("%v: %v", rule, err)
			}
			breaks := func(trace []string) bool { return !obeys(trace, rule) }
			t.checkSearch(rule, listed, breaks, NewViolationSearch(rule, numberInAlphabet, smallBudget), run, violated)
			count(template, violated)
		}
		for range 16 {
			pattern := randomGaps(random)
			run, found, err := t.explorer.Executes(t.Context(), pattern)
			if err != nil {
				t.failf("%v: %v", pattern, err)
			}
			fits := func(trace []string) bool { return matchesWithGaps(trace, pattern) }
			t.checkSearch(pattern, listed, fits, NewPatternSearch(pattern, numberInAlphabet, smallBudget), run, found)
			count(Template(len(templateNames)), found)
		}
	})
	for question, counts := range outcomes {
		if min(counts[0], counts[1]) == 0 {
			test.Errorf("%v always has the same answer: %v", Template(question), counts)
		}
	}
}

func TestTemplatesHaveNames(t *testing.T) {
	for template := range Template(len(templateNames)) {
		if found, ok := LookupTemplate(template.String()); !ok || found != template {
			t.Errorf("%v is looked up as %v, %v", template, found, ok)
		}
	}
	explorer := NewExplorer(chain(1), Budget{})
	for _, rule := range []Rule{{Template: Template(len(templateNames))}, {Template: AtMost, Count: -1}} {
		if _, _, err := explorer.Violation(t.Context(), rule); err == nil {
			t.Errorf("%v is accepted", rule)
		}
	}
}

// The explorer shows a run, and so counts the long way.
func TestRandomHugeCountsAreDecidedWithoutCounting(test *testing.T) {
	// No random net repeats a task so often without a loop.
	const many = 100
	var outcomes [2]int
	forRandomNets(test, 2, func(t *trial, _ *naiveLanguage, random *rand.Rand) {
		task := randomTask(random)
		_, want, err := t.explorer.Violation(t.Context(), Rule{Template: AtMost, X: task, Count: many})
		if err != nil {
			t.failf("AtMost(%v, %d): %v", task, many, err)
		}
		encoded, labels := store(t.net)
		for _, count := range []int{many, 2_000_000_000, math.MaxInt} {
			search := NewViolationSearch(Rule{Template: AtMost, X: task, Count: count}, numberInAlphabet, smallBudget)
			if got, err := search.Finds(t.Context(), encoded, labels); got != want || err != nil {
				t.failf("AtMost(%v, %d) is violated: %v, %v; want %v", task, count, got, err, want)
			}
		}
		outcomes[bitIf(want, 1)]++
	})
	if min(outcomes[0], outcomes[1]) == 0 {
		test.Errorf("the answer is always the same: %v", outcomes)
	}
}
