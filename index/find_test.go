package index_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

func pathsOf(models []index.Model) string {
	var paths []string
	for _, m := range models {
		paths = append(paths, m.Path())
	}
	return fmt.Sprint(paths)
}

func TestFindModel(t *testing.T) {
	p := newProject(t, files{
		"sales/order.pnml": pnml("Order to cash:a"), "sales/copy.pnml": pnml("order:a"), "a/twin.pnml": pnml("a"), "b/twin.pnml": pnml("a"),
		"both.pnml": pnml("one:p", "two:q"), "attributes.csv": "File,ID\nboth.pnml#two,P-7\n",
	})
	p.update(defaults, "6 stored")
	ix := p.open()
	for name, want := range map[string]string{
		"/a/twin.pnml": "/a/twin.pnml", "a/twin.pnml": "/a/twin.pnml", "ORDER": "/sales/order.pnml", "order  to cash": "/sales/order.pnml",
		"copy.pnml": "/sales/copy.pnml", "one": "/both.pnml#one", "p-7": "/both.pnml#two",
	} {
		m, err := ix.FindModel(name)
		must(t, err)
		expect(t, name, m.Path(), want)
	}
	for name, want := range map[string]string{
		"twin": `2 models; give the path of one: "/a/twin.pnml", "/b/twin.pnml"`, "/both.pnml": `"/both.pnml#one", "/both.pnml#two"`,
		"/sales": "is a folder", "/sales/ordr.pnml": `did you mean "/sales/order.pnml"`, "": "no model",
	} {
		_, err := ix.FindModel(name)
		expectError(t, err, want)
	}
}

func TestLocationTakesInNoSibling(t *testing.T) {
	p := newProject(t, files{"C/a.pnml": pnml("a"), "C#/b.pnml": pnml("b"), "C#.pnml": pnml("c"), "C++/d.pnml": pnml("d")})
	p.update(defaults, "4 stored")
	ranges, _ := p.open().Segments()[0].Within("/C")
	expect(t, "parts of /C", ranges[1].End-ranges[1].Start, 0)
	_, err := index.Move(t.Context(), p.dir, "/C", "/D")
	must(t, err)
	_, err = index.Remove(t.Context(), p.dir, "/C")
	expectError(t, err, "nothing at")
	p.expectModels("/C#.pnml[c] /C#/b.pnml[b] /C++/d.pnml[d] /D/a.pnml[a]")
}

func TestNamesMatchInAnyNormalForm(t *testing.T) {
	const composed, decomposed = "B\u00fcro", "Bu\u0308ro"
	p := newProject(t, files{decomposed + "/" + composed + ".pnml": pnml(decomposed+":a", "two:b"), "x.pnml": pnml("x")})
	p.update(defaults, "3 stored")
	for _, typed := range []string{composed, decomposed} {
		file := "/" + typed + "/" + typed + ".pnml"
		for location, want := range map[string]int{"/" + typed: 2, file: 2, file + "#" + typed: 1, "/" + typed + "s": 0} {
			expect(t, location, len(slices.Collect(p.open().Models(location))), want)
		}
	}
	_, err := index.Move(t.Context(), p.dir, "/x.pnml", "/"+composed)
	must(t, err)
	_, err = index.Update(t.Context(), p.dir, []string{files{"y.pnml": pnml("y")}.Write(t, t.TempDir())}, index.Options{Into: composed})
	must(t, err)
	expect(t, "folders", fmt.Sprint(p.open().Folders("/")), "[{/"+decomposed+" 4}]")
	moved, err := index.Move(t.Context(), p.dir, "/"+composed, "/office")
	must(t, err)
	expect(t, "moved", moved, 4)
}

func TestLeftOut(t *testing.T) {
	deadlock := `<pnml><net id="n"><place id="i"/><place id="x"/><place id="o"/><transition id="t"><name><text>Pay</text></name></transition>` +
		`<arc id="1" source="i" target="t"/><arc id="2" source="x" target="t"/><arc id="3" source="t" target="x"/><arc id="4" source="t" target="o"/></net></pnml>`
	p := newProject(t, files{
		"a/sound.pnml": pnml("pay"), "a/runs.pnml": pnml("pay ! ship"), "a/stuck.pnml": deadlock, "a/other.pnml": pnml("x ! y"),
		"b/cut.pnml": "<pnml", "b/runs.pnml": pnml("pay !"),
	})
	p.update(defaults, "6 stored")
	ix := p.open()
	for _, c := range []struct {
		unsound         bool
		locations       []string
		counts          index.Verdicts
		withRuns        int
		withPayOrAbsent string
	}{
		{false, nil, index.Verdicts{nets.Unsound: 4, nets.Unreadable: 1}, 3, "[/a/runs.pnml /a/stuck.pnml /b/runs.pnml]"},
		{true, nil, index.Verdicts{nets.Unsound: 1, nets.Unreadable: 1}, 0, "[/a/stuck.pnml]"},
		{false, []string{"/a", "/a/runs.pnml"}, index.Verdicts{nets.Unsound: 3}, 2, "[/a/runs.pnml /a/stuck.pnml]"},
		{true, []string{"/b"}, index.Verdicts{nets.Unreadable: 1}, 0, "[]"},
	} {
		counts, withRuns := ix.LeftOut(c.unsound, c.locations...)
		got := fmt.Sprint(counts, withRuns, pathsOf(ix.LeftOutWith([]string{"pay", "absent"}, c.unsound, c.locations...)))
		expect(t, fmt.Sprint(c.unsound, c.locations), got, fmt.Sprint(c.counts, c.withRuns, c.withPayOrAbsent))
	}
}
