package index_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/index/internal/indextest"
	"github.com/pqlc/pqlc/index/internal/segment"
	"github.com/pqlc/pqlc/index/internal/store"
)

type files = indextest.Files

var (
	pnml = indextest.PNML
	bpmn = indextest.BPMN
	must = indextest.Must
)

// tinyLimits make a dozen models go through drafts, tails and split segments.
var tinyLimits = store.Limits{BatchModels: 3, BatchBytes: 1 << 20, SegmentModels: 8, TableBytes: 1 << 20, SmallModels: 1}

// A project is a folder of models with an index beside it.
type project struct {
	*testing.T
	models, dir string
}

func newProject(t *testing.T, content files) project {
	root := t.TempDir()
	p := project{t, filepath.Join(root, "models"), filepath.Join(root, "index")}
	must(t, os.Mkdir(p.models, 0o777))
	p.write(content)
	return p
}

func (p project) write(content files)     { content.Write(p, p.models) }
func (p project) file(name string) string { return filepath.Join(p.models, filepath.FromSlash(name)) }

// update indexes the models, and expects the given counts.
func (p project) update(options index.Options, want string) index.Report {
	p.Helper()
	report, err := index.Update(p.Context(), p.dir, []string{p.models}, options)
	must(p, err)
	expect(p, "the report", counts(report), want)
	return report
}

func counts(r index.Report) string {
	var parts []string
	for i, count := range []int{r.Stored, r.Updated, r.Unchanged, r.Removed} {
		if count > 0 {
			parts = append(parts, fmt.Sprint(count, " ", []string{"stored", "updated", "unchanged", "removed"}[i]))
		}
	}
	return strings.Join(parts, ", ")
}

func (p project) open() *index.Index {
	p.Helper()
	ix, err := index.Open(p.dir)
	must(p, err)
	p.Cleanup(func() { ix.Close() })
	return ix
}

// expectModels compares each model's path and labels, as in "/a.pnml[x y]".
func (p project) expectModels(want string) {
	p.Helper()
	expect(p, "the models", listing(p.open()), want)
}

func listing(ix *index.Index) string {
	var models []string
	for m := range ix.Models("/") {
		var labels []string
		if relations := m.Relations(); relations != nil {
			labels = relations.Labels
		}
		models = append(models, fmt.Sprint(m.Path(), labels))
	}
	return strings.Join(models, " ")
}

func dump(t testing.TB, ix *index.Index) string {
	t.Helper()
	text, err := index.Dump(ix)
	must(t, err)
	return text
}

func expect[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Fatalf("%s:\n got %v\nwant %v", what, got, want)
	}
}

func expectError(t testing.TB, err error, fragments ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("no error, want one with %q", fragments)
	}
	expectText(t, err.Error(), fragments...)
}

func expectText(t testing.TB, text string, fragments ...string) {
	t.Helper()
	for _, fragment := range fragments {
		if !strings.Contains(text, fragment) {
			t.Fatalf("%q lacks %q", text, fragment)
		}
	}
}

// expectNoLeftovers checks that a folder holds the files of its segments and no leftovers.
func expectNoLeftovers(t testing.TB, folder store.Folder) {
	t.Helper()
	ix, err := index.Target{Folder: folder}.Open()
	must(t, err)
	defer ix.Close()
	names, err := folder.List()
	must(t, err)
	var stored []string
	for _, name := range names {
		if name != "pqlc.lock" && name != "pqlc.manifest" {
			stored = append(stored, name)
		}
	}
	if len(stored) != segment.TableCount*len(ix.Segments()) {
		t.Fatalf("%d segments, and the files %v", len(ix.Segments()), stored)
	}
}
