package table

import (
	"cmp"
	"slices"

	"github.com/pqlc/pqlc/ir"
)

// Each key of a sort gives every row a rank: a small number that ascends with
// its value. The rows are then sorted by counting, from the last key to the
// first. Each pass is stable, so ties keep the order of paths or of groups.

// sort applies ORDER BY and LIMIT.
func (b *builder) sort() error {
	ranks := make([][]uint32, len(b.Program.OrderBy))
	for i, key := range b.Program.OrderBy {
		var err error
		if ranks[i], err = b.rank(key); err != nil {
			return err
		}
	}
	if len(ranks) > 0 {
		b.sortBy(ranks)
	}
	if limit := b.Program.Limit; limit != nil && *limit < b.Len() {
		b.sortBy(nil)
		b.order = b.order[:*limit]
	}
	return nil
}

func (b *builder) rank(key ir.SortKey) ([]uint32, error) {
	if err := b.reserve(keySize * len(b.places)); err != nil {
		return nil, err
	}
	if key.Column.Kind == ir.CountColumn {
		return directed(slices.Clone(b.counts), key), nil
	}
	c, err := b.evaluate(key.Column)
	if err != nil {
		return nil, err
	}
	if c.Kind == ir.SetColumn && !b.Program.Grouped() {
		return directed(b.rankLists(c), key), nil
	}
	return b.rankValues(c, key), nil
}

// directed turns ranks round if the key says DESC.
func directed(ranks []uint32, key ir.SortKey) []uint32 {
	if key.Descending && len(ranks) > 0 {
		highest := slices.Max(ranks)
		for i := range ranks {
			ranks[i] = highest - ranks[i]
		}
	}
	return ranks
}

// rankValues ranks the rows by a column that has one value in each.
func (b *builder) rankValues(c *column, key ir.SortKey) []uint32 {
	ranks := slices.Clone(c.codes)
	if c.codes == nil {
		ranks = make([]uint32, len(b.places))
		for row, at := range b.places {
			ranks[row] = c.vectors[at.segment].codesOf(at.model)[0]
		}
	}
	if c.inOrder() && !key.Numeric {
		return directed(ranks, key)
	}
	d := newDictionary(c)
	for row, at := range b.places {
		d.add(at.segment, ranks[row])
	}
	d.rank(b, key)
	for row, at := range b.places {
		ranks[row] = d.ranks[at.segment][ranks[row]]
	}
	if key.Numeric {
		return ranks
	}
	return directed(ranks, key)
}

// rankLists ranks the rows by their sets, label by label, as words are by their letters.
func (b *builder) rankLists(c *column) []uint32 {
	d, rows := newDictionary(c), make([]uint32, len(b.places))
	for row, at := range b.places {
		rows[row] = uint32(row)
		if b.cancelled() {
			return rows
		}
		for _, code := range c.vectors[at.segment].codesOf(at.model) {
			d.add(at.segment, code)
		}
	}
	d.rank(b, ir.SortKey{})
	ranks := make([]uint32, len(rows))
	rankSorted(b, rows, func(row, rank uint32) { ranks[row] = rank }, func(x, y uint32) int {
		p, q := b.places[x], b.places[y]
		return slices.CompareFunc(c.vectors[p.segment].codesOf(p.model), c.vectors[q.segment].codesOf(q.model), func(x, y uint32) int {
			return cmp.Compare(d.ranks[p.segment][x], d.ranks[q.segment][y])
		})
	})
	return ranks
}

// rankSorted sorts items, and tells each how many distinct ones come before it.
func rankSorted[T any](b *builder, items []T, tell func(T, uint32), compare func(T, T) int) {
	unlessCancelled := func(x, y T) int {
		if b.cancelled() {
			return 0 // which ends a sort in linear time
		}
		return compare(x, y)
	}
	slices.SortFunc(items, unlessCancelled)
	var rank uint32
	for i, item := range items {
		if i > 0 && unlessCancelled(items[i-1], item) != 0 {
			rank++
		}
		tell(item, rank)
	}
}

// sortBy sorts b.order, which it first fills if it is nil, by the ranks of some keys.
func (b *builder) sortBy(keys [][]uint32) {
	if b.order == nil {
		b.order = make([]uint32, len(b.places))
		for row := range b.order {
			b.order[row] = uint32(row)
		}
	}
	var spare []uint32
	for _, ranks := range slices.Backward(keys) {
		if len(b.order) == 0 || b.reserve(0) != nil || b.ctx.Err() != nil {
			return
		}
		next := make([]uint32, slices.Max(ranks)+2) // where the next row of each rank goes
		for _, row := range b.order {
			next[ranks[row]+1]++
		}
		for rank := 1; rank < len(next); rank++ {
			next[rank] += next[rank-1]
		}
		spare = slices.Grow(spare[:0], len(b.order))[:len(b.order)]
		for _, row := range b.order {
			spare[next[ranks[row]]] = row
			next[ranks[row]]++
		}
		b.order, spare = spare, b.order
	}
}
