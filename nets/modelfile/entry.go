package modelfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/nets"
)

// An Entry is a file of an archive, or a row of a table, that may hold models.
type Entry struct {
	// Part is unique in the container, never empty, and fit to follow "#" in a path.
	Part string
	// Name and Data are as for [Read].
	Name string
	Data []byte
	// Attributes are what the container says of the entry's models.
	Attributes []Attribute

	// title is the name that the container gives the entry's models.
	title string
	// isDiagram is set if the container says that the entry is a Signavio diagram.
	isDiagram bool
	// line is where the entry starts, if it is a row of a table.
	line int
	// err says why the entry's data could not be read.
	err error
}

// Read returns the models of an entry: none if it is no model after all, and an
// unreadable one for a fault. Where there are several, each part is the entry's,
// a colon, and the model's own. Entries may be read side by side.
func (e *Entry) Read(options Options) []Model {
	if e.line > 0 {
		options.Library = nil // a table is too large to search for the other end of a link
	}
	var models []Model
	err := e.err
	if err == nil && e.isDiagram {
		models, err = readFile(parseDiagram, e.Name, e.Data, options)
	} else if err == nil {
		models, err = readFile(parse, e.Name, e.Data, options)
	}
	if errors.Is(err, ErrNotModel) {
		return nil
	}
	if err != nil {
		if e.line > 0 && e.err == nil {
			err = fmt.Errorf("in the JSON of line %d: %w", e.line, err)
		}
		models = []Model{{Verdict: nets.Unreadable, Reason: err.Error()}}
	}
	e.adopt(models)
	return models
}

// adopt gives an entry's models the parts, names and attributes that they have in the container.
func (e *Entry) adopt(models []Model) {
	for i := range models {
		m := &models[i]
		if m.Part != "" {
			m.Part = ":" + m.Part
		}
		m.Part, m.Name, m.Attributes = e.Part+m.Part, cmp.Or(e.title, m.Name), slices.Clone(e.Attributes)
		if e.line > 0 {
			m.Links.Defines, m.Links.Needs, m.Links.Calls = nil, nil, nil
		}
		for j := range m.references.uses {
			m.references.uses[j].Line = e.line
		}
		if m.Net != nil {
			e.relocate(m.Net)
		}
		m.Links.again.then(func(simpler *Model) {
			if simpler.Net != nil {
				e.relocate(simpler.Net)
			}
			if e.line > 0 {
				simpler.Links.Needs = nil
			}
		})
		e.adopt(m.Links.Apart)
	}
}

// entryPrefix starts the path of an archive's entry in a [Library].
const entryPrefix = "#"

// relocate gives each node the line of its row in a table. In an archive, nodes get no line.
func (e *Entry) relocate(net *nets.Net) {
	for i := range net.Transitions {
		if t := &net.Transitions[i]; t.Line != 0 {
			t.Line = int32(e.line)
		}
	}
	if net.Diagram == nil {
		return
	}
	for _, nodes := range [...][]nets.Node{net.Diagram.Nodes, net.Diagram.Surroundings} {
		for i := range nodes {
			if n := &nodes[i]; n.File == "" || strings.HasPrefix(n.File, entryPrefix) {
				n.File, n.Line = "", int32(e.line)
			}
		}
	}
}
