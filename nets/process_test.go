package nets

import (
	"fmt"
	"slices"
)

// A prefix is a process under way: its events, and for each place the event that made each token, or -1.
type prefix struct {
	events []Occurrence
	makers [][]int32
	state  int
	// names identify the events whatever order they fired in.
	names []int
}

func firstPrefix(tokens []int64) prefix {
	var p prefix
	for _, count := range tokens {
		p.makers = append(p.makers, slices.Repeat([]int32{-1}, int(count)))
	}
	return p
}

// extend returns the prefix after the event, once for each way to pick its tokens.
func (p prefix) extend(n *Net, event Occurrence) (longer []prefix) {
	t := &n.Transitions[event.Transition]
	var pick func(inputs []int32, makers [][]int32, causes []int32)
	pick = func(inputs []int32, makers [][]int32, causes []int32) {
		makers = slices.Clone(makers)
		if len(inputs) > 0 {
			have := makers[inputs[0]]
			for i, maker := range have {
				if slices.Index(have, maker) == i {
					makers[inputs[0]] = slices.Delete(slices.Clone(have), i, i+1)
					pick(inputs[1:], makers, append(slices.Clip(causes), maker))
				}
			}
			return
		}
		for _, place := range t.Resets {
			makers[place] = nil
		}
		for _, a := range t.Out {
			if !t.AnyOut || slices.Contains(event.Out, a.Place) {
				makers[a.Place] = slices.Concat(makers[a.Place], slices.Repeat([]int32{int32(len(p.events))}, int(a.Weight)))
			}
		}
		event.Causes = slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(causes))), func(c int32) bool { return c < 0 })
		longer = append(longer, prefix{events: append(slices.Clip(p.events), event), makers: makers})
	}
	var inputs []int32
	for _, a := range t.In {
		inputs = append(inputs, slices.Repeat([]int32{a.Place}, min(int(a.Weight), len(p.makers[a.Place])))...)
	}
	pick(inputs, p.makers, nil)
	return longer
}

const (
	maxPrefixes = 600
	maxEvents   = 24
)

// processes lists completed processes, shortest first, up to a limit.
func (v *naive) processes() (runs []Run) {
	for _, s := range v.counted {
		names, seen := map[string]int{}, map[string]bool{}
		queue := []prefix{firstPrefix(s.markings[0])}
		for at := 0; at < len(queue); at++ {
			p := queue[at]
			if v.net.isFinal(s.markings[p.state]) {
				runs = append(runs, Run{s.start, p.events})
			}
			for _, step := range s.steps[p.state] {
				if !s.completes[step.to] || len(queue) > maxPrefixes/len(v.counted) || len(p.events) == maxEvents {
					continue
				}
				for _, next := range p.extend(v.net, step.event) {
					next.state, next.names = step.to, append(slices.Clip(p.names), p.nameOf(next.events[len(p.events)], names))
					if key := next.key(); !seen[key] {
						seen[key], queue = true, append(queue, next)
					}
				}
			}
		}
	}
	return runs
}

func (p prefix) nameOf(event Occurrence, names map[string]int) int {
	var causes []int
	for _, cause := range event.Causes {
		causes = append(causes, p.names[cause])
	}
	slices.Sort(causes)
	key := fmt.Sprint(event.Transition, event.Out, causes)
	for ; names[key] != 0 && slices.Contains(p.names, names[key]); key += "'" { // a twin of an earlier event
	}
	if names[key] == 0 {
		names[key] = len(names) + 1
	}
	return names[key]
}

func (p prefix) key() string {
	numbers := slices.Sorted(slices.Values(p.names))
	for _, makers := range p.makers {
		from := len(numbers)
		for _, maker := range makers {
			if maker >= 0 {
				numbers = append(numbers, p.names[maker])
			}
		}
		slices.Sort(numbers[from:])
		numbers = append(numbers, 0)
	}
	var key []rune
	for _, number := range append(numbers, p.state) {
		key = append(key, rune(number))
	}
	return string(key)
}

// hasItsCauses reports whether some choice of tokens gives each event the causes that the run states.
func hasItsCauses(n *Net, run Run) bool {
	var follow func(p prefix) bool
	follow = func(p prefix) bool {
		at := len(p.events)
		return at == len(run.Events) || slices.ContainsFunc(p.extend(n, run.Events[at]), func(next prefix) bool {
			return slices.Equal(next.events[at].Causes, run.Events[at].Causes) && follow(next)
		})
	}
	first, _ := n.play(Run{Start: run.Start})
	return follow(firstPrefix(first))
}

// A process is a run with the causal order spelt out.
type process struct {
	labels []string
	// before[j][i] says that event i causes event j.
	before [][]bool
}

func newProcess(n *Net, run Run) (p process) {
	for _, event := range run.Events {
		before := make([]bool, len(run.Events))
		for _, cause := range event.Causes {
			before[cause] = true
			for i, earlier := range p.before[cause] {
				before[i] = before[i] || earlier
			}
		}
		p.labels, p.before = append(p.labels, Normalize(n.Transitions[event.Transition].Label)), append(p.before, before)
	}
	return p
}

func (p process) has(task []string) bool {
	return slices.ContainsFunc(p.labels, func(label string) bool { return slices.Contains(task, label) })
}

// shows returns, for each relation about some run, whether this is such a run.
func (p process) shows(x, y []string) (shown [RelationCount]bool) {
	if !p.has(x) || !p.has(y) {
		return shown
	}
	pairs, causes, apart := 0, 0, 0
	for i, first := range p.labels {
		for j, second := range p.labels {
			if i == j || !slices.Contains(x, first) || !slices.Contains(y, second) {
				continue
			}
			pairs++
			if p.before[j][i] {
				causes++
			} else if !p.before[i][j] {
				apart++
			}
		}
	}
	return [RelationCount]bool{
		Together:   true,
		CausalPair: causes > 0, NonCausalPair: causes < pairs, AllCausalRun: causes == pairs, NoCausalRun: causes == 0,
		ConcurrentPair: apart > 0, NonConcurrentPair: apart < pairs, AllConcurrentRun: apart == pairs, NoConcurrentRun: apart == 0,
	}
}

// relationsOver evaluates every relation over a list of processes.
func relationsOver(processes []process, x, y []string) (holds [RelationCount]bool) {
	var hasX, hasY, onlyX, onlyY bool
	for _, p := range processes {
		for relation, shown := range p.shows(x, y) {
			holds[relation] = holds[relation] || shown
		}
		hasX, hasY = hasX || p.has(x), hasY || p.has(y)
		onlyX, onlyY = onlyX || p.has(x) && !p.has(y), onlyY || p.has(y) && !p.has(x)
	}
	holds[Requires], holds[Inseparable] = hasX && !onlyX, hasX && !onlyX && !onlyY
	holds[Exclusive] = hasX && hasY && !holds[Together]
	return holds
}

func matches(trace []string, pattern []Step) bool {
	switch {
	case len(pattern) == 0:
		return len(trace) == 0
	case pattern[0].Wildcard:
		return matches(trace, pattern[1:]) || len(trace) > 0 && matches(trace[1:], pattern)
	}
	return len(trace) > 0 && slices.Contains(pattern[0].Task, trace[0]) && matches(trace[1:], pattern[1:])
}

func traceOf(n *Net, run Run) []string {
	return slices.DeleteFunc(newProcess(n, run).labels, func(label string) bool { return label == "" })
}
