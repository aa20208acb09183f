package pnml

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// workOf returns who performs a transition, or nil.
func workOf(transition *xmltree.Element) *nets.Work {
	return cmp.Or(workIn(toolData(transition, "WoPeD")), workIn(toolData(transition, ownTool)))
}

// workIn reads one <toolspecific>. WoPeD gives a task to those who have a role
// and belong to a unit. The unit is the pool, so that two tasks of one
// department do not share a role.
func workIn(data *xmltree.Element) *nets.Work {
	resource := data.Child("transitionResource")
	if resource == nil {
		return readWork(data.Child("work"))
	}
	unit := strings.TrimSpace(resource.Attr("organizationalUnitName"))
	if role := cmp.Or(strings.TrimSpace(resource.Attr("roleName")), unit); role != "" {
		return &nets.Work{Roles: []string{role}, Pool: unit}
	}
	return nil
}

var triggerNames = map[nets.Markers]string{
	nets.MessageTrigger: "message", nets.SignalTrigger: "signal", nets.ErrorTrigger: "error", nets.EscalationTrigger: "escalation",
}

// readWork is the inverse of [workElement].
func readWork(e *xmltree.Element) *nets.Work {
	if e == nil {
		return nil
	}
	texts := func(name string) (all []string) {
		for child := range e.All(name) {
			all = append(all, child.Text)
		}
		return all
	}
	triggers := func(name string) (all []nets.Trigger) {
		for child := range e.All(name) {
			for kind, word := range triggerNames {
				if word == child.Attr("kind") {
					all = append(all, nets.Trigger{Kind: kind, Name: child.Text})
				}
			}
		}
		return all
	}
	return &nets.Work{
		Roles: texts("role"), Pool: e.Child("pool").Content(), Reads: texts("reads"), Writes: texts("writes"),
		Calls: texts("calls"), Throws: triggers("throws"), Catches: triggers("catches"), Implementation: texts("implementation"),
	}
}

func workElement(work *nets.Work) string {
	if work == nil {
		return ""
	}
	var inside strings.Builder
	write := func(name string, texts ...string) {
		for _, text := range texts {
			if text != "" {
				fmt.Fprintf(&inside, "<%s>%s</%[1]s>", name, escape(text))
			}
		}
	}
	write("role", work.Roles...)
	write("pool", work.Pool)
	write("reads", work.Reads...)
	write("writes", work.Writes...)
	write("calls", work.Calls...)
	write("implementation", work.Implementation...)
	writeTriggers := func(name string, triggers []nets.Trigger) {
		for _, t := range triggers {
			fmt.Fprintf(&inside, `<%s kind="%s">%s</%[1]s>`, name, triggerNames[t.Kind], escape(t.Name))
		}
	}
	writeTriggers("throws", work.Throws)
	writeTriggers("catches", work.Catches)
	return "<work>" + inside.String() + "</work>"
}
