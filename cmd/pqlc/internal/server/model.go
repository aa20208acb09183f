package server

import (
	"cmp"
	"context"
	"net/http"
	"net/url"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing/svg"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

type modelResponse struct {
	Revision int `json:"revision"`
	verdict
	Attributes []attribute `json:"attributes"`
	Notes      []string    `json:"notes"`
	// Drawing is nil for a model that could not be translated.
	Drawing *drawing.Drawing `json:"drawing"`
	// Defect shows why a model is unsound.
	Defect *run `json:"defect,omitempty"`
}

type attribute struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

func modelAt(ix *snapshot, path string) (index.Model, error) {
	m, ok := ix.Model(path)
	if path == "" {
		return m, badRequest("give the path of a model")
	} else if !ok {
		return m, notInIndex(ix.Index, "model", path)
	}
	return m, nil
}

func model(ctx context.Context, ix *snapshot, parameters url.Values) (*modelResponse, error) {
	origin, err := checkLayout(drawing.Origin(parameters.Get("layout")))
	if err != nil {
		return nil, err
	}
	m, err := modelAt(ix, parameters.Get("path"))
	if err != nil {
		return nil, err
	}
	response := &modelResponse{Revision: ix.revision, verdict: verdictOf(m), Notes: list(m.Notes())}
	for _, name := range m.AttributeNames() {
		value, _ := m.Attribute(name)
		response.Attributes = append(response.Attributes, attribute{name, value})
	}
	net, err := m.Net()
	if net == nil {
		return response, err
	}
	if m.Verdict() == nets.Unsound {
		// The index keeps only the words of a defect.
		if analysis := nets.Analyze(ctx, net, nets.Budget{Work: nets.DefaultWork}); analysis.Verdict == nets.Unsound {
			response.Defect = runOf(net, drawing.MarksOfDefect(analysis), analysis.Reason)
		}
	}
	response.Drawing, err = drawing.NewGraph(net).Draw(ctx, origin)
	return response, err
}

func checkLayout(origin drawing.Origin) (drawing.Origin, error) {
	origin = cmp.Or(origin, drawing.File)
	if origin != drawing.File && origin != drawing.Layered {
		return "", badRequest("layout must be %q or %q, not %q", drawing.File, drawing.Layered, origin)
	}
	return origin, nil
}

type drawRequest struct {
	Path   string         `json:"path"`
	Layout drawing.Origin `json:"layout"`
	// Labels are those of tasks that are to stand out.
	Labels []string `json:"labels"`
	drawing.Highlight
	// File asks for the text of an SVG file, in place of a tree of elements.
	File bool `json:"file"`
}

type drawResponse struct {
	Revision int            `json:"revision"`
	Nodes    []drawing.Node `json:"nodes"`
	Scene    *svg.Element   `json:"scene,omitempty"`
	File     string         `json:"file,omitempty"`
}

func draw(ctx context.Context, ix *snapshot, request *drawRequest) (*drawResponse, error) {
	origin, err := checkLayout(request.Layout)
	if err != nil {
		return nil, err
	}
	m, err := modelAt(ix, request.Path)
	if err != nil {
		return nil, err
	}
	net, err := m.Net()
	if net == nil {
		return nil, cmp.Or(err, error(lacking("drawing", m)))
	}
	graph := drawing.NewGraph(net)
	d, err := graph.Draw(ctx, origin)
	if err != nil {
		return nil, err
	}
	request.Tasks = append(request.Tasks, graph.Highlight(drawing.Marks{Labels: request.Labels}).Tasks...)
	response := &drawResponse{Revision: ix.revision, Nodes: d.Nodes}
	if !request.File {
		response.Scene, err = d.Scene(ctx, request.Highlight)
		return response, err
	}
	picture, err := d.Picture(ctx, request.Highlight)
	if err == nil {
		response.File = drawing.Document(picture)
	}
	return response, err
}

func lacking(what string, m index.Model) *failure {
	return failf(http.StatusUnprocessableEntity, "the model has no %s, as it is %s: %s", what, m.Verdict(), m.Reason())
}

// list keeps an empty list from being written as null.
func list[Item any](items []Item) []Item {
	if items == nil {
		return []Item{}
	}
	return items
}
