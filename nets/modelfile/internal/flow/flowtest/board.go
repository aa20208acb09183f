package flowtest

import (
	"cmp"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/nets"
)

// A board is a diagram that the token game is played on.
type board struct {
	// pools hold the processes, or the one chain.
	pools  []*piece
	pieces []*piece
	slots  []slot
	isEPC  bool
	// completed says that the labels of activities mark their completions.
	completed bool
	// sharesState says that instances which overlap share, in the game, what each has for itself in the net:
	// the completions that a compensation sees, or a throw's queue. Their sequences may then differ.
	sharesState bool

	hasStableData bool
	// facts are all that any state has known of variables. blocked and occursWithout serve [board.isBehind].
	facts         []fact
	blocked       *piece
	occursWithout map[*piece]map[*piece]bool
}

// A slot is where a token can lie: on a flow, or with no from, at a node's door.
type slot struct {
	from, to              *piece
	conditional, fallback bool
	hasCondition          bool
	test                  test
}

// A piece is a node, or a pool. Its kind is its BPMN element name.
type piece struct {
	id, kind, label string
	parent, host    *piece
	inside, around  []*piece // what a subprocess holds, and the boundary events
	in, out         []int
	// runner stands in for a compensation that does not wait, for as long as its handlers run.
	runner   *piece
	isRunner bool
	// handling is the path of the compensation handler that the piece is on, if any.
	handling []*piece
	// door is the slot of a token that starts at the node or is thrown to it.
	// It also stands for the piece among records and watchers that came.
	door int
	// queues has, for each piece that throws to this one, the slot where that waits its turn.
	queues map[*piece]int
	events []event
	script string

	starts, chooses, interrupts, handler, repeats, skippable, compensates, sequential bool
	// silent says that no node occurs at the piece.
	silent bool
	// overlaps says that the piece is a multi-instance whose only piece inside is the activity itself, which isInstance.
	overlaps, isInstance bool
	// count is that of the rounds or instances, or zero for any. With stopsEarly, each may be the last.
	count      int
	stopsEarly bool
	// forgets are the activities whose completions a new instance of the piece forgets.
	forgets []*piece
	// again is a silent loop that runs the piece's compensation handler after several completions. It has the piece as its rerun.
	again, rerun *piece
	// takes and gives are the start and completion quantities, less one.
	takes, gives int
	// thrownAt and failedAt say that a throw comes to the piece that is drawn, or that is not.
	thrownAt, failedAt bool

	// sends and gets are its message flows. It receives if it has any of the latter,
	// and need not wait if it is served by a pool without content or has another trigger.
	sends, gets      []*messageFlow
	receives, served bool
	// pacedBy are the flows that must be empty for a reminder to come.
	pacedBy []*messageFlow
}

// A messageFlow has its messages on a slot of the world.
type messageFlow struct {
	to   *piece
	slot int
	// single says that it holds one message at most.
	single   bool
	isSignal bool
}

// An event is an event definition. Its kind is a word such as "error".
type event struct {
	kind, code, reference   string
	names                   []string
	recurs, endsAll, goesOn bool
}

func (b *board) add(p *piece) *piece {
	p.door = len(b.slots)
	b.slots = append(b.slots, slot{to: p})
	if p.parent == nil {
		b.pools = append(b.pools, p)
	} else {
		b.pieces = append(b.pieces, p)
	}
	return p
}

func (b *board) connect(s slot) {
	s.from.out, s.to.in = append(s.from.out, len(b.slots)), append(s.to.in, len(b.slots))
	b.slots = append(b.slots, s)
}

// chainBoard returns the board of an EPC, as it is drawn.
func chainBoard(d *nets.Diagram) *board {
	b := &board{isEPC: true}
	chain := b.add(&piece{})
	gateways := map[nets.Shape]string{
		nets.AndGateway: "parallelGateway", nets.OrGateway: "inclusiveGateway", nets.XorGateway: "exclusiveGateway",
	}
	for _, n := range d.Nodes {
		p := b.add(&piece{id: n.ID, kind: cmp.Or(gateways[n.Shape], "task"), parent: chain, chooses: n.Shape == nets.XorGateway})
		if !p.isGateway() {
			p.label = n.Name
		}
		chain.inside = append(chain.inside, p)
	}
	for _, e := range d.Edges {
		from := chain.inside[e.From-1]
		b.connect(slot{from: from, to: chain.inside[e.To-1], conditional: from.kind == "inclusiveGateway"})
	}
	return b
}

func (p *piece) isGateway() bool { return strings.HasSuffix(p.kind, "Gateway") }

func (p *piece) isActivity() bool { return !p.isGateway() && !strings.HasSuffix(p.kind, "Event") }

func (p *piece) isThrow() bool { return p.kind == "endEvent" || p.kind == "intermediateThrowEvent" }

// isEnd reports whether each flow into the piece is a way to end.
func (p *piece) isEnd() bool {
	return p.kind == "endEvent" || p.isThrow() && p.is("link") && len(p.out) == 0
}

func (p *piece) endsAbruptly() bool {
	return p.kind == "endEvent" && (p.is("terminate") || p.is("error") || p.is("cancel"))
}

func (p *piece) isAdHoc() bool {
	return p.kind == "adHocSubProcess" && len(p.inside) > 0 && !p.overlaps
}

func (p *piece) isWatcher() bool { return (p.host != nil || p.handler) && !p.compensates }

// isSource reports whether nothing leads to the piece, and it waits for no trigger.
func (p *piece) isSource() bool {
	return len(p.in) == 0 && p.kind != "boundaryEvent" && !p.handler && !p.compensates
}

// comesUnasked reports whether a watcher can fire at any moment.
func (p *piece) comesUnasked() bool {
	outside := func(e event) bool { return !e.isThrown() }
	return p.isWatcher() && (p.host != nil && len(p.host.inside) == 0 || len(p.events) == 0 || slices.ContainsFunc(p.events, outside))
}

func (p *piece) is(kind string) bool {
	return slices.ContainsFunc(p.events, func(e event) bool { return e.kind == kind })
}

func (e event) isThrown() bool {
	return e.kind == "error" || e.kind == "escalation" || e.kind == "cancel"
}

// next returns the boundary events of a piece, and the pieces that its flows lead to.
func (b *board) next(p *piece) []*piece {
	next := slices.Clone(p.around)
	for _, s := range p.out {
		next = append(next, b.slots[s].to)
	}
	return next
}

// path returns the pieces that a watcher leads to, and whether another flow meets them before an end.
func (b *board) path(w *piece) (path []*piece, meets bool) {
	path = []*piece{w}
	for i := 0; i < len(path); i++ {
		for _, p := range b.next(path[i]) {
			if !slices.Contains(path, p) {
				path = append(path, p)
			}
		}
	}
	for _, p := range path {
		for _, s := range p.in {
			meets = meets || !p.isEnd() && !slices.Contains(path, b.slots[s].from)
		}
	}
	return path, meets || slices.Contains(path, w.host)
}

// within reports whether the piece, a boundary event on it or anything inside it passes a test.
func (p *piece) within(test func(*piece) bool) bool {
	return test(p) || slices.ContainsFunc(p.around, test) || slices.ContainsFunc(p.inside, func(q *piece) bool { return q.within(test) })
}
