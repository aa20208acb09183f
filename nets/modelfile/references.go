package modelfile

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/aml"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/resolve"
	"github.com/pqlc/pqlc/nets/modelfile/internal/epc"
	"github.com/pqlc/pqlc/nets/modelfile/internal/epml"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
)

// A ReferenceKind is "call", "message" or "signal".
type ReferenceKind = reading.ReferenceKind

// CallReference is the kind of a call activity, and of a link in an EPC.
const CallReference = reading.Call

// A BrokenReference is a call that names no process or several, or a message or signal that nothing catches.
type BrokenReference struct {
	// Path is that of the model, and File the one on disk.
	Path, File string
	Kind       ReferenceKind
	// Name is what the node names, as the file spells it.
	Name, Reason string
	// Node is the ID of the node. Line is where File has it, or zero if that is unknown.
	Node string
	Line int
}

// A ReferenceCheck matches the references of models that were read with [Options.References].
// Its zero value is empty. It is not safe for concurrent use.
type ReferenceCheck struct {
	uses    []placedUse
	targets map[string][]placedTarget
}

// modelReferences are a model's share of the references of its document, which is a file or an entry of a container.
type modelReferences struct {
	uses []reading.Use
	// document is shared by all of its models. The first of them holds the targets.
	document *reading.References
	first    bool
}

type placedUse struct {
	reading.Use
	path, file string
	document   *reading.References
}

type placedTarget struct {
	reading.Target
	file     string
	document *reading.References
}

// addReferences gives each model the uses of its own nodes.
func (s *source) addReferences(found []reading.Model, models []Model) {
	document := new(s.references())
	byID := map[string]*Model{}
	for i := range models {
		models[i].references = modelReferences{document: document, first: i == 0}
	}
	for i := range found {
		byID[found[i].ID] = &models[i]
	}
	// The texts are copied, since they point into the file's bytes.
	for _, use := range document.Uses {
		m := cmp.Or(byID[use.Model], &models[0])
		use.Model, use.Name, use.Node, use.Title = "", strings.Clone(oneLine(use.Name)), strings.Clone(use.Node), strings.Clone(use.Title)
		m.references.uses = append(m.references.uses, use)
	}
	document.Uses = nil
	for i := range document.Targets {
		document.Targets[i].Name = strings.Clone(document.Targets[i].Name)
	}
}

func (s *source) references() reading.References {
	root := s.document.Root
	switch drawn := s.bpmn(); {
	case drawn != nil:
		return resolve.Open(drawn).References()
	case epml.Recognize(root):
		return epc.Format(epml.Chains).References(root, nil)
	case aml.Recognize(root):
		return epc.Format(aml.Chains).References(root, aml.OtherModels(root))
	}
	return reading.References{}
}

// Add takes in a model, with its path and its file.
func (c *ReferenceCheck) Add(m *Model, path, file string) {
	r := &m.references
	for _, use := range r.uses {
		c.uses = append(c.uses, placedUse{use, path, file, r.document})
	}
	if !r.first {
		return
	}
	if c.targets == nil {
		c.targets = map[string][]placedTarget{}
	}
	for _, target := range r.document.Targets {
		c.targets[target.Key] = append(c.targets[target.Key], placedTarget{target, file, r.document})
	}
}

// Len returns the number of calls and throws.
func (c *ReferenceCheck) Len() int { return len(c.uses) }

// Broken returns the references that lead nowhere or are ambiguous, by path and line.
func (c *ReferenceCheck) Broken(ctx context.Context) (broken []BrokenReference, _ error) {
	names := nearNames{targets: c.targets, known: map[[2]string]string{}}
	for _, use := range c.uses {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if reason := c.fault(&use, &names); reason != "" {
			broken = append(broken, BrokenReference{use.path, use.file, use.Kind, use.Name, reason, use.Node, use.Line})
		}
	}
	slices.SortStableFunc(broken, func(a, b BrokenReference) int {
		return cmp.Or(strings.Compare(a.Path, b.Path), strings.Compare(a.File, b.File), a.Line-b.Line)
	})
	return broken, nil
}

// fault says what is wrong with a use, or returns "".
func (c *ReferenceCheck) fault(use *placedUse, names *nearNames) string {
	switch found := c.find(use); {
	case len(found) == 1, len(found) > 1 && use.Kind != reading.Call:
		return ""
	case len(found) > 1:
		return fmt.Sprintf("%s calls %q, but %d processes have that ID or name, in %s", use.Title, use.Name, len(found), filesOf(found))
	case use.Name == "":
		return use.Title + " does not say which process it calls"
	case use.Kind == reading.Call:
		return fmt.Sprintf("%s calls %q, but none of the files has such a process%s", use.Title, use.Name, names.hint(use))
	}
	return fmt.Sprintf("%s throws the %s %q, but none of the files catches it%s", use.Title, use.Kind, use.Name, names.hint(use))
}

// find returns the targets of the first key that has any. As when calls are followed, the use's own document comes first.
func (c *ReferenceCheck) find(use *placedUse) []placedTarget {
	for _, key := range use.Keys {
		all := c.targets[key]
		if len(all) > 1 && use.Kind == reading.Call {
			own := slices.DeleteFunc(slices.Clone(all), func(t placedTarget) bool { return t.document != use.document })
			if len(own) > 0 {
				return own
			}
		}
		if len(all) > 0 {
			return all
		}
	}
	return nil
}

func filesOf(targets []placedTarget) string {
	const named = 3
	var files []string
	for _, t := range targets {
		files = append(files, t.file)
	}
	slices.Sort(files)
	if files = slices.Compact(files); len(files) > named {
		return fmt.Sprintf("%s and %d more", strings.Join(files[:named], ", "), len(files)-named)
	}
	return strings.Join(files, ", ")
}

// nearNames suggests what a use may have meant. It remembers each answer, by kind and name.
type nearNames struct {
	targets map[string][]placedTarget
	known   map[[2]string]string
}

// longestNearName bounds, in bytes, a name for which a near one is sought: comparing two costs the product of their lengths.
const longestNearName = 200

// hint names the target that is the fewest edits away, if those change at most two fifths of the longer name.
func (n *nearNames) hint(use *placedUse) string {
	question := [2]string{string(use.Kind), use.Name}
	if hint, ok := n.known[question]; ok || len(use.Name) > longestNearName {
		return hint
	}
	wanted, nearest, least := nets.Normalize(use.Name), "", longestNearName
	for _, targets := range n.targets {
		for _, t := range targets {
			gap := len(t.Name) - len(wanted)
			if t.Kind != use.Kind || t.Name == "" || max(gap, -gap) > min(least*utf8.UTFMax, len(wanted)) {
				continue
			}
			name := nets.Normalize(t.Name)
			edits := levenshtein.ComputeDistance(wanted, name)
			isNear := 5*edits <= 2*max(utf8.RuneCountInString(wanted), utf8.RuneCountInString(name))
			if isNear && (edits < least || edits == least && t.Name < nearest) {
				nearest, least = t.Name, edits
			}
		}
	}
	n.known[question] = ""
	if nearest != "" {
		n.known[question] = fmt.Sprintf("; did you mean %q?", nearest)
	}
	return n.known[question]
}
