package relations

import "github.com/pqlc/pqlc/nets/facts"

// This file finds the relations that speak of all pairs of one run, such as "in
// some run every X causes every Y". Where both labels occur at most once, a run
// has just one pair, and the relations about single pairs give the answer. Only
// the labels that repeat need a search: one a row for causality, and one a pair
// for the few questions about concurrency that causality leaves open.

// allPairRelations lists the relations that speak of all pairs of one run. A relation can
// hold only where the fact in its field needs does. It then surely holds, unless refutedBy holds too.
var allPairRelations = [...]struct{ relation, needs, refutedBy facts.Fact }{
	{facts.NoCausalRun, facts.NonCausalPair, facts.CausalPair},
	{facts.AllCausalRun, facts.CausalPair, facts.NonCausalPair},
	{facts.AllConcurrentRun, facts.ConcurrentPair, facts.NonConcurrentPair},
	{facts.NoConcurrentRun, facts.NonConcurrentPair, facts.ConcurrentPair},
}

func (c *Calculator) findAllPairRelations() {
	m, labels := &c.facts.Words, c.facts.labels
	together := c.matrix(facts.Together)
	for _, o := range allPairRelations {
		if !c.b.Meter.Work(len(m[o.relation])) {
			return
		}
		copy(m[o.relation], m[o.needs])
		for x := range labels {
			c.matrix(o.relation).put(x, x, together.has(x, x)) // a lone event makes no pair
		}
	}
	if !c.repeats.Any() {
		return
	}
	for _, o := range allPairRelations {
		for x := int32(0); x < labels && c.b.Meter.Err() == nil; x++ {
			if o.relation == facts.AllCausalRun || o.relation == facts.NoCausalRun {
				c.searchRow(o.relation, o.refutedBy, x)
			} else {
				c.searchSymmetric(o.relation, o.refutedBy, x)
			}
		}
	}
}

// open returns the labels of the block whose relation with x the pairs leave in doubt.
func (c *Calculator) open(relation, refutedBy facts.Fact, x int32, block int) uint64 {
	doubtful := *c.matrix(relation).word(x, block) & *c.matrix(refutedBy).word(x, block)
	if !c.repeats.Test(uint(x)) {
		doubtful &= c.repeats.Words()[block]
	}
	return doubtful
}

func (c *Calculator) searchPair(relation facts.Fact, x, y int32) bool {
	p := &c.search
	p.tasks[x] |= sawX
	p.tasks[y] |= sawY
	p.ahead = func(node int32) (ahead seen) {
		if c.isAhead(x, node) {
			ahead |= sawX
		}
		if c.isAhead(y, node) {
			ahead |= sawY
		}
		return ahead
	}
	_, found := p.find(goals[relation])
	p.tasks[x], p.tasks[y] = 0, 0
	return found
}

// searchSymmetric decides a relation about concurrency for x and each later
// label. The relations about causality, decided before, decide most pairs.
func (c *Calculator) searchSymmetric(relation, refutedBy facts.Fact, x int32) {
	allCausal, noCausal := c.matrix(facts.AllCausalRun), c.matrix(facts.NoCausalRun)
	for block := range c.repeats.Words() {
		for rest := c.open(relation, refutedBy, x, block); rest != 0; rest &= rest - 1 {
			var holds bool
			switch y := lowestLabel(block, rest); {
			case y < x:
				holds = c.matrix(relation).has(y, x)
			case relation == facts.NoConcurrentRun:
				holds = allCausal.has(x, y) || allCausal.has(y, x) || c.searchPair(relation, x, y)
			case x == y:
				holds = noCausal.has(x, x)
			default:
				holds = noCausal.has(x, y) && noCausal.has(y, x) && c.searchPair(relation, x, y)
			}
			c.matrix(relation).put(x, lowestLabel(block, rest), holds)
		}
	}
}

// searchRow decides a relation about causality for x and all labels at once.
// It can, because such a goal follows only the tokens of X-events.
func (c *Calculator) searchRow(relation, refutedBy facts.Fact, x int32) {
	result, own := c.matrix(relation), int(x/64)
	if c.open(relation, refutedBy, x, own)&labelBit(x, own) != 0 {
		result.put(x, x, c.searchPair(relation, x, x))
	}
	s := &c.row
	s.doubtful = s.doubtful[:0]
	for block := range c.repeats.Words() {
		s.doubtful = append(s.doubtful, c.open(relation, refutedBy, x, block)&^labelBit(x, block))
		for rest := s.doubtful[block]; rest != 0 && relation == facts.AllCausalRun; rest &= rest - 1 {
			if y := lowestLabel(block, rest); !c.matrix(facts.NoCausalRun).has(y, x) {
				s.doubtful[block] &^= labelBit(y, block)
				result.put(x, y, false)
			}
		}
	}
	if relation == facts.NoCausalRun && labelSet(s.doubtful).Any() {
		c.dropSurelyCausal(x, s.doubtful)
	}
	if !labelSet(s.doubtful).Any() {
		return
	}
	c.search.tasks[x] = sawX
	c.search.widen(func() bool {
		defer c.b.Meter.Release(c.b.Meter.Held())
		s.begin(c, goals[relation], x)
		for block, doubtful := range s.doubtful {
			if doubtful != 0 {
				surely, perhaps := s.admitted(block)
				*result.word(x, block) &^= doubtful &^ perhaps
				s.doubtful[block] &= perhaps &^ surely
			}
		}
		return !labelSet(s.doubtful).Any()
	})
	c.search.tasks[x] = 0
}

// dropSurelyCausal finds from the arcs alone some labels that have a causal pair with x in
// every run with both. It sets NoCausalRun to false for them, and takes them out of the
// doubtful ones. A search would have to go through all runs to find the same.
func (c *Calculator) dropSurelyCausal(x int32, doubtful []uint64) {
	n, meter, row := &c.b.Net, &c.b.Meter, c.matrix(facts.NoCausalRun).row(x)
	row.InPlaceDifference(labelSet(doubtful))
	c.ancestry.KeepUncaused(n, x, labelSet(doubtful), meter)
	for block := range doubtful {
		if doubtful[block] != 0 {
			c.selectBlock(block)
			doubtful[block] &= c.ancestry.Avoidable(n, x, c.bits, meter)
		}
	}
	row.InPlaceUnion(labelSet(doubtful))
}
