package drawing

import (
	"context"
	"maps"
	"slices"

	"github.com/pqlc/pqlc/nets"
)

// The inside of a collapsed subprocess or of a followed call is a sheet, with
// positions of its own. A drawing frames each sheet, below the model.

const (
	// sheetMargin is the space between a sheet and its frame, which has room for captions and a heading.
	sheetMargin = 40
	sheetGap    = 30
)

// assignSheets puts each node on the sheet of the nearest collapsed node around it. A net of the
// first stored version has no marker for that, so a node whose inside lies elsewhere counts too.
func (g *Graph) assignSheets() {
	insides := map[int]box{}
	for _, n := range g.nodes {
		insides[parentOf(n)] = insides[parentOf(n)].union(n.box())
	}
	collapsed := func(i int) bool {
		return g.nodes[i].element.Markers&nets.Collapsed != 0 || !g.nodes[i].box().holds(insides[i].centre())
	}
	for i := range g.nodes {
		sheet := parentOf(g.nodes[i])
		for sheet != none && !collapsed(sheet) {
			sheet = parentOf(g.nodes[sheet])
		}
		g.nodes[i].sheet = sheet
	}
}

func (g *Graph) hasFileLayout() bool { return isPlaced(bySheet(g.nodes)[none]) }

func bySheet(nodes []Node) map[int][]Node {
	sheets := map[int][]Node{}
	for _, n := range nodes {
		sheets[n.sheet] = append(sheets[n.sheet], n)
	}
	return sheets
}

// isPlaced reports whether the nodes have a usable layout. They do not if one has no
// size, or if most share a position, as in files whose tool wrote a placeholder.
func isPlaced(nodes []Node) bool {
	positions := map[Point]bool{}
	for _, n := range nodes {
		if n.Size[0] <= 0 || n.Size[1] <= 0 {
			return false
		}
		positions[n.At] = true
	}
	return 2*len(positions) > len(nodes)
}

// stackSheets lays out the sheets that the file does not, and puts each below the last.
func (d *Drawing) stackSheets(ctx context.Context, g *Graph) error {
	sheets, attachments := bySheet(d.Nodes), g.attachments()
	arranged := map[int]bool{}
	for _, sheet := range slices.Sorted(maps.Keys(sheets)) {
		if sheet == none {
			continue
		}
		// Arranging a sheet takes in the sheets of its nodes.
		if arranged[sheet] = arranged[d.Nodes[sheet].sheet]; !arranged[sheet] && !isPlaced(sheets[sheet]) {
			if err := d.arrange(ctx, sheet, attachments); err != nil {
				return err
			}
			arranged[sheet] = true
		}
	}
	for i := range d.surroundings {
		if n := &d.surroundings[i]; arranged[n.sheet] {
			n.At, n.Size, n.caption = Point{}, Point{}, box{} // not drawn
		}
	}
	d.links = slices.DeleteFunc(d.links, func(e Edge) bool { return arranged[e.sheet] })

	extents := d.extents()
	motions, above := map[int]motion{}, extents[none]
	d.frames = map[int]box{}
	for _, sheet := range slices.Sorted(maps.Keys(extents)) {
		if sheet != none {
			frame := extents[sheet].grown(sheetMargin)
			motions[sheet] = motion{1, Point{above.at[0] - frame.at[0], above.at[1] + above.size[1] + sheetGap - frame.at[1]}}
			above = motions[sheet].box(frame)
			d.frames[sheet] = above
		}
	}
	d.apply(func(sheet int) motion { return motion{1, motions[sheet].by} })
	return nil
}

// extents returns the box around all that is on each sheet.
func (d *Drawing) extents() map[int]box {
	extents := map[int]box{}
	for _, n := range slices.Concat(d.Nodes, d.surroundings) {
		if n.Size != (Point{}) {
			extents[n.sheet] = extents[n.sheet].union(n.box()).union(d.captionRoom(&n))
		}
	}
	for _, e := range slices.Concat(d.Edges, d.links) {
		extents[e.sheet] = extents[e.sheet].union(e.caption)
		for _, p := range e.Route {
			extents[e.sheet] = extents[e.sheet].union(box{p, Point{1, 1}})
		}
	}
	return extents
}
