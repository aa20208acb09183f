package runtime

import (
	"context"
	"iter"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"
	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/bind"
	"github.com/pqlc/pqlc/runtime/internal/execute"
	"github.com/pqlc/pqlc/runtime/internal/graph"
	"github.com/pqlc/pqlc/runtime/internal/register"
	"github.com/pqlc/pqlc/runtime/internal/scan"
)

// An Answer is the models that match a query. It is valid until the index is closed.
type Answer struct {
	plan  *Plan
	count int
	parts []part
}

// A part is the answer within one segment.
type part struct {
	segment *index.Segment
	// models is nil if it would be empty.
	models *roaring.Bitmap
	// inverted parts list the models in scope that do not match, as there are few.
	inverted bool
}

func (p *Plan) answer(ctx context.Context, graphs []graph.Graph) (*Answer, error) {
	a := &Answer{plan: p, parts: make([]part, 0, len(graphs))}
	if err := execute.Run(ctx, p.scanOptions(), graphs, a.add); err != nil {
		return nil, err
	}
	return a, nil
}

// answerOf binds and runs any register.
func (p *Plan) answerOf(ctx context.Context, r ir.Register, mode bind.Mode) (*Answer, error) {
	graphs, err := p.bind(ctx, r, mode)
	if err != nil {
		return nil, err
	}
	return p.answer(ctx, graphs)
}

// combine applies a set operation to two answers of one plan.
func (a *Answer) combine(operation func(x, y *roaring.Bitmap) *roaring.Bitmap, other *Answer) *Answer {
	combined, unsound := &Answer{plan: a.plan}, a.plan.options.Unsound
	for i := range a.parts {
		models := operation(a.parts[i].matching(unsound), other.parts[i].matching(unsound))
		combined.count += int(models.GetCardinality())
		combined.parts = append(combined.parts, part{segment: a.parts[i].segment, models: models})
	}
	return combined
}

func (a *Answer) add(s *scan.Scanner, result register.Set) {
	count := s.Count(result)
	part := part{segment: s.Segment}
	if _, words, complemented := result.Stored(); words == nil && complemented {
		part.inverted, result = true, result.Not()
	}
	result = s.And(result, s.Scope())
	if list, words, _ := result.Stored(); words != nil {
		part.models = roaring.FromDense(words, true)
	} else if len(list) > 0 {
		part.models = roaring.BitmapOf(list...)
	}
	s.Release(result)
	a.count, a.parts = a.count+count, append(a.parts, part)
}

// matching returns the part's models, which the caller must not change.
func (p *part) matching(unsound bool) *roaring.Bitmap {
	models := p.models
	if models == nil {
		models = roaring.New()
	}
	if !p.inverted {
		return models
	}
	scope, _ := p.segment.Scope(unsound)
	matching := roaring.FromDense(scope, true)
	matching.AndNot(models)
	return matching
}

// Count returns the number of models.
func (a *Answer) Count() int { return a.count }

// Contains reports whether a model of the index is in the answer.
func (a *Answer) Contains(model index.Model) bool {
	part, number := a.partOf(model)
	if part == nil {
		return false
	}
	listed := part.models != nil && part.models.Contains(number)
	if !part.inverted {
		return listed
	}
	scope, _ := part.segment.Scope(a.plan.options.Unsound)
	return !listed && bitset.From(scope).Test(uint(number))
}

// Numbers returns the numbers of the answer's models within one segment of the
// index, for set operations. The caller must not change them.
func (a *Answer) Numbers(segment *index.Segment) *roaring.Bitmap {
	for i := range a.parts {
		if a.parts[i].segment == segment {
			return a.parts[i].matching(a.plan.options.Unsound)
		}
	}
	return roaring.New()
}

// partOf returns the part for a model's segment, or nil if it is of another index, and the model's number there.
func (a *Answer) partOf(model index.Model) (*part, uint32) {
	segment, number := model.Segment()
	if i := slices.IndexFunc(a.parts, func(p part) bool { return p.segment == segment }); i >= 0 {
		return &a.parts[i], uint32(number)
	}
	return nil, 0
}

// Models returns the models in path order.
func (a *Answer) Models() iter.Seq[index.Model] {
	return func(yield func(index.Model) bool) {
		var cursors []cursor
		for i := range a.parts {
			models := a.parts[i].matching(a.plan.options.Unsound)
			c := cursor{segment: a.parts[i].segment, rest: models.ManyIterator(), room: make([]uint32, min(models.GetCardinality(), cursorModels))}
			if c.fill() {
				cursors = append(cursors, c)
			}
		}
		for len(cursors) > 0 {
			least, taken := 0, 1
			for i := 1; i < len(cursors); i++ {
				if cursors[i].first().Compare(cursors[least].first()) < 0 {
					least = i
				}
			}
			c := &cursors[least]
			if len(cursors) == 1 {
				taken = len(c.next)
			}
			for _, number := range c.next[:taken] {
				if !yield(c.segment.Model(int(number))) {
					return
				}
			}
			if c.next = c.next[taken:]; len(c.next) == 0 && !c.fill() {
				cursors = slices.Delete(cursors, least, least+1)
			}
		}
	}
}

// A cursor lists a segment's models cursorModels at a time, which is several times quicker than one by one.
type cursor struct {
	segment    *index.Segment
	next, room []uint32
	rest       roaring.ManyIntIterable
}

const cursorModels = 256

func (c *cursor) first() index.Model { return c.segment.Model(int(c.next[0])) }

func (c *cursor) fill() bool {
	c.next = c.room[:c.rest.NextMany(c.room)]
	return len(c.next) > 0
}

// Columns returns the attributes that the query selects, with * spelled out.
// It is empty for SELECT COUNT(*).
func (a *Answer) Columns() []string {
	var names []string
	for _, column := range a.plan.program.Columns {
		if column.All {
			names = append(names, a.plan.index.AttributeNames()...)
		} else {
			names = append(names, column.Name)
		}
	}
	return names
}
