package relations

import (
	"math/bits"

	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/nets/internal/blocks"
)

// This file summarises the runs of a block as two labels X and Y see them. The
// summary of a block follows from those of its parts, because the parts choose
// their runs independently, and the operator alone orders an event of one part
// against an event of the other.

// A runKind is what one run has: sawX and sawY, and above them the orders of its pairs.
type runKind uint8

const (
	hasX       = runKind(sawX)
	hasY       = runKind(sawY)
	orderShift = 2
	runKinds   = 32
)

// A summary has a bit for each kind that some run of the block is of, and the flags below.
type summary uint64

// Each flag says that some run has such events.
const (
	// yWithoutEarlierX: a Y-event that succeeds no X-event. The next two are alike.
	yWithoutEarlierX summary = 1 << (runKinds + iota)
	xWithoutEarlierY
	xWithoutLaterY
	// twoXWithoutY: two X-events with no Y-event ordered between them.
	twoXWithoutY

	allKinds summary = 1<<runKinds - 1
	// withX and withY are the kinds that have the label.
	withX summary = 0xAAAAAAAA
	withY summary = 0xCCCCCCCC
)

// The summaries of a single event.
const (
	neither   summary = 1 << runKind(0)
	eventOfX  summary = 1<<hasX | xWithoutEarlierY | xWithoutLaterY
	eventOfY  summary = 1<<hasY | yWithoutEarlierX
	eventOfXY summary = 1<<(hasX|hasY) | (eventOfX|eventOfY)&^allKinds
)

func (s summary) has(some summary) bool { return s&some != 0 }

func combine(operator blocks.Operator, a, b summary) summary {
	switch operator {
	case blocks.Sequence:
		return inSequence(a, b)
	case blocks.Choice:
		return a | b
	case blocks.Parallel:
		return inParallel(a, b)
	case blocks.Inclusive:
		return a | b | inParallel(a, b)
	case blocks.Interleaved:
		return inSequence(a, b) | inSequence(b, a)
	}
	round := inSequence(b, a)
	for before := summary(0); a != before; {
		before, a = a, a|inSequence(a, round)
	}
	return a
}

func inSequence(a, b summary) summary {
	if a == neither || b == neither {
		return a ^ b ^ neither
	}
	s := pairKinds(a, b, causal, reversed) | (a|b)&twoXWithoutY | a&(yWithoutEarlierX|xWithoutEarlierY) | b&xWithoutLaterY
	if a.has(allKinds &^ withX) {
		s |= b & yWithoutEarlierX
	}
	if a.has(allKinds &^ withY) {
		s |= b & xWithoutEarlierY
	}
	if b.has(allKinds &^ withY) {
		s |= a & xWithoutLaterY
	}
	if a.has(xWithoutLaterY) && b.has(xWithoutEarlierY) {
		s |= twoXWithoutY
	}
	return s
}

func inParallel(a, b summary) summary {
	s := pairKinds(a, b, concurrent, concurrent) | (a|b)&^allKinds
	if a.has(withX) && b.has(withX) {
		s |= twoXWithoutY
	}
	return s
}

// pairKinds returns the kinds of a run of a with a run of b. An X-event of a stands
// to a Y-event of b in the order forward, and one of b to one of a in the order backward.
func pairKinds(a, b summary, forward, backward order) (s summary) {
	for as := uint32(a); as != 0; as &= as - 1 {
		for bs := uint32(b); bs != 0; bs &= bs - 1 {
			first, second := runKind(bits.TrailingZeros32(as)), runKind(bits.TrailingZeros32(bs))
			kind := first | second
			if first&hasX != 0 && second&hasY != 0 {
				kind |= runKind(forward) << orderShift
			}
			if first&hasY != 0 && second&hasX != 0 {
				kind |= runKind(backward) << orderShift
			}
			s |= 1 << kind
		}
	}
	return s
}

// kinds returns the kinds of run that meet a goal about both tasks.
func (g goal) kinds() (s summary) {
	for orders := range anyOrder + 1 {
		if g.need == sawPair && orders&g.orders != 0 || g.need == sawX|sawY && orders&^g.orders == 0 {
			s |= 1 << (hasX | hasY | runKind(orders)<<orderShift)
		}
	}
	return s
}

// answers returns a bit for each fact that the summary shows to hold for its two
// labels. Both must occur. A summary does not tell whether one directly follows the other.
func (s summary) answers() (holds uint64) {
	put := func(fact facts.Fact, isTrue bool) {
		if isTrue {
			holds |= 1 << fact
		}
	}
	for relation, g := range goals {
		put(facts.Fact(relation), s.has(g.kinds()))
	}
	put(facts.Requires, !s.has(withX&^withY))
	put(facts.Follows, holds&(1<<facts.CausalPair|1<<facts.ConcurrentPair) != 0)
	put(facts.Precedes, !s.has(yWithoutEarlierX))
	put(facts.Responds, !s.has(xWithoutLaterY))
	put(facts.RepeatsWithout, s.has(twoXWithoutY))
	put(facts.Complementary, !s.has(neither) && s.has(withX&^withY) && s.has(withY&^withX))
	return holds
}
