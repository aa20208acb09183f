package statespace

import "slices"

// A Net is a [Source] lowered for searching. Its first moves are the transitions.
// Further silent moves make choices one at a time, which keeps the processes
// the same and spares the search from listing subsets:
//
//   - Each start place gets a pending token, which a later move takes or skips.
//   - An OR-split passes a token along its branches until one of them takes it.
//     That one leaves a pending token for each later branch.
//
// A move that looks at a place without needing its token waits until the
// pending token of that place is decided.
type Net struct {
	Source *Source
	places []place // the net's own come first
	Moves  []Move

	Initial []int32
	finals  [][]int32
	// pending lists, for the place of each undecided token, the places that the token may go to.
	pending []pendingPlace
	joins   []*orJoin
	// inputless lists the moves without an input.
	inputless []int32

	// HasObservers says that some move is an observer: it has an inhibitor or a reset, or is an OR-join.
	HasObservers bool

	takerArcs []taker
	giverArcs []int32
}

// A Marking is a rising list of places, with one entry a token.
type Marking = []int32

// maxTokens limits a marking, which takes memory for each token.
const maxTokens = 1 << 16

// MaxPlaces limits the places of a lowered net, so that a place fits in 20 bits.
const MaxPlaces = 1 << 20

type place struct {
	takers []taker
	givers []int32
	// mayBeFinal says that a final marking may have tokens here.
	mayBeFinal bool
	// isReset says that some move empties the place.
	isReset bool
	// isWatched says that an inhibitor, a reset or an OR-join looks at the place.
	isWatched bool
	// capacity is the most tokens that the place can have if the net is still to complete.
	capacity int32
	// A place is loose if each of its tokens moves on whatever the others do. That is so if no
	// cycle can flood the place, no run ends on it, and its takers need nothing but one of its tokens.
	loose bool
	// A place is unobserved if it is loose, and firing one of its takers affects no observer.
	unobserved bool
	// A place is orderless if its tokens may leave in any order without changing the run.
	orderless bool
	// These are the canonical moves that take a token from here, each as its number plus one, or zero
	// until it is needed. The first drops the token. The second moves it to the empty store of an
	// OR-join, and the third merges it with the token that is stored there.
	dropMove, storeMove, mergeMove int32

	takerCount, giverCount int32
}

// A taker is a move that has the place as an input, with the weight of that arc.
type taker struct{ move, weight int32 }

type pendingPlace struct{ place, target int32 }

// A Move is a transition, or a silent step that lowering has added.
type Move struct {
	In, Out            []Arc
	inhibitors, Resets []int32
	join               *orJoin
	kind               moveKind
	// mayGainTokens says that the move lies on a cycle that may gain tokens through it.
	mayGainTokens bool
	// Origin is the transition, or the position in [Source.Starts].
	Origin int32
	Label  int32
}

type moveKind uint8

const (
	// A firing move is a transition of the source.
	firing moveKind = iota
	// These four decide whether one branch of an OR-split, or one start place, gets a token.
	takeBranch
	skipBranch
	takeStart
	skipStart
	// A dropping move removes a token that can no longer matter.
	dropping
	// A gathering move takes a token from an input of an OR-join to its store.
	gathering
)

// guarded reports whether the move may have to wait although its inputs have their tokens.
func (m *Move) guarded() bool { return m.join != nil || len(m.inhibitors) > 0 }

func (m *Move) decidesStart() bool { return m.kind == takeStart || m.kind == skipStart }

// IsFinal reports whether a run may end in the marking.
func (n *Net) IsFinal(tokens Marking) bool {
	for i, p := range tokens {
		if !n.places[p].mayBeFinal || len(n.finals) == 0 && i > 0 && tokens[i-1] == p {
			return false
		}
	}
	return len(n.finals) == 0 || slices.ContainsFunc(n.finals, func(final Marking) bool { return slices.Equal(final, tokens) })
}

// ExceedsCapacity reports whether a place has more tokens than any run that completes can pass through it.
func (n *Net) ExceedsCapacity(tokens Marking) bool {
	for i, p := range tokens {
		if first := i - int(n.places[p].capacity); first >= 0 && tokens[first] == p {
			return true
		}
	}
	return false
}

// Places returns the number of places, the added ones included.
func (n *Net) Places() int { return len(n.places) }

// IsTransition reports whether the move is one of the source's transitions, which has the same number.
func (n *Net) IsTransition(move int32) bool { return n.Moves[move].kind == firing }

// IsSource reports whether the place is empty at first, and no move marks it.
func (n *Net) IsSource(p int32) bool {
	return len(n.places[p].givers) == 0 && !slices.Contains(n.Initial, p)
}

// IsOrderless reports whether the tokens of the place may leave in any order without changing the run.
func (n *Net) IsOrderless(p int32) bool { return n.places[p].orderless }

// IsSink reports whether no move takes a token from the place.
func (n *Net) IsSink(p int32) bool { return len(n.places[p].takers) == 0 }

// IsTerminal reports whether a token on the place can come before no event: nothing takes it or resets it.
func (n *Net) IsTerminal(p int32) bool { return n.IsSink(p) && !n.places[p].isReset }

// HasInputlessMove reports whether some move needs no token.
func (n *Net) HasInputlessMove() bool { return len(n.inputless) > 0 }

// UpdateLabels takes the labels of the source again. The reduced graph does not
// depend on labels, and stays as it is.
func (n *Net) UpdateLabels() {
	for i := range n.Source.Transitions {
		n.Moves[i].Label = n.Source.Transitions[i].Label
	}
}
