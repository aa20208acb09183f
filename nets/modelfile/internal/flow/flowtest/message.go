package flowtest

import "slices"

func (p *piece) waits() bool { return p.receives && !p.served }

// receivesLast reports whether a piece starts without its message, and completes with it.
func (p *piece) receivesLast() bool {
	ends := p.kind == "endEvent" && (p.is("terminate") || p.is("error") || p.is("cancel"))
	if !p.receives || p.isGateway() || p.starts || p.kind == "boundaryEvent" || p.handler || ends {
		return false
	}
	return slices.ContainsFunc(p.around, (*piece).isWatcher) || p.within(func(q *piece) bool { return len(q.sendsTo) > 0 })
}

func (p *piece) sendsFirst() bool {
	return p.receivesLast() || p.within(func(q *piece) bool { return q != p && q.receives })
}

// awaited returns the pieces of which one must have a message for a start to occur, or nil.
func (b *board) awaited(start *piece) []*piece {
	if start.waits() {
		return []*piece{start}
	}
	var receivers []*piece
	for _, s := range start.out {
		if receivers = append(receivers, b.slots[s].to); start.kind != "eventBasedGateway" || !start.chooses || !b.slots[s].to.waits() {
			return nil
		}
	}
	return receivers
}

// startsOnDemand returns the receivers whose messages start a pool, or nil if it starts by itself.
func (b *board) startsOnDemand(pool *piece) []*piece {
	var receivers []*piece
	for _, p := range pool.inside {
		if !p.starts {
			continue
		}
		if b.awaited(p) == nil {
			return nil
		}
		receivers = append(receivers, b.awaited(p)...)
	}
	return receivers
}

// receive returns copies of the instance, for each way in which a piece can have its message.
func (x *instance) receive(p *piece) []*instance {
	var ways []*instance
	if !p.waits() {
		ways = append(ways, x.fork())
	}
	if x.hasMessage(p) {
		y := x.fork()
		y.world().tokens = minus(y.world().tokens, p.door)
		ways = append(ways, y)
	}
	return ways
}

func (x *instance) hasMessage(p *piece) bool { return slices.Contains(x.world().tokens, p.door) }

func (x *instance) send(p *piece) {
	for _, to := range p.sendsTo {
		x.world().tokens = plus(x.world().tokens, to.door)
	}
}
