// Command targets measures pqlc against its speed targets, side by side with
// DuckDB, Roaring, a per-model interpreter and its releases, and says which
// it meets. It is a module of its own because DuckDB needs cgo.
//
//	go run -C bench/targets . --work /tmp/pqlc-bench
//
// It exits with 1 if a target is missed, and with 2 if it fails or a peer's answer differs.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	goruntime "runtime"
	"slices"
	"time"

	"github.com/alecthomas/kong"

	"github.com/pqlc/pqlc/bench/internal/generate"
	"github.com/pqlc/pqlc/bench/internal/process"
	"github.com/pqlc/pqlc/bench/internal/timing"
	"github.com/pqlc/pqlc/index"
)

// A session is one run of the command.
type session struct {
	Work         string        `required:"" type:"path" placeholder:"DIR" help:"The folder that keeps generated indexes and databases between runs."`
	Sizes        []int         `default:"1000,1000000" help:"The numbers of models."`
	Vocabularies []string      `default:"rare,hot" enum:"rare,hot,academic" help:"The vocabularies."`
	Rows         []string      `default:"${rows}" enum:"${rows}" help:"The targets to measure."`
	Peers        []string      `default:"duckdb,interpreter" enum:"duckdb,interpreter" help:"The peers of the templates and wide rows."`
	Threads      int           `help:"The threads of every engine (default one for each processor)."`
	Instances    int           `default:"5" help:"The queries for each shape."`
	Time         time.Duration `default:"20ms" help:"How long each engine repeats each query."`
	Synthetic    string        `type:"existingdir" placeholder:"DIR" help:"The paper's 1,000 nets, for the passes row (default 1,000 generated ones)."`
	Models       []string      `type:"existingdir" placeholder:"DIR" help:"Folders of models for the rows check and analysis. The second indexes each, and each file of those with fewer than ten."`
	Diagrams     string        `type:"existingdir" placeholder:"DIR" help:"A folder of diagrams that the bpmn row checks, and the doubts row also audits."`
	Plots        string        `type:"path" placeholder:"DIR" help:"Write SVG plots into this folder."`
	Verbose      bool          `short:"v" help:"Print every shape's times, not only each category's."`

	out, progress io.Writer
	scratch       string
	binary        process.Binary
	verdicts      []verdict
}

// rows are the targets, in the order in which they are measured. The two that
// index come first because they leave the indexes that the others read.
var rows = []struct {
	name    string
	measure func(*session, context.Context) error
}{
	{"indexing", (*session).indexing},
	{"growth", (*session).growth},
	{"templates", (*session).templates},
	{"wide", (*session).wide},
	{"roaring", (*session).roaring},
	{"kinds", (*session).kinds},
	{"tables", (*session).tables},
	{"release", (*session).release},
	{"traces", (*session).traces},
	{"audits", (*session).audits},
	{"decided", (*session).decided},
	{"searches", (*session).searches},
	{"equal", (*session).equalTasks},
	{"doubts", (*session).doubts},
	{"printing", (*session).printing},
	{"avx2", (*session).avx2},
	{"kernels", (*session).kernels},
	{"glossary", (*session).glossary},
	{"suggestions", (*session).suggestions},
	{"scaling", (*session).scaling},
	{"threads", (*session).threads},
	{"passes", (*session).passes},
	{"analysis", (*session).analysis},
	{"check", (*session).check},
	{"bpmn", (*session).bpmn},
	{"allocations", (*session).allocations},
}

func main() {
	s, err := parse(os.Args[1:], os.Stdout, os.Stderr)
	if err == nil {
		err = s.run(context.Background())
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "targets:", err)
		os.Exit(2)
	}
	if slices.ContainsFunc(s.verdicts, verdict.missed) {
		os.Exit(1)
	}
}

func parse(args []string, out, progress io.Writer) (*session, error) {
	s, names := &session{out: out, progress: progress}, rows[0].name
	for _, row := range rows[1:] {
		names += "," + row.name
	}
	if _, err := kong.Must(s, kong.Name("targets"), kong.Vars{"rows": names}).Parse(args); err != nil {
		return nil, err
	}
	if len(s.Sizes) == 0 || slices.Min(s.Sizes) < 10 || len(s.Peers) == 0 || s.Threads < 0 {
		return nil, errors.New("--sizes must be 10 or more, --peers must name one, and --threads must be positive")
	}
	if s.Threads == 0 {
		s.Threads = goruntime.GOMAXPROCS(0)
	}
	s.Sizes = slices.Compact(slices.Sorted(slices.Values(s.Sizes)))
	return s, nil
}

func (s *session) run(ctx context.Context) (err error) {
	if err := os.MkdirAll(s.Work, 0o777); err != nil {
		return err
	}
	if s.scratch, err = os.MkdirTemp(s.Work, "scratch-"); err != nil {
		return err
	}
	defer os.RemoveAll(s.scratch)
	fmt.Fprintf(s.out, "%s; %d threads\n", timing.Machine(), s.Threads)
	// What was measured before a failure is still worth seeing.
	defer s.printVerdicts()
	for _, row := range rows {
		if slices.Contains(s.Rows, row.name) {
			if err := row.measure(s, ctx); err != nil {
				return fmt.Errorf("%s: %w", row.name, err)
			}
		}
	}
	return nil
}

func (s *session) largest() int { return s.Sizes[len(s.Sizes)-1] }

// collections returns those of the given sizes in each vocabulary.
func (s *session) collections(sizes ...int) (collections []generate.Collection) {
	for _, models := range sizes {
		for _, vocabulary := range s.Vocabularies {
			collections = append(collections, generate.Collection{Models: models, Hot: vocabulary == "hot", Academic: vocabulary == "academic"})
		}
	}
	return collections
}

// eachIndex lends the indexes of the given sizes, one at a time.
func (s *session) eachIndex(ctx context.Context, sizes []int, use func(generate.Collection, *index.Index) error) error {
	for _, c := range s.collections(sizes...) {
		ix, _, err := s.open(ctx, c)
		if err != nil {
			return err
		}
		if err := errors.Join(use(c, ix), ix.Close()); err != nil {
			return fmt.Errorf("%s: %w", c.Name(), err)
		}
	}
	return nil
}

func (s *session) open(ctx context.Context, c generate.Collection) (ix *index.Index, dir string, err error) {
	if dir, err = c.KeptIndex(ctx, s.Work); err == nil {
		ix, err = index.Open(dir)
	}
	return ix, dir, err
}

// pqlc builds the command on first use.
func (s *session) pqlc(ctx context.Context) (binary process.Binary, err error) {
	if s.binary == "" {
		s.binary, err = process.Build(ctx, s.scratch)
	}
	return s.binary, err
}

func describe(c generate.Collection) string {
	return fmt.Sprintf("%s models, %s labels", timing.Number(float64(c.Models)), c.Vocabulary())
}
