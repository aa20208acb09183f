package index_test

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/index/internal/store"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
	"github.com/pqlc/pqlc/testdata/draws"
)

var histories = flag.Uint64("histories", draws.Count[uint64](6), "the number of random histories of files and their index")

// worldQueries hold of a model whatever else is in its index.
var worldQueries = []string{
	`SELECT * FROM * WHERE Precedence("pay", "ship") AND CanOccur("ship")`,
	`SELECT * FROM * WHERE ChainResponse("order", "pay" | "ship") AND NOT Init("ship")`,
	`SELECT * FROM * WHERE Executes(<*, LIKE "s%">) OR ExistConcurrent("pay", "ship")`,
}

// A world is a folder of files and its index, which change at random, with the plain truth beside them.
// It tests how an index follows its files, where a [history] tests how it stores their models.
type world struct {
	*testing.T
	random   *rand.Rand
	programs []*ir.Program
	log      []string

	// The project folder holds the root and the index's own folder.
	outside, project, root string
	to                     index.Target
	reading                index.Reading
	// rootIsLost says that the root was renamed and has not been indexed since.
	rootIsLost bool
	// Once both the index and the project have moved, the root is neither beside the
	// index nor where it was. A status cannot be told until the next update.
	indexHasMoved, projectHasMoved bool
	// report is that of the last update.
	report index.Report

	// disk has the files by their names below the root.
	disk map[string]version
	// stored is what the index must hold, by path.
	stored map[string]*truth
}

// A truth is one stored model.
type truth struct {
	// file is the name below the root, or empty for a model from another index.
	file, part string
	// version, reading and facts are those of the last update that found the file.
	version version
	reading index.Reading
	facts   string
	// gone is for a model from another index.
	gone bool
}

func TestAnIndexFollowsItsFiles(t *testing.T) {
	var programs []*ir.Program
	for _, query := range worldQueries {
		program, err := compiler.Compile(query, compiler.Options{})
		must(t, err)
		programs = append(programs, program)
	}
	for seed := range *histories {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			w := newWorld(t, seed, programs)
			for range 40 {
				w.step()
				w.check()
			}
		})
	}
}

func newWorld(t *testing.T, seed uint64, programs []*ir.Program) *world {
	w := &world{T: t, random: rand.New(rand.NewPCG(seed, 15)), programs: programs, disk: map[string]version{}, stored: map[string]*truth{}}
	t.Cleanup(func() {
		if t.Failed() {
			t.Logf("after\n%s", strings.Join(w.log, "\n"))
		}
	})
	var err error
	w.outside, err = filepath.EvalSymlinks(t.TempDir())
	must(t, err)
	w.project = filepath.Join(w.outside, "project")
	w.root = filepath.Join(w.project, "root")
	w.to = index.Target{Folder: new(store.Memory), Limits: tinyLimits, Dir: filepath.Join(w.project, "index")}
	w.to.Limits.SegmentModels = 16
	must(t, os.MkdirAll(w.root, 0o777))
	must(t, os.Mkdir(w.to.Dir, 0o777))
	if seed%3 == 2 {
		w.to.Folder = &newFaultyDisk(t, store.Disk("testdata/v1")).Memory
		w.adopt(w.open(), "", true)
	}
	for range 10 {
		w.put(w.fileName(), w.newVersion())
	}
	w.switchReading(index.EndToEnd * index.Reading(seed%2))
	return w
}

func (w *world) open() *index.Index {
	ix, err := w.to.Open()
	must(w, err)
	return ix
}

// factsOf returns all that an index says of each model, but for what follows from its path.
func (w *world) factsOf(ix *index.Index) map[string]string {
	facts := map[string]string{}
	for m := range ix.Models("/") {
		name, _ := m.Attribute("Name")
		team, _ := m.Attribute("Team")
		text := fmt.Sprintln(name, team, m.Verdict(), m.Reason(), m.Notes())
		if r := m.Relations(); r != nil {
			text += fmt.Sprintln(r.Spellings, r.Always, r.Matrices)
			for _, label := range r.Labels {
				text += fmt.Sprint(m.Properties(label)[index.Role])
			}
		}
		facts[strings.Clone(m.Path())] = text
	}
	for i, program := range w.programs {
		for _, path := range w.matches(ix, program) {
			facts[path] += fmt.Sprint(" query", i)
		}
	}
	return facts
}

