// Package precomputed is the hardest peer: calls on the Roaring library as one
// would write them by hand, with a bitmap made beforehand for every atom of the
// query. It takes a plain AND, or a plain OR, of atoms.
package precomputed

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/pqlc/pqlc/bench/internal/interpret"
	"github.com/pqlc/pqlc/bench/internal/peer"
	"github.com/pqlc/pqlc/bench/internal/query"
	"github.com/pqlc/pqlc/bench/internal/timing"
)

// An Engine gets its bitmaps from an interpreter.
type Engine struct{ Interpreter interpret.Engine }

// Name implements [peer.Engine].
func (Engine) Name() string { return "Roaring" }

// Takes reports whether the engine can answer a shape.
func Takes(shape *query.Shape) bool {
	compound := func(n *query.Node) bool {
		return n.Kind != query.Predicate || n.Args[len(n.Args)-1].Kind != query.Task
	}
	return (shape.Where.Kind == query.And || shape.Where.Kind == query.Or) && !slices.ContainsFunc(shape.Where.Args, compound)
}

// trial is the time that each form of the bitmaps gets to prove itself.
const trial = time.Millisecond

// Prepare makes the bitmaps with and without run containers, and keeps the faster.
func (e Engine) Prepare(ctx context.Context, q query.Query) (peer.Statement, error) {
	if !Takes(q.Shape) {
		return nil, errors.New("the Roaring peer takes only an AND or an OR of atoms")
	}
	plain, runs := &statement{and: q.Where.Kind == query.And}, &statement{and: q.Where.Kind == query.And}
	for _, atom := range q.Where.Args {
		bitmap := roaring.New()
		err := e.Interpreter.Each(query.Query{Shape: &query.Shape{Where: atom}, Labels: q.Labels, Similar: q.Similar}, bitmap.AddInt)
		if err != nil {
			return nil, err
		}
		plain.atoms = append(plain.atoms, bitmap)
	}
	// The smallest first keeps what is built on the way small.
	slices.SortFunc(plain.atoms, func(a, b *roaring.Bitmap) int { return cmp.Compare(a.GetCardinality(), b.GetCardinality()) })
	for _, bitmap := range plain.atoms {
		bitmap = bitmap.Clone()
		bitmap.RunOptimize()
		runs.atoms = append(runs.atoms, bitmap)
	}
	fastest, least := plain, math.Inf(1)
	for _, s := range [...]*statement{plain, runs} {
		seconds, err := timing.Median(trial, func() error { _, err := s.Count(ctx); return err })
		if err != nil {
			return nil, err
		}
		if seconds < least {
			fastest, least = s, seconds
		}
	}
	return fastest, nil
}

type statement struct {
	and   bool
	atoms []*roaring.Bitmap
}

func (s *statement) combine(atoms []*roaring.Bitmap) *roaring.Bitmap {
	switch {
	case len(atoms) == 1:
		return atoms[0]
	case s.and:
		return roaring.FastAnd(atoms...)
	}
	return roaring.FastOr(atoms...)
}

// Count never builds the answer itself.
func (s *statement) Count(context.Context) (int, error) {
	others, last := s.combine(s.atoms[:len(s.atoms)-1]), s.atoms[len(s.atoms)-1]
	if s.and {
		return int(others.AndCardinality(last)), nil
	}
	return int(others.OrCardinality(last)), nil
}

func (s *statement) Digest(context.Context) (digest peer.Digest, err error) {
	for model := range roaring.Values(s.combine(s.atoms)) {
		digest.Add(int(model))
	}
	return digest, nil
}

func (*statement) Close() error { return nil }
