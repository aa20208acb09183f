package drawing

import (
	"cmp"
	"encoding/hex"
	"image/color"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// Figures has the figures of an XML file, by their elements.
type Figures map[*xmltree.Element]*Figure

// Of returns the figure of an element, which is on no plane if the file does not draw it.
func (all Figures) Of(e *xmltree.Element) *Figure {
	if f := all[e]; f != nil {
		return f
	}
	return &Figure{Name: strings.TrimSpace(e.Attr("name"))}
}

// artifactShapes are the shapes of the elements that are no flow nodes.
var artifactShapes = map[string]nets.Shape{
	"participant":         nets.PoolShape,
	"lane":                nets.LaneShape,
	"dataObject":          nets.DataObjectShape,
	"dataObjectReference": nets.DataObjectShape,
	"dataInput":           nets.DataObjectShape,
	"dataOutput":          nets.DataObjectShape,
	"dataStore":           nets.DataStoreShape,
	"dataStoreReference":  nets.DataStoreShape,
	"textAnnotation":      nets.AnnotationShape,
	"group":               nets.GroupShape,
}

type reader struct {
	figures Figures
	// elements has the first element with each ID.
	elements map[string]*xmltree.Element
	// twins are the elements whose IDs an earlier one has.
	twins, pools []*xmltree.Element
}

// Read reads the BPMNDiagram elements of a file. It leaves the shapes and markers
// of flow nodes, and the kinds of sequence flows, to those who know their meaning.
func Read(root *xmltree.Element) Figures {
	r := reader{figures: Figures{}, elements: map[string]*xmltree.Element{}}
	r.list(root, nil)
	for diagram := range root.All("BPMNDiagram") {
		for page := range diagram.All("BPMNPlane") {
			plane := &Plane{}
			for _, drawn := range page.Children {
				e := r.element(drawn.Attr("bpmnElement"))
				if f := r.figures[e]; f != nil && f.Plane == nil {
					plane.Add(f)
					r.read(f, e, drawn)
				}
			}
		}
	}
	for _, e := range r.twins {
		twin, first := r.figures[e], r.figures[r.element(e.Attr("id"))]
		twin.Plane, twin.Box, twin.Route, twin.Caption = first.Plane, first.Box, first.Route, first.Caption
	}
	for _, pool := range r.pools {
		if process := r.figures[r.element(pool.Attr("processRef"))]; process != nil {
			process.Pool = r.figures[pool]
		}
	}
	return r.figures
}

func (r *reader) element(reference string) *xmltree.Element {
	return r.elements[xmltree.LocalName(reference)]
}

// list makes a figure for each element inside another that could be drawn, or hold what is.
func (r *reader) list(parent *xmltree.Element, holder *Figure) {
	for _, e := range parent.Children {
		id := xmltree.LocalName(e.Attr("id"))
		if e.Name == "BPMNDiagram" || e.Name == "extensionElements" || id == "" && len(e.Children) == 0 {
			continue
		}
		if id != "" && r.elements[id] == nil {
			r.elements[id] = e
		} else if id != "" {
			r.twins = append(r.twins, e)
		}
		if e.Name == "participant" {
			r.pools = append(r.pools, e)
		}
		r.figures[e] = &Figure{Holder: holder, Name: strings.TrimSpace(e.Attr("name")), Type: e.Name}
		r.list(e, r.figures[e])
	}
}

// read fills the figure of an element from the BPMNShape or BPMNEdge that draws it.
func (r *reader) read(f *Figure, e, drawn *xmltree.Element) {
	if caption := bounds(drawn.Child("BPMNLabel")); hasArea(caption) {
		f.Caption = caption
	}
	f.IsLine = drawn.Name == "BPMNEdge"
	if f.IsLine {
		r.readLine(f, e, drawn)
		return
	}
	f.Shape, f.Box, f.Fill = artifactShapes[e.Name], bounds(drawn), fill(drawn)
	f.ShowsContent, f.HidesContent = drawn.Flag("isExpanded", false), !drawn.Flag("isExpanded", true)
	referred := r.element(cmp.Or(e.Attr("dataObjectRef"), e.Attr("dataStoreRef"), e.Attr("categoryValueRef")))
	f.Name = strings.TrimSpace(cmp.Or(e.Attr("name"), e.Child("text").Content(), referred.Attr("name"), referred.Attr("value")))
	if state := e.Child("dataState").Attr("name"); state != "" && !strings.Contains(f.Name, "[") {
		f.Name += " [" + state + "]"
	}
	if e.Child("participantMultiplicity") != nil || cmp.Or(r.element(e.Attr("dataObjectRef")), e).Flag("isCollection", false) {
		f.Markers |= nets.ParallelMarker
	}
	if !drawn.Flag("isHorizontal", true) {
		f.Markers |= nets.Vertical
	}
}

func (r *reader) readLine(f *Figure, e, drawn *xmltree.Element) {
	for waypoint := range drawn.All("waypoint") {
		f.Route = append(f.Route, point(waypoint, "x", "y"))
	}
	if len(f.Route) < 2 {
		f.Route = nil
	}
	switch direction := e.Attr("associationDirection"); {
	case e.Name == "messageFlow":
		f.Kind = nets.MessageFlow
	case e.Name == "association" && (direction == "" || strings.EqualFold(direction, "none")):
		f.Kind = nets.Association
	case e.Name != "sequenceFlow":
		f.Kind = nets.DirectedAssociation
	}
	for i, end := range [...]string{"sourceRef", "targetRef"} {
		f.Ends[i] = r.figures[r.element(cmp.Or(e.Attr(end), e.Child(end).Content()))]
	}
}

func point(e *xmltree.Element, x, y string) nets.Point {
	return nets.Point{X: xmltree.Coordinate(e.Attr(x)), Y: xmltree.Coordinate(e.Attr(y))}
}

func bounds(drawn *xmltree.Element) nets.Box {
	b := drawn.Child("Bounds")
	return nets.Box{At: point(b, "x", "y"), Size: point(b, "width", "height")}
}

// fill reads either of the two colour extensions.
func fill(drawn *xmltree.Element) color.RGBA {
	for _, a := range drawn.Attrs {
		if a.Name == "background-color" || a.Name == "fill" {
			if rgb, err := hex.DecodeString(strings.TrimPrefix(a.Value, "#")); err == nil && len(rgb) == 3 {
				return color.RGBA{R: rgb[0], G: rgb[1], B: rgb[2], A: 0xff}
			}
		}
	}
	return color.RGBA{}
}
