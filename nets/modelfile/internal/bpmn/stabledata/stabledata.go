// Package stabledata is the last stage of reading BPMN with stable data. It makes a net remember
// what its conditions have said of each variable, so that later conditions agree with them.
//
// A variable has a flag place for each value that its conditions can tell apart. A token there means
// that the value is ruled out. A branch can be taken if one of its values is not ruled out, and it
// then rules out all others. Setting the variable clears the flags. So does passing a split for the
// second time, which two more flags for each split detect.
//
// The flags are read by inhibitor arcs and cleared by resets, neither of which is a cause.
// So two parallel branches that test one variable stay concurrent.
package stabledata

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/internal/condition"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
)

// An owner is the pool, or the instance in it, that a variable belongs to.
type owner struct{ pool, instance int32 }

// A split is a node with conditions, as one owner runs it.
type split struct {
	owner
	node        nets.NodeID
	transitions []int
	// tests are those of the stable variables.
	tests []*test
}

// A variable is a name as one owner has it.
type variable struct {
	owner
	name string
	// position is that of the name in the space of the net's conditions.
	position int
	tests    []*test
	// ruledOut has the flag of each value.
	ruledOut []int32
}

// A test is the use of a variable at a split.
type test struct {
	*variable
	split *split
	// Exactly one of these flags is marked. An inhibitor arc can only ask that a place be empty, so both are needed.
	passed, notPassed int32
	// behind are the variable's tests that a token can get to only by way of this one.
	// When a loop comes back here, it is about to pass those afresh.
	behind []*test
}

type stabiliser struct {
	net    *nets.Net
	parsed map[string]*condition.Condition
	space  *condition.Space
	splits []*split
	// variables are the stable ones.
	variables []*variable
}

// Stabilise changes a net so that each variable that several splits test keeps its value.
// It notes those that the model is to be read without.
func Stabilise(net *nets.Net, details *reading.Details, notes *flow.Notes) error {
	s := stabiliser{net: net, parsed: map[string]*condition.Condition{}}
	s.findSplits()
	s.findVariables()
	s.variables = slices.DeleteFunc(s.variables, func(v *variable) bool {
		if len(v.tests) < 2 {
			return true
		}
		if details.Keeps(reading.StableVariable, v.name) {
			return false
		}
		for _, t := range v.tests {
			notes.Record(v.name, nets.Simplification{Kind: nets.MayOccur, Note: noteGivenUp, Remedy: "check the conditions on that variable", Node: t.split.node})
		}
		return true
	})
	if len(s.variables) == 0 {
		return nil
	}
	if len(s.splits)*len(net.Transitions) > maxSearch {
		return errTooLarge
	}
	s.addFlags()
	s.findTestsBehind()
	for i := range net.Transitions {
		s.clearWhatIsSet(&net.Transitions[i])
	}
	for _, at := range s.splits {
		if err := s.guard(at); err != nil {
			return err
		}
	}
	return nil
}

const noteGivenUp = "a variable may change between its conditions, as the model cannot be queried if it is stable"

// maxSearch bounds the splits times the transitions, since each split costs a walk through the net.
const maxSearch = 1 << 24

var errTooLarge = reading.Refuse(nets.Undecided, "with stable data, the net is larger than the limit of %d places and transitions", nets.MaxNodes)

func (s *stabiliser) findSplits() {
	type key struct {
		owner
		node nets.NodeID
	}
	found := map[key]*split{}
	for i := range s.net.Transitions {
		routing := s.net.Transitions[i].Routing
		if routing == nil || len(routing.Branches) == 0 {
			continue
		}
		k := key{owner{routing.Pool, routing.Instance}, s.net.Diagram.Edges[routing.Branches[0].Edge].From}
		if found[k] == nil {
			found[k] = &split{owner: k.owner, node: k.node}
			s.splits = append(s.splits, found[k])
		}
		found[k].transitions = append(found[k].transitions, i)
	}
}

func (s *stabiliser) findVariables() {
	var all []*condition.Condition
	conditionsAt := map[nets.NodeID][]*condition.Condition{}
	for _, e := range s.net.Diagram.Edges {
		if e.Condition != "" {
			c := cmp.Or(s.parsed[e.Condition], condition.Parse(e.Condition))
			s.parsed[e.Condition], all, conditionsAt[e.From] = c, append(all, c), append(conditionsAt[e.From], c)
		}
	}
	s.space = condition.NewSpace(all...)
	type key struct {
		owner
		name string
	}
	found := map[key]*variable{}
	for _, at := range s.splits {
		for _, name := range condition.Variables(conditionsAt[at.node]...) {
			k := key{at.owner, name}
			if found[k] == nil {
				found[k] = &variable{owner: at.owner, name: name, position: s.space.Position(name)}
				s.variables = append(s.variables, found[k])
			}
			found[k].tests = append(found[k].tests, &test{variable: found[k], split: at})
		}
	}
}

func (s *stabiliser) addFlags() {
	add := func(name string) int32 {
		s.net.Places = append(s.net.Places, nets.Place{Name: name})
		return int32(len(s.net.Places) - 1)
	}
	anyValue := s.space.Any()
	for _, v := range s.variables {
		for range bits.Len64(uint64(anyValue[v.position])) {
			v.ruledOut = append(v.ruledOut, add("ruling out a value of "+v.name))
		}
		for _, t := range v.tests {
			t.passed, t.notPassed = add("after a test of "+v.name), add("before a test of "+v.name)
			t.split.tests = append(t.split.tests, t)
			s.net.Initial = append(s.net.Initial, nets.Arc{Place: t.notPassed, Weight: 1})
		}
	}
}

// isSetBy reports whether a transition may change the variable.
func (v *variable) isSetBy(t *nets.Transition) bool {
	r := t.Routing
	return r != nil && r.Pool == v.pool && (r.Instance == v.instance || r.Instance == 0) && slices.Contains(r.Sets, v.name)
}

func (s *stabiliser) clearWhatIsSet(t *nets.Transition) {
	for _, v := range s.variables {
		if v.isSetBy(t) {
			t.Resets = slices.Concat(t.Resets, v.ruledOut)
		}
	}
}
