package server

import (
	"context"
	"errors"
	"unicode/utf8"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer/compiled"
	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime"
)

// A question is a query, and how it is to meet the index.
type question struct {
	Query string `json:"query"`
	// Cursor, if given, lets Query hold several queries, and picks one.
	Cursor     *int              `json:"cursor"`
	Parameters map[string]string `json:"parameters"`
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
		options.Threshold = s.Threshold
		if *s.Threshold < 0 || *s.Threshold > 1 {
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
	text     string
	query    compiled.Query
	program  *ir.Program
	plan     *runtime.Plan
	glossary *index.Glossary
}

func (s *Server) bind(ctx context.Context, ix *snapshot, asked question, without compiler.RuleSet) (*bound, error) {
	options, err := asked.over(s.config.Options)
	if err != nil {
		return nil, err
	}
	q := &bound{text: asked.Query, glossary: ix.Glossary()}
	if q.query, err = asked.compile(ctx, compiler.Options{Without: without}); err != nil {
		return nil, inQuery(ctx, q.text, err)
	}
	q.program = q.query.Program
	if q.program.Insert != nil {
		return nil, badRequest(`the server only reads models; give an INSERT to "pqlc query"`)
	}
	if q.plan, err = runtime.BindContext(ctx, q.program, ix.Index, options); err != nil {
		return nil, inQuery(ctx, q.text, q.query.Locate(err))
	}
	return q, nil
}

// compile returns the one query of the text, or the one at the cursor, with its parameters filled in.
func (asked question) compile(ctx context.Context, options compiler.Options) (compiled.Query, error) {
	var queries []compiled.Query
	var err error
	chosen := 0
	if asked.Cursor == nil {
		var program *ir.Program
		program, err = compiler.CompileContext(ctx, asked.Query, options)
		queries = []compiled.Query{compiled.InText("", asked.Query, program)}
	} else if queries, err = compiled.FromText(ctx, asked.Query, options); err == nil {
		chosen, err = queryAt(asked.Query, *asked.Cursor)
	}
	if err == nil {
		queries, err = compiled.With(queries, asked.Parameters)
	}
	if err != nil {
		return compiled.Query{}, err
	}
	return queries[chosen], nil
}

// queryAt returns the number of the first query that does not end before the cursor, or of the last.
func queryAt(text string, cursor int) (number int, err error) {
	file, err := grammar.Parse("", text)
	if err != nil {
		return 0, err
	}
	for start := int32(0); number < len(file.Queries)-1; number++ {
		end := file.Queries[number].Span.End
		cursor -= utf8.RuneCountInString(text[start:end])
		if cursor <= 0 {
			break
		}
		start = end
	}
	return number, nil
}

// blame turns an error of a run that is the query's fault into a failure. Others pass through.
func (q *bound) blame(ctx context.Context, err error) error {
	if _, misfit := errors.AsType[*runtime.Error](err); misfit {
		return inQuery(ctx, q.text, q.query.Locate(err))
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
	// Wordings are the normalised labels that the glossary counts as one of Labels.
	Wordings []string `json:"wordings"`
}

// maxTaskLabels keeps a low threshold from listing a whole index.
const maxTaskLabels = 100

func (q *bound) tasks() ([]task, error) {
	resolutions, err := q.plan.Tasks()
	tasks := make([]task, len(resolutions))
	for i, r := range resolutions {
		best := r.Labels[:min(len(r.Labels), maxTaskLabels)]
		tasks[i] = task{r.Task.String(), r.Task.Match != ir.Exact || r.Task.Or != nil, len(r.Labels), matchesOf(best), []string{}}
		for _, m := range best {
			if term, ok := q.glossary.Lookup(m.Label); ok && r.Task.Property == "" {
				tasks[i].Wordings = append(tasks[i].Wordings, term.Wordings...)
			}
		}
	}
	return tasks, err
}
