package index_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/index/internal/store"
	"github.com/pqlc/pqlc/nets"
)

var (
	defaults = index.Options{}
	pruning  = index.Options{Prune: true}
)

func TestUpdateDoesOnlyWhatChanged(t *testing.T) {
	p := newProject(t, files{"a.pnml": pnml("x y"), "sub/b.pnml": pnml("y|z"), "c.pnml": pnml("one:p", "two:q")})
	p.update(defaults, "4 stored")
	first := p.open()
	p.update(defaults, "4 unchanged")
	expect(t, "stale after an update that changed nothing", first.Stale(), false)

	p.write(files{"a.pnml": pnml("x w"), "c.pnml": pnml("one:p", "three:r"), "sub/b.pnml": pnml("y|z")})
	p.update(defaults, "3 stored, 1 unchanged, 1 removed")
	p.expectModels("/a.pnml[w x] /c.pnml#one[p] /c.pnml#three[r] /sub/b.pnml[y z]")
	expect(t, "stale", first.Stale(), true)
	expect(t, "the old snapshot", listing(first), "/a.pnml[x y] /c.pnml#one[p] /c.pnml#two[q] /sub/b.pnml[y z]")

	must(t, os.RemoveAll(p.file("sub")))
	p.update(defaults, "3 unchanged")
	p.update(pruning, "3 unchanged, 1 removed")
	p.update(index.Options{Silent: regexp.MustCompile("w")}, "3 stored")
	p.expectModels("/a.pnml[x] /c.pnml#one[p] /c.pnml#three[r]")
	expectNoLeftovers(t, store.Disk(p.dir))
}

func TestUpdateSeesAnEditThatKeepsSizeAndDate(t *testing.T) {
	p := newProject(t, nil)
	date := time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)
	for i, label := range []string{"a", "b", "c", "d"} {
		p.write(files{"m.pnml": pnml(label)})
		must(t, os.Chtimes(p.file("m.pnml"), date, date))
		if i%2 == 0 {
			time.Sleep(40 * time.Millisecond) // long enough for the stamp to be trusted
		}
		if filepath.Separator == '\\' && i > 0 {
			t.Skip("Windows has no change time")
		}
		p.update(defaults, "1 stored")
		p.expectModels("/m.pnml[" + label + "]")
	}
}

// A second edit within one tick of the file system's clock leaves a file's
// metadata as it was, so a stamp that was taken in that tick must not be stored.
func TestStampOfAFreshFileIsNotStored(t *testing.T) {
	p := newProject(t, files{"m.pnml": pnml("a")})
	for offset, want := range map[time.Duration]bool{-time.Hour: false, time.Hour: true} {
		to := index.Target{Folder: new(store.Memory), Limits: tinyLimits, Dir: p.models, ClockOffset: offset}
		_, err := to.Update(defaults, p.models)
		must(t, err)
		ix, err := to.Open()
		must(t, err)
		m, _ := ix.Model("/m.pnml")
		stamp, err := index.Stamp(m)
		must(t, err)
		expect(t, fmt.Sprint("a stamp, with the clock off by ", offset), stamp != 0, want)
	}
}

func TestManyTouchedFilesGetNewStampsOnce(t *testing.T) {
	content := files{}
	for i := range 300 {
		content[fmt.Sprint(i, ".pnml")] = pnml("a")
	}
	p := newProject(t, content)
	p.update(defaults, "300 stored")
	p.write(content)
	time.Sleep(40 * time.Millisecond)
	for _, wantCommit := range []bool{true, false} {
		before := p.open()
		p.update(defaults, "300 unchanged")
		expect(t, "a commit", before.Stale(), wantCommit)
	}
}

func attribute(t *testing.T, ix *index.Index, path, name string) string {
	t.Helper()
	m, ok := ix.Model(path)
	expect(t, path+" is stored", ok, true)
	value, _ := m.Attribute(name)
	return value
}

