// Package modelfile reads the process models in a file, whatever its format,
// as Petri nets, and writes nets for other tools.
package modelfile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// MaxFileSize is the size in bytes of the largest file that is read.
const MaxFileSize = xmltree.MaxSize

// ErrNotModel says that a file is something else, to be passed over.
var ErrNotModel = errors.New("not a process model")

// Options adjust how models are read.
type Options struct {
	// Silent, if set, hides each label in which it finds a match.
	Silent *regexp.Regexp
}

// A Model is one net, process or chain of a file.
type Model struct {
	// Part is empty for a file's only model. Otherwise it is the model's name
	// or id, unique in the file and fit to follow "#" in a path.
	Part string
	// Name is the name that the file gives the model, if any.
	Name string
	// Format is "pnml", "bpmn", "epml" or "aml".
	Format string
	// Net is nil if the model is refused. Verdict and Reason then say why.
	Net     *nets.Net
	Verdict nets.Verdict
	Reason  string
	// Notes are warnings, and simplifications that the translation made.
	Notes []string
}

// Read returns the models of a file, of which there is at least one. They
// share no memory with data. The error is [ErrNotModel] if neither the content
// nor the name suggests a model; any other means that the file is unreadable,
// and gives the place and the cause, for the caller to put after the name.
func Read(name string, data []byte, options Options) ([]Model, error) {
	document, err := xmltree.Parse(data)
	if err != nil {
		if !hasModelExtension(name) && !startsAsModel(data) {
			return nil, ErrNotModel
		}
		return nil, explain(data, err)
	}
	defer document.Release()
	i := slices.IndexFunc(formats, func(f format) bool { return f.recognize(document.Root) })
	if i < 0 {
		if !hasModelExtension(name) {
			return nil, ErrNotModel
		}
		return nil, fmt.Errorf("the root element <%.60s> is not that of PNML, BPMN 2.0, EPML or ARIS AML", document.Root.Name)
	}
	found, err := formats[i].read(document)
	if err != nil {
		return nil, errors.New(strings.Clone(err.Error()))
	}
	if len(found) == 0 {
		found = []reading.Model{{Verdict: nets.Unsound, Reason: "the model is empty"}}
	}
	models := make([]Model, len(found))
	for j, part := range parts(found) {
		m := &found[j]
		models[j] = Model{
			Part: part, Name: m.Name, Format: formats[i].name, Net: m.Net, Verdict: m.Verdict, Reason: m.Reason,
			Notes: slices.Concat(document.Warnings, m.Notes),
		}
		if options.Silent != nil && m.Net != nil {
			hide(m.Net, options.Silent)
		}
		models[j].detach()
	}
	return models, nil
}

func hide(net *nets.Net, silent *regexp.Regexp) {
	for i := range net.Transitions {
		if t := &net.Transitions[i]; t.Label != "" && silent.MatchString(t.Label) {
			t.Name, t.Label = t.Label, ""
		}
	}
}

// parts tells the models of a file apart: by name where no other has it, else
// by id, else by a number.
func parts(models []reading.Model) []string {
	parts := make([]string, len(models))
	if len(models) == 1 {
		return parts
	}
	named := map[string]int{}
	for i := range models {
		parts[i] = asPart(models[i].Name)
		named[parts[i]]++
	}
	copies := map[string]int{}
	for i, name := range parts {
		if name != "" && named[name] == 1 {
			continue
		}
		base := cmp.Or(asPart(models[i].ID), name, strconv.Itoa(i+1))
		for parts[i] = base; named[parts[i]] > 0; {
			copies[base]++
			parts[i] = base + "-" + strconv.Itoa(copies[base])
		}
		named[parts[i]] = 2 // taken, and not as anyone's own name
	}
	return parts
}

// asPart returns a name on one line, or "" if it would read as more of a path.
func asPart(name string) string {
	name = strings.Join(strings.Fields(name), " ")
	if strings.ContainsAny(name, "/#") || strings.ContainsFunc(name, unicode.IsControl) {
		return ""
	}
	return name
}

// detach moves a model's strings out of the file's bytes, into one allocation.
func (m *Model) detach() {
	size := 0
	m.eachString(func(s *string) { size += len(*s) })
	var all strings.Builder
	all.Grow(size)
	m.eachString(func(s *string) {
		if *s == "" {
			*s = "" // even an empty string can point into the file, and pin it
			return
		}
		start := all.Len()
		all.WriteString(*s)
		*s = all.String()[start:]
	})
}

func (m *Model) eachString(visit func(*string)) {
	visit(&m.Part)
	visit(&m.Name)
	visit(&m.Reason)
	for i := range m.Notes {
		visit(&m.Notes[i])
	}
	if m.Net == nil {
		return
	}
	for i := range m.Net.Places {
		visit(&m.Net.Places[i].Name)
	}
	for i := range m.Net.Transitions {
		visit(&m.Net.Transitions[i].Label)
		visit(&m.Net.Transitions[i].Name)
	}
	if d := m.Net.Diagram; d != nil {
		for i := range d.Nodes {
			visit(&d.Nodes[i].ID)
			visit(&d.Nodes[i].Name)
		}
	}
}
