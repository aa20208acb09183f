package resolve

import (
	"cmp"
	"iter"

	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// This file lists what the processes of a file expect from outside, for a check of references.

// References returns the calls and throws of a file, and the processes and catchers that it has.
func (f *File) References() (r reading.References) {
	addressed := map[*diagram.Node]bool{} // a message flow says where these nodes' messages go
	for _, ends := range f.messageFlows {
		addressed[ends[0].node] = true
	}
	for _, p := range f.Processes {
		if p.HasContent() {
			r.Targets = append(r.Targets, processTargets(p)...)
		}
		p.Walk(func(n *diagram.Node) {
			use := func(kind reading.ReferenceKind, name string, keys []string) {
				r.Uses = append(r.Uses, reading.Use{Kind: kind, Name: name, Keys: keys, Model: p.ID, Node: n.ID, Title: title(n), Line: n.Line})
			}
			if n.Kind == diagram.CallActivity && !diagram.IsExpression(n.CalledElement) && !f.declaresWithoutContent(n.CalledElement) {
				use(reading.Call, cmp.Or(n.CalledElement, n.Name), calleeKeys(n))
			}
			for kind, id := range f.messagesAndSignals(n) {
				name, keys := f.nameAndKeys(kind, id)
				switch throws := n.IsThrow() || n.Type == "sendTask"; {
				case !throws:
					r.Targets = append(r.Targets, reading.Target{Kind: kind, Key: keys[0], Name: name})
				case name == "" || diagram.IsExpression(name):
				case kind == reading.Signal || !addressed[n]:
					use(kind, name, keys)
				}
			}
		})
	}
	return r
}

func processTargets(p *diagram.Process) (targets []reading.Target) {
	for _, key := range ProcessKeys(p) {
		name := p.Name
		if key == processKey(p.Key()) {
			name = p.Key()
		}
		targets = append(targets, reading.Target{Kind: reading.Call, Key: key, Name: name})
	}
	return targets
}

// declaresWithoutContent reports whether a called element is a global task or an empty
// process of this file. Tools write those for a call whose inside is not modelled.
func (f *File) declaresWithoutContent(called string) bool {
	id := xmltree.LocalName(called)
	return f.Declarations[id] != nil && f.processes[processKey(id)] == nil
}

// messagesAndSignals yields the kind and the ID of each message and signal that a node refers to.
func (f *File) messagesAndSignals(n *diagram.Node) iter.Seq2[reading.ReferenceKind, string] {
	return func(yield func(reading.ReferenceKind, string) bool) {
		if n.MessageRef != "" && !yield(reading.Message, n.MessageRef) {
			return
		}
		for _, d := range n.Definitions {
			d = f.Definition(d)
			kind := reading.Message
			if d.Trigger == diagram.Signal {
				kind = reading.Signal
			}
			if (d.Trigger == diagram.Message || d.Trigger == diagram.Signal) && d.Ref != "" && !yield(kind, d.Ref) {
				return
			}
		}
	}
}

// nameAndKeys returns the name of a message or signal, and its keys. Engines go by the name. A
// process that imports the declaration knows only its ID, so that is the weaker key.
func (f *File) nameAndKeys(kind reading.ReferenceKind, id string) (name string, keys []string) {
	if declared := f.Declarations[id]; declared != nil {
		name = declared.Name
	} else if f.Imports == nil {
		name = id // some engines declare nothing, and take the reference for the name
	}
	if name != "" {
		keys = []string{string(kind) + " " + nameKey(name)}
	}
	return name, append(keys, string(kind)+" "+declarationKey(id))
}
