package flowtest

import "slices"

func (p *piece) waits() bool { return p.receives && !p.served }

// receivesLast reports whether a piece starts without its message, and completes with it.
func (p *piece) receivesLast() bool {
	if !p.receives || p.isGateway() || p.starts || p.kind == "boundaryEvent" || p.handler || p.endsAbruptly() {
		return false
	}
	return slices.ContainsFunc(p.around, (*piece).isWatcher) || p.within(func(q *piece) bool { return len(q.sends) > 0 })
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
		receivers = append(receivers, b.slots[s].to)
		if start.kind != "eventBasedGateway" || !start.chooses || !b.slots[s].to.waits() {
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
	for _, flow := range p.gets {
		if x.carries(flow) {
			y := x.fork()
			y.world().tokens = minus(y.world().tokens, flow.slot)
			ways = append(ways, y)
		}
	}
	return ways
}

func (x *instance) carries(flow *messageFlow) bool {
	return slices.Contains(x.world().tokens, flow.slot)
}

func (x *instance) hasMessage(p *piece) bool { return slices.ContainsFunc(p.gets, x.carries) }

func (x *instance) send(p *piece) {
	for _, flow := range p.sends {
		if !flow.single || !x.carries(flow) {
			x.world().tokens = plus(x.world().tokens, flow.slot)
		}
	}
}

// markReminders bounds the messages of each watcher that can come again and again by itself.
func (b *board) markReminders() {
	var starters []*piece
	for _, pool := range b.pools {
		starters = append(starters, b.startsOnDemand(pool)...)
	}
	for _, w := range b.pieces {
		if !w.comesUnasked() && !w.failedAt || w.waits() {
			continue
		}
		var sends, gets []*messageFlow
		for queue := b.serial(w); len(queue) > 0; queue = queue[1:] {
			p := queue[0]
			sends, gets, queue = append(sends, p.sends...), append(gets, p.gets...), append(queue, p.inside...)
		}
		sends = slices.DeleteFunc(sends, func(flow *messageFlow) bool { return flow.isSignal })
		if len(sends) == 1 && len(gets) == 0 && !slices.Contains(starters, sends[0].to) {
			sends[0].single = true
		} else {
			w.pacedBy = sends
		}
	}
}
