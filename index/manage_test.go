package index_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/index/internal/store"
)

func shop(t *testing.T) project {
	p := newProject(t, files{
		"sales/order.pnml": pnml("o"), "sales/eu/vat.pnml": pnml("v"), "sales2/x.pnml": pnml("x"),
		"both.pnml": pnml("one:p", "two:q"),
	})
	p.update(defaults, "5 stored")
	return p
}

func TestLocations(t *testing.T) {
	ix := shop(t).open()
	expect(t, "folders", fmt.Sprint(ix.Folders("/"), ix.Folders("sales/"), ix.Folders("/none")), "[{/sales 2} {/sales2 1}] [{/sales/eu 1}] []")
	for location, want := range map[string]int{"/": 5, "/sales": 2, "sales/": 2, "/sale": 0, "/both.pnml": 2, "/both.pnml#one": 1} {
		expect(t, location, len(slices.Collect(ix.Models(location))), want)
	}
	for typed, want := range map[string]string{
		"/Sales": "/sales", "/slaes/eu": "/sales/eu", "/sales/order": "/sales/order.pnml", "/sales/zzzzzz": "/sales",
		"/both.pnml#on": "/both.pnml#one", "/both": "/both.pnml", "/qqq": "/", "": "/",
	} {
		expect(t, "nearest to "+typed, ix.NearestLocation(typed), want)
	}
}

func TestRemove(t *testing.T) {
	p := shop(t)
	_, err := index.Remove(t.Context(), p.dir, "/both.pnml", "/sale")
	expectError(t, err, `nothing at "/sale"`, `did you mean "/sales"`)
	_, err = index.Remove(t.Context(), p.dir, "")
	expectError(t, err, "empty")
	removed, err := index.Remove(t.Context(), p.dir, "/sales", "/sales/eu", "/both.pnml#one")
	must(t, err)
	expect(t, "removed", removed, 3)
	p.expectModels("/both.pnml#two[q] /sales2/x.pnml[x]")
	p.update(defaults, "3 stored, 2 unchanged")
}

func TestMove(t *testing.T) {
	for _, c := range []struct{ from, to, want, failure string }{
		{from: "/sales", to: "/trade", want: "/trade/eu/vat.pnml[v] /trade/order.pnml[o]"},
		{from: "/sales/", to: "/sales2", want: "/sales2/sales/order.pnml[o]"},
		{from: "/sales/order.pnml", to: "/new/", want: "/new/order.pnml[o]"},
		{from: "/sales/eu", to: "/", want: "/eu/vat.pnml[v]"},
		{from: "/both.pnml", to: "/pair.pnml", want: "/pair.pnml#one[p] /pair.pnml#two[q]"},
		{from: "/both.pnml#one", to: "/alone", want: "/alone[p] /both.pnml#two[q]"},
		{from: "/", to: "/all", want: "/all/sales/order.pnml[o]"},
		{from: "/sales2/x.pnml", to: "/sales/order.pnml", failure: "another model"},
		{from: "/sales", to: "/", failure: "there already"},
		{from: "/absent", to: "/x", failure: "nothing at"},
	} {
		t.Run(c.from+" "+c.to, func(t *testing.T) {
			p := shop(t)
			_, err := index.Move(t.Context(), p.dir, c.from, c.to)
			if c.failure != "" {
				expectError(t, err, c.failure)
				return
			}
			must(t, err)
			p.update(pruning, "5 unchanged")
			expect(t, "models", p.open().Len(), 5)
			expectText(t, listing(p.open()), c.want)
		})
	}
}

func TestMovedModelFollowsItsFile(t *testing.T) {
	p := newProject(t, files{"a.pnml": pnml("a"), "b.pnml": pnml("b")})
	p.update(defaults, "2 stored")
	_, err := index.Move(t.Context(), p.dir, "/a.pnml", "/old/")
	must(t, err)
	p.write(files{"a.pnml": pnml("one:x", "two:y")})
	p.update(defaults, "2 stored, 1 unchanged, 1 removed")

	// The move has made room for another file.
	other := files{"a.pnml": pnml("new")}.Write(t, t.TempDir())
	_, err = index.Update(t.Context(), p.dir, []string{other}, defaults)
	must(t, err)
	p.update(defaults, "3 unchanged")
	p.expectModels("/a.pnml[new] /b.pnml[b] /old/a.pnml#one[x] /old/a.pnml#two[y]")

	// The same renaming in the index and on disk.
	_, err = index.Move(t.Context(), p.dir, "/b.pnml", "/c.pnml")
	must(t, err)
	must(t, os.Rename(p.file("b.pnml"), p.file("c.pnml")))
	must(t, os.Remove(p.file("a.pnml")))
	p.update(pruning, "1 unchanged, 2 removed")
	p.expectModels("/a.pnml[new] /c.pnml[b]")
}

