package index_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/pqlc/pqlc/index"
)

var endToEnd = index.Options{With: index.EndToEnd}

func TestReadingOptionsAreRemembered(t *testing.T) {
	withEvent := strings.Replace(bpmn("p", "pay tau"), `<startEvent id="start"`, `<startEvent id="start" name="due"`, 1)
	p := newProject(t, files{"a.bpmn": withEvent})
	elsewhere := files{"b.bpmn": withEvent, "gone.bpmn": withEvent}.Write(t, t.TempDir())
	_, err := index.Update(t.Context(), p.dir, []string{elsewhere}, index.Options{Silent: regexp.MustCompile("tau")})
	must(t, err)
	must(t, os.Remove(filepath.Join(elsewhere, "gone.bpmn")))
	p.update(defaults, "1 stored")

	report := p.update(index.Options{With: index.ActivitiesOnly}, "2 stored")
	p.expectModels("/a.bpmn[pay tau] /b.bpmn[pay] /gone.bpmn[due pay]")
	expectText(t, fmt.Sprint(report.Warnings), `--activities-only, but these files could not be read again and keep their old options: "/gone.bpmn"`)
	p.update(defaults, "1 unchanged")
	p.update(index.Options{With: index.ActivitiesOnly}, "1 unchanged")
	p.update(index.Options{With: index.Completed}, "2 stored")
	expect(t, "options", p.open().Reading().String(), "--completed --activities-only")

	other := newProject(t, files{"c.bpmn": withEvent})
	other.update(defaults, "1 stored")
	_, err = index.Merge(t.Context(), p.dir, []string{other.dir}, defaults)
	expectError(t, err, other.dir, "no reading option", "--completed")

	p.update(index.Options{Without: index.ActivitiesOnly}, "2 stored")
	p.expectModels("/a.bpmn[due pay tau] /b.bpmn[due pay] /gone.bpmn[due pay]")
	must(t, index.Reset(t.Context(), p.dir))
	expect(t, "options after a reset", p.open().Reading(), 0)
}

// expectLabels checks whether a model has each of some labels.
func (p project) expectLabels(path string, want map[string]bool) {
	p.Helper()
	m, _ := p.open().Model(path)
	for label, has := range want {
		expect(p, path+" has "+label, m.Properties(label) != nil, has)
	}
}

func TestCallersFollowTheirCallees(t *testing.T) {
	p := newProject(t, files{
		"top.bpmn": bpmn("top", "order >middle"), "sub/middle.bpmn": bpmn("middle", "pack >leaf"), "leaf.bpmn": bpmn("leaf", "ship"),
		"alone.bpmn": bpmn("alone", "rest >later"),
	})
	expect(t, "joinable", p.update(defaults, "4 stored").Joinable, 2)
	expect(t, "joinable, from what is stored", p.update(defaults, "4 unchanged").Joinable, 2)
	_, checked, err := index.Check(t.Context(), []string{p.models}, defaults)
	must(t, err)
	expect(t, "joinable in a check", checked.Joinable, 2)

	expect(t, "joinable once joined", p.update(endToEnd, "4 stored").Joinable, 0)
	p.expectLabels("/top.bpmn", map[string]bool{"pack": true, "ship": true})
	p.update(defaults, "4 unchanged")

	p.write(files{"leaf.bpmn": bpmn("leaf", "post")})
	p.update(defaults, "3 stored, 1 unchanged")
	p.expectLabels("/top.bpmn", map[string]bool{"post": true, "ship": false})

	// Only the callee is named, and then only the caller.
	for name, content := range map[string]string{"leaf.bpmn": bpmn("leaf", "fly"), "top.bpmn": bpmn("top", "buy >middle")} {
		p.write(files{name: content})
		_, err = index.Update(t.Context(), p.dir, []string{p.file(name)}, defaults)
		must(t, err)
		p.update(defaults, "4 unchanged")
	}
	p.expectLabels("/top.bpmn", map[string]bool{"buy": true, "fly": true})

	p.write(files{"later.bpmn": bpmn("later", "wake")})
	p.update(defaults, "2 stored, 3 unchanged")
	p.expectLabels("/alone.bpmn", map[string]bool{"wake": true})
	p.write(files{"twin.bpmn": bpmn("later", "sleep")})
	p.update(defaults, "2 stored, 4 unchanged")
	p.expectLabels("/alone.bpmn", map[string]bool{"wake": false, "sleep": false})
	must(t, os.Remove(p.file("later.bpmn")))
	p.update(defaults, "1 stored, 4 unchanged")
	p.expectLabels("/alone.bpmn", map[string]bool{"sleep": true})
}

