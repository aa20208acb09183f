package index_test

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"

	"golang.org/x/text/unicode/norm"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/index/internal/indextest"
	"github.com/pqlc/pqlc/index/internal/store"
)

// The names are prefixes of each other, look like parts or escapes, or are not in NFC.
var (
	awkwardFolders = []string{"/", "/C", "/C#", "/C/C", "/a.pnml#x", "/Pru\u0308fung", "/50%E9 off", strayFolder()}
	awkwardFiles   = []string{"a.pnml", "a.pnml.pnml", "b c.bpmn", "C#.bpmn", "e\u0301.bpmn"}
)

// strayFolder has a name that is not UTF-8, where the system allows one.
func strayFolder() string {
	if runtime.GOOS != "linux" {
		return "/cafe"
	}
	return "/caf\xe9"
}

func indexPath(name string) string { return strings.ReplaceAll(name, "\xe9", "%E9") }

func oneOf[T any](w *world, from ...T) T { return from[w.random.IntN(len(from))] }

func (w *world) note(format string, arguments ...any) {
	w.log = append(w.log, fmt.Sprintf(format, arguments...))
}

func (w *world) fileName() string {
	return path.Join(oneOf(w, awkwardFolders...), oneOf(w, awkwardFiles...))
}

func (w *world) newVersion() version {
	steps := func(choices ...string) (text string) {
		for range 1 + w.random.IntN(3) {
			text += " " + oneOf(w, append(choices, "order", "pay", "ship")...)
		}
		return text
	}
	net := func() string { return steps("pay|ship", "pay&ship") }
	// A process mostly has a new id, and calls those that are on disk.
	ids, calls := []string{fmt.Sprint("p", len(w.log))}, []string{"Clerk.pay"}
	for _, name := range slices.Sorted(maps.Keys(w.disk)) {
		if _, rest, isProcess := strings.Cut(w.disk[name].content, `<process id="`); isProcess {
			id, _, _ := strings.Cut(rest, `"`)
			ids, calls = append(ids, id), append(calls, ">"+id, ">"+id)
		}
	}
	process := indextest.BPMN(oneOf(w, ids[0], ids[0], oneOf(w, ids...)), steps(calls...))
	content := oneOf(w, process, process, process, pnml(net()), pnml(net()+" ! pay"),
		pnml("one:"+net(), "two:"+net()), pnml("two:"+net(), "three:"+net()), "<pnml")
	return version{content, oneOf(w, "", "Sales", "Audit")}
}

// put writes a file, or deletes it for the zero version, and brings its folder's attributes in line.
func (w *world) put(name string, v version) {
	w.note("put %q %d %q", name, len(v.content), v.team)
	if v == (version{}) {
		delete(w.disk, name)
		must(w, os.Remove(filepath.Join(w.root, name)))
	} else {
		if w.disk[name].content != v.content {
			files{name: v.content}.Write(w, w.root)
		}
		w.disk[name] = v
	}
	table := "File,Team\n"
	for _, other := range slices.Sorted(maps.Keys(w.disk)) {
		if path.Dir(other) == path.Dir(name) {
			table += path.Base(other) + "," + w.disk[other].team + "\n"
		}
	}
	files{path.Join(path.Dir(name), "attributes.csv"): table}.Write(w, w.root)
}

func (w *world) step() {
	names, own := slices.Sorted(maps.Keys(w.disk)), w.paths(func(m *truth) bool { return m.file != "" })
	if len(names) < 3 || len(own) < 3 {
		w.put(w.fileName(), w.newVersion())
		w.update(defaults)
		return
	}
	name, at := oneOf(w, names...), oneOf(w, own...)
	oneOf(w,
		func() { w.put(w.fileName(), w.newVersion()) },
		func() { w.put(name, w.newVersion()) },
		func() { w.put(name, version{w.disk[name].content, w.newVersion().team}) },
		func() { w.put(name, version{}) },
		func() { w.rename(name, w.fileName()) },
		func() { w.renameFolder(path.Dir(name), oneOf(w, awkwardFolders...)) },
		oneOf(w, w.renameRoot, w.renameRoot, w.moveIndex, w.moveIndex, w.moveProject),
		oneOf(w, w.renameRoot, w.moveIndex, w.merge, w.compact),
		func() { w.update(defaults) },
		func() { w.update(pruning) },
		func() { w.switchReading(oneOf(w, index.EndToEnd, index.EndToEnd, index.Completed)) },
		func() { w.move(w.locationOf(at)) },
		func() { oneOf(w, w.move, w.remove)(w.locationOf(at)) },
	)()
}

func (w *world) rename(from, to string) {
	if v := w.disk[from]; from != to {
		w.put(to, v)
		w.put(from, version{})
	}
}

func (w *world) renameFolder(from, to string) {
	for _, name := range slices.Sorted(maps.Keys(w.disk)) {
		if path.Dir(name) == from {
			w.rename(name, path.Join(to, path.Base(name)))
		}
	}
}

// moveFolder moves a folder to a new place below another, at one of two depths.
func (w *world) moveFolder(what string, folder *string, below string) {
	to := filepath.Join(below, oneOf(w, "", "deeper"), fmt.Sprint(what, len(w.log)))
	w.note("move the %s to %s", what, to[len(w.outside):])
	must(w, os.MkdirAll(filepath.Dir(to), 0o777))
	must(w, os.Rename(*folder, to))
	*folder = to
}

func (w *world) renameRoot() {
	w.moveFolder("root", &w.root, w.project)
	w.rootIsLost = true
}

func (w *world) moveIndex() {
	w.moveFolder("index", &w.to.Dir, w.project)
	w.indexHasMoved = true
}

