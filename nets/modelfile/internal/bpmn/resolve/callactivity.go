package resolve

import (
	"errors"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// maxCalls bounds the calls that one model inlines. Their number can double with each level.
const maxCalls = 1000

// follow makes the process that a call names the body of the call, under
// EndToEnd. Without that option it records what the option would do.
func (p *process) follow(call *Node) error {
	keys := calleeKeys(call.Node)
	file, callee, key := p.callee(keys)
	if !p.options.EndToEnd {
		p.note(noteCall, call)
		if key == "" {
			p.links.Calls = append(p.links.Calls, keys...)
		}
		p.links.Joinable = p.links.Joinable || callee != nil && !p.runs(callee)
		return nil
	}
	switch {
	case callee == nil:
		p.note(noteUnresolved, call)
		return nil
	case p.runs(callee):
		p.note(noteRecursive, call)
		return nil
	case !p.keepsCallee(Callee{file, callee}):
		p.note(noteCallGivenUp, call)
		return nil
	case p.followed == maxCalls:
		return reading.Refuse(nets.Undecided, "the model has more than the limit of %d calls to follow", maxCalls)
	}
	p.followed++
	p.noteIf(key == keys[len(keys)-1], noteCallByName, call)
	err := p.newProcess(file, callee, p).fill(p.newScope(call))
	if refusal, ok := errors.AsType[*reading.Refusal](err); ok && p.caller == nil {
		return reading.Refuse(refusal.Verdict, "%s, in what %s calls", refusal.Reason, call.Title)
	}
	return err
}

// A Callee is a process that a call names, with its file.
type Callee struct {
	File    *File
	Process *diagram.Process
}

func (r *resolver) keepsCallee(c Callee) bool {
	name := c.File.path + "#" + c.Process.ID + "#" + c.Process.Name
	if r.links.Callees == nil {
		r.links.Callees = map[reading.Detail]Callee{}
	}
	r.links.Callees[reading.Detail{Kind: reading.InlinedCall, Name: name}] = c
	return r.details.Keeps(reading.InlinedCall, name)
}

// needEveryCallee makes a model that was refused depend on all that its calls name in other
// files. Read again in less detail, it may get to calls that this reading did not.
func (r *resolver) needEveryCallee(f *File) {
	for _, p := range f.Processes {
		p.Walk(func(n *diagram.Node) {
			if n.Kind == diagram.CallActivity && f.ownCallee(n) == nil {
				r.links.Needs = append(r.links.Needs, calleeKeys(n)...)
			}
		})
	}
}

// calleeKeys returns the keys that a call may mean, the stronger first. The last is a name.
func calleeKeys(call *diagram.Node) []string {
	switch {
	case diagram.IsExpression(call.CalledElement):
		return nil
	case call.CalledElement != "":
		return []string{processKey(xmltree.LocalName(call.CalledElement)), nameKey(call.CalledElement)}
	case call.Name != "":
		return []string{nameKey(call.Name)}
	}
	return nil
}

// callee returns the first key that any process has, and that process with its
// file if it is the only one. The caller's own file comes before the others.
func (p *process) callee(keys []string) (file *File, callee *diagram.Process, key string) {
	for _, key := range keys {
		files := []*File{p.file}
		if p.options.EndToEnd && p.file.processes[key] == nil {
			files = p.find(p.file, key)
		}
		switch files = Those(files, func(f *File) bool { return f.processes[key] != nil }); {
		case len(files) == 1 && len(files[0].processes[key]) == 1:
			return files[0], files[0].processes[key][0], key
		case files != nil:
			return nil, nil, key
		}
	}
	return nil, nil, ""
}

// runs reports whether a process is this one or one of its callers. It goes by
// ID and name, since a file that is called back is parsed a second time.
func (p *process) runs(other *diagram.Process) bool {
	return p != nil && (p.drawn.ID == other.ID && p.drawn.Name == other.Name || p.caller.runs(other))
}