func TestMergedShardsEqualOneIndex(t *testing.T) {
	content := files{"attributes.csv": "File,Team\n0.bpmn,Sales\n7.bpmn,Audit\n", "both.pnml": pnml("one:p", "two:q ! r"), "cut.pnml": "<pnml"}
	for i := range 30 {
		content[fmt.Sprint(i, ".bpmn")] = bpmn(fmt.Sprint("p", i), fmt.Sprintf("clerk.task%d >p%d", i, 2*i+1))
	}
	whole := newProject(t, content)
	whole.update(endToEnd, "33 stored")

	const shards = 3
	var parts []string
	for shard := 1; shard <= shards; shard++ {
		part := project{t, whole.models, filepath.Join(t.TempDir(), "part")}
		report, err := index.Update(t.Context(), part.dir, []string{whole.models}, index.Options{With: index.EndToEnd, Shard: shard, Shards: shards})
		must(t, err)
		expect(t, "a fair share without warnings", report.Stored > 3 && report.Stored < 20 && len(report.Warnings) == 0, true)
		part.expectStatus("")
		parts = append(parts, part.dir)
	}
	merged := project{t, whole.models, filepath.Join(t.TempDir(), "merged")}
	report, err := index.Merge(t.Context(), merged.dir, parts[:2], defaults)
	must(t, err)
	status, err := merged.open().Status(t.Context())
	must(t, err)
	expect(t, "a missing shard shows", len(status.New) > 0, true)
	last, err := index.Merge(t.Context(), merged.dir, parts[2:], defaults)
	must(t, err)
	expect(t, "models", report.Stored+last.Stored+last.Unchanged, 33)
	expect(t, "the merged index", dump(t, merged.open()), dump(t, whole.open()))
	merged.update(defaults, "33 unchanged")

	_, err = index.Update(t.Context(), merged.dir, []string{whole.models}, index.Options{Shard: 4, Shards: 3})
	expectError(t, err, "no shard 4 of 3")
}

func TestCallOfAVeryCommonIDStaysAStep(t *testing.T) {
	content := files{"caller.bpmn": bpmn("caller", ">Process_1")}
	for i := range 40 {
		content[fmt.Sprint("m", i, ".bpmn")] = bpmn("Process_1", "inner")
	}
	p := newProject(t, content)
	expect(t, "joinable", p.update(defaults, "41 stored").Joinable, 0)
	p.update(endToEnd, "41 stored")
	p.expectLabels("/caller.bpmn", map[string]bool{"call": true, "inner": false})
}

// twoPools has pools that each receive and then send, or of which the first sends first.
func twoPools(deadlock bool) string {
	pool := func(id, first, second string) string {
		return fmt.Sprintf(`<process id="%s"><%[2]sTask id="%[1]s%[2]s" name="%[1]s %[2]s"/><%[3]sTask id="%[1]s%[3]s" name="%[1]s %[3]s"/>`+
			`<sequenceFlow id="%[1]sf" sourceRef="%[1]s%[2]s" targetRef="%[1]s%[3]s"/></process>`, id, first, second)
	}
	a := pool("a", "send", "receive")
	if deadlock {
		a = pool("a", "receive", "send")
	}
	return `<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL"><collaboration id="c">` +
		`<participant id="pa" name="A" processRef="a"/><participant id="pb" name="B" processRef="b"/>` +
		`<messageFlow id="m1" sourceRef="asend" targetRef="breceive"/><messageFlow id="m2" sourceRef="bsend" targetRef="areceive"/>` +
		`</collaboration>` + a + pool("b", "receive", "send") + `</definitions>`
}

func TestPoolsThatCannotBeQueriedTogetherStandAlone(t *testing.T) {
	p := newProject(t, files{"c.bpmn": twoPools(true)})
	report := p.update(endToEnd, "2 stored")
	expectText(t, fmt.Sprint(report.Noted), "/c.bpmn#A", "/c.bpmn#B", "cannot be queried together")
	p.update(defaults, "2 unchanged")
	findings, _, err := index.Check(t.Context(), []string{p.models}, endToEnd)
	must(t, err)
	expect(t, "the whole", fmt.Sprint(len(findings), findings[0].Verdict), "1 unsound")

	p.write(files{"c.bpmn": twoPools(false)})
	p.update(defaults, "1 stored, 2 removed")
	p.expectModels("/c.bpmn[a receive a send b receive b send]")
}

func TestWatchFollowsACallee(t *testing.T) {
	p := newProject(t, files{"top.bpmn": bpmn("top", ">leaf"), "leaf.bpmn": bpmn("leaf", "ship")})
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	var reports []string
	must(t, index.Watch(ctx, p.dir, []string{p.models}, endToEnd, func(report index.Report, err error) {
		if reports = append(reports, fmt.Sprint(counts(report), " ", err)); len(reports) == 1 {
			p.write(files{"leaf.bpmn": bpmn("leaf", "post")})
		} else {
			cancel()
		}
	}))
	expect(t, "the reports", fmt.Sprint(reports), "[2 stored <nil> 2 stored <nil>]")
	p.expectLabels("/top.bpmn", map[string]bool{"post": true})
}
