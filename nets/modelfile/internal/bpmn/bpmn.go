// Package bpmn translates the processes of a BPMN 2.0 file to nets.
// docs/bpmn.md describes the translation element by element.
//
// A translation has three stages. It reads one or more pools into scopes of
// nodes, with called processes inlined as subprocesses. It then finds from the
// structure what belongs together: messages and their receivers, throws and
// their catchers, and where tokens can meet. Last it makes the places, and then
// the transitions. Each question about structure errs towards the more general
// encoding, which costs time in the analysis and never exactness. Package
// flowtest checks the result against a token game played on the diagram itself.
package bpmn

import (
	"cmp"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// Recognize reports whether root is that of a BPMN file. WSDL, DMN and CMMN
// call their roots "definitions" too.
func Recognize(root *xmltree.Element) bool {
	if root.Name != "definitions" {
		return false
	}
	undeclared := !strings.Contains(root.Space, ":") // no namespace, or only a prefix
	return strings.Contains(strings.ToLower(root.Space), "bpmn") || undeclared && root.Child("process") != nil
}

// Read returns a model for each process that has a node. With EndToEnd, the
// processes that message flows connect are one model.
func Read(doc *xmltree.Document, options reading.Options) ([]reading.Model, error) {
	r := &reader{Options: options, files: map[*xmltree.Element]*file{}, layouts: newLayouts()}
	f := r.file(reading.File{Root: doc.Root})
	partners := f.partners()
	var models []reading.Model
	for _, e := range doc.Root.Children {
		switch pools := partners[e]; {
		case e.Name == "choreography" && e.Child("sequenceFlow") != nil:
			err := reading.Refuse(nets.Unsupported, "%s", title(e))
			models = append(models, flow.Model(e.Attr("id"), e.Attr("name"), nil, flow.Notes{}, err))
		case len(pools) == 0:
		case len(pools) == 1 || !options.EndToEnd:
			m := r.model(f, e)
			m.Joinable = m.Joinable || len(pools) > 1
			models = append(models, m)
		case e == pools[0]:
			models = append(models, r.joined(f, pools))
		}
	}
	if len(models) == 0 && len(f.keys) > 0 {
		// The file is there to be imported, and only a model can say what it defines.
		models = []reading.Model{{Verdict: nets.Unsound, Reason: "the model is empty", Defines: f.keys}}
	}
	return models, nil
}

// A reader holds what the models of one file share.
type reader struct {
	reading.Options
	// files are the file itself and those that it draws on, by their roots.
	files   map[*xmltree.Element]*file
	layouts *layouts
}

// model translates one process, or several as the pools of one collaboration.
func (r *reader) model(f *file, processes ...*xmltree.Element) reading.Model {
	t := &translation{reader: r, graph: flow.New(nets.BPMN)}
	net, err := t.net(f, processes)
	m := flow.Model(processes[0].Attr("id"), f.processName(processes[0]), net, t.notes, err)
	m.Defines = slices.Clip(f.keys)
	for _, e := range processes {
		m.Defines = append(m.Defines, processKeys(e)...)
		if net == nil {
			m.Labels = append(m.Labels, labels(e)...)
		}
	}
	m.Needs, m.Calls, m.Joinable, m.Discards = distinct(t.needs), distinct(t.calls), t.joinable, t.discards
	return m
}

func (r *reader) joined(f *file, processes []*xmltree.Element) reading.Model {
	m := r.model(f, processes...)
	var ids, names []string
	for _, e := range processes {
		pool := r.model(f, e)
		m.Apart = append(m.Apart, pool)
		ids, names = append(ids, pool.ID), append(names, cmp.Or(pool.Name, pool.ID))
	}
	m.ID, m.Name = strings.Join(ids, "+"), strings.Join(names, " + ")
	return m
}

// labels returns the names of the activities and events of a process.
func labels(process *xmltree.Element) []string {
	var names []string
	eachInside(process, func(e *xmltree.Element) {
		if isFlowNode(e) && nodeKinds[e.Name].shape < nets.XorGateway && nameOf(e) != "" {
			names = append(names, nameOf(e))
		}
	})
	return names
}

func distinct(texts []string) []string {
	slices.Sort(texts)
	return slices.Compact(texts)
}
