package bpmn

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// The keys by which one file names what another defines.
func processKey(id string) string    { return "process " + id }
func nameKey(name string) string     { return "name " + nets.Normalize(name) }
func definitionKey(id string) string { return "definition " + id }

// Keys returns the keys that a file defines, each once.
func Keys(root *xmltree.Element) []string {
	keys := definitionKeys(root)
	for e := range root.All("process") {
		if hasContent(e) {
			keys = append(keys, processKeys(e)...)
		}
	}
	slices.Sort(keys)
	return slices.Compact(keys)
}

func processKeys(process *xmltree.Element) []string {
	var keys []string
	if id := localID(process.Attr("id")); id != "" {
		keys = append(keys, processKey(id))
	}
	if name := process.Attr("name"); nets.Normalize(name) != "" {
		keys = append(keys, nameKey(name))
	}
	return keys
}

// definitionKeys lists the top-level elements that bear on a process that imports them.
func definitionKeys(root *xmltree.Element) []string {
	var keys []string
	for _, e := range root.Children {
		_, isTrigger := triggerKinds[e.Name]
		if isTrigger || slices.Contains([]string{"error", "escalation", "resource", "dataStore"}, e.Name) {
			keys = append(keys, definitionKey(localID(e.Attr("id"))))
		}
	}
	return keys
}
