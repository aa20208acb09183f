package interpret

import (
	"context"
	"errors"
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/pqlc/pqlc/bench/internal/peer"
	"github.com/pqlc/pqlc/bench/internal/query"
	"github.com/pqlc/pqlc/index"
)

// An Engine interprets queries over an index, on at least one thread.
type Engine struct {
	Index   *index.Index
	Threads int
}

// Name implements [peer.Engine].
func (Engine) Name() string { return "interpreter" }

// Prepare resolves the query's labels in each segment.
func (e Engine) Prepare(_ context.Context, q query.Query) (peer.Statement, error) {
	return e.prepare(q)
}

// Each visits the numbers of the models that match, in rising order.
func (e Engine) Each(q query.Query, visit func(model int)) error {
	s, err := e.prepare(q)
	if err == nil {
		s.each(visit)
	}
	return err
}

func (e Engine) prepare(q query.Query) (*statement, error) {
	if q.Similar {
		return nil, errors.New("the interpreter takes exact labels only")
	}
	s := &statement{where: q.Where}
	first := 0
	for _, segment := range e.Index.Segments() {
		labels := make([]uint32, len(q.Labels))
		for i, label := range q.Labels {
			var found bool
			if labels[i], found = segment.FindLabel(label); !found {
				labels[i] = Absent + uint32(slices.Index(q.Labels, label))
			}
		}
		p := part{first: first}
		p.scope, _ = segment.Scope(false)
		for range min(e.Threads, 1+len(p.scope)/blockWords) {
			machine := NewMachine(segment)
			machine.SetTasks(labels)
			p.machines = append(p.machines, machine)
		}
		s.parts = append(s.parts, p)
		first += segment.Len()
	}
	return s, nil
}

// blockWords is the words of models that a thread takes at a time: enough to hide the cost of taking them.
const blockWords = 64

type statement struct {
	where *query.Node
	parts []part
}

// A part is a segment, with a machine for each thread.
type part struct {
	first    int
	scope    []uint64
	machines []*Machine
}

func (s *statement) Count(ctx context.Context) (int, error) {
	var total atomic.Int64
	for _, p := range s.parts {
		var taken atomic.Int64
		work := func(machine *Machine) {
			count := 0
			for end := int(taken.Add(blockWords)); end-blockWords < len(p.scope); end = int(taken.Add(blockWords)) {
				for i := end - blockWords; i < min(end, len(p.scope)); i++ {
					count += bits.OnesCount64(machine.matches(s.where, i<<6, p.scope[i]))
				}
			}
			total.Add(int64(count))
		}
		var helpers sync.WaitGroup
		for _, machine := range p.machines[1:] {
			helpers.Go(func() { work(machine) })
		}
		work(p.machines[0])
		helpers.Wait()
	}
	return int(total.Load()), ctx.Err()
}

func (s *statement) Digest(ctx context.Context) (digest peer.Digest, err error) {
	s.each(digest.Add)
	return digest, ctx.Err()
}

func (s *statement) each(visit func(model int)) {
	for _, p := range s.parts {
		for i, models := range p.scope {
			for word := p.machines[0].matches(s.where, i<<6, models); word != 0; word &= word - 1 {
				visit(p.first + i<<6 + bits.TrailingZeros64(word))
			}
		}
	}
}

func (*statement) Close() error { return nil }

// matches returns those of 64 models, from the first on, in which the condition holds.
func (m *Machine) matches(condition *query.Node, first int, models uint64) (matching uint64) {
	for ; models != 0; models &= models - 1 {
		if m.Holds(condition, first+bits.TrailingZeros64(models)) {
			matching |= models & -models
		}
	}
	return matching
}
