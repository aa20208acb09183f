package index_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/index"
)

func (p project) expectStatus(want string) {
	p.Helper()
	status, err := p.open().Status(p.Context())
	must(p, err)
	var parts []string
	for i, paths := range [][]string{status.Changed, status.Gone, status.New, status.Outdated} {
		if len(paths) > 0 {
			parts = append(parts, fmt.Sprint([]string{"changed", "gone", "new", "outdated"}[i], paths))
		}
	}
	expect(p, "the status", strings.Join(parts, " "), want)
}

func TestStatus(t *testing.T) {
	p := shop(t)
	p.write(files{"sales2/x.pnml": pnml("x"), "notes.xml": "<notes/>"}) // the same content, and no model
	p.expectStatus("")

	p.write(files{"sales/order.pnml": pnml("e"), "sales/new.pnml": pnml("n"), "attributes.csv": "File,Team\nboth.pnml#two,Audit\n"})
	must(t, os.Remove(p.file("sales/eu/vat.pnml")))
	_, err := index.Move(t.Context(), p.dir, "/sales", "/trade")
	must(t, err)
	p.expectStatus("changed[/both.pnml#two /trade/order.pnml] gone[/trade/eu/vat.pnml] new[/sales/new.pnml]")
	expect(t, "gone", fmt.Sprint(p.update(defaults, "2 stored, 1 updated, 2 unchanged").Gone), "[/trade/eu/vat.pnml]")
	p.expectStatus("gone[/trade/eu/vat.pnml]")
	expect(t, "gone", len(p.update(pruning, "5 unchanged, 1 removed").Gone), 0)
	p.expectStatus("")

	_, err = index.Remove(t.Context(), p.dir, "/sales2")
	must(t, err)
	p.expectStatus("new[/sales2/x.pnml]")
	_, err = index.Remove(t.Context(), p.dir, "/")
	must(t, err)
	p.expectStatus("")
}

func TestModelsFollowARenamedRootOrAMovedIndex(t *testing.T) {
	for name, change := range map[string]func(p *project){
		"renamed root": func(p *project) { must(p, os.Rename(p.models, p.models+"2")); p.models += "2" },
		"copied root": func(p *project) {
			must(p, os.CopyFS(p.models+"2", os.DirFS(p.models)))
			must(p, os.RemoveAll(p.models))
			p.models += "2"
		},
		"moved index": func(p *project) {
			to := filepath.Join(p.TempDir(), "index")
			must(p, os.Rename(p.dir, to))
			p.dir = to
			p.expectStatus("")
		},
	} {
		for _, updateFirst := range []bool{false, true} {
			t.Run(fmt.Sprint(name, " ", updateFirst), func(t *testing.T) {
				p := shop(t)
				for from, to := range map[string]string{"/sales": "/trade", "/both.pnml#one": "/alone"} {
					_, err := index.Move(t.Context(), p.dir, from, to)
					must(t, err)
				}
				change(&p)
				must(t, os.Remove(p.file("sales2/x.pnml")))
				must(t, os.Remove(p.file("sales/eu/vat.pnml")))
				if updateFirst {
					expect(t, "gone", fmt.Sprint(p.update(defaults, "3 unchanged").Gone), "[/sales2/x.pnml /trade/eu/vat.pnml]")
				}
				p.update(pruning, "3 unchanged, 2 removed")
				p.expectModels("/alone[p] /both.pnml#two[q] /trade/order.pnml[o]")
				p.expectStatus("")
			})
		}
	}
}

func TestPruningOneRootSparesAnotherThatIsAway(t *testing.T) {
	p := shop(t)
	must(t, os.Rename(p.models, p.models+".unmounted"))
	other := project{t, files{"other.pnml": pnml("z")}.Write(t, t.TempDir()), p.dir}
	other.update(pruning, "1 stored")
	must(t, os.Rename(p.models+".unmounted", p.models))
	p.expectStatus("")
}

func TestMovedModelOfANamedFileIsNotStoredTwice(t *testing.T) {
	p := newProject(t, files{"a.pnml": pnml("a")})
	for _, want := range []string{"1 stored", "1 unchanged"} {
		report, err := index.Update(t.Context(), p.dir, []string{p.file("a.pnml")}, defaults)
		must(t, err)
		expect(t, "the report", counts(report), want)
		_, err = index.Move(t.Context(), p.dir, "/", "/old")
		must(t, err)
		must(t, os.Rename(p.models, p.models+"2"))
		p.models += "2"
	}
	expect(t, "models", p.open().Len(), 1)
}

func TestOldNameThatStillLeadsToItsFileIsGone(t *testing.T) {
	p := newProject(t, files{"old/a.pnml": pnml("a"), ".named.pnml": pnml("n")})
	_, err := index.Update(t.Context(), p.dir, []string{p.models, p.file(".named.pnml")}, defaults)
	must(t, err)
	must(t, os.Rename(p.file("old"), p.file("new")))
	if os.Symlink("new", p.file("old")) != nil {
		t.Skip("needs symbolic links")
	}
	p.expectStatus("gone[/old/a.pnml] new[/new/a.pnml]")
	p.update(pruning, "1 stored, 1 removed")
	p.expectModels("/.named.pnml[n] /new/a.pnml[a]")
}

func TestMergedModelWhoseFileWasDeletedIsPruned(t *testing.T) {
	p := shop(t)
	must(t, os.Remove(p.file("sales2/x.pnml")))
	merged := project{t, p.models, t.TempDir()}
	_, err := index.Merge(t.Context(), merged.dir, []string{p.dir}, defaults)
	must(t, err)
	merged.update(pruning, "4 unchanged, 1 removed")
}
