package index_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/index/internal/store"
)

const glossaryHeader = "term,label,decision\n"

func (p project) glossaryFile() string { return filepath.Join(filepath.Dir(p.models), "glossary.csv") }

// decide writes the project's glossary, and returns the options that give it to an index.
func (p project) decide(rows ...string) index.Options {
	p.Helper()
	draft := p.glossaryFile() + ".new" // a watcher must not see half a file
	must(p, os.WriteFile(draft, []byte(glossaryHeader+strings.Join(rows, "\n")), 0o666))
	must(p, os.Rename(draft, p.glossaryFile()))
	g, err := index.ReadGlossary(p.glossaryFile())
	must(p, err)
	return index.Options{Glossary: g}
}

func (p project) changedGlossary() bool {
	status, err := p.open().Status(p.Context())
	must(p, err)
	expect(p, "current", status.Current(), status.Glossary == "")
	return status.Glossary != ""
}

func TestChangeOfGlossaryAnalysesOnlyTheModelsThatItTouches(t *testing.T) {
	p := newProject(t, files{"1.pnml": pnml("pay ship"), "2.pnml": pnml("pay Send"), "3.pnml": pnml("settle post")})
	p.update(defaults, "3 stored")
	p.update(p.decide("Ship,send,yes"), "1 stored, 2 unchanged")
	p.expectModels("/1.pnml[pay ship] /2.pnml[pay ship] /3.pnml[post settle]")
	m, _ := p.open().Model("/2.pnml")
	expect(t, "the wordings", fmt.Sprint(m.Wordings("ship"), m.Wordings("pay"), m.Relations().Spellings), "[Send] [] [pay Ship]")
	expect(t, "the models worded so", p.open().ModelsWorded("send"), 1)

	p.decide("SHIP,post,", "Ship,send,yes", "pay,settle,")
	expect(t, "changed by suggestions", p.changedGlossary(), false)
	p.decide("SHIP,pay,no", "Ship,send,yes", "pay,post,no")
	expect(t, "changed by refusals", p.changedGlossary(), true)
	p.update(defaults, "3 unchanged")
	expect(t, "changed after an update", p.changedGlossary(), false)

	// Even a model whose file is gone follows the glossary.
	p.decide("Ship,send,yes", "Ship,post,yes")
	must(t, os.Remove(p.file("3.pnml")))
	p.update(defaults, "1 stored, 2 unchanged")
	p.expectModels("/1.pnml[pay ship] /2.pnml[pay ship] /3.pnml[settle ship]")

	must(t, os.Remove(p.glossaryFile()))
	expectText(t, fmt.Sprint(p.update(defaults, "2 unchanged").Warnings), "the glossary is gone")
	p.update(index.Options{Glossary: new(index.Glossary)}, "2 stored, 1 unchanged")
	p.expectModels("/1.pnml[pay ship] /2.pnml[pay send] /3.pnml[post settle]")
	expect(t, "the file", p.open().Glossary().File(), "")
}

func TestAnyPathToAGlossaryGivesTheSameIndex(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	label := func() string { return string(rune("abcdefABC"[random.IntN(9)])) }
	p := newProject(t, nil)
	writeModel := func(i int) {
		steps := fmt.Sprintf("%s %s%s%s", label(), label(), []string{" ", "|", "&", " ! "}[random.IntN(4)], label())
		if i%6 == 5 {
			steps = strings.Repeat("! ", 2) + steps
		}
		p.write(files{fmt.Sprint(i, ".pnml"): pnml(steps), "attributes.csv": fmt.Sprintf("file,Owner\n%d.pnml,%s\n", i, label())})
	}
	for i := range 12 {
		writeModel(i)
	}
	stored := index.Target{Folder: new(store.Memory), Limits: tinyLimits, Dir: p.models}
	_, err := stored.Update(defaults, p.models)
	must(t, err)
	overlay, err := stored.Open()
	must(t, err)
	for round := range 25 {
		var rows []string
		letters := random.Perm(7)
		for _, wording := range letters[2:][:random.IntN(5)] {
			rows = append(rows, fmt.Sprintf("%c,%c,%s", 'A'+letters[random.IntN(2)], 'a'+wording, []string{"yes", "yes", "no", ""}[random.IntN(4)]))
		}
		options := p.decide(rows...)
		fresh, _, err := index.Load(t.Context(), []string{p.models}, options)
		must(t, err)
		next, _, err := overlay.WithGlossary(t.Context(), options.Glossary, defaults)
		must(t, err)
		must(t, overlay.Close())
		overlay = next
		expect(t, fmt.Sprint("in memory under ", rows), dump(t, overlay), dump(t, fresh))

		if round%3 == 2 { // files and attributes change along with the glossary
			writeModel(random.IntN(12))
			fresh, _, err = index.Load(t.Context(), []string{p.models}, options)
			must(t, err)
			overlay = fresh
		}
		_, err = stored.Update(options, p.models)
		must(t, err)
		updated, err := stored.Open()
		must(t, err)
		expect(t, fmt.Sprint("stored under ", rows), dump(t, updated), dump(t, fresh))
	}
}

