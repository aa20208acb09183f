package nets

import (
	"errors"
	"fmt"
)

// MaxNodes limits the places and transitions of one net, taken together. It is
// some hundred times the size of the largest industrial models.
const MaxNodes = 100_000

// maxLine keeps the difference of two lines within what the codec stores.
const maxLine = 1<<30 - 1

// Validate reports the first way in which the net breaks the rules of its type.
func (n *Net) Validate() error {
	if n == nil {
		return errors.New("there is no net")
	}
	if nodes := len(n.Places) + len(n.Transitions); nodes > MaxNodes {
		return fmt.Errorf("the net has %d nodes, and the limit is %d nodes a net", nodes, MaxNodes)
	}
	if n.Notation > EPC {
		return fmt.Errorf("notation %d is unknown", n.Notation)
	}
	v := validator{net: n, listed: make([]int32, len(n.Places))}
	if err := v.markings(); err != nil {
		return err
	}
	for i := range n.Places {
		if err := v.node(n.Places[i].Node); err != nil {
			return fmt.Errorf("place %d: %w", i, err)
		}
	}
	for i := range n.Transitions {
		if err := v.transition(&n.Transitions[i]); err != nil {
			return fmt.Errorf("transition %d: %w", i, err)
		}
	}
	for i := range n.Simplifications {
		if err := v.simplification(&n.Simplifications[i]); err != nil {
			return fmt.Errorf("simplification %d: %w", i, err)
		}
	}
	return n.Diagram.validate()
}

type validator struct {
	net    *Net
	listed []int32 // for each place, the last list that named it
	list   int32
}

func (v *validator) markings() error {
	if len(v.net.Initial) > 0 && len(v.net.Starts) > 0 {
		return errors.New("the net has both an initial marking and start places")
	}
	if err := v.arcs(v.net.Initial); err != nil {
		return fmt.Errorf("initial marking: %w", err)
	}
	if err := v.places(v.net.Starts); err != nil {
		return fmt.Errorf("start places: %w", err)
	}
	v.list++
	for _, p := range v.net.Starts {
		if v.listed[p] == v.list {
			return fmt.Errorf("start places: place %d is named twice", p)
		}
		v.listed[p] = v.list
	}
	for i, final := range v.net.Finals {
		if err := v.arcs(final); err != nil {
			return fmt.Errorf("final marking %d: %w", i, err)
		}
	}
	return nil
}

func (v *validator) transition(t *Transition) error {
	err := errors.Join(v.node(t.Node), v.arcs(t.In), v.arcs(t.Out), v.places(t.Inhibitors), v.places(t.Resets))
	if err != nil {
		return err
	}
	if len(t.In) == 0 && len(v.net.Starts) > 0 {
		return errors.New("in a net with start places, a transition needs an input")
	}
	if t.Line < 0 || t.Line > maxLine {
		return fmt.Errorf("line %d is out of range", t.Line)
	}
	if t.AnyOut && len(t.Out) == 0 {
		return errors.New("an OR-split needs an output")
	}
	if len(t.Upstream) > 0 && len(t.Upstream) != len(t.In) {
		return fmt.Errorf("an OR-join with %d inputs has %d upstream lists", len(t.In), len(t.Upstream))
	}
	for i, upstream := range t.Upstream {
		if t.In[i].Weight != 1 {
			return errors.New("an input of an OR-join has a weight")
		}
		if err := v.places(upstream); err != nil {
			return err
		}
	}
	return v.routing(t.Routing)
}

func (v *validator) routing(r *Routing) error {
	if r == nil {
		return nil
	}
	if min(r.Pool, r.Instance) < 0 {
		return errors.New("a pool or an instance has a negative number")
	}
	for _, b := range r.Branches {
		if v.net.Diagram == nil || b.Edge < 0 || int(b.Edge) >= len(v.net.Diagram.Edges) {
			return fmt.Errorf("the diagram has no edge %d", b.Edge)
		}
		if err := v.places([]int32{b.Place}); err != nil {
			return err
		}
	}
	return nil
}

func (v *validator) simplification(s *Simplification) error {
	if s.Kind > lastSimplificationKind {
		return fmt.Errorf("kind %d is unknown", s.Kind)
	}
	for _, id := range s.Others {
		if v.net.Diagram.Node(id) == nil {
			return fmt.Errorf("the diagram has no node %d", id)
		}
	}
	return v.node(s.Node)
}

func (v *validator) arcs(arcs []Arc) error {
	v.list++
	for _, a := range arcs {
		switch {
		case a.Place < 0 || int(a.Place) >= len(v.listed):
			return fmt.Errorf("there is no place %d", a.Place)
		case a.Weight < 1:
			return fmt.Errorf("place %d has weight %d", a.Place, a.Weight)
		case v.listed[a.Place] == v.list:
			return fmt.Errorf("place %d is named twice", a.Place)
		}
		v.listed[a.Place] = v.list
	}
	return nil
}

func (v *validator) places(places []int32) error {
	for _, p := range places {
		if p < 0 || int(p) >= len(v.listed) {
			return fmt.Errorf("there is no place %d", p)
		}
	}
	return nil
}

func (v *validator) node(id NodeID) error {
	if id != 0 && v.net.Diagram.Node(id) == nil {
		return fmt.Errorf("the diagram has no node %d", id)
	}
	return nil
}