func TestMerge(t *testing.T) {
	here := newProject(t, files{"h.pnml": pnml("h")})
	near := newProject(t, files{"n.pnml": pnml("n"), "attributes.csv": "File,Team\nn.pnml,Sales\n"})
	far := newProject(t, files{"f.pnml": pnml("f"), "n.pnml": pnml("other")})
	here.update(defaults, "1 stored")
	near.update(defaults, "1 stored")
	far.update(defaults, "2 stored")
	// An index from another machine, whose relative paths now point among our own models.
	copied := filepath.Join(filepath.Dir(here.dir), "copied")
	must(t, os.Rename(far.dir, copied))
	merge := func(into string, others ...string) (string, error) {
		report, err := index.Merge(t.Context(), here.dir, others, index.Options{Into: into})
		return counts(report), err
	}

	_, err := merge("", near.dir, copied)
	expectError(t, err, near.dir, copied, `"/n.pnml"`)
	_, err = merge("", here.dir)
	expectError(t, err, "into itself")
	for _, c := range [][3]string{{"", near.dir, "1 stored"}, {"", near.dir, "1 unchanged"}, {"/far", copied, "2 stored"}} {
		got, err := merge(c[0], c[1])
		must(t, err)
		expect(t, "the report", got, c[2])
	}
	here.update(pruning, "1 unchanged")
	here.expectStatus("")
	here.expectModels("/far/f.pnml[f] /far/n.pnml[other] /h.pnml[h] /n.pnml[n]")
	expect(t, "Team", attribute(t, here.open(), "/n.pnml", "Team"), "Sales")

	// Merged models are not analysed again when their files turn up.
	project{t, near.models, here.dir}.update(defaults, "1 unchanged")
	project{t, far.models, here.dir}.update(index.Options{Into: "/far"}, "2 unchanged")
}

func TestResetTouchesOnlyItsOwnFiles(t *testing.T) {
	p := shop(t)
	files{"notes.arrow": "mine", "pqlc.manifest": "damaged"}.Write(t, p.dir)
	must(t, index.Reset(t.Context(), p.dir))
	p.expectModels("")
	names, err := store.Disk(p.dir).List()
	must(t, err)
	expect(t, "files", fmt.Sprint(names), "[notes.arrow pqlc.lock pqlc.manifest]")
}

func TestSmallUpdatesMakeABaseAndATail(t *testing.T) {
	content := files{}
	for i := range 200 {
		content[fmt.Sprint(i, ".pnml")] = pnml(fmt.Sprint("task", i))
	}
	p := newProject(t, content)
	to := index.Target{Folder: new(store.Memory), Limits: store.DefaultLimits, Dir: p.models}
	to.Limits.SmallModels = 10
	_, err := to.Update(defaults, p.models)
	must(t, err)
	shape := func() string {
		ix, err := to.Open()
		must(t, err)
		stats, err := ix.Stats()
		must(t, err)
		return fmt.Sprint(stats.Models, " ", stats.Labels, " ", stats.Segments, " ", stats.Deleted)
	}
	for i := range 16 {
		name := fmt.Sprint(i, ".pnml")
		p.write(files{name: pnml(fmt.Sprint("new", i))})
		_, err := to.Update(defaults, p.file(name))
		must(t, err)
		inTail := (i + 1) % 7 // the seventh model is more than a thirty-second of the base
		expect(t, "models, labels, segments and deletions", shape(), fmt.Sprint("200 200 ", 1+min(inTail, 1), " ", inTail))
	}
	must(t, to.Compact())
	expect(t, "after compaction", shape(), "200 200 1 0")
	expectNoLeftovers(t, to.Folder)
}
