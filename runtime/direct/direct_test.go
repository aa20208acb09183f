package direct_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/bench"
	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime"
	"github.com/pqlc/pqlc/runtime/direct"
)

// Package compiler compares generated Go with plans on random queries. These
// tests are about what a query can meet beside its answer.

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// firstFormat opens an index without the facts about order, and returns some labels of its largest model.
func firstFormat(t *testing.T) (ix *index.Index, labels []string) {
	ix = must(index.Open("../../index/testdata/v1"))
	t.Cleanup(func() { ix.Close() })
	for _, segment := range ix.Segments() {
		for model := range segment.Len() {
			if relations := segment.Model(model).Relations(); relations != nil && len(relations.Labels) > len(labels) {
				labels = relations.Labels
			}
		}
	}
	return ix, labels[:min(len(labels), 4)]
}

func TestAnIndexOfTheFirstFormatAnswersOrderRules(t *testing.T) {
	planned, labels := firstFormat(t)
	matches := 0
	for _, x := range labels {
		for _, y := range labels {
			ix := must(index.Open("../../index/testdata/v1")) // anew, so that nothing has been worked out yet
			q := direct.New(t.Context(), ix, runtime.Options{})
			q.Need(direct.Precedes)
			first, second := q.Task(direct.Label(x)), q.Task(direct.Label(y))
			q.Where(func(m *direct.Models) { m.Keep(direct.Cell(direct.Precedes, first, second)) })
			got := must(q.Paths())
			ix.Close()

			program := must(compiler.Compile(fmt.Sprintf("SELECT * FROM * WHERE Precedence(%q, %q) AND CanOccur(%[2]q)", x, y), compiler.Options{}))
			var want []string
			for model := range must(must(runtime.Bind(program, planned, runtime.Options{})).Run(t.Context())).Models() {
				want = append(want, model.Path())
			}
			matches += len(want)
			if !slices.Equal(got, want) {
				t.Errorf("%s before %s in %q, want %q", x, y, got, want)
			}
		}
	}
	if matches == 0 {
		t.Error("no label precedes another")
	}
}

func TestFaultsAreReported(t *testing.T) {
	ix, _ := firstFormat(t)
	for want, atom := range map[string]func(*direct.Query) direct.Atom{
		`no folder or model "/nowhere"`: func(q *direct.Query) direct.Atom { return q.Location("/nowhere") },
		`no model has the attribute`:    func(q *direct.Query) direct.Atom { return q.Text("Nothing", "=", "") },
		`no operator "=="`:              func(q *direct.Query) direct.Atom { return q.Number("ID", "==", "1") },
		`unknown property "Lane"`: func(q *direct.Query) direct.Atom {
			q.Values("Lane", direct.Label("a"))
			return direct.Atom{}
		},
		"index the files again": func(q *direct.Query) direct.Atom {
			clerk := q.Values("Role", direct.Label("clerk"))
			return direct.Some(func(b *direct.Block) direct.Slots { return b.With(clerk) })
		},
		"stored no roles": func(q *direct.Query) direct.Atom {
			q.Need(direct.SharesRole)
			return direct.Atom{}
		},
	} {
		q := direct.New(t.Context(), ix, runtime.Options{})
		kept := atom(q)
		q.Where(func(m *direct.Models) { m.Keep(kept) })
		if count, err := q.Count(); count != 0 || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %d, %v; want %q", count, err, want)
		}
	}
}

func TestARunHeedsItsContext(t *testing.T) {
	ix, labels := firstFormat(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	q := direct.New(ctx, ix, runtime.Options{})
	x := q.Task(direct.Label(labels[0]))
	q.Where(func(m *direct.Models) {
		cancel()
		for range 100 {
			m.Keep(direct.Flag(direct.Occurs, x))
		}
	})
	if paths, err := q.Paths(); paths != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("got %q, %v", paths, err)
	}
}

// The second release wrote released_test.go, which must never be written again.
func TestGoOfTheSecondReleaseStillAnswers(t *testing.T) {
	const models = 400
	dir := t.TempDir()
	must(0, bench.Collection{Models: models, Hot: true}.AddTo(t.Context(), dir, index.Options{}))
	ix := must(index.Open(dir))
	defer ix.Close()
	var want []string
	plan := must(runtime.Bind(must(compiler.Compile(Source, compiler.Options{})), ix, runtime.Options{}))
	for model := range must(plan.Run(t.Context())).Models() {
		want = append(want, model.Path())
	}
	got, count := must(Query(t.Context(), ix, runtime.Options{})), must(Count(t.Context(), ix, runtime.Options{}))
	if !slices.Equal(got, want) || count != len(want) || count == 0 || count > models/2 {
		t.Errorf("it counts %d and lists %q, want %q", count, got, want)
	}
}
