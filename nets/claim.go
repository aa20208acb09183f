package nets

// An order is how an X-event stands to a Y-event of the same run.
type order uint8

const (
	causal order = 1 << iota
	reversed
	concurrent
	anyOrder = causal | reversed | concurrent
)

// A claim says that some run exists. That run has what need asks for and
// nothing that ban names, and, unless a pair is needed, only pairs in the given orders.
type claim struct {
	orders    order
	need, ban sighting
}

// A sighting is what a run has had so far.
type sighting uint8

const (
	sawX sighting = 1 << iota
	sawY
	// sawPair is a pair in one of a claim's orders.
	sawPair
	// sawTooMany says that an event was not followed, so that the run may have pairs that were not checked.
	sawTooMany
)

// claims has the claim of each relation that says "some run".
var claims = [RelationCount]claim{
	Together:          {orders: anyOrder, need: sawX | sawY},
	CausalPair:        {orders: causal, need: sawPair},
	ConcurrentPair:    {orders: concurrent, need: sawPair},
	NonCausalPair:     {orders: reversed | concurrent, need: sawPair},
	NonConcurrentPair: {orders: causal | reversed, need: sawPair},
	AllCausalRun:      {orders: causal, need: sawX | sawY},
	AllConcurrentRun:  {orders: concurrent, need: sawX | sawY},
	NoCausalRun:       {orders: reversed | concurrent, need: sawX | sawY},
	NoConcurrentRun:   {orders: causal | reversed, need: sawX | sawY},
}

// A watch is what a search remembers of a run, beside its coloured tokens.
type watch struct {
	node int32 // of the run graph
	saw  sighting
	// xs and ys are the colours of the X-events and Y-events that it follows.
	xs, ys colour
}

// watchWords is the length of a watch at the head of a key.
const watchWords = 3

func splitKey(key []token) (watch, []token) {
	return watch{int32(key[0] >> 8), sighting(key[0]), colour(key[1]), colour(key[2])}, key[watchWords:]
}

// admits reports whether a new event stands in allowed orders to all earlier
// events of the other task. It descends from them in the order descent.
func (c claim) admits(descent order, earlier, past colour) bool {
	switch c.orders & (descent | concurrent) {
	case descent:
		return past&earlier == earlier
	case concurrent:
		return past&earlier == 0
	}
	return c.orders&descent != 0
}

// follow returns the colour by which to follow a new event beside the earlier ones of its task.
func (c claim) follow(descent order, earlier, unused colour) colour {
	switch c.orders & (descent | concurrent) {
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
