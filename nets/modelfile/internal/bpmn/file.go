package bpmn

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// A file holds what processes refer to outside themselves.
type file struct {
	// Path is empty for the file that is being read.
	reading.File
	// roots are the top-level elements, such as errors and event definitions.
	roots map[string]*xmltree.Element
	// keys are those of its definitions, and processes has those with content by their keys.
	keys      []string
	processes map[string][]*xmltree.Element
	imports   []*xmltree.Element
	// participants has the pool of each process, by the ID of that.
	participants map[string]*xmltree.Element
	// elements has the pools and all that processes hold, and processOf the process of each.
	elements  map[string]*xmltree.Element
	processOf map[*xmltree.Element]*xmltree.Element
	// associations are listed under the IDs of both of their ends.
	associations map[string][]*xmltree.Element

	messages []message
	// messaging is the set of elements at an end of a message flow.
	messaging map[*xmltree.Element]bool

	layouts *layouts
}

func (r *reader) file(parsed reading.File) *file {
	if f := r.files[parsed.Root]; f != nil {
		return f
	}
	f := &file{
		File: parsed, keys: definitionKeys(parsed.Root), layouts: r.layouts,
		roots: map[string]*xmltree.Element{}, processes: map[string][]*xmltree.Element{},
		participants: map[string]*xmltree.Element{}, elements: map[string]*xmltree.Element{},
		processOf: map[*xmltree.Element]*xmltree.Element{}, associations: map[string][]*xmltree.Element{},
		messaging: map[*xmltree.Element]bool{},
	}
	r.files[parsed.Root] = f
	for _, e := range parsed.Root.Children {
		if id := localID(e.Attr("id")); id != "" {
			f.roots[id] = e
		}
		if kind := e.Attr("importType"); e.Name == "import" && (kind == "" || strings.Contains(strings.ToLower(kind), "bpmn")) {
			f.imports = append(f.imports, e)
		}
	}
	for process := range parsed.Root.All("process") {
		eachInside(process, func(e *xmltree.Element) { f.list(e, process) })
		if io := process.Child("ioSpecification"); io != nil {
			eachInside(io, func(e *xmltree.Element) { f.list(e, process) })
		}
		if hasContent(process) {
			for _, key := range processKeys(process) {
				f.processes[key] = append(f.processes[key], process)
			}
		}
	}
	for collaboration := range parsed.Root.All("collaboration") {
		for _, e := range collaboration.Children {
			id := localID(e.Attr("processRef"))
			if f.list(e, f.roots[id]); id != "" && nameOf(f.participants[id]) == "" {
				f.participants[id] = e
			}
		}
	}
	f.readMessages()
	return f
}

func (f *file) list(e, process *xmltree.Element) {
	if id := localID(e.Attr("id")); id != "" && f.elements[id] == nil {
		f.elements[id], f.processOf[e] = e, process
	}
	for _, child := range e.Children {
		// Bonita refers to definitions that stand inside events.
		if _, isTrigger := triggerKinds[child.Name]; isTrigger && child.Attr("id") != "" {
			id := localID(child.Attr("id"))
			f.roots[id] = cmp.Or(f.roots[id], child)
		}
	}
	if e.Name == "association" {
		for _, side := range [...]string{"sourceRef", "targetRef"} {
			if id := localID(e.Attr(side)); id != "" {
				f.associations[id] = append(f.associations[id], e)
			}
		}
	}
}

func (f *file) poolName(process *xmltree.Element) string {
	return nameOf(f.participants[localID(process.Attr("id"))])
}

func (f *file) processName(process *xmltree.Element) string {
	return cmp.Or(nameOf(process), f.poolName(process))
}

// drawing returns the shape or the line of an element.
func (f *file) drawing(e *xmltree.Element) drawing { return f.layouts.of(f.Root).drawingOf(e) }

// find returns the files that may define a key, and records that the model depends on them.
func (t *translation) find(key string) []*file {
	t.needs = append(t.needs, key)
	if t.Find == nil {
		return nil
	}
	var files []*file
	for _, parsed := range t.Find(key) {
		files = append(files, t.file(parsed))
	}
	return files
}

// A definition is a top-level element, with its file.
type definition struct {
	*xmltree.Element
	file *file
}

// resolve returns what a reference may name: an element of the same file, or
// else one of each file that fits an import. Its location fits better than its namespace.
func (t *translation) resolve(f *file, reference string) []definition {
	id := localID(reference)
	if e := f.roots[id]; e != nil {
		return []definition{{e, f}}
	}
	if id == "" || len(f.imports) == 0 {
		return nil
	}
	var byLocation, byNamespace []definition
	for _, other := range t.find(definitionKey(id)) {
		located := func(e *xmltree.Element) bool {
			return strings.EqualFold(path.Base(strings.ReplaceAll(e.Attr("location"), `\`, "/")), path.Base(other.Path))
		}
		named := func(e *xmltree.Element) bool { return e.Attr("namespace") == other.Root.Attr("targetNamespace") }
		switch e := other.roots[id]; {
		case e == nil:
		case slices.ContainsFunc(f.imports, located):
			byLocation = append(byLocation, definition{e, other})
		case slices.ContainsFunc(f.imports, named):
			byNamespace = append(byNamespace, definition{e, other})
		}
	}
	if len(byLocation) > 0 {
		return byLocation
	}
	return byNamespace
}