func (w *world) moveProject() {
	before := w.project
	w.projectHasMoved = true
	w.moveFolder("project", &w.project, w.outside)
	w.root, w.to.Dir = w.project+w.root[len(before):], w.project+w.to.Dir[len(before):]
}

// write does a write, and now and then first one that is killed part way, with the power cut.
func (w *world) write(do func(index.Target) error) {
	if w.random.IntN(3) > 0 {
		must(w, do(w.to))
		expectNoLeftovers(w, w.to.Folder)
		return
	}
	on := func(folder store.Folder) index.Target { to := w.to; to.Folder = folder; return to }
	clean, killed := newFaultyDisk(w.T, w.to.Folder), newFaultyDisk(w.T, w.to.Folder)
	must(w, do(on(clean)))
	// The last operations, around the commit, are the telling ones.
	killed.failAt, killed.keepFailing = max(1, clean.operations-w.random.IntN(oneOf(w, 12, clean.operations))), true
	w.note("  killed at operation %d of %d", killed.failAt, clean.operations)
	report := w.report
	if err := do(on(killed)); err != nil && !errors.Is(err, syscall.ENOSPC) {
		w.Fatal(err)
	}
	w.report = report
	before := stateOf(w.T, w.to.Folder)
	w.to.Folder = oneOf(w, killed.powerCuts(w.T)...)
	if state := stateOf(w.T, w.to.Folder); state == before {
		must(w, do(w.to))
	} else {
		expect(w, "the index after the kill", state, stateOf(w.T, &clean.Memory))
	}
}

func (w *world) switchReading(option index.Reading) {
	options := index.Options{With: option &^ w.reading, Without: option & w.reading, Prune: oneOf(w, true, false)}
	w.reading ^= option
	w.update(options)
}

func (w *world) update(options index.Options) {
	w.note("update with %v, prune %t", w.reading, options.Prune)
	w.write(func(to index.Target) (err error) { w.report, err = to.Update(options, w.root); return err })
	w.rootIsLost, w.indexHasMoved, w.projectHasMoved = false, false, false
	gone := w.paths(w.isDeleted)
	if options.Prune {
		maps.DeleteFunc(w.stored, func(_ string, m *truth) bool { return w.isDeleted(m) })
		gone = nil
	}
	w.expectPaths("the report's gone models", w.report.Gone, gone)

	fresh, _, err := index.Load(w.Context(), []string{w.root}, index.Options{With: w.reading})
	must(w, err)
	facts := w.factsOf(fresh)
	for name, v := range w.disk {
		previous := w.paths(func(m *truth) bool { return m.file == name })
		home, at := w.homeOf(name, previous), map[string]string{}
		for _, path := range previous {
			at[w.stored[path].part] = path
			delete(w.stored, path)
		}
		for path := range facts {
			if part, ok := strings.CutPrefix(path, indexPath(name)); ok && slices.Contains([]string{"", "#one", "#two", "#three"}, part) {
				w.stored[cmp.Or(at[part], home+part)] = &truth{file: name, part: part, version: v, reading: w.reading, facts: facts[path]}
			}
		}
	}
}

// homeOf returns where a file's new models go: beside the others, if those were moved as one.
func (w *world) homeOf(name string, previous []string) string {
	var homes []string
	for _, path := range previous {
		home, keepsItsPart := strings.CutSuffix(path, w.stored[path].part)
		if !keepsItsPart {
			return indexPath(name)
		}
		homes = append(homes, home)
	}
	if homes = slices.Compact(homes); len(homes) == 1 {
		return homes[0]
	}
	return indexPath(name)
}

// locationOf returns a model's path, its file or its folder, with the models that are there.
func (w *world) locationOf(model string) (location string, models []string) {
	location = oneOf(w, model, strings.TrimSuffix(model, w.stored[model].part), path.Dir(model))
	if location == "/" {
		location = model
	}
	for at, m := range w.stored {
		if at == location || at == location+m.part || strings.HasPrefix(at, location+"/") {
			models = append(models, at)
		}
	}
	return location, models
}

func (w *world) move(location string, models []string) {
	target := fmt.Sprint("/moved", len(w.log), oneOf(w, "", "/", "#"))
	w.note("mv %q %q", location, target)
	w.write(func(to index.Target) error { _, err := to.Move(norm.NFC.String(location), target); return err })
	if strings.HasSuffix(target, "/") {
		target += path.Base(location)
	}
	for _, at := range models {
		w.stored[target+at[len(location):]] = w.stored[at]
		delete(w.stored, at)
	}
}

func (w *world) remove(location string, models []string) {
	w.note("rm %q", location)
	w.write(func(to index.Target) error { _, err := to.Remove(norm.NFC.String(location)); return err })
	for _, at := range models {
		delete(w.stored, at)
	}
}

func (w *world) compact() {
	w.note("compact")
	w.write(index.Target.Compact)
}

// merge takes in a new index, or one of the first release whose files are elsewhere.
func (w *world) merge() {
	into := fmt.Sprint("/merged", len(w.log))
	other := newProject(w.T, files{"m.pnml": pnml("order pay|ship")})
	old := w.reading == 0 && oneOf(w, true, false)
	w.note("merge into %s, of the first release: %t", into, old)
	if old {
		must(w, os.RemoveAll(other.models))
		must(w, os.CopyFS(other.dir, os.DirFS("testdata/v1")))
	} else {
		other.update(index.Options{With: w.reading}, "1 stored")
	}
	w.write(func(to index.Target) error { _, err := to.Merge(index.Options{Into: into}, other.dir); return err })
	w.adopt(other.open(), into, false)
}
