package layout

import (
	"cmp"
	"math"
	"slices"
)

const (
	// trackGap is the space between parallel lines in the gap between two layers.
	trackGap = 12
	// loopSize is how far an edge from a node to itself stands out.
	loopSize = 14
)

// A column is the place of a layer, and of the gap to its right.
type column struct {
	x, width, gap float64
	tracks        int
}

func (g *grid) route() Layout {
	hops := g.hops()
	gaps := make([][]*hop, len(g.layers))
	for _, h := range slices.Concat(hops...) {
		layer := g.vertices[h.ends[left]].layer
		gaps[layer] = append(gaps[layer], h)
	}
	columns := g.columns(gaps)
	var l Layout
	for _, v := range g.vertices[:len(g.Nodes)] {
		l.Centres = append(l.Centres, Point{columns[v.layer].x + columns[v.layer].width/2, v.y})
	}
	for i, e := range g.Edges {
		if e.From == e.To {
			l.Routes = append(l.Routes, loop(l.Centres[e.From], g.Nodes[e.From].Size))
			continue
		}
		var line []Point
		for _, h := range hops[i] {
			line = g.appendHop(line, h, columns)
		}
		if g.reversed[i] {
			slices.Reverse(line)
		}
		l.Routes = append(l.Routes, straighten(line))
	}
	g.frame(&l)
	return l
}

func (g *grid) columns(gaps [][]*hop) []column {
	columns := make([]column, len(g.layers))
	x := 0.0
	for i, layer := range g.layers {
		c := column{x: x, gap: g.Gap.X}
		for _, v := range layer {
			c.width = max(c.width, g.vertices[v].room.X)
		}
		if g.Square {
			c.tracks = g.assignTracks(gaps[i])
			c.gap += float64(c.tracks) * trackGap
		} else {
			for _, h := range gaps[i] { // steep lines need room to be told apart
				c.gap = max(c.gap, g.Gap.X+min(math.Abs(h.y[right]-h.y[left])/6, 2*g.Gap.X))
			}
		}
		columns[i], x = c, x+c.width+c.gap
	}
	return columns
}

// A bundle is hops that fork from, or merge into, one vertex, and so share a track.
type bundle struct {
	hops        []*hop
	top, bottom float64
	track       int
}

// assignTracks gives the hops that change height a vertical line each, such
// that no two bundles overlap, and returns the number of tracks.
func (g *grid) assignTracks(hops []*hop) (tracks int) {
	var bundles []*bundle
	shared := map[int]*bundle{}
	for _, h := range hops {
		if h.y[left] == h.y[right] {
			continue
		}
		at := h.ends[right]
		if len(g.vertices[h.ends[left]].links[right]) > 1 {
			at = h.ends[left]
		}
		b := shared[at]
		if b == nil || h.backward {
			b = &bundle{top: h.y[left], bottom: h.y[left]}
			bundles = append(bundles, b)
			if !h.backward {
				shared[at] = b
			}
		}
		b.hops, b.top, b.bottom = append(b.hops, h), min(b.top, h.y[left], h.y[right]), max(b.bottom, h.y[left], h.y[right])
	}
	// Of two falling lines the lower must turn first, or they would cross. Of two rising lines the upper must.
	turn := func(b *bundle) (falls int, order float64) {
		if h := b.hops[0]; h.y[right] > h.y[left] {
			return 1, -h.y[left]
		}
		return 0, b.hops[0].y[left]
	}
	slices.SortStableFunc(bundles, func(a, b *bundle) int {
		aFalls, aOrder := turn(a)
		bFalls, bOrder := turn(b)
		return cmp.Or(aFalls-bFalls, cmp.Compare(aOrder, bOrder))
	})
	for i, b := range bundles {
		for _, earlier := range bundles[:i] {
			if earlier.top < b.bottom+trackGap && b.top < earlier.bottom+trackGap {
				b.track = max(b.track, earlier.track+1)
			}
		}
		for _, h := range b.hops {
			h.track = b.track
		}
		tracks = max(tracks, b.track+1)
	}
	return tracks
}

func (g *grid) appendHop(line []Point, h *hop, columns []column) []Point {
	// meet returns the way from a vertex to the edge of its column.
	meet := func(v, side int, y float64) []Point {
		c, outwards := columns[g.vertices[v].layer], float64(2*side-1)
		centre, edge := c.x+c.width/2, Point{c.x + float64(side)*c.width, y}
		switch {
		case !g.isNode(v):
			return []Point{edge}
		case h.sideways[1-side]:
			rim := g.vertices[v].y + math.Copysign(g.Nodes[v].Size.Y/2, y-g.vertices[v].y)
			return []Point{{centre, rim}, {centre, y}, edge}
		}
		return []Point{{centre + outwards*g.Nodes[v].Size.X/2, y}, edge}
	}
	line = append(line, meet(h.ends[left], right, h.y[left])...)
	if c := columns[g.vertices[h.ends[left]].layer]; g.Square && h.y[left] != h.y[right] {
		x := c.x + c.width + c.gap/2 + (float64(h.track)-float64(c.tracks)/2)*trackGap
		line = append(line, Point{x, h.y[left]}, Point{x, h.y[right]})
	}
	arrival := meet(h.ends[right], left, h.y[right])
	slices.Reverse(arrival)
	return append(line, arrival...)
}

func loop(centre, size Point) []Point {
	top, reach := centre.Y-size.Y/2, size.X/4
	return []Point{{centre.X + reach, top}, {centre.X + reach, top - loopSize}, {centre.X - reach, top - loopSize}, {centre.X - reach, top}}
}

// straighten drops the points in the middle of a level stretch.
func straighten(line []Point) []Point {
	var kept []Point
	for _, p := range slices.Compact(line) {
		if n := len(kept); n >= 2 && kept[n-2].Y == p.Y && kept[n-1].Y == p.Y {
			kept = kept[:n-1]
		}
		kept = append(kept, p)
	}
	return kept
}

// frame moves the layout up to the origin, and measures it.
func (g *grid) frame(l *Layout) {
	if len(l.Centres) == 0 {
		return
	}
	low, high := l.Centres[0], l.Centres[0]
	cover := func(p, size Point) {
		low = Point{min(low.X, p.X-size.X/2), min(low.Y, p.Y-size.Y/2)}
		high = Point{max(high.X, p.X+size.X/2), max(high.Y, p.Y+size.Y/2)}
	}
	for v, centre := range l.Centres {
		cover(centre, g.vertices[v].room)
	}
	for _, p := range slices.Concat(l.Routes...) {
		cover(p, Point{})
	}
	for _, points := range append([][]Point{l.Centres}, l.Routes...) {
		for i, p := range points {
			points[i] = Point{p.X - low.X, p.Y - low.Y}
		}
	}
	l.Size = Point{high.X - low.X, high.Y - low.Y}
}
