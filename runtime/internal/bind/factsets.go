package bind

import (
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime/internal/atom"
	"github.com/pqlc/pqlc/runtime/internal/graph"
	"github.com/pqlc/pqlc/runtime/internal/scan"
)

// factSets implements [atom.Sets] with nodes of the binder's graph.
type factSets struct{ b *binder }

func (factSets) Labels(t *localTask) []uint32                   { return t.labels }
func (factSets) Kept(t *localTask) []uint32                     { return t.keptLabels() }
func (s factSets) Ranked(t *localTask) []atom.Label             { return s.b.ranked(t) }
func (factSets) None() graph.Ref                                { return graph.None }
func (s factSets) WithLabel(label uint32) graph.Ref             { return s.b.Present(label) }
func (s factSets) WithTask(t *localTask) graph.Ref              { return s.b.present(t) }
func (factSets) Not(set graph.Ref) graph.Ref                    { return set.Not() }
func (s factSets) And(x, y graph.Ref) graph.Ref                 { return s.b.And(x, y) }
func (s factSets) Or(sets []graph.Ref) graph.Ref                { return s.b.Or(sets...) }
func (s factSets) Intersected(all atom.Intersections) graph.Ref { return s.b.Intersected(all) }

func (s factSets) Transposed(posting index.Posting, cell atom.Cell) graph.Ref {
	return s.b.Transposed(posting, cell)
}

func (s factSets) Rare(posting index.Posting, cell atom.Cell) graph.Ref {
	return s.b.Rare(posting, cell)
}

func (s factSets) Filter(test scan.Test, candidates graph.Ref) graph.Ref {
	return s.b.Filter(candidates, test)
}

func (s factSets) FilterBoth(test scan.Test, x, y graph.Ref) graph.Ref {
	return s.b.Filter(s.b.Both(x, y), test)
}
