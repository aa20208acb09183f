package table

import (
	"slices"

	"github.com/pqlc/pqlc/ir"
)

// group makes a row of each group, in the order of the keys. It groups each
// segment on its own, by codes, and then merges the groups with equal values.
func (b *builder) group() error {
	if len(b.Program.GroupBy) == 0 {
		b.places, b.counts = make([]place, 1), []uint32{uint32(b.modelCount())}
		return nil
	}
	for _, key := range b.Program.GroupBy {
		if _, err := b.evaluate(key); err != nil {
			return err
		}
	}
	groupSegment := b.groupByTuples
	if len(b.columns) == 1 {
		groupSegment = b.groupByOneKey
	}
	for segment, models := range b.Models {
		if models.IsEmpty() {
			continue
		}
		if err := groupSegment(uint32(segment)); err != nil {
			return err
		}
	}
	if len(b.columns) == 1 && b.columns[0].inOrder() {
		return nil // the groups came in the order of their codes
	}
	return b.mergeGroups()
}

// A group takes so many bytes, and so many more for each key.
const (
	groupSize = 12
	keySize   = 4
)

func (b *builder) groupByOneKey(segment uint32) error {
	key := b.columns[0]
	size := key.vectors[segment].size()
	counts, first := make([]uint32, size), make([]uint32, size)
	key.vectors[segment].count(b.Models[segment], counts, first, b.cancelled)
	groups := 0
	for _, count := range counts {
		groups += int(min(count, 1))
	}
	if err := b.reserve(groups * (groupSize + keySize)); err != nil {
		return err
	}
	b.places, b.counts, key.codes = slices.Grow(b.places, groups), slices.Grow(b.counts, groups), slices.Grow(key.codes, groups)
	for code, count := range counts {
		if count > 0 {
			b.places, b.counts = append(b.places, place{segment, first[code]}), append(b.counts, count)
			key.codes = append(key.codes, uint32(code))
		}
	}
	return nil
}

// A tupleGrouper finds groups by several keys in a trie of their codes.
type tupleGrouper struct {
	*builder
	at    place
	tuple []uint32
	// children maps a node and a code to the next node, or after the last key to a row.
	children map[[2]uint32]uint32
}

// trieNodeSize is about the bytes of an entry of children.
const trieNodeSize = 32

func (b *builder) groupByTuples(segment uint32) error {
	g := tupleGrouper{builder: b, tuple: make([]uint32, len(b.columns)), children: map[[2]uint32]uint32{}}
	for block := range blocks(b.Models[segment]) {
		for _, model := range block {
			g.at = place{segment, model}
			if err := g.descend(0, 0); err != nil {
				return err
			}
		}
	}
	return nil
}

// descend counts the model in each group below a node, whose keys before the given one are in g.tuple.
func (g *tupleGrouper) descend(node uint32, key int) error {
	if key == len(g.tuple) {
		g.counts[node]++
		return nil
	}
	for _, code := range g.columns[key].vectors[g.at.segment].codesOf(g.at.model) {
		g.tuple[key] = code
		if g.cancelled() {
			return g.ctx.Err()
		}
		child, known := g.children[[2]uint32{node, code}]
		if !known {
			var err error
			if child, err = g.newChild(key); err != nil {
				return err
			}
			g.children[[2]uint32{node, code}] = child
		}
		if err := g.descend(child, key+1); err != nil {
			return err
		}
	}
	return nil
}

func (g *tupleGrouper) newChild(key int) (uint32, error) {
	if key < len(g.tuple)-1 {
		return uint32(len(g.children) + 1), g.reserve(trieNodeSize)
	}
	g.places, g.counts = append(g.places, g.at), append(g.counts, 0)
	for i, c := range g.columns {
		c.codes = append(c.codes, g.tuple[i])
	}
	return uint32(len(g.places) - 1), g.reserve(trieNodeSize + groupSize + keySize*len(g.tuple))
}

// mergeGroups sorts the groups by their keys, and adds each to the one with the
// same values whose first model comes first.
func (b *builder) mergeGroups() error {
	ranks := make([][]uint32, len(b.columns))
	for i, key := range b.columns {
		var err error
		if ranks[i], err = b.rank(ir.SortKey{Column: key.Column}); err != nil {
			return err
		}
	}
	b.sortBy(ranks)
	same := func(x, y uint32) bool {
		return !slices.ContainsFunc(ranks, func(rank []uint32) bool { return rank[x] != rank[y] })
	}
	merged := b.order[:0]
	for _, row := range b.order {
		last := len(merged) - 1
		if last < 0 || !same(merged[last], row) {
			merged = append(merged, row)
			continue
		}
		count := b.counts[merged[last]] + b.counts[row]
		if b.model(b.places[row]).Compare(b.model(b.places[merged[last]])) < 0 {
			merged[last] = row
		}
		b.counts[merged[last]] = count
	}
	b.order = merged
	return nil
}
