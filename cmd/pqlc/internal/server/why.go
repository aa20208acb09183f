package server

import (
	"context"
	"slices"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing"
	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
)

type whyRequest struct {
	question
	Path string `json:"path"`
}

type whyResponse struct {
	Revision int  `json:"revision"`
	Matches  bool `json:"matches"`
	// Labels are the normalised labels of the query's tasks that the model has.
	Labels     []string    `json:"labels"`
	Conditions []condition `json:"conditions"`
}

type condition struct {
	Text   string     `json:"text"`
	Depth  int        `json:"depth"`
	Holds  bool       `json:"holds"`
	Sets   []setValue `json:"sets"`
	Claims []claim    `json:"claims"`
}

type setValue struct {
	Text  string   `json:"text"`
	Tasks []string `json:"tasks"`
}

type claim struct {
	Text   string      `json:"text"`
	Holds  bool        `json:"holds"`
	Remark string      `json:"remark,omitempty"`
	Runs   []run       `json:"runs"`
	Tasks  []taskMatch `json:"tasks"`
}

// A taskMatch says what a task stands for in one model.
type taskMatch struct {
	Text   string   `json:"text"`
	Labels []string `json:"labels"`
	Roles  []string `json:"roles"`
}

type run struct {
	Trace  []string `json:"trace"`
	Marked []int    `json:"marked"`
	Remark string   `json:"remark,omitempty"`
	// Branches are the named or conditional flows that the run takes.
	Branches []string `json:"branches,omitempty"`
	drawing.Highlight
}

func (s *Server) why(ctx context.Context, ix *snapshot, request *whyRequest) (*whyResponse, error) {
	q, err := s.bind(ctx, ix, request.question, compiler.AllRules)
	if err != nil {
		return nil, err
	}
	m, err := modelAt(ix, request.Path)
	if err != nil {
		return nil, err
	}
	explanation, err := q.plan.Why(ctx, m.Path())
	if err != nil {
		return nil, q.blame(ctx, err)
	}
	response := &whyResponse{Revision: ix.revision, Matches: explanation.Matches}
	graph := drawing.NewGraph(explanation.Net)
	for _, c := range explanation.Conditions {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		response.Conditions = append(response.Conditions, conditionOf(c, graph))
	}
	tasks, err := q.plan.Tasks()
	var matches []index.Match
	for _, task := range tasks {
		matches = append(matches, task.Labels...)
	}
	response.Labels = labelsIn(m, matches)
	return response, err
}

func conditionOf(c runtime.Condition, graph *drawing.Graph) condition {
	converted := condition{Text: c.Text, Depth: c.Depth, Holds: c.Holds, Sets: []setValue{}, Claims: []claim{}}
	for _, set := range c.Sets {
		converted.Sets = append(converted.Sets, setValue{set.Text, list(set.Tasks)})
	}
	for _, instance := range c.Claims {
		converted.Claims = append(converted.Claims, claimOf(instance, graph))
	}
	return converted
}

func claimOf(c runtime.Claim, graph *drawing.Graph) claim {
	converted := claim{Text: c.Text, Holds: c.Holds, Remark: c.Remark, Runs: []run{}, Tasks: []taskMatch{}}
	for _, e := range c.Runs {
		converted.Runs = append(converted.Runs, run{list(e.Trace), list(e.Marked), e.Remark, e.Branches, graph.Highlight(drawing.MarksOf(e))})
	}
	for _, task := range c.Tasks {
		converted.Tasks = append(converted.Tasks, taskMatch{task.Text, list(task.Labels), list(task.Roles)})
	}
	return converted
}

// runOf shows a run that is no evidence of a claim.
func runOf(net *nets.Net, marks drawing.Marks, remark string) *run {
	return &run{list(net.Trace(marks.Run)), []int{}, remark, nil, drawing.NewGraph(net).Highlight(marks)}
}

// labelsIn returns the normalised labels of those matches that a model has, sorted.
func labelsIn(m index.Model, matches []index.Match) []string {
	labels, relations := []string{}, m.Relations()
	if relations == nil {
		return labels
	}
	for _, match := range matches {
		if _, has := slices.BinarySearch(relations.Labels, match.Label); has {
			labels = append(labels, match.Label)
		}
	}
	slices.Sort(labels)
	return slices.Compact(labels)
}
