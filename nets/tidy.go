package nets

// Tidying takes a marking to one with the same future, so that markings which
// differ only in what is over become one. Without it, an OR-split of n
// branches leads to 2ⁿ markings at the ends, or before the OR-join.
//
// The methods here read the marks that [reducer.foresee] leaves.

// noMove is the result of a search for a move that finds none.
const noMove = -1

// isDoomed reports whether some token can never leave a place where it may not stay.
func (r *reducer) isDoomed() bool {
	for _, p := range r.tokens {
		if !r.mayDrain(p) && (!r.k.places[p].ends || r.count[p] > 1 && len(r.k.finals) == 0) {
			return true
		}
	}
	return false
}

// mayGrow reports whether a growing move may still fire.
func (r *reducer) mayGrow() bool {
	for i := range r.moveMarks {
		if r.k.moves[i].growing && r.mayFire(int32(i)) {
			return true
		}
	}
	return false
}

// tidying returns a move that tidies the marking, or noMove. It retires only
// tokens that have ended properly, unless completion is of no interest.
func (r *reducer) tidying(keepCompletion bool) int32 {
	k := r.k
	for _, at := range r.tokens {
		p := &k.places[at]
		if p.watched || r.mayFeed(at) || r.mayDrain(at) {
			continue
		}
		if !keepCompletion || p.ends && len(k.finals) == 0 && r.count[at] == 1 {
			return k.tidyingMove(&p.retire, retiring, nil, at)
		}
	}
	for _, join := range k.joins {
		at := r.settledInput(join)
		if at < 0 {
			continue
		}
		if r.count[join.store()] == 0 {
			return k.tidyingMove(&k.places[at].stash, gathering, join, at)
		}
		return k.tidyingMove(&k.places[at].fold, gathering, join, at, join.store())
	}
	return noMove
}

// settledInput returns an input with one token and none upstream, or -1.
// Until the join fires, it no longer matters which input that token is on.
func (r *reducer) settledInput(join *orJoin) int32 {
	if !join.gathers {
		return -1
	}
	r.inputs = r.inputs[:0]
	for i, a := range join.inputs() {
		if r.count[a.Place] != 1 {
			continue
		}
		if len(r.inputs) == 0 {
			r.inputs = zeroed(r.inputs, join.words)
			for _, p := range r.tokens {
				r.inputs.addAll(join.ahead(p))
			}
		}
		if !r.inputs.has(i) {
			return a.Place
		}
	}
	return -1
}

// tidyingMove returns the move in *known, which it adds on first use. No place
// lists it as a taker, so it is never enabled of its own accord.
func (k *kernel) tidyingMove(known *int32, kind moveKind, into *orJoin, from ...int32) int32 {
	if *known == 0 {
		m := move{kind: kind, label: silent}
		for _, p := range from {
			m.in = append(m.in, Arc{p, 1})
		}
		if into != nil {
			m.out = []Arc{{into.store(), 1}}
		}
		k.moves = append(k.moves, m)
		*known = int32(len(k.moves))
	}
	return *known - 1
}
