package nets

// runOrders lists the relations that speak of all pairs of one run. Each needs
// some pair of one kind, and is certain if no run has a pair of the other.
var runOrders = [...]struct{ relation, needs, spoiltBy Relation }{
	{NoCausalRun, NonCausalPair, CausalPair},
	{AllCausalRun, CausalPair, NonCausalPair},
	{AllConcurrentRun, ConcurrentPair, NonConcurrentPair},
	{NoConcurrentRun, NonConcurrentPair, ConcurrentPair},
}

// findRunOrders settles the relations of runOrders. Where both labels occur at
// most once, a run has one pair, so that only labels that repeat need a search.
func (r *relater) findRunOrders() {
	m, labels := &r.result.Matrices, int32(len(r.result.Labels))
	together := r.matrix(Together)
	for _, o := range runOrders {
		copy(m[o.relation], m[o.needs])
		for x := range labels {
			r.matrix(o.relation).put(x, x, together.has(x, x)) // a lone event makes no pair
		}
	}
	if !bitRow(r.repeats).any() {
		return
	}
	r.prover.e, r.prover.tasks = r.e, zeroed(r.prover.tasks, int(labels))
	for _, o := range runOrders {
		for x := int32(0); x < labels && r.e.meter.err == nil; x++ {
			if o.relation == AllCausalRun || o.relation == NoCausalRun {
				r.searchRow(o.relation, o.spoiltBy, x)
			} else {
				r.searchSymmetric(o.relation, o.spoiltBy, x)
			}
		}
	}
}

// open returns the labels of the block whose relation with x the pairs leave in doubt.
func (r *relater) open(relation, spoiltBy Relation, x int32, block int) uint64 {
	doubtful := *r.matrix(relation).word(x, block) & *r.matrix(spoiltBy).word(x, block)
	if r.repeats[x/64]>>(x%64)&1 == 0 {
		doubtful &= r.repeats[block]
	}
	return doubtful
}

func (r *relater) searchPair(relation Relation, x, y int32) bool {
	p := &r.prover
	p.tasks[x] |= sawX
	p.tasks[y] |= sawY
	p.ahead = func(node int32) (ahead sighting) {
		if r.isAhead(x, node) {
			ahead |= sawX
		}
		if r.isAhead(y, node) {
			ahead |= sawY
		}
		return ahead
	}
	_, found := p.prove(claims[relation])
	p.tasks[x], p.tasks[y] = 0, 0
	return found
}

// searchSymmetric settles a relation about concurrency for x and each later
// label. The relations about causality, settled before, decide most pairs.
func (r *relater) searchSymmetric(relation, spoiltBy Relation, x int32) {
	allCausal, noCausal := r.matrix(AllCausalRun), r.matrix(NoCausalRun)
	for block := range r.repeats {
		for rest := r.open(relation, spoiltBy, x, block); rest != 0; rest &= rest - 1 {
			var holds bool
			switch y := lowestLabel(block, rest); {
			case y < x:
				holds = r.matrix(relation).has(y, x)
			case relation == NoConcurrentRun:
				holds = allCausal.has(x, y) || allCausal.has(y, x) || r.searchPair(relation, x, y)
			case x == y:
				holds = noCausal.has(x, x)
			default:
				holds = noCausal.has(x, y) && noCausal.has(y, x) && r.searchPair(relation, x, y)
			}
			r.matrix(relation).put(x, lowestLabel(block, rest), holds)
		}
	}
}

// searchRow settles a relation about causality for x and all labels at once.
// It can, because such a claim follows only the tokens of X-events.
func (r *relater) searchRow(relation, spoiltBy Relation, x int32) {
	result, own := r.matrix(relation), int(x/64)
	if r.open(relation, spoiltBy, x, own)&labelBit(x, own) != 0 {
		result.put(x, x, r.searchPair(relation, x, x))
	}
	s := &r.row
	s.doubtful = s.doubtful[:0]
	for block := range r.repeats {
		s.doubtful = append(s.doubtful, r.open(relation, spoiltBy, x, block)&^labelBit(x, block))
		for rest := s.doubtful[block]; rest != 0 && relation == AllCausalRun; rest &= rest - 1 {
			if y := lowestLabel(block, rest); !r.matrix(NoCausalRun).has(y, x) {
				s.doubtful[block] &^= labelBit(y, block)
				result.put(x, y, false)
			}
		}
	}
	if !bitRow(s.doubtful).any() {
		return
	}
	r.prover.tasks[x] = sawX
	r.prover.widen(func() bool {
		defer r.e.meter.release(r.e.meter.held)
		s.begin(r, claims[relation], x)
		for block, doubtful := range s.doubtful {
			if doubtful != 0 {
				surely, perhaps := s.admitted(block)
				*result.word(x, block) &^= doubtful &^ perhaps
				s.doubtful[block] &= perhaps &^ surely
			}
		}
		return !bitRow(s.doubtful).any()
	})
	r.prover.tasks[x] = 0
}