func (w *world) matches(ix *index.Index, program *ir.Program) (paths []string) {
	plan, err := runtime.Bind(program, ix, runtime.Options{Unsound: true})
	must(w, err)
	answer, err := plan.Run(w.Context())
	must(w, err)
	for m := range answer.Models() {
		paths = append(paths, strings.Clone(m.Path()))
	}
	return paths
}

// adopt records the models of another index, whose files are not below the root.
func (w *world) adopt(other *index.Index, into string, gone bool) {
	for path, facts := range w.factsOf(other) {
		w.stored[into+path] = &truth{facts: facts, gone: gone}
	}
}

// paths returns those of the stored models that a test picks, sorted.
func (w *world) paths(picks func(*truth) bool) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(w.stored)), func(path string) bool { return !picks(w.stored[path]) })
}

func (w *world) isDeleted(m *truth) bool {
	_, exists := w.disk[m.file]
	return m.file != "" && !exists
}

func (w *world) expectPaths(what string, got, want []string) {
	w.Helper()
	expect(w, what, fmt.Sprintf("%q", got), fmt.Sprintf("%q", want))
}

// check holds the index against the truth.
func (w *world) check() {
	ix := w.open()
	defer ix.Close()
	facts := w.factsOf(ix)
	w.expectPaths("the models", slices.Sorted(maps.Keys(facts)), slices.Sorted(maps.Keys(w.stored)))
	expect(w, "their number", ix.Len(), len(w.stored))
	for path, m := range w.stored {
		expect(w, path, facts[path], m.facts)
	}
	expect(w, "the reading options", ix.Reading(), w.reading)
	w.checkColumns(ix)
	if !w.indexHasMoved || !w.projectHasMoved {
		w.checkStatus(ix)
	}
}

// checkColumns wants conditions on attributes and roles to pick the models that show those values.
func (w *world) checkColumns(ix *index.Index) {
	conditions := map[string]string{}
	if slices.Contains(ix.AttributeNames(), "Team") {
		conditions[`"Team" = "sales" AND CanOccur(GetTasks(), ANY)`] = " Sales "
	}
	if ix.RequireProperties() == nil {
		conditions[`CanOccur(GetTasksWith("Role", "clerk"), ANY)`] = "Clerk"
	}
	for condition, shown := range conditions {
		program, err := compiler.Compile("SELECT * FROM * WHERE "+condition, compiler.Options{})
		must(w, err)
		w.expectPaths(condition, w.matches(ix, program), w.paths(func(m *truth) bool {
			return strings.Contains(m.facts, shown) && !strings.Contains(m.facts, nets.Unreadable.String())
		}))
	}
}

func (w *world) checkStatus(ix *index.Index) {
	status, err := ix.Status(w.Context())
	must(w, err)
	isGone := func(m *truth) bool { return m.gone || w.isDeleted(m) || m.file != "" && w.rootIsLost }
	w.expectPaths("gone", status.Gone, w.paths(isGone))
	w.expectPaths("changed", status.Changed, w.paths(func(m *truth) bool { return !isGone(m) && m.version != w.disk[m.file] }))
	var unknown []string
	for name := range w.disk {
		if !w.rootIsLost && len(w.paths(func(m *truth) bool { return m.file == name })) == 0 {
			unknown = append(unknown, indexPath(name))
		}
	}
	slices.Sort(unknown)
	w.expectPaths("new", status.New, unknown)
	w.expectPaths("outdated", status.Outdated, w.paths(func(m *truth) bool {
		return m.file != "" && !isGone(m) && m.version == w.disk[m.file] && m.reading != w.reading
	}))
}
