package index_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"reflect"
	"slices"
	"testing"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/index/internal/segment"
	"github.com/pqlc/pqlc/index/internal/store"
	"github.com/pqlc/pqlc/nets"
)

// fixture returns a copy of a stored index, beside a folder with the given model files.
func fixture(t *testing.T, name string, content files) project {
	p := newProject(t, content)
	must(t, os.CopyFS(p.dir, os.DirFS("testdata/"+name)))
	return p
}

func lookupFact(t *testing.T, name string) index.Fact {
	fact, ok := index.LookupFact(name)
	expect(t, name+" is a fact", ok, true)
	return fact
}

func formatVersion(t *testing.T, ix *index.Index) int {
	stats, err := ix.Stats()
	must(t, err)
	return stats.Version
}

func TestVersion1DerivesTheNewFacts(t *testing.T) {
	p := fixture(t, "v1", nil)
	precedes, fresh := lookupFact(t, "precedes"), sampleIndex(t).open()
	for _, prepare := range []bool{true, false} {
		ix := p.open()
		if prepare {
			cancelled, cancel := context.WithCancel(t.Context())
			cancel()
			_, err := ix.Prepare(cancelled, precedes)
			expect(t, "cancelled", errors.Is(err, context.Canceled), true)
			for fact, want := range map[index.Fact]bool{precedes: true, index.Fact(nets.Together): false} {
				slow, err := ix.Prepare(t.Context(), fact)
				must(t, err)
				expect(t, fact.String()+" is slow", slow, want)
			}
		}
		for m := range ix.Models("/") {
			twin, _ := fresh.Model(m.Path())
			s, number := m.Segment()
			freshSegment, freshNumber := twin.Segment()
			expect(t, "precedes in "+m.Path(), fmt.Sprint(s.ModelFact(precedes, uint32(number))), fmt.Sprint(freshSegment.ModelFact(precedes, uint32(freshNumber))))
			expect(t, "the relations of "+m.Path(), reflect.DeepEqual(m.Relations(), twin.Relations()), true)
		}
		checkColumns(t, ix)
		expect(t, "left out", pathsOf(ix.LeftOutWith([]string{"archive"}, false)), "[/unsound.pnml]")
	}
	expect(t, "the version after reading", formatVersion(t, p.open()), 1)
}

func TestEveryWriteMigrates(t *testing.T) {
	for _, version := range []string{"v1", "v2"} {
		t.Run(version, func(t *testing.T) { testEveryWriteMigrates(t, version) })
	}
}

func testEveryWriteMigrates(t *testing.T, version string) {
	for name, write := range map[string]func(p project) error{
		"compact": func(p project) error { return index.Compact(p.Context(), p.dir) },
		"remove":  func(p project) error { _, err := index.Remove(p.Context(), p.dir); return err },
		"update": func(p project) error {
			_, err := index.Update(p.Context(), p.dir, []string{p.TempDir()}, defaults)
			return err
		},
		"merge": func(p project) error {
			must(p, index.Reset(p.Context(), p.dir))
			_, err := index.Merge(p.Context(), p.dir, []string{"testdata/" + version}, defaults)
			return err
		},
	} {
		p := fixture(t, version, nil)
		before := dump(t, p.open())
		must(t, write(p))
		ix := p.open()
		expect(t, name+": the version", formatVersion(t, ix), segment.Version)
		expect(t, name+": the models", dump(t, ix), before)
		slow, err := ix.Prepare(t.Context(), lookupFact(t, "precedes"))
		expect(t, name+": ready", !slow && err == nil, true)
		expectNoLeftovers(t, store.Disk(p.dir))
	}
}

func TestPropertiesNeedTheFilesReadAgain(t *testing.T) {
	for _, migrateFirst := range []bool{false, true} {
		p := fixture(t, "v1", sampleFiles())
		if migrateFirst {
			must(t, index.Compact(t.Context(), p.dir))
		}
		expectError(t, p.open().RequireProperties(), "37 of", "index the files again")
		_, err := p.open().Prepare(t.Context(), lookupFact(t, "shares_role"))
		expectError(t, err, "index the files again")
		status, err := p.open().Status(t.Context())
		must(t, err)
		expect(t, "the status", fmt.Sprint(status.Current(), len(status.Outdated)), "true 38")

		expect(t, "warnings", len(p.update(defaults, "38 stored").Warnings), 0)
		must(t, p.open().RequireProperties())
		expect(t, "the models", dump(t, p.open()), dump(t, sampleIndex(t).open()))
		p.expectStatus("")
	}
}

func TestMigrationSurvivesAKillAtEveryFileOperation(t *testing.T) {
	for _, version := range []string{"v1", "v2"} {
		t.Run(version, func(t *testing.T) { testMigrationSurvivesKills(t, store.Disk("testdata/"+version)) })
	}
}

func testMigrationSurvivesKills(t *testing.T, start store.Folder) {
	want := stateOf(t, start)
	for failAt, done := 1, false; !done; failAt++ {
		disk := newFaultyDisk(t, start)
		disk.failAt, disk.keepFailing = failAt, true
		err := index.Target{Folder: disk, Limits: store.DefaultLimits}.Compact()
		if done = disk.operations < failAt; done {
			must(t, err)
		}
		for _, folder := range append(disk.powerCuts(t), &disk.Memory) {
			expect(t, fmt.Sprint("the models after a kill at operation ", failAt), stateOf(t, folder), want)
			ix, _ := index.Target{Folder: folder}.Open()
			expect(t, "a migration that succeeded is durable", err != nil || formatVersion(t, ix) == segment.Version, true)
		}
	}
}

func TestReferencesNeedTheFilesReadAgain(t *testing.T) {
	var p project
	for _, migrateFirst := range []bool{false, true} {
		p = fixture(t, "v2", nil)
		if migrateFirst {
			must(t, index.Compact(t.Context(), p.dir))
		}
		must(t, p.open().RequireProperty(index.Role))
		expectError(t, p.open().RequireProperty(index.Calls), "did not store the properties Calls", "index the files again")
	}
	for m := range p.open().Models("/") {
		if format, _ := m.Attribute("Format"); format != "pnml" {
			_, err := index.Remove(t.Context(), p.dir, m.Path())
			must(t, err)
		}
	}
	p.write(files{"fresh.bpmn": bpmn("p", ">q")})
	p.update(defaults, "1 stored")
	must(t, p.open().RequireProperty(index.Calls))
}

func TestGlossaryGivesAnIndexOfFormat1NoProperties(t *testing.T) {
	p := fixture(t, "v1", nil)
	var rows []string
	for label := range p.open().Labels() {
		rows = append(rows, "one term,"+label+",yes")
	}
	lacking := p.open().RequireProperties().Error()
	for _, options := range []index.Options{p.decide(rows...), p.decide()} {
		_, err := index.Update(t.Context(), p.dir, nil, options)
		must(t, err)
		expectError(t, p.open().RequireProperties(), lacking)
		expect(t, "the labels", len(slices.Collect(p.open().Labels())) == 1, len(options.Glossary.Terms()) == 1)
	}
	expect(t, "the models", listing(p.open()), listing(fixture(t, "v1", nil).open()))
}
