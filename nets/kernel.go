package nets

import "slices"

// A kernel is a net lowered for searching. Its first moves are the transitions.
// Further silent moves make choices one at a time, which keeps the processes
// the same and spares the search from listing subsets:
//
//   - Each start place gets a pending token, which a later move takes or skips.
//   - An OR-split passes a token along its branches until one of them takes it.
//     That one leaves a pending token for each later branch.
//
// A move that looks at a place without needing its token waits until the
// pending token of that place is decided.
type kernel struct {
	net    *Net
	places []place // the net's own come first
	moves  []move

	initial []int32
	finals  [][]int32
	// pending pairs each place of an undecided token with each place that it may mark.
	pending []pendingPlace
	joins   []*orJoin
	// unprompted lists the moves without an input.
	unprompted []int32

	// observes says that some move has an inhibitor or a reset, or is an OR-join.
	observes bool

	labels, spellings []string

	takerArcs []taker
	giverArcs []int32
	spelled   []spelledLabel
}

// A marking is a rising list of places, with one entry a token.
type marking = []int32

// maxTokens limits a marking, which takes memory for each token.
const maxTokens = 1 << 16

type place struct {
	takers []taker
	givers []int32
	// ends says that a final marking may have tokens here.
	ends bool
	// reset and watched say that some move empties the place, or looks at it in any way but as an input.
	reset, watched bool
	// capacity is the most tokens that the place can have if the net is still to complete.
	capacity int32
	// loose says that no cycle can flood the place, no run ends on it, and its
	// takers need nothing but one of its tokens.
	loose bool
	// orderless says that its tokens may leave in any order without changing the process.
	orderless bool
	// The tidying moves that take from here, or zero until they are needed.
	retire, stash, fold int32

	takerCount, giverCount int32
}

type taker struct{ move, weight int32 }

type pendingPlace struct{ place, target int32 }

type move struct {
	in, out            []Arc
	inhibitors, resets []int32
	join               *orJoin
	kind               moveKind
	// growing says that the move lies on a cycle that may gain tokens through it.
	growing bool
	// origin is the transition, or the position in [Net.Starts].
	origin int32
	label  int32
}

// silent is the label of a move that has none.
const silent = -1

type moveKind uint8

const (
	firing moveKind = iota
	takeBranch
	skipBranch
	takeStart
	skipStart
	// retiring drops a token that can no longer matter.
	retiring
	// gathering moves a token from an input of an OR-join to its store.
	gathering
)

func (m *move) guarded() bool { return m.join != nil || len(m.inhibitors) > 0 }

func (m *move) decidesStart() bool { return m.kind == takeStart || m.kind == skipStart }

func (k *kernel) isFinal(tokens marking) bool {
	for i, p := range tokens {
		if !k.places[p].ends || len(k.finals) == 0 && i > 0 && tokens[i-1] == p {
			return false
		}
	}
	return len(k.finals) == 0 || slices.ContainsFunc(k.finals, func(final marking) bool { return slices.Equal(final, tokens) })
}

// isHopeless reports whether a glance shows that the marking cannot complete.
func (k *kernel) isHopeless(tokens marking) bool {
	for i, p := range tokens {
		if first := i - int(k.places[p].capacity); first >= 0 && tokens[first] == p {
			return true
		}
	}
	return false
}
