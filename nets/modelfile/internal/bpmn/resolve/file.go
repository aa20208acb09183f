package resolve

import (
	"path"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
)

// A File is a diagram, with the tables by which its references are looked up.
type File struct {
	*diagram.File
	// path is empty for the file that is being read.
	path string
	// processes has those with content, by their keys.
	processes map[string][]*diagram.Process
	// poolNames has the name of each process's participant, by the ID of the process.
	poolNames map[string]string
	// associations are listed under the IDs of both of their ends.
	associations map[string][]*diagram.Association
	// signalFlows lead from the throw of a signal to its catchers in other processes.
	messageFlows, signalFlows []messageEnds
	// These two are made when they are first asked for.
	partners   map[*diagram.Process][]*diagram.Process
	causeGraph *causes
	// messaging is the set of nodes at an end of a message flow.
	messaging map[*diagram.Node]bool
	// opened has the other files that models of this one have looked into.
	opened map[*diagram.File]*File
}

// Open makes the tables of a file.
func Open(d *diagram.File) *File {
	f := &File{
		File: d, processes: map[string][]*diagram.Process{}, poolNames: map[string]string{},
		associations: map[string][]*diagram.Association{}, messaging: map[*diagram.Node]bool{}, opened: map[*diagram.File]*File{},
	}
	for _, p := range d.Processes {
		if p.HasContent() {
			for _, key := range ProcessKeys(p) {
				f.processes[key] = append(f.processes[key], p)
			}
		}
	}
	for _, pool := range d.Participants {
		if pool.Process != "" && f.poolNames[pool.Process] == "" {
			f.poolNames[pool.Process] = pool.Name
		}
	}
	for _, a := range d.Associations {
		for _, id := range a.Ends {
			if id != "" {
				f.associations[id] = append(f.associations[id], a)
			}
		}
	}
	f.findMessageEnds()
	f.findSignalFlows()
	return f
}

// PoolName returns the name of the participant that performs a process, if any.
func (f *File) PoolName(p *diagram.Process) string { return f.poolNames[p.Key()] }

// These are the keys by which one file names what another defines.
func processKey(id string) string     { return "process " + id }
func nameKey(name string) string      { return "name " + nets.Normalize(name) }
func declarationKey(id string) string { return "definition " + id }

// ProcessKeys returns the keys by which a call can name a process.
func ProcessKeys(p *diagram.Process) []string {
	var keys []string
	if p.Key() != "" {
		keys = append(keys, processKey(p.Key()))
	}
	if nets.Normalize(p.Name) != "" {
		keys = append(keys, nameKey(p.Name))
	}
	return keys
}

// ExportKeys returns the keys of the declarations that other files can import.
func ExportKeys(d *diagram.File) []string {
	var keys []string
	for _, id := range d.Exports {
		keys = append(keys, declarationKey(id))
	}
	return keys
}

// find returns the other files that may define a key, and records that the model depends on them.
func (r *resolver) find(from *File, key string) []*File {
	r.links.Needs = append(r.links.Needs, key)
	if r.options.Find == nil {
		return nil
	}
	var files []*File
	for _, other := range r.options.Find(key) {
		if other.BPMN == nil {
			continue
		}
		if from.opened[other.BPMN] == nil {
			f := Open(other.BPMN)
			f.path, f.opened, from.opened[other.BPMN] = other.Path, from.opened, f
		}
		files = append(files, from.opened[other.BPMN])
	}
	return files
}

// A declaration is a top-level element, with its file.
type declaration struct {
	*diagram.Declaration
	file *File
}

// declarations returns what an ID may name: an element of the same file, or else one
// of each file that fits an import. An import's location fits better than its namespace.
func (r *resolver) declarations(f *File, id string) []declaration {
	if d := f.Declarations[id]; d != nil {
		return []declaration{{d, f}}
	}
	if id == "" || len(f.Imports) == 0 {
		return nil
	}
	var byLocation, byNamespace []declaration
	for _, other := range r.find(f, declarationKey(id)) {
		located := func(i diagram.Import) bool {
			return strings.EqualFold(path.Base(strings.ReplaceAll(i.Location, `\`, "/")), path.Base(other.path))
		}
		named := func(i diagram.Import) bool { return i.Namespace == other.Namespace }
		switch d := other.Declarations[id]; {
		case d == nil:
		case slices.ContainsFunc(f.Imports, located):
			byLocation = append(byLocation, declaration{d, other})
		case slices.ContainsFunc(f.Imports, named):
			byNamespace = append(byNamespace, declaration{d, other})
		}
	}
	if len(byLocation) > 0 {
		return byLocation
	}
	return byNamespace
}
