package server

import (
	"context"
	"net/url"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/compare"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

type differenceResponse struct {
	Revision int `json:"revision"`
	behaviourChange
	// Reworded tasks count as removed and added above, and as one task in ApartFromWording.
	Reworded         []compare.Rewording `json:"reworded"`
	ApartFromWording *behaviourChange    `json:"apartFromWording,omitempty"`
	// OldEdits and NewEdits mark the changed nodes of each model's drawing.
	OldEdits map[int]drawing.Edit `json:"oldEdits"`
	NewEdits map[int]drawing.Edit `json:"newEdits"`
}

type behaviourChange struct {
	// Same says that the traces are equal. Undecided says why that is not known.
	Same      bool   `json:"same"`
	Undecided string `json:"undecided,omitempty"`
	// OnlyOld and OnlyNew are shortest runs of one model whose traces the other lacks.
	OnlyOld *run     `json:"onlyOld"`
	OnlyNew *run     `json:"onlyNew"`
	Added   []string `json:"added"`
	Removed []string `json:"removed"`
	Changes []change `json:"changes"`
}

type change struct {
	Text   string   `json:"text"`
	Labels []string `json:"labels"`
}

func difference(ctx context.Context, ix *snapshot, parameters url.Values) (*differenceResponse, error) {
	var sides [2]compare.Model
	for i, name := range [...]string{"old", "new"} {
		m, err := modelAt(ix, parameters.Get(name))
		if err != nil {
			return nil, err
		}
		if !m.Queryable() {
			return nil, lacking("behaviour to compare", m)
		}
		if sides[i], err = compare.Stored(m); err != nil {
			return nil, err
		}
	}
	d, err := compare.Models(ctx, sides[0], sides[1], nets.Budget{})
	if err != nil {
		return nil, err
	}
	old, new := sides[0].Net, sides[1].Net
	oldMarks, newMarks := d.Marks()
	response := &differenceResponse{
		Revision: ix.revision, behaviourChange: behaviourChangeOf(&d, old, new), Reworded: list(d.Reworded),
		OldEdits: drawing.NewGraph(old).Highlight(oldMarks).Edited, NewEdits: drawing.NewGraph(new).Highlight(newMarks).Edited,
	}
	if d.ApartFromWording != nil {
		rest := behaviourChangeOf(d.ApartFromWording, old, new)
		response.ApartFromWording = &rest
	}
	return response, nil
}

func behaviourChangeOf(d *compare.Difference, old, new *nets.Net) behaviourChange {
	converted := behaviourChange{Same: d.Same, Undecided: d.Undecided, Added: list(d.Added), Removed: list(d.Removed), Changes: []change{}}
	if d.OnlyOld != nil {
		converted.OnlyOld = runOf(old, drawing.Marks{Run: d.OnlyOld.Run}, "")
	}
	if d.OnlyNew != nil {
		converted.OnlyNew = runOf(new, drawing.Marks{Run: d.OnlyNew.Run}, "")
	}
	for _, c := range d.Changes {
		converted.Changes = append(converted.Changes, change{c.Text, list(c.Labels)})
	}
	return converted
}

type nearestResponse struct {
	Revision int         `json:"revision"`
	Models   []neighbour `json:"models"`
}

type neighbour struct {
	verdict
	Score float64 `json:"score"`
	// Shared counts the labels that both models have.
	Shared int `json:"shared"`
}

func nearest(ctx context.Context, ix *snapshot, parameters url.Values) (*nearestResponse, error) {
	w, err := windowOf(parameters)
	if err != nil {
		return nil, err
	}
	m, err := modelAt(ix, parameters.Get("path"))
	if err != nil {
		return nil, err
	}
	relations := m.Relations()
	if relations == nil {
		return nil, lacking("behaviour to compare", m)
	}
	if w.Offset > maxLimit {
		return nil, badRequest("offset must be at most %d in a search", maxLimit)
	}
	options := index.NeighbourOptions{Top: max(1, w.Offset+*w.Limit), Unsound: parameters.Get("unsound") == "true", Except: m.Path()}
	found, err := ix.Neighbours(ctx, relations, options)
	response := &nearestResponse{Revision: ix.revision, Models: []neighbour{}}
	for _, n := range found[min(w.Offset, len(found)):min(w.Offset+*w.Limit, len(found))] {
		response.Models = append(response.Models, neighbour{verdictOf(n.Model), n.Score, n.Shared})
	}
	return response, err
}
