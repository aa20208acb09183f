package main

import (
	"context"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/bench/internal/generate"
	"github.com/pqlc/pqlc/bench/internal/interpret"
	"github.com/pqlc/pqlc/bench/internal/peer"
	"github.com/pqlc/pqlc/bench/internal/query"
	"github.com/pqlc/pqlc/index"
)

func TestRaceIsPrintedAndPlotted(t *testing.T) {
	var out strings.Builder
	dir := t.TempDir()
	s, err := parse([]string{"--work", dir, "--plots", dir, "--sizes=100", "--vocabularies=hot", "--rows=wide,allocations", "--time=0", "--instances=1"}, &out, io.Discard)
	if err != nil {
		t.Fatal(err)
	}
	if err := s.run(t.Context()); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"| DuckDB", "| comparison.task", "| Wide queries against the better peer", "| Allocations"} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("no %q in\n%s", want, &out)
		}
	}
	if _, err := os.Stat(filepath.Join(dir, "wide-hot-100.svg")); err != nil {
		t.Error(err)
	}
}

// contrary answers the opposite of what it is asked.
type contrary struct{ interpret.Engine }

func (c contrary) Prepare(ctx context.Context, q query.Query) (peer.Statement, error) {
	q.Shape = &query.Shape{Where: &query.Node{Kind: query.Not, Args: []*query.Node{q.Where}}}
	return c.Engine.Prepare(ctx, q)
}

func TestAWrongAnswerFailsTheRun(t *testing.T) {
	ix, _, err := index.FromNets(t.Context(), generate.Collection{Models: 50}.Sources(), index.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer ix.Close()
	peers := []peer.Engine{contrary{interpret.Engine{Index: ix, Threads: 1}}}
	_, err = new(session).runHeat(t.Context(), query.Query{Shape: query.Wide()[0]}, ix, peer.NewReferee(ix), peers)
	if err == nil || !strings.Contains(err.Error(), "the answers differ") {
		t.Errorf("got %v", err)
	}
}

func TestOutcomes(t *testing.T) {
	for _, test := range []struct {
		figure float64
		target target
		want   string
	}{
		{100, atLeast(100), "met"}, {99.9, atLeast(100), "**missed**"}, {0, atMost(0), "met"}, {1, atMost(0), "**missed**"},
		{1, atLeast(10).when(false), ""}, {math.NaN(), atMost(1), "not measured"},
	} {
		if got := (verdict{figure: test.figure, target: test.target}).cells()[4]; got != test.want {
			t.Errorf("%v against %v is %q, want %q", test.figure, test.target, got, test.want)
		}
	}
}
