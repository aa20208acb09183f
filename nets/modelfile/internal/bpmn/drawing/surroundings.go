package drawing

import (
	"strings"

	"github.com/pqlc/pqlc/nets"
)

// maxCopied bounds the surroundings that all models take from one plane. Each
// pool's model keeps the other pools, which would grow with the square of a
// huge collaboration. Models past the bound are drawn by themselves.
const maxCopied = 200_000

// surround adds to a diagram whatever else a viewer sees on the panel's plane, and returns what it added.
func (p *panel) surround(d *nets.Diagram) (shapes []nets.Node, links []nets.Edge) {
	if p.plane.copied += len(p.plane.Figures); p.plane.copied > maxCopied {
		return nil, nil
	}
	firstShape, firstLink := len(d.Surroundings), len(d.Links)
	var lines []*Figure
	for _, f := range p.plane.Figures {
		switch _, own := p.ids[f]; {
		case own || !p.shows(f):
		case f.IsLine:
			lines = append(lines, f)
		case f.Shape != 0 && hasArea(f.Box):
			n := nets.Node{Name: f.Name, Type: f.Type, Shape: f.Shape, Parent: p.owner}
			f.drawNode(&n)
			d.Surroundings = append(d.Surroundings, n)
			p.ids[f] = nets.NodeID(-len(d.Surroundings))
		}
	}
	for _, f := range lines {
		if link := (nets.Edge{From: p.end(f, 0), To: p.end(f, 1)}); f.Route != nil && (link.From != 0 || link.To != 0) {
			f.drawEdge(&link)
			d.Links = append(d.Links, link)
		}
	}
	return d.Surroundings[firstShape:], d.Links[firstLink:]
}

// shows reports whether a figure of the panel's plane belongs on its sheet. The
// sheet of a call or a subprocess has only what its process or subprocess holds.
func (p *panel) shows(f *Figure) bool {
	for holder := f.Holder; holder != nil; holder = holder.Holder {
		if holder == p.container {
			return true
		}
		if holder.Plane == p.plane && holder.Shape == nets.Subprocess && holder.HidesContent {
			return false
		}
	}
	return p.owner == 0 || p.container != nil && f == p.container.Pool
}

// end finds an end of a line. A data association names only its data, and is held by its other end.
func (p *panel) end(line *Figure, end int) nets.NodeID {
	id := p.ids[line.Ends[end]]
	if id == 0 && strings.HasPrefix(line.Type, "data") {
		return p.ids[line.Holder]
	}
	return id
}
