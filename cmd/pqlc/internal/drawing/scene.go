package drawing

import (
	"cmp"
	"context"
	_ "embed"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing/layout"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing/svg"
	"github.com/pqlc/pqlc/nets"
)

// Style is the style sheet of a scene. It keeps to what any SVG viewer knows.
//
//go:embed scene.css
var Style string

// WriteSVG writes a net as an SVG file, laid out as its model's file is.
func WriteSVG(ctx context.Context, w io.Writer, net *nets.Net, marks Marks) error {
	picture, err := Picture(ctx, net, marks)
	if err != nil {
		return err
	}
	_, err = io.WriteString(w, Document(picture))
	return err
}

// Picture returns an svg element that shows a net, and needs [Style].
func Picture(ctx context.Context, net *nets.Net, marks Marks) (*svg.Element, error) {
	g := NewGraph(net)
	d, err := g.Draw(ctx, File)
	if err != nil {
		return nil, err
	}
	return d.Picture(ctx, g.Highlight(marks))
}

// Document returns a picture as a file that stands alone.
func Document(picture *svg.Element) string {
	whole := *picture
	whole.Children = append([]*svg.Element{svg.New("style").Say(strings.Join(strings.Fields(Style), " "))}, picture.Children...)
	return `<?xml version="1.0" encoding="UTF-8"?>` + "\n" + whole.XML() + "\n"
}

// Picture returns an svg element around the drawing's scene.
func (d *Drawing) Picture(ctx context.Context, h Highlight) (*svg.Element, error) {
	scene, err := d.Scene(ctx, h)
	if err != nil {
		return nil, err
	}
	const margin = 20
	all := d.extents()[none]
	for _, frame := range d.frames {
		all = all.union(frame)
	}
	all = all.grown(margin)
	picture := svg.New("svg").Set("xmlns", "http://www.w3.org/2000/svg").Set("role", "img").Numbers("width height", all.size[0], all.size[1])
	return picture.Set("viewBox", svg.Format("# # # #", all.at[0], all.at[1], all.size[0], all.size[1])).Add(rect("ground", all), scene), nil
}

func rect(class string, b box) *svg.Element {
	return svg.New("rect", class).Numbers("x y width height", b.at[0], b.at[1], b.size[0], b.size[1])
}

// maxShapes keeps a scene to some 50 MB in memory.
const maxShapes = 15_000

// A painter paints one scene.
type painter struct {
	*Drawing
	passedNodes, passedEdges, tasks, blamed map[int]bool
	edited                                  map[int]Edit
	// taken has the sides at which edges meet each node, which a caption avoids.
	taken  map[*Node]sides
	sheets map[int]*svg.Element
}

// Scene paints the drawing: a group for each sheet, in which each of the
// model's nodes has its position as data-node.
func (d *Drawing) Scene(ctx context.Context, h Highlight) (*svg.Element, error) {
	if len(d.Nodes)+len(d.Edges)+len(d.surroundings)+len(d.links) > maxShapes {
		return nil, fmt.Errorf("%w: a picture has at most %d shapes and lines", layout.ErrTooLarge, maxShapes)
	}
	p := painter{d, setOf(h.Nodes), setOf(h.Edges), setOf(h.Tasks), setOf(h.Blamed), h.Edited, d.takenSides(), map[int]*svg.Element{none: svg.New("g")}}
	scene := svg.New("g", "scene", string(d.Notation), when(len(h.Nodes) > 0, "running")).Add(p.sheets[none])
	for _, sheet := range slices.Sorted(maps.Keys(d.frames)) {
		frame := d.frames[sheet]
		heading := svg.Frame{X: frame.at[0] + 10, Y: frame.at[1] + 6, Width: frame.size[0] - 20, Hang: 1}
		p.sheets[sheet] = svg.New("g", "sheet").Set("data-sheet", strconv.Itoa(sheet)).
			Add(rect("frame", frame).Numbers("rx", 9), svg.Text("heading", "Inside "+cmp.Or(d.Nodes[sheet].Name, "the subprocess"), heading))
		scene.Add(p.sheets[sheet])
	}
	// Larger shapes lie behind smaller ones. The lines lie above the shapes that hold others, and below the rest.
	order := make([]int, len(d.Nodes)+len(d.surroundings))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(d.end(b).box().area(), d.end(a).box().area()) })
	for _, behind := range [...]bool{true, false} {
		for _, i := range order {
			if n := d.end(i); (n.isArea() || p.isOpen(n)) == behind && n.Size != (Point{}) && ctx.Err() == nil {
				p.add(n.sheet, p.node(i))
			}
		}
		if behind {
			p.paintEdges(ctx)
		}
	}
	p.paintLinks(ctx)
	p.paintEdits()
	p.paintSteps(h.Steps)
	p.paintStuck(h.Stuck)
	return scene, ctx.Err()
}

func (p *painter) add(sheet int, e *svg.Element) { cmp.Or(p.sheets[sheet], p.sheets[none]).Add(e) }