func TestAttributes(t *testing.T) {
	p := newProject(t, files{
		"a.pnml": pnml("x"), "b.pnml": pnml("one:y", "two:z"),
		"attributes.csv": "File,Team,Path,ID,Area\na.pnml,Sales,/elsewhere,A-1,North\nb.pnml#two,Audit,,,\nc.pnml,Nobody,,,\n",
	})
	report := p.update(defaults, "3 stored")
	expect(t, "warnings", len(report.Warnings), 2)
	expectText(t, strings.Join(report.Warnings, "\n"), "attributes.csv", `column "Path" is ignored`, `"c.pnml"`)
	ix := p.open()
	expect(t, "ID", attribute(t, ix, "/a.pnml", "id"), "A-1")
	expect(t, "Path", attribute(t, ix, "/a.pnml", "path"), "/a.pnml")
	expect(t, "a part's Team", attribute(t, ix, "/b.pnml#two", "TEAM"), "Audit")
	expect(t, "names", fmt.Sprint(ix.AttributeNames()), "[Path ID Name Location Format Sound Team Area]")

	p.write(files{"attributes.csv": "File,Team\na.pnml,Billing\nb.pnml#two,Audit\n"})
	p.update(defaults, "1 updated, 2 unchanged")
	expect(t, "names", fmt.Sprint(p.open().AttributeNames()), "[Path ID Name Location Format Sound Team]")

	p.write(files{"attributes.csv": "File,Team,Team\na.pnml,1,2\n", "a.pnml": pnml("w")})
	report = p.update(defaults, "1 stored, 2 updated")
	expectText(t, fmt.Sprint(report.LeftOut), "attributes.csv unreadable line 1")
	expectText(t, attribute(t, p.open(), "/b.pnml#one", index.UnreadableAttributes), "attributes.csv: line 1: two columns")
	p.update(defaults, "3 unchanged")
	expect(t, "Team under a broken table", attribute(t, p.open(), "/a.pnml", "Team"), "Billing")

	must(t, os.Remove(p.file("attributes.csv")))
	p.update(defaults, "3 updated")
	p.expectModels("/a.pnml[w] /b.pnml#one[y] /b.pnml#two[z]")
}

func TestNamedFiles(t *testing.T) {
	p := newProject(t, files{
		"sub/a.pnml": pnml("x"), "sub/b.pnml": pnml("y"), "sub/notes.txt": "hello",
		"sub/attributes.csv": "File,Team\na.pnml,Sales\nb.pnml,Audit\n",
	})
	paths := []string{p.file("sub/a.pnml"), p.file("sub/a.pnml"), p.file("sub/notes.txt"), p.file("sub/attributes.csv")}
	ix, report, err := index.Load(t.Context(), paths, index.Options{Into: "shop/"})
	must(t, err)
	expect(t, "models", listing(ix), "/shop/a.pnml[x]")
	expect(t, "Team", attribute(t, ix, "/shop/a.pnml", "Team"), "Sales")
	expect(t, "warnings", len(report.Warnings), 0)
	expectText(t, fmt.Sprint(report.LeftOut), "notes.txt unreadable not a process model")

	_, err = index.Update(t.Context(), p.dir, []string{p.file("typo")}, defaults)
	expectError(t, err, "typo")
	_, err = os.Stat(p.dir)
	expect(t, "a mistyped path makes no index", errors.Is(err, os.ErrNotExist), true)
}

func TestBadFilesStopNoOther(t *testing.T) {
	p := newProject(t, files{
		"good.pnml": pnml("a"), "cut.pnml": "<pnml><net", "unsound.pnml": pnml("a ! b"), "turncoat.xml": pnml("t"),
		"readme.md": "# Models", ".git/hidden.pnml": pnml("h"),
	})
	for _, want := range []string{"4 stored", "4 unchanged"} {
		report := p.update(defaults, want)
		expect(t, "sound", report.Sound, 2)
		expect(t, "left out", len(report.LeftOut), 2)
		expectText(t, fmt.Sprint(report.LeftOut), "cut.pnml unreadable", "unsound.pnml unsound")
		expect(t, "passed over", fmt.Sprint(report.PassedOver), fmt.Sprint([]string{p.file(".git"), p.file("readme.md")}))
	}
	expect(t, "verdicts", p.open().Verdicts(), index.Verdicts{nets.Sound: 2, nets.Unsound: 1, nets.Unreadable: 1})

	p.write(files{"cut.pnml": pnml("c"), "turncoat.xml": "<project/>"})
	p.update(defaults, "1 stored, 2 unchanged, 1 removed")

	findings, _, err := index.Check(t.Context(), []string{p.models}, defaults)
	must(t, err)
	var verdicts []string
	for _, f := range findings {
		verdicts = append(verdicts, fmt.Sprint(f.Path, " ", f.Verdict, " ", f.Reason != ""))
	}
	expect(t, "check", strings.Join(verdicts, ", "), "/cut.pnml sound false, /good.pnml sound false, /unsound.pnml unsound true")
}

