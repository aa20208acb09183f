package bpmn

import (
	"cmp"
	"errors"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// maxCalls bounds the calls that one model inlines. Their number can double with each level.
const maxCalls = 1000

// follow makes the process that a call names the body of the call, under
// EndToEnd. Without that option it records what the option would do.
func (p *process) follow(call *node) error {
	keys := calleeKeys(call.element)
	callee, key := p.callee(keys)
	if !p.EndToEnd {
		p.note(noteCall, call)
		if key == "" {
			p.calls = append(p.calls, keys...)
		}
		p.joinable = p.joinable || callee.Element != nil && !p.runs(callee.Element)
		return nil
	}
	switch {
	case callee.Element == nil:
		p.note(noteUnresolved, call)
		return nil
	case p.runs(callee.Element):
		p.note(noteRecursive, call)
		return nil
	case p.followed == maxCalls:
		return reading.Refuse(nets.Undecided, "the model has more than the limit of %d calls to follow", maxCalls)
	}
	p.followed++
	p.noteIf(key == keys[len(keys)-1], noteCallByName, call)
	err := p.newProcess(callee.file, callee.Element, p).read(p.newScope(call))
	if refusal, ok := errors.AsType[*reading.Refusal](err); ok && p.caller == nil {
		return reading.Refuse(refusal.Verdict, "%s, in what %s calls", refusal.Reason, title(call.element))
	}
	return err
}

// calleeKeys returns the keys that a call may mean, the stronger first. The last is a name.
func calleeKeys(call *xmltree.Element) []string {
	switch called := strings.TrimSpace(cmp.Or(call.Attr("calledElement"), extension(call, "calledElement").Attr("processId"))); {
	case isExpression(called):
		return nil
	case called != "":
		return []string{processKey(localID(called)), nameKey(called)}
	case nameOf(call) != "":
		return []string{nameKey(nameOf(call))}
	}
	return nil
}

// callee returns the first key that any process has, and that process if it is
// the only one. The caller's own file comes before the others.
func (p *process) callee(keys []string) (callee definition, key string) {
	for _, key := range keys {
		files := []*file{p.file}
		if p.EndToEnd && len(p.file.processes[key]) == 0 {
			files = p.find(key)
		}
		var found []definition
		for _, f := range files {
			for _, e := range f.processes[key] {
				found = append(found, definition{e, f})
			}
		}
		if len(found) == 1 {
			return found[0], key
		}
		if len(found) > 1 {
			return definition{}, key
		}
	}
	return definition{}, ""
}

// runs reports whether a process is this one or one of its callers. It goes by
// ID and name, since a file that is called back is parsed a second time.
func (p *process) runs(e *xmltree.Element) bool {
	return p != nil && (p.element.Attr("id") == e.Attr("id") && nameOf(p.element) == nameOf(e) || p.caller.runs(e))
}

// isExpression reports whether an engine computes a value, in JUEL or in FEEL.
func isExpression(value string) bool {
	return strings.HasPrefix(value, "=") || strings.HasPrefix(value, "$") || strings.Contains(value, "${") || strings.Contains(value, "#{")
}