// isOpen reports whether a node is drawn as a frame around its inside. That includes an
// expanded call, and an expanded subprocess of another pool.
func (p *painter) isOpen(n *Node) bool {
	expands := nets.Shape(n.Shape) == nets.Subprocess && n.element.Type != "" || n.element.Type == "callActivity"
	return n.open || p.Layout == File && expands && n.element.Markers&nets.Collapsed == 0
}

func (p *painter) node(i int) *svg.Element {
	n, own := p.end(i), i < len(p.Nodes)
	_, hasSheet := p.frames[i]
	centre := n.centre()
	g := svg.New("g", "node", shapeNames[n.Shape], when(!own, "beside"), when(p.isOpen(n), "open"), when(hasSheet, "collapsed"),
		when(own && p.passedNodes[i], "passed"), when(own && p.tasks[i], "task"), when(own && p.blamed[i], "blamed"),
		when(own && p.edited[i].Sign() != "", "edited "+string(p.edited[i]))).Transform("translate", centre[0], centre[1])
	if c := n.element.Fill; c.A != 0 && len(p.passedNodes)+len(p.tasks)+len(p.blamed)+len(p.edited) == 0 && !n.isArea() && !p.isOpen(n) {
		// The modeller's colours give way to marks, which they would drown.
		g.Set("class", g.Attributes["class"]+" coloured").Set("fill", fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B))
	}
	if own {
		g.Set("data-node", strconv.Itoa(i))
	}
	if title := describe(n); title != "" && !n.isArea() {
		g.Add(svg.New("title").Say(title))
	}
	if own && p.blamed[i] && n.Anonymous { // a diagnosis refers to such a place by its identifier
		named := *n
		named.Name, named.Anonymous, named.caption = cmp.Or(n.Name, n.element.ID), false, box{}
		p.taken[&named], n = p.taken[n], &named
	}
	switch p.notation {
	case nets.BPMN:
		return g.Add(p.bpmn(n)...)
	case nets.EPC:
		return g.Add(p.epc(n)...)
	}
	return g.Add(p.petri(n)...)
}

func describe(n *Node) string {
	if roles := rolesOf(n); roles != "" && n.Name != "" {
		return n.Name + " (" + roles + ")"
	}
	return n.Name
}

func rolesOf(n *Node) string {
	if n.element.Work == nil {
		return ""
	}
	return strings.Join(n.element.Work.Roles, ", ")
}

// paintEdits puts the sign of each edit at a corner of its node.
func (p *painter) paintEdits() {
	for i, n := range p.Nodes {
		if edit := p.edited[i]; edit.Sign() != "" {
			p.add(n.sheet, badge("edit "+string(edit), Point{n.At[0] + 2, n.At[1] - 1}, edit.Sign()))
		}
	}
}

// paintSteps numbers the nodes in the order of a run.
func (p *painter) paintSteps(steps []int) {
	const shown = 3
	visits := map[int][]string{}
	for step, node := range steps {
		if 0 <= node && node < len(p.Nodes) && len(visits[node]) <= shown {
			visits[node] = append(visits[node], strconv.Itoa(step+1))
		}
	}
	for _, node := range slices.Sorted(maps.Keys(visits)) {
		numbers, n := visits[node], &p.Nodes[node]
		if len(numbers) > shown {
			numbers = append(numbers[:shown-1], "…")
		}
		at := Point{n.At[0] + n.Size[0] - 2, n.At[1] - 1}
		if n.caption != (box{}) && n.caption.centre()[1] < n.At[1] {
			at[1] += n.Size[1] // out of the caption's way
		}
		p.add(n.sheet, badge("badge", at, strings.Join(numbers, ", ")))
	}
}

func (p *painter) paintStuck(stuck []Tokens) {
	const fromTheEnd = 18
	for _, tokens := range stuck {
		if tokens.Node < 0 || tokens.Node >= len(p.Nodes) {
			continue
		}
		n := &p.Nodes[tokens.Node]
		at := n.At
		if nets.Shape(n.Shape) == nets.PlaceShape {
			at = n.centre()
		} else if 0 <= tokens.Edge && tokens.Edge < len(p.Edges) {
			route := p.Edges[tokens.Edge].Route
			at = towards(route[len(route)-1], route[len(route)-2], fromTheEnd)
		}
		p.add(n.sheet, badge("stuck", at, when(tokens.Count > 1, strconv.Itoa(int(tokens.Count)))))
	}
}

func badge(class string, at Point, text string) *svg.Element {
	width := max(18, svg.Width(text)+8)
	return svg.New("g", class).Transform("translate", at[0], at[1]).
		Add(rect("", box{Point{-width / 2, -9}, Point{width, 18}}).Numbers("rx", 9), svg.New("text").Numbers("y", 3.7).Say(text))
}

func setOf(items []int) map[int]bool {
	set := make(map[int]bool, len(items))
	for _, item := range items {
		set[item] = true
	}
	return set
}

func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}
