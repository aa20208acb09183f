// This file makes the posting table from the cells. A label, and a pair of many
// models, gets a bitmap for each fact. Any other pair keeps its cells, which
// take a quarter of the room and are so few that a query can test each.

package segment

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pqlc/pqlc/index/internal/table"
)

const (
	// A pair gets bitmaps if one model in pairRarity has it. Testing that many cells
	// costs about as much as one operation on dense sets of models.
	pairRarity = 512
	// maxBitmapCells bounds the pairs' bitmaps to about 1,000 bytes a model: a cell
	// is in about sixteen of them on average, at two bytes each.
	maxBitmapCells = 32
	// chunksPerJob evens out the work, as groups differ in size.
	chunksPerJob = 8
)

// A group is the cells of two labels that get bitmaps. A pair has a group for each order of its labels.
type group struct {
	x, y  uint32
	cells []cell
	// start counts the cells of the groups before it.
	start int
}

// collectPostings consumes a transposition that has been sorted.
func collectPostings(t *transposition, jobs int) (*postings, error) {
	least := t.leastForBitmaps()
	out, err := writeBitmaps(t.groups(least), jobs)
	if err == nil {
		t.listPairs(out, least)
	}
	return out, err
}

// leastForBitmaps returns the number of models from which a pair gets bitmaps. It raises it until they fit.
func (t *transposition) leastForBitmaps() int {
	for least := max(maxRareModels+1, t.slots.Len()/pairRarity); ; least += least / 4 {
		cells := 0
		for i := range t.frequent {
			for l, partner := &t.frequent[i], 1; partner < len(l.partners); partner++ {
				if count := len(l.cellsWith(partner)); count >= least {
					cells += count
				}
			}
		}
		if cells <= maxBitmapCells*t.slots.Len() {
			return least
		}
	}
}

// groups returns those of each frequent label with itself, and of the pairs of at least so many models, in the order of their keys.
func (t *transposition) groups(least int) (groups []group) {
	for i := range t.frequent {
		l := &t.frequent[i]
		groups = append(groups, group{x: l.number, y: l.number, cells: l.cellsWith(0)})
		for partner := 1; partner < len(l.partners); partner++ {
			if y, cells := l.partners[partner], l.cellsWith(partner); len(cells) >= least {
				groups = append(groups, group{x: l.number, y: y, cells: cells}, group{x: y, y: l.number, cells: cells})
			}
		}
	}
	slices.SortFunc(groups, func(a, b group) int { return cmp.Or(cmp.Compare(a.x, b.x), cmp.Compare(a.y, b.y)) })
	for i := 1; i < len(groups); i++ {
		groups[i].start = groups[i-1].start + len(groups[i-1].cells)
	}
	return groups
}

// writeBitmaps measures the bitmaps first, so that the jobs can write side by side into columns that never grow.
func writeBitmaps(groups []group, jobs int) (*postings, error) {
	chunks, cells := jobs*chunksPerJob, 0
	for _, g := range groups {
		cells += len(g.cells)
	}
	groupAt := func(position int) int {
		i, _ := slices.BinarySearchFunc(groups, position, func(g group, position int) int { return cmp.Compare(g.start, position) })
		return i
	}
	eachRow := func(chunk int, emit func(key uint64, count int, bitmap []byte)) {
		w, r := bitmapWriter{emit: emit}, share(chunk, chunks, cells)
		for _, g := range groups[groupAt(r.Start):groupAt(r.End)] {
			w.writeGroup(g)
		}
	}
	type extent struct{ rows, bytes int }
	starts := make([]extent, chunks+1)
	inParallel(jobs, chunks, func(chunk int) {
		var size extent
		eachRow(chunk, func(_ uint64, _ int, bitmap []byte) { size = extent{size.rows + 1, size.bytes + len(bitmap)} })
		starts[chunk+1] = size
	})
	for chunk := range chunks {
		starts[chunk+1].rows += starts[chunk].rows
		starts[chunk+1].bytes += starts[chunk].bytes
	}
	total := starts[chunks]
	if total.bytes > table.MaxValues {
		return nil, fmt.Errorf("a segment cannot hold %d bytes of postings", total.bytes)
	}
	out := new(postings)
	out.key.Values, out.count.Values = make([]uint64, total.rows), make([]uint32, total.rows)
	out.bitmap = table.List[byte]{Offsets: make([]int32, total.rows+1), Values: make([]byte, total.bytes)}
	inParallel(jobs, chunks, func(chunk int) {
		at := starts[chunk]
		eachRow(chunk, func(key uint64, count int, bitmap []byte) {
			at.bytes += copy(out.bitmap.Values[at.bytes:], bitmap)
			out.key.Values[at.rows], out.count.Values[at.rows], out.bitmap.Offsets[at.rows+1] = key, uint32(count), int32(at.bytes)
			at.rows++
		})
	})
	return out, nil
}

// listPairs gives each paired label's row its partners, and the cells of those with
// fewer than so many models. It closes the cells up in place, as they are most of the memory.
func (t *transposition) listPairs(out *postings, least int) {
	partners := 0
	for i := range t.frequent {
		partners += len(t.frequent[i].partners)
	}
	out.partners = table.MakeList[uint32](out.key.Len(), partners)
	out.cells.Items = table.List[cell]{Offsets: make([]int32, 1, partners+1), Values: t.cells[:0]}
	rest := t.frequent
	for _, key := range out.key.Values {
		if len(rest) > 0 && key == postingKey(rest[0].number, rest[0].number, present) {
			for l, partner := &rest[0], 0; l.isPaired && partner < len(l.partners); partner++ {
				cells := l.cellsWith(partner)
				if partner == 0 || len(cells) >= least {
					cells = nil
				}
				out.partners.Values = append(out.partners.Values, l.partners[partner])
				out.cells.Items.Append(cells)
			}
			rest = rest[1:]
		}
		out.partners.EndRow()
	}
	out.cells.Offsets = out.partners.Offsets
}