func TestIndexUnderAnotherGlossaryOutlivesItsBase(t *testing.T) {
	p := newProject(t, files{"1.pnml": pnml("ship"), "2.pnml": pnml("send")})
	p.update(defaults, "2 stored")
	base := p.open()
	ix, report, err := base.WithGlossary(t.Context(), p.decide("ship,send,yes").Glossary, defaults)
	must(t, err)
	defer ix.Close()
	expect(t, "the base", listing(base), "/1.pnml[ship] /2.pnml[send]")
	must(t, base.Close())
	expect(t, "the result", fmt.Sprint(listing(ix), " ", report.Stored, " ", ix.Stale()), "/1.pnml[ship] /2.pnml[ship] 1 false")
	p.update(p.decide("ship,send,no"), "2 unchanged")
	expect(t, "stale after a write", ix.Stale(), true)
}

func TestSimilarAndLikeUnderAGlossary(t *testing.T) {
	p := newProject(t, files{"1.pnml": pnml("send_parcel ship_the_goods ship_goods_back ship_goods_abroad send_parcels"), "2.pnml": pnml("post_it")})
	p.update(p.decide("ship goods,send parcel,yes", "ship goods,ship goods back,no", "ship goods abroad,export,yes", "ship goods,ship the goods,"), "2 stored")
	ix := p.open()
	labels := func(matches []index.Match, err error) (labels []string) {
		must(t, err)
		for _, m := range matches {
			labels = append(labels, m.Label)
		}
		slices.Sort(labels)
		return labels
	}
	for _, sought := range []string{"Ship goods", "Send parcel"} {
		expect(t, sought, strings.Join(labels(ix.Similar(nil, sought, 0.75)), ", "), "ship goods, ship the goods")
		appended, err := ix.AppendSimilar(t.Context(), nil, index.Words, sought, 0)
		must(t, err)
		slices.Sort(appended)
		expect(t, sought+" at 0", strings.Join(appended, ", "), "post it, send parcels, ship goods, ship the goods")
	}
	expect(t, "LIKE", strings.Join(labels(ix.Like(t.Context(), "send%")), ", "), "send parcels, ship goods")
}

func TestMergeNeedsEqualGlossaries(t *testing.T) {
	first, second := newProject(t, files{"1.pnml": pnml("send")}), newProject(t, files{"2.pnml": pnml("send")})
	first.update(first.decide("ship,send,yes"), "1 stored")
	second.update(defaults, "1 stored")
	whole := newProject(t, nil)
	_, err := index.Merge(t.Context(), whole.dir, []string{first.dir, second.dir}, defaults)
	expectError(t, err, second.dir, "another glossary")
	second.update(second.decide("ship,post,", "ship,send,yes"), "1 stored")
	_, err = index.Merge(t.Context(), whole.dir, []string{first.dir, second.dir}, defaults)
	must(t, err)
	whole.expectModels("/1.pnml[ship] /2.pnml[ship]")
	expect(t, "the term", whole.open().Glossary().Normalize("Send"), "ship")
}

func TestWatchFollowsTheGlossary(t *testing.T) {
	p := newProject(t, files{"1.pnml": pnml("send"), "2.pnml": pnml("post")})
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	var reports []string
	must(t, index.Watch(ctx, p.dir, []string{p.models}, p.decide("ship,send,yes"), func(report index.Report, err error) {
		must(t, err)
		if reports = append(reports, counts(report)); len(reports) == 1 {
			p.decide("ship,send,yes", "ship,post,yes")
		} else {
			cancel()
		}
	}))
	expect(t, "the reports", strings.Join(reports, "; "), "2 stored; 1 stored, 1 unchanged")
	p.expectModels("/1.pnml[ship] /2.pnml[ship]")
}
