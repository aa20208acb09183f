package relations

import "github.com/pqlc/pqlc/nets/facts"

// An order is how an X-event stands to a Y-event of the same run.
type order uint8

const (
	causal order = 1 << iota
	reversed
	concurrent
	anyOrder = causal | reversed | concurrent
)

// A goal describes the run that a search is after. The run has all that g.need names, and
// nothing that g.ban names. If g.need is [sawPair], some pair is in one of g.orders. Otherwise all pairs are.
type goal struct {
	orders    order
	need, ban seen
}

// A seen is a set of the things that a run has had so far.
type seen uint8

const (
	sawX seen = 1 << iota
	sawY
	// sawPair is a pair in one of a goal's orders.
	sawPair
	// sawTooMany says that an event was not followed, so that the run may have pairs that were not checked.
	sawTooMany
)

// goals has the goal of each relation that says "some run".
var goals = [...]goal{
	facts.Together:          {orders: anyOrder, need: sawX | sawY},
	facts.CausalPair:        {orders: causal, need: sawPair},
	facts.ConcurrentPair:    {orders: concurrent, need: sawPair},
	facts.NonCausalPair:     {orders: reversed | concurrent, need: sawPair},
	facts.NonConcurrentPair: {orders: causal | reversed, need: sawPair},
	facts.AllCausalRun:      {orders: causal, need: sawX | sawY},
	facts.AllConcurrentRun:  {orders: concurrent, need: sawX | sawY},
	facts.NoCausalRun:       {orders: reversed | concurrent, need: sawX | sawY},
	facts.NoConcurrentRun:   {orders: causal | reversed, need: sawX | sawY},
}

// A monitor is what a search remembers of a run, beside its coloured tokens.
type monitor struct {
	node int32 // of the run graph
	saw  seen
	// xs and ys are the colours of the X-events and Y-events that it follows.
	xs, ys colour
}

// monitorWords is the length of a monitor at the head of a key.
const monitorWords = 3

func splitKey(key []token) (monitor, []token) {
	return monitor{int32(key[0] >> 8), seen(key[0]), colour(key[1]), colour(key[2])}, key[monitorWords:]
}

// admits reports whether a new event stands in allowed orders to all earlier
// events of the other task. The parameter descent is the order of a pair in which the
// new event descends from the earlier one. The parameter past has the colours that the new event takes.
func (g goal) admits(descent order, earlier, past colour) bool {
	switch g.orders & (descent | concurrent) {
	case descent:
		return past&earlier == earlier
	case concurrent:
		return past&earlier == 0
	}
	return g.orders&descent != 0
}

// follow returns the colour by which to follow a new event beside the earlier ones of its task.
func (g goal) follow(descent order, earlier, unused colour) colour {
	switch g.orders & (descent | concurrent) {
	case descent: // later events must descend from each
		return unused
	case concurrent: // later events must descend from none, so one colour does for all
		if earlier != 0 {
			return earlier
		}
		return unused
	}
	return 0
}
