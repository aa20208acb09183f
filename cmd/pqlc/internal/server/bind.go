package server

import (
	"errors"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer"
	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime"
)

// A question is a query, and how it is to meet the index.
type question struct {
	Query string `json:"query"`
	settings
}

// settings replace the server's defaults where they are given.
type settings struct {
	Similarity string   `json:"similarity"`
	Threshold  *float64 `json:"threshold"`
	Unsound    *bool    `json:"unsound"`
}

func (s settings) over(options runtime.Options) (_ runtime.Options, err error) {
	if s.Similarity != "" {
		if options.Similarity, err = index.SimilarityNamed(s.Similarity); err != nil {
			return options, badRequest("%v", err)
		}
	}
	if s.Threshold != nil {
		if options.Threshold = s.Threshold; *s.Threshold < 0 || *s.Threshold > 1 {
			return options, badRequest("threshold is %v, but must be from 0 to 1", *s.Threshold)
		}
	}
	if s.Unsound != nil {
		options.Unsound = *s.Unsound
	}
	return options, nil
}

// A bound question is ready to run on one snapshot.
type bound struct {
	text    string
	options runtime.Options
	program *ir.Program
	plan    *runtime.Plan
}

func (s *Server) bind(ix *snapshot, asked question, without compiler.RuleSet) (q *bound, err error) {
	q = &bound{text: asked.Query}
	if q.options, err = asked.over(s.config.Options); err != nil {
		return nil, err
	}
	if q.program, err = compiler.Compile(q.text, compiler.Options{Without: without}); err != nil {
		return nil, q.blame(err)
	}
	q.plan, err = runtime.Bind(q.program, ix.Index, q.options)
	if _, damaged := errors.AsType[*index.DamageError](err); err != nil && !damaged {
		if fault, ok := errors.AsType[*failure](q.blame(err)); ok {
			return nil, fault
		}
		return nil, badRequest("%v", err) // a limit on the query's size
	}
	return q, err
}

// blame turns an error that is the query's fault into a failure. Others pass through.
func (q *bound) blame(err error) error {
	if q.program != nil {
		err = answer.InText("", q.text, q.program).Locate(err)
	}
	if fault, ok := errors.AsType[*grammar.Error](err); ok {
		return inQuery(q.text, fault)
	}
	if fault, ok := errors.AsType[*runtime.Error](err); ok {
		return badRequest("%s", fault.Message)
	}
	return err
}

// A task says which labels one of a query's tasks stands for.
type task struct {
	Task    string `json:"task"`
	Similar bool   `json:"similar"`
	// Count is the number of labels, of which Labels has the best.
	Count  int     `json:"count"`
	Labels []match `json:"labels"`
}

// maxTaskLabels keeps a low threshold from listing a whole index.
const maxTaskLabels = 100

func (q *bound) tasks() ([]task, error) {
	resolutions, err := q.plan.Tasks()
	tasks := make([]task, len(resolutions))
	for i, r := range resolutions {
		tasks[i] = task{r.Task.String(), r.Task.Match != ir.Exact, len(r.Labels), matchesOf(r.Labels[:min(len(r.Labels), maxTaskLabels)])}
	}
	return tasks, err
}