func TestUndecidedModelIsTriedAgainOnlyUnderALargerBudget(t *testing.T) {
	p := newProject(t, files{"m.pnml": pnml("long:"+strings.Repeat("a|b ", 2000), "short:c")})
	report := p.update(index.Options{Memory: 50_000}, "2 stored")
	expectText(t, fmt.Sprint(report.LeftOut), "/m.pnml#long", "undecided")
	p.update(index.Options{Memory: 50_000}, "2 unchanged")
	p.update(index.Options{Memory: 40_000}, "2 unchanged")
	report = p.update(index.Options{Timeout: time.Nanosecond}, "1 stored, 1 unchanged")
	expect(t, "undecided for lack of time", len(report.LeftOut), 1)
	expect(t, "sound", p.update(defaults, "1 stored, 1 unchanged").Sound, 2)
	p.update(index.Options{Timeout: time.Hour}, "2 unchanged")
}

func TestCancelledUpdateChangesNothing(t *testing.T) {
	p := newProject(t, files{"a.pnml": pnml("a")})
	p.update(defaults, "1 stored")
	p.write(files{"b.pnml": pnml("b"), "c.pnml": pnml("c")})
	for _, at := range []index.Progress{{Stage: index.Analysing, Done: 2, Total: 3}, {Stage: index.Storing}} {
		ctx, cancel := context.WithCancel(t.Context())
		_, err := index.Update(ctx, p.dir, []string{p.models}, index.Options{Progress: func(now index.Progress) {
			if now == at {
				cancel()
			}
		}})
		cancel()
		expect(t, "cancelled", errors.Is(err, context.Canceled), true)
		p.expectModels("/a.pnml[a]")
		expectNoLeftovers(t, store.Disk(p.dir))
	}
}

func TestTwoSourcesCannotClaimOnePath(t *testing.T) {
	p := newProject(t, files{"a.pnml": pnml("first"), "README": "one"})
	other := files{"a.pnml": pnml("second"), "b.pnml": pnml("b"), "README": "two"}.Write(t, t.TempDir())
	update := func(options index.Options, paths ...string) (index.Report, error) {
		return index.Update(t.Context(), p.dir, paths, options)
	}
	_, err := update(defaults, p.models, other)
	expectError(t, err, p.file("a.pnml"), filepath.Join(other, "a.pnml"), `"/a.pnml"`)

	p.update(defaults, "1 stored")
	_, err = update(defaults, other)
	if conflict, ok := errors.AsType[*index.ConflictError](err); !ok || conflict.Path != "/a.pnml" {
		t.Fatalf("got %v, want a conflict", err)
	}
	p.expectModels("/a.pnml[first]")

	must(t, os.Remove(p.file("a.pnml")))
	report, err := update(defaults, p.models, other)
	must(t, err)
	expectText(t, fmt.Sprint(report.Warnings), "from another file, which is gone")
	p.update(pruning, "")
	p.expectModels("/a.pnml[second] /b.pnml[b]")
}

func TestSubfolderIndexedAsARootGetsAWarning(t *testing.T) {
	p := newProject(t, files{"sales/a.pnml": pnml("a"), "sales/b.pnml": pnml("b")})
	p.update(defaults, "2 stored")
	report, err := index.Update(t.Context(), p.dir, []string{p.file("sales")}, index.Options{Into: "/sales"})
	must(t, err)
	expect(t, "in its place", fmt.Sprint(counts(report), report.Warnings), "2 unchanged[]")
	report, err = index.Update(t.Context(), p.dir, []string{p.file("sales")}, defaults)
	must(t, err)
	expectText(t, fmt.Sprint(report.Warnings), `stored twice, as "/sales/a.pnml" and as "/a.pnml"`)
}

