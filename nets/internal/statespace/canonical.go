package statespace

// This file takes a marking to a canonical one with the same future, so that
// markings which differ only in tokens with no effect on that future become one state. It drops a token
// that has ended, and moves the tokens that wait at an OR-join to one place.
// Without it, an OR-split of n branches leads to 2ⁿ markings at the ends, or
// before the OR-join.
//
// The methods here read what [Reducer.LookAhead] has found.

// NoMove is the result of a search for a move that finds none.
const NoMove = -1

// HasStuckToken reports whether some token can never leave a place where it may not stay.
func (r *Reducer) HasStuckToken() bool {
	for _, p := range r.Marking {
		if !r.mayDrain(p) && (!r.net.places[p].mayBeFinal || r.count[p] > 1 && len(r.net.finals) == 0) {
			return true
		}
	}
	return false
}

// mayStillGain reports whether a move on a cycle that gains tokens may still fire.
func (r *Reducer) mayStillGain() bool {
	for i := range r.moveMarks {
		if r.net.Moves[i].mayGainTokens && r.MayFire(int32(i)) {
			return true
		}
	}
	return false
}

// CanonicalMove returns a move that makes the marking more canonical, or NoMove. It drops only
// tokens that have ended properly, unless completion is of no interest.
func (r *Reducer) CanonicalMove(keepCompletion bool) int32 {
	n := r.net
	for _, at := range r.Marking {
		p := &n.places[at]
		if p.isWatched || r.mayFeed(at) || r.mayDrain(at) {
			continue
		}
		if !keepCompletion || p.mayBeFinal && len(n.finals) == 0 && r.count[at] == 1 {
			return n.canonicalMove(&p.dropMove, dropping, nil, at)
		}
	}
	for _, join := range n.joins {
		at := r.finishedInput(join)
		if at < 0 {
			continue
		}
		if r.count[join.store()] == 0 {
			return n.canonicalMove(&n.places[at].storeMove, gathering, join, at)
		}
		return n.canonicalMove(&n.places[at].mergeMove, gathering, join, at, join.store())
	}
	return NoMove
}

// finishedInput returns an input with one token and none upstream, or -1.
// Until the join fires, it no longer matters which input that token is on.
func (r *Reducer) finishedInput(join *orJoin) int32 {
	if !join.mayGather {
		return -1
	}
	r.meter.Work(join.cost(len(r.Marking)))
	awaitedKnown := false
	for i, a := range join.inputs() {
		if r.count[a.Place] != 1 {
			continue
		}
		if !awaitedKnown {
			awaitedKnown = true
			r.inputs.ClearAll()
			for _, p := range r.Marking {
				r.inputs.InPlaceUnion(join.ahead(p))
			}
		}
		if !r.inputs.Test(uint(i)) {
			return a.Place
		}
	}
	return -1
}

// canonicalMove returns the move in *known, which it adds on first use. No place
// lists it as a taker, so it is never enabled of its own accord.
func (n *Net) canonicalMove(known *int32, kind moveKind, into *orJoin, from ...int32) int32 {
	if *known == 0 {
		m := Move{kind: kind, Label: Silent}
		for _, p := range from {
			m.In = append(m.In, Arc{p, 1})
		}
		if into != nil {
			m.Origin, m.Out = into.transition, []Arc{{into.store(), 1}}
		}
		n.Moves = append(n.Moves, m)
		*known = int32(len(n.Moves))
	}
	return *known - 1
}
