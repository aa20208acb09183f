// Package bpmn reads the processes of a BPMN 2.0 file as nets, in three stages.
// Each is a package below this one, and a function from one value to the next:
//
//	diagram.Read    XML                to a diagram.File: what the file says
//	resolve.Pools   a diagram.File     to a resolve.Model: what refers to what, and what is assumed
//	translate.Net   a resolve.Model    to a nets.Net: places and transitions
//
// With stable data, package stabledata then adds the values of variables to the net.
// Package drawing holds positions and looks. In each stage a construct is in the
// file that has its BPMN name. So a boundary event is read, resolved and translated
// in the three files named boundaryevent.go.
// docs/internals/bpmn.md explains the encodings.
package bpmn

import (
	"cmp"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/resolve"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/stabledata"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/translate"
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

// Read returns the [Models] of an XML file.
func Read(doc *xmltree.Document, options reading.Options) ([]reading.Model, error) {
	return Models(diagram.Read(doc.Root), options), nil
}

// Models returns a model for each process that has a node. With EndToEnd, the
// processes that message flows or signals connect are one model.
func Models(d *diagram.File, options reading.Options) []reading.Model {
	f := resolve.Open(d)
	partners := f.Partners()
	if only := options.Only; only != nil {
		pools := d.Processes[only.Position : only.Position+1]
		if !only.IsAlone {
			pools = partners[pools[0]]
		}
		return []reading.Model{model(f, options, pools...)}
	}
	var models []reading.Model
	for _, p := range d.Processes {
		switch pools := partners[p]; {
		case p.Type == "choreography":
			err := reading.Refuse(nets.Unsupported, "%s", flow.Title(p.Type, p.ID, p.Name))
			models = append(models, flow.Model(p.ID, p.Name, nil, flow.Notes{}, err))
		case len(pools) == 0:
		case len(pools) == 1 || !options.EndToEnd:
			m := model(f, options, p)
			m.Joinable = m.Joinable || len(pools) > 1
			models = append(models, m)
		case p == pools[0]:
			models = append(models, joined(f, options, pools))
		}
	}
	if keys := resolve.ExportKeys(d); len(models) == 0 && len(keys) > 0 {
		// The file is there to be imported, and only a model can say what it defines.
		models = []reading.Model{{Verdict: nets.Unsound, Reason: "the model is empty", Defines: keys}}
	}
	return models
}

// model reads one process, or several as the pools of one collaboration.
func model(f *resolve.File, options reading.Options, pools ...*diagram.Process) reading.Model {
	var net *nets.Net
	var notes flow.Notes
	var discards []int
	details := options.NewDetails()
	resolved, links, err := resolve.Pools(f, pools, options, details)
	if err == nil {
		notes = resolved.Notes
		net, discards, err = translate.Net(resolved)
	}
	if err == nil && options.StableData {
		err = stabledata.Stabilise(net, details, &notes)
	}
	m := flow.Model(pools[0].ID, cmp.Or(pools[0].Name, f.PoolName(pools[0])), net, notes, err)
	m.Defines, m.Needs, m.Calls, m.Joinable, m.Discards = links.Defines, links.Needs, links.Calls, links.Joinable, discards
	m.Details = details.Met
	if m.Details != nil {
		m.Selection = reading.Selection{Position: slices.Index(f.Processes, pools[0]), IsAlone: len(pools) == 1}
	}
	if options.Only != nil {
		m.Callees = calleesAlone(links.Callees, options)
	}
	if m.Net == nil {
		m.Labels = labels(pools)
	}
	return m
}

func calleesAlone(callees map[reading.Detail]resolve.Callee, options reading.Options) map[reading.Detail]func() *nets.Net {
	options.Only = &reading.Selection{Keeps: func(reading.Detail) bool { return false }}
	alone := map[reading.Detail]func() *nets.Net{}
	for detail, c := range callees {
		alone[detail] = func() *nets.Net { return model(c.File, options, c.Process).Net }
	}
	return alone
}

func joined(f *resolve.File, options reading.Options, pools []*diagram.Process) reading.Model {
	m := model(f, options, pools...)
	var ids, names []string
	for _, p := range pools {
		pool := model(f, options, p)
		m.Apart = append(m.Apart, pool)
		ids, names = append(ids, pool.ID), append(names, cmp.Or(pool.Name, pool.ID))
	}
	m.ID, m.Name = strings.Join(ids, "+"), strings.Join(names, " + ")
	return m
}

// labels returns the names of the activities and events of processes.
func labels(processes []*diagram.Process) []string {
	var names []string
	for _, p := range processes {
		p.Walk(func(n *diagram.Node) {
			if !n.IsGateway() && n.Name != "" {
				names = append(names, n.Name)
			}
		})
	}
	return names
}

// Keys returns the keys that a file defines, each once.
func Keys(d *diagram.File) []string {
	keys := resolve.ExportKeys(d)
	for _, p := range d.Processes {
		if p.HasContent() {
			keys = append(keys, resolve.ProcessKeys(p)...)
		}
	}
	slices.Sort(keys)
	return slices.Compact(keys)
}