func TestProjectCanBeCopiedOrRenamed(t *testing.T) {
	p := newProject(t, files{"a.pnml": pnml("a"), "b.pnml": pnml("b")})
	p.update(defaults, "2 stored")
	root := t.TempDir()
	must(t, os.CopyFS(root, os.DirFS(filepath.Dir(p.dir))))
	twin := project{t, filepath.Join(root, "models"), filepath.Join(root, "index")}
	twin.write(files{"a.pnml": pnml("z")})
	twin.update(pruning, "1 stored, 1 unchanged")

	must(t, os.Rename(p.models, p.models+"2"))
	p.models += "2"
	p.update(pruning, "2 unchanged")
	must(t, os.Remove(p.file("a.pnml")))
	p.update(pruning, "1 unchanged, 1 removed")
}

func TestIndexAndForeignFolders(t *testing.T) {
	p := newProject(t, files{"a.pnml": pnml("a")})
	_, err := index.Update(t.Context(), p.models, []string{p.models}, defaults)
	expectError(t, err, "is not an index", "a.pnml")
	expect(t, "reset of a foreign folder", errors.Is(index.Reset(t.Context(), p.models), index.ErrNoIndex), true)
	entries, err := os.ReadDir(p.models)
	must(t, err)
	expect(t, "files in the refused folder", len(entries), 1)

	p.dir = p.file("deep/inside")
	p.update(defaults, "1 stored")
	expect(t, "passed over", len(p.update(defaults, "1 unchanged").PassedOver), 0)
}

func TestAdd(t *testing.T) {
	net := &nets.Net{Places: make([]nets.Place, 2), Initial: []nets.Arc{{Place: 0, Weight: 1}}, Transitions: []nets.Transition{
		{Label: "Pay", In: []nets.Arc{{Place: 0, Weight: 1}}, Out: []nets.Arc{{Place: 1, Weight: 1}}},
	}}
	p := newProject(t, files{"file.pnml": pnml("f")})
	p.update(defaults, "1 stored")
	add := func(sources ...index.Source) error {
		_, err := index.Target{Folder: store.Disk(p.dir), Limits: tinyLimits, Dir: p.dir}.Add(slices.Values(sources))
		return err
	}
	invalid := &nets.Net{Initial: []nets.Arc{{Place: 7, Weight: 1}}}
	must(t, add(index.Source{Path: "n", Net: invalid}, index.Source{Path: "bad", Net: invalid}))
	must(t, add(index.Source{Path: "/n", Net: net, Attributes: []index.Attribute{{Name: "Team", Value: "Sales"}}}))

	expectError(t, add(index.Source{Path: "/file.pnml", Net: net}), "both claim")
	expectError(t, add(index.Source{Path: "/x"}), `"/x"`, "no net")
	expectError(t, add(index.Source{Path: "/..", Net: net}), "empty")
	expectError(t, add(index.Source{Path: "/x", Net: net, Attributes: []index.Attribute{{Name: "sound"}}}), "standard attribute")
	var many []index.Source
	for i := range 21 {
		many = append(many, index.Source{Path: fmt.Sprint(i % 20), Net: net})
	}
	expectError(t, add(many...), `two models have the path "/0"`)

	p.update(pruning, "1 unchanged")
	p.expectModels("/bad[] /file.pnml[f] /n[pay]")
	expect(t, "Team", attribute(t, p.open(), "/n", "team"), "Sales")
}

func TestWatch(t *testing.T) {
	p := newProject(t, files{"a.pnml": pnml("a")})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	events, done := make(chan string), make(chan error)
	go func() {
		done <- index.Watch(ctx, p.dir, []string{p.models}, pruning, func(report index.Report, err error) {
			select {
			case events <- fmt.Sprint(counts(report), " ", err):
			case <-ctx.Done():
			}
		})
	}()
	await := func(fragment string) {
		t.Helper()
		select {
		case event := <-events:
			expectText(t, event, fragment)
		case <-time.After(time.Minute):
			t.Fatalf("no event with %q", fragment)
		}
	}
	await("1 stored <nil>")
	must(t, os.Rename(p.file("a.pnml"), p.file("b.pnml")))
	await("1 stored, 1 removed <nil>")
	must(t, os.Rename(p.models, p.models+".away"))
	await(p.models)
	p.expectModels("/b.pnml[a]")
	must(t, os.Rename(p.models+".away", p.models))
	await("1 unchanged <nil>")
	cancel()
	must(t, <-done)
	expectError(t, index.Watch(t.Context(), p.dir, []string{p.file("typo")}, defaults, nil), "typo")
}
